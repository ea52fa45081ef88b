// SPDX-License-Identifier: GPL-2.0
/* A reference's borders and planes, against the decoder's interpolation. */
#include "codec/h264/enc/frame.h"
#include "kunit/codec/dsp_calls.h"
#include "kunit/codec/harness.h"

/* A 4x4 block with the samples that its filter taps need. */
#define PATCH_STRIDE 32
#define PATCH_LINES 9

struct bench {
	struct kavc_frame_geometry geometry;
	struct kavc_enc_frame frame;
	s16 *scratch;
	u8 patch[PATCH_STRIDE * (PATCH_LINES + 1)];
};

static u8 clamped(const struct bench *b, int x, int y)
{
	x = kavc_clip(x, 0, 16 * b->geometry.width_mbs - 1);
	y = kavc_clip(y, 0, 16 * b->geometry.height_mbs - 1);
	return b->frame.luma[y * b->geometry.stride + x];
}

static void check_luma(struct kunit *test, struct bench *b, int x, int y,
		       int fraction)
{
	const struct kavc_test_block block = {
		.routine = KAVC_TEST_LUMA,
		.dst_stride = 4,
		.src = b->patch + 2 * PATCH_STRIDE + 2,
		.stride = PATCH_STRIDE,
		.width = 4,
		.height = 4,
		.frac_x = fraction % 4,
		.frac_y = fraction / 4,
	};
	const struct kavc_quarter_offsets *offsets = &b->geometry.quarters;
	u8 wanted[16];
	int i;

	for (i = 0; i < PATCH_LINES * PATCH_LINES; i++)
		b->patch[i / PATCH_LINES * PATCH_STRIDE + i % PATCH_LINES] =
			clamped(b, x - 2 + i % PATCH_LINES,
				y - 2 + i / PATCH_LINES);
	kavc_test_run(KAVC_CPU_SCALAR, kavc_test_inter, wanted, &block);
	for (i = 0; i < 16; i++) {
		const u8 *at = b->frame.luma +
			       (y + i / 4) * b->geometry.stride + x + i % 4;
		int got = (at[offsets->first[fraction]] +
			   at[offsets->second[fraction]] + 1) /
			  2;

		KUNIT_ASSERT_EQ_MSG(test, got, wanted[i],
				    "at %d, %d, fraction %d", x, y, fraction);
	}
}

static void check_chroma(struct kunit *test, const struct bench *b)
{
	int pairs = 8 * b->geometry.width_mbs,
	    lines = 8 * b->geometry.height_mbs;
	int reach = KAVC_FRAME_REACH / 2;
	ptrdiff_t stride = b->geometry.stride;
	const u8 *chroma = b->frame.chroma;
	int x, y;

	for (y = -reach; y <= lines + reach; y++)
		for (x = -reach; x <= pairs + reach; x++)
			KUNIT_ASSERT_EQ(test,
					kavc_load16(chroma + y * stride +
						    2 * x),
					kavc_load16(chroma +
						    kavc_clip(y, 0, lines - 1) *
							    stride +
						    2 * kavc_clip(x, 0,
								  pairs - 1)));
}

static void check_frame(struct kunit *test, struct bench *b, enum kavc_cpu cpu,
			int width, int height)
{
	const int reach = KAVC_FRAME_REACH;
	u64 seed = width;
	size_t size;
	int x, y;

	kavc_h264_frame_geometry(&b->geometry, width, height);
	size = kavc_h264_frame_size(&b->geometry);
	kavc_h264_place_frame(&b->frame, kavc_test_alloc(test, size),
			      &b->geometry);
	b->scratch = kavc_test_alloc(test, KAVC_FINISH_SCRATCH(width / 16) *
						   sizeof(s16));
	for (x = 0; x < size; x += 1024)
		kavc_test_samples(&seed, b->frame.memory + x,
				  kavc_min(size - x, 1024));
	for (y = 0; y < height / 16; y++)
		kavc_test_run(cpu, kavc_h264_finish_row, &b->frame,
			      &b->geometry, y, b->scratch);

	/* The furthest vector down or to the right is a whole one. */
	for (y = -reach; y < height + reach - 4; y++)
		for (x = -reach; x < width + reach - 4; x++)
			check_luma(test, b, x, y, kavc_test_draw(&seed, 0, 15));
	check_chroma(test, b);
}

static void every_fraction_in_reach_is_exact(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	enum kavc_cpu cpu;

	for (cpu = KAVC_CPU_SCALAR; cpu; cpu = kavc_test_next_cpu(cpu)) {
		check_frame(test, b, cpu, 16, 16);
		check_frame(test, b, cpu, 32, 48);
		check_frame(test, b, cpu, 128, 32);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(every_fraction_in_reach_is_exact),
	{},
};

static struct kunit_suite half_sample_suite = {
	.name = "kavc-half-sample",
	.test_cases = cases,
};

kunit_test_suite(half_sample_suite);
