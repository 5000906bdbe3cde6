// SPDX-License-Identifier: GPL-2.0-only
/* Motorola's MC146818 and its clones, and Dallas's DS12887 */

#include "rtc-mc146818.h"
#include "chips/chips.h"
#include "tree/tree.h"

/* The compatibles of Hitachi's HD146818. The second is the older name for the same part. */
#define HD146818	"hitachi,hd146818|motorola,mc146818p"

/* A DS12C887 keeps the century in this byte of the RAM, and changes it by itself. */
#define CENTURY_BYTE	0x32

/* libfdt needs its blobs aligned. */
static const unsigned char overlay[] __attribute__((aligned(8))) = {
#include "rtc-mc146818.inc"
};

static const struct part parts[] = {
	{ "?(mc)146818", &mc146818_chip, NULL, NULL },
	{ "?(mc|hd)146818a*([a-z])", &mc146818_chip, "motorola,mc146818a", NULL },
	{ "?(mc)146818*([a-z])", &mc146818_chip, "motorola,mc146818[ap]", NULL },
	{ "hd146818*([a-z])", &mc146818_chip, HD146818, "hd146818" },
	{ "?(kr|КР|кр)512@(vi|ВИ|ви)1", &mc146818_chip, "motorola,mc146818[ap]", NULL },
	{ "?(ds)12?([bc])887?(a)?(+)", &mc146818_chip, "dallas,ds12887", "ds12887" },
	/* The DS12887 has a DS12885 inside. The M48T86's sheet calls the other three compatible. */
	{ "?(ds)12885*([a-z])?(+)", &mc146818_chip, "dallas,ds12887", "ds12887" },
	{ "bq328[57]?(a)?(p|s|q|mt)", &mc146818_chip, "dallas,ds12887", "ds12887" },
	{ "?(m)48t86?([a-z]*)", &mc146818_chip, "dallas,ds12887", "ds12887" },
	{ }
};

static const char *read_node(struct wiring *wiring, const void *tree, int node)
{
	wiring->ignores_battery = tree_getprop(tree, node, "motorola,ignore-vrt");
	if (strcmp(wiring->compatible, "dallas,ds12887")) {
		wiring->battery_fix =
			"If this part has a PS pin, look at that. If it is tied low: novrt";
		return NULL;
	}

	wiring->registers = DS12887_REGS;
	wiring->century_byte = CENTURY_BYTE;
	if (wiring->crystal_hz != 32768)
		return "xtal: a DS12887 has its own crystal, of 32768 Hz";

	return NULL;
}

/* Returns the DV bits of register A that suit the crystal. */
static int divider(const struct wiring *wiring)
{
	if (wiring->crystal_hz == 32768)
		return MC146818_A_DV_32KHZ;

	return wiring->crystal_hz == 1048576 ? MC146818_A_DV_1MHZ : MC146818_A_DV_4MHZ;
}

static bool is_halted(const struct wiring *wiring, const int *regs)
{
	return regs[MC146818_B] & MC146818_B_SET ||
	       (regs[MC146818_A] & MC146818_A_DV) != divider(wiring);
}

static void enable_counting(const struct wiring *wiring, int *regs)
{
	int dv = regs[MC146818_A] & MC146818_A_DV;

	/* A divider for another crystal is kept, since the old computer may have that crystal. */
	if (dv > MC146818_A_DV_32KHZ || wiring->registers == DS12887_REGS)
		dv = divider(wiring);

	regs[MC146818_A] = dv | (regs[MC146818_A] & MC146818_A_RS);
	regs[MC146818_B] &= ~MC146818_B_SET;
}

/* The driver marks a chip that has lost its time with these three alarm bytes. */
static bool has_loss_mark(const int *regs)
{
	return regs[MC146818_SEC_ALARM] == MC146818_MAGIC_SEC &&
	       regs[MC146818_MIN_ALARM] == MC146818_MAGIC_MIN &&
	       regs[MC146818_HOUR_ALARM] == MC146818_MAGIC_HOUR;
}

static bool has_lost_time(const struct wiring *wiring, const int *regs)
{
	return has_loss_mark(regs) ||
	       (!wiring->ignores_battery && !(regs[MC146818_D] & MC146818_D_VRT));
}

static void forget_loss(int *regs)
{
	if (has_loss_mark(regs))
		regs[MC146818_HOUR_ALARM] = 0;
}

/* The driver's set leaves all ones in the alarm registers, so each then lacks the same bit. */
static bool shows_dead_line(const int *regs)
{
	return regs[MC146818_MIN_ALARM] == regs[MC146818_SEC_ALARM] &&
	       regs[MC146818_HOUR_ALARM] == regs[MC146818_SEC_ALARM] &&
	       __builtin_popcount(regs[MC146818_SEC_ALARM]) == 7;
}

/* DV and VRT must be in their places. */
static bool is_plausible(const struct wiring *wiring, const int *regs)
{
	return (regs[MC146818_A] & MC146818_A_DV) == divider(wiring) &&
	       (regs[MC146818_D] & 0xf0) != 0x40;
}

/* A chip that is set in the last two seconds of a month can roll over to a wrong date. */
static bool cannot_set(time_t date)
{
	struct tm tm;

	gmtime_r(&date, &tm);
	return tm.tm_mday >= 28 && tm.tm_hour == 23 && tm.tm_min == 59 && tm.tm_sec >= 58;
}

/* Reading register C clears the flags. */
static void write_b(struct bus *bus, int value)
{
	bus_read(bus, MC146818_C);
	bus_write(bus, MC146818_B, value);
}

static void write_clock(struct bus *bus, const int *regs)
{
	int a = regs[MC146818_A];

	bus_write(bus, MC146818_B, regs[MC146818_B] | MC146818_B_SET);
	bus_write(bus, MC146818_A, (a & MC146818_A_RS) | MC146818_A_DV_RESET);
	for (int reg = MC146818_SEC; reg <= MC146818_YEAR; reg++)
		bus_write(bus, reg, regs[reg]);
	write_b(bus, regs[MC146818_B]);
	/* Some emulated chips do not store a weekday that is written while SET is on. */
	bus_write(bus, MC146818_WDAY, regs[MC146818_WDAY]);
	/* DV values 3 to 5 are factory test modes. Write divider reset in their place. */
	if ((a & MC146818_A_DV) > MC146818_A_DV_32KHZ)
		a |= MC146818_A_DV_RESET;
	bus_write(bus, MC146818_A, a);
}

const struct chip mc146818_chip = {
	.name = "rtc-mc146818",
	.compatibles = "motorola,mc146818a|dallas,ds12887|" HD146818,
	.overlay = overlay,
	.parts = parts,

	.data_bits = 8,
	.strobe_ns = MC146818_STROBE_NS,
	.pulse_ns = MC146818_PULSE_NS,
	.selects_during_ale = true,	/* for parts with the date code GC6XXXX */
	.unread_wires = "wr or irq",

	.rows = {
		[MC146818_SEC] = { "seconds", 0x7f, 0xff, { } },
		[MC146818_SEC_ALARM] = { "seconds, alarm", 0xff, 0xff, { } },
		[MC146818_MIN] = { "minutes", 0xff, 0xff, { } },
		[MC146818_MIN_ALARM] = { "minutes, alarm", 0xff, 0xff, { } },
		[MC146818_HOUR] = { "hours", 0xff, 0x7f, { { MC146818_HOUR_PM, "PM" } } },
		[MC146818_HOUR_ALARM] = { "hours, alarm", 0xff, 0x7f, {
			{ MC146818_HOUR_PM, "PM" } } },
		[MC146818_WDAY] = { "weekday", 0xff, 0xff, { } },
		[MC146818_MDAY] = { "day", 0xff, 0xff, { } },
		[MC146818_MON] = { "month", 0xff, 0xff, { } },
		[MC146818_YEAR] = { "year", 0xff, 0xff, { } },
		[MC146818_A] = { "control A", MC146818_A_DV | MC146818_A_RS, 0, {
			{ MC146818_A_UIP, "UIP" }, { MC146818_A_DV, "DV" },
			{ MC146818_A_RS, "RS" } } },
		[MC146818_B] = { "control B", 0xff, 0, {
			{ MC146818_B_SET, "SET" }, { MC146818_B_PIE, "PIE" },
			{ MC146818_B_AIE, "AIE" }, { MC146818_B_UIE, "UIE" },
			{ MC146818_B_SQWE, "SQWE" }, { MC146818_B_BINARY, "BINARY" },
			{ MC146818_B_24H, "24H" }, { MC146818_B_DSE, "DSE" } } },
		[MC146818_C] = { "control C", 0, 0, {
			{ MC146818_C_IRQF, "IRQF" }, { MC146818_C_PF, "PF" },
			{ MC146818_C_AF, "AF" }, { MC146818_C_UF, "UF" } } },
		[MC146818_D] = { "control D", 0, 0, { { MC146818_D_VRT, "VRT" } } },
	},
	.registers = MC146818_REGS,
	.clock_registers = MC146818_C,
	.steady_registers = MC146818_C,
	.first_ram = MC146818_RAM,
	.large_part = "DS12887",
	.large_registers = DS12887_REGS,
	.is_pc_cmos = true,
	.quiet_register = MC146818_B,
	/* If a test is killed, the mark of a lost time keeps the driver from trusting its date. */
	.initial = {
		[MC146818_SEC_ALARM] = MC146818_MAGIC_SEC,
		[MC146818_MIN_ALARM] = MC146818_MAGIC_MIN,
		[MC146818_HOUR_ALARM] = MC146818_MAGIC_HOUR,
		[MC146818_A] = MC146818_A_DV_RESET,
		[MC146818_B] = MC146818_B_24H,
	},
	.updating = { MC146818_A, MC146818_A_UIP },
	.battery_good = { MC146818_D, MC146818_D_VRT },
	.battery_parts = "*ds12887*",
	.read_effects =
		"Reading C has cleared its flags. On a Motorola part, reading D has set VRT.",

	.fields = { MC146818_SEC, MC146818_MIN, MC146818_HOUR, MC146818_MDAY, MC146818_MON,
		    MC146818_YEAR },
	.weekday = MC146818_WDAY,
	.lowest_weekday = 1,
	.pm = MC146818_HOUR_PM,
	.years = 100,
	.hours_24 = { MC146818_B, MC146818_B_24H },
	.binary = { MC146818_B, MC146818_B_BINARY },
	.alarms = { MC146818_SEC_ALARM, MC146818_MIN_ALARM, MC146818_HOUR_ALARM },
	.alarm_any = MC146818_ALARM_ANY,

	.first_tick_ms = MC146818_FIRST_TICK_MS,
	.slow_start = {
		.compatibles = HD146818,
		.parameters = "hd146818 plain",
		.if_undeclared =
			"; or, as this behaves like Hitachi's part, the parameter hd146818",
		.if_mistaken =
			"; or, as this behaves like Motorola's part, leave out hd146818 or plain",
	},

	.irq_control = { MC146818_B, MC146818_B_PIE | MC146818_B_AIE | MC146818_B_UIE },
	.irq_each_second = MC146818_B_UIE,

	.read_node = read_node,
	.is_halted = is_halted,
	.enable_counting = enable_counting,
	.has_lost_time = has_lost_time,
	.forget_loss = forget_loss,
	.shows_dead_line = shows_dead_line,
	.is_plausible = is_plausible,
	.cannot_set = cannot_set,
	.write_clock = write_clock,
	.write_irq_control = write_b,
};
