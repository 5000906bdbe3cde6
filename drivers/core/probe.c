// SPDX-License-Identifier: GPL-2.0-only
/* Probe, suspend, resume, shutdown and removal */

#include <linux/export.h>
#include <linux/sched.h>

#include "core.h"

#define READ_ALARM_TRIES	3

struct rtc_parallel_bus *rtc_parallel_bus(struct rtc_parallel *rp)
{
	return &rp->bus;
}
EXPORT_SYMBOL_GPL(rtc_parallel_bus);

/* Returns the RTC device, which exists once rtc_parallel_find_chip() has succeeded. */
struct rtc_device *rtc_parallel_rtc(struct rtc_parallel *rp)
{
	return rp->rtc;
}
EXPORT_SYMBOL_GPL(rtc_parallel_rtc);

bool rtc_parallel_has_irq(struct rtc_parallel *rp)
{
	return rp->irq_number;
}
EXPORT_SYMBOL_GPL(rtc_parallel_has_irq);

/* This is rtc_parallel_clock_check_bus() for a chip driver. Call it outside a transfer. */
int rtc_parallel_check_bus(struct rtc_parallel *rp)
{
	return rtc_parallel_clock_check_bus(&rp->clock);
}
EXPORT_SYMBOL_GPL(rtc_parallel_check_bus);

/* Reports a tick that did not come through the device's own IRQ. Safe in any context. */
void rtc_parallel_tick(struct rtc_parallel *rp, struct pps_event_time *stamp)
{
	rtc_parallel_ticks_emit(&rp->irq.ticks, stamp);
}
EXPORT_SYMBOL_GPL(rtc_parallel_tick);

static int rtc_parallel_suspend(struct device *dev)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);
	int err = 0;

	rtc_lock(rp->rtc);
	/*
	 * The user can enable power/wakeup even on a chip that cannot wake the system.
	 * Refuse to suspend then, or rtcwake would sleep for ever.
	 */
	if (!device_may_wakeup(dev) || !rp->alarm.on) {
		rtc_parallel_irq_stop(&rp->irq, NULL);
	} else if (!rp->can_wake || rtc_parallel_irq_arm_wakeup(&rp->irq)) {
		dev_err(dev, "not suspending: this alarm cannot wake the machine\n");
		rtc_parallel_irq_start(&rp->irq);
		err = -EBUSY;
	}
	rtc_parallel_clock_suspend(&rp->clock);
	rtc_unlock(rp->rtc);

	return err;
}

static int rtc_parallel_resume(struct device *dev)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev);
	int ret;

	rtc_parallel_clock_resume(&rp->clock);
	ret = rtc_parallel_clock_battery(&rp->clock, false);
	rtc_parallel_irq_start(&rp->irq);
	return min(ret, 0);
}

const struct dev_pm_ops rtc_parallel_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(rtc_parallel_suspend, rtc_parallel_resume)
};
EXPORT_SYMBOL_GPL(rtc_parallel_pm_ops);

/*
 * Turns the chip's interrupts off at shutdown or removal. A chip with alarm
 * registers keeps the user's alarm, but not one of the RTC core's other timers.
 */
static void rtc_parallel_stop(void *data)
{
	struct rtc_parallel *rp = data;
	struct rtc_timer *user = &rp->rtc->aie_timer;
	time64_t expires;

	rtc_lock(rp->rtc);
	expires = ktime_divns(user->node.expires, NSEC_PER_SEC);
	rp->alarm.on = user->enabled;
	rp->alarm.time = rtc_parallel_chip_time(rp->rtc, expires);
	rtc_parallel_irq_stop(&rp->irq, &rp->alarm);
	rtc_parallel_clock_suspend(&rp->clock);
	rtc_unlock(rp->rtc);
}

void rtc_parallel_shutdown(struct platform_device *pdev)
{
	rtc_parallel_stop(platform_get_drvdata(pdev));
}
EXPORT_SYMBOL_GPL(rtc_parallel_shutdown);

static int init_layers(struct rtc_parallel *rp, struct platform_device *pdev, void *priv)
{
	struct device *dev = rp->dev;
	struct gpio_desc *pin;
	int ret;

	ret = rtc_parallel_property(dev, "first-weekday", &rp->first_weekday, 0, 6);
	if (ret)
		return ret;

	ret = platform_get_irq_optional(pdev, 0);
	if (ret < 0 && ret != -ENXIO)
		return dev_err_probe(dev, ret, "interrupts: cannot be resolved\n");
	if (ret < 0 && device_property_present(dev, "interrupts"))
		dev_warn(dev, "interrupts: cannot be mapped; alarms go by timer\n");
	rp->irq_number = max(ret, 0);

	ret = rtc_parallel_bus_init(&rp->bus, pdev, &rp->chip->bus, priv);
	/* On a Pi 5, a pin raises no IRQ until it has been requested as an input. */
	if (!ret && rp->irq_number && rp->bus.gpio)
		ret = rtc_parallel_get_gpios(&rp->bus, "irq", GPIOD_IN, &pin, 0, 1);
	if (ret < 0)
		return ret;

	return rtc_parallel_clock_init(&rp->clock, &rp->bus, &rp->chip->clock, priv);
}

/**
 * rtc_parallel_create() - first step of a probe: claim the bus, without accessing it
 * @pdev: the device
 * @chip: the kind of chip; must stay valid while the device is bound
 * @priv: the chip driver's data, passed to each callback
 *
 * Return: a handle that is freed when the device is unbound, or an ERR_PTR().
 */
struct rtc_parallel *rtc_parallel_create(struct platform_device *pdev,
					 const struct rtc_parallel_chip *chip, void *priv)
{
	struct rtc_parallel *rp;
	int err;

	rp = devm_kzalloc(&pdev->dev, sizeof(*rp), GFP_KERNEL);
	if (!rp)
		return ERR_PTR(-ENOMEM);

	rp->dev = &pdev->dev;
	rp->chip = chip;
	platform_set_drvdata(pdev, rp);

	err = init_layers(rp, pdev, priv);
	return err ? ERR_PTR(err) : rp;
}
EXPORT_SYMBOL_GPL(rtc_parallel_create);

/**
 * rtc_parallel_find_chip() - second step of a probe: check that a chip answers on every line
 * @rp: the handle
 *
 * Return: 0, or an error that has been logged.
 */
int rtc_parallel_find_chip(struct rtc_parallel *rp)
{
	const char *hint = rtc_parallel_bus_hint(&rp->bus);
	const char *fault = rp->bus.fault.text;
	int ret;

	ret = rtc_parallel_check_wiring(&rp->bus, NULL, U8_MAX, true);
	if (ret == -ENODEV)
		return dev_err_probe(rp->dev, -ENODEV, "no %s: %s; check %s\n",
				     rp->chip->name, fault, hint);
	if (ret == -ENXIO)
		return dev_err_probe(rp->dev, -EIO, "wiring fault: %s; check %s\n", fault, hint);
	/* A write-protected chip can still be read, and one that stays busy may be set. */
	if (!ret || ret == -EROFS || ret == -ETIMEDOUT)
		ret = rtc_parallel_clock_battery(&rp->clock, true);
	if (ret < 0)
		return dev_err_probe(rp->dev, ret, "the bus does not work\n");

	rp->rtc = devm_rtc_allocate_device(rp->dev);
	if (IS_ERR(rp->rtc))
		return PTR_ERR(rp->rtc);

	rp->rtc->ops = &rtc_parallel_ops;
	rp->rtc->owner = rp->dev->driver->owner;
	rp->rtc->range_min = RTC_TIMESTAMP_BEGIN_2000;
	rp->rtc->range_max = RTC_TIMESTAMP_END_2099;
	rp->rtc->set_offset_nsec = NSEC_PER_SEC;
	return rtc_add_group(rp->rtc, &rtc_parallel_group) ?: rtc_parallel_debugfs_add(rp);
}
EXPORT_SYMBOL_GPL(rtc_parallel_find_chip);

static void rtc_parallel_wakeup_release(void *dev)
{
	device_init_wakeup(dev, false);
}

/*
 * The RTC core creates the wakealarm file only for a wakeup-capable device, so
 * every device is marked as one. Wakeup is enabled only where it works and is
 * asked for, because alarmtimer then holds the module and rmmod fails.
 */
static int init_wakeup(struct rtc_parallel *rp)
{
	bool wanted = device_property_read_bool(rp->dev, "wakeup-source");
	int err;

	rp->can_wake = wanted && rp->chip->irq.read_alarm && rp->irq_number;
	if (wanted && !rp->can_wake)
		dev_warn(rp->dev, "wakeup-source ignored: it needs alarm registers and an IRQ\n");

	device_set_wakeup_capable(rp->dev, true);
	err = devm_add_action_or_reset(rp->dev, rtc_parallel_wakeup_release, rp->dev);
	if (err || !rp->can_wake)
		return err;

	return device_wakeup_enable(rp->dev);
}

/* Returns the seconds from @now to the alarm in the chip's registers, 0 if none, or an error. */
static int seconds_to_chip_alarm(struct rtc_parallel *rp, struct rtc_parallel_phase *now)
{
	int err = rtc_parallel_clock_read(&rp->clock, now);

	/* A chip that has no valid time or stays busy is registered too, with no alarm. */
	if (err == -EINVAL || err == -ETIMEDOUT)
		return 0;

	return err ?: rp->chip->irq.read_alarm(rp->clock.priv, now->sec);
}

/*
 * Takes over an alarm that was set in the chip before probe. If its registers cannot be
 * read, probe fails, because the worker would otherwise disable that alarm.
 */
static int read_chip_alarm(struct rtc_parallel *rp)
{
	struct rtc_parallel_phase now;
	int ahead = -EIO, tries;

	if (!rp->chip->irq.read_alarm)
		return 0;

	for (tries = 0; ahead < 0 && tries < READ_ALARM_TRIES; tries++)
		ahead = seconds_to_chip_alarm(rp, &now);
	if (ahead < 0)
		return dev_err_probe(rp->dev, ahead, "the bus does not work\n");
	if (ahead)
		rp->alarm = (struct rtc_parallel_alarm){ .on = true, .time = now.sec + ahead };

	return 0;
}

static void alarm_due(struct rtc_parallel_irq *irq)
{
	struct rtc_parallel *rp = container_of(irq, struct rtc_parallel, irq);

	rtc_update_irq(rp->rtc, 1, RTC_IRQF | RTC_AF);
}

/**
 * rtc_parallel_register() - last step of a probe: request the IRQ and add the RTC device
 * @rp: the handle
 * @ticks_without_irq: bit mask of the ticks that the chip driver reports by itself,
 *	through rtc_parallel_tick()
 *
 * Return: 0 or an error.
 */
int rtc_parallel_register(struct rtc_parallel *rp, unsigned long ticks_without_irq)
{
	unsigned long rates = ticks_without_irq | (rp->irq_number ? rp->chip->irq.ticks : 0);
	const char *name = dev_name(&rp->rtc->dev);
	int err;

	/* Removal goes in reverse: the chip's interrupts, the IRQ, the worker, the PPS device. */
	err = init_wakeup(rp);
	if (!err)
		err = read_chip_alarm(rp);
	if (!err)
		err = rtc_parallel_ticks_init(&rp->irq.ticks, &rp->bus, rates, name);
	if (!err)
		err = rtc_parallel_irq_init(&rp->irq, &rp->clock, &rp->chip->irq, rp->irq_number,
					    alarm_due);
	if (!err)
		err = devm_add_action_or_reset(rp->dev, rtc_parallel_stop, rp);
	if (err)
		return err;

	/* User space can open the device as soon as it is registered. */
	rtc_parallel_irq_set_alarm(&rp->irq, &rp->alarm);
	rtc_parallel_irq_start(&rp->irq);

	rp->registering = current;
	err = __devm_rtc_register_device(rp->rtc->owner, rp->rtc);
	WRITE_ONCE(rp->registering, NULL);
	if (err)
		return err;

	/* The RTC core has read start-year only now, and the alarm's century depends on it. */
	rtc_lock(rp->rtc);
	rtc_parallel_update_alarm(rp);
	rtc_unlock(rp->rtc);
	return 0;
}
EXPORT_SYMBOL_GPL(rtc_parallel_register);
