/* SPDX-License-Identifier: GPL-2.0 */
/* A way into the inline routines of codec/jpeg/dsp, per instruction set. */
#ifndef KAVC_KUNIT_JPEG_SAMPLES_CALLS_H
#define KAVC_KUNIT_JPEG_SAMPLES_CALLS_H

#include "codec/core/isa.h"

struct kavc_test_jpeg_samples {
	u8 lines[8][32];
	u8 woven[32];
	u8 means_of_two[16];
	u8 means_of_four[16];
	u8 luma[8 * 16];
	u8 chroma[8 * 16];
};

/* Gives each routine the first of the lines, as many as it takes. */
KAVC_DECLARE_ISA(void, kavc_test_jpeg_samples,
		 struct kavc_test_jpeg_samples *s);

#endif
