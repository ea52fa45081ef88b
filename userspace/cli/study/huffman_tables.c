// SPDX-License-Identifier: GPL-2.0
/* The single-side-growing decoder and the array decoder (text 3, 12.3.1). */
#include <stdlib.h>

#include "huffman.h"
#include "userspace/cli/report.h"

int kavc_side_table_make(struct kavc_side_table *table,
			 const struct kavc_huffman *code)
{
	u32 first[KAVC_HUFFMAN_LEVELS] = {};

	*table = (struct kavc_side_table){ .inner = { 1 } };
	table->symbols = calloc(code->alphabet, sizeof(*table->symbols));
	if (!table->symbols)
		return kavc_failed("out of memory");
	for (u32 i = 0; i < code->alphabet; i++)
		table->leaves[code->lengths[i]] += !!code->lengths[i];
	for (int level = 1; level < KAVC_HUFFMAN_LEVELS; level++) {
		table->inner[level] = 2 * table->inner[level - 1] -
				      table->leaves[level];
		first[level] = first[level - 1] + table->leaves[level - 1];
	}
	for (u32 i = 0; i < code->alphabet; i++) {
		int level = code->lengths[i];

		if (level)
			table->symbols[first[level] + code->codes[i] -
				       table->inner[level]] = i;
	}
	return KAVC_DONE;
}

u32 kavc_side_table_read(const struct kavc_side_table *table,
			 struct kavc_tape *tape)
{
	u32 node = 0, passed = 0;

	for (int level = 1;; passed += table->leaves[level++]) {
		node = 2 * node + kavc_tape_get(tape, 1);
		tape->steps++;
		if (node >= table->inner[level])
			return table
				->symbols[passed + node - table->inner[level]];
	}
}

/* A child is ~symbol, or the index of another pair. The root's is the first. */
static void plant(s32 (*children)[2], const struct kavc_huffman *code)
{
	s32 pairs = 1;

	for (u32 symbol = 0; symbol < code->alphabet; symbol++) {
		s32 at = 0;

		for (int bit = code->lengths[symbol]; bit--;) {
			s32 *child =
				&children[at][code->codes[symbol] >> bit & 1];

			if (!*child)
				*child = bit ? pairs++ : ~symbol;
			at = *child;
		}
	}
}

int kavc_jump_table_make(struct kavc_jump_table *table,
			 const struct kavc_huffman *code)
{
	s32(*children)[2] = calloc(code->alphabet, sizeof(*children));
	s32 *nodes = calloc(2 * code->alphabet, sizeof(*nodes));
	u32 size = 1, above;

	*table = (struct kavc_jump_table){ KAVC_HUFFMAN_LEVELS, 0, nodes };
	if (!children || !nodes) {
		free(children);
		return kavc_failed("out of memory");
	}
	plant(children, code);
	/* The array is the search's own queue. The distance is the text's 2l + r + 1. */
	for (u32 i = 0; i < size; i++) {
		s32 pair = nodes[i];

		if (pair < 0)
			continue;
		nodes[i] = size - i;
		nodes[size++] = children[pair][0];
		nodes[size++] = children[pair][1];
	}
	free(children);

	for (u32 i = 0; i < code->alphabet; i++)
		if (code->lengths[i] && code->lengths[i] < table->full_depth)
			table->full_depth = code->lengths[i];
	above = (1 << table->full_depth) - 1;
	for (; above + table->size < size; table->size++)
		nodes[table->size] = nodes[above + table->size];
	return KAVC_DONE;
}

u32 kavc_jump_table_read(const struct kavc_jump_table *table,
			 struct kavc_tape *tape)
{
	const s32 *node = table->nodes + kavc_tape_get(tape, table->full_depth);

	for (tape->steps++; *node >= 0; tape->steps++)
		node += *node + kavc_tape_get(tape, 1);
	return ~*node;
}
