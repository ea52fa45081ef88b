// SPDX-License-Identifier: GPL-2.0
/*
 * A libFuzzer target for the decoder, whose input is the stream itself. The
 * input's length picks how it is decoded.
 */
#include "userspace/fuzz/decoder_check.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static const size_t chunks[] = { 0, 0, 23, 301 };
	struct trial trial = {
		/* Small, so that an input takes milliseconds. */
		.config.max_side = 256,
		.config.max_pixels = 128 * 96,
		.config.drain_at_end_mark = size % 5 == 1,
		.config.limit_delay = size % 7 == 1,
		.config.max_delay = size / 7 % 3,
		.threads = 1,
		.shuffle_seed = size + 1,
		.layout = size % 3,
		.eager = size / 4 % 2,
		.chunk = chunks[size % 4],
		.drain_at = size % 11 == 1 ? size / 2 : 0,
		.seek_at = size % 16 == 15 ? size / 2 : 0,
		.failing_alloc = size % 32 == 7 ? 1 + size / 32 % 24 : 0,
	};

	check_decoder(data, size, &trial);
	return 0;
}
