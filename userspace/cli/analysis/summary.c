// SPDX-License-Identifier: GPL-2.0
/* Sums and histograms over pictures. */
#include "summary.h"
#include "userspace/cli/report.h"

const char *const kavc_part_names[KAVC_BIT_PARTS] = { "header", "mode",
						      "motion", "residual" };

/* H.264, Tables 8-2 to 8-4. */
static const char *const small_modes[] = {
	"vertical",	   "horizontal",    "DC",
	"down-left",	   "down-right",    "vertical-right",
	"horizontal-down", "vertical-left", "horizontal-up",
};

static const char *const large_modes[] = { "vertical", "horizontal", "DC",
					   "plane" };

static const char *const lengths[] = {
	"0",	   "under 1",  "1 to 2",   "2 to 4",	 "4 to 8",
	"8 to 16", "16 to 32", "32 to 64", "64 or more",
};

const struct kavc_histogram kavc_histograms[KAVC_HISTOGRAMS] = {
	[KAVC_OF_KINDS] = { "kinds", "Macroblocks", KAVC_MB_KINDS,
			    kavc_kind_names },
	[KAVC_OF_INTER_SIZES] = { "inter_sizes", "Block sizes, inter",
				  KAVC_BLOCK_SIZES, kavc_size_names },
	[KAVC_OF_INTRA_SIZES] = { "intra_sizes", "Block sizes, intra",
				  KAVC_BLOCK_SIZES, kavc_size_names },
	[KAVC_OF_MODES_16X16] = { "intra_modes_16x16", "Intra modes, 16x16",
				  KAVC_COUNT(large_modes), large_modes },
	[KAVC_OF_MODES_8X8] = { "intra_modes_8x8", "Intra modes, 8x8",
				KAVC_COUNT(small_modes), small_modes },
	[KAVC_OF_MODES_4X4] = { "intra_modes_4x4", "Intra modes, 4x4",
				KAVC_COUNT(small_modes), small_modes },
	[KAVC_OF_VECTOR_LENGTHS] = { "vector_lengths",
				     "Vector lengths, in samples",
				     KAVC_COUNT(lengths), lengths },
};

void kavc_totals_add(struct kavc_totals *totals, const struct kavc_totals *more)
{
	totals->pictures += more->pictures;
	totals->qp_sum += more->qp_sum;
	totals->bits += more->bits;
	for (int part = 0; part < KAVC_BIT_PARTS; part++)
		totals->parts[part] += more->parts[part];
	totals->mbs += more->mbs;
	totals->skipped_mbs += more->skipped_mbs;
}

struct kavc_totals kavc_totals_of(const struct kavc_measured *picture)
{
	return (struct kavc_totals){
		.pictures = 1,
		.qp_sum = picture->qp,
		.bits = picture->total_bits,
		.parts = { picture->header_bits, picture->bits[KAVC_BITS_MODE],
			   picture->bits[KAVC_BITS_MOTION],
			   picture->bits[KAVC_BITS_RESIDUAL] },
		.mbs = kavc_measured_mbs(picture),
		.skipped_mbs = picture->kinds[KAVC_KIND_SKIPPED],
	};
}

/* A field's line is two of the frame. */
static int length_bin(const s16 *mv, bool field)
{
	s64 x = mv[0], y = mv[1] * (field ? 2 : 1), square = x * x + y * y;
	int bin = !!square;

	for (s64 bound = 4;
	     bin < KAVC_COUNT(lengths) - 1 && square >= bound * bound;
	     bound *= 2)
		bin++;
	return bin;
}

static enum kavc_histogram_id modes_of(enum kavc_block_size size)
{
	if (size == KAVC_16X16)
		return KAVC_OF_MODES_16X16;
	return size == KAVC_8X8 ? KAVC_OF_MODES_8X8 : KAVC_OF_MODES_4X4;
}

static void add_mb(struct kavc_summary *summary, const struct kavc_seen_mb *mb,
		   bool field)
{
	struct kavc_block blocks[KAVC_MAX_BLOCKS];
	int count = kavc_list_blocks(blocks, mb);

	summary->samples[KAVC_OF_KINDS][mb->kind] += 16 * 16;
	for (const struct kavc_block *block = blocks; block < blocks + count;
	     block++) {
		int area = block->width * block->height;

		if (mb->kind == KAVC_KIND_INTER)
			summary->samples[KAVC_OF_INTER_SIZES][block->size] +=
				area;
		if (mb->kind == KAVC_KIND_INTRA)
			summary->samples[KAVC_OF_INTRA_SIZES][block->size] +=
				area;
		if (block->intra_mode < KAVC_MAX_BINS)
			summary->samples[modes_of(block->size)]
					[block->intra_mode] += area;
		for (int list = 0; list < 2; list++) {
			int bin = length_bin(block->mv[list],
					     field || mb->field);

			if (block->ref[list] >= 0)
				summary->samples[KAVC_OF_VECTOR_LENGTHS][bin] +=
					area;
		}
	}
}

void kavc_summary_add(struct kavc_summary *summary,
		      const struct kavc_measured *picture)
{
	struct kavc_totals totals = kavc_totals_of(picture);

	kavc_totals_add(&summary->all, &totals);
	kavc_totals_add(&summary->by_type[picture->type], &totals);
	if (!summary->format.width)
		summary->format = picture->format;
	for (u32 i = 0; i < totals.mbs; i++)
		add_mb(summary, &picture->mbs[i],
		       picture->seen.part != KAVC_PART_FRAME);
}
