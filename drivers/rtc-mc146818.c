// SPDX-License-Identifier: GPL-2.0-only
/* Motorola MC146818 and its clones, and Dallas DS12887, behind two ports or on GPIO lines */

#include <linux/bcd.h>
#include <linux/delay.h>
#include <linux/math64.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/nvmem-provider.h>

#include "rtc-mc146818.h"
#include "rtc-parallel.h"

#define MC146818_B_IRQS		(MC146818_B_PIE | MC146818_B_AIE | MC146818_B_UIE)

#define MC146818_UIP_TRIES	50
#define MC146818_UIP_POLL_US	200
#define MC146818_ARM_TRIES	3
#define MC146818_RAM_BURST	8

static const struct rtc_parallel_reg mc146818_magic[] = {
	{ MC146818_SEC_ALARM, MC146818_MAGIC_SEC },
	{ MC146818_MIN_ALARM, MC146818_MAGIC_MIN },
	{ MC146818_HOUR_ALARM, MC146818_MAGIC_HOUR },
};

struct mc146818_variant {
	unsigned int registers;
	unsigned int first_tick_ms;
	bool dallas;		/* has a 32 kHz crystal only, and VRT shows its battery */
};

struct mc146818 {
	struct device *dev;
	struct rtc_parallel *rp;
	struct rtc_device *rtc;
	struct rtc_parallel_bus *bus;
	struct rtc_parallel_chip ops;	/* mc146818_chip, with the variant's first tick */
	const struct mc146818_variant *variant;
	u8 divider;		/* the DV bits that suit the crystal */
	u8 idle_rate;		/* the RS bits as found: SQW may depend on them */
	u8 enabled;		/* the interrupt enables that the driver has set in register B */
	bool vrt_was_low;	/* the wiring check saw this, and it is not yet reported */
	bool vrt_must_set;	/* VRT has been seen high, so a read of register D must set it */
	bool all_zero;		/* probe found it present but all zeros, and it is not yet set */
	bool has_irq;
	bool force_binary;
	bool ignore_vrt;
};

/*
 * Returns register D as it reads from the second read on. The first read sets VRT, and so
 * destroys the sign of a power failure. That is saved for mc146818_battery().
 */
static u8 mc146818_read_d(struct mc146818 *chip)
{
	u8 first = rtc_parallel_read(chip->bus, MC146818_D);
	u8 d = rtc_parallel_read_stable(chip->bus, MC146818_D, 0xff);

	if (!(first & MC146818_D_VRT) && d & MC146818_D_VRT)
		chip->vrt_was_low = true;

	return d;
}

/*
 * The time and control registers of a new chip can hold anything, even all zeros or
 * all ones. Register D shows that it is there: from the second read on, it is 0x80
 * unless a DS12887's battery is empty.
 *
 * On a board that ties the PS pin low (motorola,ignore-vrt), register D is 0 too, and
 * it takes a write to tell a chip full of zeros from an empty bus. Only probe makes that
 * write, before chip->rtc exists. Later, over a loose wire, it could land in the time.
 */
static bool mc146818_is_present(void *priv, u8 high)
{
	struct mc146818 *chip = priv;
	struct rtc_parallel_bus *bus = chip->bus;
	u8 d = mc146818_read_d(chip);

	if (high)
		return !(d & high);
	if (!chip->ignore_vrt)
		return d & MC146818_D_VRT;

	if (!chip->rtc) {
		rtc_parallel_write(bus, MC146818_SEC_ALARM, 0x15);
		chip->all_zero = rtc_parallel_read(bus, MC146818_MIN_ALARM) != 0x15 &&
			      rtc_parallel_read(bus, MC146818_SEC_ALARM) == 0x15;
		rtc_parallel_write(bus, MC146818_SEC_ALARM, 0);
	}
	return chip->all_zero;
}

static bool mc146818_loss_recorded(struct rtc_parallel_bus *bus)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(mc146818_magic); i++)
		if (rtc_parallel_read(bus, mc146818_magic[i].reg) != mc146818_magic[i].val)
			return false;

	return true;
}

static void mc146818_mode(void *priv, struct rtc_parallel_digits *d)
{
	struct mc146818 *chip = priv;
	u8 a = rtc_parallel_read(chip->bus, MC146818_A);
	u8 b = rtc_parallel_read(chip->bus, MC146818_B);

	d->binary = b & MC146818_B_BINARY;
	d->twelve_hour = !(b & MC146818_B_24H);
	if ((a & MC146818_A_DV) != chip->divider || b & MC146818_B_SET)
		d->faults |= RTC_PARALLEL_STOPPED;
	if (b & MC146818_B_DSE)
		d->faults |= RTC_PARALLEL_SUMMER_TIME;
	if (mc146818_loss_recorded(chip->bus))
		d->faults |= RTC_PARALLEL_TIME_LOST;
}

/* Fails the transfer with -EBUSY during an update, when the time and alarm are off the bus. */
static void mc146818_check_ready(struct rtc_parallel_bus *bus)
{
	if (rtc_parallel_read(bus, MC146818_A) & MC146818_A_UIP)
		rtc_parallel_fail(bus, -EBUSY);
}

/*
 * If this task is preempted after it has checked UIP, the read can still meet an update
 * and give garbage. So the register is read twice, each time after a check of its own.
 *
 * If a wiring fault keeps the address from being latched, a read gives the register that
 * was read before. The two reads follow different registers, so that they then differ.
 */
static u8 mc146818_read_alarm_reg(struct rtc_parallel_bus *bus, u8 reg)
{
	u8 val[2];
	int i;

	for (i = 0; i < ARRAY_SIZE(val); i++) {
		mc146818_check_ready(bus);
		if (i)
			rtc_parallel_read(bus, MC146818_B);
		val[i] = rtc_parallel_read(bus, reg);
	}
	if (val[0] != val[1])
		rtc_parallel_fail(bus, -EIO);

	return val[0];
}

/*
 * Register D has a known value, which shows many faults of two lines: VRT is set by a
 * read, and the other bits are unused.
 */
static bool mc146818_register_d_is_legal(struct mc146818 *chip)
{
	u8 d = mc146818_read_d(chip);
	u8 unused = d & MC146818_D_UNUSED;

	if (d & MC146818_D_VRT)
		chip->vrt_must_set = !chip->variant->dallas && !chip->ignore_vrt;
	else if (chip->vrt_must_set)
		return false;

	return !unused || unused == MC146818_D_UNUSED;
}

/*
 * With two lines swapped, the address of register A can select the weekday or RAM,
 * and the clock then looks stopped. UIP tells them apart: it cannot be written.
 * This writes register A back as it was read, so the data lines must be tested first.
 * A divider that is in reset or in a test mode is left alone.
 */
static bool mc146818_reaches_register_a(struct mc146818 *chip)
{
	struct rtc_parallel_bus *bus = chip->bus;
	u8 a = rtc_parallel_read(bus, MC146818_A);

	if ((a & MC146818_A_DV) == chip->divider)
		return true;

	a = rtc_parallel_read_stable(bus, MC146818_A, 0xff);
	if (a > (MC146818_A_DV_32KHZ | MC146818_A_RS))
		return true;

	rtc_parallel_write(bus, MC146818_A, a | MC146818_A_UIP);
	if (!(rtc_parallel_read(bus, MC146818_A) & MC146818_A_UIP))
		return true;

	rtc_parallel_write(bus, MC146818_A, a);
	return rtc_parallel_read(bus, MC146818_A) & MC146818_A_UIP;
}

/*
 * Tests the data lines on the alarm's seconds. Each pattern is a legal BCD value or
 * "don't care". The first two settle D6 and D7, which few dates use. The others
 * find shorts among the lower lines.
 */
static u8 mc146818_test_data(void *priv, u8 unverified)
{
	static const u8 patterns[] = { 0x55, 0xea, 0xcc, 0xf0 };
	struct mc146818 *chip = priv;
	struct rtc_parallel_bus *bus = chip->bus;
	u8 saved, wrong, not_restored;

	if (!mc146818_register_d_is_legal(chip))
		return 0xff;

	saved = mc146818_read_alarm_reg(bus, MC146818_SEC_ALARM);
	if (rtc_parallel_error(bus))
		return 0;

	wrong = rtc_parallel_test_register(bus, MC146818_SEC_ALARM, saved, patterns,
					   unverified & 0x3f ? ARRAY_SIZE(patterns) : 2);
	not_restored = rtc_parallel_restore(bus, MC146818_SEC_ALARM, saved);
	if (wrong || not_restored)
		return wrong ?: not_restored;

	return mc146818_reaches_register_a(chip) ? 0 : 0xff;
}

static void mc146818_split_hour(struct rtc_parallel_digits *d, u8 hour)
{
	d->pm = d->twelve_hour && hour & MC146818_HOUR_PM;
	d->hour = d->pm ? hour & ~MC146818_HOUR_PM : hour;
}

static void mc146818_read(void *priv, struct rtc_parallel_digits *d)
{
	struct mc146818 *chip = priv;
	struct rtc_parallel_bus *bus = chip->bus;

	mc146818_check_ready(bus);
	d->sec = rtc_parallel_read(bus, MC146818_SEC);
	d->min = rtc_parallel_read(bus, MC146818_MIN);
	mc146818_split_hour(d, rtc_parallel_read(bus, MC146818_HOUR));
	d->mday = rtc_parallel_read(bus, MC146818_MDAY);
	d->mon = rtc_parallel_read(bus, MC146818_MON);
	d->year = rtc_parallel_read(bus, MC146818_YEAR);
}

/*
 * Motorola's parts use the last two seconds of a day to decide whether the month
 * ends, and get it wrong if they are set within them. The datasheet names days 29
 * and 30; day 28 can end a month as well.
 */
static bool mc146818_cannot_set(void *priv, const struct rtc_parallel_digits *d)
{
	struct mc146818 *chip = priv;

	return !chip->variant->dallas && d->mday >= 0x28 && d->mday <= 0x30 &&
	       d->hour == 0x23 && d->min == 0x59 && d->sec >= 0x58;
}

/* Converts a BCD value to the format that register B, given as @b, selects. */
static u8 mc146818_format(u8 bcd, u8 b)
{
	return b & MC146818_B_BINARY ? bcd2bin(bcd) : bcd;
}

static void mc146818_write_time(struct rtc_parallel_bus *bus, const struct rtc_parallel_digits *d,
				u8 b)
{
	const struct rtc_parallel_reg time[] = {
		{ MC146818_SEC, mc146818_format(d->sec, b), 0xff },
		{ MC146818_MIN, mc146818_format(d->min, b), 0xff },
		{ MC146818_HOUR, mc146818_format(d->hour, b), 0xff },
		{ MC146818_MDAY, mc146818_format(d->mday, b), 0xff },
		{ MC146818_MON, mc146818_format(d->mon, b), 0xff },
		{ MC146818_YEAR, mc146818_format(d->year, b), 0xff },
	};

	rtc_parallel_write_all(bus, time, ARRAY_SIZE(time));
}

/*
 * The chip stays in binary or BCD mode, as other software may expect. SET is cleared
 * before the divider is released, so that the first update comes when the datasheet
 * says. Until then one of the two makes the clock invalid, should the power fail.
 */
static int mc146818_write(void *priv, const struct rtc_parallel_digits *d, ktime_t deadline)
{
	struct mc146818 *chip = priv;
	struct rtc_parallel_bus *bus = chip->bus;
	u8 rate, b;

	rtc_parallel_begin(bus);
	rate = rtc_parallel_read_stable(bus, MC146818_A, MC146818_A_RS);
	b = rtc_parallel_read_stable(bus, MC146818_B, 0xff) | MC146818_B_24H;
	b &= ~(MC146818_B_SET | MC146818_B_DSE);
	if (chip->force_binary)
		b |= MC146818_B_BINARY;

	rtc_parallel_write_check(bus, MC146818_B, b | MC146818_B_SET, MC146818_B_SET, -EROFS);
	rtc_parallel_write(bus, MC146818_A, rate | MC146818_A_DV_RESET);
	mc146818_write_time(bus, d, b);
	/* Remove the record of a lost time, which mc146818_record_loss() may have left. */
	if (mc146818_loss_recorded(bus))
		rtc_parallel_write(bus, MC146818_HOUR_ALARM, 0);
	rtc_parallel_write(bus, MC146818_B, b);
	/* Some clones ignore a weekday that is written under SET. */
	rtc_parallel_write(bus, MC146818_WDAY, d->wday + 1);
	rtc_parallel_write_before(bus, MC146818_A, rate | chip->divider, deadline);
	if (!rtc_parallel_error(bus)) {
		chip->all_zero = false;
		chip->vrt_was_low = false;
	}
	return rtc_parallel_end(bus);
}

/*
 * On a DS12887, VRT is low for as long as the battery is empty. On the others it
 * goes low when the supply fails, and the first read of it sets it again.
 */
static int mc146818_battery(void *priv)
{
	struct mc146818 *chip = priv;
	u8 d = 0;
	int err;

	if (chip->ignore_vrt)
		return 0;

	rtc_parallel_begin(chip->bus);
	if (chip->variant->dallas)
		d = rtc_parallel_read_stable(chip->bus, MC146818_D, MC146818_D_VRT);
	else if (!chip->vrt_was_low)
		d = rtc_parallel_read(chip->bus, MC146818_D);
	err = rtc_parallel_end(chip->bus);
	if (err)
		return err;

	chip->vrt_was_low = false;
	if (d & MC146818_D_VRT)
		return 0;

	return chip->variant->dallas ? RTC_VL_BACKUP_EMPTY : RTC_VL_DATA_INVALID;
}

/*
 * VRT reports a power failure to one read only, and a reboot would forget it. So it is
 * recorded as a magic value in the alarm registers. The clock is left running, because
 * that one read could have been noise.
 */
static int mc146818_record_loss(void *priv)
{
	struct mc146818 *chip = priv;
	unsigned int i;

	rtc_parallel_begin(chip->bus);
	for (i = 0; i < ARRAY_SIZE(mc146818_magic); i++)
		if (rtc_parallel_restore(chip->bus, mc146818_magic[i].reg, mc146818_magic[i].val))
			rtc_parallel_fail(chip->bus, -EIO);

	return rtc_parallel_end(chip->bus);
}

static void mc146818_write_alarm(struct rtc_parallel_bus *bus, u32 time_of_day, u8 b)
{
	u8 sec = mc146818_format(bin2bcd(time_of_day % 60), b);
	u8 min = mc146818_format(bin2bcd(time_of_day / 60 % 60), b);
	u8 hour = time_of_day / 3600, pm = 0;

	if (!(b & MC146818_B_24H)) {
		pm = hour >= 12 ? MC146818_HOUR_PM : 0;
		hour = hour % 12 ?: 12;
	}
	hour = mc146818_format(bin2bcd(hour), b) | pm;

	mc146818_check_ready(bus);
	rtc_parallel_write_check(bus, MC146818_SEC_ALARM, sec, 0xff, -EROFS);
	rtc_parallel_write_check(bus, MC146818_MIN_ALARM, min, 0xff, -EROFS);
	rtc_parallel_write_check(bus, MC146818_HOUR_ALARM, hour, 0xff, -EROFS);
}

/*
 * Decides whether to read register C before the enables in @b change to @enable.
 *
 * The chip sets its flags even while they are disabled, so enabling one can raise
 * an IRQ for an event that is long past. Reading C prevents that, but clears all
 * flags, including one that the IRQ handler is about to read. So C is read when a
 * tick is newly enabled, or when none of the enables was on before. If the alarm is
 * enabled while ticks are on, C is not read. An old AF then causes one read of the time,
 * which shows that the alarm is not due.
 *
 * With no IRQ there is no handler, and a stale AF would make the next probe take
 * the new alarm for expired.
 */
static bool mc146818_must_clear_flags(struct mc146818 *chip, u8 enable, u8 b)
{
	if (!chip->has_irq)
		return enable;

	return (enable & ~b & ~MC146818_B_AIE) || (enable && !(enable & b));
}

static int mc146818_try_arm(struct mc146818 *chip, const struct rtc_parallel_sources *sources)
{
	/* With no IRQ wired, leave other software's PIE and UIE as they are. */
	u8 ours = chip->has_irq ? MC146818_B_IRQS : MC146818_B_AIE;
	u8 enable = sources->alarm ? MC146818_B_AIE : 0;
	struct rtc_parallel_bus *bus = chip->bus;
	u8 a, b, rate = chip->idle_rate;

	if (sources->tick == RTC_PARALLEL_1S) {
		enable |= MC146818_B_UIE;
	} else if (sources->tick != RTC_PARALLEL_OFF) {
		enable |= MC146818_B_PIE;
		rate = 16 - (sources->tick - RTC_PARALLEL_1S);
	}

	rtc_parallel_begin(bus);
	a = rtc_parallel_read_stable(bus, MC146818_A, MC146818_A_DV | MC146818_A_RS);
	b = rtc_parallel_read_stable(bus, MC146818_B, 0xff);
	if (sources->alarm || (a & MC146818_A_RS) != rate || (b & ours) != enable)
		rtc_parallel_check_addresses(bus);
	if (sources->alarm)
		mc146818_write_alarm(bus, sources->time_of_day, b);
	if ((a & MC146818_A_RS) != rate)
		rtc_parallel_write(bus, MC146818_A, (a & MC146818_A_DV) | rate);
	if (mc146818_must_clear_flags(chip, enable, b))
		rtc_parallel_read(bus, MC146818_C);

	/* While SET is on, the chip keeps UIE clear, so the enables may not read back. */
	if ((b & ours) != enable)
		rtc_parallel_write_check(bus, MC146818_B, (b & ~ours) | enable,
					 b & MC146818_B_SET ? 0 : ours, -EROFS);
	chip->enabled = enable;
	return rtc_parallel_end(bus);
}

static int mc146818_arm(void *priv, const struct rtc_parallel_sources *sources)
{
	int tries, failures = 0, err;

	for (tries = 0; tries < MC146818_UIP_TRIES; tries++) {
		/* Writes are lost if an update begins among them, so retry -EROFS too. */
		err = mc146818_try_arm(priv, sources);
		if (!err || (err != -EBUSY && ++failures == MC146818_ARM_TRIES))
			return err;

		usleep_range(MC146818_UIP_POLL_US, MC146818_UIP_POLL_US + 50);
	}
	return -ETIMEDOUT;
}

/* /RESET clears the interrupt enables. SET clears UIE as well, but that is not a reset. */
static bool mc146818_was_reset(void *priv)
{
	struct mc146818 *chip = priv;
	u8 b;

	if (!chip->enabled)
		return false;

	rtc_parallel_begin(chip->bus);
	b = rtc_parallel_read_stable(chip->bus, MC146818_B, 0xff);
	if (b & MC146818_B_SET)
		b |= MC146818_B_UIE;

	return !rtc_parallel_end(chip->bus) && chip->enabled & ~b;
}

static unsigned int mc146818_ack(void *priv)
{
	struct mc146818 *chip = priv;
	unsigned int causes = 0;
	u8 c;

	rtc_parallel_begin(chip->bus);
	c = rtc_parallel_read(chip->bus, MC146818_C);
	/* Reading C clears it, so 0xff twice running means that no chip drives the bus. */
	if (!(c & MC146818_C_IRQF) ||
	    (c == 0xff && rtc_parallel_read(chip->bus, MC146818_C) == 0xff))
		c = 0;

	c &= chip->enabled;
	if (c & MC146818_C_PF)
		causes |= RTC_PARALLEL_IRQ_TICK | RTC_PARALLEL_IRQ_FAST;
	if (c & MC146818_C_UF)
		causes |= RTC_PARALLEL_IRQ_TICK;
	if (c & MC146818_C_AF)
		causes |= RTC_PARALLEL_IRQ_SECOND;

	/* After an error, a level IRQ repeats, or the worker notices the missing interrupt. */
	if (rtc_parallel_end(chip->bus))
		return 0;

	udelay(MC146818_IRQ_RELEASE_US);
	return causes;
}

/* Returns true if the alarm is disabled, or fired while no driver was bound. */
static bool mc146818_alarm_expired(struct rtc_parallel_bus *bus, u8 b)
{
	return !(b & MC146818_B_AIE) || rtc_parallel_read(bus, MC146818_C) & MC146818_C_AF;
}

/*
 * Returns the seconds from @now until the alarm registers next match, 0 if there
 * is no alarm, or an error. They hold no date, and any of them may be "don't care".
 */
static int mc146818_read_alarm(void *priv, time64_t now)
{
	struct mc146818 *chip = priv;
	struct rtc_parallel_bus *bus = chip->bus;
	struct rtc_parallel_digits d;
	int sec, min, hour, err;
	u32 today, ahead;
	u8 b, raw_hour;
	bool over;

	rtc_parallel_begin(bus);
	b = rtc_parallel_read_stable(bus, MC146818_B, 0xff);
	d.sec = mc146818_read_alarm_reg(bus, MC146818_SEC_ALARM);
	d.min = mc146818_read_alarm_reg(bus, MC146818_MIN_ALARM);
	raw_hour = mc146818_read_alarm_reg(bus, MC146818_HOUR_ALARM);
	over = mc146818_alarm_expired(bus, b);
	err = rtc_parallel_end(bus);
	if (err || over)
		return err;

	d.binary = b & MC146818_B_BINARY;
	d.twelve_hour = !(b & MC146818_B_24H);
	mc146818_split_hour(&d, raw_hour);
	sec = rtc_parallel_decode_field(d.sec, d.binary);
	min = rtc_parallel_decode_field(d.min, d.binary);
	hour = rtc_parallel_decode_hour(&d);

	div_u64_rem(now, 24 * 3600, &today);
	for (ahead = 1; ahead <= 24 * 3600; ahead++) {
		u32 t = today + ahead;

		if ((d.sec >= MC146818_ALARM_ANY || t % 60 == sec) &&
		    (d.min >= MC146818_ALARM_ANY || t / 60 % 60 == min) &&
		    (raw_hour >= MC146818_ALARM_ANY || t / 3600 % 24 == hour))
			return ahead;
	}
	return 0;
}

static const struct rtc_parallel_chip mc146818_chip = {
	.name = "MC146818",
	.bus = {
		.data_bits = 8,
		.registers = DS12887_REGS,
		/* Reading changes C and D, and the RAM after them would verify no more lines. */
		.skip_regs = GENMASK(15, MC146818_C),
		.timing = {
			.strobe = MC146818_STROBE_NS,
			.setup = MC146818_SETUP_NS,
			.latch = MC146818_LATCH_NS,
			.hold = MC146818_HOLD_NS,
			.pulse = MC146818_PULSE_NS,
			.recovery = MC146818_RECOVERY_NS,
		},
		.test_data = mc146818_test_data,
		.is_present = mc146818_is_present,
	},
	.clock = {
		.mode = mc146818_mode,
		.read = mc146818_read,
		.cannot_set = mc146818_cannot_set,
		.write = mc146818_write,
		.battery = mc146818_battery,
		.record_loss = mc146818_record_loss,
	},
	.irq = {
		.ticks = GENMASK(RTC_PARALLEL_8192HZ, RTC_PARALLEL_1S),
		.arm = mc146818_arm,
		.was_reset = mc146818_was_reset,
		.ack = mc146818_ack,
		.read_alarm = mc146818_read_alarm,
	},
};

/*
 * Motorola's parts ignore AD6, so on one that is wrongly declared as a DS12887, a
 * write to the upper RAM would land in the clock. Returns -ENXIO for such a chip.
 */
static int mc146818_check_upper_ram(struct mc146818 *chip)
{
	u8 upper = MC146818_REGS + MC146818_RAM, low, high, changed;
	struct rtc_parallel_bus *bus = chip->bus;
	int err;

	rtc_parallel_begin(bus);
	low = rtc_parallel_read_stable(bus, MC146818_RAM, 0xff);
	high = rtc_parallel_read_stable(bus, upper, 0xff);
	err = rtc_parallel_end(bus);
	if (err || low != high)
		return err;

	rtc_parallel_begin(bus);
	rtc_parallel_write(bus, upper, high ^ 0xff);
	changed = rtc_parallel_read_stable(bus, MC146818_RAM, 0xff);
	err = rtc_parallel_end(bus);

	rtc_parallel_begin(bus);
	rtc_parallel_write(bus, upper, high);
	err = rtc_parallel_end(bus) ?: err;
	if (err || changed == low)
		return err;

	dev_err_ratelimited(chip->dev, "this is no DS12887: it has 50 bytes of RAM\n");
	return -ENXIO;
}

static int mc146818_ram_access(struct mc146818 *chip, unsigned int offset, u8 *buf, size_t len,
			       bool write)
{
	struct rtc_parallel_bus *bus = chip->bus;
	unsigned int reg = MC146818_RAM + offset;
	size_t i;
	int err;

	rtc_lock(chip->rtc);
	/* With a dead line, a RAM address could select a time register. */
	err = rtc_parallel_check_bus(chip->rp);
	if (!err && write && reg + len > MC146818_REGS)
		err = mc146818_check_upper_ram(chip);

	for (i = 0; i < len && !err; i++) {
		/* On GPIO, the whole RAM would take over a millisecond of busy-waiting. */
		if (i % MC146818_RAM_BURST == MC146818_RAM_BURST - 1)
			usleep_range(20, 100);

		rtc_parallel_begin(bus);
		if (write)
			rtc_parallel_write_check(bus, reg + i, buf[i], 0xff, -EIO);
		else
			buf[i] = rtc_parallel_read_stable(bus, reg + i, 0xff);
		err = rtc_parallel_end(bus);
	}
	rtc_unlock(chip->rtc);

	return err;
}

static int mc146818_ram_read(void *priv, unsigned int offset, void *val, size_t len)
{
	return mc146818_ram_access(priv, offset, val, len, false);
}

static int mc146818_ram_write(void *priv, unsigned int offset, void *val, size_t len)
{
	return mc146818_ram_access(priv, offset, val, len, true);
}

/* Disables the interrupts that other software left on, which would hold a shared IRQ low. */
static int mc146818_init_chip(struct mc146818 *chip)
{
	u8 b, unwanted = chip->has_irq ? MC146818_B_PIE | MC146818_B_UIE : 0;
	struct rtc_parallel_bus *bus = chip->bus;

	rtc_parallel_begin(bus);
	chip->idle_rate = rtc_parallel_read_stable(bus, MC146818_A, MC146818_A_RS);
	b = rtc_parallel_read_stable(bus, MC146818_B, 0xff);
	if (mc146818_alarm_expired(bus, b))
		unwanted |= MC146818_B_AIE;
	if (b & unwanted)
		rtc_parallel_write(bus, MC146818_B, b & ~unwanted);

	return rtc_parallel_end(bus);
}

static int mc146818_read_properties(struct mc146818 *chip)
{
	struct device *dev = chip->dev;
	u32 hz = 32768;
	int err;

	chip->force_binary = device_property_read_bool(dev, "motorola,binary-mode");
	chip->ignore_vrt = device_property_read_bool(dev, "motorola,ignore-vrt");

	err = rtc_parallel_property(dev, "clock-frequency", &hz, 32768, 4194304);
	if (err)
		return err;

	if (hz == 32768)
		chip->divider = MC146818_A_DV_32KHZ;
	else if (chip->variant->dallas)
		return dev_err_probe(dev, -EINVAL, "clock-frequency must be 32768\n");
	else if (hz == 1048576)
		chip->divider = MC146818_A_DV_1MHZ;
	else if (hz == 4194304)
		chip->divider = MC146818_A_DV_4MHZ;
	else
		return dev_err_probe(dev, -EINVAL,
				     "clock-frequency must be 32768, 1048576 or 4194304\n");

	return 0;
}

static int mc146818_probe(struct platform_device *pdev)
{
	struct nvmem_config ram = {
		.name = "mc146818_nvram",
		.id = NVMEM_DEVID_AUTO,
		.type = NVMEM_TYPE_BATTERY_BACKED,
		.word_size = 1,
		.stride = 1,
		.reg_read = mc146818_ram_read,
		.reg_write = mc146818_ram_write,
	};
	struct device *dev = &pdev->dev;
	struct mc146818 *chip;
	int err;

	chip = devm_kzalloc(dev, sizeof(*chip), GFP_KERNEL);
	if (!chip)
		return -ENOMEM;

	chip->dev = dev;
	chip->variant = device_get_match_data(dev);
	if (!chip->variant && platform_get_device_id(pdev))
		chip->variant = (const void *)platform_get_device_id(pdev)->driver_data;
	if (!chip->variant)
		return -ENODEV;

	err = mc146818_read_properties(chip);
	if (err)
		return err;

	chip->ops = mc146818_chip;
	chip->ops.clock.first_tick_ms = chip->variant->first_tick_ms;
	chip->rp = rtc_parallel_create(pdev, &chip->ops, chip);
	if (IS_ERR(chip->rp))
		return PTR_ERR(chip->rp);

	chip->bus = rtc_parallel_bus(chip->rp);
	chip->has_irq = rtc_parallel_has_irq(chip->rp);
	err = rtc_parallel_find_chip(chip->rp);
	if (err)
		return err;

	err = mc146818_init_chip(chip);
	if (err)
		return dev_err_probe(dev, err, "the bus does not work\n");

	chip->rtc = rtc_parallel_rtc(chip->rp);
	if (IS_ENABLED(CONFIG_RTC_NVMEM)) {
		ram.size = chip->variant->registers - MC146818_RAM;
		ram.priv = chip;
		err = devm_rtc_nvmem_register(chip->rtc, &ram);
		if (err)
			return err;
	}

	return rtc_parallel_register(chip->rp, 0);
}

static const struct mc146818_variant mc146818_motorola = {
	.registers = MC146818_REGS,
	.first_tick_ms = MC146818_FIRST_TICK_MS,
};

static const struct mc146818_variant mc146818_hitachi = {
	.registers = MC146818_REGS,
	.first_tick_ms = HD146818_FIRST_TICK_MS,
};

static const struct mc146818_variant mc146818_dallas = {
	.registers = DS12887_REGS,
	.first_tick_ms = MC146818_FIRST_TICK_MS,
	.dallas = true,
};

static const struct of_device_id mc146818_of_match[] = {
	{ .compatible = "motorola,mc146818a", .data = &mc146818_motorola },
	{ .compatible = "hitachi,hd146818", .data = &mc146818_hitachi },
	/* Despite its name, this has always meant the parts whose first update takes 1 s. */
	{ .compatible = "motorola,mc146818p", .data = &mc146818_hitachi },
	{ .compatible = "dallas,ds12887", .data = &mc146818_dallas },
	{ }
};
MODULE_DEVICE_TABLE(of, mc146818_of_match);

static const struct platform_device_id mc146818_ids[] = {
	{ .name = "rtc-mc146818", .driver_data = (kernel_ulong_t)&mc146818_motorola },
	{ .name = "rtc-hd146818", .driver_data = (kernel_ulong_t)&mc146818_hitachi },
	{ .name = "rtc-mc146818p", .driver_data = (kernel_ulong_t)&mc146818_hitachi },
	{ .name = "rtc-ds12887", .driver_data = (kernel_ulong_t)&mc146818_dallas },
	{ }
};
MODULE_DEVICE_TABLE(platform, mc146818_ids);

static struct platform_driver mc146818_driver = {
	.driver = {
		.name = "rtc-mc146818",
		.of_match_table = mc146818_of_match,
		.pm = pm_sleep_ptr(&rtc_parallel_pm_ops),
	},
	.id_table = mc146818_ids,
	.probe = mc146818_probe,
	.shutdown = rtc_parallel_shutdown,
};

RTC_PARALLEL_DEFINE_PARAMS;

static bool ds12887;
module_param(ds12887, bool, 0444);
MODULE_PARM_DESC(ds12887, "The chip at io= or mem= is a DS12887, with 114 bytes of RAM");

static bool hd146818;
module_param(hd146818, bool, 0444);
MODULE_PARM_DESC(hd146818, "The chip at io= or mem= is an HD146818, whose first update takes 1 s");

static bool plain;
module_param(plain, bool, 0444);
MODULE_PARM_DESC(plain, "The old name of hd146818. Do not use it for a part from Motorola");

static int __init mc146818_init(void)
{
	const char *name = "rtc-mc146818";

	if (ds12887)
		name = "rtc-ds12887";
	else if (hd146818)
		name = "rtc-hd146818";
	else if (plain)
		name = "rtc-mc146818p";

	return rtc_parallel_add_driver(&mc146818_driver, &params, &mc146818_chip, name);
}
module_init(mc146818_init);

static void __exit mc146818_exit(void)
{
	platform_device_unregister(params.pdev);
	platform_driver_unregister(&mc146818_driver);
}
module_exit(mc146818_exit);

MODULE_AUTHOR("rtc-parallel");
MODULE_DESCRIPTION("Motorola MC146818 and Dallas DS12887 RTC driver for parallel buses");
MODULE_LICENSE("GPL");
MODULE_VERSION(RTC_PARALLEL_VERSION);
