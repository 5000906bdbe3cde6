// SPDX-License-Identifier: GPL-2.0-only
/* Transfers and single register accesses, for GPIO and ports alike */

#include <linux/delay.h>
#include <linux/export.h>
#include <linux/property.h>

#include "bus.h"

/**
 * rtc_parallel_errno() - convert a result for the RTC core or for user space
 * @result: the result
 *
 * Return: 0 or a negative errno. hwclock and systemd take -EINVAL to mean a lost time.
 */
int rtc_parallel_errno(enum rtc_parallel_result result)
{
	static const u8 errnos[] = {
		[RTC_PARALLEL_BUSY] = ETIMEDOUT,
		[RTC_PARALLEL_PROTECTED] = EROFS,
		[RTC_PARALLEL_NO_TIME] = EINVAL,
		[RTC_PARALLEL_PAUSED] = EBUSY,
	};

	return result ? -(errnos[result] ?: EIO) : 0;
}

/**
 * rtc_parallel_fail() - abort the present transfer
 * @bus: the bus
 * @result: for rtc_parallel_end() to return. RTC_PARALLEL_OK has no effect
 */
void rtc_parallel_fail(struct rtc_parallel_bus *bus, enum rtc_parallel_result result)
{
	lockdep_assert_held(&bus->lock);
	if (!bus->result)
		bus->result = result;
}
EXPORT_SYMBOL_GPL(rtc_parallel_fail);

/* Aborts the present transfer if @err, from gpiolib or regmap, is an errno. */
void rtc_parallel_fail_io(struct rtc_parallel_bus *bus, int err)
{
	rtc_parallel_fail(bus, err < 0 ? RTC_PARALLEL_IO_ERROR : RTC_PARALLEL_OK);
}

/**
 * rtc_parallel_begin() - lock the bus and select the chip
 * @bus: the bus
 */
void rtc_parallel_begin(struct rtc_parallel_bus *bus)
{
	mutex_lock(&bus->lock);
	bus->seen = 0;
	bus->result = RTC_PARALLEL_OK;
	if (bus->config->set_idle)
		rtc_parallel_fail_io(bus, bus->config->set_idle(bus->priv, false));
	if (bus->gpio)
		rtc_parallel_fail_io(bus, rtc_parallel_gpio_select(bus->gpio));
}
EXPORT_SYMBOL_GPL(rtc_parallel_begin);

static int make_idle(struct rtc_parallel_bus *bus)
{
	int err = bus->gpio ? rtc_parallel_gpio_idle(bus->gpio) : 0;

	if (err || !bus->config->set_idle)
		return err;

	return bus->config->set_idle(bus->priv, true);
}

/**
 * rtc_parallel_end() - return the lines to idle and unlock the bus
 * @bus: the bus
 *
 * Return: the first error of the transfer, or RTC_PARALLEL_OK.
 */
enum rtc_parallel_result rtc_parallel_end(struct rtc_parallel_bus *bus)
{
	enum rtc_parallel_result result;

	/* This may be the last transfer, so do not leave a strobe active after one GPIO error. */
	if (make_idle(bus))
		rtc_parallel_fail_io(bus, make_idle(bus));

	result = bus->result;
	mutex_unlock(&bus->lock);

	if (result == RTC_PARALLEL_IO_ERROR || result == RTC_PARALLEL_ABSENT ||
	    result == RTC_PARALLEL_BAD_WIRE)
		atomic_inc(&bus->errors);

	return result;
}
EXPORT_SYMBOL_GPL(rtc_parallel_end);

u8 rtc_parallel_read(struct rtc_parallel_bus *bus, u8 reg)
{
	unsigned int val = 0;

	lockdep_assert_held(&bus->lock);
	if (!bus->result)
		rtc_parallel_fail_io(bus, regmap_read(bus->regmap, reg, &val));
	if (bus->result)
		return 0;

	if (reg < RTC_PARALLEL_CLOCK_REGS && !(bus->config->skip_regs & BIT(reg))) {
		bus->values[reg] = val;
		bus->seen |= BIT(reg);
	}
	return val;
}
EXPORT_SYMBOL_GPL(rtc_parallel_read);

void rtc_parallel_write(struct rtc_parallel_bus *bus, u8 reg, u8 val)
{
	lockdep_assert_held(&bus->lock);
	if (bus->result)
		return;

	rtc_parallel_fail_io(bus, regmap_write(bus->regmap, reg, val));
	udelay(bus->config->write_recovery_us);
}
EXPORT_SYMBOL_GPL(rtc_parallel_write);

/**
 * rtc_parallel_bus_init() - claim the device's ports, or else its GPIO lines
 * @bus: the bus to initialise
 * @pdev: the device
 * @config: the chip's bus
 * @priv: passed to the callbacks in @config
 *
 * Return: 0, or an error that has been logged.
 */
int rtc_parallel_bus_init(struct rtc_parallel_bus *bus, struct platform_device *pdev,
			  const struct rtc_parallel_bus_config *config, void *priv)
{
	const struct regmap_config regmap_config = {
		.reg_bits = 8,
		.val_bits = 8,
		.max_register = config->registers - 1,
		/* Transfers do the locking. This also turns off regmap's debugfs files. */
		.disable_locking = true,
	};

	bus->dev = &pdev->dev;
	bus->config = config;
	bus->priv = priv;
	mutex_init(&bus->lock);

	if (platform_get_mem_or_io(pdev, 0))
		return rtc_parallel_ports_init(bus, &regmap_config);
	if (!device_property_present(bus->dev, "reg"))
		return rtc_parallel_gpio_init(bus, &regmap_config);

	return dev_err_probe(bus->dev, -EINVAL, "reg is no address in memory or I/O space\n");
}
