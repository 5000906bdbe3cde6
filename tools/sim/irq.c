// SPDX-License-Identifier: GPL-2.0-only
/* The controller's interrupts. An hrtimer stands in for its line to the CPU. */

#include <linux/delay.h>
#include <linux/irq.h>
#include <linux/irqdomain.h>
#include <linux/property.h>
#include <linux/suspend.h>

#include "sim.h"

/* For an interrupt that the host causes or leaves standing. */
#define LATENCY		(IS_ENABLED(CONFIG_UML) ? NSEC_PER_USEC : 100 * NSEC_PER_USEC)
#define EXPANDER_US	100

/* Enough to show both edges of a pulse that nobody was watching for. */
#define MAX_REPLAYED	8

static u64 active_levels(const struct sim_irqs *irq)
{
	return (irq->high & irq->level) | (irq->low & ~irq->level);
}

static u64 due(const struct sim_irqs *irq)
{
	return irq->unmasked & (irq->latched | (active_levels(irq) & ~irq->ignored));
}

/* A fault between /BUSY and the interrupt logic leaves the level readable. */
static u64 irq_inputs(struct sim_gpio *gpio)
{
	u64 level = gpio->level;
	struct sim_chip *chip;

	list_for_each_entry(chip, &gpio->chips, gpio_node) {
		if (chip->faults.irq == IRQ_WIRE_OPEN)
			level |= chip->line.busy;
		else if (chip->faults.irq == IRQ_WIRE_STUCK)
			level &= ~chip->line.busy;
		else if (chip->faults.irq == IRQ_WIRE_INVERTED)
			level ^= chip->line.busy;
	}
	return level;
}

void sim_irq_sample(struct sim_gpio *gpio)
{
	struct sim_irqs *irq = &gpio->irq;
	u64 level = irq_inputs(gpio);
	u64 edges = (level ^ irq->level) & irq->started;

	irq->latched |= edges & ((level & irq->rising) | (~level & irq->falling));
	irq->level = level;
	irq->ignored &= active_levels(irq);
}

/* Of the chips on @lines, the one whose output changes first. */
static struct sim_chip *first_to_change(struct sim_gpio *gpio, u64 lines)
{
	struct sim_chip *chip, *first = NULL;

	list_for_each_entry(chip, &gpio->chips, gpio_node)
		if ((sim_reach(chip) & lines) && (!first || chip->edge_at < first->edge_at))
			first = chip;
	return first;
}

/* Replays the edges that came while no timer ran, or while it could not. */
void sim_irq_catch_up(struct sim_gpio *gpio, s64 now)
{
	struct sim_irqs *irq = &gpio->irq;
	struct sim_chip *chip;
	unsigned int i;

	for (i = 0; i < MAX_REPLAYED; i++) {
		chip = first_to_change(gpio, irq->started & ~irq->latched);
		if (!chip || chip->edge_at > now)
			return;
		sim_wires_settle(gpio, sim_reach(chip), chip->edge_at);
	}
	sim_wires_settle(gpio, irq->started, now);
}

/* An expander's handlers wait out a suspend, but its wake-ups must not. */
static u64 wakeups_due(const struct sim_gpio *gpio)
{
	return gpio->gc.can_sleep ? due(&gpio->irq) & gpio->irq.wake & ~gpio->irq.woken : 0;
}

void sim_irq_schedule(struct sim_gpio *gpio, s64 now)
{
	struct sim_irqs *irq = &gpio->irq;
	struct sim_chip *chip = first_to_change(gpio, irq->unmasked & ~irq->latched);
	s64 at = chip ? chip->edge_at : NEVER;
	s64 wait;

	if (irq->serving ? wakeups_due(gpio) : due(irq))
		at = min3(at, now + LATENCY, irq->timer_at);
	if (at == irq->timer_at)
		return;

	irq->timer_at = at;
	if (at == NEVER) {
		hrtimer_try_to_cancel(&irq->timer);
		return;
	}

	/* The timer's clock may be slewed against ours, so close in by stages. */
	wait = max(at - now, 0);
	if (wait > NSEC_PER_MSEC)
		wait -= wait / 8;
	hrtimer_start(&irq->timer, wait, HRTIMER_MODE_REL_HARD);
}

static bool lose(struct sim_gpio *gpio, u64 line)
{
	struct sim_chip *chip;

	list_for_each_entry(chip, &gpio->chips, gpio_node) {
		if ((chip->line.all & line) && chip->faults.lose_irqs) {
			chip->faults.lose_irqs--;
			return true;
		}
	}
	return false;
}

/* Acknowledges the interrupts that are due, and returns those to deliver. */
static u64 take(struct sim_gpio *gpio, s64 now)
{
	struct sim_irqs *irq = &gpio->irq;
	struct sim_chip *chip;
	u64 lines, left;

	sim_wires_settle(gpio, due(irq), now);
	lines = due(irq);
	irq->latched &= ~lines;

	for (left = lines; left; left &= left - 1) {
		u64 line = BIT_ULL(__ffs64(left));

		if (lose(gpio, line)) {
			irq->ignored |= line & active_levels(irq);
			lines &= ~line;
		}
	}

	list_for_each_entry(chip, &gpio->chips, gpio_node)
		chip->stats.irqs += hweight64(chip->line.all & lines);
	irq->delivered |= lines;
	sim_note_interrupt();
	return lines;
}

static void serve(struct sim_gpio *gpio)
{
	struct sim_irqs *irq = &gpio->irq;
	unsigned long flags;
	u64 lines;

	lines = take(gpio, sim_enter(gpio, &flags));
	sim_leave(gpio, flags);

	for (; lines; lines &= lines - 1) {
		if (gpio->gc.can_sleep)
			handle_nested_irq(irq_find_mapping(irq->domain, __ffs64(lines)));
		else
			generic_handle_domain_irq(irq->domain, __ffs64(lines));
	}

	sim_enter(gpio, &flags);
	irq->serving = false;
	irq->woken = 0;
	sim_leave(gpio, flags);
}

static void expander_work(struct work_struct *work)
{
	usleep_range(EXPANDER_US, EXPANDER_US + 1);
	serve(container_of(work, struct sim_gpio, irq.work));
}

static enum hrtimer_restart timer_expired(struct hrtimer *timer)
{
	struct sim_gpio *gpio = container_of(timer, struct sim_gpio, irq.timer);
	struct sim_irqs *irq = &gpio->irq;
	unsigned long flags;
	u64 wakeups;
	bool start;

	sim_enter(gpio, &flags);
	irq->timer_at = NEVER;
	wakeups = wakeups_due(gpio);
	irq->woken |= wakeups;
	start = !irq->serving && due(irq);
	irq->serving |= start;
	sim_leave(gpio, flags);

	if (wakeups)
		pm_system_wakeup();
	if (start && gpio->gc.can_sleep)
		queue_work(system_freezable_wq, &irq->work);
	else if (start)
		serve(gpio);
	return HRTIMER_NORESTART;
}

static void assign(u64 *set, struct irq_data *d, bool on)
{
	u64 line = BIT_ULL(irqd_to_hwirq(d));

	*set = on ? *set | line : *set & ~line;
}

static void set_unmasked(struct irq_data *d, bool unmasked)
{
	struct sim_gpio *gpio = irq_data_get_irq_chip_data(d);
	unsigned long flags;

	sim_enter(gpio, &flags);
	assign(&gpio->irq.unmasked, d, unmasked);
	sim_leave(gpio, flags);
}

static void sim_irq_mask(struct irq_data *d)
{
	struct sim_gpio *gpio = irq_data_get_irq_chip_data(d);

	set_unmasked(d, false);
	gpiochip_disable_irq(&gpio->gc, irqd_to_hwirq(d));
}

static void sim_irq_unmask(struct irq_data *d)
{
	struct sim_gpio *gpio = irq_data_get_irq_chip_data(d);

	gpiochip_enable_irq(&gpio->gc, irqd_to_hwirq(d));
	set_unmasked(d, true);
}

static void set_started(struct irq_data *d, bool started)
{
	struct sim_gpio *gpio = irq_data_get_irq_chip_data(d);
	struct sim_irqs *irq = &gpio->irq;
	unsigned long flags;
	s64 now;

	now = sim_enter(gpio, &flags);
	assign(&irq->started, d, started);
	sim_wires_settle(gpio, BIT_ULL(irqd_to_hwirq(d)), now);
	assign(&irq->latched, d, false);
	assign(&irq->ignored, d, false);
	assign(&irq->delivered, d, false);
	sim_leave(gpio, flags);
}

static unsigned int sim_irq_startup(struct irq_data *d)
{
	set_started(d, true);
	sim_irq_unmask(d);
	return 0;
}

static void sim_irq_shutdown(struct irq_data *d)
{
	sim_irq_mask(d);
	set_started(d, false);
}

/* The edge flow insists on this, but take() has cleared the latch already. */
static void sim_irq_ack(struct irq_data *d)
{
}

/* An edge left pending by the previous owner of the line is not repeated. */
static int sim_irq_retrigger(struct irq_data *d)
{
	struct sim_gpio *gpio = irq_data_get_irq_chip_data(d);
	unsigned long flags;

	sim_enter(gpio, &flags);
	gpio->irq.latched |= gpio->irq.delivered & BIT_ULL(irqd_to_hwirq(d));
	sim_leave(gpio, flags);
	return 1;
}

static int sim_irq_set_type(struct irq_data *d, unsigned int type)
{
	struct sim_gpio *gpio = irq_data_get_irq_chip_data(d);
	bool edge = type & IRQ_TYPE_EDGE_BOTH;
	struct sim_irqs *irq = &gpio->irq;
	unsigned long flags;

	if ((edge && (type & IRQ_TYPE_LEVEL_MASK)) || type == IRQ_TYPE_LEVEL_MASK)
		return -EINVAL;

	sim_enter(gpio, &flags);
	assign(&irq->rising, d, type & IRQ_TYPE_EDGE_RISING);
	assign(&irq->falling, d, type & IRQ_TYPE_EDGE_FALLING);
	assign(&irq->high, d, type & IRQ_TYPE_LEVEL_HIGH);
	assign(&irq->low, d, type & IRQ_TYPE_LEVEL_LOW);
	sim_leave(gpio, flags);

	irq_set_handler_locked(d, edge ? handle_edge_irq : handle_level_irq);
	return 0;
}

static int sim_irq_set_wake(struct irq_data *d, unsigned int on)
{
	struct sim_gpio *gpio = irq_data_get_irq_chip_data(d);
	unsigned long flags;

	sim_enter(gpio, &flags);
	assign(&gpio->irq.wake, d, on);
	sim_leave(gpio, flags);
	return 0;
}

static int sim_irq_request_resources(struct irq_data *d)
{
	struct sim_gpio *gpio = irq_data_get_irq_chip_data(d);

	return gpiochip_reqres_irq(&gpio->gc, irqd_to_hwirq(d));
}

static void sim_irq_release_resources(struct irq_data *d)
{
	struct sim_gpio *gpio = irq_data_get_irq_chip_data(d);

	gpiochip_relres_irq(&gpio->gc, irqd_to_hwirq(d));
}

#define SIM_IRQ_CHIP						\
	.irq_startup = sim_irq_startup,				\
	.irq_shutdown = sim_irq_shutdown,			\
	.irq_ack = sim_irq_ack,					\
	.irq_mask = sim_irq_mask,				\
	.irq_unmask = sim_irq_unmask,				\
	.irq_retrigger = sim_irq_retrigger,			\
	.irq_set_type = sim_irq_set_type,			\
	.irq_set_wake = sim_irq_set_wake,			\
	.irq_request_resources = sim_irq_request_resources,	\
	.irq_release_resources = sim_irq_release_resources,	\
	.flags = IRQCHIP_MASK_ON_SUSPEND | IRQCHIP_IMMUTABLE

static const struct irq_chip soc_irq_chip = {
	SIM_IRQ_CHIP,
	.name = "rtc-sim",
};

/* Nothing masks a nested interrupt later, so disabling it cannot be lazy. */
static const struct irq_chip expander_irq_chip = {
	SIM_IRQ_CHIP,
	.name = "rtc-sim-expander",
	.irq_disable = sim_irq_mask,
};

static int sim_irq_map(struct irq_domain *domain, unsigned int virq, irq_hw_number_t hwirq)
{
	static struct lock_class_key lock_class, request_class;
	struct sim_gpio *gpio = domain->host_data;
	bool nested = gpio->gc.can_sleep;

	irq_set_chip_data(virq, gpio);
	irq_set_lockdep_class(virq, &lock_class, &request_class);
	irq_set_chip_and_handler(virq, nested ? &expander_irq_chip : &soc_irq_chip,
				 handle_level_irq);
	irq_set_nested_thread(virq, nested);
	irq_set_noprobe(virq);
	return 0;
}

static const struct irq_domain_ops sim_irq_domain_ops = {
	.map = sim_irq_map,
	.xlate = irq_domain_xlate_twocell,
};

static int sim_gpio_to_irq(struct gpio_chip *gc, unsigned int offset)
{
	struct sim_gpio *gpio = gpiochip_get_data(gc);

	return irq_create_mapping(gpio->irq.domain, offset);
}

static void remove_domain(void *domain)
{
	irq_domain_remove(domain);
}

int sim_irq_init(struct sim_gpio *gpio, struct device *dev)
{
	struct sim_irqs *irq = &gpio->irq;

	irq->timer_at = NEVER;
	hrtimer_init(&irq->timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
	irq->timer.function = timer_expired;
	INIT_WORK(&irq->work, expander_work);
	gpio->gc.to_irq = sim_gpio_to_irq;

	irq->domain = irq_domain_create_linear(dev_fwnode(dev), gpio->gc.ngpio,
					       &sim_irq_domain_ops, gpio);
	if (!irq->domain)
		return -ENOMEM;
	return devm_add_action_or_reset(dev, remove_domain, irq->domain);
}
