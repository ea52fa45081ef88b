// SPDX-License-Identifier: GPL-2.0
/* Experiment 8: vector quantisation against JPEG. */
#include <stdlib.h>
#include <string.h>

#include "codebook.h"
#include "coding.h"
#include "curve.h"
#include "tape.h"

#define COLUMNS (KAVC_CLIP_WIDTH / 4)
#define FRAME_VECTORS (KAVC_CLIP_SAMPLES / KAVC_VECTOR_SAMPLES)
#define FIRST_INDEX_BITS 4
/* The point of text 3's 256 words. */
#define TEXTS_POINT (8 - FIRST_INDEX_BITS)

enum series {
	VQ,
	JPEG,
	SERIES
};

static const char *const names[SERIES] = { "vector quantisation", "JPEG" };
static const char *const search_names[] = { "full search", "pyramid search" };

/* For each codebook. @missed counts vectors that a full search matches better. */
struct result {
	struct kavc_curve curves[SERIES];
	double operations[KAVC_CURVE_POINTS];
	u64 missed[KAVC_CURVE_POINTS];
};

static struct kavc_pyramid vector_at(const u8 *plane, int nth)
{
	return kavc_pyramid_of(plane + 4 * (nth / COLUMNS * KAVC_CLIP_WIDTH +
					    nth % COLUMNS),
			       KAVC_CLIP_WIDTH);
}

static struct kavc_pyramid clip_vector(const struct kavc_clip *clip, int nth)
{
	return vector_at(kavc_clip_frame(clip, nth / FRAME_VECTORS),
			 nth % FRAME_VECTORS);
}

static int train(struct kavc_codebook *book, int size,
		 const struct kavc_clip *clip)
{
	int count = kavc_clip_stills(clip) * FRAME_VECTORS, status;
	struct kavc_pyramid *vectors = calloc(count, sizeof(*vectors));

	if (!vectors)
		return kavc_failed("out of memory");
	for (int i = 0; i < count; i++)
		vectors[i] = vector_at(kavc_clip_still(clip, i / FRAME_VECTORS),
				       i % FRAME_VECTORS);
	status = kavc_codebook_train(book, size, vectors, count);
	free(vectors);
	return status;
}

static void encode(struct kavc_tape *tape, const struct kavc_codebook *book,
		   const struct kavc_trial *trial, int nth)
{
	int count = trial->clip->frames * FRAME_VECTORS, word = 0;
	struct result *result = trial->result;
	u64 operations = 0;

	for (int i = 0; i < book->size; i++)
		for (int j = 0; j < KAVC_VECTOR_SAMPLES; j++)
			kavc_tape_put(tape, book->words[i].samples[j], 8);
	for (int i = 0; i < count; i++) {
		struct kavc_pyramid vector = clip_vector(trial->clip, i);
		int best = kavc_codebook_search(book, &vector);

		word = kavc_codebook_descend(book, &vector, word, &operations);
		kavc_tape_put(tape, word, FIRST_INDEX_BITS + nth);
		result->missed[nth] +=
			kavc_vector_distance(&book->words[word], &vector) !=
			kavc_vector_distance(&book->words[best], &vector);
	}
	result->operations[nth] = (double)operations / count;
}

/* Returns the PSNR of what the tape holds. */
static double decode(struct kavc_tape *tape, const struct kavc_clip *clip,
		     int index_bits)
{
	struct kavc_codebook book = { 1 << index_bits };
	u64 error = 0;

	for (int i = 0; i < book.size; i++)
		for (int j = 0; j < KAVC_VECTOR_SAMPLES; j++)
			book.words[i].samples[j] = kavc_tape_get(tape, 8);
	for (int i = 0; i < clip->frames * FRAME_VECTORS; i++) {
		struct kavc_pyramid vector = clip_vector(clip, i);

		error += kavc_vector_distance(
			&book.words[kavc_tape_get(tape, index_bits)], &vector);
	}
	return kavc_psnr(error, clip->frames * KAVC_CLIP_SAMPLES);
}

static int try_codebook(const struct kavc_trial *trial, int nth,
			struct kavc_point *point)
{
	struct kavc_codebook book;
	struct kavc_tape tape = {};

	if (train(&book, 1 << (FIRST_INDEX_BITS + nth), trial->clip))
		return KAVC_FAILED;
	encode(&tape, &book, trial, nth);
	*point = (struct kavc_point){
		tape.written,
		decode(&tape, trial->clip, FIRST_INDEX_BITS + nth), book.size
	};
	free(tape.data);
	return tape.short_of_memory ? kavc_failed("out of memory") : KAVC_DONE;
}

static int try_jpeg(const struct kavc_trial *trial, int nth,
		    struct kavc_point *point)
{
	static const u8 quality[KAVC_CURVE_POINTS] = { 3, 8, 15, 30, 55, 80 };
	struct kavc_encoder_params params;
	struct kavc_coded_clip coded;
	int status;

	*point = (struct kavc_point){ NAN, NAN };
	if (!kavc_codec_is_built(KAVC_CODEC_JPEG))
		return KAVC_DONE;
	params = kavc_trial_params(trial, KAVC_CODEC_JPEG, quality[nth]);
	status = kavc_code_clip(trial->clip, &params, NULL, true, &coded);
	*point = (struct kavc_point){ 8 * coded.size, coded.psnr,
				      quality[nth] };
	free(coded.data);
	return status;
}

static int run(const struct kavc_trial *trial)
{
	int series = trial->number % SERIES, nth = trial->number / SERIES;
	struct result *result = trial->result;
	struct kavc_point *point = &result->curves[series].points[nth];
	int status = series == VQ ? try_codebook(trial, nth, point) :
				    try_jpeg(trial, nth, point);

	point->x /= trial->clip->frames * KAVC_CLIP_SAMPLES;
	return status;
}

static struct kavc_point curve_point(const void *context, int series, int nth)
{
	const struct result *result = context;

	return result->curves[series].points[nth];
}

static struct kavc_point work_point(const void *context, int series, int nth)
{
	const struct result *result = context;
	int words = 1 << (FIRST_INDEX_BITS + nth);

	return (struct kavc_point){ words,
				    series ? result->operations[nth] :
					     words * KAVC_VECTOR_SAMPLES };
}

static double missed_vectors(const void *context)
{
	const struct result *result = context;
	double sum = 0;

	for (int i = 0; i < KAVC_CURVE_POINTS; i++)
		sum += result->missed[i];
	return sum;
}

static double work_of_pyramid(const void *result)
{
	return 100 * work_point(result, 1, TEXTS_POINT).y /
	       work_point(result, 0, TEXTS_POINT).y;
}

static double lead_of_jpeg(const void *context)
{
	const struct result *result = context;

	return kavc_curve_gain(&result->curves[JPEG], &result->curves[VQ]);
}

static double psnr_at_a_tenth(const void *context)
{
	const struct result *result = context;

	return kavc_curve_psnr(&result->curves[JPEG], 8 / 10.0);
}

static const struct kavc_claim claims[] = {
	{
		.source = "Text 3, 12.4",
		.text = "The pyramid search finds the nearest word.",
		.measure =
			"blocks that a full search matches better, over all codebooks",
		.rule = KAVC_EXACTLY,
		.value = missed_vectors,
	},
	{
		.source = "Text 3, 12.4",
		.text = "It rules most words out before their samples are compared.",
		.measure =
			"its operations against a full search's, with 256 words",
		.unit = "%",
		.digits = 1,
		.rule = KAVC_BELOW,
		.bound = 50,
		.value = work_of_pyramid,
	},
	{
		.source =
			"Text 4, 3.4.1, which does not weigh it against vectors",
		.text = "Transform coding, as in JPEG, is the efficient way to code a picture.",
		.measure =
			"JPEG's lead in PSNR over vector quantisation at equal bits",
		.unit = " dB",
		.digits = 2,
		.rule = KAVC_ABOVE,
		.value = lead_of_jpeg,
	},
	{
		.source = "Text 5, on JPEG's quality",
		.text = "JPEG compresses a grey photograph 10:1 with no visible loss.",
		.measure = "its PSNR at 0.8 bits for each sample",
		.unit = " dB",
		.digits = 1,
		.rule = KAVC_ABOVE,
		.bound = 35,
		.value = psnr_at_a_tenth,
	},
	{}
};

static const struct kavc_figure figures[] = {
	{
		.name = "8-rate-distortion",
		.title = "Vector quantisation and JPEG: PSNR against bits",
		.x = { "bits for each sample", "bits_per_sample", true },
		.y = KAVC_PSNR_AXIS,
		.setting = "words_or_quality",
		.names = names,
		.series = SERIES,
		.points = KAVC_CURVE_POINTS,
		.point = curve_point,
	},
	{
		.name = "8-search",
		.title = "The work of finding a block's word",
		.x = { "words in the codebook", "words", true },
		.y = { "operations", "operations", true },
		.names = search_names,
		.series = KAVC_COUNT(search_names),
		.points = KAVC_CURVE_POINTS,
		.point = work_point,
	},
	{}
};

const struct kavc_experiment kavc_vectors_experiment = {
	.title = "Vector quantisation",
	.method =
		"Codebooks of 16 to 512 blocks of 4x4 are trained on up to ten pictures of\n"
		"each clip. The luma of all its pictures is then coded as the codebook,\n"
		"once, and a number of fixed length for each block, and decoded again.\n"
		"kavc's JPEG encoder codes the same luma as whole files, each with its\n"
		"headers and its own Huffman tables, if the build has it.",
	.trials = SERIES * KAVC_CURVE_POINTS,
	.result_bytes = sizeof(struct result),
	.run = run,
	.claims = claims,
	.figures = figures,
};
