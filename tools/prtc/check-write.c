// SPDX-License-Identifier: GPL-2.0-only
/*
 * Tests that write. Each puts back what it changed before it can be interrupted,
 * and none resets a clock that is running.
 */

#include "check.h"

static int saved[CLOCK_REGISTERS];

static void restore_clock(void)
{
	write_clock(saved);
}

/* Starts a clock that is switched off, until the program ends. */
void start_for_now(const int *regs)
{
	memcpy(saved, regs, sizeof(saved));
	atexit(restore_clock);
	start_clock();
}

/* Returns the bits that did not take both patterns. */
static int try_patterns(int reg, int first, int second, int mask)
{
	int before = bus_read_steady(reg), wrong;

	bus_write(reg, first);
	wrong = bus_read(reg) ^ first;
	bus_write(reg, second);
	wrong |= bus_read(reg) ^ second;
	bus_write(reg, before);
	return wrong & mask;
}

static bool refuse_writes(void)
{
	return fault("writing", SIGNAL(WR) | SIGNAL(DIR),
		     "writes do not reach the chip, or it is write-protected");
}

/* A Motorola part repeats its clock where a DS12887 has more RAM. */
static bool ram_repeats(void)
{
	int upper = MC146818_REGS + MC146818_RAM, before = bus_read(upper);
	int low = bus_read(MC146818_RAM);
	bool repeats;

	bus_write(upper, before ^ 0xff);
	repeats = bus_read(MC146818_RAM) != low;
	bus_write(upper, before);
	return repeats;
}

static bool check_ram(void)
{
	int bad_bytes = 0, first_bad = 0, bits = 0;

	if (wiring.registers > MC146818_REGS && ram_repeats())
		return fault("writing", 0, "this is no DS12887: it has 50 bytes of RAM");

	for (int reg = MC146818_RAM; reg < wiring.registers; reg++) {
		int wrong = try_patterns(reg, 0x55, 0xaa, 0xff);

		if (wrong && !bad_bytes++) {
			first_bad = reg;
			bits = wrong;
		}
		exit_if_interrupted();
	}
	if (bad_bytes == wiring.registers - MC146818_RAM)
		return refuse_writes();
	if (bad_bytes)
		return fault("writing", 0, "%d bytes of RAM are bad; first 0x%02x, bits 0x%02x",
			     bad_bytes, first_bad, bits);

	return pass("writing", "all %d bytes of RAM work", wiring.registers - MC146818_RAM);
}

/*
 * With a2 and a3 swapped, many a date reads as another good one. But the tens of
 * days, which then stand in for the tens of years, have only two bits.
 */
static bool year_is_in_place(void)
{
	int wrong;

	await_tick(20 * MS);
	bus_write(RTC62421_CD, RTC62421_CD_IRQ | RTC62421_CD_HOLD);
	wrong = try_patterns(RTC62421_YEAR + 1, 0x4, 0x0, 0x4);
	bus_write(RTC62421_CD, RTC62421_CD_IRQ);
	delay(RTC62421_CARRY_US * US);
	return !wrong;
}

bool check_writing(const int *regs)
{
	int wrong;

	if (!options.write)
		return untested("writing", "wr needs --write");
	if (wiring.kind == MC146818)
		return check_ram();

	if (wiring.kind == RTC62421) {
		wrong = try_patterns(RTC62421_CE, RTC62421_CE_MASK | RTC62421_CE_1H,
				     RTC62421_CE_MASK | RTC62421_CE_ITRPT, 0xf);
		if (!wrong && !clock_is_halted(regs) && !year_is_in_place())
			return fault("writing", SIGNAL(A0 + 2) | SIGNAL(A0 + 3),
				     "two address lines are swapped");
	} else {
		/* Just after a tick no carry is near, and a restarted second costs least. */
		await_tick(2 * MS);
		wrong = try_patterns(RTC58321_WDAY, 0x5, 0x2, 0x7);
	}
	return wrong ? refuse_writes() : pass("writing", "a register takes what is written");
}

static void silence_chip(void)
{
	if (wiring.kind == MC146818) {
		bus_read(MC146818_C);
	} else {
		bus_write(RTC62421_CE, RTC62421_CE_MASK | RTC62421_CE_ITRPT);
		bus_write(RTC62421_CD, 0);
	}
	delay(MS);
}

bool check_interrupt(void)
{
	int reg = wiring.kind == MC146818 ? MC146818_B : RTC62421_CE;
	int quiet = MC146818_B_PIE | MC146818_B_AIE | MC146818_B_UIE;
	bool stuck, raised;
	int before;

	if (!wired(IRQ))
		return true;
	if (!options.write)
		return untested("interrupt", "irq needs --write; it is %s now",
				bus_active(IRQ) ? "low" : "high");

	before = bus_read_steady(reg);
	if (wiring.kind == MC146818)
		bus_write(reg, before & ~quiet);
	silence_chip();
	stuck = bus_active(IRQ);

	bus_write(reg, wiring.kind == MC146818 ? (before & ~quiet) | MC146818_B_UIE :
						 RTC62421_CE_ITRPT | RTC62421_CE_1S);
	delay(1100 * MS);
	raised = bus_active(IRQ);
	silence_chip();
	bus_write(reg, before);

	if (stuck)
		return fault("interrupt", SIGNAL(IRQ), "irq is stuck low, or inverted");
	if (!raised)
		return fault("interrupt", SIGNAL(IRQ), "the interrupt line is dead: it stays high");

	return pass("interrupt", "the chip pulls irq low and lets it go");
}

/* Swallows one tick with STOP, and adds it back by hand. */
bool check_stop(void)
{
	bool stopped;
	int units;

	if (!wired(STOP))
		return true;
	if (!options.write)
		return untested("stop", "stop needs --write");

	do {
		await_tick(2 * MS);
		units = bus_read(RTC58321_SEC);
	} while (units == 9);

	bus_set(STOP, true);
	delay(SECOND + 5 * MS);
	stopped = bus_read_steady(RTC58321_SEC) == units;
	if (stopped)
		bus_write(RTC58321_SEC, units + 1);
	bus_set(STOP, false);

	return stopped ? pass("stop", "STOP holds the count") :
			 fault("stop", SIGNAL(STOP), "the chip does not see STOP");
}
