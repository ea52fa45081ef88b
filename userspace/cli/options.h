/* SPDX-License-Identifier: GPL-2.0 */
/* The command line. */
#ifndef KAVC_CLI_OPTIONS_H
#define KAVC_CLI_OPTIONS_H

#include "coded_format.h"
#include "raw_format.h"
#include "search/search.h"

#define KAVC_MAX_KEY_FRAMES 256
#define KAVC_MAX_RATE_CHANGES 256
#define KAVC_MAX_CLIPS 16
#define KAVC_MAX_LENGTH 1000
#define KAVC_EXPERIMENTS 8

/* As bits, so that an option can name the commands that take it. */
enum kavc_command {
	KAVC_ENCODE = 0x1,
	KAVC_DECODE = 0x2,
	KAVC_DEVICES = 0x4,
	KAVC_ANALYZE = 0x8,
	KAVC_STUDY = 0x10,
};

struct kavc_rate_change {
	u32 frame;
	u32 bitrate;
};

/* Where nothing else is said, zero stands for an option that was not given. */
struct kavc_options {
	enum kavc_command command;
	bool help;
	const char *input;
	const char *output;

	const char *device;
	bool software;
	u32 threads;
	enum kavc_cpu cpu;

	/* To encode, the output's name may have implied it. */
	enum kavc_codec codec;
	bool has_codec;

	/* Never NULL. */
	const struct kavc_raw_format *format;
	bool has_format;
	struct kavc_ratio frame_rate;
	bool y4m;

	/* The preset and the options over it; the size is that of --size. */
	struct kavc_encoder_params params;
	const char *recon;
	/* The extension that counts in place of the output's. */
	const char *container;
	bool psnr;
	u32 key_frames[KAVC_MAX_KEY_FRAMES];
	u32 key_frame_count;
	struct kavc_rate_change rate_changes[KAVC_MAX_RATE_CHANGES];
	u32 rate_change_count;
	enum kavc_search_method search;
	bool has_range;
	bool adaptive_range;

	bool null;
	u32 feed;

	bool csv;
	bool json;
	bool macroblocks;
	const char *html;
	/* Those of --frames, or else 0 and UINT64_MAX. */
	u64 first_picture;
	u64 last_picture;

	/* For the study. */
	const char *clips[KAVC_MAX_CLIPS];
	u32 clip_count;
	u32 length;
	/* Those of --only, as bits from 0. */
	u32 experiments;
};

static inline const struct kavc_coded_format *
kavc_options_coded(const struct kavc_options *options)
{
	return &kavc_coded_formats[options->codec];
}

/* @argv starts at the command's name. */
int kavc_options_parse(struct kavc_options *options, enum kavc_command command,
		       int argc, char **argv);

/* The option that no node can serve, or NULL. */
const char *kavc_needs_process(const struct kavc_options *options);

/* What counts as the extension of the output of an encoding. */
const char *kavc_options_extension(const struct kavc_options *options);

/* Lists the options of the commands in the mask @commands. */
void kavc_options_print_help(unsigned int commands);

const char *kavc_cpu_name(enum kavc_cpu cpu);

#endif
