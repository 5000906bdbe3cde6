// SPDX-License-Identifier: GPL-2.0-only
/*
 * Setting the time
 *
 * The caller means that its second begins at the moment of the call, so the chip's
 * next second must begin 1 s after that. An MC146818 counts 0.5 s after it is started:
 * asked for 12:00:00 at host time 7.0 s, it is written at 7.5 s and shows 12:00:01
 * at 8.0 s. If the task is delayed and the write would come at 7.9 s, the chip
 * would be 0.4 s slow. The set then waits, and writes 12:00:01 at 8.5 s instead.
 *
 * The wiring is checked first, while the old time is still intact. If a set fails after
 * that, guard.c puts the old time back.
 */

#include <linux/delay.h>
#include <linux/math64.h>
#include <linux/property.h>
#include <linux/sched.h>

#include "../trace.h"
#include "clock.h"

#define SET_TRIES	4

/* A write that would begin later than this is put off until the next second. */
#define START_LIMIT_MS	50
/* One that ends later than this is done again, for the next second. */
#define LATE_MS		100
#define LATE_SLOW_MS	500

/* Even if first-tick-delay-ms is wrong, a chip counts no sooner than this after it is written. */
#define MIN_FIRST_EDGE_NS	(200 * NSEC_PER_MSEC)

/* The kernel's sync sets the chip this many seconds after the last time. */
#define SYNC_PERIOD	660

/**
 * struct set_request - a set in progress
 * @time: the time to set
 * @start: when second @time begins
 * @weekday_shift: 0 to 6 days to add to the calendar's weekday
 * @late_ms: by how much the last write ended late
 */
struct set_request {
	time64_t time;
	ktime_t start;
	int weekday_shift;
	s64 late_ms;
};

/* Returns when to write the chip, so that it counts 1 s after req->start. */
static ktime_t due_time(const struct rtc_parallel_clock *clock, const struct set_request *req)
{
	return ktime_add_ms(req->start, MSEC_PER_SEC - clock->first_edge_ms);
}

static s64 ms_since(ktime_t when)
{
	return ktime_ms_delta(rtc_parallel_now(), when);
}

/* Moves @req on to the first second that can still be met, and that the chip can take. */
static void choose_second(const struct rtc_parallel_clock *clock, struct set_request *req,
			  struct rtc_parallel_digits *digits)
{
	for (;;) {
		rtc_parallel_encode(req->time, req->weekday_shift, digits);
		if (ms_since(due_time(clock, req)) <= START_LIMIT_MS &&
		    !(clock->ops->cannot_set && clock->ops->cannot_set(clock->bus.priv, digits)))
			break;

		req->time++;
		req->start += NSEC_PER_SEC;
	}
	/* That may have passed the end of 2099, where the chip wraps too. */
	req->time = rtc_parallel_decode(digits);
}

/* Checks that the chip runs with the time just written, and makes that the known phase. */
static enum rtc_parallel_result read_back(struct rtc_parallel_clock *clock,
					  const struct set_request *req)
{
	struct rtc_parallel_pass p = { };
	enum rtc_parallel_result result;

	result = rtc_parallel_read_until_stable(clock, &p, true);
	if (result || p.digits.faults || p.time < req->time ||
	    p.time > req->time + div_s64(p.end - req->start, NSEC_PER_SEC))
		return result ?: RTC_PARALLEL_IO_ERROR;

	clock->phase.sec = req->time;
	clock->phase.early = due_time(clock, req) + MIN_FIRST_EDGE_NS - NSEC_PER_SEC;
	clock->phase.late = p.end;
	clock->phase = rtc_parallel_update_phase(clock->phase, p.time, p.begin, p.end);
	clock->last = p.digits;
	rtc_parallel_transition(clock, EVENT_SET);
	set_mask_bits(&clock->logged, BIT(RTC_PARALLEL_LOGGED_IRQ) - 1, 0);
	return RTC_PARALLEL_OK;
}

/*
 * Writes the time once. Digits that are over @limit_ms late are not made valid,
 * since the power could fail before the next try.
 */
static enum rtc_parallel_result set_once(struct rtc_parallel_clock *clock, struct set_request *req,
					 int limit_ms)
{
	struct rtc_parallel_digits digits;
	enum rtc_parallel_result result;
	ktime_t due;

	choose_second(clock, req, &digits);
	due = due_time(clock, req);
	rtc_parallel_sleep_until(due);
	if (ms_since(due) > limit_ms)
		return RTC_PARALLEL_LATE;

	rtc_parallel_transition(clock, EVENT_WRITE);
	result = clock->ops->write(clock->bus.priv, &digits, ktime_add_ms(due, limit_ms));
	req->late_ms = ms_since(due);
	if (result == RTC_PARALLEL_PROTECTED || result == RTC_PARALLEL_BUSY)
		return result;

	/* With no old time to go back to, what the chip holds is neither trusted nor logged. */
	if (clock->trust != TRUST_WRITTEN) {
		rtc_parallel_transition(clock, EVENT_LOST);
		set_mask_bits(&clock->logged, 0, U8_MAX);
	}
	if (result || req->late_ms >= MSEC_PER_SEC)
		return result ?: RTC_PARALLEL_LATE;

	/* A caller that sleeps for 1 s after the set must find the next second. */
	rtc_parallel_sleep_until(ktime_add_ms(rtc_parallel_now(), clock->ops->first_edge_late_ms));
	return read_back(clock, req);
}

/* Reads the chip, and returns an error if its wiring or a lasting BUSY forbids a write. */
static enum rtc_parallel_result check_bus(struct rtc_parallel_clock *clock)
{
	rtc_parallel_read_counting(clock, true);

	/* A new chip may stay busy until it is set, and has no time that a fault could cost. */
	return clock->bus_fault == RTC_PARALLEL_BUSY && !clock->phase.sec ? RTC_PARALLEL_OK :
									    clock->bus_fault;
}

/*
 * Sets the chip so that second @time begins at @start, with up to SET_TRIES tries, which
 * it counts in @tries. @days is what the RTC core has subtracted from the real date.
 */
enum rtc_parallel_result rtc_parallel_write_time(struct rtc_parallel_clock *clock, time64_t time,
						 int days, ktime_t start, int *tries)
{
	struct set_request req = { .time = time, .start = start };
	int limit_ms = clock->bus.slow ? LATE_SLOW_MS : LATE_MS;
	enum rtc_parallel_result result;
	u32 first_weekday = 0;

	lockdep_assert_held(&clock->lock);
	device_property_read_u32(clock->bus.dev, "first-weekday", &first_weekday);
	req.weekday_shift = (days % 7 + 14 - first_weekday) % 7;

	for (*tries = 1; ; ++*tries) {
		/* On a very busy host, a clock that is under 1 s slow is better than none. */
		if (*tries == SET_TRIES)
			limit_ms = MSEC_PER_SEC;

		result = set_once(clock, &req, limit_ms);
		if (*tries == SET_TRIES || (!result && req.late_ms <= limit_ms))
			return result;
		/* Under NTP the kernel tries every second, so do not wait for a known fault. */
		if (result == RTC_PARALLEL_PROTECTED &&
		    test_bit(RTC_PARALLEL_LOGGED_SET + result, &clock->logged))
			return result;

		atomic_inc(&clock->retries);
		/* The first retry is for a flipped bit, and the later ones outlast a glitch. */
		if (*tries > 1)
			msleep(RTC_PARALLEL_GLITCH_MS);
		result = check_bus(clock);
		if (result)
			return result;
	}
}

static const char *failure_reason(const struct rtc_parallel_clock *clock,
				  enum rtc_parallel_result result)
{
	if (result == RTC_PARALLEL_ABSENT || result == RTC_PARALLEL_BAD_WIRE)
		return "the wiring is faulty";
	if (result == RTC_PARALLEL_BUSY)
		return "the chip stays busy";
	if (result != RTC_PARALLEL_PROTECTED)
		return "it does not read back";
	if (clock->bus.gpio)
		return "the chip is write-protected, or its write strobe is loose (prtc check)";

	return "the chip is write-protected";
}

/**
 * rtc_parallel_clock_set() - set the time
 * @clock: the clock
 * @time: the new time, from 2000 to 2099
 * @days: the real date minus that of @time, which differ with start-year
 * @start: the moment at which second @time begins: when the RTC core called the driver
 *
 * Return: RTC_PARALLEL_OK, or an error that has been logged.
 */
enum rtc_parallel_result rtc_parallel_clock_set(struct rtc_parallel_clock *clock, time64_t time,
						int days, ktime_t start)
{
	struct rtc_parallel_last_set set = { .time = time };
	struct rtc_parallel_phase *phase = &clock->phase;
	enum rtc_parallel_result result;
	int tries = 0;

	mutex_lock(&clock->lock);
	result = check_bus(clock);
	set.error_known = clock->trust == TRUST_RUNNING && rtc_parallel_decode(&clock->last);
	set.error_us = (phase->sec - time) * USEC_PER_SEC +
		       ktime_us_delta(start, rtc_parallel_midpoint(*phase));
	set.uncertainty_us = ktime_us_delta(phase->late, rtc_parallel_midpoint(*phase)) + 1;

	result = result ?: rtc_parallel_write_time(clock, time, days, start, &tries);
	if (!result) {
		/* The 11-minute sync is the only kernel thread that sets an RTC. */
		set.by_kernel = current->flags & PF_KTHREAD;
		set.count = clock->last_set.count + 1;
		clock->last_set = set;
	} else if (!test_and_set_bit(RTC_PARALLEL_LOGGED_SET + result, &clock->logged)) {
		dev_err_ratelimited(clock->bus.dev, "cannot set the time: %s\n",
				    failure_reason(clock, result));
	}
	mutex_unlock(&clock->lock);

	trace_rtc_parallel_set(clock->bus.dev, time, tries, rtc_parallel_errno(result));
	return result;
}

/**
 * rtc_parallel_clock_last_set() - get the record of the last successful set
 * @clock: the clock
 *
 * Return: a copy of it, whose count is 0 if there has been no set since probe.
 */
struct rtc_parallel_last_set rtc_parallel_clock_last_set(struct rtc_parallel_clock *clock)
{
	struct rtc_parallel_last_set copy;

	mutex_lock(&clock->lock);
	copy = clock->last_set;
	mutex_unlock(&clock->lock);

	return copy;
}

/**
 * rtc_parallel_clock_next_sync() - tell when to measure the phase for the next 11-minute sync
 * @clock: the clock
 *
 * A set reports how wrong the chip was, from what is known of its phase. After 11 minutes
 * without a read that is only +-0.4 s, and the set cannot wait for an edge.
 *
 * Return: the chip's last second before that sync, or 0 if none is expected.
 */
time64_t rtc_parallel_clock_next_sync(struct rtc_parallel_clock *clock)
{
	time64_t second;

	mutex_lock(&clock->lock);
	second = clock->last_set.time + SYNC_PERIOD - 1;
	if (!clock->last_set.by_kernel || clock->trust != TRUST_RUNNING ||
	    !rtc_parallel_decode(&clock->last) || clock->phase.sec >= second)
		second = 0;
	mutex_unlock(&clock->lock);

	return second;
}
