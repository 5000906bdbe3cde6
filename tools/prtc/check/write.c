// SPDX-License-Identifier: GPL-2.0-only
/*
 * Tests that write. Each puts back what it changed before it can be interrupted,
 * and none resets a clock that is running.
 */

#include "check/check.h"

static int stopped_regs[CLOCK_REGISTERS];

static void restore_clock(int status __attribute__((unused)), void *bus)
{
	write_clock(bus, stopped_regs);
}

/* Starts a stopped clock, and puts @regs back when the program ends. */
void start_until_exit(struct bus *bus, const int *regs)
{
	memcpy(stopped_regs, regs, sizeof(stopped_regs));
	on_exit(restore_clock, bus);
	start_clock(bus);
}

static void write_register(struct bus *bus, int reg, int value)
{
	if (bus->kind == RTC62421 && reg == RTC62421_CE)
		rtc62421_write_ce(bus, value);
	else
		bus_write(bus, reg, value);
}

/* Writes two patterns to @reg, and restores it. Returns the bits of @mask that read back wrong. */
static int try_patterns(struct bus *bus, int reg, int first, int second, int mask)
{
	int before = bus_read_stable(bus, reg), wrong;

	bus_write(bus, reg, first);
	wrong = bus_read(bus, reg) ^ first;
	bus_write(bus, reg, second);
	wrong |= bus_read(bus, reg) ^ second;
	write_register(bus, reg, before);
	return wrong & mask;
}

static bool report_writes_lost(struct check *check)
{
	return fault(check, "writing", SIGNAL(WR) | SIGNAL(DIR),
		     "writes do not reach the chip, or it is write-protected");
}

/* Returns whether a write to @reg changes the first byte of RAM. */
static bool aliases_first_ram_byte(struct bus *bus, int reg)
{
	int before = bus_read(bus, reg), first = bus_read(bus, MC146818_RAM);
	bool repeats;

	bus_write(bus, reg, before ^ 0xff);
	repeats = bus_read(bus, MC146818_RAM) != first;
	bus_write(bus, reg, before);
	return repeats;
}

static bool check_ram(struct check *check)
{
	struct bus *bus = check->bus;
	int tested = 0, bad_bytes = 0, first_bad = 0, bits = 0;

	if (aliases_first_ram_byte(bus, MC146818_REGS - 1))
		return fault(check, "writing", SIGNAL(ALE), "every address leads to one register");

	/* A Motorola part ignores address bit 6, which selects a DS12887's upper RAM. */
	if (bus->wiring.registers > MC146818_REGS &&
	    aliases_first_ram_byte(bus, MC146818_REGS + MC146818_RAM))
		return fault(check, "writing", 0, "this is no DS12887: it has 50 bytes of RAM");

	for (int reg = MC146818_RAM; reg < bus->wiring.registers; reg++) {
		int wrong;

		if (is_century_byte(bus->wiring.registers, reg))
			continue;

		tested++;
		wrong = try_patterns(bus, reg, 0x55, 0xaa, 0xff);
		if (wrong && !bad_bytes++) {
			first_bad = reg;
			bits = wrong;
		}
		exit_if_interrupted();
	}
	if (bad_bytes == tested)
		return report_writes_lost(check);
	if (bad_bytes)
		return fault(check, "writing", 0,
			     "%d bytes of RAM are bad; first 0x%02x, bits 0x%02x",
			     bad_bytes, first_bad, bits);

	return report_pass(&check->report, "writing", "%d bytes of RAM work", tested);
}

/*
 * Detects a swap of a2 and a3, with which many dates read as another valid date. A write to the
 * tens of years then reaches the tens of days, which have only two bits and cannot store a 4.
 */
static bool year_address_works(struct bus *bus)
{
	int wrong;

	await_tick(bus, 20 * MS);
	bus_write(bus, RTC62421_CD, RTC62421_CD_IRQ | RTC62421_CD_HOLD);
	wrong = try_patterns(bus, RTC62421_YEAR + 1, 0x4, 0x0, 0x4);
	bus_write(bus, RTC62421_CD, RTC62421_CD_IRQ);
	delay(RTC62421_CARRY_US * US);
	return !wrong;
}

bool check_writing(struct check *check, const int *regs)
{
	struct bus *bus = check->bus;
	int wrong;

	if (!check->may_write)
		return report_untested(&check->report, "writing", "wr needs --write");
	if (bus->kind == MC146818)
		return check_ram(check);

	if (bus->kind == RTC62421) {
		wrong = try_patterns(bus, RTC62421_CE, RTC62421_CE_MASK | RTC62421_CE_1H,
				     RTC62421_CE_MASK | RTC62421_CE_ITRPT, 0xf);
		if (!wrong && !clock_is_halted(bus, regs) && !year_address_works(bus))
			return fault(check, "writing", SIGNAL(A0 + 2) | SIGNAL(A0 + 3),
				     "two address lines are swapped");
	} else {
		/* Just after a tick, no carry is near, and restarting the second costs least. */
		await_tick(bus, 2 * MS);
		wrong = try_patterns(bus, RTC58321_WDAY, 0x5, 0x2, 0x7);
	}
	if (wrong)
		return report_writes_lost(check);

	return report_pass(&check->report, "writing", "a register holds what is written");
}

static void clear_irq(struct bus *bus)
{
	if (bus->kind == MC146818) {
		bus_read(bus, MC146818_C);
	} else {
		bus_write(bus, RTC62421_CE, RTC62421_CE_MASK | RTC62421_CE_ITRPT);
		bus_write(bus, RTC62421_CD, 0);
	}
	delay(MS);
}

bool check_interrupt(struct check *check)
{
	struct bus *bus = check->bus;
	int reg = bus->kind == MC146818 ? MC146818_B : RTC62421_CE;
	int enables = MC146818_B_PIE | MC146818_B_AIE | MC146818_B_UIE;
	bool stuck, raised;
	int before;

	if (!wired(bus, IRQ))
		return true;
	if (!check->may_write)
		return report_untested(&check->report, "interrupt",
				       "irq needs --write; it is %s now",
				       bus_active(bus, IRQ) ? "low" : "high");

	before = bus_read_stable(bus, reg);
	if (bus->kind == MC146818)
		bus_write(bus, reg, before & ~enables);
	clear_irq(bus);
	stuck = bus_active(bus, IRQ);

	if (bus->kind == MC146818)
		bus_write(bus, reg, (before & ~enables) | MC146818_B_UIE);
	else
		rtc62421_write_ce(bus, RTC62421_CE_ITRPT | RTC62421_CE_1S);
	delay(1100 * MS);
	raised = bus_active(bus, IRQ);
	clear_irq(bus);
	write_register(bus, reg, before);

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
		await_tick(bus, 2 * MS);
		units = bus_read(bus, RTC58321_SEC);
	} while (units == 9);

	bus_keep_selected(bus, true);
	bus_set(bus, STOP, true);
	delay(SECOND + 5 * MS);
	stopped = bus_read_stable(bus, RTC58321_SEC) == units;
	if (stopped)
		bus_write(bus, RTC58321_SEC, units + 1);
	bus_set(bus, STOP, false);
	bus_keep_selected(bus, false);

	if (!stopped)
		return fault(check, "stop", SIGNAL(STOP), "the chip does not see STOP");

	return report_pass(&check->report, "stop", "STOP holds the count");
}
