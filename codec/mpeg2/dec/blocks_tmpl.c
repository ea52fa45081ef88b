// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A macroblock's blocks (6.2.6, 7.2 to 7.4), for slice_tmpl.c. */
#include "codec/dct/dec/residual.h"
#include "codec/mpeg2/dec/mpeg2.h"

struct block_syntax {
	const struct kavc_level_lookup *lookup;
	const u8 *scan;
	const u8 *weights;
	int scale;
	/* A constant in the caller. */
	bool intra;
};

static __always_inline struct block_syntax
block_syntax(const struct kavc_mpeg2_decoder *mpeg2, bool intra)
{
	const struct kavc_mpeg2_coding *coding = &mpeg2->coding;
	int code = mpeg2->cursor.quantiser_scale_code;

	return (struct block_syntax){
		.lookup = &mpeg2->levels[intra && coding->intra_vlc_format],
		.scan = kavc_dct_scans[coding->alternate_scan ?
					       KAVC_SCAN_VERTICAL :
					       KAVC_SCAN_ZIGZAG],
		.weights = mpeg2->sequence.matrices.weights[intra],
		.scale = coding->q_scale_type ?
				 kavc_mpeg2_nonlinear_scales[code] :
				 2 * code,
		.intra = intra,
	};
}

/* First in a non-intra block, a 1 and a sign stand for a level of 1. */
static __always_inline u32 find_first_level(const struct block_syntax syntax,
					    u64 window)
{
	u32 entry = kavc_find_level(syntax.lookup, window);
	u32 one = (1 - (window >> 61 & 2)) << 16 | 2;

	return !syntax.intra && window >> 63 ? one : entry;
}

/* An intra block has its DC already. An entry that is no code moves on by one. */
static __always_inline void read_levels(struct kavc_bit_reader *bits,
					const struct block_syntax syntax,
					s16 *block)
{
	u32 entry = find_first_level(syntax, kavc_peek(bits));
	int sum = syntax.intra ? block[0] : 0, index;

	for (index = syntax.intra;; index++) {
		/* The load need not wait for the lookup. */
		u64 window = kavc_peek(bits) << (entry & 63);
		int run = kavc_entry_run(entry),
		    level = kavc_entry_level(entry);
		int place, value;

		bits->position += kavc_vlc_length(entry);
		if (index + run >= KAVC_COEFFICIENTS) {
			if (likely(run == KAVC_RUN_LAST))
				break;
			bits->failed |= run != KAVC_RUN_ESCAPE;
			run = window >> 58;
			level = (s64)(window << 6) >> 52;
			window <<= 6 + 12;
			bits->position += 6 + 12;
			bits->failed |= !level ||
					index + run >= KAVC_COEFFICIENTS;
			if (bits->failed)
				return;
		}
		index += run;
		place = syntax.scan[index];
		value = kavc_mpeg2_dequantise(level,
					      syntax.weights[place] *
						      syntax.scale,
					      syntax.intra);
		block[place] = value;
		sum ^= value;
		entry = kavc_find_level(syntax.lookup, window);
	}
	/* Mismatch control. */
	block[KAVC_COEFFICIENTS - 1] ^= ~sum & 1;
}

static noinline void read_intra_blocks(struct kavc_mpeg2_decoder *mpeg2)
{
	const struct block_syntax syntax = block_syntax(mpeg2, true);
	struct kavc_bit_reader bits = mpeg2->base.picture.cursor.bits;
	int dc_step = 8 >> mpeg2->coding.intra_dc_precision, block;

	for (block = 0; block < 6; block++) {
		int *dc = &mpeg2->cursor.dc_predictors[kavc_max(block - 3, 0)];
		int size = kavc_read_code(&bits, &mpeg2->dc_sizes[block / 4]);
		s16 *levels = mpeg2->base.blocks[block];

		*dc += kavc_read_dc_difference(&bits, size);
		levels[0] = kavc_saturate_coefficient(*dc * dc_step);
		read_levels(&bits, syntax, levels);
	}
	mpeg2->base.picture.cursor.bits = bits;
}

static noinline void read_inter_blocks(struct kavc_mpeg2_decoder *mpeg2,
				       u32 pattern)
{
	const struct block_syntax syntax = block_syntax(mpeg2, false);
	struct kavc_bit_reader bits = mpeg2->base.picture.cursor.bits;

	while (pattern)
		read_levels(&bits, syntax,
			    mpeg2->base.blocks[kavc_next_block(&pattern)]);
	mpeg2->base.picture.cursor.bits = bits;
}
