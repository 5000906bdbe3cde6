// SPDX-License-Identifier: GPL-2.0-only
/*
 * A chip in memory or I/O space: one port a register, or, where addresses share
 * the data bus, a bridge of an address port and a data port
 */

#include <linux/io.h>
#include <linux/ioport.h>
#include <linux/log2.h>

#include "rtc-parallel-internal.h"

struct rtc_parallel_ports {
	spinlock_t lock;		/* keeps the two halves of a bridge access together */
	void __iomem *address;		/* of a bridge */
	void __iomem *data;
	u32 shift;
	u32 width;
	u32 mask;			/* the other data lines float */
};

static void port_write(struct rtc_parallel_ports *ports, void __iomem *port, unsigned int val)
{
	if (ports->width == 4)
		iowrite32(val, port);
	else if (ports->width == 2)
		iowrite16(val, port);
	else
		iowrite8(val, port);
}

static unsigned int port_read(struct rtc_parallel_ports *ports, void __iomem *port)
{
	if (ports->width == 4)
		return ioread32(port) & ports->mask;
	if (ports->width == 2)
		return ioread16(port) & ports->mask;

	return ioread8(port) & ports->mask;
}

static int rtc_parallel_direct_read(void *context, unsigned int reg, unsigned int *val)
{
	struct rtc_parallel_ports *ports = context;

	*val = port_read(ports, ports->data + (reg << ports->shift));
	return 0;
}

static int rtc_parallel_direct_write(void *context, unsigned int reg, unsigned int val)
{
	struct rtc_parallel_ports *ports = context;

	port_write(ports, ports->data + (reg << ports->shift), val);
	return 0;
}

/* Some bridges forget the address after one access, so it is always written. */
void rtc_parallel_bridge_read_list(struct rtc_parallel_ports *ports, const u8 *regs, u8 *vals,
				   unsigned int count)
{
	unsigned long flags;
	unsigned int i;

	spin_lock_irqsave(&ports->lock, flags);
	for (i = 0; i < count; i++) {
		port_write(ports, ports->address, regs[i]);
		vals[i] = port_read(ports, ports->data);
	}
	spin_unlock_irqrestore(&ports->lock, flags);
}

static int rtc_parallel_bridge_read(void *context, unsigned int reg, unsigned int *val)
{
	u8 address = reg, byte;

	rtc_parallel_bridge_read_list(context, &address, &byte, 1);
	*val = byte;
	return 0;
}

static int rtc_parallel_bridge_write(void *context, unsigned int reg, unsigned int val)
{
	struct rtc_parallel_ports *ports = context;
	unsigned long flags;

	spin_lock_irqsave(&ports->lock, flags);
	port_write(ports, ports->address, reg);
	port_write(ports, ports->data, val);
	spin_unlock_irqrestore(&ports->lock, flags);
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

static int init_direct(struct rtc_parallel *rp, struct platform_device *pdev,
		       struct rtc_parallel_ports *ports)
{
	u32 size;
	int err;

	err = rtc_parallel_property(rp->dev, "reg-shift", &ports->shift, 0, RTC_PARALLEL_MAX_SHIFT);
	if (err)
		return err;
	if (ports->width > BIT(ports->shift))
		return dev_err_probe(rp->dev, -EINVAL, "reg-shift is too small for reg-io-width\n");

	size = ((rp->chip->registers - 1) << ports->shift) + ports->width;
	ports->data = map_ports(pdev, 0, size, ports->width);
	if (IS_ERR(ports->data))
		return PTR_ERR(ports->data);

	return rtc_parallel_regmap_init(rp, ports, rtc_parallel_direct_read,
					rtc_parallel_direct_write);
}

static int init_bridge(struct rtc_parallel *rp, struct platform_device *pdev,
		       struct rtc_parallel_ports *ports)
{
	ports->address = map_ports(pdev, 0, ports->width, ports->width);
	if (IS_ERR(ports->address))
		return PTR_ERR(ports->address);

	ports->data = map_ports(pdev, 1, ports->width, ports->width);
	if (IS_ERR(ports->data))
		return PTR_ERR(ports->data);

	spin_lock_init(&ports->lock);
	rp->bridge = ports;
	return rtc_parallel_regmap_init(rp, ports, rtc_parallel_bridge_read,
					rtc_parallel_bridge_write);
}

int rtc_parallel_ports_init(struct rtc_parallel *rp, struct platform_device *pdev)
{
	struct device *dev = rp->dev;
	struct rtc_parallel_ports *ports;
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

	if (rp->chip->address_bits)
		return init_direct(rp, pdev, ports);

	return init_bridge(rp, pdev, ports);
}
