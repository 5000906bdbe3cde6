// SPDX-License-Identifier: GPL-2.0-only
/* The wiring for the commands that drive the pins: from arguments, pasted lines or config.txt */

#include "config/config.h"

static const struct part *require_part(const char *word)
{
	const struct part *part = find_part(word);

	if (part)
		return part;
	if (describe_similar_part(word))
		die(EXIT_USAGE, "%s", describe_similar_part(word));

	die(EXIT_USAGE, "unknown chip '%s': give 58321, 62421 or mc146818, or %s", word,
	    "the name that is printed on it");
}

/* The first word, a chip's name, becomes a dtoverlay line, and the others dtparam lines. */
static void add_word(struct config *config, char *word)
{
	const struct part *part;

	if (config->lines) {
		config_add_word(config, text("dtparam=%s", lowercase(word)));
		return;
	}

	part = require_part(word);
	config_add_word(config, text("dtoverlay=%s", part->chip->name));
	if (part->parameter)
		config_add_word(config, text("dtparam=%s", part->parameter));
}

/* Adds each word of @argument that is not in a comment. */
static void add_words(struct config *config, const char *argument)
{
	for_each_token(line, argument, "\n")
		for_each_token(word, strsep(&line, "#"), ",: \t\r")
			if (*word)
				add_word(config, word);
}

static bool has_setting(const char *argument)
{
	return strcasestr(argument, "dtoverlay") || strcasestr(argument, "dtparam") ||
	       strstr(argument, "device_tree_");
}

static bool add_arguments(struct config *config, char **arguments)
{
	for (; *arguments; arguments++) {
		if (!has_setting(*arguments))
			add_words(config, *arguments);
		else if (!config_add_text(config, NULL, *arguments))
			return false;
	}
	return true;
}

/* Prints the warnings, and ends the program at a fault. */
static void show_findings(const struct report *report)
{
	for (const struct result *result = report->results; result; result = result->next) {
		if (result->verdict == FAILED)
			die(EXIT_USAGE, "%s%s", result->detail, indent(result->fix, 0));
		warn("warning: %s", result->detail);
	}
}

/* Returns the only clock, or ends the program. With --config, a chip's name can pick one. */
static const struct clock *only_clock(const struct boot *boot, const struct options *options)
{
	const char *name = options->config ? options->args[0] : NULL, *list = "";
	const struct clock *chosen = NULL;
	int count = 0;

	for_each_clock(clock, boot) {
		if (name && require_part(name)->chip != clock->chip)
			continue;

		chosen = clock;
		list = text("%s\n%s", list, clock->setting);
		count++;
	}
	if (!chosen)
		die(EXIT_USAGE, "%s has no line for '%s'", options->config, name);
	if (count > 1)
		die(EXIT_USAGE, "which clock? Give one of these lines:%s", list);

	return chosen;
}

/*
 * Fills in @wiring, and returns the lines that config.txt needs for it.
 * A mistake in the arguments or in config.txt ends the program with a message.
 */
const char *choose_wiring(struct wiring *wiring, const struct options *options)
{
	struct report report = { .quiet = true };
	struct config config = { .report = &report };
	struct boot boot = { .tree = tree_new() };
	const char *path = options->config;
	const struct clock *clock;
	bool ok;

	if (path && options->args[0] && options->args[1])
		die(EXIT_USAGE, "with --config, the parameters come from the file");
	if (!path && !options->args[0])
		path = config_path();

	if (path)
		ok = config_read(&config, path);
	else
		ok = add_arguments(&config, options->args);
	if (ok && boot_apply(&boot, &config) && !boot.clocks)
		report_no_clock(&config, path);
	show_findings(&report);

	clock = only_clock(&boot, options);
	*wiring = clock->wiring;
	return wrap_line(clock->setting);
}
