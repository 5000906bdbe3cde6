// SPDX-License-Identifier: GPL-2.0-only
/* The counters as the four-bit chips show them: one digit to a register. */

#include "digits.h"
#include "range.h"

static const u8 counter_bits[CAL_FIELDS] = {
	[CAL_SEC] = 0x7f,
	[CAL_MIN] = 0x7f,
	[CAL_HOUR] = 0x3f,
	[CAL_WDAY] = 0x07,
	[CAL_DAY] = 0x3f,
	[CAL_MONTH] = 0x1f,
	[CAL_YEAR] = 0xff,
};

void digits_init(struct calendar *c)
{
	c->mask = counter_bits;
	c->unused_in_12h = 0x20;
	c->wide_year = true;
}

static unsigned int shift_of(u8 digit)
{
	return digit % 2 * 4;
}

u8 digit_get(const struct calendar *c, u8 digit)
{
	u8 val = c->v[digit / 2] >> shift_of(digit) & 0xf;

	if (digit == TENS(CAL_HOUR) && c->twelve && c->pm)
		val |= DIGIT_PM;
	return val;
}

void digit_put(struct calendar *c, u8 digit, u8 val)
{
	u8 bits = 0xf << shift_of(digit) & counter_bits[digit / 2];

	c->v[digit / 2] &= ~bits;
	c->v[digit / 2] |= val << shift_of(digit) & bits;
	if (digit == TENS(CAL_HOUR))
		c->pm = c->twelve && (val & DIGIT_PM);
}

static u8 highest_digit(const struct calendar *c, u8 digit)
{
	static const u8 highest_tens[CAL_FIELDS] = { 5, 5, 2, 0, 3, 1, 9 };

	if (digit == UNITS(CAL_WDAY))
		return 6;
	if (digit == TENS(CAL_HOUR) && c->twelve)
		return 1;
	return digit % 2 ? highest_tens[digit / 2] : 9;
}

/*
 * Applies the switches that keep a bus write from being stored as it is. Returns false if the
 * write is dropped. Bits that share the register with the digit are left alone in @val.
 */
bool digit_accepts(const struct model *m, u8 digit, u8 *val)
{
	struct legal_range range = { .max = highest_digit(&m->cal, digit) };
	u8 bits = counter_bits[digit / 2] >> shift_of(digit) & 0xf;
	u8 number;

	if (digit == UNITS(CAL_WDAY) && m->switches[SWITCH_DROP_WEEKDAY])
		return false;

	number = *val & bits;
	if (digit == TENS(CAL_HOUR) && m->cal.twelve && m->switches[SWITCH_DROP_UNUSED_BITS])
		number &= 1;
	if (!range_accepts(m, &range, &number))
		return false;
	*val = (*val & ~bits) | number;
	return true;
}

/* Returns the bits of the digit's register that the counter does not have. */
u8 digit_unused(u8 digit)
{
	u8 used = counter_bits[digit / 2] >> shift_of(digit);

	if (digit == TENS(CAL_HOUR))
		used |= DIGIT_PM;
	return ~used & 0xf;
}

/*
 * Returns a digit as a read sees it. A carry changes one digit after another, and takes
 * @ripple_time from the seconds to the years, so a read during it mixes two times.
 */
u8 digit_rippling(const struct model *m, u8 digit, s32 ripple_time)
{
	s32 per_digit = ripple_time / (2 * CAL_FIELDS);
	struct calendar next;

	if (!model_carrying(m) || model_carry_age(m) < digit * per_digit)
		return digit_get(&m->cal, digit);

	next = m->cal;
	calendar_advance(&next, 1);
	return digit_get(&next, digit);
}
