// SPDX-License-Identifier: GPL-2.0
/* Writes streams of userspace/fuzz/generator/, each made from a seed. */
#include <stdio.h>
#include <stdlib.h>

#include "userspace/fuzz/generator/generator.h"

/* Enough for about five frames, and for about forty. */
#define MIN_CHOICES 1024
#define MAX_CHOICES 6144

static const char usage[] =
	"Usage: generate_streams KIND FIRST_SEED COUNT [FOLDER]\n"
	"Writes FOLDER/KIND-SEED.264, or else all to the standard output.\n"
	"  wild     streams with illegal values\n"
	"  legal    streams without\n"
	"  common   legal streams that FFmpeg can decode too\n"
	"  choices  no streams, but inputs for the syntax fuzzer\n";

static const char *const kinds[] = {
	[GENERATE_COMMON] = "common",
	[GENERATE_LEGAL] = "legal",
	[GENERATE_WILD] = "wild",
	"choices",
};

static bool parse_number(const char *text, unsigned long *number)
{
	char *end;

	*number = strtoul(text, &end, 10);
	return *text >= '0' && *text <= '9' && !*end;
}

static bool write_one(u32 kind, unsigned long seed, const char *folder)
{
	static u8 choices[MAX_CHOICES], stream[GENERATOR_MAX_BYTES];
	size_t size = MIN_CHOICES * (1 + seed % (MAX_CHOICES / MIN_CHOICES));
	char path[PATH_MAX] = "standard output";
	const u8 *bytes = choices;
	FILE *file = stdout;

	choices_from_seed(choices, size, seed);
	if (kind <= GENERATE_WILD) {
		size = generate_stream(stream, choices, size, kind);
		bytes = stream;
	}
	if (folder) {
		snprintf(path, sizeof(path), "%s/%s-%lu%s", folder, kinds[kind],
			 seed, bytes == stream ? ".264" : "");
		file = fopen(path, "wb");
	}
	if (file && fwrite(bytes, 1, size, file) == size &&
	    !(folder ? fclose(file) : fflush(file)))
		return true;
	perror(path);
	return false;
}

int main(int argc, char **argv)
{
	unsigned long seed, count;
	u32 kind = 0;

	while (argc > 1 && kind < ARRAY_SIZE(kinds) &&
	       strcmp(argv[1], kinds[kind]))
		kind++;
	if (argc < 4 || argc > 5 || kind == ARRAY_SIZE(kinds) ||
	    !parse_number(argv[2], &seed) || !parse_number(argv[3], &count)) {
		fputs(usage, stderr);
		return 2;
	}
	while (count--)
		if (!write_one(kind, seed++, argv[4]))
			return 1;
	return 0;
}
