// SPDX-License-Identifier: GPL-2.0-only
/* The filters of config.txt. Each replaces the previous one of its kind; all kinds must match. */

#include "config/config.h"

enum kind { NONE, TRYBOOT, MODEL, BOARD_TYPE, SERIAL, EDID, GPIO, OTHER };

static const char * const patterns[FILTER_KINDS] = {
	[NONE] = "none", [TRYBOOT] = "tryboot", [MODEL] = "@(pi|cm)[0-9]*",
	[BOARD_TYPE] = "board-type=*", [SERIAL] = "0x*", [EDID] = "edid=*", [GPIO] = "gpio*",
	[OTHER] = "*",
};

static enum effect applies_if(bool condition)
{
	return condition ? APPLIES : IS_SKIPPED;
}

static enum effect effect_of(enum kind kind, const char *name)
{
	const char *serial = kind == SERIAL ? read_line(LIVE_TREE "/serial-number") : NULL;
	uint32_t revision;

	if (kind == NONE || kind == TRYBOOT)
		return IS_SKIPPED;
	if (kind == MODEL && machine_filters())
		return applies_if(machine_is(name));
	if (kind == BOARD_TYPE && read_cell(LIVE_TREE "/system/linux,revision", &revision))
		return applies_if(strtoul(strchr(name, '=') + 1, NULL, 0) ==
				  (revision >> 4 & 0xff));
	if (serial)
		return applies_if((uint32_t)strtoull(serial, NULL, 16) == strtoull(name, NULL, 16));

	/* It depends on the state at boot, or on something that prtc does not know. */
	return MAY_APPLY;
}

void filters_add(struct filter filters[FILTER_KINDS], const char *name)
{
	const char *lower = lowercase(xstrdup(name));
	int kind = 0;

	if (!strcmp(lower, "all")) {
		memset(filters, 0, FILTER_KINDS * sizeof(*filters));
		return;
	}

	while (!matches(lower, patterns[kind]))
		kind++;
	filters[kind] = (struct filter) { name, effect_of(kind, lower) };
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
