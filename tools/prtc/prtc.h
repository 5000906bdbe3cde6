/* SPDX-License-Identifier: GPL-2.0-only */
/* What every part of prtc uses */
#ifndef PRTC_H
#define PRTC_H

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define ARRAY_SIZE(a)	((int)(sizeof(a) / sizeof((a)[0])))
#define PRINTF(n)	__attribute__((format(printf, n, n + 1)))
#define NORETURN	__attribute__((noreturn))

#define US		1000LL
#define MS		1000000LL
#define SECOND		1000000000LL

enum { EXIT_FAULT = 1, EXIT_USAGE = 2, EXIT_CANNOT = 3 };

struct options {
	bool json;
	bool write;
	const char *gpiochip;
	long count;
	long seconds;
	char **args;		/* what is not an option */
	int arg_count;
};

extern struct options options;

int run_check(void);
int run_dump(void);
int run_status(void);
int run_watch(void);
int run_selftest(void);
int run_drift(void);

/* process.c */
NORETURN PRINTF(2) void die(int status, const char *format, ...);
PRINTF(1) void warn(const char *format, ...);
PRINTF(1) const char *text(const char *format, ...);	/* lives for the next 31 calls */
long parse_number(const char *name, const char *value, long min, long max);
void catch_signals(void);
void exit_if_interrupted(void);
int64_t clock_ns(clockid_t clock);
int64_t now(void);
void delay(int64_t ns);		/* always runs to its end */
void nap(int64_t ns);		/* a signal ends the program here */

/* output.c */
enum verdict { PASSED, FAILED, UNTESTED };

const char *verdict_word(enum verdict verdict);
void print_verdict(enum verdict verdict, const char *name, const char *detail);
const char *date_text(time_t date);
void json_open(const char *key, char bracket);
void json_close(char bracket);
void json_string(const char *key, const char *value);	/* NULL is null */
PRINTF(2) void json_literal(const char *key, const char *format, ...);
void json_bool(const char *key, bool value);

#endif
