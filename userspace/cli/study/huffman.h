/* SPDX-License-Identifier: GPL-2.0 */
/* Huffman codes, and the two decoders of text 3, 12.3.1. */
#ifndef KAVC_STUDY_HUFFMAN_H
#define KAVC_STUDY_HUFFMAN_H

#include "tape.h"

/* Counts that add up to 32 bits give no code this long. */
#define KAVC_HUFFMAN_LEVELS 48

/* By symbol, with a length of 0 for one that never occurs. */
struct kavc_huffman {
	u32 alphabet;
	u8 *lengths;
	u64 *codes;
};

/* Free the code even if this fails. @alphabet is at least 2. */
int kavc_huffman_alloc(struct kavc_huffman *code, u32 alphabet);
void kavc_huffman_free(struct kavc_huffman *code);

/* The code is always complete, so it has at least two symbols. */
int kavc_huffman_set_lengths(struct kavc_huffman *code, const u32 *counts);

/* Sets the codes from the lengths, as a tree that grows on its left alone. */
void kavc_huffman_grow(struct kavc_huffman *code);

/**
 * struct kavc_side_table - decodes a tree that grows on one side
 * @leaves: on each level; the text's f
 * @inner: the other nodes, which lie left of those; its I
 * @symbols: level by level from the left; its A. To be freed.
 */
struct kavc_side_table {
	u32 leaves[KAVC_HUFFMAN_LEVELS];
	u32 inner[KAVC_HUFFMAN_LEVELS];
	u32 *symbols;
};

int kavc_side_table_make(struct kavc_side_table *table,
			 const struct kavc_huffman *code);
u32 kavc_side_table_read(const struct kavc_side_table *table,
			 struct kavc_tape *tape);

/**
 * struct kavc_jump_table - decodes any complete tree
 * @full_depth: the first level with a leaf; the text's d'
 * @size: of @nodes
 * @nodes: breadth first from that level on: ~symbol for a leaf, or else how far
 *	ahead the left child lies. The text's CH_array; to be freed.
 */
struct kavc_jump_table {
	int full_depth;
	u32 size;
	s32 *nodes;
};

int kavc_jump_table_make(struct kavc_jump_table *table,
			 const struct kavc_huffman *code);
u32 kavc_jump_table_read(const struct kavc_jump_table *table,
			 struct kavc_tape *tape);

#endif
