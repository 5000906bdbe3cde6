// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding address and data lines that are open, stuck or shorted
 *
 * A parallel bus has no checksum, and a dead line often leaves a legal date: with
 * D1 stuck low, 2026-12-24 16:17:32 reads as 2004-10-04 14:15:10 every time. The
 * values that were read can verify a line, though:
 *
 * - An address line works if two registers whose addresses differ only in that
 *   line hold different values. If it is dead, every such pair reads alike.
 * - A data line works if it has been read both high and low, and at a different
 *   level from each other line.
 *
 * The digits above verify every address line, and D0 to D2. They hold no 8 or 9, so
 * they say nothing about D3: a year read as 2020 could be 2028. If D3
 * matters to the caller, the chip driver's test_data callback settles that,
 * usually by writing patterns to a spare register. A pattern must not land in a
 * digit, so the address lines are verified first. On GPIO, the host then also reads
 * back its own pins, because the values read do not reliably show a short between
 * an address and a data line.
 *
 * Two swapped lines pass all of this. They often show in the bits that a register
 * lacks, such as D3 of the tens of seconds. Otherwise the clock layer notices them,
 * because the time is no date or does not advance as it should.
 */

#include <linux/bitops.h>
#include <linux/delay.h>
#include <linux/export.h>
#include <linux/log2.h>

#include "bus.h"

#define ADDRESS_LINES	4	/* those that tell the first 16 registers apart */

/* A fault is believed only if the check fails this many times in a row. */
#define CHECK_TRIES	3

/* These outlast the MC146818's update, during which its registers ignore writes. */
#define BUSY_TRIES	20
#define BUSY_POLL_US	200

#define for_each_reg(reg, regs) for_each_set_bit(reg, &(regs)->valid, RTC_PARALLEL_CLOCK_REGS)

static u8 data_mask(const struct rtc_parallel_bus *bus)
{
	return GENMASK(bus->config->data_bits - 1, 0);
}

/* Returns the lines that were read high every time. */
static u8 always_high(const struct rtc_parallel_bus *bus, const struct rtc_parallel_regs *regs)
{
	u8 lines = data_mask(bus);
	unsigned int reg;

	for_each_reg(reg, regs)
		lines &= regs->val[reg];

	return lines;
}

/* Returns the lines that always gave their own address bit, as an open multiplexed line does. */
static u8 echoing(const struct rtc_parallel_bus *bus, const struct rtc_parallel_regs *regs)
{
	u8 lines = bus->config->address_bits ? 0 : data_mask(bus);
	unsigned int reg;

	for_each_reg(reg, regs)
		lines &= ~(regs->val[reg] ^ reg);

	return lines;
}

/*
 * Returns the data lines that @regs do not verify. Register 0 is left out: it holds
 * the units of seconds, and the caller uses this to decide whether to believe those.
 */
static u8 unverified_data(const struct rtc_parallel_bus *bus, const struct rtc_parallel_regs *regs)
{
	unsigned int line, reg;
	u8 unverified = 0;

	for (line = 0; line < bus->config->data_bits; line++) {
		bool high = false, low = false;
		u8 differed = BIT(line);

		for_each_reg(reg, regs) {
			bool level = regs->val[reg] & BIT(line);

			if (!reg)
				continue;

			high |= level;
			low |= !level;
			differed |= level ? ~regs->val[reg] : regs->val[reg];
		}
		if (!high || !low || ~differed & data_mask(bus))
			unverified |= BIT(line);
	}
	return unverified;
}

/*
 * Returns the lowest address that selects the same register as @reg, if the one
 * line in @lines is dead or the two are shorted. In a short, low wins.
 */
static u8 alias_of(u8 reg, u8 lines)
{
	return is_power_of_2(lines) || (reg & lines) != lines ? reg & ~lines : reg;
}

/*
 * Returns true if @regs fit a fault of the address @lines: any two addresses that the
 * fault would turn into one have read the same value.
 *
 * A working chip that is nearly all zeros fits every fault in that sense. That is enough
 * to leave a line unverified, but not to report it. For a report, @strict requires a pair
 * of equal values other than 0. For a single line it requires two such pairs, because
 * a chip may have one register at two addresses, as the 58321 does.
 */
static bool fits_address_fault(const struct rtc_parallel_bus *bus,
			       const struct rtc_parallel_regs *regs, u8 lines, bool strict)
{
	/* An open multiplexed line reads back its own address bit, so leave that bit out. */
	u8 mask = ~(echoing(bus, regs) & lines);
	unsigned int reg, other;
	int nonzero_pairs = 0;

	for_each_reg(reg, regs) {
		for_each_reg(other, regs)
			if (alias_of(reg, lines) == alias_of(other, lines) &&
			    (regs->val[reg] ^ regs->val[other]) & mask)
				return false;

		nonzero_pairs += alias_of(reg, lines) != reg && regs->val[reg] & mask;
	}
	return !strict || nonzero_pairs >= (is_power_of_2(lines) ? 2 : 1);
}

/* Returns one address line, or else a pair, whose fault fits @regs. Returns 0 if none does. */
static u8 address_suspects(const struct rtc_parallel_bus *bus,
			   const struct rtc_parallel_regs *regs, bool strict)
{
	unsigned int count;
	u8 lines;

	for (count = 1; count <= 2; count++)
		for (lines = 1; lines < BIT(ADDRESS_LINES); lines++)
			if (hweight8(lines) == count &&
			    fits_address_fault(bus, regs, lines, strict))
				return lines;

	return 0;
}

/* The datasheets say that unused bits read as 0. A clone might give 1, but not both. */
static bool unused_bits_differ(const struct rtc_parallel_bus *bus,
			       const struct rtc_parallel_regs *regs)
{
	u8 high = 0, low = 0;
	unsigned int reg;

	for_each_reg(reg, regs) {
		high |= bus->config->unused_bits[reg] & regs->val[reg];
		low |= bus->config->unused_bits[reg] & ~regs->val[reg];
	}
	return high && low;
}

static bool addresses_verified(const struct rtc_parallel_bus *bus,
			       const struct rtc_parallel_regs *regs)
{
	return !address_suspects(bus, regs, false) && !unused_bits_differ(bus, regs);
}

/**
 * rtc_parallel_lines_verified() - tell whether values already read verify the wiring
 * @bus: the bus
 * @regs: the values
 * @data_lines: the data lines that matter to the caller
 *
 * Return: true if @regs show that every address line and @data_lines work.
 */
bool rtc_parallel_lines_verified(const struct rtc_parallel_bus *bus,
				 const struct rtc_parallel_regs *regs, u8 data_lines)
{
	return !(unverified_data(bus, regs) & data_lines) && addresses_verified(bus, regs);
}

/*
 * Fails the transfer with -ENXIO, and names the faulty @lines. That mask has a bit for
 * each data line, and above those a bit for each address line, if the chip has any.
 */
static void report_lines(struct rtc_parallel_bus *bus, struct rtc_parallel_fault *fault, u8 lines)
{
	const char *names = bus->config->address_bits ? "D0D1D2D3A0A1A2A3" : "D0D1D2D3D4D5D6D7";
	const char *first = names + 2 * __ffs(lines), *last = names + 2 * __fls(lines);

	if (first == last)
		snprintf(fault->text, sizeof(fault->text), "%.2s is open, stuck or shorted", first);
	else if (hweight8(lines) == 2)
		snprintf(fault->text, sizeof(fault->text), "%.2s and %.2s are shorted or swapped",
			 first, last);
	else
		strscpy(fault->text, "several data lines do not work", sizeof(fault->text));

	rtc_parallel_fail(bus, -ENXIO);
}

/* Returns true if @regs are what a bus with no chip on it gives, and says how in @fault. */
static bool looks_empty(const struct rtc_parallel_bus *bus, const struct rtc_parallel_regs *regs,
			struct rtc_parallel_fault *fault)
{
	unsigned int reg;

	if (echoing(bus, regs) == data_mask(bus)) {
		strscpy(fault->text, "every register reads its own address", sizeof(fault->text));
		return true;
	}

	for_each_reg(reg, regs)
		if (regs->val[reg] != regs->val[0])
			return false;

	snprintf(fault->text, sizeof(fault->text), "every register reads 0x%x", regs->val[0]);
	return true;
}

/* Reads the first 16 registers into @regs, and fails the transfer if they show a fault. */
static void scan(struct rtc_parallel_bus *bus, struct rtc_parallel_regs *regs,
		 struct rtc_parallel_fault *fault)
{
	unsigned int reg;
	bool empty;
	u8 lines;

	for (reg = 0; reg < RTC_PARALLEL_CLOCK_REGS; reg++)
		if (!(bus->config->skip_regs & BIT(reg)))
			rtc_parallel_read(bus, reg);

	*regs = bus->seen;
	if (bus->err)
		return;

	empty = looks_empty(bus, regs, fault);
	lines = always_high(bus, regs);
	if (empty || lines) {
		if (bus->config->is_present && bus->config->is_present(bus->priv, lines))
			return;

		if (empty)
			rtc_parallel_fail(bus, -ENODEV);
		else
			report_lines(bus, fault, lines);
		return;
	}

	lines = address_suspects(bus, regs, true);
	if (lines) {
		report_lines(bus, fault, bus->config->address_bits ? lines << 4 : lines);
		fault->may_be_chance = !is_power_of_2(lines);
	} else if (unused_bits_differ(bus, regs)) {
		strscpy(fault->text, "two lines are shorted or swapped", sizeof(fault->text));
		rtc_parallel_fail(bus, -ENXIO);
	}
}

/**
 * rtc_parallel_check_addresses() - make sure that a write will reach the right register
 * @bus: the bus, within a transfer
 *
 * Only reads, and fails the transfer with -EIO if that shows a wiring fault. Call it
 * before writing to a running clock: with a dead address line, a write meant for
 * a control register can change a digit.
 */
void rtc_parallel_check_addresses(struct rtc_parallel_bus *bus)
{
	struct rtc_parallel_fault fault;
	struct rtc_parallel_regs regs;
	int tries;

	for (tries = 0; tries < CHECK_TRIES; tries++) {
		scan(bus, &regs, &fault);
		if (bus->err != -ENODEV && bus->err != -ENXIO)
			return;

		bus->err = 0;
	}
	bus->err = -EIO;
}
EXPORT_SYMBOL_GPL(rtc_parallel_check_addresses);

/**
 * rtc_parallel_test_register() - write test patterns to a register, for a test_data callback
 * @bus: the bus, within a transfer
 * @reg: the register, which the caller restores afterwards
 * @saved: its present value
 * @patterns: the values to write, up to the first that comes back wrong
 * @count: how many there are
 *
 * If the register never changes, the transfer fails with -EROFS.
 *
 * Return: the data lines that did not read back.
 */
u8 rtc_parallel_test_register(struct rtc_parallel_bus *bus, u8 reg, u8 saved, const u8 *patterns,
			      unsigned int count)
{
	bool changed = false;
	unsigned int i;
	u8 wrong = 0;

	for (i = 0; i < count && !(changed && wrong); i++) {
		u8 val = rtc_parallel_write_read(bus, reg, patterns[i]);

		changed |= val != saved;
		wrong |= val ^ patterns[i];
	}
	if (!changed)
		rtc_parallel_fail(bus, -EROFS);

	return bus->err ? 0 : wrong;
}
EXPORT_SYMBOL_GPL(rtc_parallel_test_register);

/**
 * rtc_parallel_restore() - write a register until it reads back, as after a test
 * @bus: the bus, within a transfer
 * @reg: the register
 * @val: the value
 *
 * This writes even if the transfer has failed, unless the chip is write-protected. It
 * repeats the write for some milliseconds until @val reads back.
 *
 * Return: the data lines that still did not read back.
 */
u8 rtc_parallel_restore(struct rtc_parallel_bus *bus, u8 reg, u8 val)
{
	int tries, first_err = bus->err;
	u8 wrong = 0;

	if (first_err == -EROFS)
		return 0;

	for (tries = 0; tries < BUSY_TRIES; tries++) {
		rtc_parallel_clear_error(bus);
		wrong = rtc_parallel_write_read(bus, reg, val) ^ val;
		if (!wrong && !bus->err)
			break;

		usleep_range(BUSY_POLL_US, BUSY_POLL_US + 50);
	}
	rtc_parallel_fail(bus, first_err);
	return wrong;
}
EXPORT_SYMBOL_GPL(rtc_parallel_restore);

/* Fails the transfer if two of the host's pins are shorted, and names them in @fault. */
static void check_pins(struct rtc_parallel_bus *bus, struct rtc_parallel_fault *fault)
{
	int shorted = rtc_parallel_gpio_find_shorts(bus->gpio);

	if (shorted > 0) {
		report_lines(bus, fault, shorted);
		fault->may_be_chance = false;
	}
	rtc_parallel_fail(bus, shorted);
	if (!bus->err)
		rtc_parallel_fail(bus, rtc_parallel_gpio_select(bus->gpio));
}

/* Fails the present transfer if it finds a fault. */
static void check_once(struct rtc_parallel_bus *bus, const struct rtc_parallel_regs *just_read,
		       u8 data_lines, bool always_test, struct rtc_parallel_fault *fault)
{
	struct rtc_parallel_regs regs;
	u8 unverified, wrong;

	fault->may_be_chance = false;
	if (just_read && addresses_verified(bus, just_read))
		regs = *just_read;
	else
		scan(bus, &regs, fault);

	unverified = unverified_data(bus, &regs) & data_lines;
	if (!bus->err && !unverified && !always_test)
		return;

	/*
	 * If the scan has found a fault already, this may name the lines more exactly.
	 * Behind an expander it would take so long that a set missed its second.
	 */
	if (bus->gpio && !bus->slow && (!bus->err || bus->err == -ENXIO))
		check_pins(bus, fault);
	if (bus->err)
		return;

	wrong = bus->config->test_data(bus->priv, unverified);
	if (wrong && !bus->err)
		report_lines(bus, fault, wrong);
}

/**
 * rtc_parallel_check_wiring() - test the address lines and some or all data lines
 * @bus: the bus, outside a transfer
 * @just_read: registers that the caller has just read, to save reading them again; or NULL
 * @data_lines: the data lines that must be shown to work
 * @always_test: run the chip's test_data callback even if reading verifies @data_lines
 *
 * The result stays in bus->fault. While that has a text, all other writes fail.
 *
 * Return: 0 if no fault was found; -ENODEV if no chip answers and -ENXIO if a line
 * is faulty, both with a text in bus->fault; -EROFS if only the test's writes had no
 * effect; -ETIMEDOUT if the chip stays too busy for that test; or a GPIO error.
 */
int rtc_parallel_check_wiring(struct rtc_parallel_bus *bus,
			      const struct rtc_parallel_regs *just_read, u8 data_lines,
			      bool always_test)
{
	struct rtc_parallel_fault previous = bus->fault, found = { };
	int failures = 0, busy = 0;

	/* To clear a fault, every line is tested, as far as write protection allows. */
	if (previous.text[0]) {
		data_lines = U8_MAX;
		always_test = true;
	}
	if (just_read && !always_test && rtc_parallel_lines_verified(bus, just_read, data_lines))
		return 0;

	rtc_parallel_begin(bus);
	/* Forget the old fault for now, or it would block the test's own writes. */
	bus->fault = found;
	for (;;) {
		check_once(bus, just_read, data_lines, always_test, &found);
		if (bus->err == -EBUSY && ++busy == BUSY_TRIES) {
			bus->err = -ETIMEDOUT;
			break;
		}
		if (!bus->err || (bus->err != -EBUSY && ++failures == CHECK_TRIES))
			break;

		dev_dbg(bus->dev, "repeating the wiring check after error %d\n", bus->err);
		rtc_parallel_clear_error(bus);
		just_read = NULL;
		/* 2011-11-11 11:11:11 fits a short of A2 and A3, but the next second does not. */
		if (found.may_be_chance && failures == 1 && !previous.text[0])
			msleep(MSEC_PER_SEC + 50);
		else
			usleep_range(BUSY_POLL_US, BUSY_POLL_US + 50);
	}

	if (bus->err == -ENODEV || bus->err == -ENXIO)
		bus->fault = found;
	else if (bus->err && bus->err != -EROFS)
		bus->fault = previous;

	return rtc_parallel_end(bus);
}
