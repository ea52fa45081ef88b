// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A bitrate asks for the one level at which the next second or so would spend
 * its budget and pay off the debt. Pictures beyond the forecast are taken to be
 * typical. A VBV buffer then raises the level until those pictures fit.
 */
#include "codec/core/rate_control.h"
#include "codec/core/fixed_point.h"

#define QP(steps) ((steps) * KAVC_QP_LEVEL)

/* From CRF to the level of a block that nothing is predicted from. */
#define CRF_OFFSET_AHEAD QP(6)
#define CRF_OFFSET_ALONE QP(2)
/* Without a look-ahead to say so, a key picture is finer by this much. */
#define KEY_BONUS QP(3)
#define FIRST_LEVEL QP(32)

/*
 * The level falls by this part of what it could. A picture that is finer than
 * its reference costs far more than the model says.
 */
#define FALL_PACE 4
/* How far a picture may go below its level to use bits that would be lost. */
#define MAX_SPILL_FALL QP(12)
/* How often a picture is coded to use those, and the part worth the trouble. */
#define SPILL_ATTEMPTS 4
#define SPILL_TOLERANCE 16
#define MAX_MENDING QP(5)
/* With nothing to go by, a P picture has this part of a key's complexity. */
#define KEY_TO_P_RATIO 4
/* In seconds. What the QP range can neither save nor spend is forgotten. */
#define MAX_DEBT 4
#define MAX_CREDIT 1
/* More than a starved picture takes. */
#define STARVED_BITS_PER_MB 10
#define STARVED_BITS_PER_SLICE 100
#define STARVED_HEADER_BITS 1000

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
	if (4 * now.budget < 3 * old.budget || 3 * now.budget > 4 * old.budget) {
		/* A new request is not held up by the old one's account. */
		rate->debt = 0;
		rate->settled = false;
	}
	rate->fullness = old.size ? min_t(s64, rate->fullness, now.size) :
				    now.size - DIV_ROUND_UP(params->vbv_size, 10);
	rate->channel = now;
}

static int crf_level(const struct kavc_encoder_params *params)
{
	return QP(params->crf) +
	       (params->lookahead ? CRF_OFFSET_AHEAD : CRF_OFFSET_ALONE);
}

int kavc_rate_expected_level(const struct kavc_rate_control *rate,
			     const struct kavc_source *place)
{
	if (place->params.rate_mode == KAVC_RATE_QUALITY)
		return crf_level(&place->params);
	return rate->level ? kavc_clip(rate->level, 0, QP(60)) : FIRST_LEVEL;
}

static int bonus_of(const struct kavc_rate_control *rate,
		    enum kavc_picture_kind kind)
{
	const struct kavc_encoder_params *params = &rate->source->params;

	return kind == KAVC_KEY_PICTURE && !params->lookahead &&
			       params->gop != 1 ?
		       KEY_BONUS :
		       0;
}

static s64 predict(const struct kavc_rate_control *rate,
		   enum kavc_picture_kind kind, u64 complexity, int level)
{
	u64 bits = kavc_predict_bits(&rate->model, kind, complexity,
				     level - bonus_of(rate, kind));

	return min_t(u64, bits, S32_MAX);
}

static s64 predict_typical(const struct kavc_rate_control *rate, int level)
{
	s64 bits = 0;
	int kind;

	for (kind = KAVC_P_PICTURE; kind < KAVC_PICTURE_KINDS; kind++)
		bits += predict(rate, kind, rate->typical[kind], level);
	return bits;
}

/*
 * A P picture that is finer than its reference must also mend that one's
 * errors, and a coarser one gets part of its quality for nothing.
 */
static int felt_level(const struct kavc_rate_control *rate, int level)
{
	if (rate->source->kind != KAVC_P_PICTURE || rate->source->abrupt)
		return level;
	return level + kavc_clip((level - rate->anchor_level) * 16 / 16, -MAX_MENDING,
				 MAX_MENDING);
}

/* The @nth picture from the one in hand; @typical is that at @level. */
static s64 predict_nth(const struct kavc_rate_control *rate, int nth, int level,
		       s64 typical)
{
	u32 gop = rate->source->params.gop;
	int past_key = nth - rate->foreseen - rate->forecast->to_key;

	if (!nth)
		level = felt_level(rate, level);
	if (nth < rate->foreseen)
		return predict(rate, rate->outlook[nth].kind,
			       rate->outlook[nth].complexity, level);
	if (gop && past_key >= 0 && !(past_key % gop) && !rate->forecast->ends)
		return predict(rate, KAVC_KEY_PICTURE, rate->key_complexity,
			       level);
	return typical;
}

/* Between these, the level changes some macroblock's QP. */
static int lowest_level(const struct kavc_rate_control *rate)
{
	return QP(rate->source->params.qp_min) - rate->outlook->highest +
	       bonus_of(rate, rate->outlook->kind);
}

static int highest_level(const struct kavc_rate_control *rate)
{
	return QP(rate->source->params.qp_max) - rate->outlook->lowest +
	       bonus_of(rate, rate->outlook->kind);
}

/* Once the buffer is full, waiting makes no more room. */
static bool may_drop(const struct kavc_rate_control *rate)
{
	return rate->source->params.frame_skip &&
	       rate->fullness < rate->channel.size &&
	       rate->source->kind == KAVC_P_PICTURE;
}

/* The most that a VBV buffer can ask for, short of starving. */
static int last_level(const struct kavc_rate_control *rate)
{
	int excess = QP(KAVC_LAST_LAMBDA_QP - rate->source->params.qp_max);

	return highest_level(rate) + (may_drop(rate) ? 0 : excess);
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
	s64 typical = predict_typical(rate, level), bits = 0;
	int pictures = channel->second * 16 / 16, nth;

	if (channel->size && channel->fill == channel->budget)
		pictures = kavc_min(pictures, buffered_pictures(channel));
	if (rate->forecast->ends)
		pictures /= 3;
	pictures = kavc_max(pictures, rate->foreseen);
	for (nth = 0; nth < pictures; nth++)
		bits += predict_nth(rate, nth, level, typical);
	return bits <= max_t(s64, pictures * channel->budget - rate->debt,
			     pictures * channel->budget / 8);
}

/* What must stay in the buffer, so that a starved key picture can follow. */
static s64 reserve(const struct kavc_rate_control *rate)
{
	const struct kavc_encoder_params *params = &rate->source->params;
	u32 mbs = DIV_ROUND_UP(params->width, 16) *
		  DIV_ROUND_UP(params->height, 16);
	u32 slices = params->slice_mbs ? mbs / params->slice_mbs : 0;
	s64 bits = STARVED_HEADER_BITS + STARVED_BITS_PER_MB * mbs +
		   STARVED_BITS_PER_SLICE * slices;

	bits = min_t(s64, bits, rate->channel.size - rate->channel.size / 4);
	return max_t(s64, bits - rate->channel.fill, 0);
}

/*
 * No picture may come near to emptying the buffer, and it must end up half
 * full. Once it is full, what comes later owes nothing to the picture in hand.
 */
static bool fits_buffer(const struct kavc_rate_control *rate, int level)
{
	const struct kavc_channel *channel = &rate->channel;
	int pictures = kavc_max(rate->foreseen, buffered_pictures(channel));
	s64 typical = predict_typical(rate, level), least = reserve(rate);
	s64 fullness = rate->fullness;
	int nth;

	for (nth = 0; nth < pictures; nth++) {
		s64 bits = predict_nth(rate, nth, level, typical);

		if (bits + bits / 4 > fullness - least)
			return false;
		fullness += channel->fill - bits;
		if (fullness >= channel->size)
			return true;
	}
	return fullness >= channel->size / 2;
}

/* The bits that a full buffer would turn away after an empty picture. */
static s64 spill(const struct kavc_rate_control *rate)
{
	return rate->fullness + rate->channel.fill - rate->channel.size;
}

/* At its peak, or behind, a bitrate cannot make up for those. */
static bool minds_spill(const struct kavc_rate_control *rate)
{
	const struct kavc_channel *channel = &rate->channel;

	return channel->budget && channel->size &&
	       (channel->fill == channel->budget ||
		8 * rate->debt < -channel->budget * channel->second);
}

static bool spills(const struct kavc_rate_control *rate, int level)
{
	return predict_nth(rate, 0, level, 0) <=
	       spill(rate) + rate->channel.budget / 4;
}

static int level_for_bitrate(struct kavc_rate_control *rate)
{
	int level = first_fit(rate, lowest_level(rate), highest_level(rate),
			      fits_budget);

	if (rate->settled && !rate->source->abrupt && level < rate->level)
		level = kavc_min(rate->level - (rate->level - level) / FALL_PACE,
				 highest_level(rate));
	rate->level = level;
	rate->settled = true;

	if (minds_spill(rate))
		level = first_fit(rate,
				  kavc_max(level - MAX_SPILL_FALL,
					   lowest_level(rate)),
				  level, spills);
	return level;
}

/* Follows the pictures in the forecast, or else the one in hand. */
static void update_typical(struct kavc_rate_control *rate)
{
	u64 sums[KAVC_PICTURE_KINDS] = {};
	int count = 0, weight, kind, nth;

	for (nth = 0; nth < rate->foreseen; nth++) {
		const struct kavc_outlook *outlook = &rate->outlook[nth];

		sums[outlook->kind] += outlook->complexity;
		if (outlook->kind == KAVC_KEY_PICTURE)
			rate->key_complexity = outlook->complexity;
		else
			count++;
	}
	if (!count) {
		if (rate->source->cut || !rate->typical[KAVC_P_PICTURE])
			rate->typical[KAVC_P_PICTURE] =
				div_u64(rate->key_complexity, KEY_TO_P_RATIO);
		return;
	}
	/* In 16ths. */
	weight = rate->model.seen[KAVC_P_PICTURE] ? 4 : 16;
	for (kind = KAVC_P_PICTURE; kind < KAVC_PICTURE_KINDS; kind++)
		rate->typical[kind] = (rate->typical[kind] * (16 - weight) +
				       div_u64(sums[kind], count) * weight) >>
				      4;
}

static void choose(struct kavc_rate_control *rate, int level)
{
	const struct kavc_encoder_params *params = &rate->source->params;

	rate->chosen = level;
	rate->quantisation = (struct kavc_quantisation){
		.level = level - bonus_of(rate, rate->source->kind),
		.offsets = rate->source->offsets,
		.qp_min = params->qp_min,
		.qp_max = params->qp_max,
		.excess = kavc_max(level - highest_level(rate), 0),
	};
}

static void choose_constant(struct kavc_rate_control *rate)
{
	const struct kavc_source *source = rate->source;
	int qp = source->params.qp_b;

	if (source->kind == KAVC_KEY_PICTURE)
		qp = source->params.qp_i;
	else if (source->kind == KAVC_P_PICTURE)
		qp = source->params.qp_p;
	rate->outlook = NULL;
	rate->quantisation = (struct kavc_quantisation){
		.level = QP(qp),
		.qp_max = KAVC_ENCODER_MAX_QP,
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
		update_typical(rate);
	if (rate->channel.budget)
		level = level_for_bitrate(rate);
	else
		level = kavc_min(crf_level(&source->params),
				 highest_level(rate));
	if (rate->channel.size)
		level = first_fit(rate, level, last_level(rate), fits_buffer);
	choose(rate, level);
}

static void learn(struct kavc_rate_control *rate, u32 bits, bool decisive)
{
	const struct kavc_channel *channel = &rate->channel;
	enum kavc_picture_kind kind = rate->source->kind;

	if (rate->outlook && !rate->quantisation.starved)
		kavc_learn_bits(&rate->model, kind, rate->outlook->complexity,
				felt_level(rate, rate->quantisation.level), bits,
				(channel->budget ?: channel->fill) / 16 + 64,
				decisive);
}

static void account(struct kavc_rate_control *rate, u32 bits)
{
	const struct kavc_channel *channel = &rate->channel;
	s64 second = channel->budget * channel->second;

	rate->fullness = clamp_t(s64, rate->fullness - bits + channel->fill, 0,
				 channel->size);
	rate->debt = clamp_t(s64, rate->debt + bits - channel->budget,
			     -MAX_CREDIT * second, MAX_DEBT * second);
	/* Credit is of use only as far as the buffer can let it through. */
	if (channel->size && channel->fill == channel->budget)
		rate->debt = clamp_t(s64, rate->debt,
				     channel->size / 2 - rate->fullness,
				     channel->size - rate->fullness);
}

/* Between the two nearest attempts, or else by the model from this one. */
static int level_for_target(const struct kavc_rate_control *rate, u32 bits,
			    s64 target)
{
	const struct kavc_attempt *large = &rate->large, *small = &rate->small;
	int span, part;

	target = max_t(s64, target, 1);
	if (!large->bits || !small->bits)
		return rate->chosen +
		       kavc_levels_between(rate->source->kind, bits, target) /
			       (bits < target ? 3 : 1);
	span = kavc_max(kavc_log2_q8(large->bits) - kavc_log2_q8(small->bits), 1);
	part = kavc_clip(kavc_log2_q8(large->bits) - kavc_log2_q8(target),
			 span / 8, span - span / 8);
	return large->level + (small->level - large->level) * part / span;
}

static enum kavc_rate_verdict retry(struct kavc_rate_control *rate, u32 bits,
				    int level)
{
	learn(rate, bits, true);
	rate->attempts++;
	choose(rate, level);
	return KAVC_RATE_RETRY;
}

/* Each attempt goes a step further, but not past one that fitted. */
static enum kavc_rate_verdict retry_coarser(struct kavc_rate_control *rate,
					    u32 bits, s64 target, int limit)
{
	int level;

	rate->large = (struct kavc_attempt){ rate->chosen, bits };
	if (rate->chosen >= rate->small.level)
		rate->small.bits = 0;
	level = level_for_target(rate, bits, target);
	if (!rate->small.bits)
		level += QP(rate->attempts * rate->attempts) + QP(1) / 2;
	else if (rate->attempts + 1 >= SPILL_ATTEMPTS)
		level = rate->small.level;
	return retry(rate, bits, kavc_clip(level, rate->chosen + 1, limit));
}

static enum kavc_rate_verdict retry_finer(struct kavc_rate_control *rate,
					  u32 bits, s64 target)
{
	int lowest = kavc_max(lowest_level(rate), rate->chosen - MAX_SPILL_FALL);

	rate->small = (struct kavc_attempt){ rate->chosen, bits };
	return retry(rate, bits,
		     kavc_clip(level_for_target(rate, bits, target), lowest,
			       rate->chosen));
}

static bool wastes(const struct kavc_rate_control *rate, u32 bits)
{
	return minds_spill(rate) && rate->attempts + 1 < SPILL_ATTEMPTS &&
	       (rate->channel.fill > rate->channel.budget ||
		rate->debt + bits - rate->channel.budget < -rate->channel.size / 2) &&
	       rate->chosen > lowest_level(rate) &&
	       SPILL_TOLERANCE * (spill(rate) - bits) > rate->channel.budget;
}

/* With no forecast to go by. */
static enum kavc_rate_verdict retry_constant(struct kavc_rate_control *rate)
{
	struct kavc_quantisation *quantisation = &rate->quantisation;

	quantisation->starved = quantisation->level >= QP(KAVC_ENCODER_MAX_QP);
	quantisation->level += QP(6);
	return KAVC_RATE_RETRY;
}

/* A picture that is far above its prediction would leave a lasting debt. */
static bool surprises(const struct kavc_rate_control *rate, u32 bits,
		      s64 predicted)
{
	const struct kavc_channel *channel = &rate->channel;

	return channel->budget && !rate->attempts &&
	       rate->chosen < highest_level(rate) && 2LL * bits > 3 * predicted &&
	       3 * (bits - predicted) > channel->budget * channel->second;
}

enum kavc_rate_verdict kavc_rate_review(struct kavc_rate_control *rate,
					u32 bits, bool too_large)
{
	s64 room = rate->channel.size ? rate->fullness - reserve(rate) : S32_MAX;
	s64 predicted;

	if (too_large && !rate->outlook)
		return retry_constant(rate);
	if (!rate->outlook || rate->quantisation.starved) {
		account(rate, bits);
		return KAVC_RATE_ACCEPT;
	}

	if (too_large)
		room = min_t(s64, room, bits / 2);
	if (bits > room) {
		if (rate->chosen < last_level(rate))
			return retry_coarser(rate, bits, room * 7 >> 3, last_level(rate));
		learn(rate, bits, true);
		if (may_drop(rate)) {
			account(rate, 0);
			return KAVC_RATE_DROP;
		}
		rate->quantisation.starved = true;
		return KAVC_RATE_RETRY;
	}
	if (wastes(rate, bits))
		return retry_finer(rate, bits, min_t(s64, (spill(rate) + room) / 2,
					 spill(rate) + rate->channel.budget / 2));
	predicted = predict_nth(rate, 0, rate->chosen, 0);
	if (surprises(rate, bits, predicted))
		return retry_coarser(rate, bits, predicted + predicted / 4,
			     highest_level(rate));
	learn(rate, bits, false);
	if (rate->source->kind <= KAVC_P_PICTURE)
		rate->anchor_level = rate->quantisation.level;
	account(rate, bits);
	return KAVC_RATE_ACCEPT;
}
