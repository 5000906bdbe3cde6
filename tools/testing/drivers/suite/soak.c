// SPDX-License-Identifier: GPL-2.0-only
/*
 * Random operations and faults, checked against the model's own time
 *
 * One process, the owner, sets the time and alarms, rebinds the driver and cuts the
 * power. Three readers read the time, change the tick and use the RAM.
 * All share one descriptor table, because /dev/rtcN can be opened only once, and
 * all inject faults. SEED and OPERATIONS come from the environment.
 */

// job soak 25 suite matrix '@(58321|62421|mc146818|*-mem|62421-wide)' soak --leaks

#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "suite.h"

#define READERS		3
#define RAM_SHARE	16
#define TIMELINES	8

/* The 58321's first second is up to 31.25 ms off, and a carry takes up to 2.3 ms. */
#define SET_ERROR	(34 * MS)

/* At least this many operations lie between two faults. */
#define FAULT_GAP	8

/* The first operations meet no fault, so nothing excuses an error or a message among them. */
#define QUIET_START	600

enum fault { STALL, FLIP, GPIO_ERROR, LOST_IRQ, FAULTS };

/* A set: the second @date began at some moment from @first to @last, on the model's clock. */
struct timeline {
	atomic_llong date, first, last;
	atomic_bool stalled_and_cut;
};

/* The state at the start of an operation */
struct start {
	s64 now, time, setting, rebinding, faults[FAULTS];
	int pending;		/* a fault that may still strike, or FAULTS */
};

static struct {
	atomic_llong operations, reads, sets, alarms, ticks, ram, rebinds, cuts;
	atomic_llong faults[FAULTS], errors, stalled, quiet_since;
	atomic_int last_fault;
	atomic_llong setting;	/* odd while the time is being changed */
	atomic_llong rebinding;	/* odd while the device may be unbound, or without power */
	struct start last_bind;
	int irq_warnings;	/* since then */
	atomic_int in_sysfs;
	struct timeline timelines[TIMELINES];
	char rtc[16];
} *shared;

static s64 wanted, phase;

static s64 pick(s64 below)
{
	return (((s64)random() << 31) | random()) % below;
}

/* Only our own GPIO controller can make a call fail. */
static bool can_inject(enum fault fault)
{
	if (fault == GPIO_ERROR)
		return has(GPIO) && !has(PI_DRIVER);

	return fault != LOST_IRQ || has(IRQ);
}

static void maybe_inject(void)
{
	static const s64 stalls[] = { 50, 300, 2500, 20000, 1000000, 2200000 };
	enum fault fault = pick(FAULTS);
	int cycle = pick(pick(4) ? 28 : 90);

	if (shared->operations < QUIET_START)
		return;

	if (state("pending"))
		shared->quiet_since = shared->operations;
	if (shared->operations - shared->quiet_since < FAULT_GAP || pick(8) ||
	    !can_inject(fault) || (fault == LOST_IRQ && pick(8)))
		return;

	shared->quiet_since = shared->operations;
	shared->last_fault = fault;
	shared->faults[fault]++;
	if (fault == STALL) {
		s64 us = stalls[pick(in_virtual_time() && !pick(8) ? ARRAY_SIZE(stalls) : 3)];

		shared->stalled += us * US;
		sim("stall %d %lld", cycle, us);
	} else if (fault == FLIP) {
		sim("flip %d %d", cycle, 1 << pick(has(IS_146818) ? 8 : 4));
	} else if (fault == GPIO_ERROR) {
		sim("gpio-error %lld", pick(300));
	} else {
		sim("lose-irq 1");
	}
}

static struct start begin(void)
{
	struct start o = { .setting = shared->setting, .rebinding = shared->rebinding };

	maybe_inject();
	for (int i = 0; i < FAULTS; i++)
		o.faults[i] = shared->faults[i];
	o.pending = shared->operations - shared->quiet_since < FAULT_GAP || state("pending") ?
		    shared->last_fault : FAULTS;
	o.time = state("time");
	o.now = last_state("now");
	return o;
}

/* Returns whether such a fault can have struck since @o. */
static bool met(const struct start *o, enum fault fault)
{
	return o->pending == (int)fault || shared->faults[fault] != o->faults[fault];
}

static bool overlaps_rebind(const struct start *o)
{
	return o->rebinding % 2 || shared->rebinding != o->rebinding;
}

/* Fails unless a rebind or an injected fault explains @err. A flip counts only if @by_flip. */
static void check_error(const struct start *o, s64 err, bool by_flip)
{
	shared->errors++;
	if (overlaps_rebind(o) || (err == -EIO && met(o, GPIO_ERROR)) || (by_flip && met(o, FLIP)))
		return;

	fail(__FILE__, __LINE__, "error %lld with no fault to explain it", err);
}

static struct timeline *last_set(void)
{
	return &shared->timelines[(shared->sets - 1) % TIMELINES];
}

/* Returns whether, after @set, the chip can have shown @reading between @from and @to. */
static bool lies_on(const struct timeline *set, s64 reading, s64 from, s64 to)
{
	return reading >= set->date &&
	       reading >= set->date + (from - set->last - SET_ERROR) / SECOND &&
	       reading <= set->date + (to - set->first + SET_ERROR) / SECOND;
}

static void check_result(const struct start *o, s64 reading)
{
	s64 after = state("time") + last_state("carrying"), now = last_state("now");

	if (reading < 0) {
		check_error(o, reading, false);
	} else if (o->setting % 2 || shared->setting != o->setting) {
		for (int i = 0; i < TIMELINES; i++)
			if (lies_on(&shared->timelines[i], reading, o->now, now))
				return;
		if (last_set()->stalled_and_cut)
			puts("# the set met a stall and a cut: see troubleshooting.md");
		fail(__FILE__, __LINE__, "%lld is neither the old time nor the new, but %lld s off",
		     reading, reading - last_set()->date - (now - last_set()->first) / SECOND);
	} else {
		CHECK_IN(reading, o->time, after);
	}
}

static void do_read(void)
{
	struct start o = begin();
	s64 reading;

	/* The core can deadlock if one of its sysfs files is read while it unregisters. */
	shared->in_sysfs++;
	if (shared->rebinding % 2 == 0 && !pick(8)) {
		const char *seconds = read_file(text("/sys/class/rtc/%s/since_epoch", shared->rtc));

		reading = seconds ? atoll(seconds) : -errno;
		shared->in_sysfs--;
	} else {
		shared->in_sysfs--;
		reading = read_time();
	}
	check_result(&o, reading);
	shared->reads++;
}

static void do_ram(int reader)
{
	int offset = reader * RAM_SHARE + pick(RAM_SHARE - 4);
	unsigned int value = random(), back = 0;
	struct start o = begin();
	int fd = open_ram();

	if (fd < 0 || pwrite(fd, &value, 4, offset) != 4 || pread(fd, &back, 4, offset) != 4)
		check_error(&o, -errno, true);
	else if (!overlaps_rebind(&o))
		CHECK_EQ(back, value);
	if (fd >= 0)
		close(fd);
	shared->ram++;
}

static void do_tick(const char *rate)
{
	struct start o = begin();
	int err = write_file(text("/sys/class/rtc/%s/tick", shared->rtc), rate);

	/* Not every chip has every rate. */
	if (err && err != -EINVAL)
		check_error(&o, err, true);
	shared->ticks++;
}

static void run_reader(int reader)
{
	static const char * const rates[] = { "off", "off", "1h", "1min", "1s", "4hz", "64hz" };

	while (shared->operations < wanted) {
		s64 what = pick(100);

		if (what < 3)
			sleep_until(state("next_carry") - 300 * US + pick(3 * MS));
		else if (what < 50)
			sleep_for(pick(10 * MS));

		if (what >= 98)
			do_tick(rates[pick(ARRAY_SIZE(rates))]);
		else if (what >= 90 && has(IS_146818))
			do_ram(reader);
		else
			do_read();
		shared->operations++;
	}
}

static s64 announce_date(void)
{
	s64 date = Y2000 + DAY + pick(Y2100 - Y2000 - 30 * DAY);

	/* Half of the dates are just before midnight, so that many digits carry. */
	if (pick(2))
		date += DAY - date % DAY - 1 - pick(4);

	shared->sets++;
	last_set()->date = date;
	last_set()->stalled_and_cut = false;
	last_set()->first = state("now");
	last_set()->last = last_set()->first + SECOND - SET_ERROR;
	return date;
}

/* A set can wait for readers in the RTC core, so the new second may begin late. */
static void set_until_done(void)
{
	struct start o = begin();
	s64 date = announce_date(), took;

	CHECK_EQ(set_time(date), 0);
	took = state("now") - o.now;
	phase = chip_offset();
	CHECK_IN(date * SECOND - o.now - phase, -32 * MS, took + 100 * MS);
	last_set()->first = date * SECOND - phase;
	last_set()->last = date * SECOND - phase;
	CHECK_EQ(last_state("weekday"), expected_weekday(last_state("time")));
}

static void do_set(void)
{
	shared->setting++;
	set_until_done();
	shared->setting++;
}

static void do_alarm(void)
{
	s64 date = chip_time() + 1 + pick(3), stalled = shared->stalled;
	struct start o = begin();
	int err = set_alarm(date, true);

	if (err) {
		check_error(&o, err, false);
		return;
	}

	while (!(wait_event(SECOND) & RTC_AF))
		CHECK_IN(state("time"), 0, date + 4 + (shared->stalled - stalled) / SECOND);

	CHECK(state("time") + last_state("carrying") >= date);
	shared->alarms++;
}

/* Takes the messages that a fault since the last bind explains, and returns their number. */
static int take_explained_messages(void)
{
	const struct start *o = &shared->last_bind;
	int silent = 0;

	/* Each of these faults can hide an interrupt. The driver warns once for each bind. */
	if (met(o, LOST_IRQ) || met(o, FLIP) || met(o, GPIO_ERROR))
		silent = logged("is silent");
	shared->irq_warnings += silent;

	/* The RTC core logs this when it cannot read the time to set an alarm. */
	return silent + (met(o, GPIO_ERROR) ? logged("__rtc_set_alarm") : 0);
}

/* Fails on any other message. The driver's worker can log one while this runs. */
static void check_log(void)
{
	while (unexpected_message())
		if (!take_explained_messages())
			fail(__FILE__, __LINE__, "the kernel logged: %s", unexpected_message());

	CHECK_IN(shared->irq_warnings, 0, has(IRQ));
}

/* Takes the messages of a set that lost its power, and returned @err. */
static void check_log_after_cut(int err)
{
	/* Rate limiting can drop the message. */
	CHECK_IN(logged("cannot set the time"), 0, err != 0);
	CHECK_IN(logged("callbacks suppressed"), 0, err != 0);
	CHECK_IN(logged("wiring fault"), 0, 1);
	ignore_logged("__rtc_set_alarm");
	shared->irq_warnings += logged("is silent");

	/* STD.P works without CS1. A flag that rises during the cut cannot be cleared. */
	if (has(IS_62421))
		shared->irq_warnings += logged("is stuck");
}

/* Only an injected fault may fail a probe. */
static void bind_despite_faults(const struct start *o)
{
	for (int tries = 1; try_bind(); tries++) {
		CHECK(tries < 5);
		CHECK(met(o, GPIO_ERROR) || met(o, FLIP));
		CHECK_EQ(logged("the bus does not work") + logged("cannot be requested"), 1);
		CHECK_IN(logged("setup of GPIO"), 0, met(o, GPIO_ERROR));
	}
}

/* The descriptor stays open during the unbind, and keeps its number. */
static void do_rebind(bool cut)
{
	int fd = chip->fd, tries = 0, err = 0;
	struct start o = begin();
	s64 reading;

	shared->rebinding++;
	while (shared->in_sysfs)
		sleep_for(MS);

	if (cut) {
		shared->setting++;
		sim("cut %lld", pick(200));
		err = set_time(announce_date());
		if (state("now") < last_set()->last)
			last_set()->last = last_state("now");
		last_set()->stalled_and_cut = met(&o, STALL);
		sim("disarm");
		shared->cuts++;
	}

	chip->fd = -1;
	unbind_chip();
	if (cut)
		check_log_after_cut(err);
	check_log();
	shared->last_bind = o;
	shared->irq_warnings = 0;

	sim("power 1");
	bind_despite_faults(&o);
	CHECK(dup2(chip->fd, fd) == fd);
	close(chip->fd);
	chip->fd = fd;
	memcpy(shared->rtc, chip->rtc, sizeof(shared->rtc));

	o.rebinding = shared->rebinding;
	do {
		o.now = state("now");
		reading = read_time();
	} while (reading == -EIO && ++tries < 10);

	if (cut || reading < 0) {
		/* A flip in the one read of VRT is reported, but must cost the chip no time. */
		if (!cut) {
			CHECK(reading == -EINVAL && met(&o, FLIP) && has(IS_146818));
			CHECK_EQ(state("running"), 1);
			CHECK_IN(chip_offset() - phase, -2 * US, 2 * US);
		}
		shared->setting += !cut;
		o.setting = shared->setting;
		check_result(&o, reading);
		set_until_done();
		shared->setting++;
	}
	shared->rebinding++;
	shared->rebinds++;
}

static void run_owner(void)
{
	while (shared->operations < wanted) {
		s64 what = pick(100);

		sleep_for(pick(200 * MS));
		if (what < 35) {
			do_alarm();
		} else if (what < 70) {
			do_set();
		} else if (what < 80) {
			do_tick(has(IS_58321) ? "1024hz" : "8192hz");
			sleep_for(3 * MS);
			do_tick("off");
		} else {
			do_rebind(what < 90);
		}
		shared->operations++;

		/* No second is lost, and none gained. */
		CHECK_IN(chip_offset() - phase, -2 * US, 2 * US);
		check_log();
	}
}

static void print_counts(unsigned int seed)
{
	printf("# %s, seed %u: %lld operations: %lld reads, %lld sets, %lld alarms, ", chip->label,
	       seed, shared->operations, shared->reads, shared->sets, shared->alarms);
	printf("%lld tick changes, %lld RAM, %lld rebinds; %lld power cuts, %lld stalls, ",
	       shared->ticks, shared->ram, shared->rebinds, shared->cuts, shared->faults[STALL]);
	printf("%lld flips, %lld GPIO errors, %lld lost interrupts; ", shared->faults[FLIP],
	       shared->faults[GPIO_ERROR], shared->faults[LOST_IRQ]);
	printf("%lld errors returned\n", shared->errors);
}

TEST(random_operations_and_faults_give_no_wrong_time, FAST_BUS)
{
	unsigned int seed = atoi(getenv("SEED") ?: "1");
	int status;

	shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
		      -1, 0);
	CHECK(shared != MAP_FAILED);
	wanted = atoll(getenv("OPERATIONS") ?: "3600");
	context("repeat with: make soak SEED=%u OPERATIONS=%lld", seed, wanted);

	shared->last_bind.pending = FAULTS;
	srandom(seed);
	start_at(START);
	memcpy(shared->rtc, chip->rtc, sizeof(shared->rtc));
	do_set();

	for (int i = 0; i <= READERS; i++) {
		if (syscall(SYS_clone, CLONE_FILES | SIGCHLD, 0, 0, 0, 0))
			continue;

		prctl(PR_SET_PDEATHSIG, SIGKILL);
		srandom(seed * (READERS + 2) + i + 1);
		if (i < READERS)
			run_reader(i);
		else
			run_owner();
		exit(0);
	}
	while (wait(&status) > 0)
		CHECK_EQ(status, 0);

	sim("disarm");
	check_log();
	print_counts(seed);
}

/* Lists the devices and resources that a probe creates. The caller frees the result. */
static char *inventory(void)
{
	CHECK_EQ(shell("%s; %s; %s", "ls /dev /sys/class/rtc /sys/class/pps /sys/class/wakeup",
		       "ls /sys/bus/nvmem/devices /sys/kernel/debug/regmap /proc/driver",
		       "grep -h -e rtc- -e '|' /proc/iomem /proc/interrupts /sys/*/debug/gpio"), 0);
	return strdup(shell_output);
}

/* The machine looks for leaked memory afterwards, if it was started with --leaks. */
TEST(binding_and_unbinding_leaves_nothing_behind, FAST_BUS)
{
	int rounds = atoi(getenv("ROUNDS") ?: "40");
	char *before, *after;

	start_at(START);
	unbind_chip();
	before = inventory();
	for (int round = 0; round < rounds; round++) {
		int held = -1, pps = -1;

		context("round %d", round);
		start_at(START);
		if (round % 2 && has(IRQ))
			CHECK_EQ(write_attr("tick", "1s"), 0);
		if (round % 3 == 0) {
			CHECK_EQ(rtc_ioctl(RTC_UIE_ON, NULL), 0);
			CHECK_EQ(rtc_ioctl(RTC_PIE_ON, NULL), 0);
			held = dup(chip->fd);
			pps = open(text("/dev/%s", pps_name()), O_RDONLY);
		}
		sleep_for(round % 7 * 100 * US);
		unbind_chip();
		if (held >= 0) {
			struct rtc_time time;

			CHECK(ioctl(held, RTC_RD_TIME, &time) && errno == ENODEV);
			close(held);
			close(pps);
		}
	}
	after = inventory();
	CHECK(!strcmp(before, after));
	CHECK_EQ(wake_ups_during(10 * SECOND), 0);
	free(before);
	free(after);
}
