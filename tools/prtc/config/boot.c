// SPDX-License-Identifier: GPL-2.0-only
/*
 * Applying the lines of config.txt as the next boot will, to find the clocks and the whole tree
 *
 * An overlay takes the parameters of its own line and of the dtparam lines that follow, up to
 * the next dtoverlay line. A parameter that the overlay lacks goes to the base tree.
 */

#include "config/config.h"

/*
 * Returns whether the base tree has the parameter @name. "rtc" always counts: only a Pi 5 has it,
 * but dtparam=rtc=off is harmless on the other models.
 */
static bool base_has_parameter(const char *name)
{
	return !strcmp(name, "rtc") || exists(text(LIVE_TREE "/__overrides__/%s", name));
}

static bool is_clock_parameter(const char *name)
{
	for_each_chip(chip)
		if (has_parameter(chip->overlay, name))
			return true;

	return false;
}

/* Reports a clock's parameter on a dtparam line that does not follow the clock's overlay. */
static bool report_misplaced(struct boot *boot, const struct line *line, const char *name)
{
	const char *fix = "Put it right after the clock's dtoverlay line.";

	/* Before the first dtoverlay line, parameters go to the HAT's overlay. */
	if (!boot->overlay_count && exists(LIVE_TREE "/hat"))
		return true;
	if (!boot->open_line)
		return line_fault(boot->report, line, fix,
				  "no overlay is open to take the parameter '%s'", name);
	if (boot->open_overlay)
		return line_fault(boot->report, line, fix,
				  "'%s' goes to the overlay of %s, which does not have it", name,
				  boot->open_line->location);

	return line_warning(boot->report, line, "'%s' goes to the overlay of %s, not to the clock",
			    name, boot->open_line->location);
}

/* Applies a parameter to the open overlay if that has it, and otherwise to the base tree. */
static bool dispatch_parameter(struct boot *boot, const struct line *line, const char *name,
			       const char *value)
{
	bool is_dtparam_line = line != boot->open_line && line->location;
	bool in_overlay = has_parameter(boot->open_overlay, name);
	struct clock *clock = boot->open_clock;

	if (!in_overlay && base_has_parameter(name)) {
		if (line->filter.effect == APPLIES)
			apply_parameter(boot->tree, name, value, line->id);
	} else if (clock && (in_overlay || !is_dtparam_line || is_clock_parameter(name))) {
		return set_parameter(boot->report, clock, line, name, value);
	} else if (in_overlay) {
		apply_parameter(boot->open_overlay, name, value, 0);
	} else if (clock && exists(LIVE_TREE "/__overrides__")) {
		line_warning(boot->report, line, "neither %s nor this Pi has a parameter '%s'",
			     clock->chip->name, name);
	} else if (is_dtparam_line && is_clock_parameter(name)) {
		return report_misplaced(boot, line, name);
	}
	return true;
}

static bool apply_list(struct boot *boot, const struct line *line, const char *list)
{
	for_each_token(item, list, ",") {
		const char *name = strsep(&item, "=");

		check_limit(line->location ?: "the command line", ++boot->parameter_count,
			    MAX_PARAMETERS, "parameters");
		if (*name && !dispatch_parameter(boot, line, name, item))
			return false;
	}
	return true;
}

/* If two lines create a node of the same name, the firmware merges them into one clock. */
static bool add_clock(struct boot *boot, struct clock *clock)
{
	struct clock **end;

	for (end = &boot->clocks; *end; end = &(*end)->next) {
		const char *earlier = (*end)->line->location ?: "another line";

		if (strcmp((*end)->name, clock->name))
			continue;
		if (!strcmp((*end)->setting, clock->setting))
			return line_warning(boot->report, clock->line, "this repeats %s", earlier);

		return line_fault(boot->report, clock->line,
				  "Remove one, or give a second chip pins of its own, cs too.",
				  "the firmware mixes this with %s", earlier);
	}
	*end = clock;
	return true;
}

/* Reads the wiring from the clock's overlay, once that has all its parameters. */
static bool finish_clock(struct boot *boot, struct clock *clock)
{
	const void *overlay = clock->overlay;
	const char *problem;
	int node = ROOT_NODE;

	while (node >= 0 &&
	       !(chip_of(overlay, node) == clock->chip && tree_getprop(overlay, node, "cs-gpios")))
		node = fdt_next_node(overlay, node, NULL);
	if (node < 0)
		return report_fault(boot->report, "overlay", overlay_fix(clock),
				    "%s is not the overlay of an %s", clock->file,
				    clock->chip->name);

	clock->node = node;
	clock->name = fdt_get_name(overlay, node, NULL);
	problem = wiring_from_node(&clock->wiring, overlay, node);
	if (problem)
		return line_fault(boot->report, clock->line, NULL, "%s", problem);

	return add_clock(boot, clock);
}

static void apply_trial(struct boot *boot, void *overlay)
{
	int index = 0;
	const char *name;

	for_each_property(property, overlay, tree_node_at(overlay, "/__overrides__"))
		if (index++ == boot->trial.index &&
		    fdt_getprop_by_offset(overlay, property, &name, NULL))
			boot->trial.name = text("%s", name);

	if (boot->trial.name)
		apply_parameter(overlay, boot->trial.name, boot->trial.value, 0);
}

static bool close_overlay(struct boot *boot)
{
	struct clock *clock = boot->open_clock;

	if (boot->open_overlay && boot->open_line->id == boot->trial.line_id)
		apply_trial(boot, boot->open_overlay);

	/*
	 * Skip an overlay other than a clock's if only the firmware can tell whether its line
	 * applies. If it does apply, the live tree already has its nodes.
	 */
	if (clock || (boot->open_overlay && boot->open_line->filter.effect == APPLIES))
		overlay_merge(boot->open_overlay, boot->tree, boot->open_line->id);
	if (!clock)
		free(boot->open_overlay);

	boot->open_line = NULL;
	boot->open_overlay = NULL;
	boot->open_clock = NULL;
	return !clock || finish_clock(boot, clock);
}

static bool open_clock(struct boot *boot, const struct line *line, const struct chip *chip)
{
	struct clock *clock = xzalloc(sizeof(*clock));

	clock->chip = chip;
	clock->line = line;
	clock->setting = text("dtoverlay=%s", chip->name);
	if (boot->overlays) {
		clock->file = text("%s%s.dtbo", boot->overlays, chip->name);
		clock->overlay = tree_from_file(clock->file);
	} else {
		clock->overlay = tree_from_blob(chip->overlay);
	}
	if (!clock->overlay)
		return report_fault(boot->report, "overlay", overlay_fix(clock),
				    "%s is %s, so the firmware skips %s", clock->file,
				    exists(clock->file) ? "damaged" : "missing", line->location);

	boot->open_clock = clock;
	boot->open_overlay = clock->overlay;
	overlay_resolve(clock->overlay, boot->tree);
	return true;
}

static const char *platform_of(const void *tree)
{
	if (!fdt_node_check_compatible(tree, ROOT_NODE, "brcm,bcm2712"))
		return "bcm2712";

	return fdt_node_check_compatible(tree, ROOT_NODE, "brcm,bcm2711") ? "bcm2835" : "bcm2711";
}

/*
 * Applies overlay_map.dtb, which can rename an overlay on a Pi model, add parameters to it,
 * or mark it unsupported. Returns "name" or "name,parameters", or "" if it is unsupported.
 */
static char *map_overlay(const struct boot *boot, const char *name)
{
	void *map = tree_from_file(text("%soverlay_map.dtb", boot->overlays));
	int entry = map ? fdt_subnode_offset(map, ROOT_NODE, name) : -1;
	char *result;

	if (entry >= 0) {
		const char *mapped = tree_getprop(map, entry, platform_of(boot->tree));

		if (!mapped)
			name = tree_getprop(map, entry, "renamed") ?: "";
		else if (*mapped)
			name = mapped;
	}
	result = xstrdup(name);
	free(map);
	return result;
}

static bool open_other_overlay(struct boot *boot, const struct line *line, const char *name)
{
	char *list = map_overlay(boot, name);

	boot->open_overlay = tree_from_file(text("%s%s.dtbo", boot->overlays, strsep(&list, ",")));
	if (boot->open_overlay)
		overlay_resolve(boot->open_overlay, boot->tree);

	return apply_list(boot, line, list);
}

/* A colon may replace the comma after the name. An empty name only closes the open overlay. */
static bool open_overlay(struct boot *boot, const struct line *line, const char *list)
{
	char *rest = xstrdup(list);
	const char *name = strsep(&rest, ",:");
	const struct chip *chip = chip_by_overlay(name);

	check_limit(line->location ?: "the command line", ++boot->overlay_count, MAX_OVERLAYS,
		    "overlays");
	if (!close_overlay(boot))
		return false;
	if (!*name)
		return true;

	boot->open_line = line;
	if (chip && !open_clock(boot, line, chip))
		return false;
	if (!chip && boot->overlays && !open_other_overlay(boot, line, name))
		return false;

	return apply_list(boot, line, rest);
}

static void warn_if_uncertain(struct boot *boot, const struct line *line)
{
	if (line->filter.effect == MAY_APPLY)
		line_warning(boot->report, line, "only the firmware can tell whether [%s] applies",
			     line->filter.name);
	if (line->has_bom)
		line_warning(boot->report, line,
			     "a byte-order mark may hide this line: put an empty line above it");
}

static bool apply_line(struct boot *boot, const struct line *line)
{
	const char *overlay = overlay_setting(line->text), *list = parameter_setting(line->text);
	const char *mistake = NULL, *corrected;

	if (line->location)
		mistake = find_mistake(line, boot->open_clock ? boot->open_overlay : NULL,
				       &corrected);
	if (mistake)
		return line_fault(boot->report, line, text("Write instead:\n%s", corrected), "%s",
				  mistake);

	if (overlay && !open_overlay(boot, line, overlay))
		return false;
	if (boot->open_clock && (overlay || sets_parameter_of(list, boot->open_overlay)))
		warn_if_uncertain(boot, line);

	return apply_list(boot, line, list);
}

/* Applies the lines to boot->tree and lists the clocks. Stops at the first fault. */
bool boot_apply(struct boot *boot, const struct config *config)
{
	boot->report = config->report;
	boot->overlays = config_overlays(config);
	for_each_line(line, config)
		if (line->filter.effect != IS_SKIPPED && !apply_line(boot, line))
			return false;

	return close_overlay(boot);
}
