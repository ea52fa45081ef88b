// SPDX-License-Identifier: GPL-2.0
/*
 * The encoder's parameters as a node's controls. Every one is set, since a
 * node's defaults are not the core's.
 */
#include "node.h"
#include "report.h"
#include "uapi/kavc.h"

#define MPEG(name) V4L2_CID_MPEG_VIDEO_##name

struct setting {
	u32 id;
	s32 value;
	bool skip;
};

static int set_all(struct kavc_node *node, const struct setting *settings,
		   size_t count)
{
	for (const struct setting *s = settings; count--; s++)
		if (!s->skip && kavc_node_set(node, s->id, s->value))
			return KAVC_FAILED;
	return KAVC_DONE;
}

static int set_tools(struct kavc_node *node,
		     const struct kavc_encoder_params *p)
{
	static const s32 profiles[] = {
		[KAVC_PROFILE_BASELINE] =
			V4L2_MPEG_VIDEO_H264_PROFILE_CONSTRAINED_BASELINE,
		[KAVC_PROFILE_MAIN] = V4L2_MPEG_VIDEO_H264_PROFILE_MAIN,
		[KAVC_PROFILE_HIGH] = V4L2_MPEG_VIDEO_H264_PROFILE_HIGH,
	};
	const struct setting settings[] = {
		{ V4L2_CID_KAVC_PRESET, p->effort },
		{ V4L2_CID_KAVC_TUNE_PSNR, p->tune_psnr },
		{ V4L2_CID_KAVC_PARTITIONS, p->partitions },
		{ V4L2_CID_KAVC_SEARCH_RANGE, p->search_range },
		{ V4L2_CID_KAVC_WEIGHTED_PREDICTION, p->weighted },
		{ MPEG(H264_PROFILE), profiles[p->profile] },
		{ MPEG(H264_ENTROPY_MODE),
		  p->cabac ? V4L2_MPEG_VIDEO_H264_ENTROPY_MODE_CABAC :
			     V4L2_MPEG_VIDEO_H264_ENTROPY_MODE_CAVLC },
		{ MPEG(H264_8X8_TRANSFORM), p->transform8 },
		{ MPEG(REF_NUMBER_FOR_PFRAMES), p->refs },
	};

	return set_all(node, settings, KAVC_COUNT(settings));
}

static s32 slice_mode(const struct kavc_encoder_params *p)
{
	if (p->slice_bytes)
		return V4L2_MPEG_VIDEO_MULTI_SLICE_MODE_MAX_BYTES;
	return p->slice_mbs ? V4L2_MPEG_VIDEO_MULTI_SLICE_MODE_MAX_MB :
			      V4L2_MPEG_VIDEO_MULTI_SLICE_MODE_SINGLE;
}

static int set_structure(struct kavc_node *node,
			 const struct kavc_encoder_params *p)
{
	const struct setting settings[] = {
		{ V4L2_CID_KAVC_LOW_DELAY, p->low_delay },
		/* On a node, these two would override low delay. */
		{ MPEG(B_FRAMES), p->low_delay ? 0 : p->bframes },
		{ V4L2_CID_KAVC_LOOKAHEAD, p->low_delay ? 0 : p->lookahead },
		{ V4L2_CID_KAVC_SCENE_CUTS, p->scene_cuts },
		{ MPEG(GOP_SIZE), p->gop },
		{ MPEG(H264_I_PERIOD), 0 },
		{ MPEG(INTRA_REFRESH_PERIOD), p->intra_refresh },
		{ MPEG(MULTI_SLICE_MODE), slice_mode(p) },
		{ MPEG(MULTI_SLICE_MAX_MB), p->slice_mbs, !p->slice_mbs },
		{ MPEG(MULTI_SLICE_MAX_BYTES), p->slice_bytes,
		  !p->slice_bytes },
	};

	return set_all(node, settings, KAVC_COUNT(settings));
}

static s32 level_item(u32 level)
{
	/* By enum v4l2_mpeg_video_h264_level. */
	static const u8 levels[] = {
		10, 9,	11, 12, 13, 20, 21, 22, 30, 31,
		32, 40, 41, 42, 50, 51, 52, 60, 61, 62,
	};

	for (size_t i = 0; i < KAVC_COUNT(levels); i++)
		if (levels[i] == level)
			return i;
	return V4L2_MPEG_VIDEO_H264_LEVEL_1_0;
}

static int set_headers(struct kavc_node *node,
		       const struct kavc_encoder_params *p)
{
	const struct kavc_ratio aspect = p->sample_aspect;
	const struct setting settings[] = {
		{ V4L2_CID_KAVC_COLOUR_PRIMARIES, p->colour.primaries },
		{ V4L2_CID_KAVC_COLOUR_TRANSFER, p->colour.transfer },
		{ V4L2_CID_KAVC_COLOUR_MATRIX, p->colour.matrix },
		{ V4L2_CID_KAVC_COLOUR_FULL_RANGE, p->colour.full_range },
		{ MPEG(H264_LEVEL), level_item(p->level) },
		{ MPEG(REPEAT_SEQ_HEADER), p->repeat_headers },
		{ MPEG(AU_DELIMITER), p->delimiters },
		{ MPEG(H264_VUI_SAR_ENABLE), !!aspect.num },
		{ MPEG(H264_VUI_SAR_IDC),
		  V4L2_MPEG_VIDEO_H264_VUI_SAR_IDC_EXTENDED },
		{ MPEG(H264_VUI_EXT_SAR_WIDTH), aspect.num, !aspect.num },
		{ MPEG(H264_VUI_EXT_SAR_HEIGHT), aspect.den, !aspect.num },
	};

	return set_all(node, settings, KAVC_COUNT(settings));
}

int kavc_node_set_rate(struct kavc_node *node,
		       const struct kavc_encoder_params *p)
{
	static const s32 modes[] = {
		[KAVC_RATE_QP] = V4L2_MPEG_VIDEO_BITRATE_MODE_VBR,
		[KAVC_RATE_BITRATE] = V4L2_MPEG_VIDEO_BITRATE_MODE_VBR,
		[KAVC_RATE_QUALITY] = V4L2_MPEG_VIDEO_BITRATE_MODE_CQ,
		[KAVC_RATE_CBR] = V4L2_MPEG_VIDEO_BITRATE_MODE_CBR,
	};
	const struct setting settings[] = {
		{ MPEG(FRAME_RC_ENABLE), p->rate_mode != KAVC_RATE_QP },
		{ MPEG(BITRATE_MODE), modes[p->rate_mode] },
		{ MPEG(BITRATE), p->bitrate, !p->bitrate },
		{ MPEG(BITRATE_PEAK), p->max_bitrate },
		{ MPEG(CONSTANT_QUALITY), V4L2_KAVC_QUALITY_OF_CRF(p->crf) },
		{ V4L2_CID_KAVC_VBV_BITS, p->vbv_size },
		{ MPEG(H264_MIN_QP), p->qp_min },
		{ MPEG(H264_MAX_QP), p->qp_max },
		{ MPEG(H264_I_FRAME_QP), p->qp_i },
		{ MPEG(H264_P_FRAME_QP), p->qp_p },
		{ MPEG(H264_B_FRAME_QP), p->qp_b },
	};

	return set_all(node, settings, KAVC_COUNT(settings));
}

int kavc_node_set_params(struct kavc_node *node,
			 const struct kavc_encoder_params *p)
{
	s32 skip = p->frame_skip ? V4L2_MPEG_VIDEO_FRAME_SKIP_MODE_BUF_LIMIT :
				   V4L2_MPEG_VIDEO_FRAME_SKIP_MODE_DISABLED;

	if (set_tools(node, p) || set_structure(node, p) ||
	    set_headers(node, p) || kavc_node_set_rate(node, p))
		return KAVC_FAILED;
	return kavc_node_set(node, MPEG(FRAME_SKIP_MODE), skip);
}
