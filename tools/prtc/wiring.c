// SPDX-License-Identifier: GPL-2.0-only
/* Which chip is on which pins: the overlays' defaults and parameters */

#include <strings.h>

#include "pins.h"

#define MAX_PIN		255

#define INTEL_LOW	(SIGNAL(CS) | SIGNAL(RD) | SIGNAL(WR) | SIGNAL(IRQ))

struct wiring wiring;

const char * const signal_names[SIGNALS] = {
	"d0", "d1", "d2", "d3", "d4", "d5", "d6", "d7", "a0", "a1", "a2", "a3",
	"cs", "ale", "rd", "wr", "dir", "stop", "busy", "irq",
};

/* No default is GPIO 0, so here 0 means that the chip has no such signal. */
static const struct wiring defaults[] = {
	{
		RTC58321, "rtc-58321", 4, RTC58321_REGS, RTC58321_STROBE_NS, 32768, SIGNAL(BUSY),
		{ [D0] = 22, 23, 24, 25, [CS] = 17, [ALE] = 27, [RD] = 12, [WR] = 13, [DIR] = 16,
		  [STOP] = 19, [BUSY] = 26 },
	}, {
		RTC62421, "rtc-62421", 4, RTC62421_REGS, RTC62421_STROBE_NS, 32768, INTEL_LOW,
		{ [D0] = 22, 23, 24, 25, [A0] = 18, 19, 20, 21, [CS] = 4, [RD] = 5, [WR] = 6,
		  [DIR] = 16, [IRQ] = 26 },
	}, {
		MC146818, "rtc-mc146818", 8, MC146818_REGS, MC146818_STROBE_NS, 32768, INTEL_LOW,
		{ [D0] = 18, 19, 20, 21, 22, 23, 24, 25, [CS] = 4, [ALE] = 17, [RD] = 5, [WR] = 6,
		  [DIR] = 16, [IRQ] = 26 },
	},
};

static const struct wiring *chosen;
static bool no_irq, no_dir;

static void choose_chip(const char *word)
{
	const char *name = word;

	if (!strncmp(name, "dtoverlay=", 10))
		name += 10;
	if (!strncasecmp(name, "rtc-", 4))
		name += 4;

	for (int i = 0; i < ARRAY_SIZE(defaults); i++)
		if (!strcasecmp(name, defaults[i].name + 4))
			chosen = &defaults[i];
	if (!chosen)
		die(EXIT_USAGE, "unknown chip '%s': give 58321, 62421 or mc146818", word);

	wiring = *chosen;
	for (int s = 0; s < SIGNALS; s++)
		if (!wiring.pin[s] || s == STOP)
			wiring.pin[s] = UNWIRED;
}

static bool parse_switch(const char *name, const char *value)
{
	static const char * const words[] = {
		"0", "1", "off", "on", "no", "yes", "false", "true", "n", "y",
	};

	if (!value)
		return true;

	for (int i = 0; i < ARRAY_SIZE(words); i++)
		if (!strcmp(value, words[i]))
			return i % 2;

	die(EXIT_USAGE, "%s: '%s' is neither on nor off", name, value);
}

static bool set_mc146818_parameter(const char *name, const char *value)
{
	if (!strcmp(name, "ds12887")) {
		/* The overlay changes the compatible whatever the value is. */
		wiring.registers = DS12887_REGS;
	} else if (!strcmp(name, "xtal")) {
		wiring.crystal_hz = parse_number(name, value ?: "", 32768, 4194304);
		if (mc146818_divider() < 0)
			die(EXIT_USAGE, "xtal: give 32768, 1048576 or 4194304");
	} else if (!strcmp(name, "novrt") || !strcmp(name, "wakeup")) {
		parse_switch(name, value);
	} else {
		return false;
	}
	return true;
}

static void set_parameter(char *name)
{
	char *value = strchr(name, '=');

	if (value)
		*value++ = '\0';

	for (int s = 0; s < SIGNALS; s++) {
		if (chosen->pin[s] && !strcmp(name, signal_names[s])) {
			wiring.pin[s] = parse_number(name, value ?: "", 0, MAX_PIN);
			return;
		}
	}

	if (!strcmp(name, "noirq"))
		no_irq = parse_switch(name, value);
	else if (!strcmp(name, "nodir"))
		no_dir = parse_switch(name, value);
	else if (!strcmp(name, "strobe_ns"))
		wiring.strobe_ns = parse_number(name, value ?: "", chosen->strobe_ns, MS);
	else if (!strcmp(name, "first_tick_ms"))
		parse_number(name, value ?: "", 250, 1000);
	else if (!strcmp(name, "weekday"))
		parse_number(name, value ?: "", 0, 6);
	else if (!strcmp(name, "start_year"))
		parse_number(name, value ?: "", 1900, 9999);
	else if (wiring.kind != MC146818 || !set_mc146818_parameter(name, value))
		die(EXIT_USAGE, "%s has no parameter '%s'", wiring.name, name);
}

/* The arguments are words, or a line of config.txt, or a mixture. */
void parse_wiring(void)
{
	static const char separators[] = ",: \t\r\n";

	for (int i = 0; i < options.arg_count; i++) {
		char *line = options.args[i];

		line[strcspn(line, "#")] = '\0';
		for (char *word = strtok(line, separators); word; word = strtok(NULL, separators)) {
			if (chosen)
				set_parameter(word);
			else
				choose_chip(word);
		}
	}
	if (!chosen)
		die(EXIT_USAGE, "which chip? Give 58321, 62421 or mc146818");

	if (no_irq)
		wiring.pin[IRQ] = UNWIRED;
	if (no_dir)
		wiring.pin[DIR] = UNWIRED;

	for (int s = 0; s < SIGNALS; s++)
		for (int t = s + 1; t < SIGNALS; t++)
			if (wired(s) && wiring.pin[s] == wiring.pin[t])
				die(EXIT_USAGE, "GPIO %d is given twice, for %s and %s",
				    wiring.pin[s], signal_names[s], signal_names[t]);
}
