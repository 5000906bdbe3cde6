// SPDX-License-Identifier: GPL-2.0-only
/* Faults of the wiring and the battery, and the log messages for all of a clock's faults */

#include <linux/rtc.h>

#include "clock.h"

/*
 * Logs each fault once, until the next successful set. The first three are only
 * notices, because any new chip has them.
 */
void rtc_parallel_log_faults(struct rtc_parallel_clock *clock)
{
	unsigned int faults = (clock->last.faults | clock->latched) & ~clock->logged;
	struct device *dev = clock->bus->dev;

	clock->logged |= faults;
	if (faults & RTC_PARALLEL_STOPPED)
		dev_notice(dev, "the clock is stopped: set the time\n");
	if (faults & RTC_PARALLEL_BAD_DATE)
		dev_notice(dev, "the clock holds no real date: set the time\n");
	if (faults & RTC_PARALLEL_TIME_LOST)
		dev_notice(dev, "the clock has lost its time: set it\n");
	if (faults & RTC_PARALLEL_NO_TICK)
		dev_warn(dev, "the clock does not advance, or stood still: check the crystal and the supply\n");
	if (faults & RTC_PARALLEL_LEAP_CODE)
		dev_warn(dev, "the leap code puts 29 February in the wrong year: set the time\n");
	if (faults & RTC_PARALLEL_SUMMER_TIME)
		dev_warn(dev, "summer time is on, and will move the clock an hour: set the time\n");
}

/*
 * Runs rtc_parallel_check_wiring(), and logs a fault when it appears and when it
 * goes. Returns what that function does, but -ENXIO for an absent chip too.
 */
int rtc_parallel_check_and_log(struct rtc_parallel_clock *clock,
			       const struct rtc_parallel_regs *just_read, u8 data_lines,
			       bool always_test)
{
	struct rtc_parallel_bus *bus = clock->bus;
	bool was_faulty = rtc_parallel_bus_is_faulty(bus);
	int err = rtc_parallel_check_wiring(bus, just_read, data_lines, always_test);

	if (!was_faulty && rtc_parallel_bus_is_faulty(bus))
		dev_err_ratelimited(bus->dev, "wiring fault: %s; check %s\n", bus->fault.text,
				    rtc_parallel_bus_hint(bus));
	else if (was_faulty && !rtc_parallel_bus_is_faulty(bus))
		dev_info_ratelimited(bus->dev, "the wiring works again\n");

	return err == -ENODEV ? -ENXIO : err;
}

static int check_all_lines(struct rtc_parallel_clock *clock)
{
	int err = rtc_parallel_check_and_log(clock, NULL, U8_MAX, false);

	if (err == -EROFS)
		return 0;

	return err == -ENXIO ? -EIO : err;
}

/**
 * rtc_parallel_clock_check_bus() - check every address and data line
 * @clock: the clock
 *
 * Return: 0, -EIO for a wiring fault or a GPIO error, or -ETIMEDOUT if the chip stays busy.
 */
int rtc_parallel_clock_check_bus(struct rtc_parallel_clock *clock)
{
	int err;

	mutex_lock(&clock->lock);
	err = check_all_lines(clock);
	mutex_unlock(&clock->lock);

	return err;
}

/**
 * rtc_parallel_clock_battery() - read the battery flag, and distrust the time if it says so
 * @clock: the clock
 * @at_probe: the supply may have been off until now, so an empty battery has cost the time
 *
 * If the chip reports a loss only once, probe records it in the chip for the next boot.
 * A later one is more likely to be noise, and is only remembered until the next probe.
 *
 * Return: RTC_VL_* bits, or an error.
 */
int rtc_parallel_clock_battery(struct rtc_parallel_clock *clock, bool at_probe)
{
	int flags;

	if (!clock->ops->battery)
		return 0;

	mutex_lock(&clock->lock);
	flags = clock->ops->battery(clock->priv);
	/* A flag that is still there at the second read may be a dead data line. */
	if (flags > 0 && clock->ops->battery(clock->priv) > 0)
		flags = check_all_lines(clock) ?: flags;
	if (flags > 0 && (at_probe || flags & RTC_VL_DATA_INVALID)) {
		dev_dbg(clock->bus->dev, "distrusting the time: battery flags %#x\n", flags);
		clock->latched |= RTC_PARALLEL_TIME_LOST;
	}
	if (flags > 0 && at_probe && flags & RTC_VL_DATA_INVALID &&
	    clock->ops->record_loss(clock->priv))
		dev_dbg(clock->bus->dev, "the loss of time could not be recorded in the chip\n");
	mutex_unlock(&clock->lock);

	return flags;
}
