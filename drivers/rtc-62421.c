// SPDX-License-Identifier: GPL-2.0-only
/* Epson RTC-62421, RTC-72421 and OKI MSM6242, on ports or GPIO lines */

#include <linux/delay.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/mutex.h>

#include "rtc-62421.h"
#include "rtc-parallel.h"

#define RTC62421_HOLD_TRIES	10

#define RTC62421_CF_HALTS	(RTC62421_CF_RESET | RTC62421_CF_STOP | RTC62421_CF_TEST)
#define RTC62421_CE_OFF		(RTC62421_CE_ITRPT | RTC62421_CE_MASK)

struct rtc62421 {
	struct rtc_parallel rp;
	struct mutex cd_lock;	/* clearing the interrupt also writes HOLD */
	bool left_on_hold;	/* by other software; only a set may start it again */
	enum rtc_parallel_tick tick;
};

static struct rtc62421 *to_rtc62421(struct rtc_parallel *rp)
{
	return container_of(rp, struct rtc62421, rp);
}

static int rtc62421_clear_irq(struct rtc62421 *chip)
{
	return regmap_write(chip->rp.regmap, RTC62421_CD,
			    chip->left_on_hold ? RTC62421_CD_HOLD : 0);
}

static int rtc62421_detect(struct rtc_parallel *rp)
{
	return rtc_parallel_detect(rp, RTC62421_REGS);
}

/*
 * No HOLD here: the chip defers only one carry, so a CPU that is away for over
 * a second would cost it time. Checking the result is the manual's other way.
 */
static int rtc62421_read(struct rtc_parallel *rp, struct rtc_parallel_digits *d)
{
	unsigned int cf;
	int err;

	err = rtc_parallel_read_pair(rp, RTC62421_SEC, 0x7f, &d->sec) ?:
	      rtc_parallel_read_pair(rp, RTC62421_MIN, 0x7f, &d->min) ?:
	      rtc_parallel_read_pair(rp, RTC62421_HOUR, 0x7f, &d->hour) ?:
	      rtc_parallel_read_pair(rp, RTC62421_MDAY, 0x3f, &d->mday) ?:
	      rtc_parallel_read_pair(rp, RTC62421_MON, 0x1f, &d->mon) ?:
	      rtc_parallel_read_pair(rp, RTC62421_YEAR, 0xff, &d->year) ?:
	      regmap_read(rp->regmap, RTC62421_CF, &cf);
	if (err)
		return err;

	d->halted = cf & RTC62421_CF_HALTS;
	d->twelve_hour = !(cf & RTC62421_CF_24H);
	d->pm = d->hour >> 4 & RTC62421_H10_PM;
	d->hour &= 0x3f;
	return 0;
}

/* Stops the clock if HOLD finds it between two carries. */
static int rtc62421_try_stop(struct rtc_parallel *rp)
{
	unsigned int cd, cf;
	int err;

	err = regmap_read(rp->regmap, RTC62421_CF, &cf) ?:
	      regmap_write(rp->regmap, RTC62421_CD, RTC62421_CD_IRQ | RTC62421_CD_HOLD) ?:
	      regmap_read(rp->regmap, RTC62421_CD, &cd);
	if (err)
		return err;

	if (!(cd & RTC62421_CD_HOLD))
		return -EROFS;
	/* A chip that powers up halted has no carry to wait for, and may never clear BUSY. */
	if (cd & RTC62421_CD_BUSY && !(cf & RTC62421_CF_HALTS))
		return -EBUSY;

	return rtc_parallel_write_check(rp, RTC62421_CF,
					RTC62421_CF_24H | RTC62421_CF_STOP | RTC62421_CF_RESET,
					RTC62421_CF_STOP);
}

static int rtc62421_stop(struct rtc62421 *chip)
{
	struct rtc_parallel *rp = &chip->rp;
	int tries, err, release;

	for (tries = 0; tries < RTC62421_HOLD_TRIES; tries++) {
		/* BUSY is frozen under HOLD, so HOLD is dropped whatever came of it. */
		mutex_lock(&chip->cd_lock);
		err = rtc62421_try_stop(rp);
		release = regmap_write(rp->regmap, RTC62421_CD, RTC62421_CD_IRQ);
		chip->left_on_hold = false;
		mutex_unlock(&chip->cd_lock);

		/* The chip needs this to see HOLD low, and to finish a carry that it deferred. */
		usleep_range(RTC62421_CARRY_US, RTC62421_CARRY_US + 50);
		if (err != -EBUSY)
			return err ?: release;
	}
	return -ETIMEDOUT;
}

/*
 * The 6242 takes a new hour mode only with RESET, perhaps as it ends, and the
 * change can corrupt digits: so RESET ends once before they are written. STOP
 * stays on throughout, and marks a set that is cut short.
 */
static int rtc62421_write(struct rtc_parallel *rp, const struct rtc_parallel_digits *d)
{
	unsigned int stopped = RTC62421_CF_24H | RTC62421_CF_STOP;

	return rtc62421_stop(to_rtc62421(rp)) ?:
	       regmap_write(rp->regmap, RTC62421_CF, stopped) ?:
	       regmap_write(rp->regmap, RTC62421_CF, stopped | RTC62421_CF_RESET) ?:
	       rtc_parallel_write_pair(rp, RTC62421_SEC, d->sec) ?:
	       rtc_parallel_write_pair(rp, RTC62421_MIN, d->min) ?:
	       rtc_parallel_write_pair(rp, RTC62421_HOUR, d->hour) ?:
	       rtc_parallel_write_pair(rp, RTC62421_MDAY, d->mday) ?:
	       rtc_parallel_write_pair(rp, RTC62421_MON, d->mon) ?:
	       rtc_parallel_write_pair(rp, RTC62421_YEAR, d->year) ?:
	       rtc_parallel_write_verify(rp, RTC62421_WDAY, d->wday, 0x7) ?:
	       regmap_write(rp->regmap, RTC62421_CF, RTC62421_CF_24H);
}

static unsigned int rtc62421_ack(struct rtc_parallel *rp)
{
	struct rtc62421 *chip = to_rtc62421(rp);
	unsigned int cd, events = 0;

	mutex_lock(&chip->cd_lock);
	/* Nothing here sets ADJ: with it, this is an empty bus. */
	if (!regmap_read(rp->regmap, RTC62421_CD, &cd) &&
	    (cd & (RTC62421_CD_IRQ | RTC62421_CD_ADJ)) == RTC62421_CD_IRQ &&
	    !rtc62421_clear_irq(chip)) {
		events = RTC_PARALLEL_SECOND;
		if (chip->tick >= RTC_PARALLEL_1S)
			events |= RTC_PARALLEL_TICKED;
	}
	mutex_unlock(&chip->cd_lock);

	return events;
}

/* STD.P has one rate at a time: the faster of the tick and the awaited seconds. */
static unsigned int rtc62421_rate(const struct rtc_parallel_sources *sources)
{
	if (sources->tick == RTC_PARALLEL_64HZ)
		return RTC62421_CE_ITRPT | RTC62421_CE_64HZ;
	if (sources->tick == RTC_PARALLEL_1S || sources->seconds)
		return RTC62421_CE_ITRPT | RTC62421_CE_1S;
	if (sources->tick == RTC_PARALLEL_1MIN)
		return RTC62421_CE_ITRPT | RTC62421_CE_1MIN;
	if (sources->tick == RTC_PARALLEL_1H)
		return RTC62421_CE_ITRPT | RTC62421_CE_1H;

	return RTC62421_CE_OFF;
}

/* Masks STD.P and drops what is pending, so that it is not taken for a tick at the new rate. */
static int rtc62421_silence(struct rtc62421 *chip, unsigned int ce, enum rtc_parallel_tick tick)
{
	int err;

	mutex_lock(&chip->cd_lock);
	err = regmap_write(chip->rp.regmap, RTC62421_CE, ce | RTC62421_CE_MASK) ?:
	      rtc62421_clear_irq(chip);
	if (!err)
		chip->tick = tick;
	mutex_unlock(&chip->cd_lock);

	return err;
}

static int rtc62421_arm(struct rtc_parallel *rp, const struct rtc_parallel_sources *sources)
{
	struct rtc62421 *chip = to_rtc62421(rp);
	unsigned int ce = rtc62421_rate(sources);
	int err;

	/* STD.P may serve something else. */
	if (!rp->line.irq)
		return 0;

	if (ce == RTC62421_CE_OFF || sources->tick != chip->tick) {
		err = rtc62421_silence(chip, ce, sources->tick);
		if (err || ce == RTC62421_CE_OFF)
			return err;
	}
	return rtc_parallel_write_check(rp, RTC62421_CE, ce, 0xf);
}

static const struct rtc_parallel_chip rtc62421_chip = {
	.name = "RTC-62421",
	.data_bits = 4,
	.address_bits = 4,
	.registers = RTC62421_REGS,
	.strobe_ns = RTC62421_STROBE_NS,
	.carry_us = RTC62421_CARRY_US,
	.first_tick_ms = MSEC_PER_SEC,
	.ticks = GENMASK(RTC_PARALLEL_1S, RTC_PARALLEL_1H) | BIT(RTC_PARALLEL_64HZ),
	.has_slow_ticks = true,
	.detect = rtc62421_detect,
	.read = rtc62421_read,
	.write = rtc62421_write,
	.arm = rtc62421_arm,
	.ack = rtc62421_ack,
};

/* Takes over from whatever software had the chip before. */
static int rtc62421_adopt(struct rtc62421 *chip)
{
	struct rtc_parallel *rp = &chip->rp;
	unsigned int cd;
	int err;

	err = rtc_parallel_read_steady(rp, RTC62421_CD, RTC62421_CD_HOLD, &cd);
	if (err)
		return err;

	/* A clock that was left on HOLD has stood for who knows how long. */
	rp->lost = cd & RTC62421_CD_HOLD;
	chip->left_on_hold = rp->lost;

	return rtc62421_arm(rp, &rp->alarm.armed);
}

static int rtc62421_probe(struct platform_device *pdev)
{
	struct rtc62421 *chip;
	int err;

	chip = devm_kzalloc(&pdev->dev, sizeof(*chip), GFP_KERNEL);
	if (!chip)
		return -ENOMEM;

	mutex_init(&chip->cd_lock);

	err = rtc_parallel_init(&chip->rp, pdev, &rtc62421_chip);
	if (err)
		return err;

	err = rtc_parallel_find_chip(&chip->rp);
	if (err)
		return err;

	err = rtc62421_adopt(chip);
	if (err)
		return dev_err_probe(&pdev->dev, err, "the bus does not work\n");

	return rtc_parallel_register(&chip->rp);
}

static const struct of_device_id rtc62421_of_match[] = {
	{ .compatible = "epson,rtc62421" },
	{ .compatible = "epson,rtc72421" },
	{ .compatible = "oki,msm6242" },
	{ }
};
MODULE_DEVICE_TABLE(of, rtc62421_of_match);

static struct platform_driver rtc62421_driver = {
	.driver = {
		.name = "rtc-62421",
		.of_match_table = rtc62421_of_match,
		.pm = pm_sleep_ptr(&rtc_parallel_pm_ops),
	},
	.probe = rtc62421_probe,
	.shutdown = rtc_parallel_shutdown,
};

RTC_PARALLEL_DEFINE_PARAMS;

static int __init rtc62421_init(void)
{
	int err;

	err = platform_driver_register(&rtc62421_driver);
	if (err)
		return err;

	err = rtc_parallel_add_device(&params, &rtc62421_chip, "rtc-62421");
	if (err)
		platform_driver_unregister(&rtc62421_driver);

	return err;
}
module_init(rtc62421_init);

static void __exit rtc62421_exit(void)
{
	platform_device_unregister(params.pdev);
	platform_driver_unregister(&rtc62421_driver);
}
module_exit(rtc62421_exit);

MODULE_AUTHOR("rtc-parallel");
MODULE_DESCRIPTION("Epson RTC-62421, RTC-72421 and OKI MSM6242 RTC driver");
MODULE_LICENSE("GPL");
