// SPDX-License-Identifier: GPL-2.0-only
/* What all chips share: the crystal, the divider and the timing of a carry. */

#include <linux/math64.h>

#include "model.h"

#define BILLION	1000000000

void model_violation(struct model *m, const char *fmt, ...)
{
	va_list args;
	struct va_format what = { .fmt = fmt, .va = &args };

	va_start(args, fmt);
	m->cfg.violation(m, &what);
	va_end(args);
}

static s64 floor_div(s64 a, s32 b)
{
	s32 rest;
	s64 whole = div_s64_rem(a, b, &rest);

	return whole - (rest < 0);
}

static s32 floor_mod(s64 a, s32 b)
{
	return a - floor_div(a, b) * b;
}

/* Returns @ns * @mul / @div, without overflowing in the product. */
static s64 scale(s64 ns, s32 mul, s32 div)
{
	s32 rest;
	s64 whole = div_s64_rem(ns, div, &rest);

	return whole * mul + div_s64((s64)rest * mul, div);
}

/* Converts a duration from host time to chip time. */
u64 model_chip_span(const struct model *m, s64 span)
{
	u64 ns = span + scale(span, m->ppb, BILLION);

	return m->rate_shift < 0 ? ns >> -m->rate_shift : ns << m->rate_shift;
}

/* Returns the shortest host time in which @span of chip time passes. */
s64 model_host_span(const struct model *m, s64 span)
{
	s64 ns = m->rate_shift < 0 ? span << -m->rate_shift : span >> m->rate_shift;

	ns = scale(ns, BILLION, BILLION + m->ppb);
	while (model_chip_span(m, ns) < span)
		ns++;
	return ns;
}

/**
 * model_host_time() - find when some chip time will have passed
 * @m: the chip
 * @span: chip time from now, or NEVER
 *
 * Return: the host time, or NEVER if @span is NEVER or the crystal is stopped.
 */
s64 model_host_time(const struct model *m, s64 span)
{
	if (span == NEVER || m->crystal_stopped)
		return NEVER;
	return m->rate_set_at + model_host_span(m, m->since_rate_set + span);
}

/**
 * model_set_crystal() - change the rate of the chip from now on
 * @m: the chip
 * @ppb: frequency error, in parts per 10^9
 * @rate_shift: the rate is also multiplied by 2 to this power
 * @stopped: the crystal does not oscillate
 */
void model_set_crystal(struct model *m, int ppb, int rate_shift, bool stopped)
{
	m->rate_set_at = m->now;
	m->since_rate_set = 0;
	m->ppb = ppb;
	m->rate_shift = rate_shift;
	m->crystal_stopped = stopped;
}

static bool divider_runs(const struct model *m)
{
	return !m->in_reset && !m->frozen;
}

/* Returns true if the time is advancing. */
bool model_running(const struct model *m)
{
	return divider_runs(m) && !m->crystal_stopped &&
	       !(m->ops->blocked && m->ops->blocked(m));
}

/* Returns the number of the last period of a divider output of @hz, within this second. */
s64 model_ticks(const struct model *m, unsigned int hz)
{
	return floor_div((m->phase + m->tick_lead) * hz, SECOND);
}

static s64 tick_phase(const struct model *m, s64 tick, unsigned int hz)
{
	return -floor_div(-tick * SECOND, hz) - m->tick_lead;
}

/* Returns the chip time until the next period of that output, or NEVER. */
s64 model_to_tick(const struct model *m, unsigned int hz)
{
	if (!hz || !divider_runs(m))
		return NEVER;
	return tick_phase(m, model_ticks(m, hz) + 1, hz) - m->phase;
}

/* Returns the chip time until the @nth next carry begins, or NEVER. */
s64 model_to_boundary(const struct model *m, unsigned int nth)
{
	return divider_runs(m) ? nth * SECOND - m->phase : NEVER;
}

/*
 * A reset does not clear the divider's fastest stages, so the first second after it is not
 * exact. Returns the phase that those stages will have after @later.
 */
static s32 free_running_phase(const struct model *m, u64 later)
{
	s32 period = m->cfg.type->early + m->cfg.type->late;

	if (!period || m->switches[SWITCH_FULL_RESET])
		return 0;
	return floor_mod(m->phase + m->tick_lead + later, period) - m->tick_lead;
}

/* Begins a new second, as the end of a divider reset does. */
void model_restart(struct model *m)
{
	s32 late = m->switches[SWITCH_FULL_RESET] ? 0 : m->cfg.type->late;

	m->phase = SECOND - m->first_tick + free_running_phase(m, 0) - late;
}

/* Holds the divider in reset, or releases it. */
void model_set_reset(struct model *m, bool held)
{
	if (m->in_reset && !held)
		model_restart(m);
	m->in_reset = held;
}

/* Advances the time for the carry in progress, unless that is done or was dropped. */
void model_count(struct model *m)
{
	if (!m->counting)
		return;
	m->counting = false;
	calendar_advance(&m->cal, 1);
	if (m->ops->carried)
		m->ops->carried(m);
}

static void end_carry(struct model *m)
{
	m->carry_left = 0;
	model_count(m);
}

/* Starts a carry. Unless @counting, it shows on BUSY but the second is lost. */
void model_begin_carry(struct model *m, bool counting)
{
	if (m->carry_left)
		end_carry(m);
	m->carry_left = m->carry_time;
	m->counting = counting;
	if (!counting)
		m->lost++;
}

/* Keeps the carry in progress from advancing the time. */
void model_drop_carry(struct model *m)
{
	if (model_carrying(m))
		m->lost++;
	m->counting = false;
}

static void count_periodic(struct model *m, u64 events, s64 age)
{
	m->periodic += events;
	if (events && m->ops->periodic)
		m->ops->periodic(m, age);
}

static void elapse(struct model *m, u64 span)
{
	if (m->ops->elapse)
		m->ops->elapse(m, span);
}

static void divide(struct model *m, s64 span)
{
	s64 before = model_ticks(m, m->rate), after;

	m->phase += span;
	after = model_ticks(m, m->rate);
	if (after != before)
		count_periodic(m, after - before, m->phase - tick_phase(m, after, m->rate));
}

/* Advances by @span, or only to the start or end of a carry. Returns the time used. */
static u64 step(struct model *m, u64 span)
{
	if (m->carry_left)
		span = min_t(u64, span, m->carry_left);
	span = min_t(u64, span, model_to_boundary(m, 1));

	elapse(m, span);
	if (divider_runs(m))
		divide(m, span);
	else if (!m->frozen)
		m->phase = free_running_phase(m, span);

	if (m->carry_left) {
		m->carry_left -= span;
		if (!m->carry_left)
			end_carry(m);
	}
	if (divider_runs(m) && m->phase == SECOND) {
		m->phase = 0;
		m->ops->boundary(m);
	}
	return span;
}

/**
 * model_skip() - let whole seconds of chip time pass at once
 * @m: the chip
 * @seconds: how many
 *
 * Flags are set as if the time had really passed. A stopped chip does not change.
 */
void model_skip(struct model *m, u64 seconds)
{
	if (!seconds || !divider_runs(m) || m->crystal_stopped)
		return;
	count_periodic(m, seconds * m->rate, SECOND);
	m->ops->skip(m, seconds);
}

/**
 * model_run() - bring the chip up to date
 * @m: the chip
 * @now: the host time; a time in the past is ignored
 *
 * Call this before any other function that looks at the chip or changes it.
 */
void model_run(struct model *m, s64 now)
{
	u64 span, seconds;

	if (now <= m->now)
		return;
	m->now = now;
	if (m->crystal_stopped)
		return;

	span = model_chip_span(m, now - m->rate_set_at) - m->since_rate_set;
	m->since_rate_set += span;

	while (span) {
		/*
		 * Skip all but the last two seconds. Only those can leave a pulse or a carry in
		 * progress, so only they need simulating step by step.
		 */
		if (span >= 3 * SECOND && divider_runs(m) && !m->carry_left && m->phase >= 0) {
			seconds = div_u64(span, SECOND) - 2;
			model_skip(m, seconds);
			elapse(m, seconds * SECOND);
			span -= seconds * SECOND;
		}
		span -= step(m, span);
	}
}

/* Ends the present second early, so that a carry begins now. */
void model_carry_now(struct model *m)
{
	if (!divider_runs(m) || m->crystal_stopped)
		return;
	m->phase = SECOND;
	step(m, 0);
}

/*
 * Returns true if at least @min ns have passed since the host time @since. The host's clock may
 * advance in steps, so a time that is short by less than one step passes, unless it is 0.
 */
bool model_has_elapsed(const struct model *m, s64 since, s64 min)
{
	s64 span = m->now - since;

	return !min || (span > 0 && span + m->cfg.clock_step > min);
}

/**
 * model_read() - begin a bus read
 * @m: the chip
 * @reg: the address
 *
 * Get the value with model_output(), any number of times, and then call model_read_end().
 */
void model_read(struct model *m, u8 reg)
{
	m->reads++;
	m->flip = m->flip_next;
	m->flip_next = 0;
	if (m->ops->read)
		m->ops->read(m, reg % m->cfg.type->regs);
}

void model_read_end(struct model *m)
{
	if (m->ops->read_end)
		m->ops->read_end(m);
}

u8 model_output(const struct model *m, u8 reg)
{
	return (m->ops->output(m, reg % m->cfg.type->regs) ^ m->flip) & model_data_mask(m);
}

/**
 * model_write() - complete a bus write
 * @m: the chip
 * @reg: the address
 * @val: the level of the data pins
 */
void model_write(struct model *m, u8 reg, u8 val)
{
	m->writes++;
	if (!m->protect)
		m->ops->write(m, reg % m->cfg.type->regs, val & model_data_mask(m));
}

static void loaded(struct model *m)
{
	if (m->ops->loaded)
		m->ops->loaded(m);
}

/**
 * model_set_time() - load the counters directly, in the present format
 * @m: the chip
 * @date: the new time
 * @carry_in: host time until the next carry begins
 */
void model_set_time(struct model *m, const struct cal_date *date, s64 carry_in)
{
	calendar_load(&m->cal, date);
	loaded(m);
	m->carry_left = 0;
	m->phase = SECOND - model_chip_span(m, carry_in);
	step(m, 0);
}

/* Changes the format, and converts the time to it if that is valid. */
static void reformat(struct model *m, bool twelve, bool binary, bool from_zero)
{
	struct cal_date date;
	bool valid = calendar_decode(&m->cal, &date);

	m->cal.twelve = twelve;
	m->cal.binary = binary;
	m->cal.from_zero = from_zero;
	loaded(m);
	if (valid)
		calendar_load(&m->cal, &date);
	else if (!twelve)
		m->cal.pm = false;
}

void model_set_format(struct model *m, bool twelve, bool binary)
{
	reformat(m, twelve, binary, m->cal.from_zero);
}

void model_set_switch(struct model *m, enum model_switch sw, bool on)
{
	m->switches[sw] = on;
	if (sw == SWITCH_HOURS_FROM_ZERO && m->cfg.type->family == FAMILY_58321)
		reformat(m, m->cal.twelve, false, on);
}

void model_set_power(struct model *m, bool on)
{
	m->off = !on;
	if (m->off && m->ops->power_off)
		m->ops->power_off(m);
}

/* Returns a pseudo-random number that depends only on @seed. */
u32 model_noise(u64 seed)
{
	int round;

	for (round = 0; round < 3; round++) {
		seed = (seed + 1) * 0x9e3779b97f4a7c15ULL;
		seed ^= seed >> 29;
	}
	return seed >> 16;
}

/* Fills every register with pseudo-random bits, as a loss of power might. */
void model_scramble(struct model *m, u64 seed)
{
	unsigned int reg;

	m->carry_left = 0;
	for (reg = 0; reg < m->cfg.type->regs; reg++)
		m->ops->poke(m, reg, model_noise(seed * MODEL_MAX_REGS + reg) & model_data_mask(m));
	m->battery_lost = true;
}

/**
 * model_init() - put a chip in its start state, running in 24-hour BCD mode
 * @m: the chip
 * @cfg: its type and options, which are copied
 * @now: the host time
 *
 * Call model_set_time() next.
 */
void model_init(struct model *m, const struct model_config *cfg, s64 now)
{
	*m = (struct model) {
		.cfg = *cfg,
		.ops = cfg->type->ops,
		.now = now,
		.rate_set_at = now,
		.first_tick = cfg->type->first_tick,
		.write_recovery = cfg->type->timing->min[T_WRITE_RECOVERY].ns,
		.switches[SWITCH_SLOW_3V] = cfg->slow_3v,
	};
	m->ops->init(m);
}
