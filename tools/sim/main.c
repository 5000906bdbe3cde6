// SPDX-License-Identifier: GPL-2.0-only
/* Simulated parallel-bus clock chips: the module, its lock and its clock. */

#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/nmi.h>
#include <linux/spinlock.h>
#include <linux/timekeeping.h>

#include "sim.h"

struct dentry *sim_debugfs;
u64 sim_breaches;

static DEFINE_RAW_SPINLOCK(sim_lock);
static s64 entered_at;

/* Takes the lock, brings the interrupts of @gpio up to date and returns the time. */
s64 sim_enter(struct sim_gpio *gpio, unsigned long *flags)
	__acquires(&sim_lock)
{
	raw_spin_lock_irqsave(&sim_lock, *flags);
	entered_at = ktime_get_raw_ns();
	if (gpio)
		sim_irq_catch_up(gpio, entered_at);
	return entered_at;
}

void sim_leave(struct sim_gpio *gpio, unsigned long flags)
	__releases(&sim_lock)
{
	if (gpio)
		sim_irq_schedule(gpio, entered_at);
	raw_spin_unlock_irqrestore(&sim_lock, flags);
}

/* Busy-waits in any context. Under time travel each slice is a single jump. */
void sim_delay(u64 ns)
{
	const u64 most = IS_ENABLED(CONFIG_UML) ? 50 * NSEC_PER_MSEC : NSEC_PER_MSEC;

	while (ns) {
		unsigned long slice = min(ns, most);

		ndelay(slice);
		touch_nmi_watchdog();
		ns -= slice;
	}
}

static struct platform_driver * const sim_drivers[] = {
	&sim_gpio_driver,
	&sim_chip_driver,
};

static int __init sim_init(void)
{
	int err;

	sim_debugfs = debugfs_create_dir("rtc-sim", NULL);
	debugfs_create_u64("breaches", 0444, sim_debugfs, &sim_breaches);

	err = platform_register_drivers(sim_drivers, ARRAY_SIZE(sim_drivers));
	if (err) {
		debugfs_remove(sim_debugfs);
		return err;
	}

	/* Nothing here can be taken down again, and the GPIO chips still work. */
	err = sim_window_init();
	if (err)
		pr_err("rtc-sim: cannot trap the port window: %d\n", err);
	return 0;
}
module_init(sim_init);

MODULE_AUTHOR("rtc-parallel");
MODULE_DESCRIPTION("Simulated RTC-58321, RTC-62421 and MC146818 on pins and ports");
MODULE_LICENSE("GPL");
