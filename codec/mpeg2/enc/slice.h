/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* MPEG-2's slices, of which each row is one (6.2.4 to 6.2.6). */
#ifndef KAVC_MPEG2_ENC_SLICE_H
#define KAVC_MPEG2_ENC_SLICE_H

#include "codec/dct/enc/coder.h"
#include "codec/mpeg2/common/tables.h"

#define KAVC_MPEG2_ESCAPE_BITS 24

KAVC_DECLARE_ISA(void, kavc_mpeg2_code_mbs, struct kavc_dct_coder *coder,
		 int first, int end);

void kavc_mpeg2_write_mbs(struct kavc_dct_row *row, int first, int end);

#endif
