// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The presets, and the one place where encoder parameters are validated. */
#include "codec/core/encoder_format.h"
#include "codec/core/isa.h"

static const struct kavc_encoder_params common_defaults = {
	.codec = KAVC_CODEC_H264,
	.cpu = KAVC_CPU_BEST,
	.threads = 1,
	.frame_rate = { 30, 1 },
	.colour = { KAVC_COLOUR_UNSPECIFIED, KAVC_COLOUR_UNSPECIFIED,
		    KAVC_COLOUR_UNSPECIFIED },
	.profile = KAVC_PROFILE_BASELINE,
	.low_delay = true,
	.rate_mode = KAVC_RATE_QP,
	.qp_i = 26,
	.qp_p = 26,
	.qp_max = KAVC_ENCODER_MAX_QP,
	.bitrate = 2000000,
	.gop = 250,
	.refs = 1,
	.partitions = KAVC_PARTITION_ALL,
	.search_range = 16,
	.repeat_headers = true,
};

void kavc_encoder_defaults(struct kavc_encoder_params *params,
			   enum kavc_preset preset)
{
	*params = common_defaults;
	switch (preset) {
	case KAVC_PRESET_FAST:
		params->partitions = KAVC_PARTITION_16X16 |
				     KAVC_PARTITION_16X8 | KAVC_PARTITION_8X16 |
				     KAVC_PARTITION_8X8;
		break;
	}
}

static int check_range(struct kavc_error *error, const char *name, u32 value,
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
	if (check_range(error, "width", p->width, KAVC_ENCODER_MIN_SIDE,
			KAVC_ENCODER_MAX_SIDE) ||
	    check_range(error, "height", p->height, KAVC_ENCODER_MIN_SIDE,
			KAVC_ENCODER_MAX_SIDE))
		return -EINVAL;
	if ((p->width | p->height) & 1)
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

static int check_rate(const struct kavc_encoder_params *p,
		      struct kavc_error *error)
{
	const u32 max_qp = KAVC_ENCODER_MAX_QP;

	switch (p->rate_mode) {
	case KAVC_RATE_QP:
		return check_range(error, "I picture QP", p->qp_i, 0, max_qp) ?:
			       check_range(error, "P picture QP", p->qp_p, 0,
					   max_qp);
	case KAVC_RATE_BITRATE:
		if (check_range(error, "highest QP", p->qp_max, 0, max_qp) ||
		    check_range(error, "lowest QP", p->qp_min, 0, p->qp_max))
			return -EINVAL;
		return check_range(error, "bitrate", p->bitrate,
				   KAVC_ENCODER_MIN_BITRATE,
				   KAVC_ENCODER_MAX_BITRATE);
	}
	return kavc_fail(error, -EINVAL, "rate mode %d is unknown",
			 p->rate_mode);
}

static int check_tools(const struct kavc_encoder_params *p,
		       struct kavc_error *error)
{
	if (p->profile != KAVC_PROFILE_BASELINE)
		return kavc_fail(error, -EOPNOTSUPP,
				 "profile %d is not supported, only Baseline",
				 p->profile);
	if (check_range(error, "reference count", p->refs, 1,
			KAVC_ENCODER_MAX_REFS) ||
	    check_range(error, "partition mask", p->partitions, 1,
			KAVC_PARTITION_ALL))
		return -EINVAL;
	return check_range(error, "search range", p->search_range, 1,
			   KAVC_ENCODER_MAX_SEARCH_RANGE);
}

int kavc_encoder_check(const struct kavc_encoder_params *params,
		       struct kavc_error *error)
{
	const struct kavc_encoder_format *format =
		kavc_encoder_format(params->codec);
	enum kavc_cpu cpu = params->cpu;

	if (!format)
		return kavc_fail(error, -EOPNOTSUPP, "codec %d has no encoder",
				 params->codec);
	if (check_range(error, "thread count", params->threads, 1,
			KAVC_MAX_THREADS) ||
	    check_size(params, error) || check_ratios(params, error) ||
	    check_rate(params, error))
		return -EINVAL;
	if (params->level && !format->has_level(params->level))
		return kavc_fail(error, -EINVAL, "there is no level %u.%u",
				 params->level / 10, params->level % 10);
	return check_tools(params, error) ?: kavc_resolve_cpu(&cpu, error);
}
