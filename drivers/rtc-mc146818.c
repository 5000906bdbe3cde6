// SPDX-License-Identifier: GPL-2.0-only
/* Motorola MC146818 and its clones, and Dallas DS12887, behind two ports or on GPIO lines */

#include <linux/bcd.h>
#include <linux/delay.h>
#include <linux/log2.h>
#include <linux/math64.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/nvmem-provider.h>

#include "rtc-mc146818.h"
#include "rtc-parallel.h"

#define MC146818_B_IRQS		(MC146818_B_PIE | MC146818_B_AIE | MC146818_B_UIE)

#define MC146818_UIP_TRIES	50
#define MC146818_UIP_POLL_US	200
#define MC146818_RAM_BURST	8

#define MC146818_ALARM_REGS	3
#define MC146818_ALARM(i)	(MC146818_SEC_ALARM + 2 * (i))

/* A set leaves this "don't care" value in idle alarm registers, so that reads show each line. */
#define MC146818_ALARM_IDLE	0xff

static const u8 mc146818_magic[MC146818_ALARM_REGS] = {
	MC146818_MAGIC_SEC, MC146818_MAGIC_MIN, MC146818_MAGIC_HOUR,
};

enum mc146818_variant {
	MC146818_MOTOROLA = 1,
	MC146818_HITACHI,	/* takes 1 s for its first update */
	MC146818_DALLAS,	/* has more RAM, a 32 kHz crystal only, and VRT shows its battery */
};

struct mc146818 {
	struct device *dev;
	struct rtc_parallel *rp;
	struct rtc_parallel_bus *bus;
	struct rtc_parallel_chip ops;	/* mc146818_chip, with the variant's first edge */
	enum mc146818_variant variant;
	u8 divider;		/* the DV bits that suit the crystal */
	u8 idle_rate;		/* the RS bits from before the ticks, for SQW; 0xff until then */
	bool vrt_was_low;	/* a read has seen this, and it is not yet reported */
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

	if (d & MC146818_D_VRT && first == (d & ~MC146818_D_VRT) &&
	    chip->variant != MC146818_DALLAS)
		chip->vrt_was_low = true;

	return d;
}

/*
 * The time and control registers of a new chip can hold anything, even all zeros or
 * all ones. Register D shows that it is there: from the second read on, it is 0x80
 * unless a DS12887's battery is empty.
 *
 * On a board that ties the PS pin low (motorola,ignore-vrt), register D is 0 too. Reading
 * cannot tell a chip full of zeros from an empty bus there, so the chip is assumed.
 */
static bool mc146818_is_present(void *priv, u8 high)
{
	struct mc146818 *chip = priv;
	u8 d = mc146818_read_d(chip);

	if (high)
		return !(d & high);

	return chip->ignore_vrt ? !d : d & MC146818_D_VRT;
}

/*
 * If the idle value lacks the same one bit in all three alarm registers, that line is dead.
 * On a stopped chip it may only have been dead during a set, and the next must be possible.
 */
static u8 mc146818_bad_lines(const u8 *regs)
{
	u8 missing = regs[MC146818_SEC_ALARM] ^ MC146818_ALARM_IDLE;

	if (regs[MC146818_MIN_ALARM] != regs[MC146818_SEC_ALARM] ||
	    regs[MC146818_HOUR_ALARM] != regs[MC146818_SEC_ALARM] ||
	    regs[MC146818_B] & MC146818_B_SET || !(~regs[MC146818_A] & MC146818_A_DV_RESET))
		return 0;

	return is_power_of_2(missing) ? missing : 0;
}

/* With no IRQ wired, other software's PIE and UIE are left as they are. */
static u8 mc146818_our_enables(const struct mc146818 *chip)
{
	return chip->has_irq ? MC146818_B_IRQS : MC146818_B_AIE;
}

static void mc146818_mode(void *priv, struct rtc_parallel_digits *d)
{
	struct mc146818 *chip = priv;
	u8 a = rtc_parallel_read(chip->bus, MC146818_A);
	u8 b = rtc_parallel_read(chip->bus, MC146818_B);
	int i;

	for (i = 0; i < MC146818_ALARM_REGS; i++)
		d->alarm[i] = rtc_parallel_read(chip->bus, MC146818_ALARM(i));

	d->alarm_on = b & MC146818_B_AIE;
	d->ticks_on = b & mc146818_our_enables(chip) & ~MC146818_B_AIE;
	d->binary = b & MC146818_B_BINARY;
	d->twelve_hour = !(b & MC146818_B_24H);
	if ((a & MC146818_A_DV) != chip->divider || b & MC146818_B_SET)
		d->faults |= RTC_PARALLEL_STOPPED;
	if (b & MC146818_B_DSE)
		d->faults |= RTC_PARALLEL_SUMMER_TIME;
	if (!memcmp(d->alarm, mc146818_magic, sizeof(mc146818_magic)))
		d->faults |= RTC_PARALLEL_TIME_LOST;
}

/* Fails the transfer during an update, when the time and the alarm are off the bus. */
static void mc146818_check_ready(struct rtc_parallel_bus *bus)
{
	if (rtc_parallel_read(bus, MC146818_A) & MC146818_A_UIP)
		rtc_parallel_fail(bus, RTC_PARALLEL_BUSY);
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
 * Motorola's datasheet forbids a set in the last two seconds of day 29 or 30, in which the
 * chip decides whether the month ends. It does not name 28 February, but a month can end
 * there too. Only a leap year's last second of that day is taken at the datasheet's word.
 */
static bool mc146818_cannot_set(void *priv, const struct rtc_parallel_digits *d)
{
	struct mc146818 *chip = priv;

	if (chip->variant == MC146818_DALLAS || d->hour != 0x23 || d->min != 0x59 || d->sec < 0x58)
		return false;
	if (d->mday == 0x28 && d->mon == 2)
		return d->sec == 0x58 || bcd2bin(d->year) % 4;

	return d->mday == 0x29 || d->mday == 0x30;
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
		/* These also remove the record of a lost time. */
		{ MC146818_SEC_ALARM, MC146818_ALARM_IDLE, 0xff },
		{ MC146818_MIN_ALARM, MC146818_ALARM_IDLE, 0xff },
		{ MC146818_HOUR_ALARM, MC146818_ALARM_IDLE, 0xff },
	};

	rtc_parallel_write_all(bus, time,
			       ARRAY_SIZE(time) - (b & MC146818_B_AIE ? MC146818_ALARM_REGS : 0));
}

/*
 * The chip stays in binary or BCD mode, as other software may expect. SET is cleared
 * before the divider is released, so that the first update comes when the datasheet
 * says. Until then one of the two makes the clock invalid, should the power fail.
 */
static enum rtc_parallel_result mc146818_write(void *priv, const struct rtc_parallel_digits *d,
					       ktime_t deadline)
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

	rtc_parallel_write_check(bus, MC146818_B, b | MC146818_B_SET, (u8)~MC146818_B_IRQS);
	/* UIP is read-only. Over a faulty wire, the write reaches a register that stores it. */
	rtc_parallel_write(bus, MC146818_A, rate | MC146818_A_DV_RESET | MC146818_A_UIP);
	if ((rtc_parallel_read(bus, MC146818_A) & ~MC146818_A_RS) != MC146818_A_DV_RESET)
		rtc_parallel_fail(bus, RTC_PARALLEL_IO_ERROR);
	mc146818_write_time(bus, d, b);
	rtc_parallel_write(bus, MC146818_B, b);
	/* Some clones ignore a weekday that is written under SET. */
	rtc_parallel_write(bus, MC146818_WDAY, d->wday + 1);
	rtc_parallel_write_before(bus, MC146818_A, rate | chip->divider, deadline);
	return rtc_parallel_end(bus);
}

/*
 * On a DS12887, VRT is low for as long as the battery is empty. On the others it goes
 * low when the supply fails, and the first read of it sets it again, unless PS is still low.
 */
static int mc146818_battery(void *priv)
{
	struct mc146818 *chip = priv;
	int flags = mc146818_read_d(chip) & MC146818_D_VRT ? 0 : RTC_VL_BACKUP_EMPTY;

	if (chip->vrt_was_low)
		flags = RTC_VL_DATA_INVALID;
	chip->vrt_was_low = false;
	return flags;
}

/*
 * Gives the alarm registers the values in @alarm. An update hides them, and loses a
 * write. It may begin at any moment, so one failure is not taken as final.
 */
static enum rtc_parallel_result mc146818_write_alarm(struct rtc_parallel_bus *bus, const u8 *alarm)
{
	enum rtc_parallel_result result = RTC_PARALLEL_BUSY;
	int i, tries, failures = 0;

	for (tries = 0; tries < MC146818_UIP_TRIES; tries++) {
		rtc_parallel_begin(bus);
		for (i = 0; i < MC146818_ALARM_REGS; i++) {
			mc146818_check_ready(bus);
			rtc_parallel_update(bus, MC146818_ALARM(i), 0xff, alarm[i]);
		}
		result = rtc_parallel_end(bus);
		if (!result || (result != RTC_PARALLEL_BUSY && failures++))
			break;

		usleep_range(MC146818_UIP_POLL_US, MC146818_UIP_POLL_US + 50);
	}
	return result;
}

/*
 * VRT reports a power failure to one read only, and a reboot would forget it. So it is
 * recorded as a magic value in the alarm registers. The clock is left running, because
 * that one read could have been noise.
 */
static enum rtc_parallel_result mc146818_record_loss(void *priv)
{
	struct mc146818 *chip = priv;

	return mc146818_write_alarm(chip->bus, mc146818_magic);
}

static enum rtc_parallel_result mc146818_set_alarm(struct rtc_parallel_bus *bus, u32 time_of_day)
{
	u8 alarm[MC146818_ALARM_REGS], b, hour = time_of_day / 3600, pm = 0;

	rtc_parallel_begin(bus);
	b = rtc_parallel_read_stable(bus, MC146818_B, 0xff);
	if (!(b & MC146818_B_24H)) {
		pm = hour >= 12 ? MC146818_HOUR_PM : 0;
		hour = hour % 12 ?: 12;
	}
	alarm[0] = mc146818_format(bin2bcd(time_of_day % 60), b);
	alarm[1] = mc146818_format(bin2bcd(time_of_day / 60 % 60), b);
	alarm[2] = mc146818_format(bin2bcd(hour), b) | pm;

	return rtc_parallel_end(bus) ?: mc146818_write_alarm(bus, alarm);
}

static enum rtc_parallel_result mc146818_arm(void *priv, const struct rtc_parallel_sources *sources)
{
	struct mc146818 *chip = priv;
	struct rtc_parallel_bus *bus = chip->bus;
	u8 b, enables, rate = chip->idle_rate;
	enum rtc_parallel_result result;

	result = sources->alarm ? mc146818_set_alarm(bus, sources->time_of_day) : RTC_PARALLEL_OK;
	if (result)
		return result;

	rtc_parallel_begin(bus);
	b = rtc_parallel_read_stable(bus, MC146818_B, 0xff);
	/* While SET is on, the chip keeps UIE clear. */
	enables = (sources->tick ? MC146818_B_PIE : 0) | (sources->alarm ? MC146818_B_AIE : 0) |
		  (sources->seconds && !(b & MC146818_B_SET) ? MC146818_B_UIE : 0);
	if (!(b & MC146818_B_PIE) && sources->tick)
		chip->idle_rate = rtc_parallel_read_stable(bus, MC146818_A, MC146818_A_RS);
	if (sources->tick)
		rate = 16 - (sources->tick - RTC_PARALLEL_1S);
	if (rate <= MC146818_A_RS)
		rtc_parallel_update(bus, MC146818_A, MC146818_A_RS, rate);

	/*
	 * The chip sets its flags even while they are disabled, and reading C clears them all.
	 * That prevents an interrupt for an event that is long past, but would lose a tick
	 * that is on already. With no IRQ, an old AF would look like a fired alarm at probe.
	 */
	if (!(enables & b & ~MC146818_B_AIE) || enables & ~b & MC146818_B_PIE)
		rtc_parallel_read(bus, MC146818_C);

	rtc_parallel_update(bus, MC146818_B, mc146818_our_enables(chip), enables);
	return rtc_parallel_end(bus);
}

/* Reads and thereby clears the flags. Returns 0 unless one of them had its interrupt enabled. */
static u8 mc146818_read_flags(struct rtc_parallel_bus *bus)
{
	u8 c;

	rtc_parallel_begin(bus);
	c = rtc_parallel_read(bus, MC146818_C);
	/* 0xff twice running means that no chip drives the bus. */
	if (!(c & MC146818_C_IRQF) || (c == 0xff && rtc_parallel_read(bus, MC146818_C) == 0xff))
		c = 0;

	/* After an error, a level IRQ repeats, or the worker notices the missing interrupt. */
	return rtc_parallel_end(bus) ? 0 : c;
}

static unsigned int mc146818_ack(void *priv)
{
	struct mc146818 *chip = priv;
	u8 c = mc146818_read_flags(chip->bus);

	udelay(MC146818_IRQ_RELEASE_US);
	return (c & MC146818_C_PF ? RTC_PARALLEL_IRQ_TICK : 0) |
	       (c & (MC146818_C_UF | MC146818_C_AF) ? RTC_PARALLEL_IRQ_SECOND : 0);
}

/* The alarm registers hold no date, and any of them may be "don't care". */
static int mc146818_read_alarm(void *priv, const struct rtc_parallel_digits *found, time64_t now)
{
	int sec = rtc_parallel_decode_field(found->alarm[0], found->binary);
	int min = rtc_parallel_decode_field(found->alarm[1], found->binary);
	struct rtc_parallel_digits d = *found;
	struct mc146818 *chip = priv;
	u32 today, ahead;
	int hour;

	if (mc146818_read_flags(chip->bus) & MC146818_C_AF)
		return -1;

	mc146818_split_hour(&d, found->alarm[2]);
	hour = rtc_parallel_decode_hour(&d);
	div_u64_rem(now, 24 * 3600, &today);
	for (ahead = 1; ahead <= 24 * 3600; ahead++) {
		u32 t = today + ahead;

		if ((found->alarm[0] >= MC146818_ALARM_ANY || t % 60 == sec) &&
		    (found->alarm[1] >= MC146818_ALARM_ANY || t / 60 % 60 == min) &&
		    (found->alarm[2] >= MC146818_ALARM_ANY || t / 3600 % 24 == hour))
			return ahead;
	}
	return 0;
}

static const struct rtc_parallel_chip mc146818_chip = {
	.bus = {
		.name = "MC146818",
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
		.bad_lines = mc146818_bad_lines,
		.is_present = mc146818_is_present,
	},
	.clock = {
		.first_edge_ms = MC146818_FIRST_TICK_MS,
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
		.arm_writes = true,
		.ack = mc146818_ack,
		.read_alarm = mc146818_read_alarm,
	},
};

/* A read or a write of the RAM */
struct mc146818_ram_access {
	struct rtc_parallel_bus *bus;
	unsigned int reg;
	u8 *buf;
	size_t len;
	bool write;
};

/*
 * Motorola's parts ignore AD6, so on one that is wrongly declared as a DS12887, a write to
 * the upper RAM would land in the clock. Such a chip shows its date and control registers there.
 */
static bool mc146818_ignores_ad6(struct rtc_parallel_bus *bus)
{
	int reg, equal = 0;

	rtc_parallel_begin(bus);
	for (reg = MC146818_WDAY; reg <= MC146818_B; reg++)
		equal += rtc_parallel_read(bus, reg) == rtc_parallel_read(bus, MC146818_REGS + reg);

	/* The start or the end of an update can come between the two reads of one register. */
	return !rtc_parallel_end(bus) && equal >= MC146818_B - MC146818_WDAY;
}

static enum rtc_parallel_result mc146818_ram_bytes(void *data)
{
	struct mc146818_ram_access *a = data;
	struct rtc_parallel_bus *bus = a->bus;
	size_t i;

	for (i = 0; i < a->len; i++) {
		/* On GPIO, the whole RAM would take over a millisecond of busy-waiting. */
		if (i % MC146818_RAM_BURST == 0)
			usleep_range(20, 100);

		rtc_parallel_begin(bus);
		if (a->write)
			rtc_parallel_write_check(bus, a->reg + i, a->buf[i], 0xff);
		else
			a->buf[i] = rtc_parallel_read_stable(bus, a->reg + i, 0xff);
		if (rtc_parallel_end(bus))
			return RTC_PARALLEL_IO_ERROR;
	}
	return RTC_PARALLEL_OK;
}

static int mc146818_ram_read(void *priv, unsigned int offset, void *val, size_t len)
{
	struct mc146818 *chip = priv;
	struct mc146818_ram_access a = { chip->bus, MC146818_RAM + offset, val, len, false };

	return rtc_parallel_guard(chip->rp, mc146818_ram_bytes, &a);
}

static int mc146818_ram_write(void *priv, unsigned int offset, void *val, size_t len)
{
	struct mc146818 *chip = priv;
	struct mc146818_ram_access a = { chip->bus, MC146818_RAM + offset, val, len, true };

	if (a.reg + len <= MC146818_REGS || !mc146818_ignores_ad6(chip->bus))
		return rtc_parallel_guard(chip->rp, mc146818_ram_bytes, &a);

	dev_err_ratelimited(chip->dev, "this is no DS12887: it has 50 bytes of RAM\n");
	return -ENXIO;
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
	else if (chip->variant == MC146818_DALLAS)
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
	struct rtc_device *rtc;
	struct mc146818 *chip;
	int err;

	chip = devm_kzalloc(dev, sizeof(*chip), GFP_KERNEL);
	if (!chip)
		return -ENOMEM;

	chip->dev = dev;
	chip->variant = (uintptr_t)device_get_match_data(dev);
	if (!chip->variant && platform_get_device_id(pdev))
		chip->variant = platform_get_device_id(pdev)->driver_data;
	if (!chip->variant)
		return -ENODEV;

	err = mc146818_read_properties(chip);
	if (err)
		return err;

	chip->ops = mc146818_chip;
	if (chip->variant == MC146818_HITACHI)
		chip->ops.clock.first_edge_ms = HD146818_FIRST_TICK_MS;
	if (chip->ignore_vrt)
		chip->ops.clock.battery = NULL;
	chip->rp = rtc_parallel_create(pdev, &chip->ops, chip);
	if (IS_ERR(chip->rp))
		return PTR_ERR(chip->rp);

	chip->bus = rtc_parallel_bus(chip->rp);
	chip->has_irq = platform_get_irq_optional(pdev, 0) > 0;
	chip->idle_rate = 0xff;
	rtc = rtc_parallel_register(chip->rp, 0);
	if (IS_ERR(rtc))
		return PTR_ERR(rtc);

	/* The RAM needs the running library. A failure here is logged, and leaves the clock. */
	ram.size = (chip->variant == MC146818_DALLAS ? DS12887_REGS : MC146818_REGS) - MC146818_RAM;
	ram.priv = chip;
	devm_rtc_nvmem_register(rtc, &ram);
	return 0;
}

static const struct of_device_id mc146818_of_match[] = {
	{ .compatible = "motorola,mc146818a", .data = (void *)MC146818_MOTOROLA },
	{ .compatible = "hitachi,hd146818", .data = (void *)MC146818_HITACHI },
	/* Despite its name, this has always meant the parts whose first update takes 1 s. */
	{ .compatible = "motorola,mc146818p", .data = (void *)MC146818_HITACHI },
	{ .compatible = "dallas,ds12887", .data = (void *)MC146818_DALLAS },
	{ }
};
MODULE_DEVICE_TABLE(of, mc146818_of_match);

static const struct platform_device_id mc146818_ids[] = {
	{ .name = "rtc-mc146818", .driver_data = MC146818_MOTOROLA },
	{ .name = "rtc-hd146818", .driver_data = MC146818_HITACHI },
	{ .name = "rtc-mc146818p", .driver_data = MC146818_HITACHI },
	{ .name = "rtc-ds12887", .driver_data = MC146818_DALLAS },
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
