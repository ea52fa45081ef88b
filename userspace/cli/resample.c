// SPDX-License-Identifier: GPL-2.0
/* Brings planar frames of another shape to the encoder's. */
#include <string.h>
#include <sys/param.h>

#include "codec/include/decoder.h"
#include "resample.h"

#define NEUTRAL_CHROMA 128

/**
 * struct axis - one direction of a plane and of what it becomes
 * @samples: in the source
 * @old_size: a source sample's length, in some unit
 * @new_size: a resulting sample's length, in that unit
 */
struct axis {
	u32 samples;
	u32 old_size;
	u32 new_size;
};

/* Walks over the source samples that each resulting one covers. */
struct walk {
	u32 index;
	u32 left;
};

static u32 shrink(u32 samples, u32 shift)
{
	return (samples + (1 << shift) - 1) >> shift;
}

size_t kavc_planar_bytes(const struct kavc_planar *shape)
{
	size_t luma = (size_t)shape->width * shape->height;
	size_t chroma = (size_t)shrink(shape->width, shape->shift_x) *
			shrink(shape->height, shape->shift_y);

	if (shape->planes == 1)
		return luma;
	return (shape->planes - 2) * luma + 2 * chroma;
}

/* Takes up to @wanted of the sample at @walk, and returns how much. */
static u32 step(struct walk *walk, const struct axis *axis, u32 wanted)
{
	u32 weight = MIN(wanted, walk->left);

	walk->left -= weight;
	if (!walk->left) {
		walk->left = axis->old_size;
		walk->index += walk->index + 1 < axis->samples;
	}
	return weight;
}

static void sum_lines(u32 *sums, const u8 *from, u32 width, struct walk *walk,
		      const struct axis *down)
{
	memset(sums, 0, width * sizeof(*sums));
	for (u32 wanted = down->new_size; wanted;) {
		const u8 *line = from + (size_t)walk->index * width;
		u32 weight = step(walk, down, wanted);

		for (u32 x = 0; x < width; x++)
			sums[x] += line[x] * weight;
		wanted -= weight;
	}
}

static void average_columns(u8 *to, u32 width, const u32 *sums,
			    const struct axis *across, u64 area)
{
	struct walk walk = { 0, across->old_size };

	for (u32 x = 0; x < width; x++) {
		u64 sum = area / 2;

		for (u32 wanted = across->new_size; wanted;) {
			u64 column = sums[walk.index];
			u32 weight = step(&walk, across, wanted);

			sum += column * weight;
			wanted -= weight;
		}
		to[x] = sum / area;
	}
}

static void resample_plane(const struct kavc_picture *picture, int plane,
			   const u8 *from, struct axis across, struct axis down)
{
	u32 width = shrink(picture->width, !!plane),
	    sums[KAVC_DECODER_MAX_SIDE];
	bool same = across.old_size == across.new_size &&
		    down.old_size == down.new_size;
	struct walk walk = { 0, down.old_size };
	u8 *to = picture->plane[plane];

	for (u32 y = 0; y < shrink(picture->height, !!plane); y++) {
		if (same) {
			memcpy(to,
			       from + MIN(y, down.samples - 1) * across.samples,
			       across.samples);
			memset(to + across.samples, to[across.samples - 1],
			       width - across.samples);
		} else {
			sum_lines(sums, from, across.samples, &walk, &down);
			average_columns(to, width, sums, &across,
					(u64)across.new_size * down.new_size);
		}
		to += picture->stride[plane];
	}
}

static struct axis chroma_axis(struct axis luma, u32 shift)
{
	return (struct axis){ shrink(luma.samples, shift),
			      luma.old_size << shift, luma.new_size * 2 };
}

void kavc_resample(const struct kavc_picture *to, u32 width, u32 height,
		   const u8 *from, const struct kavc_planar *shape)
{
	struct axis across = { shape->width, width, shape->width };
	struct axis down = { shape->height, height, shape->height };

	resample_plane(to, 0, from, across, down);
	from += across.samples * down.samples;
	across = chroma_axis(across, shape->shift_x);
	down = chroma_axis(down, shape->shift_y);

	for (int i = 1; i < 3 && shape->planes > 1; i++) {
		resample_plane(to, i, from, across, down);
		from += across.samples * down.samples;
	}
	for (int i = 1; i < 3 && shape->planes == 1; i++)
		for (u32 y = 0; y < shrink(to->height, 1); y++)
			memset(to->plane[i] + y * to->stride[i], NEUTRAL_CHROMA,
			       shrink(to->width, 1));
}
