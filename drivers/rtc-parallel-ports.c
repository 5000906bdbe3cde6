// SPDX-License-Identifier: GPL-2.0-only
/*
 * A chip in memory or I/O space: one port a register, or, where addresses share
 * the data bus, a bridge of an address port and a data port
 */

#include <linux/io.h>
#include <linux/ioport.h>
#include <linux/log2.h>

#include "rtc-parallel-internal.h"

struct ports {
	void __iomem *address;		/* NULL without a bridge */
	void __iomem *data;
	u32 shift;
	u32 width;
	u32 mask;			/* the other data lines float */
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

/* Some bridges forget the address after one access, so it is always written. */
static void __iomem *select_port(struct ports *ports, unsigned int reg)
{
	if (!ports->address)
		return ports->data + (reg << ports->shift);

	port_write(ports, ports->address, reg);
	return ports->data;
}

static int rtc_parallel_ports_read(void *context, unsigned int reg, unsigned int *val)
{
	struct ports *ports = context;
	void __iomem *port = select_port(ports, reg);

	if (ports->width == 4)
		*val = ioread32(port);
	else if (ports->width == 2)
		*val = ioread16(port);
	else
		*val = ioread8(port);

	*val &= ports->mask;
	return 0;
}

static int rtc_parallel_ports_write(void *context, unsigned int reg, unsigned int val)
{
	struct ports *ports = context;

	port_write(ports, select_port(ports, reg), val);
	return 0;
}

static void __iomem *map_ports(struct platform_device *pdev, unsigned int index, u32 size,
			       u32 width)
{
	struct resource *res = platform_get_mem_or_io(pdev, index);
	struct device *dev = &pdev->dev;
	void __iomem *base;
	int err = 0;

	if (!res)
		err = dev_err_probe(dev, -EINVAL, "reg needs an address port and a data port\n");
	else if (resource_size(res) < size || !IS_ALIGNED(res->start, width))
		err = dev_err_probe(dev, -EINVAL, "reg: %pR must have %u bytes, aligned to %u\n",
				    res, size, width);
	if (err)
		return IOMEM_ERR_PTR(err);

	if (resource_type(res) == IORESOURCE_MEM)
		return devm_ioremap_resource(dev, res);

	if (!devm_request_region(dev, res->start, resource_size(res), dev_name(dev)))
		return IOMEM_ERR_PTR(dev_err_probe(dev, -EBUSY,
						   "%pR is taken: see /proc/ioports\n", res));

	base = devm_ioport_map(dev, res->start, resource_size(res));
	if (!base)
		return IOMEM_ERR_PTR(dev_err_probe(dev, -ENXIO, "cannot map %pR\n", res));

	return base;
}

int rtc_parallel_ports_init(struct rtc_parallel *rp, struct platform_device *pdev)
{
	struct device *dev = rp->dev;
	struct ports *ports;
	int err;

	ports = devm_kzalloc(dev, sizeof(*ports), GFP_KERNEL);
	if (!ports)
		return -ENOMEM;

	ports->mask = GENMASK(rp->chip->data_bits - 1, 0);
	ports->width = 1;
	err = rtc_parallel_property(dev, "reg-io-width", &ports->width, 1, 4);
	if (err)
		return err;
	if (!is_power_of_2(ports->width))
		return dev_err_probe(dev, -EINVAL, "reg-io-width must be 1, 2 or 4\n");

	if (rp->chip->address_bits) {
		err = rtc_parallel_property(dev, "reg-shift", &ports->shift, 0,
					    RTC_PARALLEL_MAX_SHIFT);
		if (err)
			return err;
		if (ports->width > BIT(ports->shift))
			return dev_err_probe(dev, -EINVAL,
					     "reg-shift is too small for reg-io-width\n");

		ports->data = map_ports(pdev, 0,
					((rp->chip->registers - 1) << ports->shift) + ports->width,
					ports->width);
	} else {
		ports->address = map_ports(pdev, 0, ports->width, ports->width);
		if (IS_ERR(ports->address))
			return PTR_ERR(ports->address);

		ports->data = map_ports(pdev, 1, ports->width, ports->width);
	}
	if (IS_ERR(ports->data))
		return PTR_ERR(ports->data);

	return rtc_parallel_regmap_init(rp, ports, rtc_parallel_ports_read,
					rtc_parallel_ports_write);
}
