// SPDX-License-Identifier: GPL-2.0-only
/* Whether anything else will use a clock's pins at the next boot */

#include "doctor/doctor.h"

#define FIRST_JTAG_PIN	22
#define LAST_JTAG_PIN	27

/* The circuit that has the gate starts a halted Pi by pulling this pin low. */
#define WAKE_PIN	3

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

/* Returns the settings that a line such as "gpio=17,27=op,dh" gives @pin, or NULL. */
static const char *pin_settings(const struct line *line, int pin)
{
	const char *pins = skip_prefix(line->text, "gpio=");

	if (!pins || !strchr(pins, '=') || line->filter.effect == IS_SKIPPED)
		return NULL;

	return list_has_pin(pins, pin) ? strchr(pins, '=') + 1 : NULL;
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

	return !(SIGNAL(signal) & (ADDRESS_SIGNALS | SIGNAL(GATE)));
}

/*
 * Lines with "gpio=" set pins up until the driver takes them. Returns the last such line for
 * @signal if together they leave its pin in a harmful state, or else NULL.
 */
static const struct line *harmful_gpio_line(const struct config *config,
					    const struct wiring *wiring, int signal)
{
	const char *mode = "ip", *level = "dl", *pull = "pn";
	const struct line *last = NULL;

	for_each_line(line, config) {
		for_each_token(word, pin_settings(line, wiring->pin[signal]), ", \t") {
			last = line;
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

/* Returns the line that gives @pin to JTAG, or NULL. A Pi 5 has a connector of its own for that. */
static const struct line *jtag_line(const struct config *config, int pin)
{
	const struct line *line = config_find(config, "enable_jtag_gpio=");

	if (!line || pin < FIRST_JTAG_PIN || pin > LAST_JTAG_PIN || machine_is("pi5"))
		return NULL;

	return atoi(strchr(line->text, '=') + 1) ? line : NULL;
}

/* Returns the pins that no device and no line of config.txt has any use for. */
static uint32_t find_free_pins(const struct doctor *doctor, const struct claim *claims)
{
	uint32_t used = 0;

	for_each_claim(claim, claims)
		used |= PIN(claim->pin);
	for_each_clock(clock, &doctor->boot)
		used |= clock->wiring.pin[GATE] == UNWIRED ? 0 : PIN(WAKE_PIN);

	for (int pin = 0; pin < HEADER_PINS; pin++) {
		used |= jtag_line(&doctor->config, pin) ? PIN(pin) : 0;
		for_each_line(line, &doctor->config)
			used |= pin_settings(line, pin) ? PIN(pin) : 0;
	}
	return ~used;
}

/* Reports each line with which the firmware itself takes pins. Returns the signals on those. */
static unsigned int report_firmware_clashes(struct doctor *doctor, const struct wiring *wiring)
{
	const struct line *takers[SIGNALS] = { };
	unsigned int clashing = 0;

	for_each_signal(s, wiring->wired)
		takers[s] = jtag_line(&doctor->config, wiring->pin[s]) ?:
			    harmful_gpio_line(&doctor->config, wiring, s);

	for_each_line(line, &doctor->config) {
		const char *pins = "";

		for (int s = 0; s < SIGNALS; s++) {
			if (takers[s] != line)
				continue;

			pins = join(pins, ", ", text("%d (%s)", wiring->pin[s], signal_name(s)));
			clashing |= SIGNAL(s);
		}
		if (*pins)
			report_fault(&doctor->report, "pins",
				     "If the clock's wires cannot move, remove that line.",
				     "the firmware takes GPIO %s while the Pi boots, from %s: %s",
				     pins, line->location, line->text);
	}
	return clashing;
}

/* A pin that is offered to the other device is taken from @free_pins. */
static void report_clash(struct doctor *doctor, int signal, const struct claim *claim,
			 uint32_t *free_pins)
{
	const char *fix = "If its line is gone now: sudo reboot", *parameter;
	const char *origin = "which the running system has";
	int pin;

	for_each_line(line, &doctor->config) {
		if (line->id != claim->origin)
			continue;

		origin = text("from %s: %s", line->location, line->text);
		fix = "If the clock's wire cannot move, remove that line.";
		parameter = find_pin_parameter(doctor, claim);
		if (!parameter)
			break;

		pin = take_free_pin(free_pins, ~0U);
		fix = text("If the clock's wire cannot move, move the other: give that overlay %s",
			   pin == UNWIRED ? parameter : text("%s=%d", parameter, pin));
	}
	report_fault(&doctor->report, "pins", fix, "GPIO %d (%s) is also used by %s, %s",
		     claim->pin, signal_name(signal), claim->path, origin);
}

/*
 * Of two clocks that clash, the later one has to move. One of the same kind that only the running
 * system has is this very clock, before its cs was changed, unless a HAT may have made it.
 */
static bool clashes(const struct clock *clock, const struct claim *claim)
{
	if (claim->chip && claim->origin > clock->line->id)
		return false;
	if (claim->chip == clock->chip && !claim->origin && !exists(LIVE_TREE "/hat"))
		return false;

	return strcmp(basename(claim->path), clock->name);
}

/* Reports each other user of the clock's pins once for each pin. Returns the signals on those. */
static unsigned int report_clashes(struct doctor *doctor, const struct clock *clock,
				   const struct claim *claims, uint32_t free_pins)
{
	unsigned int clashing = report_firmware_clashes(doctor, &clock->wiring);
	const int *pins = clock->wiring.pin;

	for_each_signal(s, clock->wiring.wired) {
		const char *last = "";

		for_each_claim(claim, claims) {
			if (claim->pin != pins[s] || !strcmp(claim->path, last) ||
			    !clashes(clock, claim))
				continue;

			report_clash(doctor, s, claim, &free_pins);
			last = claim->path;
			clashing |= SIGNAL(s);
		}
		if (pins[s] == WAKE_PIN && pins[GATE] != UNWIRED) {
			report_fault(&doctor->report, "pins", NULL,
				     "GPIO %d (%s) is also used by the circuit that starts the Pi",
				     WAKE_PIN, signal_name(s));
			clashing |= SIGNAL(s);
		}
	}
	return clashing;
}

bool examine_pins(struct doctor *doctor)
{
	const struct claim *claims = doctor->boot.tree ? header_claims(doctor->boot.tree) : NULL;
	uint32_t free_pins = find_free_pins(doctor, claims);

	for_each_clock(clock, &doctor->boot) {
		const char *problem = check_header_pins(&clock->wiring);
		unsigned int clashing;

		if (problem)
			return report_fault(&doctor->report, "pins", problem,
					    "%s names a pin that is not on the header",
					    clock->line->location);

		clashing = report_clashes(doctor, clock, claims, free_pins);
		if (clashing)
			report_fault(&doctor->report, "pins",
				     describe_moves(clock, clashing, &free_pins),
				     "%s needs other pins", clock->name);
		else
			report_pass(&doctor->report, "pins", "nothing else uses those of %s",
				    clock->name);
	}
	return !doctor->report.failures;
}
