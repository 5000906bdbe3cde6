// SPDX-License-Identifier: GPL-2.0-only
/*
 * rtc-suite CHIPS CASES: runs the cases on the simulated chips of the board
 *
 * Both arguments are extended shell patterns. A case is called FILE/FUNCTION.
 */

#include <fnmatch.h>
#include <stdarg.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "suite.h"

#define MAX_TESTS	200
#define BREACHES	"/sys/kernel/debug/rtc-sim/breaches"

struct chip *chip;

static const struct test *tests[MAX_TESTS];
static int test_count;
static char where[160];

void add_test(const struct test *test)
{
	if (test_count == MAX_TESTS)
		abort();
	tests[test_count++] = test;
}

/* Says what the case is at, should it fail. */
void context(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(where, sizeof(where), format, args);
	va_end(args);
}

void fail(const char *file, int line, const char *format, ...)
{
	va_list args;

	printf("# %s:%d: ", file, line);
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	printf(*where ? " (%s)\n" : "%s\n", where);
	if (*shell_output)
		printf("# the last command printed:\n%s\n", shell_output);
	exit(1);
}

void check_range(const char *file, int line, const char *what, s64 value, s64 low, s64 high)
{
	if (value >= low && value <= high)
		return;
	if (low == high)
		fail(file, line, "%s is %lld, not %lld", what, value, low);
	fail(file, line, "%s is %lld, not %lld to %lld", what, value, low, high);
}

static void reset_chips(void)
{
	struct chip *own = chip;

	for (chip = chips; chip < chips + chip_count; chip++) {
		unbind_chip();
		sim("reset");
	}
	chip = own;
}

static void run_case(const struct test *test)
{
	s64 breaches = atoll(slurp(BREACHES));
	const char *leftover;

	reset_chips();
	if (getenv("DOUBTS"))
		sim("doubts 1");
	log_open();

	test->run();

	context("after the case");
	shell_output[0] = '\0';
	unbind_chip();
	leftover = log_leftover();
	if (leftover)
		fail(test->group, 0, "the kernel logged: %s", leftover);
	CHECK_EQ(atoll(slurp(BREACHES)), breaches);
	exit(0);
}

static bool passes(const struct test *test)
{
	pid_t child = fork();
	int status;

	if (!child)
		run_case(test);

	return child > 0 && waitpid(child, &status, 0) == child && !status;
}

int main(int argc, char **argv)
{
	int i, ran = 0, failed = 0;

	if (argc != 3) {
		fprintf(stderr, "Usage: rtc-suite CHIPS CASES\n");
		return 2;
	}
	setvbuf(stdout, NULL, _IOLBF, 0);
	prctl(PR_SET_TIMERSLACK, 1);

	/* From here on, a device is bound only when a case asks. */
	CHECK_EQ(spit("/sys/bus/platform/drivers_autoprobe", "0"), 0);
	CHECK_EQ(shell("modprobe -a rtc-58321 rtc-62421 rtc-mc146818"), 0);
	find_chips();

	for (chip = chips; chip < chips + chip_count; chip++) {
		for (i = 0; i < test_count; i++) {
			const struct test *test = tests[i];
			char name[160];
			bool ok;

			snprintf(name, sizeof(name), "%.*s/%s", (int)strlen(test->group) - 2,
				 test->group, test->name);
			if (fnmatch(argv[1], chip->label, FNM_EXTMATCH) ||
			    fnmatch(argv[2], name, FNM_EXTMATCH) || !has(test->needs) ||
			    (test->only && strcmp(test->only, chip->label)))
				continue;

			ok = passes(test);
			printf("%s - %s: %s\n", ok ? "ok" : "not ok", chip->label, name);
			ran++;
			failed += !ok;
		}
	}
	if (!ran)
		printf("not ok - no case matches %s on %s\n", argv[2], argv[1]);

	return failed || !ran;
}
