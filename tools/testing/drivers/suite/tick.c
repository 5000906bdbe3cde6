// SPDX-License-Identifier: GPL-2.0-only
/* The chips' own periodic interrupts */

#include "suite.h"

static const char *expected_rates(void)
{
	if (has(IS_58321 | GPIO | FAST_BUS))
		return has(IRQ) ? "off 1h 1min 1s 1024hz" : "off 1024hz";
	if (!has(IRQ))
		return "off";
	if (!has(IS_146818))
		return has(IS_62421 | FAST_BUS) ? "off 1h 1min 1s 64hz" : "off 1h 1min 1s";
	if (!has(FAST_BUS))
		return "off 1s 2hz 4hz 8hz 16hz";

	return "off 1s 2hz 4hz 8hz 16hz 32hz 64hz 128hz 256hz 512hz 1024hz 2048hz 4096hz 8192hz";
}

/* Returns the key of the model's counter for @rate. Sets @span to the time of a few edges. */
static const char *counter(const char *rate, s64 *span)
{
	if (strstr(rate, "hz")) {
		*span = atoi(rate) > 256 ? 100 * MS : 1200 * MS;
		return "periodic";
	}
	if (!strcmp(rate, "1h")) {
		*span = 3 * HOUR * SECOND;
		return "hours";
	}
	if (!strcmp(rate, "1min")) {
		*span = 3 * 60 * SECOND;
		return "minutes";
	}
	*span = 3 * SECOND;
	return "seconds";
}

/*
 * Returns the model's count of edges, and sets @events to the count of PPS events. Both are
 * taken between two edges, when no edge is still on its way to the PPS device.
 */
static s64 count_edges(const char *key, s64 *events)
{
	s64 edges, settle = has(FAST_BUS) ? 40 * US : 40 * MS;

	if (strcmp(key, "periodic"))
		sleep_until(next_second() + 500 * MS);
	do {
		edges = state(key);
		sleep_for(settle);
		*events = pps_count();
	} while (state(key) != edges);

	return edges;
}

/* Selects @rate, runs @meanwhile or sleeps, and returns how many edges gave no PPS event. */
static s64 ticks_lost(const char *rate, void (*meanwhile)(void))
{
	s64 span, edges, events, edges_before, events_before;
	const char *key = counter(rate, &span);

	context("%s", rate);
	CHECK_EQ(write_attr("tick", rate), 0);
	CHECK(!strcmp(read_attr("tick"), rate));
	/* A change of rate starts a pulse of 7.8 ms in a 62421, which can hide the first tick. */
	sleep_for(has(FAST_BUS) ? 10 * MS : 500 * MS);

	edges_before = count_edges(key, &events_before);
	if (meanwhile)
		meanwhile();
	else
		sleep_for(span);
	edges = count_edges(key, &events) - edges_before;

	CHECK(edges > 0);
	return edges - (events - events_before);
}

TEST(only_the_rates_that_the_wiring_allows_are_offered, ANY)
{
	static const char * const wrong[] = {
		"3hz", "3", "16384", "-1", "hz", "1hzhz", "offhz", "on", "1s 1h", "\n",
		"0000000000000000001",
	};

	start_at(START);
	CHECK(!strcmp(read_attr("tick_available"), expected_rates()));
	CHECK_EQ(!!pps_name(), strcmp(expected_rates(), "off") != 0);
	for (int i = 0; i < ARRAY_SIZE(wrong); i++)
		CHECK_EQ(write_attr("tick", wrong[i]), -EINVAL);
	CHECK_EQ(write_attr("tick", has(IS_146818) ? "1min" : "2hz"), -EINVAL);
	CHECK(!strcmp(read_attr("tick"), "off"));
	CHECK_EQ(write_attr("tick", "off\n"), 0);
}

TEST(a_rate_may_be_spelt_in_the_usual_ways, IRQ | FAST_BUS)
{
	const char *fast = has(IS_62421) ? "64" : "1024";
	static const char * const second[] = { "1hz", "1Hz", "1HZ\n", "1", "1S" };
	static const char * const units[] = { "Hz", "", "\n" };

	start_at(START);
	for (int i = 0; i < ARRAY_SIZE(second); i++) {
		CHECK_EQ(write_attr("tick", second[i]), 0);
		CHECK(!strcmp(read_attr("tick"), "1s"));
		CHECK_EQ(write_attr("tick", i % 2 ? "0" : "OFF"), 0);
		CHECK(!strcmp(read_attr("tick"), "off"));
	}
	for (int i = 0; i < ARRAY_SIZE(units); i++) {
		CHECK_EQ(write_attr("tick", text("%s%s", fast, units[i])), 0);
		CHECK(!strcmp(read_attr("tick"), text("%shz", fast)));
		CHECK_EQ(write_attr("tick", "0\n"), 0);
	}
}

TEST(every_edge_at_every_rate_is_an_event, ANY)
{
	char *rates = strdup(expected_rates());

	start_at(START);
	strtok(rates, " ");
	for (const char *rate; (rate = strtok(NULL, " "));)
		CHECK_EQ(ticks_lost(rate, NULL), 0);
	free(rates);

	CHECK_EQ(write_attr("tick", "off"), 0);
	sleep_for(SECOND);
	sim("clear");
	CHECK_EQ(wake_ups_during(HOUR * SECOND), 0);
	CHECK_EQ(state("irqs") + last_state("cycles"), 0);
	if (has(GPIO))
		CHECK_EQ(last_state("parked"), 1);
}

/* Runs update interrupts for 3 s, with an alarm and three reads among them. */
static void use_everything(void)
{
	s64 date = chip_time();

	CHECK_EQ(rtc_ioctl(RTC_UIE_ON, NULL), 0);
	CHECK_EQ(set_alarm(date + 2, true), 0);
	for (int i = 1; i <= 3; i++) {
		expect(i == 2 ? ONE_UPDATE + 0x100 + RTC_AF : ONE_UPDATE, date + i, true);
		sleep_for(123 * MS);
		CHECK_EQ(read_time(), date + i);
	}
	CHECK_EQ(rtc_ioctl(RTC_UIE_OFF, NULL), 0);
}

/* The manual allows five reads for each update interrupt. use_everything() adds three. */
#define MAX_READS	(3 * 5 + 3)

TEST(ticks_alarm_updates_and_reads_work_together, IRQ | FAST_BUS)
{
	static const char * const rates[] = { "1h", "1min", "1s", "64hz", "1024hz" };

	for (int i = 0; i < ARRAY_SIZE(rates); i++) {
		/* The 58321's 1024 Hz shares a pin with the data, so a read can hide one edge. */
		bool on_data_pin = has(IS_58321) && !strcmp(rates[i], "1024hz");

		if (!strstr(expected_rates(), text(" %s", rates[i])))
			continue;

		start_at(NEW_YEAR - 3);
		CHECK_IN(ticks_lost(rates[i], use_everything), 0, on_data_pin ? MAX_READS : 0);
	}
}

TEST(ppstest_sees_each_second_as_it_begins, IRQ | FAST_BUS)
{
	const char *line = shell_output;
	int count = 0;
	s64 carry;

	start_at(START);
	carry = state("next_carry") + (has(IS_146818) ? last_state("carry_ns") : 0);
	carry += clock_ns(CLOCK_REALTIME) - clock_ns(CLOCK_MONOTONIC_RAW);
	CHECK_EQ(write_attr("tick", "1s"), 0);
	CHECK(!strcmp(read_attr(text("device/pps/%s/name", pps_name())), chip->rtc));

	shell("ppstest /dev/%s & sleep 3.5; kill $!", pps_name());
	while ((line = strstr(line + 1, "- assert "))) {
		s64 sec, ns, sequence;

		if (sscanf(line, "- assert %lld.%lld, sequence: %lld", &sec, &ns, &sequence) != 3)
			break;

		CHECK_IN(sec * SECOND + ns - carry - count * SECOND, -5 * US, 20 * US);
		CHECK_EQ(sequence, ++count);
	}
	CHECK_EQ(count, 3);
}

TEST(ticks_resume_after_a_lost_interrupt_and_a_set, IRQ | FAST_BUS)
{
	start_at(START);
	CHECK_EQ(write_attr("tick", "1s"), 0);
	sim("lose-irq 1");
	sleep_for(6 * SECOND);
	CHECK_EQ(ticks_lost("1s", NULL), 0);
	CHECK_EQ(set_time(NEW_YEAR), 0);
	CHECK_EQ(ticks_lost("1s", NULL), 0);
}

static void stick_irq_for(s64 ns)
{
	sim("irq stuck");
	sleep_for(ns);
	sim("irq ok");
}

/* A level-triggered IRQ storms at once. An edge-triggered one takes 2.5 s to count as failed. */
TEST(ticks_return_by_themselves_after_a_stuck_irq, IRQ)
{
	start_at(START);
	CHECK_EQ(write_attr("tick", "1s"), 0);
	for (int round = 0; round < 2; round++) {
		s64 before;

		context("round %d", round);
		stick_irq_for(5 * SECOND);
		CHECK_EQ(logged("the interrupt line is "), !round);
		sleep_for(55 * SECOND);
		sleep_until(next_second() + 500 * MS);
		before = pps_count();
		sleep_for(3 * SECOND);
		CHECK_EQ(pps_count() - before, 3);
		CHECK(!strcmp(read_attr("condition"), "ok"));
	}
}

TEST_ON(short_glitches_on_the_irq_do_not_add_up_to_a_storm, "mc146818")
{
	start_at(START);
	CHECK_EQ(write_attr("tick", "1s"), 0);
	sim("clear");
	for (int i = 0; i < 40; i++) {
		sim("chatter low 26 0 300 0");
		sleep_for(20 * MS);
	}
	CHECK_EQ(logged("is stuck"), 0);
	CHECK(state("irqs") > 200);
}

TEST_ON(writing_the_same_rate_retries_a_stuck_irq_at_once, "mc146818-mem")
{
	start_at(START);
	CHECK_EQ(write_attr("tick", "4hz"), 0);
	stick_irq_for(SECOND);
	CHECK_EQ(logged("is stuck"), 1);
	CHECK_EQ(ticks_lost("4hz", NULL), 0);
}

TEST_ON(an_irq_that_stays_stuck_is_logged_once_and_rarely_retried, "mc146818-mem")
{
	static const char * const rates[] = { "off", "1s", "8192hz" };

	for (int i = 0; i < ARRAY_SIZE(rates); i++) {
		context("%s", rates[i]);
		start_at(START);
		CHECK_EQ(write_attr("tick", rates[i]), 0);
		sim("clear");
		sim("irq stuck");
		sleep_for(20 * MS);
		CHECK_EQ(logged("is stuck"), 1);

		/* The first storm and three retries, of 100 interrupts besides real ticks */
		sleep_for(170 * SECOND);
		CHECK_IN(state("irqs"), 400, i < 2 ? 420 : 470);
		CHECK(!strcmp(read_attr("condition"), "line-failed"));
		sim("irq ok");
	}
}

/* Each set starts a new second, so these come too often for the chip to give a tick. */
TEST(sets_that_put_the_tick_off_are_no_silent_line, IRQ | FAST_BUS)
{
	start_at(START);
	CHECK_EQ(write_attr("tick", "1s"), 0);
	for (int i = 0; i < 8; i++) {
		sleep_for(has(IS_146818) ? 0 : 400 * MS);
		CHECK_EQ(set_time(START), 0);
		CHECK(!strcmp(read_attr("condition"), "ok"));
	}
}

/*
 * The bus is so slow that the next tick comes just after both handlers have finished. The
 * handlers run in the order of binding, so each chip is the busy one in turn.
 */
TEST_ON(a_busy_chip_on_a_shared_irq_is_no_storm, "shared-a")
{
	struct chip *pair[] = { chip, find_chip("shared-b") };

	for (int i = 0; i < 2; i++) {
		chip = pair[i];
		start_at(START);
		sim("slow 20000");
	}
	for (int busy = 0; busy < 2; busy++) {
		s64 before[2];

		context("chip %d is busy", busy);
		for (int i = 0; i < 2; i++) {
			chip = pair[i];
			CHECK_EQ(write_attr("tick", i == busy ? "8192hz" : "8hz"), 0);
			before[i] = pps_count();
		}
		sleep_for(SECOND / 8);
		CHECK_EQ(logged("is stuck"), 0);
		for (int i = 0; i < 2; i++) {
			chip = pair[i];
			/* A tick can be on its way, and the test's own steps take time. */
			if (i == busy)
				CHECK_IN(pps_count() - before[i], 1024 - 1, 1024 + 50);
			else
				CHECK_IN(pps_count() - before[i], 1, 2);
		}
	}
}

/* One handler disables the IRQ for both, whether or not its own chip has ticks enabled. */
TEST_ON(ticks_return_after_a_shared_irq_was_stuck, "shared-a")
{
	struct chip *ticking = chip;
	s64 before;

	chip = find_chip("shared-b");
	start_at(START);
	chip = ticking;
	start_at(START);
	CHECK_EQ(write_attr("tick", "1s"), 0);
	stick_irq_for(SECOND);
	sleep_for(55 * SECOND);
	CHECK_EQ(logged("is stuck"), 2);

	before = pps_count();
	sleep_for(3 * SECOND);
	CHECK_EQ(pps_count() - before, 3);
}

/* The kernel's 11-minute sync does this to a chip that is slightly slow. */
TEST(a_set_just_before_a_tick_loses_only_that_tick, IRQ | FAST_BUS)
{
	s64 before;

	start_at(START);
	CHECK_EQ(write_attr("tick", "1s"), 0);
	sleep_until(next_second() + 100 * MS);
	before = pps_count();
	sleep_until(state("next_carry") - 50 * MS);
	CHECK_EQ(set_time(START + 2), 0);

	/* An MC146818 runs on for half a second before it is written, and so keeps the tick. */
	sleep_until(next_second() + 2500 * MS);
	CHECK_EQ(pps_count() - before, chip_time() - (START + 2) + has(IS_146818));
	CHECK(!strcmp(read_attr("condition"), "ok"));
}

TEST(ticks_return_after_a_reset_of_the_chip, IS_146818 | IRQ)
{
	static const char * const rates[] = { "1s", "4hz" };

	start_at(START);
	for (int i = 0; i < 10; i++) {
		s64 before;

		context("round %d", i);
		CHECK_EQ(write_attr("tick", rates[i % 2]), 0);
		sleep_for(SECOND + i * 310 * MS);
		sim("pulse-reset");
		CHECK_EQ(reg(11) & 0x70, 0);
		sleep_for(50 * MS);
		before = pps_count();
		sleep_for(2950 * MS);
		CHECK(pps_count() > before);
	}
	CHECK_EQ(ticks_lost("4hz", NULL), 0);
}

/* The error can come while the bus is being switched back to the reference signal. */
TEST(a_gpio_error_does_not_end_the_1024_hz, IS_58321 | GPIO | FAST_BUS)
{
	start_at(START);
	CHECK_EQ(write_attr("tick", "1024hz"), 0);
	for (int call = 0; ; call++) {
		s64 reading, before;

		context("call %d", call);
		sleep_for(MS);
		sim("gpio-error %d", call);
		reading = read_time();
		if (state("pending"))
			break;

		CHECK(reading == -EIO || reading >= START);
		before = pps_count();
		sleep_for(3 * MS);
		CHECK(pps_count() > before);
	}
	sim("disarm");
}

/* The driver does not arm a chip over faulty wiring, but it must still free the IRQ of D0. */
TEST(unbinding_with_a_loose_wire_ends_the_1024_hz, IS_58321 | GPIO | FAST_BUS)
{
	start_at(START);
	CHECK_EQ(write_attr("tick", "1024hz"), 0);
	sim("wire open 23");
	CHECK_EQ(read_time(), -EIO);
	CHECK_EQ(logged("wiring fault"), 1);
	unbind_chip();
	CHECK_EQ(shell("cat /proc/interrupts"), 0);
	CHECK(!strstr(shell_output, chip->device));
	CHECK_EQ(state("parked"), 1);
}

TEST(rmmod_works_with_an_alarm_armed_and_ticks_running, ANY)
{
	const char *fastest = strrchr(expected_rates(), ' ');

	start_at(START);
	CHECK_EQ(write_attr("tick", fastest ? fastest + 1 : "off"), 0);
	CHECK_EQ(set_alarm(START + 2, true), 0);
	sleep_for(20 * MS);
	close_rtc();
	CHECK_EQ(shell("rmmod %s", chip->driver), 0);

	sim("clear");
	CHECK_EQ(wake_ups_during(10 * SECOND), 0);
	CHECK_EQ(state("irqs") + last_state("cycles"), 0);
	if (has(GPIO))
		CHECK(last_state("parked") && !last_state("requested"));
	CHECK_EQ(shell("modprobe %s", chip->driver), 0);
}
