// SPDX-License-Identifier: GPL-2.0-only
/*
 * Getting the digits that the chip really holds
 *
 * A pass reads each time register once. It can be torn: if the task is preempted
 * after the seconds of 12:59:59, it may go on to read 13:00 and return 13:00:59.
 * The 58321's BUSY and the MC146818's UIP cannot prevent that, since they promise
 * only 244 us and a task can be delayed for any time. A pass can also have a flipped
 * bit, or come over a faulty wire. So it is accepted in one of two ways.
 *
 * By prediction. Say that second 100 began between host times 7.000 s and 7.004 s.
 * A pass at 9.500 s can then only be right if it reads 102, and if it does, nothing
 * more is needed. A pass at 10.002 s may read 102 or 103. One bad bit could turn
 * either into the other, so the units of seconds are read again, and the other
 * digits must show that D0 and the address lines work. bus/wiring.c explains how
 * the values that were read can verify a line.
 *
 * By confirmation, in every other case. Passes are repeated until several agree,
 * with a pause between them that outlasts any carry which the chip does not flag.
 * Then the wiring is checked.
 */

#include <linux/bcd.h>
#include <linux/delay.h>
#include <linux/math64.h>
#include <linux/rtc.h>
#include <linux/string.h>

#include "clock.h"

/* These limit the number of tries and not the time, so that a delayed task cannot time out. */
#define BUSY_TRIES	100
#define BUSY_POLL_US	100
#define CONFIRM_TRIES	12

/* A chip is distrusted only if it is further from the prediction than any crystal explains. */
#define PLAUSIBLE_PPM	1000
#define PLAUSIBLE_SLACK	(NSEC_PER_SEC / 2)

/* The seconds that a chip can show during a pass */
struct span {
	time64_t first, last;
};

static struct span predicted_span(const struct rtc_parallel_phase *phase, ktime_t begin,
				  ktime_t end)
{
	return (struct span) {
		.first = phase->sec + div_s64(begin - phase->late, RTC_PARALLEL_LONG_SECOND),
		.last = phase->sec + div_s64(end - phase->early, RTC_PARALLEL_SHORT_SECOND),
	};
}

static struct span plausible_span(const struct rtc_parallel_phase *phase,
				  const struct rtc_parallel_pass *p)
{
	s64 least = max_t(s64, p->begin - phase->late - PLAUSIBLE_SLACK, 0);
	s64 most = p->end - phase->early + PLAUSIBLE_SLACK;

	return (struct span) {
		.first = phase->sec + div_s64(least, NSEC_PER_SEC + PLAUSIBLE_PPM * NSEC_PER_USEC),
		.last = phase->sec + div_s64(most, NSEC_PER_SEC - PLAUSIBLE_PPM * NSEC_PER_USEC),
	};
}

static bool in_span(struct span span, time64_t time)
{
	return time >= span.first && time <= span.last;
}

/* Returns true if a chip that has run since its last valid reading can show @p. */
bool rtc_parallel_is_plausible(const struct rtc_parallel_clock *clock,
			       const struct rtc_parallel_pass *p)
{
	return clock->phase.sec && in_span(plausible_span(&clock->phase, p), p->time);
}

/* When the chip's year has gone from 99 to 00, moves the last reading back by a century too. */
static void follow_year_wrap(struct rtc_parallel_phase *phase, const struct rtc_parallel_pass *p)
{
	if (phase->sec && in_span(plausible_span(phase, p), p->time + RTC_PARALLEL_CENTURY))
		phase->sec -= RTC_PARALLEL_CENTURY;
}

/* Decides whether one pass is enough. Called within its transfer, and may read more. */
static bool matches_prediction(struct rtc_parallel_clock *clock, struct rtc_parallel_pass *p)
{
	struct span span = predicted_span(&clock->phase, p->begin, p->end);

	if (p->digits.faults != clock->last.faults || rtc_parallel_decode(&p->digits, &p->time) ||
	    !in_span(span, p->time))
		return false;
	if (span.first == span.last)
		return true;

	/* If many digits are equal, it takes the other registers as well to verify the lines. */
	if (!rtc_parallel_lines_verified(clock->bus, &p->regs, BIT(0))) {
		rtc_parallel_check_addresses(clock->bus);
		p->regs = clock->bus->seen;
	}
	if (!rtc_parallel_lines_verified(clock->bus, &p->regs, BIT(0)) ||
	    (rtc_parallel_read(clock->bus, 0) ^ p->digits.sec) & 0xf)
		return false;

	p->end = rtc_parallel_now();
	return predicted_span(&clock->phase, p->begin, p->end).last <= span.first + 1;
}

/*
 * Makes one pass, after waiting for any carry that the chip shows. With @predict,
 * the control registers are not read, and p->predicted says if the pass is enough.
 */
static int read_pass(struct rtc_parallel_clock *clock, struct rtc_parallel_pass *p, bool predict)
{
	int tries, err;

	clock->passes++;
	for (tries = 0; tries < BUSY_TRIES; tries++) {
		p->digits = predict ? clock->last : (struct rtc_parallel_digits){ };
		rtc_parallel_begin(clock->bus);
		p->begin = rtc_parallel_now();
		if (!predict && clock->ops->mode)
			clock->ops->mode(clock->priv, &p->digits);
		/* "Stopped" includes test modes, which count too fast for two passes to agree. */
		if (!(p->digits.faults & RTC_PARALLEL_STOPPED))
			clock->ops->read(clock->priv, &p->digits);
		p->end = rtc_parallel_now();
		p->regs = clock->bus->seen;
		p->predicted = predict && matches_prediction(clock, p);
		err = rtc_parallel_end(clock->bus);
		if (err != -EBUSY)
			return err;

		if (!tries) {
			atomic_inc(&clock->retries);
			dev_dbg(clock->bus->dev, "the chip is busy: repeating the pass\n");
		}
		usleep_range(BUSY_POLL_US, BUSY_POLL_US * 3 / 2);
	}
	return -ETIMEDOUT;
}

/*
 * Returns how many passes must agree on @p. In general that is three, because one
 * pass could be torn and the next have a flipped bit that gives the same digits.
 *
 * Two are enough if the time is plausible and @p cannot be torn. It can be torn only
 * when the units of seconds go from 9 to 0, since no other carry changes two digits.
 */
static int passes_needed(struct rtc_parallel_clock *clock, struct rtc_parallel_pass *p)
{
	int units = rtc_parallel_decode_field(p->digits.sec, p->digits.binary) % 10;

	if (units == 9 || units == 0 || p->end - p->begin > NSEC_PER_SEC / 2 ||
	    rtc_parallel_decode(&p->digits, &p->time) || !rtc_parallel_is_plausible(clock, p))
		return 3;

	return 2;
}

/*
 * Repeats passes until enough in a row agree. Returns 0, -EINVAL if they agree on
 * something that is no valid time, -EIO if they never agree, or a bus error.
 */
int rtc_parallel_confirm(struct rtc_parallel_clock *clock, struct rtc_parallel_pass *p)
{
	unsigned int gap = clock->ops->carry_us ?: BUSY_POLL_US;
	struct rtc_parallel_pass next;
	int tries, agreed = 0, err;

	for (tries = 0; tries < CONFIRM_TRIES; tries++) {
		err = read_pass(clock, &next, false);
		if (err)
			return err;

		if (agreed && memcmp(&p->digits, &next.digits, sizeof(next.digits))) {
			atomic_inc(&clock->mismatches);
			dev_dbg(clock->bus->dev, "two passes differ: starting again\n");
			agreed = 0;
		}
		if (!agreed)
			*p = next;
		p->end = next.end;
		if (++agreed >= passes_needed(clock, p))
			return rtc_parallel_decode(&p->digits, &p->time);

		usleep_range(gap, gap + 20);
	}
	return -EIO;
}

/*
 * Returns the data lines that must be shown to work before @p is believed. @err
 * is the result of rtc_parallel_confirm().
 *
 * If a stuck line changes the time at all, it does so by at least its weight in the
 * seconds register, which is 8 s for D3. Say that only seconds 100 to 103 are plausible
 * and @p is 102. The true time is then within 2 s of @p, so D2 and D3 cannot have
 * changed it and need no test. That often spares the chip a write.
 */
static u8 lines_to_verify(struct rtc_parallel_clock *clock, const struct rtc_parallel_pass *p,
			  int err)
{
	struct span span;
	u8 lines = 0;
	int line;

	/* If the time has just become invalid, find out whether the chip or a wire is at fault. */
	if (err || clock->latched)
		return err == -EINVAL && rtc_parallel_last_time_was_valid(clock) ? U8_MAX : 0;
	if (!rtc_parallel_is_plausible(clock, p))
		return U8_MAX;

	span = plausible_span(&clock->phase, p);
	for (line = 0; line < BITS_PER_BYTE; line++)
		if (bcd2bin(BIT(line)) <= span.last - span.first)
			lines |= BIT(line);

	return lines;
}

static bool can_predict(const struct rtc_parallel_clock *clock)
{
	ktime_t now = rtc_parallel_now();
	struct span span = predicted_span(&clock->phase, now, now);

	return clock->phase.sec && span.last <= span.first + 1 &&
	       !rtc_parallel_bus_is_faulty(clock->bus);
}

/*
 * Reads the digits that the chip holds into @p, by prediction if @may_predict and
 * that is possible. It is for the caller to decide whether they are the true time.
 *
 * Returns 0, -EINVAL if they are no valid time, -ENXIO for a wiring fault, or
 * another error of the bus.
 */
int rtc_parallel_read_verified(struct rtc_parallel_clock *clock, struct rtc_parallel_pass *p,
			       bool may_predict)
{
	bool have_digits;
	int err = 0, wiring;

	if (may_predict && can_predict(clock)) {
		err = read_pass(clock, p, true);
		if (!err && p->predicted)
			return 0;

		dev_dbg(clock->bus->dev, "one pass was not enough\n");
	}
	if (!err)
		err = rtc_parallel_confirm(clock, p);
	if (!err)
		follow_year_wrap(&clock->phase, p);

	have_digits = !err || err == -EINVAL;
	wiring = rtc_parallel_check_and_log(clock, have_digits ? &p->regs : NULL,
					    lines_to_verify(clock, p, err), false);
	/* A write-protected chip cannot be tested any further, and must still be readable. */
	if (wiring == -EROFS)
		wiring = 0;
	/* If the check could not run because the chip stays busy, return the read's own error. */
	if (wiring && !(wiring == -ETIMEDOUT && err))
		return wiring;
	if (!have_digits)
		return err;

	clock->last = p->digits;
	if (err && !(p->digits.faults & RTC_PARALLEL_TIME_INVALID))
		clock->last.faults |= RTC_PARALLEL_BAD_DATE;
	/*
	 * Digits that are no date can later count up into a legal one. With no earlier
	 * reading to show that this is wrong, the fault must stay until a set.
	 */
	if (!clock->phase.sec)
		clock->latched |= clock->last.faults & RTC_PARALLEL_BAD_DATE;

	return err;
}
