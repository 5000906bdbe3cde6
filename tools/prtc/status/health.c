// SPDX-License-Identifier: GPL-2.0-only
/* Finding a clock's faults: those that the driver reports, and those that only user space sees */

#include <math.h>

#include "status/health.h"

/* 2026-12-01. This version did not exist before then, so no earlier time can be right. */
#define RELEASE_DATE	1796083200

/* A chip may be this many seconds before its last set, since programs date a set differently. */
#define LAST_SET_TOLERANCE	60

#define RECORD_WAIT	10	/* seconds */

enum fix { SET, SET_OR_TEST_WIRING, TEST_WIRING, TEST_CRYSTAL, TEST_IRQ };

/* The words of the sysfs file "condition" */
static const struct condition {
	const char *word;
	enum severity severity;
	enum fix fix;
	const char *detail;
} conditions[] = {
	{ "wiring", SEVERITY_CRITICAL, TEST_WIRING,
	  "a wire to the chip is loose, stuck or shorted; this clears once it is fixed" },
	{ "no-tick", SEVERITY_CRITICAL, TEST_CRYSTAL,
	  "the seconds do not advance, or have stood still for a while" },
	{ "stopped", SEVERITY_CRITICAL, SET_OR_TEST_WIRING,
	  "the clock is stopped: it is new, lost its supply, or was not set in full" },
	{ "bad-date", SEVERITY_CRITICAL, SET_OR_TEST_WIRING,
	  "the chip's digits are not a date: it was never set, or lost its supply" },
	{ "time-lost", SEVERITY_CRITICAL, SET_OR_TEST_WIRING,
	  "the chip lost its supply, jumped, was left on hold, or failed a set" },
	{ "leap-code", SEVERITY_WARNING, SET,
	  "other software chose leap years that are not the calendar's" },
	{ "summer-time", SEVERITY_WARNING, SET,
	  "other software has told the chip to jump an hour in spring and autumn" },
	{ "line-failed", SEVERITY_WARNING, TEST_IRQ,
	  "the interrupt does not work, so there are no ticks" },
};

/* Without NTP, the system clock may be as wrong as the chip, and a set would make that valid. */
static const char *set_advice(const struct rtc *rtc)
{
	if (system_clock_is_synchronised())
		return rtc_set_command(rtc);

	return text("The system clock is not synchronised, so set the date first:\n"
		    "sudo date -s 'YYYY-MM-DD hh:mm:ss'\n%s", rtc_set_command(rtc));
}

static const char *fix_text(const struct rtc *rtc, enum fix fix)
{
	switch (fix) {
	case SET:
		return set_advice(rtc);
	case SET_OR_TEST_WIRING:
		return text("%s\nIf that fails, or the fault returns: %s", set_advice(rtc),
			    rtc_wiring_advice(rtc));
	case TEST_CRYSTAL:
		return text("Test the crystal: %s\nThen, with the driver loaded, set the time.\n%s",
			    rtc_wiring_advice(rtc), set_advice(rtc));
	case TEST_IRQ:
		return text("%s\nTo do without the interrupt, add the parameter noirq.",
			    rtc_wiring_advice(rtc));
	default:
		return rtc_wiring_advice(rtc);
	}
}

/* Inserts a fault after those that are at least as bad. */
static struct fault *add_fault(struct health *health, const char *name, enum severity severity,
			       const char *detail, const char *fix)
{
	struct fault *fault = xzalloc(sizeof(*fault)), **link = &health->faults;

	while (*link && (*link)->severity >= severity)
		link = &(*link)->next;

	*fault = (struct fault) {
		.next = *link, .name = name, .severity = severity, .detail = detail, .fix = fix,
	};
	*link = fault;
	return fault;
}

static struct fault *add_condition(const struct rtc *rtc, struct health *health, const char *word)
{
	for (const struct condition *c = conditions; c < conditions + ARRAY_SIZE(conditions); c++)
		if (!strcmp(word, c->word))
			return add_fault(health, c->word, c->severity, c->detail,
					 fix_text(rtc, c->fix));

	return add_fault(health, word, SEVERITY_WARNING, "the driver is newer than this prtc",
			 "sudo dmesg");
}

static void examine_conditions(const struct rtc *rtc, struct health *health)
{
	const char *words = rtc_read_attr(rtc, "condition") ?: "ok";

	/* A bad wire can cause any other word, and its fix must come first. */
	if (strstr(words, "wiring"))
		add_condition(rtc, health, "wiring")->from_driver = true;

	for_each_token(word, words, " ")
		if (*word && !matches(word, "ok|wiring"))
			add_condition(rtc, health, word)->from_driver = true;
}

/* Explains a failed read for which the driver names no cause. */
static void examine_read_error(const struct rtc *rtc, struct health *health)
{
	if (health->faults && health->faults->severity == SEVERITY_CRITICAL)
		return;

	if (health->error == ETIME)
		add_condition(rtc, health, "no-tick");
	else if (health->error == EINVAL)
		add_fault(health, "no-time", SEVERITY_CRITICAL,
			  "the clock was never set, or has lost its time", set_advice(rtc));
	else
		add_fault(health, "unreadable", SEVERITY_CRITICAL,
			  text("the chip cannot be read: %s", strerror(health->error)),
			  rtc_wiring_advice(rtc));
}

/*
 * Of our chips, only the DS12887 reports the state of its battery. Where the driver has no sysfs
 * file for that, it takes /dev/rtcN, which only root can open, and only one program at a time.
 */
static void examine_battery(struct rtc rtc, struct health *health)
{
	bool empty = matches(rtc_read_attr(&rtc, "battery"), "empty");
	bool has_flag = !rtc.ours || rtc.chip->battery_good.mask;

	if (has_flag && !exists(text("/sys/class/rtc/%s/battery", rtc.id))) {
		health->open_problem = rtc_try_open(&rtc);
		empty = rtc_battery_is_empty(&rtc);
		close(rtc.fd);
	}

	if (empty)
		add_fault(health, "battery", SEVERITY_WARNING,
			  "the battery is exhausted, so the time will be lost with the power",
			  "Replace the battery. A DS12887 has it inside: replace the chip.");
	if (health->open_problem &&
	    matches(rtc_compatible(&rtc) ?: rtc.device, rtc.chip->battery_parts))
		add_fault(health, "battery-unknown", SEVERITY_UNKNOWN,
			  "the state of the battery cannot be read", health->open_problem);
}

/* Returns the time of the last set that is on record, in UTC, or 0. */
static time_t last_recorded_set(const struct rtc *rtc, const struct adjtime *adjtime)
{
	const char *since_probe = rtc_read_attr(rtc, "last_set");

	return since_probe ? chip_to_utc(adjtime, atoll(since_probe)) : adjtime->time;
}

/* Returns why the chip's time is too early to be true, or NULL. */
static const char *why_too_old(const struct rtc *rtc, const struct health *health)
{
	time_t last_set = last_recorded_set(rtc, &health->correction.adjtime);
	time_t date = health->edge.date;

	/* If NTP confirms the chip's time, it is the record that is wrong. */
	if (system_clock_is_synchronised() &&
	    fabs(rtc_offset_ms(&health->edge)) < LAST_SET_TOLERANCE * 1000)
		return NULL;
	if (date < RELEASE_DATE)
		return "this software was written";
	if (date < last_set - LAST_SET_TOLERANCE)
		return text("the chip was last set (%s UTC)", date_text(last_set));

	return NULL;
}

/* Returns by how many ms the chip is ahead of the system clock, once @drift is allowed for. */
static double corrected_offset_ms(const struct health *health, const struct adjtime *drift)
{
	return rtc_offset_ms(&health->edge) +
	       (drift->time ? 1000 * correction_at(drift, health->edge.date) : 0);
}

/* While prtc adjust is off, the system clock may be from the bare chip or from hwclock. */
static bool is_within(const struct rtc *rtc, const struct health *health, double max_offset)
{
	struct adjtime hwclock = { };

	if (fabs(corrected_offset_ms(health, &health->correction.adjtime)) <= 1000 * max_offset)
		return true;

	load_adjtime(&hwclock);
	return health->correction.state == CORRECTION_OFF && !strcmp(rtc->id, "rtc0") &&
	       fabs(corrected_offset_ms(health, &hwclock)) <= 1000 * max_offset;
}

/* Without NTP the chip is the better witness, so the system's time is never stored in it. */
static const char *offset_advice(const struct rtc *rtc, const struct health *health)
{
	bool corrected = health->correction.state == CORRECTION_ACTIVE;

	if (system_clock_is_synchronised())
		return rtc_set_command(rtc);

	return text("If the chip is right: %s\nIf not: %s",
		    corrected ? "sudo prtc adjust apply" : rtc_hwclock_command(rtc, "--hctosys"),
		    corrected ? "sudo prtc adjust set 'YYYY-MM-DD hh:mm:ss'" : set_advice(rtc));
}

static void examine_date(const struct rtc *rtc, double max_offset, struct health *health)
{
	const char *event = why_too_old(rtc, health);

	if (event)
		add_fault(health, "too-old", SEVERITY_CRITICAL,
			  text("it shows %s UTC, which is before %s", date_text(health->edge.date),
			       event), set_advice(rtc));
	else if (!is_within(rtc, health, max_offset))
		add_fault(health, "offset", SEVERITY_WARNING, text("it is %s", offset_text(health)),
			  offset_advice(rtc, health));
}

/* The reboot is needed because a kernel that was told of local time goes on writing that. */
static const char *convert_to_utc_advice(const struct rtc *rtc, const struct health *health)
{
	const char *convert = text("sudo hwclock --systohc --utc -f /dev/%s\nsudo reboot", rtc->id);

	if (system_clock_is_synchronised() || health->error)
		return convert;

	return text("sudo hwclock --hctosys --localtime -f /dev/%s\n%s", rtc->id, convert);
}

/* Just after a set, prtc adjust record is still at work, and the record is bound to be behind. */
static void examine_correction(const struct rtc *rtc, struct health *health)
{
	const struct correction *correction = &health->correction;
	time_t since_set = health->edge.date - last_recorded_set(rtc, &correction->adjtime);

	if (correction->state == CORRECTION_FAILED)
		add_fault(health, "correction-failed", SEVERITY_WARNING,
			  "the chip's drift cannot be corrected", correction->reason);
	if (correction->state == CORRECTION_OUT_OF_DATE && llabs(since_set) > RECORD_WAIT)
		add_fault(health, "correction-stale", SEVERITY_WARNING,
			  "the drift correction is out of date", correction->reason);
	if (correction->guessed)
		add_fault(health, "time-guessed", SEVERITY_CRITICAL,
			  "the chip lost its time, and was set by an NTP daemon that had no source",
			  set_advice(rtc));
}

/*
 * Fills in @health. This waits for the chip to tick, so it takes up to a second, or a few if the
 * crystal has stopped. @max_offset is how many seconds the chip may be from the system clock.
 * The offset is measured to within @poll_ns.
 */
void rtc_examine(const struct rtc *rtc, double max_offset, int64_t poll_ns, struct health *health)
{
	*health = (struct health) { };

	/* Reading the battery flag can reveal a lost time, so it comes before the time. */
	examine_battery(*rtc, health);
	health->error = rtc_wait_edge(rtc, poll_ns, &health->edge);
	health->correction = load_correction(rtc);
	health->edge.date = chip_to_utc(&health->correction.adjtime, health->edge.date);
	examine_conditions(rtc, health);
	examine_correction(rtc, health);

	if (health->correction.adjtime.local)
		add_fault(health, "local-time", SEVERITY_WARNING,
			  ADJTIME_PATH " says LOCAL, but the kernel takes the chip's time for UTC",
			  convert_to_utc_advice(rtc, health));

	if (health->error)
		examine_read_error(rtc, health);
	else
		examine_date(rtc, max_offset, health);
}

/* Describes the corrected chip's offset, in the largest unit of which there are at least two. */
const char *offset_text(const struct health *health)
{
	static const struct {
		const char *name;
		double seconds;
	} units[] = {
		{ "years", 365.25 * 86400 }, { "days", 86400 }, { "hours", 3600 },
		{ "minutes", 60 }, { "seconds", 1 },
	};
	double ms = corrected_offset_ms(health, &health->correction.adjtime);
	const char *note = health->correction.state == CORRECTION_ACTIVE ? " once corrected" : "";
	double seconds = fabs(ms) / 1000;
	int i = 0;

	if (seconds < DEFAULT_MAX_OFFSET)
		return text("%+.0f ms from the system clock%s", ms, note);

	while (seconds < 1.95 * units[i].seconds)
		i++;

	return text("%.0f %s %s the system clock%s", seconds / units[i].seconds, units[i].name,
		    ms < 0 ? "behind" : "ahead of", note);
}
