// SPDX-License-Identifier: GPL-2.0-only
/* Epson's RTC-58321 and OKI's MSM58321 */

#include "rtc-58321.h"
#include "chips/chips.h"

/* libfdt needs its blobs aligned. */
static const unsigned char overlay[] __attribute__((aligned(8))) = {
#include "rtc-58321.inc"
};

static const struct part parts[] = {
	{ "?(msm|m)5832[13]*([a-z])", &rtc58321_chip, NULL, NULL },
	{ }
};

static void write_clock(struct bus *bus, const int *regs)
{
	/* The first reset can meet a carry. After the second one, the next carry is 1 s away. */
	bus_write(bus, RTC58321_RESET, 0);
	delay(RTC58321_CARRY_US * US);
	bus_write(bus, RTC58321_RESET, 0);
	delay(RTC58321_CARRY_US * US);
	for (int reg = RTC58321_SEC; reg <= RTC58321_YEAR + 1; reg++)
		bus_write(bus, reg, regs[reg]);
}

static unsigned int test_write(struct bus *bus, const int *regs __attribute__((unused)))
{
	int before, wrong;

	/* Just after a tick, no carry is near, and restarting the second costs least. */
	await_tick(bus, 2 * MS);
	before = bus_read_stable(bus, RTC58321_WDAY);
	wrong = try_patterns(bus, RTC58321_WDAY, 0x5, 0x2) & 0x7;
	bus_write(bus, RTC58321_WDAY, before);
	return wrong ? SIGNAL(WR) : 0;
}

const struct chip rtc58321_chip = {
	.name = "rtc-58321",
	.compatibles = "epson,rtc58321|oki,msm58321",
	.overlay = overlay,
	.parts = parts,

	.data_bits = 4,
	.strobe_ns = RTC58321_STROBE_NS,
	.pulse_ns = RTC58321_PULSE_NS,
	.has_stop_pin = true,
	.unread_wires = "wr, busy or stop",

	.rows = {
		DIGITS(RTC58321_SEC, "seconds", 0x7, 0x7),
		DIGITS(RTC58321_MIN, "minutes", 0x7, 0x7),
		DIGITS(RTC58321_HOUR, "hours", 0xf, 0x3,
		       { RTC58321_H10_24H, "24H" }, { RTC58321_H10_PM, "PM" }),
		[RTC58321_WDAY] = { "weekday", 0x7, 0x7, { } },
		DIGITS(RTC58321_MDAY, "day", 0xf, 0x3, { RTC58321_D10_LEAP, "LEAP" }),
		DIGITS(RTC58321_MON, "month", 0x1, 0x1),
		DIGITS(RTC58321_YEAR, "year", 0xf, 0xf),
		[RTC58321_RESET] = { "reset", 0, 0, { } },
		[RTC58321_REF ... RTC58321_REF + 1] = { "reference", 0, 0, {
			{ RTC58321_REF_1H, "1H" }, { RTC58321_REF_1MIN, "1MIN" },
			{ RTC58321_REF_1S, "1S" }, { RTC58321_REF_1024HZ, "1024HZ" } } },
	},
	.registers = RTC58321_REGS,
	.clock_registers = RTC58321_REGS,
	.steady_registers = RTC58321_REF,
	.first_ram = RTC58321_REGS,
	.quiet_register = RTC58321_MDAY + 1,

	.fields = { RTC58321_SEC, RTC58321_MIN, RTC58321_HOUR, RTC58321_MDAY, RTC58321_MON,
		    RTC58321_YEAR },
	.weekday = RTC58321_WDAY,
	.pm = RTC58321_H10_PM << 4,
	/* Some DOS software counts from 1900. The driver marks a set in progress with 15 tens. */
	.years = 150,
	.hours_24 = { RTC58321_HOUR + 1, RTC58321_H10_24H },

	.first_tick_ms = 1000,
	.first_tick_varies = true,

	.write_clock = write_clock,
	.test_write = test_write,
};
