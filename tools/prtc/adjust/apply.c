// SPDX-License-Identifier: GPL-2.0-only
/*
 * prtc adjust apply: set the system clock to the chip's time, corrected for its drift
 *
 * The system clock took the chip's error when the driver was loaded, but has run on its
 * own crystal since, and systemd may have moved it up to a time that it had saved. So the
 * chip is read again, as hwclock --hctosys does, and the result is right at any uptime.
 *
 * udev announces rtc0 before the kernel has set the system clock from it. That cannot undo
 * the correction: reads wait for the kernel's own, and the next tick comes after that.
 */

#include <math.h>

#include "adjust/adjust.h"

#define APPLIED_PATH	"/run/prtc-adjust.applied"

/* Returns whether the driver has made a set that neither prtc nor hwclock has noted. */
static bool has_unrecorded_set(const struct rtc *rtc, const struct state *state)
{
	struct set set = last_set(rtc);

	return set.count && set.time != state->history.last_set &&
	       llabs(chip_to_utc(&state->adjtime, set.time) - state->adjtime.time) > SET_TOLERANCE;
}

/* Returns why there is nothing to correct, or NULL. */
static const char *reason_to_skip(const struct rtc *rtc, const struct state *state)
{
	if (exists(APPLIED_PATH))
		return "it has been applied in this boot already";
	if (has_unrecorded_set(rtc, state))
		return "the chip has been set since the last recorded set";
	if (ntp_has_set_the_clock())
		return "the system clock is synchronised";

	return NULL;
}

void apply_correction(const struct rtc *rtc)
{
	const char *problem, *reason;
	double correction, step;
	struct state state;
	struct edge edge;
	time_t date;
	int error;

	lock_state();
	state = load_state();
	problem = storage_problem() ?: state.problem;
	if (problem)
		die(EXIT_FAULT, "no correction: %s", problem);

	if (!state.adjtime.factor || !state.adjtime.time) {
		puts("no correction: no rate or no last set is known yet");
		return;
	}

	error = coarse_edge(rtc, &edge);
	if (error)
		die(EXIT_FAULT, "no correction: %s: %s", rtc->id, rtc_strerror(rtc, error));

	/* During the wait for the tick, NTP may have come, or the kernel may have set the clock. */
	reason = reason_to_skip(rtc, &state);
	if (reason) {
		printf("no correction: %s\n", reason);
		return;
	}

	date = chip_to_utc(&state.adjtime, edge.date);
	problem = check_last_set_is_past(&state, date);
	if (problem)
		die(EXIT_FAULT, "no correction: %s", problem);

	correction = correction_at(&state.adjtime, date);
	step = edge_offset(&state.adjtime, &edge) + correction;
	if (!step_system_clock(floor(step * 1e6)))
		die(EXIT_CANNOT, "cannot set the system clock: %s", strerror(errno));

	replace_file(APPLIED_PATH, "");
	printf("moved the system clock by %+.3f s: %s has %s %.3f s in %.1f days\n", step, rtc->id,
	       correction < 0 ? "gained" : "lost", fabs(correction),
	       (date - state.adjtime.time) / DAY);
}
