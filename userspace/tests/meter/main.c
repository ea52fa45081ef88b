// SPDX-License-Identifier: GPL-2.0
/*
 * work_meter decode FILE [NAME=NUMBER...]
 * work_meter encode PRESET [NAME=NUMBER...]
 *
 * Runs the core on one thread, and prints what it did as lines of NAME NUMBER.
 * The settings are members of struct meter_options and of its parameters.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>

#include "meter.h"

static enum kavc_preset find_preset(const char *name)
{
	static const char *const names[] = {
		[KAVC_PRESET_FASTEST] = "fastest",
		[KAVC_PRESET_FAST] = "fast",
		[KAVC_PRESET_BALANCED] = "balanced",
		[KAVC_PRESET_SLOW] = "slow",
	};

	for (size_t i = 0; i < sizeof(names) / sizeof(*names); i++)
		if (!strcmp(name, names[i]))
			return i;
	errx(EXIT_FAILURE, "there is no preset %s", name);
}

static void set_option(struct meter_options *options, const char *word)
{
	struct kavc_encoder_params *params = &options->params;
	char name[32];
	u32 value;

	if (sscanf(word, "%31[^=]=%u", name, &value) != 2)
		errx(EXIT_FAILURE, "%s is not NAME=NUMBER", word);

	if (!strcmp(name, "frames")) {
		options->frames = value;
	} else if (!strcmp(name, "harsh")) {
		options->harsh = value;
	} else if (!strcmp(name, "rounds")) {
		options->rounds = value;
	} else if (!strcmp(name, "failing_alloc")) {
		options->failing_alloc = value;
	} else if (!strcmp(name, "codec")) {
		/* It resets the other parameters, so it comes first. */
		kavc_encoder_codec_defaults(params, value, params->effort);
	} else if (!strcmp(name, "cpu")) {
		params->cpu = value;
	} else if (!strcmp(name, "threads")) {
		params->threads = value;
	} else if (!strcmp(name, "width")) {
		params->width = value;
	} else if (!strcmp(name, "height")) {
		params->height = value;
	} else if (!strcmp(name, "refs")) {
		params->refs = value;
	} else if (!strcmp(name, "partitions")) {
		params->partitions = value;
	} else if (!strcmp(name, "search_range")) {
		params->search_range = value;
	} else if (!strcmp(name, "scene_cuts")) {
		params->scene_cuts = value;
	} else if (!strcmp(name, "bframes")) {
		params->bframes = value;
	} else if (!strcmp(name, "lookahead")) {
		params->lookahead = value;
	} else if (!strcmp(name, "slice_bytes")) {
		params->slice_bytes = value;
	} else if (!strcmp(name, "qp")) {
		params->rate_mode = KAVC_RATE_QP;
		params->qp_i = value;
		params->qp_p = value;
		params->qp_b = value;
	} else if (!strcmp(name, "cbr")) {
		params->rate_mode = KAVC_RATE_CBR;
		params->bitrate = value;
	} else {
		errx(EXIT_FAILURE, "there is no setting %s", name);
	}
}

static void parse_arguments(struct meter_options *options, int argc,
			    char **argv)
{
	if (argc >= 3 && !strcmp(argv[1], "decode"))
		options->input = argv[2];
	else if (argc >= 3 && !strcmp(argv[1], "encode"))
		kavc_encoder_defaults(&options->params, find_preset(argv[2]));
	else
		errx(EXIT_FAILURE, "give decode FILE or encode PRESET");
	for (int i = 3; i < argc; i++)
		set_option(options, argv[i]);
}

int main(int argc, char **argv)
{
	struct meter_options options = {};
	struct meter_outcome outcome;
	struct kavc_host_usage usage;
	u32 round = 0;

	parse_arguments(&options, argc, argv);
	/* The module's memory is mapped with small pages. */
	if (options.rounds)
		prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
	do {
		const struct kavc_host_config config = {
			.failing_alloc = options.failing_alloc,
		};
		struct kavc_host *host = kavc_host_create(&config);

		if (!host)
			err(EXIT_FAILURE, "host");
		outcome = (struct meter_outcome){};
		meter_begin_round(options.rounds);
		if (options.input)
			meter_decode(host, &options, &outcome);
		else
			meter_encode(host, &options, &outcome);
		usage = kavc_host_get_usage(host);
		kavc_host_destroy(host);
	} while (++round < options.rounds);

	meter_print();
	printf("peak_bytes %zu\n", usage.peak_bytes);
	printf("allocs %u\n", usage.allocs);
	printf("starved %d\n", outcome.starved);
	printf("frames %llu\n", outcome.frames);
	printf("coded_mbs %llu\n", outcome.coded_mbs);
	printf("bytes %llu\n", outcome.bytes);
	printf("most_bytes_taken %llu\n", outcome.most_bytes_taken);
	printf("damaged %d\n", outcome.damaged);
	return EXIT_SUCCESS;
}
