/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A block that later pictures are predicted from passes its errors on to them,
 * so it earns a finer quantiser. Going through the look-ahead from the last
 * picture coded to the first, each block hands its references the share of its
 * own importance that prediction accounts for.
 */
#ifndef KAVC_CORE_IMPORTANCE_H
#define KAVC_CORE_IMPORTANCE_H

#include "codec/core/source.h"

/* What rate control is told of a picture. */
struct kavc_outlook {
	enum kavc_picture_kind kind;
	/* Its blocks' costs, each scaled for its offset. */
	u64 complexity;
	/* The range of those offsets. */
	int lowest;
	int highest;
};

struct kavc_weighing {
	const struct kavc_source_geometry *geometry;
	/* Pictures before this one have been coded, and are left alone. */
	u64 first;
	/* About the level at which the pictures will be coded. */
	int level;
};

/* Credits the last picture with @pictures more that move as it did. */
void kavc_assume_future(const struct kavc_weighing *weighing,
			struct kavc_source *source, int pictures);

/* Adds to the heirs of the references of @source, whose own are complete. */
void kavc_pass_importance(const struct kavc_weighing *weighing,
			  const struct kavc_source *source);

/* Sets the offsets of @source from its masking and, if it has any, heirs. */
void kavc_set_offsets(const struct kavc_weighing *weighing,
		      struct kavc_source *source, struct kavc_outlook *outlook);

#endif
