// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Halves a source, and estimates what its blocks will cost. The including unit
 * supplies these:
 *
 * halve_lines(): the means of 2x2 samples, from even and from odd columns.
 * sum_samples(): the sums of even and of odd bytes in lines of sixteen.
 * fade_block(): applies a fade to a block.
 */
#include "codec/core/fixed_point.h"
#include "codec/core/motion_search.h"

/* Levels for each doubling of a macroblock's energy, and log2 of the usual. */
#define MASKING_STRENGTH 230
#define USUAL_ENERGY (14 * 256 + 110)
/* Flatter macroblocks than this need no finer quantiser still. */
#define FLAT_ENERGY 64

/* In 16ths of SATD for each bit, and what an intra mode costs. */
#define LAMBDA 16
#define INTRA_PENALTY 8
/* The costs below which a step of the search is left out. */
#define WHOLE_FLOOR 96
#define QUARTER_FLOOR 32
#define FAR_FLOOR 300
#define BACKWARDS_FLOOR 64
/* And in 16ths of the intra cost. */
#define BACKWARDS_NOVELTY 6
/* In small samples. */
#define FAR_REACH 32
#define MAX_WALK 8

#define EVERY_BYTE 0x0101010101010101ULL

static __always_inline void extend_line(u8 *line, int width)
{
	kavc_store64(line - KAVC_SMALL_BORDER, line[0] * EVERY_BYTE);
	kavc_store64(line + width, line[width - 1] * EVERY_BYTE);
}

static void repeat_line(u8 *line, ptrdiff_t step, int width)
{
	int x, y;

	for (y = 1; y <= KAVC_SMALL_BORDER; y++)
		for (x = -KAVC_SMALL_BORDER; x <= width; x += 8)
			kavc_copy(line + y * step + x, line + x, 8);
}

static void halve_row(const struct kavc_survey *survey, int row)
{
	const struct kavc_source_geometry *geometry = survey->geometry;
	ptrdiff_t stride = geometry->stride, small = geometry->small_stride;
	ptrdiff_t plane_size = geometry->small_plane_size;
	const u8 *from = survey->source->luma + 16 * row * stride;
	u8 *first = survey->source->small + 8 * row * small;
	int width = 8 * geometry->width_mbs;
	int y;

	for (y = 0; y < 16; y++, from += stride) {
		u8 *even = first + y / 2 * small + (y & 1) * 2 * plane_size;

		halve_lines(even, even + plane_size, from, from + stride,
			    width);
		extend_line(even, width);
		extend_line(even + plane_size, width);
	}
	for (y = 0; y < KAVC_LUMA_PLANES; y++, first += plane_size) {
		if (!row)
			repeat_line(first, -small, width);
		if (row == geometry->height_mbs - 1)
			repeat_line(first + 7 * small, small, width);
	}
}

/* Returns the energy of all but the macroblock's means. */
static __always_inline u32 measure_mb(struct kavc_band_sums *band,
				      const struct kavc_source *source, int x,
				      int row, bool counted)
{
	ptrdiff_t stride = source->stride;
	u32 sums[4], squares[4], energy = 0;
	int plane;

	sum_samples(sums, squares, source->luma + 16 * (row * stride + x),
		    stride, 16);
	sums[0] += sums[1];
	squares[0] += squares[1];
	sum_samples(sums + 1, squares + 1,
		    source->chroma + 8 * row * stride + 16 * x, stride, 8);
#pragma GCC unroll 3
	for (plane = 0; plane < 3; plane++) {
		energy += squares[plane] -
			  (sums[plane] * sums[plane] >> (plane ? 6 : 8));
		band->samples[plane] += counted ? sums[plane] : 0;
		band->squares[plane] += counted ? squares[plane] : 0;
	}
	band->mbs += counted;
	return energy;
}

/* Errors show less in busy areas, so those get a coarser quantiser. */
void KAVC_ISA(kavc_shrink_row)(const struct kavc_survey *survey, int row,
			       struct kavc_band_sums *sums)
{
	const struct kavc_source *source = survey->source;
	int width = survey->geometry->width_mbs;
	s16 *masking = source->masking + row * width;
	int x;

	halve_row(survey, row);
	for (x = 0; x < width; x++) {
		bool counted = !((x + 2 * row) & 3);
		int level = 0;

		if (!source->params.tune_psnr)
			level = kavc_log2_q8(measure_mb(sums, source, x, row,
							counted) +
					     FLAT_ENERGY) -
				USUAL_ENERGY;
		else if (counted)
			measure_mb(sums, source, x, row, true);
		masking[x] = level * MASKING_STRENGTH >> 8;
	}
}

/* The block in hand. Each array holds two of 8x8, side by side. */
struct block {
	u8 source[8 * KAVC_BLOCK_STRIDE];
	u8 unfaded[8 * KAVC_BLOCK_STRIDE];
	u8 scratch[8 * KAVC_BLOCK_STRIDE];
	struct kavc_block_motion *motion;
	/* From a small plane's first sample. */
	ptrdiff_t offset;
	struct kavc_window window;
	/* Back to the neighbours that are done, or 0. */
	int left;
	int up;
	int up_right;
} __aligned(32);

static __always_inline int block_satd(const u8 *source, const u8 *at,
				      ptrdiff_t stride)
{
	return kavc_satd(source, kavc_samples_at(at, stride), 8, 8);
}

/* The best of vertical, horizontal and DC, from the source's own samples. */
static __always_inline int intra_cost(struct block *block, const u8 *at,
				      ptrdiff_t stride)
{
	u32 sum = 8;
	int cost, i;

#pragma GCC unroll 8
	for (i = 0; i < 8; i++) {
		sum += at[i - stride] + at[i * stride - 1];
		kavc_store64(block->scratch + 8 * i,
			     at[i * stride - 1] * EVERY_BYTE);
	}
	kavc_store64(block->scratch + 64, (sum >> 4) * EVERY_BYTE);
	cost = kavc_min(block_satd(block->source, at - stride, 0),
			block_satd(block->source, block->scratch, 8));
	return kavc_min(cost,
			block_satd(block->source, block->scratch + 64, 0)) +
	       INTRA_PENALTY;
}

static __always_inline struct kavc_search
search_in(const struct kavc_survey *survey, const struct block *block, int list)
{
	const struct kavc_block_motion *motion = block->motion;
	s32 left = motion[-block->left].vector[list];
	s32 up = motion[-block->up].vector[list];
	s32 up_right = motion[-block->up_right].vector[list];

	return (struct kavc_search){
		.source = survey->may_fade ? block->unfaded : block->source,
		.reference = survey->estimate->refs[list]->small +
			     block->offset,
		.stride = survey->geometry->small_stride,
		.offsets = &survey->geometry->quarters,
		.window = block->window,
		.predicted_x = kavc_median((s16)left, (s16)up, (s16)up_right),
		.predicted_y = kavc_median(left >> 16, up >> 16,
					   up_right >> 16),
		.lambda = LAMBDA,
	};
}

static __always_inline struct kavc_match
find_motion(const struct kavc_search *search, const struct block *block,
	    int list, int intra)
{
	const struct kavc_block_motion *motion = block->motion;
	struct kavc_seeds seeds = { .count = 1 };
	struct kavc_match best, whole;

	kavc_add_seed(&seeds, motion->vector[list]);
	kavc_add_seed(&seeds, motion[-block->left].vector[list]);
	kavc_add_seed(&seeds, motion[-block->up].vector[list]);
	kavc_add_seed(&seeds, motion[-block->up_right].vector[list]);
	best = kavc_best_seed(search, &seeds, 8, 8);
	if (best.cost > WHOLE_FLOOR) {
		if (best.cost > FAR_FLOOR && best.cost > intra / 2)
			kavc_search_far(search, &best, FAR_REACH, 8, 8);
		whole = kavc_search_whole(search, best.x, best.y, MAX_WALK, 8,
					  8);
		kavc_keep_better(&best, whole.x, whole.y, whole.cost);
		kavc_search_fractions(search, &best, 2, 1, 8, 8);
	}
	if (best.cost > QUARTER_FLOOR)
		kavc_search_fractions(search, &best, 1, 2, 8, 8);
	return best;
}

/* Sets the list's vector, leaves its prediction in the scratch, returns bits. */
static noinline int search_list(const struct kavc_survey *survey,
				struct block *block, int list, int intra)
{
	struct kavc_search search = search_in(survey, block, list);
	s32 known = block->motion->vector[list];
	struct kavc_match best = { (s16)known, known >> 16 };

	if (list || !survey->reuses_step)
		best = find_motion(&search, block, list, intra);
	block->motion->vector[list] = kavc_pack_vector(best.x, best.y);
	kavc_store_prediction(block->scratch + 8 * list, KAVC_BLOCK_STRIDE,
			      kavc_search_at(&search, best.x, best.y), 8, 8);
	return kavc_vector_cost(&search, best.x, best.y);
}

/* Returns the best inter cost, and notes its lists. */
static __always_inline int estimate_inter(const struct kavc_survey *survey,
					  struct block *block, int intra,
					  struct kavc_band_sums *sums)
{
	const struct kavc_prediction both = { block->scratch,
					      block->scratch + 8,
					      KAVC_BLOCK_STRIDE, true };
	int rate0, rate1, satd, rank;

	if (survey->may_fade)
		fade_block(block->unfaded, block->source, survey->unfade);
	rate0 = search_list(survey, block, 0, intra);
	satd = block_satd(block->source, both.first, both.stride);
	if (survey->may_fade) {
		int faded = block_satd(block->unfaded, both.first,
				       both.stride) *
			    256 / survey->unfade.gain;

		sums->faded += faded;
		sums->unfaded += satd;
		satd = kavc_min(satd, faded);
	}
	rank = (satd + rate0) << 2 | 1;
	if (survey->estimate->distance[1]) {
		rate1 = search_list(survey, block, 1, intra);
		satd = block_satd(block->source, both.second, both.stride);
		rank = kavc_min(rank, (satd + rate1) << 2 | 2);
		satd = kavc_satd(block->source, both, 8, 8);
		rank = kavc_min(rank, (satd + (rate0 + rate1) / 2) << 2 | 3);
	}
	block->motion->lists = rank >> 2 < intra ? rank & 3 : 0;
	return rank >> 2;
}

static __always_inline void begin_block(struct block *block,
					const struct kavc_survey *survey, int x,
					int row)
{
	const struct kavc_source_geometry *geometry = survey->geometry;
	const int reach = KAVC_SMALL_BORDER - 1;
	int width = geometry->width_mbs, step = 1 + survey->sparse;
	ptrdiff_t stride = geometry->small_stride;

	block->motion = &survey->estimate->blocks[row * width + x];
	block->offset = 8 * (row * stride + x);
	block->window = (struct kavc_window){
		.min_x = -4 * (8 * x + reach),
		.max_x = 4 * (8 * (width - 1 - x) + reach),
		.min_y = -4 * (8 * row + reach),
		.max_y = 4 * (8 * (geometry->height_mbs - 1 - row) + reach),
	};
	block->left = x ? step : 0;
	block->up = row % KAVC_BAND_ROWS ? width : 0;
	block->up_right = block->up && x + step < width ? width - step : 0;
	kavc_store_prediction(block->source, KAVC_BLOCK_STRIDE,
			      kavc_samples_at(survey->source->small +
						      block->offset,
					      stride),
			      8, 8);
}

static __always_inline void prefetch_blocks(const struct kavc_survey *survey,
					    const struct block *block, int x)
{
	const struct kavc_source_geometry *geometry = survey->geometry;
	ptrdiff_t at = block->offset + (8 + (x & 7)) * geometry->small_stride;
	int list, plane;

	__builtin_prefetch(survey->source->small + at);
	for (list = 0; list < 2 && survey->estimate->distance[list]; list++)
#pragma GCC unroll 4
		for (plane = 0; plane < KAVC_LUMA_PLANES; plane++)
			__builtin_prefetch(survey->estimate->refs[list]->small +
					   at +
					   plane * geometry->small_plane_size);
}

/* Returns the inter cost. With @backwards, the block to the right is done. */
static noinline int estimate_block(const struct kavc_survey *survey,
				   struct block *block, int x, int row,
				   bool backwards, struct kavc_band_sums *sums)
{
	const struct kavc_source *source = survey->source;
	u16 *intra =
		&source->intra_costs[row * survey->geometry->width_mbs + x];
	int inter;

	begin_block(block, survey, x, row);
	if (backwards) {
		block->left = -(1 + survey->sparse);
	} else {
		prefetch_blocks(survey, block, x >> survey->sparse);
		if (survey->estimate == &source->step)
			*intra = intra_cost(block,
					    source->small + block->offset,
					    survey->geometry->small_stride);
	}
	block->motion->lists = 0;
	inter = survey->estimate->distance[0] ?
			estimate_inter(survey, block, *intra, sums) :
			*intra;
	block->motion->cost = kavc_min(inter, *intra);
	return inter;
}

/* Motion that is found late in a row may fit the blocks before it too. */
static __always_inline bool
worth_another_look(const struct kavc_block_motion *own, u32 intra, int step)
{
	const struct kavc_block_motion *right = own + step;

	return own->cost > BACKWARDS_FLOOR &&
	       16 * own->cost > BACKWARDS_NOVELTY * intra && right->lists &&
	       kavc_load64(own->vector) != kavc_load64(right->vector);
}

void KAVC_ISA(kavc_estimate_blocks)(const struct kavc_survey *survey, int row,
				    int first, int end,
				    struct kavc_band_sums *sums)
{
	int step = 1 + survey->sparse, x;
	struct block block;

	for (x = first; x < end; x += step)
		sums->inter_cost += step * step *
				    estimate_block(survey, &block, x, row,
						   false, sums);
}

void KAVC_ISA(kavc_review_blocks)(const struct kavc_survey *survey, int row,
				  int first, int end,
				  struct kavc_band_sums *sums)
{
	int width = survey->geometry->width_mbs, step = 1 + survey->sparse;
	struct kavc_block_motion *motion = survey->estimate->blocks +
					   row * width;
	const u16 *intra = survey->source->intra_costs + row * width;
	/* The last block has none to its right. */
	int x = ALIGN(kavc_min(end, width - step), step) - step;
	struct block block;

	for (; x >= first; x -= step)
		if (worth_another_look(motion + x, intra[x], step))
			estimate_block(survey, &block, x, row, true, sums);
}
