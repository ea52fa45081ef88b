// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The look-ahead's steps, of which one at a time is with the workers. */
#include "codec/core/lookahead.h"
#include "codec/core/picture_kinds.h"

/* Beyond the window, pictures are taken to go on alike for this many. */
#define ASSUMED_FUTURE 8
/* From one group to the next, since each trial that fails costs time. */
#define MAX_GROWTH 4

static bool looks_ahead(const struct kavc_lookahead *ahead)
{
	return ahead->depth > 1;
}

static int count_blocks(const struct kavc_lookahead *ahead)
{
	return ahead->geometry.width_mbs * ahead->geometry.height_mbs;
}

bool kavc_init_lookahead(struct kavc_lookahead *ahead,
			 struct kavc_scheduler *scheduler,
			 const struct kavc_encoder_params *params)
{
	size_t size;
	int i;

	ahead->host = scheduler->host;
	ahead->format = kavc_encoder_format(params->codec);
	kavc_source_geometry(&ahead->geometry, params->width, params->height);
	ahead->depth = params->lookahead + 1;
	ahead->max_group = params->bframes + 1;
	/* One more tells a flash from a cut. */
	ahead->span = kavc_min(ahead->max_group + 1, ahead->depth);
	ahead->estimator.batch.scheduler = scheduler;
	ahead->estimator.survey.geometry = &ahead->geometry;
	ahead->weighing.geometry = &ahead->geometry;

	/* The picture before the window is a reference for it. */
	ahead->capacity = ahead->depth + 1;
	ahead->sources = kavc_alloc(ahead->host,
				    ahead->capacity * sizeof(*ahead->sources));
	size = kavc_source_size(&ahead->geometry, looks_ahead(ahead));
	for (i = 0; ahead->sources && i < ahead->capacity; i++) {
		u8 *memory = kavc_alloc(ahead->host, size);

		if (!memory)
			return false;
		kavc_place_source(&ahead->sources[i], memory, &ahead->geometry,
				  looks_ahead(ahead));
	}
	return ahead->sources;
}

void kavc_free_lookahead(struct kavc_lookahead *ahead)
{
	size_t size = kavc_source_size(&ahead->geometry, looks_ahead(ahead));
	int i;

	for (i = 0; ahead->sources && i < ahead->capacity; i++)
		kavc_free(ahead->host, ahead->sources[i].memory, size);
	kavc_free(ahead->host, ahead->sources,
		  ahead->capacity * sizeof(*ahead->sources));
}

struct kavc_source *kavc_vacant_source(const struct kavc_lookahead *ahead,
				       u64 coded)
{
	u64 oldest = ahead->released - !!ahead->released;

	/* A slot is also needed until the picture in its place is coded. */
	for (; coded < ahead->released; coded++) {
		const struct kavc_source *place = kavc_source_at(ahead, coded);

		oldest = min_t(u64, oldest, coded);
		oldest = min_t(u64, oldest, place->in_coding_order->number);
	}
	if (ahead->received - oldest == ahead->capacity)
		return NULL;
	return kavc_source_at(ahead, ahead->received);
}

/* Until its group is decided, a picture counts as P. */
static void start_survey(struct kavc_lookahead *ahead)
{
	struct kavc_source *source = kavc_source_at(ahead, ahead->surveyed);

	source->kind = KAVC_P_PICTURE;
	source->motion = &source->step;
	source->in_coding_order = source;
	if (ahead->format->intra_only &&
	    source->params.rate_mode == KAVC_RATE_QP) {
		ahead->surveyed++;
		return;
	}
	ahead->work = KAVC_LOOKAHEAD_SHRINKING;
	kavc_start_shrinking(&ahead->estimator, source);
}

static void start_step(struct kavc_lookahead *ahead)
{
	struct kavc_source *source = kavc_source_at(ahead, ahead->surveyed);
	struct kavc_estimator *estimator = &ahead->estimator;
	struct kavc_source *before =
		source->number && !ahead->format->intra_only ?
			kavc_source_at(ahead, source->number - 1) :
			NULL;

	source->step.refs[0] = before;
	source->step.distance[0] = !!before;
	estimator->guides[0][0] = before ? before->step.blocks : NULL;
	estimator->guide_count[0] = !!before;
	estimator->guide_count[1] = 0;
	ahead->work = KAVC_LOOKAHEAD_STEPPING;
	kavc_start_estimate(estimator, source, &source->step);
}

/* The distances of the source's leap are set. */
static void start_leap(struct kavc_lookahead *ahead, struct kavc_source *source)
{
	struct kavc_estimator *estimator = &ahead->estimator;
	struct kavc_estimate *leap = &source->leap;
	u64 number = source->number;
	int list, i;

	leap->refs[0] = kavc_source_at(ahead, number - leap->distance[0]);
	leap->refs[1] = kavc_source_at(ahead, number + leap->distance[1]);
	for (list = 0; list < 2; list++) {
		estimator->guide_count[list] = leap->distance[list];
		for (i = 0; i < leap->distance[list]; i++)
			estimator->guides[list][i] =
				kavc_source_at(ahead, list ? number + 1 + i :
							     number - i)
					->step.blocks;
	}
	kavc_start_estimate(estimator, source, leap);
}

static struct kavc_source *anchor_in_hand(const struct kavc_lookahead *ahead)
{
	return kavc_source_at(ahead, ahead->decided + ahead->group - 1);
}

static void try_group(struct kavc_lookahead *ahead, int length)
{
	struct kavc_source *anchor;

	ahead->group = length;
	if (length == 1) {
		ahead->decided++;
		return;
	}
	anchor = anchor_in_hand(ahead);
	anchor->leap.distance[0] = length;
	anchor->leap.distance[1] = 0;
	ahead->work = KAVC_LOOKAHEAD_TRYING_ANCHOR;
	start_leap(ahead, anchor);
}

static void estimate_next_b(struct kavc_lookahead *ahead)
{
	if (ahead->next_b == ahead->group - 1) {
		ahead->decided += ahead->group;
		return;
	}
	ahead->work = KAVC_LOOKAHEAD_ESTIMATING_B;
	start_leap(ahead,
		   kavc_source_at(ahead, ahead->decided + ahead->next_b++));
}

static void judge_anchor(struct kavc_lookahead *ahead)
{
	struct kavc_source *anchor = anchor_in_hand(ahead);

	if (!kavc_group_holds(ahead)) {
		try_group(ahead, (ahead->group + 1) / 2);
		return;
	}
	anchor->motion = &anchor->leap;
	if (ahead->format->pyramids)
		kavc_build_pyramid(ahead);
	else
		kavc_build_flat_group(ahead);
	ahead->next_b = 0;
	estimate_next_b(ahead);
}

static void decide_group(struct kavc_lookahead *ahead, u64 end)
{
	int length = kavc_longest_group(ahead, end);

	if (length) {
		try_group(ahead, kavc_min(length, MAX_GROWTH * ahead->group));
		return;
	}
	kavc_source_at(ahead, ahead->decided)->kind = KAVC_KEY_PICTURE;
	ahead->last_key = ahead->decided++;
	ahead->group = ahead->max_group;
}

/* The pictures in the first group of the window. */
static int group_to_release(const struct kavc_lookahead *ahead)
{
	const struct kavc_source *first = kavc_source_at(ahead,
							 ahead->released);

	return first->in_coding_order->number + 1 - ahead->released;
}

static void clear_heirs(struct kavc_lookahead *ahead)
{
	const struct kavc_forecast *forecast = &ahead->forecast;
	u64 last = forecast->first + forecast->count - 1;
	int i;

	for (i = 0; i < forecast->count; i++) {
		memset(kavc_source_at(ahead, forecast->first + i)->heirs, 0,
		       count_blocks(ahead) * sizeof(u32));
		kavc_yield();
	}
	if (!forecast->ends)
		kavc_assume_future(&ahead->weighing,
				   kavc_source_at(ahead, last),
				   kavc_min(forecast->to_key, ASSUMED_FUTURE));
}

static void weigh_picture(struct kavc_batch *batch, int piece)
{
	struct kavc_lookahead *ahead =
		container_of(batch, struct kavc_lookahead, estimator.batch);
	struct kavc_forecast *forecast = &ahead->forecast;
	int index = forecast->count - 1 - piece;
	struct kavc_source *source =
		kavc_source_at(ahead, forecast->first + index)->in_coding_order;

	if (looks_ahead(ahead)) {
		if (!piece)
			clear_heirs(ahead);
		kavc_pass_importance(&ahead->weighing, source);
		kavc_yield();
	}
	if (index < ahead->outlooks)
		kavc_set_offsets(&ahead->weighing, source,
				 &forecast->pictures[index]);
}

static void release_group(struct kavc_lookahead *ahead)
{
	ahead->released += group_to_release(ahead);
}

static void start_weighing(struct kavc_lookahead *ahead, u64 end, int level)
{
	struct kavc_forecast *forecast = &ahead->forecast;
	u32 gop = kavc_source_at(ahead, end - 1)->params.gop;
	bool foresees = false, weighs = false;
	int group = group_to_release(ahead), i;

	for (i = 0; i < group; i++) {
		const struct kavc_encoder_params *params =
			&kavc_source_at(ahead, ahead->released + i)->params;

		weighs |= params->rate_mode != KAVC_RATE_QP;
		foresees |= params->rate_mode == KAVC_RATE_BITRATE ||
			    params->vbv_size;
	}
	if (!weighs) {
		release_group(ahead);
		return;
	}
	forecast->first = ahead->released;
	forecast->count = end - ahead->released;
	forecast->ends = forecast->count < ahead->depth;
	forecast->to_key = gop ? clamp_t(s64, ahead->last_key + gop - end, 0,
					 S32_MAX) :
				 S32_MAX;
	ahead->outlooks = foresees ? forecast->count : group;
	ahead->weighing.first = ahead->released;
	ahead->weighing.level = level;
	ahead->work = KAVC_LOOKAHEAD_WEIGHING;
	kavc_start_batch(&ahead->estimator.batch, weigh_picture,
			 forecast->count, 1);
}

/* Takes the results of the work that has ended, which may lead to more. */
static void finish_work(struct kavc_lookahead *ahead)
{
	enum kavc_lookahead_work work = ahead->work;

	ahead->work = KAVC_LOOKAHEAD_IDLE;
	if (work == KAVC_LOOKAHEAD_WEIGHING) {
		release_group(ahead);
		return;
	}
	kavc_collect_survey(&ahead->estimator);
	if (work == KAVC_LOOKAHEAD_SHRINKING)
		start_step(ahead);
	else if (work == KAVC_LOOKAHEAD_STEPPING)
		kavc_judge_step(kavc_source_at(ahead, ahead->surveyed++),
				count_blocks(ahead));
	else if (work == KAVC_LOOKAHEAD_TRYING_ANCHOR)
		judge_anchor(ahead);
	else
		estimate_next_b(ahead);
}

/* Returns false if there is nothing to do. */
static bool start_work(struct kavc_lookahead *ahead,
		       const struct kavc_coding_state *state)
{
	u64 end = ahead->released + ahead->depth;
	u64 needed = ahead->decided + ahead->span;

	if (state->draining && ahead->received < end) {
		end = ahead->received;
		needed = min_t(u64, needed,
			       max_t(u64, end, ahead->decided + 1));
	}
	if (needed <= end && needed <= ahead->surveyed) {
		decide_group(ahead, needed);
	} else if (ahead->surveyed >= end && ahead->released < end &&
		   ahead->released == state->coded) {
		start_weighing(ahead, end, state->level);
	} else if (ahead->surveyed < ahead->received) {
		start_survey(ahead);
	} else {
		return false;
	}
	return true;
}

bool kavc_advance_lookahead(struct kavc_lookahead *ahead,
			    const struct kavc_coding_state *state)
{
	while (!kavc_batch_running(&ahead->estimator.batch)) {
		if (ahead->work != KAVC_LOOKAHEAD_IDLE)
			finish_work(ahead);
		else if (!start_work(ahead, state))
			return false;
	}
	return true;
}
