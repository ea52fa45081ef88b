/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Runs the survey of a source on the workers, one pass at a time. */
#ifndef KAVC_CORE_ESTIMATOR_H
#define KAVC_CORE_ESTIMATOR_H

#include "codec/core/batch.h"
#include "codec/core/survey.h"

#define KAVC_MAX_BANDS DIV_ROUND_UP(KAVC_ENCODER_MAX_SIDE / 16, KAVC_BAND_ROWS)

struct kavc_estimator {
	struct kavc_batch batch;
	struct kavc_survey survey;
	/* That of @survey, or NULL while shrinking. */
	struct kavc_estimate *estimate;
	/* Its vectors are guessed from the steps of these, @guide_count each. */
	const struct kavc_block_motion *guides[2][KAVC_ENCODER_MAX_BFRAMES + 1];
	int guide_count[2];
	struct kavc_band_sums bands[KAVC_MAX_BANDS];
};

void kavc_start_shrinking(struct kavc_estimator *estimator,
			  struct kavc_source *source);

/* The references of @estimate, and the guides, are set. */
void kavc_start_estimate(struct kavc_estimator *estimator,
			 struct kavc_source *source,
			 struct kavc_estimate *estimate);

/* Once the batch has ended, puts its sums into the source. */
void kavc_collect_survey(struct kavc_estimator *estimator);

#endif
