// SPDX-License-Identifier: GPL-2.0-only
/* The entry points of the interrupt layer */

#include <linux/delay.h>
#include <linux/devm-helpers.h>
#include <linux/math64.h>

#include "../compat.h"
#include "../trace.h"
#include "irq.h"

/**
 * rtc_parallel_irq_init() - request the IRQ and set up the worker, stopped
 * @irq: the layer's state. Its ticks must be set up already, because the IRQ can fire at once
 *
 * The resources are device-managed. Call rtc_parallel_irq_stop() before they go.
 *
 * Return: 0 or a negative errno.
 */
int rtc_parallel_irq_init(struct rtc_parallel_irq *irq)
{
	mutex_init(&irq->lock);
	rtc_parallel_hrtimer_setup(&irq->timer, rtc_parallel_timer, CLOCK_MONOTONIC,
				   HRTIMER_MODE_REL);

	/* An interrupt that other software has left on would be taken for a stuck line. */
	mutex_lock(&irq->lock);
	rtc_parallel_arm(irq, irq->sources);
	mutex_unlock(&irq->lock);

	return devm_work_autocancel(rtc_parallel_dev(irq), &irq->work, rtc_parallel_work) ?:
	       rtc_parallel_handler_init(irq);
}

/* Arms the chip for a caller that needs the result, and outlasts a glitch to get it. */
static enum rtc_parallel_result arm_now(struct rtc_parallel_irq *irq,
					struct rtc_parallel_sources sources)
{
	if (!rtc_parallel_arm(irq, sources))
		return RTC_PARALLEL_OK;

	msleep(RTC_PARALLEL_GLITCH_MS);
	return rtc_parallel_arm(irq, sources);
}

/**
 * rtc_parallel_irq_start() - start polling, at probe or resume
 * @irq: the layer's state
 */
void rtc_parallel_irq_start(struct rtc_parallel_irq *irq)
{
	mutex_lock(&irq->lock);
	irq->running = true;
	rtc_parallel_queue_poll(irq);
	mutex_unlock(&irq->lock);
}

/**
 * rtc_parallel_irq_stop() - stop polling, and disable the chip's interrupts
 * @irq: the layer's state
 * @alarm_time: a time whose time of day is to stay enabled in the alarm registers, or 0
 *
 * Return: the result of arming the chip.
 */
enum rtc_parallel_result rtc_parallel_irq_stop(struct rtc_parallel_irq *irq, time64_t alarm_time)
{
	struct rtc_parallel_sources sources = { .alarm = alarm_time };
	enum rtc_parallel_result result;

	div_u64_rem(alarm_time, RTC_PARALLEL_DAY, &sources.time_of_day);

	mutex_lock(&irq->lock);
	irq->running = false;
	hrtimer_cancel(&irq->timer);
	rtc_parallel_clock_guard(&irq->clock, NULL, NULL);
	/* A reset of the chip may have disabled the alarm since it was armed. */
	irq->armed &= !sources.alarm;
	result = arm_now(irq, sources);
	mutex_unlock(&irq->lock);

	return result;
}

/**
 * rtc_parallel_irq_set_alarm() - set, move or cancel the alarm
 * @irq: the layer's state
 * @on: as in &struct rtc_parallel_alarm
 * @time: likewise
 * @range_start: likewise
 *
 * The worker arms the chip afterwards. This cannot fail, because the timer fires the alarm.
 */
void rtc_parallel_irq_set_alarm(struct rtc_parallel_irq *irq, bool on, time64_t time,
				time64_t range_start)
{
	mutex_lock(&irq->lock);
	trace_rtc_parallel_alarm(rtc_parallel_dev(irq), time, on);
	irq->alarm = (struct rtc_parallel_alarm){ on, time, range_start };
	rtc_parallel_queue_poll(irq);
	mutex_unlock(&irq->lock);
}

/**
 * rtc_parallel_irq_set_tick() - choose the rate of the ticks
 * @irq: the layer's state
 * @tick: one of the available rates
 *
 * This also retries an IRQ that a storm has disabled, even if the rate is the same.
 *
 * Return: RTC_PARALLEL_OK, or an error, after which the old rate stays in force.
 */
enum rtc_parallel_result rtc_parallel_irq_set_tick(struct rtc_parallel_irq *irq,
						   enum rtc_parallel_tick tick)
{
	enum rtc_parallel_result result = RTC_PARALLEL_PAUSED;
	struct rtc_parallel_sources sources;

	mutex_lock(&irq->lock);
	if (irq->running) {
		rtc_parallel_handler_retry(irq);
		atomic64_set(&irq->tick_after, 0);
		/* Arm the chip here and not in the worker, so that the user gets the error. */
		sources = irq->sources;
		sources.tick = tick;
		sources.seconds = false;
		result = arm_now(irq, sources);
		if (!result)
			WRITE_ONCE(irq->tick, tick);
		rtc_parallel_queue_poll(irq);
	}
	mutex_unlock(&irq->lock);

	return result;
}

/**
 * rtc_parallel_irq_set_time() - set the chip's time, and reschedule
 * @irq: the layer's state
 * @time: the new time
 * @days: passed on to rtc_parallel_clock_set()
 *
 * A set goes through this layer so that no poll runs in the middle of it, and
 * so that an interrupt which it prevents does not count as missed.
 *
 * Return: the result of rtc_parallel_clock_set(), or RTC_PARALLEL_PAUSED while the
 * layer is stopped, when the power may go before the set is complete.
 */
enum rtc_parallel_result rtc_parallel_irq_set_time(struct rtc_parallel_irq *irq, time64_t time,
						   int days)
{
	enum rtc_parallel_result result = RTC_PARALLEL_PAUSED;
	/* The new second counts from the call, however long the wait for the lock is. */
	ktime_t start = rtc_parallel_now();

	mutex_lock(&irq->lock);
	if (irq->running) {
		atomic64_set(&irq->tick_after, 0);
		result = rtc_parallel_clock_set(&irq->clock, time, days, start);
		/*
		 * A set can change the alarm's format, and one that fails can change anything.
		 * It also puts the next second off, so the wait for its interrupt begins anew.
		 */
		irq->armed &= !result && !irq->sources.alarm && !irq->sources.seconds;
		rtc_parallel_queue_poll(irq);
	}
	mutex_unlock(&irq->lock);

	return result;
}
