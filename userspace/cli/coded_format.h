/* SPDX-License-Identifier: GPL-2.0 */
/* The coded formats, and all that the tool does differently for each. */
#ifndef KAVC_CLI_CODED_FORMAT_H
#define KAVC_CLI_CODED_FORMAT_H

#include "codec/include/encoder.h"
#include "units.h"
#include "values.h"

#define KAVC_CODED_FORMATS (KAVC_CODEC_JPEG + 1)

/* Sets of formats. */
#define KAVC_FOR(name) (1 << KAVC_CODEC_##name)
#define KAVC_FOR_ALL ((1 << KAVC_CODED_FORMATS) - 1)
#define KAVC_FOR_VIDEO (KAVC_FOR_ALL & ~KAVC_FOR(JPEG))
/* Those with a header for the whole sequence, which tells its level and colour. */
#define KAVC_FOR_SEQUENCES (KAVC_FOR_VIDEO & ~KAVC_FOR(H263))

/**
 * enum kavc_range - the range of samples in a format's streams
 * @KAVC_RANGE_DECLARED: a stream says which it has
 * @KAVC_RANGE_LIMITED: always 16 to 235
 * @KAVC_RANGE_FULL: always 0 to 255
 */
enum kavc_range {
	KAVC_RANGE_DECLARED,
	KAVC_RANGE_LIMITED,
	KAVC_RANGE_FULL,
};

/**
 * struct kavc_coded_format - what --codec can name
 * @name: for --codec
 * @extensions: of a bare stream, the usual one first; the rest may be NULL
 * @ffmpeg_codec: FFmpeg's name for the codec
 * @containers: those that can hold it, a bit for each &enum kavc_container_id
 * @syntax: how a stream falls into units
 * @profiles: for --profile
 * @levels: for --level, or NULL if they go by their numbers
 * @min_qp: the lowest quantiser
 * @max_qp: the highest
 * @max_bframes: the most B pictures in a row
 * @max_refs: the most pictures that a P picture chooses among
 * @partitions: the KAVC_PARTITION_* sizes that it has
 * @range: of its samples
 * @any_size: frames are not padded to an even size of 16 or more
 * @centred_chroma: chroma lies between the columns of luma, not on the even ones
 */
struct kavc_coded_format {
	const char *name;
	const char *extensions[4];
	const char *ffmpeg_codec;
	u32 containers;
	const struct kavc_syntax *syntax;
	const struct kavc_choice *profiles;
	const struct kavc_choice *levels;
	u32 min_qp;
	u32 max_qp;
	u32 max_bframes;
	u32 max_refs;
	u32 partitions;
	enum kavc_range range;
	bool any_size;
	bool centred_chroma;
};

/* By &enum kavc_codec. */
extern const struct kavc_coded_format kavc_coded_formats[KAVC_CODED_FORMATS];

/* Leaves @codec alone if @extension, in either case, is no bare stream's. */
bool kavc_codec_by_extension(const char *extension, enum kavc_codec *codec);

/* Of the stream. That of @params is the colour of the pictures that are sent. */
struct kavc_colour kavc_coded_colour(const struct kavc_encoder_params *params);

#endif
