// SPDX-License-Identifier: GPL-2.0-only
/* prtc dump: every register, decoded */

#include "config/config.h"
#include "pins/pins.h"

/* How to show one register */
struct row {
	const char *name;
	int number;		/* the mask of the bits that hold a number */
	struct { int mask; const char *name; } fields[8];
};

#define DIGITS(reg, name, tens, ...)							\
	[reg] = { name, 0xf, { } }, [(reg) + 1] = { name ", tens", tens, { __VA_ARGS__ } }

static const struct row rows[][CLOCK_REGISTERS] = {
	[RTC58321] = {
		DIGITS(RTC58321_SEC, "seconds", 0x7),
		DIGITS(RTC58321_MIN, "minutes", 0x7),
		DIGITS(RTC58321_HOUR, "hours", 0x3,
		       { RTC58321_H10_24H, "24H" }, { RTC58321_H10_PM, "PM" }),
		[RTC58321_WDAY] = { "weekday", 0x7, { } },
		DIGITS(RTC58321_MDAY, "day", 0x3, { RTC58321_D10_LEAP, "LEAP" }),
		DIGITS(RTC58321_MON, "month", 0x1),
		DIGITS(RTC58321_YEAR, "year", 0xf),
		[RTC58321_RESET] = { "reset", 0, { } },
		[RTC58321_REF ... RTC58321_REF + 1] = { "reference", 0, {
			{ RTC58321_REF_1H, "1H" }, { RTC58321_REF_1MIN, "1MIN" },
			{ RTC58321_REF_1S, "1S" }, { RTC58321_REF_1024HZ, "1024HZ" } } },
	},
	[RTC62421] = {
		DIGITS(RTC62421_SEC, "seconds", 0x7),
		DIGITS(RTC62421_MIN, "minutes", 0x7),
		DIGITS(RTC62421_HOUR, "hours", 0x3, { RTC62421_H10_PM, "PM" }),
		DIGITS(RTC62421_MDAY, "day", 0x3),
		DIGITS(RTC62421_MON, "month", 0x1),
		DIGITS(RTC62421_YEAR, "year", 0xf),
		[RTC62421_WDAY] = { "weekday", 0x7, { } },
		[RTC62421_CD] = { "control D", 0, {
			{ RTC62421_CD_ADJ, "ADJ" }, { RTC62421_CD_IRQ, "IRQ" },
			{ RTC62421_CD_BUSY, "BUSY" }, { RTC62421_CD_HOLD, "HOLD" } } },
		[RTC62421_CE] = { "control E", 0, {
			{ RTC62421_CE_RATE, "RATE" }, { RTC62421_CE_ITRPT, "ITRPT" },
			{ RTC62421_CE_MASK, "MASK" } } },
		[RTC62421_CF] = { "control F", 0, {
			{ RTC62421_CF_TEST, "TEST" }, { RTC62421_CF_24H, "24H" },
			{ RTC62421_CF_STOP, "STOP" }, { RTC62421_CF_RESET, "RESET" } } },
	},
	[MC146818] = {
		[MC146818_SEC] = { "seconds", 0xff, { } },
		[MC146818_SEC_ALARM] = { "seconds, alarm", 0xff, { } },
		[MC146818_MIN] = { "minutes", 0xff, { } },
		[MC146818_MIN_ALARM] = { "minutes, alarm", 0xff, { } },
		[MC146818_HOUR] = { "hours", 0x7f, { { MC146818_HOUR_PM, "PM" } } },
		[MC146818_HOUR_ALARM] = { "hours, alarm", 0x7f, { { MC146818_HOUR_PM, "PM" } } },
		[MC146818_WDAY] = { "weekday", 0xff, { } },
		[MC146818_MDAY] = { "day", 0xff, { } },
		[MC146818_MON] = { "month", 0xff, { } },
		[MC146818_YEAR] = { "year", 0xff, { } },
		[MC146818_A] = { "control A", 0, {
			{ MC146818_A_UIP, "UIP" }, { MC146818_A_DV, "DV" },
			{ MC146818_A_RS, "RS" } } },
		[MC146818_B] = { "control B", 0, {
			{ MC146818_B_SET, "SET" }, { MC146818_B_PIE, "PIE" },
			{ MC146818_B_AIE, "AIE" }, { MC146818_B_UIE, "UIE" },
			{ MC146818_B_SQWE, "SQWE" }, { MC146818_B_BINARY, "BINARY" },
			{ MC146818_B_24H, "24H" }, { MC146818_B_DSE, "DSE" } } },
		[MC146818_C] = { "control C", 0, {
			{ MC146818_C_IRQF, "IRQF" }, { MC146818_C_PF, "PF" },
			{ MC146818_C_AF, "AF" }, { MC146818_C_UF, "UF" } } },
		[MC146818_D] = { "control D", 0, { { MC146818_D_VRT, "VRT" } } },
	},
};

struct dump {
	const struct bus *bus;
	int regs[DS12887_REGS];
	bool valid;		/* the digits are a date */
	time_t date;
};

static bool matches_any_time(const struct row *row, int value)
{
	return strstr(row->name, "alarm") && value >= MC146818_ALARM_ANY;
}

static int field_value(int value, int mask)
{
	return (value & mask) >> __builtin_ctz(mask);
}

static void print_row(const struct dump *dump, const struct row *row, int reg)
{
	const struct bus *bus = dump->bus;
	bool bcd = bus->kind == MC146818 && !decode_mode(bus->kind, dump->regs).binary;
	int value = dump->regs[reg];

	printf("0x%02x  0x%0*x  %-15s", reg, bus->data_bits / 4, value, row->name);
	if (matches_any_time(row, value)) {
		puts(" any");
		return;
	}

	if (row->number)
		printf(bcd ? " %x" : " %d", value & row->number);
	for (int i = 0; i < ARRAY_SIZE(row->fields) && row->fields[i].mask; i++)
		printf(" %s=%d", row->fields[i].name, field_value(value, row->fields[i].mask));
	putchar('\n');
}

static void print_text(const struct dump *dump)
{
	const struct bus *bus = dump->bus;

	for (int reg = 0; reg < CLOCK_REGISTERS && rows[bus->kind][reg].name; reg++)
		print_row(dump, &rows[bus->kind][reg], reg);

	if (bus->kind == MC146818) {
		for (int reg = MC146818_RAM; reg < bus->wiring.registers; reg++) {
			if (reg == MC146818_RAM || reg % 16 == 0)
				printf("0x%02x  RAM  ", reg);
			printf(" %02x%s", dump->regs[reg], reg % 16 == 15 ? "\n" : "");
		}
		puts("Reading C has cleared its flags. On a Motorola part, reading D has set VRT.");
	}

	if (dump->valid)
		printf("Time: %s%s\n", date_text(dump->date),
		       clock_is_halted(bus, dump->regs) ? ", stopped" : "");
	else
		printf("Time: not a date. The chip was never set, or see: prtc check %s\n",
		       bus->wiring.chip->name);
}

static void print_json_row(const struct row *row, int reg, int value)
{
	json_open(NULL, '{');
	json_literal("address", "%d", reg);
	json_string("name", row->name);
	json_literal("value", "%d", value);
	json_open("fields", '{');
	for (int i = 0; i < ARRAY_SIZE(row->fields) && row->fields[i].mask; i++)
		if (!matches_any_time(row, value))
			json_literal(row->fields[i].name, "%d",
				     field_value(value, row->fields[i].mask));
	json_close('}');
	json_close('}');
}

static void print_json(const struct dump *dump)
{
	const struct bus *bus = dump->bus;
	struct mode mode = decode_mode(bus->kind, dump->regs);

	json_open(NULL, '{');
	wiring_json(&bus->wiring);
	json_bool("valid", dump->valid);
	json_literal("time", dump->valid ? "%lld" : "null", (long long)dump->date);
	json_bool("stopped", clock_is_halted(bus, dump->regs));
	json_literal("hours", mode.twelve_hour ? "12" : "24");
	json_bool("binary", mode.binary);
	json_open("registers", '[');
	for (int reg = 0; reg < CLOCK_REGISTERS && rows[bus->kind][reg].name; reg++)
		print_json_row(&rows[bus->kind][reg], reg, dump->regs[reg]);
	json_close(']');
	json_open("ram", '[');
	for (int reg = MC146818_RAM; bus->kind == MC146818 && reg < bus->wiring.registers; reg++)
		json_literal(NULL, "%d", dump->regs[reg]);
	json_close(']');
	json_close('}');
}

int run_dump(const struct options *options)
{
	struct dump dump = { };
	struct wiring wiring;
	struct bus *bus;

	choose_wiring(&wiring, options);
	bus = bus_open(&wiring, options->gpiochip);
	read_clock(bus, dump.regs);
	for (int reg = clock_register_count(bus); reg < wiring.registers; reg++)
		dump.regs[reg] = bus_read(bus, reg);

	dump.bus = bus;
	dump.valid = decode_date(bus->kind, dump.regs, &dump.date);
	if (options->json)
		print_json(&dump);
	else
		print_text(&dump);

	return 0;
}
