/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A picture of H.263, MPEG-4 or MPEG-2 while it is coded, and its macroblocks. */
#ifndef KAVC_DCT_ENC_PICTURE_H
#define KAVC_DCT_ENC_PICTURE_H

#include "codec/core/source.h"
#include "codec/dct/dsp/quantise.h"
#include "codec/dct/enc/codes.h"

/* Four of luma in raster order, then Cb and Cr. */
#define KAVC_DCT_ENC_BLOCKS 6
/* The most macroblocks that are coded, and then written, in one go. */
#define KAVC_DCT_MAX_BATCH 16
/* Around a frame's luma, in samples. */
#define KAVC_DCT_ENC_BORDER 32

/* In half samples. */
#define KAVC_DCT_MAX_REACH 256

/* The flags of a macroblock. The first two are also bits for its lists. */
#define KAVC_DCT_FORWARD 0x01
#define KAVC_DCT_BACKWARD 0x02
#define KAVC_DCT_BOTH_WAYS (KAVC_DCT_FORWARD | KAVC_DCT_BACKWARD)
#define KAVC_DCT_FOUR_VECTORS 0x04
#define KAVC_DCT_INTRA 0x08
#define KAVC_DCT_SKIPPED 0x10

struct kavc_dct_enc_mb {
	/*
	 * In half samples, as kavc_pack_vector() makes them; 0 if it is intra. A
	 * P picture has one for each luma block. A B picture has one for each
	 * list, and repeats the last for a list that it does not use.
	 */
	u32 vector[4];
	u8 flags;
	/* Which blocks have levels, an intra DC aside; the first is bit 5. */
	u8 pattern;
	/* How often it has had levels since it was intra. */
	u8 age;
};

static __always_inline int kavc_vector_x(u32 vector)
{
	return (s16)vector;
}

static __always_inline int kavc_vector_y(u32 vector)
{
	return (s32)vector >> 16;
}

static __always_inline struct kavc_vector kavc_unpack_vector(u32 vector)
{
	return (struct kavc_vector){ kavc_vector_x(vector),
				     kavc_vector_y(vector) };
}

/* What a format needs to write a macroblock, beside its record. */
struct kavc_dct_levels {
	/* In zig-zag order. Only an intra DC and those in @masks count. */
	s16 ordered[KAVC_DCT_ENC_BLOCKS][KAVC_COEFFICIENTS];
	u64 masks[KAVC_DCT_ENC_BLOCKS];
	/* What each vector that is coded is predicted to be. */
	u32 predicted[4];
} __aligned(32);

struct kavc_dct_enc_frame {
	u8 *memory;
	/* Only a search reads the border around these. */
	struct kavc_planes planes;
	struct kavc_dct_enc_mb *mbs;
};

/* What the format allows in a picture. */
struct kavc_dct_rules {
	/* Vectors are from minus this to below it, in half samples. */
	int reach;
	/* The bits that follow a component's code: f_code - 1. */
	int vector_shift;
	/* They may point outside the picture. */
	bool unrestricted;
	/* H.263's Annex F, which also takes the decisions of TMN8. */
	bool overlapped;
	int rounding_type;
	/* Of luma and of chroma. */
	int dc_steps[2];
	/* A DC is 8 bits without prediction, and neither 0 nor 255. */
	bool plain_dc;
	int largest_level;
	/* Sixteenths of the step for each place of an intra block, or NULL. */
	const u8 *intra_matrix;
	/* Of inter and of intra blocks. */
	const struct kavc_dct_codes *codes[2];
};

/* How hard the encoder tries. The numbers are SADs. */
struct kavc_dct_effort {
	/* Below this, the motion that costs no bits is taken unsearched. */
	int still;
	/* Below this, four vectors are not tried. */
	int split;
	/* Below this, a pair of blocks is not transformed. */
	int empty;
	/* Two diagonal half samples are tried, not one. */
	bool thorough;
};

struct kavc_dct_enc_picture {
	/* The same for all pictures. */
	enum kavc_cpu cpu;
	int width_mbs;
	int height_mbs;
	ptrdiff_t stride;
	struct kavc_quarter_offsets offsets;

	const struct kavc_source *source;
	enum kavc_picture_type type;
	struct kavc_dct_enc_frame *recon;
	const struct kavc_dct_enc_frame *refs[2];
	struct kavc_dct_rules rules;
	struct kavc_dct_effort effort;
	int qp;
	bool starved;
	/* A bit's worth in squared coefficients, and in 16ths of SAD. */
	s64 lambda;
	int sad_lambda;
	/* By the magnitude of a component's difference. */
	u8 vector_bits[2 * KAVC_DCT_MAX_REACH];
	/* Of inter and of intra blocks. */
	struct kavc_dct_quantiser quantisers[2] __aligned(32);
};

/* How many references it has. */
static __always_inline int
kavc_dct_lists(const struct kavc_dct_enc_picture *picture)
{
	return (picture->type != KAVC_PICTURE_I) +
	       (picture->type == KAVC_PICTURE_B);
}

/* A row of macroblocks on its way into bits. */
struct kavc_dct_row {
	const struct kavc_dct_enc_picture *picture;
	int y;
	/* The row's records. */
	struct kavc_dct_enc_mb *mbs;
	struct kavc_bit_writer writer;
	/* Those of the batch in hand. */
	struct kavc_dct_levels levels[KAVC_DCT_MAX_BATCH];
	/* For the format's writer. */
	int last_dc[3];
	int skipped;
	s16 scratch[KAVC_DCT_ENC_BLOCKS][KAVC_COEFFICIENTS];
};

static __always_inline void kavc_put_vector(struct kavc_bit_writer *writer,
					    const struct kavc_dct_rules *rules,
					    u32 vector, u32 predicted)
{
	kavc_put_component(writer,
			   kavc_vector_x(vector) - kavc_vector_x(predicted),
			   rules->reach, rules->vector_shift);
	kavc_put_component(writer,
			   kavc_vector_y(vector) - kavc_vector_y(predicted),
			   rules->reach, rules->vector_shift);
}

#endif
