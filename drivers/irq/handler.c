// SPDX-License-Identifier: GPL-2.0-only
/* The handler for the chip's IRQ, which may turn out to be unwired, inverted or stuck */

#include <linux/interrupt.h>
#include <linux/irq.h>

#include "../trace.h"
#include "irq.h"

/*
 * A storm is STORM_LENGTH interrupts in a row, each within STORM_GAP_US of the
 * end of the one before, of which the chips on that IRQ confirm fewer than
 * STORM_CONFIRMED as their own fast ticks. The kernel's own detection of spurious
 * interrupts needs 100,000 of them, and then disables the IRQ for good.
 */
#define STORM_GAP_US		50
/* A GPIO expander needs bus transfers of its own between two interrupts. */
#define NESTED_STORM_GAP_US	20000
#define STORM_LENGTH		100
#define STORM_CONFIRMED		(STORM_LENGTH / 4)
/* How long the IRQ stays disabled after a storm */
#define STORM_RETRY_MS		(50 * MSEC_PER_SEC)
/* Failures less than this apart are logged as one. It must exceed STORM_RETRY_MS. */
#define RECOVERY_MS		(60 * MSEC_PER_SEC)

/* The handlers of all devices that have an IRQ, so that those which share one can be found */
static LIST_HEAD(handlers);
static DEFINE_MUTEX(handlers_lock);

static void mark_failed(struct rtc_parallel_handler *handler, const char *symptom)
{
	/* A 58321 with no IRQ comes here if its ticks on D0 stop. Its IRQ then stays absent. */
	if (handler->irq)
		WRITE_ONCE(handler->health, RTC_PARALLEL_IRQ_FAILED);
	if (!atomic64_xchg(&handler->failed_at, rtc_parallel_now()))
		dev_warn(handler->dev, "the interrupt line %s; alarms now use a timer\n", symptom);
}

/* Called for each interrupt that the chip raised, with its @time. */
static void mark_working(struct rtc_parallel_handler *handler, ktime_t time)
{
	ktime_t failed_at = atomic64_read(&handler->failed_at);

	WRITE_ONCE(handler->health, RTC_PARALLEL_IRQ_WORKING);
	if (failed_at && ktime_ms_delta(time, failed_at) >= RECOVERY_MS) {
		atomic64_set(&handler->failed_at, 0);
		dev_info(handler->dev, "the interrupt line works again\n");
	}
}

/* Called when an interrupt that the scheduler expected did not come. */
void rtc_parallel_handler_missed(struct rtc_parallel_handler *handler)
{
	/* While the IRQ is disabled after a storm, no interrupt can come. */
	if (atomic64_read(&handler->retry_at))
		return;

	dev_dbg(handler->dev, "an expected interrupt did not come\n");
	mark_failed(handler, "is silent: check its wire, pull-up and trigger type");

	/* The chip holds its pin active until acknowledged, and would give no further edge. */
	handler->ops->ack(handler->priv);
}

/* Returns a running total of the interrupts that the chips on @irq have confirmed. */
static unsigned int confirmed_on(int irq)
{
	struct rtc_parallel_handler *handler;
	unsigned int total = 0;

	mutex_lock(&handlers_lock);
	list_for_each_entry(handler, &handlers, node)
		if (handler->irq == irq)
			total += READ_ONCE(handler->confirmed);
	mutex_unlock(&handlers_lock);

	return total;
}

/* Counts the interrupt that came at @time. Returns true if it completes a storm. */
static bool is_storm(struct rtc_parallel_handler *handler, ktime_t time)
{
	if (ktime_us_delta(time, handler->thread_end) > handler->storm_gap_us) {
		handler->storm_count = 0;
		return false;
	}

	if (!handler->storm_count)
		handler->confirmed_before = confirmed_on(handler->irq);
	if (++handler->storm_count < STORM_LENGTH)
		return false;

	handler->storm_count = 0;
	return confirmed_on(handler->irq) - handler->confirmed_before < STORM_CONFIRMED;
}

/* Disables the IRQ, and has the worker enable it again after STORM_RETRY_MS. */
static void stop_storm(struct rtc_parallel_handler *handler)
{
	if (atomic64_read(&handler->retry_at))
		return;

	dev_dbg(handler->dev, "interrupt storm: disabling the IRQ\n");
	disable_irq_nosync(handler->irq);
	atomic64_set(&handler->retry_at, ktime_add_ms(rtc_parallel_now(), STORM_RETRY_MS));
	mark_failed(handler, "is stuck or inverted: check its pull-up and trigger type");
	handler->notify(handler, 0, NULL);
}

/* For an unmaskable chip, an edge that the controller replays would count as a new second. */
static void enable_without_replay(struct rtc_parallel_handler *handler)
{
	atomic64_set(&handler->ignore_until, KTIME_MAX);
	enable_irq(handler->irq);
	atomic64_set(&handler->ignore_until,
		     ktime_add_us(rtc_parallel_now(), RTC_PARALLEL_REPLAY_US));
}

/*
 * If a storm has disabled the IRQ, enables it again and returns true. The cause may
 * have gone: for example, a chip that shares the IRQ may have got its driver since.
 */
bool rtc_parallel_handler_retry(struct rtc_parallel_handler *handler)
{
	if (!atomic64_xchg(&handler->retry_at, 0))
		return false;

	dev_dbg(handler->dev, "enabling the IRQ again after a storm\n");
	if (handler->ops->unmaskable) {
		enable_without_replay(handler);
	} else {
		/* A flag that was set meanwhile would give a tick with a wrong time stamp. */
		handler->ops->ack(handler->priv);
		enable_irq(handler->irq);
	}
	return true;
}

/* Returns when rtc_parallel_handler_retry() is due, or RTC_PARALLEL_NEVER. */
ktime_t rtc_parallel_handler_retry_time(struct rtc_parallel_handler *handler)
{
	return atomic64_read(&handler->retry_at) ?: RTC_PARALLEL_NEVER;
}

static irqreturn_t chip_hardirq(int irq, void *data)
{
	struct rtc_parallel_handler *handler = data;

	pps_get_ts(&handler->hardirq_stamp.pps);
	handler->hardirq_stamp.time = rtc_parallel_now();
	return IRQ_WAKE_THREAD;
}

static irqreturn_t chip_irq_thread(int irq, void *data)
{
	struct rtc_parallel_handler *handler = data;
	struct rtc_parallel_irq_stamp stamp;
	unsigned int causes;

	/* A GPIO expander's IRQs are nested: the kernel calls only the thread function. */
	if (!handler->hardirq_stamp.time)
		chip_hardirq(irq, handler);
	stamp = handler->hardirq_stamp;
	handler->hardirq_stamp.time = 0;

	if (stamp.time < atomic64_read(&handler->ignore_until))
		return IRQ_HANDLED;

	causes = handler->ops->ack(handler->priv);
	trace_rtc_parallel_irq(handler->dev, causes);
	if (causes) {
		mark_working(handler, stamp.time);
		spin_lock(&handler->lock);
		handler->latest = stamp;
		spin_unlock(&handler->lock);
		handler->notify(handler, causes, &stamp.pps);
	}

	/*
	 * Only fast ticks can rightly come without a pause. At other rates, a flag that is
	 * set every time is one that a loose wire keeps from being cleared.
	 */
	if (causes & RTC_PARALLEL_IRQ_FAST)
		WRITE_ONCE(handler->confirmed, handler->confirmed + 1);
	if (is_storm(handler, stamp.time))
		stop_storm(handler);

	handler->thread_end = rtc_parallel_now();
	return IRQ_RETVAL(causes);
}

/* Returns the chip's latest interrupt since the previous call. Its time is 0 if there was none. */
struct rtc_parallel_irq_stamp rtc_parallel_handler_take(struct rtc_parallel_handler *handler)
{
	struct rtc_parallel_irq_stamp stamp;

	spin_lock(&handler->lock);
	stamp = handler->latest;
	handler->latest.time = 0;
	spin_unlock(&handler->lock);

	return stamp;
}

/* Enables or disables the IRQ of an unmaskable chip. Other chips mask their own interrupts. */
void rtc_parallel_handler_unmask(struct rtc_parallel_handler *handler, bool unmask)
{
	if (!handler->irq || !handler->ops->unmaskable || unmask == handler->unmasked)
		return;

	handler->unmasked = unmask;
	if (unmask)
		enable_without_replay(handler);
	else
		disable_irq(handler->irq);
}

/* Runs after the IRQ is freed. It must not stay disabled for devices that still share it. */
static void rtc_parallel_handler_release(void *data)
{
	struct rtc_parallel_handler *handler = data;

	if (atomic64_read(&handler->retry_at) && irq_has_action(handler->irq))
		enable_irq(handler->irq);

	mutex_lock(&handlers_lock);
	list_del(&handler->node);
	mutex_unlock(&handlers_lock);
}

/* Requests the IRQ, if there is one. The members up to notify must be filled in. */
int rtc_parallel_handler_init(struct rtc_parallel_handler *handler)
{
	unsigned long flags = IRQF_ONESHOT | IRQF_SHARED;
	int irq = handler->irq, err;

	spin_lock_init(&handler->lock);
	if (!irq)
		return 0;

	handler->health = RTC_PARALLEL_IRQ_UNTESTED;
	handler->storm_gap_us = STORM_GAP_US;
	/*
	 * A nested IRQ is not shared. With CONFIG_DEBUG_SHIRQ the kernel would call
	 * its hard handler, which for a nested IRQ is a stub that warns.
	 */
	if (irq_check_status_bit(irq, IRQ_NESTED_THREAD)) {
		flags = IRQF_ONESHOT;
		handler->storm_gap_us = NESTED_STORM_GAP_US;
	}

	if (handler->ops->unmaskable) {
		if (irq_get_trigger_type(irq) & IRQ_TYPE_LEVEL_MASK)
			return dev_err_probe(handler->dev, -EINVAL,
					     "interrupts: the trigger type must be an edge\n");

		/* By default disable_irq() lets one more edge in, and replays it on enabling. */
		irq_set_status_flags(irq, IRQ_DISABLE_UNLAZY);
		flags = IRQF_ONESHOT | IRQF_NO_AUTOEN;
	}

	mutex_lock(&handlers_lock);
	list_add(&handler->node, &handlers);
	mutex_unlock(&handlers_lock);
	err = devm_add_action_or_reset(handler->dev, rtc_parallel_handler_release, handler);
	if (err)
		return err;

	err = devm_request_threaded_irq(handler->dev, irq, chip_hardirq, chip_irq_thread,
					flags, dev_name(handler->dev), handler);
	return err ? dev_err_probe(handler->dev, err, "cannot request IRQ %d\n", irq) : 0;
}
