// SPDX-License-Identifier: GPL-2.0
/*
 * Runs a fuzzer's target on each of the files that are named, where there is no
 * libFuzzer. A name is printed before its turn.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "codec/include/platform.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

/* The memory has the input's very size, so that a sanitizer sees its end. */
static void replay(const char *path)
{
	FILE *file = fopen(path, "rb");
	size_t size;
	u8 *data;

	if (!file || fseek(file, 0, SEEK_END))
		err(EXIT_FAILURE, "%s", path);
	size = ftell(file);
	rewind(file);
	data = malloc(size);
	if (!data || fread(data, 1, size, file) != size)
		err(EXIT_FAILURE, "%s", path);
	fclose(file);
	LLVMFuzzerTestOneInput(data, size);
	free(data);
}

int main(int argc, char **argv)
{
	for (int i = 1; i < argc; i++) {
		puts(argv[i]);
		fflush(stdout);
		replay(argv[i]);
	}
	return EXIT_SUCCESS;
}
