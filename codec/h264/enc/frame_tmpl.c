// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Turns a frame into a reference: deblocking, borders and half samples. */
#include "codec/h264/common/deblock.h"
#include "codec/h264/dsp/half_sample.h"
#include "codec/h264/enc/frame.h"

/* Deblocking the next row may change three luma lines, and one of chroma. */
#define UNSETTLED_LINES 4
/* The lines below it that a half sample depends on. */
#define TAPS_BELOW 3

#define MBS_PER_CACHE_LINE 4

/* With the lines above them that the filter reads. */
static void claim_mbs(const struct kavc_canvas *canvas, int row, int x)
{
	const struct kavc_mb *mbs = canvas->mbs + row * canvas->width_mbs + x;
	int i;

	for (i = 16 * row - 4; i < 16 * (row + 1); i++)
		kavc_claim_line(canvas->luma + i * canvas->stride + 16 * x);
	for (i = 8 * row - 2; i < 8 * (row + 1); i++)
		kavc_claim_line(canvas->chroma + i * canvas->stride + 16 * x);
	for (i = 0; i < MBS_PER_CACHE_LINE; i++) {
		__builtin_prefetch(mbs + i);
		__builtin_prefetch(mbs[i].mv);
	}
}

void KAVC_ISA(kavc_h264_deblock_row)(const struct kavc_canvas *canvas, int row)
{
	int x, end;

	for (x = 0; x < canvas->width_mbs; x = end) {
		end = kavc_min(x + MBS_PER_CACHE_LINE, canvas->width_mbs);
		claim_mbs(canvas, row, x + 2 * MBS_PER_CACHE_LINE);
		KAVC_ISA(kavc_h264_deblock)(canvas, row, x, end);
	}
}

static __always_inline void fill_border(u8 *border, const u8 *sample,
					bool pairs)
{
	u64 word = pairs ? kavc_load16(sample) * 0x0001000100010001ULL :
			   *sample * 0x0101010101010101ULL;
	int x;

#pragma GCC unroll 4
	for (x = 0; x < KAVC_FRAME_BORDER; x += 8)
		kavc_store64(border + x, word);
}

static void repeat_line(u8 *line, ptrdiff_t step, int width, int count)
{
	u8 *copy = line -= KAVC_FRAME_BORDER;
	int x;

	while (count--) {
		copy += step;
		for (x = 0; x < width + 2 * KAVC_FRAME_BORDER; x += 16)
			kavc_copy(copy + x, line + x, 16);
	}
}

/* Luma lines @first to before @end, or the chroma lines beside them. */
static __always_inline void
extend_plane(u8 *plane, const struct kavc_frame_geometry *geometry, int first,
	     int end, bool chroma)
{
	int width = 16 * geometry->width_mbs;
	ptrdiff_t stride = geometry->stride;
	int y;

	for (y = first >> chroma; y < end >> chroma; y++) {
		u8 *line = plane + y * stride;

		fill_border(line - KAVC_FRAME_BORDER, line, chroma);
		fill_border(line + width, line + width - 1 - chroma, chroma);
	}
	if (!first)
		repeat_line(plane, -stride, width, KAVC_FRAME_BORDER >> chroma);
	if (end == 16 * geometry->height_mbs)
		repeat_line(plane + (y - 1) * stride, stride, width,
			    KAVC_FRAME_BORDER >> chroma);
}

void KAVC_ISA(kavc_h264_finish_row)(const struct kavc_enc_frame *frame,
				    const struct kavc_frame_geometry *geometry,
				    int row, s16 *scratch)
{
	bool last = row == geometry->height_mbs - 1;
	int first = row ? 16 * row - UNSETTLED_LINES : 0;
	int end = 16 * (row + 1) - (last ? 0 : UNSETTLED_LINES);
	/* From the border's edge, so that the runs are aligned. */
	int count = ALIGN(16 * geometry->width_mbs + KAVC_FRAME_BORDER +
				  KAVC_FRAME_REACH,
			  KAVC_HALF_SAMPLE_RUN);
	int y;

	extend_plane(frame->luma, geometry, first, end, false);
	extend_plane(frame->chroma, geometry, first, end, true);

	first = row ? first - TAPS_BELOW : -KAVC_FRAME_REACH;
	end = last ? end + KAVC_FRAME_REACH : end - TAPS_BELOW;
	for (y = first; y < end; y++)
		kavc_half_sample_line(frame->luma + y * geometry->stride -
					      KAVC_FRAME_BORDER,
				      geometry->stride, geometry->plane_size,
				      count, scratch);
}
