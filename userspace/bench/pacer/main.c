// SPDX-License-Identifier: GPL-2.0
/*
 * pacer encode|decode INPUT WIDTHxHEIGHT FRAMES [OPTION...]
 *
 * Codes FRAMES frames on one thread, from input that is in its buffers before
 * the first is sent. It prints a line for each: when it went in and came out,
 * and the size of the result. The encoder is "fast", with low delay at CRF 27.
 * INPUT is a series of chunks, each a frame with a u32 of its size in front.
 *
 *   --device PATH  use this node, and not the core in this process
 *   --fwht         the node is vicodec's
 *   --lockstep     send a frame only when the one before has come out
 *   --save FILE    write the results there, as chunks
 *   --small-pages  do without huge pages, as the module does
 */
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>

#include "pacer.h"

#define FIXED_ARGUMENTS 5
#define CRF 27

static FILE *open_file(const char *path, const char *mode)
{
	FILE *file = fopen(path, mode);

	if (!file)
		err(EXIT_FAILURE, "%s", path);
	return file;
}

static void read_chunks(struct race *race, const char *path)
{
	u32 raw_size = race->params.width * race->params.height / 2 * 3;
	FILE *file = open_file(path, "rb");
	struct chunk chunk;

	while (fread(&chunk.size, sizeof(chunk.size), 1, file)) {
		if (race->chunk_count == VIDEO_MAX_FRAME)
			errx(EXIT_FAILURE, "%s has over %d chunks", path,
			     VIDEO_MAX_FRAME);
		chunk.data = malloc(chunk.size);
		if (!chunk.data || !fread(chunk.data, chunk.size, 1, file) ||
		    (!race->decoding && chunk.size != raw_size))
			errx(EXIT_FAILURE, "%s has a bad chunk", path);
		race->chunks[race->chunk_count++] = chunk;
	}
	if (!race->chunk_count)
		errx(EXIT_FAILURE, "%s is empty", path);
	fclose(file);
}

static void parse_options(struct race *race, char **word)
{
	for (; *word; word++) {
		if (!strcmp(*word, "--device") && word[1])
			race->device = *++word;
		else if (!strcmp(*word, "--fwht"))
			race->fourcc = V4L2_PIX_FMT_FWHT;
		else if (!strcmp(*word, "--lockstep"))
			race->lockstep = true;
		else if (!strcmp(*word, "--save") && word[1])
			race->save = open_file(*++word, "wb");
		else if (!strcmp(*word, "--small-pages"))
			prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
		else
			errx(EXIT_FAILURE, "%s is not understood", *word);
	}
}

static void parse_arguments(struct race *race, int argc, char **argv)
{
	struct kavc_encoder_params *params = &race->params;

	kavc_encoder_defaults(params, KAVC_PRESET_FAST);
	params->low_delay = true;
	params->crf = CRF;
	params->threads = 1;
	if (argc < FIXED_ARGUMENTS ||
	    (strcmp(argv[1], "encode") && strcmp(argv[1], "decode")) ||
	    sscanf(argv[3], "%ux%u", &params->width, &params->height) != 2 ||
	    sscanf(argv[4], "%u", &race->frames) != 1)
		errx(EXIT_FAILURE,
		     "give encode|decode INPUT WIDTHxHEIGHT FRAMES [OPTION...]");
	race->decoding = !strcmp(argv[1], "decode");
	parse_options(race, argv + FIXED_ARGUMENTS);
	read_chunks(race, argv[2]);
}

int main(int argc, char **argv)
{
	static struct race race = { .fourcc = V4L2_PIX_FMT_H264 };

	parse_arguments(&race, argc, argv);
	race.laps = calloc(race.frames, sizeof(*race.laps));
	if (!race.laps)
		err(EXIT_FAILURE, "laps");

	if (race.device)
		race_through_node(&race);
	else
		race_in_process(&race);

	if (race.save && fclose(race.save))
		err(EXIT_FAILURE, "cannot save the results");
	for (struct lap *lap = race.laps; lap < race.laps + race.frames; lap++)
		printf("%llu %llu %u\n", lap->sent, lap->done, lap->size);
	return EXIT_SUCCESS;
}
