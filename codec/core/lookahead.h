/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Holds the sources, gives each its kind and its place in coding order, and
 * weighs its blocks. Pictures pass these counters in turn:
 *
 *   received  it has been copied
 *   surveyed  its step from the picture before has been estimated, if needed
 *   decided   its group is known: a key or P picture, and the B before that
 *   released  its group has been weighed, and may be coded
 *
 * Each step sees a window of pictures that depends on their numbers alone,
 * never on how many more have arrived. So the pace changes no byte. Only the
 * client thread calls these functions.
 */
#ifndef KAVC_CORE_LOOKAHEAD_H
#define KAVC_CORE_LOOKAHEAD_H

#include "codec/core/encoder_format.h"
#include "codec/core/estimator.h"
#include "codec/core/importance.h"

/* The window from which the latest group was released, in coding order. */
struct kavc_forecast {
	u64 first;
	int count;
	/* A drain follows it. */
	bool ends;
	/* Pictures from its end to the next periodic key picture, or S32_MAX. */
	int to_key;
	/* Beyond the group, only if the rate mode needs them. */
	struct kavc_outlook pictures[KAVC_ENCODER_MAX_LOOKAHEAD + 1];
};

enum kavc_lookahead_work {
	KAVC_LOOKAHEAD_IDLE,
	KAVC_LOOKAHEAD_SHRINKING,
	KAVC_LOOKAHEAD_STEPPING,
	KAVC_LOOKAHEAD_TRYING_ANCHOR,
	KAVC_LOOKAHEAD_ESTIMATING_B,
	KAVC_LOOKAHEAD_WEIGHING,
};

struct kavc_lookahead {
	struct kavc_host *host;
	struct kavc_source_geometry geometry;
	/* A ring, by number. */
	struct kavc_source *sources;
	u32 capacity;
	/* Pictures in the window of a release, and of a decision. */
	int depth;
	int span;
	int max_group;
	const struct kavc_encoder_format *format;

	u64 received;
	u64 surveyed;
	u64 decided;
	u64 released;
	/* The last key picture decided. */
	u64 last_key;
	/* The length of the group in hand or last decided; its next B. */
	int group;
	int next_b;

	enum kavc_lookahead_work work;
	struct kavc_estimator estimator;
	struct kavc_weighing weighing;
	/* The pictures of @forecast that get an outlook. */
	int outlooks;
	struct kavc_forecast forecast;
};

/* What the rest of the encoder tells the look-ahead. */
struct kavc_coding_state {
	/* The pictures whose packets are gone. */
	u64 coded;
	bool draining;
	/* About the level of the next. */
	int level;
};

/*
 * For a zeroed @ahead. Returns false if memory is short, and must be undone
 * even then.
 */
bool kavc_init_lookahead(struct kavc_lookahead *ahead,
			 struct kavc_scheduler *scheduler,
			 const struct kavc_encoder_params *params);
void kavc_free_lookahead(struct kavc_lookahead *ahead);

static inline struct kavc_source *
kavc_source_at(const struct kavc_lookahead *ahead, u64 number)
{
	u32 slot;

	div_u64_rem(number, ahead->capacity, &slot);
	return &ahead->sources[slot];
}

/* The source for the next picture, or NULL. Fill it, then count it received. */
struct kavc_source *kavc_vacant_source(const struct kavc_lookahead *ahead,
				       u64 coded);

/* Goes as far as it can without waiting. Returns whether workers are busy. */
bool kavc_advance_lookahead(struct kavc_lookahead *ahead,
			    const struct kavc_coding_state *state);

#endif
