// SPDX-License-Identifier: GPL-2.0-only
/* Setting a parameter of a clock's overlay, and reporting a bad name or value */

#include <ctype.h>

#include "config/config.h"

static bool refuse_name(struct report *report, const struct clock *clock, const struct line *line,
			const char *name)
{
	const char *list = "It has:", *known;
	const void *overlay = clock->overlay;

	if (has_parameter(clock->chip->overlay, name))
		return line_fault(report, line, overlay_fix(clock),
				  "%s is too old for the parameter '%s'", clock->file, name);

	for_each_property(property, overlay, tree_node_at(overlay, "/__overrides__"))
		if (fdt_getprop_by_offset(overlay, property, &known, NULL))
			list = text("%s %s", list, known);

	return line_fault(report, line, list, "%s has no parameter '%s'", clock->chip->name, name);
}

static bool refuse_number(struct report *report, const struct clock *clock, const struct line *line,
			  const char *name, const char *value)
{
	const char *fix = text("Give %s=N; for a pin, N is its GPIO number.", name);

	if (has_parameter(clock->overlay, text("no%s", name)))
		fix = text("%s If there is no such wire, give no%s.", fix, name);

	return line_fault(report, line, fix, "%s: '%s' is not a number", name, value);
}

/* The firmware reads a number with a leading 0 as octal. */
static bool warn_of_octal(struct report *report, const struct line *line, const char *name,
			  const char *value)
{
	const char *decimal = value + strspn(value, "0");
	uint64_t number;

	if (!parameter_number(value, &number))
		line_warning(report, line, "%s=%s is bad octal; the firmware ignores it: write %s=%s",
			     name, value, name, decimal);
	else if (number != strtoull(value, NULL, 10))
		line_warning(report, line, "%s=%s is octal; the firmware reads %d: write %s=%s",
			     name, value, (int)number, name, decimal);

	return true;
}

/* @value is NULL if there is no "=". */
bool set_parameter(struct report *report, struct clock *clock, const struct line *line,
		   const char *name, const char *value)
{
	enum apply_result result = apply_parameter(clock->overlay, name, value, 0);
	const char *given = value ?: "";
	uint64_t number;

	if (result == UNKNOWN_PARAMETER)
		return refuse_name(report, clock, line, name);

	clock->setting = text("%s,%s%s%s", clock->setting, name, value ? "=" : "", given);
	if (result == BAD_VALUE || (result == APPLIED && value && !*value))
		return line_fault(report, line, NULL, "%s: '%s' is neither on nor off", name,
				  given);
	if (result == APPLIED)
		return true;
	if (matches(given, "0+([0-9])"))
		return warn_of_octal(report, line, name, given);

	if (result == BAD_NUMBER || !isdigit((unsigned char)given[*given == '-']))
		return refuse_number(report, clock, line, name, given);
	if (parameter_number(given, &number) && number > INT32_MAX)
		return line_fault(report, line, NULL, "%s: %s is out of range", name, given);

	return true;
}
