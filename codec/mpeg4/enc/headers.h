/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* MPEG-4's levels, and the headers above a VOP (6.2.2, 6.2.3). */
#ifndef KAVC_MPEG4_ENC_HEADERS_H
#define KAVC_MPEG4_ENC_HEADERS_H

#include "codec/core/ratio.h"
#include "codec/core/encoder_format.h"
#include "codec/dct/enc/codes.h"

/* Of the Simple Profile (Table N-1). */
struct kavc_mpeg4_level {
	/* As in struct kavc_encoder_params. */
	u8 number;
	u8 indication;
	bool one_f_code;
	u32 max_mbs;
	u32 max_mb_rate;
	u32 max_kbps;
	/* In 16384 bits. */
	u32 max_vbv;
};

/* Returns NULL if there is none. */
const struct kavc_mpeg4_level *kavc_mpeg4_find_level(u32 number);

/* The lowest that suffices, or else the highest. */
const struct kavc_mpeg4_level *
kavc_mpeg4_choose_level(const struct kavc_encoder_params *params);

/* vop_time_increment_resolution, over a picture's ticks. */
static inline struct kavc_ratio
kavc_mpeg4_clock(const struct kavc_encoder_params *params)
{
	return kavc_fit_ratio(params->frame_rate, U16_MAX);
}

/* A 0, and 1s up to the next byte boundary (5.2.4). */
void kavc_mpeg4_put_stuffing(struct kavc_bit_writer *writer);

/* The visual object sequence, the visual object and the layer. */
void kavc_mpeg4_write_sequence(struct kavc_bit_writer *writer,
			       const struct kavc_encoder_params *params);

#endif
