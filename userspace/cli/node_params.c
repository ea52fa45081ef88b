// SPDX-License-Identifier: GPL-2.0
/*
 * The encoder's parameters as a node's controls. Every one is set, since a
 * node's defaults are not the core's.
 */
#include "node.h"
#include "report.h"
#include "uapi/kavc.h"

#define MPEG(name) V4L2_CID_MPEG_VIDEO_##name

#define PRIVATE(name) V4L2_CID_KAVC_##name

/* By the items of each level menu. */
static const u8 h264_levels[] = {
	10, 9,	11, 12, 13, 20, 21, 22, 30, 31,
	32, 40, 41, 42, 50, 51, 52, 60, 61, 62,
};

static const u8 mpeg4_levels[] = { 0, 9, 10, 20, 30, 0, 40, 50 };
static const u8 mpeg2_levels[] = { 10, 20, 30, 40 };

/* The controls that video formats have under names of their own, or 0. */
static const struct own_controls {
	u32 qp_i, qp_p, qp_b, qp_min, qp_max, level;
	const u8 *levels;
	size_t level_count;
} own_controls[] = {
	[KAVC_CODEC_H264] = { MPEG(H264_I_FRAME_QP), MPEG(H264_P_FRAME_QP),
			      MPEG(H264_B_FRAME_QP), MPEG(H264_MIN_QP),
			      MPEG(H264_MAX_QP), MPEG(H264_LEVEL), h264_levels,
			      KAVC_COUNT(h264_levels) },
	[KAVC_CODEC_H263] = { MPEG(H263_I_FRAME_QP), MPEG(H263_P_FRAME_QP), 0,
			      MPEG(H263_MIN_QP), MPEG(H263_MAX_QP) },
	[KAVC_CODEC_MPEG4] = { MPEG(MPEG4_I_FRAME_QP), MPEG(MPEG4_P_FRAME_QP),
			       0, MPEG(MPEG4_MIN_QP), MPEG(MPEG4_MAX_QP),
			       MPEG(MPEG4_LEVEL), mpeg4_levels,
			       KAVC_COUNT(mpeg4_levels) },
	[KAVC_CODEC_MPEG2] = { PRIVATE(MPEG2_I_FRAME_QP),
			       PRIVATE(MPEG2_P_FRAME_QP),
			       PRIVATE(MPEG2_B_FRAME_QP), PRIVATE(MPEG2_MIN_QP),
			       PRIVATE(MPEG2_MAX_QP), MPEG(MPEG2_LEVEL),
			       mpeg2_levels, KAVC_COUNT(mpeg2_levels) },
};

struct setting {
	u32 id;
	s32 value;
	bool skip;
};

static int set_all(struct kavc_node *node, const struct setting *settings,
		   size_t count)
{
	for (const struct setting *s = settings; count--; s++)
		if (s->id && !s->skip && kavc_node_set(node, s->id, s->value))
			return KAVC_FAILED;
	return KAVC_DONE;
}

static int set_h264(struct kavc_node *node, const struct kavc_encoder_params *p)
{
	static const s32 profiles[] = {
		[KAVC_PROFILE_BASELINE] =
			V4L2_MPEG_VIDEO_H264_PROFILE_CONSTRAINED_BASELINE,
		[KAVC_PROFILE_MAIN] = V4L2_MPEG_VIDEO_H264_PROFILE_MAIN,
		[KAVC_PROFILE_HIGH] = V4L2_MPEG_VIDEO_H264_PROFILE_HIGH,
	};
	const struct setting settings[] = {
		{ V4L2_CID_KAVC_WEIGHTED_PREDICTION, p->weighted },
		{ MPEG(H264_PROFILE), profiles[p->profile] },
		{ MPEG(H264_ENTROPY_MODE),
		  p->cabac ? V4L2_MPEG_VIDEO_H264_ENTROPY_MODE_CABAC :
			     V4L2_MPEG_VIDEO_H264_ENTROPY_MODE_CAVLC },
		{ MPEG(H264_8X8_TRANSFORM), p->transform8 },
		{ MPEG(H264_I_PERIOD), 0 },
		{ MPEG(AU_DELIMITER), p->delimiters },
	};

	return set_all(node, settings, KAVC_COUNT(settings));
}

/* The lowest item stands for no bound. */
static s32 level_item(const struct own_controls *own, u32 level)
{
	for (size_t i = 0; i < own->level_count; i++)
		if (own->levels[i] == level)
			return i;
	return 0;
}

static int set_tools(struct kavc_node *node,
		     const struct kavc_encoder_params *p)
{
	const struct own_controls *own = &own_controls[p->codec];
	const struct setting settings[] = {
		{ V4L2_CID_KAVC_TUNE_PSNR, p->tune_psnr },
		{ V4L2_CID_KAVC_PARTITIONS, p->partitions },
		{ V4L2_CID_KAVC_SEARCH_RANGE, p->search_range },
		{ MPEG(REF_NUMBER_FOR_PFRAMES), p->refs },
		{ MPEG(REPEAT_SEQ_HEADER), p->repeat_headers },
		{ MPEG(FRAME_SKIP_MODE),
		  p->frame_skip ? V4L2_MPEG_VIDEO_FRAME_SKIP_MODE_BUF_LIMIT :
				  V4L2_MPEG_VIDEO_FRAME_SKIP_MODE_DISABLED },
		{ own->level, level_item(own, p->level) },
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
		{ MPEG(INTRA_REFRESH_PERIOD), p->intra_refresh },
		{ MPEG(MULTI_SLICE_MODE), slice_mode(p) },
		{ MPEG(MULTI_SLICE_MAX_MB), p->slice_mbs, !p->slice_mbs },
		{ MPEG(MULTI_SLICE_MAX_BYTES), p->slice_bytes,
		  !p->slice_bytes },
	};

	return set_all(node, settings, KAVC_COUNT(settings));
}

static int set_jpeg(struct kavc_node *node, const struct kavc_encoder_params *p)
{
	const struct setting settings[] = {
		{ V4L2_CID_JPEG_COMPRESSION_QUALITY, p->quality },
		{ V4L2_CID_JPEG_RESTART_INTERVAL, p->restart_interval },
		{ V4L2_CID_KAVC_JPEG_OPTIMISE_HUFFMAN, p->optimise_huffman },
		{ V4L2_CID_KAVC_FRAME_RATE_NUM, p->frame_rate.num },
		{ V4L2_CID_KAVC_FRAME_RATE_DEN, p->frame_rate.den },
	};

	return set_all(node, settings, KAVC_COUNT(settings));
}

static int set_common(struct kavc_node *node,
		      const struct kavc_encoder_params *p)
{
	const struct setting settings[] = {
		{ V4L2_CID_KAVC_PRESET, p->effort },
		{ V4L2_CID_KAVC_COLOUR_PRIMARIES, p->colour.primaries },
		{ V4L2_CID_KAVC_COLOUR_TRANSFER, p->colour.transfer },
		{ V4L2_CID_KAVC_COLOUR_MATRIX, p->colour.matrix },
		{ V4L2_CID_KAVC_COLOUR_FULL_RANGE, p->colour.full_range },
		{ V4L2_CID_KAVC_SAMPLE_ASPECT_NUM, p->sample_aspect.num },
		{ V4L2_CID_KAVC_SAMPLE_ASPECT_DEN, p->sample_aspect.den },
	};

	return set_all(node, settings, KAVC_COUNT(settings));
}

static s32 quality_of_crf(const struct kavc_encoder_params *p)
{
	s32 quality = 100;

	if (p->codec == KAVC_CODEC_H264)
		return V4L2_KAVC_QUALITY_OF_CRF(p->crf);
	while (quality > 1 &&
	       V4L2_KAVC_LINEAR_CRF_OF_QUALITY(quality) < (s32)p->crf)
		quality--;
	return quality;
}

static int set_video_rate(struct kavc_node *node,
			  const struct kavc_encoder_params *p)
{
	static const s32 modes[] = {
		[KAVC_RATE_QP] = V4L2_MPEG_VIDEO_BITRATE_MODE_VBR,
		[KAVC_RATE_BITRATE] = V4L2_MPEG_VIDEO_BITRATE_MODE_VBR,
		[KAVC_RATE_QUALITY] = V4L2_MPEG_VIDEO_BITRATE_MODE_CQ,
		[KAVC_RATE_CBR] = V4L2_MPEG_VIDEO_BITRATE_MODE_CBR,
	};
	const struct own_controls *own = &own_controls[p->codec];
	const struct setting settings[] = {
		{ MPEG(FRAME_RC_ENABLE), p->rate_mode != KAVC_RATE_QP },
		{ MPEG(BITRATE_MODE), modes[p->rate_mode] },
		{ MPEG(BITRATE), p->bitrate, !p->bitrate },
		{ MPEG(BITRATE_PEAK), p->max_bitrate },
		{ MPEG(CONSTANT_QUALITY), quality_of_crf(p) },
		{ V4L2_CID_KAVC_VBV_BITS, p->vbv_size },
		{ own->qp_min, p->qp_min },
		{ own->qp_max, p->qp_max },
		{ own->qp_i, p->qp_i },
		{ own->qp_p, p->qp_p },
		{ own->qp_b, p->qp_b },
	};

	return set_all(node, settings, KAVC_COUNT(settings));
}

/* That node has no modes: they follow from which of the rates are 0. */
static int set_jpeg_rate(struct kavc_node *node,
			 const struct kavc_encoder_params *p)
{
	bool constant = p->rate_mode == KAVC_RATE_CBR;
	bool by_rate = constant || p->rate_mode == KAVC_RATE_BITRATE;
	u32 peak = constant ? p->bitrate : p->max_bitrate;
	const struct setting settings[] = {
		{ MPEG(BITRATE), by_rate ? p->bitrate : 0 },
		{ MPEG(BITRATE_PEAK), p->rate_mode == KAVC_RATE_QP ? 0 : peak },
		{ V4L2_CID_KAVC_VBV_BITS, p->vbv_size },
	};

	return set_all(node, settings, KAVC_COUNT(settings));
}

int kavc_node_set_rate(struct kavc_node *node,
		       const struct kavc_encoder_params *p)
{
	return p->codec == KAVC_CODEC_JPEG ? set_jpeg_rate(node, p) :
					     set_video_rate(node, p);
}

int kavc_node_set_params(struct kavc_node *node,
			 const struct kavc_encoder_params *p)
{
	if (set_common(node, p) || kavc_node_set_rate(node, p))
		return KAVC_FAILED;
	if (p->codec == KAVC_CODEC_JPEG)
		return set_jpeg(node, p);
	if (set_tools(node, p) || set_structure(node, p))
		return KAVC_FAILED;
	return p->codec == KAVC_CODEC_H264 ? set_h264(node, p) : KAVC_DONE;
}
