// SPDX-License-Identifier: GPL-2.0-only
/* Bus cycles on the pins. Every phase lasts as long as the driver's longest, or longer. */

#include "pins/pins.h"

#define STABLE_TRIES	10

/* Waits for one phase of a bus cycle. */
static void bus_settle(struct bus *bus)
{
	const struct chip *chip = bus->chip;

	/* A Pi 5 posts its GPIO writes. This read makes them reach the pins first. */
	bus_is_high(bus, CS);
	delay((int64_t)chip->pulse_ns * bus->wiring.strobe_ns / chip->strobe_ns);
}

void bus_set(struct bus *bus, int signal, bool active)
{
	bool high = active != is_active_low(&bus->wiring, signal);

	if (wired(bus, signal))
		gpio_set(bus->gpio, bus->wiring.pin[signal], high ? DRIVE_HIGH : DRIVE_LOW);
}

void bus_set_and_settle(struct bus *bus, int signal, bool active)
{
	bus_set(bus, signal, active);
	bus_settle(bus);
}

void bus_pull(struct bus *bus, int signal, bool up)
{
	if (wired(bus, signal))
		gpio_set(bus->gpio, bus->wiring.pin[signal], up ? PULL_UP : PULL_DOWN);
}

bool bus_is_high(struct bus *bus, int signal)
{
	return gpio_get(bus->gpio, bus->wiring.pin[signal]);
}

bool bus_active(struct bus *bus, int signal)
{
	return bus_is_high(bus, signal) != is_active_low(&bus->wiring, signal);
}

/* Returns whether @signal has a falling edge within @ns. */
bool bus_wait_edge(struct bus *bus, int signal, int64_t ns)
{
	bool fell;

	gpio_set(bus->gpio, bus->wiring.pin[signal], WATCH_EDGES);
	/* A Pi 5 begins with an edge that came while nobody watched the line. */
	gpio_wait_edge(bus->gpio, bus->wiring.pin[signal], MS);
	fell = gpio_wait_edge(bus->gpio, bus->wiring.pin[signal], ns);
	bus_pull(bus, signal, true);
	return fell;
}

/* Keeps CS active between cycles, because a 58321 obeys STOP only while it is selected. */
void bus_keep_selected(struct bus *bus, bool selected)
{
	bus->stays_selected = selected;
	bus_set_and_settle(bus, CS, selected);
}

/* Makes the data lines inputs, and chooses the pull that they get after each later cycle too. */
void bus_pull_data(struct bus *bus, bool up)
{
	bus->data_pulled_up = up;
	for (int i = 0; i < bus->chip->data_bits; i++)
		bus_pull(bus, D0 + i, up);
}

int bus_sample_data(struct bus *bus)
{
	int value = 0;

	for (int i = 0; i < bus->chip->data_bits; i++)
		value |= bus_active(bus, D0 + i) << i;

	return value;
}

static void release_data(struct bus *bus)
{
	bus_pull_data(bus, bus->data_pulled_up);
	bus_set(bus, DIR, false);
}

/* Makes every signal inactive. A Pi keeps driving a released output, so this lasts after exit. */
static void set_idle(struct bus *bus)
{
	static const int controls[] = { CS, WR, RD, ALE, STOP };

	for (int i = 0; i < ARRAY_SIZE(controls); i++)
		bus_set(bus, controls[i], false);
	for (int i = 0; i < 4; i++)
		bus_set(bus, A0 + i, false);

	bus->data_pulled_up = true;
	release_data(bus);
	bus_pull(bus, BUSY, true);
	bus_pull(bus, IRQ, true);
	bus_settle(bus);
}

/* Makes the pins idle, and releases them. A second call does nothing. */
void bus_close(struct bus *bus)
{
	if (!bus->gpio)
		return;

	set_idle(bus);
	gpio_close(bus->gpio);
	bus->gpio = NULL;
}

static void close_at_exit(int status __attribute__((unused)), void *bus)
{
	bus_close(bus);
}

/* Takes the pins, or ends the program. They are idle now, and again when the program ends. */
struct bus *bus_take(const struct wiring *wiring, struct gpio *gpio)
{
	struct bus *bus = xzalloc(sizeof(*bus));

	bus->wiring = *wiring;
	bus->chip = wiring->chip;
	bus->gpio = gpio;
	on_exit(close_at_exit, bus);
	set_idle(bus);
	return bus;
}

static void put_bits(struct bus *bus, int first, int count, int value)
{
	for (int i = 0; i < count; i++)
		bus_set(bus, first + i, value >> i & 1);
	bus_settle(bus);
}

static void put_data(struct bus *bus, int value)
{
	bus_set(bus, DIR, true);
	put_bits(bus, D0, bus->chip->data_bits, value);
}

static void select_register(struct bus *bus, int reg)
{
	if (wired(bus, A0))
		put_bits(bus, A0, 4, reg);

	if (!bus->chip->selects_during_ale)
		bus_set_and_settle(bus, CS, true);
	if (!wired(bus, ALE))
		return;

	put_data(bus, reg);
	bus_set_and_settle(bus, ALE, true);
	if (bus->chip->selects_during_ale)
		bus_set_and_settle(bus, CS, true);
	bus_set_and_settle(bus, ALE, false);
}

int bus_read(struct bus *bus, int reg)
{
	int value;

	select_register(bus, reg);
	release_data(bus);
	bus_set_and_settle(bus, RD, true);
	value = bus_sample_data(bus);
	bus_set_and_settle(bus, RD, false);
	bus_set(bus, CS, bus->stays_selected);
	return value;
}

/* Reads until two results agree. They are so far apart that one carry cannot corrupt both. */
int bus_read_stable(struct bus *bus, int reg)
{
	int before, value = bus_read(bus, reg), tries = 0;

	do {
		before = value;
		delay(LONGEST_CARRY);
		value = bus_read(bus, reg);
	} while (value != before && ++tries < STABLE_TRIES);

	return value;
}

void bus_write(struct bus *bus, int reg, int value)
{
	select_register(bus, reg);
	put_data(bus, value);
	bus_set_and_settle(bus, WR, true);
	bus_set_and_settle(bus, WR, false);
	delay(bus->chip->write_recovery_ns);
	release_data(bus);
	bus_set(bus, CS, bus->stays_selected);
}
