// SPDX-License-Identifier: GPL-2.0-only
/*
 * prtc halt: powers the Pi off, for an MC146818's alarm to switch it on again
 *
 * That alarm has no date, so it fires each day at its time. For a longer halt the moment is
 * stored, and at each boot "prtc halt --resume" halts again if the alarm was early. The file is
 * removed at any other boot, so that it can never halt a Pi that someone wants to use.
 */

#include "status/alarm.h"

#define POWEROFF	"/sbin/poweroff"
#define PLAN_PATH	text("%s/halt", state_dir())

/* In seconds */
#define MIN_HALT	60
#define ALARM_PERIOD	86400
#define BOOT_TOLERANCE	300	/* between the alarm and the kernel's start, if that caused it */
#define DRIVER_WAIT	30

/* A Pi 4 shows its bootloader's settings as an nvmem device. The default is 1. */
static int wake_on_gpio(void)
{
	int value = 1;

	for_each_file(path, "/sys/bus/nvmem/devices/rmem*/nvmem")
		for_each_token(line, read_file(path, NULL), "\n")
			sscanf(line, " WAKE_ON_GPIO = %d", &value);

	return value;
}

/* Returns why GPIO 3 would not start this Pi, or NULL. */
static const char *board_problem(void)
{
	int needed = machine_is("pi400") ? 2 : 1;

	if (machine_is("pi5"))
		return "a Pi 5 does not wake by GPIO 3; use its own clock, as recipes.md shows";
	if (machine_is("pi4") && wake_on_gpio() < needed)
		return text("its bootloader needs WAKE_ON_GPIO=%d: sudo rpi-eeprom-config --edit",
			    needed);

	for_each_file(path, "/sys/bus/platform/devices/*/of_node/compatible")
		if (matches(read_line(path), "gpio-poweroff"))
			return "the overlay gpio-poweroff keeps GPIO 3 from starting it";

	return NULL;
}

/* Returns the number of the chip's interrupts so far, on all CPUs, or -1 if it has no IRQ. */
static long long count_interrupts(const struct rtc *rtc)
{
	long long total = 0, count;
	int length;

	for_each_token(line, read_file("/proc/interrupts", NULL), "\n") {
		if (!matches(line, text("*:* %s?(,*)", rtc->device)))
			continue;

		for (line = strchr(line, ':') + 1; sscanf(line, "%lld%n", &count, &length) == 1;
		     line += length)
			total += count;
		return total;
	}
	return -1;
}

/*
 * Returns why the interrupt cannot be relied on, or NULL. The driver notices a broken wire only
 * while it uses it, so one interrupt is asked for, in a way that leaves the alarm alone: as an
 * update interrupt, or as a tick if another program has the device open.
 */
static const char *interrupt_problem(struct rtc *rtc)
{
	bool ticks_are_off = matches(rtc_read_attr(rtc, "tick"), "off"), borrowed = false;
	const char *open_problem = rtc_try_open(rtc);
	long long before = count_interrupts(rtc);
	bool came = false;

	if (before < 0)
		return "the chip's interrupt is not in use: take noirq out of config.txt";
	if (!open_problem)
		ioctl(rtc->fd, RTC_UIE_ON, 0);
	else if (ticks_are_off)
		borrowed = rtc_write_attr(rtc, "tick", "1s");
	if (open_problem && ticks_are_off && !borrowed)
		die(EXIT_CANNOT, "cannot test the interrupt: %s", open_problem);

	for (int i = 0; i < 30 && !came; i++) {
		delay(100 * MS);
		came = count_interrupts(rtc) > before;
	}
	came &= !strstr(rtc_read_attr(rtc, "condition") ?: "", "line-failed");
	if (borrowed)
		rtc_write_attr(rtc, "tick", "off");
	close(rtc->fd);

	return came ? NULL : text("the chip's interrupt does not work: %s", rtc_wiring_advice(rtc));
}

static const char *wake_problem(struct rtc *rtc)
{
	if (!rtc->chip->alarms[SEC])
		return text("only the MC146818 family can switch it on, and %s is an %s", rtc->id,
			    rtc->driver);
	if (!matches(rtc_read_attr(rtc, "power_on"), "1"))
		return board_problem() ?:
		       "fit the jumper, add wake as in dtoverlay=rtc-mc146818,wake, and reboot";

	return board_problem() ?: interrupt_problem(rtc);
}

/* Returns only for a dry run. If poweroff fails, the alarm stays armed, which does no harm. */
static void halt_until(struct rtc *rtc, time_t shown, time_t moment, bool dry_run)
{
	time_t due = alarm_for(rtc, shown, moment);
	long long early_wakes = (due - shown - 1) / ALARM_PERIOD;
	const char *problem = wake_problem(rtc);

	if (problem)
		die(EXIT_CANNOT, "not halting, since the Pi could not come back: %s", problem);
	if (early_wakes && storage_problem())
		die(EXIT_CANNOT, "a halt of over a day must be stored: %s", storage_problem());
	if (access(POWEROFF, X_OK))
		die(EXIT_CANNOT, POWEROFF ": %s", strerror(errno));

	exit_if_interrupted();
	printf("%s until %s UTC\n", dry_run ? "would halt" : "halting", date_text(moment));
	if (early_wakes)
		printf("before that the Pi starts once a day, %lld in all, and halts again\n",
		       early_wakes);
	if (rtc_alarm(rtc) && rtc_alarm(rtc) != due)
		printf("this replaces the alarm at %s by the chip\n", date_text(rtc_alarm(rtc)));
	if (dry_run)
		return;

	/* Otherwise a prtc wait for the same time would clear the alarm when it is stopped. */
	unlink(claim_path(rtc));
	die_on_read_error(rtc, set_alarm(rtc, due));
	if (rtc_alarm(rtc) != due)
		die(EXIT_CANNOT, "not halting, since the alarm of %s was not accepted", rtc->id);

	if (!early_wakes)
		unlink(PLAN_PATH);
	else if (!replace_file(PLAN_PATH, text("%lld %s\n", (long long)moment, rtc->device)))
		die(EXIT_CANNOT, "not halting: cannot store the time: %s", strerror(errno));

	execl(POWEROFF, POWEROFF, NULL);
	die(EXIT_CANNOT, POWEROFF ": %s", strerror(errno));
}

/* The alarm may have fired and failed to start the Pi, and a person may have done so later. */
static bool alarm_caused_boot(const struct rtc *rtc, time_t shown, time_t due)
{
	time_t boot = shown - clock_ns(CLOCK_BOOTTIME) / SECOND;

	return matches(rtc_read_attr(rtc, "alarm_at_boot"), "fired") &&
	       (due - boot + BOOT_TOLERANCE) % ALARM_PERIOD <= 2 * BOOT_TOLERANCE;
}

static void resume(bool dry_run)
{
	struct rtc wanted = { .id = "rtc0" }, *rtc;
	time_t shown, due;
	long long moment;
	const char *plan = read_line(PLAN_PATH);

	if (!plan)
		return;
	if (!dry_run && unlink(PLAN_PATH))
		die(EXIT_CANNOT, "cannot remove %s: %s", PLAN_PATH, strerror(errno));
	if (sscanf(plan, "%lld %127s", &moment, wanted.device) != 2)
		die(EXIT_FAULT, "staying on: %s was damaged", PLAN_PATH);

	for (int i = 0; i < DRIVER_WAIT && !rtc_find_again(&wanted); i++)
		sleep_or_exit(SECOND);
	rtc = choose_rtc(wanted.device);
	die_on_read_error(rtc, rtc_read_time(rtc, &shown));
	due = alarm_for(rtc, shown, moment);

	if (due - shown > BOOT_TOLERANCE && alarm_caused_boot(rtc, shown, due)) {
		halt_until(rtc, shown, moment, dry_run);
		return;
	}
	printf("staying on: this boot ends the halt until %s UTC\n", date_text(moment));
	if (!dry_run && rtc_alarm(rtc) && !((due - rtc_alarm(rtc)) % ALARM_PERIOD))
		rtc_write_attr(rtc, "wakealarm", "0");
}

int run_halt(const struct options *options)
{
	time_t shown, present, moment;
	struct when when;
	struct rtc *rtc;

	if (options->resume == !!options->args[0])
		die(EXIT_USAGE, "halt takes either TIME or --resume; see prtc help halt");
	if (options->resume) {
		resume(options->dry_run);
		return 0;
	}

	when = parse_when(options->args[0]);
	rtc = choose_rtc(options->args[1]);
	die_on_read_error(rtc, rtc_read_time(rtc, &shown));
	present = moment_of(rtc, shown);
	moment = future_moment(&when, options->args[0], present);
	if (moment - present < MIN_HALT)
		die(EXIT_USAGE, "%s is too near: a halt must last %d s or more", options->args[0],
		    MIN_HALT);

	halt_until(rtc, shown, moment, options->dry_run);
	return 0;
}
