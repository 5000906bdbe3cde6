/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The clock layer: reads and sets the time, from 2000 to 2099. It knows nothing about alarms.
 * An edge is the moment at which the chip begins a new second.
 */
#ifndef RTC_PARALLEL_CLOCK_H
#define RTC_PARALLEL_CLOCK_H

#include <linux/rtc.h>

#include "../bus/bus.h"
#include "chip.h"
#include "phase.h"

/* The seconds after which the chip's two-digit year repeats */
#define RTC_PARALLEL_CENTURY	(RTC_TIMESTAMP_END_2099 + 1 - RTC_TIMESTAMP_BEGIN_2000)

/* The faults with which a read fails with -EINVAL */
#define RTC_PARALLEL_TIME_INVALID	GENMASK(3, 0)

/* A glitch on a wire is taken to be over after this long: 100 ms, and a margin. */
#define RTC_PARALLEL_GLITCH_MS	110

/**
 * enum rtc_parallel_trust - whether the chip's time is believed; trust.c has the transitions
 * @TRUST_UNKNOWN: there has been no valid reading since probe
 * @TRUST_NEEDS_EDGE: there has, but the chip must be seen to count before it is believed
 * @TRUST_RUNNING: it is believed for as long as each valid reading continues the one before.
 *	A reading with no time changes nothing, because a faulty wire can give one
 * @TRUST_WRITTEN: the same, but the driver has written to the chip and not yet checked the
 *	time. If that has changed, a write went astray, and the time is to be restored
 * @TRUST_BAD_DATE: its digits were no date at probe, and could count on into a legal one
 * @TRUST_TIME_LOST: it lost power, its time jumped, or a set failed with no time to put back
 * @TRUST_STOOD_STILL: its seconds do not count, or once did not
 *
 * The last three end only with a successful set, or the next probe.
 */
enum rtc_parallel_trust {
	TRUST_UNKNOWN = 1,
	TRUST_NEEDS_EDGE,
	TRUST_RUNNING,
	TRUST_WRITTEN,
	TRUST_BAD_DATE,
	TRUST_TIME_LOST,
	TRUST_STOOD_STILL,
};

/**
 * enum rtc_parallel_event - what can change the trust
 * @EVENT_CONTINUES: a valid reading is the first, or continues the last one
 * @EVENT_DOUBT: the chip is a little behind, or the host has lost count of the time
 * @EVENT_EDGE: the chip has been seen to begin a new second
 * @EVENT_STOPPED: its control registers show that it has no valid time
 * @EVENT_NO_DATE: its digits are no date
 * @EVENT_STOOD_STILL: it has advanced too little since the last reading
 * @EVENT_JUMPED: it shows any other time that does not continue the last reading
 * @EVENT_WRITE: the driver is about to write to a running chip
 * @EVENT_LOST: the time is known to be gone
 * @EVENT_SET: a set has succeeded
 */
enum rtc_parallel_event {
	EVENT_CONTINUES,
	EVENT_DOUBT,
	EVENT_EDGE,
	EVENT_STOPPED,
	EVENT_NO_DATE,
	EVENT_STOOD_STILL,
	EVENT_JUMPED,
	EVENT_WRITE,
	EVENT_LOST,
	EVENT_SET,
};

/*
 * The bits of clock->logged. The first 8 are RTC_PARALLEL_STOPPED and the like. The next
 * are one for each result of a failed set. A successful set clears all of those.
 */
#define RTC_PARALLEL_LOGGED_SET	8
#define RTC_PARALLEL_LOGGED_IRQ	24

/**
 * struct rtc_parallel_last_set - the last successful set, for drift correction in user space
 * @count: the number of successful sets since probe
 * @time: the time that was set
 * @by_kernel: it was the kernel's 11-minute sync
 * @error_known: the chip had a valid time just before
 * @error_us: that time minus @time
 * @uncertainty_us: the true error is within this of @error_us
 */
struct rtc_parallel_last_set {
	unsigned int count;
	time64_t time;
	bool by_kernel, error_known;
	s64 error_us, uncertainty_us;
};

/**
 * struct rtc_parallel_clock - what the driver knows about a chip's time
 * @bus: the layer below
 * @ops: the chip driver's callbacks
 * @first_edge_ms: delay from writing the time to the start of the next second
 * @retries: counts passes that met a carry, and sets that were repeated
 * @mismatches: counts passes that differed from the one before
 * @logged: the messages that are not to be repeated; changed by atomic bit operations
 * @lock: held over each whole read, set or guarded write
 * @trust: whether the time is believed
 * @bus_fault: why the last read could not get the digits, or RTC_PARALLEL_OK
 * @last: the last digits that were believed. Their format is taken to still hold
 * @phase: the last valid second and when it began. Its .sec is 0 if there has been none
 * @last_set: the last successful set
 */
struct rtc_parallel_clock {
	struct rtc_parallel_bus bus;
	const struct rtc_parallel_clock_ops *ops;
	u32 first_edge_ms;
	atomic_t retries, mismatches;
	unsigned long logged;

	struct mutex lock;		/* protects the members below */
	enum rtc_parallel_trust trust;
	enum rtc_parallel_result bus_fault;
	struct rtc_parallel_digits last;
	struct rtc_parallel_phase phase;
	struct rtc_parallel_last_set last_set;
};

/* These do not need the lock, and are described where they are defined. */
int rtc_parallel_clock_init(struct rtc_parallel_clock *clock,
			    const struct rtc_parallel_clock_ops *ops);
int rtc_parallel_clock_probe(struct rtc_parallel_clock *clock);
int rtc_parallel_clock_battery(struct rtc_parallel_clock *clock);
void rtc_parallel_clock_resume(struct rtc_parallel_clock *clock);
enum rtc_parallel_result rtc_parallel_clock_read(struct rtc_parallel_clock *clock,
						 struct rtc_parallel_phase *now);
enum rtc_parallel_result rtc_parallel_clock_read_middle(struct rtc_parallel_clock *clock,
							struct rtc_parallel_phase *now);
enum rtc_parallel_result rtc_parallel_clock_faults(struct rtc_parallel_clock *clock, u8 *faults);
enum rtc_parallel_result rtc_parallel_clock_guard(struct rtc_parallel_clock *clock,
						  enum rtc_parallel_result (*write)(void *arg),
						  void *arg);
enum rtc_parallel_result rtc_parallel_clock_set(struct rtc_parallel_clock *clock, time64_t time,
						int days, ktime_t start);
struct rtc_parallel_last_set rtc_parallel_clock_last_set(struct rtc_parallel_clock *clock);
time64_t rtc_parallel_clock_next_sync(struct rtc_parallel_clock *clock);

ktime_t rtc_parallel_sleep_step(ktime_t when);
void rtc_parallel_sleep_until(ktime_t when);

/**
 * struct rtc_parallel_pass - one read of all time registers, or several that agreed
 * @digits: what was read
 * @time: @digits as seconds since 1970, or 0 if they are no valid time
 * @begin: just before the first access
 * @end: just after the last
 * @predicted: this one pass needs no confirmation
 * @count: how many passes have been made in all, for the trace event
 * @fault: describes the result RTC_PARALLEL_ABSENT or RTC_PARALLEL_BAD_WIRE
 */
struct rtc_parallel_pass {
	struct rtc_parallel_digits digits;
	time64_t time;
	ktime_t begin, end;
	bool predicted;
	unsigned int count;
	char fault[RTC_PARALLEL_FAULT_SIZE];
};

/* Internal to the layer. Those that take @clock need its lock. */
time64_t rtc_parallel_decode(const struct rtc_parallel_digits *digits);
void rtc_parallel_encode(time64_t time, int weekday_shift, struct rtc_parallel_digits *digits);
bool rtc_parallel_same_mode(const struct rtc_parallel_digits *a,
			    const struct rtc_parallel_digits *b);
enum rtc_parallel_result rtc_parallel_read_until_stable(struct rtc_parallel_clock *clock,
							struct rtc_parallel_pass *p, bool check);
enum rtc_parallel_result rtc_parallel_read_and_validate(struct rtc_parallel_clock *clock,
							struct rtc_parallel_pass *p, bool check);
enum rtc_parallel_result rtc_parallel_read_counting(struct rtc_parallel_clock *clock, bool check);
enum rtc_parallel_event rtc_parallel_compare(const struct rtc_parallel_clock *clock,
					     const struct rtc_parallel_pass *p);
void rtc_parallel_transition(struct rtc_parallel_clock *clock, enum rtc_parallel_event event);
u8 rtc_parallel_time_faults(const struct rtc_parallel_clock *clock);
void rtc_parallel_log_faults(struct rtc_parallel_clock *clock);
enum rtc_parallel_result rtc_parallel_write_time(struct rtc_parallel_clock *clock, time64_t time,
						 int days, ktime_t start, int *tries);

#endif
