// SPDX-License-Identifier: GPL-2.0-only
/* Writes over faulty wires: they cost no time that could be kept, and the chip can be set again */

// job spoilt-writes 25 suite matrix '@(58321|62421|mc146818)' spoilt-writes

#include "suite.h"

static void check_time_is_kept(s64 offset, s64 tolerance)
{
	CHECK(stored_time() >= 0);
	CHECK_IN(chip_offset() - offset, -tolerance, tolerance);
	check_reading();
}

TEST(a_chip_that_had_a_time_and_shows_none_is_not_written, IS_146818 | FAST_BUS | IRQ)
{
	start_at(START);
	sim("poke 0xb 0x82");
	sim("clear");
	CHECK_EQ(write_attr("tick", "1s"), -EINVAL);
	CHECK_EQ(state("writes"), 0);

	CHECK_EQ(set_time(NEW_YEAR), 0);
	CHECK(!read_file(text("/sys/class/rtc/%s/last_set_error_us", chip->rtc)));
	CHECK_EQ(write_attr("tick", "1s"), 0);
}

TEST(a_chip_that_has_no_time_to_lose_is_written, IS_146818 | FAST_BUS | IRQ)
{
	context("stopped at probe");
	sim("poke 0xb 0x82");
	bind_chip();
	CHECK_EQ(write_attr("tick", "2hz"), 0);

	context("after a jump");
	CHECK_EQ(set_time(START), 0);
	sim("skip 100");
	CHECK_EQ(write_attr("tick", "4hz"), 0);
	CHECK_EQ(logged("the time jumped"), 1);
}

/*
 * At 2055-05-07 05:00:01 with D1 low, the month answers for register A, and D0 is high in every
 * register. A new chip could hold just that.
 */
TEST_ON(a_dead_line_is_not_taken_for_a_new_chip, "mc146818")
{
	start_at(2693278801);
	for (int alarm = 1; alarm <= 5; alarm += 2)
		sim("poke %d 1", alarm);
	sim("wire low 19");
	CHECK_EQ(read_time(), -EIO);
	CHECK_EQ(logged("D1 is open"), 1);
}

/* Returns the bus cycles of a set, with the readings before and after its writes. */
static int cycles_of_a_set(void)
{
	start_at(START);
	CHECK_EQ(set_time(START), 0);
	sim("clear");
	CHECK_EQ(set_time(START), 0);
	return state("cycles");
}

/* The set comes at 0.7 s of the old second, so that shows if the divider is not reset. */
static void check_glitches_in_a_set(const char *fault, int us)
{
	int cycles = cycles_of_a_set();

	for (int cycle = 0; cycle < cycles * 2 / 3; cycle++) {
		s64 offset;

		context("cycle %d", cycle);
		sleep_until(next_second() + 700 * MS);
		offset = (NEW_YEAR + cycle * (DAY + 11)) * SECOND - state("now");
		sim("chatter %s %d %d 0", fault, cycle, us);
		CHECK_EQ(set_time(NEW_YEAR + cycle * (DAY + 11)), 0);
		sim("chatter off");
		check_time_is_kept(offset, 110 * MS);
	}
}

TEST_ON(a_lost_address_strobe_does_not_skip_the_divider_reset, "58321")
{
	check_glitches_in_a_set("open 27", 10);
}

TEST_ON(a_lost_write_strobe_does_not_skip_the_divider_reset, "62421")
{
	check_glitches_in_a_set("high 6", 20);
}

TEST_ON(a_wrong_address_does_not_skip_the_divider_reset, "mc146818")
{
	check_glitches_in_a_set("low 21", 10);
}

/* The set fails, with @fault from just before it until just after. */
static void check_failed_set(s64 date, const char *fault, s64 tolerance)
{
	s64 offset;

	context("%s", fault);
	start_at(date - 1);
	CHECK_EQ(set_time(date), 0);
	sleep_until(next_second() + MS);
	check_reading();
	offset = chip_offset();
	sim("%s", fault);
	CHECK(set_time(NEW_YEAR) < 0);
	sleep_for(10 * MS);
	fix_wires();
	sleep_for(5 * SECOND);
	check_time_is_kept(offset, tolerance);
	ignore_logged("");
}

/*
 * With D3 low, the control registers are out of reach. If the set went on, it would leave
 * the chip running with 0xf7 in its alarm registers, which looks like a dead D3 for ever.
 */
TEST_ON(a_set_that_cannot_stop_the_clock_writes_no_digits, "mc146818")
{
	int cycles = cycles_of_a_set();

	for (int cycle = 0; cycle < cycles / 2; cycle++) {
		char fault[64];

		snprintf(fault, sizeof(fault), "chatter low 21 %d 9000000 0", cycle);
		check_failed_set(START, fault, 600 * MS);
	}
}

/* With A1 high, the write that clears HOLD reaches CF, and starts the clock again. */
TEST_ON(a_set_that_fails_before_the_digits_does_not_reset_the_divider, "62421")
{
	int hold;

	start_at(START);
	trace_accesses();
	CHECK_EQ(set_time(START), 0);
	hold = cycles_before("fffd") + 3;

	for (int ms = 100; ms < 1000; ms += 200) {
		s64 offset;

		context("%d ms into the second", ms);
		start_at(START);
		offset = chip_offset();
		sleep_for(ms * MS);
		sim("chatter high 19 %d 2000000 0", hold - 1);
		CHECK_EQ(set_time(NEW_YEAR), -EIO);
		CHECK_EQ(logged("wiring"), 2);
		sleep_for(6 * SECOND);
		sim("chatter off");
		check_time_is_kept(offset, MS);
	}
}

/* With D1 and D4 crossed, bytes of the RAM answer for the minutes and the control registers. */
TEST_ON(ram_is_not_taken_for_the_control_registers, "mc146818")
{
	check_failed_set(1759059270, "wire swap 19 22", 600 * MS);
}

/* With WR held active, the chip looks stopped and takes no write. */
TEST_ON(a_time_that_a_failed_set_has_not_touched_is_not_written_again, "62421")
{
	check_failed_set(1759059270, "wire low 6", US);
}

/* The skip stands for what the writes of such a set can do. */
TEST_ON(a_time_that_changed_while_a_fault_hid_it_is_put_back, "62421")
{
	s64 offset;

	start_at(1759059270);
	offset = chip_offset();
	sim("wire low 6");
	CHECK(set_time(NEW_YEAR) < 0);
	CHECK_EQ(logged("it does not read back"), 1);
	sim("skip 100");
	fix_wires();
	sleep_for(5 * SECOND);
	CHECK_EQ(logged("restoring the time"), 1);
	check_time_is_kept(offset, 600 * MS);
}

/* Before 2020, the two registers that then answer for the reference signals are alike. */
TEST_ON(a_data_line_swapped_with_the_write_strobe_costs_no_time, "58321")
{
	check_failed_set(1204572522, "wire swap 13 23", MS);
}

TEST_ON(a_stopped_chip_with_d0_high_in_every_register_can_be_set, "62421")
{
	for (int i = 0; i < 15; i++)
		sim("poke %d 1", i);
	sim("poke 15 7");
	bind_chip();
	CHECK_EQ(read_time(), -EINVAL);
	CHECK_EQ(read_time(), must_set(START));
}

/* At 2026-12-31 13:15:11 with A3 low, all registers are odd, and CF seems to have STOP. */
TEST_ON(a_dead_address_line_is_not_taken_for_such_a_chip, "62421")
{
	check_failed_set(1798722910, "wire low 21", US);
}
