/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The interrupt layer: alarms and ticks. handler.c has the IRQ handler, pps.c
 * turns ticks into PPS events, and worker.c acts on the scheduler's decisions.
 * sched/sched.h defines the terms poll and target.
 */
#ifndef RTC_PARALLEL_IRQ_H
#define RTC_PARALLEL_IRQ_H

#include <linux/hrtimer.h>
#include <linux/pps_kernel.h>
#include <linux/workqueue.h>

#include "../clock/clock.h"
#include "../sched/sched.h"
#include "chip.h"

/**
 * struct rtc_parallel_irq_stamp - when an interrupt came
 * @time: by rtc_parallel_now(), or 0 if there was no interrupt
 * @pps: the same moment, as the PPS core wants it
 */
struct rtc_parallel_irq_stamp {
	ktime_t time;
	struct pps_event_time pps;
};

/**
 * struct rtc_parallel_handler - the state of the IRQ handler
 * @irq: the IRQ number, or 0 if the device has none
 * @ops: the chip's operations
 * @dev: the platform device
 * @priv: the argument for @ops
 * @notify: called in the IRQ thread for each interrupt that the chip raised, with
 *	its RTC_PARALLEL_IRQ_* causes, and with no causes when a storm is detected
 * @health: whether the IRQ can be relied on
 * @failed_at: when the IRQ last failed, or 0 if it has not or its recovery has been logged
 * @retry_at: when to enable the IRQ that a storm has disabled, or 0 if none has
 * @unmasked: for an unmaskable chip, the IRQ is enabled because a source needs it
 * @ignore_until: interrupts before this time are old edges; see RTC_PARALLEL_REPLAY_US
 * @hardirq_stamp: passes the time stamp from the hard handler to the IRQ thread
 * @thread_end: when the IRQ thread last finished
 * @storm_count: how many interrupts in a row came within @storm_gap_us of @thread_end
 * @storm_gap_us: the longest gap between two interrupts of a storm
 * @confirmed: how many interrupts the chip has confirmed as fast ticks of its own
 * @confirmed_before: the sum of @confirmed for this IRQ when @storm_count began to rise
 * @node: in the list of all handlers
 * @lock: protects @latest
 * @latest: the chip's latest interrupt, until the worker takes it
 *
 * The IRQ thread takes @lock, the bus's lock and that of the list of handlers. It never
 * takes the clock's lock, so ticks continue while a read or a set waits for a new second.
 */
struct rtc_parallel_handler {
	int irq;
	const struct rtc_parallel_irq_ops *ops;
	struct device *dev;
	void *priv;
	void (*notify)(struct rtc_parallel_handler *handler, unsigned int causes,
		       struct pps_event_time *stamp);

	enum rtc_parallel_irq_health health;
	atomic64_t failed_at, retry_at;
	bool unmasked;
	atomic64_t ignore_until;

	struct rtc_parallel_irq_stamp hardirq_stamp;
	ktime_t thread_end;
	unsigned int storm_count, storm_gap_us;
	unsigned int confirmed, confirmed_before;
	struct list_head node;

	spinlock_t lock;		/* protects @latest */
	struct rtc_parallel_irq_stamp latest;
};

/**
 * struct rtc_parallel_ticks - the chip's periodic interrupt as a PPS source
 * @available: the rates on offer, one bit for each value of &enum rtc_parallel_tick
 * @pps: the PPS device, or NULL if there is none
 * @last: the time of the latest tick, or of enabling the ticks if that is later
 */
struct rtc_parallel_ticks {
	unsigned long available;
	struct pps_device *pps;
	atomic64_t last;
};

/**
 * struct rtc_parallel_alarm - an alarm, in the chip's time (2000 to 2099)
 * @on: the alarm is enabled
 * @time: when it is due
 * @first: the chip's time at the start of the RTC's range. With start-year 2050,
 *	for example, that is year 50, and the chip's year 00 comes after its year 99.
 */
struct rtc_parallel_alarm {
	bool on;
	time64_t time, first;
};

/**
 * enum rtc_parallel_worker_mode - whether the worker polls
 * @RTC_PARALLEL_PAUSED: no: the device is not yet registered, or is suspended,
 *	shut down or being unbound
 * @RTC_PARALLEL_WAKEUP_ARMED: no: it is suspended, and its alarm wakes the system
 * @RTC_PARALLEL_RUNNING: yes
 */
enum rtc_parallel_worker_mode {
	RTC_PARALLEL_PAUSED,
	RTC_PARALLEL_WAKEUP_ARMED,
	RTC_PARALLEL_RUNNING,
};

/**
 * struct rtc_parallel_irq - the state of the interrupt layer
 * @clock: the clock layer
 * @alarm_due: called with @lock held when the chip has reached the alarm's time,
 *	and repeatedly from then on until the alarm is cancelled or moved
 * @handler: the IRQ handler
 * @ticks: the PPS source
 * @timer: queues @work at @poll_at
 * @poll_at: the time of the next poll. It changes only while @timer is stopped.
 * @work: the worker, which polls once each time that it runs
 * @lock: protects the members below, and is held for each poll and each set
 * @mode: whether the worker polls
 * @tick: the rate that the user chose
 * @alarm: the alarm that the RTC core asked for
 * @schedule: the scheduler's latest result
 * @arm_status: whether the chip has the sources in @schedule
 * @armed_at: when the chip was last armed
 * @armed_tick: the rate that it was then given
 * @reset_logged: a reset of the chip has been logged
 */
struct rtc_parallel_irq {
	struct rtc_parallel_clock *clock;
	void (*alarm_due)(struct rtc_parallel_irq *irq);
	struct rtc_parallel_handler handler;
	struct rtc_parallel_ticks ticks;
	struct hrtimer timer;
	ktime_t poll_at;
	struct work_struct work;

	struct mutex lock;		/* protects the members below */
	enum rtc_parallel_worker_mode mode;
	enum rtc_parallel_tick tick;
	struct rtc_parallel_alarm alarm;
	struct rtc_parallel_schedule schedule;
	enum rtc_parallel_arm_status arm_status;
	ktime_t armed_at;
	enum rtc_parallel_tick armed_tick;
	bool reset_logged;
};

/* The entry points for core/. All may sleep, except for rtc_parallel_ticks_emit(). */

/**
 * rtc_parallel_irq_init() - request the IRQ and set up the worker, paused
 * @irq: the layer's state. Its ticks must be set up already, because the IRQ can
 *	fire at once.
 * @clock: the clock layer
 * @ops: the chip's operations
 * @number: the IRQ number, or 0 if the device has none
 * @alarm_due: see &struct rtc_parallel_irq
 *
 * The resources are device-managed. Call rtc_parallel_irq_stop() before they go.
 *
 * Return: 0 or a negative errno.
 */
int rtc_parallel_irq_init(struct rtc_parallel_irq *irq, struct rtc_parallel_clock *clock,
			  const struct rtc_parallel_irq_ops *ops, int number,
			  void (*alarm_due)(struct rtc_parallel_irq *irq));

/**
 * rtc_parallel_irq_set_alarm() - set, move or cancel the alarm
 * @irq: the layer's state
 * @alarm: the new alarm
 *
 * The worker arms the chip afterwards. This cannot fail, because the timer
 * fires the alarm if the chip cannot be armed.
 */
void rtc_parallel_irq_set_alarm(struct rtc_parallel_irq *irq,
				const struct rtc_parallel_alarm *alarm);

/**
 * rtc_parallel_irq_set_tick() - choose the rate of the ticks
 * @irq: the layer's state
 * @tick: one of the available rates
 *
 * This also retries an IRQ that a storm has disabled, even if the rate is the same.
 *
 * Return: 0, -EBUSY while paused, or the error from arming the chip. After an
 * error the old rate stays in force.
 */
int rtc_parallel_irq_set_tick(struct rtc_parallel_irq *irq, enum rtc_parallel_tick tick);

/**
 * rtc_parallel_irq_set_time() - set the chip's time, and reschedule
 * @irq: the layer's state
 * @time: the new time
 * @weekday_shift: passed on to rtc_parallel_clock_set()
 *
 * A set goes through this layer so that no poll runs in the middle of it, and
 * so that an interrupt which it prevents does not count as missed.
 *
 * Return: the result of rtc_parallel_clock_set(), or -EBUSY while paused, when
 * the power may go before the set is complete.
 */
int rtc_parallel_irq_set_time(struct rtc_parallel_irq *irq, time64_t time, int weekday_shift);

/**
 * rtc_parallel_irq_start() - arm the chip and start polling, at probe or resume
 * @irq: the layer's state
 */
void rtc_parallel_irq_start(struct rtc_parallel_irq *irq);

/**
 * rtc_parallel_irq_stop() - pause the worker and disable the chip's interrupts
 * @irq: the layer's state
 * @keep: an alarm to leave enabled in the chip for the next probe to find, or
 *	NULL. It is left only if the chip has alarm registers, and if it is due
 *	within a day: the registers hold no date.
 */
void rtc_parallel_irq_stop(struct rtc_parallel_irq *irq, const struct rtc_parallel_alarm *keep);

/**
 * rtc_parallel_irq_arm_wakeup() - pause the worker, and let the alarm wake the system
 * @irq: the layer's state. The chip must have alarm registers and an IRQ.
 *
 * Call rtc_parallel_irq_start() at resume, and also if this fails.
 *
 * Return: 0, -ENOLINK if the IRQ has failed, or the error from reading the chip,
 * from arming it or from enable_irq_wake().
 */
int rtc_parallel_irq_arm_wakeup(struct rtc_parallel_irq *irq);

/**
 * rtc_parallel_ticks_init() - find the available rates and register the PPS device
 * @ticks: the state to fill in
 * @bus: the chip's bus. Rates that are too fast for it are left out.
 * @rates: what the chip and its wiring can give, in the format of ticks->available
 * @name: the name for the PPS device
 *
 * With the property no-pps, or if the PPS device cannot be registered, the only
 * available rate is "off". Neither is an error.
 *
 * Return: 0 or a negative errno.
 */
int rtc_parallel_ticks_init(struct rtc_parallel_ticks *ticks, struct rtc_parallel_bus *bus,
			    unsigned long rates, const char *name);

/**
 * rtc_parallel_ticks_emit() - report one tick as a PPS event, from any context
 * @ticks: the PPS source
 * @stamp: when the tick's interrupt came
 */
void rtc_parallel_ticks_emit(struct rtc_parallel_ticks *ticks, struct pps_event_time *stamp);

/* What handler.c offers to worker.c */
int rtc_parallel_handler_init(struct rtc_parallel_handler *handler);
void rtc_parallel_handler_unmask(struct rtc_parallel_handler *handler, bool unmask);
bool rtc_parallel_handler_retry(struct rtc_parallel_handler *handler);
ktime_t rtc_parallel_handler_retry_time(struct rtc_parallel_handler *handler);
void rtc_parallel_handler_missed(struct rtc_parallel_handler *handler);
struct rtc_parallel_irq_stamp rtc_parallel_handler_take(struct rtc_parallel_handler *handler);

#endif
