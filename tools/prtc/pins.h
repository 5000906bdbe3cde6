/* SPDX-License-Identifier: GPL-2.0-only */
/* A chip on GPIO pins, with no driver in between */
#ifndef PINS_H
#define PINS_H

#include "prtc.h"
#include "rtc-58321.h"
#include "rtc-62421.h"
#include "rtc-mc146818.h"

enum kind { RTC58321, RTC62421, MC146818 };

enum signal { D0, A0 = D0 + 8, CS = A0 + 4, ALE, RD, WR, DIR, STOP, BUSY, IRQ, SIGNALS };

/* A set of signals */
#define SIGNAL(s)	(1U << (s))
#define DATA_SIGNALS	(0xffU << D0)
#define ADDRESS_SIGNALS	(0xfU << A0)

#define UNWIRED		(-1)

struct wiring {
	enum kind kind;
	const char *name;	/* of the overlay and the module */
	int data_bits;
	int registers;
	long strobe_ns;
	long crystal_hz;
	unsigned int active_low;
	int pin[SIGNALS];
};

/* wiring.c */
extern struct wiring wiring;
extern const char * const signal_names[SIGNALS];
void parse_wiring(void);

static inline bool wired(int signal)
{
	return wiring.pin[signal] != UNWIRED;
}

/* gpio.c: the only file that knows libgpiod. Levels are the wire's. */
enum line_mode { DRIVE_LOW, DRIVE_HIGH, PULL_DOWN, PULL_UP, WATCH_EDGES };

bool gpio_open(const char *path);
void gpio_close(void);
const char *gpio_label(void);
int gpio_line_count(void);
const char *gpio_owner(int pin);	/* NULL if it is free */
void gpio_set(int pin, enum line_mode mode);
bool gpio_get(int pin);
bool gpio_wait_edge(int pin, int64_t ns);

/* bus.c */
void bus_open(void);
void bus_park(void);
void bus_settle(void);
void bus_set(int signal, bool active);
void bus_pull(int signal, bool up);
bool bus_active(int signal);
void bus_pull_data(bool up);
int bus_sample_data(void);
int bus_read(int reg);
int bus_read_steady(int reg);
void bus_write(int reg, int value);

/* registers.c: the clock's registers, without the MC146818's C, D and RAM */
#define CLOCK_REGISTERS	16

int clock_register_count(void);
void read_clock(int *regs);
void write_clock(const int *regs);
void start_clock(void);
bool clock_is_halted(const int *regs);
bool clock_date(const int *regs, time_t *date);
int mc146818_divider(void);

#endif
