// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The table of coded formats. objects.mk says which are built. */
#include "codec/core/formats.h"
#include "codec/core/base.h"

#define CODECS (KAVC_CODEC_JPEG + 1)

static const char *const names[CODECS] = {
	[KAVC_CODEC_H264] = "H.264",   [KAVC_CODEC_H263] = "H.263",
	[KAVC_CODEC_MPEG4] = "MPEG-4", [KAVC_CODEC_MPEG2] = "MPEG-2",
	[KAVC_CODEC_JPEG] = "JPEG",
};

static const struct {
	const struct kavc_decoder_format *decoder;
	const struct kavc_encoder_format *encoder;
} formats[CODECS] = {
	[KAVC_CODEC_H264] = { &kavc_h264_decoder_format,
			      &kavc_h264_encoder_format },
#ifdef KAVC_WITH_H263
	[KAVC_CODEC_H263] = { &kavc_h263_decoder_format,
			      &kavc_h263_encoder_format },
#endif
#ifdef KAVC_WITH_MPEG4
	[KAVC_CODEC_MPEG4] = { &kavc_mpeg4_decoder_format,
			       &kavc_mpeg4_encoder_format },
#endif
#ifdef KAVC_WITH_MPEG2
	[KAVC_CODEC_MPEG2] = { &kavc_mpeg2_decoder_format,
			       &kavc_mpeg2_encoder_format },
#endif
#ifdef KAVC_WITH_JPEG
	[KAVC_CODEC_JPEG] = { &kavc_jpeg_decoder_format,
			      &kavc_jpeg_encoder_format },
#endif
};

const char *kavc_codec_name(enum kavc_codec codec)
{
	return (u32)codec < CODECS ? names[codec] : NULL;
}

const struct kavc_decoder_format *kavc_decoder_format(enum kavc_codec codec)
{
	return (u32)codec < CODECS ? formats[codec].decoder : NULL;
}

const struct kavc_encoder_format *kavc_encoder_format(enum kavc_codec codec)
{
	return (u32)codec < CODECS ? formats[codec].encoder : NULL;
}

bool kavc_codec_is_built(enum kavc_codec codec)
{
	return kavc_decoder_format(codec);
}

int kavc_check_codec(enum kavc_codec codec, struct kavc_error *error)
{
	if (!kavc_codec_name(codec))
		return kavc_fail(error, -EOPNOTSUPP, "codec %d is unknown",
				 codec);
	if (!kavc_codec_is_built(codec))
		return kavc_fail(error, -EOPNOTSUPP,
				 "%s was left out of this build",
				 kavc_codec_name(codec));
	return 0;
}
