// SPDX-License-Identifier: GPL-2.0-only
/* The filters of config.txt. Each replaces the previous one of its kind; all kinds must match. */

#include "config/config.h"

static enum effect applies_if(bool condition)
{
	return condition ? APPLIES : IS_SKIPPED;
}

static enum effect match_model(const char *name)
{
	return machine_filters() ? applies_if(machine_is(name)) : MAY_APPLY;
}

static enum effect match_board_type(const char *name)
{
	uint32_t revision;

	if (!read_cell(LIVE_TREE "/system/linux,revision", &revision))
		return MAY_APPLY;

	return applies_if(strtoul(strchr(name, '=') + 1, NULL, 0) == (revision >> 4 & 0xff));
}

static enum effect match_serial(const char *name)
{
	const char *serial = read_line(LIVE_TREE "/serial-number");

	if (!serial)
		return MAY_APPLY;

	return applies_if((uint32_t)strtoull(serial, NULL, 16) == strtoull(name, NULL, 16));
}

static enum effect never(const char *name __attribute__((unused)))
{
	return IS_SKIPPED;
}

/* A filter with no function depends on the state at boot, or is unknown to prtc. */
static const struct {
	const char *names;
	enum effect (*match)(const char *name);
} kinds[FILTER_KINDS] = {
	{ "none", never },
	{ "tryboot", never },
	{ "@(pi|cm)[0-9]*", match_model },
	{ "board-type=*", match_board_type },
	{ "0x*", match_serial },
	{ "edid=*", NULL },
	{ "gpio*", NULL },
	{ "*", NULL },
};

void filters_add(struct filter filters[FILTER_KINDS], const char *name)
{
	const char *lower = lowercase(xstrdup(name));
	int kind = 0;

	if (!strcmp(lower, "all")) {
		memset(filters, 0, FILTER_KINDS * sizeof(*filters));
		return;
	}

	while (!matches(lower, kinds[kind].names))
		kind++;
	filters[kind].name = name;
	filters[kind].effect = kinds[kind].match ? kinds[kind].match(lower) : MAY_APPLY;
}

/* Returns the strictest of the filters in force. With none, its effect is APPLIES. */
struct filter filters_combine(const struct filter filters[FILTER_KINDS])
{
	struct filter strictest = { };

	for (int kind = 0; kind < FILTER_KINDS; kind++)
		if (filters[kind].effect > strictest.effect)
			strictest = filters[kind];

	return strictest;
}
