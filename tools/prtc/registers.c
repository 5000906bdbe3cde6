// SPDX-License-Identifier: GPL-2.0-only
/* The clock registers of the three chips, as a whole */

#include "pins.h"

#define SNAPSHOT_TRIES	10

enum { SEC, MIN, HOUR, MDAY, MON, YEAR, FIELDS };

static const int field_registers[][FIELDS] = {
	[RTC58321] = { RTC58321_SEC, RTC58321_MIN, RTC58321_HOUR, RTC58321_MDAY, RTC58321_MON,
		       RTC58321_YEAR },
	[RTC62421] = { RTC62421_SEC, RTC62421_MIN, RTC62421_HOUR, RTC62421_MDAY, RTC62421_MON,
		       RTC62421_YEAR },
	[MC146818] = { MC146818_SEC, MC146818_MIN, MC146818_HOUR, MC146818_MDAY, MC146818_MON,
		       MC146818_YEAR },
};

int clock_register_count(void)
{
	return wiring.kind == MC146818 ? MC146818_C : CLOCK_REGISTERS;
}

int mc146818_divider(void)
{
	switch (wiring.crystal_hz) {
	case 32768:
		return MC146818_A_DV_32KHZ;
	case 1048576:
		return MC146818_A_DV_1MHZ;
	case 4194304:
		return MC146818_A_DV_4MHZ;
	default:
		return -1;
	}
}

/* Reads until two passes agree, leaving out the 58321's reference signals. */
void read_clock(int *regs)
{
	int steady = wiring.kind == RTC58321 ? RTC58321_REF : clock_register_count();
	bool changed = true;

	memset(regs, 0xff, CLOCK_REGISTERS * sizeof(*regs));
	for (int tries = 0; changed && tries < SNAPSHOT_TRIES; tries++) {
		changed = false;
		for (int reg = 0; reg < clock_register_count(); reg++) {
			int value = bus_read(reg);

			changed |= reg < steady && value != regs[reg];
			regs[reg] = value;
		}
		delay(3 * MS);
	}
}

static void write_range(const int *regs, int first, int last)
{
	for (int reg = first; reg <= last; reg++)
		bus_write(reg, regs[reg]);
}

void write_clock(const int *regs)
{
	int stopped = (regs[RTC62421_CF] & RTC62421_CF_24H) | RTC62421_CF_STOP;

	switch (wiring.kind) {
	case RTC58321:
		bus_write(RTC58321_RESET, 0);
		delay(RTC58321_CARRY_US * US);
		write_range(regs, RTC58321_SEC, RTC58321_YEAR10);
		break;
	case RTC62421:
		bus_write(RTC62421_CF, stopped | RTC62421_CF_RESET);
		bus_write(RTC62421_CF, stopped);
		bus_write(RTC62421_CD, regs[RTC62421_CD] & RTC62421_CD_HOLD);
		delay(RTC62421_CARRY_US * US);
		write_range(regs, RTC62421_SEC, RTC62421_WDAY);
		bus_write(RTC62421_CE, regs[RTC62421_CE]);
		bus_write(RTC62421_CF, regs[RTC62421_CF] & ~RTC62421_CF_TEST);
		break;
	case MC146818:
		bus_write(MC146818_B, regs[MC146818_B] | MC146818_B_SET);
		write_range(regs, MC146818_SEC, MC146818_YEAR);
		/* The values of DV between the crystals' and reset are for the factory. */
		if ((regs[MC146818_A] & MC146818_A_DV) > MC146818_A_DV_32KHZ)
			bus_write(MC146818_A, regs[MC146818_A] | MC146818_A_DV_RESET);
		else
			bus_write(MC146818_A, regs[MC146818_A]);
		bus_write(MC146818_B, regs[MC146818_B]);
		break;
	}
}

/* Makes the chip count from 2000-01-01. */
void start_clock(void)
{
	int regs[CLOCK_REGISTERS] = { };

	regs[field_registers[wiring.kind][MDAY]] = 1;
	regs[field_registers[wiring.kind][MON]] = 1;
	if (wiring.kind == RTC58321) {
		regs[RTC58321_HOUR + 1] = RTC58321_H10_24H;
	} else if (wiring.kind == RTC62421) {
		regs[RTC62421_CE] = RTC62421_CE_MASK;
		regs[RTC62421_CF] = RTC62421_CF_24H;
	} else {
		regs[MC146818_A] = mc146818_divider();
		regs[MC146818_B] = MC146818_B_24H;
	}
	write_clock(regs);
}

bool clock_is_halted(const int *regs)
{
	if (wiring.kind == RTC62421)
		return regs[RTC62421_CF] & ~RTC62421_CF_24H || regs[RTC62421_CD] & RTC62421_CD_HOLD;

	return wiring.kind == MC146818 &&
	       (regs[MC146818_B] & MC146818_B_SET ||
		(regs[MC146818_A] & MC146818_A_DV) != mc146818_divider());
}

bool clock_date(const int *regs, time_t *date)
{
	static const int masks[FIELDS] = { 0x7f, 0x7f, 0x3f, 0x3f, 0x1f, 0xff };
	static const int limits[FIELDS] = { 59, 59, 23, 31, 12, 99 };
	const int *where = field_registers[wiring.kind];
	bool binary = false, twelve_hour, pm;
	int field[FIELDS];
	struct tm tm;

	if (wiring.kind == MC146818) {
		binary = regs[MC146818_B] & MC146818_B_BINARY;
		twelve_hour = !(regs[MC146818_B] & MC146818_B_24H);
		pm = regs[MC146818_HOUR] & MC146818_HOUR_PM;
	} else if (wiring.kind == RTC62421) {
		twelve_hour = !(regs[RTC62421_CF] & RTC62421_CF_24H);
		pm = regs[RTC62421_HOUR + 1] & RTC62421_H10_PM;
	} else {
		twelve_hour = !(regs[RTC58321_HOUR + 1] & RTC58321_H10_24H);
		pm = regs[RTC58321_HOUR + 1] & RTC58321_H10_PM;
	}

	for (int i = 0; i < FIELDS; i++) {
		int raw = regs[where[i]];

		if (wiring.kind != MC146818)
			raw = (raw | regs[where[i] + 1] << 4) & masks[i];
		else if (i == HOUR && twelve_hour)
			raw &= ~MC146818_HOUR_PM;

		field[i] = binary ? raw : (raw >> 4) * 10 + (raw & 0xf);
		if ((!binary && (raw & 0xf) > 9) || field[i] > limits[i])
			return false;
	}
	if (!field[MON] || (twelve_hour && field[HOUR] > 12))
		return false;

	tm = (struct tm) {
		.tm_sec = field[SEC], .tm_min = field[MIN],
		.tm_hour = twelve_hour ? field[HOUR] % 12 + 12 * pm : field[HOUR],
		.tm_mday = field[MDAY], .tm_mon = field[MON] - 1, .tm_year = field[YEAR] + 100,
	};
	*date = timegm(&tm);

	/* timegm() moves a day that the month does not have. */
	return tm.tm_mday == field[MDAY];
}
