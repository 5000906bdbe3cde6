// SPDX-License-Identifier: GPL-2.0-only
/* Taking a clock over, at probe and after a suspend, and asking whether it has had power */

#include <linux/delay.h>

#include "../property.h"
#include "clock.h"

#define MIN_FIRST_EDGE_MS	250
#define BATTERY_TRIES		4

#define LONGEST_SLEEP		(3650LL * RTC_PARALLEL_DAY * NSEC_PER_SEC)

/**
 * rtc_parallel_clock_init() - set up a clock, without accessing the chip
 * @clock: the clock, zeroed except for its bus
 * @ops: the chip driver's callbacks
 *
 * Return: 0, or an error that has been logged.
 */
int rtc_parallel_clock_init(struct rtc_parallel_clock *clock,
			    const struct rtc_parallel_clock_ops *ops)
{
	struct device *dev = clock->bus.dev;
	u32 first_weekday;

	clock->ops = ops;
	clock->first_edge_ms = ops->first_edge_ms;
	clock->trust = TRUST_UNKNOWN;
	mutex_init(&clock->lock);

	return rtc_parallel_property(dev, "first-weekday", &first_weekday, 0, 6) ?:
	       rtc_parallel_property(dev, "first-tick-delay-ms", &clock->first_edge_ms,
				     MIN_FIRST_EDGE_MS, MSEC_PER_SEC);
}

/* A faulty line can make another register answer for the battery, so that is ruled out. */
static int read_battery(struct rtc_parallel_clock *clock)
{
	char fault[RTC_PARALLEL_FAULT_SIZE];
	int flags;

	rtc_parallel_begin(&clock->bus);
	flags = clock->ops->battery(clock->bus.priv);
	if (flags == RTC_VL_BACKUP_EMPTY)
		rtc_parallel_check_wiring(&clock->bus, fault);

	return rtc_parallel_end(&clock->bus) && flags != RTC_VL_DATA_INVALID ? -EIO : flags;
}

/**
 * rtc_parallel_clock_battery() - read the chip's own report of its battery
 * @clock: the clock
 *
 * An empty battery and an error must each be seen twice. A loss of power shows only
 * once, and is returned at once.
 *
 * Return: RTC_VL_BACKUP_EMPTY, RTC_VL_DATA_INVALID, 0 or -EIO.
 */
int rtc_parallel_clock_battery(struct rtc_parallel_clock *clock)
{
	int tries, flags, before = 0;

	for (tries = 0; tries < BATTERY_TRIES; tries++) {
		flags = clock->ops->battery ? read_battery(clock) : 0;
		if (!flags || flags == RTC_VL_DATA_INVALID || flags == before)
			return flags;

		before = flags;
		msleep(RTC_PARALLEL_GLITCH_MS);
	}
	return -EIO;
}

/*
 * The supply may have been off until now, so an empty battery has cost the time. A loss
 * that the chip reports only once is recorded in the chip for the next boot.
 */
static void check_battery(struct rtc_parallel_clock *clock)
{
	int flags = rtc_parallel_clock_battery(clock);

	if (flags > 0)
		rtc_parallel_transition(clock, EVENT_LOST);
	if (flags == RTC_VL_DATA_INVALID && clock->ops->record_loss(clock->bus.priv))
		dev_dbg(clock->bus.dev, "the loss of time could not be recorded in the chip\n");
}

/**
 * rtc_parallel_clock_probe() - check that a chip answers on every line, and read it once
 * @clock: the clock
 *
 * A chip that has no valid time or stays busy is accepted, since a set may cure it.
 *
 * Return: 0, or an error that has been logged.
 */
int rtc_parallel_clock_probe(struct rtc_parallel_clock *clock)
{
	struct rtc_parallel_pass p = { };
	enum rtc_parallel_result result;

	mutex_lock(&clock->lock);
	result = rtc_parallel_read_and_validate(clock, &p, true);
	if (!result || result == RTC_PARALLEL_NO_TIME || result == RTC_PARALLEL_BUSY) {
		check_battery(clock);
		result = RTC_PARALLEL_OK;
	}
	mutex_unlock(&clock->lock);

	if (result == RTC_PARALLEL_IO_ERROR)
		return dev_err_probe(clock->bus.dev, -EIO, "the bus does not work\n");

	return result == RTC_PARALLEL_ABSENT ? -ENODEV : rtc_parallel_errno(result);
}

/**
 * rtc_parallel_clock_resume() - allow for the time that the host's raw clock has not counted
 * @clock: the clock
 *
 * The raw clock may stand still during a suspend. So the chip may be ahead by years, unless
 * it has lost its power, and must be seen to count again.
 */
void rtc_parallel_clock_resume(struct rtc_parallel_clock *clock)
{
	mutex_lock(&clock->lock);
	rtc_parallel_transition(clock, EVENT_DOUBT);
	if (rtc_parallel_clock_battery(clock) != RTC_VL_DATA_INVALID)
		clock->phase.early = clock->phase.late - LONGEST_SLEEP;
	mutex_unlock(&clock->lock);
}
