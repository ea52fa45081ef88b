// SPDX-License-Identifier: GPL-2.0
/*
 * Which frames are references (8.2.5), so that marking and list modification
 * can name real ones. Wild operations are left out of that account, which
 * then leads later pictures to name frames that are gone.
 */
#include "userspace/fuzz/generator/state.h"

enum {
	FREE_SHORT = 1,
	FREE_LONG,
	TO_LONG,
	LIMIT_LONG,
	RESET,
	CURRENT_TO_LONG
};

enum {
	SUBTRACT,
	ADD,
	LONG_TERM,
	END_OF_CHANGES
};

#define MAX_LEGAL_GAP 2

static bool is_field(const struct generator *gen)
{
	return gen->picture.structure != FRAME;
}

static u32 frame_num_mask(const struct generator *gen)
{
	return BIT_ULL(gen->sps.frame_num_bits) - 1;
}

static u32 age_of(const struct generator *gen, const struct reference *frame)
{
	return (gen->picture.frame_num - frame->frame_num) &
	       frame_num_mask(gen);
}

/* CurrPicNum less the picNum of a frame, or of its field of either parity. */
static u32 distance_to(const struct generator *gen,
		       const struct reference *frame, bool opposite)
{
	return is_field(gen) ? 2 * age_of(gen, frame) + opposite :
			       age_of(gen, frame);
}

static u32 long_term_pic_num(const struct generator *gen,
			     const struct reference *frame, bool opposite)
{
	return is_field(gen) ? 2 * frame->long_index + !opposite :
			       frame->long_index;
}

/* The frame of a second field is the last, and has only the first to offer. */
static bool lacks_own_parity(const struct generator *gen)
{
	return gen->picture.second_field && gen->picture.ref_idc;
}

/* In frames or fields, as the picture is. */
int usable_references(const struct generator *gen)
{
	int count = 0, i;

	for (i = 0; i < gen->refs.count; i++)
		count += !gen->refs.frames[i].missing;
	return kavc_max((count << is_field(gen)) - lacks_own_parity(gen), 0);
}

bool has_missing_frames(const struct generator *gen)
{
	int i;

	for (i = 0; i < gen->refs.count; i++)
		if (gen->refs.frames[i].missing)
			return true;
	return false;
}

static void drop(struct references *refs, int index)
{
	memmove(refs->frames + index, refs->frames + index + 1,
		(--refs->count - index) * sizeof(*refs->frames));
	refs->intact = false;
}

/* The first, and so the oldest, with this index; or else the count. */
static int find(const struct references *refs, int long_index)
{
	int i = 0;

	while (i < refs->count && refs->frames[i].long_index != long_index)
		i++;
	return i;
}

static bool can_slide(const struct generator *gen)
{
	return gen->refs.count < gen->sps.max_refs ||
	       find(&gen->refs, -1) < gen->refs.count;
}

/* 8.2.5.3 */
static void slide_in(const struct generator *gen, struct references *refs,
		     struct reference frame)
{
	while (refs->count >= gen->sps.max_refs)
		drop(refs, find(refs, -1) % refs->count);
	refs->frames[refs->count++] = frame;
}

/* Now and then leaves a gap before the current reference frame (8.2.5.2). */
void skip_frame_nums(struct generator *gen)
{
	struct picture *picture = &gen->picture;
	int gap = between(gen, 1, MAX_LEGAL_GAP);

	if (oddity(gen, 16))
		picture->frame_num += edge_value(gen, frame_num_mask(gen));
	if (!chance(gen, 50) || !gen->sps.gaps || !picture->ref_idc ||
	    !can_slide(gen))
		return;
	gen->refs.intact = false;
	while (gap--)
		slide_in(gen, &gen->refs,
			 (struct reference){ picture->frame_num++, -1, true });
}

/* 7.3.3.1, with @count changes. */
void write_modification(struct generator *gen, int count)
{
	const struct references *refs = &gen->refs;
	u32 mask = frame_num_mask(gen) << is_field(gen) | is_field(gen);
	u32 previous = 0;

	if (!put_flag(gen, count))
		return;
	while (count-- && usable_references(gen)) {
		int index = pick(gen, refs->count);
		bool opposite = chance(gen, 128), add = chance(gen, 128);
		const struct reference *frame;
		u32 distance;

		while (refs->frames[index].missing && !oddity(gen, 2))
			index = (index + 1) % refs->count;
		frame = &refs->frames[index];
		opposite |= lacks_own_parity(gen) && index == refs->count - 1;
		if (frame->long_index >= 0) {
			header_ue(gen, LONG_TERM, END_OF_CHANGES);
			header_ue(gen, long_term_pic_num(gen, frame, opposite),
				  31);
			continue;
		}
		distance = distance_to(gen, frame, opposite);
		header_ue(gen, add ? ADD : SUBTRACT, END_OF_CHANGES);
		header_ue(gen,
			  ((add ? previous - distance : distance - previous) -
			   1) & mask,
			  mask);
		previous = distance;
	}
	put_ue(gen, END_OF_CHANGES);
}

static void add_code(struct generator *gen, u32 code)
{
	if (gen->picture.mmco_count < MAX_REPEATS)
		gen->picture.mmco[gen->picture.mmco_count++] = code;
}

static void plan_free(struct generator *gen, struct references *refs, int index)
{
	const struct reference *frame = &refs->frames[index];
	bool is_long = frame->long_index >= 0;
	int opposite;

	for (opposite = 0; opposite <= is_field(gen); opposite++) {
		add_code(gen, is_long ? FREE_LONG : FREE_SHORT);
		add_code(gen, is_long ?
				      long_term_pic_num(gen, frame, opposite) :
				      distance_to(gen, frame, opposite) - 1);
	}
	drop(refs, index);
}

static void plan_limit(struct generator *gen, struct references *refs)
{
	int i;

	refs->long_limit = pick(gen, gen->sps.max_refs + 1);
	add_code(gen, LIMIT_LONG);
	add_code(gen, refs->long_limit);
	for (i = refs->count - 1; i >= 0; i--)
		if (refs->frames[i].long_index >= refs->long_limit)
			drop(refs, i);
}

/* Takes an index away from the frame that has it. */
static int claim_long_index(struct generator *gen, struct references *refs)
{
	int index = pick(gen, refs->long_limit), holder = find(refs, index);

	if (holder < refs->count)
		drop(refs, holder);
	refs->intact = false;
	return index;
}

static void plan_to_long(struct generator *gen, struct references *refs)
{
	int oldest = find(refs, -1), index, opposite;
	struct reference *frame;

	if (!refs->long_limit || oldest == refs->count ||
	    refs->frames[oldest].missing)
		return;
	index = claim_long_index(gen, refs);
	frame = &refs->frames[find(refs, -1)];
	frame->long_index = index;
	for (opposite = 0; opposite <= is_field(gen); opposite++) {
		add_code(gen, TO_LONG);
		add_code(gen, distance_to(gen, frame, opposite) - 1);
		add_code(gen, index);
	}
}

/* Its frame_num could come round again before the next chance to free it. */
static bool has_stale_frame(const struct generator *gen,
			    const struct references *refs)
{
	int oldest = find(refs, -1);

	return oldest < refs->count &&
	       age_of(gen, &refs->frames[oldest]) + 2 * MAX_LEGAL_GAP >=
		       frame_num_mask(gen);
}

static void plan_operations(struct generator *gen, struct references *refs,
			    struct reference *current)
{
	const struct reference first = { .frame_num = 1 };

	/* With frame_num 1, the next picture might not be told from this. */
	if (chance(gen, 24) && !for_ffmpeg(gen) && age_of(gen, &first) &&
	    !is_field(gen) && !gen->free_orders &&
	    gen->picture.order == gen->top_order) {
		add_code(gen, RESET);
		*refs = (struct references){ 0 };
		gen->picture.resets = true;
		current->frame_num = 0;
		return;
	}
	if (chance(gen, refs->long_limit ? 40 : 160))
		plan_limit(gen, refs);
	while (has_stale_frame(gen, refs))
		plan_free(gen, refs, find(refs, -1));
	if (chance(gen, 64) && refs->count)
		plan_free(gen, refs, pick(gen, refs->count));
	while (refs->count >= gen->sps.max_refs)
		plan_free(gen, refs, pick(gen, refs->count));
	if (chance(gen, 128))
		plan_to_long(gen, refs);
	else if (chance(gen, 128) && refs->long_limit && !is_field(gen))
		current->long_index = claim_long_index(gen, refs);
	if (current->long_index >= 0) {
		add_code(gen, CURRENT_TO_LONG);
		add_code(gen, current->long_index);
	}
}

static void plan_wild_operations(struct generator *gen)
{
	int count = 1 + skewed(gen, chance(gen, 16) ? 127 : 3);

	while (count--) {
		int op = between(gen, FREE_SHORT, CURRENT_TO_LONG);

		add_code(gen, op);
		if (op != RESET)
			add_code(gen, skewed(gen, 15));
		if (op == TO_LONG)
			add_code(gen, skewed(gen, 15));
	}
}

/* Gives the references as they will be @after the current picture. */
void plan_marking(struct generator *gen, struct references *after)
{
	struct picture *picture = &gen->picture;
	struct reference current = { picture->frame_num, -1 };

	*after = gen->refs;
	picture->mmco_count = 0;
	picture->resets = false;
	if (!picture->ref_idc)
		return;
	if (picture->idr) {
		picture->no_output = oddity(gen, 4);
		picture->long_term = chance(gen, 30) &&
				     (!is_field(gen) || is_wild(gen));
		*after = (struct references){ .long_limit = picture->long_term,
					      .intact = !picture->long_term };
		current.long_index = picture->long_term - 1;
	} else if (!picture->second_field &&
		   (chance(gen, 64) || !can_slide(gen) ||
		    has_stale_frame(gen, after))) {
		plan_operations(gen, after, &current);
	}
	if (oddity(gen, 6))
		plan_wild_operations(gen);
	if (!picture->second_field)
		slide_in(gen, after, current);
}

/* 7.3.3.3 */
void write_marking(struct generator *gen)
{
	const struct picture *picture = &gen->picture;
	int i;

	if (picture->idr) {
		put_flag(gen, picture->no_output);
		put_flag(gen, picture->long_term);
	} else if (put_flag(gen, picture->mmco_count)) {
		for (i = 0; i < picture->mmco_count; i++)
			header_ue(gen, picture->mmco[i], MAX_FRAMES - 1);
		put_ue(gen, 0);
	}
}
