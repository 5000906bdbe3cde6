// SPDX-License-Identifier: GPL-2.0-only
/*
 * prtc check: the order of the tests, their report, and --hold
 *
 * A stage runs only if those before it passed, so nothing is written through
 * wiring that is known to be bad.
 */

#include <strings.h>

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

static int find_control_signal(const struct wiring *wiring, const char *name)
{
	const char *names = "";

	for (int s = 0; s < SIGNALS; s++) {
		if (!(SIGNAL(s) & CONTROL_SIGNALS) || wiring->pin[s] == UNWIRED)
			continue;
		if (!strcasecmp(name, signal_name(s)))
			return s;

		names = text("%s %s", names, signal_name(s));
	}
	die(EXIT_USAGE, "--hold: '%s' is not one of:%s", name, names);
}

/*
 * prtc check --hold keeps one control signal active until Ctrl-C, so that a multimeter can follow
 * its wire. No chip reads or writes while only one signal is active.
 */
static NORETURN void hold_signal(const struct wiring *wiring, const struct options *options)
{
	int signal = find_control_signal(wiring, options->hold);
	bool active_low = is_active_low(wiring, signal);
	struct bus *bus;

	if (options->write || options->json)
		die(EXIT_USAGE, "--hold runs no test, so it takes neither --write nor --json");

	bus = bus_open(wiring, options->gpiochip);
	for (int s = 0; s < SIGNALS; s++)
		if (s != signal && is_control(bus, s) && bus_active(bus, s))
			die(EXIT_FAULT, "%s (GPIO %d) is stuck active: fix that first",
			    signal_name(s), wiring->pin[s]);

	/* An MC146818 latches on ALE even without CS, so do not let its inputs float. */
	bus_set(bus, DIR, signal == ALE);
	bus_set(bus, signal, true);
	printf("%s (GPIO %d) is now %s, and goes %s when you press Ctrl-C.\n", signal_name(signal),
	       wiring->pin[signal], active_low ? "low" : "high", active_low ? "high" : "low");
	puts("Measure both levels at the chip's pin, against ground. If the voltage there\n"
	     "does not change, follow the wire back to where it does.");
	for (;;)
		sleep_or_exit(3600 * SECOND);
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
