// SPDX-License-Identifier: GPL-2.0-only
/* Results, for people and as JSON */

#include <stdarg.h>
#include <unistd.h>

#include "prtc.h"

static int depth;
static bool needs_comma;

static bool use_colour(void)
{
	const char *term = getenv("TERM"), *refused = getenv("NO_COLOR");

	return isatty(STDOUT_FILENO) && term && strcmp(term, "dumb") && !(refused && *refused);
}

const char *verdict_word(enum verdict verdict)
{
	return verdict == PASSED ? "ok" : verdict == FAILED ? "fault" : "untested";
}

void print_verdict(enum verdict verdict, const char *name, const char *detail)
{
	static const int colours[] = { [PASSED] = 32, [FAILED] = 31, [UNTESTED] = 33 };
	const char *word = verdict == FAILED ? "FAULT" : verdict_word(verdict);

	if (use_colour())
		printf("\033[%dm%-8s\033[0m", colours[verdict], word);
	else
		printf("%-8s", word);
	printf(" %-12s %s\n", name, detail);
}

const char *date_text(time_t date)
{
	char buffer[32];
	struct tm tm;

	strftime(buffer, sizeof(buffer), "%F %T", gmtime_r(&date, &tm));
	return text("%s", buffer);
}

static void json_key(const char *key)
{
	if (needs_comma)
		putchar(',');
	if (key)
		printf("\"%s\":", key);
	needs_comma = true;
}

void json_open(const char *key, char bracket)
{
	json_key(key);
	putchar(bracket);
	needs_comma = false;
	depth++;
}

void json_close(char bracket)
{
	putchar(bracket);
	needs_comma = true;
	if (!--depth)
		putchar('\n');
}

void json_literal(const char *key, const char *format, ...)
{
	va_list args;

	json_key(key);
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
}

void json_bool(const char *key, bool value)
{
	json_literal(key, value ? "true" : "false");
}

void json_string(const char *key, const char *value)
{
	json_literal(key, value ? "\"" : "null");
	if (!value)
		return;

	for (; *value; value++) {
		unsigned char c = *value;

		if (c < ' ' || c > '~' || c == '"' || c == '\\')
			printf("\\u%04x", c);
		else
			putchar(c);
	}
	putchar('"');
}
