/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What one thread needs to decide, quantise and reconstruct macroblocks. */
#ifndef KAVC_DCT_ENC_CODER_H
#define KAVC_DCT_ENC_CODER_H

#include "codec/dct/enc/picture.h"

/* A macroblock with lines of KAVC_BLOCK_STRIDE; Cb and Cr are in pairs. */
struct kavc_dct_samples {
	u8 luma[16 * KAVC_BLOCK_STRIDE];
	u8 chroma[8 * KAVC_BLOCK_STRIDE];
} __aligned(32);

/* A macroblock from its decision to its coding. */
struct kavc_dct_site {
	struct kavc_dct_samples source;
	int x;
	struct kavc_dct_enc_mb *mb;
	u32 predicted[4];
	/* The bits of its vectors. */
	int vector_bits;
	/* A skip predicts almost as well, so that is worth a closer look. */
	bool skip_is_close;
};

struct kavc_dct_coder {
	struct kavc_dct_row row;
	/* By the lowest bit of x, since overlapping needs the next one decided. */
	struct kavc_dct_site sites[2];
	struct kavc_dct_samples trial;
	struct kavc_compensation mc;
	s16 coefs[KAVC_DCT_ENC_BLOCKS][KAVC_COEFFICIENTS] __aligned(32);
	s16 quantised[KAVC_COEFFICIENTS];
	/* Zero between uses. */
	s16 residual[2 * KAVC_COEFFICIENTS];
	/* One line of a single value, for the sum and the spread of samples. */
	u8 flat[16];
};

#endif
