// SPDX-License-Identifier: GPL-2.0-only
/* The chip's interrupt line, which may turn out to be unwired, inverted or stuck */

#include <linux/export.h>
#include <linux/interrupt.h>
#include <linux/irq.h>

#include "rtc-parallel-internal.h"

/* No chip that shares the line interrupts this fast: 8192 Hz leaves 122 us. */
#define STORM_GAP_US	50
#define STORM_LENGTH	100

#define REPLAY_US	20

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

static void check_for_storm(struct rtc_parallel *rp, ktime_t entered, bool explained)
{
	struct rtc_parallel_line *line = &rp->line;

	if (explained || ktime_us_delta(entered, line->left) > STORM_GAP_US)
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
	rp->line.stamped = true;
	return IRQ_WAKE_THREAD;
}

static irqreturn_t rtc_parallel_interrupt(int irq, void *data)
{
	struct rtc_parallel *rp = data;
	struct rtc_parallel_line *line = &rp->line;
	ktime_t entered = ktime_get_boottime();
	struct pps_event_time stamp;
	unsigned int events;

	/* Behind an expander, the hard handler never runs. */
	if (!line->stamped)
		pps_get_ts(&line->stamp);
	stamp = line->stamp;
	line->stamped = false;

	if (ktime_before(entered, line->deaf_until))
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
		line->edge_at = entered;
		line->edge_stamp = stamp;
		spin_unlock(&line->lock);

		if (READ_ONCE(rp->waking))
			pm_wakeup_hard_event(rp->dev);
		if (READ_ONCE(line->listening))
			rtc_parallel_kick(rp);
	}

	check_for_storm(rp, entered, events && !rp->chip->unmaskable);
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

/*
 * Some controllers keep an edge that came while they were masked, and deliver it
 * now. The handler is to drop what arrives before @deaf_until.
 */
void rtc_parallel_enable_irq(int irq, ktime_t *deaf_until)
{
	*deaf_until = KTIME_MAX;
	enable_irq(irq);
	*deaf_until = ktime_add_us(ktime_get_boottime(), REPLAY_US);
}
EXPORT_SYMBOL_GPL(rtc_parallel_enable_irq);

void rtc_parallel_line_enable(struct rtc_parallel *rp, bool enable)
{
	struct rtc_parallel_line *line = &rp->line;

	if (!line->irq || !rp->chip->unmaskable || enable == line->enabled)
		return;

	line->enabled = enable;
	if (enable)
		rtc_parallel_enable_irq(line->irq, &line->deaf_until);
	else
		disable_irq(line->irq);
}

int rtc_parallel_line_init(struct rtc_parallel *rp)
{
	unsigned long flags = IRQF_ONESHOT | IRQF_SHARED;
	int irq = rp->line.irq;
	int err;

	spin_lock_init(&rp->line.lock);
	if (!irq)
		return 0;

	if (rp->chip->unmaskable) {
		if (irq_get_trigger_type(irq) & IRQ_TYPE_LEVEL_MASK)
			return dev_err_probe(rp->dev, -EINVAL,
					     "interrupts: the trigger type must be an edge\n");

		irq_set_status_flags(irq, IRQ_DISABLE_UNLAZY);
		flags = IRQF_ONESHOT | IRQF_NO_AUTOEN;
	}

	err = devm_request_threaded_irq(rp->dev, irq, rtc_parallel_stamp, rtc_parallel_interrupt,
					flags, dev_name(rp->dev), rp);
	if (err)
		return dev_err_probe(rp->dev, err, "cannot have interrupt %d\n", irq);

	return 0;
}
