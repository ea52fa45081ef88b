/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A frame or field while its slices are decoded. A "unit" is a macroblock, or
 * a pair in an MBAFF frame; a "row" is a row of units.
 *
 * Slices write unfiltered samples. A row is filtered once the next is decoded
 * too, so intra prediction always finds its neighbours unfiltered in place.
 */
#ifndef KAVC_H264_PICTURE_H
#define KAVC_H264_PICTURE_H

#include "codec/core/ledger.h"
#include "codec/h264/dec/ref_lists.h"

/* The frames that a picture can refer to: by slot, then for missing ones. */
#define KAVC_SOURCES (KAVC_SLOT_MISSING + 1)

/* A ref_pic is twice the slot, plus one for a bottom field. */
static_assert(2 * KAVC_SOURCES <= 64, "each ref_pic has a bit in a u64");

enum kavc_unit_state {
	KAVC_UNIT_EMPTY,
	KAVC_UNIT_DECODED,
	KAVC_UNIT_CONCEALED,
};

/* How far the work has come. The host's lock guards it. */
struct kavc_picture_state {
	/* Both count from the top, without a hole. */
	int rows_decoded;
	int rows_filtered;
	int slices_running;
	/* A bit for each ref_pic that it depends on. */
	u64 pics_used;
	/* Of the slices that have ended. */
	struct kavc_tally tally;
	/* Of the first slice, and of those that have ended and gave a unit. */
	enum kavc_picture_type type;
	const char *damage;
	/* A slice gave no unit. That is damage to the stream, not to this. */
	bool stray_slice;
	/* Someone has the right to filter and conceal. */
	bool claimed;
	/* No slice will be added. */
	bool closed;
	/* No task will touch the picture again. */
	bool finished;
};

/* What the client needs to judge whether the picture came out right. */
struct kavc_picture_history {
	/* Counts pictures in decoding order, from 1. */
	u64 sequence;
	/* If it completes a recovery: the sequence at which that began. */
	u64 recovers_from;
	/* A bit for each source that is not the picture that it stands for. */
	u32 stand_ins;
	/* It comes before the latest recovery point in output order. */
	bool leading;
	/* Pictures were lost just before it. */
	bool after_loss;
};

struct kavc_dec_picture {
	/* Filters a backlog, and conceals. Whoever claims the picture submits it. */
	struct kavc_task task;
	struct kavc_scheduler *scheduler;
	enum kavc_cpu cpu;

	/* Set before any task starts. */
	struct kavc_geometry geometry;
	struct kavc_canvas canvas;
	struct kavc_frame *frame;
	int fields;
	int rows;
	int units;
	bool intra;
	/* This picture's part of the frame's, or NULL if none will need it. */
	u8 *col;
	/* Each holds a use. The last may come later, before its first reader. */
	struct kavc_frame *sources[KAVC_SOURCES];
	struct kavc_frame *conceal_from;
	/* With slice groups: each unit's group, and the next unit of that. */
	bool has_groups;
	u8 *groups;
	u32 *next_unit;
	/* Who is told of it, if anyone, and the records for that. */
	const struct kavc_observer *observer;
	struct kavc_seen_mb *seen;

	/* An enum kavc_unit_state each, for the one slice that may reach it. */
	u8 *unit_state;

	/* How many of each row are not empty; guarded like @state. */
	u16 *row_units;

	struct kavc_picture_state state;
	struct kavc_picture_history history;
	struct kavc_dec_picture *next;
};

/* Room for a frame or a field of @geometry, or NULL. */
struct kavc_dec_picture *
kavc_dec_picture_alloc(struct kavc_scheduler *scheduler, enum kavc_cpu cpu,
		       const struct kavc_geometry *geometry);
void kavc_dec_picture_free(struct kavc_dec_picture *picture);

/* Starts on the picture of @header, in @frame. The caller adds the sources. */
void kavc_dec_picture_begin(struct kavc_dec_picture *picture,
			    struct kavc_frame *frame,
			    const struct kavc_slice_header *header,
			    u64 sequence);

/* Drops the picture's uses of frames. */
void kavc_dec_picture_end(struct kavc_dec_picture *picture);

/* Lets the picture conceal whatever its slices leave empty. */
void kavc_dec_picture_close(struct kavc_dec_picture *picture);

/* For a slice's task: @count more units of @row are decoded. */
void kavc_dec_picture_add_units(struct kavc_dec_picture *picture, int row,
				int count);

/*
 * Releases the host's lock, which the caller took to change the guarded state,
 * and sets going whatever that allows. The picture may be gone on return.
 */
void kavc_dec_picture_unlock(struct kavc_dec_picture *picture);

/* In conceal.c. Fills the empty units of a row; the rows above have none. */
void kavc_conceal_row(struct kavc_dec_picture *picture, int row);

static inline void kavc_note_slice_type(struct kavc_picture_state *state,
					int slice_type)
{
	if (slice_type == KAVC_SLICE_B)
		state->type = KAVC_PICTURE_B;
	else if (slice_type == KAVC_SLICE_P && state->type == KAVC_PICTURE_I)
		state->type = KAVC_PICTURE_P;
}

/* The lines of the frame that one row covers. */
static __always_inline int
kavc_row_lines(const struct kavc_dec_picture *picture)
{
	return picture->canvas.mbaff || picture->fields != KAVC_BOTH_FIELDS ?
		       32 :
		       16;
}

static __always_inline struct kavc_col_mb *kavc_col_at(const u8 *col,
						       int col_mvs, int address)
{
	return (struct kavc_col_mb *)(col + address * kavc_col_size(col_mvs));
}

#endif
