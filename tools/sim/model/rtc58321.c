// SPDX-License-Identifier: GPL-2.0-only
/* Epson RTC-58321 and OKI MSM58321. */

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

/* 14, 8 and 4 periods of the crystal */
#define BUSY_TIME	427246
#define BUSY_LEAD	244141
#define REF_PULSE	122070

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
}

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

/* The bits that share a register with a digit. */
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
		return m->spare ? 0xf : 0;
	if (reg > REG_RESET)
		return reference(m);

	val = digit_rippling(m, digit_at[reg]) | settings(m, reg);
	if (m->spare && reg != REG_H10 && reg != REG_D10)
		val |= digit_unused(digit_at[reg]);
	return val;
}

/* A carry can be called off until its pulse enters the seconds digit. */
static void block_pulse(struct model *m)
{
	if (!model_changing(m))
		model_drop_carry(m);
}

static void rtc58321_write(struct model *m, u8 reg, u8 val)
{
	if (reg == REG_RESET && m->rtc58321.resetting)
		m->resets++;
	if (reg >= DIGIT_REGS || model_changing(m))
		return;

	rtc58321_poke(m, reg, val);
	if (m->sw[SW_WRITE_RESTARTS]) {
		block_pulse(m);
		model_restart(m);
	}
}

static void update_hold(struct model *m)
{
	struct rtc58321_state *s = &m->rtc58321;

	model_hold(m, s->resetting || (s->stop && m->sw[SW_STOP_RESETS]));
}

static void rtc58321_write_strobe(struct model *m, u8 reg, bool on, bool lost)
{
	struct rtc58321_state *s = &m->rtc58321;

	if (on && reg == REG_RESET && !m->protect && !m->sw[SW_WRITE_RESTARTS]) {
		s->resetting = true;
		s->phase_before = m->phase;
		block_pulse(m);
		update_hold(m);
	} else if (!on && s->resetting) {
		s->resetting = false;
		update_hold(m);
		if (lost)
			m->phase = s->phase_before;
	}
}

static void rtc58321_set_stop(struct model *m, bool high)
{
	m->rtc58321.stop = high;
	if (high)
		block_pulse(m);
	update_hold(m);
}

static bool rtc58321_blocked(const struct model *m)
{
	return m->rtc58321.stop;
}

static void rtc58321_boundary(struct model *m)
{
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
	return m->stuck_busy || (m->carry_left && !m->rtc58321.resetting);
}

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

	if (((watch & WATCH_SIGNAL) && !m->stuck_busy) || (data && reg < DIGIT_REGS))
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
	.signal = rtc58321_busy,
	.next_change = rtc58321_next_change,
};

/* The latches are transparent, so data must stand for a whole least pulse. */
static const struct pin_timing rtc58321_timing = {
	.ale_width = 2000,
	.address_setup = 500,
	.address_hold = 100,
	.read_width = 2000,
	.write_width = 2000,
	.access = 2000,
	.data_setup = 2000,
	.release = 1000,
};

const struct model_type rtc58321_type = {
	.name = "rtc58321",
	.family = FAMILY_58321,
	.ops = &rtc58321_ops,
	.timing = &rtc58321_timing,
	.regs = 16,
	.data_bits = 4,
	.first_tick = SECOND,
	.uncleared = SECOND / 32,
};
