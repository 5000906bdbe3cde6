// SPDX-License-Identifier: GPL-2.0-only
/* A healthy chip: the driver leaves it as it is, and a passing fault costs it nothing */

#include "suite.h"

/* D2 of the 4-bit chips, and D6 of the MC146818 */
#define DATA_LINE	24

static void check_healthy(void)
{
	check_reading();
	CHECK(!strcmp(read_attr("condition"), "ok"));
	CHECK_EQ(battery_flags(), 0);
}

static void check_nothing_is_written(void)
{
	static const s64 pauses[] = { 0, 1, 660, 5 * HOUR };

	unbind_chip();
	sim("clear");
	bind_chip();
	for (int i = 0; i < ARRAY_SIZE(pauses); i++) {
		sleep_for(pauses[i] * SECOND);
		check_healthy();
	}
	unbind_chip();
	CHECK_EQ(state("writes"), 0);
}

TEST(probes_and_reads_write_nothing, ANY)
{
	context("set by other software");
	check_nothing_is_written();

	context("set by the driver");
	bind_chip();
	CHECK_EQ(set_time(START), 0);
	check_nothing_is_written();

	context("with an alarm");
	bind_chip();
	CHECK_EQ(set_alarm(chip_time() + 20 * HOUR, true), 0);
	check_nothing_is_written();
}

TEST(a_glitch_at_probe_costs_nothing, GPIO | FAST_BUS)
{
	static const s64 lengths[] = { 2 * MS, 5 * MS, 100 * MS };

	for (int i = 0; i < 12 * ARRAY_SIZE(lengths); i++) {
		int cycle = i / ARRAY_SIZE(lengths) * 7;
		s64 length = lengths[i % ARRAY_SIZE(lengths)];

		context("%lld ms from cycle %d", length / MS, cycle);
		sim("chatter open %d %d %lld 0", DATA_LINE - i % 2, cycle, length / US);
		probe_before_carry(20 * MS);
		CHECK_EQ(state("bursts"), 1);
		sim("chatter off");
		CHECK_IN(lag_behind_system_clock(), -10 * MS, 10 * MS);
		check_healthy();
	}
}

/* These are the driver's parts of "prtc status". Bit 7 is an MC146818's VRT, UIP and SET. */
TEST(one_flipped_bit_marks_no_fault, FAST_BUS)
{
	int bit = has(IS_146818) ? 0x80 : 1, cycle;

	start_at(START);
	for (cycle = 0; !state("pending"); cycle++) {
		context("cycle %d", cycle);
		sim("flip %d %d", cycle, bit);
		check_healthy();
	}
	CHECK(cycle > 30);
	sim("disarm");
	unbind_chip();
	bind_chip();
	check_healthy();
}

/* With another value in register CE, the chip raises interrupts that the driver does not clear. */
TEST(one_flipped_bit_in_a_set_leaves_the_tick_as_it_was, IS_62421 | IRQ | FAST_BUS)
{
	int cycle, ce;

	start_at(START);
	CHECK_EQ(write_attr("tick", "64hz"), 0);
	ce = reg(0xe);
	for (cycle = 0; !state("pending"); cycle++) {
		context("cycle %d", cycle);
		/* Each set restarts the divider, so let a tick come between two sets. */
		sleep_for(20 * MS);
		sim("flip %d 8", cycle);
		CHECK_EQ(set_time(START), 0);
		CHECK_EQ(reg(0xe), ce);
	}
	CHECK(cycle > 30);
	sim("disarm");
}

TEST(a_power_cut_during_a_probe_leaves_the_alarm, IS_146818 | FAST_BUS)
{
	char before[32];

	start_at(START);
	CHECK_EQ(set_alarm(START + HOUR, true), 0);
	unbind_chip();
	snprintf(before, sizeof(before), "%d %d %d", reg(1), reg(3), reg(5));
	for (int cycle = 0; cycle < 130; cycle += 3) {
		context("cycle %d", cycle);
		sim("time %lld %lld", START, 8 * MS);
		sim("cut %d", cycle);
		try_bind();
		unbind_chip();
		CHECK_EQ(state("pending"), 0);
		sim("power 1");
		CHECK(!strcmp(before, text("%d %d %d", reg(1), reg(3), reg(5))));
		CHECK_EQ(logged("every register reads"), 1);
		ignore_logged("callbacks suppressed");
		sleep_for(SECOND);
	}
}

/* At each of these moments, equal digits fit a dead address line. */
TEST(no_date_and_no_pause_refuses_a_healthy_chip, FAST_BUS)
{
	static const s64 dates[] = {
		1321009871,	/* 2011-11-11 11:11:11 */
		1645568542,	/* 2022-02-22 22:22:22 */
		1798287972,	/* 2026-12-26 12:26:12 */
	};
	static const s64 pauses[] = { 1, 300, 2 * HOUR };

	for (int i = 0; i < ARRAY_SIZE(dates) * ARRAY_SIZE(pauses); i++) {
		s64 date = dates[i / ARRAY_SIZE(pauses)], pause = pauses[i % ARRAY_SIZE(pauses)];

		context("%lld, %lld s after the last read", date, pause);
		start_at(date - pause);
		sleep_for(pause * SECOND);
		check_reading();
	}
}

/*
 * With this address line low, a write to the interrupt enables reaches the year. The fault
 * begins at each cycle of the arming in turn, and lasts for @length.
 */
static void check_stray_writes(int line, s64 length)
{
	int restored = 0, cycles;

	start_at(START);
	sim("clear");
	CHECK_EQ(write_attr("tick", "1s"), 0);
	cycles = state("cycles");

	for (int cycle = cycles / 3; cycle < cycles * 2 / 3; cycle++) {
		s64 offset;

		context("cycle %d", cycle);
		start_at(START);
		offset = chip_offset();
		sim("chatter low %d %d %lld 0", line, cycle, length / US);
		write_attr("tick", "1s");
		sleep_for(length + 4 * SECOND);
		sim("chatter off");
		CHECK_IN(chip_offset() - offset, -10 * MS, 10 * MS);
		check_healthy();
		restored += logged("restoring the time");
		ignore_logged("wiring fault");
	}
	CHECK(restored > 0);
}

TEST_ON(a_time_that_a_stray_write_has_changed_is_put_back, "62421")
{
	check_stray_writes(20, 50 * MS);
}

TEST_ON(it_is_put_back_after_a_long_fault_too, "mc146818")
{
	check_stray_writes(19, 3 * SECOND);
}

/* After 20 minutes, the host's clock may have drifted by more than a second. */
TEST_ON(a_time_is_not_put_back_from_a_stale_phase, "62421")
{
	int write;

	start_at(START);
	trace_accesses();
	CHECK_EQ(write_attr("tick", "1s"), 0);
	write = cycles_before("eeee") + 2;

	start_at(START);
	sim("chatter low 20 %d %lld 0", write, 1200 * SECOND / US);
	CHECK(write_attr("tick", "1s") < 0);
	CHECK_EQ(logged("wiring fault"), 1);
	sleep_for(1210 * SECOND);
	sim("chatter off");
	CHECK(llabs(chip_time() - START) > DAY);
	CHECK_EQ(read_time(), -EINVAL);
}

/* Line 25 is D7, which carries VRT. */
static void check_probe_with_d7_low(int cycle, s64 length)
{
	context("%lld us from cycle %d", length / US, cycle);
	sim("chatter low 25 %d %lld 0", cycle, length / US);
	probe_before_carry(20 * MS);
	sim("chatter off");
	check_healthy();
}

TEST_ON(a_glitch_is_not_taken_for_an_empty_battery, "ds12887")
{
	int first;

	sim("time %lld %lld", START, 20 * MS);
	trace_accesses();
	bind_chip();
	first = cycles_before("ddd");

	for (int cycle = first - 8; cycle < first + 24; cycle += 2) {
		check_probe_with_d7_low(cycle, 100 * MS);
		/* This one covers the reads of register D, and is gone by the wiring check. */
		check_probe_with_d7_low(cycle, 20 * US);
	}
}

/* With this line faulty, another register answers for D. The fault outlasts the probe. */
static void check_battery_is_not_blamed(const char *fault, int first)
{
	for (int cycle = first; cycle < first + 8; cycle++) {
		context("%s from cycle %d", fault, cycle);
		unbind_chip();
		sim("time %lld %lld", START, 20 * MS);
		sim("chatter %s %d %lld 0", fault, cycle, 500 * MS / US);
		bind_chip();
		sleep_for(SECOND);
		sim("chatter off");
		check_healthy();
	}
}

TEST_ON(a_faulty_address_is_not_taken_for_an_empty_battery, "ds12887")
{
	int first;

	sim("time %lld %lld", START, 20 * MS);
	trace_accesses();
	bind_chip();
	first = cycles_before("ddd") - 4;

	check_battery_is_not_blamed("high 23", first);
	check_battery_is_not_blamed("low 18", first);
}

/* With D4 low, byte 4 of the RAM has the address of the minutes. */
TEST_ON(a_time_that_a_write_to_the_ram_has_changed_is_put_back, "mc146818")
{
	int fd, cycles;

	start_at(START);
	fd = open_ram();
	sim("clear");
	CHECK_EQ(pwrite(fd, "\x01", 1, 4), 1);
	cycles = state("cycles");

	/* The write and its read-back are between two equal checks. */
	sim("chatter low 22 %d %lld 0", cycles / 2 - 2, 3 * SECOND / US);
	CHECK_EQ(pwrite(fd, "\x01", 1, 4), -1);
	CHECK_EQ(reg(2), 1);
	sleep_for(10 * SECOND);
	sim("chatter off");
	CHECK_EQ(logged("wiring fault") + logged("restoring the time"), 2);
	CHECK_IN(chip_time() - START, 11, 12);
	check_healthy();
}
