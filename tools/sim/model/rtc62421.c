// SPDX-License-Identifier: GPL-2.0-only
/* Epson RTC-62421 and RTC-72421, and OKI MSM6242B. Sections are those of OKI's datasheet. */

#include <linux/math64.h>

#include "digits.h"

#define REG_CD		0xd
#define CD_HOLD		BIT(0)
#define CD_BUSY		BIT(1)
#define CD_FLAG		BIT(2)
#define CD_ADJUST	BIT(3)

#define REG_CE		0xe
#define CE_MASK		BIT(0)
#define CE_INTERRUPT	BIT(1)
#define CE_PERIOD_SHIFT	2

#define REG_CF		0xf
#define CF_RESET	BIT(0)
#define CF_STOP		BIT(1)
#define CF_24H		BIT(2)
#define CF_TEST		BIT(3)

#define CARRY_TIME	190000		/* BUSY, by Epson's manuals; OKI gives no figure */
#define RIPPLE_24H	3000		/* "Reading Method 2" and 3 */
#define RIPPLE_12H	35000
#define PULSE_TIME	(SECOND / 128)	/* CE register, d */
#define FLAG_TAIL	(SECOND / 512)	/* "Supplementary Description" */
#define STOP_DELAY	122070		/* CF register, b */
#define TEST_PERIOD	184628		/* CF register, d: 5.4163 kHz */
#define HOLD_GAP	62000		/* figure 10: one sample at 16 kHz, misprinted as ms */
#define LONG_HOLD_GAP	190000		/* Epson's flow chart */

enum period {
	EVERY_64TH,
	EVERY_SECOND,
	EVERY_MINUTE,
	EVERY_HOUR,
};

static const u8 digit_at[DIGIT_REGS] = {
	UNITS(CAL_SEC), TENS(CAL_SEC), UNITS(CAL_MIN), TENS(CAL_MIN),
	UNITS(CAL_HOUR), TENS(CAL_HOUR), UNITS(CAL_DAY), TENS(CAL_DAY),
	UNITS(CAL_MONTH), TENS(CAL_MONTH), UNITS(CAL_YEAR), TENS(CAL_YEAR),
	UNITS(CAL_WDAY),
};

static void rtc62421_init(struct model *m)
{
	digits_init(&m->cal);
	m->carry_time = CARRY_TIME;
	m->rate = 64;
	m->rtc62421.ce = CE_MASK;
	m->rtc62421.released_at = LONG_AGO;
}

static void rtc62421_loaded(struct model *m)
{
	m->rtc62421.deferred = false;
}

/* Returns IRQ FLAG as register CD shows it. */
static bool rtc62421_flag(const struct model *m)
{
	const struct rtc62421_state *s = &m->rtc62421;

	return s->flag && !(s->ce & CE_MASK) && ((s->ce & CE_INTERRUPT) || s->pulse_left);
}

/* Returns true if STD.P is low. In pulse mode it rises FLAG_TAIL before IRQ FLAG clears. */
static bool rtc62421_std_p(const struct model *m)
{
	const struct rtc62421_state *s = &m->rtc62421;

	return rtc62421_flag(m) && ((s->ce & CE_INTERRUPT) || s->pulse_left > FLAG_TAIL);
}

static void raise_flag(struct rtc62421_state *s, s64 age)
{
	s->flag = true;
	s->pulse_left = max_t(s64, PULSE_TIME + FLAG_TAIL - age, 0);
}

/* Sets the flag if CE selects this kind of event, which happened @age ago. */
static void event(struct model *m, enum period kind, s64 age)
{
	struct rtc62421_state *s = &m->rtc62421;

	if (!(s->ce & CE_MASK) && s->ce >> CE_PERIOD_SHIFT == kind)
		raise_flag(s, age);
}

/* Advances the counters with no carry time, and raises the minute and hour events. */
static void advance(struct model *m, u64 seconds)
{
	u64 minutes = m->cal.minutes, hours = m->cal.hours;

	calendar_advance(&m->cal, seconds);
	if (m->cal.minutes != minutes)
		event(m, EVERY_MINUTE, 0);
	if (m->cal.hours != hours)
		event(m, EVERY_HOUR, 0);
}

/* With TEST set, a fast clock drives the seconds counter, whatever STOP and RESET say. */
static bool rtc62421_testing(const struct model *m)
{
	return m->rtc62421.cf & CF_TEST;
}

static void rtc62421_elapse(struct model *m, u64 span)
{
	struct rtc62421_state *s = &m->rtc62421;
	u64 counts;

	/* CE register, g: STOP freezes a pulse. */
	if (!m->frozen)
		s->pulse_left -= min_t(u64, s->pulse_left, span);
	s->adjust_left -= min_t(u64, s->adjust_left, span);

	if (!rtc62421_testing(m) || s->hold)
		return;
	counts = div_u64_rem(s->since_test_count + span, TEST_PERIOD, &s->since_test_count);
	if (counts) {
		advance(m, counts);
		event(m, EVERY_SECOND, 0);
	}
}

static void begin_carry(struct model *m)
{
	model_begin_carry(m, true);
	if (calendar_to_minute(&m->cal) == 1)
		event(m, EVERY_MINUTE, 0);
	if (calendar_to_hour(&m->cal) == 1)
		event(m, EVERY_HOUR, 0);
}

/* Under HOLD the chip remembers one carry for later, and loses any more. */
static void defer(struct model *m, u64 carries)
{
	m->lost += carries - !m->rtc62421.deferred;
	m->rtc62421.deferred = true;
}

static void rtc62421_boundary(struct model *m)
{
	if (rtc62421_testing(m))
		return;
	event(m, EVERY_SECOND, 0);
	if (m->rtc62421.hold)
		defer(m, 1);
	else
		begin_carry(m);
}

static void rtc62421_periodic(struct model *m, s64 age)
{
	event(m, EVERY_64TH, age);
}

static void rtc62421_skip(struct model *m, u64 seconds)
{
	if (rtc62421_testing(m))
		return;
	event(m, EVERY_SECOND, 0);
	if (m->rtc62421.hold)
		defer(m, seconds);
	else
		advance(m, seconds);
}

static u8 read_cd(const struct model *m)
{
	const struct rtc62421_state *s = &m->rtc62421;
	u8 val = 0;

	if (s->hold)
		val |= CD_HOLD;
	if (!s->hold || s->busy || m->stuck_busy)
		val |= CD_BUSY;
	if (rtc62421_flag(m))
		val |= CD_FLAG;
	if (s->adjust_left)
		val |= CD_ADJUST;
	return val;
}

static u8 rtc62421_peek(const struct model *m, u8 reg)
{
	const struct rtc62421_state *s = &m->rtc62421;

	switch (reg) {
	case REG_CD:
		return read_cd(m);
	case REG_CE:
		return s->ce;
	case REG_CF:
		return s->cf | (m->cal.twelve ? 0 : CF_24H);
	default:
		return digit_get(&m->cal, digit_at[reg]);
	}
}

static void set_cf(struct model *m, u8 val)
{
	m->rtc62421.cf = val & ~CF_24H;
	m->frozen = val & CF_STOP;
	model_set_reset(m, val & CF_RESET);
}

static void set_twelve(struct model *m, bool twelve)
{
	m->cal.twelve = twelve;
	if (!twelve)
		m->cal.pm = false;
}

static void rtc62421_poke(struct model *m, u8 reg, u8 val)
{
	struct rtc62421_state *s = &m->rtc62421;

	switch (reg) {
	case REG_CD:
		s->hold = val & CD_HOLD;
		s->busy = val & CD_BUSY;
		raise_flag(s, 0);
		s->flag = val & CD_FLAG;
		s->flag_from_ce = false;
		s->deferred = false;
		break;
	case REG_CE:
		s->ce = val;
		break;
	case REG_CF:
		set_twelve(m, !(val & CF_24H));
		set_cf(m, val);
		break;
	default:
		digit_put(&m->cal, digit_at[reg], val);
	}
}

static void rtc62421_read(struct model *m, u8 reg)
{
	if (reg < DIGIT_REGS && m->rtc62421.adjust_left)
		model_violation(m, "digit %u read with %lld ns of the 30 s adjustment left",
				reg, m->rtc62421.adjust_left);
}

static s32 ripple_time(const struct model *m)
{
	if (!m->cfg.type->digits_settle_early)
		return CARRY_TIME;
	return m->cal.twelve ? RIPPLE_12H : RIPPLE_24H;
}

static u8 rtc62421_output(const struct model *m, u8 reg)
{
	if (reg >= DIGIT_REGS)
		return rtc62421_peek(m, reg);
	if (m->rtc62421.adjust_left)
		return model_noise(m->reads);
	return digit_rippling(m, digit_at[reg], ripple_time(m)) |
	       (m->unused_bits_high ? digit_unused(digit_at[reg]) : 0);
}

static void set_hold(struct model *m, bool hold)
{
	struct rtc62421_state *s = &m->rtc62421;
	s64 gap = m->switches[SWITCH_LONG_HOLD_GAP] ? LONG_HOLD_GAP : HOLD_GAP;

	if (hold == s->hold)
		return;
	s->hold = hold;

	if (hold) {
		if (!model_has_elapsed(m, s->released_at, gap))
			model_violation(m, "HOLD gap %lld ns, needs %lld",
					m->now - s->released_at, gap);
		s->busy = m->carry_left || m->crystal_stopped;
		return;
	}

	s->released_at = m->now;
	if (s->deferred)
		begin_carry(m);
	s->deferred = false;
}

/* The 30-second adjustment rounds the time to the nearest minute. */
static void adjust(struct model *m)
{
	bool up = m->cal.v[CAL_SEC] >= 0x30;

	m->carry_left = 0;
	m->cal.v[CAL_SEC] = up ? 0x59 : 0;
	advance(m, up);
	m->rtc62421.adjust_left = m->cfg.type->adjust_time;
	model_restart(m);
}

/* Returns true if this write to CF can change the 24/12 bit. */
static bool latches_mode(const struct model *m, u8 val)
{
	if (m->cfg.type->mode_without_reset)
		return true;
	if (m->switches[SWITCH_MODE_ON_RELEASE])
		return m->in_reset && !(val & CF_RESET);
	return val & CF_RESET;
}

static void write_cf(struct model *m, u8 val)
{
	bool twelve = !(val & CF_24H);
	int f;

	if (val & CF_TEST)
		model_violation(m, "TEST set, CF = %#x", val);
	if ((val & CF_RESET) && !m->in_reset)
		m->resets++;

	/* STOP takes up to STOP_DELAY to act, so a carry that is due by then still happens. */
	if ((val & (CF_STOP | CF_RESET)) == CF_STOP && model_to_boundary(m, 1) <= STOP_DELAY)
		model_carry_now(m);

	/* A change of mode may corrupt everything from the hours up. */
	if (twelve != m->cal.twelve && latches_mode(m, val)) {
		set_twelve(m, twelve);
		for (f = CAL_HOUR; f < CAL_FIELDS; f++)
			m->cal.v[f] = model_noise(m->now + f) & m->cal.mask[f];
	}
	set_cf(m, val);
}

/*
 * "Supplementary Description": a change of t1, t0 or ITRPT may set the flag. The model always
 * does.
 */
static void write_ce(struct model *m, u8 val)
{
	struct rtc62421_state *s = &m->rtc62421;

	s->flag = rtc62421_flag(m) || s->flag_from_ce;
	if ((val ^ s->ce) & ~CE_MASK) {
		s->flag_from_ce = true;
		raise_flag(s, 0);
	}
	s->ce = val;
}

static void write_digit(struct model *m, u8 reg, u8 val)
{
	if (m->rtc62421.adjust_left) {
		model_violation(m, "digit %u written with %lld ns of the 30 s adjustment left",
				reg, m->rtc62421.adjust_left);
		return;
	}
	if (!m->rtc62421.hold && !(m->rtc62421.cf & CF_STOP))
		model_violation(m, "digit %u written with neither HOLD nor STOP", reg);
	if (!model_changing(m) && digit_accepts(m, digit_at[reg], &val))
		digit_put(&m->cal, digit_at[reg], val);
}

static void rtc62421_write(struct model *m, u8 reg, u8 val)
{
	struct rtc62421_state *s = &m->rtc62421;

	switch (reg) {
	case REG_CD:
		if (!(val & CD_FLAG)) {
			s->flag = false;
			s->flag_from_ce = false;
		}
		set_hold(m, val & CD_HOLD);
		if (val & CD_ADJUST)
			adjust(m);
		break;
	case REG_CE:
		write_ce(m, val);
		break;
	case REG_CF:
		write_cf(m, val);
		break;
	default:
		write_digit(m, reg, val);
	}
}

/* CD register, a, and CF register, a: CS1 low clears HOLD and RESET. */
static void rtc62421_power_off(struct model *m)
{
	set_hold(m, false);
	m->rtc62421.released_at = LONG_AGO;
	set_cf(m, m->rtc62421.cf & ~CF_RESET);
}

static s64 rtc62421_next_change(struct model *m, u8 reg, unsigned int watch)
{
	const struct rtc62421_state *s = &m->rtc62421;

	if (!(watch & WATCH_IRQ_PIN) || (s->ce & CE_MASK))
		return NEVER;
	if (rtc62421_std_p(m))
		return (s->ce & CE_INTERRUPT) || m->frozen ? NEVER : s->pulse_left - FLAG_TAIL;
	if (rtc62421_testing(m) && s->ce >> CE_PERIOD_SHIFT != EVERY_64TH)
		return s->hold ? NEVER : TEST_PERIOD - s->since_test_count;

	switch (s->ce >> CE_PERIOD_SHIFT) {
	case EVERY_64TH:
		return model_to_tick(m, m->rate);
	case EVERY_SECOND:
		return model_to_boundary(m, 1);
	case EVERY_MINUTE:
		return m->carry_left ?: model_to_boundary(m, calendar_to_minute(&m->cal));
	default:
		return m->carry_left ?: model_to_boundary(m, calendar_to_hour(&m->cal));
	}
}

static const struct model_ops rtc62421_ops = {
	.init = rtc62421_init,
	.loaded = rtc62421_loaded,
	.peek = rtc62421_peek,
	.poke = rtc62421_poke,
	.read = rtc62421_read,
	.output = rtc62421_output,
	.write = rtc62421_write,
	.power_off = rtc62421_power_off,
	.elapse = rtc62421_elapse,
	.boundary = rtc62421_boundary,
	.periodic = rtc62421_periodic,
	.skip = rtc62421_skip,
	.blocked = rtc62421_testing,
	.irq_pin_low = rtc62421_std_p,
	.next_change = rtc62421_next_change,
};

/* By the 72421's manual, RESET leaves the stages above 256 Hz running. */
#define RTC62421_FAMILY			\
	.family = FAMILY_62421,		\
	.ops = &rtc62421_ops,		\
	.regs = 16,			\
	.data_bits = 4,			\
	.first_tick = SECOND,		\
	.early = SECOND / 256

const struct model_type rtc62421_type = {
	RTC62421_FAMILY,
	.name = "rtc62421",
	.timing = &msm6242_timing,
	.adjust_time = 125000,
};

const struct model_type rtc72421_type = {
	RTC62421_FAMILY,
	.name = "rtc72421",
	.timing = &rtc72421_timing,
	.adjust_time = 76300,
	.mode_without_reset = true,
};

const struct model_type msm6242_type = {
	RTC62421_FAMILY,
	.name = "msm6242",
	.timing = &msm6242_timing,
	.adjust_time = 125000,	/* CD register, d */
	.digits_settle_early = true,
};
