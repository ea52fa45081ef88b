/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Turns H.264 as containers store it (ISO/IEC 14496-15) into a byte stream.
 * What has start codes already, as the other formats do, passes unchanged.
 */
#ifndef KAVC_CLI_ANNEX_B_H
#define KAVC_CLI_ANNEX_B_H

#include "codec/include/common.h"

/**
 * struct kavc_annex_b - a byte stream being put together; starts all zero
 * @data: the stream; free it with free()
 * @size: bytes at @data; set it to 0 once they are used
 * @capacity: room at @data
 * @length_bytes: of the length before each NAL unit of a sample, or 0 if
 *	samples have start codes
 * @damaged: a length has pointed past the end of its sample or record
 */
struct kavc_annex_b {
	u8 *data;
	size_t size;
	size_t capacity;
	u32 length_bytes;
	bool damaged;
};

/* Adds the parameter sets of a track's configuration, in either form. */
int kavc_annex_b_add_config(struct kavc_annex_b *stream, const u8 *data,
			    size_t size);

int kavc_annex_b_add_sample(struct kavc_annex_b *stream, const u8 *data,
			    size_t size);

#endif
