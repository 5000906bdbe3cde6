// SPDX-License-Identifier: GPL-2.0-only
/*
 * rtc-readloop DEVICE: prints the time of RTC_RD_TIME in ns, for the pc benchmark.
 * A busy host only ever adds time, so this is the first percentile, not the median.
 */

#include "suite.h"

#define READS	5001

static int compare(const void *a, const void *b)
{
	return (*(const s64 *)a > *(const s64 *)b) - (*(const s64 *)a < *(const s64 *)b);
}

int main(int argc, char **argv)
{
	int fd = open(argv[argc - 1], O_RDONLY);
	static s64 took[READS];

	for (int i = 0; i < READS; i++) {
		struct timespec before, after;
		struct rtc_time time;

		clock_gettime(CLOCK_MONOTONIC, &before);
		if (ioctl(fd, RTC_RD_TIME, &time)) {
			perror(argv[argc - 1]);
			return 1;
		}
		clock_gettime(CLOCK_MONOTONIC, &after);
		took[i] = (after.tv_sec - before.tv_sec) * SECOND + after.tv_nsec - before.tv_nsec;
	}
	qsort(took, READS, sizeof(*took), compare);
	printf("%lld\n", took[READS / 100]);
	return 0;
}
