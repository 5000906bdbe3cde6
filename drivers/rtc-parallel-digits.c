// SPDX-License-Identifier: GPL-2.0-only
/* Between a chip's calendar digits and seconds since 1970 */

#include <linux/bcd.h>
#include <linux/export.h>

#include "rtc-parallel-internal.h"

/* Bad BCD such as 0x1a would convert to a legal number, so it is -1 here. */
int rtc_parallel_field(u8 raw, bool binary)
{
	if (binary)
		return raw;

	return (raw & 0xf) > 9 || raw > 0x99 ? -1 : bcd2bin(raw);
}
EXPORT_SYMBOL_GPL(rtc_parallel_field);

/* Sources differ on whether a 58321 calls noon 12 or 0, so both are taken. */
int rtc_parallel_hour(u8 raw, bool binary, bool twelve_hour, bool pm)
{
	int hour = rtc_parallel_field(raw, binary);

	if (hour < 0 || hour > (twelve_hour ? 12 : 23))
		return -1;

	return twelve_hour ? hour % 12 + (pm ? 12 : 0) : hour;
}
EXPORT_SYMBOL_GPL(rtc_parallel_hour);

int rtc_parallel_decode(const struct rtc_parallel_digits *d, time64_t *time)
{
	int year = rtc_parallel_field(d->year, d->binary);
	struct rtc_time tm = {
		.tm_sec = rtc_parallel_field(d->sec, d->binary),
		.tm_min = rtc_parallel_field(d->min, d->binary),
		.tm_hour = rtc_parallel_hour(d->hour, d->binary, d->twelve_hour, d->pm),
		.tm_mday = rtc_parallel_field(d->mday, d->binary),
		.tm_mon = rtc_parallel_field(d->mon, d->binary) - 1,
		.tm_year = year + 100,
	};

	if (d->halted || year < 0 || year > 99 || rtc_valid_tm(&tm))
		return -EINVAL;

	*time = rtc_tm_to_time64(&tm);
	return 0;
}

/* Gives BCD and 24 hours. */
void rtc_parallel_encode(struct rtc_parallel *rp, time64_t time, struct rtc_parallel_digits *d)
{
	struct rtc_time tm, true_tm;

	rtc_time64_to_tm(time, &tm);
	rtc_time64_to_tm(rtc_parallel_true_time(rp, time), &true_tm);

	*d = (struct rtc_parallel_digits) {
		.sec = bin2bcd(tm.tm_sec),
		.min = bin2bcd(tm.tm_min),
		.hour = bin2bcd(tm.tm_hour),
		.mday = bin2bcd(tm.tm_mday),
		.mon = bin2bcd(tm.tm_mon + 1),
		.year = bin2bcd(tm.tm_year % 100),
		.wday = (true_tm.tm_wday + 7 - rp->first_weekday) % 7,
	};
}

/*
 * With start-year, the core folds every time into 2000-2099 before we see it.
 * Weekdays and the order of two times come right only when that is undone.
 */
time64_t rtc_parallel_true_time(struct rtc_parallel *rp, time64_t time)
{
	struct rtc_device *rtc = rp->rtc;
	time64_t span = rtc->range_max - rtc->range_min;

	if (time >= rtc->start_secs && time <= rtc->start_secs + span)
		return time;

	return time + rtc->offset_secs;
}
