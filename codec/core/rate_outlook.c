// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Predicts the pictures ahead, and bounds the one in hand. */
#include "codec/core/rate_outlook.h"

/* Without a look-ahead to say so, a key picture is finer by this much. */
#define KEY_BONUS QP(3)
/* How many levels a picture's distance from its reference's can count for. */
#define MAX_MENDING QP(5)
/* In 16ths, the latest forecast's part in what is typical. */
#define TYPICAL_WEIGHT 4
/* With nothing to go by, a P picture has this part of a key's complexity. */
#define KEY_TO_P_RATIO 4
/* More than a starved picture takes. */
#define STARVED_BITS_PER_MB 10
#define STARVED_BITS_PER_SLICE 100
#define STARVED_HEADER_BITS 1000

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

s64 kavc_rate_predict_typical(const struct kavc_rate_control *rate, int level)
{
	s64 bits = 0;
	int kind;

	for (kind = KAVC_P_PICTURE; kind < KAVC_PICTURE_KINDS; kind++)
		bits += predict(rate, kind, rate->typical[kind], level);
	return bits;
}

int kavc_rate_felt_level(const struct kavc_rate_control *rate, int level)
{
	if (rate->source->kind != KAVC_P_PICTURE || rate->source->abrupt)
		return level;
	return level +
	       kavc_clip(level - rate->anchor_level, -MAX_MENDING, MAX_MENDING);
}

s64 kavc_rate_predict_nth(const struct kavc_rate_control *rate, int nth,
			  int level, s64 typical)
{
	u32 gop = rate->source->params.gop;
	int past_key = nth - rate->foreseen - rate->forecast->to_key;

	if (!nth)
		level = kavc_rate_felt_level(rate, level);
	if (nth < rate->foreseen)
		return predict(rate, rate->outlook[nth].kind,
			       rate->outlook[nth].complexity, level);
	if (gop && past_key >= 0 && !(past_key % gop) && !rate->forecast->ends)
		return predict(rate, KAVC_KEY_PICTURE, rate->key_complexity,
			       level);
	return typical;
}

int kavc_rate_lowest_level(const struct kavc_rate_control *rate)
{
	const struct kavc_encoder_params *params = &rate->source->params;

	return kavc_level_of(params, params->qp_min) - rate->outlook->highest +
	       bonus_of(rate, rate->outlook->kind);
}

int kavc_rate_highest_level(const struct kavc_rate_control *rate)
{
	const struct kavc_encoder_params *params = &rate->source->params;

	return kavc_level_of(params, params->qp_max) - rate->outlook->lowest +
	       bonus_of(rate, rate->outlook->kind);
}

bool kavc_rate_may_drop(const struct kavc_rate_control *rate)
{
	return rate->source->params.frame_skip &&
	       rate->fullness < rate->channel.size &&
	       rate->source->kind == KAVC_P_PICTURE;
}

int kavc_rate_last_level(const struct kavc_rate_control *rate)
{
	const struct kavc_encoder_params *params = &rate->source->params;
	int excess = kavc_max(QP(KAVC_LAST_LAMBDA_QP) -
				      kavc_level_of(params, params->qp_max),
			      0);

	return kavc_rate_highest_level(rate) +
	       (kavc_rate_may_drop(rate) ? 0 : excess);
}

s64 kavc_rate_reserve(const struct kavc_rate_control *rate)
{
	const struct kavc_encoder_params *params = &rate->source->params;
	const struct kavc_encoder_format *format =
		kavc_encoder_format(params->codec);
	u32 rows = DIV_ROUND_UP(params->height, 16);
	u32 mbs = DIV_ROUND_UP(params->width, 16) * rows;
	u32 slices = params->slice_mbs ? mbs / params->slice_mbs : 0;
	s64 size = rate->channel.size;
	s64 bits = STARVED_HEADER_BITS + STARVED_BITS_PER_MB * mbs +
		   STARVED_BITS_PER_SLICE * slices;
	s64 own = STARVED_HEADER_BITS + format->starved_mb_bits * mbs +
		  format->starved_row_bits * rows;

	/*
	 * Where a starved picture is nearly as large as a real one, a key picture
	 * that left room for another in a small buffer would always be starved.
	 */
	if (rate->source->kind != KAVC_KEY_PICTURE || 3 * own <= size)
		bits = max_t(s64, bits, own);
	bits = min_t(s64, bits, size - size / 4);
	return max_t(s64, bits - rate->channel.fill, 0);
}

s64 kavc_rate_spill(const struct kavc_rate_control *rate)
{
	return rate->fullness + rate->channel.fill - rate->channel.size;
}

bool kavc_rate_minds_spill(const struct kavc_rate_control *rate)
{
	const struct kavc_channel *channel = &rate->channel;

	return channel->budget && channel->size &&
	       (channel->fill == channel->budget ||
		8 * rate->debt < -channel->budget * channel->second);
}

void kavc_rate_update_typical(struct kavc_rate_control *rate)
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
	weight = rate->model.seen[KAVC_P_PICTURE] ? TYPICAL_WEIGHT : 16;
	for (kind = KAVC_P_PICTURE; kind < KAVC_PICTURE_KINDS; kind++)
		rate->typical[kind] = (rate->typical[kind] * (16 - weight) +
				       div_u64(sums[kind], count) * weight) >>
				      4;
}

void kavc_rate_choose(struct kavc_rate_control *rate, int level)
{
	const struct kavc_encoder_params *params = &rate->source->params;

	rate->chosen = level;
	rate->quantisation = (struct kavc_quantisation){
		.level = level - bonus_of(rate, rate->source->kind),
		.offsets = rate->source->offsets,
		.lowest = kavc_level_of(params, params->qp_min),
		.highest = kavc_level_of(params, params->qp_max),
		.excess = kavc_max(level - kavc_rate_highest_level(rate), 0),
	};
}
