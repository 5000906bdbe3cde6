// SPDX-License-Identifier: GPL-2.0-only
/*
 * The scheduler: detecting the start of a given second of the chip
 *
 * The RTC core asks for one alarm at a time, and builds update interrupts on it.
 * The alarm must fire when the chip, not the system clock, reaches that second
 * (the target). Two of the chips have no alarm registers and can only interrupt
 * every second, and any chip's IRQ may be absent or broken. Yet a distant alarm
 * must not wake the CPU every second.
 *
 * So a timer halves the distance to the target at each poll. The clock layer
 * keeps an interval in which the chip's current second must have begun (the
 * phase). Each poll is placed in the middle of the interval in which a new
 * second is expected, so whichever second it reads, the interval is halved too.
 * Within NEAR_SECONDS of the target the interrupt is enabled, and the timer
 * becomes a watchdog. Alarm registers are programmed up to a day ahead instead,
 * but the polls are the same.
 *
 * Example: an RTC-58321 whose IRQ is known to work shows :00 at t = 0, and the
 * alarm is for :10. Its seconds begin at t = 0.6, 1.6 and so on, which the
 * driver does not know yet. Drift is left out; it widens each interval a little.
 *
 *   t      cause  reads  which began in   state     next poll
 *   0      ioctl  :00    -1.0 .. 0        TIMER     :05 begins in 4.0 .. 5.0, so 4.5
 *   4.5    timer  :04     3.5 .. 4.0      TIMER     :07 begins in 6.5 .. 7.0, so 6.75
 *   6.75   timer  :07     6.5 .. 6.75     TIMER     :08 begins in 7.5 .. 7.75, so 7.625
 *   7.625  timer  :08     7.5 .. 7.625    ARMING    at once, with the IRQ enabled
 *   7.625  timer  :08     7.5 .. 7.625    WAIT_IRQ  :10 begins by 9.625, so 9.628
 *   8.6    IRQ    :09     8.5 .. 8.6      WAIT_IRQ  :10 begins by 9.6, so 9.603
 *   9.6    IRQ    :10     9.5 .. 9.6      IDLE      the alarm is due
 *
 * If the last interrupt is lost, the watchdog reads :10 at 9.603 and the alarm
 * is due then. The state is IRQ_LATE until 9.703, when the IRQ is marked as
 * failed. With an IRQ that is absent, untested or failed, the driver reads the
 * chip every POLL_NS from the earliest moment at which :10 can begin.
 *
 * An interrupt only causes a poll. It is always the time read from the chip
 * that makes an alarm due, so a spurious interrupt cannot fire one early.
 */

#include <linux/math64.h>

#include "sched.h"

#define NEAR_SECONDS		2
#define POLL_NS			(3 * NSEC_PER_MSEC)
/* How long after the start of its second an interrupt may still arrive */
#define IRQ_GRACE_NS		(100 * NSEC_PER_MSEC)
/* The delay before a read, an arming or a report to the RTC core is repeated */
#define RETRY_NS		(250 * NSEC_PER_MSEC)
/* If this many retries have failed, the fault is a lasting one, and retries slow down. */
#define QUICK_RETRIES		12
#define SLOW_RETRY_NS		(5LL * NSEC_PER_SEC)
/* An older interrupt may belong to the second before the one that was read. */
#define IRQ_MAX_AGE_NS		(900 * NSEC_PER_MSEC)
/* After this long without a tick, the chip is read and checked for a reset. */
#define TICK_CHECK_NS		(1500LL * NSEC_PER_MSEC)
/* After this long without a tick, the IRQ is marked as failed. */
#define TICK_TIMEOUT_NS		(2500LL * NSEC_PER_MSEC)

/*
 * The minute and hour ticks are emulated with alarms; faster ones come straight from the
 * hardware. Returns the period of an emulated tick in seconds, or 0 for any other rate.
 */
static u32 emulated_tick_period(enum rtc_parallel_tick tick)
{
	if (tick == RTC_PARALLEL_1H)
		return 3600;

	return tick == RTC_PARALLEL_1MIN ? 60 : 0;
}

static bool has_target(const struct rtc_parallel_snapshot *s)
{
	return s->alarm_on || emulated_tick_period(s->tick);
}

static bool expects_hardware_ticks(const struct rtc_parallel_snapshot *s)
{
	return s->tick >= RTC_PARALLEL_1S && s->arm_status == RTC_PARALLEL_ARM_DONE;
}

bool rtc_parallel_sched_needs_time(const struct rtc_parallel_snapshot *s)
{
	return has_target(s) ||
	       (expects_hardware_ticks(s) && s->start - s->last_tick >= TICK_CHECK_NS);
}

static void poll_by(struct rtc_parallel_schedule *next, ktime_t when)
{
	next->next_poll = min(next->next_poll, when);
}

/* Schedules a retry after one more failure. Returns the new count of failures in a row. */
static unsigned int retry_later(const struct rtc_parallel_snapshot *s,
				struct rtc_parallel_schedule *next, unsigned int failures)
{
	if (failures >= QUICK_RETRIES) {
		poll_by(next, s->now + SLOW_RETRY_NS);
		return failures;
	}
	poll_by(next, s->now + RETRY_NS);
	return failures + 1;
}

/* The IRQ handler emits ticks of 1 s and faster by itself. This notices when they stop. */
static void check_hardware_ticks(const struct rtc_parallel_snapshot *s,
				 struct rtc_parallel_schedule *next)
{
	s64 gap = s->start - s->last_tick;

	if (gap < TICK_CHECK_NS) {
		poll_by(next, s->last_tick + TICK_CHECK_NS);
	} else if (gap < TICK_TIMEOUT_NS) {
		poll_by(next, s->last_tick + TICK_TIMEOUT_NS);
	} else {
		poll_by(next, s->now + TICK_CHECK_NS);
		/* A chip without a valid time may have stopped, which is no fault of the IRQ. */
		next->irq_missed = s->time.sec != 0;
	}
}

/* Starts the grace period if the target began without its interrupt, and ends it. */
static void check_target_irq(const struct rtc_parallel_snapshot *s,
			     const struct rtc_parallel_schedule *prev,
			     struct rtc_parallel_schedule *next)
{
	if (s->irq_time || s->arm_status != RTC_PARALLEL_ARM_DONE)
		return;

	if (prev->state == RTC_PARALLEL_SCHED_WAIT_IRQ && s->time.sec == prev->target)
		next->irq_deadline = s->now + IRQ_GRACE_NS;
	else if (s->start < prev->irq_deadline)
		next->irq_deadline = prev->irq_deadline;
	else if (prev->irq_deadline)
		next->irq_missed = true;
}

/*
 * Notes what is due in the second that was read. Returns the number of seconds
 * to the next target, or RTC_PARALLEL_NEVER if there is none.
 */
static s64 check_due(const struct rtc_parallel_snapshot *s, struct rtc_parallel_schedule *next)
{
	u32 into_period, period = emulated_tick_period(s->tick);
	s64 ahead = RTC_PARALLEL_NEVER;

	if (period) {
		div_u64_rem(s->time.sec, period, &into_period);
		ahead = period - into_period;
		/* A tick carries the time stamp of its interrupt, so there is none without one. */
		if (!into_period && s->irq_time && s->now - s->irq_time < IRQ_MAX_AGE_NS &&
		    next->last_emulated_tick != s->time.sec) {
			next->tick_due = true;
			next->last_emulated_tick = s->time.sec;
		}
	}
	if (!s->alarm_on)
		return ahead;
	if (s->to_alarm > 0)
		return min(ahead, s->to_alarm);

	/*
	 * The RTC core reads the time itself, and does nothing if that read fails.
	 * So repeat the report until the core has cancelled or moved the alarm.
	 */
	next->alarm_due = true;
	poll_by(next, s->now + RETRY_NS);
	return ahead;
}

static void choose_alarm_source(const struct rtc_parallel_snapshot *s, s64 ahead,
				struct rtc_parallel_sources *sources)
{
	if (s->has_alarm_regs) {
		/* The registers hold no date, so they would match too early on a later alarm. */
		sources->alarm = s->alarm_on && s->to_alarm < RTC_PARALLEL_DAY;
		if (sources->alarm)
			div_u64_rem(s->time.sec + s->to_alarm, RTC_PARALLEL_DAY,
				    &sources->time_of_day);
	} else {
		/* It stays on while an alarm is due: update interrupts need the next second too. */
		sources->alarm = s->irq_health != RTC_PARALLEL_IRQ_ABSENT &&
				 (ahead <= NEAR_SECONDS || (s->alarm_on && s->to_alarm <= 0));
	}
}

/* Returns when to poll for a target that is @ahead seconds after the second that was read. */
static ktime_t target_poll_time(const struct rtc_parallel_snapshot *s,
				enum rtc_parallel_sched_state state, s64 ahead)
{
	/* The interrupt should come first. This poll is only a watchdog. */
	if (state == RTC_PARALLEL_SCHED_WAIT_IRQ && s->irq_health == RTC_PARALLEL_IRQ_WORKING)
		return rtc_parallel_predict(s->time, ahead).late + POLL_NS;
	if (ahead == 1)
		return max(s->now, rtc_parallel_predict(s->time, 1).early) + POLL_NS;

	return max(rtc_parallel_midpoint(rtc_parallel_predict(s->time, ahead >> 1)),
		   s->now + POLL_NS);
}

static enum rtc_parallel_sched_state choose_state(const struct rtc_parallel_snapshot *s,
						  const struct rtc_parallel_schedule *next,
						  s64 ahead)
{
	if (next->irq_deadline)
		return RTC_PARALLEL_SCHED_IRQ_LATE;
	if (next->arm && s->arm_status != RTC_PARALLEL_ARM_FAILED)
		return RTC_PARALLEL_SCHED_ARMING;
	if (has_target(s) && !s->time.sec)
		return RTC_PARALLEL_SCHED_NO_TIME;
	if (ahead == RTC_PARALLEL_NEVER)
		return RTC_PARALLEL_SCHED_IDLE;
	if (ahead > NEAR_SECONDS || s->irq_health == RTC_PARALLEL_IRQ_ABSENT || next->arm)
		return RTC_PARALLEL_SCHED_TIMER;

	return RTC_PARALLEL_SCHED_WAIT_IRQ;
}

struct rtc_parallel_schedule rtc_parallel_sched_next(const struct rtc_parallel_snapshot *s,
						     const struct rtc_parallel_schedule *prev)
{
	struct rtc_parallel_schedule next = {
		.sources = prev->sources,
		.next_poll = RTC_PARALLEL_NEVER,
		.last_emulated_tick = prev->last_emulated_tick,
	};
	bool read_failed = has_target(s) && !s->time.sec;
	s64 ahead = RTC_PARALLEL_NEVER;

	if (expects_hardware_ticks(s))
		check_hardware_ticks(s, &next);
	check_target_irq(s, prev, &next);
	if (s->time.sec)
		ahead = check_due(s, &next);

	if (!read_failed)
		choose_alarm_source(s, ahead, &next.sources);
	/* A late interrupt can only be recognised while its source is still enabled. */
	next.sources.alarm |= next.irq_deadline != 0;
	next.sources.tick = s->tick;
	next.arm = s->arm_status != RTC_PARALLEL_ARM_DONE ||
		   next.sources.tick != prev->sources.tick ||
		   next.sources.alarm != prev->sources.alarm ||
		   next.sources.time_of_day != prev->sources.time_of_day;

	next.state = choose_state(s, &next, ahead);
	if (next.state == RTC_PARALLEL_SCHED_WAIT_IRQ)
		next.target = s->time.sec + ahead;

	if (ahead != RTC_PARALLEL_NEVER)
		poll_by(&next, target_poll_time(s, next.state, ahead));
	if (next.irq_deadline)
		poll_by(&next, next.irq_deadline);
	if (next.state == RTC_PARALLEL_SCHED_ARMING)
		poll_by(&next, s->now);
	if (s->arm_status == RTC_PARALLEL_ARM_FAILED)
		next.arm_failures = retry_later(s, &next, prev->arm_failures);
	if (read_failed)
		next.read_failures = retry_later(s, &next, prev->read_failures);

	return next;
}
