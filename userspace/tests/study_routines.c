// SPDX-License-Identifier: GPL-2.0
/*
 * study_routines NAME NUMBER...: calls one of the study's routines, and prints
 * lines of numbers. Those that work on pictures read QCIF planes from stdin.
 */
#include <stdlib.h>
#include <string.h>

#include "userspace/cli/study/codebook.h"
#include "userspace/cli/study/coders.h"
#include "userspace/cli/study/curve.h"
#include "userspace/cli/study/huffman.h"
#include "userspace/cli/study/intra.h"
#include "userspace/cli/study/matching.h"
#include "userspace/cli/study/transform.h"

#define MOST 65536

static char **unread;
static struct kavc_tape tape;
static u8 plane[KAVC_CLIP_SAMPLES];

static double next(void)
{
	if (!*unread)
		exit(kavc_misused("too few numbers"));
	return atof(*unread++);
}

/* A list is its length, and then its numbers. */
static u32 next_list(u32 *values)
{
	u32 count = next();

	for (u32 i = 0; i < count; i++)
		values[i] = next();
	return count;
}

static void next_bits(void)
{
	for (int count = next(); count; count--)
		kavc_tape_put(&tape, next(), 1);
}

static bool next_plane(u8 *to)
{
	return fread(to, KAVC_CLIP_SAMPLES, 1, stdin);
}

static void print_list(const u32 *values, size_t count)
{
	for (size_t i = 0; i < count; i++)
		printf("%d ", values[i]);
	puts("");
}

static void print_tape(void)
{
	struct kavc_tape copy = tape;

	while (copy.read < copy.written)
		printf("%llu ", kavc_tape_get(&copy, 1));
	puts("");
}

static void check(int status)
{
	if (status)
		exit(status);
}

/* KIND SIDE INVERSE, and a line or a block. */
static void transform(void)
{
	int kind = next(), side = next(), count = 0;
	struct kavc_transform own = kavc_make_transform(kind, side);
	double values[KAVC_TRANSFORM_MAX_AREA];

	if (next())
		own = kavc_invert_transform(&own);
	while (*unread)
		values[count++] = next();
	if (count == side)
		kavc_transform_line(&own, values, 1);
	else
		kavc_transform_block(&own, values);
	for (int i = 0; i < count; i++)
		printf("%.9f ", values[i]);
}

static void quantisers(void)
{
	for (int qp = 0; qp <= KAVC_ENCODER_MAX_QP; qp++)
		printf("%g %d %d %d %d\n", kavc_h264_step(qp),
		       kavc_h264_shift(qp), kavc_h264_multiplier(qp, 0, 0),
		       kavc_h264_multiplier(qp, 1, 1),
		       kavc_h264_multiplier(qp, 0, 1));
}

/* COUNTS BITS: the entropy, lengths, codes, f, I and A, and the bits' symbols. */
static void huffman(void)
{
	static u32 counts[MOST];
	u32 alphabet = next_list(counts);
	struct kavc_side_table table;
	struct kavc_huffman code;

	check(kavc_huffman_alloc(&code, alphabet));
	check(kavc_huffman_set_lengths(&code, counts));
	kavc_huffman_grow(&code);
	check(kavc_side_table_make(&table, &code));
	printf("%.9f\n", kavc_entropy(counts, alphabet));
	for (u32 i = 0; i < alphabet; i++)
		printf("%d%c", code.lengths[i], i + 1 < alphabet ? ' ' : '\n');
	for (u32 i = 0; i < alphabet; i++)
		printf("%llu%c", code.codes[i], i + 1 < alphabet ? ' ' : '\n');
	print_list(table.leaves, KAVC_HUFFMAN_LEVELS);
	print_list(table.inner, KAVC_HUFFMAN_LEVELS);
	print_list(table.symbols, alphabet);
	for (next_bits(); tape.read < tape.written;)
		printf("%u ", kavc_side_table_read(&table, &tape));
	puts("");
	free(table.symbols);
	kavc_huffman_free(&code);
}

/* ALPHABET, LENGTH CODE for each, BITS: d' and the steps, the array, symbols. */
static void array(void)
{
	struct kavc_jump_table table;
	struct kavc_huffman code;

	check(kavc_huffman_alloc(&code, next()));
	for (u32 i = 0; i < code.alphabet; i++) {
		code.lengths[i] = next();
		code.codes[i] = next();
	}
	check(kavc_jump_table_make(&table, &code));
	print_list(table.nodes, table.size);
	for (next_bits(); tape.read < tape.written;)
		printf("%u ", kavc_jump_table_read(&table, &tape));
	printf("\n%d %llu\n", table.full_depth, tape.steps);
	free(table.nodes);
	kavc_huffman_free(&code);
}

/* STARTS SYMBOLS BITS: the symbols' code, and as many symbols from the bits. */
static void arithmetic(void)
{
	static u32 starts[MOST], symbols[MOST];
	u32 alphabet = next_list(starts) - 1;
	struct kavc_message message = { symbols, next_list(symbols) };

	kavc_narrow(&tape, &message, starts, alphabet);
	print_tape();
	tape.read = tape.written;
	next_bits();
	kavc_widen(&tape, &message, starts, alphabet);
	print_list(symbols, message.count);
}

/* DEPTH SIZES SYMBOLS. */
static struct kavc_message next_message(void)
{
	static u32 symbols[MOST];
	static u8 sizes[MOST];
	struct kavc_message message = { symbols, 0, next(), sizes };

	message.blocks = next_list(symbols);
	for (size_t i = 0; i < message.blocks; i++)
		sizes[i] = symbols[i];
	message.count = next_list(symbols);
	return message;
}

/* CODER and a message: the bits, where the table ends, and what they decode to. */
static void code(void)
{
	static const struct kavc_coder *const coders[] = {
		&kavc_huffman_by_sides, &kavc_huffman_by_array,
		&kavc_arithmetic_coder, &kavc_tga_coder,
		&kavc_window_coder,	&kavc_deflate_coder,
		&kavc_word_coder,	&kavc_huffman_word_coder,
	};
	const struct kavc_coder *coder = coders[(int)next()];
	struct kavc_message message = next_message();

	check(coder->encode(&tape, &message));
	print_tape();
	printf("%llu\n", tape.table_end);
	memset(message.symbols, 0xff, message.count * sizeof(u32));
	check(coder->decode(&tape, &message));
	print_list(message.symbols, message.count);
}

static void events(void)
{
	static u32 made[2 * MOST];
	struct kavc_message message = next_message();

	print_list(made, kavc_make_events(made, &message));
}

static void golomb(void)
{
	while (*unread) {
		kavc_tape_put_number(&tape, next());
		print_tape();
		tape.read = tape.written;
	}
}

/* Returns the mode that predicts a block exactly if just one does, or -1. */
static int find_mode(bool hevc, int side, int x, int y)
{
	int modes = hevc ? KAVC_HEVC_MODES : side == 16 ? 4 : 9, found = -1;
	struct kavc_edge edge = kavc_edge_of(plane, x, y, side);
	u8 block[KAVC_INTRA_MAX_SIDE * KAVC_INTRA_MAX_SIDE];

	for (int mode = 0; mode < modes; mode++) {
		bool same = true;

		(hevc ? kavc_predict_hevc : kavc_predict_h264)(block, &edge,
							       mode);
		for (int i = 0; i < side && same; i++)
			same = !memcmp(block + i * side,
				       plane + (y + i) * KAVC_CLIP_WIDTH + x,
				       side);
		if (same && found >= 0)
			return -1;
		if (same)
			found = mode;
	}
	return found;
}

/* HEVC SIDE: a line of find_mode() for each plane. */
static void modes(void)
{
	int hevc = next(), side = next();

	while (next_plane(plane)) {
		for (int y = 0; y < KAVC_CLIP_HEIGHT; y += side)
			for (int x = 0; x < KAVC_CLIP_WIDTH; x += side)
				printf("%d ", find_mode(hevc, side, x, y));
		puts("");
	}
}

/* SIDE X Y MODE. */
static void hevc(void)
{
	u8 block[KAVC_INTRA_MAX_SIDE * KAVC_INTRA_MAX_SIDE];
	int side = next(), x = next(), y = next();
	struct kavc_edge edge;

	next_plane(plane);
	edge = kavc_edge_of(plane, x, y, side);
	kavc_predict_hevc(block, &edge, next());
	for (int i = 0; i < side * side; i++)
		printf("%d%c", block[i], (i + 1) % side ? ' ' : '\n');
}

/* KIND: the weights, and the first line's errors. */
static void dpcm(void)
{
	const struct kavc_clip clip = { .frames = 1, .samples = plane };
	struct kavc_dpcm own;

	next_plane(plane);
	own = kavc_dpcm_fit(next(), &clip);
	printf("%f %f %f\n", own.weights[0], own.weights[1], own.weights[2]);
	for (int x = 0; x < KAVC_CLIP_WIDTH; x++)
		printf("%d ", plane[x] - kavc_dpcm_predict(&own, plane, x, 0));
}

/* Takes two planes. A line for each criterion, and the pel-recursive prediction. */
static void motion(void)
{
	static u8 current[KAVC_CLIP_SAMPLES], prediction[KAVC_CLIP_SAMPLES];
	int at = 64 * KAVC_CLIP_WIDTH + 64;
	const struct kavc_search_request request = {
		current + at,
		KAVC_CLIP_WIDTH,
		plane + at,
		KAVC_CLIP_WIDTH,
		16,
		16,
		{ -64, 64, -64, 64 },
	};

	next_plane(plane);
	next_plane(current);
	for (int i = KAVC_BY_MAD; i <= KAVC_BY_CORRELATION; i++) {
		u64 operations = 0;
		struct kavc_whole_vector best = kavc_match(&request, i, 7,
							   &operations);

		printf("%d %d %.9f %llu\n", best.x, best.y,
		       kavc_mismatch(&request, i, best), operations);
	}
	kavc_predict_recursively(prediction, current, plane);
	for (int i = 0; i < KAVC_CLIP_SAMPLES; i++)
		printf("%d ", prediction[i]);
}

/* SIZE: the words trained on a plane's runs of 16 bytes, and each run's word. */
static void codebook(void)
{
	static struct kavc_pyramid vectors[KAVC_CLIP_SAMPLES / 16];
	static struct kavc_codebook book;
	u64 operations = 0;

	next_plane(plane);
	for (size_t i = 0; i < KAVC_COUNT(vectors); i++)
		vectors[i] = kavc_pyramid_of(plane + 16 * i, 4);
	check(kavc_codebook_train(&book, next(), vectors, KAVC_COUNT(vectors)));
	for (int i = 0; i < 16 * book.size; i++)
		printf("%d ", book.words[i / 16].samples[i % 16]);
	puts("");
	for (size_t i = 0; i < KAVC_COUNT(vectors); i++)
		printf("%d ", kavc_codebook_descend(&book, &vectors[i], 0,
						    &operations));
}

/* RATE PSNR for the points of two curves. */
static void curves(void)
{
	struct kavc_curve both[2];

	for (int i = 0; i < 2 * KAVC_CURVE_POINTS; i++) {
		struct kavc_point *point =
			&both[i / KAVC_CURVE_POINTS]
				 .points[i % KAVC_CURVE_POINTS];

		point->x = next();
		point->y = next();
	}
	printf("%f %f\n", kavc_curve_gain(&both[0], &both[1]),
	       kavc_curve_cost(&both[0], &both[1]));
}

static const struct routine {
	const char *name;
	void (*run)(void);
} routines[] = {
	{ "transform", transform },
	{ "quantisers", quantisers },
	{ "huffman", huffman },
	{ "array", array },
	{ "arithmetic", arithmetic },
	{ "code", code },
	{ "events", events },
	{ "golomb", golomb },
	{ "modes", modes },
	{ "hevc", hevc },
	{ "dpcm", dpcm },
	{ "motion", motion },
	{ "codebook", codebook },
	{ "curves", curves },
};

int main(int argc, char **argv)
{
	for (size_t i = 0; i < KAVC_COUNT(routines) && argc > 1; i++) {
		if (strcmp(argv[1], routines[i].name))
			continue;
		unread = argv + 2;
		routines[i].run();
		free(tape.data);
		return KAVC_DONE;
	}
	return kavc_misused("no such routine");
}
