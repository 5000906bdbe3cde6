// SPDX-License-Identifier: GPL-2.0-only
/* What the datasheets forbid while BUSY or UIP is active, although a retry would often hide it */

#include "suite.h"

/* The digits change from 244 us after BUSY or UIP becomes active. */
#define CHANGING_US		260

TEST_ON(no_digit_is_read_while_busy_is_active, "58321")
{
	s64 pass;

	start_at(START);
	sim("clear");
	CHECK_EQ(read_time(), START);
	pass = state("reads");

	sleep_until(state("next_carry") + 10 * US);
	sim("clear");
	CHECK_EQ(read_time(), START + 1);
	/* The driver may read three more registers, this close to a new second. */
	CHECK_IN(state("reads"), pass, pass + 3);
}

/* A pass has 24 cycles. BUSY does not show for how long it has been active. */
TEST_ON(a_pass_that_ends_while_busy_is_active_is_repeated, "58321")
{
	s64 retries;

	start_at(START);
	retries = driver_counter("retries");
	sim("stall-to-carry 20 10");
	CHECK_EQ(read_time(), START + 1);
	CHECK_EQ(driver_counter("retries"), retries + 1);
}

/*
 * The reference signal on D1 is low for a part of each carry, and stays so if the crystal stops
 * there. No digit of 2001-01-04 01:45:10 has D1 high, so only that signal can verify the line.
 */
TEST_ON(the_reference_signals_are_not_judged_while_busy_is_active, "58321")
{
	sim("time %lld %lld", Y2000 + 369 * DAY + HOUR + 45 * 60 + 10, MS);
	sleep_until(state("next_carry") + CHANGING_US * US);
	sim("crystal 0");
	CHECK_EQ(reg(0xe) & 0x2, 0);
	bind_chip();
	CHECK_EQ(read_time(), -ETIMEDOUT);
	CHECK_EQ(logged("wiring fault"), 0);
}

/* With this switch, a write to the reset address does not end a carry. */
TEST_ON(no_digit_is_written_while_busy_is_active, "58321")
{
	s64 retries;
	int reset;

	sim("switch write-restarts 1");
	start_at(START);
	trace_accesses();
	CHECK_EQ(set_time(START), 0);
	reset = cycles_before("d01d2");

	start_at(START);
	retries = driver_counter("retries");
	sim("carry %d", reset);
	sim("stall %d %d", reset, CHANGING_US);
	CHECK_EQ(set_time(NEW_YEAR), 0);
	/* A write that was lost would have cost a second try. */
	CHECK_EQ(driver_counter("retries"), retries);
	CHECK_EQ(state("pending"), 0);
	CHECK_EQ(chip_time(), NEW_YEAR);
}

/* The carry swallows the first write of the set, and the power fails among the digits. */
TEST_ON(a_carry_does_not_keep_a_set_from_invalidating_the_year, "58321")
{
	int first;

	start_at(START);
	trace_accesses();
	CHECK_EQ(set_time(START), 0);
	first = cycles_before("cccd01d2");

	start_at(START);
	sim("stall-to-carry %d %d", first, CHANGING_US);
	sim("cut %d", first + 20);
	CHECK_EQ(set_time(NEW_YEAR), -EIO);
	CHECK_EQ(reg(0xc), 0xf);
	CHECK_EQ(logged("cannot set the time"), 1);
	ignore_logged("wiring fault");
}

/* After a set, even one that has failed, the driver arms the chip anew. */
TEST_ON(no_alarm_register_is_written_while_uip_is_active, "mc146818-mem")
{
	start_at(START);
	CHECK_EQ(set_alarm(START + 100, true), 0);
	sleep_for(10 * MS);
	sim("busy 1");
	sim("clear");
	CHECK_EQ(write_attr("tick", "1s"), -ETIMEDOUT);
	CHECK_EQ(set_time(START), -ETIMEDOUT);
	CHECK_EQ(logged("stays busy"), 1);
	sleep_for(100 * MS);
	CHECK_EQ(state("writes"), 0);
	sim("busy 0");
}

TEST_ON(a_set_writes_nothing_to_a_chip_that_was_never_ready, "58321")
{
	sim("busy 1");
	bind_chip();
	CHECK_EQ(set_time(START), -ETIMEDOUT);
	CHECK_EQ(logged("stays busy"), 1);
	CHECK_EQ(state("writes"), 0);
}

/* Leaves the chip unbound with an alarm in its registers, and 8 ms before a tick. */
static void store_alarm(void)
{
	start_at(START);
	CHECK_EQ(set_alarm(START + 100, true), 0);
	unbind_chip();
	sim("time %lld %lld", START, 8 * MS);
}

static void check_alarm_is_taken_over(void)
{
	bind_chip();
	CHECK_EQ(state("pending"), 0);
	CHECK_EQ(atoll(read_attr("wakealarm")), START + 100);
}

/* Each of the first cycles is stalled into an update, which may end among the reads after it. */
TEST_ON(a_probe_does_not_take_the_alarm_from_an_update, "mc146818-mem")
{
	sim("slow %lld", 10 * US);
	for (int cycle = 0; cycle < 100; cycle += 6) {
		for (int left = 25; left < 150; left += 40) {
			context("cycle %d, with %d us left", cycle, left);
			store_alarm();
			sim("stall-to-carry %d %lld", cycle, state("carry_ns") / US - left);
			check_alarm_is_taken_over();
		}
	}
}

/* The error comes while the probe polls for the chip's tick, which takes most of its GPIO calls. */
TEST_ON(a_gpio_error_in_a_probe_does_not_cost_the_alarm, "mc146818")
{
	for (int call = 6000; call < 6040; call += 5) {
		context("GPIO call %d", call);
		store_alarm();
		sim("time %lld %lld", START, 200 * MS);
		sim("gpio-error %d", call);
		check_alarm_is_taken_over();
	}
}

/* The probe cannot read its alarm, but the owner must get a device to see the error on. */
TEST_ON(a_chip_that_stays_busy_is_bound, "mc146818-mem")
{
	sim("busy 1");
	bind_chip();
	CHECK_EQ(read_time(), -ETIMEDOUT);
}
