/* SPDX-License-Identifier: GPL-2.0-only */
/* Dates in a chip's registers. Nothing here touches a chip. */
#ifndef CALENDAR_H
#define CALENDAR_H

#include "wiring/wiring.h"

struct mode {
	bool twelve_hour;
	bool binary;		/* an MC146818 can count in binary instead of BCD */
};

/* A DS12C887 keeps the century in this byte of the RAM, and changes it by itself. */
static inline bool is_century_byte(int register_count, int reg)
{
	return register_count == DS12887_REGS && reg == 0x32;
}

/* Hitachi's HD146818 updates 1 s after its divider starts. The other parts take 0.5 s. */
static inline bool first_update_takes_1s(const char *compatible)
{
	return matches(compatible, HD146818);
}

struct mode decode_mode(enum kind kind, const int *regs);
bool decode_date(enum kind kind, const int *regs, time_t *date);
void encode_date(enum kind kind, int *regs, struct mode mode, time_t date);
int first_difference(enum kind kind, const int *regs, const int *other);
bool is_unsafe_for_mc146818(time_t date);

#endif
