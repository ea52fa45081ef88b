/* SPDX-License-Identifier: GPL-2.0 */
/* A macroblock's record as a list of blocks, and the names of what it holds. */
#ifndef KAVC_CLI_BLOCKS_H
#define KAVC_CLI_BLOCKS_H

#include "meter.h"

#define KAVC_MAX_BLOCKS 16

/**
 * struct kavc_block - samples that are predicted alike
 * @x: within the macroblock, in samples
 * @y: likewise
 * @width: in samples
 * @height: likewise
 * @size: the same two
 * @intra_mode: or KAVC_NO_INTRA_MODE
 * @ref: by list, or -1
 * @mv: by list, in quarter samples
 */
struct kavc_block {
	int x;
	int y;
	int width;
	int height;
	enum kavc_block_size size;
	int intra_mode;
	int ref[2];
	const s16 *mv[2];
};

/* Returns their number, which is 0 for a lost macroblock. */
int kavc_list_blocks(struct kavc_block *blocks, const struct kavc_seen_mb *mb);

extern const char *const kavc_kind_names[KAVC_MB_KINDS];
extern const char *const kavc_size_names[KAVC_BLOCK_SIZES];

static inline char kavc_type_letter(enum kavc_picture_type type)
{
	static const char letters[] = "IPB";

	return letters[type];
}

static inline u32 kavc_measured_mbs(const struct kavc_measured *picture)
{
	return picture->seen.width_mbs * picture->seen.height_mbs;
}

#endif
