// SPDX-License-Identifier: GPL-2.0-only
/*
 * The file of prtc save. prtc.8 describes the format. For a 62421 it is:
 *
 *	prtc-save 1
 *	chip 62421
 *	00: 00 03 07 01 06 01 04 02 02 01 06 02 04 02 01 04
 *	end
 */

#include <ctype.h>

#include "backup/backup.h"

#define MAGIC		"prtc-save"
#define FORMAT_VERSION	1
#define ROW_LENGTH	16
#define BLANKS		" \t\f\v\x1a"	/* DOS ends a text file with 0x1a. */

struct reader {
	const char *path;
	char *rest;		/* the text after the present line */
	char *line;		/* what is left of the present line */
	int line_number;
};

const char *backup_chip_name(const struct chip *chip, int register_count)
{
	if (register_count == chip->large_registers)
		return lowercase(xstrdup(chip->large_part));

	return skip_prefix(chip->name, "rtc-");
}

void print_backup(FILE *out, const struct backup *backup)
{
	time_t date;

	fprintf(out, MAGIC " %d\n", FORMAT_VERSION);
	fprintf(out, "chip %s\n", backup_chip_name(backup->chip, backup->register_count));
	if (decode_date(backup->chip, backup->regs, &date))
		fprintf(out, "# The chip showed %s.\n", date_text(date));

	for (int row = 0; row < backup->register_count; row += ROW_LENGTH) {
		fprintf(out, "%02x:", row);
		for (int reg = row; reg < row + ROW_LENGTH; reg++)
			fprintf(out, " %02x", backup->regs[reg]);
		fputc('\n', out);
	}
	fputs("end\n", out);
}

static NORETURN void refuse(const struct reader *reader, const char *problem)
{
	die(EXIT_USAGE, "%s, line %d: %s", reader->path, reader->line_number, problem);
}

/* Moves to the next line that has more than blanks and a comment. Returns false at the end. */
static bool next_line(struct reader *reader)
{
	while (*reader->rest) {
		char *line = reader->rest, *end = line + strcspn(line, "\r\n");

		reader->rest = end;
		if (*reader->rest == '\r')
			reader->rest++;
		if (*reader->rest == '\n')
			reader->rest++;

		*end = '\0';
		line[strcspn(line, "#")] = '\0';
		reader->line = line + strspn(line, BLANKS);
		reader->line_number++;
		if (*reader->line)
			return true;
	}
	return false;
}

/* Returns the next word of the line in lower case, or "" at its end. */
static const char *next_word(struct reader *reader)
{
	char *word = strtok_r(NULL, BLANKS, &reader->line);

	for (char *c = word; c && *c; c++)
		*c = isprint((unsigned char)*c) ? tolower((unsigned char)*c) : '?';

	return word ?: "";
}

static void expect_line(struct reader *reader, const char *first_word)
{
	const char *word;

	if (!next_line(reader))
		die(EXIT_USAGE, "%s is truncated: it has no line '%s'", reader->path, first_word);

	word = next_word(reader);
	if (strcmp(word, first_word))
		refuse(reader, text("expected '%s', not '%.20s'", first_word, word));
}

static void expect_end_of_line(struct reader *reader)
{
	const char *word = next_word(reader);

	if (*word)
		refuse(reader, text("unexpected '%.20s' at the end", word));
}

/* Fills in the chip and the number of registers that @name stands for. */
static bool find_chip(struct backup *backup, const char *name)
{
	for_each_chip(chip) {
		bool large = chip->large_part && !strcasecmp(name, chip->large_part);

		backup->chip = chip;
		backup->register_count = large ? chip->large_registers : chip->registers;
		if (!strcmp(name, backup_chip_name(chip, backup->register_count)))
			return true;
	}
	return false;
}

static void read_header(struct reader *reader, struct backup *backup)
{
	const char *version;

	if (!next_line(reader) || strcmp(next_word(reader), MAGIC))
		die(EXIT_USAGE, "%s is not a file of prtc save: it does not begin with '%s'",
		    reader->path, MAGIC);

	version = next_word(reader);
	if (version[strspn(version, "0123456789")] || !strtol(version, NULL, 10))
		refuse(reader, "expected the version of the format after '" MAGIC "'");
	if (strtol(version, NULL, 10) > FORMAT_VERSION)
		refuse(reader, text("version %.20s of the format needs a newer prtc", version));
	expect_end_of_line(reader);

	expect_line(reader, "chip");
	if (!find_chip(backup, next_word(reader)))
		refuse(reader, "the chip must be 58321, 62421, mc146818 or ds12887");
	expect_end_of_line(reader);
}

static void read_row(struct reader *reader, struct backup *backup, int row)
{
	expect_line(reader, text("%02x:", row));
	for (int i = 0; i < ROW_LENGTH; i++) {
		const char *word = next_word(reader);

		if (!*word)
			refuse(reader, text("truncated after %d of %d values", i, ROW_LENGTH));
		if (!isxdigit(word[0]) || !isxdigit(word[1]) || word[2])
			refuse(reader, text("'%.20s' is not two hexadecimal digits", word));

		backup->regs[row + i] = strtol(word, NULL, 16);
		if (backup->regs[row + i] >> backup->chip->data_bits)
			refuse(reader, text("%s does not fit this chip's 4-bit registers", word));
	}
	expect_end_of_line(reader);
}

/* Every image has a zero somewhere. So has text in UTF-16, which begins with a mark. */
static bool is_raw_image(const char *contents, size_t size)
{
	return (size == 64 || size == 128 || size == 256) && strlen(contents) < size &&
	       !strstr(contents, MAGIC) && !skip_prefix(contents, "\xff\xfe") &&
	       !skip_prefix(contents, "\xfe\xff");
}

/* Reads and validates the whole file, or ends the program with the line and the reason. */
void read_backup(const char *path, struct backup *backup)
{
	struct reader reader = { .path = path };
	size_t size;
	char *contents = read_file(path, &size);

	if (!contents)
		die(errno == EFBIG ? EXIT_USAGE : EXIT_CANNOT, "%s: %s", path, strerror(errno));
	backup->raw = is_raw_image(contents, size);
	if (backup->raw) {
		for_each_chip(chip)
			if (chip->is_pc_cmos)
				backup->chip = chip;
		backup->register_count = size < MAX_REGISTERS ? size : MAX_REGISTERS;
		for (int reg = 0; reg < backup->register_count; reg++)
			backup->regs[reg] = (unsigned char)contents[reg];
		return;
	}
	if (strlen(contents) != size)
		die(EXIT_USAGE, "%s is not plain text; if it is UTF-16, save it as UTF-8", path);

	reader.rest = contents;
	if (skip_prefix(contents, BYTE_ORDER_MARK))
		reader.rest += strlen(BYTE_ORDER_MARK);

	read_header(&reader, backup);
	for (int row = 0; row < backup->register_count; row += ROW_LENGTH)
		read_row(&reader, backup, row);

	expect_line(&reader, "end");
	expect_end_of_line(&reader);
	if (next_line(&reader))
		refuse(&reader, "there is more after 'end'");
	free(contents);
}
