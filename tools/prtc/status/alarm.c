// SPDX-License-Identifier: GPL-2.0-only
/*
 * Setting a clock's alarm for a true time
 *
 * Only one program at a time can open /dev/rtcN, so using it would lock hwclock out. The alarm
 * is set through the sysfs file wakealarm instead, which reads as empty once it has fired.
 */

#include <math.h>

#include "status/alarm.h"

/* Returns the present moment, given that the chip shows @shown. */
time_t moment_of(const struct rtc *rtc, time_t shown)
{
	struct adjtime adjtime = load_correction(rtc).adjtime;
	time_t date = chip_to_utc(&adjtime, shown);

	return date + llround(correction_at(&adjtime, date));
}

/* Returns what the chip will show at @moment, given that it shows @shown now. */
time_t alarm_for(const struct rtc *rtc, time_t shown, time_t moment)
{
	struct adjtime adjtime = load_correction(rtc).adjtime;

	return shown + moment - chip_to_utc(&adjtime, shown) -
	       llround(correction_at(&adjtime, moment));
}

/* Returns the moment that the user's @word stands for, or ends the program if that has passed. */
time_t future_moment(const struct when *when, const char *word, time_t present)
{
	time_t moment = resolve_when(when, present);

	if (moment <= present)
		die(EXIT_USAGE, "%s is in the past: by the chip it is now %s UTC", word,
		    date_text(present));

	return moment;
}

/*
 * Replaces the alarm by one at @due. Returns 0, or an errno if the chip cannot be reached now.
 * An error that will not pass ends the program.
 */
int set_alarm(const struct rtc *rtc, time_t due)
{
	int error;

	/* The kernel refuses a time with EBUSY while an alarm is armed. */
	if ((!rtc_alarm(rtc) || rtc_write_attr(rtc, "wakealarm", "0")) &&
	    rtc_write_attr(rtc, "wakealarm", text("%lld", (long long)due)))
		return 0;

	error = errno;
	if (error == EACCES || error == EROFS)
		die(EXIT_CANNOT, "no permission to set the alarm of %s: %s", rtc->id,
		    permission_advice("write access to /sys"));
	if (error == ERANGE)
		die(EXIT_CANNOT, "cannot set the alarm of %s: the chip has no such year", rtc->id);

	return error;
}

/* This file says which prtc wait the alarm belongs to. Removing it takes the alarm away. */
const char *claim_path(const struct rtc *rtc)
{
	return text("/run/prtc-wait.%s", rtc->device);
}
