// SPDX-License-Identifier: GPL-2.0-only
/*
 * One wire that fails in the middle of an operation, and chatters or stays broken for a while
 *
 * Each trial draws a date, a wire, a kind of fault, the bus cycle at which it begins, and its
 * length. No reading may be wrong, and the chip must keep its time. A fault of up to 100 ms
 * must fail no operation. SEED and TRIALS come from the environment, and so does FIRST, the
 * number of the first trial.
 */

// job chatter 40 suite matrix '@(58321|62421|mc146818|*-i2c)' chatter
// job chatter-ds12887 10 suite circuits ds12887 chatter

#include <sys/mman.h>
#include <sys/wait.h>

#include "suite.h"

#define GLITCH		(100 * MS)

/* The fault of the present trial */
static s64 length;
static bool forces_writes;

/* What chip_offset() must be, and by how much it may differ */
static s64 offset, tolerance;

/* Each trial is a process, so that the sweep goes on after one has failed. */
static struct {
	int struck, errors, restored, vrt;
} *counts;

static s64 pick(s64 below)
{
	return (((s64)random() << 31) | random()) % below;
}

static s64 random_date(void)
{
	return Y2000 + DAY + pick(Y2100 - Y2000 - 60 * DAY);
}

/* The driver puts back a time that a write of its own has changed, to within half a second. */
static void allow_for_restore(void)
{
	if (logged("restoring the time")) {
		counts->restored++;
		tolerance = 600 * MS;
	}
}

static void check_success(int err)
{
	counts->errors += err != 0;
	if (length <= GLITCH && !forces_writes)
		CHECK_EQ(err, 0);
}

static void check_read(void)
{
	s64 from = state("now"), reading = read_time();

	check_success(reading < 0 ? reading : 0);
	if (reading >= 0)
		CHECK_IN(reading, (from + offset - tolerance) / SECOND,
			 (state("now") + offset + tolerance) / SECOND);
}

static void do_read(void)
{
	check_read();
	CHECK(!state("writes") || forces_writes);
}

static void do_condition(void)
{
	check_success(strcmp(read_attr("condition"), "ok"));
	CHECK(!state("writes") || forces_writes);
}

/*
 * An MC146818's VRT shows a loss of power to one read only, so the driver must believe a fault
 * that strikes just that read. It records the loss, and refuses the time until a set.
 */
static void end_trial_for_low_vrt(void)
{
	sim("chatter off");
	CHECK_EQ(read_time(), -EINVAL);
	CHECK(strstr(read_attr("condition"), "time-lost"));
	CHECK_EQ(read_time(), must_set(START));
	counts->vrt++;
	exit(0);
}

static void do_probe(void)
{
	s64 limit = has(FAST_BUS) ? 10 * MS : 130 * MS;
	int err;

	set_system_clock(Y2000 * SECOND);
	err = try_bind();
	check_success(err);
	if (forces_writes)
		return;

	if (!err && has(VRT) && !has(DALLAS) && state("writes"))
		end_trial_for_low_vrt();
	CHECK_EQ(state("writes"), 0);
	if (length <= GLITCH || clock_ns(CLOCK_REALTIME) > (Y2000 + DAY) * SECOND)
		CHECK_IN(lag_behind_system_clock(), length <= GLITCH ? -limit : -SECOND,
			 length <= GLITCH ? limit : SECOND);
	if (!err)
		check_read();
}

/* A set that fails must leave the old time. */
static void do_set(void)
{
	s64 date = random_date(), new = date * SECOND - state("now");
	int err = set_time(date);

	check_success(err);
	if (!err) {
		offset = new;
		tolerance = has(FAST_BUS) ? 110 * MS : 600 * MS;
	}
}

static void do_arm(void)
{
	check_success(write_attr("tick", "1s"));
	check_success(set_alarm(chip_time() + 100, true));
	sleep_for(has(FAST_BUS) ? 10 * MS : 500 * MS);
	check_success(write_attr("tick", "off"));
	check_success(rtc_ioctl(RTC_AIE_OFF, NULL));
}

/* The alarm may come late, but never early. */
static void do_interrupts(void)
{
	s64 date = chip_time() + 2;
	int err = set_alarm(date, true);

	check_success(err);
	if (!err && !forces_writes) {
		CHECK(wait_event(length + 10 * SECOND) & RTC_AF);
		allow_for_restore();
		CHECK(state("now") + offset + tolerance >= date * SECOND);
	}
}

/* Loads a random date. Most chips are then set, and the others stand for other software's. */
static void prepare(void (*operation)(void))
{
	static const s64 pauses[] = { 0, 0, 1, 660, HOUR };

	unbind_chip();
	sim("reset");
	sim("time %lld %lld", random_date(), 8 * MS);
	bind_chip();
	if (pick(4))
		CHECK_EQ(set_time(random_date()), 0);
	if (operation == do_interrupts)
		CHECK_EQ(write_attr("tick", has(FAST_BUS) && !has(IS_58321) ? "64hz" : "1s"), 0);
	else if (operation == do_probe)
		unbind_chip();
	else
		sleep_for(pauses[pick(ARRAY_SIZE(pauses))] * SECOND);

	/* A probe polls until the next second, which takes the host a long time. */
	sleep_until(next_second() + (operation == do_probe ? 970 * MS : pick(SECOND)));
	offset = chip_offset();
	tolerance = 3 * MS;
	sim("clear");
}

static void start_fault(int cycles)
{
	static const char * const kinds[] = { "open", "high", "low" };
	static const s64 lengths[] = { 20 * US, 300 * US, 5 * MS, GLITCH, GLITCH, 3 * SECOND };
	int lines[MAX_LINES], count = find_lines(lines), line = lines[pick(count)], kind = pick(3);
	const char *command;

	/* A write strobe that is driven active writes by itself, whatever the driver does. */
	forces_writes = has(IS_58321) ? line == 13 && kind == 1 : line == 6 && kind == 2;
	length = lengths[pick(ARRAY_SIZE(lengths))];
	command = text("chatter %s %d %lld %lld %lld", kinds[kind], line, pick(cycles),
		       length / US, pick(3) ? 1 + pick(1000000) : 0);
	context("%s, at %lld", command, chip_time());
	sim("%s", command);
}

/* Lets the fault end, and checks what the chip holds and what the driver makes of it. */
static void check_afterwards(void (*operation)(void))
{
	static const char * const messages[] = {
		"wiring fault", "every register reads", "cannot set the time",
		"the bus does not work", "the interrupt line", "__rtc_set_alarm",
		"callbacks suppressed",
	};

	if (state("chattering"))
		sleep_for(length);
	sim("chatter off");
	sleep_for(5 * SECOND);

	allow_for_restore();
	for (int i = 0; i < ARRAY_SIZE(messages); i++)
		if (length > GLITCH || forces_writes || strstr(messages[i], "interrupt"))
			ignore_logged(messages[i]);

	if (forces_writes) {
		if (operation != do_probe)
			check_read();
		ignore_logged("");
	} else {
		CHECK(stored_time() >= 0);
		CHECK_IN(chip_offset() - offset, -tolerance, tolerance);
		if (chip->fd < 0)
			bind_chip();
		check_reading();
	}
	if (unexpected_message())
		fail(__FILE__, __LINE__, "the kernel logged: %s", unexpected_message());
}

static void trial(void (*operation)(void), int cycles)
{
	/* Drop what a failed trial has left. */
	unbind_chip();
	ignore_logged("");

	prepare(operation);
	start_fault(has(IS_62421) ? cycles / 2 : cycles);
	operation();
	counts->struck += state("bursts") > 0;
	check_afterwards(operation);
	exit(0);
}

/* @cycles is about as many as the operation takes, on a chip with a multiplexed bus. */
static void sweep(void (*operation)(void), const char *name, int cycles)
{
	int trials = atoi(getenv("TRIALS") ?: "20") / (has(FAST_BUS) ? 1 : 4);
	int seed = atoi(getenv("SEED") ?: "1"), first = atoi(getenv("FIRST") ?: "0"), failed = 0;

	counts = mmap(NULL, sizeof(*counts), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
		      -1, 0);
	CHECK(counts != MAP_FAILED);
	for (int i = first; i < first + trials; i++) {
		int status = -1;

		srandom(seed * 1000003U + i * 1009 + cycles);
		if (!fork())
			trial(operation, cycles);
		wait(&status);
		if (status)
			printf("# repeat that trial with SEED=%d FIRST=%d\n", seed, i);
		failed += status != 0;
	}
	printf("# %s, %s: %d trials, %d met a fault, %d errors returned, %d times restored\n",
	       chip->label, name, trials, counts->struck, counts->errors, counts->restored);
	if (counts->vrt)
		printf("# %s: %d faults were taken for a low VRT\n", chip->label, counts->vrt);
	CHECK_IN(counts->vrt, 0, 1 + trials / 50);
	CHECK_EQ(failed, 0);
	CHECK(counts->struck > 0);
}

TEST(during_a_read, GPIO)
{
	sweep(do_read, "read", 24);
}

TEST(during_a_read_of_the_condition, GPIO)
{
	sweep(do_condition, "condition", 32);
}

TEST(during_a_probe, GPIO)
{
	sweep(do_probe, "probe", 200);
}

TEST(during_a_set, GPIO)
{
	sweep(do_set, "set", 140);
}

TEST(during_arming, GPIO | IRQ)
{
	sweep(do_arm, "arming", has(IS_58321) ? 24 : 120);
}

TEST(during_interrupts, GPIO | IRQ)
{
	sweep(do_interrupts, "interrupts", 300);
}
