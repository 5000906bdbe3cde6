// SPDX-License-Identifier: GPL-2.0-only
/* A chip's wiring, from its node in a device tree */

#include "wiring/wiring.h"

#define GPIO_ACTIVE_LOW	1

static const struct {
	const char *name, *property;
	int index;
} signals[SIGNALS] = {
	{ "d0", "data-gpios", 0 }, { "d1", "data-gpios", 1 },
	{ "d2", "data-gpios", 2 }, { "d3", "data-gpios", 3 },
	{ "d4", "data-gpios", 4 }, { "d5", "data-gpios", 5 },
	{ "d6", "data-gpios", 6 }, { "d7", "data-gpios", 7 },
	{ "a0", "address-gpios", 0 }, { "a1", "address-gpios", 1 },
	{ "a2", "address-gpios", 2 }, { "a3", "address-gpios", 3 },
	{ "cs", "cs-gpios", 0 }, { "ale", "ale-gpios", 0 },
	{ "rd", "read-gpios", 0 }, { "wr", "write-gpios", 0 },
	{ "dir", "direction-gpios", 0 }, { "stop", "stop-gpios", 0 },
	{ "busy", "busy-gpios", 0 }, { "irq", "irq-gpios", 0 },
	{ "gate", "wake-gate-gpios", 0 },
};

#define LAST_POSITION	40

/* Where each GPIO is on the header */
static const int positions[HEADER_PINS] = {
	27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10, 36, 11, 12, 35, 38, 40, 15, 16,
	18, 22, 37, 13,
};

const char *describe_pin(int pin)
{
	return text(pin < HEADER_PINS ? "GPIO %d (pin %d)" : "GPIO %d", pin,
		    positions[pin % HEADER_PINS]);
}

const char *signal_name(int signal)
{
	return signals[signal].name;
}

static const char *check_range(const char *name, int32_t value, long min, long max)
{
	if (value >= min && value <= max)
		return NULL;

	return text("%s: %d is out of range (%ld to %ld)", name, value, min, max);
}

/* Returns NULL, or a message about the first number that the driver would refuse. */
static const char *check_numbers(const struct wiring *wiring, const void *tree, int node)
{
	const struct {
		const char *name, *property;
		long min, max;
	} limits[] = {
		{ "strobe_ns", "strobe-ns", wiring->chip->strobe_ns, MS },
		{ "first_tick_ms", "first-tick-delay-ms", 250, 1000 },
		{ "weekday", "first-weekday", 0, 6 },
		{ "start_year", "start-year", 1900, 9999 },
	};
	const char *problem = NULL;

	if (!matches(text("%ld", wiring->crystal_hz), "32768|1048576|4194304"))
		return "xtal: give 32768, 1048576 or 4194304";

	for (int i = 0; i < ARRAY_SIZE(limits) && !problem; i++)
		problem = check_range(limits[i].name,
				      tree_cell(tree, node, limits[i].property, 0, limits[i].min),
				      limits[i].min, limits[i].max);

	return problem;
}

/* Stores the pin and the polarity of @signal. Returns NULL, or what is wrong with the pin. */
static const char *take_pin(struct wiring *wiring, const void *tree, int node, int signal)
{
	int first = signals[signal].index * SPECIFIER_CELLS;
	const char *property = signals[signal].property;
	int pin = tree_cell(tree, node, property, first + 1, 0);

	wiring->pin[signal] = UNWIRED;
	if (!tree_cell(tree, node, property, first, 0))
		return NULL;
	if (signal == IRQ && !tree_getprop(tree, node, "interrupts"))
		return NULL;

	for (int other = 0; other < signal && pin >= 0; other++)
		if (wiring->pin[other] == pin)
			return text("GPIO %d is given twice, for %s and %s", pin,
				    signal_name(other), signal_name(signal));

	wiring->pin[signal] = pin;
	wiring->wired |= SIGNAL(signal);
	if (tree_cell(tree, node, property, first + 2, 0) & GPIO_ACTIVE_LOW)
		wiring->active_low |= SIGNAL(signal);

	return check_range(signal_name(signal), pin, 0, MAX_PINS - 1);
}

/* Returns NULL, or why the driver would refuse the node. */
const char *wiring_from_node(struct wiring *wiring, const void *tree, int node)
{
	const struct chip *chip = chip_of(tree, node);
	const char *problem = NULL;

	*wiring = (struct wiring) {
		.chip = chip,
		.compatible = tree_getprop(tree, node, "compatible"),
		.registers = chip->registers,
		.first_tick_ms = chip->first_tick_ms,
		.strobe_ns = tree_cell(tree, node, "strobe-ns", 0, chip->strobe_ns),
		.crystal_hz = tree_cell(tree, node, "clock-frequency", 0, 32768),
	};
	if (matches(wiring->compatible, chip->slow_start.compatibles))
		wiring->first_tick_ms = 1000;
	wiring->first_tick_ms = tree_cell(tree, node, "first-tick-delay-ms", 0,
					  wiring->first_tick_ms);
	if (chip->read_node)
		problem = chip->read_node(wiring, tree, node);

	for (int s = 0; s < SIGNALS && !problem; s++)
		problem = take_pin(wiring, tree, node, s);

	return problem ?: check_numbers(wiring, tree, node);
}

/* For a user who gave a physical pin of the header, returns a sentence with its GPIO number. */
static const char *describe_position(int signal, int position)
{
	for (int pin = 0; pin < HEADER_PINS; pin++)
		if (positions[pin] == position)
			return text(" Pin %d of the header is GPIO %d: give %s=%d.", position, pin,
				    signal_name(signal), pin);

	return position > LAST_POSITION ? "" : text(" Pin %d of the header is ground.", position);
}

/*
 * Returns NULL, or advice on each pin that is not on the header.
 *
 * A Pi's own Wi-Fi, UART and SD card are on the pins above the header's. Only
 * the Compute Modules with an edge connector bring those out.
 */
const char *check_header_pins(const struct wiring *wiring)
{
	const char *list = NULL;

	if (machine_is("cm1") || machine_is("cm3") || machine_is("cm4s"))
		return NULL;

	for (int s = 0; s < SIGNALS; s++)
		if (wiring->pin[s] >= HEADER_PINS)
			list = text("%s%s.%s\n", list ?: "",
				    check_range(signal_name(s), wiring->pin[s], 0, HEADER_PINS - 1),
				    describe_position(s, wiring->pin[s]));

	return list ? text("%sAll parameters take GPIO numbers, not positions.", list) : NULL;
}

void wiring_json(const struct wiring *wiring)
{
	json_string("chip", wiring->chip->name);
	json_string("compatible", wiring->compatible);
	json_open("pins", '{');
	for_each_signal(s, wiring->wired)
		json_literal(signal_name(s), "%d", wiring->pin[s]);
	json_close('}');
}
