// SPDX-License-Identifier: GPL-2.0-only
/*
 * The command line. Options may stand before the command, after it, or among its arguments.
 *
 * This does not use getopt_long(), which refuses an abbreviation that fits two options, so that
 * a new option can break an old script. Here the option that is earlier in the table wins.
 */

#include <strings.h>

#include "cli.h"

struct given_option {
	const struct cli_option *option;
	const char *value;
};

struct parser {
	const struct cli *cli;
	struct given_option *given;
	int given_count;
	char **words;		/* the command and its arguments */
	int word_count;
	bool help;
};

/* Skips hyphens, and the dashes that word processors and web pages turn them into. */
static const char *skip_dashes(const char *word)
{
	const char *rest = after(word, "-") ?: after(word, "\u2013") ?: after(word, "\u2014");

	return rest ? skip_dashes(rest) : word;
}

/* Whether @word is --@name, or an abbreviation of that */
static bool abbreviates(const char *word, const char *name)
{
	const char *rest = after(word, "--");

	return rest && *rest && after(name, rest);
}

/* Returns the option that @word names, with or without "=VALUE", or ends the program. */
static const struct cli_option *find_option(const struct cli *cli, const char *word)
{
	const char *name = skip_dashes(word);
	size_t length = strcspn(name, "=");

	for (const struct cli_option *option = cli->options; option->name && length; option++) {
		if (strncasecmp(name, option->name, length))
			continue;
		if (name != after(word, "--") || strncmp(name, option->name, length))
			die(EXIT_USAGE, "unknown option %s; did you mean --%s?", word,
			    option->name);

		return option;
	}
	die(EXIT_USAGE, "unknown option %s; see prtc help", word);
}

/* Takes the option at @argv, and returns the number of words that it used. */
static int take_option(struct parser *parser, char **argv)
{
	const struct cli_option *option = find_option(parser->cli, argv[0]);
	const char *equals = strchr(argv[0], '=');
	bool value_is_next = option->value_name && !equals;

	if (equals && !option->value_name)
		die(EXIT_USAGE, "--%s takes no value", option->name);
	if (value_is_next && !argv[1])
		die(EXIT_USAGE, "--%s needs a value", option->name);

	parser->given[parser->given_count++] =
		(struct given_option) { option, equals ? equals + 1 : argv[1] };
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

static const struct command *find_command(const struct cli *cli, const char *name)
{
	for (const struct command *command = cli->commands; command->name; command++)
		if (!strcmp(name, command->name))
			return command;

	die(EXIT_USAGE, "unknown command '%s'; see prtc help", name);
}

static NORETURN void refuse_foreign_option(const struct cli *cli, const struct command *command,
					   const struct cli_option *option)
{
	const char *owners = "";

	for (const struct command *owner = cli->commands; owner->name; owner++)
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
	for (int i = 0; i < parser->given_count; i++) {
		const struct cli_option *option = parser->given[i].option;

		if (!matches(option->name, command->options))
			refuse_foreign_option(parser->cli, command, option);

		if (option->flag)
			*option->flag = true;
		else if (option->string)
			*option->string = parser->given[i].value;
		else if (option->decimal)
			*option->decimal = parse_decimal(option, parser->given[i].value);
		else
			*option->number = parse_number(option, parser->given[i].value);
	}
}

/*
 * Stores the options where the table says, points @args at the command's arguments, and returns
 * the command. After printing help, the version or an error, it ends the program instead.
 */
const struct command *parse_command_line(const struct cli *cli, int argc, char **argv,
					 char ***args)
{
	struct parser parser = {
		.cli = cli,
		.given = allocate(argc * sizeof(*parser.given)),
		.words = allocate(argc * sizeof(*parser.words)),
	};
	const struct command *command;
	int count;

	split_words(&parser, argv + 1);
	while (parser.word_count && !strcmp(parser.words[0], "help")) {
		parser.help = true;
		parser.words++;
		parser.word_count--;
	}
	if (!parser.word_count) {
		print_overview(cli, parser.help ? stdout : stderr);
		exit(parser.help ? 0 : EXIT_USAGE);
	}

	command = find_command(cli, parser.words[0]);
	if (parser.help) {
		print_help(cli, command);
		exit(0);
	}

	store_options(&parser, command);
	count = parser.word_count - 1;
	if (count < command->min_args || count > command->max_args)
		die(EXIT_USAGE, "%s takes %s; see prtc help %s", command->name,
		    command->max_args ? command->arguments : "no argument", command->name);

	*args = parser.words + 1;
	return command;
}
