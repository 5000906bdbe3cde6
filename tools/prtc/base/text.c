// SPDX-License-Identifier: GPL-2.0-only
/* Memory and strings */

#include <ctype.h>
#include <fnmatch.h>

#include "base/base.h"

/* The strings that text() has returned, newest first */
static struct text {
	struct text *older;
	char *string;
} *newest;

/* This cannot use die(), which itself needs memory. */
static NORETURN void out_of_memory(void)
{
	fputs("prtc: out of memory\n", stderr);
	exit(EXIT_CANNOT);
}

/* Most memory is needed until the program ends, and is never freed. */
void *xzalloc(size_t size)
{
	void *memory = calloc(1, size ?: 1);

	if (!memory)
		out_of_memory();

	return memory;
}

void *xmemdup(const void *data, size_t size)
{
	return memcpy(xzalloc(size + 1), data, size);
}

char *vtext(const char *format, va_list args)
{
	struct text *entry = xzalloc(sizeof(*entry));

	if (vasprintf(&entry->string, format, args) < 0)
		out_of_memory();

	entry->older = newest;
	newest = entry;
	return entry->string;
}

char *text(const char *format, ...)
{
	va_list args;
	char *string;

	va_start(args, format);
	string = vtext(format, args);
	va_end(args);
	return string;
}

const struct text *text_mark(void)
{
	return newest;
}

void text_release(const struct text *mark)
{
	while (newest != mark) {
		struct text *entry = newest;

		newest = entry->older;
		free(entry->string);
		free(entry);
	}
}

char *xstrdup(const char *string)
{
	return string ? xmemdup(string, strlen(string)) : NULL;
}

/* Returns @list with @item appended. An empty list needs no separator. */
const char *join(const char *list, const char *separator, const char *item)
{
	return text("%s%s%s", list, *list ? separator : "", item);
}

char *lowercase(char *string)
{
	for (char *c = string; *c; c++)
		*c = tolower((unsigned char)*c);

	return string;
}

/* Returns what follows @prefix, or NULL if @string does not begin with it. */
const char *skip_prefix(const char *string, const char *prefix)
{
	return strncmp(string, prefix, strlen(prefix)) ? NULL : string + strlen(prefix);
}

/* Returns the part of @string before the first of the characters in @stops. */
char *up_to(const char *string, const char *stops)
{
	return text("%.*s", (int)strcspn(string, stops), string);
}

/*
 * Returns whether @string matches one of @patterns: extended shell globs, separated by |.
 * Nothing matches if either is NULL.
 */
bool matches(const char *string, const char *patterns)
{
	char pattern[256];

	if (!string || !patterns)
		return false;

	snprintf(pattern, sizeof(pattern), "@(%s)", patterns);
	return !fnmatch(pattern, string, FNM_EXTMATCH);
}

char *trim(char *string)
{
	char *end = strchr(string, '\0');

	while (end > string && isspace((unsigned char)end[-1]))
		*--end = '\0';
	while (isspace((unsigned char)*string))
		string++;

	return string;
}

/* Returns the length of the UTF-8 character that @bytes begin with, or 0 if they are invalid. */
int utf8_length(const unsigned char *bytes)
{
	static const uint32_t lowest[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	uint32_t code;
	int length = 0;

	while (bytes[0] & (0x80 >> length))
		length++;
	if (length == 0)
		return 1;
	if (length == 1 || length > 4)
		return 0;

	code = bytes[0] & (0x7f >> length);
	for (int i = 1; i < length; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (bytes[i] & 0x3f);
	}
	if (code < lowest[length] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
		return 0;

	return length;
}

/* Returns @string with each byte that could control a terminal written as in \x1b. */
const char *printable(const char *string)
{
	char *result = text("%*s", 4 * (int)strlen(string), ""), *end = result;
	const unsigned char *next = (const unsigned char *)string;

	while (*next) {
		int length = utf8_length(next);

		/* U+0080 to U+009F are control characters too. */
		if (!length || (iscntrl(*next) && !strchr("\t\n", *next)) ||
		    (next[0] == 0xc2 && next[1] < 0xa0)) {
			end += sprintf(end, "\\x%02x", *next++);
		} else {
			end = mempcpy(end, next, length);
			next += length;
		}
	}
	*end = '\0';
	return result;
}

const char *date_text(time_t date)
{
	char buffer[32];
	struct tm tm;

	strftime(buffer, sizeof(buffer), "%F %T", gmtime_r(&date, &tm));
	return text("%s", buffer);
}
