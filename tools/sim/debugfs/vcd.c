// SPDX-License-Identifier: GPL-2.0-only
/* The "wires.vcd" file: the record as a value change dump (IEEE 1364), one bit to a variable. */

#include "debugfs.h"

/* The names of the pins. A pin that the family does not have has no name. */
struct pinout {
	struct {
		const char *name;
		bool active_low;
	} control[WIRE_CONTROLS];
	const char *data;
	unsigned int address_pins;
};

static const struct pinout pinouts[] = {
	[FAMILY_58321] = {
		.control = {
			[WIRE_SELECT] = { "CS2" },
			[WIRE_ALE] = { "ADDRESS_WRITE" },
			[WIRE_READ] = { "READ" },
			[WIRE_WRITE] = { "WRITE" },
			[WIRE_STOP] = { "STOP" },
			[WIRE_IRQ_PIN] = { "nBUSY", true },
			[WIRE_HOST_DRIVES] = { "host_drives" },
			[WIRE_HOST_SAMPLED] = { "host_sampled" },
		},
		.data = "D",
	},
	[FAMILY_62421] = {
		.control = {
			[WIRE_SELECT] = { "nCS0", true },
			[WIRE_READ] = { "nRD", true },
			[WIRE_WRITE] = { "nWR", true },
			[WIRE_IRQ_PIN] = { "STD_P", true },
			[WIRE_HOST_DRIVES] = { "host_drives" },
			[WIRE_HOST_SAMPLED] = { "host_sampled" },
		},
		.data = "D",
		.address_pins = 4,
	},
	[FAMILY_146818] = {
		.control = {
			[WIRE_SELECT] = { "nCS", true },
			[WIRE_ALE] = { "AS" },
			[WIRE_READ] = { "nRD", true },
			[WIRE_WRITE] = { "nWR", true },
			[WIRE_IRQ_PIN] = { "nIRQ", true },
			[WIRE_HOST_DRIVES] = { "host_drives" },
			[WIRE_HOST_SAMPLED] = { "host_sampled" },
		},
		.data = "AD",
	},
};

/* The one-letter identifiers of the variables in the file */
#define CONTROL_ID(n)	('a' + (n))
#define ADDRESS_ID(n)	('p' + (n))
#define DATA_ID(n)	('A' + (n))

static void show_header(struct seq_file *s, const struct model_type *type)
{
	const struct pinout *pins = &pinouts[type->family];
	unsigned int i;

	seq_printf(s, "$version rtc-sim $end\n$timescale 1 ns $end\n$scope module %s $end\n",
		   type->name);
	for (i = 0; i < WIRE_CONTROLS; i++)
		if (pins->control[i].name)
			seq_printf(s, "$var wire 1 %c %s $end\n", CONTROL_ID(i),
				   pins->control[i].name);
	for (i = 0; i < pins->address_pins; i++)
		seq_printf(s, "$var wire 1 %c A%u $end\n", ADDRESS_ID(i), i);
	for (i = 0; i < type->data_bits; i++)
		seq_printf(s, "$var wire 1 %c %s%u $end\n", DATA_ID(i), pins->data, i);
	seq_puts(s, "$upscope $end\n$enddefinitions $end\n");
}

static char level(u8 bits, unsigned int bit)
{
	return '0' + (bits >> bit & 1);
}

static char data_level(const struct sim_wires *w, unsigned int bit)
{
	if (w->unknown & BIT(bit))
		return 'x';
	if (w->floating & BIT(bit))
		return 'z';
	return level(w->data, bit);
}

/* Prints the variables that differ between @old and @new, or all of them if @old is NULL. */
static void show_changes(struct seq_file *s, const struct model_type *type,
			 const struct sim_wires *old, const struct sim_wires *new)
{
	const struct pinout *pins = &pinouts[type->family];
	unsigned int i;

	for (i = 0; i < WIRE_CONTROLS; i++)
		if (pins->control[i].name &&
		    (!old || level(old->active, i) != level(new->active, i)))
			seq_printf(s, "%c%c\n", level(new->active, i) ^ pins->control[i].active_low,
				   CONTROL_ID(i));
	for (i = 0; i < pins->address_pins; i++)
		if (!old || level(old->address, i) != level(new->address, i))
			seq_printf(s, "%c%c\n", level(new->address, i), ADDRESS_ID(i));
	for (i = 0; i < type->data_bits; i++)
		if (!old || data_level(old, i) != data_level(new, i))
			seq_printf(s, "%c%c\n", data_level(new, i), DATA_ID(i));
}

int sim_vcd_show(struct seq_file *s, void *unused)
{
	struct sim_chip *chip = s->private;
	const struct sim_record *r = &chip->record;
	const struct sim_wires *old = NULL;
	unsigned long flags;
	unsigned int i;
	int err = 0;

	sim_lock(chip->gpio, &flags);
	if (r->on)
		err = -EBUSY;
	else if (!r->count)
		err = -ENODATA;

	if (!err) {
		show_header(s, chip->config.type);
		for (i = 0; i < r->count && !seq_has_overflowed(s); i++) {
			seq_printf(s, "#%lld\n", r->change[i].at);
			show_changes(s, chip->config.type, old, &r->change[i].wires);
			old = &r->change[i].wires;
		}
		seq_printf(s, "#%lld\n", max(r->end, r->change[r->count - 1].at + 1));
	}
	sim_unlock(chip->gpio, flags);
	return err;
}
