// SPDX-License-Identifier: GPL-2.0-only
/* Nodes and properties: what prtc needs on top of libfdt */

#include <limits.h>

#include "tree/tree.h"

/*
 * Several overlays can each give one node a phandle, but it has room for only one. Each further
 * phandle goes into a child node with this name.
 */
#define EXTRA_PHANDLE	"__phandle__@"

/* A property's origin is stored in a second property, whose name has this suffix. */
#define ORIGIN		"#origin"

/* Ends the program if @result is one of libfdt's errors, and otherwise returns it. */
int tree_check(int result)
{
	if (result == -FDT_ERR_NOSPACE)
		check_limit("the device tree", MAX_TREE_KB + 1, MAX_TREE_KB, "kB");
	if (result < 0)
		die(EXIT_CANNOT, "cannot change a device tree: %s", fdt_strerror(result));

	return result;
}

/* Only full paths count: libfdt would follow a loop of aliases without end. */
int tree_node_at(const void *tree, const char *path)
{
	return path && *path == '/' ? fdt_path_offset(tree, path) : -FDT_ERR_BADPATH;
}

int tree_node_by_phandle(const void *tree, uint32_t phandle)
{
	int node = fdt_node_offset_by_phandle(tree, phandle);

	if (node >= 0 && skip_prefix(fdt_get_name(tree, node, NULL), EXTRA_PHANDLE))
		return fdt_parent_offset(tree, node);

	return node;
}

int tree_ensure_node(void *tree, int parent, const char *name)
{
	int node = fdt_subnode_offset(tree, parent, name);

	return node >= 0 ? node : tree_check(fdt_add_subnode(tree, parent, name));
}

/* Makes tree_node_by_phandle() find @node by @phandle, even if it has another one already. */
void tree_add_phandle(void *tree, int node, uint32_t phandle)
{
	uint32_t present = fdt_get_phandle(tree, node);

	if (present && present != phandle)
		node = tree_ensure_node(tree, node, text(EXTRA_PHANDLE "%x", phandle));
	tree_check(fdt_setprop_u32(tree, node, "phandle", phandle));
}

const char *tree_path(const void *tree, int node)
{
	char path[PATH_MAX];

	return fdt_get_path(tree, node, path, sizeof(path)) ? "?" : text("%s", path);
}

bool tree_status_is_okay(const void *tree, int node)
{
	return matches(tree_getprop(tree, node, "status") ?: "okay", "okay|ok") &&
	       strcmp(fdt_get_name(tree, node, NULL), "__dormant__");
}

bool tree_is_enabled(const void *tree, int node)
{
	while (node >= 0 && tree_status_is_okay(tree, node))
		node = fdt_parent_offset(tree, node);

	return node < 0;
}

const char *tree_getprop(const void *tree, int node, const char *name)
{
	return fdt_getprop(tree, node, name, NULL);
}

uint32_t tree_cell(const void *tree, int node, const char *name, int index, uint32_t otherwise)
{
	int size;
	const fdt32_t *cells = fdt_getprop(tree, node, name, &size);

	return cells && index < size / 4 ? fdt32_ld(&cells[index]) : otherwise;
}

void tree_setprop(void *tree, int node, const char *name, const void *value, int size, int origin)
{
	tree_check(fdt_setprop(tree, node, name, value, size));
	if (origin)
		tree_check(fdt_setprop_u32(tree, node, text("%s" ORIGIN, name), origin));
}

int tree_origin(const void *tree, int node, const char *name)
{
	return tree_cell(tree, node, text("%s" ORIGIN, name), 0, 0);
}
