// SPDX-License-Identifier: GPL-2.0-only
/* Faults that show on the host's own pins: stuck, shorted and open lines */

#include "check/check.h"

#define PULL_TIME	(200 * US)

static const char *level(struct bus *bus, int signal, bool active)
{
	return active != is_active_low(&bus->wiring, signal) ? "high" : "low";
}

/* Returns the signals among @set that follow the host's weak pulls, and so are undriven. */
static unsigned int floating(struct bus *bus, unsigned int set)
{
	unsigned int follows = 0;

	for_each_signal(s, set & bus->wiring.wired) {
		bool low;

		bus_pull(bus, s, false);
		delay(PULL_TIME);
		low = !bus_is_high(bus, s);
		bus_pull(bus, s, true);
		delay(PULL_TIME);
		if (low && bus_is_high(bus, s))
			follows |= SIGNAL(s);
	}
	return follows;
}

/*
 * Activates one control signal at a time, and reads all of them back. No chip reads or writes
 * while only one signal is active, and STOP is active for microseconds only.
 */
static bool check_controls(struct check *check)
{
	struct bus *bus = check->bus;
	unsigned int controls = bus->wiring.wired & CONTROL_SIGNALS;
	bool ok = true;

	for_each_signal(s, controls)
		if (bus_active(bus, s))
			ok = fault(check, "wires", SIGNAL(s), "%s is stuck %s", signal_name(s),
				   level(bus, s, true));

	if (!ok)
		return false;

	for_each_signal(s, controls) {
		unsigned int shorted = 0;
		bool follows;

		/* An MC146818 latches on ALE even without CS, so do not let its inputs float. */
		bus_set(bus, DIR, s == ALE);
		bus_set_and_settle(bus, s, true);
		follows = bus_active(bus, s);
		for_each_signal(t, controls)
			if (t != s && bus_active(bus, t) && !(s == ALE && t == DIR))
				shorted |= SIGNAL(t);
		bus_set_and_settle(bus, s, false);
		bus_set(bus, DIR, false);

		if (shorted)
			ok = fault(check, "wires", SIGNAL(s) | shorted,
				   "%s is shorted to another line", signal_name(s));
		else if (!follows)
			ok = fault(check, "wires", SIGNAL(s),
				   "%s is stuck %s, or shorted to another",
				   signal_name(s), level(bus, s, false));
	}
	return ok;
}

/* A level shifter must drive the host's data pins while DIR is inactive, and only then. */
static bool check_shifter(struct check *check)
{
	struct bus *bus = check->bus;
	unsigned int all = (1U << bus->chip->data_bits) - 1, open, released;

	if (!wired(bus, DIR))
		return true;

	open = floating(bus, DATA_SIGNALS);
	bus_set(bus, DIR, true);
	released = floating(bus, DATA_SIGNALS);
	bus_set(bus, DIR, false);

	/* Some circuits leave DIR open. If a shifter has no supply, the chip will not answer. */
	if (open == all) {
		report_untested(&check->report, "shifter",
				"nothing drives the data pins: DIR is not used, or the shifter has no supply");
		return true;
	}
	if (!released)
		return fault(check, "wires", SIGNAL(DIR), "the shifter does not change direction");

	for_each_signal(s, open)
		fault(check, "wires", SIGNAL(s), "%s is open", signal_name(s));

	return !open;
}

/* Drives one data line at a time, and looks for others that follow it against their pull-ups. */
static bool check_data(struct check *check)
{
	struct bus *bus = check->bus;
	int idle, lowered[8] = { }, raised[8] = { };
	bool ok = true;

	bus_set(bus, DIR, true);
	delay(PULL_TIME);
	idle = bus_sample_data(bus);
	for (int i = 0; i < bus->chip->data_bits; i++) {
		bus_set_and_settle(bus, D0 + i, false);
		lowered[i] = bus_sample_data(bus);
		bus_set_and_settle(bus, D0 + i, true);
		raised[i] = bus_sample_data(bus);
		bus_pull(bus, D0 + i, true);
		delay(PULL_TIME);
	}
	bus_set(bus, DIR, false);

	for (int i = 0; i < bus->chip->data_bits; i++) {
		if (lowered[i] >> i & 1 || !(raised[i] >> i & 1))
			ok = fault(check, "wires", SIGNAL(D0 + i), "d%d is stuck %s", i,
				   lowered[i] >> i & 1 ? "high" : "low");

		for (int j = i + 1; j < bus->chip->data_bits; j++)
			if ((idle & ~lowered[i]) >> j & 1)
				ok = fault(check, "wires", SIGNAL(D0 + i) | SIGNAL(D0 + j),
					   "d%d and d%d are shorted", i, j);
	}
	return ok;
}

static bool check_inputs(struct check *check)
{
	struct bus *bus = check->bus;
	unsigned int open = floating(bus, SIGNAL(BUSY) | SIGNAL(IRQ));

	return !open || fault(check, "wires", open, "%s is open, or has no pull-up",
			      signal_name(wired(bus, BUSY) ? BUSY : IRQ));
}

bool check_wires(struct check *check)
{
	return check_controls(check) && check_shifter(check) && check_data(check) &&
	       check_inputs(check) &&
	       report_pass(&check->report, "wires",
			   "no pin of the header is stuck or shorted");
}
