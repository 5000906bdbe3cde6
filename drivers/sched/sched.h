/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The scheduler decides which interrupts to enable, what is due, and when to
 * poll next. It is a pure function: it uses no hardware, lock or clock. The
 * comment at the top of sched.c explains how it works.
 *
 * A poll is one run of the worker in irq/worker.c: it takes a snapshot, calls
 * the scheduler and acts on the result. The target is the next second of the
 * chip at which something is due: the alarm, or a minute or hour tick.
 *
 * Every ktime_t is a value of rtc_parallel_now(). Every time64_t is chip time.
 */
#ifndef RTC_PARALLEL_SCHED_H
#define RTC_PARALLEL_SCHED_H

#include "../clock/phase.h"
#include "sources.h"

#define RTC_PARALLEL_NEVER	S64_MAX

/**
 * enum rtc_parallel_sched_state - how the start of the target will be detected
 * @RTC_PARALLEL_SCHED_IDLE: there is no target, or only an alarm that is due already
 * @RTC_PARALLEL_SCHED_NO_TIME: the time could not be read, so the read is retried
 * @RTC_PARALLEL_SCHED_TIMER: by the timer alone, because the target is still far
 *	away, there is no IRQ, or the chip could not be armed
 * @RTC_PARALLEL_SCHED_ARMING: the chip is about to be armed. The target may begin
 *	meanwhile and raise no interrupt, so another poll follows at once.
 * @RTC_PARALLEL_SCHED_WAIT_IRQ: the chip was armed in time and must interrupt
 * @RTC_PARALLEL_SCHED_IRQ_LATE: the target has begun, but no interrupt has come yet
 */
enum rtc_parallel_sched_state {
	RTC_PARALLEL_SCHED_IDLE,
	RTC_PARALLEL_SCHED_NO_TIME,
	RTC_PARALLEL_SCHED_TIMER,
	RTC_PARALLEL_SCHED_ARMING,
	RTC_PARALLEL_SCHED_WAIT_IRQ,
	RTC_PARALLEL_SCHED_IRQ_LATE,
};

/**
 * enum rtc_parallel_irq_health - whether the chip's IRQ can be relied on
 * @RTC_PARALLEL_IRQ_ABSENT: the device has no IRQ
 * @RTC_PARALLEL_IRQ_UNTESTED: no interrupt has come since probe
 * @RTC_PARALLEL_IRQ_WORKING: an interrupt has come since probe or the last failure
 * @RTC_PARALLEL_IRQ_FAILED: an expected interrupt did not come, or there was a storm
 */
enum rtc_parallel_irq_health {
	RTC_PARALLEL_IRQ_ABSENT,
	RTC_PARALLEL_IRQ_UNTESTED,
	RTC_PARALLEL_IRQ_WORKING,
	RTC_PARALLEL_IRQ_FAILED,
};

/**
 * enum rtc_parallel_arm_status - whether the chip has the previous schedule's sources
 * @RTC_PARALLEL_ARM_NEEDED: not known, as after probe, resume, a set or a chip reset
 * @RTC_PARALLEL_ARM_DONE: it has them
 * @RTC_PARALLEL_ARM_FAILED: the last attempt to arm it returned an error
 */
enum rtc_parallel_arm_status {
	RTC_PARALLEL_ARM_NEEDED,
	RTC_PARALLEL_ARM_DONE,
	RTC_PARALLEL_ARM_FAILED,
};

/**
 * struct rtc_parallel_snapshot - the scheduler's input
 * @tick: the rate that the user chose
 * @alarm_on: the RTC core has an alarm pending
 * @has_alarm_regs: the chip has alarm registers, which match a time of day
 * @irq_health: whether the IRQ can be relied on
 * @arm_status: whether the chip has the previous schedule's sources
 * @irq_time: the time of the latest interrupt since the previous poll, or 0
 * @last_tick: the time of the latest tick, or of enabling the ticks if that is later
 * @start: when the members above were sampled, which is before the chip is read
 * @now: a time after the chip was read
 * @time: what the chip showed. Its .sec is 0 if the read failed or was not needed.
 * @to_alarm: seconds from @time to the alarm; 0 or less if the alarm is due
 */
struct rtc_parallel_snapshot {
	enum rtc_parallel_tick tick;
	bool alarm_on;
	bool has_alarm_regs;
	enum rtc_parallel_irq_health irq_health;
	enum rtc_parallel_arm_status arm_status;
	ktime_t irq_time;
	ktime_t last_tick;
	ktime_t start;

	ktime_t now;
	struct rtc_parallel_phase time;
	s64 to_alarm;
};

/**
 * struct rtc_parallel_schedule - the scheduler's output, and its memory until the next poll
 * @alarm_due: tell the RTC core that its alarm is due
 * @tick_due: the latest interrupt began a minute or an hour, so emit it as a tick
 * @irq_missed: an expected interrupt did not come, so mark the IRQ as failed
 * @arm: program @sources into the chip
 * @sources: the interrupts that the chip should have enabled
 * @next_poll: when to poll if no interrupt comes first, or RTC_PARALLEL_NEVER
 * @state: how the start of the target will be detected
 * @target: in the state WAIT_IRQ, the second that must interrupt; otherwise 0
 * @irq_deadline: in the state IRQ_LATE, when the interrupt counts as missed; otherwise 0
 * @last_emulated_tick: the second of the last minute or hour tick, so that none is emitted twice
 * @read_failures: how many reads in a row have failed, up to the count that slows retries
 * @arm_failures: the same for arming the chip
 */
struct rtc_parallel_schedule {
	bool alarm_due, tick_due, irq_missed, arm;
	struct rtc_parallel_sources sources;
	ktime_t next_poll;

	enum rtc_parallel_sched_state state;
	time64_t target;
	ktime_t irq_deadline;
	time64_t last_emulated_tick;
	unsigned int read_failures, arm_failures;
};

/**
 * rtc_parallel_sched_needs_time() - whether this poll has to read the chip
 * @s: the snapshot, filled in as far as its member start
 *
 * Return: true if there is a target, or if ticks have stopped coming.
 */
bool rtc_parallel_sched_needs_time(const struct rtc_parallel_snapshot *s);

/**
 * rtc_parallel_sched_next() - decide what one poll does
 * @s: the complete snapshot
 * @prev: the result of the previous call, or all zeros
 *
 * It is correct to call this at any time, however early or late.
 *
 * Return: the new schedule.
 */
struct rtc_parallel_schedule rtc_parallel_sched_next(const struct rtc_parallel_snapshot *s,
						     const struct rtc_parallel_schedule *prev);

#endif
