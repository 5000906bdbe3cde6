// SPDX-License-Identifier: GPL-2.0-only
/*
 * prtc check: the order of the tests, and their report
 *
 * A stage runs only if those before it passed, so nothing is written through
 * wiring that is known to be bad.
 */

#include <stdarg.h>

#include "check.h"

static struct finding {
	enum verdict verdict;
	const char *test;
	unsigned int candidates;
	char detail[200];
} findings[64];

static int finding_count, fault_count;

static void print_finding(const struct finding *finding)
{
	const char *separator = "";

	print_verdict(finding->verdict, finding->test, finding->detail);
	if (!finding->candidates)
		return;

	printf("%22slook at: ", "");
	for (int s = 0; s < SIGNALS; s++) {
		if (finding->candidates & SIGNAL(s)) {
			printf("%s%s (GPIO %d)", separator, signal_names[s], wiring.pin[s]);
			separator = ", ";
		}
	}
	putchar('\n');
}

static void record(enum verdict verdict, const char *test, unsigned int candidates,
		   const char *format, va_list args)
{
	struct finding *finding = &findings[finding_count];

	fault_count += verdict == FAILED;
	if (finding_count == ARRAY_SIZE(findings))
		return;

	for (int s = 0; s < SIGNALS; s++)
		if (!wired(s))
			candidates &= ~SIGNAL(s);

	*finding = (struct finding) { .verdict = verdict, .test = test, .candidates = candidates };
	vsnprintf(finding->detail, sizeof(finding->detail), format, args);
	finding_count++;
	if (!options.json)
		print_finding(finding);
}

#define RECORD(verdict, candidates)					\
	do {								\
		va_list args;						\
									\
		va_start(args, format);					\
		record(verdict, test, candidates, format, args);	\
		va_end(args);						\
	} while (0)

bool pass(const char *test, const char *format, ...)
{
	RECORD(PASSED, 0);
	return true;
}

bool untested(const char *test, const char *format, ...)
{
	RECORD(UNTESTED, 0);
	return true;
}

bool fault(const char *test, unsigned int candidates, const char *format, ...)
{
	RECORD(FAILED, candidates);
	return false;
}

static void print_json(void)
{
	json_open(NULL, '{');
	json_string("chip", wiring.name);
	json_bool("ok", !fault_count);
	json_open("pins", '{');
	for (int s = 0; s < SIGNALS; s++)
		if (wired(s))
			json_literal(signal_names[s], "%d", wiring.pin[s]);
	json_close('}');

	json_open("tests", '[');
	for (const struct finding *f = findings; f < findings + finding_count; f++) {
		json_open(NULL, '{');
		json_string("name", f->test);
		json_string("result", verdict_word(f->verdict));
		json_string("detail", f->detail);
		json_open("candidates", '[');
		for (int s = 0; s < SIGNALS; s++)
			if (f->candidates & SIGNAL(s))
				json_string(NULL, signal_names[s]);
		json_close(']');
		json_close('}');
	}
	json_close(']');
	json_close('}');
}

static void run_stages(void)
{
	int regs[CLOCK_REGISTERS];
	bool ticking;

	if (!check_wires())
		return;

	read_clock(regs);
	if (!check_answers(regs) || !check_busy())
		return;

	ticking = await_tick(100 * MS);
	if (!ticking && clock_is_halted(regs)) {
		if (!options.write) {
			untested("counting", "the clock is switched off: use --write");
			return;
		}
		if (!check_writing(regs))
			return;

		start_for_now(regs);
		read_clock(regs);
		if (!await_tick(100 * MS)) {
			fault("counting", DATA_SIGNALS | ADDRESS_SIGNALS,
			      "the clock does not start: a stopped crystal, or swapped lines");
			return;
		}
		if (check_counting(regs))
			check_interrupt();
		return;
	}

	if (!ticking)
		fault("counting", SIGNAL(STOP), "the seconds do not advance: %s",
		      wiring.kind == RTC58321 ? "STOP or TEST is high" : "the crystal has stopped");
	else if (check_counting(regs) && check_writing(regs) && check_interrupt())
		check_stop();
}

int run_check(void)
{
	bus_open();
	run_stages();

	if (options.json)
		print_json();
	else if (!fault_count)
		puts("No fault found.");

	return fault_count ? EXIT_FAULT : 0;
}
