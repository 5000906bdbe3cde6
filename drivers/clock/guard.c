// SPDX-License-Identifier: GPL-2.0-only
/*
 * Writing to a running chip without losing its time
 *
 * Enabling an interrupt or storing a byte of RAM takes a write. If a wire fails at that
 * very moment, the write can land in a digit or stop the clock. So the wiring is checked
 * just before, and the time just after. A time that has changed is put back from the
 * phase, as soon as the wire works again.
 */

#include "clock.h"

/* After this long the host's clock may have drifted by a second, and cannot restore the time. */
#define RESTORE_LIMIT	(1000LL * NSEC_PER_SEC)

/*
 * Checks the wiring and the time, and restores a time that one of the driver's writes changed.
 *
 * A chip with no time to lose may be written. One that has had a time and now shows none may
 * not: a faulty wire can look just like that, and hide a time that is still there.
 */
static enum rtc_parallel_result check_and_restore(struct rtc_parallel_clock *clock)
{
	enum rtc_parallel_result result = rtc_parallel_read_counting(clock, true);
	int tries;

	lockdep_assert_held(&clock->lock);
	if (result == RTC_PARALLEL_NO_TIME && (!clock->phase.sec || clock->trust > TRUST_WRITTEN))
		return RTC_PARALLEL_OK;
	if (result != RTC_PARALLEL_DAMAGED)
		return result;

	if (rtc_parallel_now() - clock->phase.late > RESTORE_LIMIT) {
		rtc_parallel_transition(clock, EVENT_LOST);
		return RTC_PARALLEL_OK;
	}

	dev_warn_ratelimited(clock->bus.dev, "restoring the time after a failed write: check %s\n",
			     rtc_parallel_bus_hint(&clock->bus));
	return rtc_parallel_write_time(clock, clock->phase.sec, 0,
				       rtc_parallel_midpoint(clock->phase), &tries);
}

/**
 * rtc_parallel_clock_guard() - call a function that writes to the chip, and keep the time safe
 * @clock: the clock
 * @write: the function, which is not called if the wiring is faulty. With NULL, only
 *	the check after an earlier write is finished, if a fault has put it off
 * @arg: its argument
 *
 * After an error, call this with NULL until that succeeds.
 *
 * Return: the first error of the checks or of @write.
 */
enum rtc_parallel_result rtc_parallel_clock_guard(struct rtc_parallel_clock *clock,
						  enum rtc_parallel_result (*write)(void *arg),
						  void *arg)
{
	enum rtc_parallel_result result = RTC_PARALLEL_OK, after;

	mutex_lock(&clock->lock);
	if (write || clock->trust == TRUST_WRITTEN)
		result = check_and_restore(clock);
	if (write && !result) {
		rtc_parallel_transition(clock, EVENT_WRITE);
		result = write(arg);
		after = check_and_restore(clock);
		result = result ?: after;
	}
	mutex_unlock(&clock->lock);

	return result;
}
