/* SPDX-License-Identifier: GPL-2.0 */
/* The bodies of encoder_calls.h, built once for each instruction set. */
#include "codec/core/motion_search.h"
#include "codec/h264/dsp/forward.h"
#include "codec/h264/dsp/intra_search.h"
#include "kunit/codec/encoder_calls.h"

static_assert(KAVC_TEST_SOURCE_STRIDE == KAVC_BLOCK_STRIDE,
	      "the tests assume it");

static __always_inline void compare_with_width(struct kavc_test_comparison *c,
					       int width)
{
	struct kavc_prediction from[4];
	int i;

	for (i = 0; i < 4; i++)
		from[i] = (struct kavc_prediction){ c->first + i, c->second + i,
						    c->stride, c->mean };
	kavc_sad4(c->sad4, c->source, from, width, c->height);
	c->sad = kavc_sad(c->source, from[0], width, c->height);
	c->satd = kavc_satd(c->source, from[0], width, c->height);
	c->ssd = kavc_ssd(c->source, from[0], width, c->height);
	kavc_store_prediction(c->packed, KAVC_BLOCK_STRIDE, from[0], width,
			      c->height);
	kavc_store_prediction(c->spread, c->stride, from[0], width, c->height);
}

void KAVC_ISA(kavc_test_compare)(struct kavc_test_comparison *c)
{
	if (c->width == 16)
		compare_with_width(c, 16);
	else if (c->width == 8)
		compare_with_width(c, 8);
	else
		compare_with_width(c, 4);
}

void KAVC_ISA(kavc_test_fdct)(enum kavc_test_fdct routine, s16 *coefs,
			      const u8 *source, const u8 *prediction)
{
	if (routine == KAVC_TEST_FDCT4)
		kavc_fdct4(coefs, source, prediction, KAVC_BLOCK_STRIDE);
	else if (routine == KAVC_TEST_FDCT4_LUMA)
		kavc_fdct4_luma(coefs, source, prediction);
	else if (routine == KAVC_TEST_FDCT4_CHROMA)
		kavc_fdct4_chroma(coefs, source, prediction);
	else if (routine == KAVC_TEST_FDCT8)
		kavc_fdct8(coefs, source, prediction, KAVC_BLOCK_STRIDE);
	else
		kavc_fdct8_luma(coefs, source, prediction);
}

static u32 significant_blocks8(const s16 *coefs,
			       const struct kavc_quantiser *quantiser)
{
	u32 blocks = 0;
	int i;

	for (i = 0; i < 4; i++)
		blocks |= kavc_significant_block8(coefs + 64 * i, quantiser)
			  << i;
	return blocks;
}

void KAVC_ISA(kavc_test_quantise)(struct kavc_test_quantised *result,
				  const s16 *coefs, int count,
				  const struct kavc_quantiser *quantiser,
				  const struct kavc_level_prices *prices,
				  bool ac_only)
{
	if (count == 64) {
		result->significant = significant_blocks8(coefs, quantiser);
		result->sum = kavc_quantise(result->levels, coefs, 64,
					    quantiser, prices, false);
		result->magnitude = kavc_dequantise(result->scaled,
						    result->levels, 64,
						    quantiser);
		return;
	}
	result->significant = kavc_significant_blocks(coefs, 16, quantiser,
						      ac_only);
	result->sum = kavc_quantise(result->levels, coefs, 16, quantiser,
				    prices, ac_only);
	result->magnitude = kavc_dequantise(result->scaled, result->levels, 16,
					    quantiser);
}

void KAVC_ISA(kavc_test_intra_search)(struct kavc_test_choice *choice,
				      const u8 *source, const u8 *at,
				      ptrdiff_t stride, unsigned int edges)
{
	struct kavc_intra_choice best;
	struct kavc_intra_edge edge;

	kavc_intra4_load(&edge, at, stride, edges);
	best = kavc_intra4_search(source, &edge, edges, choice->predicted_mode,
				  choice->penalty);
	choice->mode = best.mode;
	choice->cost = best.cost;
}

void KAVC_ISA(kavc_test_walk)(struct kavc_test_walk *walk)
{
	int limit = 4 * walk->window;
	const struct kavc_search search = {
		.source = walk->source,
		.reference = walk->reference,
		.stride = walk->stride,
		.window = { -limit, limit, -limit, limit },
		.lambda = 16,
	};
	struct kavc_match match = kavc_search_whole(&search, 0, 0, walk->range,
						    16, 16);

	walk->x = match.x / 4;
	walk->y = match.y / 4;
	walk->cost = match.cost;
}
