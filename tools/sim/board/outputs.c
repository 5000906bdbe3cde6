// SPDX-License-Identifier: GPL-2.0-only
/* A controller's output registers, and the queue of posted writes before them. */

#include "board.h"

#define POST_DELAY	(100 * NSEC_PER_USEC)

static void apply(struct sim_gpio *gpio, const struct sim_outputs *out, s64 now)
{
	u64 touched = (gpio->out.enable ^ out->enable) | (gpio->out.value ^ out->value);

	gpio->out = *out;
	if (touched)
		sim_wires_settle(gpio, touched, now);
}

/* Lets all queued writes reach the pins, in their order and with no time between them. */
void sim_outputs_flush(struct sim_gpio *gpio, s64 now)
{
	unsigned int i;

	if (!gpio->queued)
		return;
	for (i = 0; i < gpio->queued; i++)
		apply(gpio, &gpio->queue[i], now);
	gpio->queued = 0;
	hrtimer_try_to_cancel(&gpio->post_timer);
}

void sim_outputs_set_posted(struct sim_gpio *gpio, bool posted, s64 now)
{
	sim_outputs_flush(gpio, now);
	gpio->posted = posted;
	gpio->stall = 0;
}

/**
 * sim_outputs_write() - write a controller's output registers
 * @gpio: the controller
 * @enable: the lines that are outputs
 * @value: their levels
 * @now: the time
 *
 * If writes are posted, this one reaches the pins at the next read, or within POST_DELAY.
 */
void sim_outputs_write(struct sim_gpio *gpio, u64 enable, u64 value, s64 now)
{
	gpio->written = (struct sim_outputs) { enable, value };
	if (!gpio->posted) {
		apply(gpio, &gpio->written, now);
		return;
	}
	if (gpio->queued == SIM_MAX_POSTED)
		sim_outputs_flush(gpio, now);
	if (!gpio->queued)
		hrtimer_start(&gpio->post_timer, POST_DELAY, HRTIMER_MODE_REL_HARD);
	gpio->queue[gpio->queued++] = gpio->written;
}

static struct sim_outputs with_lines(struct sim_outputs old, struct sim_outputs new, u64 lines)
{
	return (struct sim_outputs) {
		.enable = (old.enable & ~lines) | (new.enable & lines),
		.value = (old.value & ~lines) | (new.value & lines),
	};
}

/* Like sim_outputs_write(), but the lines that change do so at once, ahead of all queued writes. */
void sim_outputs_overtake(struct sim_gpio *gpio, u64 enable, u64 value, s64 now)
{
	u64 lines = (gpio->written.enable ^ enable) | (gpio->written.value ^ value);
	struct sim_outputs out;
	unsigned int i;

	gpio->written = (struct sim_outputs) { enable, value };
	for (i = 0; i < gpio->queued; i++)
		gpio->queue[i] = with_lines(gpio->queue[i], gpio->written, lines);

	out = with_lines(gpio->out, gpio->written, lines);
	apply(gpio, &out, now);
}
