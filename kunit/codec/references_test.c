// SPDX-License-Identifier: GPL-2.0
/* Lists and marking against a decoder's buffer (8.2.4, 8.2.5, C.4.5). */
#include "codec/core/picture_kinds.h"
#include "codec/h264/enc/references.h"
#include "kunit/codec/harness.h"

#define MAX_GROUP (KAVC_ENCODER_MAX_BFRAMES + 1)

/* What a decoder holds. */
struct stored {
	int number;
	int frame_num;
	bool reference;
	bool waiting;
};

struct bench {
	struct kavc_enc_picture picture;
	struct kavc_references references;
	struct kavc_enc_sequence sequence;
	struct kavc_enc_slice slice;
	struct kavc_lookahead ahead;
	struct kavc_source sources[MAX_GROUP];

	struct stored stored[KAVC_ENCODER_MAX_REFS];
	int frame_num;
	int last_output;
};

/* The orders of 8.2.4.2; the lowest comes first, and S32_MAX never. */
enum ranking {
	BY_FRAME_NUM,
	EARLIER,
	LATER,
	OLDEST
};

static int rank_of(const struct bench *b, const struct stored *s,
		   enum ranking order)
{
	int distance = s->number - (int)b->picture.source->number;

	if (!s->reference)
		return S32_MAX;
	if (order == BY_FRAME_NUM || order == OLDEST)
		return order == OLDEST ? s->frame_num : -s->frame_num;
	return (distance > 0) == (order == LATER) ? kavc_abs(distance) :
						    S32_MAX;
}

static struct stored *nth_in(struct bench *b, enum ranking order, int nth)
{
	int i, j;

	for (i = 0; i < ARRAY_SIZE(b->stored); i++) {
		int rank = rank_of(b, &b->stored[i], order), before = 0;

		for (j = 0; j < ARRAY_SIZE(b->stored); j++)
			before += rank_of(b, &b->stored[j], order) < rank;
		if (rank != S32_MAX && before == nth)
			return &b->stored[i];
	}
	return NULL;
}

static void check_entry(struct kunit *test, const struct kavc_enc_ref *ref,
			const struct stored *wanted)
{
	KUNIT_ASSERT_NOT_NULL(test, wanted);
	KUNIT_ASSERT_EQ(test, ref->frame->number, wanted->number);
	KUNIT_ASSERT_EQ(test, ref->frame->frame_count, wanted->frame_num);
}

/* 8.4.2.3.1 */
static int implicit_weight(int own, int first, int second)
{
	int tb = kavc_clip(2 * (own - first), -128, 127);
	int td = kavc_clip(2 * (second - first), -128, 127);
	int tx = (16384 + kavc_abs(td / 2)) / td;
	int weight = kavc_clip((tb * tx + 32) >> 6, -1024, 1023) >> 2;

	return weight < -64 || weight > 128 ? 32 : weight;
}

static void check_lists(struct kunit *test, struct bench *b)
{
	const struct kavc_enc_picture *picture = &b->picture;
	const struct kavc_enc_ref *refs = picture->refs[0],
				  *later = picture->refs[1];
	const struct kavc_source *source = picture->source;
	bool b_slice = picture->type == KAVC_SLICE_B;
	int i;

	KUNIT_ASSERT_EQ(test, picture->ref_count[1], b_slice);
	KUNIT_ASSERT_EQ(test, refs->distance, source->motion->distance[0]);
	KUNIT_ASSERT_TRUE(test,
			  picture->ref_count[0] == b->sequence.refs ||
				  !nth_in(b, EARLIER, picture->ref_count[0]));
	if (b_slice) {
		check_entry(test, later, nth_in(b, LATER, 0));
		KUNIT_ASSERT_EQ(test, later->distance,
				source->motion->distance[1]);
	}
	for (i = 0; i < picture->ref_count[0]; i++) {
		check_entry(test, &refs[i], nth_in(b, EARLIER, i));
		if (b_slice)
			KUNIT_ASSERT_EQ(test, refs[i].bi_weight,
					implicit_weight(source->number,
							refs[i].frame->number,
							later->frame->number));
		else if (!b->slice.reordered)
			check_entry(test, &refs[i], nth_in(b, BY_FRAME_NUM, i));
	}
}

static void output(struct kunit *test, struct bench *b, int number)
{
	KUNIT_ASSERT_GT(test, number, b->last_output);
	b->last_output = number;
}

/* Bumps pictures out until there is room, or until this one is due itself. */
static void store(struct kunit *test, struct bench *b, struct stored own)
{
	struct stored *s, *first;

	for (;;) {
		first = NULL;
		for (s = b->stored; s < b->stored + b->sequence.stored_frames;
		     s++) {
			if (!s->reference && !s->waiting) {
				*s = own;
				return;
			}
			if (s->waiting && (!first || s->number < first->number))
				first = s;
		}
		if (!own.reference && (!first || own.number < first->number)) {
			output(test, b, own.number);
			return;
		}
		KUNIT_ASSERT_NOT_NULL(test, first);
		output(test, b, first->number);
		first->waiting = false;
	}
}

static void mark(struct bench *b)
{
	int i;

	if (b->slice.marks) {
		for (i = 0; i < ARRAY_SIZE(b->stored); i++)
			if (b->stored[i].frame_num ==
			    b->slice.displaced->frame_count)
				b->stored[i].reference = false;
	} else if (nth_in(b, OLDEST, b->sequence.stored_frames - 1)) {
		nth_in(b, OLDEST, 0)->reference = false;
	}
}

static void code(struct kunit *test, struct bench *b,
		 const struct kavc_source *source, bool dropped)
{
	struct kavc_enc_picture *picture = &b->picture;
	bool idr = source->kind == KAVC_KEY_PICTURE;

	picture->source = source;
	picture->type = idr			       ? KAVC_SLICE_I :
			source->kind == KAVC_P_PICTURE ? KAVC_SLICE_P :
							 KAVC_SLICE_B;
	picture->reference = source->kind != KAVC_LEAF_B_PICTURE;
	b->slice = (struct kavc_enc_slice){ .idr = idr };
	kavc_h264_choose_references(&b->references, &b->sequence, picture,
				    &b->slice);
	KUNIT_ASSERT_LT(test, picture->recon - b->references.frames,
			b->references.count);
	if (dropped)
		return;
	if (idr) {
		memset(b->stored, 0, sizeof(b->stored));
		b->frame_num = 0;
	} else {
		check_lists(test, b);
	}
	KUNIT_ASSERT_EQ(test, picture->recon->frame_count, b->frame_num);
	if (picture->reference)
		mark(b);
	store(test, b,
	      (struct stored){ source->number, b->frame_num, picture->reference,
			       true });
	b->frame_num += picture->reference;
	kavc_h264_mark_references(&b->references, picture, &b->slice);
}

static void code_group(struct kunit *test, struct bench *b, int length,
		       bool key, u64 *seed)
{
	struct kavc_lookahead *ahead = &b->ahead;
	struct kavc_source *source = NULL;
	int i;

	for (i = 0; i < length; i++) {
		source = kavc_source_at(ahead, ahead->decided + i);
		source->number = ahead->decided + i;
	}
	source->kind = key ? KAVC_KEY_PICTURE : KAVC_P_PICTURE;
	source->leap.distance[0] = length;
	source->motion = &source->leap;
	ahead->group = length;
	kavc_build_pyramid(ahead);
	for (i = 0; i < length; i++) {
		source = kavc_source_at(ahead, ahead->decided++)
				 ->in_coding_order;
		/* An attempt that is given up must leave no trace. */
		if (kavc_test_one_in(seed, 4))
			code(test, b, source, true);
		code(test, b, source, false);
	}
}

static void start(struct bench *b, int refs, int bframes)
{
	struct kavc_encoder_params params;

	kavc_encoder_defaults(&params, KAVC_PRESET_FAST);
	params.width = 16;
	params.height = 16;
	params.refs = refs;
	params.bframes = bframes;
	params.weighted = true;
	memset(b, 0, sizeof(*b));
	kavc_h264_update_sequence(&b->sequence, &params);
	b->references.count = b->sequence.stored_frames + 1;
	b->ahead.sources = b->sources;
	b->ahead.capacity = MAX_GROUP;
	b->last_output = -1;
}

static void
a_decoder_has_the_same_lists_and_outputs_in_order(struct kunit *test)
{
	static const u8 refs[] = { 1, 2, 3, 5, 16 };
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	int bframes, i, group;
	u64 seed = 1;

	for (bframes = 0; bframes < MAX_GROUP; bframes++) {
		for (i = 0; i < ARRAY_SIZE(refs); i++) {
			start(b, refs[i], bframes);
			for (group = 0; group < 60; group++) {
				bool key = !(group % 40);

				code_group(test, b,
					   key ? 1 :
						 kavc_test_draw_extreme(
							 &seed, 1, bframes + 1),
					   key, &seed);
			}
		}
	}
}

static int weighted_mean(const struct kavc_weights *weights, int parity,
			 int mean)
{
	return (mean * weights->weight[0][parity] >> weights->log2_denom) +
	       256 * weights->offset[parity];
}

static void weights_fit_their_syntax_and_keep_the_mean(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	struct kavc_moments *from = &b->sources[0].moments,
			    *to = &b->sources[1].moments;
	const struct kavc_enc_ref *ref = b->picture.refs[0];
	int round, plane;
	u64 seed = 2;

	for (round = 0; round < 500; round++) {
		/* A mean that moves further may be beyond any weight. */
		bool mild = round & 1;
		int low = mild ? 80 * 256 : 0, high = (mild ? 180 : 255) * 256;

		start(b, 1, 0);
		for (plane = 0; plane < 3; plane++) {
			from->mean[plane] = kavc_test_draw_extreme(&seed, low,
								   high);
			to->mean[plane] = kavc_test_draw_extreme(&seed, low,
								 high);
			from->deviation[plane] =
				kavc_test_draw_extreme(&seed, 0, 128 * 256);
			to->deviation[plane] =
				kavc_test_draw_extreme(&seed, 0, 128 * 256);
		}
		b->sources[1].leap.fades = true;
		code_group(test, b, 1, true, &seed);
		code_group(test, b, 1, false, &seed);
		KUNIT_ASSERT_TRUE(test, ref->weighted);
		for (plane = 0; plane < 3; plane++) {
			const struct kavc_weights *weights =
				plane ? &ref->chroma : &ref->luma;
			int parity = plane == 2;

			KUNIT_ASSERT_EQ(test, weights->weight[0][parity],
					(s8)weights->weight[0][parity]);
			KUNIT_ASSERT_EQ(test, weights->offset[parity],
					(s8)weights->offset[parity]);
			if (mild)
				KUNIT_ASSERT_LE(
					test,
					kavc_abs(
						weighted_mean(weights, parity,
							      from->mean
								      [plane]) -
						to->mean[plane]),
					3 * 256);
		}
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_decoder_has_the_same_lists_and_outputs_in_order),
	KUNIT_CASE(weights_fit_their_syntax_and_keep_the_mean),
	{},
};

static struct kunit_suite references_suite = {
	.name = "kavc-references",
	.test_cases = cases,
};

kunit_test_suite(references_suite);
