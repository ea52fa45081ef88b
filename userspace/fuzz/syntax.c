// SPDX-License-Identifier: GPL-2.0
/*
 * A libFuzzer target for the decoder, whose input steers the generator of
 * well-formed streams. Its first bytes pick how the stream is decoded.
 * KAVC_SAVE_STREAM names a file to write the stream to, for a look at a finding.
 */
#include <stdio.h>
#include <stdlib.h>

#include "userspace/fuzz/decoder_check.h"
#include "userspace/fuzz/generator/generator.h"

struct settings {
	u8 threads, shuffle_seed, layout, padding, delay, chunk, upset, place;
};

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

/* Most streams are left in peace, since only those can be compared. */
static void choose_upset(struct trial *trial, const struct settings *settings,
			 size_t size)
{
	size_t place = size * settings->place / 256;

	switch (settings->upset % 32) {
	case 1:
	case 2:
		trial->drain_at = place;
		break;
	case 3:
	case 4:
		trial->seek_at = place;
		break;
	case 5:
		trial->abandon = true;
		break;
	case 6:
		trial->failing_alloc = 1 + settings->place % 64;
		break;
	case 7:
		trial->config.max_pixels = 16 * (1 + settings->place);
		break;
	case 8:
		trial->memory_limit = 4096 * (1 + settings->place);
		break;
	}
}

static void save(const u8 *stream, size_t size, const char *path)
{
	FILE *file = fopen(path, "wb");

	if (!file || fwrite(stream, 1, size, file) != size || fclose(file))
		perror(path);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static const u16 chunks[] = { 0, 0, 0, 0, 0, 7, 61, 997 };
	static u8 stream[GENERATOR_MAX_BYTES];
	const char *path = getenv("KAVC_SAVE_STREAM");
	struct settings settings;
	struct trial trial;

	if (size < sizeof(settings))
		return 0;
	memcpy(&settings, data, sizeof(settings));
	size = generate_stream(stream, data + sizeof(settings),
			       size - sizeof(settings), GENERATE_WILD);
	if (path)
		save(stream, size, path);
	trial = (struct trial){
		.config.max_side = 16 * GENERATOR_MAX_SIDE_MBS,
		.config.max_pixels = 256 * GENERATOR_MAX_MBS,
		.config.drain_at_end_mark = settings.delay & 1,
		.config.limit_delay = settings.delay >= 192,
		.config.max_delay = settings.delay / 2 % 4,
		.threads = settings.threads % 8,
		.shuffle_seed = settings.shuffle_seed,
		.layout = settings.layout % 3,
		.padding = settings.padding % 4,
		.eager = settings.chunk >= 128,
		.chunk = chunks[settings.chunk % ARRAY_SIZE(chunks)],
	};
	/* A pause costs as much as a macroblock, so their number is bounded. */
	if (trial.chunk)
		trial.chunk += size / 512;
	choose_upset(&trial, &settings, size);
	check_decoder(stream, size, &trial);
	return 0;
}
