// SPDX-License-Identifier: GPL-2.0-only
/* prtc check --hold: keeps one control signal active, so that a multimeter can follow its wire */

#include <strings.h>

#include "check/check.h"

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

/* Runs until it is interrupted. No chip reads or writes while only one signal is active. */
void hold_signal(const struct wiring *wiring, const struct options *options)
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
