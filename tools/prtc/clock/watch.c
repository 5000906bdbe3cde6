// SPDX-License-Identifier: GPL-2.0-only
/* prtc watch: a live clock, driven by update interrupts */

#include "clock/rtc.h"

static void end_line(void)
{
	putchar('\n');
}

int run_watch(const struct options *options)
{
	bool live = isatty(STDOUT_FILENO);
	struct rtc *rtc = choose_rtc(options->args[0]);

	rtc_open(rtc);
	if (ioctl(rtc->fd, RTC_UIE_ON, 0))
		die_on_read_error(rtc, errno);
	if (live)
		atexit(end_line);

	for (long i = 0; !options->count || i < options->count; i++) {
		const struct text *mark = text_mark();
		bool came = rtc_wait_irq(rtc, 3000) & RTC_UF;
		struct edge edge = { .at = now() };

		die_on_read_error(rtc, rtc_read_time(rtc, &edge.date));
		if (!came)
			die(EXIT_FAULT, "%s: no update interrupt for 3 s", rtc->id);

		printf("%s%s UTC  %+.0f ms%s", live ? "\r" : "", date_text(edge.date),
		       rtc_offset_ms(&edge), live ? "  " : "\n");
		fflush(stdout);
		text_release(mark);
	}
	return 0;
}
