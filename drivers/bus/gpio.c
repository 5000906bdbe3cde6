// SPDX-License-Identifier: GPL-2.0-only
/*
 * A parallel bus on GPIO lines
 *
 * One cycle, with all lines drawn active high. cs lasts for the whole transfer.
 *
 *            setup   latch   hold  setup    pulse    recovery
 *   ale     ______/"""""""""\________________________________  (multiplexed bus only)
 *   strobe  _____________________________/"""""""""\_________
 *   data    <       address       ><           value         >
 *
 * The chips have no upper limit on any of these times, so interrupts stay enabled.
 */

#include <linux/delay.h>
#include <linux/export.h>

#include "../compat.h"
#include "../property.h"
#include "bus.h"

#define MAX_LINES	8
#define MAX_STROBE_NS	1000000
#define MAX_SPIN_NS	4000

/* GPIO lines that are set together. A group that the board lacks has a count of 0. */
struct group {
	struct gpio_desc *lines[MAX_LINES];
	unsigned int count;
	unsigned long levels;		/* as last set, a bit for each line */
	unsigned long stale;		/* lines to set again, even if unchanged */
};

struct rtc_parallel_gpio {
	struct group cs, ale, read, write, direction, address, data, data_out;
	const struct rtc_parallel_timing *timing;
	u32 strobe_ns;
	struct fwnode_handle *controller;
	bool mixed_controllers;		/* the lines may be on several controllers */
	struct gpio_desc *posted;	/* a line whose last write may be queued */
	bool driving;			/* the host may be driving the data lines */
	int err;			/* -EIO if a call has failed in this cycle */
};

static void save_error(struct rtc_parallel_gpio *gpio, int ret)
{
	if (ret < 0)
		gpio->err = -EIO;
}

/*
 * Writes to a memory-mapped controller may be posted, as on a Raspberry Pi 5.
 * A delay must not begin until they have reached the pins. Reading a line back
 * ensures that, so a read that fails is tried once more.
 */
static void flush(struct rtc_parallel_gpio *gpio)
{
	if (gpio->posted && gpiod_get_value_cansleep(gpio->posted) < 0)
		save_error(gpio, gpiod_get_value_cansleep(gpio->posted));
	gpio->posted = NULL;
}

/* Notes a write for flush(). Writes to different controllers can overtake each other. */
static void mark_posted(struct rtc_parallel_gpio *gpio, struct gpio_desc *line)
{
	if (!gpiod_cansleep(line))
		gpio->posted = line;
	if (gpio->mixed_controllers)
		flush(gpio);
}

/* Waits for @nominal ns, scaled by strobe-ns, from when the last write reaches its pin. */
static void wait_ns(struct rtc_parallel_gpio *gpio, u32 nominal)
{
	u32 ns = DIV_ROUND_UP(nominal * gpio->strobe_ns, gpio->timing->strobe);

	flush(gpio);
	if (gpio->strobe_ns <= MAX_SPIN_NS)
		ndelay(ns);
	else
		usleep_range(DIV_ROUND_UP(ns, NSEC_PER_USEC), ns / NSEC_PER_USEC + 10);
}

/*
 * Sets those lines of @group that differ from @bits, and returns true if there
 * were any. After an error in this cycle, lines are only ever set to inactive.
 */
static bool set_group(struct rtc_parallel_gpio *gpio, struct group *group, unsigned long bits)
{
	unsigned long changed = (bits ^ group->levels) | group->stale, values = 0;
	struct gpio_desc *lines[MAX_LINES];
	unsigned int i, n = 0;
	int err;

	for_each_set_bit(i, &changed, group->count) {
		values |= (bits >> i & 1) << n;
		lines[n++] = group->lines[i];
	}
	if (!n || (bits && gpio->err))
		return false;

	err = gpiod_set_array_value_cansleep(n, lines, NULL, &values);
	save_error(gpio, err);
	group->levels = bits;
	/* Older kernels hide an expander's errors, so always set all its address and data lines. */
	group->stale = err || (group->count > 1 && gpiod_cansleep(lines[0])) ? ~0UL : 0;
	for (i = 0; i < n; i++)
		mark_posted(gpio, lines[i]);

	return true;
}

static unsigned long get_group(struct rtc_parallel_gpio *gpio, struct group *group)
{
	unsigned long bits = 0;

	save_error(gpio, gpiod_get_array_value_cansleep(group->count, group->lines, NULL, &bits));
	return bits;
}

static void drive_data(struct rtc_parallel_gpio *gpio, unsigned long bits)
{
	struct group *data = &gpio->data;
	unsigned int i;

	set_group(gpio, &gpio->direction, 1);
	if (gpio->data_out.count) {
		set_group(gpio, &gpio->data_out, bits);
	} else if (gpio->driving) {
		set_group(gpio, data, bits);
	} else {
		for (i = 0; i < data->count && !gpio->err; i++) {
			save_error(gpio, gpiod_direction_output(data->lines[i], bits >> i & 1));
			mark_posted(gpio, data->lines[i]);
		}
		data->levels = bits;
		gpio->driving = true;
	}
	wait_ns(gpio, gpio->timing->setup);
}

static void release_data(struct rtc_parallel_gpio *gpio)
{
	unsigned int i;
	int err = 0;

	for (i = 0; gpio->driving && i < gpio->data.count; i++) {
		err = gpiod_direction_input(gpio->data.lines[i]) ?: err;
		mark_posted(gpio, gpio->data.lines[i]);
	}

	/* The level shifter must not drive a pin that is still an output. */
	save_error(gpio, err);
	gpio->driving = err;
	if (!err)
		set_group(gpio, &gpio->direction, 0);
}

static void pulse(struct rtc_parallel_gpio *gpio, struct group *strobe, u32 width, u32 pause)
{
	set_group(gpio, strobe, 1);
	wait_ns(gpio, width);
	set_group(gpio, strobe, 0);
	wait_ns(gpio, pause);
}

static void begin_cycle(struct rtc_parallel_gpio *gpio, unsigned int reg)
{
	gpio->err = 0;
	if (gpio->ale.count) {
		drive_data(gpio, reg);
		pulse(gpio, &gpio->ale, gpio->timing->latch, gpio->timing->hold);
	} else {
		set_group(gpio, &gpio->address, reg);
		wait_ns(gpio, gpio->timing->setup);
	}
}

static void begin_read(struct rtc_parallel_gpio *gpio)
{
	release_data(gpio);
	set_group(gpio, &gpio->read, 1);
	wait_ns(gpio, gpio->timing->pulse);
}

static u8 end_read(struct rtc_parallel_gpio *gpio)
{
	u8 val = get_group(gpio, &gpio->data);

	set_group(gpio, &gpio->read, 0);
	wait_ns(gpio, gpio->timing->recovery);
	return val;
}

static int rtc_parallel_gpio_read(void *context, unsigned int reg, unsigned int *val)
{
	struct rtc_parallel_gpio *gpio = context;

	begin_cycle(gpio, reg);
	begin_read(gpio);
	*val = end_read(gpio);
	return gpio->err;
}

static int rtc_parallel_gpio_write(void *context, unsigned int reg, unsigned int val)
{
	struct rtc_parallel_gpio *gpio = context;

	begin_cycle(gpio, reg);
	drive_data(gpio, val);
	pulse(gpio, &gpio->write, gpio->timing->pulse, gpio->timing->recovery);
	return gpio->err;
}

static const struct regmap_bus rtc_parallel_gpio_regmap = {
	.reg_read = rtc_parallel_gpio_read,
	.reg_write = rtc_parallel_gpio_write,
};

/* Ends all strobes, releases the data lines and deselects the chip, even after an error. */
int rtc_parallel_gpio_idle(struct rtc_parallel_gpio *gpio)
{
	bool strobed;

	gpio->err = 0;
	strobed = set_group(gpio, &gpio->read, 0);
	strobed |= set_group(gpio, &gpio->write, 0);
	strobed |= set_group(gpio, &gpio->ale, 0);
	if (strobed)
		wait_ns(gpio, gpio->timing->recovery);

	release_data(gpio);
	set_group(gpio, &gpio->cs, 0);
	flush(gpio);
	return gpio->err;
}

int rtc_parallel_gpio_select(struct rtc_parallel_gpio *gpio)
{
	rtc_parallel_gpio_idle(gpio);
	set_group(gpio, &gpio->cs, 1);
	return gpio->err;
}

/*
 * Drives the host's own data and address pins with the chip deselected, and reads them
 * back. That shows which of the data lines in @never_high are held low. With @shorts, each
 * pair of pins also gets all four combinations of levels. Some controllers cannot read an
 * output, so a pin that always reads the same counts only if other data pins do follow.
 *
 * Returns a mask of the pins that read wrongly, with the address lines above the data
 * lines, or a GPIO error.
 */
int rtc_parallel_gpio_test_pins(struct rtc_parallel_gpio *gpio, u8 never_high, bool shorts)
{
	static const u8 patterns[] = { 0xff, 0x00, 0x55, 0xaa, 0x33, 0xcc, 0x0f, 0xf0 };
	struct group *data = gpio->data_out.count ? &gpio->data_out : &gpio->data;
	u8 pins, wrong = 0, high = 0, low = 0;
	int i;

	rtc_parallel_gpio_idle(gpio);
	for (i = 0; i < (shorts ? ARRAY_SIZE(patterns) : 2); i++) {
		set_group(gpio, &gpio->address, patterns[i] >> data->count);
		drive_data(gpio, patterns[i]);
		wait_ns(gpio, gpio->timing->pulse);
		pins = get_group(gpio, data) | get_group(gpio, &gpio->address) << data->count;

		wrong |= pins ^ patterns[i];
		high |= pins;
		low |= ~pins;
	}
	if (!(high & low & GENMASK(data->count - 1, 0)))
		never_high = 0;

	return gpio->err ?: rtc_parallel_gpio_select(gpio) ?: wrong & ((high & low) | never_high);
}

/*
 * Reads @reg just after driving all data lines high. Returns those of the lines in @low,
 * which were 0 in that register, that now read as 1 because they are open; or a GPIO error.
 */
int rtc_parallel_gpio_find_open(struct rtc_parallel_gpio *gpio, u8 reg, u8 low)
{
	int val;

	begin_cycle(gpio, reg);
	drive_data(gpio, U8_MAX);
	begin_read(gpio);
	val = end_read(gpio);
	return gpio->err ?: val & low;
}

/*
 * Starts a read of @reg and leaves the strobe active, so that the chip keeps driving
 * the data lines until the next transfer. Call it only from the set_idle callback.
 */
int rtc_parallel_start_read(struct rtc_parallel_bus *bus, u8 reg)
{
	if (!rtc_parallel_gpio_select(bus->gpio)) {
		begin_cycle(bus->gpio, reg);
		begin_read(bus->gpio);
	}
	return bus->gpio->err;
}
EXPORT_SYMBOL_GPL(rtc_parallel_start_read);

/* Returns the IRQ number of the GPIO line that reads D0, or an error if it has none. */
int rtc_parallel_data_irq(struct rtc_parallel_bus *bus)
{
	return gpiod_to_irq(bus->gpio->data.lines[0]);
}
EXPORT_SYMBOL_GPL(rtc_parallel_data_irq);

/* Notes which controller a line is on. Returns its offset there for messages, or -1. */
static int locate_line(struct rtc_parallel_bus *bus, const char *property, int index)
{
	struct rtc_parallel_gpio *gpio = bus->gpio;
	struct fwnode_reference_args args;

	if (fwnode_property_get_reference_args(dev_fwnode(bus->dev), property, "#gpio-cells", 0,
					       index, &args)) {
		gpio->mixed_controllers = true;
		return -1;
	}

	gpio->mixed_controllers |= gpio->controller && gpio->controller != args.fwnode;
	gpio->controller = args.fwnode;
	fwnode_handle_put(args.fwnode);
	return args.args[0];
}

static const char *request_failure(int err)
{
	if (err == -EBUSY)
		return "is already in use";
	if (err == -EINVAL)
		return "does not exist, or is muxed to another function";

	return "cannot be requested";
}

/**
 * rtc_parallel_get_gpios() - request the lines of a property
 * @bus: the bus
 * @name: the property's name without "-gpios"
 * @flags: initial direction and level
 * @lines: filled with the lines
 * @min: fewest lines allowed; 0 makes the property optional
 * @max: most lines allowed
 *
 * Return: the number of lines, or an error that has been logged.
 */
int rtc_parallel_get_gpios(struct rtc_parallel_bus *bus, const char *name, enum gpiod_flags flags,
			   struct gpio_desc **lines, int min, int max)
{
	struct device *dev = bus->dev;
	int i, count = gpiod_count(dev, name);
	char property[32];

	snprintf(property, sizeof(property), "%s-gpios", name);
	if (count <= 0)
		return min ? dev_err_probe(dev, -EINVAL, "%s is missing\n", property) : 0;
	if (count < min || count > max)
		return dev_err_probe(dev, -EINVAL, "%s has %d lines, not %d\n",
				     property, count, max);

	for (i = 0; i < count; i++) {
		int line = locate_line(bus, property, i), err;

		lines[i] = devm_gpiod_get_index(dev, name, i, flags);
		err = rtc_parallel_line_is_shared(lines[i]) ? -EBUSY : PTR_ERR_OR_ZERO(lines[i]);
		if (err)
			return dev_err_probe(dev, err, "%s[%d]: line %d %s\n", property, i, line,
					     request_failure(err));

		bus->slow |= gpiod_cansleep(lines[i]);
	}
	return count;
}
EXPORT_SYMBOL_GPL(rtc_parallel_get_gpios);

static int get_groups(struct rtc_parallel_bus *bus, struct rtc_parallel_gpio *gpio)
{
	bool split = gpiod_count(bus->dev, "data-in") > 0 || gpiod_count(bus->dev, "data-out") > 0;
	int data = bus->config->data_bits, address = bus->config->address_bits;
	/* The order matters: deselect first, and make the data pins inputs before DIR is set. */
	const struct {
		const char *name;
		struct group *group;
		int min, max;
		enum gpiod_flags flags;
	} *g, groups[] = {
		{ "cs", &gpio->cs, 1, 1, GPIOD_OUT_LOW },
		{ "write", &gpio->write, 1, 1, GPIOD_OUT_LOW },
		{ "read", &gpio->read, 1, 1, GPIOD_OUT_LOW },
		{ "ale", &gpio->ale, 1, !address, GPIOD_OUT_LOW },
		{ "address", &gpio->address, address, address, GPIOD_OUT_LOW },
		{ split ? "data-in" : "data", &gpio->data, data, data, GPIOD_IN },
		{ "direction", &gpio->direction, split, 1, GPIOD_OUT_LOW },
		{ "data-out", &gpio->data_out, data, split ? data : 0, GPIOD_OUT_LOW },
	};
	int ret;

	for (g = groups; g < groups + ARRAY_SIZE(groups); g++) {
		if (!g->max)
			continue;

		ret = rtc_parallel_get_gpios(bus, g->name, g->flags, g->group->lines,
					     g->min, g->max);
		if (ret < 0)
			return ret;

		g->group->count = ret;
	}
	return 0;
}

int rtc_parallel_gpio_init(struct rtc_parallel_bus *bus, const struct regmap_config *config)
{
	const struct rtc_parallel_timing *timing = &bus->config->timing;
	struct rtc_parallel_gpio *gpio;
	int err;

	gpio = devm_kzalloc(bus->dev, sizeof(*gpio), GFP_KERNEL);
	if (!gpio)
		return -ENOMEM;

	bus->gpio = gpio;
	gpio->timing = timing;
	gpio->strobe_ns = timing->strobe;
	err = rtc_parallel_property(bus->dev, "strobe-ns", &gpio->strobe_ns, timing->strobe,
				    MAX_STROBE_NS);
	if (!err)
		err = get_groups(bus, gpio);
	if (err)
		return err;

	/* The lines' previous user may have left a strobe active, which has only just ended. */
	mark_posted(gpio, gpio->cs.lines[0]);
	wait_ns(gpio, timing->recovery);

	bus->regmap = devm_regmap_init(bus->dev, &rtc_parallel_gpio_regmap, gpio, config);
	return PTR_ERR_OR_ZERO(bus->regmap);
}
