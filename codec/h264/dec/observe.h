/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Tells an observer of H.264's macroblocks. */
#ifndef KAVC_H264_OBSERVE_H
#define KAVC_H264_OBSERVE_H

#include "codec/h264/dec/slice.h"

static inline struct kavc_seen_mb *kavc_seen_of(const struct kavc_slice *slice,
						const struct kavc_mb *mb)
{
	const struct kavc_canvas *canvas = &slice->picture->canvas;
	int address = mb - canvas->mbs, width = canvas->width_mbs;

	if (canvas->mbaff)
		address = (address / (2 * width) * 2 + address % 2) * width +
			  address / 2 % width;
	return &slice->ledger.mbs[address];
}

static inline u32 kavc_slice_pass(struct kavc_slice *slice)
{
	u32 position = slice->bits.position;

	if (slice->uses_cabac)
		position = kavc_cabac_position(&slice->cabac, slice->bits.data);
	return kavc_ledger_pass(&slice->ledger, &slice->bits, position);
}

/* Books all that has been read since the last time. */
static __always_inline void kavc_slice_book(struct kavc_slice *slice,
					    const struct kavc_mb *mb,
					    enum kavc_purpose purpose)
{
	if (kavc_is_observed(&slice->ledger))
		kavc_seen_of(slice, mb)->bits[purpose] +=
			kavc_slice_pass(slice);
}

static inline enum kavc_picture_type kavc_type_of_slice(int slice_type)
{
	if (slice_type == KAVC_SLICE_I)
		return KAVC_PICTURE_I;
	return slice_type == KAVC_SLICE_P ? KAVC_PICTURE_P : KAVC_PICTURE_B;
}

static inline enum kavc_mb_kind kavc_kind_of(const struct kavc_mb *mb)
{
	if (mb->flags & KAVC_MB_INTRA)
		return mb->flags & KAVC_MB_PCM ? KAVC_KIND_PCM :
						 KAVC_KIND_INTRA;
	if (mb->flags & KAVC_MB_SKIP)
		return KAVC_KIND_SKIPPED;
	return mb->flags & KAVC_MB_DIRECT ? KAVC_KIND_DIRECT : KAVC_KIND_INTER;
}

static inline void kavc_see_intra(struct kavc_seen_mb *seen,
				  const struct kavc_mb *mb)
{
	if (mb->flags & KAVC_MB_INTRA16) {
		memset(seen->intra_mode, mb->intra16_mode,
		       sizeof(seen->intra_mode));
	} else if (mb->flags & KAVC_MB_INTRA_NXN) {
		memcpy(seen->intra_mode, mb->intra_mode,
		       sizeof(seen->intra_mode));
		memset(seen->size,
		       mb->flags & KAVC_MB_INTRA8 ? KAVC_8X8 : KAVC_4X4,
		       sizeof(seen->size));
	}
}

static inline void kavc_see_inter(struct kavc_seen_mb *seen,
				  const struct kavc_mb *mb)
{
	int lists = mb->flags & KAVC_MB_LIST1 ? 2 : 1, quadrant;

	for (quadrant = 0; quadrant < 4; quadrant++) {
		seen->size[quadrant] = mb->shape;
		if (mb->shape == KAVC_SHAPE_QUARTERS)
			seen->size[quadrant] +=
				(mb->sub_shapes >> 2 * quadrant) & 3;
	}
	memcpy(seen->ref, mb->ref_idx, lists * sizeof(seen->ref[0]));
	memcpy(seen->mv, mb->mv, lists * sizeof(seen->mv[0]));
}

/* For records that are final. */
static inline void kavc_see_mbs(const struct kavc_slice *slice,
				const struct kavc_mb *mb, int count)
{
	for (; count; count--, mb++) {
		struct kavc_seen_mb *seen = kavc_seen_of(slice, mb);

		kavc_see_mb(seen, kavc_kind_of(mb), mb->qp[0],
			    kavc_type_of_slice(slice->tag.type));
		seen->field = slice->picture->canvas.mbaff &&
			      mb->flags & KAVC_MB_FIELD;
		if (mb->flags & KAVC_MB_INTRA)
			kavc_see_intra(seen, mb);
		else
			kavc_see_inter(seen, mb);
	}
}

#endif
