// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Constant QP, and an average bitrate in one pass. The model is that five steps
 * of QP halve a picture's size, so its bits times a weight of 2^(QP / 5)
 * measure its complexity. A debt feeds the model's errors back.
 */
#include "codec/core/rate_control.h"

/* Key pictures are finer by this much, since all that follow lean on them. */
#define KEY_QP_BONUS 2
/* From one picture to the next; more would be seen as flicker. */
#define MAX_QP_STEP 2
/* With nothing to go by: 0.75 bits per pixel at QP 25, and P a sixth of it. */
#define KEY_COMPLEXITY_PER_PIXEL (24 * 256)
#define KEY_TO_P_RATIO 6
/* In horizons. What the QP range can neither save nor spend is forgotten. */
#define MAX_DEBT 4
#define MAX_CREDIT 1

/* 256 * 2^(qp / 5) */
static u32 qp_weight(int qp)
{
	static const u16 fifths[5] = { 256, 294, 338, 388, 446 };

	return fifths[qp % 5] << qp / 5;
}

void kavc_rate_configure(struct kavc_rate_control *rate,
			 const struct kavc_encoder_params *params)
{
	struct kavc_ratio fps = params->frame_rate;
	u64 share = div_u64((u64)params->bitrate * fps.den, fps.num);
	s64 budget = clamp_t(u64, share, 1, S32_MAX);

	if (params->rate_mode != rate->mode) {
		rate->debt = 0;
		rate->settled = false;
	} else if (budget != rate->budget && rate->budget) {
		/* The debt stays the same number of pictures' worth. */
		rate->debt = div_s64(16 * rate->debt, rate->budget) * budget /
			     16;
		if (4 * budget < 3 * rate->budget ||
		    3 * budget > 4 * rate->budget)
			rate->settled = false;
	}
	rate->mode = params->rate_mode;
	rate->fixed_qp[false] = params->qp_p;
	rate->fixed_qp[true] = params->qp_i;
	rate->qp_min = params->qp_min;
	rate->qp_max = params->qp_max;
	rate->gop = params->gop;
	rate->pixels = params->width * params->height;
	rate->budget = budget;
	rate->horizon = clamp_t(u32, fps.num / fps.den, 4, 60);
}

/* Of the average picture in a GOP, as if all had the P pictures' QP. */
static u64 mean_complexity(const struct kavc_rate_control *rate)
{
	u64 key = rate->complexity[true] ?:
			  (u64)rate->pixels * KEY_COMPLEXITY_PER_PIXEL;
	u64 other = rate->complexity[false] ?: div_u64(key, KEY_TO_P_RATIO);

	if (!rate->gop)
		return other;
	if (rate->gop == 1)
		return key;
	key = key * qp_weight(KEY_QP_BONUS) >> 8;
	return other + div_u64(key, rate->gop) - div_u64(other, rate->gop);
}

/* The QP at which the average picture comes nearest to @bits. */
static int qp_for_bits(const struct kavc_rate_control *rate, u64 bits)
{
	u64 complexity = mean_complexity(rate);
	int qp;

	/* Half a step more, so that the search rounds to the nearest. */
	bits += bits / 16;
	for (qp = 0; qp < KAVC_ENCODER_MAX_QP; qp++)
		if (bits * qp_weight(qp) >= complexity)
			break;
	return qp;
}

int kavc_rate_choose_qp(struct kavc_rate_control *rate, bool key)
{
	s64 target;
	int qp;

	if (rate->mode == KAVC_RATE_QP)
		return rate->fixed_qp[key];

	target = rate->budget - div_s64(rate->debt, rate->horizon);
	qp = qp_for_bits(rate, max_t(s64, target, rate->budget / 4));
	if (rate->settled) {
		/* Overspending fills buffers, so it is checked faster. */
		int rise = MAX_QP_STEP + kavc_max(qp - rate->base_qp, 0) / 3;

		qp = kavc_clip(qp, rate->base_qp - MAX_QP_STEP,
			       rate->base_qp + rise);
	}
	rate->base_qp = kavc_clip(qp, rate->qp_min, rate->qp_max);
	rate->settled = rate->complexity[true];

	if (key && rate->gop != 1 && qp < KAVC_ENCODER_MAX_QP)
		qp -= KEY_QP_BONUS;
	return kavc_clip(qp, rate->qp_min, rate->qp_max);
}

void kavc_rate_account(struct kavc_rate_control *rate, bool key, int qp,
		       u32 bits)
{
	u64 seen = (u64)bits * qp_weight(qp);
	u64 *mean = &rate->complexity[key];
	s64 span = rate->budget * rate->horizon;

	/*
	 * P pictures are smoothed more: one that is finer than its reference
	 * costs more than the model says, and a coarser one less.
	 */
	if (!*mean && !key)
		*mean = div_u64(rate->complexity[true], KEY_TO_P_RATIO);
	if (!*mean)
		*mean = seen;
	*mean = key ? (*mean + seen) / 2 : (7 * *mean + seen) / 8;

	rate->debt = clamp_t(s64, rate->debt + bits - rate->budget,
			     -MAX_CREDIT * span, MAX_DEBT * span);
}
