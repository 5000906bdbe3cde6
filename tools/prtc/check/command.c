// SPDX-License-Identifier: GPL-2.0-only
/*
 * prtc check: the order of the tests, their report, and --hold
 *
 * A stage runs only if those before it passed, so nothing is written through
 * wiring that is known to be bad.
 */

#include "check/check.h"
#include "config/config.h"

/* The tests of a running clock that write nothing. An empty battery does not end them. */
static bool check_running(struct check *check, int *regs)
{
	if (!check_counting(check, regs))
		return false;

	check_battery(check, regs);
	return (!check->thorough || check_minute(check)) &&
	       report_rate(&check->report, &check->ticks);
}

/* With --write, starts a stopped clock for the tests that need it to count. */
static bool check_stopped_clock(struct check *check, int *regs)
{
	struct bus *bus = check->bus;

	if (!check->may_write) {
		report_untested(&check->report, "counting", "the clock is %s: use --write",
				is_set(regs, bus->chip->test_mode) ? "in test mode" : "stopped");
		return false;
	}
	if (!check_writing(check, regs))
		return false;

	preserve_clock(bus);
	start_clock(bus, regs, date_of(2000, 1, 1, 0), false);
	read_clock(bus, regs);
	if (!await_tick(bus, 100 * MS))
		return fault(check, "counting", DATA_SIGNALS | ADDRESS_SIGNALS,
			     "the clock does not start: a stopped crystal, or swapped lines");

	return check_running(check, regs);
}

/* A 58321 obeys STOP only while it is selected, so keep it selected to notice a high STOP. */
static bool is_ticking(struct bus *bus)
{
	bool ticking;

	bus_keep_selected(bus, bus->chip->has_stop_pin);
	ticking = await_tick(bus, 100 * MS);
	bus_keep_selected(bus, false);
	return ticking;
}

static void run_stages(struct check *check)
{
	struct bus *bus = check->bus;
	int regs[CLOCK_REGISTERS];
	bool ticking, ok;

	if (!check_connection(check, regs) || !check_busy(check))
		return;

	ticking = !is_set(regs, bus->chip->test_mode) && is_ticking(bus);
	if (ticking)
		ok = check_running(check, regs) && check_writing(check, regs);
	else if (clock_is_halted(bus, regs))
		ok = check_stopped_clock(check, regs);
	else
		ok = fault(check, "counting", SIGNAL(STOP), "the seconds do not advance: %s",
			   bus->chip->has_stop_pin ? "STOP is high" : "the crystal has stopped");

	if (ok && check_interrupt(check) && check_stop(check) && check->thorough)
		check_digits(check, regs);
	if (!restore_preserved_clock())
		fault(check, "restoring", 0, "the chip's time could not be put back");
}

static int find_control_signal(const struct wiring *wiring, const char *name)
{
	const char *names = "";

	for_each_signal(s, wiring->wired & CONTROL_SIGNALS) {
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

	if (options->write || options->thorough || options->json)
		die(EXIT_USAGE,
		    "--hold runs no test, so it takes no --write, --thorough or --json");

	bus = bus_open(wiring, options->gpiochip);
	for_each_signal(s, wiring->wired & CONTROL_SIGNALS)
		if (s != signal && bus_active(bus, s))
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
	for_each_signal(s, result->candidates)
		json_string(NULL, signal_name(s));
	json_close(']');
}

/* Returns the details of all faults, or NULL. */
static const char *reasons(const struct report *report)
{
	const char *list = "";

	for (const struct result *result = report->results; result; result = result->next)
		if (result->verdict == FAILED)
			list = join(list, "; ", result->detail);

	return *list ? list : NULL;
}

int run_check(const struct options *options)
{
	struct check check = {
		.report.quiet = options->json,
		.may_write = options->write,
		.thorough = options->thorough,
	};
	struct wiring wiring;
	const char *lines = choose_wiring(&wiring, options), *why, *doubt, *verdict;
	double error;

	if (options->hold)
		hold_signal(&wiring, options);

	check.bus = bus_open(&wiring, options->gpiochip);
	check.ticks = (struct ticks) { .sample = sample_pins, .clock = check.bus };
	run_stages(&check);

	/* Without --write, too little is tested to call a chip good. */
	why = reasons(&check.report);
	doubt = options->write && !why ? why_undecided(&check.report) : NULL;
	verdict = why ? "bad" : options->write && !doubt ? "good" : NULL;
	if (options->json) {
		json_open(NULL, '{');
		wiring_json(&wiring);
		json_string("config", lines);
		report_json(&check.report, add_candidates);
		json_string("verdict", verdict);
		json_string("reason", why ?: doubt);
		json_literal("ppm", check.thorough && check.ticks.count > 1 ? "%.1f" : "null",
			     ticks_ppm(&check.ticks, &error));
		json_close('}');
	} else if (why) {
		printf("Verdict: bad: %s\n", why);
	} else {
		printf("No fault found. In config.txt, this wiring is:%s\n", indent(lines, 0));
		if (options->write)
			printf("Verdict: %s\n", verdict ?: text("none: %s", doubt));
	}
	return why ? EXIT_FAULT : doubt ? EXIT_CANNOT : 0;
}
