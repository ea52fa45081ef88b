// SPDX-License-Identifier: GPL-2.0
/* A macroblock's record as a list of blocks. */
#include "blocks.h"

const char *const kavc_kind_names[KAVC_MB_KINDS] = {
	[KAVC_KIND_LOST] = "lost",     [KAVC_KIND_INTRA] = "intra",
	[KAVC_KIND_PCM] = "pcm",       [KAVC_KIND_INTER] = "inter",
	[KAVC_KIND_DIRECT] = "direct", [KAVC_KIND_SKIPPED] = "skipped",
};

const char *const kavc_size_names[KAVC_BLOCK_SIZES] = {
	"16x16", "16x8", "8x16", "8x8", "8x4", "4x8", "4x4",
};

int kavc_list_blocks(struct kavc_block *blocks, const struct kavc_seen_mb *mb)
{
	static const u8 widths[KAVC_BLOCK_SIZES] = { 16, 16, 8, 8, 8, 4, 4 };
	static const u8 heights[KAVC_BLOCK_SIZES] = { 16, 8, 16, 8, 4, 8, 4 };
	int count = 0;

	for (int at = 0; at < 16 && mb->kind != KAVC_KIND_LOST; at++) {
		int x = at % 4 * 4, y = at / 4 * 4,
		    quadrant = y / 8 * 2 + x / 8;
		enum kavc_block_size size = mb->size[quadrant];

		if (x % widths[size] || y % heights[size])
			continue;
		blocks[count++] = (struct kavc_block){
			.x = x,
			.y = y,
			.width = widths[size],
			.height = heights[size],
			.size = size,
			.intra_mode = mb->intra_mode[at],
			.ref = { mb->ref[0][quadrant], mb->ref[1][quadrant] },
			.mv = { mb->mv[0][at], mb->mv[1][at] },
		};
	}
	return count;
}
