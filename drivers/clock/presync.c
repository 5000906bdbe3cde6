// SPDX-License-Identifier: GPL-2.0-only
/*
 * Measuring the chip's phase just before the kernel's 11-minute sync sets it
 *
 * A set reports how wrong the chip was, from what is known of its phase. After 11
 * minutes without a read that is only +-0.4 s, and the set cannot wait to measure it.
 * So once the kernel has set the chip, this work reads it once a second from 15 s
 * before the next sync is due. Each read is made at the midpoint of the window
 * and halves it, which leaves about 2 ms.
 */

#include <linux/jiffies.h>

#include "clock.h"

#define SYNC_PERIOD	(660LL * NSEC_PER_SEC)
#define START_BEFORE	(15LL * NSEC_PER_SEC)
#define GIVE_UP_AFTER	(5LL * NSEC_PER_SEC)

/* A shorter wait is slept in the work itself, since jiffies are too coarse for it. */
#define MIN_DELAY	(50 * NSEC_PER_MSEC)

/* A timer can be an eighth late, and a slewed system clock a tenth slow, so wake early. */
static void queue_presync(struct rtc_parallel_clock *clock, s64 ns)
{
	mod_delayed_work(system_freezable_wq, &clock->presync_work,
			 nsecs_to_jiffies(ns - (ns >> 2)));
}

void rtc_parallel_expect_sync(struct rtc_parallel_clock *clock, ktime_t last_sync)
{
	clock->next_sync = last_sync + SYNC_PERIOD;
	queue_presync(clock, SYNC_PERIOD - START_BEFORE);
}

/* Returns when to read the chip next, or 0 to give up because the sync is overdue. */
static ktime_t next_read(struct rtc_parallel_clock *clock)
{
	ktime_t now = rtc_parallel_now(), when;
	struct rtc_parallel_phase phase;

	mutex_lock(&clock->lock);
	phase = clock->phase;
	when = clock->next_sync - START_BEFORE;
	mutex_unlock(&clock->lock);

	if (now > when + START_BEFORE + GIVE_UP_AFTER)
		return 0;

	do
		phase = rtc_parallel_predict(phase, 1);
	while (rtc_parallel_midpoint(phase) < max(now, when));

	return rtc_parallel_midpoint(phase);
}

void rtc_parallel_presync(struct work_struct *work)
{
	struct rtc_parallel_clock *clock = container_of(to_delayed_work(work),
							struct rtc_parallel_clock, presync_work);
	struct rtc_parallel_phase now;
	ktime_t when;

	while ((when = next_read(clock))) {
		s64 wait = when - rtc_parallel_now();

		if (wait > MIN_DELAY) {
			queue_presync(clock, wait);
			return;
		}

		rtc_parallel_sleep_until(when);
		if (rtc_parallel_clock_read(clock, &now))
			return;
	}
}
