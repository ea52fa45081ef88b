// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The inverse transforms of a macroblock, a pair of blocks at a time. */
#include "codec/dct/dec/residual.h"
#include "codec/dct/dsp/transform.h"

static noinline void put_luma(u8 *to, ptrdiff_t stride, s16 *pair)
{
	kavc_idct_put(to, stride, pair, KAVC_SIDE_BY_SIDE);
}

static noinline void put_chroma(u8 *to, ptrdiff_t stride, s16 *pair)
{
	kavc_idct_put(to, stride, pair, KAVC_INTERLEAVED);
}

static noinline void add_luma(u8 *to, ptrdiff_t stride, s16 *pair)
{
	kavc_idct_add(to, stride, pair, KAVC_SIDE_BY_SIDE);
}

static noinline void add_chroma(u8 *to, ptrdiff_t stride, s16 *pair)
{
	kavc_idct_add(to, stride, pair, KAVC_INTERLEAVED);
}

void KAVC_ISA(kavc_dct_put_blocks)(struct kavc_dct_decoder *dec, bool fields)
{
	const struct kavc_compensation *mc = &dec->mc;
	ptrdiff_t stride = mc->stride << fields;

	put_luma(mc->luma, stride, dec->blocks[0]);
	put_luma(mc->luma + (fields ? 1 : 8) * mc->stride, stride,
		 dec->blocks[2]);
	put_chroma(mc->chroma, mc->stride, dec->blocks[4]);
}

void KAVC_ISA(kavc_dct_add_blocks)(struct kavc_dct_decoder *dec, u32 pattern,
				   bool fields)
{
	const struct kavc_compensation *mc = &dec->mc;
	ptrdiff_t stride = mc->stride << fields;

	if (pattern & 0x30)
		add_luma(mc->luma, stride, dec->blocks[0]);
	if (pattern & 0x0c)
		add_luma(mc->luma + (fields ? 1 : 8) * mc->stride, stride,
			 dec->blocks[2]);
	if (pattern & 0x03)
		add_chroma(mc->chroma, mc->stride, dec->blocks[4]);
}
