// SPDX-License-Identifier: GPL-2.0-only
/* Reading the kernel's log */

#include <fcntl.h>
#include <syslog.h>
#include <unistd.h>

#include "doctor/doctor.h"

/* Returns false, with no messages, if only root may read the log. */
bool read_kernel_log(const struct message **messages)
{
	int fd = open("/dev/kmsg", O_RDONLY | O_NONBLOCK);
	char record[8192];
	ssize_t length;

	*messages = NULL;
	if (fd < 0)
		return false;

	/* Each read gives "priority,number,microseconds,flags;text". EPIPE means some were lost. */
	while ((length = read(fd, record, sizeof(record) - 1)) > 0 || (length && errno == EPIPE)) {
		struct message *message;
		int priority, start = 0;
		double us;

		record[length > 0 ? length : 0] = '\0';
		if (sscanf(record, "%d,%*u,%lf,%*[^;];%n", &priority, &us, &start) != 2 || !start)
			continue;

		message = xzalloc(sizeof(*message));
		message->level = LOG_PRI(priority);
		message->seconds = us / 1e6;
		message->text = up_to(record + start, "\n");
		*messages = message;
		messages = &message->next;
	}
	close(fd);
	return true;
}
