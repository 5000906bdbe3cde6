// SPDX-License-Identifier: GPL-2.0-only
/* Epson's RTC-62421 and RTC-72421, and OKI's MSM6242 */

#include "rtc-62421.h"
#include "chips/chips.h"

/* libfdt needs its blobs aligned. */
static const unsigned char overlay[] __attribute__((aligned(8))) = {
#include "rtc-62421.inc"
};

static const struct part parts[] = {
	{ "62421", &rtc62421_chip, NULL, NULL },
	{ "6242[13]*([a-z])", &rtc62421_chip, "epson,rtc62421", NULL },
	{ "7242[13]*([a-z])", &rtc62421_chip, "epson,rtc72421", NULL },
	{ "?(msm|m)62?(x)42*([a-z])", &rtc62421_chip, "oki,msm6242", NULL },
	{ }
};

static bool is_halted(const struct wiring *wiring __attribute__((unused)), const int *regs)
{
	return regs[RTC62421_CF] & ~RTC62421_CF_24H || regs[RTC62421_CD] & RTC62421_CD_HOLD;
}

static void enable_counting(const struct wiring *wiring __attribute__((unused)), int *regs)
{
	regs[RTC62421_CD] = 0;
	regs[RTC62421_CF] &= RTC62421_CF_24H;
}

/* BUSY reads 1 whenever HOLD is 0. */
static bool is_plausible(const struct wiring *wiring, const int *regs)
{
	return !is_halted(wiring, regs) && regs[RTC62421_CD] & RTC62421_CD_BUSY;
}

/* Writes register E. A new rate or mode can set IRQ FLAG, so that is cleared before unmasking. */
static void write_ce(struct bus *bus, int value)
{
	int hold = bus_read(bus, RTC62421_CD) & RTC62421_CD_HOLD;

	bus_write(bus, RTC62421_CE, value | RTC62421_CE_MASK);
	bus_write(bus, RTC62421_CD, hold);
	bus_write(bus, RTC62421_CE, value);
}

static void write_clock(struct bus *bus, const int *regs)
{
	int stopped = (regs[RTC62421_CF] & RTC62421_CF_24H) | RTC62421_CF_STOP;

	/* The chip accepts a new 24/12 bit only while RESET is already set. */
	bus_write(bus, RTC62421_CF, stopped | RTC62421_CF_RESET);
	bus_write(bus, RTC62421_CF, stopped | RTC62421_CF_RESET);
	bus_write(bus, RTC62421_CF, stopped);
	bus_write(bus, RTC62421_CD, regs[RTC62421_CD] & RTC62421_CD_HOLD);
	/* STOP takes effect with a delay, so wait for a carry that may have begun. */
	delay(2 * RTC62421_CARRY_US * US);
	for (int reg = RTC62421_SEC; reg <= RTC62421_WDAY; reg++)
		bus_write(bus, reg, regs[reg]);
	write_ce(bus, regs[RTC62421_CE]);
	/* A clock that was in TEST has no valid time. Leave it stopped, so the driver knows. */
	bus_write(bus, RTC62421_CF,
		  regs[RTC62421_CF] & RTC62421_CF_TEST ? stopped : regs[RTC62421_CF]);
}

/*
 * Detects a swap of a2 and a3, with which many dates read as another valid date. A write to the
 * tens of years then reaches the tens of days, which have only two bits and cannot store a 4.
 */
static bool year_address_works(struct bus *bus)
{
	int before, wrong;

	await_tick(bus, 20 * MS);
	bus_write(bus, RTC62421_CD, RTC62421_CD_IRQ | RTC62421_CD_HOLD);
	before = bus_read_stable(bus, RTC62421_YEAR + 1);
	wrong = try_patterns(bus, RTC62421_YEAR + 1, 0x4, 0x0) & 0x4;
	bus_write(bus, RTC62421_YEAR + 1, before);
	bus_write(bus, RTC62421_CD, RTC62421_CD_IRQ);
	delay(RTC62421_CARRY_US * US);
	return !wrong;
}

static unsigned int test_write(struct bus *bus, const int *regs)
{
	int before = bus_read_stable(bus, RTC62421_CE);
	int wrong = try_patterns(bus, RTC62421_CE, RTC62421_CE_MASK | RTC62421_CE_1H,
				 RTC62421_CE_MASK | RTC62421_CE_ITRPT);

	write_ce(bus, before);
	if (wrong)
		return SIGNAL(WR);
	if (!is_halted(&bus->wiring, regs) && !year_address_works(bus))
		return SIGNAL(A0 + 2) | SIGNAL(A0 + 3);

	return 0;
}

const struct chip rtc62421_chip = {
	.name = "rtc-62421",
	.compatibles = "epson,rtc[67]2421|oki,msm6242",
	.overlay = overlay,
	.parts = parts,

	.data_bits = 4,
	.strobe_ns = RTC62421_STROBE_NS,
	.pulse_ns = RTC62421_PULSE_NS,
	.write_recovery_ns = RTC62421_WRITE_RECOVERY_US * US,
	.unread_wires = "wr or irq",

	.rows = {
		DIGITS(RTC62421_SEC, "seconds", 0x7, 0x7),
		DIGITS(RTC62421_MIN, "minutes", 0x7, 0x7),
		DIGITS(RTC62421_HOUR, "hours", 0x7, 0x3, { RTC62421_H10_PM, "PM" }),
		DIGITS(RTC62421_MDAY, "day", 0x3, 0x3),
		DIGITS(RTC62421_MON, "month", 0x1, 0x1),
		DIGITS(RTC62421_YEAR, "year", 0xf, 0xf),
		[RTC62421_WDAY] = { "weekday", 0x7, 0x7, { } },
		[RTC62421_CD] = { "control D", RTC62421_CD_HOLD, 0, {
			{ RTC62421_CD_ADJ, "ADJ" }, { RTC62421_CD_IRQ, "IRQ" },
			{ RTC62421_CD_BUSY, "BUSY" }, { RTC62421_CD_HOLD, "HOLD" } } },
		[RTC62421_CE] = { "control E", 0xf, 0, {
			{ RTC62421_CE_RATE, "RATE" }, { RTC62421_CE_ITRPT, "ITRPT" },
			{ RTC62421_CE_MASK, "MASK" } } },
		[RTC62421_CF] = { "control F", 0xf, 0, {
			{ RTC62421_CF_TEST, "TEST" }, { RTC62421_CF_24H, "24H" },
			{ RTC62421_CF_STOP, "STOP" }, { RTC62421_CF_RESET, "RESET" } } },
	},
	.registers = RTC62421_REGS,
	.clock_registers = RTC62421_REGS,
	.steady_registers = RTC62421_REGS,
	.first_ram = RTC62421_REGS,
	.quiet_register = RTC62421_MON,
	.initial = { [RTC62421_CE] = RTC62421_CE_MASK },
	/* With TEST set, the chip counts thousands of seconds a second, even under STOP. */
	.test_mode = { RTC62421_CF, RTC62421_CF_TEST },

	.fields = { RTC62421_SEC, RTC62421_MIN, RTC62421_HOUR, RTC62421_MDAY, RTC62421_MON,
		    RTC62421_YEAR },
	.weekday = RTC62421_WDAY,
	.pm = RTC62421_H10_PM << 4,
	/* An Amiga counts from 1900, with up to 15 tens. */
	.years = 160,
	.hours_24 = { RTC62421_CF, RTC62421_CF_24H },

	.first_tick_ms = 1000,

	.irq_control = { RTC62421_CE, 0xf },
	.irq_off = RTC62421_CE_ITRPT | RTC62421_CE_MASK,
	.irq_each_second = RTC62421_CE_ITRPT | RTC62421_CE_1S,

	.is_halted = is_halted,
	.enable_counting = enable_counting,
	.is_plausible = is_plausible,
	.write_clock = write_clock,
	.write_irq_control = write_ce,
	.test_write = test_write,
};
