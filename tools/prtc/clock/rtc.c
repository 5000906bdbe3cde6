// SPDX-License-Identifier: GPL-2.0-only
/* Finding a clock by its name, and reading it */

#include <fcntl.h>
#include <poll.h>

#include "clock/rtc.h"

#define CLASS		"/sys/class/rtc"
#define DEBUGFS		"/sys/kernel/debug/rtc-parallel"
#define TICK_WAIT	(2500 * MS)

const char * const rtc_counter_names[] = { "retries", "mismatches", "bus_errors", NULL };

const char *rtc_read_attr(const struct rtc *rtc, const char *attribute)
{
	return read_line(text(CLASS "/%s/%s", rtc->id, attribute));
}

bool rtc_write_attr(const struct rtc *rtc, const char *attribute, const char *value)
{
	return write_attribute(text(CLASS "/%s/%s", rtc->id, attribute), value);
}

time_t rtc_alarm(const struct rtc *rtc)
{
	return atoll(rtc_read_attr(rtc, "wakealarm") ?: "0");
}

bool rtc_battery_is_empty(const struct rtc *rtc)
{
	unsigned int flags = 0;

	return !ioctl(rtc->fd, RTC_VL_READ, &flags) && flags & RTC_VL_BACKUP_EMPTY;
}

/* The driver's counters are in debugfs, which only root can read. */
const char *rtc_counter(const struct rtc *rtc, const char *name)
{
	return read_line(text(DEBUGFS "/%s/%s", rtc->id, name));
}

/* Returns the counters that are not zero, as in "retries 3, bus_errors 1", or "". */
const char *rtc_counters_text(const struct rtc *rtc)
{
	const char *list = "";

	for (const char * const *name = rtc_counter_names; *name; name++) {
		const char *value = rtc_counter(rtc, *name) ?: "0";

		if (strcmp(value, "0"))
			list = join(list, ", ", text("%s %s", *name, value));
	}
	return list;
}

/* Returns the path of the first file below the clock's device that matches @pattern, or NULL. */
const char *rtc_device_file(const struct rtc *rtc, const char *pattern)
{
	return first_file(text(CLASS "/%s/device/%s", rtc->id, pattern));
}

const char *rtc_compatible(const struct rtc *rtc)
{
	return rtc_read_attr(rtc, "device/of_node/compatible");
}

const char *rtc_pps(const struct rtc *rtc)
{
	const char *path = rtc_device_file(rtc, "pps/pps*");

	return path ? basename(path) : NULL;
}

/* Whether the clock is of @part's family. With @exactly, it must also be that very part. */
static bool is_part(const struct rtc *rtc, const struct part *part, bool exactly)
{
	if (!part || part->chip != rtc->chip)
		return false;

	return !exactly || !part->compatibles || matches(rtc_compatible(rtc), part->compatibles);
}

static bool matches_name(const struct rtc *rtc, const char *name, bool exactly)
{
	const char *path = realpath(name, NULL) ?: name;

	if (!strcasecmp(path, text("/dev/%s", rtc->id)) || !strcasecmp(name, rtc->id) ||
	    !strcasecmp(name, rtc->device))
		return true;

	return !strcasecmp(name, rtc->driver) || !strcasecmp(text("rtc-%s", name), rtc->driver) ||
	       is_part(rtc, find_part(name), exactly);
}

static struct rtc *list_rtcs(const char *name, bool exactly)
{
	static const struct chip unknown = { .first_tick_ms = 1000 };
	struct rtc *first = NULL, **tail = &first;

	for_each_file(path, CLASS "/rtc*") {
		struct rtc *rtc = xzalloc(sizeof(*rtc));

		rtc->id = basename(path);
		rtc->fd = -1;
		if (sscanf(rtc_read_attr(rtc, "name") ?: "", "%63s %127s", rtc->driver,
			   rtc->device) < 1)
			continue;

		rtc->chip = chip_by_overlay(rtc->driver) ?: &unknown;
		rtc->ours = rtc_read_attr(rtc, "tick_available");
		if (!name || matches_name(rtc, name, exactly)) {
			*tail = rtc;
			tail = &rtc->next;
		}
	}
	return first;
}

/* Returns a list of clocks. If there is a @name and no clock has it, this ends the program. */
struct rtc *find_rtcs(const char *name)
{
	struct rtc *rtcs = list_rtcs(name, true) ?: list_rtcs(name, false);

	if (!rtcs && name)
		die(EXIT_CANNOT, "there is no RTC called '%s'; prtc status lists them", name);

	return rtcs;
}

/* Returns the only clock called @name, or without a name our only one, or ends the program. */
struct rtc *choose_rtc(const char *name)
{
	struct rtc *chosen = NULL;
	const char *list = "";
	int count = 0;

	for_each_rtc(rtc, name) {
		if (rtc->ours || name) {
			chosen = rtc;
			list = join(list, ", ", text("%s (%s)", rtc->id, rtc->driver));
			count++;
		}
	}
	if (!count)
		die(EXIT_CANNOT, NO_CLOCK);
	if (count > 1)
		die(EXIT_USAGE, "which clock? Name one of %s", list);

	return chosen;
}

/* Returns whether the driver has the chip. After a reload its number may be another. */
bool rtc_find_again(struct rtc *rtc)
{
	if (!matches(rtc_read_attr(rtc, "name"), text("* %s", rtc->device))) {
		const char *path = first_file(text("/sys/bus/*/devices/%s/rtc/rtc*", rtc->device));

		if (!path)
			return false;

		rtc->id = basename(path);
	}
	return true;
}

/* Returns the name of the process that has @node open. */
static const char *find_opener(const char *node)
{
	for_each_file(path, "/proc/[0-9]*/fd/*") {
		int pid = atoi(skip_prefix(path, "/proc/"));
		char target[32] = "";

		if (readlink(path, target, sizeof(target) - 1) > 0 && !strcmp(target, node))
			return text("%s (pid %d)", read_line(text("/proc/%d/comm", pid)) ?: "?",
				    pid);
	}
	return "another program";
}

const char *rtc_try_open(struct rtc *rtc)
{
	const char *node = text("/dev/%s", rtc->id);

	rtc->fd = open(node, O_RDONLY);
	if (rtc->fd >= 0)
		return NULL;
	if (errno == EACCES || errno == EPERM)
		return text("no permission for %s: %s", node,
			    permission_advice("access to the device"));
	if (errno == ENOENT)
		return text("%s does not exist; a container must be given the device", node);
	if (errno != EBUSY)
		return text("%s: %s", node, strerror(errno));

	return text("%s is held by %s: stop that first; chrony holds it with rtcfile, not rtcsync",
		    node, find_opener(node));
}

void rtc_open(struct rtc *rtc)
{
	const char *problem = rtc_try_open(rtc);

	if (problem)
		die(EXIT_CANNOT, "%s", problem);
}

/* /etc/adjtime describes rtc0, so hwclock must neither use nor rewrite it for another clock. */
const char *rtc_hwclock_command(const struct rtc *rtc, const char *action)
{
	return text("sudo hwclock %s -f /dev/%s%s", action, rtc->id,
		    strcmp(rtc->id, "rtc0") ? " --noadjfile --utc" : "");
}

const char *rtc_set_command(const struct rtc *rtc)
{
	return rtc_hwclock_command(rtc, "--systohc");
}

/* Returns the command that tests the wiring, or other advice where that cannot work. */
const char *rtc_wiring_advice(const struct rtc *rtc)
{
	if (!rtc->ours || !rtc_device_file(rtc, "of_node/data-gpios"))
		return "check the chip's supply, crystal and socket (prtc check needs GPIO pins)";

	return text("sudo rmmod %s && sudo prtc check --write", rtc->driver);
}

/* Returns one line on what an error from reading the time means. */
const char *rtc_strerror(const struct rtc *rtc, int error)
{
	if (error == EINVAL)
		return "never set, or the time was lost: prtc status gives the reason and the fix";
	if (error == ETIME)
		return text("the clock does not advance: %s", rtc_wiring_advice(rtc));

	return text("the chip cannot be read (%s): %s", strerror(error), rtc_wiring_advice(rtc));
}

void die_on_read_error(const struct rtc *rtc, int error)
{
	if (error)
		die(EXIT_FAULT, "%s: %s", rtc->id, rtc_strerror(rtc, error));
}

/* Reads the time through sysfs, which needs no permission and works while the device is open. */
int rtc_read_time(const struct rtc *rtc, time_t *date)
{
	const struct text *mark = text_mark();
	const char *seconds = rtc_read_attr(rtc, "since_epoch");
	int error = seconds ? 0 : errno;

	if (seconds)
		*date = atoll(seconds);
	text_release(mark);
	return error;
}

struct rtc_time to_rtc_time(time_t date)
{
	struct tm tm;

	gmtime_r(&date, &tm);
	return (struct rtc_time) {
		.tm_sec = tm.tm_sec, .tm_min = tm.tm_min, .tm_hour = tm.tm_hour,
		.tm_mday = tm.tm_mday, .tm_mon = tm.tm_mon, .tm_year = tm.tm_year,
	};
}

/* Polls until the clock ticks. Returns 0, ETIME if it does not tick, or the errno of a read. */
int rtc_wait_edge(const struct rtc *rtc, int64_t poll_ns, struct edge *edge)
{
	int64_t before = now(), deadline = before + TICK_WAIT;
	time_t first = 0;
	int error = rtc_read_time(rtc, &first);

	while (!error && before < deadline) {
		int64_t began;

		sleep_or_exit(poll_ns);
		began = now();
		error = rtc_read_time(rtc, &edge->date);
		if (!error && edge->date != first) {
			/*
			 * A read blocks during a carry, so time the tick from the end of the read.
			 */
			edge->uncertainty = (now() - before) / 2;
			edge->at = now() - poll_ns / 2;
			return 0;
		}
		before = began;
	}
	exit_if_interrupted();
	return error ?: ETIME;
}

/* Returns the RTC_* flags of the next interrupt, or 0 if none comes. */
int rtc_wait_irq(const struct rtc *rtc, int timeout_ms)
{
	struct pollfd ready = { .fd = rtc->fd, .events = POLLIN };
	unsigned long event = 0;

	exit_if_interrupted();
	if (poll(&ready, 1, timeout_ms) > 0 && read(rtc->fd, &event, sizeof(event)) < 0)
		event = 0;
	exit_if_interrupted();

	return event & 0xff;
}

/* Returns how far the clock is ahead of the system clock. */
double rtc_offset_ms(const struct edge *edge)
{
	int64_t system = edge->at + realtime_offset();

	return (edge->date - system / SECOND) * 1000.0 - (double)(system % SECOND) / MS;
}
