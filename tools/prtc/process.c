// SPDX-License-Identifier: GPL-2.0-only
/*
 * Errors, signals and waiting
 *
 * A signal only sets a flag. The program ends at the next nap(), through exit(),
 * so that the handlers that restore the chip and park its lines always run, and
 * never in the middle of a bus cycle.
 */

#include <ctype.h>
#include <signal.h>
#include <stdarg.h>
#include <unistd.h>

#include "prtc.h"

static volatile sig_atomic_t caught;
static bool exiting;

static void complain(const char *format, va_list args)
{
	fflush(stdout);
	fputs("prtc: ", stderr);
	vfprintf(stderr, format, args);
	fputc('\n', stderr);
}

void warn(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	complain(format, args);
	va_end(args);
}

void die(int status, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	complain(format, args);
	va_end(args);

	/* The C library goes on with the remaining handlers if one of them comes here. */
	exiting = true;
	exit(status);
}

const char *text(const char *format, ...)
{
	static char ring[32][512];
	static unsigned int next;
	char *buffer = ring[next++ % ARRAY_SIZE(ring)];
	va_list args;

	va_start(args, format);
	vsnprintf(buffer, sizeof(ring[0]), format, args);
	va_end(args);
	return buffer;
}

/* As in config.txt: decimal, 0x for hexadecimal, and a leading 0 for octal */
long parse_number(const char *name, const char *value, long min, long max)
{
	char *end;
	long number = strtol(value, &end, 0);

	if (!isdigit((unsigned char)value[*value == '-']) || *end)
		die(EXIT_USAGE, "%s: '%s' is not a number", name, value);
	if (number < min || number > max)
		die(EXIT_USAGE, "%s: %s is out of range (%ld to %ld)", name, value, min, max);

	return number;
}

static void note_signal(int number)
{
	caught = number;
}

void catch_signals(void)
{
	static const int signals[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE };
	struct sigaction action = { .sa_handler = note_signal };

	for (int i = 0; i < ARRAY_SIZE(signals); i++)
		sigaction(signals[i], &action, NULL);
}

void exit_if_interrupted(void)
{
	if (caught && !exiting) {
		exiting = true;
		exit(128 + caught);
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

void delay(int64_t ns)
{
	struct timespec left = { .tv_sec = ns / SECOND, .tv_nsec = ns % SECOND };

	while (ns > 0 && nanosleep(&left, &left) && errno == EINTR)
		;
}

void nap(int64_t ns)
{
	struct timespec span = { .tv_sec = ns / SECOND, .tv_nsec = ns % SECOND };

	exit_if_interrupted();
	if (ns > 0)
		nanosleep(&span, NULL);
	exit_if_interrupted();
}
