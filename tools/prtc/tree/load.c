// SPDX-License-Identifier: GPL-2.0-only
/* Reading a tree from a blob, or from the kernel's folder of files */

#include <dirent.h>
#include <limits.h>

#include "tree/tree.h"

/* Limits for a file. The Pi's largest overlay has 54 kB, and about 1,700 nodes and properties. */
#define MAX_FILE_KB	256
#define MAX_ENTRIES	8000
#define MAX_DEPTH	32
#define MAX_NAME	255

#define CAPACITY	(MAX_TREE_KB * 1024)

void *tree_new(void)
{
	void *tree = xzalloc(CAPACITY);

	tree_check(fdt_create_empty_tree(tree, CAPACITY));
	return tree;
}

void *tree_from_blob(const void *blob)
{
	void *tree = xzalloc(CAPACITY);

	tree_check(fdt_open_into(blob, tree, CAPACITY));
	return tree;
}

/*
 * Returns whether a blob's tags can all be read, and ends the program if it is past a limit.
 * libfdt searches linearly, so these limits also bound the time that an overlay takes.
 * They come before fdt_check_full(), which in libfdt 1.6 trusts a property's length.
 */
static bool check_tags(const void *blob, const char *path)
{
	int next = 0, entries = 0, depth = 0;

	for (int at = 0; next >= 0; at = next) {
		uint32_t tag = fdt_next_tag(blob, at, &next);
		const char *name = "";
		int size = 0;

		if (tag == FDT_END)
			return entries && next >= 0;
		if (tag == FDT_BEGIN_NODE)
			name = fdt_get_name(blob, at, NULL);
		if (tag == FDT_PROP && !fdt_getprop_by_offset(blob, at, &name, &size))
			return false;
		if (!name || size < 0 || next <= at || (!at && tag != FDT_BEGIN_NODE))
			return false;

		depth += (tag == FDT_BEGIN_NODE) - (tag == FDT_END_NODE);
		entries += tag != FDT_END_NODE;
		check_limit(path, entries, MAX_ENTRIES, "nodes and properties");
		check_limit(path, depth, MAX_DEPTH, "levels of nodes");
		check_limit(path, strlen(name), MAX_NAME, "characters in a name");
	}
	return false;
}

void *tree_from_file(const char *path)
{
	size_t size;
	char *blob = read_file(path, &size);
	void *tree = NULL;

	if (!blob && errno != EFBIG)
		return NULL;

	check_limit(path, blob ? KILOBYTES(size) : INT_MAX, MAX_FILE_KB, "kB");
	if (size >= sizeof(struct fdt_header) && fdt_version(blob) >= 17 &&
	    !fdt_check_header(blob) && fdt_totalsize(blob) <= size && check_tags(blob, path) &&
	    !fdt_check_full(blob, size))
		tree = tree_from_blob(blob);

	free(blob);
	return tree;
}

/* Appends a node: each file in @path is a property, and each folder a child. */
static void append_directory(void *tree, const char *path, const char *name)
{
	struct dirent **entries;
	int count = scandir(path, &entries, NULL, alphasort);

	tree_check(fdt_begin_node(tree, name));
	for (int i = 0; i < count; i++) {
		const char *file = entries[i]->d_name;
		char *value = NULL;
		size_t size;

		/* The kernel adds the property "name" itself. */
		if (entries[i]->d_type == DT_REG && strcmp(file, "name"))
			value = read_file(text("%s/%s", path, file), &size);
		if (value)
			tree_check(fdt_property(tree, file, value, size));
		free(value);
	}
	for (int i = 0; i < count; i++) {
		const char *folder = entries[i]->d_name;

		if (entries[i]->d_type == DT_DIR && *folder != '.')
			append_directory(tree, text("%s/%s", path, folder), folder);
	}
	tree_check(fdt_end_node(tree));
}

/* The blob in /sys/firmware/fdt needs root, and lacks the overlays applied since boot. */
void *tree_from_directory(const char *path)
{
	void *tree = xzalloc(CAPACITY);

	tree_check(fdt_create(tree, CAPACITY));
	tree_check(fdt_finish_reservemap(tree));
	append_directory(tree, path, "");
	tree_check(fdt_finish(tree));
	tree_check(fdt_open_into(tree, tree, CAPACITY));
	return tree;
}
