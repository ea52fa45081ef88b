// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The presets, and the one place where encoder parameters are validated. */
#include "codec/core/encoder_format.h"
#include "codec/core/isa.h"
#include "codec/core/picture_kinds.h"

static const struct kavc_encoder_params common_defaults = {
	.codec = KAVC_CODEC_H264,
	.cpu = KAVC_CPU_BEST,
	.threads = 1,
	.frame_rate = { 30, 1 },
	.colour = { KAVC_COLOUR_UNSPECIFIED, KAVC_COLOUR_UNSPECIFIED,
		    KAVC_COLOUR_UNSPECIFIED },
	.profile = KAVC_PROFILE_HIGH,
	.rate_mode = KAVC_RATE_QUALITY,
	.crf = 23,
	.qp_i = 26,
	.qp_p = 26,
	.qp_b = 26,
	.qp_max = KAVC_ENCODER_MAX_QP,
	.bitrate = 2000000,
	.gop = 250,
	.refs = 1,
	.partitions = KAVC_PARTITION_16X16 | KAVC_PARTITION_16X8 |
		      KAVC_PARTITION_8X16 | KAVC_PARTITION_8X8,
	.search_range = 16,
	.repeat_headers = true,
	.cabac = true,
	.transform8 = true,
	.weighted = true,
	.bframes = 3,
	.lookahead = 8,
	.scene_cuts = true,
};

void kavc_encoder_defaults(struct kavc_encoder_params *params,
			   enum kavc_preset preset)
{
	*params = common_defaults;
	params->effort = preset;
	switch (preset) {
	case KAVC_PRESET_FASTEST:
		params->partitions = KAVC_PARTITION_16X16;
		params->lookahead = 4;
		break;
	case KAVC_PRESET_FAST:
		break;
	case KAVC_PRESET_BALANCED:
		params->bframes = 7;
		params->lookahead = 16;
		break;
	case KAVC_PRESET_SLOW:
		params->refs = 3;
		params->bframes = 7;
		params->lookahead = 32;
		break;
	}
}

void kavc_encoder_codec_defaults(struct kavc_encoder_params *params,
				 enum kavc_codec codec, enum kavc_preset preset)
{
	const struct kavc_encoder_format *format = kavc_encoder_format(codec);

	kavc_encoder_defaults(params, preset);
	params->codec = codec;
	if (format && format->defaults)
		format->defaults(params);
}

static void resolve_buffer(struct kavc_encoder_params *p)
{
	if (p->rate_mode == KAVC_RATE_CBR) {
		p->rate_mode = KAVC_RATE_BITRATE;
		p->max_bitrate = p->bitrate;
	} else if (p->rate_mode == KAVC_RATE_QP) {
		p->max_bitrate = 0;
	} else if (p->rate_mode == KAVC_RATE_BITRATE &&
		   (p->max_bitrate || p->vbv_size)) {
		p->max_bitrate = max_t(u32, p->max_bitrate, p->bitrate);
	}
	p->vbv_size = p->max_bitrate ? p->vbv_size ?: p->max_bitrate : 0;
}

static void resolve_quality(struct kavc_encoder_params *p,
			    const struct kavc_qp_scale *scale)
{
	p->crf = kavc_flip_quality(p->quality);
	p->qp_i = p->crf;
	p->qp_min = scale->min;
	p->qp_max = scale->max;
	if (p->rate_mode == KAVC_RATE_QUALITY && !p->max_bitrate)
		p->rate_mode = KAVC_RATE_QP;
}

static void resolve_intra_only(struct kavc_encoder_params *p)
{
	p->gop = 1;
	p->low_delay = true;
	p->tune_psnr = true;
	p->scene_cuts = false;
	p->intra_refresh = 0;
	p->refs = 1;
}

void kavc_resolve_params(struct kavc_encoder_params *p)
{
	const struct kavc_encoder_format *format =
		kavc_encoder_format(p->codec);

	if (p->cpu == KAVC_CPU_BEST)
		p->cpu = kavc_cpu_best();
	if (format->resolve)
		format->resolve(p);
	if (format->scale->by_quality)
		resolve_quality(p, format->scale);
	if (format->intra_only)
		resolve_intra_only(p);
	if (p->intra_refresh) {
		p->gop = 0;
		p->scene_cuts = false;
		p->refs = 1;
	}
	if (p->low_delay || p->frame_skip || p->intra_refresh)
		p->bframes = 0;
	p->lookahead = p->low_delay ? 0 : max_t(u32, p->lookahead, p->bframes);
	resolve_buffer(p);
}

u32 kavc_encoder_reorder_depth(const struct kavc_encoder_params *params)
{
	struct kavc_encoder_params resolved = *params;

	kavc_resolve_params(&resolved);
	if (!kavc_encoder_format(params->codec)->pyramids)
		return !!resolved.bframes;
	return kavc_reorder_depth(resolved.bframes);
}

void kavc_keep_fixed_params(struct kavc_encoder_params *params,
			    const struct kavc_encoder_params *fixed)
{
	params->codec = fixed->codec;
	params->cpu = fixed->cpu;
	params->threads = fixed->threads;
	params->width = fixed->width;
	params->height = fixed->height;
	params->profile = fixed->profile;
	params->low_delay = fixed->low_delay;
	params->cabac = fixed->cabac;
	params->transform8 = fixed->transform8;
	params->weighted = fixed->weighted;
	params->refs = fixed->refs;
	params->bframes = fixed->bframes;
	params->lookahead = fixed->lookahead;
	params->frame_skip = fixed->frame_skip;
	params->intra_refresh = fixed->intra_refresh;
}

int kavc_check_range(struct kavc_error *error, const char *name, u32 value,
		     u32 low, u32 high)
{
	if (value < low)
		return kavc_fail(error, -EINVAL,
				 "%s %u is below the limit of %u", name, value,
				 low);
	if (value > high)
		return kavc_fail(error, -EINVAL,
				 "%s %u is above the limit of %u", name, value,
				 high);
	return 0;
}

static int check_size(const struct kavc_encoder_params *p,
		      struct kavc_error *error)
{
	bool any_size = kavc_encoder_format(p->codec)->any_size;
	u32 min_side = any_size ? 1 : KAVC_ENCODER_MIN_SIDE;

	if (kavc_check_range(error, "width", p->width, min_side,
			     KAVC_ENCODER_MAX_SIDE) ||
	    kavc_check_range(error, "height", p->height, min_side,
			     KAVC_ENCODER_MAX_SIDE))
		return -EINVAL;
	if (!any_size && (p->width | p->height) & 1)
		return kavc_fail(error, -EINVAL,
				 "size %ux%u is odd; 4:2:0 needs even sides",
				 p->width, p->height);
	if (p->width * p->height > KAVC_ENCODER_MAX_PIXELS)
		return kavc_fail(error, -EINVAL,
				 "size %ux%u is above the limit of %u pixels",
				 p->width, p->height, KAVC_ENCODER_MAX_PIXELS);
	return 0;
}

static int check_ratios(const struct kavc_encoder_params *p,
			struct kavc_error *error)
{
	if (!p->frame_rate.num || !p->frame_rate.den)
		return kavc_fail(error, -EINVAL,
				 "frame rate %u/%u has a term below 1",
				 p->frame_rate.num, p->frame_rate.den);
	if (!p->sample_aspect.num != !p->sample_aspect.den)
		return kavc_fail(error, -EINVAL,
				 "sample aspect %u:%u has a term below 1",
				 p->sample_aspect.num, p->sample_aspect.den);
	return 0;
}

/* For a value that may also be 0. */
static int check_option(struct kavc_error *error, const char *name, u32 value,
			u32 low, u32 high)
{
	return value ? kavc_check_range(error, name, value, low, high) : 0;
}

static int check_qp(struct kavc_error *error, const char *name, u32 value,
		    const struct kavc_qp_scale *scale)
{
	return kavc_check_range(error, name, value, scale->min, scale->max);
}

/* Only those that the rate mode uses. */
static int check_quantisers(const struct kavc_encoder_params *p,
			    struct kavc_error *error)
{
	const struct kavc_qp_scale *scale = kavc_scale_of(p);

	if (scale->by_quality)
		return check_qp(error, "quality", p->quality, scale);
	if (p->rate_mode == KAVC_RATE_QP)
		return check_qp(error, "I picture QP", p->qp_i, scale) ?:
			       check_qp(error, "P picture QP", p->qp_p, scale) ?:
			       check_qp(error, "B picture QP", p->qp_b, scale);
	if (p->rate_mode == KAVC_RATE_QUALITY &&
	    check_qp(error, "CRF", p->crf, scale))
		return -EINVAL;
	return check_qp(error, "highest QP", p->qp_max, scale) ?:
		       kavc_check_range(error, "lowest QP", p->qp_min,
					scale->min, p->qp_max);
}

static int check_buffer(const struct kavc_encoder_params *p,
			struct kavc_error *error)
{
	if (check_option(error, "peak bitrate", p->max_bitrate,
			 KAVC_ENCODER_MIN_BITRATE, KAVC_ENCODER_MAX_BITRATE))
		return -EINVAL;
	return check_option(error, "VBV size", p->vbv_size,
			    KAVC_ENCODER_MIN_VBV, KAVC_ENCODER_MAX_VBV);
}

static int check_rate(const struct kavc_encoder_params *p,
		      struct kavc_error *error)
{
	switch (p->rate_mode) {
	case KAVC_RATE_QP:
		return check_quantisers(p, error);
	case KAVC_RATE_BITRATE:
	case KAVC_RATE_CBR:
		if (kavc_check_range(error, "bitrate", p->bitrate,
				     KAVC_ENCODER_MIN_BITRATE,
				     KAVC_ENCODER_MAX_BITRATE))
			return -EINVAL;
		fallthrough;
	case KAVC_RATE_QUALITY:
		return check_quantisers(p, error) ?: check_buffer(p, error);
	}
	return kavc_fail(error, -EINVAL, "rate mode %d is unknown",
			 p->rate_mode);
}

static int check_tools(const struct kavc_encoder_params *p,
		       struct kavc_error *error)
{
	if (kavc_check_range(error, "profile", p->profile, 0,
			     KAVC_PROFILE_HIGH) ||
	    kavc_check_range(error, "effort", p->effort, 0, KAVC_PRESET_SLOW) ||
	    kavc_check_range(error, "reference count", p->refs, 1,
			     KAVC_ENCODER_MAX_REFS) ||
	    kavc_check_range(error, "partition mask", p->partitions, 1,
			     KAVC_PARTITION_ALL) ||
	    kavc_check_range(error, "B picture count", p->bframes, 0,
			     KAVC_ENCODER_MAX_BFRAMES) ||
	    kavc_check_range(error, "look-ahead", p->lookahead, 0,
			     KAVC_ENCODER_MAX_LOOKAHEAD) ||
	    check_option(error, "slice size", p->slice_bytes,
			 KAVC_ENCODER_MIN_SLICE_BYTES, U32_MAX) ||
	    kavc_check_range(error, "intra refresh period", p->intra_refresh, 0,
			     KAVC_ENCODER_MAX_REFRESH) ||
	    kavc_check_range(error, "restart interval", p->restart_interval, 0,
			     KAVC_ENCODER_MAX_RESTART_INTERVAL))
		return -EINVAL;
	return kavc_check_range(error, "search range", p->search_range, 1,
				KAVC_ENCODER_MAX_SEARCH_RANGE);
}

int kavc_encoder_check(const struct kavc_encoder_params *params,
		       struct kavc_error *error)
{
	const struct kavc_encoder_format *format =
		kavc_encoder_format(params->codec);
	enum kavc_cpu cpu = params->cpu;

	if (!format)
		return kavc_check_codec(params->codec, error) ?: -EOPNOTSUPP;
	if (kavc_check_reserved(params->reserved, sizeof(params->reserved),
				error) ||
	    kavc_check_range(error, "thread count", params->threads, 1,
			     KAVC_MAX_THREADS) ||
	    check_size(params, error) || check_ratios(params, error) ||
	    check_rate(params, error) || check_tools(params, error) ||
	    (format->check && format->check(params, error)))
		return -EINVAL;
	return kavc_resolve_cpu(&cpu, error);
}
