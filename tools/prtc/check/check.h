/* SPDX-License-Identifier: GPL-2.0-only */
/* The stages of prtc check. Each reports what it finds, and returns false on a fault. */
#ifndef CHECK_H
#define CHECK_H

#include "pins/pins.h"

/* The address lines, the select, the strobes, DIR and STOP */
#define CONTROL_SIGNALS	(SIGNAL(STOP + 1) - SIGNAL(A0))

struct check {
	struct bus *bus;
	struct report report;
	bool may_write;
};

static inline bool is_control(const struct bus *bus, int signal)
{
	return wired(bus, signal) && SIGNAL(signal) & CONTROL_SIGNALS;
}

/* check.c */
bool check_connection(struct check *check, int *regs);

/* fault.c */
PRINTF(4) bool fault(struct check *check, const char *test, unsigned int candidates,
		     const char *format, ...);

/* wires.c: what shows on the host's own pins */
bool check_wires(struct check *check);

/* read.c: what reading the chip shows */
bool check_answers(struct check *check, const int *regs);
bool check_busy(struct check *check);
bool check_counting(struct check *check, const int *regs);
bool await_tick(struct bus *bus, int64_t poll_ns);

/* write.c: what writing to the chip shows */
bool check_writing(struct check *check, const int *regs);
bool check_interrupt(struct check *check);
bool check_stop(struct check *check);
/* Starts a stopped clock, and puts @regs back when the program ends. */
void start_until_exit(struct bus *bus, const int *regs);

#endif
