// SPDX-License-Identifier: GPL-2.0-only
/*
 * Preloaded into programs that wait by spinning on the clock. In virtual time
 * code costs nothing, so such a wait would hardly end. Here each look at the
 * clock sleeps until its next step of 100 us.
 *
 * The result is the step itself, as a fast spin would hit it: hwclock 2.38 sets
 * the RTC a second ahead if it overshoots its moment by even a microsecond.
 */

#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#define STEP_NS	100000

int clock_gettime(clockid_t clock, struct timespec *now)
{
	if (syscall(SYS_clock_gettime, clock, now))
		return -1;

	prctl(PR_SET_TIMERSLACK, 1);
	nanosleep(&(struct timespec){ .tv_nsec = STEP_NS - now->tv_nsec % STEP_NS }, NULL);
	syscall(SYS_clock_gettime, clock, now);
	now->tv_nsec -= now->tv_nsec % STEP_NS;
	return 0;
}

int gettimeofday(struct timeval *restrict now, void *restrict zone __attribute__((unused)))
{
	struct timespec precise;

	clock_gettime(CLOCK_REALTIME, &precise);
	TIMESPEC_TO_TIMEVAL(now, &precise);
	return 0;
}
