// SPDX-License-Identifier: GPL-2.0-only
/* The list of results that check, selftest and doctor keep */

#include <unistd.h>

#include "base/report.h"

#define DETAIL_COLUMN	22

static const struct {
	const char *word, *json;
	int colour;
} verdicts[] = {
	[PASSED] = { "ok", "ok", 32 },
	[FAILED] = { "FAULT", "fault", 31 },
	[UNTESTED] = { "untested", "untested", 33 },
};

static bool use_colour(void)
{
	const char *term = getenv("TERM"), *refused = getenv("NO_COLOR");

	return isatty(STDOUT_FILENO) && term && strcmp(term, "dumb") && !(refused && *refused);
}

/* Returns @lines with a newline and @columns blanks before each line, or "" for NULL. */
const char *indent(const char *lines, int columns)
{
	const char *result = "";

	for_each_token(line, lines, "\n")
		result = text("%s\n%*s%s", result, columns, "", line);

	return result;
}

static void print_result(const struct result *result)
{
	const char *word = verdicts[result->verdict].word;

	if (use_colour())
		printf("\033[%dm%-8s\033[0m", verdicts[result->verdict].colour, word);
	else
		printf("%-8s", word);
	printf(" %-12s %s%s\n", result->name, printable(result->detail),
	       printable(indent(result->fix, DETAIL_COLUMN)));
}

bool report_add(struct report *report, enum verdict verdict, const char *name, const char *fix,
		const char *detail)
{
	struct result *result = xzalloc(sizeof(*result));

	/* A signal can make a system call fail. Exit now, so that this is not shown as a fault. */
	exit_if_interrupted();

	*result = (struct result) {
		.verdict = verdict, .name = name, .detail = detail, .fix = fix,
	};
	if (report->last)
		report->last->next = result;
	else
		report->results = result;
	report->last = result;
	report->count++;
	report->failures += verdict == FAILED;
	if (!report->quiet)
		print_result(result);

	return verdict != FAILED;
}

/* Adds the keys "ok" and "tests". @add_keys, unless NULL, adds more keys to each test. */
void report_json(const struct report *report, void (*add_keys)(const struct result *result))
{
	json_bool("ok", !report->failures);
	json_open("tests", '[');
	for (const struct result *result = report->results; result; result = result->next) {
		json_open(NULL, '{');
		json_string("name", result->name);
		json_string("result", verdicts[result->verdict].json);
		json_string("detail", result->detail);
		if (add_keys)
			add_keys(result);
		json_close('}');
	}
	json_close(']');
}
