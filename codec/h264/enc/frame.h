/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The encoder's frames, with chroma as CbCr pairs. Each has borders that
 * repeat its edges and four luma planes, so prediction needs no edge test.
 */
#ifndef KAVC_H264_ENC_FRAME_H
#define KAVC_H264_ENC_FRAME_H

#include "codec/core/source.h"
#include "codec/h264/common/mb.h"

/* How far outside a reference a block may lie, in luma samples. */
#define KAVC_FRAME_REACH 16
/* The border in bytes across and in luma lines down: that, and filter taps. */
#define KAVC_FRAME_BORDER 32

/* The same for all of an encoder's frames. */
struct kavc_frame_geometry {
	int width_mbs;
	int height_mbs;
	/* Of every plane. */
	ptrdiff_t stride;
	/* From one luma plane to the next, and from the last to chroma. */
	ptrdiff_t plane_size;
	struct kavc_quarter_offsets quarters;
};

struct kavc_enc_frame {
	u8 *luma;
	u8 *chroma;
	u8 *memory;
	/* For each macroblock, a bit for each quadrant with colZeroFlag. */
	u8 *still;
	/* Its kavc_mb.ref_pic. */
	u8 id;

	bool referenced;
	/* Those of its source. */
	u64 number;
	struct kavc_moments moments;
	/* frame_num, before it wraps. */
	u64 frame_count;
};

void kavc_h264_frame_geometry(struct kavc_frame_geometry *geometry, u32 width,
			      u32 height);

size_t kavc_h264_frame_size(const struct kavc_frame_geometry *geometry);

/* @memory has that size. */
void kavc_h264_place_frame(struct kavc_enc_frame *frame, u8 *memory,
			   const struct kavc_frame_geometry *geometry);

/* As kavc_h264_deblock(), for a row that another thread may have coded. */
KAVC_DECLARE_ISA(void, kavc_h264_deblock_row, const struct kavc_canvas *canvas,
		 int row);

/* The values of scratch that kavc_h264_finish_row() needs. */
#define KAVC_FINISH_SCRATCH(width_mbs) \
	(16 * (width_mbs) + 5 * KAVC_FRAME_BORDER)

/*
 * Extends the borders and the half-sample planes as far down as is possible
 * once @row is deblocked. It is called for each row in turn.
 */
KAVC_DECLARE_ISA(void, kavc_h264_finish_row, const struct kavc_enc_frame *frame,
		 const struct kavc_frame_geometry *geometry, int row,
		 s16 *scratch);

#endif
