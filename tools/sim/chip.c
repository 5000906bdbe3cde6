// SPDX-License-Identifier: GPL-2.0-only
/* A simulated chip as a device: its description, its start state, its breaches. */

#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/seq_file.h>
#include <linux/time.h>

#include "sim.h"

#define LOGGED_BREACHES	5
#define UML_CLOCK_STEP	256

static unsigned long epoch = 1767225600;
module_param(epoch, ulong, 0444);
MODULE_PARM_DESC(epoch, "Time at which the chips start, in seconds since 1970");

static const struct model_type * const types[] = {
	&rtc58321_type, &rtc62421_type, &rtc72421_type, &msm6242_type,
	&mc146818_type, &ds12887_type,
};

static const char * const bus_names[] = {
	[BUS_GPIO] = "gpio",
	[BUS_PORTS] = "ports",
	[BUS_BRIDGE] = "bridge",
	[BUS_NDR] = "ndr",
};

static const enum model_family port_family[] = {
	[BUS_PORTS] = FAMILY_62421,
	[BUS_BRIDGE] = FAMILY_146818,
	[BUS_NDR] = FAMILY_58321,
};

void model_breach(struct model *m, const char *fmt, ...)
{
	struct sim_chip *chip = container_of(m, struct sim_chip, model);
	struct va_format vaf = { .fmt = fmt };
	va_list args;

	if (chip->quiet)
		return;
	chip->breaches++;
	if (chip->faults.lenient || sim_faulty_lines(chip))
		return;
	sim_breaches++;
	if (chip->logged == LOGGED_BREACHES)
		return;
	chip->logged++;

	va_start(args, fmt);
	vaf.va = &args;
	pr_err("rtc-sim: BREACH %s: %pV\n", chip->label, &vaf);
	va_end(args);
}

/* What the bus reads while the chip is absent or the power is off. */
u32 sim_chip_vacant_bus(const struct sim_chip *chip)
{
	if (chip->model.off || chip->faults.absent == ABSENT_ONES)
		return U32_MAX;
	return chip->faults.absent == ABSENT_LAST ? chip->board.last : 0;
}

/* True if the place of /IRQ, STD.P or /BUSY is low. */
bool sim_chip_signal(const struct sim_chip *chip)
{
	bool is_busy = chip->config.type->family == FAMILY_58321;

	if (is_busy && chip->model.off)
		return false;
	if (chip->faults.absent != ABSENT_NO)
		return is_busy && chip->faults.absent == ABSENT_ZEROS;
	return chip->model.ops->signal(&chip->model);
}

/* Lets the board and the wires follow a change in the chip. */
void sim_chip_settle(struct sim_chip *chip, s64 now)
{
	if (chip->bus == BUS_NDR)
		sim_ndr_feed(chip);
	if (chip->gpio)
		sim_wires_settle(chip->gpio, sim_reach(chip), now);
}

void sim_chip_set_time(struct sim_chip *chip, time64_t time, s64 carry_in)
{
	struct cal_date date;
	struct tm tm;

	time64_to_tm(time, 0, &tm);
	date.v[CAL_SEC] = tm.tm_sec;
	date.v[CAL_MIN] = tm.tm_min;
	date.v[CAL_HOUR] = tm.tm_hour;
	date.v[CAL_WDAY] = tm.tm_wday;
	date.v[CAL_DAY] = tm.tm_mday;
	date.v[CAL_MONTH] = tm.tm_mon + 1;
	date.v[CAL_YEAR] = tm.tm_year % 100;
	model_set_time(&chip->model, &date, carry_in);
}

void sim_chip_reset(struct sim_chip *chip, s64 now)
{
	model_init(&chip->model, &chip->config, now);
	sim_chip_set_time(chip, epoch, SECOND);
	pins_init(&chip->pins, &chip->model);
	memset(&chip->faults, 0, sizeof(chip->faults));
	memset(&chip->board, 0, sizeof(chip->board));
	sim_wires_rewire(chip);
	if (chip->bus == BUS_NDR)
		sim_ndr_reset(chip);

	chip->quiet = true;
	sim_chip_settle(chip, now);
	if (chip->bus == BUS_GPIO)
		sim_gpio_set_posted(chip->gpio, false, now);
	chip->quiet = false;

	memset(&chip->stats, 0, sizeof(chip->stats));
	chip->breaches = 0;
	chip->logged = 0;
}

static int parse_type(struct sim_chip *chip, struct device *dev)
{
	struct model_config *cfg = &chip->config;
	const char *name;
	int i;

	if (device_property_read_string(dev, "sim,chip", &name))
		return dev_err_probe(dev, -EINVAL, "sim,chip is missing\n");
	for (i = 0; i < ARRAY_SIZE(types); i++)
		if (!strcmp(name, types[i]->name))
			cfg->type = types[i];
	if (!cfg->type)
		return dev_err_probe(dev, -EINVAL, "unknown chip %s\n", name);

	cfg->crystal_hz = 32768;
	if (cfg->type == &mc146818_type)
		device_property_read_u32(dev, "sim,crystal-hz", &cfg->crystal_hz);
	if (cfg->crystal_hz != 32768 && cfg->crystal_hz != 1048576 && cfg->crystal_hz != 4194304)
		return dev_err_probe(dev, -EINVAL, "no divider for %u Hz\n", cfg->crystal_hz);

	cfg->no_vrt = device_property_read_bool(dev, "sim,no-vrt");
	cfg->clock_step = IS_ENABLED(CONFIG_UML) ? UML_CLOCK_STEP : 1;

	i = device_property_match_property_string(dev, "sim,bus", bus_names,
						  ARRAY_SIZE(bus_names));
	if (i < 0 || (i != BUS_GPIO && port_family[i] != cfg->type->family))
		return dev_err_probe(dev, -EINVAL, "sim,bus is not a bus for %s\n", name);
	chip->bus = i;
	return 0;
}

static int parse_ports(struct sim_chip *chip, struct device *dev)
{
	if (device_property_read_u32(dev, "sim,base", &chip->base) ||
	    chip->base - SIM_WINDOW_BASE >= SIM_WINDOW_SIZE)
		return dev_err_probe(dev, -EINVAL, "sim,base is not in the window\n");

	chip->data_port = chip->base + 1;
	chip->io_width = 1;
	device_property_read_u32(dev, "sim,data-port", &chip->data_port);
	device_property_read_u32(dev, "sim,reg-shift", &chip->reg_shift);
	device_property_read_u32(dev, "sim,io-width", &chip->io_width);
	chip->forgets_address = device_property_read_bool(dev, "sim,forgets-address");

	if (chip->reg_shift > 12 ||
	    (chip->io_width != 1 && chip->io_width != 2 && chip->io_width != 4))
		return dev_err_probe(dev, -EINVAL, "bad sim,reg-shift or sim,io-width\n");
	return 0;
}

static int parse_lines(struct sim_chip *chip, struct device *dev, const char *name,
		       u64 *lines, unsigned int count)
{
	u32 numbers[8];
	unsigned int i;

	if (!device_property_present(dev, name))
		return 0;
	if (!chip->gpio || device_property_count_u32(dev, name) != count ||
	    device_property_read_u32_array(dev, name, numbers, count))
		return dev_err_probe(dev, -EINVAL, "%s needs sim,controller and %u cells\n",
				     name, count);

	for (i = 0; i < count; i++) {
		if (numbers[i] >= chip->gpio->gc.ngpio)
			return dev_err_probe(dev, -EINVAL, "%s: no line %u\n", name, numbers[i]);
		lines[i] = BIT_ULL(numbers[i]);
		chip->line.all |= lines[i];
	}
	return 0;
}

static int parse_wiring(struct sim_chip *chip, struct device *dev)
{
	const struct model_type *type = chip->config.type;
	struct sim_wiring *w = &chip->line;
	const struct {
		const char *name;
		u64 *lines;
		unsigned int count;
	} props[] = {
		{ "sim,data-lines", w->data, type->data_bits },
		{ "sim,data-in-lines", w->data, type->data_bits },
		{ "sim,data-out-lines", w->data_out, type->data_bits },
		{ "sim,address-lines", w->address, ARRAY_SIZE(w->address) },
		{ "sim,cs-line", &w->cs, 1 },
		{ "sim,ale-line", &w->ale, 1 },
		{ "sim,read-line", &w->read, 1 },
		{ "sim,write-line", &w->write, 1 },
		{ "sim,busy-line", &w->busy, 1 },
		{ "sim,stop-line", &w->stop, 1 },
		{ "sim,direction-line", &w->direction, 1 },
	};
	u64 controls;
	int i, err;

	for (i = 0; i < ARRAY_SIZE(props); i++) {
		err = parse_lines(chip, dev, props[i].name, props[i].lines, props[i].count);
		if (err)
			return err;
	}
	if (!w->data[0] || !w->read || !w->write || (w->data_out[0] && !w->direction) ||
	    !(type->family == FAMILY_62421 ? w->address[0] : w->ale))
		return dev_err_probe(dev, -EINVAL, "a line of the bus is missing\n");

	w->pull_up |= w->busy;
	w->pull_down = w->ale | w->stop | w->direction;
	for (i = 0; i < ARRAY_SIZE(w->address); i++)
		w->pull_down |= w->address[i];

	controls = w->cs | w->read | w->write;
	if (type->family == FAMILY_58321)
		w->pull_down |= controls;
	else
		w->pull_up |= controls;
	return 0;
}

static int parse(struct sim_chip *chip, struct device *dev)
{
	struct device_node *np;
	int err;

	if (device_property_read_string(dev, "label", &chip->label))
		return dev_err_probe(dev, -EINVAL, "label is missing\n");

	np = of_parse_phandle(dev->of_node, "sim,controller", 0);
	if (np) {
		chip->gpio = sim_gpio_find(np);
		of_node_put(np);
		if (!chip->gpio)
			return -EPROBE_DEFER;
	}

	err = parse_type(chip, dev);
	if (err)
		return err;

	err = parse_lines(chip, dev, "sim,irq-line", &chip->line.irq, 1);
	if (err)
		return err;
	chip->line.pull_up = chip->line.irq;

	return chip->bus == BUS_GPIO ? parse_wiring(chip, dev) : parse_ports(chip, dev);
}

DEFINE_SHOW_ATTRIBUTE(sim_state);

static int sim_chip_probe(struct platform_device *pdev)
{
	struct sim_chip *chip;
	unsigned long flags;
	struct dentry *dir;
	s64 now;
	int err;

	chip = devm_kzalloc(&pdev->dev, sizeof(*chip), GFP_KERNEL);
	if (!chip)
		return -ENOMEM;

	err = parse(chip, &pdev->dev);
	if (err)
		return err;

	now = sim_enter(chip->gpio, &flags);
	chip->edge_at = NEVER;
	if (chip->gpio)
		list_add_tail(&chip->gpio_node, &chip->gpio->chips);
	sim_chip_reset(chip, now);
	if (chip->bus != BUS_GPIO)
		sim_ports_add(chip);
	sim_leave(chip->gpio, flags);

	platform_set_drvdata(pdev, chip);
	dir = debugfs_create_dir(chip->label, sim_debugfs);
	debugfs_create_file("ctl", 0200, dir, chip, &sim_ctl_fops);
	debugfs_create_file("state", 0444, dir, chip, &sim_state_fops);
	return 0;
}

static const struct of_device_id sim_chip_ids[] = {
	{ .compatible = "rtc-parallel,sim-chip" },
	{ }
};

struct platform_driver sim_chip_driver = {
	.probe = sim_chip_probe,
	.driver = {
		.name = "rtc-sim-chip",
		.of_match_table = sim_chip_ids,
		.pm = &sim_chip_pm_ops,
		.suppress_bind_attrs = true,
	},
};
