// SPDX-License-Identifier: GPL-2.0-only
/* Whether anything else will use a clock's pins at the next boot */

#include "doctor/doctor.h"

#define FIRST_JTAG_PIN	22
#define LAST_JTAG_PIN	27

/* The lines that act on the chip while they are at their active level */
#define ACTIVATING_SIGNALS							\
	(SIGNAL(CS) | SIGNAL(ALE) | SIGNAL(RD) | SIGNAL(WR) | SIGNAL(DIR) | SIGNAL(STOP))

/* Returns whether a list such as "4,17-21" has @pin. */
static bool list_has_pin(const char *list, int pin)
{
	char *end;

	do {
		long first = strtol(list, &end, 10), last = first;

		if (*end == '-')
			last = strtol(end + 1, &end, 10);
		if (end != list && pin >= first && pin <= last)
			return true;
		list = end + 1;
	} while (*end == ',');

	return false;
}

/* Returns whether a pin with these settings drives against the chip, or activates it. */
static bool is_harmful(const struct wiring *wiring, int signal, const char *mode,
		       const char *level, const char *pull)
{
	bool activates = SIGNAL(signal) & ACTIVATING_SIGNALS;
	bool active_low = is_active_low(wiring, signal);

	if (!strcmp(mode, "ip"))
		return activates && !strcmp(pull, active_low ? "pd" : "pu");
	if (strcmp(mode, "op"))
		return true;	/* an alternative function */
	if (activates)
		return !strcmp(level, active_low ? "dl" : "dh");

	return !(SIGNAL(signal) & ADDRESS_SIGNALS);
}

/*
 * Lines such as "gpio=17,27=op,dh" set pins up until the driver takes them. Returns the last
 * such line for @signal if together they leave its pin in a harmful state, or else NULL.
 */
static const struct line *harmful_gpio_line(const struct config *config,
					    const struct wiring *wiring, int signal)
{
	const char *mode = "ip", *level = "dl", *pull = "pn";
	const struct line *last = NULL;

	for_each_line(line, config) {
		const char *pins = skip_prefix(line->text, "gpio=");

		if (!pins || !strchr(pins, '=') || line->filter.effect == IS_SKIPPED ||
		    !list_has_pin(pins, wiring->pin[signal]))
			continue;

		last = line;
		for_each_token(word, strchr(pins, '=') + 1, ", \t") {
			if (matches(word, "ip|op|a[0-9]"))
				mode = word;
			else if (matches(word, "dh|dl"))
				level = word;
			else if (matches(word, "pu|pd|pn|np"))
				pull = word;
		}
	}
	return is_harmful(wiring, signal, mode, level, pull) ? last : NULL;
}

/* Returns the line that makes the firmware itself take the pin of @signal, or NULL. */
static const struct line *firmware_claim(const struct config *config, const struct wiring *wiring,
					 int signal)
{
	const struct line *jtag = config_find(config, "enable_jtag_gpio=");
	int pin = wiring->pin[signal];

	if (pin == UNWIRED)
		return NULL;

	/* A Pi 5 has its debug port on a connector of its own. */
	if (jtag && atoi(strchr(jtag->text, '=') + 1) && pin >= FIRST_JTAG_PIN &&
	    pin <= LAST_JTAG_PIN && !machine_is("pi5"))
		return jtag;

	return harmful_gpio_line(config, wiring, signal);
}

/* Reports the first line with which the firmware takes pins, and each pin that it takes. */
static bool examine_firmware_pins(struct doctor *doctor, const struct wiring *wiring)
{
	const struct line *first = NULL;
	const char *pins = "";

	for (int s = 0; s < SIGNALS; s++) {
		const struct line *line = firmware_claim(&doctor->config, wiring, s);

		first = first ?: line;
		if (line && line == first)
			pins = join(pins, ", ", text("%d (%s)", wiring->pin[s], signal_name(s)));
	}
	if (!first)
		return true;

	return report_fault(&doctor->report, "pins",
			    "Remove that line, or move those wires to other pins; then reboot.",
			    "the firmware takes GPIO %s while the Pi boots, from %s: %s", pins,
			    first->location, first->text);
}

static bool report_conflict(struct doctor *doctor, const struct clock *clock, int signal,
			    const struct claim *claim)
{
	const char *name = signal_name(signal);
	const char *move = text("move the wire, and add %s=N to %s", name, clock->line->location);

	for_each_line(line, &doctor->config)
		if (line->id == claim->origin)
			return report_fault(&doctor->report, "pins",
					    text("Remove that line or give it other pins; or %s",
						 move),
					    "GPIO %d (%s) is also used by %s, from %s: %s",
					    claim->pin, name, claim->path, line->location,
					    line->text);

	return report_fault(&doctor->report, "pins",
			    text("If its line is gone now: sudo reboot\nOtherwise %s", move),
			    "GPIO %d (%s) is also used by %s, which the running system has",
			    claim->pin, name, claim->path);
}

static bool examine_pins_of(struct doctor *doctor, const struct clock *clock,
			    const struct claim *claims)
{
	const char *problem = check_header_pins(&clock->wiring);

	if (problem)
		return report_fault(&doctor->report, "pins", problem,
				    "%s names a pin that is not on the header",
				    clock->line->location);
	if (!examine_firmware_pins(doctor, &clock->wiring))
		return false;

	for (int s = 0; s < SIGNALS; s++)
		for (const struct claim *claim = claims; claim; claim = claim->next)
			if (claim->pin == clock->wiring.pin[s] && claim->pin != UNWIRED &&
			    strcmp(basename(claim->path), clock->name))
				return report_conflict(doctor, clock, s, claim);

	return report_pass(&doctor->report, "pins", "nothing else uses those of %s", clock->name);
}

bool examine_pins(struct doctor *doctor)
{
	void *tree = doctor->boot.tree;
	const struct claim *claims = NULL;

	if (tree)
		claims = find_claims(tree, tree_node_by_label(tree, "gpio"));

	for_each_clock(clock, &doctor->boot)
		if (!examine_pins_of(doctor, clock, claims))
			return false;

	return true;
}
