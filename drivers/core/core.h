/* SPDX-License-Identifier: GPL-2.0-only */
/* The core layer: presents a chip to the RTC core. It knows none of the chip's registers. */
#ifndef RTC_PARALLEL_CORE_H
#define RTC_PARALLEL_CORE_H

#include "../irq/irq.h"
#include "../rtc-parallel.h"

/**
 * struct rtc_parallel - one clock chip, with the state of every layer
 * @dev: the platform device
 * @chip: the chip driver's description and callbacks
 * @rtc: the RTC device
 * @irq_number: the chip's IRQ, or 0 if none is wired
 * @first_weekday: the day at which the chip's weekday counter starts; 0 is Sunday
 * @can_wake: the alarm can wake the system
 * @registering: the task that is registering @rtc, or NULL
 * @alarm: the alarm as the RTC core last set it; protected by rtc_lock()
 * @set_err: the result of the last set, so that a repeated error is logged once
 * @irq: state of the IRQ layer
 * @clock: state of the clock layer
 * @bus: state of the bus layer
 */
struct rtc_parallel {
	struct device *dev;
	const struct rtc_parallel_chip *chip;
	struct rtc_device *rtc;
	int irq_number;
	u32 first_weekday;
	bool can_wake;
	struct task_struct *registering;
	struct rtc_parallel_alarm alarm;
	int set_err;

	struct rtc_parallel_irq irq;
	struct rtc_parallel_clock clock;
	struct rtc_parallel_bus bus;
};

extern const struct rtc_class_ops rtc_parallel_ops;
extern const struct attribute_group rtc_parallel_group;

time64_t rtc_parallel_chip_time(struct rtc_device *rtc, time64_t time);
time64_t rtc_parallel_real_time(struct rtc_device *rtc, time64_t time);
void rtc_parallel_update_alarm(struct rtc_parallel *rp);
int rtc_parallel_debugfs_add(struct rtc_parallel *rp);

#endif
