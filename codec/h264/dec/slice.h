/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A slice and all that its task needs. The task takes it in batches: a run of
 * units within one row is parsed into records and coefficients, and then, once
 * the references have got far enough, reconstructed.
 */
#ifndef KAVC_H264_SLICE_H
#define KAVC_H264_SLICE_H

#include "codec/core/isa.h"
#include "codec/h264/common/neighbours.h"
#include "codec/h264/common/tables.h"
#include "codec/h264/dec/cabac.h"
#include "codec/h264/dec/cavlc.h"
#include "codec/h264/dec/picture.h"

/* A batch ends at any of these limits, which bound its vector sections. */
#define KAVC_BATCH_MBS 64
#define KAVC_BATCH_COEFS 8192
/* CABAC: a level may take 47 bins, but never less than its sign's bit. */
#define KAVC_BATCH_BITS 4096
/* Of fetch_cost(), in mb_layer_tmpl.c. */
#define KAVC_BATCH_FETCH_COST (2 * KAVC_BATCH_MBS)

#define KAVC_MB_COEFS 384

/* A list entry, as the frame or field that a macroblock predicts from. */
struct kavc_ref {
	const u8 *luma;
	const u8 *chroma;
	s32 poc;
	u8 pic;
	bool long_term;
	/* Added to vertical chroma vectors between unlike fields (Table 8-9). */
	s8 chroma_shift;
};

/* The references as one kind of macroblock sees them. */
struct kavc_view {
	struct kavc_ref refs[2][KAVC_MAX_REFS];
	int ref_count[2];
	/* Temporal direct: list 0's index for a co-located ref_pic, or -1. */
	s8 col_to_list0[64];
	s16 dist_scale_factor[KAVC_MAX_REFS];
	/* The w1 of 8.4.2.3.1. */
	s16 implicit_weight[KAVC_MAX_REFS][KAVC_MAX_REFS];
};

/* The picture's own kind; then top and bottom field macroblocks in MBAFF. */
#define KAVC_VIEWS 3

enum kavc_weighting {
	KAVC_WEIGHTS_DEFAULT,
	KAVC_WEIGHTS_EXPLICIT,
	KAVC_WEIGHTS_IMPLICIT,
};

/* The co-located picture (8.4.1.2.1). */
struct kavc_colocated {
	/* NULL if its motion is unknown, which counts as intra. */
	struct kavc_frame *frame;
	/* The fields of it that are read. */
	int fields;
	/* The one that a frame macroblock, or any in a field, takes. */
	int parity;
};

/* LevelScale by list, qp % 6 and stored position (8.5.9). */
struct kavc_level_scale {
	u16 block4[6][6][16];
	u16 block8[2][6][64];
};

/* Where parsing stands, apart from the entropy decoder. */
struct kavc_cursor {
	int unit;
	/* CAVLC: skipped macroblocks to come; -1 if the run is yet to be read. */
	int skip_run;
	u8 qp[3];
	bool qp_changed;
	/* CABAC: the arithmetic decoder has been started. */
	bool started;
	/* A bit for each ref_pic that has shaped motion, if not samples. */
	u64 pics_consulted;
};

/* Why a batch ended. */
enum kavc_batch_end {
	KAVC_BATCH_FULL,
	KAVC_BATCH_SLICE_END,
	KAVC_BATCH_FAULT,
};

struct kavc_batch {
	int first;
	int count;
	enum kavc_batch_end end;
	/* A bit for each ref_pic in it. */
	u64 pics_used;
	/* The next free coefficient. */
	s16 *coefs;
};

enum kavc_slice_state {
	KAVC_SLICE_IDLE,
	/* Set up, and not yet given to the workers. */
	KAVC_SLICE_HELD,
	KAVC_SLICE_RUNNING,
	/* It has used all the bytes of a unit that may yet go on. */
	KAVC_SLICE_STARVED,
};

struct kavc_slice {
	struct kavc_cabac cabac;
	struct kavc_bit_reader bits;
	struct kavc_cursor cursor;
	struct kavc_batch batch;
	struct kavc_neighbours around;

	/* Set before the task starts. */
	struct kavc_mb_slice tag;
	/* The first unit that it must leave to another slice. */
	int limit;
	bool uses_cabac;
	bool transform_8x8_mode;
	bool constrained_intra_pred;
	bool spatial_direct;
	bool direct_8x8_inference;
	s8 chroma_qp_offset[2];
	u8 cabac_set;
	enum kavc_weighting weighting;
	struct kavc_dec_picture *picture;
	const struct kavc_cavlc_lookup *cavlc;
	struct kavc_colocated col;

	/* The task's own. */
	struct kavc_task task;
	u64 pics_used;
	/* Of the batches that are reconstructed, and so never parsed again. */
	struct kavc_tally tally;
	/* What @open was when the batch was parsed. */
	bool was_open;
	struct {
		struct kavc_cursor cursor;
		struct kavc_cabac_engine engine;
		u32 position;
		u8 contexts[KAVC_CABAC_CONTEXTS];
	} checkpoint;
	/* Scratch lives here because the kernel zeroes stack variables. */
	int levels[16];
	s16 dc_levels[16];
	struct kavc_intra_edge intra_edge;
	u8 second_luma[16 * 16] __aligned(64);
	u8 second_chroma[16 * 8];
	u8 emulated[22 * 64];
	/* Zero wherever no level has been put. */
	s16 coefs[KAVC_BATCH_COEFS];

	/* The host's lock guards these two; the unit is fixed while it runs. */
	enum kavc_slice_state state;
	/* The end of the unit has not been seen yet. */
	bool open;
	struct kavc_nal nal;

	/* Tables, set before the task starts. */
	struct kavc_level_scale level_scale;
	struct kavc_weight_table weights;
	struct kavc_view views[KAVC_VIEWS];
	/* What @level_scale was made from. */
	struct kavc_scaling scaling;

	struct kavc_ledger ledger;
};

static __always_inline const struct kavc_view *
kavc_view_of(const struct kavc_slice *slice, const struct kavc_mb *mb,
	     bool bottom, bool mbaff)
{
	return &slice->views[mbaff && mb->flags & KAVC_MB_FIELD ? 1 + bottom :
								  0];
}

static __always_inline void kavc_set_qp(struct kavc_slice *slice, int qp)
{
	slice->cursor.qp[0] = qp;
	slice->cursor.qp[1] = kavc_h264_chroma_qp(qp,
						  slice->chroma_qp_offset[0]);
	slice->cursor.qp[2] = kavc_h264_chroma_qp(qp,
						  slice->chroma_qp_offset[1]);
}

/* Scratch of kavc_slice_setup(), too large for the stack. */
struct kavc_setup_scratch {
	struct kavc_ref_lists lists;
	struct kavc_scaling scaling;
};

/* In slice_setup.c. Returns 0 or -ENOMEM. The caller gives it its NAL unit. */
int kavc_slice_setup(struct kavc_slice *slice, struct kavc_dec_picture *picture,
		     const struct kavc_slice_header *header,
		     struct kavc_dpb *dpb, struct kavc_setup_scratch *scratch);

/* In slice.c. */
struct kavc_slice *kavc_slice_alloc(struct kavc_host *host,
				    const struct kavc_cavlc_lookup *cavlc);
void kavc_slice_free(struct kavc_host *host, struct kavc_slice *slice);

/* Makes a slice idle, whatever it was doing. The workers are stopped. */
void kavc_slice_abandon(struct kavc_slice *slice);

/* Lets a slice that was just marked as running go on with its NAL unit. */
void kavc_slice_submit(struct kavc_slice *slice);

/* Parses up to @limit units from the cursor into the batch. */
KAVC_DECLARE_ISA(void, kavc_h264_parse_cavlc, struct kavc_slice *slice,
		 int limit);
KAVC_DECLARE_ISA(void, kavc_h264_parse_cabac, struct kavc_slice *slice,
		 int limit);
KAVC_DECLARE_ISA(void, kavc_h264_parse_cavlc_mbaff, struct kavc_slice *slice,
		 int limit);
KAVC_DECLARE_ISA(void, kavc_h264_parse_cabac_mbaff, struct kavc_slice *slice,
		 int limit);

/* The largest vertical vector of the batch, or zero. */
KAVC_DECLARE_ISA(int, kavc_h264_lowest_mv, const struct kavc_slice *slice);

/* Makes the samples of the batch, and leaves its coefficients zero. */
KAVC_DECLARE_ISA(void, kavc_h264_reconstruct, struct kavc_slice *slice);

#endif
