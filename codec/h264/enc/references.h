/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The reference frames, and each picture's lists and weights (8.2.4, 8.2.5).
 * The frame that makes way is always the earliest in output order: a pyramid
 * is done with that one, and a decoder can have output it.
 */
#ifndef KAVC_H264_ENC_REFERENCES_H
#define KAVC_H264_ENC_REFERENCES_H

#include "codec/h264/enc/headers.h"

struct kavc_references {
	/* One more than the sequence stores, for the picture being coded. */
	struct kavc_enc_frame frames[KAVC_ENCODER_MAX_REFS + 1];
	int count;
	/* The reference pictures since the IDR picture, that one included. */
	u64 frame_count;
};

/*
 * Gives @picture, whose source and type are set, a frame and its lists, and
 * @slice what it says of them. No reference changes yet.
 */
void kavc_h264_choose_references(struct kavc_references *references,
				 const struct kavc_enc_sequence *sequence,
				 struct kavc_enc_picture *picture,
				 struct kavc_enc_slice *slice);

/* Does what a decoder does after that picture. */
void kavc_h264_mark_references(struct kavc_references *references,
			       const struct kavc_enc_picture *picture,
			       const struct kavc_enc_slice *slice);

#endif
