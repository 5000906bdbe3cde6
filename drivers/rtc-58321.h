/* SPDX-License-Identifier: GPL-2.0-only */
/* Registers of the RTC-58321 and MSM58321. User space includes this file too. */
#ifndef RTC_58321_H
#define RTC_58321_H

/* Each field is two registers: the units here, the tens at the next address. */
#define RTC58321_SEC		0x0
#define RTC58321_MIN		0x2
#define RTC58321_HOUR		0x4
#define RTC58321_WDAY		0x6	/* one register */
#define RTC58321_MDAY		0x7
#define RTC58321_MON		0x9
#define RTC58321_YEAR		0xb
#define RTC58321_YEAR10		0xc
#define RTC58321_RESET		0xd	/* a write clears the last five divider stages */
#define RTC58321_REF		0xe	/* reference signals, for as long as READ is high */
#define RTC58321_REGS		16

/* In the tens of hours */
#define RTC58321_H10_PM		0x4
#define RTC58321_H10_24H	0x8

/* In the tens of days, the leap code: it selects which year in four is a leap year. */
#define RTC58321_D10_LEAP	0xc

#define RTC58321_REF_1024HZ	0x1
#define RTC58321_REF_1S		0x2
#define RTC58321_REF_1MIN	0x4
#define RTC58321_REF_1H		0x8

/* A cycle on GPIO. Each time is at least a quarter over the datasheet's, given beside it. */
#define RTC58321_STROBE_NS	2000	/* the nominal width: strobe-ns scales the others */
#define RTC58321_SETUP_NS	300	/* tCS, tAS, tDS: 0 */
#define RTC58321_LATCH_NS	2000	/* tAW: 500 */
#define RTC58321_HOLD_NS	300	/* tAH: 100 */
#define RTC58321_PULSE_NS	2500	/* tWW: 2000; tRA: 2000 with 10 kOhm and 78 pF */
#define RTC58321_RECOVERY_NS	1400	/* tDD: 1000 */

#define RTC58321_CARRY_US	450	/* BUSY is low for 427 us (figure 5) */
#define RTC58321_RESET_TOLERANCE_MS 32	/* the first second is up to 1/32 s off (figure 13) */

#endif
