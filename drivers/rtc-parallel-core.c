// SPDX-License-Identifier: GPL-2.0-only
/* A parallel-bus clock chip as an RTC device: operations, probe steps, suspend and shutdown */

#include <linux/interrupt.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/uaccess.h>

#include "rtc-parallel-internal.h"

#define MIN_FIRST_TICK_MS	250

static int rtc_parallel_read_time(struct device *dev, struct rtc_time *tm)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);
	time64_t time;
	int err;

	err = rtc_parallel_read(rp, &time);
	if (err)
		return err;

	rtc_time64_to_tm(time, tm);
	return 0;
}

static int rtc_parallel_set_time(struct device *dev, struct rtc_time *tm)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);
	int err;

	/* The power may be about to go. */
	if (rp->paused)
		return -EBUSY;

	err = rtc_parallel_set(rp, rtc_tm_to_time64(tm));
	rtc_parallel_restart(rp);

	if (err == -EROFS)
		dev_err_ratelimited(dev, "cannot set the time: the chip is write-protected\n");
	else if (err == -ETIMEDOUT)
		dev_err_ratelimited(dev, "cannot set the time: the chip stays busy\n");
	else if (err)
		dev_err_ratelimited(dev, "cannot set the time: it does not read back\n");

	return err;
}

static int rtc_parallel_read_alarm(struct device *dev, struct rtc_wkalrm *alarm)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);

	rtc_time64_to_tm(rp->alarm.time, &alarm->time);
	alarm->enabled = rp->alarm.on;
	return 0;
}

static int rtc_parallel_alarm_irq_enable(struct device *dev, unsigned int enabled)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);

	/* RTC_AIE_OFF comes here even while update interrupts still need the alarm. */
	enabled = enabled || timerqueue_getnext(&rp->rtc->timerqueue);

	if (enabled && !rp->alarm.on)
		rtc_parallel_line_retry(rp);

	rp->alarm.on = enabled;
	rtc_parallel_replan(rp);
	return 0;
}

/* This cannot fail: if the chip does not take the alarm, the timer keeps it. */
static int rtc_parallel_set_alarm(struct device *dev, struct rtc_wkalrm *alarm)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);

	rp->alarm.time = rtc_tm_to_time64(&alarm->time);
	return rtc_parallel_alarm_irq_enable(dev, alarm->enabled);
}

static int rtc_parallel_ioctl(struct device *dev, unsigned int cmd, unsigned long arg)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);
	int flags = 0, err;
	time64_t time;

	if (cmd != RTC_VL_READ)
		return -ENOIOCTLCMD;

	if (rp->chip->battery)
		flags = rp->chip->battery(rp);
	if (flags < 0)
		return flags;

	err = rtc_parallel_read(rp, &time);
	if (err == -EINVAL)
		flags |= RTC_VL_DATA_INVALID;
	else if (err)
		return err;

	return put_user(flags, (unsigned int __user *)arg);
}

static const struct rtc_class_ops rtc_parallel_ops = {
	.read_time = rtc_parallel_read_time,
	.set_time = rtc_parallel_set_time,
	.read_alarm = rtc_parallel_read_alarm,
	.set_alarm = rtc_parallel_set_alarm,
	.alarm_irq_enable = rtc_parallel_alarm_irq_enable,
	.ioctl = rtc_parallel_ioctl,
};

/* Stops the ticks and the timer, and leaves the bus at rest. */
static int rtc_parallel_pause(struct rtc_parallel *rp, bool keep_alarm)
{
	rp->paused = true;
	hrtimer_cancel(&rp->alarm.timer);

	return rtc_parallel_arm(rp, RTC_PARALLEL_OFF, false, keep_alarm);
}

static void rtc_parallel_unpause(struct rtc_parallel *rp)
{
	if (rp->waking)
		disable_irq_wake(rp->line.irq);

	WRITE_ONCE(rp->waking, false);
	rp->paused = false;
	rtc_parallel_restart(rp);
}

static int rtc_parallel_suspend(struct device *dev)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);
	time64_t now;
	bool wake;
	int err;

	rtc_lock(rp->rtc);

	/* Anyone can write "enabled" to power/wakeup, and rtcwake believes it. */
	wake = device_may_wakeup(dev) && rp->alarm.on;
	if (wake && rp->can_wake && !READ_ONCE(rp->line.failed))
		WRITE_ONCE(rp->waking, !enable_irq_wake(rp->line.irq));

	err = rtc_parallel_pause(rp, rp->waking);
	if (wake && (err || !rp->waking)) {
		dev_err(dev, "not suspending: this alarm cannot wake the machine\n");
		rtc_parallel_unpause(rp);
		err = -EBUSY;
	} else {
		err = 0;
	}

	/* An alarm whose interrupt came just before this would not come again. */
	if (rp->waking && !rtc_parallel_read(rp, &now) &&
	    rtc_parallel_true_time(rp, now) >= rtc_parallel_true_time(rp, rp->alarm.time))
		pm_wakeup_hard_event(dev);

	rtc_unlock(rp->rtc);
	return err;
}

static int rtc_parallel_resume(struct device *dev)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);

	rtc_lock(rp->rtc);
	if (rp->chip->battery)
		rp->chip->battery(rp);
	rtc_parallel_unpause(rp);
	rtc_unlock(rp->rtc);

	return 0;
}

const struct dev_pm_ops rtc_parallel_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(rtc_parallel_suspend, rtc_parallel_resume)
};
EXPORT_SYMBOL_GPL(rtc_parallel_pm_ops);

/*
 * The user's alarm stays in a chip that can hold it, for the next probe to find.
 * One that is more than a day ahead would go off early, and is dropped.
 */
static void rtc_parallel_stop(void *data)
{
	struct rtc_parallel *rp = data;
	struct rtc_timer *user = &rp->rtc->aie_timer;
	bool keep = false;
	time64_t now;

	rtc_lock(rp->rtc);
	if (rp->chip->has_alarm && user->enabled && !rtc_parallel_read(rp, &now)) {
		rp->alarm.time = ktime_divns(user->node.expires, NSEC_PER_SEC);
		now = rtc_parallel_true_time(rp, now);
		keep = rp->alarm.time > now && rp->alarm.time <= now + RTC_PARALLEL_DAY;
	}
	if (rtc_parallel_pause(rp, keep))
		rtc_parallel_pause(rp, keep);
	rtc_unlock(rp->rtc);
}

void rtc_parallel_shutdown(struct platform_device *pdev)
{
	rtc_parallel_stop(platform_get_drvdata(pdev));
}
EXPORT_SYMBOL_GPL(rtc_parallel_shutdown);

/* Leaves @val alone if the property is absent. */
int rtc_parallel_property(struct device *dev, const char *name, u32 *val, u32 min, u32 max)
{
	if (!device_property_present(dev, name))
		return 0;

	if (device_property_read_u32(dev, name, val) || *val < min || *val > max)
		return dev_err_probe(dev, -EINVAL, "%s must be a number from %u to %u\n",
				     name, min, max);

	return 0;
}
EXPORT_SYMBOL_GPL(rtc_parallel_property);

int rtc_parallel_init(struct rtc_parallel *rp, struct platform_device *pdev,
		      const struct rtc_parallel_chip *chip)
{
	struct device *dev = &pdev->dev;
	int irq, err;

	rp->dev = dev;
	rp->chip = chip;
	rp->paused = true;
	rp->first_tick_ms = chip->first_tick_ms;
	platform_set_drvdata(pdev, rp);

	err = rtc_parallel_property(dev, "first-weekday", &rp->first_weekday, 0, 6) ?:
	      rtc_parallel_property(dev, "first-tick-delay-ms", &rp->first_tick_ms,
				    MIN_FIRST_TICK_MS, MSEC_PER_SEC);
	if (err)
		return err;

	irq = platform_get_irq_optional(pdev, 0);
	if (irq < 0 && irq != -ENXIO)
		return dev_err_probe(dev, irq, "interrupts: cannot be resolved\n");
	if (irq < 0 && device_property_present(dev, "interrupts"))
		dev_warn(dev, "interrupts: cannot be mapped; alarms go by timer\n");
	rp->line.irq = max(irq, 0);

	if (platform_get_mem_or_io(pdev, 0))
		err = rtc_parallel_ports_init(rp, pdev);
	else if (device_property_present(dev, "reg"))
		err = dev_err_probe(dev, -EINVAL, "reg is no address in memory or I/O space\n");
	else
		err = rtc_parallel_gpio_init(rp);

	return err;
}
EXPORT_SYMBOL_GPL(rtc_parallel_init);

int rtc_parallel_find_chip(struct rtc_parallel *rp)
{
	const char *advice = rp->gpio ? "the supply and the wiring (prtc check)" :
					"the supply and the address";
	const struct rtc_parallel_chip *chip = rp->chip;
	int err = chip->detect(rp);

	if (err == -ENODEV && rp->echo)
		return dev_err_probe(rp->dev, err,
				     "no %s: every register reads its own address; check %s\n",
				     chip->name, advice);
	if (err == -ENODEV)
		return dev_err_probe(rp->dev, err, "no %s: every register reads 0x%x; check %s\n",
				     chip->name, rp->idle_value, advice);
	if (err)
		return dev_err_probe(rp->dev, err, "the bus does not work\n");

	rp->rtc = devm_rtc_allocate_device(rp->dev);
	if (IS_ERR(rp->rtc))
		return PTR_ERR(rp->rtc);

	rp->rtc->ops = &rtc_parallel_ops;
	rp->rtc->owner = rp->dev->driver->owner;
	rp->rtc->range_min = RTC_TIMESTAMP_BEGIN_2000;
	rp->rtc->range_max = RTC_TIMESTAMP_END_2099;
	rp->rtc->set_offset_nsec = NSEC_PER_SEC;
	return 0;
}
EXPORT_SYMBOL_GPL(rtc_parallel_find_chip);

static void rtc_parallel_wakeup_release(void *dev)
{
	device_init_wakeup(dev, false);
}

/* The core shows wakealarm if the device could wake, and pins the module if it may. */
static int rtc_parallel_wakeup_init(struct rtc_parallel *rp)
{
	bool wanted = device_property_read_bool(rp->dev, "wakeup-source");
	int err;

	rp->can_wake = wanted && rp->chip->has_alarm && rp->line.irq;
	if (wanted && !rp->can_wake)
		dev_warn(rp->dev, "wakeup-source ignored: it needs alarm registers and a line\n");

	device_set_wakeup_capable(rp->dev, true);
	err = devm_add_action_or_reset(rp->dev, rtc_parallel_wakeup_release, rp->dev);
	if (err || !rp->can_wake)
		return err;

	return device_wakeup_enable(rp->dev);
}

int rtc_parallel_register(struct rtc_parallel *rp)
{
	int err;

	/* Undone in reverse: the chip falls silent, then the line, then the work. */
	err = rtc_parallel_wakeup_init(rp) ?:
	      rtc_parallel_tick_init(rp) ?:
	      rtc_parallel_alarm_init(rp) ?:
	      rtc_parallel_line_init(rp) ?:
	      devm_add_action_or_reset(rp->dev, rtc_parallel_stop, rp);
	if (err)
		return err;

	rtc_lock(rp->rtc);
	rp->paused = false;
	rp->alarm.stale = true;
	rtc_unlock(rp->rtc);

	err = __devm_rtc_register_device(rp->rtc->owner, rp->rtc);
	if (err)
		return err;

	rtc_parallel_kick(rp);
	flush_work(&rp->alarm.work);
	return 0;
}
EXPORT_SYMBOL_GPL(rtc_parallel_register);

MODULE_AUTHOR("rtc-parallel");
MODULE_DESCRIPTION("Library for clock chips on a parallel bus");
MODULE_LICENSE("GPL");
