// SPDX-License-Identifier: GPL-2.0-only
/*
 * The worker, and the layer's entry points, which irq.h documents
 *
 * The timer, the IRQ thread and the entry points all queue the same work item.
 * Each run is one poll: take a snapshot, call the scheduler, act on its result.
 * The static functions need irq->lock, except for queue_poll(), timer_step() and the
 * callbacks of the timer, the work item and the handler.
 */

#include <linux/devm-helpers.h>
#include <linux/interrupt.h>
#include <linux/math64.h>
#include <linux/rtc.h>

#include "../compat.h"
#include "../trace.h"
#include "irq.h"

#define TIMER_LAST_STEP_NS	(4 * NSEC_PER_MSEC)
#define TIMER_MIN_STEP_NS	(20 * NSEC_PER_USEC)

static const char * const state_names[] = {
	[RTC_PARALLEL_SCHED_IDLE] = "IDLE",
	[RTC_PARALLEL_SCHED_NO_TIME] = "NO_TIME",
	[RTC_PARALLEL_SCHED_TIMER] = "TIMER",
	[RTC_PARALLEL_SCHED_ARMING] = "ARMING",
	[RTC_PARALLEL_SCHED_WAIT_IRQ] = "WAIT_IRQ",
	[RTC_PARALLEL_SCHED_IRQ_LATE] = "IRQ_LATE",
};

static void queue_poll(struct rtc_parallel_irq *irq)
{
	queue_work(system_highpri_wq, &irq->work);
}

/*
 * Returns how long the timer should run next, or 0 if the poll is due.
 *
 * irq->poll_at is on CLOCK_MONOTONIC_RAW, which has no timers. Ours runs on
 * CLOCK_MONOTONIC, which NTP may slow down by 10 %: a timer for an hour would
 * then be 400 s late. So it runs for 7/8 of the time that is left, and its
 * callback restarts it without waking the worker. An hour takes 8 such steps.
 * The last step is so short that a slew adds less than 0.5 ms.
 */
static ktime_t timer_step(struct rtc_parallel_irq *irq)
{
	s64 remaining = irq->poll_at - rtc_parallel_now();

	if (remaining <= 0)
		return 0;
	if (remaining > TIMER_LAST_STEP_NS)
		return remaining - (remaining >> 3);

	return max_t(s64, remaining, TIMER_MIN_STEP_NS);
}

static enum hrtimer_restart rtc_parallel_timer(struct hrtimer *timer)
{
	struct rtc_parallel_irq *irq = container_of(timer, struct rtc_parallel_irq, timer);
	ktime_t step = timer_step(irq);

	if (!step) {
		queue_poll(irq);
		return HRTIMER_NORESTART;
	}
	hrtimer_set_expires(timer, ktime_add(ktime_get(), step));
	return HRTIMER_RESTART;
}

/* Replaces the time of the next poll by @when, which may be RTC_PARALLEL_NEVER. */
static void set_timer(struct rtc_parallel_irq *irq, ktime_t when)
{
	hrtimer_cancel(&irq->timer);
	irq->poll_at = when;
	if (when != RTC_PARALLEL_NEVER)
		hrtimer_start(&irq->timer, timer_step(irq), HRTIMER_MODE_REL);
}

/* Returns the seconds from the chip's time @now to @alarm, allowing for a range that wraps. */
static s64 seconds_to(const struct rtc_parallel_alarm *alarm, time64_t now)
{
	time64_t due = alarm->time + (alarm->time < alarm->first ? RTC_PARALLEL_CENTURY : 0);

	return due - (now < alarm->first ? now + RTC_PARALLEL_CENTURY : now);
}

/* Programs the schedule's interrupt sources into the chip. Returns 0 or a negative errno. */
static int arm_chip(struct rtc_parallel_irq *irq)
{
	const struct rtc_parallel_sources *sources = &irq->schedule.sources;
	struct rtc_parallel_handler *handler = &irq->handler;
	int err = 0;

	/*
	 * Over faulty wiring a write could change the time. So check the wiring if it was
	 * faulty, and before a change of tick, as no read comes before that. The 58321
	 * is exempt: arming it writes no register, and it may have to free the IRQ on D0.
	 */
	if (!handler->ops->unmaskable &&
	    (rtc_parallel_bus_is_faulty(irq->clock->bus) || sources->tick != irq->armed_tick))
		err = rtc_parallel_clock_check_bus(irq->clock);
	if (!err) {
		irq->armed_tick = sources->tick;
		err = handler->ops->arm(handler->priv, sources);
	}

	rtc_parallel_handler_unmask(handler, sources->alarm || sources->tick == RTC_PARALLEL_1S);
	dev_dbg(handler->dev, "arming with tick %d, alarm %d at second %u of the day: result %d\n",
		sources->tick, sources->alarm, sources->time_of_day, err);
	irq->armed_at = rtc_parallel_now();
	/* Ticks can only be expected from now on, so their timeout starts here. */
	if (irq->arm_status != RTC_PARALLEL_ARM_DONE)
		atomic64_set(&irq->ticks.last, irq->armed_at);
	irq->arm_status = err ? RTC_PARALLEL_ARM_FAILED : RTC_PARALLEL_ARM_DONE;
	return err;
}

/*
 * Makes the next poll arm the chip again, and expect no interrupt that was
 * scheduled before. For use after a set, a change of rate, a pause or a reset.
 */
static void invalidate_schedule(struct rtc_parallel_irq *irq)
{
	rtc_parallel_handler_take(&irq->handler);
	irq->arm_status = RTC_PARALLEL_ARM_NEEDED;
	irq->schedule.last_emulated_tick = 0;
}

/* Enables the IRQ again if a storm disabled it. Interrupts are expected only from now on. */
static void retry_irq(struct rtc_parallel_irq *irq)
{
	if (rtc_parallel_handler_retry(&irq->handler))
		invalidate_schedule(irq);
}

/* A dip in the supply can clear the chip's interrupt enable bits. */
static void check_for_reset(struct rtc_parallel_irq *irq)
{
	struct rtc_parallel_handler *handler = &irq->handler;

	if (irq->arm_status != RTC_PARALLEL_ARM_DONE || !handler->ops->was_reset ||
	    !handler->ops->was_reset(handler->priv))
		return;

	dev_dbg(handler->dev, "the chip has lost its interrupt settings\n");
	if (!irq->reset_logged)
		dev_warn(handler->dev,
			 "the chip was reset, and is armed again: check its supply\n");
	irq->reset_logged = true;
	/* The same dip may have cost the time, which the battery flag would show. */
	rtc_parallel_clock_battery(irq->clock, false);
	invalidate_schedule(irq);
}

/* Gathers the scheduler's input. It reads the chip only if the scheduler needs the time. */
static struct rtc_parallel_snapshot take_snapshot(struct rtc_parallel_irq *irq, ktime_t irq_time)
{
	struct rtc_parallel_snapshot s = {
		.tick = irq->tick,
		.alarm_on = irq->alarm.on,
		.has_alarm_regs = irq->handler.ops->read_alarm,
		.irq_health = READ_ONCE(irq->handler.health),
		.arm_status = irq->arm_status,
		.irq_time = irq_time,
		.start = rtc_parallel_now(),
		.last_tick = atomic64_read(&irq->ticks.last),
	};
	int err;

	if (rtc_parallel_sched_needs_time(&s)) {
		/*
		 * An interrupt can come at the start of a carry, when the digits still show
		 * the old second. A carry may also have begun just before the chip was
		 * armed, and raised no interrupt. Wait until either is over.
		 */
		rtc_parallel_sleep_until(ktime_add_us(max(irq_time, irq->armed_at),
						      irq->clock->ops->carry_us));
		err = rtc_parallel_clock_read(irq->clock, &s.time);
		if (err)
			s.time.sec = 0;
		/* An interrupt proves that the chip is still armed. A bus error proves nothing. */
		if (!irq_time && (!err || err == -EINVAL))
			check_for_reset(irq);
		s.to_alarm = seconds_to(&irq->alarm, s.time.sec);
		s.arm_status = irq->arm_status;
	}
	s.now = rtc_parallel_now();
	return s;
}

static void poll_once(struct rtc_parallel_irq *irq)
{
	struct rtc_parallel_schedule *schedule = &irq->schedule;
	struct rtc_parallel_handler *handler = &irq->handler;
	struct rtc_parallel_snapshot snapshot;
	struct rtc_parallel_irq_stamp stamp;

	if (rtc_parallel_now() >= rtc_parallel_handler_retry_time(handler))
		retry_irq(irq);

	stamp = rtc_parallel_handler_take(handler);
	snapshot = take_snapshot(irq, stamp.time);
	*schedule = rtc_parallel_sched_next(&snapshot, schedule);
	dev_dbg(handler->dev, "poll%s: time %lld, state %s%s%s\n",
		stamp.time ? " after an interrupt" : "", snapshot.time.sec,
		state_names[schedule->state], schedule->alarm_due ? ", alarm due" : "",
		schedule->tick_due ? ", tick due" : "");

	if (schedule->alarm_due) {
		trace_rtc_parallel_alarm_due(handler->dev, snapshot.time.sec);
		irq->alarm_due(irq);
	}
	if (schedule->tick_due)
		rtc_parallel_ticks_emit(&irq->ticks, &stamp.pps);
	if (schedule->irq_missed)
		rtc_parallel_handler_missed(handler);
	if (schedule->arm)
		arm_chip(irq);

	set_timer(irq, min(schedule->next_poll, rtc_parallel_handler_retry_time(handler)));
}

static void rtc_parallel_work(struct work_struct *work)
{
	struct rtc_parallel_irq *irq = container_of(work, struct rtc_parallel_irq, work);

	mutex_lock(&irq->lock);
	if (irq->mode == RTC_PARALLEL_RUNNING)
		poll_once(irq);
	mutex_unlock(&irq->lock);
}

/* The handler's notify callback. It runs in the IRQ thread, without irq->lock. */
static void rtc_parallel_notify(struct rtc_parallel_handler *handler, unsigned int causes,
				struct pps_event_time *stamp)
{
	struct rtc_parallel_irq *irq = container_of(handler, struct rtc_parallel_irq, handler);
	bool storm = !causes, new_second = causes & RTC_PARALLEL_IRQ_SECOND;

	if (causes & RTC_PARALLEL_IRQ_TICK)
		rtc_parallel_ticks_emit(&irq->ticks, stamp);
	if (new_second && READ_ONCE(irq->mode) == RTC_PARALLEL_WAKEUP_ARMED)
		pm_wakeup_hard_event(handler->dev);
	if (storm || (new_second && READ_ONCE(irq->schedule.sources.alarm)))
		queue_poll(irq);
}

void rtc_parallel_irq_set_alarm(struct rtc_parallel_irq *irq,
				const struct rtc_parallel_alarm *alarm)
{
	mutex_lock(&irq->lock);
	trace_rtc_parallel_alarm(irq->handler.dev, alarm->time, alarm->on);
	if (alarm->on && !irq->alarm.on)
		retry_irq(irq);
	irq->alarm = *alarm;
	queue_poll(irq);
	mutex_unlock(&irq->lock);
}

/* Arms the chip here and not in the worker, so that the user gets the error. */
static int change_tick(struct rtc_parallel_irq *irq, enum rtc_parallel_tick tick)
{
	int err;

	irq->schedule.sources.tick = tick;
	err = arm_chip(irq);
	if (!err)
		WRITE_ONCE(irq->tick, tick);
	invalidate_schedule(irq);
	return err;
}

int rtc_parallel_irq_set_tick(struct rtc_parallel_irq *irq, enum rtc_parallel_tick tick)
{
	int err = -EBUSY;

	mutex_lock(&irq->lock);
	if (irq->mode == RTC_PARALLEL_RUNNING) {
		retry_irq(irq);
		err = tick == irq->tick ? 0 : change_tick(irq, tick);
		queue_poll(irq);
	}
	mutex_unlock(&irq->lock);

	return err;
}

int rtc_parallel_irq_set_time(struct rtc_parallel_irq *irq, time64_t time, int weekday_shift)
{
	/* The new second counts from the call, however long the wait for the lock is. */
	ktime_t start = rtc_parallel_now();
	int err = -EBUSY;

	mutex_lock(&irq->lock);
	if (irq->mode == RTC_PARALLEL_RUNNING) {
		err = rtc_parallel_clock_set(irq->clock, time, weekday_shift, start);
		invalidate_schedule(irq);
		queue_poll(irq);
	}
	mutex_unlock(&irq->lock);

	return err;
}

void rtc_parallel_irq_start(struct rtc_parallel_irq *irq)
{
	mutex_lock(&irq->lock);
	if (irq->mode == RTC_PARALLEL_WAKEUP_ARMED)
		disable_irq_wake(irq->handler.irq);
	WRITE_ONCE(irq->mode, RTC_PARALLEL_RUNNING);
	invalidate_schedule(irq);
	poll_once(irq);
	mutex_unlock(&irq->lock);
}

/*
 * Stops polling and disables the ticks. The chip's alarm is set to @alarm_time,
 * or disabled if that is 0. Returns 0 or the error from arming the chip.
 */
static int pause_worker(struct rtc_parallel_irq *irq, enum rtc_parallel_worker_mode mode,
			time64_t alarm_time)
{
	struct rtc_parallel_sources *sources = &irq->schedule.sources;

	WRITE_ONCE(irq->mode, mode);
	hrtimer_cancel(&irq->timer);
	*sources = (struct rtc_parallel_sources){ .alarm = alarm_time != 0 };
	div_u64_rem(alarm_time, RTC_PARALLEL_DAY, &sources->time_of_day);

	/* No poll will follow to retry after an error, so retry once here. */
	return arm_chip(irq) ? arm_chip(irq) : 0;
}

void rtc_parallel_irq_stop(struct rtc_parallel_irq *irq, const struct rtc_parallel_alarm *keep)
{
	struct rtc_parallel_phase now;
	s64 ahead = 0;

	mutex_lock(&irq->lock);
	if (keep && keep->on && irq->handler.ops->read_alarm &&
	    !rtc_parallel_clock_read(irq->clock, &now))
		ahead = seconds_to(keep, now.sec);
	if (pause_worker(irq, RTC_PARALLEL_PAUSED,
			 ahead > 0 && ahead <= RTC_PARALLEL_DAY ? keep->time : 0))
		dev_notice(irq->handler.dev, "cannot turn the chip's interrupts off\n");
	mutex_unlock(&irq->lock);
}

static int arm_wakeup(struct rtc_parallel_irq *irq)
{
	struct rtc_parallel_alarm wake = irq->alarm;
	struct device *dev = irq->handler.dev;
	struct rtc_parallel_phase now;
	int err;

	if (READ_ONCE(irq->handler.health) == RTC_PARALLEL_IRQ_FAILED)
		return -ENOLINK;

	err = rtc_parallel_clock_read(irq->clock, &now) ?: enable_irq_wake(irq->handler.irq);
	if (err)
		return err;

	if (seconds_to(&wake, now.sec) >= RTC_PARALLEL_DAY) {
		dev_warn(dev, "waking early, in a day: the chip's alarm has no date\n");
		wake.time = now.sec + RTC_PARALLEL_DAY - 1;
	}
	err = pause_worker(irq, RTC_PARALLEL_WAKEUP_ARMED, wake.time);
	if (!err)
		err = rtc_parallel_clock_read(irq->clock, &now);
	if (err)
		return err;

	/* If the alarm's interrupt came before the change of mode, abort the suspend now. */
	if (seconds_to(&wake, now.sec) <= 0) {
		dev_dbg(dev, "the wake-up alarm is due already\n");
		pm_wakeup_hard_event(dev);
	}

	return 0;
}

int rtc_parallel_irq_arm_wakeup(struct rtc_parallel_irq *irq)
{
	int err;

	mutex_lock(&irq->lock);
	err = arm_wakeup(irq);
	mutex_unlock(&irq->lock);

	dev_dbg(irq->handler.dev, "arming the wake-up alarm: result %d\n", err);
	return err;
}

int rtc_parallel_irq_init(struct rtc_parallel_irq *irq, struct rtc_parallel_clock *clock,
			  const struct rtc_parallel_irq_ops *ops, int number,
			  void (*alarm_due)(struct rtc_parallel_irq *irq))
{
	int err;

	irq->clock = clock;
	irq->alarm_due = alarm_due;
	irq->handler = (struct rtc_parallel_handler) {
		.irq = number,
		.ops = ops,
		.dev = clock->bus->dev,
		.priv = clock->priv,
		.notify = rtc_parallel_notify,
	};
	mutex_init(&irq->lock);
	rtc_parallel_hrtimer_setup(&irq->timer, rtc_parallel_timer, CLOCK_MONOTONIC,
				   HRTIMER_MODE_REL);

	err = devm_work_autocancel(irq->handler.dev, &irq->work, rtc_parallel_work);
	return err ?: rtc_parallel_handler_init(&irq->handler);
}
