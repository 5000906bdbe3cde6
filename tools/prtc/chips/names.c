// SPDX-License-Identifier: GPL-2.0-only
/* The kinds of chip, and the names that they go by */

#include <ctype.h>

#include "chips/chips.h"
#include "tree/tree.h"

const struct chip * const chips[] = { &rtc58321_chip, &rtc62421_chip, &mc146818_chip, NULL };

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

/* Returns the part called @name, or NULL. Letters after its number give the grade or package. */
const struct part *find_part(const char *name)
{
	name = normalise_name(name);
	for_each_chip(chip)
		for (const struct part *part = chip->parts; part->names; part++)
			if (matches(name, part->names))
				return part;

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
	for_each_chip(chip)
		if (!strcasecmp(name, chip->name))
			return chip;

	return NULL;
}

/* Returns the chip that @node is compatible with, or NULL. */
const struct chip *chip_of(const void *tree, int node)
{
	int size;
	const char *list = fdt_getprop(tree, node, "compatible", &size);

	for_each_string(compatible, list, size)
		for_each_chip(chip)
			if (matches(compatible, chip->compatibles))
				return chip;

	return NULL;
}
