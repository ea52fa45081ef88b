// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Builds a Huffman tree from two sorted queues, and cuts it to 16 bits. */
#include "codec/jpeg/enc/huffman.h"

/* Returns their number. The first stands for no symbol. */
static int sort_leaves(struct kavc_jpeg_tree *tree, const u32 *frequencies)
{
	int leaves = 1, symbol, i;

	tree->weights[0] = 0;
	for (symbol = 0; symbol < KAVC_JPEG_SYMBOLS; symbol++) {
		if (!frequencies[symbol])
			continue;
		for (i = leaves++; tree->weights[i - 1] > frequencies[symbol];
		     i--) {
			tree->weights[i] = tree->weights[i - 1];
			tree->symbols[i] = tree->symbols[i - 1];
		}
		tree->weights[i] = frequencies[symbol];
		tree->symbols[i] = symbol;
	}
	return leaves;
}

/* Nodes are made in order of weight, so the lightest heads one of two queues. */
static void grow(struct kavc_jpeg_tree *tree, int leaves)
{
	int leaf = 0, inner = leaves, node, i;
	u32 *weights = tree->weights;

	for (node = leaves; node < 2 * leaves - 1; node++) {
		weights[node] = 0;
		for (i = 0; i < 2; i++) {
			bool is_leaf = inner == node ||
				       (leaf < leaves &&
					weights[leaf] <= weights[inner]);
			int child = is_leaf ? leaf++ : inner++;

			weights[node] += weights[child];
			tree->parents[child] = node;
		}
	}
	tree->depths[--node] = 0;
	while (node--)
		tree->depths[node] = tree->depths[tree->parents[node]] + 1;
}

/* Figure K.3: of two deep leaves, one replaces their parent and one joins a higher leaf. */
static void limit_depth(u16 *leaves_at, int deepest)
{
	int depth, higher;

	for (depth = deepest; depth > KAVC_JPEG_LONGEST_CODE; depth--) {
		while (leaves_at[depth]) {
			for (higher = depth - 2; !leaves_at[higher]; higher--)
				;
			leaves_at[depth] -= 2;
			leaves_at[depth - 1]++;
			leaves_at[higher]--;
			leaves_at[higher + 1] += 2;
		}
	}
}

void kavc_jpeg_fit_huffman(struct kavc_jpeg_huffman *table,
			   const u32 *frequencies, struct kavc_jpeg_tree *tree)
{
	int leaves = sort_leaves(tree, frequencies), i;
	u16 *leaves_at = tree->leaves_at_depth;

	grow(tree, leaves);
	memset(tree->leaves_at_depth, 0, sizeof(tree->leaves_at_depth));
	for (i = 0; i < leaves; i++)
		leaves_at[tree->depths[i]]++;
	limit_depth(leaves_at, leaves - 1);

	for (i = KAVC_JPEG_LONGEST_CODE; !leaves_at[i]; i--)
		;
	leaves_at[i]--;
	for (i = 0; i < KAVC_JPEG_LONGEST_CODE; i++)
		table->counts[i] = leaves_at[i + 1];
	for (i = 1; i < leaves; i++)
		table->symbols[i - 1] = tree->symbols[leaves - i];
}

void kavc_jpeg_spell(struct kavc_jpeg_codeword *codewords,
		     const struct kavc_jpeg_huffman *table)
{
	struct kavc_jpeg_code code = { 0 };

	while (kavc_jpeg_next_code(table, &code)) {
		int size = code.symbol & 15;

		codewords[code.symbol] = (struct kavc_jpeg_codeword){
			code.bits << size, code.length + size
		};
	}
}
