/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What the encoder's front asks of a coded format. The front validates, picks
 * each picture's kind, order and quantisers, and keeps the client's protocol; a
 * format turns one picture at a time into one packet. Only the client thread
 * calls these, and parameters have been through kavc_resolve_params().
 */
#ifndef KAVC_CORE_ENCODER_FORMAT_H
#define KAVC_CORE_ENCODER_FORMAT_H

#include "codec/core/formats.h"
#include "codec/core/qp_scale.h"
#include "codec/core/scheduler.h"

/* With an excess, lambda goes on as far as that of this QP. */
#define KAVC_LAST_LAMBDA_QP 63

/* How finely a picture is coded. */
struct kavc_quantisation {
	/* A macroblock's level is this plus its offset, within the bounds. */
	int level;
	/* Those of the source, or NULL. */
	const s16 *offsets;
	int lowest;
	int highest;
	/* Levels by which bits are dearer than the QP says. */
	int excess;
	/* Only what the syntax cannot do without is coded. */
	bool starved;
};

static __always_inline int kavc_mb_level(const struct kavc_quantisation *q,
					 int address)
{
	return kavc_clip(q->level + (q->offsets ? q->offsets[address] : 0),
			 q->lowest, q->highest);
}

enum kavc_coding_status {
	KAVC_CODING_BUSY,
	KAVC_CODING_DONE,
	/* The packet would exceed max_packet(); a starved one never does. */
	KAVC_CODING_TOO_LARGE,
};

struct kavc_encoder_format {
	const struct kavc_qp_scale *scale;
	/* Sides may be odd, and as short as 1. */
	bool any_size;
	/*
	 * Every picture is a key, with one quantiser. Resolving turns off the
	 * look-ahead and all else that links pictures, and at a fixed quantiser a
	 * source is not even surveyed.
	 */
	bool intra_only;
	/* B pictures may be references. */
	bool pyramids;
	/*
	 * The most that a starved picture takes for each macroblock, if that is
	 * more than in H.264, and for each row.
	 */
	int starved_mb_bits;
	int starved_row_bits;

	/* Changes what differs from H.264's preset in @effort. May be NULL. */
	void (*defaults)(struct kavc_encoder_params *params);
	/*
	 * Follows the front's checks of the ranges in encoder.h, before resolving.
	 * Returns 0 or -EINVAL. May be NULL.
	 */
	int (*check)(const struct kavc_encoder_params *params,
		     struct kavc_error *error);
	/* Turns off the tools that it lacks, before the front does. May be NULL. */
	void (*resolve)(struct kavc_encoder_params *params);
	size_t (*max_packet)(u32 width, u32 height);

	/* Returns the state that the others take, or NULL if out of memory. */
	void *(*create)(struct kavc_scheduler *scheduler,
			const struct kavc_encoder_params *params);
	void (*destroy)(void *state);
	/*
	 * Sees each picture as it is sent. Returns true if it must be a key. May
	 * be NULL.
	 */
	bool (*announce)(void *state, const struct kavc_encoder_params *params);
	/*
	 * Submits the tasks that code @source. The stream does not move on, so
	 * the same picture may be started again, or left out.
	 */
	void (*start)(void *state, const struct kavc_source *source,
		      const struct kavc_quantisation *quantisation);
	/* Once those are done, sets the data, the size and the QP. */
	enum kavc_coding_status (*finish)(void *state,
					  struct kavc_packet *packet);
	/* Makes the finished picture part of the stream. */
	void (*accept)(void *state);
	/* A view of the picture accepted last, as a decoder will make it. */
	void (*view_recon)(void *state, struct kavc_picture *view);
};

static inline const struct kavc_qp_scale *
kavc_scale_of(const struct kavc_encoder_params *params)
{
	return kavc_encoder_format(params->codec)->scale;
}

static inline int kavc_level_of(const struct kavc_encoder_params *params,
				u32 qp)
{
	return kavc_scale_of(params)->level_of(qp);
}

/* What resolved @params say of the highest bitrate, or 0. */
static inline u32 kavc_peak_bitrate(const struct kavc_encoder_params *params)
{
	return params->max_bitrate ?:
		       params->rate_mode == KAVC_RATE_BITRATE ?
		       params->bitrate :
		       0;
}

/* Returns 0, or -EINVAL with a text that names the value and the limit. */
int kavc_check_range(struct kavc_error *error, const char *name, u32 value,
		     u32 low, u32 high);

/*
 * Gives valid @params the values that they count as. Afterwards the peak
 * bitrate and the VBV size are both set or both 0, and CBR is a bitrate that
 * equals its peak.
 */
void kavc_resolve_params(struct kavc_encoder_params *params);

/* Copies to @params those that cannot change in mid-stream. */
void kavc_keep_fixed_params(struct kavc_encoder_params *params,
			    const struct kavc_encoder_params *fixed);

#endif
