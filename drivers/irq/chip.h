/* SPDX-License-Identifier: GPL-2.0-only */
/* What the interrupt layer needs from a chip's driver */
#ifndef RTC_PARALLEL_IRQ_CHIP_H
#define RTC_PARALLEL_IRQ_CHIP_H

#include <linux/bits.h>
#include <linux/time64.h>

#include "../sched/sources.h"

/*
 * Some interrupt controllers latch an edge while the IRQ is disabled, and deliver
 * it when the IRQ is enabled. For a chip with no interrupt flag to check, interrupts
 * within this time of enabling are ignored.
 */
#define RTC_PARALLEL_REPLAY_US	20

/* The causes of an interrupt, as the operation ack returns them */
#define RTC_PARALLEL_IRQ_TICK	BIT(0)	/* the periodic interrupt, at 1 s or faster */
#define RTC_PARALLEL_IRQ_SECOND	BIT(1)	/* a new second may have begun: check the alarm */
#define RTC_PARALLEL_IRQ_FAST	BIT(2)	/* a tick from a source that can be as fast as a storm */

/**
 * struct rtc_parallel_irq_ops - how a chip raises interrupts
 * @ticks: the rates to offer if the interrupt pin is wired, one bit for each value
 *	of &enum rtc_parallel_tick
 * @unmaskable: the pin pulses every second whatever @arm does, so the library
 *	disables the IRQ at the interrupt controller while it is not needed. Such
 *	a chip has no interrupt registers, and its @arm must write to no register.
 * @arm: enables the interrupt sources in @sources and disables the others.
 *	Returns 0 or a negative errno. After an error it is called again later.
 * @was_reset: optional. Returns true if the chip has lost the settings of the
 *	last @arm, and false if it has them or cannot be read.
 * @ack: clears the interrupt in the chip. Returns its causes as
 *	RTC_PARALLEL_IRQ_* bits, or 0 if this chip did not raise it.
 * @read_alarm: only for a chip with alarm registers. Called at probe, with the
 *	chip's time in @now. Returns the number of seconds until the alarm that is
 *	in the chip, 0 if there is none, or a negative errno. After an error, such
 *	as -EBUSY during an update, the time is read and it is called again.
 *
 * Each operation may sleep, and begins and ends its own bus transfers. @arm and
 * @was_reset never run at the same time, but @ack can run alongside either.
 */
struct rtc_parallel_irq_ops {
	unsigned long ticks;
	bool unmaskable;
	int (*arm)(void *priv, const struct rtc_parallel_sources *sources);
	bool (*was_reset)(void *priv);
	unsigned int (*ack)(void *priv);
	int (*read_alarm)(void *priv, time64_t now);
};

#endif
