// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading the time, which never writes to the chip
 *
 * Bad news is believed only when it comes twice, far enough apart that one glitch on
 * a wire cannot have caused both. A fault of the bus must last for over a second,
 * because the digits of a working chip can look like one for that long.
 */

#include <linux/delay.h>

#include "../trace.h"
#include "clock.h"

#define PATIENCE_MS		1100
#define EDGE_POLL_US		5000

/* How far rtc_parallel_clock_read_middle() may return from the middle of a second */
#define MIDDLE_TOLERANCE_MS	8
#define SLOW_MIDDLE_TOLERANCE_MS 125
#define MIDDLE_TRIES		3

static bool is_wiring_fault(enum rtc_parallel_result result)
{
	return result == RTC_PARALLEL_ABSENT || result == RTC_PARALLEL_BAD_WIRE;
}

/* Notes the @result of reading the digits, and logs a wiring fault when it comes and goes. */
static void note_bus_fault(struct rtc_parallel_clock *clock, const struct rtc_parallel_pass *p,
			   enum rtc_parallel_result result)
{
	struct rtc_parallel_bus *bus = &clock->bus;

	if (result == RTC_PARALLEL_ABSENT && !clock->bus_fault && clock->trust == TRUST_UNKNOWN)
		dev_err(bus->dev, "no %s: %s; check %s\n", bus->config->name, p->fault,
			rtc_parallel_bus_hint(bus));
	else if (is_wiring_fault(result) && !is_wiring_fault(clock->bus_fault))
		dev_err_ratelimited(bus->dev, "wiring fault: %s; check %s\n", p->fault,
				    rtc_parallel_bus_hint(bus));
	else if (!result && is_wiring_fault(clock->bus_fault))
		dev_info_ratelimited(bus->dev, "the wiring works again\n");

	clock->bus_fault = result;
}

/* Acts on a reading that is believed, and which rtc_parallel_compare() has judged as @event. */
static enum rtc_parallel_result believe(struct rtc_parallel_clock *clock,
					const struct rtc_parallel_pass *p,
					enum rtc_parallel_event event)
{
	enum rtc_parallel_trust before = clock->trust;

	rtc_parallel_transition(clock, event);
	/* If the chip showed no time before the write either, the same fault may still hide it. */
	if (clock->trust == TRUST_WRITTEN && (p->time || rtc_parallel_decode(&clock->last)))
		return RTC_PARALLEL_DAMAGED;
	if (event == EVENT_JUMPED && clock->trust != before)
		dev_warn(clock->bus.dev, "the time jumped from %ptTs to %ptTs: check %s\n",
			 &clock->phase.sec, &p->time, rtc_parallel_bus_hint(&clock->bus));

	if (!p->predicted)
		clock->last = p->digits;
	rtc_parallel_log_faults(clock);
	if (rtc_parallel_time_faults(clock) & RTC_PARALLEL_TIME_INVALID)
		return RTC_PARALLEL_NO_TIME;

	clock->phase = rtc_parallel_update_phase(clock->phase, p->time, p->begin, p->end);
	return RTC_PARALLEL_OK;
}

/*
 * Reads the time into @p, and updates the trust and the phase. With @check, the control
 * registers and the wiring are always checked. It does not wait for an edge.
 */
enum rtc_parallel_result rtc_parallel_read_and_validate(struct rtc_parallel_clock *clock,
							struct rtc_parallel_pass *p, bool check)
{
	bool invalid = rtc_parallel_time_faults(clock) & RTC_PARALLEL_TIME_INVALID;
	enum rtc_parallel_event event, before = EVENT_CONTINUES;
	enum rtc_parallel_result result;
	int waited_ms;

	lockdep_assert_held(&clock->lock);
	check |= invalid || clock->bus_fault || clock->trust == TRUST_WRITTEN;
	for (waited_ms = 0; ; waited_ms += RTC_PARALLEL_GLITCH_MS) {
		result = rtc_parallel_read_until_stable(clock, p, check || waited_ms);
		event = result ? EVENT_CONTINUES : rtc_parallel_compare(clock, p);
		if (!result && (event == EVENT_CONTINUES || event == EVENT_DOUBT ||
				event == before || (invalid && !p->time) ||
				clock->trust > TRUST_WRITTEN))
			break;
		if ((result && clock->bus_fault) || waited_ms >= PATIENCE_MS ||
		    (result == RTC_PARALLEL_BUSY && waited_ms)) {
			note_bus_fault(clock, p, result ?: RTC_PARALLEL_IO_ERROR);
			return clock->bus_fault;
		}

		before = event;
		rtc_parallel_sleep_until(ktime_add_ms(rtc_parallel_now(), RTC_PARALLEL_GLITCH_MS));
	}
	note_bus_fault(clock, p, RTC_PARALLEL_OK);
	return believe(clock, p, event);
}

/* Polls until the time in @p changes, which also measures the phase. */
static enum rtc_parallel_result wait_for_edge(struct rtc_parallel_clock *clock,
					      struct rtc_parallel_pass *p)
{
	ktime_t deadline = ktime_add_ms(p->end, PATIENCE_MS);
	enum rtc_parallel_result result;
	time64_t first = p->time;

	do {
		usleep_range(EDGE_POLL_US, EDGE_POLL_US + 100);
		result = rtc_parallel_read_and_validate(clock, p, false);
		if (result)
			return result;
	} while (p->time == first && ktime_before(p->begin, deadline));

	return believe(clock, p, p->time == first ? EVENT_STOOD_STILL : EVENT_EDGE);
}

/* Reads the time into the phase, and waits for an edge if the chip must be seen to count. */
enum rtc_parallel_result rtc_parallel_read_counting(struct rtc_parallel_clock *clock, bool check)
{
	struct rtc_parallel_pass p = { };
	enum rtc_parallel_result result;

	result = rtc_parallel_read_and_validate(clock, &p, check);
	if (!result && clock->trust == TRUST_NEEDS_EDGE)
		result = wait_for_edge(clock, &p);

	trace_rtc_parallel_read(clock->bus.dev, result ? 0 : p.time, p.count,
				rtc_parallel_errno(result));
	return result;
}

/**
 * rtc_parallel_clock_read() - read the time
 * @clock: the clock
 * @now: receives the chip's present second, and when that began
 *
 * The first read after probe waits for an edge, for up to 1.1 s. So does one that
 * finds the chip a little behind the prediction.
 *
 * Return: RTC_PARALLEL_OK, or why there is no time.
 */
enum rtc_parallel_result rtc_parallel_clock_read(struct rtc_parallel_clock *clock,
						 struct rtc_parallel_phase *now)
{
	enum rtc_parallel_result result;

	mutex_lock(&clock->lock);
	result = rtc_parallel_read_counting(clock, false);
	*now = clock->phase;
	mutex_unlock(&clock->lock);

	return result;
}

/**
 * rtc_parallel_clock_read_middle() - read the time, and return in the middle of that second
 * @clock: the clock
 * @now: receives the second
 *
 * Return: as for rtc_parallel_clock_read().
 */
enum rtc_parallel_result rtc_parallel_clock_read_middle(struct rtc_parallel_clock *clock,
							struct rtc_parallel_phase *now)
{
	s64 limit = clock->bus.slow ? SLOW_MIDDLE_TOLERANCE_MS : MIDDLE_TOLERANCE_MS;
	enum rtc_parallel_result result;
	int tries;

	for (tries = 1; ; tries++) {
		result = rtc_parallel_clock_read(clock, now);
		if (result)
			return result;

		rtc_parallel_sleep_until(rtc_parallel_midpoint(*now) + NSEC_PER_SEC / 2);
		if (rtc_parallel_now() - now->early <= NSEC_PER_SEC / 2 + limit * NSEC_PER_MSEC ||
		    tries == MIDDLE_TRIES)
			return RTC_PARALLEL_OK;

		/* On a busy host the phase can be inexact, or the sleep run over. Measure again. */
		mutex_lock(&clock->lock);
		rtc_parallel_transition(clock, EVENT_DOUBT);
		mutex_unlock(&clock->lock);
	}
}

/**
 * rtc_parallel_clock_faults() - read the time and the control registers, and check the wiring
 * @clock: the clock
 * @faults: receives RTC_PARALLEL_STOPPED and the like
 *
 * Return: RTC_PARALLEL_OK, unless the chip stays busy or cannot be read for another
 * reason than its wiring.
 */
enum rtc_parallel_result rtc_parallel_clock_faults(struct rtc_parallel_clock *clock, u8 *faults)
{
	enum rtc_parallel_result result;

	mutex_lock(&clock->lock);
	result = rtc_parallel_read_counting(clock, true);
	*faults = rtc_parallel_time_faults(clock);
	mutex_unlock(&clock->lock);

	if (is_wiring_fault(result) || result == RTC_PARALLEL_DAMAGED)
		*faults |= RTC_PARALLEL_WIRING;
	else if (result != RTC_PARALLEL_NO_TIME)
		return result;

	return RTC_PARALLEL_OK;
}
