// SPDX-License-Identifier: GPL-2.0
/* A libFuzzer target for the H.263 decoder, whose input is the stream itself. */
#include "userspace/fuzz/decoder_check.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	check_stream(KAVC_CODEC_H263, data, size);
	return 0;
}
