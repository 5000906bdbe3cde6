// SPDX-License-Identifier: GPL-2.0-only
/* prtc status: the state of each clock, and what to do about it */

#include "rtc.h"

struct status {
	int error;		/* from reading the time */
	struct edge edge;
	char advice[4][256];
	int advice_count;
};

static void advise(struct status *status, const char *advice)
{
	snprintf(status->advice[status->advice_count++], sizeof(status->advice[0]), "%s", advice);
}

static void examine(struct rtc *rtc, struct status *status)
{
	const char *problem;
	int flags = 0;

	status->error = rtc_edge(rtc, 2 * MS, &status->edge);
	if (status->error)
		advise(status, rtc_explain(rtc, status->error));

	problem = rtc_try_open(rtc);
	if (problem) {
		advise(status, problem);
	} else {
		if (!ioctl(rtc->fd, RTC_VL_READ, &flags) && flags & RTC_VL_BACKUP_EMPTY)
			advise(status, "the battery is exhausted: replace it");
		close(rtc->fd);
	}

	if (rtc->ours && strcmp(rtc->id, "rtc0"))
		advise(status, "not rtc0, which sets the time at boot (Pi 5: add dtparam=rtc=off)");
}

static void print_text(const struct rtc *rtc, const struct status *status)
{
	const char *alarm = rtc_get(rtc, "wakealarm"), *pps = rtc_pps(rtc);

	printf("%s: %s (%s)\n", rtc->id, rtc->driver, rtc->device);
	if (status->error)
		puts("  time    invalid");
	else
		printf("  time    %s UTC, valid, %+.0f ms from the system clock\n",
		       date_text(status->edge.date), rtc_offset_ms(&status->edge));

	printf("  alarm   %s\n", alarm && *alarm ? date_text(atoll(alarm)) : "none");
	if (rtc->ours)
		printf("  tick    %s, %s%s\n", rtc_get(rtc, "tick") ?: "?",
		       pps ? "on /dev/" : "no PPS device", pps ?: "");
	for (int i = 0; i < status->advice_count; i++)
		printf("  note    %s\n", status->advice[i]);
}

static void print_json(const struct rtc *rtc, const struct status *status)
{
	const char *alarm = rtc_get(rtc, "wakealarm"), *pps = rtc_pps(rtc);

	json_open(NULL, '{');
	json_string("rtc", rtc->id);
	json_string("driver", rtc->driver);
	json_string("device", rtc->device);
	json_bool("valid", !status->error);
	json_literal("time", status->error ? "null" : "%lld", (long long)status->edge.date);
	json_literal("offset_ms", status->error ? "null" : "%.1f", rtc_offset_ms(&status->edge));
	json_literal("alarm", "%s", alarm && *alarm ? alarm : "null");
	json_string("tick", rtc_get(rtc, "tick"));
	json_string("pps", pps ? text("/dev/%s", pps) : NULL);
	json_open("notes", '[');
	for (int i = 0; i < status->advice_count; i++)
		json_string(NULL, status->advice[i]);
	json_close(']');
	json_close('}');
}

int run_status(void)
{
	struct rtc rtcs[MAX_RTCS];
	int count = find_rtcs(rtcs), result = 0;
	bool any = options.arg_count;

	if (options.json) {
		json_open(NULL, '{');
		json_open("rtcs", '[');
	}
	for (int i = 0; i < count; i++) {
		struct status status = { };

		examine(&rtcs[i], &status);
		(options.json ? print_json : print_text)(&rtcs[i], &status);
		any |= rtcs[i].ours;
		if (status.error)
			result = EXIT_FAULT;
	}
	if (options.json) {
		json_close(']');
		json_close('}');
	}

	if (!any)
		die(EXIT_FAULT, "none of the three drivers has a clock: see dmesg");

	return result;
}
