// SPDX-License-Identifier: GPL-2.0-only
/* Faults that show on the host's own pins: stuck, shorted and open lines */

#include "check.h"

#define PULL_TIME	(200 * US)

static const char *level(int signal, bool active)
{
	return active != !!(wiring.active_low & SIGNAL(signal)) ? "high" : "low";
}

static bool is_control(int signal)
{
	return wired(signal) && signal >= A0 && signal <= STOP;
}

/* Returns the signals among @set that follow the host's weak pulls, and so are undriven. */
static unsigned int floating(unsigned int set)
{
	unsigned int follows = 0;

	for (int s = 0; s < SIGNALS; s++) {
		bool low;

		if (!(set & SIGNAL(s)) || !wired(s))
			continue;

		bus_pull(s, false);
		delay(PULL_TIME);
		low = !gpio_get(wiring.pin[s]);
		bus_pull(s, true);
		delay(PULL_TIME);
		if (low && gpio_get(wiring.pin[s]))
			follows |= SIGNAL(s);
	}
	return follows;
}

/*
 * Raises one control line at a time, which no chip takes for an access. STOP is
 * high for microseconds only.
 */
static bool check_controls(void)
{
	bool ok = true;

	for (int s = 0; s < SIGNALS; s++)
		if (is_control(s) && bus_active(s))
			ok = fault("wires", SIGNAL(s), "%s is stuck %s", signal_names[s],
				   level(s, true));

	if (!ok)
		return false;

	for (int s = 0; s < SIGNALS; s++) {
		unsigned int shorted = 0;
		bool follows;

		if (!is_control(s))
			continue;

		/* An MC146818 takes an address even when it is not selected. */
		bus_set(DIR, s == ALE);
		bus_set(s, true);
		bus_settle();
		follows = bus_active(s);
		for (int t = 0; t < SIGNALS; t++)
			if (t != s && is_control(t) && bus_active(t) && !(s == ALE && t == DIR))
				shorted |= SIGNAL(t);
		bus_set(s, false);
		bus_settle();
		bus_set(DIR, false);

		if (shorted)
			ok = fault("wires", SIGNAL(s) | shorted, "%s is shorted to another line",
				   signal_names[s]);
		else if (!follows)
			ok = fault("wires", SIGNAL(s), "%s is stuck %s, or shorted to another",
				   signal_names[s], level(s, false));
	}
	return ok;
}

/* A shifter drives the host's data pins one way, and leaves them alone the other. */
static bool check_shifter(void)
{
	unsigned int all = (1U << wiring.data_bits) - 1, open, loose;
	bool ok = true;

	if (!wired(DIR))
		return true;

	open = floating(DATA_SIGNALS);
	bus_set(DIR, true);
	loose = floating(DATA_SIGNALS);
	bus_set(DIR, false);

	if (open == all)
		return fault("wires", SIGNAL(DIR),
			     "nothing drives the data pins: no shifter (then give nodir), or no supply");
	if (!loose)
		return fault("wires", SIGNAL(DIR), "the shifter does not turn round");

	for (int s = D0; s < D0 + wiring.data_bits; s++)
		if (open & SIGNAL(s))
			ok = fault("wires", SIGNAL(s), "%s is open", signal_names[s]);

	return ok;
}

/* Drives one data line at a time against the weak pulls of the others. */
static bool check_data(void)
{
	int idle, lowered[8] = { }, raised[8] = { };
	bool ok = true;

	bus_set(DIR, true);
	delay(PULL_TIME);
	idle = bus_sample_data();
	for (int i = 0; i < wiring.data_bits; i++) {
		bus_set(D0 + i, false);
		bus_settle();
		lowered[i] = bus_sample_data();
		bus_set(D0 + i, true);
		bus_settle();
		raised[i] = bus_sample_data();
		bus_pull(D0 + i, true);
		delay(PULL_TIME);
	}
	bus_set(DIR, false);

	for (int i = 0; i < wiring.data_bits; i++) {
		if (lowered[i] >> i & 1 || !(raised[i] >> i & 1))
			ok = fault("wires", SIGNAL(D0 + i), "d%d is stuck %s", i,
				   lowered[i] >> i & 1 ? "high" : "low");

		for (int j = i + 1; j < wiring.data_bits; j++)
			if ((idle & ~lowered[i]) >> j & 1)
				ok = fault("wires", SIGNAL(D0 + i) | SIGNAL(D0 + j),
					   "d%d and d%d are shorted", i, j);
	}
	return ok;
}

static bool check_inputs(void)
{
	unsigned int open = floating(SIGNAL(BUSY) | SIGNAL(IRQ));

	return !open || fault("wires", open, "%s is open, or has no pull-up",
			      signal_names[wired(BUSY) ? BUSY : IRQ]);
}

bool check_wires(void)
{
	return check_controls() && check_shifter() && check_data() && check_inputs() &&
	       pass("wires", "no line is stuck, shorted or open at the header");
}
