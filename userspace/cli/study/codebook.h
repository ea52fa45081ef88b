/* SPDX-License-Identifier: GPL-2.0 */
/* Vector quantisation of 4x4 blocks (text 3, 12.4). */
#ifndef KAVC_STUDY_CODEBOOK_H
#define KAVC_STUDY_CODEBOOK_H

#include "codec/include/common.h"

#define KAVC_VECTOR_SAMPLES 16
#define KAVC_MAX_CODEWORDS 512

/* Above the samples lie the sums of the quarters, and of all. */
struct kavc_pyramid {
	u8 samples[KAVC_VECTOR_SAMPLES];
	s16 quarters[4];
	s16 top;
};

struct kavc_codebook {
	int size;
	struct kavc_pyramid words[KAVC_MAX_CODEWORDS];
};

struct kavc_pyramid kavc_pyramid_of(const u8 *block, int stride);

/* Squared. */
int kavc_vector_distance(const struct kavc_pyramid *a,
			 const struct kavc_pyramid *b);

/* The nearest word, by a search of all their samples. */
int kavc_codebook_search(const struct kavc_codebook *book,
			 const struct kavc_pyramid *vector);

/* One as near, from a @guess. Adds its differences and sums to @operations. */
int kavc_codebook_descend(const struct kavc_codebook *book,
			  const struct kavc_pyramid *vector, int guess,
			  u64 *operations);

/* @size is a power of two. */
int kavc_codebook_train(struct kavc_codebook *book, int size,
			const struct kavc_pyramid *vectors, int count);

#endif
