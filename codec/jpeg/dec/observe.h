/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Tells an observer of a JPEG picture, as if it had macroblocks. */
#ifndef KAVC_JPEG_DEC_OBSERVE_H
#define KAVC_JPEG_DEC_OBSERVE_H

#include "codec/jpeg/dec/picture.h"

static inline void kavc_jpeg_see_picture(struct kavc_jpeg_picture *picture,
					 const struct kavc_observer *observer)
{
	const struct kavc_seen_picture seen = {
		.cookie = picture->info.cookie,
		.type = KAVC_PICTURE_I,
		.width_mbs = DIV_ROUND_UP(picture->frame.width, 16),
		.height_mbs = DIV_ROUND_UP(picture->frame.height, 16),
	};

	picture->ledger.mbs = observer->begin(observer->context, &seen);
}

/* What stands for a quantiser: the mean of luma's steps. */
static inline int kavc_jpeg_mean_step(const struct kavc_jpeg_picture *picture)
{
	int sum = KAVC_COEFFICIENTS / 2, k;

	for (k = 0; k < KAVC_COEFFICIENTS; k++)
		sum += picture->planes[0].steps[k];
	return kavc_min(sum / KAVC_COEFFICIENTS, U8_MAX);
}

/* The MCU that the pass stands at was sound. Its first macroblock gets its @bits. */
static inline void kavc_jpeg_see_mcu(struct kavc_jpeg_picture *picture,
				     u32 bits)
{
	const struct kavc_jpeg_pass *pass = &picture->pass;
	const struct kavc_jpeg_component *luma = picture->frame.components;
	const struct kavc_jpeg_component *own = luma +
						pass->scan->components[0];
	int across = 8 * pass->members[0].across * luma->across / own->across;
	int down = 8 * pass->members[0].down * luma->down / own->down;
	int right = kavc_min((pass->x + 1) * across, picture->frame.width);
	int bottom = kavc_min((pass->y + 1) * down, picture->frame.height);
	int width_mbs = DIV_ROUND_UP(picture->frame.width, 16), x, y;

	for (y = pass->y * down / 16; 16 * y < bottom; y++) {
		for (x = pass->x * across / 16; 16 * x < right; x++) {
			struct kavc_seen_mb *seen =
				&picture->ledger.mbs[y * width_mbs + x];

			seen->bits[KAVC_BITS_RESIDUAL] += bits;
			bits = 0;
			if (seen->kind != KAVC_KIND_LOST)
				continue;
			kavc_see_mb(seen, KAVC_KIND_INTRA,
				    kavc_jpeg_mean_step(picture),
				    KAVC_PICTURE_I);
			memset(seen->size, KAVC_8X8, sizeof(seen->size));
		}
	}
}

#endif
