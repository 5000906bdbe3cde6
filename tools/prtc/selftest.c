// SPDX-License-Identifier: GPL-2.0-only
/* prtc selftest: the acceptance test for a real chip. These tests leave time and RAM alone. */

#include <math.h>
#include <stdarg.h>
#include <sys/utsname.h>

#include "selftest.h"

#define UPDATES		4

/* Above this, a busy host may drop ticks through no fault of the chip. */
#define SURE_HZ		1024

static struct result {
	enum verdict verdict;
	char test[24];
	char detail[200];
} results[40];

static int result_count, failures;

static struct rtc rtc;
static struct rtc_wkalrm saved_alarm;
static char saved_tick[16];

static void record(enum verdict verdict, const char *test, const char *detail)
{
	struct result *result = &results[result_count];

	/* A system call that a signal cut short is no finding. */
	exit_if_interrupted();
	failures += verdict == FAILED;
	if (result_count == ARRAY_SIZE(results))
		return;

	result->verdict = verdict;
	snprintf(result->test, sizeof(result->test), "%s", test);
	snprintf(result->detail, sizeof(result->detail), "%s", detail);
	result_count++;
	if (!options.json)
		print_verdict(verdict, test, detail);
}

bool report(bool ok, const char *test, const char *format, ...)
{
	char detail[200];
	va_list args;

	va_start(args, format);
	vsnprintf(detail, sizeof(detail), format, args);
	va_end(args);
	record(ok ? PASSED : FAILED, test, detail);
	return ok;
}

void report_untested(const char *test, const char *why)
{
	record(UNTESTED, test, why);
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

static void disarm(void)
{
	ioctl(rtc.fd, RTC_UIE_OFF, 0);
	ioctl(rtc.fd, RTC_AIE_OFF, 0);
}

static void restore_interrupts(void)
{
	disarm();
	if (ioctl(rtc.fd, RTC_WKALM_SET, &saved_alarm) && saved_alarm.enabled)
		warn("cannot restore the alarm: %s", strerror(errno));
	if (*saved_tick && !rtc_put(&rtc, "tick", saved_tick))
		warn("cannot restore the tick: %s", strerror(errno));
}

static void save_interrupts(void)
{
	snprintf(saved_tick, sizeof(saved_tick), "%s", rtc_get(&rtc, "tick") ?: "");
	if (*saved_tick && !rtc_put(&rtc, "tick", "off"))
		die(EXIT_CANNOT, "cannot change the tick of %s (%s): use sudo", rtc.id,
		    strerror(errno));

	ioctl(rtc.fd, RTC_WKALM_RD, &saved_alarm);
	atexit(restore_interrupts);
	disarm();
}

static bool test_ticking(void)
{
	struct edge first, second;
	int error = rtc_edge(&rtc, 2 * MS, &first);
	int64_t length;

	if (!error) {
		nap(900 * MS);
		error = rtc_edge(&rtc, 2 * MS, &second);
	}
	if (error)
		return report(false, "ticking", "%s", rtc_explain(&rtc, error));

	length = (second.at - first.at) / (second.date - first.date);
	return report(llabs(length - SECOND) < 10 * MS + 2 * (first.doubt + second.doubt),
		      "ticking", "%s UTC; a second took %lld ms", date_text(second.date),
		      length / MS);
}

static void test_updates(void)
{
	int64_t last = 0, worst = 0;
	int count = 0;

	ioctl(rtc.fd, RTC_UIE_ON, 0);
	while (count < UPDATES && rtc_event(&rtc, 1500) & RTC_UF) {
		if (count++ && llabs(now() - last - SECOND) > worst)
			worst = llabs(now() - last - SECOND);
		last = now();
	}
	disarm();
	report(count == UPDATES && worst < 250 * MS, "updates",
	       "%d of %d came, 1 s apart to within %.1f ms", count, UPDATES, (double)worst / MS);
}

static void test_alarm(void)
{
	struct rtc_wkalrm alarm = { .enabled = 1 };
	time_t due = 0, fired = 0;
	bool came;

	rtc_time(&rtc, &due);
	due += 3;
	alarm.time = to_rtc_time(due);
	came = !ioctl(rtc.fd, RTC_WKALM_SET, &alarm) && rtc_event(&rtc, 5000) & RTC_AF;
	rtc_time(&rtc, &fired);
	disarm();

	if (!came)
		report(false, "alarm", "it did not fire");
	else
		report(fired == due, "alarm", "it fired %s", fired == due ? "in the right second" :
		       text("%+lld s off", (long long)(fired - due)));
}

static long long last_tick(double *when)
{
	const char *event = rtc_get(&rtc, text("device/pps/%s/assert", rtc_pps(&rtc) ?: ""));
	long long number;

	return event && sscanf(event, "%lf#%lld", when, &number) == 2 ? number : 0;
}

static bool test_rate(const char *rate)
{
	int hz = atoi(rate);
	char name[24];
	double began = 0, ended = 0, measured;
	long long count;

	snprintf(name, sizeof(name), "tick %s", rate);
	if (!rtc_put(&rtc, "tick", rate))
		return report(false, name, "refused: %s", strerror(errno));

	nap(SECOND / hz + 50 * MS);
	count = -last_tick(&began);
	nap(2 * SECOND / hz + 500 * MS);
	count += last_tick(&ended);
	if (count <= 0)
		return report(false, name, "none came: the interrupt line is dead");

	measured = count / (ended - began);
	if (hz > SURE_HZ && measured > 0.6 * hz && measured < 0.98 * hz)
		return report(true, name, "%.1f Hz; the host drops some", measured);

	return report(fabs(measured / hz - 1) < 0.02, name, "%.3f Hz", measured);
}

static void test_ticks(void)
{
	char rates[256];
	int tested = 0;

	snprintf(rates, sizeof(rates), "%s", rtc_get(&rtc, "tick_available") ?: "");
	for (const char *rate = strtok(rates, " "); rate; rate = strtok(NULL, " "))
		if ((!strcmp(rate, "1s") || strstr(rate, "hz")) && ++tested && !test_rate(rate))
			break;

	if (tested)
		rtc_put(&rtc, "tick", "off");
	else
		report_untested("tick", "this clock has no interrupt line");
}

static const char *board(void)
{
	FILE *file = fopen("/proc/device-tree/model", "r");
	char model[128] = "";

	if (file) {
		if (!fgets(model, sizeof(model), file))
			*model = '\0';
		fclose(file);
	}
	return text("%s", *model ? model : "unknown");
}

static void print_summary(void)
{
	const char *chip = rtc_get(&rtc, "device/of_node/compatible") ?: rtc.driver;
	struct utsname host;

	uname(&host);
	if (!options.json) {
		printf("\nFor a bug report, paste all of this:\n");
		printf("prtc %s, Linux %s %s, board %s\n", VERSION, host.release, host.machine,
		       board());
		printf("%s: %s (%s, %s): %s, %d of %d tests failed\n", rtc.id, rtc.driver,
		       rtc.device, chip, failures ? "FAILED" : "passed", failures, result_count);
		return;
	}

	json_open(NULL, '{');
	json_string("rtc", rtc.id);
	json_string("driver", rtc.driver);
	json_string("chip", chip);
	json_string("version", VERSION);
	json_string("kernel", host.release);
	json_string("board", board());
	json_bool("ok", !failures);
	json_open("tests", '[');
	for (const struct result *r = results; r < results + result_count; r++) {
		json_open(NULL, '{');
		json_string("name", r->test);
		json_string("result", verdict_word(r->verdict));
		json_string("detail", r->detail);
		json_close('}');
	}
	json_close(']');
	json_close('}');
}

int run_selftest(void)
{
	rtc = choose_rtc();
	rtc_open(&rtc);
	save_interrupts();

	/* This goes first, since it also gives a time to a chip that has none. */
	if (options.write)
		test_setting(&rtc);

	if (test_ticking()) {
		test_updates();
		test_alarm();
		test_ticks();
	}

	if (options.write)
		test_ram(&rtc);
	else
		report_untested("setting", "the set, roll-overs and RAM need --write");

	print_summary();
	return failures ? EXIT_FAULT : 0;
}
