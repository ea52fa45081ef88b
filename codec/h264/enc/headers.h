/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Parameter sets and slice headers (7.3.2, 7.3.3, E.1.1). */
#ifndef KAVC_H264_ENC_HEADERS_H
#define KAVC_H264_ENC_HEADERS_H

#include "codec/core/bit_writer.h"
#include "codec/h264/common/levels.h"
#include "codec/include/encoder.h"

/* More than any one of them takes, the writer's slack included. */
#define KAVC_H264_MAX_HEADER_BYTES 64

#define KAVC_H264_FRAME_NUM_BITS 8

/* Everything that the parameter sets say. */
struct kavc_enc_sequence {
	const struct kavc_h264_level *level;
	u32 width;
	u32 height;
	u32 refs;
	/* In lowest terms that fit their syntax elements. */
	struct kavc_ratio frame_rate;
	struct kavc_ratio sample_aspect;
	struct kavc_colour colour;
};

struct kavc_enc_slice {
	bool idr;
	u32 frame_num;
	u32 idr_pic_id;
	/* 0 in an I slice. */
	u32 ref_count;
	int qp;
};

/*
 * Brings @sequence, zeroed at first, in line with @params, and returns whether
 * it changed. A level that is higher than needed is no reason for a change.
 */
bool kavc_h264_update_sequence(struct kavc_enc_sequence *sequence,
			       const struct kavc_encoder_params *params);

/* Each of these begins with the NAL unit's header. */
void kavc_h264_write_sps(struct kavc_bit_writer *writer,
			 const struct kavc_enc_sequence *sequence);
void kavc_h264_write_pps(struct kavc_bit_writer *writer,
			 const struct kavc_enc_sequence *sequence);
void kavc_h264_write_slice_header(struct kavc_bit_writer *writer,
				  const struct kavc_enc_sequence *sequence,
				  const struct kavc_enc_slice *slice);

static inline void kavc_put_trailing_bits(struct kavc_bit_writer *writer)
{
	kavc_put_flag(writer, true);
	kavc_put_alignment(writer);
}

#endif
