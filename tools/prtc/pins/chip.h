/* SPDX-License-Identifier: GPL-2.0-only */
/* What prtc knows of a kind of chip, and of one chip's wiring. chips/ has a table for each kind. */
#ifndef CHIP_H
#define CHIP_H

#include "base/base.h"

#define MAX_PINS	256
#define UNWIRED		(-1)

/* The time and the control registers are among the first addresses. Any RAM follows. */
#define CLOCK_REGISTERS	16
#define MAX_REGISTERS	128

/* GATE belongs to the circuit that starts a halted Pi. It is no part of the bus. */
enum signal { D0, A0 = D0 + 8, CS = A0 + 4, ALE, RD, WR, DIR, STOP, BUSY, IRQ, GATE, SIGNALS };

/* A set of signals */
#define SIGNAL(s)	(1U << (s))
#define DATA_SIGNALS	(0xffU << D0)
#define ADDRESS_SIGNALS	(0xfU << A0)

/* Returns the first signal of @set from @signal on, or SIGNALS. */
static inline int next_signal(unsigned int set, int signal)
{
	return signal + __builtin_ctz((set | SIGNAL(SIGNALS)) >> signal);
}

#define for_each_signal(s, set)							\
	for (int (s) = next_signal(set, 0); (s) < SIGNALS; s = next_signal(set, (s) + 1))

struct wiring {
	const struct chip *chip;
	const char *compatible;
	int registers;			/* with the RAM */
	int century_byte;		/* a byte of RAM that the chip may change itself, or 0 */
	int first_tick_ms;		/* from the start of the divider to the first second */
	bool ignores_battery;
	const char *battery_fix;	/* what else can keep the battery's flag clear, or NULL */
	long strobe_ns;
	long crystal_hz;
	unsigned int wired, active_low;	/* sets of signals */
	int pin[SIGNALS];		/* UNWIRED for a signal that is not in @wired */
};

/* A part, by what is printed on it */
struct part {
	const char *names;
	const struct chip *chip;
	const char *compatibles;	/* NULL if the name stands for the whole family */
	const char *parameter;		/* the overlay's parameter for this part, or NULL */
};

/* Some bits of one register. A chip that has no such bits leaves the mask 0. */
struct bits {
	int reg, mask;
};

/* One register. @stored has the bits that the datasheet says will read as they were written. */
struct row {
	const char *name;
	int stored;
	int number;			/* the bits that hold a number */
	struct { int mask; const char *name; } flags[8];
};

/* The two rows of a field on a 4-bit chip */
#define DIGITS(reg, name, stored_tens, tens, ...)				\
	[reg] = { name, 0xf, 0xf, { } },					\
	[(reg) + 1] = { name ", tens", stored_tens, tens, { __VA_ARGS__ } }

enum field { SEC, MIN, HOUR, MDAY, MON, YEAR, FIELDS };

struct bus;

/* In an array @regs, the index is the address. An operation marked as optional may be NULL. */
struct chip {
	const char *name;		/* of the overlay and the module */
	const char *compatibles;
	const void *overlay;		/* the compiled overlay, as built into prtc */
	const struct part *parts;	/* the first match counts; ends with no names */

	/* The bus */
	int data_bits;
	long strobe_ns;			/* the default, which is also the minimum */
	long pulse_ns;			/* the longest phase of a bus cycle, by default */
	long write_recovery_ns;
	bool selects_during_ale;	/* CS must begin while ALE is active */
	bool has_stop_pin;		/* which acts only while the chip is selected */
	const char *unread_wires;	/* those that reading the time does not test, in words */

	/* The registers */
	struct row rows[CLOCK_REGISTERS];
	int registers;			/* with the RAM */
	int clock_registers;		/* how many can be read with no side effect */
	int steady_registers;		/* how many of those change only with the seconds */
	int first_ram;			/* @registers if there is no RAM */
	const char *large_part;		/* the name of a part with more RAM, or NULL */
	int large_registers;		/* of that part */
	bool is_pc_cmos;		/* other tools' raw images are of this chip */
	int quiet_register;		/* one that a carry leaves alone, as a rule */
	int initial[CLOCK_REGISTERS];	/* the control registers during a test */
	struct bits test_mode;
	struct bits updating;		/* set while the time cannot be read */
	struct bits battery_good;	/* on some parts, a read sets it */
	const char *battery_parts;	/* the devices on which it does not, or NULL */
	const char *read_effects;	/* what reading all registers changes, or NULL */

	/* The calendar. On a 4-bit chip a field is two registers: the units, and then the tens. */
	int fields[FIELDS];
	int weekday, lowest_weekday;
	int pm;				/* the bit in the hours, taken as one byte */
	int years;			/* the year counts as valid below this */
	struct bits hours_24, binary;
	int alarms[HOUR + 1];		/* all 0 if the chip has no alarm */
	int alarm_any;			/* from this value up, an alarm register always matches */

	/* The first second after a set */
	int first_tick_ms;
	struct {
		const char *compatibles;	/* NULL if there are no such parts */
		const char *parameters;		/* of the module, each of which declares one */
		const char *if_undeclared, *if_mistaken;	/* hints for prtc selftest */
	} slow_start;			/* parts that take 1 s */
	bool first_tick_varies;

	/* The register that enables the interrupt, and two values for its bits */
	struct bits irq_control;
	int irq_off, irq_each_second;

	/* Optional. Takes in what is special to the part. Returns NULL, or what is wrong. */
	const char *(*read_node)(struct wiring *wiring, const void *tree, int node);
	/* Optional. Whether the control registers keep the clock from counting at its rate */
	bool (*is_halted)(const struct wiring *wiring, const int *regs);
	/* Optional. Changes @regs so that the clock is not halted. */
	void (*enable_counting)(const struct wiring *wiring, int *regs);
	/* Optional. Whether @regs record a loss of the time, and how to remove that record */
	bool (*has_lost_time)(const struct wiring *wiring, const int *regs);
	void (*forget_loss)(int *regs);
	/* Optional. Whether @regs show that a data line is dead, by a pattern that a set left */
	bool (*shows_dead_line)(const int *regs);
	/* Optional. Whether a running chip's control registers can read so, over good wires */
	bool (*is_plausible)(const struct wiring *wiring, const int *regs);
	/* Optional. Whether a set to @date can lead to a wrong date */
	bool (*cannot_set)(time_t date);
	/* Writes all clock registers, control registers included, and starts a new second. */
	void (*write_clock)(struct bus *bus, const int *regs);
	/* For a chip with an interrupt. Clears a pending one, and writes @irq_control. */
	void (*write_irq_control)(struct bus *bus, int value);
	/* For a chip with no RAM. Writes and restores a register. Returns the suspect signals. */
	unsigned int (*test_write)(struct bus *bus, const int *regs);
};

static inline bool is_active_low(const struct wiring *wiring, int signal)
{
	return wiring->active_low & SIGNAL(signal);
}

static inline bool is_set(const int *regs, struct bits bits)
{
	return regs[bits.reg] & bits.mask;
}

#endif
