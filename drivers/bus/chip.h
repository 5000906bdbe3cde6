/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The bus layer's interface for chip drivers
 *
 * A transfer is a series of register accesses between rtc_parallel_begin() and
 * rtc_parallel_end(). It holds the bus lock and keeps the chip selected. After
 * the first error in a transfer, writes are skipped and reads return 0, and
 * rtc_parallel_end() returns that error. A driver can therefore list its
 * accesses as the datasheet does, and check for an error once.
 */
#ifndef RTC_PARALLEL_BUS_CHIP_H
#define RTC_PARALLEL_BUS_CHIP_H

#include <linux/gpio/consumer.h>
#include <linux/ktime.h>

/* Every chip has its time and control registers among the first 16. */
#define RTC_PARALLEL_CLOCK_REGS	16

struct rtc_parallel_bus;

/**
 * struct rtc_parallel_timing - a bus cycle on GPIO, in ns; gpio.c has a diagram
 * @strobe: default of the strobe-ns property. A larger value scales all other times
 * @setup: from stable address or data to the start of a strobe
 * @latch: width of the address strobe
 * @hold: from the end of the address strobe until the address may change
 * @pulse: width of a read or write strobe
 * @recovery: from the end of that strobe to the next cycle
 */
struct rtc_parallel_timing {
	u32 strobe, setup, latch, hold, pulse, recovery;
};

/**
 * struct rtc_parallel_bus_config - a chip's bus
 * @data_bits: number of data lines
 * @address_bits: number of address lines, or 0 if addresses are sent on the data lines
 * @registers: number of registers
 * @skip_regs: a bit for each of the first 16 registers that the wiring check does not compare
 * @unused_bits: for each of those registers, the bits that do not exist
 * @write_recovery_us: pause after each write, on any bus
 * @timing: the cycle on GPIO
 * @test_data: tests the data lines within a transfer, leaving the chip as it was, and
 *	returns those that fail. @unverified are those that the reads so far did not verify.
 *	It may fail the transfer with -EBUSY, to be called again a little later
 * @is_present: optional; returns true if the chip is there although its registers look
 *	like a fault. Called within a transfer. Its argument has the data lines that were
 *	high in every register, if any
 * @set_idle: optional; called with true after each transfer and with false before the next
 */
struct rtc_parallel_bus_config {
	unsigned int data_bits;
	unsigned int address_bits;
	unsigned int registers;
	u16 skip_regs;
	u8 unused_bits[RTC_PARALLEL_CLOCK_REGS];
	unsigned int write_recovery_us;
	struct rtc_parallel_timing timing;
	u8 (*test_data)(void *priv, u8 unverified);
	bool (*is_present)(void *priv, u8 high);
	int (*set_idle)(void *priv, bool idle);
};

/* The clock for all of the library's time stamps. NTP neither steps nor slews it. */
static inline ktime_t rtc_parallel_now(void)
{
	return ktime_get_raw();
}

/**
 * struct rtc_parallel_reg - an entry for rtc_parallel_write_all()
 * @reg: the register
 * @val: its new value
 * @mask: the bits that must read back. A chip need not store the others
 *
 * On a 4-bit bus, a @mask above 0xf makes this a pair of registers: the units digit
 * goes to @reg, and the tens digit to @reg + 1.
 */
struct rtc_parallel_reg {
	u8 reg, val, mask;
};

void rtc_parallel_begin(struct rtc_parallel_bus *bus);
int __must_check rtc_parallel_end(struct rtc_parallel_bus *bus);

/* These must be called within a transfer. */
void rtc_parallel_fail(struct rtc_parallel_bus *bus, int err);
u8 rtc_parallel_read(struct rtc_parallel_bus *bus, u8 reg);
void rtc_parallel_write(struct rtc_parallel_bus *bus, u8 reg, u8 val);
u8 rtc_parallel_read_pair(struct rtc_parallel_bus *bus, u8 reg);
u8 rtc_parallel_read_stable(struct rtc_parallel_bus *bus, u8 reg, u8 mask);
void rtc_parallel_write_check(struct rtc_parallel_bus *bus, u8 reg, u8 val, u8 mask, int err);
void rtc_parallel_write_before(struct rtc_parallel_bus *bus, u8 reg, u8 val, ktime_t deadline);
void rtc_parallel_write_all(struct rtc_parallel_bus *bus, const struct rtc_parallel_reg *regs,
			    unsigned int count);
void rtc_parallel_check_addresses(struct rtc_parallel_bus *bus);
u8 rtc_parallel_test_register(struct rtc_parallel_bus *bus, u8 reg, u8 saved, const u8 *patterns,
			      unsigned int count);
u8 rtc_parallel_restore(struct rtc_parallel_bus *bus, u8 reg, u8 val);
int rtc_parallel_error(struct rtc_parallel_bus *bus);

/* These are for a chip on GPIO only. */
int rtc_parallel_get_gpios(struct rtc_parallel_bus *bus, const char *name, enum gpiod_flags flags,
			   struct gpio_desc **lines, int min, int max);
int rtc_parallel_start_read(struct rtc_parallel_bus *bus, u8 reg);
int rtc_parallel_data_irq(struct rtc_parallel_bus *bus);

#endif
