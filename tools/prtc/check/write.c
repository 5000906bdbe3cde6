// SPDX-License-Identifier: GPL-2.0-only
/*
 * Tests that write. Each puts back what it changed before it can be interrupted,
 * and none resets a clock that is running.
 */

#include "check/check.h"

static bool report_writes_lost(struct check *check)
{
	return fault(check, "writing", SIGNAL(WR) | SIGNAL(DIR),
		     "writes do not reach the chip, or it is write-protected");
}

/* Returns whether a write to @reg changes @other. */
static bool aliases(struct bus *bus, int reg, int other)
{
	int before = bus_read(bus, reg), other_before = bus_read(bus, other);
	bool changed;

	bus_write(bus, reg, before ^ 0xff);
	changed = bus_read(bus, other) != other_before;
	bus_write(bus, reg, before);
	return changed;
}

/* Only one byte at a time differs from what it held, so a power cut can spoil no more than that. */
static bool check_ram(struct check *check)
{
	struct bus *bus = check->bus;
	int first = bus->chip->first_ram, end = bus->wiring.registers, usual = bus->chip->registers;
	int bad_bytes = 0, first_bad = 0, bits = 0;

	if (aliases(bus, usual - 1, first))
		return fault(check, "writing", SIGNAL(ALE), "every address leads to one register");

	/* A Motorola part ignores address bit 6, which selects a DS12887's upper RAM. */
	if (end > usual && aliases(bus, usual + first, first))
		return fault(check, "writing", 0, "this is no %s: it has %d bytes of RAM",
			     bus->chip->large_part, usual - first);

	for (int reg = first; reg < end; reg++) {
		int before = bus_read_stable(bus, reg), wrong = try_patterns(bus, reg, 0x55, 0xaa);

		bus_write(bus, reg, before);
		if (wrong && reg != check->excused_byte && !bad_bytes++) {
			first_bad = reg;
			bits = wrong;
		}
		exit_if_interrupted();
	}
	if (bad_bytes >= end - first - 1)
		return report_writes_lost(check);
	if (bad_bytes)
		return fault(check, "writing", 0,
			     "%d bytes of RAM are bad; first 0x%02x, bits 0x%02x",
			     bad_bytes, first_bad, bits);

	return report_pass(&check->report, "writing", "%d bytes of RAM work", end - first);
}

bool check_writing(struct check *check, const int *regs)
{
	struct bus *bus = check->bus;
	unsigned int suspects;

	if (!check->may_write)
		return report_untested(&check->report, "writing", "wr needs --write");
	if (!bus->chip->test_write)
		return check_ram(check);

	suspects = bus->chip->test_write(bus, regs);
	if (suspects & ADDRESS_SIGNALS)
		return fault(check, "writing", suspects, "two address lines are swapped");
	if (suspects)
		return report_writes_lost(check);

	return report_pass(&check->report, "writing", "a register holds what is written");
}

bool check_interrupt(struct check *check)
{
	struct bus *bus = check->bus;
	const struct chip *chip = bus->chip;
	bool stuck, raised;
	int before, others;

	if (!wired(bus, IRQ))
		return true;
	if (!check->may_write)
		return report_untested(&check->report, "interrupt",
				       "irq needs --write; it is %s now",
				       bus_active(bus, IRQ) ? "low" : "high");

	before = bus_read_stable(bus, chip->irq_control.reg);
	others = before & ~chip->irq_control.mask;
	chip->write_irq_control(bus, others | chip->irq_off);
	delay(MS);
	stuck = bus_active(bus, IRQ);

	chip->write_irq_control(bus, others | chip->irq_each_second);
	delay(1100 * MS);
	raised = bus_active(bus, IRQ);
	chip->write_irq_control(bus, before);

	if (stuck)
		return fault(check, "interrupt", SIGNAL(IRQ), "irq is stuck low, or inverted");
	if (!raised)
		return fault(check, "interrupt", SIGNAL(IRQ),
			     "irq is dead: it stays high");

	return report_pass(&check->report, "interrupt", "the chip pulls irq low and releases it");
}

/* Holds STOP across one tick, and then writes the second that the chip missed. */
bool check_stop(struct check *check)
{
	struct bus *bus = check->bus;
	bool stopped;
	int units;

	if (!wired(bus, STOP))
		return true;
	if (!check->may_write)
		return report_untested(&check->report, "stop", "stop needs --write");

	do {
		if (!await_tick(bus, 2 * MS))
			return fault(check, "stop", 0, "the clock stops ticking");
		units = bus_read(bus, bus->chip->fields[SEC]);
	} while (units == 9);

	bus_keep_selected(bus, true);
	bus_set(bus, STOP, true);
	delay(SECOND + 5 * MS);
	stopped = bus_read_stable(bus, bus->chip->fields[SEC]) == units;
	if (stopped)
		bus_write(bus, bus->chip->fields[SEC], units + 1);
	bus_set(bus, STOP, false);
	bus_keep_selected(bus, false);

	if (!stopped)
		return fault(check, "stop", SIGNAL(STOP), "the chip does not see STOP");

	return report_pass(&check->report, "stop", "STOP holds the count");
}
