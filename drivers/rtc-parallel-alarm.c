// SPDX-License-Identifier: GPL-2.0-only
/*
 * Meeting the start of a given second of the chip
 *
 * The core asks for one alarm at a time, and builds update interrupts on it.
 * A timer halves the distance to that second until it is near. Each wake-up
 * falls where a tick is most likely, so each reading also halves the doubt
 * about the chip's phase. The last step is the chip's interrupt, with the timer
 * as a watchdog; or polling, where there is no line that has proved itself.
 * Minute and hour ticks are met in the same way.
 */

#include <linux/math64.h>
#include <linux/minmax.h>

#include "rtc-parallel-compat.h"
#include "rtc-parallel-internal.h"

#define NEAR_SECONDS	2
#define POLL_MS		3
#define OVERDUE_MS	100
#define RETRY_MS	250
#define NEVER		S64_MAX

void rtc_parallel_kick(struct rtc_parallel *rp)
{
	queue_work(system_highpri_wq, &rp->alarm.work);
}

static bool same_sources(const struct rtc_parallel_sources *a, const struct rtc_parallel_sources *b)
{
	return a->tick == b->tick && a->seconds == b->seconds && a->alarm_on == b->alarm_on &&
	       a->alarm == b->alarm;
}

int rtc_parallel_arm(struct rtc_parallel *rp, enum rtc_parallel_tick tick, bool seconds,
		     bool alarm_on)
{
	struct rtc_parallel_sources want = { .tick = tick, .seconds = seconds && rp->line.irq };
	int err;

	if (rp->chip->has_alarm && (alarm_on || want.seconds)) {
		want.alarm_on = true;
		div_u64_rem(rp->alarm.time, RTC_PARALLEL_DAY, &want.alarm);
	}

	if (!rp->alarm.stale && same_sources(&want, &rp->alarm.armed))
		return 0;

	err = rp->chip->arm(rp, &want);
	rp->alarm.stale = err;
	rp->alarm.armed = want;
	rtc_parallel_line_enable(rp, want.seconds || tick == RTC_PARALLEL_1S);
	return err;
}

/* The alarm has changed. */
void rtc_parallel_replan(struct rtc_parallel *rp)
{
	rp->alarm.watched = 0;
	rtc_parallel_kick(rp);
}

/* The time or the tick has changed, or the chip was left alone: expect nothing of it. */
void rtc_parallel_restart(struct rtc_parallel *rp)
{
	struct pps_event_time stamp;

	rtc_parallel_line_take_edge(rp, &stamp);
	rtc_parallel_tick_expect(rp);
	rp->alarm.overdue = 0;
	rp->alarm.stale = true;
	rtc_parallel_replan(rp);
}

/* The line is silent if a watched second has come, and no interrupt soon after it. */
static void judge_line(struct rtc_parallel *rp)
{
	struct rtc_parallel_alarm *alarm = &rp->alarm;

	if (!alarm->overdue)
		return;

	if (atomic_read(&rp->line.count) != alarm->watched_count) {
		alarm->overdue = 0;
	} else if (!ktime_before(ktime_get_boottime(), alarm->overdue)) {
		alarm->overdue = 0;
		rtc_parallel_line_silent(rp);
	}
}

/* When to look next, for the second that is @ahead of @now */
static ktime_t next_look(struct rtc_parallel *rp, time64_t now, s64 ahead)
{
	ktime_t time = ktime_get_boottime();
	struct rtc_parallel_phase phase;

	if (rp->alarm.watched && READ_ONCE(rp->line.trusted))
		return ktime_add_ms(rtc_parallel_predict(rp, now + ahead).late, POLL_MS);

	if (ahead == 1)
		return ktime_add_ms(max(time, rtc_parallel_predict(rp, now + 1).early), POLL_MS);

	phase = rtc_parallel_predict(rp, now + (ahead >> 1));
	return max(phase.early + ((phase.late - phase.early) >> 1), ktime_add_ms(time, POLL_MS));
}

/* Reads the chip, delivers what is due, arms what is next and says when to come back. */
static ktime_t follow(struct rtc_parallel *rp)
{
	struct rtc_parallel_alarm *alarm = &rp->alarm;
	s64 to_alarm = NEVER, to_tick, ahead;
	struct rtc_parallel_sources before = alarm->armed;
	bool edge, seconds, own_tick, was_stale = alarm->stale;
	struct pps_event_time stamp;
	ktime_t wake = KTIME_MAX;
	time64_t now;
	int count;

	edge = rtc_parallel_line_take_edge(rp, &stamp);
	count = atomic_read(&rp->line.count);
	if (rtc_parallel_read(rp, &now)) {
		alarm->watched = 0;
		return ktime_add_ms(ktime_get_boottime(), RETRY_MS);
	}

	if (alarm->watched && now >= alarm->watched && count == alarm->watched_count)
		alarm->overdue = ktime_add_ms(ktime_get_boottime(), OVERDUE_MS);

	to_tick = rtc_parallel_tick_slow(rp, now, edge ? &stamp : NULL) ?: NEVER;
	own_tick = to_tick != NEVER && rp->chip->has_slow_ticks;
	if (alarm->on)
		to_alarm = rtc_parallel_true_time(rp, alarm->time) -
			   rtc_parallel_true_time(rp, now);

	seconds = to_alarm <= NEAR_SECONDS || (to_tick <= NEAR_SECONDS && !own_tick) ||
		  alarm->overdue;
	WRITE_ONCE(rp->line.listening, seconds || own_tick);
	rtc_parallel_arm(rp, rp->tick.rate, seconds, alarm->on);

	if (to_alarm <= 0) {
		/* The core gives up if its own read fails, so ask until it has answered. */
		rtc_update_irq(rp->rtc, 1, RTC_IRQF | RTC_AF);
		wake = ktime_add_ms(ktime_get_boottime(), RETRY_MS);
		to_alarm = NEVER;
	}

	alarm->watched = 0;
	ahead = min(to_alarm, to_tick);
	if (ahead == NEVER)
		return wake;

	if (ahead <= NEAR_SECONDS && rp->line.irq && !alarm->stale && !alarm->overdue) {
		/* The second may have slipped in between the reading and the arming. */
		if (was_stale || !same_sources(&before, &alarm->armed))
			return ktime_add_us(ktime_get_boottime(), rp->chip->carry_us);

		alarm->watched = now + ahead;
		alarm->watched_count = count;
	}
	return min(wake, next_look(rp, now, ahead));
}

static ktime_t plan(struct rtc_parallel *rp)
{
	struct rtc_parallel_alarm *alarm = &rp->alarm;
	enum rtc_parallel_tick rate = rp->tick.rate;
	ktime_t wake = rtc_parallel_tick_check(rp);

	judge_line(rp);
	if (alarm->on || rate == RTC_PARALLEL_1H || rate == RTC_PARALLEL_1MIN) {
		wake = min(wake, follow(rp));
	} else {
		WRITE_ONCE(rp->line.listening, !!alarm->overdue);
		rtc_parallel_arm(rp, rate, alarm->overdue, false);
	}

	if (alarm->stale)
		wake = min(wake, ktime_add_ms(ktime_get_boottime(), RETRY_MS));

	return alarm->overdue ? min(wake, alarm->overdue) : wake;
}

static void rtc_parallel_work(struct work_struct *work)
{
	struct rtc_parallel *rp = container_of(work, struct rtc_parallel, alarm.work);
	ktime_t wake;

	rtc_lock(rp->rtc);
	wake = rp->paused ? KTIME_MAX : plan(rp);
	if (wake == KTIME_MAX)
		hrtimer_cancel(&rp->alarm.timer);
	else
		hrtimer_start(&rp->alarm.timer, wake, HRTIMER_MODE_ABS);
	rtc_unlock(rp->rtc);
}

static enum hrtimer_restart rtc_parallel_timer(struct hrtimer *timer)
{
	rtc_parallel_kick(container_of(timer, struct rtc_parallel, alarm.timer));
	return HRTIMER_NORESTART;
}

/* The device is paused by now, so the work cannot start the timer again. */
static void rtc_parallel_alarm_release(void *data)
{
	struct rtc_parallel *rp = data;

	hrtimer_cancel(&rp->alarm.timer);
	cancel_work_sync(&rp->alarm.work);
}

int rtc_parallel_alarm_init(struct rtc_parallel *rp)
{
	INIT_WORK(&rp->alarm.work, rtc_parallel_work);
	rtc_parallel_hrtimer_setup(&rp->alarm.timer, rtc_parallel_timer, CLOCK_BOOTTIME,
				   HRTIMER_MODE_ABS);

	return devm_add_action_or_reset(rp->dev, rtc_parallel_alarm_release, rp);
}
