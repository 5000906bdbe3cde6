// SPDX-License-Identifier: GPL-2.0-only
/* prtc: find a wiring fault, prove a clock chip, watch it run */

#include <getopt.h>
#include <limits.h>
#include <sys/prctl.h>

#include "prtc.h"

struct options options = { .seconds = 120 };

static const char usage[] =
"Usage: prtc COMMAND [OPTION...] [ARGUMENT...]\n"
"\n"
"On the GPIO pins, with no driver loaded:\n"
"  check CHIP [PARAMETER...]   test the wiring, and name the fault and the pin\n"
"  dump CHIP [PARAMETER...]    show every register, decoded\n"
"CHIP is 58321, 62421 or mc146818. PARAMETERs are the overlay's, such as d0=5 or\n"
"noirq. A line of config.txt serves as both: dtoverlay=rtc-58321,d0=5,noirq\n"
"\n"
"Through the driver:\n"
"  status [RTC]                time, offset, alarm and tick of each clock\n"
"  watch [RTC]                 a live clock, driven by update interrupts\n"
"  selftest [RTC]              prove a chip, in about a minute\n"
"  drift [RTC]                 measure its rate against the system clock\n"
"RTC is a chip's name as above, rtcN or /dev/rtcN. With one such chip, omit it.\n"
"\n"
"Options:\n"
"  --write           check, selftest: also the tests that write; they restore all\n"
"  --json            status, check, selftest, drift: print one JSON object\n"
"  --gpiochip NAME   check, dump: a label or /dev/gpiochipN (default: the header)\n"
"  --count N         watch: end after N seconds\n"
"  --seconds N       drift: measure for this long (default: 120)\n"
"  --help, --version\n"
"\n"
"Exit status: 0 all is well, 1 a fault was found, 2 wrong use, 3 could not run.\n";

static const struct command {
	const char *name;
	int (*run)(void);
	const char *takes;	/* the letters of its options */
	int max_args;
} commands[] = {
	{ "check", run_check, "wjg", INT_MAX },
	{ "dump", run_dump, "g", INT_MAX },
	{ "status", run_status, "j", 1 },
	{ "watch", run_watch, "c", 1 },
	{ "selftest", run_selftest, "wj", 1 },
	{ "drift", run_drift, "js", 1 },
};

static const struct option long_options[] = {
	{ "write", no_argument, NULL, 'w' },
	{ "json", no_argument, NULL, 'j' },
	{ "gpiochip", required_argument, NULL, 'g' },
	{ "count", required_argument, NULL, 'c' },
	{ "seconds", required_argument, NULL, 's' },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'V' },
	{ }
};

static void parse_options(int argc, char **argv, bool *given)
{
	int letter;

	while ((letter = getopt_long(argc, argv, ":hV", long_options, NULL)) != -1) {
		given[letter] = true;
		switch (letter) {
		case 'w':
			options.write = true;
			break;
		case 'j':
			options.json = true;
			break;
		case 'g':
			options.gpiochip = optarg;
			break;
		case 'c':
			options.count = parse_number("--count", optarg, 1, INT_MAX - 1);
			break;
		case 's':
			options.seconds = parse_number("--seconds", optarg, 5, 30 * 86400);
			break;
		case 'h':
			fputs(usage, stdout);
			exit(0);
		case 'V':
			printf("prtc %s (libgpiod %d)\n", VERSION, LIBGPIOD);
			exit(0);
		case ':':
			die(EXIT_USAGE, "%s needs a value", argv[optind - 1]);
		default:
			die(EXIT_USAGE, "unknown option %s; see prtc --help", argv[optind - 1]);
		}
	}
}

int main(int argc, char **argv)
{
	const struct command *command = commands;
	bool given[UCHAR_MAX] = { };
	int status;

	parse_options(argc, argv, given);
	if (optind == argc) {
		fputs(usage, stderr);
		return EXIT_USAGE;
	}

	while (strcmp(command->name, argv[optind]))
		if (++command == commands + ARRAY_SIZE(commands))
			die(EXIT_USAGE, "unknown command '%s'; see prtc --help", argv[optind]);

	for (const struct option *option = long_options; option->name; option++)
		if (given[option->val] && !strchr(command->takes, option->val))
			die(EXIT_USAGE, "%s does not take --%s", command->name, option->name);

	options.args = argv + optind + 1;
	options.arg_count = argc - optind - 1;
	if (options.arg_count > command->max_args)
		die(EXIT_USAGE, "%s takes one RTC at most", command->name);

	setvbuf(stdout, NULL, _IOLBF, 0);
	prctl(PR_SET_TIMERSLACK, 1);
	catch_signals();

	status = command->run();
	exit_if_interrupted();
	if (fflush(stdout) || ferror(stdout))
		die(EXIT_CANNOT, "cannot write the output");

	return status;
}
