// SPDX-License-Identifier: GPL-2.0-only
/* The datasheets' bus timing, in ns. An interval that is not listed has no minimum. */

#include "timing.h"

const char * const timing_names[T_COUNT] = {
	[T_CYCLE]		= "cycle",
	[T_STROBE_TO_ALE]	= "data strobe to address strobe",
	[T_SELECT_TO_ALE]	= "select to address latch",
	[T_ALE_WIDTH]		= "address strobe",
	[T_ADDRESS_SETUP]	= "address setup",
	[T_ADDRESS_HOLD]	= "address hold",
	[T_ALE_TO_STROBE]	= "address strobe to data strobe",
	[T_SELECT_SETUP]	= "select setup",
	[T_SELECT_HOLD]		= "select hold",
	[T_RECOVERY]		= "recovery",
	[T_WRITE_RECOVERY]	= "write recovery",
	[T_READ_WIDTH]		= "read strobe",
	[T_ACCESS]		= "access",
	[T_RELEASE]		= "bus release",
	[T_WRITE_WIDTH]		= "write strobe",
	[T_DATA_SETUP]		= "data setup",
	[T_DATA_HOLD]		= "data hold",
};

/*
 * OKI MSM58321, "Switching Characteristics" (1) to (3). The latches are
 * transparent, and the set-up times of 0 run to the start of a pulse.
 */
const struct timing msm58321_timing = { {
	[T_ALE_WIDTH]		= { 500, "tAW" },
	[T_ADDRESS_SETUP]	= { 500, "tAS+tAW" },
	[T_ADDRESS_HOLD]	= { 100, "tAH" },
	[T_ALE_TO_STROBE]	= { 100, "tAH+tRI" },
	[T_ACCESS]		= { 1000, "tRA" },	/* plus the line's rise time: note 1 */
	[T_RELEASE]		= { 1000, "tDD" },
	[T_WRITE_WIDTH]		= { 2000, "tWW" },
	[T_DATA_SETUP]		= { 2000, "tDS+tWW" },
} };

/*
 * OKI MSM6242B, "Switching Characteristics" (1) and (3), with ALE at VDD.
 * Figures 4 and 6 time /CS0 as an address line. tDR has no upper limit there.
 *
 * The write recovery is in no datasheet. A real MSM6242 is reported to need between 1.4 and
 * 2.8 us: https://github.com/keirf/amiga-stuff/issues/11
 */
const struct timing msm6242_timing = { {
	[T_ADDRESS_SETUP]	= { 20, "tAW,tAR" },
	[T_ADDRESS_HOLD]	= { 10, "tWA" },
	[T_SELECT_SETUP]	= { 20, "tAW,tAR" },
	[T_SELECT_HOLD]		= { 10, "tWA" },
	[T_RECOVERY]		= { 60, "tRCV" },
	[T_WRITE_RECOVERY]	= { 2800, "reported" },
	[T_ACCESS]		= { 120, "tRD" },
	[T_RELEASE]		= { 60 },
	[T_WRITE_WIDTH]		= { 120, "tWW" },
	[T_DATA_SETUP]		= { 100, "tDS" },
	[T_DATA_HOLD]		= { 10, "tDH" },
} };

/* Epson's table was not available. These are the MSM6242B's figures, some made longer. */
const struct timing rtc72421_timing = { {
	[T_ADDRESS_SETUP]	= { 50 },
	[T_ADDRESS_HOLD]	= { 10 },
	[T_SELECT_SETUP]	= { 50 },
	[T_SELECT_HOLD]		= { 10 },
	[T_RECOVERY]		= { 200 },
	[T_WRITE_RECOVERY]	= { 2800 },
	[T_READ_WIDTH]		= { 120 },
	[T_ACCESS]		= { 120 },
	[T_RELEASE]		= { 60 },
	[T_WRITE_WIDTH]		= { 120 },
	[T_DATA_SETUP]		= { 100 },
	[T_DATA_HOLD]		= { 10 },
} };

/* Motorola MC146818A, "Bus Timing" at 5 V, with the numbers of its figures 3 and 4 */
const struct timing mc146818a_timing = { {
	[T_CYCLE]		= { 953, "tcyc" },	/* 1 */
	[T_STROBE_TO_ALE]	= { 50, "tASD" },	/* 26 */
	[T_ALE_WIDTH]		= { 135, "PWASH" },	/* 27 */
	[T_ADDRESS_SETUP]	= { 50, "tASL" },	/* 24 */
	[T_ADDRESS_HOLD]	= { 20, "tAHL" },	/* 25 */
	[T_ALE_TO_STROBE]	= { 60, "tASED" },	/* 28 */
	[T_SELECT_SETUP]	= { 25, "tCS" },	/* 14 */
	[T_RECOVERY]		= { 300, "PWEL" },	/* 2 */
	[T_READ_WIDTH]		= { 325, "PWEH" },	/* 3 */
	[T_ACCESS]		= { 240, "tDDR" },	/* 30 */
	[T_RELEASE]		= { 100, "tDHR" },	/* 18 */
	[T_WRITE_WIDTH]		= { 325, "PWEH" },	/* 3 */
	[T_DATA_SETUP]		= { 200, "tDSW" },	/* 31 */
} };

/* The same table at 3 V. It prints tDDR as a minimum, and gives no maximum. */
const struct timing mc146818a_3v_timing = { {
	[T_CYCLE]		= { 5000, "tcyc" },
	[T_STROBE_TO_ALE]	= { 500, "tASD" },
	[T_ALE_WIDTH]		= { 600, "PWASH" },
	[T_ADDRESS_SETUP]	= { 200, "tASL" },
	[T_ADDRESS_HOLD]	= { 100, "tAHL" },
	[T_ALE_TO_STROBE]	= { 500, "tASED" },
	[T_SELECT_SETUP]	= { 200, "tCS" },
	[T_SELECT_HOLD]		= { 10, "tCH" },	/* 15 */
	[T_RECOVERY]		= { 1000, "PWEL" },
	[T_READ_WIDTH]		= { 1500, "PWEH" },
	[T_ACCESS]		= { 1300, "tDDR" },
	[T_RELEASE]		= { 1000, "tDHR" },
	[T_WRITE_WIDTH]		= { 1500, "PWEH" },
	[T_DATA_SETUP]		= { 1500, "tDSW" },
	[T_DATA_HOLD]		= { 100, "tDHW" },	/* 21 */
} };

/*
 * Motorola MC146818, "Bus Timing" at 5 V. It differs from the A part in one row: /CE is
 * latched with the address, so its setup time runs to the fall of AS.
 */
const struct timing mc146818_timing = { {
	[T_CYCLE]		= { 953, "tcyc" },
	[T_STROBE_TO_ALE]	= { 50, "tASD" },
	[T_SELECT_TO_ALE]	= { 55, "tCS" },
	[T_ALE_WIDTH]		= { 135, "PWASH" },
	[T_ADDRESS_SETUP]	= { 50, "tASL" },
	[T_ADDRESS_HOLD]	= { 20, "tAHL" },
	[T_ALE_TO_STROBE]	= { 60, "tASED" },
	[T_RECOVERY]		= { 300, "PWEL" },
	[T_READ_WIDTH]		= { 325, "PWEH" },
	[T_ACCESS]		= { 240, "tDDR" },
	[T_RELEASE]		= { 100, "tDHR" },
	[T_WRITE_WIDTH]		= { 325, "PWEH" },
	[T_DATA_SETUP]		= { 200, "tDSW" },
} };

/* The same table at 3 V */
const struct timing mc146818_3v_timing = { {
	[T_CYCLE]		= { 5000, "tcyc" },
	[T_STROBE_TO_ALE]	= { 500, "tASD" },
	[T_SELECT_TO_ALE]	= { 200, "tCS" },
	[T_ALE_WIDTH]		= { 600, "PWASH" },
	[T_ADDRESS_SETUP]	= { 200, "tASL" },
	[T_ADDRESS_HOLD]	= { 100, "tAHL" },
	[T_ALE_TO_STROBE]	= { 500, "tASED" },
	[T_SELECT_HOLD]		= { 10, "tCH" },
	[T_RECOVERY]		= { 1000, "PWEL" },
	[T_READ_WIDTH]		= { 1500, "PWEH" },
	[T_ACCESS]		= { 1300, "tDDR" },
	[T_RELEASE]		= { 1000, "tDHR" },
	[T_WRITE_WIDTH]		= { 1500, "PWEH" },
	[T_DATA_SETUP]		= { 1500, "tDSW" },
	[T_DATA_HOLD]		= { 100, "tDHW" },
} };

/*
 * Hitachi HD146818 (RS data sheet 232-2605), "Bus Timing" and figures 2 and 3. This model
 * also stands for clones with no datasheet, so it takes any longer figure of the MC146818A.
 */
const struct timing hd146818_timing = { {
	[T_CYCLE]		= { 953, "tcyc" },
	[T_STROBE_TO_ALE]	= { 50, "tASD" },	/* the A part's; 40 */
	[T_SELECT_TO_ALE]	= { 55, "tAS2" },
	[T_ALE_WIDTH]		= { 135, "PWASH" },	/* the A part's; 100 */
	[T_ADDRESS_SETUP]	= { 50, "tASL" },
	[T_ADDRESS_HOLD]	= { 20, "tAHL" },
	[T_ALE_TO_STROBE]	= { 90, "tASDS" },
	[T_SELECT_SETUP]	= { 25, "tCS" },	/* the A part's */
	[T_SELECT_HOLD]		= { 10, "tAH" },
	[T_RECOVERY]		= { 325, "PWDSH" },
	[T_READ_WIDTH]		= { 325, "PWDSL" },	/* the A part's; 300 */
	[T_ACCESS]		= { 240, "tDDR" },	/* the A part's; 220 */
	[T_RELEASE]		= { 100, "tDHR" },	/* the A part's */
	[T_WRITE_WIDTH]		= { 325, "PWDSL" },	/* the A part's; 300 */
	[T_DATA_SETUP]		= { 200, "tDSW" },	/* the A part's; 195 */
} };

/* Dallas DS12C887, "AC Electrical Characteristics" */
const struct timing ds12887_timing = { {
	[T_CYCLE]		= { 385, "tCYC" },
	[T_STROBE_TO_ALE]	= { 20, "tASD" },
	[T_ALE_WIDTH]		= { 60, "PWASH" },
	[T_ADDRESS_SETUP]	= { 30, "tASL" },
	[T_ADDRESS_HOLD]	= { 10, "tAHL" },
	[T_ALE_TO_STROBE]	= { 40, "tASED" },
	[T_SELECT_SETUP]	= { 20, "tCS" },
	[T_RECOVERY]		= { 150, "PWEL" },
	[T_READ_WIDTH]		= { 125, "PWRH" },
	[T_ACCESS]		= { 120, "tDDR" },
	[T_RELEASE]		= { 80, "tDHR" },
	[T_WRITE_WIDTH]		= { 125, "PWRH" },
	[T_DATA_SETUP]		= { 100, "tDSW" },
} };
