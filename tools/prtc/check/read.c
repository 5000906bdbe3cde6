// SPDX-License-Identifier: GPL-2.0-only
/* Faults that reading the chip shows: no answer, dead and swapped lines, no BUSY pulse */

#include "check/check.h"

/* In 11 ticks the units of seconds take every value. Testing the tens can take up to 35. */
#define MIN_STEPS	11
#define MAX_STEPS	35

/* A guess at the wiring: data lines @a and @b are swapped, or none if they are equal */
struct guess {
	int a, b;
	bool bcd, binary;	/* the seconds seen so far fit this encoding */
};

static int swap_bits(int value, int a, int b)
{
	return (value >> a ^ value >> b) & 1 ? value ^ (1 << a | 1 << b) : value;
}

/*
 * Tells a new MC146818 whose registers are all zero from an empty socket. An empty socket reads as
 * zero only if the idle bus does too, as behind a level shifter. In that case test VRT, which a
 * real chip sets when register D is read.
 */
static bool zeros_are_a_chip(struct bus *bus)
{
	struct bits flag = bus->chip->battery_good;

	return flag.mask && (bus_sample_data(bus) || bus_read_stable(bus, flag.reg) & flag.mask);
}

/* With no chip, every register reads the same, or a multiplexed bus still holds the address. */
static bool check_present(struct check *check, const int *regs)
{
	struct bus *bus = check->bus;
	bool same = true, echo = wired(bus, ALE);

	for (int reg = 0; reg < bus->chip->clock_registers; reg++) {
		same &= regs[reg] == regs[0];
		echo &= regs[reg] == reg;
	}
	if (!same && !echo)
		return true;
	if (same && !regs[0] && zeros_are_a_chip(bus))
		return true;

	return fault(check, "chip", SIGNAL(CS) | SIGNAL(RD) | SIGNAL(ALE) | SIGNAL(DIR),
		     "no chip answers (every register reads %s): check its supply too",
		     same ? text("0x%x", regs[0]) : "its own address");
}

/* Reads a register with pull-ups and with pull-downs. A pin that follows them is not connected. */
static bool check_driven(struct check *check)
{
	struct bus *bus = check->bus;
	int reg = bus->chip->quiet_register, up, floating;

	up = bus_read_stable(bus, reg);
	bus_pull_data(bus, false);
	floating = up & ~bus_read_stable(bus, reg);
	bus_pull_data(bus, true);

	if (floating == (1 << bus->chip->data_bits) - 1)
		return fault(check, "chip", SIGNAL(CS) | SIGNAL(RD) | SIGNAL(DIR),
			     "no chip answers (the data pins float): check its supply too");

	return !floating || fault(check, "chip", floating << D0, "a data line is open");
}

/* Finds a data line that is always 1, and an address line that changes nothing. */
static bool check_stuck_lines(struct check *check, const int *regs)
{
	struct bus *bus = check->bus;
	int count = bus->chip->clock_registers, always = 0xff;

	for (int reg = 0; reg < count; reg++)
		always &= regs[reg];
	if (always)
		return fault(check, "chip", always << D0, "a data line reads 1 in every register");

	for (int bit = 0; wired(bus, A0) && bit < 4; bit++) {
		bool ignored = true;

		for (int reg = 0; reg < count; reg++)
			ignored &= regs[reg] == regs[reg ^ 1 << bit];
		if (ignored)
			return fault(check, "chip", SIGNAL(A0 + bit), "the chip does not see a%d",
				     bit);
	}
	return true;
}

/* Returns whether @regs could be those of a chip that has been set, and runs. */
static bool makes_sense(struct bus *bus, const int *regs)
{
	time_t date;

	return decode_date(bus->chip, regs, &date) &&
	       (!bus->chip->is_plausible || bus->chip->is_plausible(&bus->wiring, regs));
}

/* Finds two swapped address lines by undoing each swap in turn. The chip must have been set. */
static bool check_address_order(struct check *check, const int *regs)
{
	struct bus *bus = check->bus;
	unsigned int candidates = 0;

	if (!wired(bus, A0) || makes_sense(bus, regs))
		return true;

	for (int a = 0; a < 4; a++) {
		for (int b = a + 1; b < 4; b++) {
			int moved[CLOCK_REGISTERS];

			for (int reg = 0; reg < CLOCK_REGISTERS; reg++)
				moved[reg] = regs[swap_bits(reg, a, b)];
			if (makes_sense(bus, moved))
				candidates |= SIGNAL(A0 + a) | SIGNAL(A0 + b);
		}
	}
	return !candidates ||
	       fault(check, "chip", candidates,
		     "the registers make sense with two address lines swapped");
}

/*
 * With an open address strobe, every address reads as the same register. If that is the seconds
 * at 0, the chip looks like a new one that is all zeros. So wait for a tick and read again.
 */
static void read_first(struct bus *bus, int *regs)
{
	read_clock(bus, regs);
	for (int reg = 0; reg < bus->chip->clock_registers; reg++)
		if (regs[reg])
			return;

	if (await_tick(bus, 100 * MS))
		read_clock(bus, regs);
}

/* The first stages, which write nothing and need no running clock. Fills in @regs. */
bool check_connection(struct check *check, int *regs)
{
	if (!check_wires(check))
		return false;

	read_first(check->bus, regs);
	return check_driven(check) && check_present(check, regs) &&
	       check_stuck_lines(check, regs) && check_address_order(check, regs) &&
	       report_pass(&check->report, "chip", "a chip answers");
}

bool check_busy(struct check *check)
{
	struct bus *bus = check->bus;

	if (!wired(bus, BUSY))
		return true;

	if (bus_wait_edge(bus, BUSY, TICK_LIMIT))
		return report_pass(&check->report, "busy", "BUSY pulses");
	if (await_tick(bus, 100 * MS))
		return fault(check, "busy", SIGNAL(BUSY), "no BUSY pulse: the line stays %s",
			     bus_active(bus, BUSY) ? "low" : "high");

	return fault(check, "busy", SIGNAL(BUSY),
		     "no BUSY pulse and no count: the crystal has stopped");
}

/* Returns whether the seconds register goes from @before to @after in one tick, in BCD. */
static bool follows_in_bcd(struct bus *bus, int before, int after)
{
	if ((before & 0xf) != 9)
		return (before & 0xf) < 9 && after == before + 1 && after <= 0x59;

	/* A 4-bit chip shows only the units here. */
	if (bus->chip->data_bits == 4 || before == 0x59)
		return after == 0;

	return after == before + 7 && after <= 0x59;
}

/*
 * The seconds hardly use D4 to D7, so a swap of those is tested on the control registers. That
 * cannot work for D0 to D3, whose swap changes the addresses of those registers.
 */
static bool controls_fit(struct bus *bus, const int *regs, int a, int b)
{
	int swapped[CLOCK_REGISTERS];

	if (bus->chip->data_bits == 4 || !bus->chip->is_plausible || (a != b && a < 4))
		return true;

	for (int reg = 0; reg < CLOCK_REGISTERS; reg++)
		swapped[reg] = swap_bits(regs[reg], a, b);

	return bus->chip->is_plausible(&bus->wiring, swapped);
}

/* Fills @guesses with good wiring and then every swap of two lines. Returns how many that is. */
static int list_guesses(struct bus *bus, struct guess *guesses, const int *regs)
{
	int count = 0;

	for (int a = 0; a < bus->chip->data_bits; a++) {
		for (int b = a ? a + 1 : 0; b < bus->chip->data_bits; b++) {
			bool fits = controls_fit(bus, regs, a, b);

			guesses[count++] = (struct guess) {
				a, b, fits, fits && bus->chip->binary.mask
			};
		}
	}
	return count;
}

/* Watches the seconds. Returns a bit for each guess that explains them; bit 0 is good wiring. */
static unsigned int watch_seconds(struct bus *bus, struct guess *guesses, int count)
{
	int before = bus_read_stable(bus, 0);
	unsigned int matching = 0;

	for (int steps = 1; steps <= MAX_STEPS; steps++) {
		int after = next_second(bus, before, 200 * MS);

		matching = 0;
		for (int i = 0; i < count && after >= 0; i++) {
			struct guess *g = &guesses[i];
			int from = swap_bits(before, g->a, g->b), to = swap_bits(after, g->a, g->b);

			g->bcd &= follows_in_bcd(bus, from, to);
			g->binary &= from < 60 && to == (from + 1) % 60;
			matching |= (unsigned int)(g->bcd || g->binary) << i;
		}
		/* Stop if no swap fits. If one is left, it has to fit for MIN_STEPS. */
		if (matching <= 1 || (steps >= MIN_STEPS && __builtin_popcount(matching) == 1))
			break;
		before = after;
	}
	return matching;
}

/* Also reads the battery's flag into @regs, since that helps to tell which lines are swapped. */
bool check_counting(struct check *check, int *regs)
{
	struct bus *bus = check->bus;
	unsigned int matching = 0, candidates = 0;
	struct bits flag = bus->chip->battery_good;
	int count = 0;
	struct guess guesses[32];

	if (flag.mask) {
		check->battery_was_low = !(bus_read(bus, flag.reg) & flag.mask);
		regs[flag.reg] = bus_read_stable(bus, flag.reg);
	}

	/* Digits that were never set can take some steps to come into range. */
	for (int round = 0; round < 8 && !matching; round++) {
		count = list_guesses(bus, guesses, regs);
		matching = watch_seconds(bus, guesses, count);
	}
	if (matching & 1)
		return report_pass(&check->report, "counting", "the seconds count in order");
	if (!matching)
		return fault(check, "counting", DATA_SIGNALS, "the seconds count out of order%s",
			     has_parameter(bus->chip->overlay, "xtal") ?
			     ", or xtal= is wrong" : "");

	for (int i = 0; i < count; i++)
		if (matching >> i & 1)
			candidates |= SIGNAL(D0 + guesses[i].a) | SIGNAL(D0 + guesses[i].b);

	return fault(check, "counting", candidates, "two data lines are swapped");
}

/* A DS12887 clears VRT while its battery is empty. The others do so for one read after a loss. */
void check_battery(struct check *check, const int *regs)
{
	const struct wiring *wiring = &check->bus->wiring;

	if (!wiring->chip->battery_good.mask || wiring->ignores_battery)
		return;

	if (!is_set(regs, wiring->chip->battery_good))
		report_fault(&check->report, "battery", wiring->battery_fix,
			     "the battery is exhausted: VRT stays 0");
	else if (check->battery_was_low)
		report_untested(&check->report, "battery",
				"VRT was 0, and reading it has set it: set the time");
	else
		report_pass(&check->report, "battery", "VRT is 1");
}
