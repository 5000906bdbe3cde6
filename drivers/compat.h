/* SPDX-License-Identifier: GPL-2.0-only */
/* The interfaces that differ between the supported kernels, 6.1 and later */
#ifndef RTC_PARALLEL_COMPAT_H
#define RTC_PARALLEL_COMPAT_H

#include <linux/gpio/consumer.h>
#include <linux/hrtimer.h>
#include <linux/version.h>

/* Since 6.19, gpiolib may share a line that two nodes name, which a bus cannot tolerate. */
static inline bool rtc_parallel_line_is_shared(struct gpio_desc *line)
{
#ifdef CONFIG_GPIO_SHARED
	return IS_ERR(line) ? PTR_ERR(line) == -ENOENT : gpiod_is_shared(line);
#else
	return false;
#endif
}

static inline void rtc_parallel_hrtimer_setup(struct hrtimer *timer,
					      enum hrtimer_restart (*function)(struct hrtimer *),
					      clockid_t clock, enum hrtimer_mode mode)
{
#if KERNEL_VERSION(6, 13, 0) > LINUX_VERSION_CODE
	hrtimer_init(timer, clock, mode);
	timer->function = function;
#else
	hrtimer_setup(timer, function, clock, mode);
#endif
}

#endif
