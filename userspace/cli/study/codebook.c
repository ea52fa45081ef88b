// SPDX-License-Identifier: GPL-2.0
/* Searches a codebook, and trains one by doubling it and Lloyd's iteration. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "codebook.h"
#include "userspace/cli/report.h"

#define ROUNDS 6
#define PYRAMID_ADDITIONS 15
/* A prime, to pick vectors from all over the set. */
#define SCATTER 7919

/* The vectors that are nearest to one word. */
struct cell {
	u32 sums[KAVC_VECTOR_SAMPLES];
	u32 members;
};

struct training {
	struct kavc_codebook *book;
	const struct kavc_pyramid *vectors;
	int count;
	u64 picks;
	struct cell cells[KAVC_MAX_CODEWORDS];
	u16 nearest[];
};

struct kavc_pyramid kavc_pyramid_of(const u8 *block, int stride)
{
	struct kavc_pyramid pyramid = {};

	for (int i = 0; i < KAVC_VECTOR_SAMPLES; i++) {
		pyramid.samples[i] = block[i / 4 * stride + i % 4];
		pyramid.quarters[i / 8 * 2 + i / 2 % 2] += pyramid.samples[i];
	}
	for (int i = 0; i < 4; i++)
		pyramid.top += pyramid.quarters[i];
	return pyramid;
}

int kavc_vector_distance(const struct kavc_pyramid *a,
			 const struct kavc_pyramid *b)
{
	int sum = 0;

	for (int i = 0; i < KAVC_VECTOR_SAMPLES; i++) {
		s16 difference = a->samples[i] - b->samples[i];

		sum += difference * difference;
	}
	return sum;
}

int kavc_codebook_search(const struct kavc_codebook *book,
			 const struct kavc_pyramid *vector)
{
	int least = INT_MAX, best = 0;

	for (int i = 0; i < book->size; i++) {
		int distance = kavc_vector_distance(&book->words[i], vector);

		if (distance < least) {
			least = distance;
			best = i;
		}
	}
	return best;
}

static int square(int value)
{
	return value * value;
}

/* With sums for means, the text's 4^q d^2 is a level's distance over 4^q. */
int kavc_codebook_descend(const struct kavc_codebook *book,
			  const struct kavc_pyramid *vector, int guess,
			  u64 *operations)
{
	int least = kavc_vector_distance(&book->words[guess], vector);
	int work = PYRAMID_ADDITIONS + KAVC_VECTOR_SAMPLES + book->size - 1;
	int best = guess;

	for (int i = 0; i < book->size; i++) {
		const struct kavc_pyramid *word = &book->words[i];
		int distance = 0;

		if (square(word->top - vector->top) >= 16 * least || i == guess)
			continue;
		for (int j = 0; j < 4; j++)
			distance +=
				square(word->quarters[j] - vector->quarters[j]);
		work += 4;
		if (distance >= 4 * least)
			continue;
		distance = kavc_vector_distance(word, vector);
		work += KAVC_VECTOR_SAMPLES;
		if (distance < least) {
			least = distance;
			best = i;
		}
	}
	*operations += work;
	return best;
}

static void assign(struct training *training)
{
	const struct kavc_codebook *book = training->book;
	u64 unused = 0;

	memset(training->cells, 0, book->size * sizeof(*training->cells));
	for (int i = 0; i < training->count; i++) {
		const struct kavc_pyramid *vector = &training->vectors[i];
		int word = kavc_codebook_descend(book, vector,
						 training->nearest[i], &unused);
		struct cell *cell = &training->cells[word];

		training->nearest[i] = word;
		cell->members++;
		for (int j = 0; j < KAVC_VECTOR_SAMPLES; j++)
			cell->sums[j] += vector->samples[j];
	}
}

/* Each word goes to the mean of its cell. One without members starts anew. */
static void centre(struct training *training)
{
	for (int i = 0; i < training->book->size; i++) {
		const struct cell *cell = &training->cells[i];
		struct kavc_pyramid *word = &training->book->words[i];

		if (!cell->members) {
			*word = training->vectors[++training->picks * SCATTER %
						  training->count];
			continue;
		}
		for (int j = 0; j < KAVC_VECTOR_SAMPLES; j++)
			word->samples[j] = (cell->sums[j] + cell->members / 2) /
					   cell->members;
		*word = kavc_pyramid_of(word->samples, 4);
	}
}

static int error_of(const struct training *training, int nth)
{
	return kavc_vector_distance(&training->book
					     ->words[training->nearest[nth]],
				    &training->vectors[nth]);
}

/* The new words are vectors that lie at equal steps in the sum of the errors. */
static void double_words(struct training *training)
{
	struct kavc_codebook *book = training->book;
	u64 total = 0, passed = 0;
	int next = 0;

	for (int i = 0; i < training->count; i++)
		total += error_of(training, i);
	for (int i = 0; i < book->size; i++) {
		u64 goal = total * (2 * i + 1) / (2 * book->size);

		do {
			passed += error_of(training, next++ % training->count);
		} while (passed < goal);
		book->words[book->size + i] =
			training->vectors[(next - 1) % training->count];
	}
	book->size *= 2;
}

int kavc_codebook_train(struct kavc_codebook *book, int size,
			const struct kavc_pyramid *vectors, int count)
{
	struct training *training =
		calloc(1, sizeof(*training) + count * sizeof(u16));

	if (!training)
		return kavc_failed("out of memory");
	training->book = book;
	training->vectors = vectors;
	training->count = count;
	book->size = 1;
	book->words[0] = vectors[0];
	assign(training);
	centre(training);
	while (book->size < size) {
		double_words(training);
		for (int i = 0; i < ROUNDS; i++) {
			assign(training);
			centre(training);
		}
	}
	free(training);
	return KAVC_DONE;
}
