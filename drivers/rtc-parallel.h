/* SPDX-License-Identifier: GPL-2.0-only */
/* What the rtc-parallel library offers to the driver of a parallel-bus clock chip */
#ifndef RTC_PARALLEL_H
#define RTC_PARALLEL_H

#include <linux/bits.h>
#include <linux/gpio/consumer.h>
#include <linux/hrtimer.h>
#include <linux/moduleparam.h>
#include <linux/platform_device.h>
#include <linux/pm.h>
#include <linux/pps_kernel.h>
#include <linux/regmap.h>
#include <linux/rtc.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>

struct rtc_parallel;
struct rtc_parallel_gpio;
struct rtc_parallel_ports;

/* From 1 s on, each rate is twice the one before. */
enum rtc_parallel_tick {
	RTC_PARALLEL_OFF,
	RTC_PARALLEL_1H,
	RTC_PARALLEL_1MIN,
	RTC_PARALLEL_1S,
	RTC_PARALLEL_64HZ = RTC_PARALLEL_1S + 6,
	RTC_PARALLEL_1024HZ = RTC_PARALLEL_1S + 10,
	RTC_PARALLEL_8192HZ = RTC_PARALLEL_1S + 13,
};

/*
 * Some controllers keep an edge that came while they were masked, and deliver it
 * when they are unmasked. What arrives within this time is dropped.
 */
#define RTC_PARALLEL_REPLAY_US	20

/* What an interrupt meant */
#define RTC_PARALLEL_TICKED	BIT(0)	/* a period of the chosen tick, if 1 s or shorter */
#define RTC_PARALLEL_SECOND	BIT(1)	/* a new second may have begun */

/* A date as a chip holds it: BCD unless @binary, with no flag bits in the fields */
struct rtc_parallel_digits {
	u8 sec, min, hour, mday, mon, year;
	u8 wday;		/* 0-6; written, never read */
	bool binary;
	bool twelve_hour;
	bool pm;
	bool halted;		/* the control registers say that the clock is not counting */
};

/* The interrupts that a chip is to raise */
struct rtc_parallel_sources {
	enum rtc_parallel_tick tick;
	bool seconds;		/* the start of a second is awaited */
	bool alarm_on;		/* only with has_alarm */
	u32 alarm;		/* seconds since midnight */
};

/**
 * struct rtc_parallel_chip - a kind of chip
 * @name: for messages
 * @data_bits: width of the data bus
 * @address_bits: width of the address bus, or 0 if addresses share the data bus
 * @registers: how many addresses there are at most
 * @precious: tells regmap which registers a read changes
 * @strobe_ns: default pulse width on GPIO
 * @carry_us: for how long digits may ripple, from the interrupt on, unnoticed by @read
 * @first_tick_ms: default delay from the end of @write to the first tick
 * @ticks: the rates that the interrupt line can give, as a bit mask
 * @has_alarm: the chip compares the time of day itself
 * @has_slow_ticks: the chip can interrupt once a minute and once an hour itself
 * @unmaskable: the line pulses whatever @arm does, so it is masked at the controller
 * @detect: returns -ENODEV on clear evidence that there is no chip, with what the bus
 *	reads in rtc_parallel.echo and .idle_value; changes nothing
 * @read: one pass over the digits, which may be torn; -EBUSY during a carry
 * @write: loads the digits and restarts the second; the clock is invalid from the
 *	first change to the last; -EROFS if nothing could be changed
 * @arm: programs the interrupt sources
 * @ack: clears the interrupt and returns what it meant; runs in the interrupt thread
 * @battery: optional; returns RTC_VL_* bits, and may set rtc_parallel.lost
 *
 * All but @ack run under rtc_lock() once the RTC is registered. All may sleep.
 */
struct rtc_parallel_chip {
	const char *name;
	unsigned int data_bits;
	unsigned int address_bits;
	unsigned int registers;
	bool (*precious)(struct device *dev, unsigned int reg);
	u32 strobe_ns;
	u32 carry_us;
	u32 first_tick_ms;
	unsigned long ticks;
	bool has_alarm;
	bool has_slow_ticks;
	bool unmaskable;

	int (*detect)(struct rtc_parallel *rp);
	int (*read)(struct rtc_parallel *rp, struct rtc_parallel_digits *digits);
	int (*write)(struct rtc_parallel *rp, const struct rtc_parallel_digits *digits);
	int (*arm)(struct rtc_parallel *rp, const struct rtc_parallel_sources *sources);
	unsigned int (*ack)(struct rtc_parallel *rp);
	int (*battery)(struct rtc_parallel *rp);
};

/* The chip's second @sec began between @early and @late, on CLOCK_BOOTTIME. */
struct rtc_parallel_phase {
	time64_t sec;
	ktime_t early;
	ktime_t late;
};

struct rtc_parallel_line {
	int irq;			/* 0 if there is none */
	atomic_t count;			/* interrupts that were the chip's */
	bool enabled;			/* for an unmaskable chip */
	ktime_t deaf_until;
	bool listening;			/* a new second starts the work */
	bool trusted;			/* it has interrupted since it last failed */
	bool failed;			/* it has failed since it last interrupted */
	bool stuck;			/* and is disabled for that */
	atomic_t warned;

	/* Passed from the hard handler to the thread */
	struct pps_event_time stamp;
	ktime_t stamped_at;		/* 0 once the thread has taken it */
	ktime_t left;			/* when the thread last returned */
	unsigned int burst;
	unsigned int storm_gap_us;

	spinlock_t lock;		/* for the three edge fields */
	bool edge;
	ktime_t edge_at;
	struct pps_event_time edge_stamp;
};

struct rtc_parallel_alarm {
	bool on;
	time64_t time;
	struct hrtimer timer;
	struct work_struct work;
	struct rtc_parallel_sources armed;
	bool stale;			/* the chip may not hold @armed */
	time64_t watched;		/* the line owes an interrupt for this second, or 0 */
	int watched_count;
	ktime_t overdue;		/* that second came without one: wait until then, or 0 */
};

struct rtc_parallel_ticker {
	enum rtc_parallel_tick rate;
	unsigned long available;
	struct pps_device *pps;
	atomic_t count;
	int checked_count;
	ktime_t check_at;
	time64_t last_slow;		/* the second of the last minute or hour tick */
};

/* One chip. Embed it in the driver's own state. */
struct rtc_parallel {
	struct device *dev;
	const struct rtc_parallel_chip *chip;
	struct rtc_device *rtc;
	struct regmap *regmap;
	struct rtc_parallel_gpio *gpio;	/* NULL on ports */
	struct rtc_parallel_ports *bridge;	/* NULL on any other bus */
	bool sleeping_bus;
	u32 first_tick_ms;
	u32 first_weekday;
	bool can_wake;
	bool waking;
	bool paused;			/* suspended, shut down or unbound */

	bool echo;			/* with no chip: each read returned its address */
	unsigned int idle_value;	/* or else this */

	bool lost;			/* the time is wrong until it is set */
	bool ticking;			/* the chip was seen to count, so @phase holds */
	struct rtc_parallel_phase phase;

	struct rtc_parallel_line line;
	struct rtc_parallel_alarm alarm;
	struct rtc_parallel_ticker tick;
};

/* A probe calls these three in this order, with its own steps between them. */
int rtc_parallel_init(struct rtc_parallel *rp, struct platform_device *pdev,
		      const struct rtc_parallel_chip *chip);
int rtc_parallel_find_chip(struct rtc_parallel *rp);
int rtc_parallel_register(struct rtc_parallel *rp);

void rtc_parallel_shutdown(struct platform_device *pdev);
extern const struct dev_pm_ops rtc_parallel_pm_ops;

int rtc_parallel_property(struct device *dev, const char *name, u32 *val, u32 min, u32 max);
int rtc_parallel_detect(struct rtc_parallel *rp, unsigned int registers);
int rtc_parallel_write_check(struct rtc_parallel *rp, unsigned int reg, unsigned int val,
			     unsigned int mask);
int rtc_parallel_write_verify(struct rtc_parallel *rp, unsigned int reg, unsigned int val,
			      unsigned int mask);
int rtc_parallel_read_steady(struct rtc_parallel *rp, unsigned int reg, unsigned int mask,
			     unsigned int *val);
int rtc_parallel_read_list(struct rtc_parallel *rp, const u8 *regs, u8 *vals, unsigned int count);
int rtc_parallel_read_pair(struct rtc_parallel *rp, unsigned int reg, u8 mask, u8 *val);
int rtc_parallel_write_pair(struct rtc_parallel *rp, unsigned int reg, u8 val);
int rtc_parallel_field(u8 raw, bool binary);
int rtc_parallel_hour(u8 raw, bool binary, bool twelve_hour, bool pm);

int rtc_parallel_read(struct rtc_parallel *rp, time64_t *time);
void rtc_parallel_tick(struct rtc_parallel *rp, struct pps_event_time *stamp);

int rtc_parallel_get_lines(struct rtc_parallel *rp, const char *name, enum gpiod_flags flags,
			   struct gpio_desc **lines, int min, int max);
int rtc_parallel_gpio_data_irq(struct rtc_parallel *rp);
int rtc_parallel_gpio_listen(struct rtc_parallel *rp, unsigned int reg);
int rtc_parallel_gpio_park(struct rtc_parallel *rp);

/* A device that module parameters describe, for machines without a device tree */
struct rtc_parallel_params {
	unsigned long io;
	unsigned long mem;
	unsigned int irq;
	unsigned int spacing;
	unsigned int width;
	struct platform_device *pdev;
};

/* Defines the parameters, and a variable called params that holds them. */
#define RTC_PARALLEL_DEFINE_PARAMS							\
	static struct rtc_parallel_params params = { .spacing = 1, .width = 1 };	\
	module_param_hw_named(io, params.io, ulong, ioport, 0444);			\
	MODULE_PARM_DESC(io, "I/O address of the first port");				\
	module_param_hw_named(mem, params.mem, ulong, iomem, 0444);			\
	MODULE_PARM_DESC(mem, "Physical address of the first port");			\
	module_param_hw_named(irq, params.irq, uint, irq, 0444);			\
	MODULE_PARM_DESC(irq, "Interrupt number (default: none)");			\
	module_param_named(spacing, params.spacing, uint, 0444);			\
	MODULE_PARM_DESC(spacing, "Bytes from one port to the next (default: 1)");	\
	module_param_named(width, params.width, uint, 0444);				\
	MODULE_PARM_DESC(width, "Bytes in one access: 1, 2 or 4 (default: 1)")

int rtc_parallel_add_device(struct rtc_parallel_params *params,
			    const struct rtc_parallel_chip *chip, const char *name);

#endif
