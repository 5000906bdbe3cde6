// SPDX-License-Identifier: GPL-2.0-only
/*
 * Lines that the firmware reads differently from what they seem to say
 *
 * Each fix_*() function removes one kind of mistake, and a line has that mistake if the
 * function changes it. The mistake is reported only if the line, with all mistakes removed,
 * loads a clock or sets one of its parameters.
 */

#include <ctype.h>

#include "config/config.h"

#define NO_BREAK_SPACE	"\xc2\xa0"

const char *overlay_setting(const char *text)
{
	return skip_prefix(text, "dtoverlay=") ?: skip_prefix(text, "device_tree_overlay=");
}

const char *parameter_setting(const char *text)
{
	return skip_prefix(text, "dtparam=") ?: skip_prefix(text, "device_tree_param=");
}

static const char *first_name(const char *list)
{
	return up_to(list, ",:=");
}

bool sets_parameter_of(const char *list, const void *overlay)
{
	for_each_token(item, list, ",")
		if (has_parameter(overlay, first_name(item)))
			return true;

	return false;
}

/* The dashes are U+2010 to U+2015. */
static bool is_dash(const char *utf8)
{
	const char *last = skip_prefix(utf8, "\xe2\x80");

	return last && *last && strchr("\x90\x91\x92\x93\x94\x95", *last);
}

static char *fix_characters(char *line)
{
	char *to = line;

	for (const char *from = line; *from; from++) {
		if (skip_prefix(from, NO_BREAK_SPACE))
			*to++ = ' ';
		else if (is_dash(from))
			*to++ = '-';
		else if (isascii(*from))
			*to++ = *from;
	}
	*to = '\0';
	return trim(line);
}

static char *fix_comment(char *line)
{
	line[strcspn(line, "#;")] = '\0';
	if (strstr(line, "//"))
		*strstr(line, "//") = '\0';

	return trim(line);
}

static char *fix_quotes(char *line)
{
	char *to = line;

	for (const char *from = line; *from; from++)
		if (!strchr("\"'`", *from))
			*to++ = *from;
	*to = '\0';
	return trim(line);
}

/* Removes each blank, or replaces it with the "=" or "," that is missing there. */
static char *fix_blanks(char *line)
{
	bool has_value = false;
	char *to = line;

	for (const char *from = line; *from; from++) {
		if (!isblank(*from))
			*to++ = *from;
		else if (!strchr(",= \t", from[1]) && !strchr(",=", to[-1]))
			*to++ = has_value ? ',' : '=';
		has_value |= to[-1] == '=';
	}
	*to = '\0';
	return line;
}

/* Values keep their case, and so does the overlay's name. */
static char *fix_case(char *line)
{
	bool in_value = false;

	for (char *c = line; *c; c++) {
		if (*c == '=' || *c == ',')
			in_value = *c == '=' && c + 1 != parameter_setting(line);
		else if (!in_value)
			*c = tolower(*c);
	}
	return line;
}

/* Adds a missing "dtoverlay=", or puts it in place of a wrong key, as in "overlay=rtc-58321". */
static char *fix_key(char *line)
{
	const char *value = line + strlen(first_name(line));

	if (overlay_setting(line) || parameter_setting(line))
		return line;
	if (find_part(first_name(line)))
		return text("dtoverlay=%s", line);
	if (*value && strcasestr(first_name(value + 1), "rtc") && find_part(first_name(value + 1)))
		return text("dtoverlay=%s", value + 1);

	return line;
}

static char *fix_name(char *line)
{
	const char *list = overlay_setting(line), *name = first_name(list ?: "");
	const struct part *part = find_part(up_to(name, "."));

	if (!part || chip_by_overlay(name))
		return line;

	return text("dtoverlay=%s%s%s%s", part->chip->name, part->parameter ? "," : "",
		    part->parameter ?: "", list + strlen(name));
}

static const struct {
	char *(*fix)(char *line);
	const char *cause;
} mistakes[] = {
	{ fix_characters, "it has a character that only looks like ASCII, or cannot be seen" },
	{ fix_comment, "the firmware takes a comment after a setting as part of the setting" },
	{ fix_quotes, "the firmware takes quotation marks as part of the setting" },
	{ fix_blanks, "the firmware takes blanks inside a line as part of a name" },
	{ fix_case, "the firmware knows these names in lower case only" },
	{ fix_key, "the firmware loads an overlay only after dtoverlay=" },
	{ fix_name, "there is no overlay of that name, so the firmware skips the line" },
};

/* Spreads a long list of parameters over dtparam lines. */
const char *wrap_line(const char *line)
{
	const char *comma = strlen(line) > MAX_LINE ? memrchr(line, ',', MAX_LINE + 1) : NULL;

	if (!comma)
		return line;

	return text("%.*s\n%s", (int)(comma - line), line,
		    wrap_line(text("dtparam=%s", comma + 1)));
}

/*
 * Returns the cause of the line's first mistake, or NULL. Sets @fixed to the corrected line,
 * or to NULL if that has nothing to do with a clock.
 */
static const char *fix_line(const char *raw, const void *overlay, const char **fixed)
{
	const char *cause = NULL, *line = raw;

	for (int i = 0; i < ARRAY_SIZE(mistakes); i++) {
		const char *next = mistakes[i].fix(xstrdup(line));

		if (!cause && strcmp(next, line))
			cause = mistakes[i].cause;
		line = next;
	}
	if (has_parameter(overlay, first_name(line))) {
		cause = cause ?: "the firmware takes a parameter only after dtparam=";
		line = text("dtparam=%s", line);
	}

	*fixed = NULL;
	if (chip_by_overlay(first_name(overlay_setting(line) ?: "")) ||
	    sets_parameter_of(parameter_setting(line), overlay))
		*fixed = line;

	return cause;
}

/* Finds two settings on one line, as "echo >>" leaves in a file with no final newline. */
static const char *find_joined(const char *raw, const void *overlay, const char **corrected)
{
	const char *second = strstr(raw + 1, "dtoverlay=") ?: strstr(raw + 1, "dtparam=");
	const char *head, *fixed[2];

	if (!second || strcspn(raw, "#") < (size_t)(second - raw))
		return NULL;

	head = trim(fix_characters(xmemdup(raw, second - raw)));
	fix_line(head, overlay, &fixed[0]);
	fix_line(second, overlay, &fixed[1]);
	if (!*head || (!fixed[0] && !fixed[1]))
		return NULL;

	*corrected = text("%s\n%s", wrap_line(fixed[0] ?: head), wrap_line(fixed[1] ?: second));
	return "two settings share this line, and the firmware reads them as one";
}

/*
 * Returns a description of the line's mistake, or NULL. Sets @corrected to the lines that work.
 * @overlay is the open overlay if that is a clock's, or else NULL.
 */
const char *find_mistake(const struct line *line, const void *overlay, const char **corrected)
{
	const char *cause, *fixed;

	cause = find_joined(line->raw, overlay, corrected);
	if (cause)
		return cause;

	cause = fix_line(line->raw, overlay, &fixed);
	if (!fixed)
		return NULL;

	*corrected = wrap_line(fixed);
	if (!cause && strcmp(line->raw, line->text))
		return text("the firmware cuts a line after %d characters", MAX_LINE);

	return cause;
}
