/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* MPEG-2's levels, and the headers above a picture (6.2.2). */
#ifndef KAVC_MPEG2_ENC_HEADERS_H
#define KAVC_MPEG2_ENC_HEADERS_H

#include "codec/core/encoder_format.h"
#include "codec/dct/enc/codes.h"
#include "codec/mpeg2/common/tables.h"

/* Of the Main Profile (Tables 8-8 and 8-10 to 8-14). */
struct kavc_mpeg2_level {
	/* As in struct kavc_encoder_params. */
	u8 number;
	u8 indication;
	u8 max_fps;
	/* Vertically; f_code allows more across. */
	u16 reach;
	u16 max_width;
	u16 max_height;
	u32 max_sample_rate;
	u32 max_bitrate;
	u32 max_vbv;
};

/* Returns NULL if there is none. */
const struct kavc_mpeg2_level *kavc_mpeg2_find_level(u32 number);

/* The lowest that suffices, or else the highest. */
const struct kavc_mpeg2_level *
kavc_mpeg2_choose_level(const struct kavc_encoder_params *params);

/* The rate of @code, times @n + 1, over @d + 1. */
struct kavc_mpeg2_frame_rate {
	u8 code;
	u8 n;
	u8 d;
};

/* The nearest; without the extension if that does as well. */
struct kavc_mpeg2_frame_rate
kavc_mpeg2_choose_frame_rate(struct kavc_ratio fps);

/* The sequence header and its extensions. */
void kavc_mpeg2_write_sequence(struct kavc_bit_writer *writer,
			       const struct kavc_encoder_params *params);

/* For a closed group that begins with the picture of that @number. */
void kavc_mpeg2_write_group(struct kavc_bit_writer *writer,
			    const struct kavc_encoder_params *params,
			    u64 number);

static inline void kavc_mpeg2_put_extension(struct kavc_bit_writer *writer,
					    int id)
{
	kavc_put_alignment(writer);
	kavc_put_start_code(writer, KAVC_MPEG2_EXTENSION);
	kavc_put_bits(writer, 4, id);
}

#endif
