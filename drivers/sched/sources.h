/* SPDX-License-Identifier: GPL-2.0-only */
/* The interrupts that a chip can be asked to raise */
#ifndef RTC_PARALLEL_SOURCES_H
#define RTC_PARALLEL_SOURCES_H

#include <linux/types.h>

/*
 * The rate of the chip's periodic interrupt, which the user chooses in the sysfs
 * file "tick". From RTC_PARALLEL_1S on, each rate is twice the one before.
 */
enum rtc_parallel_tick {
	RTC_PARALLEL_OFF,
	RTC_PARALLEL_1H,
	RTC_PARALLEL_1MIN,
	RTC_PARALLEL_1S,
	RTC_PARALLEL_64HZ = RTC_PARALLEL_1S + 6,
	RTC_PARALLEL_1024HZ = RTC_PARALLEL_1S + 10,
	RTC_PARALLEL_8192HZ = RTC_PARALLEL_1S + 13,
};

/**
 * struct rtc_parallel_sources - which of the chip's interrupt sources to enable
 * @tick: the periodic interrupt. A driver that offers 1MIN and 1H treats them as off,
 *	because the scheduler produces those ticks by setting @alarm just before each one.
 * @alarm: the alarm interrupt. A chip with alarm registers raises it at
 *	@time_of_day. Any other chip raises it at the start of every second.
 * @time_of_day: the value for the alarm registers, in seconds since midnight
 *
 * To "arm" the chip is to program it with one of these.
 */
struct rtc_parallel_sources {
	enum rtc_parallel_tick tick;
	bool alarm;
	u32 time_of_day;
};

#endif
