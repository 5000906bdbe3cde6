// SPDX-License-Identifier: GPL-2.0-only
/* Motorola MC146818, KR512VI1 and Dallas DS12887, behind a two-port bridge or on GPIO lines */

#include <linux/bcd.h>
#include <linux/delay.h>
#include <linux/math64.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/nvmem-provider.h>
#include <linux/property.h>

#include "rtc-mc146818.h"
#include "rtc-parallel.h"

#define MC146818_B_IRQS		(MC146818_B_PIE | MC146818_B_AIE | MC146818_B_UIE)

#define MC146818_UIP_TRIES	50
#define MC146818_UIP_POLL_US	200
#define MC146818_ALARM_TRIES	3
#define MC146818_RAM_BURST	8

struct mc146818_variant {
	unsigned int registers;
	bool dallas;		/* 32 kHz only, and VRT is the state of the battery */
};

struct mc146818 {
	struct rtc_parallel rp;
	const struct mc146818_variant *variant;
	unsigned int divider;	/* the DV bits that suit the crystal */
	unsigned int idle_rate;	/* the RS bits as found: SQW may depend on them */
	unsigned int enabled;	/* the interrupt enables in register B that are ours */
	bool force_binary;
	bool ignore_vrt;
};

static struct mc146818 *to_mc146818(struct rtc_parallel *rp)
{
	return container_of(rp, struct mc146818, rp);
}

static int mc146818_detect(struct rtc_parallel *rp)
{
	unsigned int val;
	int err;

	err = rtc_parallel_detect(rp, MC146818_C);
	if (err != -ENODEV || rp->echo || rp->idle_value)
		return err;

	/* A new chip can be all zeros too, but it keeps what is written. */
	err = regmap_write(rp->regmap, MC146818_SEC_ALARM, 0x15) ?:
	      regmap_read(rp->regmap, MC146818_SEC_ALARM, &val) ?:
	      regmap_write(rp->regmap, MC146818_SEC_ALARM, 0);
	if (err)
		return err;

	return val == 0x15 ? 0 : -ENODEV;
}

static int mc146818_read(struct rtc_parallel *rp, struct rtc_parallel_digits *d)
{
	static const u8 control[] = { MC146818_A, MC146818_B };
	static const u8 fields[] = {
		MC146818_SEC, MC146818_MIN, MC146818_HOUR,
		MC146818_MDAY, MC146818_MON, MC146818_YEAR,
	};
	u8 vals[ARRAY_SIZE(fields)], a, b;
	int err;

	err = rtc_parallel_read_list(rp, control, vals, ARRAY_SIZE(control));
	if (err)
		return err;

	a = vals[0];
	b = vals[1];
	d->halted = (a & MC146818_A_DV) != to_mc146818(rp)->divider || b & MC146818_B_SET;
	if (d->halted)
		return 0;
	if (a & MC146818_A_UIP)
		return -EBUSY;

	err = rtc_parallel_read_list(rp, fields, vals, ARRAY_SIZE(fields));
	if (err)
		return err;

	d->sec = vals[0];
	d->min = vals[1];
	d->hour = vals[2];
	d->mday = vals[3];
	d->mon = vals[4];
	d->year = vals[5];
	d->binary = b & MC146818_B_BINARY;
	d->twelve_hour = !(b & MC146818_B_24H);
	if (d->twelve_hour) {
		d->pm = d->hour & MC146818_HOUR_PM;
		d->hour &= ~MC146818_HOUR_PM;
	}
	return 0;
}

static int mc146818_read_control(struct rtc_parallel *rp, unsigned int *a, unsigned int *b)
{
	int err = rtc_parallel_read_steady(rp, MC146818_A, ~MC146818_A_UIP, a);

	*a &= ~MC146818_A_UIP;
	return err ?: rtc_parallel_read_steady(rp, MC146818_B, 0xff, b);
}

static u8 mc146818_format(u8 bcd, unsigned int b)
{
	return b & MC146818_B_BINARY ? bcd2bin(bcd) : bcd;
}

/*
 * Binary or BCD stays as other software wants it. SET ends before the divider
 * starts, so that the first update comes after the half second. Either marks a
 * set that is cut short.
 */
static int mc146818_write(struct rtc_parallel *rp, const struct rtc_parallel_digits *d)
{
	struct mc146818 *chip = to_mc146818(rp);
	struct regmap *map = rp->regmap;
	unsigned int a, b, vrt;
	int err;

	err = mc146818_read_control(rp, &a, &b);
	if (err)
		return err;

	a &= MC146818_A_RS;
	b = (b & ~(MC146818_B_SET | MC146818_B_DSE)) | MC146818_B_24H;
	if (chip->force_binary)
		b |= MC146818_B_BINARY;

	return rtc_parallel_write_check(rp, MC146818_B, b | MC146818_B_SET, MC146818_B_SET) ?:
	       regmap_write(map, MC146818_A, a | MC146818_A_DV_RESET) ?:
	       regmap_write(map, MC146818_SEC, mc146818_format(d->sec, b)) ?:
	       regmap_write(map, MC146818_MIN, mc146818_format(d->min, b)) ?:
	       regmap_write(map, MC146818_HOUR, mc146818_format(d->hour, b)) ?:
	       rtc_parallel_write_verify(rp, MC146818_WDAY, d->wday + 1, 0x7) ?:
	       regmap_write(map, MC146818_MDAY, mc146818_format(d->mday, b)) ?:
	       regmap_write(map, MC146818_MON, mc146818_format(d->mon, b)) ?:
	       regmap_write(map, MC146818_YEAR, mc146818_format(d->year, b)) ?:
	       regmap_read(map, MC146818_D, &vrt) ?:
	       regmap_write(map, MC146818_B, b) ?:
	       regmap_write(map, MC146818_A, a | chip->divider);
}

/* The Motorola part shows a loss of power to the first read only. */
static int mc146818_battery(struct rtc_parallel *rp)
{
	struct mc146818 *chip = to_mc146818(rp);
	unsigned int d;
	int err;

	if (chip->ignore_vrt)
		return 0;

	err = regmap_read(rp->regmap, MC146818_D, &d);
	if (err || d & MC146818_D_VRT)
		return err;

	if (mc146818_detect(rp))
		return -EIO;
	if (chip->variant->dallas)
		return RTC_VL_BACKUP_EMPTY;

	rp->lost = true;
	return 0;
}

/* The alarm registers are cut off from the bus during an update, like the time. */
static int mc146818_wait_ready(struct rtc_parallel *rp)
{
	unsigned int a;
	int tries, err;

	for (tries = 0; tries < MC146818_UIP_TRIES; tries++) {
		err = regmap_read(rp->regmap, MC146818_A, &a);
		if (err || !(a & MC146818_A_UIP))
			return err;

		usleep_range(MC146818_UIP_POLL_US, MC146818_UIP_POLL_US + 50);
	}
	return -ETIMEDOUT;
}

static int mc146818_write_alarm(struct rtc_parallel *rp, u32 alarm, unsigned int b)
{
	u8 sec = mc146818_format(bin2bcd(alarm % 60), b);
	u8 min = mc146818_format(bin2bcd(alarm / 60 % 60), b);
	u8 hour = alarm / 3600, pm = 0;
	int tries, err = -EROFS;

	if (!(b & MC146818_B_24H)) {
		pm = hour >= 12 ? MC146818_HOUR_PM : 0;
		hour = hour % 12 ?: 12;
	}
	hour = mc146818_format(bin2bcd(hour), b) | pm;

	for (tries = 0; tries < MC146818_ALARM_TRIES && err == -EROFS; tries++)
		err = mc146818_wait_ready(rp) ?:
		      rtc_parallel_write_check(rp, MC146818_SEC_ALARM, sec, 0xff) ?:
		      rtc_parallel_write_check(rp, MC146818_MIN_ALARM, min, 0xff) ?:
		      rtc_parallel_write_check(rp, MC146818_HOUR_ALARM, hour, 0xff);

	return err;
}

static int mc146818_arm(struct rtc_parallel *rp, const struct rtc_parallel_sources *sources)
{
	/* Without a line, other software's periodic interrupts do us no harm. */
	unsigned int ours = rp->line.irq ? MC146818_B_IRQS : MC146818_B_AIE;
	struct mc146818 *chip = to_mc146818(rp);
	unsigned int a, b, c, rate = chip->idle_rate;
	unsigned int enable = 0;
	int err;

	if (sources->alarm_on)
		enable = MC146818_B_AIE;
	if (sources->tick == RTC_PARALLEL_1S) {
		enable |= MC146818_B_UIE;
	} else if (sources->tick != RTC_PARALLEL_OFF) {
		enable |= MC146818_B_PIE;
		rate = 16 - (sources->tick - RTC_PARALLEL_1S);
	}

	err = mc146818_read_control(rp, &a, &b);
	if (!err && (a & MC146818_A_RS) != rate)
		err = regmap_write(rp->regmap, MC146818_A, (a & MC146818_A_DV) | rate);

	/*
	 * Flags rise whether enabled or not. An old one is no tick, and, where no
	 * handler clears AF, it would tell the next probe that this alarm is over.
	 */
	if (!err && (rp->line.irq ? enable & ~chip->enabled & ~MC146818_B_AIE : enable))
		err = regmap_read(rp->regmap, MC146818_C, &c);
	if (!err && sources->alarm_on)
		err = mc146818_write_alarm(rp, sources->alarm, b);
	if (err)
		return err;

	WRITE_ONCE(chip->enabled, enable);
	if ((b & ours) == enable)
		return 0;

	return rtc_parallel_write_check(rp, MC146818_B, (b & ~ours) | enable,
					b & MC146818_B_SET ? 0 : ours);
}

static unsigned int mc146818_ack(struct rtc_parallel *rp)
{
	unsigned int c, again, events = 0;

	if (regmap_read(rp->regmap, MC146818_C, &c))
		return 0;

	/* Only an empty bus shows every flag twice running. */
	if (c == 0xff && (regmap_read(rp->regmap, MC146818_C, &again) || again == 0xff))
		return 0;

	c &= READ_ONCE(to_mc146818(rp)->enabled);
	if (c & (MC146818_C_PF | MC146818_C_UF))
		events |= RTC_PARALLEL_TICKED;
	if (c & MC146818_C_AF)
		events |= RTC_PARALLEL_SECOND;

	return events;
}

static bool mc146818_precious(struct device *dev, unsigned int reg)
{
	return reg == MC146818_C || reg == MC146818_D;
}

static const struct rtc_parallel_chip mc146818_chip = {
	.name = "MC146818",
	.data_bits = 8,
	.registers = DS12887_REGS,
	.precious = mc146818_precious,
	.strobe_ns = MC146818_STROBE_NS,
	.first_tick_ms = MC146818_FIRST_TICK_MS,
	.ticks = GENMASK(RTC_PARALLEL_8192HZ, RTC_PARALLEL_1S),
	.has_alarm = true,
	.detect = mc146818_detect,
	.read = mc146818_read,
	.write = mc146818_write,
	.arm = mc146818_arm,
	.ack = mc146818_ack,
	.battery = mc146818_battery,
};

/* A Motorola part that is taken for a DS12887 repeats its clock where more RAM should be. */
static int mc146818_check_upper_ram(struct rtc_parallel *rp)
{
	unsigned int upper = MC146818_REGS + MC146818_RAM, low, high, changed;
	int err;

	err = rtc_parallel_read_steady(rp, MC146818_RAM, 0xff, &low) ?:
	      rtc_parallel_read_steady(rp, upper, 0xff, &high);
	if (err || low != high)
		return err;

	err = regmap_write(rp->regmap, upper, high ^ 0xff) ?:
	      rtc_parallel_read_steady(rp, MC146818_RAM, 0xff, &changed);
	err = regmap_write(rp->regmap, upper, high) ?: err;
	if (err || changed == low)
		return err;

	dev_err_ratelimited(rp->dev, "this is no DS12887: it has 50 bytes of RAM\n");
	return -ENXIO;
}

static int mc146818_ram_access(struct rtc_parallel *rp, unsigned int offset, u8 *buf, size_t len,
			       bool write)
{
	unsigned int reg = MC146818_RAM + offset, val = 0;
	int err = 0;
	size_t i;

	rtc_lock(rp->rtc);
	if (write && reg + len > MC146818_REGS)
		err = mc146818_check_upper_ram(rp);

	for (i = 0; i < len && !err; i++) {
		/* On GPIO, the whole RAM would be over a millisecond of spinning. */
		if (rp->gpio && i % MC146818_RAM_BURST == MC146818_RAM_BURST - 1)
			usleep_range(20, 100);

		if (write) {
			err = rtc_parallel_write_verify(rp, reg + i, buf[i], 0xff);
		} else {
			err = rtc_parallel_read_steady(rp, reg + i, 0xff, &val);
			buf[i] = val;
		}
	}
	if (mc146818_detect(rp))
		err = -EIO;
	rtc_unlock(rp->rtc);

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

/* Finds when the alarm registers next match. They have no date, and may not care. */
static int mc146818_adopt_alarm(struct rtc_parallel *rp, unsigned int b)
{
	bool binary = b & MC146818_B_BINARY, twelve_hour = !(b & MC146818_B_24H);
	unsigned int raw_sec, raw_min, raw_hour;
	int sec, min, hour, err;
	u32 today, ahead;
	time64_t now;

	/* The first read returns just after an update, so the next is far away. */
	err = rtc_parallel_read(rp, &now);
	if (err)
		return 0;

	err = rtc_parallel_read_steady(rp, MC146818_SEC_ALARM, 0xff, &raw_sec) ?:
	      rtc_parallel_read_steady(rp, MC146818_MIN_ALARM, 0xff, &raw_min) ?:
	      rtc_parallel_read_steady(rp, MC146818_HOUR_ALARM, 0xff, &raw_hour);
	if (err)
		return err;

	sec = rtc_parallel_field(raw_sec, binary);
	min = rtc_parallel_field(raw_min, binary);
	hour = rtc_parallel_hour(twelve_hour ? raw_hour & ~MC146818_HOUR_PM : raw_hour, binary,
				 twelve_hour, raw_hour & MC146818_HOUR_PM);

	div_u64_rem(now, 24 * 3600, &today);
	for (ahead = 1; ahead <= 24 * 3600; ahead++) {
		u32 t = today + ahead;

		if ((raw_sec >= MC146818_ALARM_ANY || t % 60 == sec) &&
		    (raw_min >= MC146818_ALARM_ANY || t / 60 % 60 == min) &&
		    (raw_hour >= MC146818_ALARM_ANY || t / 3600 % 24 == hour)) {
			rp->alarm.time = now + ahead;
			rp->alarm.on = true;
			break;
		}
	}
	return 0;
}

/* Takes over from whatever software had the chip before. */
static int mc146818_adopt(struct mc146818 *chip)
{
	struct rtc_parallel *rp = &chip->rp;
	unsigned int a, b, c;
	int ret;

	ret = mc146818_battery(rp);
	if (ret < 0)
		return ret;
	if (ret & RTC_VL_BACKUP_EMPTY)
		rp->lost = true;

	ret = mc146818_read_control(rp, &a, &b);
	if (ret)
		return ret;

	chip->idle_rate = a & MC146818_A_RS;
	if (rp->line.irq && b & (MC146818_B_PIE | MC146818_B_UIE)) {
		ret = regmap_write(rp->regmap, MC146818_B, b & ~(MC146818_B_PIE | MC146818_B_UIE));
		if (ret)
			return ret;
	}

	if (!(b & MC146818_B_AIE))
		return 0;

	/* An alarm that went off with nobody there is over. */
	ret = regmap_read(rp->regmap, MC146818_C, &c);
	if (ret || c & MC146818_C_AF)
		return ret;

	return mc146818_adopt_alarm(rp, b);
}

static int mc146818_read_properties(struct mc146818 *chip)
{
	struct device *dev = chip->rp.dev;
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

	chip->variant = device_get_match_data(dev);
	if (!chip->variant && platform_get_device_id(pdev))
		chip->variant = (const void *)platform_get_device_id(pdev)->driver_data;
	if (!chip->variant)
		return -ENODEV;

	err = rtc_parallel_init(&chip->rp, pdev, &mc146818_chip) ?:
	      mc146818_read_properties(chip) ?:
	      rtc_parallel_find_chip(&chip->rp);
	if (err)
		return err;

	err = mc146818_adopt(chip);
	if (err)
		return dev_err_probe(dev, err, "the bus does not work\n");

	if (IS_ENABLED(CONFIG_RTC_NVMEM)) {
		ram.size = chip->variant->registers - MC146818_RAM;
		ram.priv = &chip->rp;
		err = devm_rtc_nvmem_register(chip->rp.rtc, &ram);
		if (err)
			return err;
	}

	return rtc_parallel_register(&chip->rp);
}

static const struct mc146818_variant mc146818_motorola = {
	.registers = MC146818_REGS,
};

static const struct mc146818_variant mc146818_dallas = {
	.registers = DS12887_REGS,
	.dallas = true,
};

static const struct of_device_id mc146818_of_match[] = {
	{ .compatible = "motorola,mc146818a", .data = &mc146818_motorola },
	{ .compatible = "dallas,ds12887", .data = &mc146818_dallas },
	{ }
};
MODULE_DEVICE_TABLE(of, mc146818_of_match);

static const struct platform_device_id mc146818_ids[] = {
	{ .name = "rtc-mc146818", .driver_data = (kernel_ulong_t)&mc146818_motorola },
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

static int __init mc146818_init(void)
{
	int err;

	err = platform_driver_register(&mc146818_driver);
	if (err)
		return err;

	err = rtc_parallel_add_device(&params, &mc146818_chip, mc146818_ids[ds12887].name);
	if (err)
		platform_driver_unregister(&mc146818_driver);

	return err;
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
