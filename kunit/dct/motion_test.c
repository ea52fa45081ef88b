// SPDX-License-Identifier: GPL-2.0
/* Any vector reads the samples that clamped coordinates give. */
#include "codec/core/isa_scalar.h"

#include "codec/dct/common/motion.h"
#include "kunit/codec/harness.h"

static int draw_component(u64 *seed)
{
	if (kavc_test_one_in(seed, 10))
		return kavc_test_draw_extreme(seed, S16_MIN, S16_MAX);
	return kavc_test_draw(seed, -70, 70);
}

static void check_block(struct kunit *test, struct kavc_compensation *mc,
			const struct kavc_planes *from, u64 *seed)
{
	enum kavc_half_pel_shape shape = kavc_test_draw(seed, 0, 2);
	struct kavc_vector vector = { draw_component(seed),
				      draw_component(seed) };
	int chroma = shape == KAVC_CHROMA_8, step = 1 + chroma;
	int width = from->width >> chroma, height = from->height >> chroma;
	int x = 8 * kavc_test_draw(seed, 0, width / 8 - 1);
	int y = 8 * kavc_test_draw(seed, 0, height / 8 - 1);
	int lines = 4 << kavc_test_draw(seed, 0, 2 - chroma), wrong = 0, i, j;
	struct kavc_half_pel found = kavc_locate(mc, from, x, y, vector, shape,
						 lines);

	for (j = 0; j < lines + (vector.y & 1); j++) {
		const u8 *line = (chroma ? from->chroma : from->luma) +
				 kavc_clip(y + j + (vector.y >> 1), 0,
					   height - 1) *
					 from->stride;

		for (i = 0; i < kavc_shape_bytes(shape) + (vector.x & 1) * step;
		     i++)
			wrong += found.from[j * found.stride + i] !=
				 line[kavc_clip(x + i / step + (vector.x >> 1),
						0, width - 1) *
					      step +
				      i % step];
	}
	KUNIT_ASSERT_EQ_MSG(test, wrong, 0, "shape %d at %d, %d by %d, %d",
			    shape, x, y, vector.x, vector.y);
}

static void edges_are_repeated(struct kunit *test)
{
	struct kavc_compensation *mc = kavc_test_alloc_aligned(test,
							       sizeof(*mc));
	u64 seed = 1;
	int side, round;

	for (side = 16; side <= 48; side += 16) {
		const struct kavc_planes from = {
			kavc_test_alloc(test, side * side),
			kavc_test_alloc(test, side * side / 2), side, side, side
		};

		kavc_test_noise(&seed, from.luma, side * side);
		kavc_test_noise(&seed, from.chroma, side * side / 2);
		for (round = 0; round < 5000; round++)
			check_block(test, mc, &from, &seed);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(edges_are_repeated),
	{},
};

static struct kunit_suite dct_motion_suite = {
	.name = "kavc-dct-motion",
	.test_cases = cases,
};

kunit_test_suite(dct_motion_suite);
