// SPDX-License-Identifier: GPL-2.0-only
/*
 * A parallel bus on GPIO lines
 *
 * One cycle, with all lines drawn active high:
 *
 *   cs     _/""""""""""""""""""""""""""""""""""""""\_
 *   ale    ____/""""""""\____________________________  (multiplexed bus only)
 *   strobe ___________________/""""""""\_____________
 *   data   -<    address    >-<      value     >-----
 *
 * ale and the strobe last strobe-ns; set-up and hold times are a quarter of
 * that but 500 ns at least, and the recovery after the strobe three quarters.
 * A cycle may stretch without limit, so interrupts stay on.
 */

#include <linux/delay.h>
#include <linux/export.h>
#include <linux/property.h>

#include "rtc-parallel-internal.h"

#define MAX_LINES	8
#define MAX_STROBE_NS	1000000
#define MIN_PHASE_NS	500
#define MAX_SPIN_NS	4000

struct rtc_parallel_gpio {
	struct gpio_desc *in[MAX_LINES];
	struct gpio_desc *out[MAX_LINES];	/* the same as @in, unless @split */
	struct gpio_desc *address[MAX_LINES];
	struct gpio_desc *cs, *ale, *read, *write, *direction;
	unsigned int data_bits;
	unsigned int address_bits;
	u32 strobe_ns;
	bool split;
	bool driving;		/* the host may be driving the data lines */
	bool open;		/* a cycle has begun and has not surely ended */
	int err;		/* the first error of this cycle */
};

static void note(struct rtc_parallel_gpio *bus, int ret)
{
	if (ret < 0 && !bus->err)
		bus->err = ret;
}

static void wait_quarters(struct rtc_parallel_gpio *bus, unsigned int quarters)
{
	u32 ns = max_t(u32, DIV_ROUND_UP(bus->strobe_ns * quarters, 4), MIN_PHASE_NS);

	if (bus->strobe_ns <= MAX_SPIN_NS)
		ndelay(ns);
	else
		usleep_range(DIV_ROUND_UP(ns, NSEC_PER_USEC), ns / NSEC_PER_USEC + 10);
}

/*
 * Writes to a memory-mapped controller may be posted, as on a Raspberry Pi 5.
 * A delay counts only once a read has pushed them out, so a failed one is repeated.
 */
static void flush(struct rtc_parallel_gpio *bus, struct gpio_desc *line)
{
	if (!gpiod_cansleep(line) && gpiod_get_value_cansleep(line) < 0)
		note(bus, gpiod_get_value_cansleep(line));
}

static void set_lines(struct rtc_parallel_gpio *bus, struct gpio_desc **lines, unsigned int n,
		      unsigned long bits)
{
	note(bus, gpiod_set_array_value_cansleep(n, lines, NULL, &bits));
	flush(bus, lines[n - 1]);
}

/* After an error, lines only go idle. */
static void set_line(struct rtc_parallel_gpio *bus, struct gpio_desc *line, bool active)
{
	if (line && !(active && bus->err))
		set_lines(bus, &line, 1, active);
}

static void drive_data(struct rtc_parallel_gpio *bus, unsigned int val)
{
	unsigned int i;

	if (bus->err)
		return;

	if (!bus->driving)
		set_line(bus, bus->direction, true);

	if (bus->split || bus->driving) {
		set_lines(bus, bus->out, bus->data_bits, val);
	} else {
		for (i = 0; i < bus->data_bits && !bus->err; i++)
			note(bus, gpiod_direction_output(bus->out[i], val >> i & 1));
		flush(bus, bus->out[bus->data_bits - 1]);
	}
	bus->driving = true;
}

static void release_data(struct rtc_parallel_gpio *bus)
{
	unsigned int i;
	int err = 0;

	if (!bus->driving)
		return;

	if (!bus->split) {
		for (i = 0; i < bus->data_bits; i++)
			err = gpiod_direction_input(bus->in[i]) ?: err;
		flush(bus, bus->in[bus->data_bits - 1]);
	}

	/* A level shifter must not turn against a pin that is still an output. */
	note(bus, err);
	if (!err) {
		set_line(bus, bus->direction, false);
		bus->driving = false;
	}
}

static void pulse(struct rtc_parallel_gpio *bus, struct gpio_desc *line)
{
	wait_quarters(bus, 1);
	set_line(bus, line, true);
	wait_quarters(bus, 4);
	set_line(bus, line, false);
}

/* Brings every line to rest, whatever became of the last cycle. */
static int park(struct rtc_parallel_gpio *bus)
{
	bus->err = 0;
	if (!bus->open)
		return 0;

	set_line(bus, bus->read, false);
	set_line(bus, bus->write, false);
	set_line(bus, bus->ale, false);
	wait_quarters(bus, 3);
	set_line(bus, bus->cs, false);
	release_data(bus);
	bus->open = bus->err;
	return bus->err;
}

static void begin_cycle(struct rtc_parallel_gpio *bus, unsigned int reg)
{
	park(bus);
	bus->open = true;

	if (bus->address_bits) {
		set_lines(bus, bus->address, bus->address_bits, reg);
		set_line(bus, bus->cs, true);
	} else {
		set_line(bus, bus->cs, true);
		drive_data(bus, reg);
		pulse(bus, bus->ale);
	}
	wait_quarters(bus, 1);
}

static int end_cycle(struct rtc_parallel_gpio *bus)
{
	int err;

	wait_quarters(bus, 3);
	release_data(bus);
	set_line(bus, bus->cs, false);

	err = bus->err;
	bus->open = err;
	park(bus);
	return err;
}

static void begin_read(struct rtc_parallel_gpio *bus, unsigned int reg)
{
	begin_cycle(bus, reg);
	release_data(bus);
	set_line(bus, bus->read, true);
	wait_quarters(bus, 4);
}

static int rtc_parallel_gpio_read(void *context, unsigned int reg, unsigned int *val)
{
	struct rtc_parallel_gpio *bus = context;
	unsigned long bits = 0;

	begin_read(bus, reg);
	note(bus, gpiod_get_array_value_cansleep(bus->data_bits, bus->in, NULL, &bits));
	set_line(bus, bus->read, false);
	*val = bits;
	return end_cycle(bus);
}

static int rtc_parallel_gpio_write(void *context, unsigned int reg, unsigned int val)
{
	struct rtc_parallel_gpio *bus = context;

	begin_cycle(bus, reg);
	drive_data(bus, val);
	pulse(bus, bus->write);
	return end_cycle(bus);
}

/*
 * Leaves a read of @reg open, so that the chip goes on driving the data lines,
 * until the next access or rtc_parallel_gpio_park(). Both bypass the regmap's
 * lock: they are for chips whose interrupt handler stays off the bus.
 */
int rtc_parallel_gpio_listen(struct rtc_parallel *rp, unsigned int reg)
{
	int err;

	begin_read(rp->gpio, reg);
	err = rp->gpio->err;
	if (err)
		park(rp->gpio);

	return err;
}
EXPORT_SYMBOL_GPL(rtc_parallel_gpio_listen);

int rtc_parallel_gpio_park(struct rtc_parallel *rp)
{
	return park(rp->gpio) ? park(rp->gpio) : 0;
}
EXPORT_SYMBOL_GPL(rtc_parallel_gpio_park);

/* The interrupt of the line that reads D0, if it has one */
int rtc_parallel_gpio_data_irq(struct rtc_parallel *rp)
{
	return gpiod_to_irq(rp->gpio->in[0]);
}
EXPORT_SYMBOL_GPL(rtc_parallel_gpio_data_irq);

static int refuse_line(struct device *dev, const char *name, int index, int err)
{
	struct fwnode_reference_args args;
	char property[32];
	int line = -1;

	snprintf(property, sizeof(property), "%s-gpios", name);
	if (!fwnode_property_get_reference_args(dev_fwnode(dev), property, "#gpio-cells", 0,
						index, &args)) {
		line = args.args[0];
		fwnode_handle_put(args.fwnode);
	}

	return dev_err_probe(dev, err, "%s[%d]: line %d %s\n", property, index, line,
			     err == -EBUSY ? "is already in use" : "cannot be had");
}

/* Takes the lines of "@name-gpios": all @max of them, or at least @min. Returns how many. */
int rtc_parallel_get_lines(struct rtc_parallel *rp, const char *name, enum gpiod_flags flags,
			   struct gpio_desc **lines, int min, int max)
{
	struct device *dev = rp->dev;
	int count = gpiod_count(dev, name);
	int i;

	if (count <= 0 && min)
		return dev_err_probe(dev, -EINVAL, "%s-gpios is missing\n", name);
	if (count <= 0)
		return 0;
	if (count < min || count > max)
		return dev_err_probe(dev, -EINVAL, "%s-gpios has %d lines, not %d\n",
				     name, count, max);

	for (i = 0; i < count; i++) {
		lines[i] = devm_gpiod_get_index(dev, name, i, flags);
		if (IS_ERR(lines[i]))
			return refuse_line(dev, name, i, PTR_ERR(lines[i]));

		rp->sleeping_bus |= gpiod_cansleep(lines[i]);
	}
	return count;
}
EXPORT_SYMBOL_GPL(rtc_parallel_get_lines);

static int get_all_lines(struct rtc_parallel *rp, struct rtc_parallel_gpio *bus)
{
	struct gpio_desc *irq;
	int data = bus->data_bits, address = bus->address_bits;
	/* Deselect first, and let go of the data lines before a shifter turns to them. */
	const struct {
		const char *name;
		struct gpio_desc **lines;
		int min, max;
		enum gpiod_flags flags;
	} groups[] = {
		{ "cs", &bus->cs, 1, 1, GPIOD_OUT_LOW },
		{ "write", &bus->write, 1, 1, GPIOD_OUT_LOW },
		{ "read", &bus->read, 1, 1, GPIOD_OUT_LOW },
		{ "ale", &bus->ale, 1, !address, GPIOD_OUT_LOW },
		{ "address", bus->address, address, address, GPIOD_OUT_LOW },
		{ bus->split ? "data-in" : "data", bus->in, data, data, GPIOD_IN },
		{ "direction", &bus->direction, bus->split, 1, GPIOD_OUT_LOW },
		{ "data-out", bus->out, data, bus->split ? data : 0, GPIOD_OUT_LOW },
		/* On a Pi 5, a pin cannot interrupt until it has been made an input. */
		{ "irq", &irq, 0, !!rp->line.irq, GPIOD_IN },
	};
	unsigned int i;
	int ret;

	for (i = 0; i < ARRAY_SIZE(groups); i++) {
		if (!groups[i].max)
			continue;

		ret = rtc_parallel_get_lines(rp, groups[i].name, groups[i].flags, groups[i].lines,
					     groups[i].min, groups[i].max);
		if (ret < 0)
			return ret;
	}

	if (!bus->split)
		memcpy(bus->out, bus->in, sizeof(bus->out));

	return 0;
}

static void rtc_parallel_gpio_release(void *rp)
{
	rtc_parallel_gpio_park(rp);
}

int rtc_parallel_gpio_init(struct rtc_parallel *rp)
{
	struct device *dev = rp->dev;
	struct rtc_parallel_gpio *bus;
	int err;

	bus = devm_kzalloc(dev, sizeof(*bus), GFP_KERNEL);
	if (!bus)
		return -ENOMEM;

	bus->strobe_ns = rp->chip->strobe_ns;
	err = rtc_parallel_property(dev, "strobe-ns", &bus->strobe_ns, rp->chip->strobe_ns,
				    MAX_STROBE_NS);
	if (err)
		return err;

	bus->data_bits = rp->chip->data_bits;
	bus->address_bits = rp->chip->address_bits;
	bus->split = gpiod_count(dev, "data-in") > 0 || gpiod_count(dev, "data-out") > 0;
	/* A strobe that an earlier owner left active has only just ended. */
	bus->open = true;

	err = get_all_lines(rp, bus);
	if (err)
		return err;

	rp->gpio = bus;
	err = devm_add_action_or_reset(dev, rtc_parallel_gpio_release, rp);
	if (err)
		return err;

	return rtc_parallel_regmap_init(rp, bus, rtc_parallel_gpio_read, rtc_parallel_gpio_write);
}
