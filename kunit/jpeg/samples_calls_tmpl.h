/* SPDX-License-Identifier: GPL-2.0 */
/* The body of samples_calls.h, built once for each instruction set. */
#include "codec/jpeg/dsp/samples.h"
#include "kunit/jpeg/samples_calls.h"

void KAVC_ISA(kavc_test_jpeg_samples)(struct kavc_test_jpeg_samples *s)
{
	kavc_jpeg_weave(s->woven, s->lines[0], s->lines[1]);
	kavc_jpeg_mean_of_two(s->means_of_two, s->lines[0], s->lines[1]);
	kavc_jpeg_mean_of_four(s->means_of_four, s->lines[0], s->lines[1]);
	kavc_jpeg_expand(s->luma, (u8 *)s->lines, sizeof(s->lines[0]), false);
	kavc_jpeg_expand(s->chroma, (u8 *)s->lines, sizeof(s->lines[0]), true);
}
