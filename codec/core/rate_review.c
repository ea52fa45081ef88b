// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Accepts a coded picture, or has it coded again: if it would empty the VBV
 * buffer, leave a small one overflowing, or run up a debt that was not planned.
 */
#include "codec/core/fixed_point.h"
#include "codec/core/rate_outlook.h"

/* How often a picture is coded to use a spill, and the part worth the trouble. */
#define SPILL_ATTEMPTS 4
#define SPILL_TOLERANCE 16
/* Bits rise so many times faster than the model says in a finer attempt. */
#define FINER_STEEPNESS 3
/* In seconds. What the QP range can neither save nor spend is forgotten. */
#define MAX_DEBT 4
#define MAX_CREDIT 1

static void learn(struct kavc_rate_control *rate, u32 bits, bool decisive)
{
	const struct kavc_channel *channel = &rate->channel;
	enum kavc_picture_kind kind = rate->source->kind;

	if (rate->outlook && !rate->quantisation.starved)
		kavc_learn_bits(&rate->model, kind, rate->outlook->complexity,
				kavc_rate_felt_level(rate,
						     rate->quantisation.level),
				bits,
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
			       (bits < target ? FINER_STEEPNESS : 1);
	span = kavc_max(kavc_log2_q8(large->bits) - kavc_log2_q8(small->bits),
			1);
	part = kavc_clip(kavc_log2_q8(large->bits) - kavc_log2_q8(target),
			 span / 8, span - span / 8);
	return large->level + (small->level - large->level) * part / span;
}

static enum kavc_rate_verdict retry(struct kavc_rate_control *rate, u32 bits,
				    int level)
{
	learn(rate, bits, true);
	rate->attempts++;
	kavc_rate_choose(rate, level);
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
	int lowest = kavc_max(kavc_rate_lowest_level(rate),
			      rate->chosen - KAVC_MAX_SPILL_FALL);

	rate->small = (struct kavc_attempt){ rate->chosen, bits };
	return retry(rate, bits,
		     kavc_clip(level_for_target(rate, bits, target), lowest,
			       rate->chosen));
}

/* Under CBR, a buffer that can still sink makes up for a spill by itself. */
static bool wastes(const struct kavc_rate_control *rate, u32 bits)
{
	return kavc_rate_minds_spill(rate) &&
	       rate->attempts + 1 < SPILL_ATTEMPTS &&
	       (rate->channel.fill > rate->channel.budget ||
		rate->debt + bits - rate->channel.budget <
			-rate->channel.size / 2) &&
	       rate->chosen > kavc_rate_lowest_level(rate) &&
	       SPILL_TOLERANCE * (kavc_rate_spill(rate) - bits) >
		       rate->channel.budget;
}

/* With no forecast to go by. */
static enum kavc_rate_verdict retry_constant(struct kavc_rate_control *rate)
{
	struct kavc_quantisation *quantisation = &rate->quantisation;

	quantisation->starved = quantisation->level >= quantisation->highest;
	quantisation->level += QP(6);
	return KAVC_RATE_RETRY;
}

/* A picture that is far above its prediction would leave a lasting debt. */
static bool surprises(const struct kavc_rate_control *rate, u32 bits,
		      s64 predicted)
{
	const struct kavc_channel *channel = &rate->channel;

	return channel->budget && !rate->attempts &&
	       rate->chosen < kavc_rate_highest_level(rate) &&
	       2LL * bits > 3 * predicted &&
	       3 * (bits - predicted) > channel->budget * channel->second;
}

enum kavc_rate_verdict kavc_rate_review(struct kavc_rate_control *rate,
					u32 bits, bool too_large)
{
	s64 room = rate->channel.size ?
			   rate->fullness - kavc_rate_reserve(rate) :
			   S32_MAX;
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
		if (rate->chosen < kavc_rate_last_level(rate))
			return retry_coarser(rate, bits, room * 7 >> 3,
					     kavc_rate_last_level(rate));
		learn(rate, bits, true);
		if (kavc_rate_may_drop(rate)) {
			account(rate, 0);
			return KAVC_RATE_DROP;
		}
		rate->quantisation.starved = true;
		return KAVC_RATE_RETRY;
	}
	if (wastes(rate, bits))
		return retry_finer(rate, bits,
				   min_t(s64,
					 (kavc_rate_spill(rate) + room) / 2,
					 kavc_rate_spill(rate) +
						 rate->channel.budget / 2));
	predicted = kavc_rate_predict_nth(rate, 0, rate->chosen, 0);
	if (surprises(rate, bits, predicted))
		return retry_coarser(rate, bits, predicted + predicted / 4,
				     kavc_rate_highest_level(rate));
	learn(rate, bits, false);
	if (rate->source->kind <= KAVC_P_PICTURE)
		rate->anchor_level = rate->quantisation.level;
	account(rate, bits);
	return KAVC_RATE_ACCEPT;
}
