// SPDX-License-Identifier: GPL-2.0-only
/*
 * Applying a parameter of an overlay, or of the base tree
 *
 * Each is a property of __overrides__ that lists its targets. A target is a
 * phandle and a string such as "data-gpios:4", which may end in a value of its
 * own ("=5") or in a lookup table ("{a=1,b=2}"). In either, a value can be a cell
 * that follows the string. Raspberry Pi's manual has the rules, under "Device Trees".
 */

#include <sys/param.h>

#include "tree/tree.h"

#define INTEGER_TYPES	".;:#"		/* of 1, 2, 4 and 8 bytes */
#define MAX_OFFSET	4096
#define MAX_LIST_KB	16

/* What is left to read of a parameter's list of targets. A zero follows its end. */
struct list {
	const char *at, *end;
};

struct target {
	uint32_t phandle;	/* 0 if @name lists fragments to switch */
	int node;
	const char *name;
	char type;		/* one of INTEGER_TYPES, ? or ! (boolean), [ (bytes), 0 (string) */
	size_t offset;
	const char *value;	/* NULL if the table lacks the key */
};

bool has_parameter(const void *tree, const char *name)
{
	return tree && tree_getprop(tree, tree_node_at(tree, "/__overrides__"), name);
}

/* Parses a number as C does, so 010 is 8 and 08 is invalid. "off" is 0, "on" 1 and "up" 2. */
bool parameter_number(const char *value, uint64_t *number)
{
	static const char * const words[] = { "n|no|off|false", "y|yes|on|true|down", "up" };
	char *end;

	for (int i = 0; i < ARRAY_SIZE(words); i++) {
		if (matches(value, words[i])) {
			*number = i;
			return true;
		}
	}
	*number = strtoull(value, &end, 0);
	return !*end;
}

static void skip(struct list *list, size_t size)
{
	list->at = size < (size_t)(list->end - list->at) ? list->at + size : list->end;
}

static const char *take_until(struct list *list, const char *stops)
{
	const char *word = up_to(list->at, stops);

	skip(list, strlen(word));
	return word;
}

static bool take_if(struct list *list, char wanted)
{
	if (list->at == list->end || *list->at != wanted)
		return false;

	skip(list, 1);
	return true;
}

static uint32_t take_cell(struct list *list)
{
	uint32_t cell = list->end - list->at >= 4 ? fdt32_ld((const void *)list->at) : 0;

	skip(list, 4);
	return cell;
}

static const char *take_entry_value(struct list *list)
{
	const char *value;

	if (take_if(list, '\0'))
		return text("%u", take_cell(list));

	if (take_if(list, '\'')) {
		value = take_until(list, "'");
		take_if(list, '\'');
	} else {
		value = take_until(list, ",}");
	}
	take_if(list, ',');
	return value;
}

/*
 * Reads a lookup table, and returns its value for the key @wanted, or NULL. An entry with no key
 * is the default. An entry with no value passes @wanted through.
 */
static const char *take_lookup_table(struct list *list, const char *wanted)
{
	const char *found = NULL, *otherwise = NULL;

	while (*list->at && *list->at != '}') {
		const char *key = take_until(list, "=,}"), *value = wanted;

		if (take_if(list, '='))
			value = take_entry_value(list);
		else
			take_if(list, ',');

		if (!*key && !otherwise)
			otherwise = value;
		else if (*key && !found && !strcmp(key, wanted))
			found = value;
	}
	take_if(list, '}');
	take_if(list, '\0');
	return found ?: otherwise;
}

/*
 * Reads the value after a target's "=". If the string ends there, the value comes next in the
 * list: as a cell for an integer or a boolean, and otherwise as another string.
 */
static const char *take_literal(struct list *list, char type)
{
	const char *value = take_until(list, "");

	take_if(list, '\0');
	if (*value || type == '[')
		return value;
	if (type)
		return text("%u", take_cell(list));

	value = take_until(list, "");
	take_if(list, '\0');
	return value;
}

/* Reads the next target. Returns false if it is malformed, or if its table refuses @value. */
static bool take_target(struct list *list, const void *tree, const char *value,
			struct target *target)
{
	const char *suffix;

	target->phandle = take_cell(list);
	target->node = tree_node_by_phandle(tree, target->phandle);
	target->name = take_until(list, target->phandle ? INTEGER_TYPES "?![={" : "");
	suffix = take_until(list, "={");
	target->type = *suffix;
	target->offset = *suffix ? strtoul(suffix + 1, NULL, 10) : 0;
	target->value = value;

	if (take_if(list, '{'))
		target->value = take_lookup_table(list, value);
	else if (take_if(list, '='))
		target->value = take_literal(list, target->type);
	else
		take_if(list, '\0');

	return target->value && (target->node >= 0 || !target->phandle) &&
	       target->offset < MAX_OFFSET;
}

/* +N turns fragment N on and -N off; =N follows the value, and !N its opposite. */
static void switch_fragments(void *tree, const char *switches, bool value)
{
	while (*switches) {
		char sign = *switches, *end;
		unsigned long number = strtoul(switches + 1, &end, 0);
		bool on = sign == '+' || sign == (value ? '=' : '!');
		const char *from = on ? "__dormant__" : "__overlay__";
		int content = tree_node_at(tree, text("/fragment@%lu/%s", number, from));

		if (content < 0)
			content = tree_node_at(tree, text("/fragment-%lu/%s", number, from));
		if (content >= 0)
			tree_check(fdt_set_name(tree, content, on ? "__overlay__" : "__dormant__"));
		switches = end;
	}
}

static void set_string(void *tree, const struct target *target, int origin)
{
	const char *value = target->value;

	if (!strcmp(target->name, "status") && matches(value, "y|yes|on|true|enable|1"))
		value = "okay";
	else if (!strcmp(target->name, "status") && matches(value, "n|no|off|false|0"))
		value = "disabled";

	if (!strcmp(target->name, "name"))
		tree_check(fdt_set_name(tree, target->node, value));
	else
		tree_setprop(tree, target->node, target->name, value, strlen(value) + 1, origin);
}

/* "reg" also sets the address in the node's name, and is never created or lengthened. */
static void set_integer(void *tree, const struct target *target, uint64_t number, int origin)
{
	int width = 1 << (strchr(INTEGER_TYPES, target->type) - INTEGER_TYPES);
	int end = target->offset + width, size;
	const char *old = fdt_getprop(tree, target->node, target->name, &size);
	const char *name = fdt_get_name(tree, target->node, NULL), *address = strchr(name, '@');
	bool is_reg = !strcmp(target->name, "reg");
	char *value = xzalloc(MAX(size, end));

	if (old)
		memcpy(value, old, size);
	for (int i = 0; i < width; i++)
		value[end - 1 - i] = number >> 8 * i;

	if (is_reg && address && !target->offset)
		tree_check(fdt_set_name(tree, target->node, text("%.*s@%x", (int)(address - name),
								 name, (uint32_t)number)));
	if (!is_reg || size >= end)
		tree_setprop(tree, target->node, target->name, value, MAX(size, end), origin);
	free(value);
}

static bool is_integer(const struct target *target)
{
	return target->type && strchr(INTEGER_TYPES, target->type);
}

/* Returns false if the value has the wrong type. Byte strings ([) name no pins, and are skipped. */
static bool set_target(void *tree, const struct target *target, int origin)
{
	uint64_t number;
	bool is_number = parameter_number(target->value, &number);

	if (!target->phandle)
		switch_fragments(tree, target->name, !is_number || number);
	else if (!target->type)
		set_string(tree, target, origin);
	else if (target->type == '[')
		return true;
	else if (!is_number)
		return false;
	else if (is_integer(target))
		set_integer(tree, target, number, origin);
	else if (!!number == (target->type == '?'))
		tree_setprop(tree, target->node, target->name, "", 0, origin);
	else
		fdt_delprop(tree, target->node, target->name);

	return true;
}

/* A NULL @value means "true". The first target that refuses the value ends the list. */
enum apply_result apply_parameter(void *tree, const char *name, const char *value, int origin)
{
	int size, number_node;
	const char *targets = fdt_getprop(tree, tree_node_at(tree, "/__overrides__"), name, &size);
	uint32_t number_phandle = 0;	/* the phandle of the first node that got @value itself */
	struct target target;
	struct list list;

	if (!targets)
		return UNKNOWN_PARAMETER;

	check_limit(text("the overlay's parameter '%s'", name), KILOBYTES(size), MAX_LIST_KB, "kB");
	value = value ?: "true";
	list.at = xmemdup(targets, size);
	list.end = list.at + size;
	while (list.at < list.end) {
		if (!take_target(&list, tree, value, &target))
			return BAD_VALUE;
		if (!set_target(tree, &target, origin))
			return is_integer(&target) ? BAD_NUMBER : BAD_VALUE;
		if (!number_phandle && is_integer(&target) && target.value == value)
			number_phandle = target.phandle;
	}

	number_node = tree_node_by_phandle(tree, number_phandle);
	return number_node >= 0 && tree_is_enabled(tree, number_node) ? APPLIED_AS_NUMBER : APPLIED;
}
