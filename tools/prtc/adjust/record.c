// SPDX-License-Identifier: GPL-2.0-only
/*
 * prtc adjust record: store the time of a set, and learn from its error
 *
 * The driver reports how wrong the chip was just before a set. It cannot know how
 * wrong the set itself left it: a 58321 can be 31 ms off, and the caller can be late.
 * That offset is measured here. With the time of the set it is the baseline, from
 * which both the correction and the next sample are counted.
 */

#include <math.h>

#include "adjust/adjust.h"

/* In seconds */
#define NETWORK_ERROR	0.005	/* the part of the system clock's error that NTP cannot see */
#define MAX_SET_OFFSET	2	/* a set that is further off was not to the system's time */

/* Returns a baseline with the chip's offset from the system clock at @edge. */
static struct baseline baseline_at(const struct adjtime *adjtime, const struct edge *edge)
{
	double reference_error = system_clock_error() + NETWORK_ERROR;

	return (struct baseline) {
		.time = chip_to_utc(adjtime, edge->date),
		.offset = edge_offset(adjtime, edge),
		.uncertainty = (double)edge->uncertainty / SECOND + reference_error,
		.synchronised = system_clock_is_synchronised(),
	};
}

static void move_baseline(struct state *state, const struct baseline *baseline,
			  const struct set *set)
{
	state->history.baseline = *baseline;
	state->history.last_set = set->time;
	state->history.set_count = set->count;
	state->adjtime.time = baseline->time;
	state->adjtime.remainder = -baseline->offset;
	state->adjtime.calibrated = baseline->synchronised ? baseline->time : 0;
}

/* Returns whether @set, at @time in UTC, is the first since the stored baseline. */
static bool follows_baseline(const struct state *state, const struct set *set, time_t time,
			     double uptime)
{
	const struct history *history = &state->history;
	bool same_boot = time - history->baseline.time <= uptime;

	/* hwclock notes its own sets in /etc/adjtime, even those that prtc has missed. */
	if (state->adjtime.time != history->baseline.time &&
	    llabs(state->adjtime.time - time) > SET_TOLERANCE)
		return false;

	return set->count == 1 || (same_boot && set->count == history->set_count + 1);
}

/* Learns from the time between the stored baseline and @set. Returns a phrase for the user. */
static const char *learn_from(struct state *state, const struct set *set,
			      const struct baseline *end)
{
	const struct baseline *start = &state->history.baseline;
	double uptime = (double)clock_ns(CLOCK_BOOTTIME) / SECOND;
	double seconds = end->time - start->time, uncertainty;
	struct rate sample;
	const char *figure;

	if (!end->synchronised)
		return "nothing is learned, since it was not to a synchronised time";
	if (!set->error_known)
		return "nothing is learned, since the chip had lost its time";
	if (!start->synchronised || seconds <= 0 ||
	    !follows_baseline(state, set, end->time, uptime))
		return "nothing is learned, since no synchronised set is known just before it";

	/* The driver's error is from the new time, which was itself off by up to the offset. */
	uncertainty = start->uncertainty + end->uncertainty + set->uncertainty + fabs(end->offset);
	sample = make_sample(set->error - start->offset, uncertainty, seconds, uptime);
	figure = text("%+.2f +/- %.2f ppm", sample.ppm, sample.uncertainty);

	switch (learn(&state->history.estimate, sample, seconds)) {
	case SAMPLE_USED:
		return text("learned from a sample of %s", figure);
	case SAMPLE_IGNORED:
		return text("a sample of %s adds nothing to what is known", figure);
	case SAMPLE_REJECTED:
		warn("a sample of %s contradicts the rate; it counts only if the next one agrees",
		     figure);
		return "nothing is learned yet";
	default:
		return text("nothing is learned, since %s is beyond any crystal", figure);
	}
}

/*
 * Returns the baseline that @set left. @edge is a tick from after it, or NULL if there is
 * none against a synchronised clock. @next is the driver's last set as of that tick.
 */
static struct baseline baseline_after(const struct state *state, const struct set *set,
				      const struct edge *edge, const struct set *next)
{
	time_t time = chip_to_utc(&state->adjtime, set->time);
	struct baseline baseline, unknown = { .time = time };

	if (!edge)
		return unknown;

	baseline = baseline_at(&state->adjtime, edge);
	if (next->count == set->count) {
		baseline.offset -= (baseline.time - time) * state->history.estimate.rate.ppm / 1e6;
	} else if (next->count == set->count + 1 && next->error_known) {
		/* Another set came first, and @edge is from after that one. */
		baseline.offset += next->error;
		baseline.uncertainty += next->uncertainty;
	} else {
		return unknown;
	}
	baseline.time = time;
	return fabs(baseline.offset) <= MAX_SET_OFFSET ? baseline : unknown;
}

/* Records the driver's last set, and any that come meanwhile. Returns a sentence about the last. */
const char *record_sets(const struct rtc *rtc)
{
	const char *result = "the chip has not been set since its driver was loaded";
	struct set set = last_set(rtc);
	long recorded = 0;

	lock_state();
	while (set.count != recorded) {
		bool measured = system_clock_is_synchronised();
		struct baseline baseline;
		struct state state;
		struct edge edge;
		struct set next;

		/* This wait also lets hwclock finish its own write to /etc/adjtime. */
		if (precise_edge(rtc, &edge) || !system_clock_is_synchronised())
			measured = false;
		next = last_set(rtc);
		state = load_state_to_change();
		baseline = baseline_after(&state, &set, measured ? &edge : NULL, &next);

		if (!state.problem && set.time == state.history.last_set &&
		    set.count == state.history.set_count) {
			result = "the chip's last set is recorded already";
		} else {
			result = text("recorded the set at %s UTC; %s", date_text(baseline.time),
				      learn_from(&state, &set, &baseline));
			move_baseline(&state, &baseline, &set);
			save_state(&state);
		}
		recorded = set.count;
		set = last_set(rtc);
	}
	return result;
}

/*
 * Makes the chip's present offset the baseline. With a synchronised system clock that is as good
 * as a set. The stored baseline cannot be used, since sets after it may have gone unrecorded.
 */
void record_offset(const struct rtc *rtc, struct state *state)
{
	struct baseline baseline;
	struct edge edge;
	struct set set;
	int error;

	do {
		set = last_set(rtc);
		error = precise_edge(rtc, &edge);
	} while (set.count != last_set(rtc).count);
	die_on_read_error(rtc, error);

	baseline = baseline_at(&state->adjtime, &edge);
	if (fabs(baseline.offset) > MAX_OFFSET)
		die(EXIT_FAULT, "%s is %.0f s from the system clock. Set it first: %s", rtc->id,
		    baseline.offset, rtc_set_command(rtc));

	move_baseline(state, &baseline, &set);
}

/* Stores @measurement in place of the estimate. Returns whether it is good enough to be used. */
bool record_measurement(const struct rtc *rtc, const struct measurement *measurement)
{
	struct rate rate = make_rate(SOURCE_DRIFT, measurement->ppm,
				     hypot(measurement->uncertainty, measurement->reference_ppm));
	struct state state;

	if (!measurement->synchronised) {
		warn("the rate is not stored: the system clock did not stay synchronised");
		return false;
	}
	if (fabs(rate.ppm) > MAX_PPM) {
		warn("the rate is not stored: %+.0f ppm is beyond any crystal", rate.ppm);
		return false;
	}
	if (!is_usable(&rate)) {
		warn("the rate is not stored: with NTP's own error it is %+.1f +/- %.1f ppm; %s",
		     rate.ppm, rate.uncertainty, "try sudo prtc drift --save --seconds 3600");
		return false;
	}

	state = load_state_to_change();
	state.history.estimate = (struct estimate) { .rate = rate };
	record_offset(rtc, &state);
	save_state(&state);
	return true;
}
