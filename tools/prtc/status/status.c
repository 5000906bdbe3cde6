// SPDX-License-Identifier: GPL-2.0-only
/* prtc status: the state of each clock, for people, as JSON, or as one line for a monitor */

#include "status/health.h"

/* The convention of monitoring plugins */
static const struct {
	const char *word, *json;
	int exit_status;
} severities[] = {
	[SEVERITY_OK] = { "OK", "ok", 0 },
	[SEVERITY_WARNING] = { "WARNING", "warning", 1 },
	[SEVERITY_CRITICAL] = { "CRITICAL", "critical", 2 },
	[SEVERITY_UNKNOWN] = { "UNKNOWN", "unknown", 3 },
};

struct status {
	struct status *next;
	const struct rtc *rtc;
	struct health health;
	bool selected;		/* it is ours or was named, so its faults count */
};

/* Returns the armed alarm's time in UTC, or 0. */
static time_t alarm_time(const struct status *status)
{
	time_t alarm = rtc_alarm(status->rtc);

	return alarm ? chip_to_utc(&status->health.correction.adjtime, alarm) : 0;
}

static const char *rtc0_note(const struct rtc *rtc)
{
	if (!rtc->ours || !strcmp(rtc->id, "rtc0"))
		return NULL;

	return "not rtc0, which sets the time at boot (Pi 5: add the overlay's parameter rtc0)";
}

static void print_time(const struct health *health)
{
	struct tm local;

	if (health->error) {
		puts("  time    invalid");
	} else if (health->correction.adjtime.local) {
		localtime_r(&health->edge.date, &local);
		printf("  time    %s local time, valid, %s\n",
		       date_text(health->edge.date + local.tm_gmtoff), offset_text(health));
	} else {
		printf("  time    %s UTC, valid, %s\n", date_text(health->edge.date),
		       offset_text(health));
	}
}

static void print_text(const struct status *status)
{
	const struct rtc *rtc = status->rtc;
	const char *pps = rtc_pps(rtc), *counters = rtc_counters_text(rtc);
	const char *at_boot = rtc_read_attr(rtc, "alarm_at_boot");
	time_t alarm = alarm_time(status);

	printf("%s: %s (%s)\n", rtc->id, rtc->driver, rtc->device);
	print_time(&status->health);
	printf("  alarm   %s\n", alarm ? text("%s UTC", date_text(alarm)) : "none");
	if (matches(at_boot, "fired|pending"))
		printf("  boot    the alarm had %s\n", *at_boot == 'f' ? "fired" : "not fired yet");
	if (rtc->ours)
		printf("  tick    %s, %s\n", rtc_read_attr(rtc, "tick") ?: "?",
		       pps ? text("on /dev/%s", pps) : "no PPS device");
	if (*counters)
		printf("  counts  %s\n", counters);

	/* indent() begins with a line break and the indentation, which the first line skips. */
	for (const struct fault *fault = status->health.faults; fault; fault = fault->next)
		printf("  fault   %s: %s\n  fix     %s\n", fault->name, fault->detail,
		       indent(fault->fix, 10) + 11);
	if (status->health.open_problem)
		printf("  note    %s\n", status->health.open_problem);
	if (rtc0_note(rtc))
		printf("  note    %s\n", rtc0_note(rtc));
}

static void print_json_faults(const char *key, const struct fault *fault, bool only_from_driver)
{
	json_open(key, '[');
	for (; fault; fault = fault->next) {
		if (only_from_driver && !fault->from_driver)
			continue;

		json_open(NULL, '{');
		json_string("name", fault->name);
		json_string("severity", severities[fault->severity].json);
		json_string("detail", fault->detail);
		json_string("cure", fault->fix);
		json_close('}');
	}
	json_close(']');
}

static void print_json_clock(const struct status *status)
{
	const struct health *health = &status->health;
	const struct rtc *rtc = status->rtc;
	const char *pps = rtc_pps(rtc);
	time_t alarm = alarm_time(status);

	json_open(NULL, '{');
	json_string("rtc", rtc->id);
	json_string("driver", rtc->driver);
	json_string("device", rtc->device);
	json_bool("valid", !health->error);
	json_literal("time", health->error ? "null" : "%lld", (long long)health->edge.date);
	json_literal("offset_ms", health->error ? "null" : "%.1f", rtc_offset_ms(&health->edge));
	json_literal("alarm", alarm ? "%lld" : "null", (long long)alarm);
	json_string("alarm_at_boot", rtc_read_attr(rtc, "alarm_at_boot"));
	json_string("tick", rtc_read_attr(rtc, "tick"));
	json_string("pps", pps ? text("/dev/%s", pps) : NULL);
	print_json_faults("conditions", health->faults, true);
	print_json_faults("faults", health->faults, false);

	json_open("counters", '{');
	for (const char * const *name = rtc_counter_names; *name; name++)
		json_literal(*name, "%s", rtc_counter(rtc, *name) ?: "null");
	json_close('}');

	json_open("notes", '[');
	for (const struct fault *fault = health->faults; fault; fault = fault->next)
		json_string(NULL, fault->detail);
	if (health->open_problem)
		json_string(NULL, health->open_problem);
	if (rtc0_note(rtc))
		json_string(NULL, rtc0_note(rtc));
	json_close(']');
	json_close('}');
}

static void print_json(const struct status *clocks, enum severity verdict)
{
	json_open(NULL, '{');
	json_bool("ok", verdict == SEVERITY_OK);
	json_open("rtcs", '[');
	for (const struct status *status = clocks; status; status = status->next)
		print_json_clock(status);
	json_close(']');
	json_close('}');
}

/* Prints, for example: RTC OK - rtc0: +2 ms from the system clock | rtc0_offset=0.002s */
static void print_check_line(const struct status *clocks, enum severity verdict)
{
	const char *summary = "", *figures = "";

	for (const struct status *status = clocks; status; status = status->next) {
		const struct health *health = &status->health;
		const char *id = status->rtc->id;

		if (!status->selected)
			continue;

		for (const struct fault *fault = health->faults; fault; fault = fault->next)
			summary = join(summary, "; ",
				       text("%s: %s: %s", id, fault->name, fault->detail));
		if (!health->faults)
			summary = join(summary, "; ",
				       text("%s: %s", id, offset_text(health)));
		if (!health->error)
			figures = text("%s %s_offset=%.3fs", figures, id,
				       rtc_offset_ms(&health->edge) / 1000);
	}
	printf("RTC %s - %s%s%s\n", severities[verdict].word, *summary ? summary : NO_CLOCK,
	       *figures ? " |" : "", figures);
}

static char *error_message;

static void report_error_as_unknown(int status, void *argument __attribute__((unused)))
{
	fflush(stderr);
	if (!status || !*error_message)
		return;

	printf("RTC %s - %s\n", severities[SEVERITY_UNKNOWN].word, up_to(error_message, "\n"));
	fflush(stdout);
	_exit(severities[SEVERITY_UNKNOWN].exit_status);
}

/*
 * A monitor reads only standard output, and would take the exit status 2 of a mistyped option
 * for a failed clock. After this call, any error is collected and reported as UNKNOWN instead.
 */
void report_errors_to_monitor(void)
{
	static size_t size;
	FILE *collected = open_memstream(&error_message, &size);

	if (collected) {
		stderr = collected;
		on_exit(report_error_as_unknown, NULL);
	}
}

int run_status(const struct options *options)
{
	double max_offset = options->max_offset < 0 ? DEFAULT_MAX_OFFSET : options->max_offset;
	enum severity verdict = SEVERITY_OK;
	bool any_selected = false, any_invalid = false;
	struct status *clocks = NULL, **tail = &clocks;

	for_each_rtc(rtc, options->args[0]) {
		struct status *status = xzalloc(sizeof(*status));
		const struct fault *worst;

		*tail = status;
		tail = &status->next;
		status->rtc = rtc;
		status->selected = rtc->ours || options->args[0];
		rtc_examine(rtc, max_offset, 2 * MS, &status->health);
		if (!options->json && !options->check)
			print_text(status);

		worst = status->health.faults;
		if (status->selected && worst && worst->severity > verdict)
			verdict = worst->severity;
		any_selected |= status->selected;
		any_invalid |= status->health.error;
	}
	if (!any_selected)
		verdict = SEVERITY_CRITICAL;

	if (options->json)
		print_json(clocks, verdict);
	else if (options->check)
		print_check_line(clocks, verdict);

	if (options->check)
		return severities[verdict].exit_status;
	if (!any_selected)
		die(EXIT_FAULT, NO_CLOCK);

	return any_invalid ? EXIT_FAULT : 0;
}
