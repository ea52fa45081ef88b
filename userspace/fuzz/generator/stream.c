// SPDX-License-Identifier: GPL-2.0
/* The course of a stream: its sequences, pictures and slices (7.4.1.2). */
#include <stdlib.h>

#include "userspace/fuzz/generator/state.h"

/* No frame is begun after this many macroblocks. */
#define ENOUGH_MBS 1500
#define MAX_SLICES 48
/* Frames' order counts are multiples of this, which leaves room for fields. */
#define ORDER_STEP 2

struct span {
	int first, count;
};

static void write_ppss(struct generator *gen)
{
	u32 id = skewed(gen, 256 - PPS_COUNT), i;

	for (i = 0; i < PPS_COUNT; i++)
		write_pps(gen, &gen->pps[i], id + i);
}

static void write_bare_unit(struct generator *gen, int type)
{
	begin_unit(gen, 0, type);
	if (type == NAL_DELIMITER)
		put_bits(gen, 3, 7); /* primary_pic_type: any slices */
	if (type != NAL_END_OF_SEQUENCE && type != NAL_END_OF_STREAM)
		put_trailing_bits(gen);
	end_unit(gen);
}

/* Where it has no place. What it changes, the slices after it ignore. */
static void write_stray_unit(struct generator *gen)
{
	struct sps sps = gen->sps;
	struct pps pps;

	switch (pick(gen, 5)) {
	case 0:
		write_sps(gen, &sps);
		break;
	case 1:
		write_pps(gen, &pps, gen->picture.pps->id);
		break;
	case 2:
		write_sei(gen);
		break;
	case 3:
		write_bare_unit(gen, between(gen, NAL_DELIMITER, NAL_FILLER));
		break;
	default:
		write_bare_unit(gen, pick(gen, 32));
	}
}

/* Cuts each slice group into slices. Returns their number. */
static int cut_slices(struct generator *gen, struct span *spans)
{
	const struct picture *picture = &gen->picture;
	int cuts = chance(gen, 100) ? 1 + skewed(gen, 255) : 0;
	int count = 0, groups_seen = 0, first, unit;

	for (first = 0; first < picture->units; first++) {
		if (groups_seen & BIT(picture->groups[first]))
			continue;
		groups_seen |= BIT(picture->groups[first]);
		for (unit = first; unit < picture->units;
		     unit = next_unit(picture, unit)) {
			if (unit == first || (cuts && count < MAX_SLICES - 8 &&
					      chance(gen, cuts)))
				spans[count++] = (struct span){ unit, 0 };
			spans[count - 1].count++;
		}
	}
	return count;
}

static void order_slices(struct generator *gen, struct span *spans, int count)
{
	bool allowed = gen->sps.profile == BASELINE && !for_ffmpeg(gen);

	if (!oddity(gen, 4) && !(allowed && chance(gen, 100)))
		return;
	while (count > 1) {
		int nth = pick(gen, count--);

		swap(spans[nth], spans[count]);
	}
}

static void write_slice(struct generator *gen, struct span span,
			int redundant_pic_cnt)
{
	struct picture *picture = &gen->picture;
	int type = picture->idr ? NAL_IDR : NAL_SLICE;

	if (oddity(gen, 128))
		type = between(gen, NAL_SLICE, NAL_IDR);
	begin_unit(gen, picture->ref_idc, type);
	gen->slice.first = span.first;
	gen->slice.count = span.count;
	write_slice_header(gen, redundant_pic_cnt);
	write_slice_data(gen);
	end_unit(gen);
}

/* Loses a slice, repeats it, moves it, or lets it run into the next. */
static void write_wild_slice(struct generator *gen, struct span span)
{
	switch (pick(gen, 7)) {
	case 0:
		return;
	case 1:
		write_slice(gen, span, 0);
		break;
	case 2:
		span.first = pick(gen, gen->picture.units);
		break;
	case 3:
		span.count += 1 + skewed(gen, gen->picture.units);
		break;
	case 4:
		span.count = between(gen, 1, span.count);
		break;
	case 5:
		gen->picture.pps = &gen->pps[pick(gen, PPS_COUNT)];
		break;
	default:
		write_stray_unit(gen);
	}
	write_slice(gen, span, 0);
}

static void write_picture(struct generator *gen)
{
	struct picture *picture = &gen->picture;
	const struct sps *sps = &gen->sps;
	struct span spans[MAX_SLICES];
	struct references after;
	int count, i;

	next_record(gen);
	picture->pps = &gen->pps[pick(gen, PPS_COUNT)];
	picture->slice_type = pick(gen, 7) / 3;
	picture->mbaff = sps->mbaff && picture->structure == FRAME;
	picture->units = sps->width * sps->map_height;
	if (sps->interlaced && picture->structure == FRAME && !sps->mbaff)
		picture->units *= 2;
	picture->change_cycle = pick(gen, last_change_cycle(gen) + 1);
	plan_marking(gen, &after);
	map_slice_groups(gen);
	count = cut_slices(gen, spans);
	order_slices(gen, spans, count);
	if (chance(gen, 30))
		write_sei(gen);
	for (i = 0; i < count; i++)
		if (oddity(gen, 8))
			write_wild_slice(gen, spans[i]);
		else
			write_slice(gen, spans[i], 0);
	if (picture->pps->redundant && chance(gen, 128))
		write_slice(gen, spans[0], 1);
	if (for_ffmpeg(gen) && count > 1 && picture->ref_idc && !picture->idr)
		after.intact = false;
	gen->refs = after;
}

/* Either leaps ahead by up to four frames, or fills a place that was left. */
static int choose_order(struct generator *gen)
{
	int place = pick(gen, 4);

	if (oddity(gen, 16))
		return gen->top_order + between(gen, -300, 300);
	if (gen->free_orders && chance(gen, 220)) {
		while (!(gen->free_orders & BIT(place)))
			place = (place + 1) % 4;
		gen->free_orders &= ~BIT(place);
		return gen->top_order - ORDER_STEP * (place + 1);
	}
	if (gen->sps.profile == BASELINE && !oddity(gen, 8))
		place = 0;
	gen->free_orders = BIT(place) - 1;
	gen->top_order += ORDER_STEP * (place + 1);
	return gen->top_order;
}

static void restart_counts(struct generator *gen)
{
	gen->top_order = 0;
	gen->free_orders = 0;
	gen->prev_ref_frame_num = 0;
}

static void plan_frame(struct generator *gen)
{
	struct picture *picture = &gen->picture;
	/* Some kinds of order count allow no two others in a row. */
	bool must_refer = !picture->ref_idc &&
			  ((gen->sps.poc_type && !gen->sps.poc_deltas) ||
			   gen->top_order - gen->ref_order > 32);

	picture->ref_idc = pick(gen, 4);
	if ((picture->idr || must_refer) && !picture->ref_idc &&
	    !oddity(gen, 8))
		picture->ref_idc = 1;
	picture->bottom_delta = oddity(gen, 8) ? between(gen, -9, 9) :
						 pick(gen, 2);
	if (picture->idr) {
		restart_counts(gen);
		picture->idr_pic_id += !oddity(gen, 4);
		picture->frame_num = 0;
		picture->order = 0;
	} else {
		/* It is written modulo its limit, so it needs no offset. */
		picture->frame_num = gen->prev_ref_frame_num + 1;
		skip_frame_nums(gen);
		picture->order = choose_order(gen);
	}
	if (picture->ref_idc) {
		gen->prev_ref_frame_num = picture->frame_num;
		gen->ref_order = picture->order;
	}
}

static void write_second_field(struct generator *gen)
{
	struct picture *picture = &gen->picture;

	if (oddity(gen, 8))
		return;
	if (!oddity(gen, 16))
		picture->structure ^= TOP_FIELD ^ BOTTOM_FIELD;
	if (oddity(gen, 16))
		picture->ref_idc = !picture->ref_idc;
	picture->idr &= oddity(gen, 8);
	picture->second_field = true;
	picture->order++;
	write_picture(gen);
}

/* A wild stream may change its sets anywhere, or one without the others. */
static void write_parameter_sets(struct generator *gen, bool first)
{
	bool new_sps = gen->picture.idr ? chance(gen, 128) : oddity(gen, 24);
	struct pps *pps = &gen->pps[pick(gen, PPS_COUNT)];

	if (first || (new_sps && !for_ffmpeg(gen))) {
		write_sps(gen, &gen->sps);
		if (first || !oddity(gen, 4))
			write_ppss(gen);
	} else if (chance(gen, 16)) {
		write_pps(gen, pps, pps->id);
	}
}

static void write_frame(struct generator *gen, bool first)
{
	struct picture *picture = &gen->picture;

	next_record(gen);
	picture->idr = first ? !oddity(gen, 4) : chance(gen, 14);
	if (!first && picture->idr && chance(gen, 64))
		write_bare_unit(gen, NAL_END_OF_SEQUENCE);
	if (chance(gen, 16))
		write_bare_unit(gen, NAL_DELIMITER);
	write_parameter_sets(gen, first);
	plan_frame(gen);
	picture->second_field = false;
	picture->structure = FRAME;
	if (chance(gen, 100) && gen->sps.interlaced)
		picture->structure = between(gen, TOP_FIELD, BOTTOM_FIELD);
	write_picture(gen);
	if (picture->structure != FRAME)
		write_second_field(gen);
	if (picture->resets) {
		restart_counts(gen);
		gen->ref_order = 0;
	}
}

size_t generate_stream(u8 *stream, const u8 *choices, size_t size,
		       enum generator_mode mode)
{
	struct generator *gen = malloc(sizeof(*gen));
	bool first = true;

	if (!gen)
		abort();
	memset(gen, 0, offsetof(struct generator, writer.unit));
	gen->mode = mode;
	gen->writer.stream = stream;
	gen->choices.rest = choices;
	gen->choices.rest_size = size;
	next_record(gen);
	if (is_wild(gen))
		gen->choices.wildness = BIT(pick(gen, 4));
	do {
		write_frame(gen, first);
		first = false;
	} while (gen->choices.rest_size && gen->mbs_written < ENOUGH_MBS);
	if (chance(gen, 32))
		write_bare_unit(gen, NAL_END_OF_STREAM);
	size = gen->writer.size;
	free(gen);
	return size;
}
