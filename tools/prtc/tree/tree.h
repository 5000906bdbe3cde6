/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Device trees, and overlays as a Raspberry Pi's firmware applies them
 *
 * A tree is one of libfdt's blobs, and a node is an offset in it: negative if the node was
 * not found, and invalid after a change to an earlier part of the tree.
 */
#ifndef TREE_H
#define TREE_H

#include <libfdt.h>

#include "base/base.h"

#define LIVE_TREE	"/sys/firmware/devicetree/base"
#define ROOT_NODE	0
#define MAX_TREE_KB	1024	/* with all its overlays; the base tree of a Pi 5 has 77 kB */

#define for_each_child(n, tree, parent)						\
	for (int (n) = fdt_first_subnode(tree, parent); (n) >= 0; n = fdt_next_subnode(tree, n))
#define for_each_property(p, tree, node)					\
	for (int (p) = fdt_first_property_offset(tree, node); (p) >= 0;		\
	     p = fdt_next_property_offset(tree, p))

/* In a blob, a tag that begins with a zero follows each value, so every string has an end. */
#define for_each_string(s, list, size)						\
	for (const char *(s) = (list); (s) && (s) < (list) + (size); (s) += strlen(s) + 1)

/* tree.c. An origin is the id of the line of config.txt that set a property, or 0 for none. */
int tree_node_at(const void *tree, const char *path);
int tree_node_by_phandle(const void *tree, uint32_t phandle);
int tree_ensure_node(void *tree, int parent, const char *name);
void tree_add_phandle(void *tree, int node, uint32_t phandle);
const char *tree_path(const void *tree, int node);
bool tree_status_is_okay(const void *tree, int node);
bool tree_is_enabled(const void *tree, int node);	/* the node and all its parents */
const char *tree_getprop(const void *tree, int node, const char *name);	/* NULL if absent */
uint32_t tree_cell(const void *tree, int node, const char *name, int index, uint32_t otherwise);
void tree_setprop(void *tree, int node, const char *name, const void *value, int size, int origin);
int tree_origin(const void *tree, int node, const char *name);
int tree_check(int result);

/* load.c. Each returns a tree with room for changes, which the caller may free(). */
void *tree_new(void);
void *tree_from_blob(const void *blob);		/* which must be valid */
void *tree_from_file(const char *path);		/* NULL if it is unreadable or damaged */
void *tree_from_directory(const char *path);	/* empty if there is none */

/* overlay.c */
int tree_node_by_label(void *base, const char *label);
void overlay_resolve(void *overlay, void *base);
void overlay_merge(void *overlay, void *base, int origin);

/* parameter.c */
enum apply_result {
	APPLIED,
	APPLIED_AS_NUMBER,	/* the given value is now a number in an enabled node */
	UNKNOWN_PARAMETER,
	BAD_NUMBER,
	BAD_VALUE,		/* for a switch, or for a lookup table */
};

bool has_parameter(const void *tree, const char *name);		/* @tree may be NULL */
bool parameter_number(const char *value, uint64_t *number);
enum apply_result apply_parameter(void *tree, const char *name, const char *value, int origin);

#endif
