// SPDX-License-Identifier: GPL-2.0 OR MIT
/* From the client's parameters to what the stream declares (A.3.1, E.2.1). */
#include "codec/core/picture_kinds.h"
#include "codec/core/ratio.h"
#include "codec/h264/enc/headers.h"

/* The reciprocals of fR. */
#define MAX_FPS 172
#define MAX_FPS_FROM_LEVEL_6 300

/* Each layer of a pyramid holds a picture, and so does the one before it. */
static u32 stored_frames(const struct kavc_encoder_params *params)
{
	return kavc_max(params->refs, kavc_reorder_depth(params->bframes) + 1);
}

/* SliceRate (A.3.3, Table A-4): a slice takes as long as so many macroblocks. */
static u32 slice_rate(const struct kavc_h264_level *level,
		      enum kavc_profile profile)
{
	if (profile == KAVC_PROFILE_BASELINE || level->level_idc < 30)
		return 0;
	if (level->level_idc == 30)
		return 22;
	return level->level_idc <= 40 ? 60 : 24;
}

static bool level_suffices(const struct kavc_h264_level *level,
			   const struct kavc_encoder_params *params)
{
	u32 width_mbs = DIV_ROUND_UP(params->width, 16);
	u32 height_mbs = DIV_ROUND_UP(params->height, 16);
	u32 mbs = width_mbs * height_mbs;
	u32 slices = params->slice_mbs ? (mbs - 1) / params->slice_mbs + 1 : 1;
	u32 work = kavc_max(mbs, slices * slice_rate(level, params->profile));
	u32 side = kavc_max(width_mbs, height_mbs);
	u64 max_fps = level->level_idc < 60 ? MAX_FPS : MAX_FPS_FROM_LEVEL_6;
	struct kavc_ratio fps = params->frame_rate;
	/* cpbBrVclFactor (Table A-2). */
	u32 factor = params->profile == KAVC_PROFILE_HIGH ? 1250 : 1000;

	if (params->rate_mode == KAVC_RATE_BITRATE &&
	    params->bitrate > factor * level->max_kbps)
		return false;
	if (params->max_bitrate > factor * level->max_kbps ||
	    params->vbv_size > factor * level->max_cpb_kbits)
		return false;
	return mbs <= level->max_frame_mbs &&
	       side * side <= 8 * level->max_frame_mbs &&
	       mbs * stored_frames(params) <= level->max_dpb_mbs &&
	       fps.num <= max_fps * fps.den &&
	       (u64)work * fps.num <= (u64)level->max_mbps * fps.den;
}

/*
 * Only a frame rate can be beyond the highest level, which is then the nearest.
 */
static const struct kavc_h264_level *
choose_level(const struct kavc_encoder_params *params)
{
	const struct kavc_h264_level *level =
		kavc_h264_find_level(params->level) ?: kavc_h264_levels;

	while (level < &kavc_h264_levels[KAVC_H264_LEVELS - 1] &&
	       !level_suffices(level, params))
		level++;
	return level;
}

/* A higher level can allow fewer slices. */
static bool keeps_level(const struct kavc_h264_level *old,
			const struct kavc_h264_level *needed,
			const struct kavc_encoder_params *params)
{
	return old == needed ||
	       (old && old > needed && level_suffices(old, params));
}

bool kavc_h264_update_sequence(struct kavc_enc_sequence *sequence,
			       const struct kavc_encoder_params *params)
{
	struct kavc_enc_sequence next = {
		.level = choose_level(params),
		.width = params->width,
		.height = params->height,
		.profile = params->profile,
		.refs = params->refs,
		.stored_frames = stored_frames(params),
		.reorder_depth = kavc_reorder_depth(params->bframes),
		.cabac = params->cabac,
		.transform8 = params->transform8,
		.weighted = params->weighted,
		/* time_scale is twice the numerator. */
		.frame_rate = kavc_fit_ratio(params->frame_rate, S32_MAX),
		.sample_aspect = kavc_fit_ratio(params->sample_aspect, U16_MAX),
		.colour = params->colour,
	};

	if (keeps_level(sequence->level, next.level, params) &&
	    kavc_same_ratio(sequence->frame_rate, next.frame_rate) &&
	    kavc_same_ratio(sequence->sample_aspect, next.sample_aspect) &&
	    !memcmp(&sequence->colour, &next.colour, sizeof(next.colour)))
		return false;
	*sequence = next;
	return true;
}
