// SPDX-License-Identifier: GPL-2.0-only
/* Finding the GPIO controller, and making sure that the pins may be taken */

#include <unistd.h>

#include "wiring/wiring.h"

/* The header's controller on a Pi 1 to 3, a Pi 4 and a Pi 5 */
#define HEADER_LABELS	"pinctrl-bcm2835|pinctrl-bcm2711|pinctrl-rp1"

static bool is_header(struct gpio *gpio)
{
	return matches(gpio->label, HEADER_LABELS);
}

static struct gpio *find_by_label(const char *label)
{
	bool denied = false;

	for_each_file(path, "/dev/gpiochip*") {
		struct gpio *gpio = gpio_open(path);

		if (!gpio) {
			denied |= errno == EACCES || errno == EPERM;
			continue;
		}
		if (label ? !strcmp(gpio->label, label) : is_header(gpio))
			return gpio;

		gpio_close(gpio);
	}

	if (denied)
		die(EXIT_CANNOT, "no permission for /dev/gpiochip*: %s",
		    geteuid() ? "use sudo, or join group gpio" :
		    permission_advice("access to the device"));
	if (label)
		die(EXIT_CANNOT, "no GPIO controller has the label '%s'", label);
	die(EXIT_CANNOT, "no Raspberry Pi header found: name a controller with --gpiochip");
}

/* Returns the name, gpiochipN, of the controller that has @phandle in the device tree, or NULL. */
const char *controller_with_phandle(uint32_t phandle)
{
	const char *name = NULL;
	uint32_t cell;

	for_each_file(path, "/sys/bus/gpio/devices/gpiochip*")
		if (read_cell(text("%s/of_node/phandle", path), &cell) && cell == phandle)
			name = basename(path);

	return name;
}

static struct gpio *find_controller(const char *name)
{
	struct gpio *gpio;

	if (!name || !matches(name, "/*|gpiochip*"))
		return find_by_label(name);

	gpio = gpio_open(text("%s%s", *name == '/' ? "" : "/dev/", name));
	if (!gpio)
		die(EXIT_CANNOT, "%s: %s", name, strerror(errno));

	return gpio;
}

static void check_pins_exist(struct gpio *gpio, const struct wiring *wiring)
{
	const char *problem = is_header(gpio) ? check_header_pins(wiring) : NULL;

	if (problem)
		die(EXIT_USAGE, "%s", problem);

	for (int s = 0; s < SIGNALS; s++)
		if (wiring->pin[s] >= gpio->line_count)
			die(EXIT_USAGE, "%s: %d is out of range (0 to %d)", signal_name(s),
			    wiring->pin[s], gpio->line_count - 1);
}

static const struct claim *live_claims(struct gpio *gpio)
{
	const char *path = of_node_path(text("/sys/bus/gpio/devices/%s", gpio->name));
	const void *tree;

	if (!path)
		return NULL;

	tree = tree_from_directory(LIVE_TREE);
	return find_claims(tree, tree_node_at(tree, path));
}

/*
 * Ends the program if a driver is bound to the device that claims the pin. The device tree names
 * it better than gpiolib, whose label may be just "cs", and which has none for a pinctrl function.
 */
static void refuse_claimed(const struct claim *claim, int signal)
{
	const char *device = device_at(claim->path);
	const char *driver = device ? link_name(text("%s/driver", device)) : NULL;

	if (!driver)
		return;

	if (claim->chip)
		die(EXIT_CANNOT, "GPIO %d (%s) is in use by the clock's driver, for %s.\n%s %s",
		    claim->pin, signal_name(signal), basename(device),
		    "Release the pins with: sudo rmmod", claim->chip->name);

	die(EXIT_CANNOT, "GPIO %d (%s) is in use by the driver %s, for %s.\n%s %s=N", claim->pin,
	    signal_name(signal), driver, basename(device),
	    "Take that out of config.txt and reboot, or move the wire and give",
	    signal_name(signal));
}

static void refuse_used(struct gpio *gpio, int pin, int signal)
{
	const char *owner = gpio_consumer(gpio, pin) ?: "?";
	const char *fix = text("Stop that, or move the wire and give %s=N", signal_name(signal));

	/* Newer kernels request a pin as "shared" at boot if two devices name it. */
	if (!strcmp(owner, "shared"))
		fix = "Two overlays name this pin. To see which: sudo prtc doctor";

	die(EXIT_CANNOT, "GPIO %d (%s) is in use by '%s'.\n%s", pin, signal_name(signal), owner,
	    fix);
}

/* Ends the program at the first pin that a driver or another program is using. */
static void check_pins_are_free(struct gpio *gpio, const struct wiring *wiring)
{
	const struct claim *claims = NULL;
	unsigned int taken = 0;

	for_each_signal(s, wiring->wired)
		if (gpio_consumer(gpio, wiring->pin[s]))
			taken |= SIGNAL(s);

	/* gpiolib reports a header pin as free even when pinctrl has given it to I2S or SPI. */
	if (taken || is_header(gpio))
		claims = live_claims(gpio);

	for_each_signal(s, wiring->wired) {
		for_each_claim(claim, claims)
			if (claim->pin == wiring->pin[s])
				refuse_claimed(claim, s);

		if (taken & SIGNAL(s))
			refuse_used(gpio, wiring->pin[s], s);
	}
}

/* Takes the pins, or ends the program. @controller is a label, a path, or NULL for the header. */
struct bus *bus_open(const struct wiring *wiring, const char *controller)
{
	struct gpio *gpio = find_controller(controller);

	check_pins_exist(gpio, wiring);
	check_pins_are_free(gpio, wiring);
	return bus_take(wiring, gpio);
}
