/* SPDX-License-Identifier: GPL-2.0-only */
/* The stages of prtc check. Each reports what it finds, and returns false on a fault. */
#ifndef CHECK_H
#define CHECK_H

#include "pins.h"

PRINTF(2) bool pass(const char *test, const char *format, ...);
PRINTF(2) bool untested(const char *test, const char *format, ...);
PRINTF(3) bool fault(const char *test, unsigned int candidates, const char *format, ...);

/* check-wires.c: what shows on the host's own pins */
bool check_wires(void);

/* check-read.c: what reading the chip shows */
bool check_answers(const int *regs);
bool check_busy(void);
bool check_counting(const int *regs);
bool await_tick(int64_t poll_ns);

/* check-write.c */
bool check_writing(const int *regs);
bool check_interrupt(void);
bool check_stop(void);
void start_for_now(const int *regs);

#endif
