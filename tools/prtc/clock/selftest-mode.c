// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping other software's mode across prtc selftest --write
 *
 * A set through the driver selects 24 hours, turns summer time off and renumbers the weekday,
 * and the alarm test overwrites the alarm registers. The driver has no way to undo that. So the
 * registers are read over the pins before the tests and written back after them, with the driver
 * unbound for the moment.
 */

#include <signal.h>

#include "check/check.h"
#include "clock/selftest.h"

#define OPEN_TRIES	30
#define MIN_STEP_US	100	/* a smaller step is only an error of measurement */

struct saved_mode {
	struct rtc *rtc;
	struct wiring wiring;
	const char *controller;
	bool unbound;
	int regs[CLOCK_REGISTERS];
};

/* Returns the phandle of the one GPIO controller that has all pins of @node, or 0. */
static uint32_t only_controller(const void *tree, int node)
{
	uint32_t controller = tree_cell(tree, node, "data-gpios", 0, 0);

	for_each_property(property, tree, node) {
		const char *name;
		int size;

		fdt_getprop_by_offset(tree, property, &name, &size);
		if (!matches(name, "*-gpios"))
			continue;

		for (int cell = 0; cell * 4 < size; cell += SPECIFIER_CELLS)
			if (tree_cell(tree, node, name, cell, 0) != controller)
				return 0;
	}
	return controller;
}

/* Finds the pins of a clock that has a driver. Returns false if prtc cannot drive them. */
static bool find_pins(struct saved_mode *saved)
{
	const char *path = of_node_path(text("/sys/class/rtc/%s/device", saved->rtc->id));
	const void *tree = tree_from_directory(LIVE_TREE);
	int node = tree_node_at(tree, path);
	uint32_t phandle;

	if (node < 0 || !chip_of(tree, node))
		return false;

	phandle = only_controller(tree, node);
	if (!phandle || wiring_from_node(&saved->wiring, tree, node))
		return false;

	/* These two are not needed, and another device may share the interrupt. */
	saved->wiring.pin[IRQ] = UNWIRED;
	saved->wiring.pin[GATE] = UNWIRED;
	saved->wiring.wired &= ~(SIGNAL(IRQ) | SIGNAL(GATE));
	saved->controller = controller_with_phandle(phandle);
	return saved->controller;
}

static bool write_driver_attr(const struct rtc *rtc, const char *command)
{
	return write_attribute(text("/sys/bus/platform/drivers/%s/%s", rtc->driver, command),
			       rtc->device);
}

/* Binding rtc0 sets the system clock from the chip. This takes that step back. */
static bool bind_keeping_system_clock(const struct rtc *rtc)
{
	int64_t before = realtime_offset(), undo;

	if (!write_driver_attr(rtc, "bind"))
		return false;

	undo = (before - realtime_offset()) / US;
	if (llabs(undo) > MIN_STEP_US && !step_system_clock(undo))
		warn("the system clock has been set from the chip: %s", strerror(errno));

	return true;
}

/* Gives the chip back to its driver, and opens the clock, whose number may have changed. */
static void rebind(int status __attribute__((unused)), void *argument)
{
	struct saved_mode *saved = argument;
	struct rtc *rtc = saved->rtc;

	if (!saved->unbound)
		return;

	saved->unbound = false;
	if (!bind_keeping_system_clock(rtc) || !rtc_find_again(rtc))
		die(EXIT_FAULT, "the driver did not take the chip back: run sudo prtc doctor");

	/* udev's rules may have a new clock open for a moment. */
	for (int tries = 0; tries < OPEN_TRIES && rtc_try_open(rtc); tries++)
		delay(100 * MS);
	if (rtc->fd < 0)
		rtc_open(rtc);
}

/* Takes the chip from its driver. If the program ends early, the driver gets it back. */
static struct bus *take_pins(struct saved_mode *saved)
{
	close(saved->rtc->fd);
	saved->rtc->fd = -1;
	if (!write_driver_attr(saved->rtc, "unbind"))
		die(EXIT_CANNOT, "cannot unbind %s: %s", saved->rtc->device, strerror(errno));

	saved->unbound = true;
	on_exit(rebind, saved);
	return bus_open(&saved->wiring, saved->controller);
}

/* Writing restarts the chip's second, so write only if needed. */
static void restore_mode(int status __attribute__((unused)), void *argument)
{
	struct saved_mode *saved = argument;
	int found[CLOCK_REGISTERS];
	struct span phase;
	struct bus *bus;
	sigset_t all;

	/* The program is ending anyway, and a Ctrl-C now would skip the rest of this. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);

	bus = take_pins(saved);
	read_clock(bus, found);
	if (!differs_only_in_time(bus->chip, saved->regs, found) &&
	    !(find_phase(bus, found, &phase) && write_in_phase(bus, saved->regs, phase)))
		warn("cannot restore the chip's hour mode, weekday or alarm registers");

	bus_close(bus);
	rebind(0, saved);
}

/*
 * Returns whether the driver can safely be unbound and bound again. A new probe would forget that
 * the time was lost, or reject the time if the battery is empty. And the kernel's alarmtimer keeps
 * the RTC that it first chose, even after that is unbound.
 */
static bool can_rebind(const struct rtc *rtc)
{
	time_t date;

	return !rtc_battery_is_empty(rtc) && !rtc_read_time(rtc, &date) &&
	       !rtc_device_file(rtc, "rtc/*/alarmtimer*");
}

/* Arranges for the mode to be restored when the program ends, or warns that it cannot be. */
void preserve_mode(struct rtc *rtc)
{
	struct saved_mode *saved = xzalloc(sizeof(*saved));
	struct bus *bus;

	saved->rtc = rtc;
	if (!can_rebind(rtc) || !find_pins(saved)) {
		warn("like any set, the tests select 24 hours, turn summer time off and %s",
		     "renumber the weekday; on this clock, that cannot be undone");
		return;
	}

	bus = take_pins(saved);
	read_clock(bus, saved->regs);
	bus_close(bus);
	rebind(0, saved);
	on_exit(restore_mode, saved);
}
