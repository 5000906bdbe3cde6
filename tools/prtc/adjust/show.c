// SPDX-License-Identifier: GPL-2.0-only
/* What prtc adjust shows, and the advice that prtc doctor gives about drift */

#include <math.h>

#include "adjust/adjust.h"

#define ADVICE_PPM	(2e6 / DAY)	/* 2 s a day */
#define ADVICE_SECONDS	8		/* a measurement this long is good to about 15 ppm */

static const char * const source_texts[SOURCE_COUNT] = {
	[SOURCE_HWCLOCK] = "found in " ADJTIME_PATH ", from hwclock or another program",
	[SOURCE_DRIFT] = "measured against the system clock, while the system ran",
	[SOURCE_SETS] = "learned from the chip's error at each set",
	[SOURCE_BATTERY] = "learned from the time that the system was switched off",
};

static const char *daily_text(double ppm)
{
	return text("%s %.2f s a day", ppm < 0 ? "loses" : "gains", fabs(ppm) * DAY / 1e6);
}

static bool can_predict(const struct state *state)
{
	return !state->problem && state->adjtime.factor && state->adjtime.time;
}

/* This counts by the system clock, as hwclock --predict does. */
static double predicted_error(const struct state *state)
{
	return -correction_at(&state->adjtime, clock_ns(CLOCK_REALTIME) / SECOND);
}

static void print_text(const struct state *state)
{
	const struct estimate *estimate = &state->history.estimate;
	const struct rate *rate = &estimate->rate;

	printf("adjust     %s\n",
	       exists(ENABLED_PATH) ? "on" : "off; to start: sudo prtc adjust on");
	if (rate->source) {
		printf("rate       %+.2f +/- %.2f ppm: the chip %s%s\n", rate->ppm,
		       rate->uncertainty, daily_text(rate->ppm),
		       is_usable(rate) ? "" : "; too uncertain to use yet");
		printf("source     %s\n", source_texts[rate->source]);
	} else {
		puts("rate       not known yet; it is learned while NTP keeps the time");
	}
	if (estimate->rejected.source)
		printf("rejected   %+.2f ppm, the latest sample; for a new chip: %s\n",
		       estimate->rejected.ppm, "sudo prtc drift --save");

	if (state->adjtime.time)
		printf("last set   %s UTC\n", date_text(state->adjtime.time));
	else
		puts("last set   not known; there is no correction until the chip is next set");
	if (can_predict(state))
		printf("predicted  the chip is now %.3f s %s\n", fabs(predicted_error(state)),
		       predicted_error(state) < 0 ? "behind" : "ahead");
}

static void json_number(const char *key, bool known, double value)
{
	json_literal(key, known ? "%.3f" : "null", value);
}

static void print_json(const struct state *state)
{
	const struct estimate *estimate = &state->history.estimate;
	const struct rate *rate = &estimate->rate;

	json_open(NULL, '{');
	json_bool("enabled", exists(ENABLED_PATH));
	json_number("ppm", rate->source, rate->ppm);
	json_number("uncertainty_ppm", rate->source, rate->uncertainty);
	json_number("seconds_per_day", rate->source, rate->ppm * DAY / 1e6);
	json_string("source", rate->source ? source_name(rate->source) : NULL);
	json_bool("in_use", can_predict(state));
	json_literal("last_set", state->adjtime.time ? "%lld" : "null",
		     (long long)state->adjtime.time);
	json_number("predicted_error_s", can_predict(state), predicted_error(state));
	json_number("rejected_ppm", estimate->rejected.source, estimate->rejected.ppm);
	json_string("problem", state->problem);
	json_close('}');
}

/* Returns the exit status, which is a fault if the files cannot be used. */
int show_state(bool as_json)
{
	struct state state = load_state();

	if (!state.problem)
		state.problem = check_last_set_is_past(&state, clock_ns(CLOCK_REALTIME) / SECOND);
	if (!state.problem && exists(ENABLED_PATH))
		state.problem = storage_problem();

	if (as_json)
		print_json(&state);
	else
		print_text(&state);
	if (!state.problem)
		return 0;

	warn("no correction: %s", state.problem);
	return EXIT_FAULT;
}

/*
 * Returns a sentence if @rtc is surely more than 2 s a day off while the correction is
 * off, or else NULL. With no stored rate and a synchronised system clock, it takes 8 s.
 */
const char *adjust_advice(const struct rtc *rtc)
{
	struct measurement measured;
	struct rate rate;

	if (!is_adjustable(rtc) || exists(ENABLED_PATH) || storage_problem())
		return NULL;

	rate = load_state().history.estimate.rate;
	if (!rate.source && system_clock_is_synchronised() &&
	    !measure_rate(rtc, ADVICE_SECONDS, false, &measured))
		rate = make_rate(SOURCE_DRIFT, measured.ppm, measured.uncertainty);
	if (fabs(rate.ppm) - rate.uncertainty <= ADVICE_PPM)
		return NULL;

	return text("%s %s; to correct that at each boot: sudo prtc adjust on", rtc->id,
		    daily_text(rate.ppm));
}
