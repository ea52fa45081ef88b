/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Chooses each picture's level from the look-ahead's forecast, and reviews the
 * result. The plan is a prediction; the review is what keeps the VBV buffer.
 */
#ifndef KAVC_CORE_RATE_CONTROL_H
#define KAVC_CORE_RATE_CONTROL_H

#include "codec/core/encoder_format.h"
#include "codec/core/lookahead.h"
#include "codec/core/rate_model.h"

enum kavc_rate_verdict {
	KAVC_RATE_ACCEPT,
	/* The quantisation has changed: code the picture again. */
	KAVC_RATE_RETRY,
	KAVC_RATE_DROP,
};

/* Bits, for each picture where that makes sense. 0 stands for none. */
struct kavc_channel {
	s64 budget;
	s64 fill;
	s64 size;
	/* Pictures in a second, within reason. */
	int second;
};

/* @bits is 0 if there has been none. */
struct kavc_attempt {
	int level;
	u32 bits;
};

/* Starts out zeroed. */
struct kavc_rate_control {
	struct kavc_rate_model model;
	struct kavc_channel channel;
	/* Bits spent beyond the budgets so far. */
	s64 debt;
	/* Bits in the VBV buffer as the next picture is taken out. */
	s64 fullness;
	/* Each kind's part in the mean complexity of pictures that are no key. */
	u64 typical[KAVC_PICTURE_KINDS];
	u64 key_complexity;
	/* The last level that the bitrate asked for, if it is fit to go on from. */
	int level;
	bool settled;
	/* That of the last key or P picture. */
	int anchor_level;

	/* The picture in hand, and the forecast from it on. */
	const struct kavc_source *source;
	const struct kavc_forecast *forecast;
	const struct kavc_outlook *outlook;
	int foreseen;
	/* Its level, which may include an excess. */
	int chosen;
	int attempts;
	/* The nearest attempts that were too large, and too small. */
	struct kavc_attempt large;
	struct kavc_attempt small;
	struct kavc_quantisation quantisation;
};

/* About the level of the next picture, before it has a forecast. */
int kavc_rate_expected_level(const struct kavc_rate_control *rate,
			     const struct kavc_source *place);

/*
 * Sets the quantisation of @source, which has the number of @place in coding
 * order. The bitrates are those of @place.
 */
void kavc_rate_plan(struct kavc_rate_control *rate,
		    const struct kavc_source *source,
		    const struct kavc_source *place,
		    const struct kavc_forecast *forecast);

/* The picture took @bits; more, if it was @too_large for its packet. */
enum kavc_rate_verdict kavc_rate_review(struct kavc_rate_control *rate,
					u32 bits, bool too_large);

#endif
