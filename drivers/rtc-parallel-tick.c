// SPDX-License-Identifier: GPL-2.0-only
/* The chip's own periodic interrupt: chosen in sysfs, delivered as PPS events */

#include <linux/bitops.h>
#include <linux/delay.h>
#include <linux/export.h>
#include <linux/math64.h>
#include <linux/sched/signal.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "rtc-parallel-internal.h"

/* An expander needs some 10 ms for one register, and shares its bus with others. */
#define SLEEPING_BUS_MAX_HZ	16
#define TIMED_READS		8

#define CHECK_MS		2500

static const char * const tick_names[] = {
	"off", "1h", "1min", "1s", "2hz", "4hz", "8hz", "16hz", "32hz", "64hz", "128hz",
	"256hz", "512hz", "1024hz", "2048hz", "4096hz", "8192hz",
};

void rtc_parallel_tick(struct rtc_parallel *rp, struct pps_event_time *stamp)
{
	atomic_inc(&rp->tick.count);
	if (IS_REACHABLE(CONFIG_PPS) && rp->tick.pps)
		pps_event(rp->tick.pps, stamp, PPS_CAPTUREASSERT, NULL);
}
EXPORT_SYMBOL_GPL(rtc_parallel_tick);

/*
 * While an alarm is near, the line carries every second, so minutes and hours
 * are picked out by the time. Returns the seconds to the next, or 0 at other rates.
 */
u32 rtc_parallel_tick_slow(struct rtc_parallel *rp, time64_t now, struct pps_event_time *edge)
{
	u32 period = rp->tick.rate == RTC_PARALLEL_1H ? 3600 : 60;
	u32 past;

	if (rp->tick.rate != RTC_PARALLEL_1H && rp->tick.rate != RTC_PARALLEL_1MIN)
		return 0;

	div_u64_rem(now, period, &past);
	if (edge && !past && now != rp->tick.last_slow) {
		rp->tick.last_slow = now;
		rtc_parallel_tick(rp, edge);
	}
	return period - past;
}

void rtc_parallel_tick_expect(struct rtc_parallel *rp)
{
	rp->tick.checked_count = atomic_read(&rp->tick.count);
	rp->tick.check_at = ktime_add_ms(ktime_get_boottime(), CHECK_MS);
	rp->tick.last_slow = 0;
}

/* Notices when ticks of 1 s and faster have ceased. Returns when to check again. */
ktime_t rtc_parallel_tick_check(struct rtc_parallel *rp)
{
	struct rtc_parallel_ticker *tick = &rp->tick;

	if (tick->rate < RTC_PARALLEL_1S)
		return KTIME_MAX;

	if (!ktime_before(ktime_get_boottime(), tick->check_at)) {
		time64_t now;

		/* A clock that stands is no fault of the line. */
		if (atomic_read(&tick->count) == tick->checked_count &&
		    !rtc_parallel_read(rp, &now))
			rtc_parallel_line_silent(rp);
		rtc_parallel_tick_expect(rp);
	}
	return tick->check_at;
}

static ssize_t tick_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev->parent);

	return sysfs_emit(buf, "%s\n", tick_names[READ_ONCE(rp->tick.rate)]);
}

static ssize_t tick_store(struct device *dev, struct device_attribute *attr, const char *buf,
			  size_t count)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev->parent);
	int rate = sysfs_match_string(tick_names, buf);
	int err = 0;

	if (rate < 0 || !test_bit(rate, &rp->tick.available))
		return -EINVAL;

	/* The core holds this lock while it removes the file and waits for its writers. */
	if (!mutex_trylock(&rp->rtc->ops_lock)) {
		usleep_range(100, 200);
		return restart_syscall();
	}

	if (rp->paused) {
		err = -EBUSY;
	} else if (rate != rp->tick.rate) {
		rtc_parallel_line_retry(rp);
		err = rtc_parallel_arm(rp, rate, rp->alarm.armed.seconds, rp->alarm.on);
		if (!err)
			WRITE_ONCE(rp->tick.rate, rate);
		rtc_parallel_restart(rp);
	}
	rtc_unlock(rp->rtc);

	return err ?: count;
}
static DEVICE_ATTR_RW(tick);

static ssize_t tick_available_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct rtc_parallel *rp = dev_get_drvdata(dev->parent);
	unsigned int rate;
	int len = 0;

	for_each_set_bit(rate, &rp->tick.available, ARRAY_SIZE(tick_names))
		len += sysfs_emit_at(buf, len, "%s%s", len ? " " : "", tick_names[rate]);

	return len + sysfs_emit_at(buf, len, "\n");
}
static DEVICE_ATTR_RO(tick_available);

static struct attribute *tick_attrs[] = {
	&dev_attr_tick.attr,
	&dev_attr_tick_available.attr,
	NULL
};

static const struct attribute_group tick_group = {
	.attrs = tick_attrs,
};

static void remove_pps(void *pps)
{
	pps_unregister_source(pps);
}

static int add_pps(struct rtc_parallel *rp)
{
	struct pps_source_info info = {
		.mode = PPS_CAPTUREASSERT | PPS_OFFSETASSERT | PPS_CANWAIT | PPS_TSFMT_TSPEC,
		.owner = rp->rtc->owner,
		.dev = rp->dev,
	};
	struct pps_device *pps;

	strscpy(info.name, dev_name(&rp->rtc->dev), sizeof(info.name));
	pps = pps_register_source(&info, PPS_CAPTUREASSERT | PPS_OFFSETASSERT);
	if (IS_ERR(pps))
		return dev_err_probe(rp->dev, PTR_ERR(pps), "cannot add a PPS device\n");

	rp->tick.pps = pps;
	return devm_add_action_or_reset(rp->dev, remove_pps, pps);
}

/* Each tick costs an access, and half the time must stay free. Hosts differ too much to guess. */
static u32 fastest_rate(struct rtc_parallel *rp)
{
	s64 best = NSEC_PER_SEC / 2;
	unsigned int i, val;

	for (i = 0; i < TIMED_READS; i++) {
		ktime_t begin = ktime_get_boottime();

		if (!regmap_read(rp->regmap, 0, &val))
			best = min_t(s64, best, ktime_get_boottime() - begin + 1);
	}
	return min_t(u32, NSEC_PER_SEC / 2 / (u32)best,
		     rp->sleeping_bus ? SLEEPING_BUS_MAX_HZ : 8192);
}

/* The driver has put the rates that need no interrupt line into tick.available. */
int rtc_parallel_tick_init(struct rtc_parallel *rp)
{
	struct rtc_parallel_ticker *tick = &rp->tick;
	int err;

	if (rp->line.irq)
		tick->available |= rp->chip->ticks;
	tick->available &= GENMASK(RTC_PARALLEL_1S + ilog2(fastest_rate(rp)), 0);

	if (IS_REACHABLE(CONFIG_PPS) && tick->available) {
		err = add_pps(rp);
		if (err)
			return err;
	} else {
		tick->available = 0;
	}
	tick->available |= BIT(RTC_PARALLEL_OFF);

	return rtc_add_group(rp->rtc, &tick_group);
}
