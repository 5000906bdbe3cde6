// SPDX-License-Identifier: GPL-2.0-only
/*
 * Deciding whether the digits that a chip holds are the true time
 *
 * Digits that were read correctly can still be wrong: a dead crystal leaves a legal
 * date behind, and a dip of the supply can change one. So the chip must be seen to
 * tick once, and each later reading must fit the one before and the time between
 * them. A chip that fails either test is not trusted again until it is set.
 */

#include <linux/delay.h>

#include "../trace.h"
#include "clock.h"

#define SECOND_WAIT_MS		1100
#define SECOND_POLL_US		5000

/* How far rtc_parallel_clock_read_middle() may return from the middle of a second */
#define MIDDLE_TOLERANCE_MS	8
#define SLOW_MIDDLE_TOLERANCE_MS 125
#define MIDDLE_TRIES		3

/* Returns true if the second after that of @p should have begun before @p was read. */
static bool is_behind(const struct rtc_parallel_clock *clock, const struct rtc_parallel_pass *p)
{
	return rtc_parallel_predict(clock->phase, p->time + 1 - clock->phase.sec).late <= p->begin;
}

/*
 * Latches a fault unless @p continues the last valid reading. Returns 0 in both
 * cases, or the error of a read.
 */
static int check_continuity(struct rtc_parallel_clock *clock, struct rtc_parallel_pass *p)
{
	struct device *dev = clock->bus->dev;
	int err;

	if (!clock->phase.sec || rtc_parallel_is_plausible(clock, p))
		return 0;

	/* A wire may have been loose during that read, and back in time for the wiring check. */
	dev_dbg(dev, "%ptTs does not follow %ptTs: reading again\n", &p->time, &clock->phase.sec);
	err = rtc_parallel_read_verified(clock, p, false);
	if (err || rtc_parallel_is_plausible(clock, p))
		return err;

	if (p->time >= clock->phase.sec && is_behind(clock, p)) {
		dev_dbg(dev, "distrusting the time: the chip stood still\n");
		clock->latched |= RTC_PARALLEL_NO_TICK;
	} else {
		dev_warn(dev, "the time jumped from %ptTs to %ptTs: check %s\n", &clock->phase.sec,
			 &p->time, rtc_parallel_bus_hint(clock->bus));
		clock->latched |= RTC_PARALLEL_TIME_LOST;
	}
	return 0;
}

/* Polls until the time in @p changes, and latches a fault if it does not or if it jumps. */
static int wait_for_next_second(struct rtc_parallel_clock *clock, struct rtc_parallel_pass *p)
{
	ktime_t deadline = ktime_add_ms(p->end, SECOND_WAIT_MS);
	time64_t first = p->time;
	int err;

	dev_dbg(clock->bus->dev, "waiting for the chip to tick\n");
	clock->counting = false;
	do {
		clock->phase = rtc_parallel_update_phase(clock->phase, p->time, p->begin, p->end);
		usleep_range(SECOND_POLL_US, SECOND_POLL_US + 100);
		err = rtc_parallel_read_verified(clock, p, true) ?: check_continuity(clock, p);
		if (err || clock->latched)
			return err;

		clock->counting = p->time != first;
	} while (!clock->counting && ktime_before(p->begin, deadline));

	if (!clock->counting)
		clock->latched |= RTC_PARALLEL_NO_TICK;

	return 0;
}

static int read_trusted(struct rtc_parallel_clock *clock, struct rtc_parallel_pass *p,
			bool may_predict)
{
	int err = rtc_parallel_read_verified(clock, p, may_predict);

	if (!err && !clock->latched)
		err = check_continuity(clock, p);
	if (!err && !clock->latched && (!clock->counting || is_behind(clock, p)))
		err = wait_for_next_second(clock, p);
	if (err)
		return err;
	if (clock->latched)
		return -EINVAL;

	clock->phase = rtc_parallel_update_phase(clock->phase, p->time, p->begin, p->end);
	return 0;
}

/* Wraps read_trusted() in the log and the trace. The caller holds the lock. */
static int read_time(struct rtc_parallel_clock *clock, bool may_predict)
{
	struct rtc_parallel_pass p;
	int err;

	clock->passes = 0;
	err = read_trusted(clock, &p, may_predict);
	if (err == -ENXIO)
		err = -EIO;

	rtc_parallel_log_faults(clock);
	trace_rtc_parallel_read(clock->bus->dev, err ? 0 : p.time, clock->passes, err);
	return err;
}

/**
 * rtc_parallel_clock_read() - read the time
 * @clock: the clock
 * @now: receives the chip's present second, and when that began
 *
 * The first read after probe waits for the chip to tick, for up to 1.1 s. So does
 * one that finds the chip a little behind the prediction.
 *
 * Return: 0, -EINVAL if the chip has no valid time, -ETIMEDOUT if it stays busy, or
 * -EIO for a fault of the wiring or the GPIO controller.
 */
int rtc_parallel_clock_read(struct rtc_parallel_clock *clock, struct rtc_parallel_phase *now)
{
	int err;

	mutex_lock(&clock->lock);
	err = read_time(clock, true);
	*now = clock->phase;
	mutex_unlock(&clock->lock);

	return err;
}

/**
 * rtc_parallel_clock_read_middle() - read the time, and return in the middle of that second
 * @clock: the clock
 * @now: receives the second
 *
 * Return: as for rtc_parallel_clock_read().
 */
int rtc_parallel_clock_read_middle(struct rtc_parallel_clock *clock, struct rtc_parallel_phase *now)
{
	s64 limit = clock->bus->slow ? SLOW_MIDDLE_TOLERANCE_MS : MIDDLE_TOLERANCE_MS;
	int tries, err;

	for (tries = 1; ; tries++) {
		err = rtc_parallel_clock_read(clock, now);
		if (err)
			return err;

		rtc_parallel_sleep_until(rtc_parallel_midpoint(*now) + NSEC_PER_SEC / 2);
		if (rtc_parallel_now() - now->early <= NSEC_PER_SEC / 2 + limit * NSEC_PER_MSEC ||
		    tries == MIDDLE_TRIES)
			return 0;

		/* On a busy host the phase can be inexact, or the sleep run over. Measure again. */
		dev_dbg(clock->bus->dev, "missed the middle of the second: trying the next\n");
		mutex_lock(&clock->lock);
		clock->counting = false;
		mutex_unlock(&clock->lock);
	}
}

/**
 * rtc_parallel_clock_faults() - read the time and the control registers afresh
 * @clock: the clock
 *
 * Return: a mask of RTC_PARALLEL_STOPPED and the like, or an error of the bus.
 */
int rtc_parallel_clock_faults(struct rtc_parallel_clock *clock)
{
	int ret;

	mutex_lock(&clock->lock);
	ret = read_time(clock, false);
	if (rtc_parallel_bus_is_faulty(clock->bus))
		ret = RTC_PARALLEL_WIRING | clock->latched;
	else if (!ret || ret == -EINVAL)
		ret = clock->last.faults | clock->latched;
	mutex_unlock(&clock->lock);

	return ret;
}
