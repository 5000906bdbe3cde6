/* SPDX-License-Identifier: GPL-2.0-only */
/* A chip on GPIO pins, with no driver in between */
#ifndef PINS_H
#define PINS_H

#include "commands.h"
#include "pins/calendar.h"

/* No chip is busy for longer than this when it counts a second. */
#define LONGEST_CARRY	(3 * MS)

/* gpio.c: the only file that calls libgpiod. Levels are electrical: high or low. */
enum line_mode { DRIVE_LOW, DRIVE_HIGH, PULL_DOWN, PULL_UP, WATCH_EDGES };

struct gpio {
	const char *name;		/* gpiochipN */
	const char *label;
	int line_count;
	struct gpiod_chip *chip;
#if LIBGPIOD == 1
	struct gpiod_line *lines[MAX_PINS];
#else
	struct gpiod_line_request *lines[MAX_PINS];
#endif
	enum line_mode modes[MAX_PINS];
};

struct gpio *gpio_open(const char *path);	/* NULL with errno */
void gpio_close(struct gpio *gpio);
const char *gpio_consumer(struct gpio *gpio, int pin);	/* NULL if it is free */
void gpio_set(struct gpio *gpio, int pin, enum line_mode mode);
bool gpio_get(struct gpio *gpio, int pin);
bool gpio_wait_edge(struct gpio *gpio, int pin, int64_t ns);

/* controller.c */
const char *controller_with_phandle(uint32_t phandle);
struct gpio *open_controller(const char *name, const struct wiring *wiring);

/* bus.c: signals and bus cycles. "Active" is low for an active-low signal. */
struct bus {
	struct wiring wiring;
	enum kind kind;
	int data_bits;
	struct gpio *gpio;
	bool data_pulled_up;
	bool stays_selected;
};

static inline bool wired(const struct bus *bus, int signal)
{
	return bus->wiring.pin[signal] != UNWIRED;
}

struct bus *bus_open(const struct wiring *wiring, const char *controller);
void bus_close(struct bus *bus);
void bus_settle(struct bus *bus);
void bus_set(struct bus *bus, int signal, bool active);
void bus_set_and_settle(struct bus *bus, int signal, bool active);
void bus_pull(struct bus *bus, int signal, bool up);
bool bus_is_high(struct bus *bus, int signal);
bool bus_active(struct bus *bus, int signal);
bool bus_wait_edge(struct bus *bus, int signal, int64_t ns);
void bus_keep_selected(struct bus *bus, bool selected);
void bus_pull_data(struct bus *bus, bool up);
int bus_sample_data(struct bus *bus);
int bus_read(struct bus *bus, int reg);
int bus_read_stable(struct bus *bus, int reg);
void bus_write(struct bus *bus, int reg, int value);

/*
 * registers.c: reading and writing the clock's registers as a whole. In an array of them,
 * the index is the address. The MC146818's C, D and RAM are not among them.
 */
#define CLOCK_REGISTERS	16

int clock_register_count(const struct bus *bus);
void read_clock(struct bus *bus, int *regs);
void write_clock(struct bus *bus, const int *regs);
void start_clock(struct bus *bus);
bool clock_is_in_test(const struct bus *bus, const int *regs);
bool clock_is_halted(const struct bus *bus, const int *regs);
int mc146818_divider(const struct bus *bus);
void rtc62421_write_ce(struct bus *bus, int value);

#endif
