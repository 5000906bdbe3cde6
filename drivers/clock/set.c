// SPDX-License-Identifier: GPL-2.0-only
/*
 * Setting the time
 *
 * The caller means that its second begins at the moment of the call, so the chip's
 * next second must begin 1 s after that. An MC146818 ticks 0.5 s after it is started:
 * asked for 12:00:00 at host time 7.0 s, it is written at 7.5 s and shows 12:00:01
 * at 8.0 s. If the task is delayed and the write would come at 7.9 s, the chip
 * would be 0.4 s slow. The set then waits, and writes 12:00:01 at 8.5 s instead.
 *
 * The wiring is checked first, while the old time is still intact.
 */

#include <linux/delay.h>
#include <linux/math64.h>
#include <linux/sched.h>

#include "../trace.h"
#include "clock.h"

#define SET_TRIES	4
#define RETRY_US	100

/* A write that would begin later than this is put off until the next second. */
#define START_LIMIT_MS	50
/* One that ends later than this is done again, for the next second. */
#define LATE_MS		100
#define LATE_SLOW_MS	500

/* Even if first-tick-delay-ms is wrong, a chip ticks no sooner than this after it is written. */
#define MIN_FIRST_TICK_NS	(200 * NSEC_PER_MSEC)

/**
 * struct set_request - a set in progress
 * @time: the time to set
 * @start: when second @time begins
 * @weekday_shift: days to add to the calendar's weekday
 * @tries: how often the write was attempted
 * @late_ms: by how much the last write ended late
 */
struct set_request {
	time64_t time;
	ktime_t start;
	int weekday_shift;
	int tries;
	s64 late_ms;
};

/* Returns when to write the chip, so that it ticks 1 s after req->start. */
static ktime_t write_time(const struct rtc_parallel_clock *clock, const struct set_request *req)
{
	return ktime_add_ms(req->start, MSEC_PER_SEC - clock->first_tick_ms);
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
		if (ms_since(write_time(clock, req)) <= START_LIMIT_MS &&
		    !(clock->ops->cannot_set && clock->ops->cannot_set(clock->priv, digits)))
			break;

		req->time++;
		req->start += NSEC_PER_SEC;
	}
	/* That may have passed the end of 2099, where the chip wraps too. */
	rtc_parallel_decode(digits, &req->time);
}

/* Checks that the chip runs with the time just written, and makes that the known phase. */
static int read_back(struct rtc_parallel_clock *clock, const struct set_request *req)
{
	struct rtc_parallel_phase set = {
		.sec = req->time,
		.early = write_time(clock, req) + MIN_FIRST_TICK_NS - NSEC_PER_SEC,
	};
	struct rtc_parallel_pass p;
	int err;

	err = rtc_parallel_confirm(clock, &p);
	if (err)
		return err == -EINVAL ? -EIO : err;

	set.late = ktime_add_ms(p.end, clock->ops->first_tick_tolerance_ms);
	if (p.time < req->time || p.time > req->time + div_s64(set.late - req->start, NSEC_PER_SEC))
		return -EIO;

	clock->phase = rtc_parallel_update_phase(set, p.time, p.begin, p.end);
	clock->last = p.digits;
	clock->counting = true;
	clock->latched = 0;
	clock->logged = 0;
	return 0;
}

/*
 * Writes the time once. Digits that are over @limit_ms late are not made valid,
 * since the power could fail before the next try; that gives -ETIME.
 */
static int set_once(struct rtc_parallel_clock *clock, struct set_request *req, int limit_ms)
{
	struct rtc_parallel_digits digits;
	ktime_t due;
	int err;

	choose_second(clock, req, &digits);
	due = write_time(clock, req);
	rtc_parallel_sleep_until(due);
	if (ms_since(due) > limit_ms)
		return -ETIME;

	err = clock->ops->write(clock->priv, &digits, ktime_add_ms(due, limit_ms));
	req->late_ms = ms_since(due);
	if (err == -EROFS || err == -ETIMEDOUT)
		return err;

	/* The old time is gone. Whatever the chip holds is not trusted until it has read back. */
	clock->latched = RTC_PARALLEL_TIME_LOST;
	if (err)
		return err;

	return req->late_ms < MSEC_PER_SEC ? read_back(clock, req) : -ETIME;
}

static int set_with_retries(struct rtc_parallel_clock *clock, struct set_request *req)
{
	int limit_ms = clock->bus->slow ? LATE_SLOW_MS : LATE_MS;
	int err;

	for (;;) {
		/* On a very busy host, a clock that is under 1 s slow is better than none. */
		if (++req->tries == SET_TRIES)
			limit_ms = MSEC_PER_SEC;

		err = set_once(clock, req, limit_ms);
		if (!err && req->late_ms <= limit_ms)
			return 0;

		/* A wire may have come loose since the first check. Write nothing more over it. */
		if (err && rtc_parallel_check_and_log(clock, NULL, U8_MAX, true) == -ENXIO)
			return -ENXIO;
		if (req->tries == SET_TRIES)
			return err == -ETIME ? -EIO : err;

		atomic_inc(&clock->retries);
		dev_dbg(clock->bus->dev, "repeating the set: error %d, %lld ms late\n", err,
			req->late_ms);
		usleep_range(RETRY_US, 2 * RETRY_US);
	}
}

/* Works out how far the chip, which has just shown @p, is from the time that it is to get. */
static void measure_error(struct rtc_parallel_clock *clock, const struct rtc_parallel_pass *p,
			  const struct set_request *req, struct rtc_parallel_last_set *result)
{
	struct rtc_parallel_phase phase;

	result->error_known = rtc_parallel_is_plausible(clock, p);
	if (!result->error_known)
		return;

	phase = rtc_parallel_update_phase(clock->phase, p->time, p->begin, p->end);
	result->error_us = (phase.sec - req->time) * USEC_PER_SEC +
			   ktime_us_delta(req->start, rtc_parallel_midpoint(phase));
	result->uncertainty_us = ktime_us_delta(phase.late, rtc_parallel_midpoint(phase)) + 1;
}

/* Reads the old time if any, and tests that every line works and that the chip takes writes. */
static int prepare(struct rtc_parallel_clock *clock, const struct set_request *req,
		   struct rtc_parallel_last_set *result)
{
	const struct rtc_parallel_regs *just_read = NULL;
	struct rtc_parallel_pass p;
	int err;

	if (clock->counting && rtc_parallel_last_time_was_valid(clock) &&
	    !rtc_parallel_read_verified(clock, &p, true)) {
		measure_error(clock, &p, req, result);
		just_read = &p.regs;
	}
	err = rtc_parallel_check_and_log(clock, just_read, U8_MAX, true);

	/* A new chip may stay busy until it is set, and has no time that a fault could cost. */
	return err == -ETIMEDOUT && !clock->phase.sec ? 0 : err;
}

/**
 * rtc_parallel_clock_set() - set the time
 * @clock: the clock
 * @time: the new time, from 2000 to 2099
 * @weekday_shift: 0 to 6 days to add to the calendar's weekday
 * @start: the moment at which second @time begins: when the RTC core called the driver
 *
 * Return: 0, -ENXIO for a wiring fault, -EROFS if writes have no effect, -ETIMEDOUT
 * if the chip stays busy, or -EIO if the time does not read back.
 */
int rtc_parallel_clock_set(struct rtc_parallel_clock *clock, time64_t time, int weekday_shift,
			   ktime_t start)
{
	struct set_request req = { .time = time, .start = start, .weekday_shift = weekday_shift };
	struct rtc_parallel_last_set result = { .time = time };
	int err;

	mutex_lock(&clock->lock);
	err = prepare(clock, &req, &result) ?: set_with_retries(clock, &req);
	if (!err) {
		result.count = clock->last_set.count + 1;
		clock->last_set = result;
		/* The 11-minute sync is the only kernel thread that sets an RTC. */
		if (current->flags & PF_KTHREAD)
			rtc_parallel_expect_sync(clock, start);
	}
	mutex_unlock(&clock->lock);

	trace_rtc_parallel_set(clock->bus->dev, time, req.tries, err);
	return err;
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
