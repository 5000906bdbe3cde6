// SPDX-License-Identifier: GPL-2.0-only
/* Register accesses that more than one chip needs */

#include <linux/export.h>

#include "rtc-parallel-internal.h"

#define STEADY_TRIES	4

int rtc_parallel_regmap_init(struct rtc_parallel *rp, void *bus,
			     int (*read)(void *bus, unsigned int reg, unsigned int *val),
			     int (*write)(void *bus, unsigned int reg, unsigned int val))
{
	const struct regmap_config config = {
		.reg_bits = 8,
		.val_bits = 8,
		.max_register = rp->chip->registers - 1,
		.precious_reg = rp->chip->precious,
		.reg_read = read,
		.reg_write = write,
		/* Ports lock for themselves, and only where they must: it costs far less. */
		.disable_locking = !rp->gpio,
	};

	rp->regmap = devm_regmap_init(rp->dev, NULL, bus, &config);
	return PTR_ERR_OR_ZERO(rp->regmap);
}

/* On a bridge, the regmap's way to each register costs more than the access itself. */
int rtc_parallel_read_list(struct rtc_parallel *rp, const u8 *regs, u8 *vals, unsigned int count)
{
	unsigned int i, val;
	int err;

	if (rp->bridge) {
		rtc_parallel_bridge_read_list(rp->bridge, regs, vals, count);
		return 0;
	}

	for (i = 0; i < count; i++) {
		err = regmap_read(rp->regmap, regs[i], &val);
		if (err)
			return err;

		vals[i] = val;
	}
	return 0;
}
EXPORT_SYMBOL_GPL(rtc_parallel_read_list);

/* Reads the units at @reg and the tens after them, as one byte. */
int rtc_parallel_read_pair(struct rtc_parallel *rp, unsigned int reg, u8 mask, u8 *val)
{
	unsigned int units, tens;
	int err;

	err = regmap_read(rp->regmap, reg, &units);
	if (err)
		return err;

	err = regmap_read(rp->regmap, reg + 1, &tens);
	if (err)
		return err;

	*val = (tens << 4 | units) & mask;
	return 0;
}
EXPORT_SYMBOL_GPL(rtc_parallel_read_pair);

int rtc_parallel_write_pair(struct rtc_parallel *rp, unsigned int reg, u8 val)
{
	return regmap_write(rp->regmap, reg, val & 0xf) ?:
	       regmap_write(rp->regmap, reg + 1, val >> 4);
}
EXPORT_SYMBOL_GPL(rtc_parallel_write_pair);

/* For a value that is acted on or written back: reads until the bits in @mask repeat. */
int rtc_parallel_read_steady(struct rtc_parallel *rp, unsigned int reg, unsigned int mask,
			     unsigned int *val)
{
	unsigned int before;
	int tries, err;

	err = regmap_read(rp->regmap, reg, val);
	for (tries = 0; !err && tries < STEADY_TRIES; tries++) {
		before = *val;
		err = regmap_read(rp->regmap, reg, val);
		if (!err && !((before ^ *val) & mask))
			return 0;
	}
	return err ?: -EIO;
}
EXPORT_SYMBOL_GPL(rtc_parallel_read_steady);

/* Returns -EROFS unless the bits in @mask read back. */
int rtc_parallel_write_check(struct rtc_parallel *rp, unsigned int reg, unsigned int val,
			     unsigned int mask)
{
	unsigned int back;
	int err;

	err = regmap_write(rp->regmap, reg, val) ?: regmap_read(rp->regmap, reg, &back);
	if (err)
		return err;

	return (back ^ val) & mask ? -EROFS : 0;
}
EXPORT_SYMBOL_GPL(rtc_parallel_write_check);

/* The same where write protection is not the likely cause: -EIO */
int rtc_parallel_write_verify(struct rtc_parallel *rp, unsigned int reg, unsigned int val,
			      unsigned int mask)
{
	int err = rtc_parallel_write_check(rp, reg, val, mask);

	return err == -EROFS ? -EIO : err;
}
EXPORT_SYMBOL_GPL(rtc_parallel_write_verify);

/*
 * An empty bus reads one value at every address or, where it is multiplexed and
 * keeps its charge, each address itself. Returns -ENODEV if the first
 * @registers do.
 */
int rtc_parallel_detect(struct rtc_parallel *rp, unsigned int registers)
{
	bool same = true, echo = !rp->chip->address_bits;
	unsigned int reg, val, first = 0;
	int err;

	for (reg = 0; reg < registers; reg++) {
		err = regmap_read(rp->regmap, reg, &val);
		if (err)
			return err;

		if (!reg)
			first = val;
		same &= val == first;
		echo &= val == reg;
		if (!same && !echo)
			return 0;
	}

	rp->echo = echo;
	rp->idle_value = first;
	return -ENODEV;
}
EXPORT_SYMBOL_GPL(rtc_parallel_detect);
