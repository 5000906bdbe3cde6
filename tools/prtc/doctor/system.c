// SPDX-License-Identifier: GPL-2.0-only
/* The steps that check which clock sets the system time, and whether that time is valid */

#include <sys/stat.h>

#include "adjust/adjust.h"
#include "doctor/doctor.h"
#include "status/health.h"

/* No time zone is so far behind UTC that a chip in local time would look like this. */
#define MAX_FILE_LEAD_S	(13 * 3600)

static const char *rtc0_fix(const struct rtc *rtc0)
{
	if (!strcmp(rtc0->driver, "rpi-rtc"))
		return "Add the parameter rtc0 to the clock's line in config.txt, and reboot.";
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
static bool fake_hwclock_runs(void)
{
	const char *unit = "fake-hwclock-load.service";

	if (!exists("/run/systemd/system") && first_file("/etc/rcS.d/S??fake-hwclock"))
		return true;
	if (!exists(text("/usr/lib/systemd/system/%s", unit)))
		unit = "fake-hwclock.service";

	/* A masked service is a link to /dev/null. */
	return first_file(text("{/etc,/usr/lib}/systemd/system/*.wants/%s", unit)) &&
	       strcmp(link_name(text("/etc/systemd/system/%s", unit)) ?: "", "null");
}

bool examine_fake_hwclock(struct doctor *doctor)
{
	if (!first_file("{/usr,}/sbin/fake-hwclock"))
		return report_pass(&doctor->report, "fake-hwclock", "it is not installed");

	return !fake_hwclock_runs() ||
	       report_fault(&doctor->report, "fake-hwclock", "sudo apt purge fake-hwclock",
			    "it sets the system clock from a file at each boot, against the chip");
}

/*
 * At each boot, systemd moves the system clock forward to the date of these files. If NTP agrees
 * with that date, the chip is what is wrong, and the next step says so.
 */
bool examine_clock_files(struct doctor *doctor)
{
	time_t present = atoll(rtc_read_attr(choose_rtc("rtc0"), "since_epoch") ?: "0");
	struct stat info;

	if (system_clock_is_synchronised())
		present = time(NULL);

	for_each_file(path, "/{var/lib/systemd/timesync/clock,usr/lib/clock-epoch}") {
		if (!present || stat(path, &info) || info.st_mtime <= present + MAX_FILE_LEAD_S)
			continue;

		return report_fault(&doctor->report, "clock-file",
				    text("If that date is right, set the chip. If not:\n%s %s%s",
					 "sudo systemctl stop systemd-timesyncd; sudo rm", path,
					 " && sudo reboot"),
				    "%s is dated %s UTC, and systemd moves the clock there at boot",
				    path, date_text(info.st_mtime));
	}
	return true;
}

bool examine_time(struct doctor *doctor)
{
	struct health health;

	for_each_rtc(rtc, NULL) {
		if (!rtc->ours)
			continue;

		rtc_examine(rtc, DEFAULT_MAX_OFFSET, 250 * MS, &health);
		if (health.faults && health.faults->severity >= SEVERITY_WARNING)
			return report_fault(&doctor->report, "time",
					    adapt_fix(doctor, rtc->device, health.faults->fix),
					    "%s: %s: %s", rtc->id, health.faults->name,
					    health.faults->detail);

		report_pass(&doctor->report, "time", "%s shows %s UTC", rtc->id,
			    date_text(health.edge.date));
	}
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
bool examine_wires(struct doctor *doctor)
{
	for_each_rtc(rtc, NULL) {
		const char *fix = text("sudo rmmod %s && %s\nThen: sudo modprobe %s", rtc->driver,
				       "sudo prtc check --write", rtc->driver);

		if (rtc->ours && rtc_device_file(rtc, "of_node/cs-gpios"))
			report_advice(&doctor->report, "wires", adapt_fix(doctor, rtc->device, fix),
				      "%s: reading the time does not test %s. This does:", rtc->id,
				      rtc->chip->unread_wires);
	}
	return true;
}
