/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of the rtc-parallel library share among themselves */
#ifndef RTC_PARALLEL_INTERNAL_H
#define RTC_PARALLEL_INTERNAL_H

#include "rtc-parallel.h"

#define RTC_PARALLEL_DAY	86400
#define RTC_PARALLEL_MAX_SHIFT	12

/* rtc-parallel-gpio.c, rtc-parallel-ports.c */
int rtc_parallel_gpio_init(struct rtc_parallel *rp);
int rtc_parallel_ports_init(struct rtc_parallel *rp, struct platform_device *pdev);
void rtc_parallel_bridge_read_list(struct rtc_parallel_ports *ports, const u8 *regs, u8 *vals,
				   unsigned int count);

/* rtc-parallel-regs.c */
int rtc_parallel_regmap_init(struct rtc_parallel *rp, void *bus,
			     int (*read)(void *bus, unsigned int reg, unsigned int *val),
			     int (*write)(void *bus, unsigned int reg, unsigned int val));

/* rtc-parallel-digits.c */
int rtc_parallel_decode(const struct rtc_parallel_digits *digits, time64_t *time);
void rtc_parallel_encode(struct rtc_parallel *rp, time64_t time,
			 struct rtc_parallel_digits *digits);
time64_t rtc_parallel_true_time(struct rtc_parallel *rp, time64_t time);

/* rtc-parallel-time.c */
int rtc_parallel_set(struct rtc_parallel *rp, time64_t time);
struct rtc_parallel_phase rtc_parallel_predict(struct rtc_parallel *rp, time64_t sec);
void rtc_parallel_sleep_until(ktime_t when);

/* rtc-parallel-alarm.c */
int rtc_parallel_alarm_init(struct rtc_parallel *rp);
int rtc_parallel_arm(struct rtc_parallel *rp, enum rtc_parallel_tick tick, bool seconds,
		     bool alarm_on);
void rtc_parallel_kick(struct rtc_parallel *rp);
void rtc_parallel_replan(struct rtc_parallel *rp);
void rtc_parallel_restart(struct rtc_parallel *rp);

/* rtc-parallel-irq.c */
int rtc_parallel_line_init(struct rtc_parallel *rp);
void rtc_parallel_line_enable(struct rtc_parallel *rp, bool enable);
void rtc_parallel_line_retry(struct rtc_parallel *rp);
void rtc_parallel_line_silent(struct rtc_parallel *rp);
bool rtc_parallel_line_take_edge(struct rtc_parallel *rp, struct pps_event_time *stamp);

/* rtc-parallel-tick.c */
int rtc_parallel_tick_init(struct rtc_parallel *rp);
void rtc_parallel_tick_expect(struct rtc_parallel *rp);
ktime_t rtc_parallel_tick_check(struct rtc_parallel *rp);
u32 rtc_parallel_tick_slow(struct rtc_parallel *rp, time64_t now, struct pps_event_time *edge);

#endif
