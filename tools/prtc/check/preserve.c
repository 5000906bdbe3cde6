// SPDX-License-Identifier: GPL-2.0-only
/*
 * Putting a chip's registers and its running time back after a test
 *
 * A chip's phase is the moment, on raw_now(), at which it would have shown 1970-01-01.
 */

#include <signal.h>

#include "check/check.h"

#define WRITE_TRIES	3

/* A 62421's ticks can move only in steps of 1/256 s, and a 58321's in steps of 1/32 s. */
#define NEAR_ENOUGH(chip)	((chip)->first_tick_varies ? 17 * MS : 3 * MS)

static struct {
	struct bus *bus;		/* NULL if there is nothing to put back */
	int regs[CLOCK_REGISTERS];
	int century;
	bool runs;
	struct span phase;
} saved;

/* Times two ticks, and reads @regs after them. Returns false if the chip keeps no time. */
bool find_phase(struct bus *bus, int *regs, struct span *phase)
{
	struct ticks ticks = { .sample = sample_pins, .clock = bus };
	time_t date;

	/* The date belongs to the tick only if it has been read within the same second. */
	for (int tries = 0; tries < USUAL_TICKS && time_tick(&ticks); tries++) {
		struct span tick = ticks.at[ticks.count - 1];

		read_clock(bus, regs);
		if (!decode_date(bus->chip, regs, &date))
			return false;

		*phase = (struct span) { tick.from - date * SECOND, tick.to - date * SECOND };
		if (ticks.count > 1 && raw_now() - tick.from < SECOND)
			return true;
	}
	return false;
}

/*
 * Writes @regs, with the time that a chip of this @phase shows. The delay from the write to the
 * first tick depends on the part and the bus, so it is measured and the write repeated. Returns
 * whether the chip then has those registers, and is less than half a second off.
 */
bool write_in_phase(struct bus *bus, int *regs, struct span phase)
{
	int64_t lead = bus->wiring.first_tick_ms * MS, wanted = midpoint(phase), error = 0;
	struct mode mode = decode_mode(bus->chip, regs);
	int found[CLOCK_REGISTERS];
	struct span got;
	time_t date;

	for (int tries = 0; tries < WRITE_TRIES && llabs(error) < SECOND; tries++) {
		date = (raw_now() + lead - wanted) / SECOND;
		while (is_unsafe_to_set(bus->chip, date))
			date++;

		encode_date(bus->chip, regs, mode, date);
		delay(wanted + (date + 1) * SECOND - lead - raw_now());
		bus->chip->write_clock(bus, regs);
		if (!find_phase(bus, found, &got))
			return false;

		error = midpoint(got) - wanted;
		if (llabs(error) <= NEAR_ENOUGH(bus->chip) + (got.to - got.from) / 2)
			break;
		lead += error;
	}
	return llabs(error) < SECOND / 2 && differs_only_in_time(bus->chip, regs, found);
}

/* Returns false if the time could not be put back. It does nothing if none was preserved. */
bool restore_preserved_clock(void)
{
	struct bus *bus = saved.bus;
	sigset_t all, before;
	bool ok = true;

	if (!bus)
		return true;

	/* After an earlier signal, this ends the program, and the exit handler does the work. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	exit_if_interrupted();

	saved.bus = NULL;
	if (saved.runs)
		ok = write_in_phase(bus, saved.regs, saved.phase);
	else
		bus->chip->write_clock(bus, saved.regs);
	if (bus->wiring.century_byte)
		bus_write(bus, bus->wiring.century_byte, saved.century);

	sigprocmask(SIG_SETMASK, &before, NULL);
	return ok;
}

static void restore_at_exit(void)
{
	if (!restore_preserved_clock())
		warn("the chip's time could not be put back: set it");
}

/*
 * Saves the clock until restore_preserved_clock() or the end of the program, unless it is saved.
 * Returns false if it keeps a time that could not be put back.
 */
bool preserve_clock(struct bus *bus)
{
	time_t date;

	if (saved.bus)
		return true;

	read_clock(bus, saved.regs);
	saved.runs = !clock_is_halted(bus, saved.regs) && decode_date(bus->chip, saved.regs, &date);
	if (saved.runs && !find_phase(bus, saved.regs, &saved.phase))
		return false;

	if (bus->wiring.century_byte)
		saved.century = bus_read_stable(bus, bus->wiring.century_byte);
	saved.bus = bus;
	atexit(restore_at_exit);
	return true;
}
