// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Reads recovery points and picture timing, and skips all other SEI. */
#include "codec/h264/dec/sei.h"
#include "codec/h264/common/syntax.h"

/* A payload's type or size (7.3.2.3.1). The padding ends any run of 255. */
static u64 read_sum(const struct kavc_nal *nal, u32 *at)
{
	u64 sum = 0;

	while (nal->data[*at] == 255)
		sum += nal->data[(*at)++];
	return sum + nal->data[(*at)++];
}

void kavc_parse_sei(struct kavc_sei *sei, const struct kavc_nal *nal)
{
	u32 at = 1;

	while (at + 2 < nal->size) {
		u64 type = read_sum(nal, &at);
		u64 size = read_sum(nal, &at);
		struct kavc_bit_reader bits;

		if (at + size > nal->size)
			return;
		if (type == KAVC_SEI_RECOVERY_POINT) {
			kavc_bits_init(&bits, nal->data + at, size);
			sei->recovery_frame_cnt = kavc_read_ue_max(&bits,
								   U16_MAX);
			sei->recovery_point = kavc_bits_ok(&bits);
		} else if (type == KAVC_SEI_PICTURE_TIMING) {
			sei->has_timing = true;
			kavc_copy(sei->timing, nal->data + at,
				  sizeof(sei->timing) - KAVC_BITS_PADDING);
		}
		at += size;
	}
}

void kavc_sei_field_order(const struct kavc_sei *sei,
			  const struct kavc_sps *sps,
			  enum kavc_field_order *order)
{
	/* Table D-1. */
	static const u8 orders[] = {
		KAVC_PROGRESSIVE,  KAVC_TOP_FIRST,    KAVC_BOTTOM_FIRST,
		KAVC_TOP_FIRST,	   KAVC_BOTTOM_FIRST, KAVC_TOP_FIRST,
		KAVC_BOTTOM_FIRST, KAVC_PROGRESSIVE,  KAVC_PROGRESSIVE,
	};
	struct kavc_bit_reader bits;
	u32 pic_struct;

	if (!sei->has_timing || !sps->vui.pic_struct_present_flag)
		return;
	kavc_bits_init(&bits, sei->timing,
		       sizeof(sei->timing) - KAVC_BITS_PADDING);
	bits.position = sps->vui.timing_delay_bits;
	pic_struct = kavc_read_bits(&bits, 4);
	if (pic_struct < ARRAY_SIZE(orders))
		*order = orders[pic_struct];
}
