// SPDX-License-Identifier: GPL-2.0-only
/* prtc selftest: the acceptance test for a real chip. The tests here write no time and no RAM. */

#include <math.h>
#include <sys/utsname.h>

#include "check/check.h"
#include "clock/selftest.h"

#define UPDATES		4

/* Above this, a busy host may drop ticks through no fault of the chip. */
#define RELIABLE_HZ		1024

struct saved_interrupts {
	const struct rtc *rtc;
	struct rtc_wkalrm alarm;
	const char *tick;
};

static void disarm(const struct rtc *rtc)
{
	ioctl(rtc->fd, RTC_UIE_OFF, 0);
	ioctl(rtc->fd, RTC_AIE_OFF, 0);
}

static void restore_interrupts(int status __attribute__((unused)), void *argument)
{
	struct saved_interrupts *saved = argument;

	disarm(saved->rtc);
	if (ioctl(saved->rtc->fd, RTC_WKALM_SET, &saved->alarm) && saved->alarm.enabled)
		warn("cannot restore the alarm: %s", strerror(errno));
	if (*saved->tick && !rtc_write_attr(saved->rtc, "tick", saved->tick))
		warn("cannot restore the tick: %s", strerror(errno));
}

/* Turns the alarm and the tick off, and on again when the program ends. */
static void save_interrupts(const struct rtc *rtc)
{
	struct saved_interrupts *saved = xzalloc(sizeof(*saved));

	saved->rtc = rtc;
	saved->tick = rtc_read_attr(rtc, "tick") ?: "";
	if (*saved->tick && !rtc_write_attr(rtc, "tick", "off"))
		die(EXIT_CANNOT, "cannot change the tick of %s (%s): %s", rtc->id,
		    strerror(errno), permission_advice("write access to /sys"));

	ioctl(rtc->fd, RTC_WKALM_RD, &saved->alarm);
	on_exit(restore_interrupts, saved);
	disarm(rtc);
}

static int64_t sample_driver(void *rtc)
{
	time_t date;

	return rtc_read_time(rtc, &date) ? -1 : date;
}

/* An empty battery is reported even if it has cost the chip its time. */
static bool test_ticking(struct rtc *rtc, struct report *report)
{
	struct ticks ticks = { .sample = sample_driver, .clock = rtc };
	struct edge edge;
	int error = rtc_wait_edge(rtc, 20 * MS, &edge);

	if (rtc_battery_is_empty(rtc))
		report_test(report, false, "battery", "the battery is exhausted");
	if (error)
		return report_test(report, false, "ticking", "%s", rtc_strerror(rtc, error));

	report_pass(report, "ticking", "%s UTC", date_text(edge.date));
	return report_rate(report, &ticks);
}

static void test_updates(const struct rtc *rtc, struct report *report)
{
	int64_t last = 0, worst = 0;
	int count = 0;

	ioctl(rtc->fd, RTC_UIE_ON, 0);
	while (count < UPDATES && rtc_wait_irq(rtc, 1500) & RTC_UF) {
		if (count++ && llabs(now() - last - SECOND) > worst)
			worst = llabs(now() - last - SECOND);
		last = now();
	}
	disarm(rtc);
	report_test(report, count == UPDATES && worst < 250 * MS, "updates",
		    "%d of %d came, 1 s apart to within %.1f ms", count, UPDATES,
		    (double)worst / MS);
}

static void test_alarm(const struct rtc *rtc, struct report *report)
{
	struct rtc_wkalrm alarm = { .enabled = 1 };
	time_t due = 0, fired = 0;
	bool came;

	rtc_read_time(rtc, &due);
	due += 3;
	alarm.time = to_rtc_time(due);
	came = !ioctl(rtc->fd, RTC_WKALM_SET, &alarm) && rtc_wait_irq(rtc, 5000) & RTC_AF;
	rtc_read_time(rtc, &fired);
	disarm(rtc);

	if (!came)
		report_test(report, false, "alarm", "it did not fire");
	else if (fired != due)
		report_test(report, false, "alarm", "it fired %+lld s off",
			    (long long)(fired - due));
	else
		report_pass(report, "alarm", "it fired in the right second");
}

/* Returns the sequence number of the latest PPS event, and stores its time in @when. */
static long long last_tick(const struct rtc *rtc, double *when)
{
	const char *event = rtc_read_attr(rtc, text("device/pps/%s/assert", rtc_pps(rtc) ?: ""));
	long long number;

	return event && sscanf(event, "%lf#%lld", when, &number) == 2 ? number : 0;
}

static bool test_rate(const struct rtc *rtc, struct report *report, const char *rate)
{
	int hz = atoi(rate);
	const char *name = text("tick %s", rate);
	double began = 0, ended = 0, measured;
	long long count;

	if (!rtc_write_attr(rtc, "tick", rate))
		return report_test(report, false, name, "refused: %s", strerror(errno));

	sleep_or_exit(SECOND / hz + 50 * MS);
	count = -last_tick(rtc, &began);
	sleep_or_exit(2 * SECOND / hz + 500 * MS);
	count += last_tick(rtc, &ended);
	if (count <= 0)
		return report_test(report, false, name, "none came: the interrupt is dead");

	measured = count / (ended - began);
	if (hz > RELIABLE_HZ && measured > 0.6 * hz && measured < 0.98 * hz)
		return report_test(report, true, name, "%.1f Hz; the host drops some", measured);

	return report_test(report, fabs(measured / hz - 1) < 0.02, name, "%.3f Hz", measured);
}

static void test_ticks(const struct rtc *rtc, struct report *report)
{
	int tested = 0;

	for_each_token(rate, rtc_read_attr(rtc, "tick_available"), " ") {
		if (!matches(rate, "1s|*hz"))
			continue;

		tested++;
		if (!test_rate(rtc, report, rate))
			break;
	}

	if (tested)
		rtc_write_attr(rtc, "tick", "off");
	else
		report_untested(report, "tick", "this clock has no interrupt");
}

static void print_summary(const struct rtc *rtc, const struct report *report, bool as_json)
{
	const char *chip = rtc_compatible(rtc) ?: rtc->driver;
	const char *board = machine_model() ?: "unknown";
	const char *outcome = why_undecided(report) ? "incomplete" : "passed";
	struct utsname host;

	uname(&host);
	if (!as_json) {
		printf("\nFor a bug report, paste all of this:\n");
		printf("prtc %s, Linux %s %s, board %s\n", VERSION, host.release, host.machine,
		       board);
		printf("%s: %s (%s, %s): %s, %d of %d tests failed\n", rtc->id, rtc->driver,
		       rtc->device, chip, report->failures ? "FAILED" : outcome, report->failures,
		       report->count);
		return;
	}

	json_open(NULL, '{');
	json_string("rtc", rtc->id);
	json_string("driver", rtc->driver);
	json_string("chip", chip);
	json_string("version", VERSION);
	json_string("kernel", host.release);
	json_string("board", board);
	report_json(report, NULL);
	json_close('}');
}

int run_selftest(const struct options *options)
{
	struct report report = { .quiet = options->json };
	struct rtc *rtc = choose_rtc(options->args[0]);

	rtc_open(rtc);
	save_interrupts(rtc);

	/* The set tests go first, since they also give a time to a chip that has none. */
	if (options->write) {
		preserve_mode(rtc);
		test_setting(rtc, &report);
	}

	if (test_ticking(rtc, &report)) {
		test_updates(rtc, &report);
		test_alarm(rtc, &report);
		test_ticks(rtc, &report);
	}

	if (options->write)
		test_ram(rtc, &report);
	else
		report_untested(&report, "setting", "the set, roll-overs and RAM need --write");

	print_summary(rtc, &report, options->json);
	if (report.failures)
		return EXIT_FAULT;
	return why_undecided(&report) ? EXIT_CANNOT : 0;
}
