// SPDX-License-Identifier: GPL-2.0-only
/* The three chips, and the names that they go by */

#include <ctype.h>
#include <strings.h>

#include "wiring/wiring.h"

/* libfdt needs its blobs aligned. */
static const unsigned char overlay_58321[] __attribute__((aligned(8))) = {
#include "rtc-58321.inc"
};

static const unsigned char overlay_62421[] __attribute__((aligned(8))) = {
#include "rtc-62421.inc"
};

static const unsigned char overlay_mc146818[] __attribute__((aligned(8))) = {
#include "rtc-mc146818.inc"
};

const struct chip chips[] = {
	{
		RTC58321, "rtc-58321", "epson,rtc58321|oki,msm58321",
		4, RTC58321_REGS, RTC58321_STROBE_NS, RTC58321_PULSE_NS, overlay_58321,
	}, {
		RTC62421, "rtc-62421", "epson,rtc[67]2421|oki,msm6242",
		4, RTC62421_REGS, RTC62421_STROBE_NS, RTC62421_PULSE_NS, overlay_62421,
	}, {
		MC146818, "rtc-mc146818", "motorola,mc146818a|dallas,ds12887|" HD146818,
		8, MC146818_REGS, MC146818_STROBE_NS, MC146818_PULSE_NS, overlay_mc146818,
	},
};

/* Letters after the number give the grade or the package. The first match counts. */
static const struct part parts[] = {
	{ "?(msm|m)5832[13]*([a-z])", &chips[RTC58321], NULL, NULL },
	{ "62421", &chips[RTC62421], NULL, NULL },
	{ "6242[13]*([a-z])", &chips[RTC62421], "epson,rtc62421", NULL },
	{ "7242[13]*([a-z])", &chips[RTC62421], "epson,rtc72421", NULL },
	{ "?(msm|m)62?(x)42*([a-z])", &chips[RTC62421], "oki,msm6242", NULL },
	{ "?(mc)146818", &chips[MC146818], NULL, NULL },
	{ "?(mc|hd)146818a*([a-z])", &chips[MC146818], "motorola,mc146818a", NULL },
	{ "?(mc)146818*([a-z])", &chips[MC146818], "motorola,mc146818[ap]", NULL },
	{ "hd146818*([a-z])", &chips[MC146818], HD146818, "hd146818" },
	{ "?(kr|КР|кр)512@(vi|ВИ|ви)1", &chips[MC146818], "motorola,mc146818[ap]", NULL },
	{ "?(ds)12?([bc])887?(a)?(+)", &chips[MC146818], "dallas,ds12887", "ds12887" },
	/* The DS12887 has a DS12885 inside. The M48T86's sheet calls the other three compatible. */
	{ "?(ds)12885*([a-z])?(+)", &chips[MC146818], "dallas,ds12887", "ds12887" },
	{ "bq328[57]?(a)?(p|s|q|mt)", &chips[MC146818], "dallas,ds12887", "ds12887" },
	{ "?(m)48t86?([a-z]*)", &chips[MC146818], "dallas,ds12887", "ds12887" },
};

/* Parts that no datasheet at hand shows to be compatible */
static const struct {
	const char *names, *resembles, *difference;
} similar_parts[] = {
	{
		"?(ds)128[57]?(a)?(+)|?(mk)48t87*", "mc146818",
		"it has the same 50 bytes of RAM, but its VRT bit reports its battery",
	}, {
		"bq328[57][el]*|bq428[57]*|ds1[67]*8[57]*", "ds12887",
		"it has more RAM or registers, which the driver does not use",
	}, {
		"ds12r88[57]*|ds12cr887*", "ds12887",
		"it charges its battery, and some versions are for 3.3 V",
	},
};

/* Returns @name in lower case, without hyphens and a leading "RTC". */
static const char *normalise_name(const char *name)
{
	char plain[64] = "";
	size_t length = 0;

	for (; *name && length < sizeof(plain) - 1; name++)
		if (!strchr("-_ ", *name))
			plain[length++] = tolower((unsigned char)*name);

	return text("%s", skip_prefix(plain, "rtc") ?: plain);
}

/* Returns the part called @name, or NULL. */
const struct part *find_part(const char *name)
{
	name = normalise_name(name);
	for (int i = 0; i < ARRAY_SIZE(parts); i++)
		if (matches(name, parts[i].names))
			return &parts[i];

	return NULL;
}

/* Returns which known chip the part called @name resembles and how it differs, or NULL. */
const char *describe_similar_part(const char *name)
{
	for (int i = 0; i < ARRAY_SIZE(similar_parts); i++)
		if (matches(normalise_name(name), similar_parts[i].names))
			return text("%s is not a supported part. It resembles the %s: %s.\n%s %s",
				    name, similar_parts[i].resembles, similar_parts[i].difference,
				    "Compare the pins in their datasheets. To try it, give",
				    similar_parts[i].resembles);

	return NULL;
}

/* Returns the chip whose overlay is @name, or NULL. The boot partition ignores letter case. */
const struct chip *chip_by_overlay(const char *name)
{
	for (int i = 0; i < ARRAY_SIZE(chips); i++)
		if (!strcasecmp(name, chips[i].name))
			return &chips[i];

	return NULL;
}

/* Returns the chip that @node is compatible with, or NULL. */
const struct chip *chip_of(const void *tree, int node)
{
	int size;
	const char *list = fdt_getprop(tree, node, "compatible", &size);

	for_each_string(compatible, list, size)
		for (int i = 0; i < ARRAY_SIZE(chips); i++)
			if (matches(compatible, chips[i].compatibles))
				return &chips[i];

	return NULL;
}
