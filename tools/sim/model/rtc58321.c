// SPDX-License-Identifier: GPL-2.0-only
/* Epson RTC-58321 and OKI MSM58321. Figures are those of OKI's datasheet. */

#include "digits.h"

#define REG_H10		0x5
#define H10_24H		BIT(3)
#define REG_D10		0x8
#define D10_LEAP_SHIFT	2
#define REG_RESET	0xd

#define REF_1024HZ	BIT(0)
#define REF_SECOND	BIT(1)
#define REF_MINUTE	BIT(2)
#define REF_HOUR	BIT(3)

/* Figure 10: 14, 8, 4 and 4 periods of the crystal */
#define BUSY_TIME	427246
#define BUSY_LEAD	244141
#define REF_PULSE	122070
#define REF_1024HZ_LEAD	122070		/* it falls this long before /BUSY does */

/* Figure 13: /BUSY falls 1000.1221 ms after a reset, give or take this. */
#define RESET_ERROR	(SECOND / 32)

/* Figure 11: from STOP to the end of a write to each digit, in us */
static const u8 stop_to_write[DIGIT_REGS] = { 1, 2, 3, 4, 5, 6, 7, 7, 8, 9, 10, 11, 12 };

static const u8 digit_at[DIGIT_REGS] = {
	UNITS(CAL_SEC), TENS(CAL_SEC), UNITS(CAL_MIN), TENS(CAL_MIN),
	UNITS(CAL_HOUR), TENS(CAL_HOUR), UNITS(CAL_WDAY),
	UNITS(CAL_DAY), TENS(CAL_DAY), UNITS(CAL_MONTH), TENS(CAL_MONTH),
	UNITS(CAL_YEAR), TENS(CAL_YEAR),
};

static void rtc58321_init(struct model *m)
{
	digits_init(&m->cal);
	m->carry_time = BUSY_TIME;
	m->lead_time = BUSY_LEAD;
	m->rate = 1024;
	m->tick_lead = REF_1024HZ_LEAD;
}

/* Returns the reference signals at addresses E and F, which are all active low. */
static u8 reference(const struct model *m)
{
	u8 low = model_ticks(m, 2048) & 1 ? 0 : REF_1024HZ;
	s64 age = model_carry_age(m);

	if (m->carry_left && age >= 0 && age < REF_PULSE) {
		low |= REF_SECOND;
		if (m->counting && calendar_to_minute(&m->cal) == 1)
			low |= REF_MINUTE;
		if (m->counting && calendar_to_hour(&m->cal) == 1)
			low |= REF_HOUR;
	}
	return ~low & 0xf;
}

/* Returns the 24-hour or leap-year bits that share this register with a digit. */
static u8 settings(const struct model *m, u8 reg)
{
	if (reg == REG_H10)
		return m->cal.twelve ? 0 : H10_24H;
	if (reg == REG_D10)
		return m->cal.leap_code << D10_LEAP_SHIFT;
	return 0;
}

static u8 rtc58321_peek(const struct model *m, u8 reg)
{
	if (reg < DIGIT_REGS)
		return digit_get(&m->cal, digit_at[reg]) | settings(m, reg);
	return reg == REG_RESET ? 0 : reference(m);
}

static void rtc58321_poke(struct model *m, u8 reg, u8 val)
{
	if (reg == REG_H10)
		m->cal.twelve = !(val & H10_24H);
	if (reg == REG_D10)
		m->cal.leap_code = val >> D10_LEAP_SHIFT;
	if (reg < DIGIT_REGS)
		digit_put(&m->cal, digit_at[reg], val);
}

static u8 rtc58321_output(const struct model *m, u8 reg)
{
	u8 val;

	if (reg == REG_RESET)
		return m->unused_bits_high ? 0xf : 0;
	if (reg > REG_RESET)
		return reference(m);

	val = digit_rippling(m, digit_at[reg], BUSY_TIME - BUSY_LEAD) | settings(m, reg);
	if (m->unused_bits_high && reg != REG_H10 && reg != REG_D10)
		val |= digit_unused(digit_at[reg]);
	return val;
}

/*
 * Cuts the 1 Hz pulse off from the counters. A carry whose pulse has not yet come is lost. One
 * whose pulse has come completes at once: figure 11 gives it only microseconds.
 */
static void block_pulse(struct model *m)
{
	if (model_changing(m))
		model_count(m);
	else
		model_drop_carry(m);
}

/* Figure 13: the BUSY circuit is reset with the divider. */
static void reset_busy(struct model *m)
{
	block_pulse(m);
	m->carry_left = 0;
}

static bool stopped_long_enough(struct model *m, u8 reg)
{
	struct rtc58321_state *s = &m->rtc58321;
	int min_ns = stop_to_write[reg] * 1000;

	if (!s->stop || model_has_elapsed(m, s->stop_at, min_ns))
		return true;
	model_violation(m, "digit %u written %lld ns after STOP, needs %d",
			reg, m->now - s->stop_at, min_ns);
	return false;
}

static void rtc58321_write(struct model *m, u8 reg, u8 val)
{
	if (reg == REG_RESET && m->rtc58321.resetting)
		m->resets++;
	if (reg >= DIGIT_REGS || model_changing(m) || !stopped_long_enough(m, reg))
		return;

	/* The tens of hours are judged in the format that the same write selects. */
	if (reg == REG_H10)
		m->cal.twelve = !(val & H10_24H);
	if (!digit_accepts(m, digit_at[reg], &val))
		return;

	rtc58321_poke(m, reg, val);
	if (m->switches[SWITCH_WRITE_RESTARTS]) {
		reset_busy(m);
		model_restart(m);
	}
}

static void update_hold(struct model *m)
{
	struct rtc58321_state *s = &m->rtc58321;

	model_set_reset(m, s->resetting || (s->stop && m->switches[SWITCH_STOP_RESETS]));
}

/* The divider is held in reset for as long as a write to the reset address lasts. */
static void rtc58321_write_strobe(struct model *m, u8 reg, bool on, bool lost)
{
	struct rtc58321_state *s = &m->rtc58321;

	if (on && reg == REG_RESET && !m->protect && !m->switches[SWITCH_WRITE_RESTARTS]) {
		s->resetting = true;
		s->phase_before = m->phase;
		reset_busy(m);
		update_hold(m);
	} else if (!on && s->resetting) {
		s->resetting = false;
		update_hold(m);
		if (lost)
			m->phase = s->phase_before;
	}
}

/*
 * Figure 13: STOP gates the 1 Hz pulse. If STOP ends before the pulse does, the counters see an
 * edge and count a second, even if they have counted this one already.
 */
static void rtc58321_set_stop(struct model *m, bool high)
{
	struct rtc58321_state *s = &m->rtc58321;

	if (high == s->stop)
		return;
	s->stop = high;

	if (high) {
		s->stop_at = m->now;
		s->blocked_by_stop = model_carrying(m) && !model_changing(m);
		block_pulse(m);
	} else if (m->carry_left && model_carry_age(m) < REF_PULSE && !m->in_reset) {
		m->lost -= s->blocked_by_stop;
		m->counting = true;
	}
	update_hold(m);
}

static bool rtc58321_blocked(const struct model *m)
{
	return m->rtc58321.stop;
}

static void rtc58321_boundary(struct model *m)
{
	m->rtc58321.blocked_by_stop = m->rtc58321.stop;
	model_begin_carry(m, !m->rtc58321.stop);
}

static void rtc58321_skip(struct model *m, u64 seconds)
{
	if (m->rtc58321.stop)
		m->lost += seconds;
	else
		calendar_advance(&m->cal, seconds);
}

static bool rtc58321_busy(const struct model *m)
{
	return m->stuck_busy || m->carry_left;
}

/* Returns the chip time until the second, minute or hour signal in @watch can next change. */
static s64 to_pulse_edge(const struct model *m, unsigned int watch)
{
	s64 age = model_carry_age(m), span;

	if (m->carry_left && age < 0)
		return -age;
	if (m->carry_left)
		return age < REF_PULSE ? REF_PULSE - age : m->carry_left;

	if (watch & REF_SECOND)
		span = model_to_boundary(m, 1);
	else if (watch & REF_MINUTE)
		span = model_to_boundary(m, calendar_to_minute(&m->cal));
	else
		span = model_to_boundary(m, calendar_to_hour(&m->cal));
	return span == NEVER ? NEVER : span + BUSY_LEAD;
}

static s64 rtc58321_next_change(struct model *m, u8 reg, unsigned int watch)
{
	unsigned int data = watch & 0xf;
	s64 span = NEVER;

	if (((watch & WATCH_IRQ_PIN) && !m->stuck_busy) || (data && reg < DIGIT_REGS))
		span = m->carry_left ?: model_to_boundary(m, 1);
	if (reg <= REG_RESET)
		return span;

	if (data & REF_1024HZ)
		span = min(span, model_to_tick(m, 2048));
	if (data & ~REF_1024HZ)
		span = min(span, to_pulse_edge(m, data));
	return span;
}

static const struct model_ops rtc58321_ops = {
	.init = rtc58321_init,
	.peek = rtc58321_peek,
	.poke = rtc58321_poke,
	.output = rtc58321_output,
	.write = rtc58321_write,
	.write_strobe = rtc58321_write_strobe,
	.set_stop = rtc58321_set_stop,
	.boundary = rtc58321_boundary,
	.skip = rtc58321_skip,
	.blocked = rtc58321_blocked,
	.irq_pin_low = rtc58321_busy,
	.next_change = rtc58321_next_change,
};

const struct model_type rtc58321_type = {
	.name = "rtc58321",
	.family = FAMILY_58321,
	.ops = &rtc58321_ops,
	.timing = &msm58321_timing,
	.regs = 16,
	.data_bits = 4,
	.first_tick = SECOND,
	.early = RESET_ERROR,
	.late = RESET_ERROR,
};
