/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What writes MPEG-4's macroblocks (6.2.6, 6.2.7). */
#ifndef KAVC_MPEG4_ENC_MACROBLOCK_H
#define KAVC_MPEG4_ENC_MACROBLOCK_H

#include "codec/h263/enc/macroblock.h"
#include "codec/mpeg4/common/intra.h"

/* How the encoder's state begins. */
struct kavc_mpeg4_writer {
	struct kavc_h263_encoder base;
	/* Of inter and of intra blocks. */
	struct kavc_dct_codes codes[2];
	/* For each place, its position in the vertical and the horizontal scan. */
	u8 positions[2][KAVC_COEFFICIENTS];
	/* Two rows. One trails the other, so the wavefront needs no more. */
	struct kavc_mpeg4_edges *edges;
};

/* Makes the tables. */
void kavc_mpeg4_init_writer(struct kavc_mpeg4_writer *writer);

void kavc_mpeg4_write_mbs(struct kavc_dct_row *row, int first, int end);

#endif
