// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whether the digits that a chip holds are the true time
 *
 * Digits that were read correctly can still be wrong: a dead crystal leaves a legal
 * date behind, and a dip of the supply can change one. So the chip must be seen to
 * count once, and each later reading must fit the one before and the time between
 * them. A chip that fails either test is not trusted again until it is set.
 */

#include <linux/math64.h>

#include "clock.h"

/* A chip is distrusted only if it is further from the prediction than any crystal explains. */
#define PLAUSIBLE_PPM	1000
#define PLAUSIBLE_SLACK	(NSEC_PER_SEC / 2)

/* The state that follows each state and event. Where the table has no entry, the state stays. */
static const u8 transitions[TRUST_STOOD_STILL + 1][EVENT_SET + 1] = {
	[TRUST_UNKNOWN] = {
		[EVENT_CONTINUES] = TRUST_NEEDS_EDGE,
		[EVENT_NO_DATE] = TRUST_BAD_DATE,
		[EVENT_LOST] = TRUST_TIME_LOST,
	},
	[TRUST_NEEDS_EDGE] = {
		[EVENT_EDGE] = TRUST_RUNNING,
		[EVENT_STOOD_STILL] = TRUST_STOOD_STILL,
		[EVENT_JUMPED] = TRUST_TIME_LOST,
		[EVENT_LOST] = TRUST_TIME_LOST,
	},
	[TRUST_RUNNING] = {
		[EVENT_DOUBT] = TRUST_NEEDS_EDGE,
		[EVENT_STOOD_STILL] = TRUST_STOOD_STILL,
		[EVENT_JUMPED] = TRUST_TIME_LOST,
		[EVENT_WRITE] = TRUST_WRITTEN,
	},
	[TRUST_WRITTEN] = {
		[EVENT_CONTINUES] = TRUST_RUNNING,
		[EVENT_DOUBT] = TRUST_NEEDS_EDGE,
		[EVENT_LOST] = TRUST_TIME_LOST,
		[EVENT_SET] = TRUST_RUNNING,
	},
	[TRUST_BAD_DATE] = { [EVENT_SET] = TRUST_RUNNING },
	[TRUST_TIME_LOST] = { [EVENT_SET] = TRUST_RUNNING },
	[TRUST_STOOD_STILL] = { [EVENT_SET] = TRUST_RUNNING },
};

void rtc_parallel_transition(struct rtc_parallel_clock *clock, enum rtc_parallel_event event)
{
	lockdep_assert_held(&clock->lock);
	clock->trust = transitions[clock->trust][event] ?: clock->trust;
}

/* Returns what @p says about the chip, given its last valid reading. Changes nothing. */
enum rtc_parallel_event rtc_parallel_compare(const struct rtc_parallel_clock *clock,
					     const struct rtc_parallel_pass *p)
{
	const struct rtc_parallel_phase *last = &clock->phase;
	s64 least, most, advance = p->time - last->sec;

	lockdep_assert_held(&clock->lock);
	if (!p->time)
		return p->digits.faults & RTC_PARALLEL_BAD_DATE ? EVENT_NO_DATE : EVENT_STOPPED;
	if (!last->sec)
		return EVENT_CONTINUES;
	if (clock->trust == TRUST_WRITTEN && !rtc_parallel_same_mode(&p->digits, &clock->last) &&
	    rtc_parallel_decode(&clock->last))
		return EVENT_JUMPED;

	least = div_s64(p->begin - last->late - PLAUSIBLE_SLACK,
			NSEC_PER_SEC + PLAUSIBLE_PPM * NSEC_PER_USEC);
	most = div_s64(p->end - last->early + PLAUSIBLE_SLACK,
		       NSEC_PER_SEC - PLAUSIBLE_PPM * NSEC_PER_USEC);
	/* The chip's year goes from 99 to 00. */
	if (advance < 0)
		advance += RTC_PARALLEL_CENTURY;
	if (advance > most)
		return EVENT_JUMPED;
	if (advance < least)
		return EVENT_STOOD_STILL;
	if (rtc_parallel_predict(*last, advance + 1).late > p->begin)
		return EVENT_CONTINUES;

	/* The next second is overdue. A write has held the chip up, or its crystal may be dead. */
	return clock->trust == TRUST_WRITTEN ? EVENT_STOOD_STILL : EVENT_DOUBT;
}

/* Returns RTC_PARALLEL_STOPPED and the like, from the last digits and from the trust. */
u8 rtc_parallel_time_faults(const struct rtc_parallel_clock *clock)
{
	static const u8 faults[] = {
		[TRUST_BAD_DATE] = RTC_PARALLEL_BAD_DATE,
		[TRUST_TIME_LOST] = RTC_PARALLEL_TIME_LOST,
		[TRUST_STOOD_STILL] = RTC_PARALLEL_NO_TICK,
	};

	lockdep_assert_held(&clock->lock);
	return clock->last.faults | faults[clock->trust];
}

/*
 * Logs each fault once, until the next successful set. The first three are only
 * notices, because any new chip has them.
 */
void rtc_parallel_log_faults(struct rtc_parallel_clock *clock)
{
	unsigned long faults = rtc_parallel_time_faults(clock) & ~READ_ONCE(clock->logged);
	struct device *dev = clock->bus.dev;

	set_mask_bits(&clock->logged, 0, faults);
	if (faults & RTC_PARALLEL_STOPPED)
		dev_notice(dev, "the clock is stopped: set the time\n");
	if (faults & RTC_PARALLEL_BAD_DATE)
		dev_notice(dev, "the clock holds no real date: set the time\n");
	if (faults & RTC_PARALLEL_TIME_LOST)
		dev_notice(dev, "the clock has lost its time: set it\n");
	if (faults & RTC_PARALLEL_NO_TICK)
		dev_warn(dev, "the clock does not advance, or stood still: check the crystal and the supply\n");
	if (faults & RTC_PARALLEL_LEAP_CODE)
		dev_warn(dev, "the leap code puts 29 February in the wrong year: set the time\n");
	if (faults & RTC_PARALLEL_SUMMER_TIME && !(clock->last.faults & RTC_PARALLEL_STOPPED))
		dev_warn(dev, "summer time is on, and will move the clock an hour: set the time\n");
}
