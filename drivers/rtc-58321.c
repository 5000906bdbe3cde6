// SPDX-License-Identifier: GPL-2.0-only
/* Epson RTC-58321 and OKI MSM58321, on GPIO lines */

#include <linux/delay.h>
#include <linux/interrupt.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>

#include "rtc-58321.h"
#include "rtc-parallel.h"

#define RTC58321_BUSY_TRIES	20
#define RTC58321_BUSY_POLL_US	100

/* No year begins with this digit, and no carry changes it for years. */
#define RTC58321_YEAR10_INVALID	0xf

struct rtc58321 {
	struct rtc_parallel rp;
	struct gpio_desc *busy;
	struct gpio_desc *stop;
	/* Gates that some boards put before the interrupt line: BUSY, and the minute pulse */
	struct gpio_desc *irq_enable[2];
	bool tick_1s;
	int ref_irq;
	bool ref_on;
	bool ref_requested;
	ktime_t ref_deaf_until;
};

static struct rtc58321 *to_rtc58321(struct rtc_parallel *rp)
{
	return container_of(rp, struct rtc58321, rp);
}

static irqreturn_t rtc58321_ref_interrupt(int irq, void *data)
{
	struct rtc58321 *chip = data;
	struct pps_event_time stamp;

	pps_get_ts(&stamp);
	if (!ktime_before(ktime_get_boottime(), chip->ref_deaf_until))
		rtc_parallel_tick(&chip->rp, &stamp);

	return IRQ_HANDLED;
}

/*
 * D0 carries 1024 Hz only during a read of the reference register, so every
 * other access interrupts it. The interrupt is given back meanwhile: on some
 * controllers, gpiolib lets no line be an output while it has one, even disabled.
 */
static void rtc58321_ref_pause(struct rtc58321 *chip)
{
	if (chip->ref_requested)
		free_irq(chip->ref_irq, chip);
	chip->ref_requested = false;
}

static int rtc58321_ref_resume(struct rtc58321 *chip)
{
	struct rtc_parallel *rp = &chip->rp;
	int err;

	if (!chip->ref_on || chip->ref_requested)
		return 0;

	chip->ref_deaf_until = KTIME_MAX;
	err = rtc_parallel_gpio_listen(rp, RTC58321_REF) ?:
	      request_irq(chip->ref_irq, rtc58321_ref_interrupt, IRQF_TRIGGER_FALLING,
			  dev_name(rp->dev), chip);
	chip->ref_deaf_until = ktime_add_us(ktime_get_boottime(), RTC_PARALLEL_REPLAY_US);
	chip->ref_requested = !err;
	return err;
}

/* All digits may be 0 after power-up, but the reference signals then are not. */
static int rtc58321_detect(struct rtc_parallel *rp)
{
	struct rtc58321 *chip = to_rtc58321(rp);
	int err;

	rtc58321_ref_pause(chip);
	err = rtc_parallel_detect(rp, RTC58321_REGS);
	rtc58321_ref_resume(chip);

	return err;
}

static int rtc58321_check_busy(struct rtc58321 *chip)
{
	int busy = gpiod_get_value_cansleep(chip->busy);

	return busy > 0 ? -EBUSY : busy;
}

static int rtc58321_wait_ready(struct rtc58321 *chip)
{
	int tries, err;

	for (tries = 0; tries < RTC58321_BUSY_TRIES; tries++) {
		err = rtc58321_check_busy(chip);
		if (err != -EBUSY)
			return err;

		usleep_range(RTC58321_BUSY_POLL_US, 2 * RTC58321_BUSY_POLL_US);
	}
	return -ETIMEDOUT;
}

static int rtc58321_read(struct rtc_parallel *rp, struct rtc_parallel_digits *d)
{
	struct rtc58321 *chip = to_rtc58321(rp);
	int err;

	err = rtc58321_check_busy(chip);
	if (err)
		return err;

	rtc58321_ref_pause(chip);
	err = rtc_parallel_read_pair(rp, RTC58321_SEC, 0x7f, &d->sec) ?:
	      rtc_parallel_read_pair(rp, RTC58321_MIN, 0x7f, &d->min) ?:
	      rtc_parallel_read_pair(rp, RTC58321_HOUR, 0xff, &d->hour) ?:
	      rtc_parallel_read_pair(rp, RTC58321_MDAY, 0x3f, &d->mday) ?:
	      rtc_parallel_read_pair(rp, RTC58321_MON, 0x1f, &d->mon) ?:
	      rtc_parallel_read_pair(rp, RTC58321_YEAR, 0xff, &d->year) ?:
	      rtc58321_check_busy(chip);
	rtc58321_ref_resume(chip);

	d->twelve_hour = !(d->hour >> 4 & RTC58321_H10_24H);
	d->pm = d->hour >> 4 & RTC58321_H10_PM;
	d->hour &= 0x3f;
	return err;
}

/* The tens of days go in with leap code 00. */
static int rtc58321_write_digits(struct rtc_parallel *rp, const struct rtc_parallel_digits *d)
{
	return rtc_parallel_write_pair(rp, RTC58321_SEC, d->sec) ?:
	       rtc_parallel_write_pair(rp, RTC58321_MIN, d->min) ?:
	       rtc_parallel_write_pair(rp, RTC58321_HOUR, d->hour | RTC58321_H10_24H << 4) ?:
	       rtc_parallel_write_verify(rp, RTC58321_WDAY, d->wday, 0x7) ?:
	       rtc_parallel_write_pair(rp, RTC58321_MDAY, d->mday) ?:
	       rtc_parallel_write_pair(rp, RTC58321_MON, d->mon) ?:
	       regmap_write(rp->regmap, RTC58321_YEAR, d->year & 0xf);
}

/*
 * The chip has no flag for a set in progress, so the tens of years are spoilt
 * first and mended last. The divider reset keeps the next carry away from the
 * digits even without STOP.
 */
static int rtc58321_load(struct rtc58321 *chip, const struct rtc_parallel_digits *d)
{
	struct rtc_parallel *rp = &chip->rp;
	int err;

	err = rtc58321_wait_ready(chip) ?:
	      rtc_parallel_write_check(rp, RTC58321_YEAR10, RTC58321_YEAR10_INVALID, 0xf);
	if (err)
		return err;

	gpiod_set_value_cansleep(chip->stop, 1);
	err = regmap_write(rp->regmap, RTC58321_RESET, 0) ?:
	      rtc58321_wait_ready(chip) ?:
	      rtc58321_write_digits(rp, d);
	gpiod_set_value_cansleep(chip->stop, 0);

	/* One source has it that STOP disturbs the divider. */
	if (!err && chip->stop)
		err = regmap_write(rp->regmap, RTC58321_RESET, 0);

	return err ?: regmap_write(rp->regmap, RTC58321_YEAR10, d->year >> 4);
}

static int rtc58321_write(struct rtc_parallel *rp, const struct rtc_parallel_digits *d)
{
	struct rtc58321 *chip = to_rtc58321(rp);
	int err;

	rtc58321_ref_pause(chip);
	err = rtc58321_load(chip, d);
	rtc58321_ref_resume(chip);

	return err;
}

static int rtc58321_arm(struct rtc_parallel *rp, const struct rtc_parallel_sources *sources)
{
	struct rtc58321 *chip = to_rtc58321(rp);

	WRITE_ONCE(chip->tick_1s, sources->tick == RTC_PARALLEL_1S);
	gpiod_set_value_cansleep(chip->irq_enable[0], sources->seconds || chip->tick_1s);

	chip->ref_on = sources->tick == RTC_PARALLEL_1024HZ;
	if (chip->ref_on)
		return rtc58321_ref_resume(chip);

	rtc58321_ref_pause(chip);
	return rtc_parallel_gpio_park(rp);
}

static unsigned int rtc58321_ack(struct rtc_parallel *rp)
{
	return RTC_PARALLEL_SECOND |
	       (READ_ONCE(to_rtc58321(rp)->tick_1s) ? RTC_PARALLEL_TICKED : 0);
}

/* This keeps the regmap's debugfs file off the bus, where it would end the 1024 Hz. */
static bool rtc58321_precious(struct device *dev, unsigned int reg)
{
	return true;
}

static const struct rtc_parallel_chip rtc58321_chip = {
	.name = "RTC-58321",
	.data_bits = 4,
	.registers = RTC58321_REGS,
	.precious = rtc58321_precious,
	.strobe_ns = RTC58321_STROBE_NS,
	.carry_us = RTC58321_CARRY_US,
	.first_tick_ms = MSEC_PER_SEC,
	.ticks = GENMASK(RTC_PARALLEL_1S, RTC_PARALLEL_1H),
	.unmaskable = true,
	.detect = rtc58321_detect,
	.read = rtc58321_read,
	.write = rtc58321_write,
	.arm = rtc58321_arm,
	.ack = rtc58321_ack,
};

static int rtc58321_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct rtc58321 *chip;
	int ret;

	if (platform_get_mem_or_io(pdev, 0))
		return dev_err_probe(dev, -EINVAL, "reg: this chip works on GPIO lines only\n");

	chip = devm_kzalloc(dev, sizeof(*chip), GFP_KERNEL);
	if (!chip)
		return -ENOMEM;

	ret = rtc_parallel_init(&chip->rp, pdev, &rtc58321_chip);
	if (ret)
		return ret;

	ret = rtc_parallel_get_lines(&chip->rp, "busy", GPIOD_IN, &chip->busy, 1, 1);
	if (ret < 0)
		return ret;

	ret = rtc_parallel_get_lines(&chip->rp, "stop", GPIOD_OUT_LOW, &chip->stop, 0, 1);
	if (ret < 0)
		return ret;

	ret = rtc_parallel_get_lines(&chip->rp, "irq-enable", GPIOD_OUT_LOW, chip->irq_enable, 0,
				     ARRAY_SIZE(chip->irq_enable));
	if (ret < 0)
		return ret;

	ret = rtc_parallel_find_chip(&chip->rp);
	if (ret)
		return ret;

	chip->ref_irq = rtc_parallel_gpio_data_irq(&chip->rp);
	if (chip->ref_irq > 0)
		chip->rp.tick.available = BIT(RTC_PARALLEL_1024HZ);

	return rtc_parallel_register(&chip->rp);
}

static const struct of_device_id rtc58321_of_match[] = {
	{ .compatible = "epson,rtc58321" },
	{ .compatible = "oki,msm58321" },
	{ }
};
MODULE_DEVICE_TABLE(of, rtc58321_of_match);

static struct platform_driver rtc58321_driver = {
	.driver = {
		.name = "rtc-58321",
		.of_match_table = rtc58321_of_match,
		.pm = pm_sleep_ptr(&rtc_parallel_pm_ops),
	},
	.probe = rtc58321_probe,
	.shutdown = rtc_parallel_shutdown,
};
module_platform_driver(rtc58321_driver);

MODULE_AUTHOR("rtc-parallel");
MODULE_DESCRIPTION("Epson RTC-58321 and OKI MSM58321 RTC driver");
MODULE_LICENSE("GPL");
