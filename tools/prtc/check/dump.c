// SPDX-License-Identifier: GPL-2.0-only
/* prtc dump: every register, decoded */

#include "config/config.h"

struct dump {
	const struct bus *bus;
	int regs[MAX_REGISTERS];
	bool has_date, stopped, lost, dead_line;
	time_t date;
};

static bool matches_any_time(const struct dump *dump, int reg)
{
	const struct chip *chip = dump->bus->chip;

	return strstr(chip->rows[reg].name, "alarm") && dump->regs[reg] >= chip->alarm_any;
}

static int field_value(int value, int mask)
{
	return (value & mask) >> __builtin_ctz(mask);
}

static void print_row(const struct dump *dump, int reg)
{
	const struct bus *bus = dump->bus;
	const struct row *row = &bus->chip->rows[reg];
	bool bcd = bus->chip->data_bits == 8 && !decode_mode(bus->chip, dump->regs).binary;
	int value = dump->regs[reg];

	printf("0x%02x  0x%0*x  %-15s", reg, bus->chip->data_bits / 4, value, row->name);
	if (matches_any_time(dump, reg)) {
		puts(" any");
		return;
	}

	if (row->number)
		printf(bcd ? " %x" : " %d", value & row->number);
	for (int i = 0; i < ARRAY_SIZE(row->flags) && row->flags[i].mask; i++)
		printf(" %s=%d", row->flags[i].name, field_value(value, row->flags[i].mask));
	putchar('\n');
}

static void print_text(const struct dump *dump)
{
	const struct bus *bus = dump->bus;

	for (int reg = 0; reg < bus->chip->first_ram; reg++)
		print_row(dump, reg);

	for (int reg = bus->chip->first_ram; reg < bus->wiring.registers; reg++) {
		if (reg == bus->chip->first_ram || reg % 16 == 0)
			printf("0x%02x  RAM  ", reg);
		printf(" %02x%s", dump->regs[reg], reg % 16 == 15 ? "\n" : "");
	}
	if (bus->chip->read_effects)
		puts(bus->chip->read_effects);

	if (dump->dead_line)
		printf("Time: not valid, since a data line seems dead. See: prtc check %s\n",
		       bus->chip->name);
	else if (dump->has_date)
		printf("Time: %s%s%s\n", date_text(dump->date), dump->stopped ? ", stopped" : "",
		       dump->lost ? ", but the chip has lost its time" : "");
	else
		printf("Time: not a date. The chip was never fully set, or see: prtc check %s\n",
		       bus->chip->name);
}

static void print_json_row(const struct dump *dump, int reg)
{
	const struct row *row = &dump->bus->chip->rows[reg];
	int value = dump->regs[reg];

	json_open(NULL, '{');
	json_literal("address", "%d", reg);
	json_string("name", row->name);
	json_literal("value", "%d", value);
	json_open("fields", '{');
	for (int i = 0; i < ARRAY_SIZE(row->flags) && row->flags[i].mask; i++)
		if (!matches_any_time(dump, reg))
			json_literal(row->flags[i].name, "%d",
				     field_value(value, row->flags[i].mask));
	json_close('}');
	json_close('}');
}

static void print_json(const struct dump *dump)
{
	const struct bus *bus = dump->bus;
	struct mode mode = decode_mode(bus->chip, dump->regs);

	json_open(NULL, '{');
	wiring_json(&bus->wiring);
	/* This is the verdict that the driver gives at its probe. */
	json_bool("valid", dump->has_date && !dump->stopped && !dump->lost && !dump->dead_line);
	json_literal("time", dump->has_date ? "%lld" : "null", (long long)dump->date);
	json_bool("stopped", dump->stopped);
	json_bool("lost", dump->lost);
	json_literal("hours", mode.twelve_hour ? "12" : "24");
	json_bool("binary", mode.binary);
	json_open("registers", '[');
	for (int reg = 0; reg < bus->chip->first_ram; reg++)
		print_json_row(dump, reg);
	json_close(']');
	json_open("ram", '[');
	for (int reg = bus->chip->first_ram; reg < bus->wiring.registers; reg++)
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
	for (int reg = bus->chip->clock_registers; reg < wiring.registers; reg++)
		dump.regs[reg] = bus_read(bus, reg);

	dump.bus = bus;
	dump.has_date = decode_date(bus->chip, dump.regs, &dump.date);
	dump.stopped = clock_is_halted(bus, dump.regs);
	dump.lost = bus->chip->has_lost_time && bus->chip->has_lost_time(&wiring, dump.regs);
	dump.dead_line = bus->chip->shows_dead_line && bus->chip->shows_dead_line(dump.regs);
	if (options->json)
		print_json(&dump);
	else
		print_text(&dump);

	return 0;
}
