// SPDX-License-Identifier: GPL-2.0-only
/* What the lines are like once every driver has suspended or shut down. */

#include <linux/pm.h>

#include "sim.h"

static int sim_chip_suspend(struct device *dev)
{
	struct sim_chip *chip = dev_get_drvdata(dev);

	chip->stats.parked_asleep = sim_parked(chip);
	return 0;
}

const struct dev_pm_ops sim_chip_pm_ops = {
	.suspend_noirq = sim_chip_suspend,
};

/* A controller shuts down after its consumers. No program runs by then, so this is printed. */
void sim_gpio_shutdown(struct platform_device *pdev)
{
	struct sim_gpio *gpio = platform_get_drvdata(pdev);
	struct sim_chip *chip;

	list_for_each_entry(chip, &gpio->chips, gpio_node)
		pr_emerg("rtc-sim: %s at shutdown: parked %d running %d\n", chip->label,
			 sim_parked(chip), model_running(&chip->model));
}
