// SPDX-License-Identifier: GPL-2.0-only
/* Which Raspberry Pi, or other board, this is */

#include "wiring/wiring.h"

/* What follows "Raspberry Pi " in the tree's model, and the filters of config.txt that select it */
static const struct {
	const char *models, *filters;
} machines[] = {
	{ "Model *", "pi1" },
	{ "2 *", "pi2" },
	{ "3 Model [AB]@(+| Plus)*", "pi3|pi3+" },
	{ "3 *", "pi3" },
	{ "4 *", "pi4" },
	{ "400*", "pi4|pi400" },
	{ "5 *", "pi5" },
	{ "500*", "pi5|pi500" },
	{ "Zero 2*", "pi0|pi0w|pi02" },
	{ "Zero W*", "pi0|pi0w" },
	{ "Zero*", "pi0" },
	{ "Compute Module 0*", "pi0|pi0w|pi02|cm0" },
	{ "Compute Module 3@(+| Plus)*", "pi3|pi3+|cm3|cm3+" },
	{ "Compute Module 3*", "pi3|cm3" },
	{ "Compute Module 4S*", "pi4|cm4s" },
	{ "Compute Module 4*", "pi4|cm4" },
	{ "Compute Module 5*", "pi5|cm5" },
	{ "Compute Module*", "pi1|cm1" },
};

/* Returns NULL if there is no device tree, or if it names no model. */
const char *machine_model(void)
{
	return read_line(LIVE_TREE "/model");
}

/* Returns the filters that select this machine, as in "pi4|pi400", or NULL for an unknown one. */
const char *machine_filters(void)
{
	const char *model = skip_prefix(machine_model() ?: "", "Raspberry Pi ");

	for (int i = 0; i < ARRAY_SIZE(machines); i++)
		if (matches(model, machines[i].models))
			return machines[i].filters;

	return NULL;
}

bool machine_is(const char *filter)
{
	return matches(filter, machine_filters());
}

/* This is also true for a model that is newer than prtc, and so has no known filters. */
bool machine_is_pi(void)
{
	return skip_prefix(machine_model() ?: "", "Raspberry Pi");
}

/* Returns how to add a clock on a board that is not a Pi. */
const char *other_board_fix(void)
{
	if (exists("/boot/armbianEnv.txt"))
		return "Write an overlay with this board's pins: see boards.md in the manual.\n"
		       "Then: sudo armbian-add-overlay FILE.dts && sudo reboot";
	if (exists(LIVE_TREE "/compatible"))
		return "Add a node to this board's device tree, as boards.md in the manual shows.";

	return "Give the module the chip's address, as boards.md in the manual shows.";
}
