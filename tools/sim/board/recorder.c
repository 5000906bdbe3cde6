// SPDX-License-Identifier: GPL-2.0-only
/* A logic analyser on the pins of one chip. */

#include <linux/delay.h>
#include <linux/timekeeping.h>

#include "board.h"

/*
 * Returns the exact time since the start of the record.
 *
 * User-Mode Linux keeps its virtual time to the nanosecond, but its clock shows it in steps of
 * 256 ns. So this waits, 1 ns at a time, for the next step. If the clock shows 512 and steps to
 * 768 after 56 waits, the time was 712. The waits are added to the origin, which takes them out
 * of the record.
 */
static s64 record_time(struct sim_record *r, s64 now)
{
	s64 shown = now;

	if (IS_ENABLED(CONFIG_UML) && now == ktime_get_raw_ns()) {
		while ((shown = ktime_get_raw_ns()) == now) {
			ndelay(1);
			r->origin++;
		}
	}
	r->end = max(r->end, shown - r->origin);
	return r->end;
}

static struct sim_wires sample_pins(const struct sim_chip *chip)
{
	const struct pin_inputs *in = &chip->pins.in;
	struct sim_wires w = { .address = in->address, .data = in->data, .floating = in->floating };
	const bool active[WIRE_CONTROLS] = {
		[WIRE_SELECT] = in->select,
		[WIRE_ALE] = in->strobes & STROBE_ALE,
		[WIRE_READ] = in->strobes & STROBE_READ,
		[WIRE_WRITE] = in->strobes & STROBE_WRITE,
		[WIRE_STOP] = in->stop,
		[WIRE_IRQ_PIN] = sim_irq_pin_low(chip),
		[WIRE_HOST_DRIVES] = chip->board.host_drives,
		[WIRE_HOST_SAMPLED] = pins_driving(&chip->pins) && chip->pins.sampled,
	};
	unsigned int i;

	for (i = 0; i < WIRE_CONTROLS; i++)
		w.active |= active[i] << i;
	return w;
}

/*
 * Returns the levels at time @at. The chip drives its data as late, and releases the bus as
 * late, as its datasheet allows.
 */
static struct sim_wires wires_at(const struct sim_chip *chip, s64 at)
{
	const struct sim_record *r = &chip->record;
	struct sim_wires w = r->pins;

	if (at < r->valid_at) {
		w.unknown = model_data_mask(&chip->model);
	} else if (at < r->released_at && !(w.active & BIT(WIRE_HOST_DRIVES))) {
		w.data = r->output;
		w.floating = 0;
	}
	w.floating &= ~w.unknown;
	w.data &= ~(w.floating | w.unknown);
	return w;
}

/* Adds the levels at time @at to the record if they have changed. A full record stops. */
static void append(struct sim_chip *chip, s64 at)
{
	struct sim_record *r = &chip->record;
	struct sim_wires w = wires_at(chip, at);

	if (r->count && r->change[r->count - 1].at == at)
		r->count--;
	if (r->count && !memcmp(&r->change[r->count - 1].wires, &w, sizeof(w)))
		return;
	if (r->count == SIM_MAX_CHANGES) {
		r->on = false;
		r->end = min(r->end, at);
		return;
	}
	r->change[r->count++] = (struct sim_change) { at, w };
}

/* Records the chip's pins, if the recorder is on. Call it whenever they may have changed. */
void sim_record_pins(struct sim_chip *chip, s64 now)
{
	struct sim_record *r = &chip->record;
	bool was_driving = r->released_at == NEVER;
	s64 since = r->end, due, at;

	if (!r->on)
		return;
	at = record_time(r, now);

	/* The data may have become valid, or been released, since the last call. */
	due = was_driving ? r->valid_at : r->released_at;
	if (due > since && due < at)
		append(chip, due);

	r->pins = sample_pins(chip);
	if (pins_driving(&chip->pins)) {
		if (!was_driving)
			r->valid_at = at + pins_min_ns(&chip->pins, T_ACCESS);
		r->released_at = NEVER;
		r->output = pins_output(&chip->pins);
	} else if (was_driving) {
		r->valid_at = 0;
		r->released_at = at + pins_min_ns(&chip->pins, T_RELEASE);
	}
	if (r->on)
		append(chip, at);
}

/**
 * sim_record_start() - begin a new record
 * @chip: the chip
 * @changes: an array of SIM_MAX_CHANGES entries; the caller frees the previous one
 * @now: the time
 */
void sim_record_start(struct sim_chip *chip, struct sim_change *changes, s64 now)
{
	struct sim_record *r = &chip->record;

	*r = (struct sim_record) { .change = changes, .on = true, .origin = now };
	r->origin += record_time(r, now);
	r->end = 0;
	sim_record_pins(chip, now);
}

void sim_record_stop(struct sim_chip *chip, s64 now)
{
	sim_record_pins(chip, now);
	chip->record.on = false;
}
