// SPDX-License-Identifier: GPL-2.0-only
/* The chip's interrupt line, which may turn out to be unwired, inverted or stuck */

#include <linux/interrupt.h>
#include <linux/irq.h>

#include "rtc-parallel-internal.h"

/* No chip that shares the line interrupts this fast: 8192 Hz leaves 122 us. */
#define STORM_GAP_US		50
/* An expander takes its own time between two calls. Its lines are not shared. */
#define NESTED_STORM_GAP_US	20000
#define STORM_LENGTH		100

static void line_failed(struct rtc_parallel *rp, const char *how)
{
	WRITE_ONCE(rp->line.trusted, false);
	WRITE_ONCE(rp->line.failed, true);
	if (!atomic_xchg(&rp->line.warned, 1))
		dev_warn(rp->dev, "the interrupt line %s; alarms go on by timer\n", how);
}

void rtc_parallel_line_silent(struct rtc_parallel *rp)
{
	line_failed(rp, "is silent: check its wire, pull-up and trigger type");

	/* After one lost edge the chip would hold the line low for good. */
	rp->chip->ack(rp);
}

static void check_for_storm(struct rtc_parallel *rp, ktime_t raised, bool explained)
{
	struct rtc_parallel_line *line = &rp->line;

	if (explained || ktime_us_delta(raised, line->left) > line->storm_gap_us)
		line->burst = 0;
	else
		line->burst++;

	if (line->burst >= STORM_LENGTH && !READ_ONCE(line->stuck)) {
		line->burst = 0;
		disable_irq_nosync(line->irq);
		WRITE_ONCE(line->stuck, true);
		line_failed(rp, "is stuck or inverted: check its pull-up and trigger type");
		rtc_parallel_kick(rp);
	}
	line->left = ktime_get_boottime();
}

/* The cause may have gone, such as a chip on the same line that had no driver yet. */
void rtc_parallel_line_retry(struct rtc_parallel *rp)
{
	if (READ_ONCE(rp->line.stuck)) {
		WRITE_ONCE(rp->line.stuck, false);
		enable_irq(rp->line.irq);
	}
}

static irqreturn_t rtc_parallel_stamp(int irq, void *data)
{
	struct rtc_parallel *rp = data;

	pps_get_ts(&rp->line.stamp);
	rp->line.stamped_at = ktime_get_boottime();
	return IRQ_WAKE_THREAD;
}

static irqreturn_t rtc_parallel_interrupt(int irq, void *data)
{
	struct rtc_parallel *rp = data;
	struct rtc_parallel_line *line = &rp->line;
	struct pps_event_time stamp;
	unsigned int events;
	ktime_t raised;

	/* Behind an expander, the hard handler never runs. */
	if (!line->stamped_at)
		rtc_parallel_stamp(irq, rp);
	stamp = line->stamp;
	raised = line->stamped_at;
	line->stamped_at = 0;

	if (ktime_before(raised, line->deaf_until))
		return IRQ_HANDLED;

	events = rp->chip->ack(rp);
	if (events) {
		atomic_inc(&line->count);
		WRITE_ONCE(line->trusted, true);
		WRITE_ONCE(line->failed, false);
	}

	if (events & RTC_PARALLEL_TICKED)
		rtc_parallel_tick(rp, &stamp);

	if (events & RTC_PARALLEL_SECOND) {
		spin_lock(&line->lock);
		line->edge = true;
		line->edge_at = raised;
		line->edge_stamp = stamp;
		spin_unlock(&line->lock);

		if (READ_ONCE(rp->waking))
			pm_wakeup_hard_event(rp->dev);
		if (READ_ONCE(line->listening))
			rtc_parallel_kick(rp);
	}

	check_for_storm(rp, raised, events && !rp->chip->unmaskable);
	return IRQ_RETVAL(events);
}

/* If a second has been signalled, waits until its digits have settled. */
bool rtc_parallel_line_take_edge(struct rtc_parallel *rp, struct pps_event_time *stamp)
{
	struct rtc_parallel_line *line = &rp->line;
	ktime_t edge_at;
	bool edge;

	spin_lock(&line->lock);
	edge = line->edge;
	edge_at = line->edge_at;
	*stamp = line->edge_stamp;
	line->edge = false;
	spin_unlock(&line->lock);

	if (edge)
		rtc_parallel_sleep_until(ktime_add_us(edge_at, rp->chip->carry_us));

	return edge;
}

void rtc_parallel_line_enable(struct rtc_parallel *rp, bool enable)
{
	struct rtc_parallel_line *line = &rp->line;

	if (!line->irq || !rp->chip->unmaskable || enable == line->enabled)
		return;

	line->enabled = enable;
	if (enable) {
		line->deaf_until = KTIME_MAX;
		enable_irq(line->irq);
		line->deaf_until = ktime_add_us(ktime_get_boottime(), RTC_PARALLEL_REPLAY_US);
	} else {
		disable_irq(line->irq);
	}
}

/* Once our handler is gone, those who share the line must judge it for themselves. */
static void rtc_parallel_line_release(void *data)
{
	struct rtc_parallel *rp = data;

	if (irq_has_action(rp->line.irq))
		rtc_parallel_line_retry(rp);
}

int rtc_parallel_line_init(struct rtc_parallel *rp)
{
	unsigned long flags = IRQF_ONESHOT | IRQF_SHARED;
	int irq = rp->line.irq;
	int err;

	spin_lock_init(&rp->line.lock);
	rp->line.storm_gap_us = STORM_GAP_US;
	if (!irq)
		return 0;

	/* CONFIG_DEBUG_SHIRQ would call a hard handler that an expander's line does not have. */
	if (irq_check_status_bit(irq, IRQ_NESTED_THREAD)) {
		flags = IRQF_ONESHOT;
		rp->line.storm_gap_us = NESTED_STORM_GAP_US;
	}

	if (rp->chip->unmaskable) {
		if (irq_get_trigger_type(irq) & IRQ_TYPE_LEVEL_MASK)
			return dev_err_probe(rp->dev, -EINVAL,
					     "interrupts: the trigger type must be an edge\n");

		irq_set_status_flags(irq, IRQ_DISABLE_UNLAZY);
		flags = IRQF_ONESHOT | IRQF_NO_AUTOEN;
	}

	err = devm_add_action(rp->dev, rtc_parallel_line_release, rp);
	if (err)
		return err;

	err = devm_request_threaded_irq(rp->dev, irq, rtc_parallel_stamp, rtc_parallel_interrupt,
					flags, dev_name(rp->dev), rp);
	if (err)
		return dev_err_probe(rp->dev, err, "cannot have interrupt %d\n", irq);

	return 0;
}
