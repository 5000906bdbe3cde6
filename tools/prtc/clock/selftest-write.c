// SPDX-License-Identifier: GPL-2.0-only
/* The tests of prtc selftest that change the time or the RAM, and put them back */

#include <fcntl.h>

#include "rtc-58321.h"
#include "clock/selftest.h"

/* A 58321's first tick is early or late by design. The other chips get the same tolerance. */
#define FIRST_TICK_TOLERANCE	(2 * RTC58321_RESET_TOLERANCE_MS * MS)
#define MODULE_PARAMETERS	"device/driver/module/parameters/"

/* How many seconds before the end of a month an MC146818 can safely be set */
#define SAFE_LEAD		3

struct saved_time {
	const struct rtc *rtc;
	struct edge edge;
	int64_t first_tick;	/* after a set */
	bool needs_restoring;
};

/* Returns 0 or an errno. It retries after a signal, since it also restores the time. */
static int set_time(const struct rtc *rtc, time_t date)
{
	struct rtc_time time = to_rtc_time(date);

	while (ioctl(rtc->fd, RTC_SET_TIME, &time))
		if (errno != EINTR)
			return errno;

	return 0;
}

/* Sets the saved time plus what has elapsed, and keeps the phase of the chip's ticks. */
static void restore_time(int status __attribute__((unused)), void *argument)
{
	struct saved_time *saved = argument;
	int64_t ahead = (now() + saved->first_tick - saved->edge.at) / SECOND + 1;
	int error;

	if (!saved->needs_restoring)
		return;

	saved->needs_restoring = false;
	while (is_unsafe_to_set(saved->rtc->chip, saved->edge.date + ahead - 1))
		ahead++;

	delay(saved->edge.at + ahead * SECOND - saved->first_tick - now());
	error = set_time(saved->rtc, saved->edge.date + ahead - 1);
	if (error)
		warn("cannot restore the time (%s): set it with hwclock", strerror(error));
}

static bool is_declared_slow(const struct rtc *rtc)
{
	if (rtc_compatible(rtc))
		return matches(rtc_compatible(rtc), rtc->chip->slow_start.compatibles);

	for_each_token(name, rtc->chip->slow_start.parameters, " ")
		if (matches(rtc_read_attr(rtc, text(MODULE_PARAMETERS "%s", name)), "Y|1"))
			return true;

	return false;
}

/* Returns the time from the divider's release to the first tick that the driver assumes. */
static int assumed_delay_ms(const struct rtc *rtc)
{
	uint32_t cell;

	if (read_cell(rtc_device_file(rtc, "of_node/first-tick-delay-ms") ?: "", &cell))
		return cell;

	return is_declared_slow(rtc) ? 1000 : rtc->chip->first_tick_ms;
}

/* Returns a hint if @delay_ms is that of another part than the declared one, or else NULL. */
static const char *other_part_hint(const struct rtc *rtc, int delay_ms)
{
	const struct chip *chip = rtc->chip;

	if (is_declared_slow(rtc))
		return delay_ms == chip->first_tick_ms ? chip->slow_start.if_mistaken : NULL;

	return delay_ms == 1000 ? chip->slow_start.if_undeclared : NULL;
}

/* Reports the measured @first_tick. Returns the chip's nominal delay, to the nearest 100 ms. */
static int64_t report_first_tick(const struct rtc *rtc, struct report *report, int64_t first_tick,
				 int64_t bus_time)
{
	int delay_ms = (assumed_delay_ms(rtc) + (first_tick - SECOND) / MS + 50) / 100 * 100;

	if (first_tick > SECOND - FIRST_TICK_TOLERANCE &&
	    first_tick < SECOND + FIRST_TICK_TOLERANCE + bus_time) {
		report_pass(report, "first tick", "%lld ms after a set", first_tick / MS);
		return SECOND;
	}

	report_test(report, false, "first tick",
		    "%lld ms after a set, not 1000: use first-tick-delay-ms = <%d> (first_tick_ms=%d)%s",
		    first_tick / MS, delay_ms, delay_ms, other_part_hint(rtc, delay_ms) ?: "");
	return SECOND + (delay_ms - assumed_delay_ms(rtc)) * MS;
}

static bool test_set(struct saved_time *saved, struct report *report, time_t date)
{
	const struct rtc *rtc = saved->rtc;
	int64_t began = now(), bus_time, nominal;
	time_t back = 0, shown;
	int error;

	error = set_time(rtc, date);
	bus_time = now() - began;
	if (error == EACCES || (error == EROFS && !rtc_read_time(rtc, &back)))
		saved->needs_restoring = false;
	if (error == EACCES)
		die(EXIT_CANNOT, "no permission to set %s: %s", rtc->id,
		    permission_advice("CAP_SYS_TIME"));
	if (error)
		return report_test(report, false, "set", "%s: %s", strerror(error),
				   rtc_wiring_advice(rtc));

	error = rtc_read_time(rtc, &back);
	if (!error) {
		/* Restoring the time needs this delay, so a signal does not end the measurement. */
		for (shown = back; !error && shown == back && now() < began + 3 * SECOND;) {
			delay(2 * MS);
			error = rtc_read_time(rtc, &shown);
		}
		saved->first_tick = now() - began;
	}
	if (error)
		return report_test(report, false, "set", "%s", rtc_strerror(rtc, error));
	if (!report_test(report, back == date, "set", "wrote %s, read %s", date_text(date),
			 date_text(back)))
		return false;

	bus_time -= (1000 - assumed_delay_ms(rtc)) * MS;
	nominal = report_first_tick(rtc, report, saved->first_tick, bus_time);

	/* A 58321's error is random at each set, so the measured one must not be reused. */
	if (rtc->chip->first_tick_varies)
		saved->first_tick = nominal;

	return true;
}

static void test_rollover(const struct rtc *rtc, struct report *report, const char *name,
			  time_t date)
{
	int lead = is_unsafe_to_set(rtc->chip, date - 1) ? SAFE_LEAD : 1;
	int error = set_time(rtc, date - lead);
	struct edge edge = { };

	for (int i = 0; i < lead && !error; i++)
		error = rtc_wait_edge(rtc, 20 * MS, &edge);

	if (error)
		report_test(report, false, name, "%s", rtc_strerror(rtc, error));
	else
		report_test(report, edge.date == date, name, "%s became %s", date_text(date - lead),
			    date_text(edge.date));
}

static void test_rollovers(const struct rtc *rtc, struct report *report, int decade)
{
	int leap = decade % 4 ? decade + 2 : decade + 4;
	const struct { const char *name; time_t date; } rollovers[] = {
		{ "noon", date_of(decade, 6, 15, 12) },
		{ "30 days", date_of(decade, 10, 1, 0) },
		{ "February", date_of(decade + 1, 3, 1, 0) },
		{ "leap day", date_of(leap, 2, 29, 0) },
		{ "March", date_of(leap, 3, 1, 0) },
		{ "new year", date_of(decade, 1, 1, 0) },
	};

	for (int i = 0; i < ARRAY_SIZE(rollovers); i++)
		test_rollover(rtc, report, rollovers[i].name, rollovers[i].date);
}

/* Tests a set and the roll-overs, and then puts the clock's own time back. */
void test_setting(const struct rtc *rtc, struct report *report)
{
	struct saved_time *saved = xzalloc(sizeof(*saved));
	int error = rtc_wait_edge(rtc, MS, &saved->edge);
	struct tm tm;
	int decade;

	if (error == EINVAL) {
		int64_t system = clock_ns(CLOCK_REALTIME);

		warn("%s has no valid time; it will be left at the system's", rtc->id);
		saved->edge.date = system / SECOND;
		saved->edge.at = now() - system % SECOND;
	} else if (error) {
		return;
	}
	saved->rtc = rtc;
	saved->first_tick = SECOND;
	saved->needs_restoring = true;
	on_exit(restore_time, saved);

	/* Use dates near the clock's own, which are in its range whatever start-year is. */
	gmtime_r(&saved->edge.date, &tm);
	decade = (tm.tm_year + 1900) / 10 * 10;
	if (decade % 100 == 0)
		decade += 10;

	if (test_set(saved, report, date_of(decade + 7, 7, 17, 17) + 37 * 60 + 27))
		test_rollovers(rtc, report, decade);
	restore_time(0, saved);
}

/* Nothing in here checks for a signal, so the RAM is always put back. */
void test_ram(const struct rtc *rtc, struct report *report)
{
	const char *path = rtc_device_file(rtc, "*_nvram*/nvmem");
	unsigned char saved[MAX_REGISTERS], back[MAX_REGISTERS];
	int fd, size, bad = -1;

	if (!path)
		return;

	fd = open(path, O_RDWR);
	size = fd < 0 ? -1 : pread(fd, saved, sizeof(saved), 0);
	if (size <= 0) {
		report_test(report, false, "RAM", "%s", strerror(errno));
		return;
	}

	/*
	 * Write a different value to each byte, to detect aliased addresses, and then the inverse.
	 */
	for (int invert = 0; invert <= 0xff; invert += 0xff) {
		for (int i = 0; i < size; i++)
			if (pwrite(fd, &(unsigned char){ i ^ invert }, 1, i) != 1 && bad < 0)
				bad = i;
		for (int i = 0; i < size && bad < 0; i++)
			if (pread(fd, back, 1, i) != 1 || *back != (i ^ invert))
				bad = i;
	}
	for (int i = 0; i < size; i++)
		if (pwrite(fd, saved + i, 1, i) != 1)
			warn("cannot restore byte %d of the RAM to 0x%02x", i, saved[i]);
	close(fd);

	if (bad >= 0)
		report_test(report, false, "RAM", "byte %d does not hold what is written", bad);
	else
		report_test(report, true, "RAM", "the %d bytes work", size);
}
