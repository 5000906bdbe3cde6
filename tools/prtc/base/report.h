/* SPDX-License-Identifier: GPL-2.0-only */
/* Results, for people and as JSON */
#ifndef REPORT_H
#define REPORT_H

#include "base/base.h"

/* json.c. @key is NULL for the outermost object, and for an element of an array. */
void json_open(const char *key, char bracket);
void json_close(char bracket);
void json_string(const char *key, const char *value);	/* a NULL @value prints null */
PRINTF(2) void json_literal(const char *key, const char *format, ...);
void json_bool(const char *key, bool value);

/* report.c */
enum verdict { PASSED, FAILED, UNTESTED };

struct result {
	struct result *next;
	enum verdict verdict;
	const char *name;
	const char *detail;
	const char *fix;		/* what to do: lines for below the detail, or NULL */
	unsigned int candidates;	/* the signals that may be at fault */
};

struct report {
	bool quiet;			/* results are not printed as they come */
	struct result *results, *last;
	int count;
	int failures;
};

/* Adds a result. Returns false if it is a fault. */
bool report_add(struct report *report, enum verdict verdict, const char *name, const char *fix,
		const char *detail);

/* These take the detail as printf() does. */
#define report_test(report, ok, name, ...)					\
	report_add(report, (ok) ? PASSED : FAILED, name, NULL, text(__VA_ARGS__))
#define report_pass(report, name, ...)	report_add(report, PASSED, name, NULL, text(__VA_ARGS__))
#define report_untested(report, name, ...) report_advice(report, name, NULL, __VA_ARGS__)
#define report_advice(report, name, fix, ...)					\
	report_add(report, UNTESTED, name, fix, text(__VA_ARGS__))
#define report_fault(report, name, fix, ...)					\
	report_add(report, FAILED, name, fix, text(__VA_ARGS__))

const char *indent(const char *lines, int columns);
void report_json(const struct report *report, void (*add_keys)(const struct result *result));

#endif
