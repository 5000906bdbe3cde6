// SPDX-License-Identifier: GPL-2.0-only
/* The lines of config.txt and of the files that it includes, and whether each applies */

#include <libgen.h>
#include <limits.h>
#include <sys/stat.h>

#include "config/config.h"

const char *config_path(void)
{
	if (exists(BOOT_CONFIG))
		return BOOT_CONFIG;

	/* On a system with /boot/firmware, the old file only says that it has moved. */
	if (exists("/boot/firmware") && !exists("/boot/overlays"))
		return NULL;

	return exists(OLD_BOOT_CONFIG) ? OLD_BOOT_CONFIG : NULL;
}

/* Returns the start of a message about @line. */
const char *at_line(const struct line *line)
{
	return line->location ? text("%s: ", line->location) : "";
}

static void append(struct config *config, const struct line *line)
{
	struct line *copy = xmemdup(line, sizeof(*line));

	copy->id = config->last ? config->last->id + 1 : 1;
	if (config->last)
		config->last->next = copy;
	else
		config->lines = copy;
	config->last = copy;
}

void config_add_word(struct config *config, const char *text)
{
	append(config, &(struct line) { .raw = text, .text = text });
}

static bool is_same_file(const char *path, const char *other_path)
{
	struct stat one, other;

	return !stat(path, &one) && !stat(other_path, &other) && one.st_dev == other.st_dev &&
	       one.st_ino == other.st_ino;
}

static bool add_file(struct config *config, const char *path)
{
	size_t size;
	const char *contents = read_file(path, &size);
	bool ok;

	if (!contents && errno != EFBIG)
		die(EXIT_CANNOT, "%s: %s", path, strerror(errno));

	config->bytes_read += contents ? size : INT_MAX / 2;
	check_limit(path, KILOBYTES(config->bytes_read), MAX_CONFIG_KB, "kB, with all includes");
	check_limit(path, config->nesting + 1, MAX_NESTING, "nested includes");
	if (strlen(contents) < size)
		return report_fault(config->report, "config", "Save it as plain text, in UTF-8.",
				    "%s has zero bytes, as UTF-16 has: the firmware cannot read it",
				    path);

	config->reading[config->nesting++] = path;
	ok = config_add_text(config, path, contents);
	config->nesting--;
	return ok;
}

/* The firmware goes on if the file is missing. */
static bool include_file(struct config *config, const struct line *line, const char *name)
{
	const char *path = text("%s/%s", config->folder ?: "", name);

	if (!config->folder || !exists(path))
		return line_warning(config->report, line, "there is no %s to include", name);

	for (int i = 0; i < config->nesting; i++)
		if (is_same_file(path, config->reading[i]))
			return line_fault(config->report, line, "Remove this line.",
					  "the files include each other without end");

	return add_file(config, path);
}

static bool add_line(struct config *config, const char *location, char *raw)
{
	const char *unmarked = skip_prefix(raw, BYTE_ORDER_MARK);
	struct line line = {
		.location = location,
		.raw = trim(xstrdup(unmarked ?: raw)),
		.text = trim(text("%.*s", MAX_LINE, unmarked ?: raw)),
		.has_bom = unmarked,
	};
	const char *end = strchr(line.text, ']');

	if (*line.text == '[' && end)
		filters_add(config->filters, xmemdup(line.text + 1, end - line.text - 1));

	line.filter = filters_combine(config->filters);
	if (strchr(line.raw, '\r') && strstr(line.raw, "dtoverlay=rtc-"))
		return line_fault(config->report, &line, "Save it with Unix line ends.",
				  "its lines end in a carriage return alone");

	check_limit(location, strlen(raw), MAX_LINE_BYTES, "bytes in a line");
	if (matches(line.text, "include[ \t]*") && line.filter.effect != IS_SKIPPED)
		return include_file(config, &line, trim(xstrdup(line.text + strlen("include"))));

	if (*line.raw)
		append(config, &line);

	return true;
}

/* @file is NULL for lines that were pasted. */
bool config_add_text(struct config *config, const char *file, const char *contents)
{
	char *rest = xstrdup(contents), *raw;

	for (int number = 1; (raw = strsep(&rest, "\n")) && (rest || *raw); number++) {
		const char *location = file ? text("%s:%d", file, number) :
					   text("'%s'", trim(xstrdup(raw)));

		check_limit(file ?: "the text", ++config->lines_read, MAX_LINES,
			    "lines, with all includes");
		if (!add_line(config, location, raw))
			return false;
	}
	return true;
}

bool config_read(struct config *config, const char *path)
{
	if (matches(strrchr(path, '/') ?: path, "*Env.txt|?(/)extlinux.conf"))
		return report_fault(config->report, "config", other_board_fix(),
				    "%s is for U-Boot, and only a Raspberry Pi's config.txt can load our overlays",
				    path);

	config->folder = dirname(xstrdup(path));
	return add_file(config, path);
}

/* Returns the last line that applies and begins with @key, or NULL. */
const struct line *config_find(const struct config *config, const char *key)
{
	const struct line *found = NULL;

	for_each_line(line, config)
		if (line->filter.effect == APPLIES && skip_prefix(line->text, key))
			found = line;

	return found;
}

static const char *value_of(const struct config *config, const char *key, const char *otherwise)
{
	const struct line *line = config_find(config, key);

	return line ? skip_prefix(line->text, key) : otherwise;
}

/* Returns what comes before an overlay's name in its path, or NULL if that folder is missing. */
const char *config_overlays(const struct config *config)
{
	bool is_upstream = atoi(value_of(config, "upstream_kernel=", "0"));
	const char *os_prefix = value_of(config, "os_prefix=", is_upstream ? "upstream/" : "");
	const char *prefix = value_of(config, "overlay_prefix=", "overlays/"), *path;

	if (!config->folder)
		return NULL;

	/* The firmware takes an operating system's own overlays only if they have a README. */
	path = text("%s/%s%s", config->folder, os_prefix, prefix);
	if (!exists(text("%sREADME", path)))
		path = text("%s/%s", config->folder, prefix);

	return exists(dirname(text("%sREADME", path))) ? path : NULL;
}
