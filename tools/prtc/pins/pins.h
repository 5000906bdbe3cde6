/* SPDX-License-Identifier: GPL-2.0-only */
/* A chip on GPIO pins, with no driver in between */
#ifndef PINS_H
#define PINS_H

#include "pins/chip.h"

/* No chip is busy for longer than this when it counts a second. */
#define LONGEST_CARRY	(3 * MS)

/* A clock that has not ticked after this long does not run. */
#define TICK_LIMIT	(2200 * MS)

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

/* bus.c: signals and bus cycles. "Active" is low for an active-low signal. */
struct bus {
	struct wiring wiring;
	const struct chip *chip;
	struct gpio *gpio;
	bool data_pulled_up;
	bool stays_selected;
};

static inline bool wired(const struct bus *bus, int signal)
{
	return bus->wiring.pin[signal] != UNWIRED;
}

struct bus *bus_take(const struct wiring *wiring, struct gpio *gpio);
void bus_close(struct bus *bus);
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

/* calendar.c: dates in an array of registers. Nothing here touches a chip. */
struct mode {
	bool twelve_hour;
	bool binary;		/* instead of BCD */
};

time_t date_of(int year, int month, int day, int hour);
struct mode decode_mode(const struct chip *chip, const int *regs);
int decode_seconds(const struct chip *chip, const int *regs);	/* -1 if they are illegal */
bool decode_date(const struct chip *chip, const int *regs, time_t *date);
void encode_date(const struct chip *chip, int *regs, struct mode mode, time_t date);
int first_difference(const struct chip *chip, const int *regs, const int *other);
bool differs_only_in_time(const struct chip *chip, const int *regs, const int *other);
bool is_unsafe_to_set(const struct chip *chip, time_t date);

/* registers.c: the clock registers as a whole */
void read_clock(struct bus *bus, int *regs);
void start_clock(struct bus *bus, int *regs, time_t date, bool binary);
bool clock_is_halted(const struct bus *bus, const int *regs);
int next_second(struct bus *bus, int before, int64_t poll_ns);
bool await_tick(struct bus *bus, int64_t poll_ns);
int try_patterns(struct bus *bus, int reg, int first, int second);

#endif
