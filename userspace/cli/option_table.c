// SPDX-License-Identifier: GPL-2.0
/* What each option means. */
#include <stdio.h>
#include <string.h>

#include "feed.h"
#include "option_table.h"
#include "report.h"
#include "values.h"

#define DEFAULT_QP 23
#define CODING (KAVC_ENCODE | KAVC_DECODE)

/* A list of these ends with a NULL name. */
struct choice {
	const char *name;
	u32 value;
};

static int choose(const char *name, const char *text,
		  const struct choice *choices, u32 *value)
{
	char names[160] = "";

	for (const struct choice *c = choices; c->name; c++) {
		size_t used = strlen(names);

		if (!strcasecmp(text, c->name)) {
			*value = c->value;
			return KAVC_DONE;
		}
		snprintf(names + used, sizeof(names) - used, "%s%s",
			 used ? ", " : "", c->name);
	}
	return kavc_misused("--%s %s is not available; there is: %s", name,
			    text, names);
}

static int in_range(const char *name, const char *text, u32 low, u32 high,
		    u32 *value)
{
	if (kavc_parse_number(text, value) && *value >= low && *value <= high)
		return KAVC_DONE;
	return kavc_misused("--%s %s is not a whole number from %u to %u", name,
			    text, low, high);
}

static int set_help(struct kavc_options *o, const char *name, const char *text)
{
	o->help = true;
	return KAVC_DONE;
}

static int set_quiet(struct kavc_options *o, const char *name, const char *text)
{
	kavc_report_quietly();
	return KAVC_DONE;
}

static int set_path(const char *name, const char *text, const char **path)
{
	*path = text;
	return *text ? KAVC_DONE : kavc_misused("--%s needs a path", name);
}

static int set_output(struct kavc_options *o, const char *name,
		      const char *text)
{
	return set_path(name, text, &o->output);
}

static int set_null(struct kavc_options *o, const char *name, const char *text)
{
	o->null = true;
	if (o->output)
		return kavc_misused("--null and -o exclude each other");
	return KAVC_DONE;
}

static int set_y4m(struct kavc_options *o, const char *name, const char *text)
{
	o->y4m = true;
	return KAVC_DONE;
}

static int set_device(struct kavc_options *o, const char *name,
		      const char *text)
{
	return set_path(name, text, &o->device);
}

static int set_software(struct kavc_options *o, const char *name,
			const char *text)
{
	o->software = true;
	if (o->device)
		return kavc_misused(
			"--software and --device exclude each other");
	return KAVC_DONE;
}

static int set_recon(struct kavc_options *o, const char *name, const char *text)
{
	if (o->device)
		return kavc_misused(
			"--recon works only in the process, not with --device");
	return set_path(name, text, &o->recon);
}

static int set_threads(struct kavc_options *o, const char *name,
		       const char *text)
{
	return in_range(name, text, 1, KAVC_MAX_THREADS, &o->threads);
}

const char *kavc_cpu_name(enum kavc_cpu cpu)
{
	static const char *const names[] = {
		[KAVC_CPU_BEST] = "best",
		[KAVC_CPU_SCALAR] = "scalar",
		[KAVC_CPU_AVX2] = "avx2",
		[KAVC_CPU_NEON] = "neon",
	};

	return cpu < KAVC_COUNT(names) ? names[cpu] : "unknown";
}

static int set_cpu(struct kavc_options *o, const char *name, const char *text)
{
	enum kavc_cpu best = kavc_cpu_best();
	const struct choice cpus[] = {
		{ kavc_cpu_name(KAVC_CPU_SCALAR), KAVC_CPU_SCALAR },
		{ best == KAVC_CPU_SCALAR ? NULL : kavc_cpu_name(best), best },
		{}
	};

	return choose(name, text, cpus, &o->cpu);
}

static int set_size(struct kavc_options *o, const char *name, const char *text)
{
	if (kavc_parse_pair(text, "xX", &o->params.width, &o->params.height) &&
	    o->params.width && o->params.height)
		return KAVC_DONE;
	return kavc_misused("--%s %s is not a size such as 1280x720", name,
			    text);
}

static int set_format(struct kavc_options *o, const char *name,
		      const char *text)
{
	static const struct choice layouts[] = {
		{ "YU12", KAVC_LAYOUT_I420 },
		{ "I420", KAVC_LAYOUT_I420 },
		{ "yuv420p", KAVC_LAYOUT_I420 },
		{ "NV12", KAVC_LAYOUT_NV12 },
		{},
	};

	return choose(name, text, layouts, &o->layout);
}

static int set_fps(struct kavc_options *o, const char *name, const char *text)
{
	if (kavc_parse_ratio(text, &o->frame_rate))
		return KAVC_DONE;
	return kavc_misused(
		"--%s %s is not a rate such as 25, 29.97 or 30000/1001", name,
		text);
}

static int set_colour(struct kavc_options *o, const char *name,
		      const char *text)
{
	static const struct kavc_colour colours[] = {
		{ .primaries = 6, .transfer = 6, .matrix = 6 },
		{ .primaries = 5, .transfer = 6, .matrix = 5 },
		{ .primaries = 1, .transfer = 1, .matrix = 1 },
		{ .primaries = 9, .transfer = 1, .matrix = 9 },
	};
	static const struct choice names[] = { { "bt601", 0 },
					       { "pal", 1 },
					       { "bt709", 2 },
					       { "bt2020", 3 },
					       {} };
	u32 index = 0;
	int status = choose(name, text, names, &index);

	o->params.colour = colours[index];
	return status;
}

static int set_full_range(struct kavc_options *o, const char *name,
			  const char *text)
{
	o->params.colour.full_range = true;
	return KAVC_DONE;
}

void kavc_options_use_preset(struct kavc_options *o, enum kavc_preset preset)
{
	kavc_encoder_defaults(&o->params, preset);
	o->params.low_delay = true;
	o->params.rate_mode = KAVC_RATE_QP;
	o->params.qp_i = DEFAULT_QP;
	o->params.qp_p = DEFAULT_QP;
}

static int set_preset(struct kavc_options *o, const char *name,
		      const char *text)
{
	static const struct choice presets[] = {
		{ "fast", KAVC_PRESET_FAST },
		{},
	};
	u32 preset = 0;
	int status = choose(name, text, presets, &preset);

	kavc_options_use_preset(o, preset);
	return status;
}

static int set_codec(struct kavc_options *o, const char *name, const char *text)
{
	static const struct choice codecs[] = {
		{ "h264", KAVC_CODEC_H264 },
		{},
	};

	return choose(name, text, codecs, &o->params.codec);
}

static int set_profile(struct kavc_options *o, const char *name,
		       const char *text)
{
	static const struct choice profiles[] = {
		{ "baseline", KAVC_PROFILE_BASELINE },
		{},
	};

	return choose(name, text, profiles, &o->params.profile);
}

static int set_low_delay(struct kavc_options *o, const char *name,
			 const char *text)
{
	o->params.low_delay = true;
	return KAVC_DONE;
}

static int set_tune(struct kavc_options *o, const char *name, const char *text)
{
	static const struct choice tunings[] = { { "psnr", true }, {} };
	u32 psnr = false;
	int status = choose(name, text, tunings, &psnr);

	o->params.tune_psnr = psnr;
	return status;
}

static int set_bitrate(struct kavc_options *o, const char *name,
		       const char *text)
{
	u64 bitrate;

	if (!kavc_parse_scaled(text, &bitrate) ||
	    bitrate < KAVC_ENCODER_MIN_BITRATE ||
	    bitrate > KAVC_ENCODER_MAX_BITRATE)
		return kavc_misused(
			"--%s %s is not from %u to %u bits per second, such as 2500k or 2.5M",
			name, text, KAVC_ENCODER_MIN_BITRATE,
			KAVC_ENCODER_MAX_BITRATE);
	o->params.rate_mode = KAVC_RATE_BITRATE;
	o->params.bitrate = bitrate;
	return KAVC_DONE;
}

static int set_qp(struct kavc_options *o, const char *name, const char *text)
{
	int status;

	if (o->params.rate_mode != KAVC_RATE_QP)
		return kavc_misused("--qp and --bitrate exclude each other");
	status = in_range(name, text, 0, KAVC_ENCODER_MAX_QP, &o->params.qp_p);
	o->params.qp_i = o->params.qp_p;
	return status;
}

static int refuse_rate_mode(struct kavc_options *o, const char *name,
			    const char *text)
{
	return kavc_misused(
		"--%s%s%s is not available; there is: --qp, --bitrate as an average",
		name, *text ? " " : "", text);
}

static int set_gop(struct kavc_options *o, const char *name, const char *text)
{
	return in_range(name, text, 0, INT32_MAX, &o->params.gop);
}

static int set_key_frames(struct kavc_options *o, const char *name,
			  const char *text)
{
	char *rest = strdupa(text), *item;

	while ((item = strsep(&rest, ","))) {
		if (o->key_frame_count == KAVC_MAX_KEY_FRAMES)
			return kavc_misused("--%s takes at most %u frames",
					    name, KAVC_MAX_KEY_FRAMES);
		if (in_range(name, item, 0, UINT32_MAX,
			     &o->key_frames[o->key_frame_count++]))
			return KAVC_USAGE;
	}
	return KAVC_DONE;
}

static int check_bframes(struct kavc_options *o, const char *name,
			 const char *text)
{
	static const struct choice counts[] = { { "0", 0 }, {} };
	u32 count;

	return choose(name, text, counts, &count);
}

static int set_refs(struct kavc_options *o, const char *name, const char *text)
{
	return in_range(name, text, 1, KAVC_ENCODER_MAX_REFS, &o->params.refs);
}

static int set_partitions(struct kavc_options *o, const char *name,
			  const char *text)
{
	static const struct choice sizes[] = {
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

		if (choose(name, item, sizes, &bits))
			return KAVC_USAGE;
		o->params.partitions |= bits;
	}
	return KAVC_DONE;
}

static int refuse_search(struct kavc_options *o, const char *name,
			 const char *text)
{
	return kavc_misused(
		"--%s %s is not available; there is only the preset's search, with --range",
		name, text);
}

static int set_range(struct kavc_options *o, const char *name, const char *text)
{
	return in_range(name, text, 1, KAVC_ENCODER_MAX_SEARCH_RANGE,
			&o->params.search_range);
}

static int set_feed(struct kavc_options *o, const char *name, const char *text)
{
	if (!strcasecmp(text, "au")) {
		o->feed = KAVC_FEED_ACCESS_UNITS;
		return KAVC_DONE;
	}
	if (kavc_parse_number(text, &o->feed) && o->feed &&
	    o->feed <= KAVC_FEED_MAX_BYTES)
		return KAVC_DONE;
	return kavc_misused("--%s %s is neither au nor from 1 to %u bytes",
			    name, text, KAVC_FEED_MAX_BYTES);
}

/* clang-format off */
const struct kavc_option kavc_option_table[KAVC_MAX_OPTIONS] = {
	{ "output", "FILE", CODING, set_output,
	  "where to write, also as -o; - is standard output" },
	{ "null", NULL, KAVC_DECODE, set_null,
	  "discard the frames" },
	{ "preset", "NAME", KAVC_ENCODE, set_preset,
	  "fast, the default" },
	{ "codec", "NAME", KAVC_ENCODE, set_codec,
	  "h264, the default" },
	{ "profile", "NAME", KAVC_ENCODE, set_profile,
	  "baseline (Constrained Baseline), the default" },
	{ "low-delay", NULL, KAVC_ENCODE, set_low_delay,
	  "one frame in, one out; the default" },
	{ "tune", "NAME", KAVC_ENCODE, set_tune,
	  "psnr: spend bits for PSNR rather than for the eye" },
	{ "bitrate", "BITS", KAVC_ENCODE, set_bitrate,
	  "average bits per second, such as 2500k or 2.5M" },
	{ "qp", "N", KAVC_ENCODE, set_qp,
	  "the quantiser of every picture, 0 to 51; default 23" },
	{ "crf", "N", KAVC_ENCODE, refuse_rate_mode },
	{ "quality", "N", KAVC_ENCODE, refuse_rate_mode },
	{ "cbr", NULL, KAVC_ENCODE, refuse_rate_mode },
	{ "vbv", "BITS", KAVC_ENCODE, refuse_rate_mode },
	{ "gop", "N", KAVC_ENCODE, set_gop,
	  "frames between key frames; 0 for only the first" },
	{ "key-frames", "LIST", KAVC_ENCODE, set_key_frames,
	  "force key frames there, counting from 0" },
	{ "bframes", "N", KAVC_ENCODE, check_bframes,
	  "0, the default" },
	{ "refs", "N", KAVC_ENCODE, set_refs,
	  "reference pictures, 1 to 16" },
	{ "partitions", "LIST", KAVC_ENCODE, set_partitions,
	  "all, or some of 16x16,16x8,8x16,8x8,8x4,4x8,4x4" },
	{ "search", "NAME", KAVC_ENCODE, refuse_search },
	{ "range", "N", KAVC_ENCODE, set_range,
	  "the reach of the motion search, in samples" },
	{ "size", "WxH", KAVC_ENCODE, set_size,
	  "of raw input" },
	{ "colour", "NAME", KAVC_ENCODE, set_colour,
	  "label the samples bt601, pal, bt709 or bt2020" },
	{ "full-range", NULL, KAVC_ENCODE, set_full_range,
	  "label the samples as spanning 0 to 255" },
	{ "format", "FOURCC", CODING, set_format,
	  "of raw frames: YU12 (I420), the default, or NV12" },
	{ "fps", "RATE", CODING, set_fps,
	  "frames per second, in place of the input's" },
	{ "y4m", NULL, KAVC_DECODE, set_y4m,
	  "write Y4M whatever the output is called" },
	{ "feed", "au|BYTES", KAVC_DECODE, set_feed,
	  "send whole access units, or chunks of that size" },
	{ "device", "PATH", CODING | KAVC_DEVICES, set_device,
	  "use this node, or fail" },
	{ "software", NULL, CODING, set_software,
	  "run the codec in this process" },
	{ "recon", "FILE", KAVC_ENCODE, set_recon,
	  "also write what a decoder will show; in the process" },
	{ "threads", "N", CODING, set_threads,
	  "1 to 32; default one per processor" },
	{ "cpu", "NAME", CODING, set_cpu,
	  "scalar or avx2; default the fastest" },
	{ "quiet", NULL, CODING, set_quiet,
	  "report only failure and damage" },
	{ "help", NULL, CODING | KAVC_DEVICES, set_help,
	  "print this" },
	{}
};

/* clang-format on */
