/* SPDX-License-Identifier: GPL-2.0-only */
/* What a test case can use. Each case runs in a process of its own, on one chip. */
#ifndef SUITE_H
#define SUITE_H

#include <errno.h>
#include <fcntl.h>
#include <linux/rtc.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#define ARRAY_SIZE(a)	((int)(sizeof(a) / sizeof((a)[0])))
#define PRINTF(n)	__attribute__((format(printf, n, n + 1)))
#define NORETURN	__attribute__((noreturn))

typedef long long s64;

/* Durations are in nanoseconds; dates, HOUR and DAY in seconds. */
#define US		1000LL
#define MS		1000000LL
#define SECOND		1000000000LL
#define HOUR		3600LL
#define DAY		86400LL

#define Y2000		946684800LL
#define Y2100		4102444800LL
#define NEW_YEAR	1893456000LL	/* 2030: every digit changes */
#define START		1781526896LL	/* Monday 2026-06-15 12:34:56 */

/* What a chip and its wiring are. A case names the traits that it needs. */
enum trait {
	ANY = 0,
	IS_58321 = 1 << 0,
	IS_62421 = 1 << 1,
	IS_146818 = 1 << 2,
	DALLAS = 1 << 3,
	LINE = 1 << 4,		/* has an interrupt line */
	GPIO = 1 << 5,
	FAST = 1 << 6,		/* not behind an expander */
	WAKER = 1 << 7,		/* has wakeup-source */
	VRT = 1 << 8,		/* VRT is in use */
};

struct chip {
	char label[64];
	char device[128];	/* the platform device */
	const char *driver;
	unsigned int traits;
	int first_weekday;
	int ctl, state;		/* the model's files */
	char rtc[16];		/* "rtcN" while bound */
	int fd;			/* /dev/rtcN, or -1 */
};

struct test {
	const char *file;
	const char *name;
	const char *only;	/* the label of the one chip that it is for, or NULL */
	unsigned int needs;
	void (*run)(void);
};

void add_test(const struct test *test);

#define DEFINE_TEST(function, label, traits)						\
	static void function(void);							\
	static void __attribute__((constructor)) add_##function(void)			\
	{										\
		static const struct test test = {					\
			__FILE__, #function, label, traits, function			\
		};									\
		add_test(&test);							\
	}										\
	static void function(void)
#define TEST(function, traits)		DEFINE_TEST(function, NULL, traits)
#define TEST_ON(function, label)	DEFINE_TEST(function, label, ANY)

#define MAX_CHIPS	32
#define DEVICES		"/sys/bus/platform/devices"

/* main.c */
extern struct chip *chip;	/* the chip that all else acts on */
struct chip *find_chip(const char *label);
extern struct chip chips[];
extern int chip_count;

NORETURN PRINTF(3) void fail(const char *file, int line, const char *format, ...);
PRINTF(1) void context(const char *format, ...);
void check_range(const char *file, int line, const char *what, s64 value, s64 low, s64 high);

#define CHECK(ok)		((ok) ? (void)0 : fail(__FILE__, __LINE__, "not true: %s", #ok))
#define CHECK_IN(v, low, high)	check_range(__FILE__, __LINE__, #v, v, low, high)
#define CHECK_EQ(v, expected)	({ s64 e_ = (expected); CHECK_IN(v, e_, e_); })

static inline bool has(unsigned int traits)
{
	return (chip->traits & traits) == traits;
}

/* system.c */
PRINTF(1) const char *text(const char *format, ...);	/* lives for the next 15 calls */
const char *slurp(const char *path);			/* without its last newline, or NULL */
int spit(const char *path, const char *value);		/* 0 or -errno */
PRINTF(1) int shell(const char *format, ...);		/* the exit status */
extern char shell_output[];
s64 clock_ns(clockid_t clock);
void pause_for(s64 ns);
void pause_until(s64 raw_ns);
void set_system_clock(s64 ns);
bool in_virtual_time(void);
void log_open(void);
int logged(const char *words);		/* counts and forgets warnings and errors with @words */
const char *log_leftover(void);

/* model.c */
void find_chips(void);
PRINTF(1) void sim(const char *format, ...);
s64 state(const char *key);
s64 same_state(const char *key);	/* from the snapshot that state() last took */
const char *registers(void);
int reg(int address);
s64 next_readable(void);		/* when the next second can be read */
s64 settled_time(void);
int expected_weekday(s64 date);

/* events.c */
#define ONE_ALARM	(0x100 | RTC_IRQF | RTC_AF)
#define ONE_UPDATE	(0x100 | RTC_IRQF | RTC_UF)

s64 lateness(void);
s64 chip_lag(void);
void expect(int event, s64 date, bool by_line);
void expect_alarm(s64 date);
void expect_silence(void);

/* device.c: all return a value or -errno */
int try_bind(void);
void bind_chip(void);
void unbind_chip(void);
void start_at(s64 date);		/* binds a chip that has just begun the second @date */
s64 load_at(s64 before);
void open_rtc(void);
void close_rtc(void);
int rtc_ioctl(unsigned long request, const void *arg);
s64 read_time(void);
int set_time(s64 date);
int set_alarm(s64 date, bool enabled);
int wait_event(s64 timeout_ns);		/* what read() gives, or 0 */
int battery_flags(void);
void check_reading(void);		/* a read gives the model's time */
const char *attribute(const char *name);
int set_attribute(const char *name, const char *value);
const char *pps_name(void);
s64 pps_count(void);
int open_ram(void);
int request_lines(const char *controller, int first, int count, bool output, int bits);
int driver_timers(void);

#endif
