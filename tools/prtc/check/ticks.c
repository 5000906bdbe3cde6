// SPDX-License-Identifier: GPL-2.0-only
/*
 * Timing a clock's ticks, and judging its rate
 *
 * A tick lies between the start of the last read that missed it and the end of the first read
 * that saw it. Any two ticks therefore bound the length of a second. A slow bus or a busy host
 * only widens those bounds, so it makes the test longer and never makes a good chip fail.
 *
 * The error of the rate is the width of a tick's bounds, divided by the time that was watched.
 * Behind an I2C expander a read through the driver takes 13 ms or more, and several times that if
 * it meets a tick. Bounds of 50 ms then need 500 ticks for 100 ppm. They are also lopsided, so
 * their middle is no better than that error says.
 */

#include <math.h>

#include "check/check.h"

#define RATE_LIMIT_PPM	1000
#define ENOUGH_PPM	50		/* an error below this decides even at the limit */
#define SHOWN_PPM	100		/* the last digit of a percentage such as 0.12 */

#define COARSE_POLL	(50 * MS)
#define FINE_POLLS	32		/* over the time in which the next tick is expected */
#define MARGIN		MS		/* of that time, at each end */
#define UNSETTLED	(200 * US)	/* a digit that is changing may still read as before */
#define LONGEST_GAP	(600 * MS)	/* between two reads, or a tick could be missed */

/* This clock runs at the rate of the host's crystal, even while NTP slews the others. */
int64_t raw_now(void)
{
	return clock_ns(CLOCK_MONOTONIC_RAW);
}

/* Returns the seconds register, or another value from the moment at which an update begins. */
int64_t sample_pins(void *bus)
{
	struct bits updating = ((struct bus *)bus)->chip->updating;

	if (updating.mask && bus_read(bus, updating.reg) & updating.mask)
		return 0x100;

	return bus_read(bus, 0);
}

static int64_t sample(struct ticks *ticks)
{
	int64_t value = ticks->sample(ticks->clock), at = raw_now();

	if (at - ticks->sampled_at > LONGEST_GAP)
		ticks->count = 0;
	ticks->sampled_at = at;
	return value;
}

static void add_tick(struct ticks *ticks, struct span tick)
{
	struct span *second = &ticks->second;

	for (int i = 0; i < ticks->count; i++) {
		int seconds = ticks->count - i;

		second->from = MAX(second->from, (tick.from - ticks->at[i].to) / seconds);
		second->to = MIN(second->to, (tick.to - ticks->at[i].from) / seconds);
	}

	/* If no length fits, the phase has jumped, as it does when NTP sets the chip. */
	if (!ticks->count || ticks->count == MAX_TICKS || second->from > second->to) {
		ticks->count = 0;
		*second = (struct span) { 1, TICK_LIMIT };
	}
	ticks->at[ticks->count++] = tick;
}

/* Returns how long to sleep before the next read, which is least where the tick is expected. */
static int64_t poll_interval(const struct ticks *ticks)
{
	int64_t second = MIN(MAX(SECOND, ticks->second.from), ticks->second.to), from, to;

	if (!ticks->count)
		return COARSE_POLL;

	from = ticks->at[ticks->count - 1].from + second - MARGIN - ticks->sampled_at;
	to = ticks->at[ticks->count - 1].to + second + MARGIN - ticks->sampled_at;
	if (to < 0)
		return COARSE_POLL;

	return MIN(MAX(from, (to - from) / FINE_POLLS), COARSE_POLL);
}

/* Waits for the next tick, and adds it to @ticks. Returns false if none comes. */
bool time_tick(struct ticks *ticks)
{
	int64_t before, value = sample(ticks), began, missed_at;
	int reads = 0;

	/* Two equal reads are so far apart that they cannot both be from one carry. */
	do {
		before = value;
		delay(LONGEST_CARRY);
		began = raw_now();
		value = sample(ticks);
	} while (value != before && ++reads < 10);

	for (int64_t limit = began + TICK_LIMIT; value >= 0 && began < limit;) {
		missed_at = began;
		sleep_or_exit(poll_interval(ticks));
		began = raw_now();
		value = sample(ticks);
		if (value >= 0 && value != before) {
			add_tick(ticks, (struct span) { missed_at - UNSETTLED, ticks->sampled_at });
			return true;
		}
	}
	return false;
}

/* Returns how fast the clock is, and stores the largest possible error of that. Both are in ppm. */
double ticks_ppm(const struct ticks *ticks, double *error)
{
	double most = 1e6 * SECOND / ticks->second.from, least = 1e6 * SECOND / ticks->second.to;

	*error = (most - least) / 2;
	return (most + least) / 2 - 1e6;
}

/* A good rate needs only the verdict. A bad one is also shown, so it needs its digits. */
static bool is_known_well_enough(double ppm, double error)
{
	if (fabs(ppm) - error > RATE_LIMIT_PPM)
		return error <= fmax(SHOWN_PPM, fabs(ppm) / 50);

	return fabs(ppm) + error <= RATE_LIMIT_PPM || error <= ENOUGH_PPM;
}

/* The figure in ppm ends at the first digit of its error. */
static bool report_bad_rate(struct report *report, double ppm, double error)
{
	double step = pow(10, floor(log10(fmax(error, 1))));

	return report_test(report, false, "rate",
			   "the clock runs %.*f %% %s (%+.0f ppm), to within %.0f ppm, and the limit is %g %%",
			   error <= SHOWN_PPM ? 2 : 1, fabs(ppm) / 1e4, ppm > 0 ? "fast" : "slow",
			   round(ppm / step) * step, ceil(error / step) * step,
			   RATE_LIMIT_PPM / 1e4);
}

/* Times more ticks until the rate is known well enough, and reports it. */
bool report_rate(struct report *report, struct ticks *ticks)
{
	double ppm = 0, error = INFINITY;

	for (int tries = 0; ; tries++) {
		if (ticks->count > 1)
			ppm = ticks_ppm(ticks, &error);
		if (is_known_well_enough(ppm, error) || ticks->count == MAX_TICKS)
			break;
		/* More time helps only while the ticks are seen without a break. */
		if (tries >= USUAL_TICKS && ticks->count < USUAL_TICKS / 2)
			break;
		if (tries == USUAL_TICKS && !report->quiet)
			warn("the bus is slow, so timing the clock can take up to %d minutes",
			     MAX_TICKS / 60);
		if (!time_tick(ticks))
			return report_test(report, false, "rate", "the clock stops ticking");
	}

	if (error > ENOUGH_PPM && fabs(fabs(ppm) - RATE_LIMIT_PPM) < error)
		return report_untested(report, "rate", TOO_SLOW);
	if (fabs(ppm) > RATE_LIMIT_PPM)
		return report_bad_rate(report, ppm, error);
	if (error > ENOUGH_PPM)
		return report_pass(report, "rate", "it is right to %g %%", RATE_LIMIT_PPM / 1e4);

	return report_pass(report, "rate", "%+ld ppm against the host's crystal, to within %.0f",
			   lround(ppm), ceil(error));
}

/* Returns a sentence with the tests that ticks could not be timed for, or NULL if there is none. */
const char *why_undecided(const struct report *report)
{
	const char *names = "";

	for (const struct result *result = report->results; result; result = result->next)
		if (!strcmp(result->detail, TOO_SLOW))
			names = join(names, ", ", result->name);
	return *names ? text(TOO_SLOW ", to test: %s", names) : NULL;
}
