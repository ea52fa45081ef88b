// SPDX-License-Identifier: GPL-2.0
/* The table of coded formats: all that the driver knows of each. */
#include <linux/bits.h>
#include <linux/kernel.h>

#include "codec/include/decoder.h"
#include "coding.h"
#include "encoder_controls.h"
#include "uapi/kavc.h"

const struct kavc_pair kavc_video_pair = {
	.prefix = KAVC_DRIVER_NAME,
	.stateful = true,
	/* FFmpeg asks for this size's stride, if its own is narrower. */
	.default_size = { KAVC_MB_SIZE, KAVC_MB_SIZE },
	.controls = &kavc_video_controls,
};

const struct kavc_pair kavc_jpeg_pair = {
	.prefix = KAVC_DRIVER_NAME "-jpeg",
	.default_size = { 640, 480 },
	.controls = &kavc_jpeg_controls,
};

#define CID(name) V4L2_CID_MPEG_VIDEO_##name
#define ITEM(name) V4L2_MPEG_VIDEO_##name

/* GStreamer holds the visible size against these, so no step is a macroblock. */
#define DECODER_SIZES(min_side, step)                                          \
	{                                                                      \
		min_side, KAVC_DECODER_MAX_SIDE, KAVC_DECODER_MAX_PIXELS, step \
	}
#define ENCODER_SIZES(min_side, max_side, step)                   \
	{                                                         \
		min_side, max_side, KAVC_ENCODER_MAX_PIXELS, step \
	}

#define VIDEO_DECODER(step)                            \
	.flags = V4L2_FMT_FLAG_CONTINUOUS_BYTESTREAM | \
		 V4L2_FMT_FLAG_DYN_RESOLUTION,         \
	.sizes = DECODER_SIZES(KAVC_MB_SIZE, step), .raw = KAVC_FORMATS_420
#define VIDEO_ENCODER(max_side)                                     \
	.flags = V4L2_FMT_FLAG_ENC_CAP_FRAME_INTERVAL,              \
	.sizes = ENCODER_SIZES(KAVC_ENCODER_MIN_SIDE, max_side, 2), \
	.raw = KAVC_FORMATS_ENCODABLE

/* H.264's Annex A allows a macroblock 3200 bits, and H.262's clause 8.2 4608. */
#define H264_MB_BYTES 400
#define MPEG_MB_BYTES 576
/* JPEG has no bound. This holds noise in 4:4:4 at the highest quality. */
#define JPEG_MB_BYTES 1088

#define H264_PROFILES                                   \
	(BIT(ITEM(H264_PROFILE_BASELINE)) |             \
	 BIT(ITEM(H264_PROFILE_CONSTRAINED_BASELINE)) | \
	 BIT(ITEM(H264_PROFILE_MAIN)) | BIT(ITEM(H264_PROFILE_HIGH)))
#define H264_LEVELS GENMASK(ITEM(H264_LEVEL_6_2), 0)
#define MPEG4_PROFILES                                               \
	{                                                            \
		CID(MPEG4_PROFILE), BIT(ITEM(MPEG4_PROFILE_SIMPLE)), \
			ITEM(MPEG4_PROFILE_SIMPLE)                   \
	}
#define MPEG4_LEVELS GENMASK(ITEM(MPEG4_LEVEL_5), 0)
#define MPEG2_LEVELS GENMASK(ITEM(MPEG2_LEVEL_HIGH), 0)

/* By the items of each menu. The lowest level is no lower bound at all. */
static const u8 h264_levels[ITEM(H264_LEVEL_6_2) + 1] = {
	0,  9,	11, 12, 13, 20, 21, 22, 30, 31,
	32, 40, 41, 42, 50, 51, 52, 60, 61, 62,
};

static const u8 mpeg4_levels[ITEM(MPEG4_LEVEL_5) + 1] = {
	0, 9, 10, 20, 30, 0, 40, 50,
};

static const u8 mpeg2_levels[ITEM(MPEG2_LEVEL_HIGH) + 1] = { 0, 20, 30, 40 };

/* The source formats of baseline H.263. */
static const struct v4l2_area h263_sizes[] = {
	{ 128, 96 },  { 176, 144 },   { 352, 288 },
	{ 704, 576 }, { 1408, 1152 }, {},
};

/* Clients know one and the same format by two names. */
#define JPEG_CODING(name)                                                     \
	{                                                                     \
		.fourcc = name, .codec = KAVC_CODEC_JPEG,                     \
		.pair = &kavc_jpeg_pair, .unpadded = true,                    \
		.bytes_per_mb = JPEG_MB_BYTES, .skips_refusals = true,        \
		.decoder = { .flags = V4L2_FMT_FLAG_DYN_RESOLUTION,           \
			     .sizes = DECODER_SIZES(1, 1),                    \
			     .raw = KAVC_FORMATS_ANY_CHROMA },                \
		.encoder = { .sizes = ENCODER_SIZES(1, KAVC_ENCODER_MAX_SIDE, \
						    1),                       \
			     .raw = KAVC_FORMATS_ENCODABLE },                 \
	}

/*
 * A node's first is its default. GStreamer offers a decoder only streams of the
 * profiles and levels listed.
 */
static const struct kavc_coding codings[] = {
	{
		.fourcc = V4L2_PIX_FMT_H264,
		.codec = KAVC_CODEC_H264,
		.pair = &kavc_video_pair,
		.bytes_per_mb = H264_MB_BYTES,
		.decoder = {
			VIDEO_DECODER(2),
			.profiles = { CID(H264_PROFILE),
				      H264_PROFILES | BIT(ITEM(H264_PROFILE_CONSTRAINED_HIGH)),
				      ITEM(H264_PROFILE_HIGH) },
			.levels = { CID(H264_LEVEL), H264_LEVELS, ITEM(H264_LEVEL_6_2) },
		},
		.encoder = {
			VIDEO_ENCODER(KAVC_ENCODER_MAX_SIDE),
			.profiles = { CID(H264_PROFILE), H264_PROFILES, ITEM(H264_PROFILE_HIGH) },
			.levels = { CID(H264_LEVEL), H264_LEVELS },
		},
		.core_levels = h264_levels,
		.qp_i = { CID(H264_I_FRAME_QP) },
		.qp_p = { CID(H264_P_FRAME_QP) },
		.qp_b = { CID(H264_B_FRAME_QP) },
		.qp_min = { CID(H264_MIN_QP) },
		.qp_max = { CID(H264_MAX_QP) },
		.controls = &kavc_h264_controls,
	},
	{
		.fourcc = V4L2_PIX_FMT_H263,
		.codec = KAVC_CODEC_H263,
		.pair = &kavc_video_pair,
		.bytes_per_mb = MPEG_MB_BYTES,
		.skips_refusals = true,
		.decoder = { VIDEO_DECODER(2) },
		.encoder = { VIDEO_ENCODER(KAVC_ENCODER_MAX_SIDE), .only_sizes = h263_sizes },
		.qp_i = { CID(H263_I_FRAME_QP) },
		.qp_p = { CID(H263_P_FRAME_QP) },
		.qp_min = { CID(H263_MIN_QP) },
		.qp_max = { CID(H263_MAX_QP) },
		.linear_quantisers = true,
		.controls = &kavc_h263_controls,
	},
	{
		.fourcc = V4L2_PIX_FMT_MPEG4,
		.codec = KAVC_CODEC_MPEG4,
		.pair = &kavc_video_pair,
		.bytes_per_mb = MPEG_MB_BYTES,
		.decoder = {
			VIDEO_DECODER(1),
			.profiles = MPEG4_PROFILES,
			.levels = { CID(MPEG4_LEVEL), MPEG4_LEVELS, ITEM(MPEG4_LEVEL_5) },
		},
		.encoder = {
			VIDEO_ENCODER(KAVC_ENCODER_MAX_SIDE),
			.profiles = MPEG4_PROFILES,
			/* Simple Profile has no level 3b. */
			.levels = { CID(MPEG4_LEVEL), MPEG4_LEVELS & ~BIT(ITEM(MPEG4_LEVEL_3B)) },
		},
		.core_levels = mpeg4_levels,
		.qp_i = { CID(MPEG4_I_FRAME_QP) },
		.qp_p = { CID(MPEG4_P_FRAME_QP) },
		.qp_min = { CID(MPEG4_MIN_QP) },
		.qp_max = { CID(MPEG4_MAX_QP) },
		.linear_quantisers = true,
		.controls = &kavc_mpeg4_controls,
	},
	{
		.fourcc = V4L2_PIX_FMT_MPEG2,
		.codec = KAVC_CODEC_MPEG2,
		.pair = &kavc_video_pair,
		.bytes_per_mb = MPEG_MB_BYTES,
		.decoder = {
			VIDEO_DECODER(1),
			.profiles = { CID(MPEG2_PROFILE), GENMASK(ITEM(MPEG2_PROFILE_MAIN), 0),
				      ITEM(MPEG2_PROFILE_MAIN) },
			.levels = { CID(MPEG2_LEVEL), MPEG2_LEVELS, ITEM(MPEG2_LEVEL_HIGH) },
		},
		.encoder = {
			VIDEO_ENCODER(KAVC_ENCODER_MAX_MPEG2_SIDE),
			.profiles = { CID(MPEG2_PROFILE), BIT(ITEM(MPEG2_PROFILE_MAIN)),
				      ITEM(MPEG2_PROFILE_MAIN) },
			.levels = { CID(MPEG2_LEVEL), MPEG2_LEVELS },
		},
		.core_levels = mpeg2_levels,
		.qp_i = { V4L2_CID_KAVC_MPEG2_I_FRAME_QP, "MPEG2 I-Frame QP Value" },
		.qp_p = { V4L2_CID_KAVC_MPEG2_P_FRAME_QP, "MPEG2 P-Frame QP Value" },
		.qp_b = { V4L2_CID_KAVC_MPEG2_B_FRAME_QP, "MPEG2 B-Frame QP Value" },
		.qp_min = { V4L2_CID_KAVC_MPEG2_MIN_QP, "MPEG2 Minimum QP Value" },
		.qp_max = { V4L2_CID_KAVC_MPEG2_MAX_QP, "MPEG2 Maximum QP Value" },
		.linear_quantisers = true,
	},
	JPEG_CODING(V4L2_PIX_FMT_JPEG),
	JPEG_CODING(V4L2_PIX_FMT_MJPEG),
};

static_assert(ARRAY_SIZE(codings) <= KAVC_MAX_FORMATS);

/* Those of @pair that are built and, if there are any @names, among them. */
u32 kavc_codings_offered(const struct kavc_pair *pair, char *const *names,
			 unsigned int count)
{
	u32 i, set = 0;

	for (i = 0; i < ARRAY_SIZE(codings); i++)
		if (codings[i].pair == pair &&
		    kavc_codec_is_built(codings[i].codec) &&
		    (!count ||
		     kavc_fourcc_is_named(codings[i].fourcc, names, count)))
			set |= BIT(i);
	return set;
}

/* Returns NULL beyond the last of @set. */
const struct kavc_coding *kavc_coding_at(u32 set, u32 index)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(codings); i++)
		if (set & BIT(i) && !index--)
			return &codings[i];
	return NULL;
}

/* Returns NULL if @fourcc is not in @set. */
const struct kavc_coding *kavc_coding_find(u32 set, u32 fourcc)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(codings); i++)
		if (set & BIT(i) && codings[i].fourcc == fourcc)
			return &codings[i];
	return NULL;
}
