// SPDX-License-Identifier: GPL-2.0-only
/* The operations that the RTC core calls */

#include <linux/math64.h>
#include <linux/sched.h>
#include <linux/uaccess.h>

#include "core.h"

/*
 * Converts a real time to the time that the chip holds for it. They differ only
 * with start-year: the RTC core then shifts times outside 2000-2099 by a century
 * before it calls the driver, but keeps the real ones in its own timers.
 */
time64_t rtc_parallel_chip_time(struct rtc_device *rtc, time64_t time)
{
	return time >= rtc->range_min && time <= rtc->range_max ? time : time - rtc->offset_secs;
}

/* The reverse of rtc_parallel_chip_time() */
time64_t rtc_parallel_real_time(struct rtc_device *rtc, time64_t time)
{
	if (time < rtc->start_secs || time > rtc->start_secs + rtc->range_max - rtc->range_min)
		return time + rtc->offset_secs;

	return time;
}

static int rtc_parallel_read_time(struct device *dev, struct rtc_time *tm)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);
	enum rtc_parallel_result result;
	struct rtc_parallel_phase now;

	/*
	 * rtc_hctosys() sets the system clock to this reading plus 0.5 s, so return in
	 * the middle of the chip's second. Its read is the one that the registering
	 * task makes after the device has been added.
	 */
	if (READ_ONCE(rp->registering) == current && device_is_registered(&rp->irq.rtc->dev))
		result = rtc_parallel_clock_read_middle(&rp->irq.clock, &now);
	else
		result = rtc_parallel_clock_read(&rp->irq.clock, &now);
	if (!result)
		rtc_time64_to_tm(now.sec, tm);

	return rtc_parallel_errno(result);
}

static int rtc_parallel_set_time(struct device *dev, struct rtc_time *tm)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);
	time64_t time = rtc_tm_to_time64(tm);
	enum rtc_parallel_result result;
	int days;

	/* If the RTC core has shifted the date by a century, use the real date's weekday. */
	days = div_s64(rtc_parallel_real_time(rp->irq.rtc, time) - time, RTC_PARALLEL_DAY);
	result = rtc_parallel_irq_set_time(&rp->irq, time, days);

	/* This tells udev that the last_set attributes have changed. */
	if (!result)
		kobject_uevent(&rp->irq.rtc->dev.kobj, KOBJ_CHANGE);

	return rtc_parallel_errno(result);
}

static int rtc_parallel_read_alarm(struct device *dev, struct rtc_wkalrm *alarm)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);

	rtc_time64_to_tm(rp->irq.alarm.time, &alarm->time);
	alarm->enabled = rp->irq.alarm.on;
	return 0;
}

/* Passes an alarm, in the chip's time, to the interrupt layer. */
void rtc_parallel_update_alarm(struct rtc_parallel *rp, bool on, time64_t time)
{
	struct rtc_device *rtc = rp->irq.rtc;

	lockdep_assert_held(&rtc->ops_lock);
	/* The core disables the alarm for RTC_AIE_OFF even if update interrupts still need it. */
	rtc_parallel_irq_set_alarm(&rp->irq, on || timerqueue_getnext(&rtc->timerqueue), time,
				   rtc_parallel_chip_time(rtc, rtc->start_secs));
}

static int rtc_parallel_alarm_irq_enable(struct device *dev, unsigned int enabled)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);

	rtc_parallel_update_alarm(rp, enabled, rp->irq.alarm.time);
	return 0;
}

static int rtc_parallel_set_alarm(struct device *dev, struct rtc_wkalrm *alarm)
{
	rtc_parallel_update_alarm(dev_get_drvdata(dev), alarm->enabled,
				  rtc_tm_to_time64(&alarm->time));
	return 0;
}

/*
 * Returns the RTC_VL_* bits, or an error. After probe, the chip's own report of a lost
 * time counts for nothing: a time that continues the last reading outweighs it.
 */
int rtc_parallel_battery_flags(struct rtc_parallel *rp)
{
	enum rtc_parallel_result result;
	int flags;
	u8 faults;

	result = rtc_parallel_clock_faults(&rp->irq.clock, &faults);
	flags = rtc_parallel_clock_battery(&rp->irq.clock);
	if (result || faults & RTC_PARALLEL_WIRING || flags < 0)
		return rtc_parallel_errno(result) ?: -EIO;

	return (flags & RTC_VL_BACKUP_EMPTY) |
	       (faults & RTC_PARALLEL_TIME_INVALID ? RTC_VL_DATA_INVALID : 0);
}

static int rtc_parallel_ioctl(struct device *dev, unsigned int cmd, unsigned long arg)
{
	int flags;

	if (cmd != RTC_VL_READ)
		return -ENOIOCTLCMD;

	flags = rtc_parallel_battery_flags(dev_get_drvdata(dev));
	return flags < 0 ? flags : put_user(flags, (unsigned int __user *)arg);
}

const struct rtc_class_ops rtc_parallel_ops = {
	.read_time = rtc_parallel_read_time,
	.set_time = rtc_parallel_set_time,
	.read_alarm = rtc_parallel_read_alarm,
	.set_alarm = rtc_parallel_set_alarm,
	.alarm_irq_enable = rtc_parallel_alarm_irq_enable,
	.ioctl = rtc_parallel_ioctl,
};
