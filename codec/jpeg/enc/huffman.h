/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Huffman tables that fit a picture, and their form for writing. */
#ifndef KAVC_JPEG_ENC_HUFFMAN_H
#define KAVC_JPEG_ENC_HUFFMAN_H

#include "codec/jpeg/common/syntax.h"

/* One more leaf takes the code of all ones, which no symbol may have. */
#define KAVC_JPEG_LEAVES (KAVC_JPEG_SYMBOLS + 1)

/* A symbol's code, with room below it for the bits that follow. */
struct kavc_jpeg_codeword {
	u32 bits;
	u32 length;
};

/* Too large for the stack. Leaves come first, the rarest first. */
struct kavc_jpeg_tree {
	u32 weights[2 * KAVC_JPEG_LEAVES];
	u16 parents[2 * KAVC_JPEG_LEAVES];
	u16 depths[2 * KAVC_JPEG_LEAVES];
	u8 symbols[KAVC_JPEG_LEAVES];
	u16 leaves_at_depth[KAVC_JPEG_LEAVES];
};

/* K.2, from how often each symbol comes. The sum is above 0, and fits 32 bits. */
void kavc_jpeg_fit_huffman(struct kavc_jpeg_huffman *table,
			   const u32 *frequencies, struct kavc_jpeg_tree *tree);

/* Sets the @codewords of those symbols that @table has. */
void kavc_jpeg_spell(struct kavc_jpeg_codeword *codewords,
		     const struct kavc_jpeg_huffman *table);

#endif
