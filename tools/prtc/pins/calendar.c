// SPDX-License-Identifier: GPL-2.0-only
/* Converting between a date and a chip's registers, in any of the chip's modes */

#include "pins/calendar.h"

#define DAY		86400

/* Two-digit years from here on are taken to be of the 1900s. */
#define CENTURY_PIVOT	70

enum field { SEC, MIN, HOUR, MDAY, MON, YEAR, FIELDS };

/* On the 4-bit chips a field is two registers: the units here, and then the tens. */
static const int field_registers[][FIELDS] = {
	[RTC58321] = { RTC58321_SEC, RTC58321_MIN, RTC58321_HOUR, RTC58321_MDAY, RTC58321_MON,
		       RTC58321_YEAR },
	[RTC62421] = { RTC62421_SEC, RTC62421_MIN, RTC62421_HOUR, RTC62421_MDAY, RTC62421_MON,
		       RTC62421_YEAR },
	[MC146818] = { MC146818_SEC, MC146818_MIN, MC146818_HOUR, MC146818_MDAY, MC146818_MON,
		       MC146818_YEAR },
};

static const int weekday_registers[] = {
	[RTC58321] = RTC58321_WDAY, [RTC62421] = RTC62421_WDAY, [MC146818] = MC146818_WDAY,
};

/* For each register, the bits that the datasheet says will read as they were written */
static const int stored_bits[][16] = {
	[RTC58321] = { 0xf, 0x7, 0xf, 0x7, 0xf, 0xf, 0x7, 0xf, 0xf, 0xf, 0x1, 0xf, 0xf },
	[RTC62421] = { 0xf, 0x7, 0xf, 0x7, 0xf, 0x7, 0xf, 0x3, 0xf, 0x1, 0xf, 0xf, 0x7,
		       RTC62421_CD_HOLD, 0xf, 0xf },
	[MC146818] = { 0x7f, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff,
		       MC146818_A_DV | MC146818_A_RS, 0xff },
};

struct mode decode_mode(enum kind kind, const int *regs)
{
	struct mode mode = { };

	if (kind == RTC58321) {
		mode.twelve_hour = !(regs[RTC58321_HOUR + 1] & RTC58321_H10_24H);
	} else if (kind == RTC62421) {
		mode.twelve_hour = !(regs[RTC62421_CF] & RTC62421_CF_24H);
	} else {
		mode.twelve_hour = !(regs[MC146818_B] & MC146818_B_24H);
		mode.binary = regs[MC146818_B] & MC146818_B_BINARY;
	}
	return mode;
}

static void set_bits(int *reg, int mask, bool on)
{
	*reg = on ? *reg | mask : *reg & ~mask;
}

static void encode_mode(enum kind kind, int *regs, struct mode mode)
{
	if (kind == RTC58321) {
		set_bits(&regs[RTC58321_HOUR + 1], RTC58321_H10_24H, !mode.twelve_hour);
	} else if (kind == RTC62421) {
		set_bits(&regs[RTC62421_CF], RTC62421_CF_24H, !mode.twelve_hour);
	} else {
		set_bits(&regs[MC146818_B], MC146818_B_24H, !mode.twelve_hour);
		set_bits(&regs[MC146818_B], MC146818_B_BINARY, mode.binary);
	}
}

/* Returns the PM bit of the hours as a byte. The two 4-bit chips have it in the same place. */
static int pm_bit(enum kind kind)
{
	return kind == MC146818 ? MC146818_HOUR_PM : RTC62421_H10_PM << 4;
}

/* Returns the number in one field's @byte, with hours from 0 to 23, or -1 if it is invalid. */
static int decode_field(enum kind kind, struct mode mode, enum field field, int byte)
{
	static const int limits[FIELDS] = { 59, 59, 23, 31, 12, 99 };
	bool twelve_hour = field == HOUR && mode.twelve_hour;
	bool pm = twelve_hour && byte & pm_bit(kind);
	int number;

	if (pm || (field == HOUR && kind != MC146818))
		byte &= ~pm_bit(kind);
	if (!mode.binary && (byte & 0xf) > 9)
		return -1;

	number = mode.binary ? byte : (byte >> 4) * 10 + (byte & 0xf);
	/* Amiga and some DOS software count a 4-bit chip's years from 1900, up to 15 tens. */
	if (field == YEAR && kind != MC146818)
		number %= 100;
	if (number > (twelve_hour ? 12 : limits[field]))
		return -1;

	return twelve_hour ? number % 12 + 12 * pm : number;
}

static int encode_field(enum kind kind, struct mode mode, enum field field, int number)
{
	int pm = 0;

	if (field == HOUR && mode.twelve_hour) {
		pm = number >= 12 ? pm_bit(kind) : 0;
		number = number % 12 ?: 12;
	}
	return pm | (mode.binary ? number : number / 10 << 4 | number % 10);
}

/* Returns a field as one byte, without unused bits and the 58321's 24H bit and leap code. */
static int field_byte(enum kind kind, const int *regs, enum field field)
{
	static const int masks[FIELDS] = { 0x7f, 0x7f, 0x7f, 0x3f, 0x1f, 0xff };
	int reg = field_registers[kind][field];

	return kind == MC146818 ? regs[reg] : (regs[reg] | regs[reg + 1] << 4) & masks[field];
}

/* Returns false if the digits are not a date. Years are from 2000 to 2099, as the driver's are. */
bool decode_date(enum kind kind, const int *regs, time_t *date)
{
	struct mode mode = decode_mode(kind, regs);
	int number[FIELDS];
	struct tm tm;

	for (int i = 0; i < FIELDS; i++) {
		number[i] = decode_field(kind, mode, i, field_byte(kind, regs, i));
		if (number[i] < 0)
			return false;
	}

	tm = (struct tm) {
		.tm_sec = number[SEC], .tm_min = number[MIN], .tm_hour = number[HOUR],
		.tm_mday = number[MDAY], .tm_mon = number[MON] - 1, .tm_year = number[YEAR] + 100,
	};
	*date = timegm(&tm);

	/* timegm() moves a day that the month does not have into the next month. */
	return number[MON] && tm.tm_mday == number[MDAY];
}

/* Returns the weekday of @date, with Sunday as 0. A date in 2094 counts as one in 1994. */
static int calendar_weekday(time_t date)
{
	struct tm tm;

	gmtime_r(&date, &tm);
	if (tm.tm_year >= 100 + CENTURY_PIVOT) {
		tm.tm_year -= 100;
		timegm(&tm);
	}
	return tm.tm_wday;
}

/*
 * Returns the weekday register for @date. The chips only increment it modulo 7, and each computer
 * chose its own first day of the week. So keep the offset between the register and the true
 * weekday that @regs have. If they hold no date or no weekday, start the week on Sunday.
 */
static int encode_weekday(enum kind kind, const int *regs, time_t date)
{
	int reg = weekday_registers[kind], lowest = kind == MC146818 ? 1 : 0, offset = 0;
	int old_weekday = (regs[reg] & stored_bits[kind][reg]) - lowest;
	time_t old_date;

	if (decode_date(kind, regs, &old_date) && old_weekday >= 0 && old_weekday < 7)
		offset = old_weekday - calendar_weekday(old_date) + 7;

	return (calendar_weekday(date) + offset) % 7 + lowest;
}

/* Re-encodes an MC146818's alarm for @mode. A byte that is no number, such as "any", is kept. */
static void convert_alarm(int *regs, struct mode mode)
{
	static const int alarm_registers[] = {
		[SEC] = MC146818_SEC_ALARM, [MIN] = MC146818_MIN_ALARM,
		[HOUR] = MC146818_HOUR_ALARM,
	};
	struct mode old = decode_mode(MC146818, regs);

	if (old.binary == mode.binary && old.twelve_hour == mode.twelve_hour)
		return;

	for (int i = 0; i < ARRAY_SIZE(alarm_registers); i++) {
		int number = decode_field(MC146818, old, i, regs[alarm_registers[i]]);

		if (number >= 0)
			regs[alarm_registers[i]] = encode_field(MC146818, mode, i, number);
	}
}

/*
 * Changes @regs to hold @date in @mode. What other software chose is kept: the numbering of the
 * weekdays, years that count from 1900, the 58321's leap code, the alarm and the control bits.
 */
void encode_date(enum kind kind, int *regs, struct mode mode, time_t date)
{
	int weekday = encode_weekday(kind, regs, date), number[FIELDS];
	int leap_code = kind == RTC58321 ? regs[RTC58321_MDAY + 1] & RTC58321_D10_LEAP : 0;
	bool from_1900;
	time_t old_date;
	struct tm tm;

	from_1900 = decode_date(kind, regs, &old_date) && field_byte(kind, regs, YEAR) >= 0xa0;
	gmtime_r(&date, &tm);
	number[SEC] = tm.tm_sec;
	number[MIN] = tm.tm_min;
	number[HOUR] = tm.tm_hour;
	number[MDAY] = tm.tm_mday;
	number[MON] = tm.tm_mon + 1;
	number[YEAR] = from_1900 && tm.tm_year < 160 ? tm.tm_year : tm.tm_year % 100;

	if (kind == MC146818)
		convert_alarm(regs, mode);

	for (int i = 0; i < FIELDS; i++) {
		int reg = field_registers[kind][i], byte = encode_field(kind, mode, i, number[i]);

		if (kind == MC146818) {
			regs[reg] = byte;
		} else {
			regs[reg] = byte & 0xf;
			regs[reg + 1] = byte >> 4 | (i == MDAY ? leap_code : 0);
		}
	}
	regs[weekday_registers[kind]] = weekday;
	encode_mode(kind, regs, mode);
}

/* Returns the first clock register whose stored bits differ between the two, or -1. */
int first_difference(enum kind kind, const int *regs, const int *other)
{
	for (int reg = 0; reg < ARRAY_SIZE(stored_bits[kind]); reg++)
		if ((regs[reg] ^ other[reg]) & stored_bits[kind][reg])
			return reg;

	return -1;
}

/* An MC146818 that is set in the last two seconds of a month can roll over to a wrong date. */
bool is_unsafe_for_mc146818(time_t date)
{
	struct tm tm;

	gmtime_r(&date, &tm);
	return tm.tm_mday >= 28 && date % DAY >= DAY - 2;
}
