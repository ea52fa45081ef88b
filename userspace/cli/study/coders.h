/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The coders without loss that the texts describe. Each sends its own tables.
 * A decoder gets a message that lacks only the symbols' values, and reads
 * nothing but what its encoder wrote.
 */
#ifndef KAVC_STUDY_CODERS_H
#define KAVC_STUDY_CODERS_H

#include "tape.h"

/**
 * struct kavc_message - symbols to be coded
 * @symbols: small numbers
 * @count: of those
 * @depth: the bits of one that is sent as it is; whole bytes for deflate
 * @sizes: of the blocks that they form, up to 64; for words and events alone
 * @blocks: of those
 */
struct kavc_message {
	u32 *symbols;
	size_t count;
	int depth;
	u8 *sizes;
	size_t blocks;
};

struct kavc_coder {
	int (*encode)(struct kavc_tape *tape, const struct kavc_message *from);
	int (*decode)(struct kavc_tape *tape, struct kavc_message *to);
};

/* One code, and text 3's two decoders of it. */
extern const struct kavc_coder kavc_huffman_by_sides;
extern const struct kavc_coder kavc_huffman_by_array;
extern const struct kavc_coder kavc_arithmetic_coder;

extern const struct kavc_coder kavc_plain_coder;
extern const struct kavc_coder kavc_tga_coder;
extern const struct kavc_coder kavc_window_coder;
extern const struct kavc_coder kavc_deflate_coder;

/* Each block is a word. Their numbers have one length, or Huffman's. */
extern const struct kavc_coder kavc_word_coder;
extern const struct kavc_coder kavc_huffman_word_coder;

/* How often each symbol occurs, for at least two; or NULL. To be freed. */
u32 *kavc_count_symbols(const struct kavc_message *message, u32 *alphabet);

/* In bits for each symbol. */
double kavc_entropy(const u32 *counts, u32 alphabet);

/* An event is a symbol other than 0 with the zeros before it, or a block's end. */
#define KAVC_RUN_BITS 6
#define KAVC_END_OF_BLOCK 0

/* @events has room for the count and the blocks of @from. Returns how many. */
size_t kavc_make_events(u32 *events, const struct kavc_message *from);
void kavc_undo_events(struct kavc_message *to, const u32 *events, size_t count);

/* The arithmetic coder without its table. @starts has @alphabet + 1 sums. */
void kavc_narrow(struct kavc_tape *tape, const struct kavc_message *from,
		 const u32 *starts, u32 alphabet);
void kavc_widen(struct kavc_tape *tape, struct kavc_message *to,
		const u32 *starts, u32 alphabet);

#endif
