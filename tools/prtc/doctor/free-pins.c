// SPDX-License-Identifier: GPL-2.0-only
/* The two ways out of a clash: other pins for the clock, or another pin for the other overlay */

#include "doctor/doctor.h"

/* From power-on, GPIO 0 to 8 are pulled up, and the others down. */
#define PULLED_UP	(PIN(9) - 1)

/* A pin that no overlay uses by itself, to see which claim a parameter moves */
#define TRIAL_PIN	99
#define MAX_TRIALS	64

/*
 * Takes one of @allowed out of @free_pins and returns it, or UNWIRED. Pins that no common bus
 * needs come first. GPIO 0 and 1 belong to a HAT's EEPROM, and 14 and 15 to the console.
 */
int take_free_pin(uint32_t *free_pins, uint32_t allowed)
{
	static const int order[] = {
		12, 13, 16, 17, 22, 23, 24, 25, 26, 27, 18, 19, 20, 21, 5, 6, 4, 9, 10, 11, 7, 8,
		2, 3,
	};

	for (int i = 0; i < ARRAY_SIZE(order); i++) {
		if (*free_pins & allowed & PIN(order[i])) {
			*free_pins &= ~PIN(order[i]);
			return order[i];
		}
	}
	return UNWIRED;
}

/* Returns the pins whose power-on pull leaves @signal inactive. */
static uint32_t suitable_pins(const struct wiring *wiring, int signal)
{
	if (!(SIGNAL(signal) & (ACTIVATING_SIGNALS | SIGNAL(GATE))))
		return ~0U;

	return is_active_low(wiring, signal) ? PULLED_UP : ~PULLED_UP;
}

/* Gives @signal, which needs a certain pull, a free pin or that of a signal that needs none. */
static void place_fussy_signal(struct wiring *wiring, int signal, uint32_t *free_pins,
			       unsigned int *homeless)
{
	uint32_t suitable = suitable_pins(wiring, signal);

	wiring->pin[signal] = take_free_pin(free_pins, suitable);
	for (int s = 0; s < SIGNALS && wiring->pin[signal] == UNWIRED; s++) {
		if (suitable_pins(wiring, s) != ~0U || *homeless & SIGNAL(s))
			continue;

		wiring->pin[signal] = take_free_pin(&(uint32_t){ PIN(wiring->pin[s]) }, suitable);
		if (wiring->pin[signal] != UNWIRED)
			*homeless |= SIGNAL(s);
	}
}

/* Returns the overlay's line with @item in place of any value that the parameter @name had. */
static const char *replace_parameter(const char *setting, const char *name, const char *item)
{
	const char *line = "";

	for_each_token(old, setting, ",")
		if (!skip_prefix(old, text("%s=", name)))
			line = join(line, ",", old);

	return join(line, ",", item);
}

/* Returns how to move the signals in @homeless to some of @free_pins, which it takes from those. */
const char *describe_moves(const struct clock *clock, unsigned int homeless, uint32_t *free_pins)
{
	const char *moves = "", *setting = clock->setting;
	struct wiring moved = clock->wiring;

	for_each_signal(s, homeless)
		if (suitable_pins(&moved, s) != ~0U)
			place_fussy_signal(&moved, s, free_pins, &homeless);

	for_each_signal(s, homeless) {
		const char *name = signal_name(s), *to = "nowhere, as the clock works without it";
		const char *item = "noirq";

		if (suitable_pins(&moved, s) == ~0U)
			moved.pin[s] = take_free_pin(free_pins, ~0U);
		if (moved.pin[s] == UNWIRED && s != IRQ)
			return text("No free pin suits %s: another device must give one up.", name);
		if (moved.pin[s] != UNWIRED) {
			to = describe_pin(moved.pin[s]);
			item = text("%s=%d", name, moved.pin[s]);
		}
		moves = text("%s\n  %s from %s to %s", moves, name,
			     describe_pin(clock->wiring.pin[s]), to);
		setting = replace_parameter(setting, name, item);
	}
	return text("Replace %s, and its dtparam lines, with:\n%s\n%s:%s", clock->line->location,
		    wrap_line(setting), "Then switch the Pi off, and move these wires", moves);
}

static int count_claims(void *tree, int origin, int pin)
{
	int count = 0;

	for_each_claim(claim, header_claims(tree))
		count += claim->origin == origin && claim->pin == pin;

	return count;
}

/* Returns the parameter with which another overlay moves @claim, or NULL. It tries each in turn. */
const char *find_pin_parameter(const struct doctor *doctor, const struct claim *claim)
{
	int before = count_claims(doctor->boot.tree, claim->origin, claim->pin);

	for (int index = 0; index < MAX_TRIALS; index++) {
		struct report report = { .quiet = true };
		struct config config = doctor->config;
		struct boot boot = {
			.tree = tree_from_blob(doctor->live),
			.trial = { claim->origin, index, text("%d", TRIAL_PIN), NULL },
		};
		bool moves;

		config.report = &report;
		moves = boot_apply(&boot, &config) &&
			count_claims(boot.tree, claim->origin, TRIAL_PIN) &&
			count_claims(boot.tree, claim->origin, claim->pin) < before;
		free(boot.tree);
		if (moves || !boot.trial.name)
			return boot.trial.name;
	}
	return NULL;
}
