// SPDX-License-Identifier: GPL-2.0-only
/*
 * The command line. The parser and the help work from the tables of commands and options, and
 * a test compares the bash completion and the manual page with them.
 *
 * Options may stand before the command, after it, or among its arguments. The parser does not
 * use getopt_long(), which refuses an abbreviation that fits two options, so that a new option
 * could break an old script. Here the option that is earlier in the table wins.
 */

#include <ctype.h>
#include <limits.h>
#include <sys/prctl.h>

#include "adjust/correction.h"

/* A long option. Exactly one of the four pointers says where its value goes. */
struct cli_option {
	const char *name;
	const char *value_name;		/* NULL if it takes no value */
	const char *help;
	bool *flag;
	const char **string;
	double *decimal;		/* zero or more */
	long *number;
	long min, max;
};

struct command {
	const char *heading;		/* starts a new group in the list of commands */
	const char *name;
	int (*run)(const struct options *options);
	const char *arguments;		/* as the usage line shows them */
	int min_args, max_args;
	const char *options;		/* their names, with | between them */
	const char *summary;
	const char *help;
};

#define WIRING_HELP								\
	"\n"									\
	"CHIP is 58321, 62421, mc146818, or the name on the chip. PARAMETERs are the\n" \
	"overlay's, such as d0=5 or noirq. Lines of config.txt serve as both:\n"	\
	"dtoverlay=rtc-58321,d0=5,noirq. With none, the wiring is that in config.txt.\n"

#define RTC_HELP								\
	"\n"									\
	"RTC is rtcN, /dev/rtcN or the chip's name. With only one such chip, omit it.\n"

static struct options options = { .seconds = 120, .max_offset = -1 };

/* Add a new option at the end, so that each abbreviation keeps its meaning. */
static const struct cli_option option_table[] = {
	{ "json", NULL, "print one JSON object", .flag = &options.json },
	{ "write", NULL, "also run the tests that write to the chip", .flag = &options.write },
	{ "count", "N", "end after N seconds",
	  .number = &options.count, .min = 1, .max = INT_MAX - 1 },
	{ "config", "FILE", "read this in place of config.txt", .string = &options.config },
	{ "gpiochip", "NAME", "a label or /dev/gpiochipN (default: the Pi's header)",
	  .string = &options.gpiochip },
	{ "seconds", "N", "measure for this long (default: 120)",
	  .number = &options.seconds, .min = 5, .max = 30 * 86400 },
	{ "report", NULL, "print everything that a bug report needs", .flag = &options.report },
	{ "save", NULL, "store the rate, for prtc adjust to use", .flag = &options.save },
	{ "hold", "SIGNAL", "keep this pin active until Ctrl-C, for a multimeter",
	  .string = &options.hold },
	{ "keep-time", NULL, "write the saved time, not the present one",
	  .flag = &options.keep_time },
	{ "localtime", NULL, "write the local time, not UTC", .flag = &options.localtime },
	{ "12-hour", NULL, "count 12 hours, with AM and PM", .flag = &options.twelve_hour },
	{ "24-hour", NULL, "count 24 hours", .flag = &options.twenty_four_hour },
	{ "bcd", NULL, "count in BCD", .flag = &options.bcd },
	{ "binary", NULL, "count in binary (MC146818 only)", .flag = &options.binary },
	{ "check", NULL, "print one line, and exit as a monitoring plugin does",
	  .flag = &options.check },
	{ "max-offset", "SECONDS", "allowed distance from the system clock (default: 5)",
	  .decimal = &options.max_offset },
	{ "replace", NULL, "cancel an alarm that is already armed", .flag = &options.replace },
	{ "thorough", NULL, "also test every carry, and give the rate in ppm",
	  .flag = &options.thorough },
	{ "state", "DIR", "with on: keep the state in DIR, for a read-only root",
	  .string = &options.state },
	{ "dry-run", NULL, "only say what would happen", .flag = &options.dry_run },
	{ "resume", NULL, "at boot: halt again if the alarm was early", .flag = &options.resume },
	{ }
};

static const struct command command_table[] = {
	{
		.heading = "When there is no clock:",
		.name = "doctor", .run = run_doctor,
		.arguments = "",
		.options = "json|config|report",
		.summary = "name the first thing that is wrong, and how to fix it",
		.help =
		"Checks each step from config.txt to the system clock. Stops at the first one\n"
		"that is wrong, and prints the command or line that fixes it. Changes nothing.\n",
	}, {
		.heading = "On the GPIO pins, with no driver loaded:",
		.name = "check", .run = run_check,
		.arguments = "[CHIP [PARAMETER...]]", .max_args = INT_MAX,
		.options = "json|write|config|gpiochip|hold|thorough",
		.summary = "test the wiring, and name the fault and the pin",
		.help =
		"Looks for stuck, open, shorted and swapped wires, a missing chip and a stopped\n"
		"crystal. Takes up to half a minute. The tests that write put back the\n"
		"registers, the RAM and the time.\n" WIRING_HELP,
	}, {
		.name = "dump", .run = run_dump,
		.arguments = "[CHIP [PARAMETER...]]", .max_args = INT_MAX,
		.options = "json|config|gpiochip",
		.summary = "show every register, decoded",
		.help = "Shows every register, decoded, and the RAM.\n" WIRING_HELP,
	}, {
		.name = "save", .run = run_save,
		.arguments = "FILE [CHIP [PARAMETER...]]", .min_args = 1, .max_args = INT_MAX,
		.options = "config|gpiochip",
		.summary = "store a chip's registers and RAM in a file",
		.help =
		"Stores the registers and the RAM as text, and changes nothing in the chip.\n"
		"An older FILE is kept as FILE~.\n" WIRING_HELP,
	}, {
		.name = "restore", .run = run_restore,
		.arguments = "FILE [CHIP [PARAMETER...]]", .min_args = 1, .max_args = INT_MAX,
		.options = "config|gpiochip|keep-time|localtime|12-hour|24-hour|bcd|binary",
		.summary = "put a saved file back, with the present time",
		.help =
		"Puts back the RAM and the mode from a file of prtc save, writes the present time\n"
		"in that mode, starts the clock, and reads everything back.\n" WIRING_HELP,
	}, {
		.heading = "Through the driver:",
		.name = "status", .run = run_status,
		.arguments = "[RTC]", .max_args = 1,
		.options = "json|check|max-offset",
		.summary = "show the time, alarm, tick and faults of each clock",
		.help =
		"Shows the time, its offset from the system clock, the alarm and the tick of each\n"
		"clock, and each fault with its fix. With --check, the exit status is 0 for ok,\n"
		"1 for a warning, 2 for no usable time, and 3 for unknown.\n" RTC_HELP,
	}, {
		.name = "wait", .run = run_wait,
		.arguments = "TIME [RTC]", .min_args = 1, .max_args = 2,
		.options = "replace",
		.summary = "wait until the chip's alarm fires",
		.help =
		"Arms the chip's alarm, and exits with 0 when it fires. TIME is a duration (+90s,\n"
		"+1h30m), the next such time of day (03:00), or a date (2027-01-31T03:00), in the\n"
		"local time zone.\n" RTC_HELP,
	}, {
		.name = "halt", .run = run_halt,
		.arguments = "TIME [RTC]", .max_args = 2,
		.options = "dry-run|resume",
		.summary = "power the Pi off, until an MC146818's alarm switches it on",
		.help =
		"Arms the alarm and powers off. Refuses if the Pi could not come back. TIME is as\n"
		"for prtc wait, and at least a minute away.\n" RTC_HELP,
	}, {
		.name = "watch", .run = run_watch,
		.arguments = "[RTC]", .max_args = 1,
		.options = "count",
		.summary = "show a live clock",
		.help = "Shows the time at each update interrupt.\n" RTC_HELP,
	}, {
		.name = "selftest", .run = run_selftest_with_record,
		.arguments = "[RTC]", .max_args = 1,
		.options = "json|write",
		.summary = "test a chip, in about a minute",
		.help =
		"Tests counting, update interrupts, an alarm and the tick rates. With --write it\n"
		"also tests setting, roll-overs and the RAM, and then restores the time and RAM.\n"
		"On GPIO pins it restores the hour mode, summer time and weekday too. On other\n"
		"buses those stay as any set leaves them.\n" RTC_HELP,
	}, {
		.name = "drift", .run = run_drift,
		.arguments = "[RTC]", .max_args = 1,
		.options = "json|seconds|save",
		.summary = "measure how fast or slow a chip runs",
		.help =
		"Measures the chip's rate against the system clock, in ppm and in seconds a\n"
		"month. A positive figure means that the chip gains.\n" RTC_HELP,
	}, {
		.name = "adjust", .run = run_adjust,
		.arguments = "[on|off|set TIME|record|apply|update]", .max_args = 3,
		.options = "json|state",
		.summary = "learn the chip's drift, and correct the system clock for it",
		.help =
		"Shows the chip's rate and the error that is predicted now.\n"
		"  on, off   enable or disable the automatic correction\n"
		"  set TIME  set both clocks to the true TIME, and learn from the chip's error\n"
		"  record    note that the chip was set, and learn from its error\n"
		"  apply     correct the system clock by the drift since the last set\n"
		"  update    slew the system clock to the corrected chip, unless NTP steers it\n",
	},
	{ }
};

static void print_overview(FILE *out)
{
	fputs("Usage: prtc COMMAND [OPTION...] [ARGUMENT...]\n", out);
	for (const struct command *command = command_table; command->name; command++) {
		if (command->heading)
			fprintf(out, "\n%s\n", command->heading);
		fprintf(out, "  %-10s %s\n", command->name, command->summary);
	}
	fputs("\n"
	      "For a command's arguments and options: prtc help COMMAND\n"
	      "For the version: prtc --version\n"
	      "Exit status: 0 all is well, 1 a fault was found, 2 wrong use, 3 could not run.\n",
	      out);
}

static void print_help(const struct command *command)
{
	printf("Usage: prtc %s [OPTION...]%s%s\n\n%s\nOptions:\n", command->name,
	       *command->arguments ? " " : "", command->arguments, command->help);
	for (const struct cli_option *option = option_table; option->name; option++)
		if (matches(option->name, command->options))
			printf("  --%-20s %s\n",
			       text("%s %s", option->name, option->value_name ?: ""), option->help);
}

struct parser {
	const char *given[ARRAY_SIZE(option_table)];	/* each option's value, or its own word */
	char **words;		/* the command and its arguments */
	int word_count;
	bool help;
};

/* Skips hyphens, and the dashes that word processors and web pages turn them into. */
static const char *skip_dashes(const char *word)
{
	const char *rest = skip_prefix(word, "-") ?: skip_prefix(word, "\u2013") ?:
			   skip_prefix(word, "\u2014");

	return rest ? skip_dashes(rest) : word;
}

/* Whether @word is --@name, or an abbreviation of that */
static bool abbreviates(const char *word, const char *name)
{
	const char *rest = skip_prefix(word, "--");

	return rest && *rest && skip_prefix(name, rest);
}

/* Returns the option that @word names, with or without "=VALUE", or ends the program. */
static const struct cli_option *find_option(const char *word)
{
	const char *name = skip_dashes(word);
	size_t length = strcspn(name, "=");

	for (const struct cli_option *option = option_table; option->name && length; option++) {
		if (strncasecmp(name, option->name, length))
			continue;
		if (name != skip_prefix(word, "--") || strncmp(name, option->name, length))
			die(EXIT_USAGE, "unknown option %s; did you mean --%s?", word,
			    option->name);

		return option;
	}
	die(EXIT_USAGE, "unknown option %s; see prtc help", word);
}

/* Takes the option at @argv, and returns the number of words that it used. */
static int take_option(struct parser *parser, char **argv)
{
	const struct cli_option *option = find_option(argv[0]);
	const char *equals = strchr(argv[0], '=');
	bool value_is_next = option->value_name && !equals;

	if (equals && !option->value_name)
		die(EXIT_USAGE, "--%s takes no value", option->name);
	if (value_is_next && !argv[1])
		die(EXIT_USAGE, "--%s needs a value", option->name);

	parser->given[option - option_table] = equals ? equals + 1 : argv[value_is_next];
	return value_is_next ? 2 : 1;
}

static void split_words(struct parser *parser, char **argv)
{
	bool options_ended = false;

	for (; *argv; argv++) {
		if (options_ended || skip_dashes(*argv) == *argv || !strcmp(*argv, "-")) {
			parser->words[parser->word_count++] = *argv;
		} else if (!strcmp(*argv, "--")) {
			options_ended = true;
		} else if (!strcmp(*argv, "-h") || abbreviates(*argv, "help")) {
			parser->help = true;
		} else if (!strcmp(*argv, "-V") || abbreviates(*argv, "version")) {
			printf("prtc %s (libgpiod %d)\n", VERSION, LIBGPIOD);
			exit(0);
		} else {
			argv += take_option(parser, argv) - 1;
		}
	}
}

/* Whether at most @edits characters must be added, left out, changed or swapped to get @name */
static bool resembles(const char *word, const char *name, int edits)
{
	for (; *word && tolower((unsigned char)*word) == *name; word++)
		name++;
	if (!*word || !*name)
		return (int)(strlen(word) + strlen(name)) <= edits;
	if (!edits--)
		return false;

	return resembles(word + 1, name, edits) || resembles(word, name + 1, edits) ||
	       resembles(word + 1, name + 1, edits) ||
	       (word[0] == name[1] && word[1] == name[0] && resembles(word + 2, name + 2, edits));
}

static const struct command *find_command(const char *name)
{
	for (const struct command *command = command_table; command->name; command++)
		if (!strcmp(name, command->name))
			return command;

	for (int edits = 0; edits <= (strlen(name) > 3 ? 2 : 1); edits++)
		for (const struct command *command = command_table; command->name; command++)
			if (resembles(name, command->name, edits))
				die(EXIT_USAGE, "unknown command '%s'; did you mean %s?", name,
				    command->name);

	die(EXIT_USAGE, "unknown command '%s'; see prtc help", name);
}

static NORETURN void refuse_option(const struct command *command,
				   const struct cli_option *option)
{
	const char *owners = "";

	for (const struct command *owner = command_table; owner->name; owner++)
		if (matches(option->name, owner->options))
			owners = join(owners, ", ", owner->name);

	die(EXIT_USAGE, "%s does not take --%s; --%s belongs to %s", command->name, option->name,
	    option->name, owners);
}

/* A number is decimal even with leading zeros, or hexadecimal after 0x. */
static long parse_number(const struct cli_option *option, const char *value)
{
	long number = strtol(value, NULL, matches(value, "0[xX]*") ? 16 : 10);

	if (!matches(value, "?(-)+([0-9])|0[xX]+([[:xdigit:]])"))
		die(EXIT_USAGE, "--%s: '%s' is not a number", option->name, value);
	if (number < option->min || number > option->max)
		die(EXIT_USAGE, "--%s: %s is out of range (%ld to %ld)", option->name, value,
		    option->min, option->max);

	return number;
}

static double parse_decimal(const struct cli_option *option, const char *value)
{
	if (!matches(value, "+([0-9])?(.*([0-9]))|.+([0-9])"))
		die(EXIT_USAGE, "--%s: '%s' is not a number such as 60 or 0.5", option->name,
		    value);

	return strtod(value, NULL);
}

static void store_options(const struct parser *parser, const struct command *command)
{
	for (const struct cli_option *option = option_table; option->name; option++) {
		const char *value = parser->given[option - option_table];

		if (!value)
			continue;
		if (!matches(option->name, command->options))
			refuse_option(command, option);

		if (option->flag)
			*option->flag = true;
		else if (option->string)
			*option->string = value;
		else if (option->decimal)
			*option->decimal = parse_decimal(option, value);
		else
			*option->number = parse_number(option, value);
	}
}

/*
 * Fills in the options, and returns the command. After printing help, the version or an error,
 * it ends the program instead.
 */
static const struct command *parse_command_line(int argc, char **argv)
{
	struct parser parser = { .words = xzalloc(argc * sizeof(*parser.words)) };
	const struct command *command;
	int count;

	split_words(&parser, argv + 1);
	while (parser.word_count && !strcmp(parser.words[0], "help")) {
		parser.help = true;
		parser.words++;
		parser.word_count--;
	}
	if (!parser.word_count) {
		print_overview(parser.help ? stdout : stderr);
		exit(parser.help ? 0 : EXIT_USAGE);
	}

	command = find_command(parser.words[0]);
	if (parser.help) {
		print_help(command);
		exit(0);
	}

	store_options(&parser, command);
	count = parser.word_count - 1;
	if (count < command->min_args || count > command->max_args)
		die(EXIT_USAGE, "%s takes %s; see prtc help %s", command->name,
		    command->max_args ? command->arguments : "no argument", command->name);

	options.args = parser.words + 1;
	return command;
}

/* Looks for "status --check" without parsing, which may fail. "--c" is short for --count. */
static bool is_status_check(char **argv)
{
	bool status = false, check = false;

	for (; *argv; argv++) {
		status |= !strcmp(*argv, "status");
		check |= abbreviates(*argv, "check") && strcmp(*argv, "--c");
	}
	return status && check;
}

int main(int argc, char **argv)
{
	const struct command *command;
	int status;

	if (is_status_check(argv))
		report_errors_to_monitor();

	command = parse_command_line(argc, argv);
	setvbuf(stdout, NULL, _IOLBF, 0);
	prctl(PR_SET_TIMERSLACK, 1);
	catch_signals();

	status = command->run(&options);
	exit_if_interrupted();
	if (fflush(stdout) || ferror(stdout))
		die(EXIT_CANNOT, "cannot write the output");

	return status;
}
