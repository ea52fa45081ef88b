/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The look-ahead's work on samples. It is cut into bands of rows that depend on
 * nothing in each other, so the results are the same on any number of threads.
 */
#ifndef KAVC_CORE_SURVEY_H
#define KAVC_CORE_SURVEY_H

#include "codec/core/source.h"

#define KAVC_BAND_ROWS 6

/* Sums over a band. */
struct kavc_band_sums {
	/* Of the samples of Y, Cb and Cr in @mbs macroblocks, and their squares. */
	u64 samples[3];
	u64 squares[3];
	u32 mbs;
	u64 intra_cost;
	u64 cost;
	u64 inter_cost;
	/* SATD with weights and without. */
	u64 faded;
	u64 unfaded;
};

/* What is being done to one source. */
struct kavc_survey {
	const struct kavc_source_geometry *geometry;
	struct kavc_source *source;
	/* Its blocks hold guesses at their vectors. */
	const struct kavc_estimate *estimate;
	/* The first list is that of the source's step, and needs no search. */
	bool reuses_step;
	/* Only one block in four is looked at, and stands for the others. */
	bool sparse;
	/* Weights are tried; @unfade takes the source to its reference. */
	bool may_fade;
	struct kavc_fade unfade;
};

/* Fills in the small planes and the masking of a @row of macroblocks. */
KAVC_DECLARE_ISA(void, kavc_shrink_row, const struct kavc_survey *survey,
		 int row, struct kavc_band_sums *sums);

/*
 * Fills in columns @first, which is even, to before @end of a @row of the
 * estimate, and with the source's step also their intra costs. The blocks to the
 * left are done, and so are the rows above in the band.
 */
KAVC_DECLARE_ISA(void, kavc_estimate_blocks, const struct kavc_survey *survey,
		 int row, int first, int end, struct kavc_band_sums *sums);

/* Once the whole row is estimated: a second pass, from right to left. */
KAVC_DECLARE_ISA(void, kavc_review_blocks, const struct kavc_survey *survey,
		 int row, int first, int end, struct kavc_band_sums *sums);

#endif
