// SPDX-License-Identifier: GPL-2.0-only
/*
 * Preloaded into programs that wait by spinning on the clock. In virtual time
 * code costs nothing, so each look at the clock is made to cost 100 us.
 */

#include <sys/syscall.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

int clock_gettime(clockid_t clock, struct timespec *now)
{
	/* The kernel adds 50 us of timer slack. */
	usleep(50);
	return syscall(SYS_clock_gettime, clock, now);
}

int gettimeofday(struct timeval *restrict now, void *restrict zone)
{
	usleep(50);
	return syscall(SYS_gettimeofday, now, zone);
}
