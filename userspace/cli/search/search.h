/* SPDX-License-Identifier: GPL-2.0 */
/* The textbook motion searches, which count their work. */
#ifndef KAVC_CLI_SEARCH_H
#define KAVC_CLI_SEARCH_H

#include "codec/include/hooks.h"
#include "userspace/cli/values.h"

#define KAVC_SEARCH_DEFAULT_RANGE 16
#define KAVC_SEARCH_MAX_RANGE 64

enum kavc_search_method {
	/* The encoder's own, which is no searcher's. */
	KAVC_SEARCH_PRESET,
	KAVC_SEARCH_FULL,
	KAVC_SEARCH_WINNER,
	KAVC_SEARCH_PYRAMID,
	KAVC_SEARCH_THREE_STEP,
	KAVC_SEARCH_DIAMOND,
	KAVC_SEARCH_HEX,
	KAVC_SEARCH_HIERARCHICAL,
	/* Full, over a range that the MAD at the predicted vector chooses. */
	KAVC_SEARCH_MAD,
	KAVC_SEARCH_METHODS,
};

/* By method; as --search names them. */
extern const struct kavc_choice kavc_search_names[KAVC_SEARCH_METHODS + 1];

/**
 * struct kavc_search_counts - a searcher's work so far
 * @blocks: searched
 * @candidates: vectors looked at, in whole or in part
 * @operations: absolute differences, and the additions that build pyramids
 * @cost: the sum over the answers of SAD and the vector's price
 */
struct kavc_search_counts {
	u64 blocks;
	u64 candidates;
	u64 operations;
	u64 cost;
};

/* Of max(|x|, |y|); the last counts all from there on. */
#define KAVC_SEARCH_DISTANCES 6

/**
 * struct kavc_searcher - one method at work; set the first three, and zero the rest
 * @method: not KAVC_SEARCH_PRESET
 * @range: 1 to KAVC_SEARCH_MAX_RANGE samples each way, around the predicted vector
 * @adaptive: the method gets only as much of that as covered 91.17% of the last
 *	picture's vectors, and steps of 3x3 go on from its edge
 * @counts: may be read whenever no search runs
 * @covering: for @adaptive: this picture's range, once @has_covering
 * @has_covering: a picture has been searched before this one
 * @distances: of this picture's vectors
 */
struct kavc_searcher {
	enum kavc_search_method method;
	int range;
	bool adaptive;
	struct kavc_search_counts counts;
	int covering;
	bool has_covering;
	u64 distances[KAVC_SEARCH_DISTANCES];
};

void kavc_search_begin_picture(struct kavc_searcher *searcher);

/* Several threads may call this at once. */
struct kavc_whole_vector
kavc_search_block(struct kavc_searcher *searcher,
		  const struct kavc_search_request *request);

/* For kavc_encoder_hook(). */
struct kavc_encoder_hooks kavc_search_hooks(struct kavc_searcher *searcher);

#endif
