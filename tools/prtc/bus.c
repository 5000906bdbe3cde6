// SPDX-License-Identifier: GPL-2.0-only
/* Bus cycles on the pins. Every phase lasts a whole strobe, or longer. */

#include <glob.h>

#include "pins.h"

#define STEADY_TRIES	10
#define LONGEST_CARRY	(3 * MS)

/* The header's controller on a Pi 1 to 3, a Pi 4 and a Pi 5 */
static const char * const header_labels[] = { "pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1" };

static bool data_pulled_up = true;

static bool is_wanted(const char *label)
{
	if (options.gpiochip)
		return !strcmp(label, options.gpiochip);

	for (int i = 0; i < ARRAY_SIZE(header_labels); i++)
		if (!strcmp(label, header_labels[i]))
			return true;

	return false;
}

static void open_controller(void)
{
	const char *name = options.gpiochip ?: "";
	glob_t found = { };
	bool denied = false;

	if (*name == '/' || !strncmp(name, "gpiochip", 8)) {
		if (!gpio_open(text("%s%s", *name == '/' ? "" : "/dev/", name)))
			die(EXIT_CANNOT, "%s: %s", name, strerror(errno));
		return;
	}

	glob("/dev/gpiochip*", 0, NULL, &found);
	for (size_t i = 0; i < found.gl_pathc; i++) {
		if (!gpio_open(found.gl_pathv[i])) {
			denied |= errno == EACCES;
			continue;
		}
		if (is_wanted(gpio_label())) {
			globfree(&found);
			return;
		}
		gpio_close();
	}

	if (denied)
		die(EXIT_CANNOT, "no permission for /dev/gpiochip*: use sudo, or join group gpio");
	if (*name)
		die(EXIT_CANNOT, "no GPIO controller has the label '%s'", name);
	die(EXIT_CANNOT, "no Raspberry Pi header found: name a controller with --gpiochip");
}

static void check_pins_are_free(void)
{
	int count = gpio_line_count();

	for (int s = 0; s < SIGNALS; s++)
		if (wiring.pin[s] >= count)
			die(EXIT_USAGE, "%s: %d is out of range (0 to %d)", signal_names[s],
			    wiring.pin[s], count - 1);

	for (int s = 0; s < SIGNALS; s++) {
		const char *owner = wired(s) ? gpio_owner(wiring.pin[s]) : NULL;

		if (owner)
			die(EXIT_CANNOT, "GPIO %d (%s) is in use by '%s'.\n%s %s",
			    wiring.pin[s], signal_names[s], owner,
			    "If the clock's driver has the pins, release them with: sudo rmmod",
			    wiring.name);
	}
}

void bus_settle(void)
{
	/* The read pushes out writes that a Pi 5 has posted. */
	gpio_get(wiring.pin[CS]);
	delay(wiring.strobe_ns);
}

void bus_set(int signal, bool active)
{
	bool high = active != !!(wiring.active_low & SIGNAL(signal));

	if (wired(signal))
		gpio_set(wiring.pin[signal], high ? DRIVE_HIGH : DRIVE_LOW);
}

void bus_pull(int signal, bool up)
{
	if (wired(signal))
		gpio_set(wiring.pin[signal], up ? PULL_UP : PULL_DOWN);
}

bool bus_active(int signal)
{
	return gpio_get(wiring.pin[signal]) != !!(wiring.active_low & SIGNAL(signal));
}

/* Lets go of the data lines; they are pulled this way whenever they are let go. */
void bus_pull_data(bool up)
{
	data_pulled_up = up;
	for (int i = 0; i < wiring.data_bits; i++)
		bus_pull(D0 + i, up);
}

int bus_sample_data(void)
{
	int value = 0;

	for (int i = 0; i < wiring.data_bits; i++)
		value |= bus_active(D0 + i) << i;

	return value;
}

static void release_data(void)
{
	bus_pull_data(data_pulled_up);
	bus_set(DIR, false);
}

/* A Pi leaves a released output driven, so these levels outlast the program. */
void bus_park(void)
{
	static const int controls[] = { CS, WR, RD, ALE, STOP };

	for (int i = 0; i < ARRAY_SIZE(controls); i++)
		bus_set(controls[i], false);
	for (int i = 0; i < 4; i++)
		bus_set(A0 + i, false);

	data_pulled_up = true;
	release_data();
	bus_pull(BUSY, true);
	bus_pull(IRQ, true);
	bus_settle();
}

void bus_open(void)
{
	parse_wiring();
	open_controller();
	check_pins_are_free();
	atexit(bus_park);
	bus_park();
}

static void put_bits(int first, int count, int value)
{
	for (int i = 0; i < count; i++)
		bus_set(first + i, value >> i & 1);
	bus_settle();
}

static void put_data(int value)
{
	bus_set(DIR, true);
	put_bits(D0, wiring.data_bits, value);
}

static void step(int signal, bool active)
{
	bus_set(signal, active);
	bus_settle();
}

static void select_register(int reg)
{
	if (wired(A0))
		put_bits(A0, 4, reg);

	step(CS, true);
	if (wired(ALE)) {
		put_data(reg);
		step(ALE, true);
		step(ALE, false);
	}
}

int bus_read(int reg)
{
	int value;

	select_register(reg);
	release_data();
	step(RD, true);
	value = bus_sample_data();
	step(RD, false);
	bus_set(CS, false);
	return value;
}

/* Reads until two results agree that are too far apart to share a carry. */
int bus_read_steady(int reg)
{
	int before, value = bus_read(reg), tries = 0;

	do {
		before = value;
		delay(LONGEST_CARRY);
		value = bus_read(reg);
	} while (value != before && ++tries < STEADY_TRIES);

	return value;
}

void bus_write(int reg, int value)
{
	select_register(reg);
	put_data(value);
	step(WR, true);
	step(WR, false);
	release_data();
	bus_set(CS, false);
}
