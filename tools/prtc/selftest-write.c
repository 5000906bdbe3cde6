// SPDX-License-Identifier: GPL-2.0-only
/* The tests of prtc selftest that change the time or the RAM, and put them back */

#include <arpa/inet.h>
#include <fcntl.h>

#include "rtc-mc146818.h"
#include "selftest.h"

/* A 58321's first tick may be 31 ms early by design. */
#define FIRST_TICK_SLACK	(60 * MS)
#define MAX_RAM			128

static const struct rtc *clock_to_restore;
static struct edge saved_time;
static int64_t first_tick = SECOND;

/* A signal must not cut the last set short. */
static int set_time(const struct rtc *rtc, time_t date)
{
	struct rtc_time time = to_rtc_time(date);

	while (ioctl(rtc->fd, RTC_SET_TIME, &time))
		if (errno != EINTR)
			return errno;

	return 0;
}

/* Times the set so that the chip's next tick falls where it would have. */
static void restore_time(void)
{
	int64_t ahead = (now() + first_tick - saved_time.at) / SECOND + 1;
	const struct rtc *rtc = clock_to_restore;
	int error;

	if (!rtc)
		return;

	clock_to_restore = NULL;
	delay(saved_time.at + ahead * SECOND - first_tick - now());
	error = set_time(rtc, saved_time.date + ahead - 1);
	if (error)
		warn("cannot restore the time (%s): set it with hwclock", strerror(error));
}

static int assumed_delay_ms(const struct rtc *rtc)
{
	const char *path = rtc_child(rtc, "of_node/first-tick-delay-ms");
	int delay_ms = strstr(rtc->driver, "146818") ? MC146818_FIRST_TICK_MS : 1000;
	FILE *file = path ? fopen(path, "r") : NULL;
	uint32_t cell;

	if (file) {
		if (fread(&cell, sizeof(cell), 1, file))
			delay_ms = ntohl(cell);
		fclose(file);
	}
	return delay_ms;
}

static bool test_set(const struct rtc *rtc, time_t date)
{
	int64_t began = now(), bus_time, error_ms;
	struct edge edge;
	time_t back = 0;
	int error;

	error = set_time(rtc, date);
	if (error == EACCES || (error == EROFS && !rtc_time(rtc, &back)))
		clock_to_restore = NULL;
	if (error == EACCES)
		die(EXIT_CANNOT, "no permission to set %s: use sudo", rtc->id);
	if (error)
		return report(false, "set", "%s; see dmesg", strerror(error));

	bus_time = now() - began - (1000 - assumed_delay_ms(rtc)) * MS;
	error = rtc_time(rtc, &back);
	if (!error) {
		/* Knowing the delay makes the restored time right, so this outlasts a signal. */
		for (edge.date = back; !error && edge.date == back && now() < began + 3 * SECOND;) {
			delay(2 * MS);
			error = rtc_time(rtc, &edge.date);
		}
		first_tick = now() - began;
	}
	if (error)
		return report(false, "set", "%s", rtc_explain(rtc, error));
	if (!report(back == date, "set", "wrote %s, read %s", date_text(date), date_text(back)))
		return false;

	error_ms = (first_tick - SECOND) / MS;
	if (first_tick > SECOND - FIRST_TICK_SLACK &&
	    first_tick < SECOND + FIRST_TICK_SLACK + bus_time)
		return report(true, "first tick", "%lld ms after a set", first_tick / MS);

	error_ms = (assumed_delay_ms(rtc) + error_ms + 50) / 100 * 100;
	report(false, "first tick",
	       "%lld ms after a set, not 1000: use first-tick-delay-ms = <%d> (first_tick_ms=%d)",
	       first_tick / MS, (int)error_ms, (int)error_ms);
	return true;
}

static time_t date_of(int year, int month, int day, int hour)
{
	struct tm tm = {
		.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day, .tm_hour = hour,
	};

	return timegm(&tm);
}

static void test_rollovers(const struct rtc *rtc, int decade)
{
	int leap = decade % 4 ? decade + 2 : decade + 4;
	const struct { const char *name; time_t date; } turns[] = {
		{ "noon", date_of(decade, 6, 15, 12) },
		{ "30 days", date_of(decade, 10, 1, 0) },
		{ "February", date_of(decade + 1, 3, 1, 0) },
		{ "leap day", date_of(leap, 2, 29, 0) },
		{ "March", date_of(leap, 3, 1, 0) },
		{ "new year", date_of(decade, 1, 1, 0) },
	};

	for (int i = 0; i < ARRAY_SIZE(turns); i++) {
		struct edge edge;
		int error = set_time(rtc, turns[i].date - 1) ?: rtc_edge(rtc, 20 * MS, &edge);

		if (error)
			report(false, turns[i].name, "%s", rtc_explain(rtc, error));
		else
			report(edge.date == turns[i].date, turns[i].name, "%s became %s",
			       date_text(turns[i].date - 1), date_text(edge.date));
	}
}

void test_setting(const struct rtc *rtc)
{
	int error = rtc_edge(rtc, MS, &saved_time);
	struct tm tm;
	int decade;

	if (error == EINVAL) {
		int64_t system = clock_ns(CLOCK_REALTIME);

		warn("%s has no valid time; it will be left at the system's", rtc->id);
		saved_time.date = system / SECOND;
		saved_time.at = now() - system % SECOND;
	} else if (error) {
		return;
	}
	clock_to_restore = rtc;
	atexit(restore_time);

	/* Dates near its own are in the clock's range, wherever start-year has put that. */
	gmtime_r(&saved_time.date, &tm);
	decade = (tm.tm_year + 1900) / 10 * 10;
	if (decade % 100 == 0)
		decade += 10;

	if (test_set(rtc, date_of(decade + 7, 7, 17, 17) + 37 * 60 + 27))
		test_rollovers(rtc, decade);
	restore_time();
}

/* Nothing in here looks for a signal, so the RAM is always put back. */
void test_ram(const struct rtc *rtc)
{
	const char *path = rtc_child(rtc, "mc146818_nvram*/nvmem");
	unsigned char saved[MAX_RAM], back[MAX_RAM];
	int fd, size, bad = -1;

	if (!path)
		return;

	fd = open(path, O_RDWR);
	size = fd < 0 ? -1 : pread(fd, saved, sizeof(saved), 0);
	if (size <= 0) {
		report(false, "RAM", "%s", strerror(errno));
		return;
	}

	/* Each byte gets its own value, and then the inverse, so that shared cells show too. */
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
		report(false, "RAM", "byte %d does not hold what is written", bad);
	else
		report(true, "RAM", "all %d bytes work", size);
}
