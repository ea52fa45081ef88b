// SPDX-License-Identifier: GPL-2.0
/* The options that choose the encoder's tools and the stream's structure. */
#include <string.h>

#include "option_table.h"
#include "report.h"
#include "values.h"

#define MAX_MBS (KAVC_ENCODER_MAX_PIXELS / 256)

static int set_preset(struct kavc_options *o, const char *name,
		      const char *text)
{
	static const struct kavc_choice presets[] = {
		{ "fastest", KAVC_PRESET_FASTEST },
		{ "fast", KAVC_PRESET_FAST },
		{ "balanced", KAVC_PRESET_BALANCED },
		{ "slow", KAVC_PRESET_SLOW },
		{},
	};
	u32 preset = 0;
	int status = kavc_option_choose(name, text, presets, &preset);

	kavc_encoder_codec_defaults(&o->params, o->codec, preset);
	return status;
}

static int set_codec(struct kavc_options *o, const char *name, const char *text)
{
	struct kavc_choice codecs[KAVC_CODED_FORMATS + 1] = {};

	for (int id = 0; id < KAVC_CODED_FORMATS; id++)
		codecs[id] = (struct kavc_choice){ kavc_coded_formats[id].name,
						   id };
	if (kavc_option_choose(name, text, codecs, &o->codec))
		return KAVC_USAGE;
	o->has_codec = true;
	kavc_encoder_codec_defaults(&o->params, o->codec, KAVC_PRESET_BALANCED);
	return KAVC_DONE;
}

static int set_profile(struct kavc_options *o, const char *name,
		       const char *text)
{
	return kavc_option_choose(name, text, kavc_options_coded(o)->profiles,
				  &o->params.profile);
}

/* The core knows which numbers are levels. */
static int set_level(struct kavc_options *o, const char *name, const char *text)
{
	const struct kavc_choice *levels = kavc_options_coded(o)->levels;
	u32 major, minor = 0;

	if (levels)
		return kavc_option_choose(name, text, levels, &o->params.level);
	if (!strcasecmp(text, "1b")) {
		o->params.level = 9;
		return KAVC_DONE;
	}
	if ((!kavc_parse_number(text, &major) &&
	     !kavc_parse_pair(text, ".", &major, &minor)) ||
	    !major || major > 9 || minor > 9)
		return kavc_misused(
			"--%s %s is not a level such as 1b, 3 or 4.1", name,
			text);
	o->params.level = 10 * major + minor;
	return KAVC_DONE;
}

static int set_tune(struct kavc_options *o, const char *name, const char *text)
{
	static const struct kavc_choice tunings[] = { { "psnr", true }, {} };
	u32 psnr = false;
	int status = kavc_option_choose(name, text, tunings, &psnr);

	o->params.tune_psnr = psnr;
	return status;
}

static int set_gop(struct kavc_options *o, const char *name, const char *text)
{
	return kavc_option_range(name, text, 0, INT32_MAX, &o->params.gop);
}

static int set_key_frames(struct kavc_options *o, const char *name,
			  const char *text)
{
	char *rest = strdupa(text), *item;

	while ((item = strsep(&rest, ","))) {
		if (o->key_frame_count == KAVC_MAX_KEY_FRAMES)
			return kavc_misused("--%s takes at most %u frames",
					    name, KAVC_MAX_KEY_FRAMES);
		if (kavc_option_range(name, item, 0, UINT32_MAX,
				      &o->key_frames[o->key_frame_count++]))
			return KAVC_USAGE;
	}
	return KAVC_DONE;
}

static int no_scene_cuts(struct kavc_options *o, const char *name,
			 const char *text)
{
	o->params.scene_cuts = false;
	return KAVC_DONE;
}

static int set_bframes(struct kavc_options *o, const char *name,
		       const char *text)
{
	if (kavc_option_range(name, text, 0, KAVC_ENCODER_MAX_BFRAMES,
			      &o->params.bframes))
		return KAVC_USAGE;
	if (o->params.bframes > kavc_options_coded(o)->max_bframes)
		return kavc_option_lacking(o, name, text);
	return KAVC_DONE;
}

static int set_lookahead(struct kavc_options *o, const char *name,
			 const char *text)
{
	return kavc_option_range(name, text, 0, KAVC_ENCODER_MAX_LOOKAHEAD,
				 &o->params.lookahead);
}

static int set_refs(struct kavc_options *o, const char *name, const char *text)
{
	if (kavc_option_range(name, text, 1, KAVC_ENCODER_MAX_REFS,
			      &o->params.refs))
		return KAVC_USAGE;
	if (o->params.refs > kavc_options_coded(o)->max_refs)
		return kavc_option_lacking(o, name, text);
	return KAVC_DONE;
}

static int set_partitions(struct kavc_options *o, const char *name,
			  const char *text)
{
	static const struct kavc_choice sizes[] = {
		{ "all", KAVC_PARTITION_ALL },
		{ "16x16", KAVC_PARTITION_16X16 },
		{ "16x8", KAVC_PARTITION_16X8 },
		{ "8x16", KAVC_PARTITION_8X16 },
		{ "8x8", KAVC_PARTITION_8X8 },
		{ "8x4", KAVC_PARTITION_8X4 },
		{ "4x8", KAVC_PARTITION_4X8 },
		{ "4x4", KAVC_PARTITION_4X4 },
		{},
	};
	char *rest = strdupa(text), *item;

	o->params.partitions = 0;
	while ((item = strsep(&rest, ","))) {
		u32 bits = 0;

		if (kavc_option_choose(name, item, sizes, &bits))
			return KAVC_USAGE;
		bits &= kavc_options_coded(o)->partitions;
		if (!bits)
			return kavc_option_lacking(o, name, item);
		o->params.partitions |= bits;
	}
	return KAVC_DONE;
}

static int set_search(struct kavc_options *o, const char *name,
		      const char *text)
{
	return kavc_option_choose(name, text, kavc_search_names, &o->search);
}

static int set_range(struct kavc_options *o, const char *name, const char *text)
{
	if (!strcasecmp(text, "adaptive")) {
		o->adaptive_range = true;
		o->search = o->search ?: KAVC_SEARCH_FULL;
		return KAVC_DONE;
	}
	o->has_range = true;
	return kavc_option_range(name, text, 1,
				 o->search ? KAVC_SEARCH_MAX_RANGE :
					     KAVC_ENCODER_MAX_SEARCH_RANGE,
				 &o->params.search_range);
}

static int no_cabac(struct kavc_options *o, const char *name, const char *text)
{
	o->params.cabac = false;
	return KAVC_DONE;
}

static int no_8x8(struct kavc_options *o, const char *name, const char *text)
{
	o->params.transform8 = false;
	return KAVC_DONE;
}

static int no_weighted(struct kavc_options *o, const char *name,
		       const char *text)
{
	o->params.weighted = false;
	return KAVC_DONE;
}

static int set_low_delay(struct kavc_options *o, const char *name,
			 const char *text)
{
	o->params.low_delay = true;
	return KAVC_DONE;
}

static int set_slice_mbs(struct kavc_options *o, const char *name,
			 const char *text)
{
	return kavc_option_range(name, text, 0, MAX_MBS, &o->params.slice_mbs);
}

static int set_slice_bytes(struct kavc_options *o, const char *name,
			   const char *text)
{
	return kavc_option_range(name, text, KAVC_ENCODER_MIN_SLICE_BYTES,
				 INT32_MAX, &o->params.slice_bytes);
}

static int set_intra_refresh(struct kavc_options *o, const char *name,
			     const char *text)
{
	return kavc_option_range(name, text, 0, KAVC_ENCODER_MAX_REFRESH,
				 &o->params.intra_refresh);
}

static int set_aud(struct kavc_options *o, const char *name, const char *text)
{
	o->params.delimiters = true;
	return KAVC_DONE;
}

static int no_repeat_headers(struct kavc_options *o, const char *name,
			     const char *text)
{
	o->params.repeat_headers = false;
	return KAVC_DONE;
}

static int set_restart_interval(struct kavc_options *o, const char *name,
				const char *text)
{
	return kavc_option_range(name, text, 0,
				 KAVC_ENCODER_MAX_RESTART_INTERVAL,
				 &o->params.restart_interval);
}

static int set_huffman(struct kavc_options *o, const char *name,
		       const char *text)
{
	static const struct kavc_choice tables[] = {
		{ "standard", false },
		{ "optimised", true },
		{},
	};
	u32 optimised = false;
	int status = kavc_option_choose(name, text, tables, &optimised);

	o->params.optimise_huffman = optimised;
	return status;
}

/* clang-format off */
const struct kavc_option kavc_coding_options[] = {
	{ "codec", "NAME", KAVC_ENCODE | KAVC_DECODE | KAVC_ANALYZE, set_codec,
	  "h264, h263, mpeg4, mpeg2 or jpeg; default by content\n"
	  KAVC_HELP_INDENT "to decode, and by extension or else h264 to encode" },
	{ "preset", "NAME", KAVC_ENCODE, set_preset,
	  "fastest, fast, balanced (the default) or slow" },
	{ "profile", "NAME", KAVC_ENCODE, set_profile,
	  "for H.264: baseline, main or high (the default)" },
	{ "level", "NAME", KAVC_ENCODE, set_level,
	  "the lowest level to declare, such as 4.1, 0b or main",
	  KAVC_FOR_SEQUENCES },
	{ "tune", "NAME", KAVC_ENCODE, set_tune,
	  "psnr: spend bits for PSNR rather than for the eye" },
	{ "gop", "N", KAVC_ENCODE, set_gop,
	  "most frames between key frames; 0 for no limit",
	  KAVC_FOR_VIDEO },
	{ "key-frames", "LIST", KAVC_ENCODE, set_key_frames,
	  "force key frames there, counting from 0",
	  KAVC_FOR_VIDEO },
	{ "no-scene-cuts", NULL, KAVC_ENCODE, no_scene_cuts,
	  "do not begin a new scene with a key frame",
	  KAVC_FOR_VIDEO },
	{ "bframes", "N", KAVC_ENCODE, set_bframes,
	  "most B pictures in a row: H.264 and MPEG-2, 0 to 16",
	  KAVC_FOR_VIDEO },
	{ "lookahead", "N", KAVC_ENCODE, set_lookahead,
	  "frames seen before one is coded, 0 to 60",
	  KAVC_FOR_VIDEO },
	{ "refs", "N", KAVC_ENCODE, set_refs,
	  "reference pictures: H.264, 1 to 16",
	  KAVC_FOR_VIDEO },
	{ "partitions", "LIST", KAVC_ENCODE, set_partitions,
	  "all, or some of 16x16,16x8,8x16,8x8,8x4,4x8,4x4;\n"
	  KAVC_HELP_INDENT "H.263 and MPEG-4 have 16x16 and 8x8",
	  KAVC_FOR_VIDEO },
	{ "search", "NAME", KAVC_ENCODE, set_search,
	  "preset, or in the process: full, winner, pyramid,\n"
	  KAVC_HELP_INDENT "three-step, diamond, hex, hierarchical or mad",
	  KAVC_FOR_VIDEO },
	{ "range", "N", KAVC_ENCODE, set_range,
	  "the reach of the motion search in samples, or adaptive",
	  KAVC_FOR_VIDEO },
	{ "no-cabac", NULL, KAVC_ENCODE, no_cabac,
	  "use CAVLC",
	  KAVC_FOR(H264) },
	{ "no-8x8", NULL, KAVC_ENCODE, no_8x8,
	  "do without the 8x8 transform",
	  KAVC_FOR(H264) },
	{ "no-weighted", NULL, KAVC_ENCODE, no_weighted,
	  "do without weighted prediction",
	  KAVC_FOR(H264) },
	{ "low-delay", NULL, KAVC_ENCODE, set_low_delay,
	  "one frame in, one out" },
	{ "slice-mbs", "N", KAVC_ENCODE, set_slice_mbs,
	  "most macroblocks in a slice",
	  KAVC_FOR(H264) },
	{ "slice-bytes", "N", KAVC_ENCODE, set_slice_bytes,
	  "most bytes in a slice, from 100",
	  KAVC_FOR(H264) },
	{ "intra-refresh", "N", KAVC_ENCODE, set_intra_refresh,
	  "refresh over N frames in place of key frames",
	  KAVC_FOR(H264) },
	{ "aud", NULL, KAVC_ENCODE, set_aud,
	  "begin each frame with an access unit delimiter",
	  KAVC_FOR(H264) },
	{ "no-repeat-headers", NULL, KAVC_ENCODE, no_repeat_headers,
	  "write the stream's headers only once",
	  KAVC_FOR_SEQUENCES },
	{ "huffman", "NAME", KAVC_ENCODE, set_huffman,
	  "standard tables, or optimised ones for each picture",
	  KAVC_FOR(JPEG) },
	{ "restart-interval", "N", KAVC_ENCODE, set_restart_interval,
	  "macroblocks from one restart marker to the next",
	  KAVC_FOR(JPEG) },
	{}
};

/* clang-format on */
