// SPDX-License-Identifier: GPL-2.0-only
/* Epson RTC-62421, RTC-72421 and OKI MSM6242, on ports or GPIO lines */

#include <linux/delay.h>
#include <linux/irq.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>

#include "rtc-62421.h"
#include "rtc-parallel.h"

#define RTC62421_UNITS_PERIOD	10

#define RTC62421_CF_HALTS	(RTC62421_CF_RESET | RTC62421_CF_STOP | RTC62421_CF_TEST)
#define RTC62421_CF_STOPPED	(RTC62421_CF_24H | RTC62421_CF_STOP)

/*
 * The driver leaves this in CE while STD.P is masked. It has D3 set, which the other
 * registers have only in an 8 or a 9, so that a read can tell whether that line works.
 */
#define RTC62421_CE_IDLE	(RTC62421_CE_1H | RTC62421_CE_MASK)
#define RTC62421_D3		0x8

struct rtc62421 {
	struct rtc_parallel_bus *bus;
	struct rtc_parallel_chip ops;	/* rtc62421_chip, without ack if STD.P gives pulses */
	bool has_irq;
};

/*
 * A set over a loose D0 can leave that line high in every register, and the chip stopped.
 * It then has no time to lose, and the next set must be possible.
 */
static bool rtc62421_is_present(void *priv, u8 high)
{
	struct rtc62421 *chip = priv;

	return high == BIT(0) && rtc_parallel_read(chip->bus, RTC62421_CF) & RTC62421_CF_STOP;
}

static void rtc62421_mode(void *priv, struct rtc_parallel_digits *d)
{
	struct rtc62421 *chip = priv;
	u8 cf = rtc_parallel_read(chip->bus, RTC62421_CF);

	d->twelve_hour = !(cf & RTC62421_CF_24H);
	if (cf & RTC62421_CF_HALTS)
		d->faults |= RTC_PARALLEL_STOPPED;
	/* A clock that was left on HOLD has stood still for an unknown time. */
	else if (rtc_parallel_read(chip->bus, RTC62421_CD) & RTC62421_CD_HOLD)
		d->faults |= RTC_PARALLEL_TIME_LOST;

	d->ticks_on = chip->has_irq && chip->ops.irq.ack &&
		      !(rtc_parallel_read(chip->bus, RTC62421_CE) & RTC62421_CE_MASK);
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

/*
 * The control registers need no HOLD. A carry that was under way, or that HOLD had put off,
 * is over after RTC62421_CARRY_US, so there is no need to ask BUSY either.
 *
 * A buffer whose direction line is loose spoils only writes, so the first goes to CE, where it
 * does no harm. Data lines that nothing drives keep their last value, so STOP is checked again
 * after another write. RESET must wait until all of that has worked: it costs the old time
 * up to a second, which no reading would show.
 */
static enum rtc_parallel_result rtc62421_stop(struct rtc_parallel_bus *bus)
{
	static const struct rtc_parallel_reg control[] = {
		{ RTC62421_CF, RTC62421_CF_STOPPED, RTC62421_CF_STOP },
		{ RTC62421_CD, RTC62421_CD_IRQ, RTC62421_CD_HOLD },
	};
	enum rtc_parallel_result result;

	rtc_parallel_begin(bus);
	rtc_parallel_write_check(bus, RTC62421_CE,
				 rtc_parallel_read_stable(bus, RTC62421_CE, 0xf), 0xf);
	rtc_parallel_write_check(bus, RTC62421_CF, control[0].val, RTC62421_CF_STOP);
	rtc_parallel_write_all(bus, control, ARRAY_SIZE(control));
	result = rtc_parallel_end(bus);

	usleep_range(RTC62421_CARRY_US, RTC62421_CARRY_US + 50);
	return result;
}

/*
 * The chip takes a new hour mode only with RESET, and the change can corrupt the
 * digits, so the first RESET ends before they are written. The second holds the
 * divider until the last write. STOP stays set until then too, so that a set
 * which is cut short leaves the clock invalid.
 */
static enum rtc_parallel_result rtc62421_write(void *priv, const struct rtc_parallel_digits *d,
					       ktime_t deadline)
{
	const struct rtc_parallel_reg digits[] = {
		{ RTC62421_CF, RTC62421_CF_STOPPED | RTC62421_CF_RESET, RTC62421_CF_RESET },
		{ RTC62421_SEC, d->sec, 0x7f },
		{ RTC62421_MIN, d->min, 0x7f },
		{ RTC62421_HOUR, d->hour, 0x3f },
		{ RTC62421_MDAY, d->mday, 0x3f },
		{ RTC62421_MON, d->mon, 0x1f },
		{ RTC62421_YEAR, d->year, 0xff },
		{ RTC62421_WDAY, d->wday, 0 },
		{ RTC62421_CE, RTC62421_CE_IDLE, 0xf },
	};
	struct rtc62421 *chip = priv;
	struct rtc_parallel_bus *bus = chip->bus;
	enum rtc_parallel_result result;
	bool ce_in_use;

	result = rtc62421_stop(bus);
	if (result)
		return result;

	rtc_parallel_begin(bus);
	ce_in_use = !rtc_parallel_read_stable(bus, RTC62421_CE, RTC62421_CE_MASK);
	rtc_parallel_write(bus, RTC62421_CF, RTC62421_CF_STOPPED | RTC62421_CF_RESET);
	rtc_parallel_write(bus, RTC62421_CF, RTC62421_CF_STOPPED);
	rtc_parallel_write_all(bus, digits, ARRAY_SIZE(digits) - ce_in_use);
	rtc_parallel_write_before(bus, RTC62421_CF, RTC62421_CF_24H, deadline);
	return rtc_parallel_end(bus);
}

/*
 * Over a loose wire, the write that clears IRQ FLAG could set HOLD or ADJ, or land in a digit.
 * So CD and CE must first read as expected, and CE must take a write.
 */
static unsigned int rtc62421_ack(void *priv)
{
	struct rtc62421 *chip = priv;
	struct rtc_parallel_bus *bus = chip->bus;
	u8 cd, ce;

	rtc_parallel_begin(bus);
	cd = rtc_parallel_read_stable(bus, RTC62421_CD, 0xf);
	ce = rtc_parallel_read_stable(bus, RTC62421_CE, 0xf);
	/* BUSY reads 1 while HOLD is 0. */
	if (cd != (RTC62421_CD_IRQ | (cd & RTC62421_CD_HOLD ?: RTC62421_CD_BUSY)) ||
	    (ce & ~RTC62421_CE_1S) != RTC62421_CE_ITRPT)
		rtc_parallel_fail(bus, RTC_PARALLEL_NOT_RAISED);
	rtc_parallel_write_check(bus, RTC62421_CE, ce, 0xf);
	rtc_parallel_write_check(bus, RTC62421_CD, cd & RTC62421_CD_HOLD, RTC62421_CD_IRQ);

	/* After an error the flag stays set: a level IRQ repeats, and a lost edge is detected. */
	return rtc_parallel_end(bus) ? 0 : RTC_PARALLEL_IRQ_TICK | RTC_PARALLEL_IRQ_SECOND;
}

/* Returns the value for CE. STD.P has one rate, and 64 Hz includes the start of each second. */
static u8 rtc62421_ce(const struct rtc62421 *chip, const struct rtc_parallel_sources *sources)
{
	u8 mode = chip->ops.irq.ack ? RTC62421_CE_ITRPT : 0;

	if (sources->tick)
		return mode | RTC62421_CE_64HZ;

	return sources->seconds ? mode | RTC62421_CE_1S : RTC62421_CE_IDLE;
}

static enum rtc_parallel_result rtc62421_arm(void *priv, const struct rtc_parallel_sources *sources)
{
	struct rtc62421 *chip = priv;
	struct rtc_parallel_bus *bus = chip->bus;
	u8 ce = rtc62421_ce(chip, sources), mask = ce & RTC62421_CE_MASK ?: 0xf;

	/* With no IRQ declared, STD.P may be wired to something else, so leave it alone. */
	if (!chip->has_irq)
		return RTC_PARALLEL_OK;

	rtc_parallel_begin(bus);
	if (rtc_parallel_read_stable(bus, RTC62421_CE, mask) == (ce & mask))
		return rtc_parallel_end(bus);

	/* Changing the rate can set the flag, so do it masked, and clear the flag before use. */
	if (ce & RTC62421_CE_ITRPT) {
		rtc_parallel_write_check(bus, RTC62421_CE, ce | RTC62421_CE_MASK, 0xf);
		rtc_parallel_write(bus, RTC62421_CD,
				   rtc_parallel_read_stable(bus, RTC62421_CD, RTC62421_CD_HOLD));
	}
	rtc_parallel_write_check(bus, RTC62421_CE, ce, 0xf);
	return rtc_parallel_end(bus);
}

static const struct rtc_parallel_chip rtc62421_chip = {
	.bus = {
		.name = "RTC-62421",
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
		.is_present = rtc62421_is_present,
	},
	.clock = {
		.carry_us = RTC62421_CARRY_US,
		.first_edge_ms = MSEC_PER_SEC,
		.mode = rtc62421_mode,
		.read = rtc62421_read,
		.write = rtc62421_write,
	},
	.irq = {
		.ticks = GENMASK(RTC_PARALLEL_1S, RTC_PARALLEL_1H) | BIT(RTC_PARALLEL_64HZ),
		.arm = rtc62421_arm,
		.arm_writes = true,
		.ack = rtc62421_ack,
	},
};

/*
 * Returns the data lines that are dead at the chip's end. If a line is low in every register,
 * the seconds of a running chip settle that within 10 s. That wait would be common for D3, so
 * that line is suspected only if CE reads as RTC62421_CE_IDLE without it.
 */
static u8 rtc62421_dead_lines(struct rtc_parallel_bus *bus)
{
	u8 regs[RTC62421_REGS], reg, high = 0;
	int seconds;

	for (seconds = 0; seconds < RTC62421_UNITS_PERIOD; seconds++) {
		rtc_parallel_begin(bus);
		for (reg = 0; reg < RTC62421_REGS; reg++) {
			regs[reg] = rtc_parallel_read(bus, reg);
			high |= regs[reg];
		}
		if (high && regs[RTC62421_CE] != (RTC62421_CE_IDLE & ~RTC62421_D3))
			high |= RTC62421_D3;
		if (rtc_parallel_end(bus) || !high || high == 0xf ||
		    regs[RTC62421_CF] & RTC62421_CF_HALTS || regs[RTC62421_CD] & RTC62421_CD_HOLD)
			return 0;

		msleep(MSEC_PER_SEC);
	}
	return ~high & 0xf;
}

static int rtc62421_probe(struct platform_device *pdev)
{
	struct rtc_parallel *rp;
	struct rtc62421 *chip;
	int irq, dead;

	chip = devm_kzalloc(&pdev->dev, sizeof(*chip), GFP_KERNEL);
	if (!chip)
		return -ENOMEM;

	chip->ops = rtc62421_chip;
	rp = rtc_parallel_create(pdev, &chip->ops, chip);
	if (IS_ERR(rp))
		return PTR_ERR(rp);

	/* On wires, use pulses if the trigger type allows: they need no write to end them. */
	irq = platform_get_irq_optional(pdev, 0);
	chip->has_irq = irq > 0;
	if (chip->has_irq && !platform_get_mem_or_io(pdev, 0) &&
	    irq_get_trigger_type(irq) & IRQ_TYPE_EDGE_BOTH)
		chip->ops.irq.ack = NULL;

	chip->bus = rtc_parallel_bus(rp);
	/* One spoilt transfer must not hide a dead line, so look twice. */
	dead = rtc62421_dead_lines(chip->bus) ?: rtc62421_dead_lines(chip->bus);
	if (dead)
		return dev_err_probe(&pdev->dev, -EIO,
				     "wiring fault: D%d is open, stuck or shorted; check the wiring (prtc check)\n",
				     ffs(dead) - 1);

	return PTR_ERR_OR_ZERO(rtc_parallel_register(rp, 0));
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
