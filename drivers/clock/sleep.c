// SPDX-License-Identifier: GPL-2.0-only
/* Sleeping until a moment on the raw clock, which has no timers of its own */

#include <linux/delay.h>

#include "clock.h"

/* This much, or less, is slept in one step. */
#define LAST_STEP_US	1000

/**
 * rtc_parallel_sleep_until() - sleep until rtc_parallel_now() has reached a time
 * @when: that time, which may be past
 *
 * Timers run on the system clock, which NTP can slow by a tenth. A long sleep is
 * therefore made in steps, each for seven eighths of what is left.
 */
void rtc_parallel_sleep_until(ktime_t when)
{
	s64 us;

	while ((us = ktime_us_delta(when, rtc_parallel_now())) > 0) {
		if (us > LAST_STEP_US)
			us -= us >> 3;
		usleep_range(us, us + 20);
	}
}
