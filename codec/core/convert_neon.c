// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Line copies with NEON. */
#include "codec/core/isa_neon.h"

#define RUN 16
#define COPY_RUN 64

static __always_inline void copy_line(u8 *to, const u8 *from, int count)
{
	int last = count - COPY_RUN, x;

	if (last < 0) {
		memcpy(to, from, count);
		return;
	}
	for (x = 0; x < last; x += COPY_RUN)
		kavc_copy(to + x, from + x, COPY_RUN);
	kavc_copy(to + last, from + last, COPY_RUN);
}

static __always_inline void split_run(u8 *cb, u8 *cr, const u8 *pairs)
{
	uint8x16_t left = kavc_vload(pairs, 16);
	uint8x16_t right = kavc_vload(pairs + 16, 16);

	kavc_vstore(cb, vuzp1q_u8(left, right), 16);
	kavc_vstore(cr, vuzp2q_u8(left, right), 16);
}

static __always_inline void merge_run(u8 *pairs, const u8 *cb, const u8 *cr)
{
	uint8x16_t even = kavc_vload(cb, 16), odd = kavc_vload(cr, 16);

	kavc_vstore(pairs, vzip1q_u8(even, odd), 16);
	kavc_vstore(pairs + 16, vzip2q_u8(even, odd), 16);
}

static __always_inline void swap_run(u8 *to, const u8 *from)
{
	uint8x16_t left = kavc_vload(from, 16);
	uint8x16_t right = kavc_vload(from + 16, 16);

	kavc_vstore(to, vrev16q_u8(left), 16);
	kavc_vstore(to + 16, vrev16q_u8(right), 16);
}

#include "codec/core/convert_tmpl.c"
