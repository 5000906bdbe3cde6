// SPDX-License-Identifier: GPL-2.0-only
/* The steps that check which clock sets the system time, and whether that time is valid */

#include "doctor/doctor.h"
#include "status/health.h"

static const char *rtc0_fix(const struct rtc *rtc0)
{
	if (!strcmp(rtc0->driver, "rpi-rtc"))
		return "Add this line to config.txt, and reboot:\ndtparam=rtc=off";
	if (!machine_is_pi())
		return "Disable that clock, or give this chip the device-tree alias rtc0; reboot.";

	return "Take that clock's overlay out of config.txt, or unload its driver, and reboot.";
}

bool examine_rtc0(struct doctor *doctor)
{
	const struct rtc *first = find_rtcs(NULL);

	if (!first || strcmp(first->id, "rtc0"))
		return report_fault(&doctor->report, "rtc0", "sudo reboot",
				    "no clock is rtc0, and only that sets the system clock");
	if (!first->ours)
		return report_fault(&doctor->report, "rtc0", rtc0_fix(first),
				    "%s (%s) is rtc0, and only that sets the system clock",
				    first->driver, first->device);

	return report_pass(&doctor->report, "rtc0", "%s is rtc0, which sets the system clock",
			   first->device);
}

/* In newer versions, the service that sets the clock is fake-hwclock-load. */
static bool fake_hwclock_is_masked(void)
{
	const char *unit = "/etc/systemd/system/fake-hwclock.service";

	if (exists("/usr/lib/systemd/system/fake-hwclock-load.service"))
		unit = "/etc/systemd/system/fake-hwclock-load.service";

	return !strcmp(link_name(unit) ?: "", "null");
}

bool examine_fake_hwclock(struct doctor *doctor)
{
	if (!first_file("{/usr,}/sbin/fake-hwclock"))
		return report_pass(&doctor->report, "fake-hwclock", "it is not installed");
	if (fake_hwclock_is_masked())
		return report_pass(&doctor->report, "fake-hwclock", "its service is masked");

	return report_fault(&doctor->report, "fake-hwclock", "sudo apt purge fake-hwclock",
			    "it sets the system clock from a file at each boot, against the chip");
}

static bool examine_time_of(struct doctor *doctor, const struct rtc *rtc)
{
	struct health health;

	rtc_examine(rtc, DEFAULT_MAX_OFFSET, 250 * MS, &health);
	if (health.faults && health.faults->severity >= SEVERITY_WARNING)
		return report_fault(&doctor->report, "time",
				    adapt_fix(doctor, rtc->device, health.faults->fix),
				    "%s: %s: %s", rtc->id, health.faults->name,
				    health.faults->detail);

	return report_pass(&doctor->report, "time", "%s shows %s UTC", rtc->id,
			   date_text(health.edge.date));
}

bool examine_time(struct doctor *doctor)
{
	for_each_rtc(rtc, NULL)
		if (rtc->ours && !examine_time_of(doctor, rtc))
			return false;

	return true;
}

/* Only rtc0 can be corrected. An earlier step has made sure that it is one of our clocks. */
bool examine_drift(struct doctor *doctor)
{
	struct rtc *rtc = choose_rtc("rtc0");
	const char *advice = adjust_advice(rtc);

	return !advice || report_untested(&doctor->report, "drift", "%s", advice);
}

/* A read uses neither the write strobe nor the interrupt, so no step so far has tested them. */
static void report_untested_wires(struct doctor *doctor, const struct rtc *rtc)
{
	const char *wires = strcmp(rtc->driver, "rtc-58321") ? "wr or irq" : "wr, busy or stop";
	const char *fix = text("sudo rmmod %s && sudo prtc check --write\nThen: sudo modprobe %s",
			       rtc->driver, rtc->driver);

	report_add(&doctor->report, UNTESTED, "wires", adapt_fix(doctor, rtc->device, fix),
		   "%s: reading the time does not test %s. This does:", rtc->id, wires);
}

bool examine_wires(struct doctor *doctor)
{
	for_each_rtc(rtc, NULL)
		if (rtc->ours && rtc_device_file(rtc, "of_node/cs-gpios"))
			report_untested_wires(doctor, rtc);

	return true;
}
