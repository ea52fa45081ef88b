/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Parameter sets, slice headers and the other small units (7.3.2, 7.3.3). */
#ifndef KAVC_H264_ENC_HEADERS_H
#define KAVC_H264_ENC_HEADERS_H

#include "codec/core/bit_writer.h"
#include "codec/h264/common/levels.h"
#include "codec/h264/enc/picture.h"

/* More than any one of them takes, the writer's slack included. */
#define KAVC_H264_MAX_HEADER_BYTES 320

/* Everything that the parameter sets say. */
struct kavc_enc_sequence {
	const struct kavc_h264_level *level;
	u32 width;
	u32 height;
	enum kavc_profile profile;
	/* The usual length of list 0, and max_num_ref_frames. */
	u32 refs;
	u32 stored_frames;
	u32 reorder_depth;
	bool cabac;
	bool transform8;
	bool weighted;
	/* In lowest terms that fit their syntax elements. */
	struct kavc_ratio frame_rate;
	struct kavc_ratio sample_aspect;
	struct kavc_colour colour;
};

/* B pictures weigh their references by distance, which also follows fades. */
static inline bool
kavc_implicit_weights(const struct kavc_enc_sequence *sequence)
{
	return sequence->weighted && sequence->reorder_depth;
}

/* What a picture's slice headers say, beyond its type and references. */
struct kavc_enc_slice {
	bool idr;
	u32 idr_pic_id;
	/* Pictures since the IDR picture, in output order. */
	u64 order;
	/* List 0 is not in the order that it starts with. */
	bool reordered;
	/* The reference that this picture displaces, or NULL. */
	const struct kavc_enc_frame *displaced;
	/* The sliding window would pick another. */
	bool marks;
	int cabac_set;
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
				  const struct kavc_enc_picture *picture,
				  const struct kavc_enc_slice *slice,
				  u32 first_mb);
void kavc_h264_write_delimiter(struct kavc_bit_writer *writer,
			       enum kavc_slice_type type);
/* Decoding from here is exact after @frames more. */
void kavc_h264_write_recovery_point(struct kavc_bit_writer *writer, u32 frames);

static inline void kavc_put_trailing_bits(struct kavc_bit_writer *writer)
{
	kavc_put_flag(writer, true);
	kavc_put_alignment(writer);
}

#endif
