// SPDX-License-Identifier: GPL-2.0
#include <glob.h>
#include <linux/videodev2.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "calls.h"
#include "random.h"
#include "streams.h"
#include "userspace/fuzz/generator/generator.h"

/* Where a unit has most of what is not macroblocks. */
#define HEADER_BYTES 12
#define START_CODE "\0\0\1"
#define START_CODE_SIZE 3
/* Enough for about ten frames. */
#define GENERATOR_CHOICES 2048

static struct seeds {
	u32 fourcc;
	const char *pattern;
	struct bytes *streams;
	u32 count;
} all_seeds[] = {
	{ V4L2_PIX_FMT_H264, "seeds/*" },
	{ V4L2_PIX_FMT_H263, "seeds-H263/*" },
	{ V4L2_PIX_FMT_MPEG4, "seeds-MPG4/*" },
	{ V4L2_PIX_FMT_MPEG2, "seeds-MPG2/*" },
	{ V4L2_PIX_FMT_JPEG, "seeds-JPEG/*" },
	{ V4L2_PIX_FMT_MJPEG, "seeds-JPEG/*" },
};

struct bytes read_file(const char *path)
{
	FILE *file = fopen(path, "rb");
	struct stat status;
	struct bytes bytes;

	if (!file || fstat(fileno(file), &status))
		die("%s: %m", path);
	bytes = (struct bytes){ malloc(status.st_size), status.st_size };
	if (!bytes.data || fread(bytes.data, bytes.size, 1, file) != 1)
		die("cannot read %s", path);
	fclose(file);
	return bytes;
}

void write_file(const char *path, struct bytes bytes)
{
	FILE *file = fopen(path, "wb");

	if (!file || fwrite(bytes.data, 1, bytes.size, file) != bytes.size ||
	    fclose(file))
		die("%s: %m", path);
}

static void load(struct seeds *seeds)
{
	glob_t paths;

	if (glob(seeds->pattern, 0, NULL, &paths))
		die("there are no streams in %s", seeds->pattern);
	seeds->count = paths.gl_pathc;
	seeds->streams = calloc(seeds->count, sizeof(*seeds->streams));
	if (!seeds->streams)
		die("out of memory");
	for (u32 i = 0; i < seeds->count; i++) {
		struct bytes *stream = &seeds->streams[i];

		*stream = read_file(paths.gl_pathv[i]);
		stream->size = kavc_min(stream->size, MAX_STREAM_SIZE);
	}
	globfree(&paths);
}

void load_seeds(void)
{
	for (int i = 0; i < ARRAY_SIZE(all_seeds); i++)
		load(&all_seeds[i]);
}

struct bytes random_seed_of(u32 fourcc)
{
	const struct seeds *seeds = all_seeds;

	while (seeds->fourcc != fourcc)
		seeds++;
	return seeds->streams[below(seeds->count)];
}

struct bytes random_seed(void)
{
	return random_seed_of(V4L2_PIX_FMT_H264);
}

/* The first start code from @at on, or else the end. */
static size_t next_unit(struct bytes stream, size_t at)
{
	u8 *found = memmem(stream.data + at, stream.size - at, START_CODE,
			   START_CODE_SIZE);

	return found ? found - stream.data : stream.size;
}

/* Short units are as likely as long ones. It is empty if there are none. */
static struct bytes random_unit(struct bytes stream)
{
	struct bytes unit = { stream.data, 0 };
	size_t at = next_unit(stream, 0), end;

	for (u32 seen = 1; at < stream.size; seen++, at = end) {
		end = next_unit(stream, at + 1);
		if (one_in(seen))
			unit = (struct bytes){ stream.data + at, end - at };
	}
	return unit;
}

/* Puts @new, which lies elsewhere, in the place of @old, if there is room. */
static void splice(struct bytes *stream, struct bytes old, struct bytes new)
{
	u8 *rest = old.data + old.size;

	if (stream->size - old.size + new.size > MAX_STREAM_SIZE)
		return;
	memmove(old.data + new.size, rest, stream->data + stream->size - rest);
	memcpy(old.data, new.data, new.size);
	stream->size += new.size - old.size;
}

static void damage(struct bytes *stream, struct bytes origin)
{
	struct bytes unit = random_unit(*stream), nothing = { origin.data, 0 };
	struct bytes before = { unit.data, 0 }, tail;
	u32 at = below(unit.size), run = 1 + below(16);

	if (unit.size <= START_CODE_SIZE)
		return;
	tail = (struct bytes){ unit.data + at, unit.size - at };

	switch (below(10)) {
	case 0 ... 2:
		at = below(kavc_min(unit.size - START_CODE_SIZE, HEADER_BYTES));
		unit.data[START_CODE_SIZE + at] ^= 1 << below(8);
		break;
	case 3:
		*tail.data ^= 1 << below(8);
		break;
	case 4:
		for (u32 i = 0; i < run && i < tail.size; i++)
			tail.data[i] = random_word();
		break;
	case 5:
		memset(tail.data, one_in(2) ? 0 : 0xff,
		       kavc_min(run, tail.size));
		break;
	case 6:
		splice(stream, tail, nothing);
		break;
	case 7:
		splice(stream, unit, nothing);
		break;
	case 8:
		splice(stream, before, random_unit(origin));
		break;
	default:
		splice(stream, one_in(2) ? before : unit,
		       random_unit(random_seed()));
	}
}

/* Damage to bytes seldom gives an illegal value in a header that still parses. */
static struct bytes illegal_stream(u8 *room)
{
	static u8 choices[GENERATOR_CHOICES], made[GENERATOR_MAX_BYTES];
	struct bytes stream = { room };

	choices_from_seed(choices, sizeof(choices), random_word());
	stream.size = kavc_min(generate_stream(made, choices, sizeof(choices),
					       GENERATE_WILD),
			       MAX_STREAM_SIZE);
	memcpy(room, made, stream.size);
	return stream;
}

struct bytes damaged_stream(u8 *room)
{
	struct bytes origin = random_seed(), stream = { room, origin.size };

	if (one_in(2))
		return illegal_stream(room);

	memcpy(room, origin.data, origin.size);
	do {
		for (u32 blows = 1 + below(one_in(4) ? 12 : 3); blows--;)
			damage(&stream, origin);
	} while (stream.size == origin.size &&
		 !memcmp(room, origin.data, origin.size));
	return stream;
}
