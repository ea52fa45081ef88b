/* SPDX-License-Identifier: GPL-2.0 */
/* A fuzzer's input, read as a list of choices. */
#ifndef KAVC_FUZZ_SCRIPT_H
#define KAVC_FUZZ_SCRIPT_H

#include <sanitizer/asan_interface.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "codec/include/platform.h"

#define COUNT(array) (sizeof(array) / sizeof(*(array)))

/* For a target's own loops over bytes, which would take most of the time. */
#define UNWATCHED \
	__attribute__((no_sanitize("address", "undefined", "coverage")))

struct script {
	const u8 *data;
	size_t size;
};

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static inline void require(bool condition, const char *what)
{
	if (!condition) {
		dprintf(STDERR_FILENO, "fuzzer: %s\n", what);
		abort();
	}
}

/* Zeros follow the end, so every input is a whole script. */
static inline u8 take_byte(struct script *script)
{
	if (!script->size)
		return 0;
	script->size--;
	return *script->data++;
}

static inline u32 take_word(struct script *script)
{
	u32 word = 0;

	for (int i = 0; i < 4; i++)
		word = word << 8 | take_byte(script);
	return word;
}

#endif
