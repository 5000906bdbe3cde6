/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SIM_RANGE_H
#define SIM_RANGE_H

#include "model.h"

/**
 * struct legal_range - the values that the datasheet allows in a time register
 * @min: the lowest, as a plain number
 * @max: the highest, as a plain number
 * @bcd: the register holds two BCD digits
 */
struct legal_range {
	u8 min, max;
	bool bcd;
};

bool range_accepts(const struct model *m, const struct legal_range *range, u8 *val);

#endif
