// SPDX-License-Identifier: GPL-2.0
/* The coded formats. */
#include "coded_format.h"
#include "container.h"
#include "report.h"

#define IN(name) (1 << KAVC_##name)
#define IN_MOV_MKV (IN(MOV) | IN(MATROSKA))
#define IN_TS (IN(TS) | IN(M2TS))

static const struct kavc_choice h264_profiles[] = {
	{ "baseline", KAVC_PROFILE_BASELINE },
	{ "main", KAVC_PROFILE_MAIN },
	{ "high", KAVC_PROFILE_HIGH },
	{},
};

/* The others are written in one profile, whatever the parameter says. */
static const struct kavc_choice only_baseline[] = {
	{ "baseline", KAVC_PROFILE_BASELINE },
	{},
};

static const struct kavc_choice only_simple[] = {
	{ "simple", KAVC_PROFILE_BASELINE },
	{},
};

static const struct kavc_choice only_main[] = {
	{ "main", KAVC_PROFILE_MAIN },
	{},
};

static const struct kavc_choice mpeg4_levels[] = {
	{ "0", 0 },   { "0b", 9 }, { "1", 10 }, { "2", 20 }, { "3", 30 },
	{ "4a", 40 }, { "5", 50 }, { "6", 60 }, {},
};

static const struct kavc_choice mpeg2_levels[] = {
	{ "low", 10 }, { "main", 20 }, { "high-1440", 30 }, { "high", 40 }, {},
};

/* clang-format off */
const struct kavc_coded_format kavc_coded_formats[KAVC_CODED_FORMATS] = {
	[KAVC_CODEC_H264] = {
		.name = "h264",
		.extensions = { "264", "h264" },
		.ffmpeg_codec = "h264",
		.containers = IN_MOV_MKV | IN(MP4) | IN(3GP) | IN_TS,
		.syntax = &kavc_h264_syntax,
		.profiles = h264_profiles,
		.max_qp = KAVC_ENCODER_MAX_QP,
		.max_bframes = KAVC_ENCODER_MAX_BFRAMES,
		.max_refs = KAVC_ENCODER_MAX_REFS,
		.partitions = KAVC_PARTITION_ALL,
	},
	[KAVC_CODEC_H263] = {
		.name = "h263",
		.extensions = { "263", "h263" },
		.ffmpeg_codec = "h263",
		.containers = IN_MOV_MKV | IN(3GP),
		.syntax = &kavc_h263_syntax,
		.profiles = only_baseline,
		.min_qp = KAVC_ENCODER_MIN_LINEAR_QP,
		.max_qp = KAVC_ENCODER_MAX_LINEAR_QP,
		.max_refs = 1,
		.partitions = KAVC_PARTITION_16X16 | KAVC_PARTITION_8X8,
		.range = KAVC_RANGE_LIMITED,
		.centred_chroma = true,
	},
	[KAVC_CODEC_MPEG4] = {
		.name = "mpeg4",
		.extensions = { "m4v", "mp4v", "mpeg4" },
		.ffmpeg_codec = "mpeg4",
		.containers = IN_MOV_MKV | IN(MP4) | IN(3GP) | IN_TS,
		.syntax = &kavc_mpeg4_syntax,
		.profiles = only_simple,
		.levels = mpeg4_levels,
		.min_qp = KAVC_ENCODER_MIN_LINEAR_QP,
		.max_qp = KAVC_ENCODER_MAX_LINEAR_QP,
		.max_refs = 1,
		.partitions = KAVC_PARTITION_16X16 | KAVC_PARTITION_8X8,
	},
	[KAVC_CODEC_MPEG2] = {
		.name = "mpeg2",
		.extensions = { "m2v", "mpv", "mpeg2" },
		.ffmpeg_codec = "mpeg2video",
		.containers = IN_MOV_MKV | IN(MP4) | IN_TS,
		.syntax = &kavc_mpeg2_syntax,
		.profiles = only_main,
		.levels = mpeg2_levels,
		.min_qp = KAVC_ENCODER_MIN_LINEAR_QP,
		.max_qp = KAVC_ENCODER_MAX_LINEAR_QP,
		.max_bframes = KAVC_ENCODER_MAX_BFRAMES,
		.max_refs = 1,
		.partitions = KAVC_PARTITION_16X16,
		.range = KAVC_RANGE_LIMITED,
	},
	[KAVC_CODEC_JPEG] = {
		.name = "jpeg",
		.extensions = { "jpg", "jpeg", "mjpeg", "mjpg" },
		.ffmpeg_codec = "mjpeg",
		.containers = IN_MOV_MKV | IN(MP4),
		.syntax = &kavc_jpeg_syntax,
		.profiles = only_baseline,
		.range = KAVC_RANGE_FULL,
		.any_size = true,
		.centred_chroma = true,
	},
};

/* clang-format on */

bool kavc_codec_by_extension(const char *extension, enum kavc_codec *codec)
{
	for (int id = 0; id < KAVC_CODED_FORMATS; id++) {
		const struct kavc_coded_format *f = &kavc_coded_formats[id];

		if (kavc_is_among(extension, f->extensions,
				  KAVC_COUNT(f->extensions))) {
			*codec = id;
			return true;
		}
	}
	return false;
}

struct kavc_colour kavc_coded_colour(const struct kavc_encoder_params *params)
{
	struct kavc_colour colour = params->colour;

	colour.full_range |= kavc_coded_formats[params->codec].range ==
			     KAVC_RANGE_FULL;
	return colour;
}
