// SPDX-License-Identifier: GPL-2.0-only
/*
 * Errors, signals and time
 *
 * A signal only sets a flag. The program ends at the next sleep_or_exit() or
 * exit_if_interrupted(), through exit(). So it never ends in the middle of a bus cycle,
 * and the exit handlers that restore the chip and set its lines idle always run.
 */

#include <signal.h>
#include <sys/timex.h>
#include <unistd.h>

#include "base/base.h"

static volatile sig_atomic_t pending_signal;
static bool exiting;

void warn(const char *format, ...)
{
	va_list args;

	fflush(stdout);
	va_start(args, format);
	fprintf(stderr, "prtc: %s\n", printable(vtext(format, args)));
	va_end(args);
}

void die(int status, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	warn("%s", vtext(format, args));
	va_end(args);

	/* If an exit handler calls die(), the C library still runs the remaining handlers. */
	exiting = true;
	exit(status);
}

/* Returns what to do about a refused operation. sudo cannot help root, which lacks @missing. */
const char *permission_advice(const char *missing)
{
	return geteuid() ? "use sudo" : text("root lacks %s here, as in a container", missing);
}

/* Ends the program, naming the limit, if an input has more than @limit of something. */
void check_limit(const char *subject, long count, long limit, const char *unit)
{
	if (count > limit)
		die(EXIT_CANNOT, "%s is past prtc's limit of %ld %s", subject, limit, unit);
}

static void note_signal(int number)
{
	pending_signal = number;
}

void catch_signals(void)
{
	static const int signals[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE };
	struct sigaction action = { .sa_handler = note_signal };
	struct sigaction hangup;

	/* Under nohup, SIGHUP stays ignored. */
	sigaction(SIGHUP, NULL, &hangup);
	for (int i = 0; i < ARRAY_SIZE(signals); i++)
		if (signals[i] != SIGHUP || hangup.sa_handler != SIG_IGN)
			sigaction(signals[i], &action, NULL);
}

void exit_if_interrupted(void)
{
	if (pending_signal && !exiting) {
		exiting = true;
		exit(128 + pending_signal);
	}
}

int64_t clock_ns(clockid_t clock)
{
	struct timespec time;

	clock_gettime(clock, &time);
	return time.tv_sec * SECOND + time.tv_nsec;
}

int64_t now(void)
{
	return clock_ns(CLOCK_MONOTONIC);
}

int64_t realtime_offset(void)
{
	return clock_ns(CLOCK_REALTIME) - now();
}

bool step_system_clock(int64_t us)
{
	struct timex step = { .modes = ADJ_SETOFFSET };

	/* The kernel wants tv_usec to be positive, so round the seconds down. */
	step.time.tv_sec = us / 1000000 - (us % 1000000 < 0);
	step.time.tv_usec = us - step.time.tv_sec * 1000000LL;
	return adjtimex(&step) >= 0;
}

void delay(int64_t ns)
{
	struct timespec left = { .tv_sec = ns / SECOND, .tv_nsec = ns % SECOND };

	while (ns > 0 && nanosleep(&left, &left) && errno == EINTR)
		;
}

void sleep_or_exit(int64_t ns)
{
	struct timespec span = { .tv_sec = ns / SECOND, .tv_nsec = ns % SECOND };

	exit_if_interrupted();
	if (ns > 0)
		nanosleep(&span, NULL);
	exit_if_interrupted();
}
