/* SPDX-License-Identifier: GPL-2.0-only */
/* Which chip is on which pins */
#ifndef WIRING_H
#define WIRING_H

#include "rtc-58321.h"
#include "rtc-62421.h"
#include "rtc-mc146818.h"
#include "base/report.h"
#include "tree/tree.h"

#define MAX_PINS	256
#define HEADER_PINS	28
#define UNWIRED		(-1)
#define SPECIFIER_CELLS	3	/* of a GPIO in a tree: the controller, the pin and the flags */

/* The compatibles of Hitachi's HD146818. The second is the older name for the same part. */
#define HD146818	"hitachi,hd146818|motorola,mc146818p"

enum kind { RTC58321, RTC62421, MC146818 };

enum signal { D0, A0 = D0 + 8, CS = A0 + 4, ALE, RD, WR, DIR, STOP, BUSY, IRQ, SIGNALS };

/* A set of signals */
#define SIGNAL(s)	(1U << (s))
#define DATA_SIGNALS	(0xffU << D0)
#define ADDRESS_SIGNALS	(0xfU << A0)

/* chips.c */
struct chip {
	enum kind kind;
	const char *name;		/* of the overlay and the module */
	const char *compatibles;
	int data_bits;
	int registers;
	long strobe_ns;			/* the default, which is also the minimum */
	long pulse_ns;			/* the longest phase of a bus cycle, by default */
	const void *overlay;		/* the compiled overlay, as built into prtc */
};

/* A part, by what is printed on it */
struct part {
	const char *names;
	const struct chip *chip;
	const char *compatibles;	/* NULL if the name stands for the whole family */
	const char *parameter;		/* the overlay's parameter for this part, or NULL */
};

extern const struct chip chips[MC146818 + 1];

const struct part *find_part(const char *name);
const char *describe_similar_part(const char *name);
const struct chip *chip_by_overlay(const char *name);
const struct chip *chip_of(const void *tree, int node);

/* wiring.c */
struct wiring {
	const struct chip *chip;
	const char *compatible;
	int registers;
	long strobe_ns;
	long crystal_hz;
	unsigned int active_low;
	int pin[SIGNALS];
};

static inline bool is_active_low(const struct wiring *wiring, int signal)
{
	return wiring->active_low & SIGNAL(signal);
}

const char *signal_name(int signal);
const char *wiring_from_node(struct wiring *wiring, const void *tree, int node);
const char *check_header_pins(const struct wiring *wiring);
void wiring_json(const struct wiring *wiring);

/* machine.c */
const char *machine_model(void);
const char *machine_filters(void);	/* its sections of config.txt, such as [pi4] */
bool machine_is(const char *filter);
bool machine_is_pi(void);
const char *other_board_fix(void);	/* what to advise on a board that is not a Pi */

/* claims.c: a claim is one node's use of one pin. */
struct claim {
	const struct claim *next;
	int pin;
	const char *path;		/* of the node */
	const struct chip *chip;	/* NULL unless the node is one of our clocks */
	int origin;			/* of the change that made the claim; see tree.h */
};

const struct claim *find_claims(const void *tree, int controller);
const char *of_node_path(const char *device);
const char *device_at(const char *node_path);

#endif
