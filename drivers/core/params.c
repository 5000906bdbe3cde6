// SPDX-License-Identifier: GPL-2.0-only
/* A device from module parameters, for machines without a device tree */

#include <linux/export.h>
#include <linux/ioport.h>
#include <linux/log2.h>

#include "core.h"

/* On other machines, an access to an I/O port that no PCI bridge has mapped causes an oops. */
#define HAS_LEGACY_IO	(IS_ENABLED(CONFIG_X86) || IS_ENABLED(CONFIG_ISA))

/* Returns what is wrong with the parameters, or NULL. */
static const char *check_params(const struct rtc_parallel_params *p, unsigned int ports)
{
	unsigned long base = p->io ?: p->mem;
	unsigned long last = base + (ports - 1) * p->spacing + p->width - 1;

	if (!base)
		return "irq=, spacing= and width= need io= or mem=";
	if (p->io && p->mem)
		return "give io= or mem=, not both";
	if (p->io && !HAS_LEGACY_IO)
		return "io=: this machine has no I/O ports";
	if (!is_power_of_2(p->width) || p->width > 4)
		return "width= must be 1, 2 or 4";
	if (!is_power_of_2(p->spacing) || p->spacing < p->width ||
	    p->spacing > BIT(RTC_PARALLEL_MAX_SHIFT))
		return "spacing= must be a power of two from width= to 4096";
	if (last < base || last > (p->io ? ioport_resource.end : iomem_resource.end))
		return "io= or mem= lies outside the address space";
	if (p->irq > INT_MAX)
		return "irq= is out of range";

	return NULL;
}

static struct platform_device *add_device(const char *name, const struct rtc_parallel_params *p,
					  bool indexed, unsigned int ports)
{
	const struct property_entry properties[] = {
		PROPERTY_ENTRY_U32("reg-shift", ilog2(p->spacing)),
		PROPERTY_ENTRY_U32("reg-io-width", p->width),
		{ }
	};
	struct resource res[3] = { };
	struct platform_device_info info = {
		.name = name,
		.properties = properties,
		.res = res,
	};
	unsigned int size = indexed ? p->width : (ports - 1) * p->spacing + p->width;
	unsigned int i;

	for (i = 0; i < (indexed ? ports : 1); i++) {
		res[i].start = (p->io ?: p->mem) + i * p->spacing;
		res[i].end = res[i].start + size - 1;
		res[i].flags = p->io ? IORESOURCE_IO : IORESOURCE_MEM;
	}
	if (p->irq) {
		res[i].start = p->irq;
		res[i].end = p->irq;
		res[i++].flags = IORESOURCE_IRQ;
	}

	info.num_res = i;
	return platform_device_register_full(&info);
}

/* Adds the device that @params describe, if any, and checks that it was bound. */
int rtc_parallel_add_device(struct rtc_parallel_params *params,
			    const struct rtc_parallel_chip *chip, const char *name)
{
	unsigned int ports = chip->bus.address_bits ? chip->bus.registers : 2;
	struct platform_device *pdev;
	const char *problem;

	if (!params->io && !params->mem && !params->irq && params->spacing == 1 &&
	    params->width == 1)
		return 0;

	problem = check_params(params, ports);
	if (problem) {
		pr_err("%s: %s\n", name, problem);
		return -EINVAL;
	}

	pdev = add_device(name, params, !chip->bus.address_bits, ports);
	if (IS_ERR(pdev))
		return PTR_ERR(pdev);

	/* Make insmod fail if there is no chip at the address. */
	wait_for_device_probe();
	if (!pdev->dev.driver) {
		platform_device_unregister(pdev);
		return -ENODEV;
	}

	params->pdev = pdev;
	return 0;
}
EXPORT_SYMBOL_GPL(rtc_parallel_add_device);
