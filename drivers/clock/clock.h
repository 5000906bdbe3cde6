/* SPDX-License-Identifier: GPL-2.0-only */
/* The clock layer: reads and sets the time, from 2000 to 2099. It knows nothing about alarms. */
#ifndef RTC_PARALLEL_CLOCK_H
#define RTC_PARALLEL_CLOCK_H

#include <linux/rtc.h>
#include <linux/workqueue.h>

#include "../bus/bus.h"
#include "chip.h"
#include "phase.h"

/* The seconds after which the chip's two-digit year repeats */
#define RTC_PARALLEL_CENTURY	(RTC_TIMESTAMP_END_2099 + 1 - RTC_TIMESTAMP_BEGIN_2000)

/* The faults with which a read fails with -EINVAL */
#define RTC_PARALLEL_TIME_INVALID	GENMASK(3, 0)

/**
 * struct rtc_parallel_last_set - the last successful set, for drift correction in user space
 * @count: the number of successful sets since probe
 * @time: the time that was set
 * @error_known: the chip had a valid time just before
 * @error_us: that time minus @time
 * @uncertainty_us: the true error is within this of @error_us
 */
struct rtc_parallel_last_set {
	unsigned int count;
	time64_t time;
	bool error_known;
	s64 error_us, uncertainty_us;
};

/**
 * struct rtc_parallel_clock - what the driver knows about a chip's time
 * @bus: the chip's bus
 * @ops: the chip driver's callbacks
 * @priv: passed to @ops
 * @first_tick_ms: delay from writing the time to the start of the next second
 * @retries: counts passes that met a carry, and sets that were repeated
 * @mismatches: counts passes that differed from the one before
 * @presync_work: reads the chip just before the 11-minute sync; see presync.c
 * @lock: protects the members below, and is held over each whole read or set
 * @last: the last confirmed digits. Their format and faults are taken to still hold
 * @phase: the last valid second and when it began. Its .sec is 0 if there has been none
 * @counting: the chip has been seen to begin a new second, or has just been set. If this
 *	is false, the next read waits for a new second, which also measures the phase
 * @passes: counts the passes of the present read, for its trace event
 * @latched: faults that keep the time invalid until a successful set, or the next probe
 * @logged: faults already logged since the last successful set
 * @last_set: the last successful set
 * @next_sync: when the kernel's 11-minute sync is expected to set the chip again
 * @sleep_offset: CLOCK_BOOTTIME minus CLOCK_MONOTONIC at the last suspend
 */
struct rtc_parallel_clock {
	struct rtc_parallel_bus *bus;
	const struct rtc_parallel_clock_ops *ops;
	void *priv;
	u32 first_tick_ms;
	atomic_t retries, mismatches;
	struct delayed_work presync_work;

	struct mutex lock;		/* see above */
	struct rtc_parallel_digits last;
	struct rtc_parallel_phase phase;
	bool counting;
	unsigned int passes;
	u8 latched, logged;
	struct rtc_parallel_last_set last_set;
	ktime_t next_sync, sleep_offset;
};

/* These are called without the lock, and are described where they are defined. */
int rtc_parallel_clock_init(struct rtc_parallel_clock *clock, struct rtc_parallel_bus *bus,
			    const struct rtc_parallel_clock_ops *ops, void *priv);
void rtc_parallel_clock_suspend(struct rtc_parallel_clock *clock);
void rtc_parallel_clock_resume(struct rtc_parallel_clock *clock);
int rtc_parallel_clock_read(struct rtc_parallel_clock *clock, struct rtc_parallel_phase *now);
int rtc_parallel_clock_read_middle(struct rtc_parallel_clock *clock,
				   struct rtc_parallel_phase *now);
int rtc_parallel_clock_faults(struct rtc_parallel_clock *clock);
int rtc_parallel_clock_check_bus(struct rtc_parallel_clock *clock);
int rtc_parallel_clock_battery(struct rtc_parallel_clock *clock, bool at_probe);
int rtc_parallel_clock_set(struct rtc_parallel_clock *clock, time64_t time, int weekday_shift,
			   ktime_t start);
struct rtc_parallel_last_set rtc_parallel_clock_last_set(struct rtc_parallel_clock *clock);

void rtc_parallel_sleep_until(ktime_t when);

/**
 * struct rtc_parallel_pass - one read of all time registers, or several that agreed
 * @digits: what was read
 * @regs: the same as raw register values, for the wiring check
 * @time: @digits as seconds since 1970, if they are a valid date
 * @begin: just before the first access
 * @end: just after the last
 * @predicted: this one pass needs no confirmation
 */
struct rtc_parallel_pass {
	struct rtc_parallel_digits digits;
	struct rtc_parallel_regs regs;
	time64_t time;
	ktime_t begin, end;
	bool predicted;
};

/* Internal to the layer. Those that take @clock need its lock. */
static inline bool rtc_parallel_last_time_was_valid(const struct rtc_parallel_clock *clock)
{
	return !((clock->last.faults | clock->latched) & RTC_PARALLEL_TIME_INVALID);
}

int rtc_parallel_decode(const struct rtc_parallel_digits *digits, time64_t *time);
void rtc_parallel_encode(time64_t time, int weekday_shift, struct rtc_parallel_digits *digits);
void rtc_parallel_log_faults(struct rtc_parallel_clock *clock);
int rtc_parallel_check_and_log(struct rtc_parallel_clock *clock,
			       const struct rtc_parallel_regs *just_read, u8 data_lines,
			       bool always_test);
int rtc_parallel_confirm(struct rtc_parallel_clock *clock, struct rtc_parallel_pass *p);
int rtc_parallel_read_verified(struct rtc_parallel_clock *clock, struct rtc_parallel_pass *p,
			       bool may_predict);
bool rtc_parallel_is_plausible(const struct rtc_parallel_clock *clock,
			       const struct rtc_parallel_pass *p);
void rtc_parallel_presync(struct work_struct *work);
void rtc_parallel_expect_sync(struct rtc_parallel_clock *clock, ktime_t last_sync);

#endif
