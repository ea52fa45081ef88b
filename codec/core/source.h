/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A picture on its way to be coded, and what the look-ahead has learnt of it.
 * That works on a copy of half the width and height, where a macroblock is a
 * "block" of 8x8 samples. Its costs are SATD there, plus a little for bits.
 */
#ifndef KAVC_CORE_SOURCE_H
#define KAVC_CORE_SOURCE_H

#include "codec/core/isa.h"
#include "codec/core/quarter_sample.h"
#include "codec/include/hooks.h"

/* A "level" is a QP in 256ths. */
#define KAVC_QP_LEVEL 256

/* Around the small planes, in samples. A block may lie one less outside. */
#define KAVC_SMALL_BORDER 8

/* Pictures of one kind cost alike, and are learnt from together. */
enum kavc_picture_kind {
	KAVC_KEY_PICTURE,
	KAVC_P_PICTURE,
	KAVC_REFERENCE_B_PICTURE,
	KAVC_LEAF_B_PICTURE,
	KAVC_PICTURE_KINDS,
};

static inline enum kavc_picture_type kavc_type_of(enum kavc_picture_kind kind)
{
	if (kind == KAVC_KEY_PICTURE)
		return KAVC_PICTURE_I;
	return kind == KAVC_P_PICTURE ? KAVC_PICTURE_P : KAVC_PICTURE_B;
}

/* The same for all of an encoder's sources. */
struct kavc_source_geometry {
	int width_mbs;
	int height_mbs;
	ptrdiff_t stride;
	ptrdiff_t small_stride;
	ptrdiff_t small_plane_size;
	struct kavc_quarter_offsets quarters;
};

struct kavc_block_motion {
	/* As kavc_pack_vector() makes them, in quarters of a small sample. */
	u32 vector[2];
	/* Never above the block's intra cost. */
	u16 cost;
	/* A bit for each reference that gives that cost. */
	u16 lists;
};

/* Of Y, Cb and Cr, in 256ths. */
struct kavc_moments {
	int mean[3];
	int deviation[3];
};

/* A sample is @gain 256ths of its reference, plus @offset 256ths. */
struct kavc_fade {
	int gain;
	int offset;
};

/* How a picture is predicted from one before it, and perhaps one after. */
struct kavc_estimate {
	const struct kavc_source *refs[2];
	/* How many pictures away each is, or 0. */
	int distance[2];
	struct kavc_block_motion *blocks;
	/* The sum of their costs, and that if none could be intra. */
	u64 cost;
	u64 inter_cost;
	/* Weights would improve a prediction from the one before. */
	bool fades;
};

struct kavc_source {
	/* Whole macroblocks and two more samples each way; CbCr pairs. */
	u8 *luma;
	u8 *chroma;
	ptrdiff_t stride;
	u8 *memory;

	/* Counts the pictures sent. */
	u64 number;
	u64 cookie;
	struct kavc_encoder_params params;
	bool forced_key;
	const struct kavc_encoder_hooks *hooks;

	/* The planes of enum kavc_luma_plane. */
	u8 *small;
	struct kavc_moments moments;
	/* For each block, and their sum. */
	u16 *intra_costs;
	u64 intra_cost;
	/* For each block, the level that adaptive quantisation adds. */
	s16 *masking;
	/* From the picture just before. */
	struct kavc_estimate step;
	/* It is unlike that one, and not just noise. */
	bool abrupt;
	/* So a scene begins here, unless the next picture is abrupt too. */
	bool cut;

	enum kavc_picture_kind kind;
	/* From the references that @kind gives it, unless @step is that. */
	struct kavc_estimate leap;
	const struct kavc_estimate *motion;
	/* The source that is coded when as many have been as precede this one. */
	struct kavc_source *in_coding_order;

	/* For each block: in 256ths, how many others inherit its errors. */
	u32 *heirs;
	/* For each block, its level relative to the picture's. */
	s16 *offsets;
};

/* NULL if it has none, as the compiler knows of the module. */
static __always_inline const struct kavc_encoder_hooks *
kavc_hooks_of(const struct kavc_source *source)
{
	return KAVC_HAS_HOOKS ? source->hooks : NULL;
}

static __always_inline bool kavc_is_exhaustive(const struct kavc_source *source)
{
	return unlikely(kavc_hooks_of(source)) && source->hooks->exhaustive;
}

static __always_inline bool
kavc_has_search_hook(const struct kavc_source *source)
{
	return unlikely(kavc_hooks_of(source)) && source->hooks->search;
}

void kavc_source_geometry(struct kavc_source_geometry *geometry, u32 width,
			  u32 height);

/* Without @ahead, it has no room for @leap and @heirs. */
size_t kavc_source_size(const struct kavc_source_geometry *geometry,
			bool ahead);

/* @memory has that size. */
void kavc_place_source(struct kavc_source *source, u8 *memory,
		       const struct kavc_source_geometry *geometry, bool ahead);

/* Copies @picture, and repeats its edges. RGB is converted to @colour. */
void kavc_import_source(enum kavc_cpu cpu, const struct kavc_source *source,
			const struct kavc_source_geometry *geometry,
			const struct kavc_picture *picture,
			const struct kavc_colour *colour);

/* What gives a @plane of @from the moments of @to. The gain is 1/4 to 4. */
struct kavc_fade kavc_fade_between(const struct kavc_moments *from,
				   const struct kavc_moments *to, int plane);

#endif
