// SPDX-License-Identifier: GPL-2.0-only
/* Adapting the commands in a fix to this machine */

#include "doctor/doctor.h"

/* Returns the live tree's clock that @device was created for, or a negative number. */
static int node_of(const struct doctor *doctor, const char *device)
{
	for_each_live_clock(node, doctor)
		if (!strcmp(basename(device_at(tree_path(doctor->live, node)) ?: ""), device))
			return node;

	return -FDT_ERR_NOTFOUND;
}

/* Returns the arguments that prtc check needs for a clock on GPIO, or NULL if it needs none. */
static const char *check_arguments(const struct doctor *doctor, int node)
{
	const char *words = skip_prefix(chip_of(doctor->live, node)->name, "rtc-");
	struct wiring wiring;

	for_each_clock(clock, &doctor->boot)
		if (!strcmp(clock->name, fdt_get_name(doctor->live, node, NULL)))
			return doctor->boot.clocks->next ? clock->setting : NULL;

	/* Another board's node may spread over several controllers, with other cells. */
	if (!machine_is_pi() || wiring_from_node(&wiring, doctor->live, node))
		return text("--gpiochip LABEL %s d0=N d1=N ... (see man prtc)", words);

	for_each_signal(s, wiring.wired)
		words = text("%s %s=%d", words, signal_name(s), wiring.pin[s]);

	return text("%s%s%s", words, wiring.pin[DIR] == UNWIRED ? " nodir" : "",
		    tree_getprop(doctor->live, node, "interrupts") ? "" : " noirq");
}

/* Returns @fix for the clock @device, with what its commands need in order to work here. */
const char *adapt_fix(const struct doctor *doctor, const char *device, const char *fix)
{
	int node;

	if (strstr(fix, "sudo hwclock") && !first_file("{/usr,}/sbin/hwclock"))
		fix = text("sudo apt install util-linux-extra\n%s", fix);
	if (!strstr(fix, "sudo prtc check"))
		return fix;

	node = node_of(doctor, device);
	if (!tree_getprop(doctor->live, node, "cs-gpios"))
		return "Check the chip's supply and address, and who has its ports in /proc/iomem.";
	if (check_arguments(doctor, node))
		return text("%s\nGive prtc check these arguments: %s", fix,
			    check_arguments(doctor, node));

	return fix;
}
