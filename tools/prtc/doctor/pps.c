// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whether a clock's PPS device can take the number of another source
 *
 * PPS devices are numbered in the order of their probes. A GPS that was /dev/pps0 may become
 * /dev/pps1 at any boot, and its time server then listens to the clock without complaint.
 */

#include <ctype.h>

#include "doctor/doctor.h"

#define SERVER_FILES								\
	"/etc/{chrony/chrony.conf,chrony/conf.d/*.conf,chrony.conf,ntp.conf,ntpsec/ntp.conf,default/gpsd}"

/* Returns the name of a PPS device that is neither ours nor a network card's, or NULL. */
static const char *running_source(void)
{
	for_each_file(path, "/sys/class/pps/pps*") {
		const char *name = read_line(text("%s/name", path)) ?: "";

		if (!matches(name, "@(rtc|ptp)+([0-9])"))
			return text("/dev/%s (%s)", basename(path), name);
	}
	return NULL;
}

/* Returns the node of a PPS source that the next boot will have, or NULL. */
static const char *next_boots_source(const void *tree)
{
	int node = -1;

	while (tree && (node = fdt_node_offset_by_compatible(tree, node, "pps-gpio")) >= 0)
		if (tree_is_enabled(tree, node))
			return tree_path(tree, node);

	return NULL;
}

/* Returns a time server's setting that names a PPS device by its number, or NULL. */
static const char *configured_source(void)
{
	for_each_file(path, SERVER_FILES) {
		for_each_token(line, read_file(path, NULL), "\n") {
			const char *device = strstr(strsep(&line, "#"), "/dev/pps");

			if (device && isdigit((unsigned char)*skip_prefix(device, "/dev/pps")))
				return text("%s in %s", up_to(device, " \t\r\":"), path);
		}
	}
	return NULL;
}

bool examine_pps(struct doctor *doctor)
{
	const char *other = running_source() ?: next_boots_source(doctor->boot.tree) ?:
			    configured_source();
	const char *fix = "Add the property no-pps to the clock's node, and reboot.";

	if (doctor->boot.clocks)
		fix = "Add the parameter nopps to the clock's overlay line, and reboot.";

	for_each_file(path, "/sys/class/pps/pps*") {
		const char *name = read_line(text("%s/name", path)) ?: "";

		if (other && matches(name, "rtc+([0-9])"))
			report_advice(&doctor->report, "pps",
				      text("%s\nIf you use its ticks, call it /dev/pps-%s, %s", fix,
					   name, "and give the other source a fixed name too."),
				      "%s has /dev/%s, and may take the number of another source: %s",
				      name, basename(path), other);
	}
	return true;
}
