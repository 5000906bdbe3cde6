// SPDX-License-Identifier: GPL-2.0-only
/* The NDR computer's IOE card: two latches and a buffer in front of a 58321. */

#include "board.h"

#define P40_DATA	0x0f
#define P40_NOT_BUSY	BIT(4)
#define P40_UNUSED_IN	0xe0
#define P40_PRINTER	0xf0

#define P41_PRINTER	BIT(0)
#define P41_SELECT	BIT(1)
#define P41_ADDRESS	BIT(2)
#define P41_WRITE	BIT(3)
#define P41_READ	BIT(4)
#define P41_DRIVER_OFF	BIT(5)
#define P41_SECOND_IRQ	BIT(6)
#define P41_MINUTE_IRQ	BIT(7)

/* In reference mode this data pin carries the minute pulse. */
#define MINUTE_PIN	BIT(2)

void sim_ndr_reset(struct sim_chip *chip)
{
	chip->board.out41 = P41_DRIVER_OFF | P41_PRINTER;
}

/* Returns the level that the data lines would have without the chip's outputs. */
static u8 card_data(const struct sim_chip *chip)
{
	if (!(chip->board.out41 & P41_DRIVER_OFF))
		return chip->board.out40 & P40_DATA;
	return sim_connected(chip) ? P40_DATA : sim_chip_empty_bus(chip) & P40_DATA;
}

static u8 bus_data(const struct sim_chip *chip)
{
	return card_data(chip) & (pins_driving(&chip->pins) ? pins_output(&chip->pins) : P40_DATA);
}

/* Passes the contents of the latches to the chip's pins. */
void sim_ndr_update_pins(struct sim_chip *chip)
{
	struct sim_board *board = &chip->board;
	struct pin_inputs in = {
		.strobes = pins_strobes(board->out41, P41_ADDRESS, P41_READ, P41_WRITE),
		.select = board->out41 & P41_SELECT,
		.data = card_data(chip),
	};

	board->host_drives = !(board->out41 & P41_DRIVER_OFF);
	if (board->host_drives)
		board->last = in.data;
	pins_update(&chip->pins, &in, sim_connected(chip));
	pins_check_contention(&chip->pins, board->host_drives ? P40_DATA : 0, in.data);
}

u8 sim_ndr_read(struct sim_chip *chip, unsigned int port)
{
	u8 val;

	if (port || chip->model.off)
		return 0xff;

	val = bus_data(chip) ^ pins_sample(&chip->pins, P40_DATA);
	if (!sim_irq_pin_low(chip))
		val |= P40_NOT_BUSY;
	return val | (model_noise(chip->stats.cycles) & P40_UNUSED_IN);
}

void sim_ndr_write(struct sim_chip *chip, unsigned int port, u8 val)
{
	u8 *latch = port ? &chip->board.out41 : &chip->board.out40;

	if ((*latch ^ val) & (port ? P41_PRINTER : P40_PRINTER))
		chip->stats.printer_changes++;
	*latch = val;
}

/* Returns true if the card's interrupt is active. */
bool sim_ndr_irq(const struct sim_chip *chip)
{
	return ((chip->board.out41 & P41_SECOND_IRQ) && sim_irq_pin_low(chip)) ||
	       ((chip->board.out41 & P41_MINUTE_IRQ) && !(bus_data(chip) & MINUTE_PIN));
}

/* Returns the outputs of the chip that are enabled as the card's interrupt. */
unsigned int sim_ndr_irq_sources(const struct sim_chip *chip)
{
	unsigned int sources = 0;

	if (chip->board.out41 & P41_SECOND_IRQ)
		sources |= WATCH_IRQ_PIN;
	if (chip->board.out41 & P41_MINUTE_IRQ)
		sources |= MINUTE_PIN;
	return sources;
}
