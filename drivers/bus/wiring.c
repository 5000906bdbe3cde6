// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding address and data lines that are open, stuck or shorted, without writing
 *
 * A parallel bus has no checksum, and a dead line often leaves a legal date: with
 * D1 stuck low, 2026-12-24 16:17:32 reads as 2004-10-04 14:15:10 every time. The
 * values that were read can verify a line, though:
 *
 * - An address line works if two registers whose addresses differ only in that
 *   line hold different values. If it is dead, every such pair reads alike.
 * - A data line works if it has been read both high and low.
 *
 * The digits above verify every address line, and D0 to D2. They hold no 8 or 9, so
 * they say nothing about D3: a year read as 2020 could be 2028. A set therefore leaves
 * a pattern in a spare register. On GPIO, the host can also test its own end of a line.
 *
 * Two swapped lines pass all of this. They often show in the bits that a register
 * lacks, such as D3 of the tens of seconds. Otherwise the clock layer notices them,
 * because the time is no date or does not advance as it should.
 */

#include <linux/bitops.h>

#include "bus.h"

/* On every chip, these registers seldom change. */
#define REG_MINUTES	2
#define REG_HOURS	4

#define for_each_reg(reg, bus) for_each_set_bit(reg, &(bus)->seen, RTC_PARALLEL_CLOCK_REGS)

static u8 data_mask(const struct rtc_parallel_bus *bus)
{
	return GENMASK(bus->config->data_bits - 1, 0);
}

/* Returns the data lines that were at @level in every register. */
static u8 always_at(const struct rtc_parallel_bus *bus, bool level)
{
	u8 lines = data_mask(bus);
	unsigned int reg;

	for_each_reg(reg, bus)
		lines &= level ? bus->values[reg] : ~bus->values[reg];

	return lines;
}

/* Returns the lines that always gave their own address bit, as an open multiplexed line does. */
static u8 echoing(const struct rtc_parallel_bus *bus)
{
	u8 lines = bus->config->address_bits ? 0 : data_mask(bus);
	unsigned int reg;

	for_each_reg(reg, bus)
		lines &= ~(bus->values[reg] ^ reg);

	return lines;
}

/*
 * Returns an address line whose failure fits the values, or 0: any two addresses that
 * differ only in that line have read the same.
 *
 * A working chip that is nearly all zeros fits in that sense. That is enough to leave a
 * line unverified, but not to report it. So at least @min_pairs of those pairs must hold
 * a value other than 0. A report takes two, because a chip may have one register at two
 * addresses, as the 58321 does.
 */
static u8 dead_address_line(const struct rtc_parallel_bus *bus, int min_pairs)
{
	unsigned int line, reg;

	for (line = 1; line < RTC_PARALLEL_CLOCK_REGS; line <<= 1) {
		/* An open multiplexed line reads back its own address bit, so leave that out. */
		u8 differences = 0, mask = ~(echoing(bus) & line);
		int pairs = 0;

		for_each_reg(reg, bus) {
			if (reg & line && bus->seen & BIT(reg - line)) {
				differences |= bus->values[reg] ^ bus->values[reg - line];
				pairs += !!(bus->values[reg] & mask);
			}
		}
		if (!(differences & mask) && pairs >= min_pairs)
			return line;
	}
	return 0;
}

/* The datasheets say that unused bits read as 0. A clone might give 1, but not both. */
static bool unused_bits_differ(const struct rtc_parallel_bus *bus)
{
	u8 high = 0, low = 0;
	unsigned int reg;

	for_each_reg(reg, bus) {
		high |= bus->config->unused_bits[reg] & bus->values[reg];
		low |= bus->config->unused_bits[reg] & ~bus->values[reg];
	}
	return high && low;
}

static void read_remaining(struct rtc_parallel_bus *bus)
{
	unsigned int reg;

	for (reg = 0; reg < RTC_PARALLEL_CLOCK_REGS; reg++)
		if (!((bus->config->skip_regs | bus->seen) & BIT(reg)))
			rtc_parallel_read(bus, reg);
}

/*
 * Returns a register that shows that D0 did not falsify the seconds, or 0 if there is none:
 * it has D0 at the other level. D0 must also have differed from each other data line,
 * and the address lines must work.
 */
static u8 opposite_of_seconds(const struct rtc_parallel_bus *bus)
{
	u8 found = 0, differed = BIT(0);
	unsigned int reg;

	for_each_reg(reg, bus) {
		u8 val = bus->values[reg];

		if (reg)
			differed |= val & BIT(0) ? ~val : val;
		if (!found && (val ^ bus->values[0]) & BIT(0))
			found = reg;
	}
	if (~differed & data_mask(bus) || dead_address_line(bus, 0) || unused_bits_differ(bus))
		return 0;

	return found;
}

/**
 * rtc_parallel_verify_seconds() - tell two successive seconds apart for certain
 * @bus: the bus, within a transfer that has read the time
 *
 * Successive seconds differ in D0 of register 0. That register is read twice more, around
 * one that has D0 at the other level. To fake this, a wire would have to fail three
 * times and work in between, each time for one access.
 *
 * Return: true if register 0 does hold the value that was read.
 */
bool rtc_parallel_verify_seconds(struct rtc_parallel_bus *bus)
{
	u8 other, seconds = bus->values[0];

	lockdep_assert_held(&bus->lock);
	/* If many digits are equal, it takes the other registers as well to verify the lines. */
	if (!opposite_of_seconds(bus))
		read_remaining(bus);

	other = opposite_of_seconds(bus);
	return other && rtc_parallel_read(bus, 0) == seconds &&
	       (rtc_parallel_read(bus, other) ^ seconds) & BIT(0) &&
	       rtc_parallel_read(bus, 0) == seconds;
}

/*
 * Fails the transfer if there are any faulty @lines, and names them in @fault. That mask has
 * a bit for each data line, and above those a bit for each address line, if the chip has any.
 */
static void report_lines(struct rtc_parallel_bus *bus, char *fault, u8 lines)
{
	const char *names = bus->config->address_bits ? "D0D1D2D3A0A1A2A3" : "D0D1D2D3D4D5D6D7";

	if (!lines || bus->result)
		return;

	if (hweight8(lines) == 1)
		snprintf(fault, RTC_PARALLEL_FAULT_SIZE, "%.2s is open, stuck or shorted",
			 names + 2 * __ffs(lines));
	else if (hweight8(lines) == 2)
		snprintf(fault, RTC_PARALLEL_FAULT_SIZE, "%.2s and %.2s are shorted or swapped",
			 names + 2 * __ffs(lines), names + 2 * __fls(lines));
	else
		strscpy(fault, "several lines are shorted or swapped", RTC_PARALLEL_FAULT_SIZE);

	rtc_parallel_fail(bus, RTC_PARALLEL_BAD_WIRE);
}

/* Returns true if the values are what a bus with no chip on it gives, and says how in @fault. */
static bool looks_empty(const struct rtc_parallel_bus *bus, char *fault)
{
	if (echoing(bus) == data_mask(bus)) {
		strscpy(fault, "every register reads its own address", RTC_PARALLEL_FAULT_SIZE);
		return true;
	}

	snprintf(fault, RTC_PARALLEL_FAULT_SIZE, "every register reads 0x%x", bus->values[0]);
	return (always_at(bus, false) | always_at(bus, true)) == data_mask(bus);
}

/*
 * Returns the lines that fail at the host's end. A data line that was never read high, or
 * that always gave its address bit, is either faulty or does so by chance on this date.
 * The search for shorts would take so long behind an expander that a set missed its second.
 */
static u8 test_host_end(struct rtc_parallel_bus *bus)
{
	u8 never_high = always_at(bus, false), suspects = never_high | echoing(bus);
	u8 reg = suspects & REG_MINUTES ? REG_HOURS : REG_MINUTES;
	int lines;

	if (!bus->gpio || (bus->slow && !suspects))
		return 0;

	lines = rtc_parallel_gpio_test_pins(bus->gpio, never_high, !bus->slow);
	if (!lines && suspects)
		lines = rtc_parallel_gpio_find_open(bus->gpio, reg, suspects & ~bus->values[reg]);
	rtc_parallel_fail_io(bus, lines);
	return lines;
}

/**
 * rtc_parallel_check_wiring() - fail the transfer if the registers show a fault of the bus
 * @bus: the bus, within a transfer
 * @fault: receives a description for RTC_PARALLEL_ABSENT and RTC_PARALLEL_BAD_WIRE
 *
 * A working chip can fit a fault of its address lines for one second:
 * 2011-11-11 11:11:11 can look like a dead A0. The caller must allow for that.
 */
void rtc_parallel_check_wiring(struct rtc_parallel_bus *bus, char *fault)
{
	const struct rtc_parallel_bus_config *config = bus->config;
	bool empty, present;
	u8 high;

	lockdep_assert_held(&bus->lock);
	read_remaining(bus);
	if (bus->result)
		return;

	empty = looks_empty(bus, fault);
	high = always_at(bus, true);
	present = (empty || high) && config->is_present && config->is_present(bus->priv, high);
	if (empty && !present) {
		rtc_parallel_fail(bus, RTC_PARALLEL_ABSENT);
		return;
	}

	/* The first report counts, and the first tests name the lines most exactly. */
	report_lines(bus, fault, test_host_end(bus) ?: (present ? 0 : high));
	/* A new MC146818 that is nearly all ones fits a dead address line too. */
	if (!present || config->address_bits)
		report_lines(bus, fault, dead_address_line(bus, 2) << config->address_bits);
	if (config->bad_lines)
		report_lines(bus, fault, config->bad_lines(bus->values));
	if (unused_bits_differ(bus))
		report_lines(bus, fault, data_mask(bus));
}
