// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Reference lists, weights and marking. */
#include "codec/h264/enc/references.h"

#define MAX_WEIGHT 127
/* Weights up to two have this denominator, and larger ones the next lower. */
#define FINE_LOG2_DENOM 6
/* So that weights take a quarter of a slice at most. */
#define SLICE_BYTES_PER_WEIGHT (KAVC_ENCODER_MIN_SLICE_BYTES / 2)

/* The reference nearest to @number on one side of it, or NULL. */
static const struct kavc_enc_frame *
nearest(const struct kavc_references *references, u64 number, bool later)
{
	const struct kavc_enc_frame *best = NULL;
	s64 least = 0;
	int i;

	for (i = 0; i < references->count; i++) {
		const struct kavc_enc_frame *frame = &references->frames[i];
		s64 distance = later ? frame->number - number :
				       number - frame->number;

		if (frame->referenced && distance > 0 &&
		    (!best || distance < least)) {
			best = frame;
			least = distance;
		}
	}
	return best;
}

/* The references that were coded after @frame. */
static int count_younger(const struct kavc_references *references,
			 const struct kavc_enc_frame *frame)
{
	int count = 0, i;

	for (i = 0; i < references->count; i++)
		count += references->frames[i].referenced &&
			 references->frames[i].frame_count > frame->frame_count;
	return count;
}

static void fill_list(const struct kavc_references *references,
		      struct kavc_enc_picture *picture, int list, int length)
{
	u64 own = picture->source->number, number = own;
	int count;

	for (count = 0; count < length; count++) {
		const struct kavc_enc_frame *frame = nearest(references, number,
							     list);

		if (!frame)
			break;
		number = frame->number;
		picture->refs[list][count] = (struct kavc_enc_ref){
			.frame = frame,
			/* Dropped pictures can make it long. */
			.distance = min_t(u64,
					  list ? number - own : own - number,
					  S16_MAX),
			.bi_weight = KAVC_EQUAL_WEIGHT,
		};
	}
	picture->ref_count[list] = count;
}

/* 8.4.2.3.1, between the references; POC counts two for each picture. */
static int implicit_weight(int before, int after)
{
	int tb = kavc_min(2 * before, 127);
	int td = kavc_min(2 * (before + after), 127);

	return (tb * ((16384 + td / 2) / td) + 32) >> 8;
}

static int divide_rounding(int dividend, int divisor)
{
	return (dividend + (dividend < 0 ? -divisor : divisor) / 2) / divisor;
}

/* Keeps the mean right, if need be at the cost of the gain. */
static void fit_weight(struct kavc_weights *weights, int parity,
		       const struct kavc_moments *from,
		       const struct kavc_moments *to, int plane)
{
	int shift = weights->log2_denom;
	int gain = kavc_fade_between(from, to, plane).gain;
	int weight = kavc_min(divide_rounding(gain << shift, 256), MAX_WEIGHT);
	int offset =
		divide_rounding(to->mean[plane] -
					(weight * from->mean[plane] >> shift),
				256);
	int clipped = kavc_clip(offset, -MAX_WEIGHT - 1, MAX_WEIGHT);

	if (clipped != offset)
		weight = divide_rounding((to->mean[plane] - 256 * clipped) *
						 (1 << shift),
					 from->mean[plane] + 1);
	weights->weight[0][parity] = kavc_clip(weight, 1, MAX_WEIGHT);
	weights->offset[parity] = clipped;
}

static void set_weights(struct kavc_enc_ref *ref,
			const struct kavc_moments *own, int log2_denom)
{
	const struct kavc_moments *from = &ref->frame->moments;
	struct kavc_weights *back = &ref->unweight;
	int parity, weight;

	ref->weighted = true;
	ref->luma.log2_denom = log2_denom;
	ref->chroma.log2_denom = log2_denom;
	back->log2_denom = FINE_LOG2_DENOM - 1;
	for (parity = 0; parity < 2; parity++) {
		fit_weight(&ref->luma, parity, from, own, 0);
		fit_weight(&ref->chroma, parity, from, own, 1 + parity);
		weight = divide_rounding(1 << (back->log2_denom + log2_denom),
					 ref->luma.weight[0][0]);
		weight = kavc_min(weight, MAX_WEIGHT);
		back->weight[0][parity] = weight;
		back->offset[parity] =
			divide_rounding(-ref->luma.offset[0] * weight,
					1 << back->log2_denom);
	}
}

static void weigh_fade(struct kavc_enc_picture *picture)
{
	const struct kavc_moments *own = &picture->source->moments;
	struct kavc_enc_ref *refs = picture->refs[0];
	int gain = kavc_fade_between(&refs->frame->moments, own, 0).gain;
	int i;

	for (i = 0; i < picture->ref_count[0]; i++)
		set_weights(&refs[i], own, FINE_LOG2_DENOM - (gain >= 2 * 256));
}

static void choose_displaced(const struct kavc_references *references,
			     struct kavc_enc_slice *slice)
{
	const struct kavc_enc_frame *earliest = NULL;
	int stored = 0, i;

	for (i = 0; i < references->count; i++) {
		const struct kavc_enc_frame *frame = &references->frames[i];

		stored += frame->referenced;
		if (frame->referenced &&
		    (!earliest || frame->number < earliest->number))
			earliest = frame;
	}
	if (stored < references->count - 1)
		return;
	slice->displaced = earliest;
	slice->marks = count_younger(references, earliest) != stored - 1;
}

static bool has_weights(const struct kavc_enc_sequence *sequence,
			const struct kavc_enc_picture *picture)
{
	return picture->type == KAVC_SLICE_P && sequence->weighted &&
	       picture->source->motion->fades && !picture->quantisation.starved;
}

/* Each reference can lengthen every slice header. */
static int list0_length(const struct kavc_enc_sequence *sequence,
			const struct kavc_enc_picture *picture)
{
	if (picture->type == KAVC_SLICE_I)
		return 0;
	if (picture->quantisation.starved)
		return 1;
	if (picture->slice_bytes && has_weights(sequence, picture))
		return min_t(u32, sequence->refs,
			     picture->slice_bytes / SLICE_BYTES_PER_WEIGHT);
	return sequence->refs;
}

void kavc_h264_choose_references(struct kavc_references *references,
				 const struct kavc_enc_sequence *sequence,
				 struct kavc_enc_picture *picture,
				 struct kavc_enc_slice *slice)
{
	struct kavc_enc_frame *frame = references->frames;
	bool b_picture = picture->type == KAVC_SLICE_B;
	struct kavc_enc_ref *refs = picture->refs[0];
	int i;

	while (frame->referenced)
		frame++;
	frame->number = picture->source->number;
	frame->moments = picture->source->moments;
	frame->frame_count = slice->idr ? 0 : references->frame_count;
	picture->recon = frame;

	fill_list(references, picture, 0, list0_length(sequence, picture));
	fill_list(references, picture, 1, b_picture);
	for (i = 0; i < picture->ref_count[0]; i++) {
		/* A P picture's list starts out in coding order. */
		if (!b_picture)
			slice->reordered |= count_younger(references,
							  refs[i].frame) != i;
		else if (kavc_implicit_weights(sequence))
			refs[i].bi_weight =
				implicit_weight(refs[i].distance,
						picture->refs[1][0].distance);
	}
	if (has_weights(sequence, picture))
		weigh_fade(picture);
	if (picture->reference && !slice->idr)
		choose_displaced(references, slice);
}

void kavc_h264_mark_references(struct kavc_references *references,
			       const struct kavc_enc_picture *picture,
			       const struct kavc_enc_slice *slice)
{
	int i;

	if (!picture->reference)
		return;
	for (i = 0; i < references->count; i++) {
		struct kavc_enc_frame *frame = &references->frames[i];

		if (frame == picture->recon)
			frame->referenced = true;
		else if (slice->idr || frame == slice->displaced)
			frame->referenced = false;
	}
	references->frame_count = picture->recon->frame_count + 1;
}
