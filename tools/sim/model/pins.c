// SPDX-License-Identifier: GPL-2.0-only
/* Turns levels at the pins into register accesses, and checks their timing. */

#include "pins.h"

#define DATA_STROBES	(STROBE_READ | STROBE_WRITE)

/* The 58321's note 1: ln(VDD / (VDD - 3.6 V)) at the lowest VDD of 4.75 V, in thousandths */
#define RISE_TO_VIH	1419

static enum model_family family(const struct pins *p)
{
	return p->m->cfg.type->family;
}

const struct timing *pins_timing(const struct pins *p)
{
	const struct model_type *type = p->m->cfg.type;

	return type->timing_3v && p->m->switches[SWITCH_SLOW_3V] ? type->timing_3v : type->timing;
}

/**
 * pins_min_ns() - get a timing limit, with the chip's switches applied
 * @p: the chip's pins
 * @span: the interval
 *
 * Return: its minimum in ns, or 0 if it has none.
 */
u32 pins_min_ns(const struct pins *p, enum timing_param span)
{
	u32 ns = pins_timing(p)->min[span].ns;

	if (span == T_WRITE_RECOVERY && ns)
		return p->m->write_recovery;
	if (span == T_ACCESS && pins_open_drain(p))
		ns += p->m->cfg.rc_ns * RISE_TO_VIH / 1000;
	return ns;
}

static bool has_elapsed(const struct pins *p, enum timing_param span, s64 since)
{
	return model_has_elapsed(p->m, since, pins_min_ns(p, span));
}

/* Returns true if the interval since @since is long enough. If not, it reports a violation. */
static bool require(struct pins *p, enum timing_param span, s64 since)
{
	if (has_elapsed(p, span, since))
		return true;
	model_violation(p->m, "%s %lld ns, needs %u", timing_names[span], p->m->now - since,
			pins_min_ns(p, span));
	return false;
}

/* Returns true if no data pin floats. If one does, it reports a violation. */
static bool require_driven(struct pins *p, const char *what)
{
	if (p->in.floating)
		model_violation(p->m, "%s taken while bits %#x float", what, p->in.floating);
	return !p->in.floating;
}

void pins_init(struct pins *p, struct model *m)
{
	*p = (struct pins) {
		.m = m,
		.ignoring = true,
		.select_at = LONG_AGO,
		.address_at = LONG_AGO,
		.data_at = LONG_AGO,
		.ale_at = LONG_AGO,
		.ale_end = LONG_AGO,
		.strobe_end = LONG_AGO,
		.read_end = LONG_AGO,
		.write_end = LONG_AGO,
	};
}

/* Returns the strobes that the chip acts on. An MC146818 acts on ALE even when not selected. */
static u8 active_strobes(const struct pins *p, const struct pin_inputs *in)
{
	if (in->select)
		return in->strobes;
	return family(p) == FAMILY_146818 ? in->strobes & STROBE_ALE : 0;
}

/* Returns the strobes that would begin if the inputs changed to @in. */
u8 pins_begun(const struct pins *p, const struct pin_inputs *in)
{
	return active_strobes(p, in) & ~p->active;
}

static void begin_address(struct pins *p)
{
	p->corrupted |= !require(p, T_CYCLE, p->ale_at);
	p->corrupted |= !require(p, T_STROBE_TO_ALE, p->strobe_end);
	p->ale_at = p->m->now;
	p->addressed = true;
	p->selected_in_ale = false;
}

/*
 * Latches the address. A short strobe leaves the old one, and a short setup inverts the new
 * one.
 */
static void end_address(struct pins *p)
{
	p->ale_end = p->m->now;
	p->selected_at_ale = p->in.select;
	if (!require(p, T_ALE_WIDTH, p->ale_at) || p->corrupted)
		return;

	if (require(p, T_ADDRESS_SETUP, p->data_at) &&
	    (!p->in.select || require(p, T_SELECT_TO_ALE, p->select_at)) &&
	    require_driven(p, "address"))
		p->reg = p->in.data;
	else
		p->reg = ~p->in.data & model_data_mask(p->m);
}

static bool needs_select_at_ale(const struct pins *p)
{
	return pins_min_ns(p, T_SELECT_TO_ALE) ||
	       (family(p) == FAMILY_146818 && p->m->switches[SWITCH_LATCH_SELECT]);
}

static void begin_data(struct pins *p)
{
	bool good = true;

	good &= require(p, T_RECOVERY, p->strobe_end);
	good &= require(p, T_WRITE_RECOVERY, p->write_end);
	good &= require(p, T_SELECT_SETUP, p->select_at);
	good &= require(p, T_ALE_TO_STROBE, p->ale_end);

	if (family(p) == FAMILY_62421) {
		good &= require(p, T_ADDRESS_SETUP, p->address_at);
		p->reg = p->in.address;
	}
	if (needs_select_at_ale(p) && !p->selected_at_ale) {
		model_violation(p->m, "not selected during the address strobe");
		good = false;
	}
	/* The MC146818's "Important Notices", for the date code GC6XXXX */
	if (family(p) == FAMILY_146818 && p->m->switches[SWITCH_SELECT_IN_ALE] &&
	    !p->selected_in_ale) {
		model_violation(p->m, "select did not begin during the address strobe");
		good = false;
	}

	p->corrupted |= !good;
	p->strobe_at = p->m->now;
}

static void end_data(struct pins *p)
{
	p->strobe_end = p->m->now;
	p->addressed = false;
}

static void begin_read(struct pins *p)
{
	begin_data(p);
	p->sampled = 0;
	p->sampled_early = 0;
	model_read(p->m, p->reg);
}

static void end_read(struct pins *p)
{
	if (require(p, T_READ_WIDTH, p->strobe_at) && p->sampled_early)
		model_violation(p->m, "data bits %#x sampled after %lld ns, needs %u",
				p->sampled_early, p->early_by, pins_min_ns(p, T_ACCESS));
	p->driven = pins_output(p);
	model_read_end(p->m);
	p->read_end = p->m->now;
	end_data(p);
}

static void write_strobe(struct pins *p, bool on, bool lost)
{
	if (p->m->ops->write_strobe)
		p->m->ops->write_strobe(p->m, p->reg, on, lost);
}

static void begin_write(struct pins *p)
{
	begin_data(p);
	write_strobe(p, true, false);
}

static void end_write(struct pins *p)
{
	bool lost = !require(p, T_WRITE_WIDTH, p->strobe_at) || p->corrupted;
	u8 val = p->in.data;

	if (!lost) {
		if (!require(p, T_DATA_SETUP, p->data_at) || !require_driven(p, "data"))
			val = ~val;
		model_write(p->m, p->reg, val);
	}
	write_strobe(p, false, lost);
	p->write_end = p->m->now;
	end_data(p);
}

/* Checks the hold times of the signals that are about to change. */
static void check_holds(struct pins *p, const struct pin_inputs *in)
{
	bool multiplexed = family(p) != FAMILY_62421;

	if (in->data != p->in.data || (in->floating & ~p->in.floating)) {
		require(p, T_ADDRESS_HOLD, p->ale_end);
		require(p, T_DATA_HOLD, p->write_end);
	}
	if (!multiplexed && in->address != p->in.address)
		require(p, T_ADDRESS_HOLD, p->write_end);
	if (p->in.select && !in->select)
		require(p, T_SELECT_HOLD, multiplexed ? p->strobe_end : p->write_end);
}

/* Checks that the address and the select do not change during a strobe. */
static void check_changes(struct pins *p, const struct pin_inputs *in)
{
	if (in->address != p->in.address && (p->active & active_strobes(p, in))) {
		model_violation(p->m, "address changed from %#x to %#x during a strobe",
				p->in.address, in->address);
		p->corrupted = true;
	}
	if (in->select != p->in.select && family(p) == FAMILY_146818 &&
	    (in->strobes & p->in.strobes & DATA_STROBES))
		model_violation(p->m, "select changed during a strobe");
}

static void take_inputs(struct pins *p, const struct pin_inputs *in)
{
	if (in->data != p->in.data || in->floating != p->in.floating)
		p->data_at = p->m->now;
	if (in->address != p->in.address)
		p->address_at = p->m->now;
	if (in->select != p->in.select)
		p->select_at = p->m->now;
	if (in->select && !p->in.select && (in->strobes & p->in.strobes & STROBE_ALE))
		p->selected_in_ale = true;
	p->in = *in;
	p->active = active_strobes(p, in);
}

static void end_strobes(struct pins *p, u8 ended)
{
	if (ended & STROBE_ALE)
		end_address(p);
	if (ended & STROBE_READ)
		end_read(p);
	if (ended & STROBE_WRITE)
		end_write(p);
}

static void begin_strobes(struct pins *p, u8 begun)
{
	p->corrupted = p->active & (p->active - 1);
	if (p->corrupted)
		model_violation(p->m, "strobes at once: address %d, read %d, write %d",
				!!(p->active & STROBE_ALE), !!(p->active & STROBE_READ),
				!!(p->active & STROBE_WRITE));

	if (begun & STROBE_ALE)
		begin_address(p);
	if (begun & STROBE_READ)
		begin_read(p);
	if (begun & STROBE_WRITE)
		begin_write(p);
}

/* By the 58321's pin description, STOP has no effect unless the chip is selected. */
static void set_stop(struct pins *p, bool connected, const struct pin_inputs *in)
{
	if (p->m->ops->set_stop)
		p->m->ops->set_stop(p->m, connected && in->select && in->stop);
}

/**
 * pins_update() - give the chip new levels at its inputs
 * @p: the chip's pins
 * @in: the new levels
 * @connected: false if the chip is absent or the power is off
 *
 * If several pins change in one call, strobes end before the other changes and begin after
 * them.
 */
void pins_update(struct pins *p, const struct pin_inputs *in, bool connected)
{
	u8 ended = p->active & ~active_strobes(p, in);
	u8 begun = pins_begun(p, in);

	if (!connected || p->ignoring) {
		write_strobe(p, false, false);
		model_read_end(p->m);
		set_stop(p, connected, in);
		take_inputs(p, in);
		p->ignoring = !connected || p->active;
		p->addressed = false;
		return;
	}

	end_strobes(p, ended);
	set_stop(p, connected, in);
	check_holds(p, in);
	check_changes(p, in);
	take_inputs(p, in);
	if (begun)
		begin_strobes(p, begun);
}

/**
 * pins_port_cycle() - note an access by a CPU bus
 * @p: the chip's pins
 * @write: the access is a write
 *
 * The bus hardware times the cycle itself, but software must leave the gap after a write.
 *
 * Return: false if the access came too soon, which is a violation.
 */
bool pins_port_cycle(struct pins *p, bool write)
{
	bool recovered = require(p, T_WRITE_RECOVERY, p->write_end);

	if (write)
		p->write_end = p->m->now;
	return recovered;
}

/* Returns true while the chip drives the data pins. */
bool pins_driving(const struct pins *p)
{
	return !p->ignoring && (p->active & STROBE_READ);
}

bool pins_open_drain(const struct pins *p)
{
	return family(p) == FAMILY_58321 && !p->m->switches[SWITCH_PUSH_PULL];
}

/* Returns what it drives. A read that broke a timing rule gives inverted data. */
u8 pins_output(const struct pins *p)
{
	return model_output(p->m, p->reg) ^ (p->corrupted ? model_data_mask(p->m) : 0);
}

/**
 * pins_sample() - note that the host reads some data pins
 * @p: the chip's pins
 * @bits: the pins that it reads
 *
 * A host may read a pin early only to flush a posted write. That is no violation if it reads
 * the pin again, late enough, during the same strobe.
 *
 * Return: the bits that the host gets wrong, because the access time has not passed.
 */
u8 pins_sample(struct pins *p, u8 bits)
{
	if (!pins_driving(p))
		return 0;
	if (has_elapsed(p, T_ACCESS, p->strobe_at)) {
		p->sampled |= bits;
		p->sampled_early &= ~bits;
		return 0;
	}
	p->sampled_early |= bits;
	p->early_by = p->m->now - p->strobe_at;
	return bits;
}

/**
 * pins_check_contention() - report a violation if the chip and another output drive a data pin
 * @p: the chip's pins
 * @driven: the data pins that the other output drives
 * @high: those of them that it drives high
 */
void pins_check_contention(struct pins *p, u8 driven, u8 high)
{
	bool reading = pins_driving(p);
	u8 conflict = 0;

	if (driven && (reading || (!p->ignoring && !has_elapsed(p, T_RELEASE, p->read_end)))) {
		conflict = driven;
		if (pins_open_drain(p))
			conflict &= high & ~(reading ? pins_output(p) : p->driven);
	}

	if (conflict && !p->contention && reading)
		model_violation(p->m, "contention on data bits %#x during a read", conflict);
	else if (conflict && !p->contention)
		model_violation(p->m, "contention on bits %#x %lld ns after a read, needs %u",
				conflict, p->m->now - p->read_end, pins_min_ns(p, T_RELEASE));
	p->contention = conflict;
}
