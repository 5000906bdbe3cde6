/* SPDX-License-Identifier: GPL-2.0-only */
/* What the two halves of prtc selftest share */
#ifndef SELFTEST_H
#define SELFTEST_H

#include "rtc.h"

/* selftest.c */
PRINTF(3) bool report(bool ok, const char *test, const char *format, ...);
void report_untested(const char *test, const char *why);
struct rtc_time to_rtc_time(time_t date);

/* selftest-write.c */
void test_setting(const struct rtc *rtc);
void test_ram(const struct rtc *rtc);

#endif
