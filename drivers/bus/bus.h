/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The bus layer: register access over GPIO lines or ports, and the wiring check.
 * A port is an address in memory or in I/O space.
 */
#ifndef RTC_PARALLEL_BUS_H
#define RTC_PARALLEL_BUS_H

#include <linux/mutex.h>
#include <linux/platform_device.h>
#include <linux/regmap.h>

#include "chip.h"

/* The largest reg-shift: registers may be up to 4096 bytes apart. */
#define RTC_PARALLEL_MAX_SHIFT	12

/* The size of the text in which the wiring check describes a fault */
#define RTC_PARALLEL_FAULT_SIZE	48

/**
 * struct rtc_parallel_bus - the connection to one chip
 * @dev: the platform device
 * @config: the chip's bus
 * @priv: the chip driver's data, passed to its callbacks
 * @regmap: accesses a register on GPIO or on ports
 * @gpio: the GPIO lines, or NULL on ports
 * @slow: the lines are behind an I2C or SPI expander, so an access takes milliseconds
 * @errors: counts transfers that failed for a GPIO error or a wiring fault
 * @lock: held from the start of a transfer to its end
 * @result: the first error of the present transfer
 * @seen: a bit for each of the first 16 registers that the present transfer has read
 * @values: what it has read from them
 */
struct rtc_parallel_bus {
	struct device *dev;
	const struct rtc_parallel_bus_config *config;
	void *priv;
	struct regmap *regmap;
	struct rtc_parallel_gpio *gpio;
	bool slow;
	atomic_t errors;

	struct mutex lock;		/* protects the chip's pins and the members below */
	enum rtc_parallel_result result;
	unsigned long seen;
	u8 values[RTC_PARALLEL_CLOCK_REGS];
};

int rtc_parallel_bus_init(struct rtc_parallel_bus *bus, struct platform_device *pdev,
			  const struct rtc_parallel_bus_config *config, void *priv);
int rtc_parallel_errno(enum rtc_parallel_result result);
u32 rtc_parallel_bus_rate(struct rtc_parallel_bus *bus);

/* These must be called within a transfer. They only read. */
void rtc_parallel_check_wiring(struct rtc_parallel_bus *bus, char *fault);
bool rtc_parallel_verify_seconds(struct rtc_parallel_bus *bus);

#define RTC_PARALLEL_GPIO_HINT "the supply and the wiring (prtc check), and that no other device has taken a pin (prtc doctor)"

/* Returns what a message about a fault of the bus should tell the user to check. */
static inline const char *rtc_parallel_bus_hint(const struct rtc_parallel_bus *bus)
{
	return bus->gpio ? RTC_PARALLEL_GPIO_HINT : "the supply and the address";
}

/* Internal to the layer. Each init function creates bus->regmap from @config. */
int rtc_parallel_ports_init(struct rtc_parallel_bus *bus, const struct regmap_config *config);
int rtc_parallel_gpio_init(struct rtc_parallel_bus *bus, const struct regmap_config *config);
int rtc_parallel_gpio_select(struct rtc_parallel_gpio *gpio);
int rtc_parallel_gpio_idle(struct rtc_parallel_gpio *gpio);
int rtc_parallel_gpio_test_pins(struct rtc_parallel_gpio *gpio, u8 never_high, bool shorts);
int rtc_parallel_gpio_find_open(struct rtc_parallel_gpio *gpio, u8 reg, u8 low);
void rtc_parallel_fail_io(struct rtc_parallel_bus *bus, int err);

#endif
