// SPDX-License-Identifier: GPL-2.0-only
/* A GPIO controller whose lines lead to simulated chips. */

#include <linux/delay.h>
#include <linux/mod_devicetable.h>
#include <linux/pinctrl/pinconf-generic.h>
#include <linux/property.h>

#include "sim.h"

#define POST_DELAY	(100 * NSEC_PER_USEC)
#define EXPANDER_US	100

enum gpio_call {
	CALL_GET,
	CALL_SET,
	CALL_INPUT,
	CALL_OUTPUT,
};

static LIST_HEAD(controllers);

static void apply(struct sim_gpio *gpio, const struct sim_outputs *out, s64 now)
{
	u64 touched = (gpio->out.enable ^ out->enable) | (gpio->out.value ^ out->value);

	gpio->out = *out;
	if (touched)
		sim_wires_settle(gpio, touched, now);
}

static void flush(struct sim_gpio *gpio, s64 now)
{
	unsigned int i;

	if (!gpio->queued)
		return;
	for (i = 0; i < gpio->queued; i++)
		apply(gpio, &gpio->queue[i], now);
	gpio->queued = 0;
	hrtimer_try_to_cancel(&gpio->post_timer);
}

static enum hrtimer_restart post_timer_expired(struct hrtimer *timer)
{
	struct sim_gpio *gpio = container_of(timer, struct sim_gpio, post_timer);
	unsigned long flags;

	flush(gpio, sim_enter(gpio, &flags));
	sim_leave(gpio, flags);
	return HRTIMER_NORESTART;
}

void sim_gpio_set_posted(struct sim_gpio *gpio, bool posted, s64 now)
{
	flush(gpio, now);
	gpio->posted = posted;
	gpio->stall = 0;
}

static void write_line(struct sim_gpio *gpio, enum gpio_call call, u64 line, bool high, s64 now)
{
	struct sim_outputs *w = &gpio->written;

	if (call == CALL_INPUT)
		w->enable &= ~line;
	else
		w->value = high ? w->value | line : w->value & ~line;
	if (call == CALL_OUTPUT)
		w->enable |= line;

	if (!gpio->posted) {
		apply(gpio, w, now);
		return;
	}
	if (gpio->queued == SIM_MAX_POSTED)
		flush(gpio, now);
	if (!gpio->queued)
		hrtimer_start(&gpio->post_timer, POST_DELAY, HRTIMER_MODE_REL_HARD);
	gpio->queue[gpio->queued++] = *w;
}

static u32 call_time(struct sim_gpio *gpio, u64 line)
{
	struct sim_chip *chip;
	u32 slow = 0;

	list_for_each_entry(chip, &gpio->chips, gpio_node)
		if (chip->line.all & line)
			slow = max(slow, chip->faults.slow);
	return slow;
}

/* Returns -EIO if a chip on the line has been told to fail this call. */
static int account(struct sim_gpio *gpio, enum gpio_call call, u64 line, bool irqs_off, s64 now)
{
	struct sim_chip *chip;
	int err = 0;

	list_for_each_entry(chip, &gpio->chips, gpio_node) {
		if (!(chip->line.all & line))
			continue;
		chip->stats.gpio_calls++;
		chip->stats.atomic_gpio += irqs_off;
		sim_note_access(chip, now, irqs_off, chip->pins.addressed);
		if (call != CALL_SET && sim_gpio_fails(chip))
			err = -EIO;
	}
	return err;
}

static int gpio_call(struct gpio_chip *gc, enum gpio_call call, unsigned int offset, bool high)
{
	struct sim_gpio *gpio = gpiochip_get_data(gc);
	bool irqs_off = irqs_disabled();
	u64 line = BIT_ULL(offset);
	unsigned long flags;
	u64 delay;
	s64 now;
	int ret;

	if (gc->can_sleep) {
		might_sleep();
		usleep_range(EXPANDER_US, EXPANDER_US + 1);
	}

	now = sim_enter(gpio, &flags);
	delay = call_time(gpio, line);
	if (delay) {
		sim_leave(gpio, flags);
		sim_delay(delay);
		now = sim_enter(gpio, &flags);
	}

	ret = account(gpio, call, line, irqs_off, now);
	if (!ret && call == CALL_GET) {
		flush(gpio, now);
		ret = sim_wires_get(gpio, line, now);
	} else if (!ret) {
		write_line(gpio, call, line, high, now);
	}

	delay = gpio->stall;
	gpio->stall = 0;
	sim_leave(gpio, flags);
	sim_delay(delay);
	return ret;
}

static int sim_gpio_get(struct gpio_chip *gc, unsigned int offset)
{
	return gpio_call(gc, CALL_GET, offset, false);
}

static void sim_gpio_set(struct gpio_chip *gc, unsigned int offset, int value)
{
	gpio_call(gc, CALL_SET, offset, value);
}

static int sim_gpio_input(struct gpio_chip *gc, unsigned int offset)
{
	return gpio_call(gc, CALL_INPUT, offset, false);
}

static int sim_gpio_output(struct gpio_chip *gc, unsigned int offset, int value)
{
	return gpio_call(gc, CALL_OUTPUT, offset, value);
}

static int sim_gpio_get_direction(struct gpio_chip *gc, unsigned int offset)
{
	struct sim_gpio *gpio = gpiochip_get_data(gc);
	unsigned long flags;
	bool output;

	sim_enter(NULL, &flags);
	output = gpio->written.enable & BIT_ULL(offset);
	sim_leave(NULL, flags);
	return output ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static int sim_gpio_set_config(struct gpio_chip *gc, unsigned int offset, unsigned long config)
{
	enum pin_config_param param = pinconf_to_config_param(config);
	struct sim_gpio *gpio = gpiochip_get_data(gc);
	u64 line = BIT_ULL(offset);
	unsigned long flags;
	s64 now;

	if (param != PIN_CONFIG_BIAS_DISABLE && param != PIN_CONFIG_BIAS_PULL_UP &&
	    param != PIN_CONFIG_BIAS_PULL_DOWN)
		return -ENOTSUPP;

	now = sim_enter(gpio, &flags);
	gpio->bias_up &= ~line;
	gpio->bias_down &= ~line;
	if (param == PIN_CONFIG_BIAS_PULL_UP)
		gpio->bias_up |= line;
	if (param == PIN_CONFIG_BIAS_PULL_DOWN)
		gpio->bias_down |= line;
	sim_wires_settle(gpio, line, now);
	sim_leave(gpio, flags);
	return 0;
}

static int sim_gpio_request(struct gpio_chip *gc, unsigned int offset)
{
	struct sim_gpio *gpio = gpiochip_get_data(gc);
	unsigned long flags;

	sim_enter(NULL, &flags);
	gpio->requested |= BIT_ULL(offset);
	sim_leave(NULL, flags);
	return 0;
}

static void sim_gpio_free(struct gpio_chip *gc, unsigned int offset)
{
	struct sim_gpio *gpio = gpiochip_get_data(gc);
	unsigned long flags;

	sim_enter(NULL, &flags);
	gpio->requested &= ~BIT_ULL(offset);
	sim_leave(NULL, flags);
}

struct sim_gpio *sim_gpio_find(struct device_node *np)
{
	struct sim_gpio *gpio, *found = NULL;
	unsigned long flags;

	sim_enter(NULL, &flags);
	list_for_each_entry(gpio, &controllers, node)
		if (gpio->np == np)
			found = gpio;
	sim_leave(NULL, flags);
	return found;
}

/* Given as a property, the same names on a second controller draw no warning. */
static int name_lines(struct gpio_chip *gc)
{
	struct property_entry props[2] = { };
	const char **names;
	unsigned int i;

	names = devm_kcalloc(gc->parent, gc->ngpio, sizeof(*names), GFP_KERNEL);
	if (!names)
		return -ENOMEM;

	for (i = 0; i < gc->ngpio; i++) {
		names[i] = devm_kasprintf(gc->parent, GFP_KERNEL, "GPIO%u", i);
		if (!names[i])
			return -ENOMEM;
	}
	props[0] = PROPERTY_ENTRY_STRING_ARRAY_LEN("gpio-line-names", names, gc->ngpio);
	return device_create_managed_software_node(gc->parent, props, NULL);
}

static int sim_gpio_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct sim_gpio *gpio;
	struct gpio_chip *gc;
	unsigned long flags;
	u32 lines;
	int err;

	if (device_property_read_u32(dev, "ngpios", &lines) || !lines || lines > SIM_MAX_LINES)
		return dev_err_probe(dev, -EINVAL, "ngpios must be 1 to %d\n", SIM_MAX_LINES);

	gpio = devm_kzalloc(dev, sizeof(*gpio), GFP_KERNEL);
	if (!gpio)
		return -ENOMEM;
	gpio->np = dev->of_node;
	gpio->floating = U64_MAX;
	INIT_LIST_HEAD(&gpio->chips);
	hrtimer_init(&gpio->post_timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
	gpio->post_timer.function = post_timer_expired;

	gc = &gpio->gc;
	gc->label = dev_name(dev);
	device_property_read_string(dev, "label", &gc->label);
	gc->parent = dev;
	gc->owner = THIS_MODULE;
	gc->base = -1;
	gc->ngpio = lines;
	gc->can_sleep = device_property_read_bool(dev, "sim,sleeping");
	gc->request = sim_gpio_request;
	gc->free = sim_gpio_free;
	gc->get_direction = sim_gpio_get_direction;
	gc->direction_input = sim_gpio_input;
	gc->direction_output = sim_gpio_output;
	gc->get = sim_gpio_get;
	gc->set = sim_gpio_set;
	gc->set_config = sim_gpio_set_config;

	platform_set_drvdata(pdev, gpio);
	err = name_lines(gc);
	if (err)
		return err;

	err = sim_irq_init(gpio, dev);
	if (err)
		return err;

	err = devm_gpiochip_add_data(dev, gc, gpio);
	if (err)
		return err;

	sim_enter(NULL, &flags);
	list_add_tail(&gpio->node, &controllers);
	sim_leave(NULL, flags);
	return 0;
}

static const struct of_device_id sim_gpio_ids[] = {
	{ .compatible = "rtc-parallel,sim-gpio" },
	{ }
};

struct platform_driver sim_gpio_driver = {
	.probe = sim_gpio_probe,
	.shutdown = sim_gpio_shutdown,
	.driver = {
		.name = "rtc-sim-gpio",
		.of_match_table = sim_gpio_ids,
		.suppress_bind_attrs = true,
	},
};
