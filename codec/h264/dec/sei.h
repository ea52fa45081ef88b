/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The two SEI messages that affect output (D.1.3, D.1.8). */
#ifndef KAVC_H264_SEI_H
#define KAVC_H264_SEI_H

#include "codec/h264/dec/params.h"

/* What has been said about the next picture. */
struct kavc_sei {
	bool recovery_point;
	u16 recovery_frame_cnt;
	/* The start of picture timing, which only the SPS can explain. */
	bool has_timing;
	u8 timing[9 + KAVC_BITS_PADDING];
};

void kavc_parse_sei(struct kavc_sei *sei, const struct kavc_nal *nal);

/* Overrides @order if a pic_struct tells it. */
void kavc_sei_field_order(const struct kavc_sei *sei,
			  const struct kavc_sps *sps,
			  enum kavc_field_order *order);

#endif
