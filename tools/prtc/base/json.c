// SPDX-License-Identifier: GPL-2.0-only
/* JSON on standard output */

#include "base/report.h"

static int depth;	/* of the objects and arrays that are open */
static bool needs_comma;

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

/* Returns the length of the UTF-8 character that @bytes begin with, or 0 if they are invalid. */
static int utf8_length(const unsigned char *bytes)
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

/* UTF-8 is printed as it is. JSON cannot hold any other byte, so that is read as Latin-1. */
void json_string(const char *key, const char *value)
{
	const unsigned char *next = (const unsigned char *)value;

	json_literal(key, value ? "\"" : "null");
	if (!value)
		return;

	while (*next) {
		int length = utf8_length(next);

		if (!length || *next < ' ' || *next == 0x7f || *next == '"' || *next == '\\') {
			printf("\\u%04x", *next++);
		} else {
			fwrite(next, 1, length, stdout);
			next += length;
		}
	}
	putchar('"');
}
