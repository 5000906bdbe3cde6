/* SPDX-License-Identifier: GPL-2.0-only */
/* The stages of prtc check. Each reports what it finds, and returns false on a fault. */
#ifndef CHECK_H
#define CHECK_H

#include <sys/param.h>

#include "wiring/wiring.h"

/* The address lines, the select, the strobes, DIR and STOP */
#define CONTROL_SIGNALS	(SIGNAL(STOP + 1) - SIGNAL(A0))

#define USUAL_TICKS	64	/* enough for any measurement on the pins */
#define MAX_TICKS	900
#define TOO_SLOW	"the bus is too slow, or the host too busy"

/* The least and the most that a moment or a duration can be */
struct span {
	int64_t from, to;
};

/* Ticks of one clock, with none missing between them. Times are on raw_now(). */
struct ticks {
	int64_t (*sample)(void *clock);	/* changes with each tick; negative after an error */
	void *clock;
	int64_t sampled_at;
	int count;
	struct span at[MAX_TICKS];
	struct span second;		/* the length of the clock's second */
};

struct check {
	struct bus *bus;
	struct report report;
	bool may_write, thorough;
	bool battery_was_low;		/* at the first read of its flag */
	int excused_byte;		/* of the RAM, which need not work, or 0 */
	struct ticks ticks;
};

static inline int64_t midpoint(struct span span)
{
	return span.from + (span.to - span.from) / 2;
}

/* fault.c */
bool add_pin_fault(struct check *check, const char *test, unsigned int candidates,
		   const char *detail);

#define fault(check, test, signals, ...) add_pin_fault(check, test, signals, text(__VA_ARGS__))

/* ticks.c */
int64_t raw_now(void);
int64_t sample_pins(void *bus);
bool time_tick(struct ticks *ticks);
double ticks_ppm(const struct ticks *ticks, double *error);
bool report_rate(struct report *report, struct ticks *ticks);
const char *why_undecided(const struct report *report);

/* preserve.c */
bool find_phase(struct bus *bus, int *regs, struct span *phase);
bool write_in_phase(struct bus *bus, int *regs, struct span phase);
bool preserve_clock(struct bus *bus);
bool restore_preserved_clock(void);

/* wires.c: what shows on the host's own pins */
bool check_wires(struct check *check);

/* read.c: what reading the chip shows */
bool check_connection(struct check *check, int *regs);
bool check_busy(struct check *check);
bool check_counting(struct check *check, int *regs);
void check_battery(struct check *check, const int *regs);

/* write.c: what writing to the chip shows */
bool check_writing(struct check *check, const int *regs);
bool check_interrupt(struct check *check);
bool check_stop(struct check *check);

/* thorough.c */
bool check_minute(struct check *check);
bool check_digits(struct check *check, const int *regs);

#endif
