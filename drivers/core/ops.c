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
	struct rtc_parallel_phase now;
	int err;

	/*
	 * rtc_hctosys() sets the system clock to this reading plus 0.5 s, so return in
	 * the middle of the chip's second. Its read is the one that the registering
	 * task makes after the device has been added.
	 */
	if (READ_ONCE(rp->registering) == current && device_is_registered(&rp->rtc->dev))
		err = rtc_parallel_clock_read_middle(&rp->clock, &now);
	else
		err = rtc_parallel_clock_read(&rp->clock, &now);
	if (err)
		return err;

	rtc_time64_to_tm(now.sec, tm);
	return 0;
}

/* Under NTP the kernel repeats a failed set every second, so only a new error is logged. */
static void log_set_result(struct rtc_parallel *rp, int err)
{
	const char *reason = "it does not read back";

	/* -EBUSY only means that the device is being suspended or removed. */
	if (err == rp->set_err || err == -EBUSY)
		return;

	rp->set_err = err;
	if (err == -ENXIO)
		reason = "the wiring is faulty";
	else if (err == -ETIMEDOUT)
		reason = "the chip stays busy";
	else if (err == -EROFS && rp->bus.gpio)
		reason = "the chip is write-protected, or its write strobe is loose (prtc check)";
	else if (err == -EROFS)
		reason = "the chip is write-protected";
	if (err)
		dev_err_ratelimited(rp->dev, "cannot set the time: %s\n", reason);
}

static int rtc_parallel_set_time(struct device *dev, struct rtc_time *tm)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);
	time64_t time = rtc_tm_to_time64(tm);
	int days, err;

	/* If the RTC core has shifted the date by a century, use the real date's weekday. */
	days = div_s64(rtc_parallel_real_time(rp->rtc, time) - time, RTC_PARALLEL_DAY);
	days -= rp->first_weekday;

	err = rtc_parallel_irq_set_time(&rp->irq, time, (days % 7 + 7) % 7);
	log_set_result(rp, err);
	if (err)
		return err == -ENXIO ? -EIO : err;

	/* This tells udev that the last_set attributes have changed. */
	kobject_uevent(&rp->rtc->dev.kobj, KOBJ_CHANGE);
	return 0;
}

static int rtc_parallel_read_alarm(struct device *dev, struct rtc_wkalrm *alarm)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);

	rtc_time64_to_tm(rp->alarm.time, &alarm->time);
	alarm->enabled = rp->alarm.on;
	return 0;
}

/* Passes rp->alarm to the IRQ layer. The caller holds rtc_lock(). */
void rtc_parallel_update_alarm(struct rtc_parallel *rp)
{
	rp->alarm.first = rtc_parallel_chip_time(rp->rtc, rp->rtc->start_secs);
	rtc_parallel_irq_set_alarm(&rp->irq, &rp->alarm);
}

static int rtc_parallel_alarm_irq_enable(struct device *dev, unsigned int enabled)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);

	/* The core disables the alarm for RTC_AIE_OFF even if update interrupts still need it. */
	rp->alarm.on = enabled || timerqueue_getnext(&rp->rtc->timerqueue);
	rtc_parallel_update_alarm(rp);
	return 0;
}

static int rtc_parallel_set_alarm(struct device *dev, struct rtc_wkalrm *alarm)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);

	rp->alarm.time = rtc_tm_to_time64(&alarm->time);
	return rtc_parallel_alarm_irq_enable(dev, alarm->enabled);
}

static int rtc_parallel_ioctl(struct device *dev, unsigned int cmd, unsigned long arg)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);
	int flags, faults;

	if (cmd != RTC_VL_READ)
		return -ENOIOCTLCMD;

	flags = rtc_parallel_clock_battery(&rp->clock, false);
	if (flags < 0)
		return flags;

	faults = rtc_parallel_clock_faults(&rp->clock);
	if (faults < 0)
		return faults;
	if (faults & RTC_PARALLEL_WIRING)
		return -EIO;
	if (faults & RTC_PARALLEL_TIME_INVALID)
		flags |= RTC_VL_DATA_INVALID;

	return put_user(flags, (unsigned int __user *)arg);
}

const struct rtc_class_ops rtc_parallel_ops = {
	.read_time = rtc_parallel_read_time,
	.set_time = rtc_parallel_set_time,
	.read_alarm = rtc_parallel_read_alarm,
	.set_alarm = rtc_parallel_set_alarm,
	.alarm_irq_enable = rtc_parallel_alarm_irq_enable,
	.ioctl = rtc_parallel_ioctl,
};
