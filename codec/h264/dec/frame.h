/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The memory of decoded frames, and the pool that recycles it. */
#ifndef KAVC_H264_FRAME_H
#define KAVC_H264_FRAME_H

#include "codec/core/scheduler.h"
#include "codec/h264/common/tally.h"
#include "codec/h264/dec/slice_header.h"

/* The progress of a field or frame in which nothing will change any more. */
#define KAVC_LINES_ALL S32_MAX

/* Everything that the layout of a frame's memory depends on. */
struct kavc_geometry {
	u16 width_mbs;
	u16 height_mbs;
	/* Vectors kept for each macroblock: 0, 4 corners or 16. */
	u8 col_mvs;
	bool monochrome;
};

/* What direct prediction needs of a co-located macroblock (8.4.1.2.1). */
struct kavc_col_mb {
	/* For each quadrant: KAVC_NO_PIC if it is intra. */
	u8 ref_pic[4];
	/* For each quadrant, a bit: its reference index is zero. */
	u8 first_ref;
	bool field;
	union kavc_mv mv[];
};

struct kavc_frame_pool;

/*
 * Tasks write the samples and @col, and publish @lines. All else belongs to the
 * client thread, and what tasks read of it is set before they start.
 */
struct kavc_frame {
	struct kavc_frame_pool *pool;
	struct kavc_geometry geometry;
	u8 *luma;
	u8 *chroma;
	/* Leaves room after each line for routines that read past a block. */
	ptrdiff_t stride;
	/* In the order of addresses; the bottom field's follow the top's. */
	u8 *col;

	/*
	 * The lines of the frame that are final, with their motion. A frame
	 * picture counts in [0] alone; fields count in one each.
	 */
	struct kavc_progress lines[2];
	bool field_pictures;
	bool mbaff;
	/* Fills the field @absent_parity when that was never coded. */
	struct kavc_task fill;
	int absent_parity;
	int filled_lines;

	int users;
	/* Its pictures whose outcome has not been looked at yet. */
	int undecided;
	/* That of its first picture, in decoding order. */
	u64 sequence;
	/* It precedes the point where decoding began, so damage is expected. */
	bool expendable;
	/* no_output_of_prior_pics_flag came while it was waiting. */
	bool withdrawn;
	struct kavc_frame_info info;
	/* Of its pictures that have been looked at. */
	struct kavc_tally tally;
	struct kavc_stream_format format;
	u32 crop_left;
	u32 crop_top;

	struct kavc_frame *next_in_pool;
	struct kavc_frame *next_output;
};

/* Lists every frame, in use or not. */
struct kavc_frame_pool {
	struct kavc_scheduler *scheduler;
	struct kavc_frame *frames;
};

static inline bool kavc_same_geometry(const struct kavc_geometry *a,
				      const struct kavc_geometry *b)
{
	return !memcmp(a, b, sizeof(*a));
}

static __always_inline size_t kavc_col_size(int col_mvs)
{
	return sizeof(struct kavc_col_mb) + col_mvs * sizeof(union kavc_mv);
}

static inline struct kavc_progress *kavc_frame_lines(struct kavc_frame *frame,
						     int parity)
{
	return &frame->lines[frame->field_pictures && parity];
}

/* Returns the counter that is short of @lines in @fields, or NULL. */
static inline struct kavc_progress *kavc_frame_lacks(struct kavc_frame *frame,
						     int fields, int lines)
{
	int parity;

	for (parity = 0; parity < 2; parity++) {
		struct kavc_progress *progress = kavc_frame_lines(frame,
								  parity);

		if (fields & BIT(parity) &&
		    kavc_progress_read(progress) < lines)
			return progress;
	}
	return NULL;
}

/* The task that fills a field holds no use, yet keeps the frame busy. */
static inline bool kavc_frame_is_filling(struct kavc_frame *frame)
{
	return frame->fill.run &&
	       kavc_frame_lacks(frame, KAVC_BOTH_FIELDS, KAVC_LINES_ALL);
}

static inline struct kavc_frame *kavc_frame_get(struct kavc_frame *frame)
{
	if (frame)
		frame->users++;
	return frame;
}

/* Drops the use that *@frame stands for, if any. */
static inline void kavc_frame_put(struct kavc_frame **frame)
{
	if (*frame)
		(*frame)->users--;
	*frame = NULL;
}

void kavc_geometry_of(struct kavc_geometry *geometry,
		      const struct kavc_sps *sps);

/* A frame with one user and no progress, or NULL. Frees idle ones that differ. */
struct kavc_frame *kavc_frame_take(struct kavc_frame_pool *pool,
				   const struct kavc_geometry *geometry);

/* The same, but grey and complete. */
struct kavc_frame *kavc_frame_take_grey(struct kavc_frame_pool *pool,
					const struct kavc_geometry *geometry);

/* Completes an unpaired field by repeating its lines, once they are there. */
void kavc_frame_fill_field(struct kavc_frame *frame, int absent_parity);

/* The visible part. */
void kavc_frame_view(const struct kavc_frame *frame, struct kavc_picture *view);

/* Makes every frame idle, whoever uses it. The workers are stopped. */
void kavc_frame_pool_reset(struct kavc_frame_pool *pool);
void kavc_frame_pool_free(struct kavc_frame_pool *pool);

#endif
