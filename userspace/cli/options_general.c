// SPDX-License-Identifier: GPL-2.0
/* The options about files, raw frames and where the coding is done. */
#include <stdio.h>
#include <string.h>

#include "feed.h"
#include "option_table.h"
#include "report.h"
#include "values.h"

#define CODING (KAVC_ENCODE | KAVC_DECODE)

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

static int set_container(struct kavc_options *o, const char *name,
			 const char *text)
{
	/* The last two are both a bare stream. */
	static const struct kavc_choice names[] = {
		{ "mp4" },  { "mov" },	{ "3gp" },  { "mkv" }, { "ts" },
		{ "m2ts" }, { "none" }, { "h264" }, {},
	};
	u32 unused;

	o->container = text;
	return kavc_option_choose(name, text, names, &unused);
}

static int set_psnr(struct kavc_options *o, const char *name, const char *text)
{
	o->psnr = true;
	return KAVC_DONE;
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
	if (o->search)
		return kavc_misused(
			"%s works only in the process, not with --device",
			kavc_needs_process(o));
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
	return kavc_option_range(name, text, 1, KAVC_MAX_THREADS, &o->threads);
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
	const struct kavc_choice cpus[] = {
		{ kavc_cpu_name(KAVC_CPU_SCALAR), KAVC_CPU_SCALAR },
		{ best == KAVC_CPU_SCALAR ? NULL : kavc_cpu_name(best), best },
		{}
	};

	return kavc_option_choose(name, text, cpus, &o->cpu);
}

static int set_size(struct kavc_options *o, const char *name, const char *text)
{
	if (kavc_parse_size(text, &o->params.width, &o->params.height))
		return KAVC_DONE;
	return kavc_misused(
		"--%s %s is not a size such as 1280x720, 720p or cif", name,
		text);
}

static int set_format(struct kavc_options *o, const char *name,
		      const char *text)
{
	char names[160] = "";

	for (const struct kavc_raw_format *f = kavc_raw_formats; f->name; f++) {
		size_t used = strlen(names);

		if (o->command == KAVC_DECODE ? !f->decodable : f->decoded_only)
			continue;
		if (kavc_raw_format_named(f, text)) {
			o->format = f;
			o->has_format = true;
			return KAVC_DONE;
		}
		snprintf(names + used, sizeof(names) - used, "%s%s",
			 used ? ", " : "", f->name);
	}
	return kavc_misused("--%s %s is not available; there is: %s", name,
			    text, names);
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
	static const struct kavc_choice names[] = { { "bt601", 0 },
						    { "pal", 1 },
						    { "bt709", 2 },
						    { "bt2020", 3 },
						    {} };
	u32 index = 0;
	int status = kavc_option_choose(name, text, names, &index);

	o->params.colour = colours[index];
	return status;
}

static int set_full_range(struct kavc_options *o, const char *name,
			  const char *text)
{
	if (kavc_options_coded(o)->range == KAVC_RANGE_LIMITED)
		return kavc_option_lacking(o, name, text);
	o->params.colour.full_range = true;
	return KAVC_DONE;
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

static int set_length(struct kavc_options *o, const char *name,
		      const char *text)
{
	return kavc_option_range(name, text, 1, KAVC_MAX_LENGTH, &o->length);
}

static int set_only(struct kavc_options *o, const char *name, const char *text)
{
	for (const char *c = text;
	     *c >= '1' && *c <= '0' + KAVC_EXPERIMENTS && strchr(",", c[1]);
	     c += 2) {
		o->experiments |= 1 << (*c - '1');
		if (!c[1])
			return KAVC_DONE;
	}
	return kavc_misused(
		"--%s %s is not a list of numbers from 1 to %u, such as 1,4,7",
		name, text, KAVC_EXPERIMENTS);
}

/* clang-format off */
const struct kavc_option kavc_general_options[] = {
	{ "output", "FILE", CODING | KAVC_ANALYZE, set_output,
	  "where to write, also as -o; - is standard output" },
	{ "output", "DIR", KAVC_STUDY, set_output,
	  "the folder to write, also as -o; it is made if need be" },
	{ "length", "N", KAVC_STUDY, set_length,
	  "frames to take from each clip, 1 to 1000; default 100" },
	{ "only", "LIST", KAVC_STUDY, set_only,
	  "run these experiments alone, such as 1,4,7" },
	{ "container", "NAME", KAVC_ENCODE, set_container,
	  "mp4, mov, 3gp, mkv, ts, m2ts or none; else by extension" },
	{ "null", NULL, KAVC_DECODE, set_null,
	  "discard the frames" },
	{ "size", "WxH", KAVC_ENCODE | KAVC_STUDY, set_size,
	  "of raw input; also 720p, 1080p, qcif, cif and the like" },
	{ "colour", "NAME", KAVC_ENCODE, set_colour,
	  "bt601, pal, bt709 or bt2020; RGB is converted to it",
	  KAVC_FOR_SEQUENCES },
	{ "full-range", NULL, KAVC_ENCODE | KAVC_STUDY, set_full_range,
	  "the samples span 0 to 255; RGB is converted to that" },
	{ "format", "FOURCC", CODING | KAVC_STUDY, set_format,
	  "of raw frames: YU12, YV12, NV12, NV21; to encode, also\n"
	  KAVC_HELP_INDENT "YUYV, UYVY, GREY, RGB3, BGR3, XR24 and the like;\n"
	  KAVC_HELP_INDENT "from JPEG, also 422P, NV16, YUYV, YM24, NV24, GREY" },
	{ "fps", "RATE", CODING | KAVC_STUDY, set_fps,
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
	{ "psnr", NULL, KAVC_ENCODE, set_psnr,
	  "report PSNR and SSIM against the input" },
	{ "threads", "N", CODING | KAVC_STUDY, set_threads,
	  "1 to 32; default one per processor" },
	{ "cpu", "NAME", CODING | KAVC_STUDY, set_cpu,
	  "scalar, avx2 or neon; default the fastest" },
	{ "quiet", NULL, CODING | KAVC_ANALYZE | KAVC_STUDY, set_quiet,
	  "report only failure and damage" },
	{ "help", NULL, CODING | KAVC_DEVICES | KAVC_ANALYZE | KAVC_STUDY, set_help,
	  "print this" },
	{}
};

/* clang-format on */
