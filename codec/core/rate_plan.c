// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A bitrate asks for the one level at which the next second or so would spend
 * its budget and pay off the debt. Pictures beyond the forecast are taken to be
 * typical. A VBV buffer then raises the level until those pictures fit.
 */
#include "codec/core/rate_outlook.h"

#define FIRST_LEVEL QP(32)

/* The level falls by this part of what it could; more would flicker. */
#define FALL_PACE 4
/* Predictions are given this part of a picture's bits, or budget, to err by. */
#define BUFFER_MARGIN 4
#define SPILL_MARGIN 4

static s64 per_picture(u32 bitrate, struct kavc_ratio fps)
{
	u64 bits = div_u64((u64)bitrate * fps.den, fps.num);

	return bitrate ? clamp_t(u64, bits, 1, S32_MAX) : 0;
}

static void set_channel(struct kavc_rate_control *rate,
			const struct kavc_encoder_params *params)
{
	struct kavc_ratio fps = params->frame_rate;
	struct kavc_channel old = rate->channel;
	struct kavc_channel now = {
		.fill = per_picture(params->max_bitrate, fps),
		.size = params->vbv_size,
		.second = clamp_t(u32, fps.num / fps.den, 2, 240),
	};

	if (params->rate_mode == KAVC_RATE_BITRATE)
		now.budget = per_picture(params->bitrate, fps);
	if (4 * now.budget < 3 * old.budget ||
	    3 * now.budget > 4 * old.budget) {
		/* A new request is not held up by the old one's account. */
		rate->debt = 0;
		rate->settled = false;
	}
	rate->fullness = old.size ?
				 min_t(s64, rate->fullness, now.size) :
				 now.size - DIV_ROUND_UP(params->vbv_size, 10);
	rate->channel = now;
}

static int crf_level(const struct kavc_encoder_params *params)
{
	return kavc_level_of(params, params->crf) +
	       kavc_scale_of(params)->crf_offset[!!params->lookahead];
}

int kavc_rate_expected_level(const struct kavc_rate_control *rate,
			     const struct kavc_source *place)
{
	if (place->params.rate_mode == KAVC_RATE_QUALITY)
		return crf_level(&place->params);
	return rate->level ? kavc_clip(rate->level, 0, QP(60)) : FIRST_LEVEL;
}

/* The lowest level from @low to @high at which @fits, or else @high. */
static int first_fit(const struct kavc_rate_control *rate, int low, int high,
		     bool (*fits)(const struct kavc_rate_control *, int))
{
	if (low >= high || fits(rate, low))
		return kavc_min(low, high);
	while (high - low > KAVC_QP_LEVEL / 16) {
		int middle = (low + high) / 2;

		if (fits(rate, middle))
			high = middle;
		else
			low = middle;
	}
	return high;
}

/* The pictures that the VBV buffer holds, as far as they are worth a look. */
static int buffered_pictures(const struct kavc_channel *channel)
{
	return clamp_t(s64, div64_s64(channel->size, channel->fill), 2,
		       2 * channel->second);
}

static bool fits_budget(const struct kavc_rate_control *rate, int level)
{
	const struct kavc_channel *channel = &rate->channel;
	s64 typical = kavc_rate_predict_typical(rate, level), bits = 0;
	int pictures = channel->second, nth;

	if (channel->size && channel->fill == channel->budget)
		pictures = kavc_min(pictures, buffered_pictures(channel));
	if (rate->forecast->ends)
		pictures /= 3;
	pictures = kavc_max(pictures, rate->foreseen);
	for (nth = 0; nth < pictures; nth++)
		bits += kavc_rate_predict_nth(rate, nth, level, typical);
	return bits <= max_t(s64, pictures * channel->budget - rate->debt,
			     pictures * channel->budget / 8);
}

/*
 * No picture may come near to emptying the buffer, and it must end up half
 * full. Once it is full, what comes later owes nothing to the picture in hand.
 */
static bool fits_buffer(const struct kavc_rate_control *rate, int level)
{
	const struct kavc_channel *channel = &rate->channel;
	int pictures = kavc_max(rate->foreseen, buffered_pictures(channel));
	s64 typical = kavc_rate_predict_typical(rate, level),
	    least = kavc_rate_reserve(rate);
	s64 fullness = rate->fullness;
	int nth;

	for (nth = 0; nth < pictures; nth++) {
		s64 bits = kavc_rate_predict_nth(rate, nth, level, typical);

		if (bits + bits / BUFFER_MARGIN > fullness - least)
			return false;
		fullness += channel->fill - bits;
		if (fullness >= channel->size)
			return true;
	}
	return fullness >= channel->size / 2;
}

static bool spills(const struct kavc_rate_control *rate, int level)
{
	return kavc_rate_predict_nth(rate, 0, level, 0) <=
	       kavc_rate_spill(rate) + rate->channel.budget / SPILL_MARGIN;
}

static int level_for_bitrate(struct kavc_rate_control *rate)
{
	int level = first_fit(rate, kavc_rate_lowest_level(rate),
			      kavc_rate_highest_level(rate), fits_budget);

	if (rate->settled && !rate->source->abrupt && level < rate->level)
		level = kavc_min(rate->level -
					 (rate->level - level) / FALL_PACE,
				 kavc_rate_highest_level(rate));
	rate->level = level;
	rate->settled = true;

	if (kavc_rate_minds_spill(rate))
		level = first_fit(rate,
				  kavc_max(level - KAVC_MAX_SPILL_FALL,
					   kavc_rate_lowest_level(rate)),
				  level, spills);
	return level;
}

static void choose_constant(struct kavc_rate_control *rate)
{
	const struct kavc_source *source = rate->source;
	const struct kavc_qp_scale *scale = kavc_scale_of(&source->params);
	int qp = source->params.qp_b;

	if (source->kind == KAVC_KEY_PICTURE)
		qp = source->params.qp_i;
	else if (source->kind == KAVC_P_PICTURE)
		qp = source->params.qp_p;
	rate->outlook = NULL;
	rate->quantisation = (struct kavc_quantisation){
		.level = scale->level_of(qp),
		.lowest = scale->level_of(scale->min),
		.highest = scale->level_of(scale->max),
	};
}

void kavc_rate_plan(struct kavc_rate_control *rate,
		    const struct kavc_source *source,
		    const struct kavc_source *place,
		    const struct kavc_forecast *forecast)
{
	int level;

	/* Only a change of mode needs the picture's own parameters. */
	set_channel(rate, place->params.rate_mode == source->params.rate_mode ?
				  &place->params :
				  &source->params);
	rate->source = source;
	rate->attempts = 0;
	rate->large.bits = 0;
	rate->small.bits = 0;
	if (source->params.rate_mode == KAVC_RATE_QP) {
		choose_constant(rate);
		return;
	}

	rate->forecast = forecast;
	rate->outlook = &forecast->pictures[place->number - forecast->first];
	rate->foreseen = forecast->first + forecast->count - place->number;
	if (rate->channel.budget || rate->channel.size)
		kavc_rate_update_typical(rate);
	if (rate->channel.budget)
		level = level_for_bitrate(rate);
	else
		level = kavc_min(crf_level(&source->params),
				 kavc_rate_highest_level(rate));
	if (rate->channel.size)
		level = first_fit(rate, level, kavc_rate_last_level(rate),
				  fits_buffer);
	kavc_rate_choose(rate, level);
}
