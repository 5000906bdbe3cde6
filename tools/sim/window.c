// SPDX-License-Identifier: GPL-2.0-only
/* Traps memory-mapped I/O to the window in which the ports lie. */

#include <linux/logic_iomem.h>

#include "sim.h"

static struct resource window = DEFINE_RES_MEM_NAMED(SIM_WINDOW_BASE, SIM_WINDOW_SIZE, "rtc-sim");

static unsigned long window_read(void *priv, unsigned int offset, int size)
{
	return sim_port_access(window.start + offset, size, false, 0);
}

static void window_write(void *priv, unsigned int offset, int size, unsigned long val)
{
	sim_port_access(window.start + offset, size, true, val);
}

static const struct logic_iomem_ops window_ops = {
	.read = window_read,
	.write = window_write,
};

/* The offset comes back with each access, so a mapping needs no state. */
static long window_map(unsigned long offset, size_t size,
		       const struct logic_iomem_ops **ops, void **priv)
{
	*ops = &window_ops;
	return offset;
}

static const struct logic_iomem_region_ops window_region_ops = {
	.map = window_map,
};

int sim_window_init(void)
{
	return logic_iomem_add_region(&window, &window_region_ops);
}
