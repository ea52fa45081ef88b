// SPDX-License-Identifier: GPL-2.0
/*
 * A libFuzzer target for what the tool reads. It runs `kavc encode` or `kavc
 * decode` on a file or pipe, with a backend that codes nothing and instead
 * compares each frame or chunk with the file. An input is the eight bytes of
 * struct choices, then the file. It also runs `kavc analyze`, which does decode.
 */
#include <ctype.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>

#include "script.h"
#include "userspace/cli/backend.h"
#include "userspace/cli/commands.h"
#include "userspace/cli/report.h"

/* Several times what the tool reads at once, and within a pipe's limit. */
#define MAX_FILE (256 * 1024)
#define Y4M_MAX_LINE 4096
#define MAX_DECODED_PIXELS (64 * 64)

#define DECODE 0x01
#define PIPE 0x02
#define RAW_SIZE 0x04
#define REPEAT 0x08
#define READ_ERROR 0x10
#define LARGE 0x20
/* The format is chosen, not H.264 to encode or by content to decode. */
#define CODEC 0x40
#define ANALYZE 0x80

static struct choices {
	u8 flags;
	/* Of raw frames; when decoding, the way to cut. */
	u8 format;
	u8 width;
	u8 height;
	/* Of lines; with CODEC, also which. */
	u8 padding;
	/* Seeds the lengths of reads and their mishaps; 0 for whole reads. */
	u8 stutter;
	/* The end of the file comes again and again. */
	u8 repeated_bytes;
	u8 repeats;
} choices;

static struct {
	u8 data[MAX_FILE];
	size_t size;
	/* Bytes that the backend has been given or has seen skipped. */
	size_t at;
	/* It is neither in a container nor decoded on its way. */
	bool verbatim;
} file;

static struct {
	/* libFuzzer's own calls pass through the wrappers too. */
	bool active;
	u32 state;
	bool failed;
} reads;

/*
 * Stands in for stderr while the tool runs. It is never closed: libavformat, if
 * loaded meanwhile, brings a libstdc++ that flushes it at exit.
 */
static struct {
	FILE *stream;
	char *text;
	size_t size;
} messages;

ssize_t __real_read(int fd, void *to, size_t size);
ssize_t __wrap_read(int fd, void *to, size_t size);
int __real_poll(struct pollfd *fds, nfds_t count, int timeout_ms);
int __wrap_poll(struct pollfd *fds, nfds_t count, int timeout_ms);
typeof(kavc_decoder_create) __real_kavc_decoder_create;
typeof(kavc_decoder_create) __wrap_kavc_decoder_create;

/* Large frames would take the time, and the decoder has fuzzers of its own. */
int __wrap_kavc_decoder_create(struct kavc_host *host,
			       const struct kavc_decoder_config *config,
			       struct kavc_decoder **decoder,
			       struct kavc_error *error)
{
	struct kavc_decoder_config small = *config;

	small.max_pixels = MAX_DECODED_PIXELS;
	return __real_kavc_decoder_create(host, &small, decoder, error);
}

static u32 draw(void)
{
	reads.state = reads.state * 1664525 + 1013904223;
	return reads.state >> 16;
}

static int draw_mishap(void)
{
	switch (draw() % 16) {
	case 0:
		return -EINTR;
	case 1:
		return -EAGAIN;
	case 2:
		reads.failed = choices.flags & READ_ERROR;
		return reads.failed ? -EIO : 0;
	default:
		return 0;
	}
}

ssize_t __wrap_read(int fd, void *to, size_t size)
{
	size_t most = size;
	ssize_t got;

	if (!reads.active)
		return __real_read(fd, to, size);
	if (choices.stutter) {
		errno = -draw_mishap();
		if (errno)
			return -1;
		most = 1 + draw() % (choices.stutter + file.size / 16);
	}
	/* So that a look past the data shows, even inside the buffer. */
	ASAN_UNPOISON_MEMORY_REGION(to, size);
	got = __real_read(fd, to, MIN(size, most));
	require(got >= 0, "cannot read the file");
	ASAN_POISON_MEMORY_REGION((u8 *)to + got, size - got);
	return got;
}

int __wrap_poll(struct pollfd *fds, nfds_t count, int timeout_ms)
{
	if (reads.active && choices.stutter && !timeout_ms && draw() % 4 == 0)
		return 0;
	return __real_poll(fds, count, timeout_ms);
}

static bool comes_next(const void *data, size_t size)
{
	return size <= file.size - file.at &&
	       !memcmp(file.data + file.at, data, size);
}

static void expect(const u8 *data, size_t size)
{
	require(comes_next(data, size), "what is read is not in the file");
	file.at += size;
}

static bool skip_line(const char *start)
{
	const u8 *line = file.data + file.at;
	const u8 *end = memchr(line, '\n',
			       MIN(file.size - file.at, Y4M_MAX_LINE));

	if (!end || !comes_next(start, strlen(start)))
		return false;
	file.at += end + 1 - line;
	return true;
}

static void expect_frame(const struct kavc_picture *picture)
{
	u32 width = kavc_layout_pixel_bytes(picture->layout) * picture->width;

	for (int i = 0; i < 3 && picture->plane[i]; i++) {
		u32 bytes = i ? (width + 1) / 2 * (picture->plane[2] ? 1 : 2) :
				width;

		for (u32 y = 0; y < (picture->height + !!i) >> !!i; y++)
			expect(picture->plane[i] + y * picture->stride[i],
			       bytes);
	}
}

/* Luma is only padded, whatever happens to chroma. */
static void expect_converted(const struct kavc_planar *shape,
			     const struct kavc_picture *picture)
{
	size_t end = file.at + kavc_planar_bytes(shape);

	require(end <= file.size, "a frame is longer than the file");
	for (u32 y = 0; y < shape->height; y++)
		expect(picture->plane[0] + y * picture->stride[0],
		       shape->width);
	file.at = end;
}

static void expect_end(const struct kavc_source *source,
		       const struct kavc_picture *picture)
{
	size_t bytes = kavc_layout_pixel_bytes(picture->layout) *
		       picture->width * picture->height;
	bool y4m = source->kind == KAVC_CONTENT_Y4M;

	if (y4m)
		bytes = kavc_planar_bytes(&source->shape);
	else if (picture->layout <= KAVC_LAYOUT_NV21)
		bytes += 2 * ((picture->width + 1) / 2) *
			 ((picture->height + 1) / 2);
	require(!*source->damage == (file.at == file.size),
		"damage is misjudged");
	require((y4m && !skip_line("FRAME")) || file.size - file.at < bytes,
		"a whole frame is left unread");
}

static void expect_stored(const struct kavc_source *source,
			  const struct kavc_picture *picture)
{
	const struct kavc_planar *shape = &source->shape;
	bool y4m = source->kind == KAVC_CONTENT_Y4M;

	require(!y4m || skip_line("FRAME"), "no FRAME marker");
	if (!y4m ||
	    (kavc_planar_is_420(shape) && shape->width == picture->width &&
	     shape->height == picture->height))
		expect_frame(picture);
	else
		expect_converted(shape, picture);
}

static int read_frames(struct kavc_encoding *job,
		       const struct kavc_picture *picture)
{
	struct kavc_source *source = &job->source;
	bool ready;

	file.verbatim = source->kind != KAVC_CONTENT_CODED && !job->limit_range;
	require(source->kind != KAVC_CONTENT_Y4M || skip_line(KAVC_Y4M_MAGIC),
		"no Y4M header");
	for (;;) {
		if (kavc_source_poll(source, picture, &ready) ||
		    kavc_encoding_read(job, picture))
			return KAVC_FAILED;
		if (source->ended)
			break;
		if (file.verbatim)
			expect_stored(source, picture);
		job->packets++;
	}
	if (file.verbatim)
		expect_end(source, picture);
	return KAVC_DONE;
}

/* Lines may be padded, as they are in a node's buffer. */
int kavc_software_encode(struct kavc_backend *backend,
			 struct kavc_encoding *job)
{
	struct kavc_picture picture = { job->options->format->layout,
					job->params.width, job->params.height };
	u32 stride = kavc_picture_tight_stride(&picture) + choices.padding;
	struct kavc_error error;
	u8 *memory;
	int status;

	require(!kavc_encoder_check(&job->params, &error), error.text);
	memory = malloc(
		kavc_picture_place(&picture, NULL, stride, picture.height));
	kavc_picture_place(&picture, memory, stride, picture.height);
	status = read_frames(job, &picture);
	free(memory);
	return status;
}

static bool unit_comes_next(enum kavc_codec codec)
{
	if (codec == KAVC_CODEC_JPEG)
		return comes_next("\xff\xd8", 2);
	if (codec == KAVC_CODEC_H263)
		return comes_next("\0\0", 2) &&
		       (file.data[file.at + 2] & 0xfc) == 0x80;
	return comes_next("\0\0\1", 3) ||
	       (codec == KAVC_CODEC_H264 && comes_next("\0\0\0\1", 4));
}

static void expect_chunk(const struct kavc_feed *feed)
{
	expect(feed->data, feed->size);
	if (file.at == file.size || feed->cut == KAVC_FEED_AS_READ)
		return;
	if (feed->cut == KAVC_FEED_ACCESS_UNITS)
		require(unit_comes_next(feed->codec),
			"an access unit has no start code");
	else
		require(feed->size == feed->cut, "a chunk has another size");
}

int kavc_software_decode(struct kavc_backend *backend,
			 struct kavc_decoding *job)
{
	struct kavc_feed *feed = &job->feed;

	file.verbatim = !feed->demux;
	while (!feed->ended) {
		kavc_feed_ready(feed);
		if (kavc_feed_next(feed))
			return KAVC_FAILED;
		if (file.verbatim)
			expect_chunk(feed);
		kavc_feed_take(feed, feed->size);
		job->frames++;
	}
	require(!file.verbatim ||
			(file.at == file.size && feed->total == file.size),
		"the stream ends early");
	return KAVC_DONE;
}

static void compose_file(const u8 *data, size_t size)
{
	size_t end = MIN(size, MAX_FILE);
	size_t period = MIN(choices.repeated_bytes, end);
	size_t repeats = choices.repeats << (choices.flags & LARGE ? 6 : 0);

	memcpy(file.data, data, end);
	file.size = end;
	file.at = 0;
	if (choices.flags & REPEAT)
		file.size = MIN(end + period * repeats, MAX_FILE);
	for (; end < file.size; end += period, period *= 2)
		memcpy(file.data + end, file.data + end - period,
		       MIN(period, file.size - end));
}

/* Makes the file the standard input, which the tool does not close. */
static void offer_file(void)
{
	int ends[2];

	if (choices.flags & PIPE) {
		require(!pipe(ends) &&
				fcntl(ends[1], F_SETPIPE_SZ, MAX_FILE) > 0,
			"cannot make a pipe");
	} else {
		ends[0] = memfd_create("input", 0);
		ends[1] = dup(ends[0]);
	}
	require(write(ends[1], file.data, file.size) == file.size,
		"cannot write the file");
	lseek(ends[0], 0, SEEK_SET);
	dup2(ends[0], STDIN_FILENO);
	close(ends[0]);
	close(ends[1]);
}

static int run_encode(struct kavc_options *options)
{
	u32 formats = 0, scale = choices.flags & LARGE ? 4 : 1;

	while (kavc_raw_formats[formats].name &&
	       !kavc_raw_formats[formats].decoded_only)
		formats++;
	options->command = KAVC_ENCODE;
	options->output = "/dev/null";
	kavc_encoder_codec_defaults(&options->params, options->codec,
				    KAVC_PRESET_FAST);
	if (choices.flags & RAW_SIZE) {
		options->format = &kavc_raw_formats[choices.format % formats];
		options->params.width = 16 + choices.width * scale;
		options->params.height = 16 + choices.height * scale;
	}
	return kavc_encode_command(options);
}

static int run_decode(struct kavc_options *options)
{
	options->command = KAVC_DECODE;
	options->null = true;
	if (choices.format % 4 == 1)
		options->feed = 1 + file.size / 512 + choices.width +
				choices.height * 512;
	else if (choices.format % 4)
		options->feed = KAVC_FEED_ACCESS_UNITS;
	return kavc_decode_command(options);
}

static int run_analyze(struct kavc_options *options)
{
	options->command = KAVC_ANALYZE;
	options->last_picture = UINT64_MAX;
	options->csv = choices.format % 4 == 1;
	options->json = choices.format % 4 == 2;
	options->macroblocks = options->json;
	if (choices.format % 4 == 3)
		options->html = "/dev/null";
	else
		options->output = "/dev/null";
	file.verbatim = false;
	return kavc_analyze_command(options);
}

/* Whatever the file holds, the tool says whole lines that are safe to show. */
static void check_message(const char *text, size_t size)
{
	require(size > sizeof("kavc: ") && text[size - 1] == '\n',
		"the tool says nothing");
	for (size_t i = 0; i < size - 1; i++)
		require(!iscntrl((u8)text[i]) ||
				!strncmp(text + i, "\nkavc: ", 7),
			"a message has a control code");
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct kavc_options options = {
		.input = "-",
		.software = true,
		.threads = 1,
		.format = KAVC_RAW_YU12,
	};
	FILE *real_stderr = stderr;
	int status;

	if (size < sizeof(choices))
		return 0;
	memcpy(&choices, data, sizeof(choices));
	compose_file(data + sizeof(choices), size - sizeof(choices));
	offer_file();
	options.has_codec = choices.flags & CODEC;
	if (options.has_codec)
		options.codec = choices.padding % KAVC_CODED_FORMATS;

	if (!messages.stream)
		messages.stream = open_memstream(&messages.text,
						 &messages.size);
	rewind(messages.stream);
	stderr = messages.stream;
	reads = (typeof(reads)){ .active = true, .state = choices.stutter };
	if (choices.flags & ANALYZE)
		status = run_analyze(&options);
	else if (choices.flags & DECODE)
		status = run_decode(&options);
	else
		status = run_encode(&options);
	reads.active = false;
	fflush(stderr);
	stderr = real_stderr;

	require(status >= KAVC_DONE && status <= KAVC_DAMAGED,
		"the status is unknown");
	require(!reads.failed || status == KAVC_FAILED, "a read error is lost");
	require(status || !file.verbatim || file.at == file.size,
		"success on part of a file");
	check_message(messages.text, messages.size);
	return 0;
}
