/* SPDX-License-Identifier: GPL-2.0 */
/* The study's clips, which it holds in memory as QCIF. */
#ifndef KAVC_STUDY_CLIP_H
#define KAVC_STUDY_CLIP_H

#include "userspace/cli/options.h"

#define KAVC_CLIP_WIDTH 176
#define KAVC_CLIP_HEIGHT 144
#define KAVC_CLIP_SAMPLES (KAVC_CLIP_WIDTH * KAVC_CLIP_HEIGHT)
#define KAVC_CLIP_FRAME_BYTES (KAVC_CLIP_SAMPLES * 3 / 2)
#define KAVC_CLIP_MBS (KAVC_CLIP_SAMPLES / 256)

/* The most pictures that kavc_clip_still() picks. */
#define KAVC_CLIP_STILLS 10

/**
 * struct kavc_clip - frames to experiment on
 * @name: as the page shows it; it may hold anything
 * @source_width: before scaling, or 0 if the clip is generated
 * @source_height: likewise
 * @rate: frames per second
 * @full_range: luma spans 0 to 255
 * @frames: at least one
 * @samples: the frames in I420, to be freed
 * @damage: what was wrong with the input, or empty
 */
struct kavc_clip {
	const char *name;
	u32 source_width;
	u32 source_height;
	double rate;
	bool full_range;
	int frames;
	u8 *samples;
	char damage[200];
};

/* Both take @samples with room for @length frames. */
int kavc_clip_read(struct kavc_clip *clip, const char *path, int length,
		   const struct kavc_options *options);
void kavc_clip_generate(struct kavc_clip *clip, int length);

static inline u8 *kavc_clip_frame(const struct kavc_clip *clip, int number)
{
	return clip->samples + (size_t)number * KAVC_CLIP_FRAME_BYTES;
}

static inline int kavc_clip_stills(const struct kavc_clip *clip)
{
	return clip->frames < KAVC_CLIP_STILLS ? clip->frames :
						 KAVC_CLIP_STILLS;
}

/* Experiments on single pictures take a few, spread over the clip. */
static inline const u8 *kavc_clip_still(const struct kavc_clip *clip, int nth)
{
	return kavc_clip_frame(clip,
			       nth * clip->frames / kavc_clip_stills(clip));
}

struct kavc_picture kavc_clip_picture(u8 *frame);

u64 kavc_squared_error(const u8 *a, const u8 *b, size_t count);

/* Not a number if there is no error. */
double kavc_psnr(double squared_error, double samples);

#endif
