// SPDX-License-Identifier: GPL-2.0-only
/* prtc adjust: the command's words, and turning the correction on and off */

#include "adjust/adjust.h"

#define FIRST_MEASUREMENT	180	/* seconds; this is good to 0.2 ppm, or 0.5 s a month */

static struct rtc *adjustable_rtc(void)
{
	for_each_rtc(rtc, NULL)
		if (is_adjustable(rtc))
			return rtc;

	die(EXIT_CANNOT, "rtc0 is not one of the three chips, or its driver is older than prtc: %s",
	    "run sudo prtc doctor");
}

static void turn_on(void)
{
	const char *problem = storage_problem();
	bool synchronised = system_clock_is_synchronised();
	struct measurement measurement;
	struct state state;
	struct rtc *rtc;

	if (problem)
		die(EXIT_CANNOT, "not turned on: %s", problem);

	rtc = adjustable_rtc();
	state = load_state_to_change();
	if (synchronised)
		record_offset(rtc, &state);
	save_state(&state);
	replace_file(ENABLED_PATH, "prtc adjust is on while this file exists.\n");
	record_sets(rtc);
	unlock_state();

	/* Learning as good a rate from the kernel's sets, one every 11 minutes, would take days. */
	if (synchronised && !is_usable(&state.history.estimate.rate)) {
		warn("it is on. Measuring a first rate takes %d s; Ctrl-C skips that",
		     FIRST_MEASUREMENT);
		measurement = measure_rate_or_die(rtc, FIRST_MEASUREMENT);
		record_measurement(rtc, &measurement);
	}
}

/*
 * Sets are not recorded from now on, so the time of the last one goes stale. prtc's rate
 * is therefore taken out of /etc/adjtime, where hwclock would use it. The history keeps it.
 */
static void turn_off(void)
{
	struct state state;

	if (!exists(ENABLED_PATH))
		return;

	lock_state();
	if (unlink(ENABLED_PATH))
		die(EXIT_CANNOT, "cannot remove " ENABLED_PATH ": %s", strerror(errno));

	state = load_state_to_change();
	if (state.history.estimate.rate.source != SOURCE_HWCLOCK)
		state.adjtime = (struct adjtime) { .local = state.adjtime.local };
	state.history.baseline = (struct baseline) { };
	state.history.set_count = 0;
	save_state(&state);
}

/* Runs record or apply, which do nothing while the correction is off. */
static int record_or_apply(const char *word)
{
	if (!exists(ENABLED_PATH)) {
		puts("nothing to do, since the correction is off; to start: sudo prtc adjust on");
		return 0;
	}

	if (!strcmp(word, "record"))
		puts(record_sets(adjustable_rtc()));
	else
		apply_correction(adjustable_rtc());
	return 0;
}

int run_adjust(const struct options *options)
{
	const char *word = options->args[0];

	if (!word)
		return show_state(options->json);

	if (!strcmp(word, "record") || !strcmp(word, "apply")) {
		if (options->json)
			die(EXIT_USAGE, "adjust %s does not take --json", word);
		return record_or_apply(word);
	}

	if (!strcmp(word, "on"))
		turn_on();
	else if (!strcmp(word, "off"))
		turn_off();
	else
		die(EXIT_USAGE, "adjust takes on, off, record or apply, not '%s'; %s", word,
		    "it always works on rtc0");

	return show_state(options->json);
}
