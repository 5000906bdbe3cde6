// SPDX-License-Identifier: GPL-2.0-only
/*
 * A chip in memory or I/O space
 *
 * A chip with address lines has one port for each register. A chip with a
 * multiplexed bus is reached through two ports, as on a PC: the first takes the
 * register's address and the second transfers its data.
 */

#include <linux/io.h>
#include <linux/ioport.h>
#include <linux/log2.h>

#include "../property.h"
#include "bus.h"

struct ports {
	void __iomem *address;		/* the address port, or NULL */
	void __iomem *data;
	u32 shift;
	u32 width;
	u32 mask;			/* the data bits that the chip drives */
};

static void port_write(struct ports *ports, void __iomem *port, unsigned int val)
{
	if (ports->width == 4)
		iowrite32(val, port);
	else if (ports->width == 2)
		iowrite16(val, port);
	else
		iowrite8(val, port);
}

/* Returns the port for @reg. Some boards keep an address for one access only, so always set it. */
static void __iomem *port_of(struct ports *ports, unsigned int reg)
{
	if (!ports->address)
		return ports->data + (reg << ports->shift);

	port_write(ports, ports->address, reg);
	return ports->data;
}

static int rtc_parallel_port_read(void *context, unsigned int reg, unsigned int *val)
{
	struct ports *ports = context;
	void __iomem *port = port_of(ports, reg);

	if (ports->width == 4)
		*val = ioread32(port);
	else if (ports->width == 2)
		*val = ioread16(port);
	else
		*val = ioread8(port);

	*val &= ports->mask;
	return 0;
}

static int rtc_parallel_port_write(void *context, unsigned int reg, unsigned int val)
{
	port_write(context, port_of(context, reg), val);
	return 0;
}

static const struct regmap_bus rtc_parallel_ports_regmap = {
	.reg_read = rtc_parallel_port_read,
	.reg_write = rtc_parallel_port_write,
};

static int map_ports(struct device *dev, unsigned int index, u32 size, u32 width,
		     void __iomem **base)
{
	struct resource *res = platform_get_mem_or_io(to_platform_device(dev), index);

	if (!res)
		return dev_err_probe(dev, -EINVAL, "reg needs an address port and a data port\n");
	if (resource_size(res) < size || !IS_ALIGNED(res->start, width))
		return dev_err_probe(dev, -EINVAL, "reg: %pR must have %u bytes, aligned to %u\n",
				     res, size, width);

	if (resource_type(res) == IORESOURCE_MEM) {
		*base = devm_ioremap_resource(dev, res);
		return PTR_ERR_OR_ZERO(*base);
	}

	if (!devm_request_region(dev, res->start, resource_size(res), dev_name(dev)))
		return dev_err_probe(dev, -EBUSY, "%pR is taken: see /proc/ioports\n", res);

	*base = devm_ioport_map(dev, res->start, resource_size(res));
	return *base ? 0 : dev_err_probe(dev, -ENXIO, "cannot map %pR\n", res);
}

int rtc_parallel_ports_init(struct rtc_parallel_bus *bus, const struct regmap_config *config)
{
	struct device *dev = bus->dev;
	struct ports *ports;
	int err;

	ports = devm_kzalloc(dev, sizeof(*ports), GFP_KERNEL);
	if (!ports)
		return -ENOMEM;

	bus->regmap = devm_regmap_init(dev, &rtc_parallel_ports_regmap, ports, config);
	if (IS_ERR(bus->regmap))
		return PTR_ERR(bus->regmap);

	ports->mask = GENMASK(bus->config->data_bits - 1, 0);
	ports->width = 1;
	err = rtc_parallel_property(dev, "reg-io-width", &ports->width, 1, 4);
	if (err)
		return err;
	if (!is_power_of_2(ports->width))
		return dev_err_probe(dev, -EINVAL, "reg-io-width must be 1, 2 or 4\n");

	if (!bus->config->address_bits) {
		err = map_ports(dev, 0, ports->width, ports->width, &ports->address);
		return err ?: map_ports(dev, 1, ports->width, ports->width, &ports->data);
	}

	err = rtc_parallel_property(dev, "reg-shift", &ports->shift, 0, RTC_PARALLEL_MAX_SHIFT);
	if (err)
		return err;
	if (ports->width > BIT(ports->shift))
		return dev_err_probe(dev, -EINVAL, "reg-shift is too small for reg-io-width\n");

	return map_ports(dev, 0, ((bus->config->registers - 1) << ports->shift) + ports->width,
			 ports->width, &ports->data);
}
