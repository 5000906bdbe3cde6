// SPDX-License-Identifier: GPL-2.0-only
/* Epson RTC-62421, RTC-72421 and OKI MSM6242, on ports or GPIO lines */

#include <linux/delay.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>

#include "rtc-62421.h"
#include "rtc-parallel.h"

#define RTC62421_HOLD_TRIES	10

#define RTC62421_CF_HALTS	(RTC62421_CF_RESET | RTC62421_CF_STOP | RTC62421_CF_TEST)
#define RTC62421_CF_STOPPED	(RTC62421_CF_24H | RTC62421_CF_STOP)
#define RTC62421_CE_OFF		(RTC62421_CE_ITRPT | RTC62421_CE_MASK)

struct rtc62421 {
	struct rtc_parallel_bus *bus;
	bool has_irq;
	/* These change only under the bus lock. */
	bool left_on_hold;	/* HOLD was set at probe; only a set may clear it */
	enum rtc_parallel_tick tick;
	u8 ce;			/* what register CE should hold */
};

static void rtc62421_mode(void *priv, struct rtc_parallel_digits *d)
{
	struct rtc62421 *chip = priv;
	u8 cf = rtc_parallel_read(chip->bus, RTC62421_CF);

	d->twelve_hour = !(cf & RTC62421_CF_24H);
	if (cf & RTC62421_CF_HALTS)
		d->faults |= RTC_PARALLEL_STOPPED;
	if (chip->left_on_hold)
		d->faults |= RTC_PARALLEL_TIME_LOST;
}

/*
 * HOLD is not used for reading. The chip defers only one carry, so it would lose
 * time if this task were delayed for over a second. The library checks the result
 * instead, which the datasheet also allows.
 */
static void rtc62421_read(void *priv, struct rtc_parallel_digits *d)
{
	struct rtc62421 *chip = priv;
	struct rtc_parallel_bus *bus = chip->bus;

	d->sec = rtc_parallel_read_pair(bus, RTC62421_SEC) & 0x7f;
	d->min = rtc_parallel_read_pair(bus, RTC62421_MIN) & 0x7f;
	d->hour = rtc_parallel_read_pair(bus, RTC62421_HOUR);
	d->mday = rtc_parallel_read_pair(bus, RTC62421_MDAY) & 0x3f;
	d->mon = rtc_parallel_read_pair(bus, RTC62421_MON) & 0x1f;
	d->year = rtc_parallel_read_pair(bus, RTC62421_YEAR);

	d->pm = d->hour >> 4 & RTC62421_H10_PM;
	d->hour &= 0x3f;
	/* An Amiga counts years from 1900, with tens of up to 15. */
	if (d->year >= 0xa0)
		d->year -= 0xa0;
}

/* Sets HOLD, then STOP and RESET. Returns -EBUSY during a carry. The caller must clear HOLD. */
static int rtc62421_try_stop(struct rtc62421 *chip)
{
	struct rtc_parallel_bus *bus = chip->bus;
	u8 cd, cf;

	rtc_parallel_begin(bus);
	cf = rtc_parallel_read(bus, RTC62421_CF);
	rtc_parallel_write(bus, RTC62421_CD, RTC62421_CD_IRQ | RTC62421_CD_HOLD);
	cd = rtc_parallel_read(bus, RTC62421_CD);
	if (!(cd & RTC62421_CD_HOLD))
		rtc_parallel_fail(bus, -EROFS);
	/* A chip that is halted or was left on HOLD has no carry, and may never clear BUSY. */
	if (cd & RTC62421_CD_BUSY && !(cf & RTC62421_CF_HALTS) && !chip->left_on_hold)
		rtc_parallel_fail(bus, -EBUSY);

	rtc_parallel_write_check(bus, RTC62421_CF, RTC62421_CF_STOPPED | RTC62421_CF_RESET,
				 RTC62421_CF_STOP, -EROFS);
	return rtc_parallel_end(bus);
}

static int rtc62421_stop(struct rtc62421 *chip)
{
	int tries, err, release;

	for (tries = 0; tries < RTC62421_HOLD_TRIES; tries++) {
		err = rtc62421_try_stop(chip);

		/* BUSY does not change while HOLD is set, so clear HOLD before a retry too. */
		rtc_parallel_begin(chip->bus);
		rtc_parallel_write_check(chip->bus, RTC62421_CD, RTC62421_CD_IRQ, RTC62421_CD_HOLD,
					 -EIO);
		if (!err)
			chip->left_on_hold = false;
		release = rtc_parallel_end(chip->bus);

		/* The chip needs this long to see HOLD low and to finish a deferred carry. */
		usleep_range(RTC62421_CARRY_US, RTC62421_CARRY_US + 50);
		if (err != -EBUSY)
			return err ?: release;
	}
	return -ETIMEDOUT;
}

/*
 * The chip takes a new hour mode only with RESET, and the change can corrupt the
 * digits, so the first RESET ends before they are written. The second holds the
 * divider until the last write. STOP stays set until then too, so that a set
 * which is cut short leaves the clock invalid.
 */
static int rtc62421_write(void *priv, const struct rtc_parallel_digits *d, ktime_t deadline)
{
	const struct rtc_parallel_reg digits[] = {
		{ RTC62421_SEC, d->sec, 0x7f },
		{ RTC62421_MIN, d->min, 0x7f },
		{ RTC62421_HOUR, d->hour, 0x3f },
		{ RTC62421_MDAY, d->mday, 0x3f },
		{ RTC62421_MON, d->mon, 0x1f },
		{ RTC62421_YEAR, d->year, 0xff },
		{ RTC62421_WDAY, d->wday, 0 },
	};
	struct rtc62421 *chip = priv;
	struct rtc_parallel_bus *bus = chip->bus;
	int err;

	err = rtc62421_stop(chip);
	if (err)
		return err;

	rtc_parallel_begin(bus);
	rtc_parallel_write(bus, RTC62421_CF, RTC62421_CF_STOPPED);
	rtc_parallel_write(bus, RTC62421_CF, RTC62421_CF_STOPPED | RTC62421_CF_RESET);
	rtc_parallel_write_all(bus, digits, ARRAY_SIZE(digits));
	rtc_parallel_write_before(bus, RTC62421_CF, RTC62421_CF_24H, deadline);
	return rtc_parallel_end(bus);
}

/*
 * Clears IRQ FLAG by writing @cd to register CD without it. The HOLD bit of @cd must
 * be as it is in the chip. A 1 in ADJ would round the time to a minute, so this must
 * not be called if a data line may be faulty.
 */
static void rtc62421_clear_irq(struct rtc62421 *chip, u8 cd)
{
	rtc_parallel_write(chip->bus, RTC62421_CD, cd & ~(RTC62421_CD_IRQ | RTC62421_CD_ADJ));
}

/*
 * CE is the only register that has all four bits and no effect on the time. Each
 * pattern keeps STD.P masked. With A0 and A1 swapped, the first reaches CD instead.
 * There it only sets HOLD until the restore.
 */
static u8 rtc62421_test_data(void *priv, u8 unverified)
{
	static const u8 patterns[] = { 0x3, 0x5, 0x9 };
	struct rtc62421 *chip = priv;
	struct rtc_parallel_bus *bus = chip->bus;
	u8 ce, cd, wrong, not_restored;

	ce = rtc_parallel_read_stable(bus, RTC62421_CE, 0xf);
	cd = rtc_parallel_read_stable(bus, RTC62421_CD, 0xf);
	if (rtc_parallel_error(bus))
		return 0;

	wrong = rtc_parallel_test_register(bus, RTC62421_CE, ce, patterns, ARRAY_SIZE(patterns));
	/* Changing the rate can set the flag. Clear it, unless a real interrupt was pending. */
	if (!wrong && !(cd & (RTC62421_CD_IRQ | RTC62421_CD_ADJ))) {
		rtc_parallel_write(bus, RTC62421_CE, ce | RTC62421_CE_MASK);
		rtc62421_clear_irq(chip, cd);
	}
	not_restored = rtc_parallel_restore(bus, RTC62421_CE, ce);
	return wrong ?: not_restored;
}

/*
 * Fails the transfer if a write to CD, which has just read as @cd, may be unsafe. Over
 * a loose wire, such a write could set HOLD or ADJ, or land in a digit.
 */
static void rtc62421_check_before_ack(struct rtc_parallel_bus *bus, u8 cd)
{
	u8 ce;

	/* BUSY reads 1 while HOLD is 0. Any other value may be from a dead line or no chip. */
	if (cd != (RTC62421_CD_IRQ | RTC62421_CD_BUSY))
		rtc_parallel_check_addresses(bus);

	/* Writing CE's own value back is harmless, and shows that data reaches the chip. */
	ce = rtc_parallel_read_stable(bus, RTC62421_CE, 0xf);
	rtc_parallel_write_check(bus, RTC62421_CE, ce, 0xf, -EIO);
}

static unsigned int rtc62421_ack(void *priv)
{
	struct rtc62421 *chip = priv;
	unsigned int causes = 0;
	u8 cd;

	rtc_parallel_begin(chip->bus);
	cd = rtc_parallel_read(chip->bus, RTC62421_CD);
	if (cd & RTC62421_CD_IRQ) {
		rtc62421_check_before_ack(chip->bus, cd);
		/* A flipped bit in that one read must not set HOLD, so use CD's known value. */
		rtc62421_clear_irq(chip, chip->left_on_hold ? RTC62421_CD_HOLD : RTC62421_CD_BUSY);
		causes = RTC_PARALLEL_IRQ_SECOND;
		if (chip->tick >= RTC_PARALLEL_1S)
			causes |= RTC_PARALLEL_IRQ_TICK;
	}

	/* After an error the flag stays set: a level IRQ repeats, and a lost edge is detected. */
	return rtc_parallel_end(chip->bus) ? 0 : causes;
}

/* Returns the value for CE. STD.P has one rate; an alarm needs 1 Hz or faster. */
static u8 rtc62421_rate(const struct rtc_parallel_sources *sources)
{
	if (sources->tick == RTC_PARALLEL_64HZ)
		return RTC62421_CE_ITRPT | RTC62421_CE_64HZ;
	if (sources->tick == RTC_PARALLEL_1S || sources->alarm)
		return RTC62421_CE_ITRPT | RTC62421_CE_1S;

	return RTC62421_CE_OFF;
}

static int rtc62421_arm(void *priv, const struct rtc_parallel_sources *sources)
{
	struct rtc62421 *chip = priv;
	struct rtc_parallel_bus *bus = chip->bus;
	u8 ce = rtc62421_rate(sources);

	/* With no IRQ declared, STD.P may be wired to something else, so leave it alone. */
	if (!chip->has_irq)
		return 0;

	rtc_parallel_begin(bus);
	/* Changing the rate can set the flag, so do it masked, and clear the flag before use. */
	if (rtc_parallel_read_stable(bus, RTC62421_CE, 0xf) != ce || sources->tick != chip->tick) {
		rtc_parallel_check_addresses(bus);
		rtc_parallel_write_check(bus, RTC62421_CE, ce | RTC62421_CE_MASK, 0xf, -EROFS);
		if (ce != RTC62421_CE_OFF) {
			rtc62421_clear_irq(chip, rtc_parallel_read_stable(bus, RTC62421_CD, 0xf));
			rtc_parallel_write_check(bus, RTC62421_CE, ce, 0xf, -EROFS);
		}
	}
	chip->tick = sources->tick;
	chip->ce = ce;
	return rtc_parallel_end(bus);
}

static bool rtc62421_was_reset(void *priv)
{
	struct rtc62421 *chip = priv;
	u8 ce;

	if (chip->ce == RTC62421_CE_OFF)
		return false;

	rtc_parallel_begin(chip->bus);
	ce = rtc_parallel_read_stable(chip->bus, RTC62421_CE, 0xf);
	return !rtc_parallel_end(chip->bus) && ce != chip->ce;
}

static const struct rtc_parallel_chip rtc62421_chip = {
	.name = "RTC-62421",
	.bus = {
		.data_bits = 4,
		.address_bits = 4,
		.registers = RTC62421_REGS,
		.unused_bits = {
			[RTC62421_SEC + 1] = 0x8, [RTC62421_MIN + 1] = 0x8,
			[RTC62421_HOUR + 1] = 0x8, [RTC62421_MDAY + 1] = 0xc,
			[RTC62421_MON + 1] = 0xe, [RTC62421_WDAY] = 0x8,
		},
		.write_recovery_us = RTC62421_WRITE_RECOVERY_US,
		.timing = {
			.strobe = RTC62421_STROBE_NS,
			.setup = RTC62421_SETUP_NS,
			.pulse = RTC62421_PULSE_NS,
			.recovery = RTC62421_RECOVERY_NS,
		},
		.test_data = rtc62421_test_data,
	},
	.clock = {
		.carry_us = RTC62421_CARRY_US,
		.first_tick_ms = MSEC_PER_SEC,
		.first_tick_tolerance_ms = RTC62421_RESET_TOLERANCE_MS,
		.mode = rtc62421_mode,
		.read = rtc62421_read,
		.write = rtc62421_write,
	},
	.irq = {
		.ticks = GENMASK(RTC_PARALLEL_1S, RTC_PARALLEL_1H) | BIT(RTC_PARALLEL_64HZ),
		.arm = rtc62421_arm,
		.was_reset = rtc62421_was_reset,
		.ack = rtc62421_ack,
	},
};

/* Notes whether other software left HOLD set, and masks the chip's interrupt. */
static int rtc62421_init_chip(struct rtc62421 *chip)
{
	static const struct rtc_parallel_sources none;
	int err;

	/* A clock that was left on HOLD has stood still for an unknown time. */
	rtc_parallel_begin(chip->bus);
	chip->left_on_hold = rtc_parallel_read_stable(chip->bus, RTC62421_CD, RTC62421_CD_HOLD);
	chip->ce = RTC62421_CE_OFF;
	err = rtc_parallel_end(chip->bus);

	if (!err)
		err = rtc62421_arm(chip, &none);

	/* A write-protected chip can still be read. */
	return err == -EROFS ? 0 : err;
}

static int rtc62421_probe(struct platform_device *pdev)
{
	struct rtc_parallel *rp;
	struct rtc62421 *chip;
	int err;

	chip = devm_kzalloc(&pdev->dev, sizeof(*chip), GFP_KERNEL);
	if (!chip)
		return -ENOMEM;

	rp = rtc_parallel_create(pdev, &rtc62421_chip, chip);
	if (IS_ERR(rp))
		return PTR_ERR(rp);

	chip->bus = rtc_parallel_bus(rp);
	chip->has_irq = rtc_parallel_has_irq(rp);
	err = rtc_parallel_find_chip(rp);
	if (err)
		return err;

	err = rtc62421_init_chip(chip);
	if (err)
		return dev_err_probe(&pdev->dev, err, "the bus does not work\n");

	return rtc_parallel_register(rp, 0);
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
	return rtc_parallel_add_driver(&rtc62421_driver, &params, &rtc62421_chip, "rtc-62421");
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
MODULE_VERSION(RTC_PARALLEL_VERSION);
