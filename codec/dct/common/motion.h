/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Vectors, and prediction by them. kavc_locate() is the one place where a
 * vector becomes an address, so any vector is safe.
 */
#ifndef KAVC_DCT_MOTION_H
#define KAVC_DCT_MOTION_H

#include "codec/dct/common/vlc.h"
#include "codec/dct/dsp/half_pel.h"

/* In half samples. */
struct kavc_vector {
	s16 x;
	s16 y;
} __aligned(4);

static __always_inline bool kavc_same_vector(struct kavc_vector a,
					     struct kavc_vector b)
{
	return kavc_load32(&a) == kavc_load32(&b);
}

/*
 * By magnitude; a sign follows all but the first, 1 for minus. H.263 Table 14;
 * MPEG-2's Table B.10 is the first 17. With an f_code above 1, a magnitude m
 * and then f_code - 1 bits r stand for ((m - 1) << (f_code - 1)) + r + 1.
 */
#define KAVC_MOTION_CODES 33
extern const struct kavc_code kavc_motion_codes[KAVC_MOTION_CODES];

/* Components and their differences are taken modulo 2^@bits. */
static __always_inline int kavc_wrap_vector(int value, int bits)
{
	return (s32)((u32)value << (32 - bits)) >> (32 - bits);
}

/* A frame or a field in NV12, of whole macroblocks. It needs no border. */
struct kavc_planes {
	u8 *luma;
	u8 *chroma;
	ptrdiff_t stride;
	int width;
	int height;
};

/* An edge's 16 bytes, and room on one side for a block and its half sample. */
#define KAVC_EDGE_FILL 24
#define KAVC_EDGE_STRIDE (16 + KAVC_EDGE_FILL)

/* Where a prediction goes, and the memory that it is made in. */
struct kavc_compensation {
	struct kavc_overlap overlap;
	u8 edge[17 * KAVC_EDGE_STRIDE];
	u8 *luma;
	u8 *chroma;
	ptrdiff_t stride;
	/* The luma sample of a reference that a zero vector puts at @luma. */
	int x;
	int y;
	int rounding_type;
};

static __always_inline void kavc_aim(struct kavc_compensation *mc,
				     const struct kavc_planes *to, int x, int y)
{
	mc->luma = to->luma + y * to->stride + x;
	mc->chroma = to->chroma + (y >> 1) * to->stride + x;
	mc->stride = to->stride;
	mc->x = x;
	mc->y = y;
}

/*
 * Copies @lines around byte @x of line @y to @edge, with the plane's border
 * samples repeated beyond it. Returns where (@x, @y) is then.
 */
static noinline __maybe_unused const u8 *
kavc_repeat_edges(u8 *edge, const struct kavc_planes *from, bool chroma, int x,
		  int y, int lines)
{
	const u8 *plane = chroma ? from->chroma : from->luma;
	int bottom = (from->height >> chroma) - 1, right = from->width - 16;
	int step = 1 + chroma, i;
	u8 *to = edge;

	for (; lines--; y++, to += KAVC_EDGE_STRIDE) {
		const u8 *line = plane + kavc_clip(y, 0, bottom) * from->stride;
		const u8 *border = x < 0 ? line : line + from->width - step;
		u64 fill = chroma ?
				   kavc_load16(border) * 0x0001000100010001ULL :
				   *border * 0x0101010101010101ULL;

		if (x >= 0 && x < right) {
			kavc_copy(to, line + x, 16);
			kavc_copy(to + step, line + x + step, 16);
			continue;
		}
		kavc_copy(x < 0 ? to + KAVC_EDGE_FILL : to,
			  x < 0 ? line : line + right, 16);
		for (i = 0; i < KAVC_EDGE_FILL; i += 8)
			kavc_store64(to + (x < 0 ? 0 : 16) + i, fill);
	}
	if (x < 0)
		return edge + kavc_max(KAVC_EDGE_FILL + x, 0);
	return edge + kavc_clip(x - right, 0, 16);
}

/* For a block at sample (@x, @y) of its plane, up to 16 lines high. */
static __always_inline struct kavc_half_pel
kavc_locate(struct kavc_compensation *mc, const struct kavc_planes *from, int x,
	    int y, struct kavc_vector vector, enum kavc_half_pel_shape shape,
	    int height)
{
	bool chroma = shape == KAVC_CHROMA_8;
	int step = kavc_shape_step(shape);
	int left = (x + (vector.x >> 1)) * step, top = y + (vector.y >> 1);
	int right = left + kavc_shape_bytes(shape) + (vector.x & 1) * step;
	int lines = height + (vector.y & 1);
	struct kavc_half_pel source = {
		.stride = from->stride,
		.fraction = kavc_half_pel_fraction(vector.x, vector.y),
		.rounding_type = mc->rounding_type,
	};

	if (likely((left | top | (from->width - right) |
		    ((from->height >> chroma) - top - lines)) >= 0)) {
		source.from = (chroma ? from->chroma : from->luma) +
			      top * from->stride + left;
	} else {
		source.from = kavc_repeat_edges(mc->edge, from, chroma, left,
						top, lines);
		source.stride = KAVC_EDGE_STRIDE;
	}
	return source;
}

static __always_inline void kavc_predict_luma(struct kavc_compensation *mc,
					      const struct kavc_planes *from,
					      struct kavc_vector vector,
					      int height, bool blend)
{
	kavc_predict_half_pel(mc->luma, mc->stride,
			      kavc_locate(mc, from, mc->x, mc->y, vector,
					  KAVC_LUMA_16, height),
			      KAVC_LUMA_16, height, blend);
}

/* @height counts luma lines here too. */
static __always_inline void kavc_predict_chroma(struct kavc_compensation *mc,
						const struct kavc_planes *from,
						struct kavc_vector vector,
						int height, bool blend)
{
	kavc_predict_half_pel(mc->chroma, mc->stride,
			      kavc_locate(mc, from, mc->x >> 1, mc->y >> 1,
					  vector, KAVC_CHROMA_8, height / 2),
			      KAVC_CHROMA_8, height / 2, blend);
}

#endif
