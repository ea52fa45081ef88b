// SPDX-License-Identifier: GPL-2.0
/* Text 5's coders of repeated symbols: TGA's runs, a sliding window, deflate. */
#include <stdlib.h>
#include <sys/param.h>
#include <zlib.h>

#include "coders.h"
#include "userspace/cli/report.h"

#define PACKET_SIZE_BITS 7
#define MAX_PACKET (1 << PACKET_SIZE_BITS)

#define WINDOW_BITS 12
#define WINDOW (1 << WINDOW_BITS)
#define MIN_COPY 2
#define MAX_COPY 258
#define MAX_TRIES 64

static void put_plainly(struct kavc_tape *tape, const struct kavc_message *from,
			size_t at, size_t count)
{
	while (count--)
		kavc_tape_put(tape, from->symbols[at++], from->depth);
}

static int encode_plainly(struct kavc_tape *tape,
			  const struct kavc_message *from)
{
	put_plainly(tape, from, 0, from->count);
	return KAVC_DONE;
}

static int decode_plainly(struct kavc_tape *tape, struct kavc_message *to)
{
	for (size_t i = 0; i < to->count; i++)
		to->symbols[i] = kavc_tape_get(tape, to->depth);
	return KAVC_DONE;
}

const struct kavc_coder kavc_plain_coder = { encode_plainly, decode_plainly };

static bool begins_run(const struct kavc_message *from, size_t at)
{
	return at + 1 < from->count &&
	       from->symbols[at] == from->symbols[at + 1];
}

static int encode_runs(struct kavc_tape *tape, const struct kavc_message *from)
{
	for (size_t at = 0, size; at < from->count; at += size) {
		size_t most = MIN(MAX_PACKET, from->count - at);
		bool run = begins_run(from, at);

		size = 1;
		while (size < most && begins_run(from, at + size - run) == run)
			size++;
		kavc_tape_put(tape, run, 1);
		kavc_tape_put(tape, size - 1, PACKET_SIZE_BITS);
		put_plainly(tape, from, at, run ? 1 : size);
	}
	return KAVC_DONE;
}

static int decode_runs(struct kavc_tape *tape, struct kavc_message *to)
{
	for (size_t at = 0; at < to->count;) {
		bool run = kavc_tape_get(tape, 1);
		size_t size = kavc_tape_get(tape, PACKET_SIZE_BITS) + 1;

		for (size_t i = 0; i < size && at < to->count; i++, at++)
			to->symbols[at] = run && i ? to->symbols[at - 1] :
						     kavc_tape_get(tape,
								   to->depth);
	}
	return KAVC_DONE;
}

const struct kavc_coder kavc_tga_coder = { encode_runs, decode_runs };

/* Chains of the places where the same two symbols begin, counted from 1. */
struct window {
	u32 newest[WINDOW];
	u32 earlier[WINDOW];
};

static u32 hash_pair(const u32 *symbols)
{
	return (symbols[0] * 67 + symbols[1]) % WINDOW;
}

/* Returns the length of the longest copy that it finds. */
static size_t find_copy(const struct window *window,
			const struct kavc_message *from, size_t at, u32 *back)
{
	size_t most = MIN(MAX_COPY, from->count - at), best = 0;
	const u32 *wanted = from->symbols + at;
	u32 place = most < MIN_COPY ? 0 : window->newest[hash_pair(wanted)];

	for (int i = 0; i < MAX_TRIES && place && at - place + 1 <= WINDOW;
	     i++) {
		size_t length = 0;

		while (length < most &&
		       from->symbols[place - 1 + length] == wanted[length])
			length++;
		if (length > best) {
			best = length;
			*back = at - place + 1;
		}
		place = window->earlier[place % WINDOW];
	}
	return best;
}

static int encode_copies(struct kavc_tape *tape,
			 const struct kavc_message *from)
{
	struct window window = {};

	for (size_t at = 0; at < from->count;) {
		u32 back = 0;
		size_t length = find_copy(&window, from, at, &back);

		kavc_tape_put(tape, length >= MIN_COPY, 1);
		if (length >= MIN_COPY) {
			kavc_tape_put(tape, back - 1, WINDOW_BITS);
			kavc_tape_put_number(tape, length - MIN_COPY);
		} else {
			length = 1;
			put_plainly(tape, from, at, length);
		}
		while (length-- && ++at < from->count) {
			u32 *newest = &window.newest[hash_pair(from->symbols +
							       at - 1)];

			window.earlier[at % WINDOW] = *newest;
			*newest = at;
		}
	}
	return KAVC_DONE;
}

static int decode_copies(struct kavc_tape *tape, struct kavc_message *to)
{
	for (size_t at = 0; at < to->count;) {
		size_t back, length;

		if (!kavc_tape_get(tape, 1)) {
			to->symbols[at++] = kavc_tape_get(tape, to->depth);
			continue;
		}
		back = kavc_tape_get(tape, WINDOW_BITS) + 1;
		length = kavc_tape_get_number(tape) + MIN_COPY;
		for (; length-- && at < to->count; at++)
			to->symbols[at] = to->symbols[at - back];
	}
	return KAVC_DONE;
}

const struct kavc_coder kavc_window_coder = { encode_copies, decode_copies };

static int encode_by_zlib(struct kavc_tape *tape,
			  const struct kavc_message *from)
{
	unsigned long size = compressBound(from->count * from->depth / 8);
	struct kavc_tape plain = {};
	u8 *packed = malloc(size);
	bool done;

	encode_plainly(&plain, from);
	done = packed && !plain.short_of_memory &&
	       compress(packed, &size, plain.data, plain.written / 8) == Z_OK;
	if (done)
		kavc_tape_put_number(tape, size);
	for (size_t i = 0; done && i < size; i++)
		kavc_tape_put(tape, packed[i], 8);
	free(plain.data);
	free(packed);
	return done ? KAVC_DONE : kavc_failed("out of memory");
}

static int decode_by_zlib(struct kavc_tape *tape, struct kavc_message *to)
{
	unsigned long bytes = to->count * to->depth / 8 + 1;
	struct kavc_tape plain = { malloc(bytes) };
	u32 size = kavc_tape_get_number(tape);
	u8 *packed = malloc(size);
	int error = Z_MEM_ERROR;

	for (u32 i = 0; packed && i < size; i++)
		packed[i] = kavc_tape_get(tape, 8);
	if (packed && plain.data)
		error = uncompress(plain.data, &bytes, packed, size);
	if (!error) {
		plain.written = 8 * bytes;
		decode_plainly(&plain, to);
	}
	free(plain.data);
	free(packed);
	return error ? kavc_failed("zlib: %s", zError(error)) : KAVC_DONE;
}

const struct kavc_coder kavc_deflate_coder = { encode_by_zlib, decode_by_zlib };
