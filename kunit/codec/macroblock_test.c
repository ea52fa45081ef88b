// SPDX-License-Identifier: GPL-2.0
/* The limits that the mode decision keeps, which a decoder does not show. */
#include "codec/h264/enc/entropy.h"
#include "codec/h264/enc/macroblock.h"
#include "kunit/codec/harness.h"

#define WIDTH_MBS 3
#define HEIGHT_MBS 8
#define MBS (WIDTH_MBS * HEIGHT_MBS)
#define WIDTH (16 * WIDTH_MBS)
#define HEIGHT (16 * HEIGHT_MBS)

struct bench {
	struct kavc_mb mbs[MBS];
	struct kavc_mb_coder coder;
	struct kavc_enc_picture picture;
	struct kavc_entropy entropy;
	struct kavc_source source;
	struct kavc_enc_frame recon, ref;
	s16 levels[KAVC_QUEUED_PER_MB];
	s16 scratch[KAVC_FINISH_SCRATCH(WIDTH_MBS)];
	u8 bits[KAVC_MB_OVERRUN];
	int most_bits;
	u64 seed;
};

static void make_frame(struct kunit *test, struct bench *b,
		       struct kavc_enc_frame *frame)
{
	const struct kavc_frame_geometry *geometry = &b->picture.geometry;

	kavc_h264_place_frame(frame,
			      kavc_test_alloc(test,
					      kavc_h264_frame_size(geometry)),
			      geometry);
}

/* With a frame's stride. The look-ahead has foreseen no motion. */
static void make_source(struct kunit *test, struct bench *b)
{
	struct kavc_source *source = &b->source;

	source->stride = b->picture.geometry.stride;
	source->luma = kavc_test_alloc(test, source->stride * (HEIGHT + 2));
	source->chroma = kavc_test_alloc(test,
					 source->stride * (HEIGHT / 2 + 1));
	source->kind = KAVC_P_PICTURE;
	source->params.effort = KAVC_PRESET_SLOW;
	source->step.blocks =
		kavc_test_alloc(test, MBS * sizeof(*source->step.blocks));
	source->intra_costs = kavc_test_alloc(test, MBS * sizeof(u16));
	source->step.distance[0] = 1;
	source->motion = &source->step;
}

/*
 * A P picture whose reference is noise, smoothed so that a search finds its
 * way.
 */
static struct bench *start(struct kunit *test, int qp)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	struct kavc_enc_picture *picture = &b->picture;
	struct kavc_qp_tables *tables = kavc_test_alloc(test, sizeof(*tables));
	ptrdiff_t stride;
	int i;

	kavc_h264_frame_geometry(&picture->geometry, WIDTH, HEIGHT);
	kavc_h264_init_qp_tables(tables);
	make_source(test, b);
	make_frame(test, b, &b->recon);
	make_frame(test, b, &b->ref);
	picture->source = &b->source;
	picture->recon = &b->recon;
	picture->type = KAVC_SLICE_P;
	picture->refs[0][0] = (struct kavc_enc_ref){ &b->ref, 1 };
	picture->ref_count[0] = 1;
	picture->mbs = b->mbs;
	picture->qp_tables = tables;
	picture->slice_mbs = MBS;
	picture->pcm_bits = KAVC_MAX_MB_BITS;
	kavc_h264_choose_effort(&picture->effort, &b->source);
	kavc_h264_price_cavlc(&picture->prices, KAVC_SLICE_P, 1);
	b->coder.quantisation = (struct kavc_quantisation){
		.lowest = qp * KAVC_QP_LEVEL,
		.highest = qp * KAVC_QP_LEVEL,
	};
	picture->partitions = KAVC_PARTITION_ALL;
	picture->search_range = 16;
	picture->max_vertical_mv = 512;
	picture->max_vectors = 16;
	b->coder.picture = picture;

	stride = picture->geometry.stride;
	for (i = 0; i < WIDTH * HEIGHT; i++) {
		u8 *at = b->ref.luma + i / WIDTH * stride + i % WIDTH;

		*at = (at[-1] + at[-stride] +
		       kavc_test_draw_extreme(&b->seed, 0, 255)) /
		      3;
	}
	for (i = 0; i < HEIGHT_MBS; i++)
		kavc_test_run(KAVC_CPU_SCALAR, kavc_h264_finish_row, &b->ref,
			      &picture->geometry, i, b->scratch);
	return b;
}

/*
 * Each block of the source is the reference's, from @down plus a sample or so.
 */
static void move_blocks(struct bench *b, int width, int height, int down,
			int jitter)
{
	ptrdiff_t stride = b->picture.geometry.stride;
	int x, y, line;

	for (y = 0; y < HEIGHT; y += height) {
		for (x = 0; x < WIDTH; x += width) {
			int from_x = x +
				     kavc_test_draw(&b->seed, -jitter, jitter);
			int from_y = y + down +
				     kavc_test_draw(&b->seed, -jitter, jitter);

			from_y = kavc_clip(from_y, -1, HEIGHT);
			for (line = 0; line < height; line++)
				memcpy(b->source.luma + (y + line) * stride + x,
				       b->ref.luma + (from_y + line) * stride +
					       from_x,
				       width);
		}
	}
}

static void code_picture(struct bench *b)
{
	struct kavc_entropy *entropy = &b->entropy;
	int i;

	b->coder.first_mb = 0;
	b->most_bits = 0;
	entropy->limit = b->bits;
	entropy->oversized = false;
	for (i = 0; i < MBS; i++) {
		int x = i % WIDTH_MBS, y = i / WIDTH_MBS;

		b->coder.levels = b->levels;
		kavc_test_run(kavc_cpu_best(), kavc_h264_code_mbs, &b->coder, y,
			      x, x + 1);
		kavc_writer_init(&entropy->bits, b->bits);
		entropy->levels = b->levels;
		kavc_test_run(kavc_cpu_best(), kavc_h264_cavlc_write, entropy,
			      &b->picture, y, x, x + 1);
		b->most_bits =
			kavc_max(b->most_bits,
				 kavc_bits_written(&entropy->bits, b->bits));
	}
}

/* Returns the KAVC_PARTITION_* in use, and the most vectors in a macroblock. */
static u32 survey(const struct bench *b, int *most_vectors)
{
	static const u8 vectors[4] = { 1, 2, 2, 4 };
	const struct kavc_mb *mb;
	u32 used = 0;
	int i;

	*most_vectors = 0;
	for (mb = b->mbs; mb < b->mbs + MBS; mb++) {
		bool quarters = mb->shape == KAVC_SHAPE_QUARTERS;
		int count = quarters ? 0 : vectors[mb->shape];

		if (mb->flags & (KAVC_MB_INTRA | KAVC_MB_SKIP))
			continue;
		used |= quarters ? 0 : KAVC_PARTITION_16X16 << mb->shape;
		for (i = 0; quarters && i < 4; i++) {
			used |= KAVC_PARTITION_8X8 << kavc_sub_shape(mb, i);
			count += vectors[kavc_sub_shape(mb, i)];
		}
		*most_vectors = kavc_max(*most_vectors, count);
	}
	return used;
}

static void each_size_is_chosen_where_it_fits(struct kunit *test)
{
	static const u8 sizes[7][2] = { { 16, 16 }, { 16, 8 }, { 8, 16 },
					{ 8, 8 },   { 8, 4 },  { 4, 8 },
					{ 4, 4 } };
	struct bench *b = start(test, 20);
	int i, vectors;

	for (i = 0; i < 7; i++) {
		move_blocks(b, sizes[i][0], sizes[i][1], 0, 1);
		code_picture(b);
		KUNIT_EXPECT_TRUE_MSG(test, survey(b, &vectors) & BIT(i),
				      "%dx%d", sizes[i][0], sizes[i][1]);
	}
}

static void only_allowed_sizes_are_used(struct kunit *test)
{
	struct bench *b = start(test, 20);
	int vectors;
	u32 allowed;

	move_blocks(b, 4, 4, 0, 1);
	for (allowed = 1; allowed <= KAVC_PARTITION_ALL; allowed++) {
		u32 used;

		b->picture.partitions = allowed;
		code_picture(b);
		used = survey(b, &vectors);
		KUNIT_EXPECT_TRUE_MSG(test, used && !(used & ~allowed),
				      "%#x of %#x", used, allowed);
	}
}

static void the_vector_count_outranks_the_sizes(struct kunit *test)
{
	struct bench *b = start(test, 20);
	int vectors;
	u32 allowed;

	move_blocks(b, 4, 4, 0, 1);
	b->picture.partitions = KAVC_PARTITION_4X4;
	code_picture(b);
	survey(b, &vectors);
	KUNIT_EXPECT_EQ(test, vectors, 16);

	b->picture.max_vectors = 8;
	for (allowed = KAVC_PARTITION_8X8; allowed <= KAVC_PARTITION_ALL;
	     allowed += KAVC_PARTITION_8X8) {
		b->picture.partitions = allowed;
		code_picture(b);
		survey(b, &vectors);
		KUNIT_EXPECT_TRUE_MSG(test, vectors >= 4 && vectors <= 8,
				      "%d with %#x", vectors, allowed);
	}
}

/* The largest vertical component in the direction of @down, in quarters. */
static int furthest(struct bench *b, int down, int limit)
{
	int i, most = 0;

	b->picture.max_vertical_mv = limit;
	for (i = 0; i < MBS; i++)
		b->source.step.blocks[i].vector[0] = kavc_pack_vector(0,
								      2 * down);
	move_blocks(b, 16, 16, down, 0);
	code_picture(b);
	for (i = 0; i < 16 * MBS; i++)
		most = kavc_max(most, b->mbs[i / 16].mv[0][i % 16].y *
					      (down < 0 ? -1 : 1));
	return most;
}

static void vectors_keep_to_the_range_of_the_level(struct kunit *test)
{
	struct bench *b = start(test, 20);

	KUNIT_EXPECT_GE(test, furthest(b, 65, 128), 4 * 65);
	KUNIT_EXPECT_LE(test, furthest(b, 65, 64), 4 * 64 - 1);
	KUNIT_EXPECT_GE(test, furthest(b, -65, 128), 4 * 65);
	KUNIT_EXPECT_LE(test, furthest(b, -65, 64), 4 * 64);
}

/*
 * The noise grows down the picture, through the point where I_PCM is smaller.
 */
static void no_macroblock_is_larger_than_pcm(struct kunit *test)
{
	struct bench *b = start(test, 0);
	ptrdiff_t stride = b->picture.geometry.stride;
	int i, pcm = 0;

	for (i = 0; i < WIDTH * HEIGHT; i++) {
		int x = i % WIDTH, y = i / WIDTH;

		b->source.luma[y * stride + x] = kavc_test_draw(&b->seed, 0, y);
		b->source.chroma[y / 2 * stride + x] = kavc_test_draw(&b->seed,
								      0, y);
	}
	/* The size is a guess, so the writer has to report a miss. */
	do {
		code_picture(b);
		KUNIT_ASSERT_EQ(test, b->entropy.oversized,
				b->most_bits > 1 + KAVC_MAX_MB_BITS);
		KUNIT_ASSERT_GT(test, b->picture.pcm_bits,
				KAVC_MAX_MB_BITS / 2);
		b->picture.pcm_bits -= 100;
	} while (b->entropy.oversized);

	for (i = 0; i < WIDTH * HEIGHT; i++) {
		int x = i % WIDTH, y = i / WIDTH;

		if (!(b->mbs[y / 16 * WIDTH_MBS + x / 16].flags & KAVC_MB_PCM))
			continue;
		KUNIT_ASSERT_EQ(test, b->recon.luma[y * stride + x],
				kavc_max(b->source.luma[y * stride + x], 1));
		pcm++;
	}
	KUNIT_EXPECT_TRUE(test, pcm > 0 && pcm < WIDTH * HEIGHT);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(each_size_is_chosen_where_it_fits),
	KUNIT_CASE(only_allowed_sizes_are_used),
	KUNIT_CASE(the_vector_count_outranks_the_sizes),
	KUNIT_CASE(vectors_keep_to_the_range_of_the_level),
	KUNIT_CASE(no_macroblock_is_larger_than_pcm),
	{},
};

static struct kunit_suite macroblock_suite = {
	.name = "kavc-macroblock",
	.test_cases = cases,
};

kunit_test_suite(macroblock_suite);
