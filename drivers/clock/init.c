// SPDX-License-Identifier: GPL-2.0-only
/* Setting up a clock, and carrying its state over a suspend */

#include <linux/devm-helpers.h>
#include <linux/timekeeping.h>

#include "../property.h"
#include "clock.h"

#define MIN_FIRST_TICK_MS	250

/* The kernel may know the length of a suspend only to a second at each end. */
#define SLEEP_TOLERANCE		(2LL * NSEC_PER_SEC)
#define LONGEST_SLEEP		(3650LL * RTC_PARALLEL_DAY * NSEC_PER_SEC)

/**
 * rtc_parallel_clock_init() - set up a clock, without accessing the chip
 * @clock: the clock, zeroed
 * @bus: the chip's bus
 * @ops: the chip driver's callbacks
 * @priv: passed to @ops
 *
 * Return: 0, or an error that has been logged.
 */
int rtc_parallel_clock_init(struct rtc_parallel_clock *clock, struct rtc_parallel_bus *bus,
			    const struct rtc_parallel_clock_ops *ops, void *priv)
{
	int err;

	clock->bus = bus;
	clock->ops = ops;
	clock->priv = priv;
	clock->first_tick_ms = ops->first_tick_ms;
	mutex_init(&clock->lock);

	err = rtc_parallel_property(bus->dev, "first-tick-delay-ms", &clock->first_tick_ms,
				    MIN_FIRST_TICK_MS, MSEC_PER_SEC);
	return err ?: devm_delayed_work_autocancel(bus->dev, &clock->presync_work,
						   rtc_parallel_presync);
}

/* Returns the total time that the system has been suspended. */
static ktime_t sleep_offset(void)
{
	return ktime_mono_to_any(0, TK_OFFS_BOOT);
}

/**
 * rtc_parallel_clock_suspend() - stop using the bus, for suspend or shutdown
 * @clock: the clock
 */
void rtc_parallel_clock_suspend(struct rtc_parallel_clock *clock)
{
	cancel_delayed_work_sync(&clock->presync_work);
	clock->sleep_offset = sleep_offset();
}

/**
 * rtc_parallel_clock_resume() - allow for the time that the host's clock has not counted
 * @clock: the clock
 *
 * The raw clock stops during a suspend, so the chip is now ahead of it by at least the
 * sleep time that the kernel has counted. It may be ahead by years more: without a
 * persistent clock, the kernel counts the sleep only when rtc_resume() has read this chip.
 */
void rtc_parallel_clock_resume(struct rtc_parallel_clock *clock)
{
	s64 slept = sleep_offset() - clock->sleep_offset;

	mutex_lock(&clock->lock);
	clock->phase.late -= max_t(s64, slept - SLEEP_TOLERANCE, 0);
	clock->phase.early = clock->phase.late - LONGEST_SLEEP;
	mutex_unlock(&clock->lock);
}
