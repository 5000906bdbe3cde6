// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading and setting the time without trusting any timed window
 *
 * The CPU can be called away between any two bus cycles, so a pass over the
 * digits proves nothing by itself. Each good reading narrows down when the
 * chip's seconds begin. A pass that this knowledge predicts is accepted; any
 * other must be repeated with the same result.
 */

#include <linux/delay.h>
#include <linux/export.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "rtc-parallel-internal.h"

/* The chip and the system clock may differ by 250 ppm. More only costs passes. */
#define SHORT_SECOND	(NSEC_PER_SEC - 250 * NSEC_PER_USEC)
#define LONG_SECOND	(NSEC_PER_SEC + 250 * NSEC_PER_USEC)

/* Waits count tries, not time, so that a stalled CPU cannot cause a timeout. */
#define BUSY_TRIES	100
#define BUSY_POLL_US	100
#define CONFIRM_TRIES	8
#define SET_TRIES	4

#define TICK_WAIT_MS	1100
#define TICK_POLL_US	5000

/* A set that ends later than this is done again, for the next second. */
#define SET_LATE_MS		100
#define SET_LATE_SLEEPING_MS	500
/* A divider reset leaves up to 1/32 s in the 58321's first stages. */
#define SET_EARLY_MS		32

struct pass {
	struct rtc_parallel_digits digits;
	ktime_t begin;
	ktime_t end;
	time64_t time;
};

void rtc_parallel_sleep_until(ktime_t when)
{
	s64 us = ktime_us_delta(when, ktime_get_boottime());

	if (us > 0)
		usleep_range(us, us + 20);
}

/* When will @sec begin? It must not lie before the last reading. */
struct rtc_parallel_phase rtc_parallel_predict(struct rtc_parallel *rp, time64_t sec)
{
	s64 ahead = sec - rp->phase.sec;

	return (struct rtc_parallel_phase) {
		.sec = sec,
		.early = rp->phase.early + ahead * SHORT_SECOND,
		.late = rp->phase.late + ahead * LONG_SECOND,
	};
}

/* The least and the most that the chip can show during a pass */
static time64_t earliest(struct rtc_parallel *rp, const struct pass *p)
{
	return rp->phase.sec + div_s64(p->begin - rp->phase.late, LONG_SECOND);
}

static time64_t latest(struct rtc_parallel *rp, const struct pass *p)
{
	return rp->phase.sec + div_s64(p->end - rp->phase.early, SHORT_SECOND);
}

static bool possible(struct rtc_parallel *rp, const struct pass *p)
{
	return rp->phase.sec && p->time >= earliest(rp, p) && p->time <= latest(rp, p);
}

static void remember(struct rtc_parallel *rp, const struct pass *p)
{
	struct rtc_parallel_phase seen = {
		.sec = p->time,
		.early = p->begin - LONG_SECOND,
		.late = p->end,
	};

	if (possible(rp, p)) {
		struct rtc_parallel_phase known = rtc_parallel_predict(rp, p->time);

		if (known.early <= seen.late && known.late >= seen.early) {
			seen.early = max(seen.early, known.early);
			seen.late = min(seen.late, known.late);
		}
	}
	rp->phase = seen;
}

static int read_once(struct rtc_parallel *rp, struct pass *p)
{
	int tries, err;

	for (tries = 0; tries < BUSY_TRIES; tries++) {
		memset(&p->digits, 0, sizeof(p->digits));
		p->begin = ktime_get_boottime();
		err = rp->chip->read(rp, &p->digits);
		p->end = ktime_get_boottime();
		if (err != -EBUSY)
			return err;

		usleep_range(BUSY_POLL_US, BUSY_POLL_US * 3 / 2);
	}
	return -ETIMEDOUT;
}

/* Repeats @p until two passes agree that are too far apart to share a carry. */
static int confirm(struct rtc_parallel *rp, struct pass *p)
{
	unsigned int gap = rp->chip->carry_us ?: BUSY_POLL_US;
	struct rtc_parallel_digits before;
	int tries, err;

	for (tries = 0; tries < CONFIRM_TRIES; tries++) {
		before = p->digits;
		usleep_range(gap, gap + 20);
		err = read_once(rp, p);
		if (err)
			return err;

		if (!memcmp(&before, &p->digits, sizeof(before)))
			return rtc_parallel_decode(&p->digits, &p->time);
	}
	return -EIO;
}

static int read_checked(struct rtc_parallel *rp, struct pass *p)
{
	int err = read_once(rp, p);

	/* With only two seconds to choose from, even rippling digits are old or new. */
	if (!err && !rtc_parallel_decode(&p->digits, &p->time) && possible(rp, p) &&
	    latest(rp, p) - earliest(rp, p) <= 1)
		return 0;

	if (!err)
		err = confirm(rp, p);

	/* An empty bus can spell a date: all fours is 2044-04-04 on a 62421. */
	return rp->chip->detect(rp) ? -EIO : err;
}

/* A dead crystal leaves good digits behind. Only a tick tells them from the time. */
static int await_tick(struct rtc_parallel *rp, struct pass *p)
{
	ktime_t deadline = ktime_add_ms(p->end, TICK_WAIT_MS);
	time64_t first = p->time;
	int err;

	rp->ticking = false;
	do {
		remember(rp, p);
		usleep_range(TICK_POLL_US, TICK_POLL_US + 100);
		err = read_checked(rp, p);
		if (err)
			return err;

		if (p->time != first) {
			rp->ticking = true;
			return 0;
		}
	} while (ktime_before(p->begin, deadline));

	dev_warn(rp->dev, "the clock does not advance: check the crystal and the supply\n");
	rp->lost = true;
	return -EINVAL;
}

int rtc_parallel_read(struct rtc_parallel *rp, time64_t *time)
{
	struct pass p;
	int err;

	err = read_checked(rp, &p);
	if (err)
		return err;

	if (rp->lost)
		return -EINVAL;

	if (!rp->ticking || p.time < earliest(rp, &p)) {
		err = await_tick(rp, &p);
		if (err)
			return err;
	}

	remember(rp, &p);
	*time = p.time;
	return 0;
}
EXPORT_SYMBOL_GPL(rtc_parallel_read);

/* Writes @time, which was exact at @start. Returns by how many ms the write ended late. */
static int set_once(struct rtc_parallel *rp, time64_t time, ktime_t start)
{
	ktime_t due = ktime_add_ms(start, MSEC_PER_SEC - rp->first_tick_ms);
	struct rtc_parallel_digits digits;
	s64 late, ticks;
	struct pass p;
	int err;

	rtc_parallel_encode(rp, time, &digits);
	/* A retry can run past the end of the range; the chip wraps there too. */
	rtc_parallel_decode(&digits, &time);

	rtc_parallel_sleep_until(due);
	err = rp->chip->write(rp, &digits);
	if (err)
		return err;

	late = ktime_ms_delta(ktime_get_boottime(), due);
	rp->lost = true;
	err = read_once(rp, &p) ?: confirm(rp, &p);
	if (err)
		return err == -EINVAL ? -EIO : err;

	ticks = div_s64(ktime_add_ms(p.end, SET_EARLY_MS) - start, NSEC_PER_SEC);
	if (p.time < time || p.time > time + ticks || late >= MSEC_PER_SEC)
		return -EIO;

	rp->phase.sec = 0;
	remember(rp, &p);
	rp->lost = false;
	rp->ticking = true;
	return late;
}

int rtc_parallel_set(struct rtc_parallel *rp, time64_t time)
{
	int limit = rp->sleeping_bus ? SET_LATE_SLEEPING_MS : SET_LATE_MS;
	ktime_t start = ktime_get_boottime();
	int tries, ret;

	/* An empty bus can echo the first writes, and the time would pass for lost. */
	if (rp->chip->detect(rp) == -ENODEV)
		return -EIO;

	for (tries = 1; ; tries++) {
		s64 behind;

		ret = set_once(rp, time, start);
		if ((ret >= 0 && ret <= limit) || tries == SET_TRIES)
			break;

		behind = ktime_ms_delta(ktime_get_boottime(), start) -
			 (MSEC_PER_SEC - rp->first_tick_ms);
		if (behind > limit / 2) {
			behind = div_s64(behind, MSEC_PER_SEC) + 1;
			time += behind;
			start += behind * NSEC_PER_SEC;
		} else {
			usleep_range(BUSY_POLL_US, 2 * BUSY_POLL_US);
		}
	}
	if (ret >= 0)
		return 0;

	return rp->chip->detect(rp) ? -EIO : ret;
}
