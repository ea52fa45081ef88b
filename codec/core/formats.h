/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The coded formats, each behind the same two interfaces. */
#ifndef KAVC_CORE_FORMATS_H
#define KAVC_CORE_FORMATS_H

#include "codec/include/picture.h"

extern const struct kavc_decoder_format kavc_h264_decoder_format;
extern const struct kavc_decoder_format kavc_h263_decoder_format;
extern const struct kavc_decoder_format kavc_mpeg4_decoder_format;
extern const struct kavc_decoder_format kavc_mpeg2_decoder_format;
extern const struct kavc_decoder_format kavc_jpeg_decoder_format;

extern const struct kavc_encoder_format kavc_h264_encoder_format;
extern const struct kavc_encoder_format kavc_h263_encoder_format;
extern const struct kavc_encoder_format kavc_mpeg4_encoder_format;
extern const struct kavc_encoder_format kavc_mpeg2_encoder_format;
extern const struct kavc_encoder_format kavc_jpeg_encoder_format;

/* Both return NULL for a format that is unknown or not built. */
const struct kavc_decoder_format *kavc_decoder_format(enum kavc_codec codec);
const struct kavc_encoder_format *kavc_encoder_format(enum kavc_codec codec);

/* Returns 0, or -EOPNOTSUPP for such a format. */
int kavc_check_codec(enum kavc_codec codec, struct kavc_error *error);

#endif
