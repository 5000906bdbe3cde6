/* SPDX-License-Identifier: GPL-2.0-only */
/* The clock layer's interface for chip drivers */
#ifndef RTC_PARALLEL_CLOCK_CHIP_H
#define RTC_PARALLEL_CLOCK_CHIP_H

#include <linux/bits.h>
#include <linux/ktime.h>
#include <linux/types.h>

#include "../bus/chip.h"

/* What can be wrong with a clock. With any of the first four, it has no valid time. */
#define RTC_PARALLEL_STOPPED		BIT(0)	/* a control bit stops it */
#define RTC_PARALLEL_BAD_DATE		BIT(1)	/* its digits are no real date */
#define RTC_PARALLEL_TIME_LOST		BIT(2)	/* it lost power, or its time jumped */
#define RTC_PARALLEL_NO_TICK		BIT(3)	/* its seconds do not count, or once did not */
#define RTC_PARALLEL_LEAP_CODE		BIT(4)	/* its leap year selection is not Gregorian */
#define RTC_PARALLEL_SUMMER_TIME	BIT(5)	/* it will change to summer time by itself */
#define RTC_PARALLEL_WIRING		BIT(6)	/* it does not answer, or a bus line is faulty */

/**
 * struct rtc_parallel_digits - a date as a chip holds it, without the flag bits
 * @sec: seconds
 * @min: minutes
 * @hour: hours
 * @mday: day of the month, from 1
 * @mon: month, from 1
 * @year: year of the century
 * @wday: weekday from 0 to 6. It is written but never read
 * @binary: the fields are binary numbers, not BCD
 * @twelve_hour: @hour counts to 12
 * @pm: with @twelve_hour, it is afternoon
 * @faults: RTC_PARALLEL_STOPPED and the like, as far as the registers show them
 * @alarm: the alarm registers for seconds, minutes and hours, if the chip has any
 * @alarm_on: their interrupt is enabled
 * @ticks_on: another interrupt is enabled, and would need to be acknowledged
 */
struct rtc_parallel_digits {
	u8 sec, min, hour, mday, mon, year, wday;
	bool binary, twelve_hour, pm;
	u8 faults;
	u8 alarm[3];
	bool alarm_on, ticks_on;
};

/**
 * struct rtc_parallel_clock_ops - how to read and set a chip's time
 * @carry_us: how long the digits can take to change, once a second. The library waits
 *	at least this long between passes, and after an interrupt. 0 for a chip that flags its carry
 *	until the end, and interrupts only after it
 * @first_edge_ms: default delay from @write to the start of the next second. The time
 *	that @write itself takes is not allowed for
 * @first_edge_late_ms: by how much that delay can be longer
 * @mode: optional; fills in the format, the faults and the interrupts from the control
 *	registers. Called within the transfer of each pass that checks the wiring
 * @read: reads each time register once, within a transfer. The result may be torn.
 *	Fails the transfer with RTC_PARALLEL_BUSY if the chip shows that it is carrying.
 *	The low bits of register 0 must be the units of seconds
 * @cannot_set: optional; returns true if the chip must not be set to these digits
 * @write: loads the digits, which are BCD in 24-hour format, and restarts the second.
 *	Its first write must make the clock read as invalid. Its last makes it valid
 *	again, and must not be done unless the digits have read back, nor after the
 *	deadline. Returns RTC_PARALLEL_PROTECTED or RTC_PARALLEL_BUSY only if it gave
 *	up before loading the digits
 * @battery: optional; returns one of the RTC_VL_* bits, or 0. Called within a transfer
 * @record_loss: for a chip whose @battery reports RTC_VL_DATA_INVALID only once; makes
 *	@mode report a lost time until the next @write, without changing the time
 */
struct rtc_parallel_clock_ops {
	u32 carry_us;
	u32 first_edge_ms;
	u32 first_edge_late_ms;
	void (*mode)(void *priv, struct rtc_parallel_digits *digits);
	void (*read)(void *priv, struct rtc_parallel_digits *digits);
	bool (*cannot_set)(void *priv, const struct rtc_parallel_digits *digits);
	enum rtc_parallel_result (*write)(void *priv, const struct rtc_parallel_digits *digits,
					  ktime_t deadline);
	int (*battery)(void *priv);
	enum rtc_parallel_result (*record_loss)(void *priv);
};

int rtc_parallel_decode_field(u8 raw, bool binary);
int rtc_parallel_decode_hour(const struct rtc_parallel_digits *digits);

#endif
