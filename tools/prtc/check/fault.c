// SPDX-License-Identifier: GPL-2.0-only
/* A fault in the wiring, with the pins to look at */

#include "check/check.h"

/* Lists the pins, and says how to tell apart control signals whose faults look the same. */
static const char *describe_candidates(const struct bus *bus, unsigned int candidates)
{
	unsigned int controls = candidates & CONTROL_SIGNALS;
	const char *list = "";

	for_each_signal(s, candidates)
		list = join(list, ", ", text("%s (GPIO %d)", signal_name(s), bus->wiring.pin[s]));

	if (__builtin_popcount(controls) < 2)
		return text("look at: %s", list);

	return text("look at: %s\n"
		    "to follow one with a multimeter, run prtc check with --hold %s", list,
		    signal_name(__builtin_ctz(controls)));
}

/* Reports a fault, with those of @candidates that are wired. Returns false. */
bool add_pin_fault(struct check *check, const char *test, unsigned int candidates,
		   const char *detail)
{
	candidates &= check->bus->wiring.wired;
	report_fault(&check->report, test,
		     candidates ? describe_candidates(check->bus, candidates) : NULL, "%s", detail);
	check->report.last->candidates = candidates;
	return false;
}
