// SPDX-License-Identifier: GPL-2.0-only
/* Epson RTC-58321 and OKI MSM58321, on GPIO lines */

#include <linux/interrupt.h>
#include <linux/iopoll.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>

#include "rtc-58321.h"
#include "rtc-parallel.h"

#define RTC58321_BUSY_POLL_US	200
#define RTC58321_BUSY_LIMIT_US	4000

/* This illegal tens digit of the year marks a set in progress. It lasts until the next decade. */
#define RTC58321_YEAR10_INVALID	0xf

struct rtc58321 {
	struct device *dev;
	struct rtc_parallel *rp;
	struct rtc_parallel_bus *bus;
	struct gpio_desc *busy;
	struct gpio_desc *stop;
	/* Some boards gate the IRQ: [0] lets BUSY through, [1] the minute pulse (unused). */
	struct gpio_desc *irq_enable[2];

	/* The 1024 Hz reference signal on D0. These change only under the bus lock. */
	int ref_irq;
	bool ref_on;
	bool ref_requested;
	atomic64_t ref_ignore_until;	/* an edge before this is from the last transfer */
};

/* Sets an optional line. On older kernels, only the array setter reports errors. */
static enum rtc_parallel_result rtc58321_set_line(struct gpio_desc *line, unsigned long active)
{
	if (line && gpiod_set_array_value_cansleep(1, &line, NULL, &active))
		return RTC_PARALLEL_IO_ERROR;

	return RTC_PARALLEL_OK;
}

static irqreturn_t rtc58321_ref_interrupt(int irq, void *data)
{
	struct rtc58321 *chip = data;
	struct pps_event_time stamp;

	pps_get_ts(&stamp);
	if (rtc_parallel_now() >= atomic64_read(&chip->ref_ignore_until))
		rtc_parallel_tick(chip->rp, &stamp);

	return IRQ_HANDLED;
}

/*
 * D0 carries 1024 Hz only while the reference register is being read. With that
 * tick selected, such a read is therefore held between transfers, and D0 is used as
 * an IRQ. The IRQ is freed for each transfer: on some controllers, gpiolib refuses
 * to make a line an output while it has an IRQ, even a disabled one.
 */
static int rtc58321_set_idle(void *priv, bool idle)
{
	struct rtc58321 *chip = priv;
	int err;

	if (chip->ref_requested)
		free_irq(chip->ref_irq, chip);
	chip->ref_requested = false;
	if (!idle || !chip->ref_on)
		return 0;

	err = rtc_parallel_start_read(chip->bus, RTC58321_REF);
	if (err)
		return err;

	atomic64_set(&chip->ref_ignore_until, KTIME_MAX);
	err = request_irq(chip->ref_irq, rtc58321_ref_interrupt, IRQF_TRIGGER_FALLING,
			  dev_name(chip->dev), chip);
	atomic64_set(&chip->ref_ignore_until, rtc_parallel_now() + RTC_PARALLEL_REPLAY_NS);
	chip->ref_requested = !err;
	return err;
}

static enum rtc_parallel_result rtc58321_check_busy(struct rtc58321 *chip)
{
	int busy = gpiod_get_value_cansleep(chip->busy);

	if (busy < 0)
		return RTC_PARALLEL_IO_ERROR;

	return busy ? RTC_PARALLEL_BUSY : RTC_PARALLEL_OK;
}

static enum rtc_parallel_result rtc58321_wait_ready(struct rtc58321 *chip)
{
	enum rtc_parallel_result result;

	read_poll_timeout(rtc58321_check_busy, result, result != RTC_PARALLEL_BUSY,
			  RTC58321_BUSY_POLL_US, RTC58321_BUSY_LIMIT_US, false, chip);
	return result;
}

static void rtc58321_read(void *priv, struct rtc_parallel_digits *d)
{
	struct rtc58321 *chip = priv;
	struct rtc_parallel_bus *bus = chip->bus;
	u8 hour, mday;

	rtc_parallel_fail(bus, rtc58321_check_busy(chip));
	d->sec = rtc_parallel_read_pair(bus, RTC58321_SEC) & 0x7f;
	d->min = rtc_parallel_read_pair(bus, RTC58321_MIN) & 0x7f;
	hour = rtc_parallel_read_pair(bus, RTC58321_HOUR);
	mday = rtc_parallel_read_pair(bus, RTC58321_MDAY);
	d->mon = rtc_parallel_read_pair(bus, RTC58321_MON) & 0x1f;
	d->year = rtc_parallel_read_pair(bus, RTC58321_YEAR);
	rtc_parallel_fail(bus, rtc58321_check_busy(chip));

	d->hour = hour & 0x3f;
	d->twelve_hour = !(hour >> 4 & RTC58321_H10_24H);
	d->pm = hour >> 4 & RTC58321_H10_PM;
	d->mday = mday & 0x3f;
	/* Some DOS software counts years from 1900, so that 2025 is 12 tens and 5. */
	if (d->year >= 0xa0 && d->year >> 4 != RTC58321_YEAR10_INVALID)
		d->year -= 0xa0;
	d->faults = mday >> 4 & RTC58321_D10_LEAP ? RTC_PARALLEL_LEAP_CODE : 0;
}

/*
 * The two addresses of the reference register are sent on the data lines. If one of those is
 * dead or swapped, they select other registers, which differ or have D3 low. The reference
 * signal on D3 is low for only 122 us in an hour.
 */
static u8 rtc58321_bad_lines(const u8 *regs)
{
	u8 differ = (regs[RTC58321_REF] ^ regs[RTC58321_REF + 1]) & ~RTC58321_REF_1024HZ;

	return differ || !(regs[RTC58321_REF] & RTC58321_REF_1H) ? 0xf : 0;
}

/*
 * The chip has no flag for a set in progress, so its tens of years are made invalid
 * first. The datasheet does not promise that such a digit is stored. If it is not,
 * a legal digit that differs from the stored one shows whether the chip takes writes.
 * A set of such a chip that is cut short can leave a wrong date.
 */
static enum rtc_parallel_result rtc58321_invalidate(struct rtc58321 *chip)
{
	struct rtc_parallel_bus *bus = chip->bus;
	u8 tens = 0;
	int tries;

	rtc_parallel_begin(bus);
	/* The first write is lost if this task is delayed into a carry. */
	for (tries = 0; tries < 2 && tens != RTC58321_YEAR10_INVALID; tries++) {
		rtc_parallel_fail(bus, rtc58321_wait_ready(chip));
		rtc_parallel_write(bus, RTC58321_YEAR10, RTC58321_YEAR10_INVALID);
		tens = rtc_parallel_read_stable(bus, RTC58321_YEAR10, 0xf);
	}
	if (tens != RTC58321_YEAR10_INVALID)
		rtc_parallel_write_check(bus, RTC58321_YEAR10, tens ? 0 : 1, 0xf);

	return rtc_parallel_end(bus);
}

/*
 * The divider reset keeps the next carry away, even where STOP is not wired. Digit n
 * may be written no sooner than n us after STOP rises, which this order ensures.
 *
 * A reset cannot be read back, and without it the clock would be up to 1 s fast. So it is
 * repeated after the seconds. A glitch that spoils both resets spoils those digits too, which
 * shows unless the chip held that second already.
 */
static enum rtc_parallel_result rtc58321_write(void *priv, const struct rtc_parallel_digits *d,
					       ktime_t deadline)
{
	const struct rtc_parallel_reg digits[] = {
		{ RTC58321_SEC, d->sec, 0x7f },
		{ RTC58321_RESET, 0, 0 },
		{ RTC58321_MIN, d->min, 0x7f },
		{ RTC58321_HOUR, d->hour | RTC58321_H10_24H << 4, 0xff },
		{ RTC58321_WDAY, d->wday, 0 },
		{ RTC58321_MDAY, d->mday, 0xff },		/* with leap code 0 */
		{ RTC58321_MON, d->mon, 0x1f },
		{ RTC58321_YEAR, d->year & 0xf, 0xf },
	};
	struct rtc58321 *chip = priv;
	struct rtc_parallel_bus *bus = chip->bus;
	enum rtc_parallel_result result;

	/* Give up here if the chip takes no writes: raising STOP could cost it a second. */
	result = rtc58321_invalidate(chip);
	if (result)
		return result;

	/* STOP acts only while the chip is selected. */
	rtc_parallel_begin(bus);
	rtc_parallel_fail(bus, rtc58321_set_line(chip->stop, true));
	rtc_parallel_write(bus, RTC58321_RESET, 0);
	if (rtc58321_wait_ready(chip))
		rtc_parallel_fail(bus, RTC_PARALLEL_IO_ERROR);
	rtc_parallel_write_all(bus, digits, ARRAY_SIZE(digits));
	rtc_parallel_write_before(bus, RTC58321_YEAR10, d->year >> 4, deadline);
	rtc_parallel_fail(bus, rtc58321_set_line(chip->stop, false));
	return rtc_parallel_end(bus);
}

/* BUSY pulses every second whatever is asked for, unless the board can gate it. */
static enum rtc_parallel_result rtc58321_arm(void *priv, const struct rtc_parallel_sources *sources)
{
	bool ref_on = sources->tick == RTC_PARALLEL_1024HZ;
	struct rtc58321 *chip = priv;
	enum rtc_parallel_result result;

	result = rtc58321_set_line(chip->irq_enable[0], sources->seconds);
	if (ref_on == chip->ref_on && ref_on == READ_ONCE(chip->ref_requested))
		return result;

	rtc_parallel_begin(chip->bus);
	chip->ref_on = ref_on;
	return rtc_parallel_end(chip->bus) ?: result;
}

static const struct rtc_parallel_chip rtc58321_chip = {
	.bus = {
		.name = "RTC-58321",
		.data_bits = 4,
		.registers = RTC58321_REGS,
		.unused_bits = {
			[RTC58321_SEC + 1] = 0x8, [RTC58321_MIN + 1] = 0x8, [RTC58321_WDAY] = 0x8,
			[RTC58321_MON + 1] = 0xe,
		},
		.timing = {
			.strobe = RTC58321_STROBE_NS,
			.setup = RTC58321_SETUP_NS,
			.latch = RTC58321_LATCH_NS,
			.hold = RTC58321_HOLD_NS,
			.pulse = RTC58321_PULSE_NS,
			.recovery = RTC58321_RECOVERY_NS,
		},
		.bad_lines = rtc58321_bad_lines,
		.set_idle = rtc58321_set_idle,
	},
	.clock = {
		.carry_us = RTC58321_CARRY_US,
		.first_edge_ms = MSEC_PER_SEC,
		.first_edge_late_ms = RTC58321_RESET_TOLERANCE_MS,
		.read = rtc58321_read,
		.write = rtc58321_write,
	},
	.irq = {
		.ticks = GENMASK(RTC_PARALLEL_1S, RTC_PARALLEL_1H),
		.arm = rtc58321_arm,
	},
};

static int rtc58321_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct rtc58321 *chip;
	unsigned long ticks;
	int ret;

	if (platform_get_mem_or_io(pdev, 0))
		return dev_err_probe(dev, -EINVAL, "reg: this chip works on GPIO lines only\n");

	chip = devm_kzalloc(dev, sizeof(*chip), GFP_KERNEL);
	if (!chip)
		return -ENOMEM;

	chip->dev = dev;
	chip->rp = rtc_parallel_create(pdev, &rtc58321_chip, chip);
	if (IS_ERR(chip->rp))
		return PTR_ERR(chip->rp);

	chip->bus = rtc_parallel_bus(chip->rp);
	ret = rtc_parallel_get_gpios(chip->bus, "busy", GPIOD_IN, &chip->busy, 1, 1);
	if (ret < 0)
		return ret;

	ret = rtc_parallel_get_gpios(chip->bus, "stop", GPIOD_OUT_LOW, &chip->stop, 0, 1);
	if (ret < 0)
		return ret;

	ret = rtc_parallel_get_gpios(chip->bus, "irq-enable", GPIOD_OUT_LOW, chip->irq_enable, 0,
				     ARRAY_SIZE(chip->irq_enable));
	if (ret < 0)
		return ret;

	chip->ref_irq = rtc_parallel_data_irq(chip->bus);
	ticks = chip->ref_irq > 0 ? BIT(RTC_PARALLEL_1024HZ) : 0;
	return PTR_ERR_OR_ZERO(rtc_parallel_register(chip->rp, ticks));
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
MODULE_VERSION(RTC_PARALLEL_VERSION);
