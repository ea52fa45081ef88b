// SPDX-License-Identifier: GPL-2.0
/* Builds Huffman codes, and codes messages with them. */
#include <stdlib.h>

#include "coders.h"
#include "huffman.h"
#include "userspace/cli/report.h"

#define LENGTH_BITS 6

struct node {
	u64 weight;
	u32 symbol;
	u32 parent;
	u8 depth;
};

int kavc_huffman_alloc(struct kavc_huffman *code, u32 alphabet)
{
	code->alphabet = alphabet;
	code->lengths = calloc(alphabet, sizeof(*code->lengths));
	code->codes = calloc(alphabet, sizeof(*code->codes));
	return code->lengths && code->codes ? KAVC_DONE :
					      kavc_failed("out of memory");
}

void kavc_huffman_free(struct kavc_huffman *code)
{
	free(code->lengths);
	free(code->codes);
}

static int lightest_first(const void *a, const void *b)
{
	const struct node *first = a, *second = b;

	if (first->weight != second->weight)
		return first->weight < second->weight ? -1 : 1;
	return first->symbol > second->symbol ? -1 : 1;
}

/*
 * Joined nodes come out in rising weight, so the lightest node heads either the
 * leaves or those. Among equals a joined one goes first, as in the texts.
 */
static void join(struct node *nodes, u32 leaves)
{
	u32 leaf = 0, joined = leaves;

	for (u32 next = leaves; next < 2 * leaves - 1; next++) {
		for (int i = 0; i < 2; i++) {
			bool take_leaf = leaf < leaves &&
					 (joined == next ||
					  nodes[leaf].weight <
						  nodes[joined].weight);
			struct node *child =
				&nodes[take_leaf ? leaf++ : joined++];

			child->parent = next;
			nodes[next].weight += child->weight;
		}
	}
	for (u32 i = 2 * leaves - 2; i--;)
		nodes[i].depth = nodes[nodes[i].parent].depth + 1;
}

int kavc_huffman_set_lengths(struct kavc_huffman *code, const u32 *counts)
{
	struct node *nodes = calloc(2 * code->alphabet, sizeof(*nodes));
	u32 leaves = 0;

	if (!nodes)
		return kavc_failed("out of memory");
	for (u32 i = 0; i < code->alphabet; i++)
		if (counts[i])
			nodes[leaves++] = (struct node){ counts[i], i };
	for (u32 i = 0; leaves < 2; i++)
		if (!counts[i])
			nodes[leaves++] = (struct node){ 0, i };
	qsort(nodes, leaves, sizeof(*nodes), lightest_first);
	join(nodes, leaves);
	for (u32 i = 0; i < leaves; i++)
		code->lengths[nodes[i].symbol] = nodes[i].depth;
	free(nodes);
	return KAVC_DONE;
}

void kavc_huffman_grow(struct kavc_huffman *code)
{
	u64 next[KAVC_HUFFMAN_LEVELS] = {}, inner = 1;

	for (u32 i = 0; i < code->alphabet; i++)
		next[code->lengths[i]]++;
	for (int level = 1; level < KAVC_HUFFMAN_LEVELS; level++) {
		u64 leaves = next[level];

		next[level] = 2 * inner;
		inner = 2 * inner - leaves;
	}
	for (u32 i = 0; i < code->alphabet; i++)
		if (code->lengths[i])
			code->codes[i] = --next[code->lengths[i]];
}

/* Each symbol in use, by its distance from the one before, and its length. */
static void put_table(struct kavc_tape *tape, const struct kavc_huffman *code)
{
	u32 gap = 0;

	kavc_tape_put_number(tape, code->alphabet);
	for (u32 i = 0; i < code->alphabet; i++, gap++) {
		if (!code->lengths[i])
			continue;
		kavc_tape_put_number(tape, gap);
		kavc_tape_put(tape, code->lengths[i], LENGTH_BITS);
		gap = -1;
	}
	kavc_tape_put_number(tape, gap);
}

static int get_table(struct kavc_tape *tape, struct kavc_huffman *code)
{
	if (kavc_huffman_alloc(code, kavc_tape_get_number(tape)))
		return KAVC_FAILED;
	for (u32 i = kavc_tape_get_number(tape); i < code->alphabet;
	     i += 1 + kavc_tape_get_number(tape))
		code->lengths[i] = kavc_tape_get(tape, LENGTH_BITS);
	kavc_huffman_grow(code);
	return KAVC_DONE;
}

static int encode(struct kavc_tape *tape, const struct kavc_message *from)
{
	struct kavc_huffman code;
	u32 alphabet, *counts = kavc_count_symbols(from, &alphabet);
	int status;

	if (!counts)
		return kavc_failed("out of memory");
	status = kavc_huffman_alloc(&code, alphabet) ?:
			 kavc_huffman_set_lengths(&code, counts);
	if (!status) {
		kavc_huffman_grow(&code);
		put_table(tape, &code);
		tape->table_end = tape->written;
		for (size_t i = 0; i < from->count; i++)
			kavc_tape_put(tape, code.codes[from->symbols[i]],
				      code.lengths[from->symbols[i]]);
	}
	kavc_huffman_free(&code);
	free(counts);
	return status;
}

static int decode_by_sides(struct kavc_tape *tape, struct kavc_message *to)
{
	struct kavc_side_table table = {};
	struct kavc_huffman code;
	int status = get_table(tape, &code) ?:
					      kavc_side_table_make(&table, &code);

	for (size_t i = 0; i < to->count && !status; i++)
		to->symbols[i] = kavc_side_table_read(&table, tape);
	free(table.symbols);
	kavc_huffman_free(&code);
	return status;
}

static int decode_by_array(struct kavc_tape *tape, struct kavc_message *to)
{
	struct kavc_jump_table table = {};
	struct kavc_huffman code;
	int status = get_table(tape, &code) ?:
					      kavc_jump_table_make(&table, &code);

	for (size_t i = 0; i < to->count && !status; i++)
		to->symbols[i] = kavc_jump_table_read(&table, tape);
	free(table.nodes);
	kavc_huffman_free(&code);
	return status;
}

const struct kavc_coder kavc_huffman_by_sides = { encode, decode_by_sides };
const struct kavc_coder kavc_huffman_by_array = { encode, decode_by_array };
