// SPDX-License-Identifier: GPL-2.0-only
/*
 * prtc check: the order of the tests, and their report
 *
 * A stage runs only if those before it passed, so nothing is written through
 * wiring that is known to be bad.
 */

#include "check/check.h"
#include "config/config.h"

/* With --write, starts a stopped clock for the tests that need it to count. */
static void check_stopped_clock(struct check *check, int *regs)
{
	struct bus *bus = check->bus;

	if (!check->may_write) {
		report_untested(&check->report, "counting", "the clock is %s: use --write",
				clock_is_in_test(bus, regs) ? "in test mode" : "stopped");
		return;
	}
	if (!check_writing(check, regs))
		return;

	start_until_exit(bus, regs);
	read_clock(bus, regs);
	if (!await_tick(bus, 100 * MS))
		fault(check, "counting", DATA_SIGNALS | ADDRESS_SIGNALS,
		      "the clock does not start: a stopped crystal, or swapped lines");
	else if (check_counting(check, regs))
		check_interrupt(check);
}

/* A 58321 obeys STOP only while it is selected, so keep it selected to notice a high STOP. */
static bool is_ticking(struct bus *bus)
{
	bool ticking;

	bus_keep_selected(bus, bus->kind == RTC58321);
	ticking = await_tick(bus, 100 * MS);
	bus_keep_selected(bus, false);
	return ticking;
}

/*
 * With an open address strobe, every address reads as the same register. If that is the seconds
 * at 0, the chip looks like a new one that is all zeros. So wait for a tick and read again.
 */
static void read_first(struct bus *bus, int *regs)
{
	read_clock(bus, regs);
	for (int reg = 0; reg < clock_register_count(bus); reg++)
		if (regs[reg])
			return;

	if (await_tick(bus, 100 * MS))
		read_clock(bus, regs);
}

/* The first stages, which write nothing and need no running clock. Fills in @regs. */
bool check_connection(struct check *check, int *regs)
{
	if (!check_wires(check))
		return false;

	read_first(check->bus, regs);
	return check_answers(check, regs);
}

static void run_stages(struct check *check)
{
	struct bus *bus = check->bus;
	int regs[CLOCK_REGISTERS];
	bool ticking;

	if (!check_connection(check, regs) || !check_busy(check))
		return;

	ticking = !clock_is_in_test(bus, regs) && is_ticking(bus);
	if (!ticking && clock_is_halted(bus, regs))
		check_stopped_clock(check, regs);
	else if (!ticking)
		fault(check, "counting", SIGNAL(STOP), "the seconds do not advance: %s",
		      bus->kind == RTC58321 ? "STOP is high" : "the crystal has stopped");
	else if (check_counting(check, regs) && check_writing(check, regs) &&
		 check_interrupt(check))
		check_stop(check);
}

static void add_candidates(const struct result *result)
{
	json_open("candidates", '[');
	for (int s = 0; s < SIGNALS; s++)
		if (result->candidates & SIGNAL(s))
			json_string(NULL, signal_name(s));
	json_close(']');
}

int run_check(const struct options *options)
{
	struct check check = { .report.quiet = options->json, .may_write = options->write };
	struct wiring wiring;
	const char *lines = choose_wiring(&wiring, options);

	if (options->hold)
		hold_signal(&wiring, options);

	check.bus = bus_open(&wiring, options->gpiochip);
	run_stages(&check);

	if (options->json) {
		json_open(NULL, '{');
		wiring_json(&wiring);
		json_string("config", lines);
		report_json(&check.report, add_candidates);
		json_close('}');
	} else if (!check.report.failures) {
		printf("No fault found. In config.txt, this wiring is:%s\n", indent(lines, 0));
	}
	return check.report.failures ? EXIT_FAULT : 0;
}
