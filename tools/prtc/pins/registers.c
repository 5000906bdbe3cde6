// SPDX-License-Identifier: GPL-2.0-only
/* The clock registers of the three chips, as a whole */

#include "pins/pins.h"

#define SNAPSHOT_TRIES	10
#define YEAR_2000	946684800

int clock_register_count(const struct bus *bus)
{
	return bus->kind == MC146818 ? MC146818_C : CLOCK_REGISTERS;
}

/* Returns the DV bits of register A that suit the crystal. */
int mc146818_divider(const struct bus *bus)
{
	switch (bus->wiring.crystal_hz) {
	case 32768:
		return MC146818_A_DV_32KHZ;
	case 1048576:
		return MC146818_A_DV_1MHZ;
	default:
		return MC146818_A_DV_4MHZ;
	}
}

/* Reads until two passes agree. The 58321's reference signals never do, and are not compared. */
void read_clock(struct bus *bus, int *regs)
{
	int compared = bus->kind == RTC58321 ? RTC58321_REF : clock_register_count(bus);
	bool changed = true;

	memset(regs, 0xff, CLOCK_REGISTERS * sizeof(*regs));
	for (int tries = 0; changed && tries < SNAPSHOT_TRIES; tries++) {
		changed = false;
		for (int reg = 0; reg < clock_register_count(bus); reg++) {
			int value = bus_read(bus, reg);

			changed |= reg < compared && value != regs[reg];
			regs[reg] = value;
		}
		delay(LONGEST_CARRY);
	}
}

static void write_range(struct bus *bus, const int *regs, int first, int last)
{
	for (int reg = first; reg <= last; reg++)
		bus_write(bus, reg, regs[reg]);
}

/* Writes register E. A new rate or mode can set IRQ FLAG, so that is cleared before unmasking. */
void rtc62421_write_ce(struct bus *bus, int value)
{
	int hold = bus_read(bus, RTC62421_CD) & RTC62421_CD_HOLD;

	bus_write(bus, RTC62421_CE, value | RTC62421_CE_MASK);
	bus_write(bus, RTC62421_CD, hold);
	bus_write(bus, RTC62421_CE, value);
}

static void write_rtc58321(struct bus *bus, const int *regs)
{
	/* The first reset can meet a carry. After the second one, the next carry is 1 s away. */
	bus_write(bus, RTC58321_RESET, 0);
	delay(RTC58321_CARRY_US * US);
	bus_write(bus, RTC58321_RESET, 0);
	delay(RTC58321_CARRY_US * US);
	write_range(bus, regs, RTC58321_SEC, RTC58321_YEAR + 1);
}

static void write_rtc62421(struct bus *bus, const int *regs)
{
	int stopped = (regs[RTC62421_CF] & RTC62421_CF_24H) | RTC62421_CF_STOP;

	/* The chip accepts a new 24/12 bit only while RESET is already set. */
	bus_write(bus, RTC62421_CF, stopped | RTC62421_CF_RESET);
	bus_write(bus, RTC62421_CF, stopped | RTC62421_CF_RESET);
	bus_write(bus, RTC62421_CF, stopped);
	bus_write(bus, RTC62421_CD, regs[RTC62421_CD] & RTC62421_CD_HOLD);
	/* STOP takes effect with a delay, so wait for a carry that may have begun. */
	delay(2 * RTC62421_CARRY_US * US);
	write_range(bus, regs, RTC62421_SEC, RTC62421_WDAY);
	rtc62421_write_ce(bus, regs[RTC62421_CE]);
	/* A clock that was in TEST has no valid time. Leave it stopped, so the driver knows. */
	bus_write(bus, RTC62421_CF, clock_is_in_test(bus, regs) ? stopped : regs[RTC62421_CF]);
}

static void write_mc146818(struct bus *bus, const int *regs)
{
	bus_write(bus, MC146818_B, regs[MC146818_B] | MC146818_B_SET);
	write_range(bus, regs, MC146818_SEC, MC146818_YEAR);
	/* DV values 3 to 5 are factory test modes. Write divider reset in their place. */
	if ((regs[MC146818_A] & MC146818_A_DV) > MC146818_A_DV_32KHZ)
		bus_write(bus, MC146818_A, regs[MC146818_A] | MC146818_A_DV_RESET);
	else
		bus_write(bus, MC146818_A, regs[MC146818_A]);
	bus_write(bus, MC146818_B, regs[MC146818_B]);
	/* Some emulated chips do not store a weekday that is written while SET is on. */
	bus_write(bus, MC146818_WDAY, regs[MC146818_WDAY]);
}

/*
 * Writes all clock registers, control registers included. A 58321 or 62421 starts a new second.
 * An MC146818 does so only if its divider was in reset.
 */
void write_clock(struct bus *bus, const int *regs)
{
	if (bus->kind == RTC58321)
		write_rtc58321(bus, regs);
	else if (bus->kind == RTC62421)
		write_rtc62421(bus, regs);
	else
		write_mc146818(bus, regs);
}

/* Makes the chip count from 2000-01-01, with its interrupts off. */
void start_clock(struct bus *bus)
{
	int regs[CLOCK_REGISTERS] = { };

	if (bus->kind == RTC62421)
		regs[RTC62421_CE] = RTC62421_CE_MASK;
	if (bus->kind == MC146818)
		regs[MC146818_A] = mc146818_divider(bus);

	encode_date(bus->kind, regs, (struct mode) { }, YEAR_2000);
	write_clock(bus, regs);
}

/* With TEST set, a 62421 counts thousands of seconds a second, whatever STOP and RESET say. */
bool clock_is_in_test(const struct bus *bus, const int *regs)
{
	return bus->kind == RTC62421 && regs[RTC62421_CF] & RTC62421_CF_TEST;
}

/* Whether the control registers keep the clock from counting at the right rate */
bool clock_is_halted(const struct bus *bus, const int *regs)
{
	if (bus->kind == RTC62421)
		return regs[RTC62421_CF] & ~RTC62421_CF_24H || regs[RTC62421_CD] & RTC62421_CD_HOLD;

	return bus->kind == MC146818 &&
	       (regs[MC146818_B] & MC146818_B_SET ||
		(regs[MC146818_A] & MC146818_A_DV) != mc146818_divider(bus));
}
