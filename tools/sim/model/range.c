// SPDX-License-Identifier: GPL-2.0-only
/*
 * What a time register makes of a value outside its range. No datasheet says, and the chip
 * models of emulators differ, so a driver must not depend on it.
 */

#include "range.h"

static u8 encode(const struct legal_range *range, u8 n)
{
	return range->bcd ? (n / 10) << 4 | n % 10 : n;
}

static bool is_legal(const struct legal_range *range, u8 val)
{
	if (range->bcd && (val & 0xf) > 9)
		return false;
	return val >= encode(range, range->min) && val <= encode(range, range->max);
}

/* Clears bits from the top until the value is legal. If none is left, returns the minimum. */
static u8 masked(const struct legal_range *range, u8 val)
{
	u8 mask;

	for (mask = U8_MAX; mask; mask >>= 1)
		if (is_legal(range, val & mask))
			return val & mask;
	return encode(range, range->min);
}

/* Returns the highest legal value that is not above @val, or else the minimum. */
static u8 clamped(const struct legal_range *range, u8 val)
{
	for (; val; val--)
		if (is_legal(range, val))
			return val;
	return encode(range, range->min);
}

/**
 * range_accepts() - apply the chip's treatment of illegal values to a bus write
 * @m: the chip
 * @range: what the register may hold
 * @val: the value written; replaced by the value to store
 *
 * Return: false if the write is dropped.
 */
bool range_accepts(const struct model *m, const struct legal_range *range, u8 *val)
{
	if (is_legal(range, *val))
		return true;
	if (m->out_of_range == OUT_OF_RANGE_MASK)
		*val = masked(range, *val);
	if (m->out_of_range == OUT_OF_RANGE_CLAMP)
		*val = clamped(range, *val);
	return m->out_of_range != OUT_OF_RANGE_DROP;
}
