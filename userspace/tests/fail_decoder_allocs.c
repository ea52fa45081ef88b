// SPDX-License-Identifier: GPL-2.0
/*
 * fail_decoder_allocs [CODEC_NUMBER]
 *
 * Decodes standard input once for each allocation that it needs, with that one
 * failing, and prints their number. The host aborts if memory is left behind.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "userspace/fuzz/decoder_check.h"

int main(int argc, char **argv)
{
	static u8 stream[1 << 20];
	size_t size = fread(stream, 1, sizeof(stream), stdin);
	struct trial trial = {
		.config.codec = argc > 1 ? atoi(argv[1]) : KAVC_CODEC_H264,
		.config.max_side = KAVC_DECODER_MAX_SIDE,
		.config.max_pixels = KAVC_DECODER_MAX_PIXELS,
	};
	u32 allocs = check_decoder(stream, size, &trial).allocs;

	while (trial.failing_alloc++ < allocs) {
		int error = check_decoder(stream, size, &trial).error;

		if (error != -ENOMEM) {
			fprintf(stderr, "allocation %u fails with error %d\n",
				trial.failing_alloc, error);
			return 1;
		}
	}
	printf("%u\n", allocs);
	return 0;
}
