/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The hooks on which the tool's analysis and experiments hang. The module has
 * none of their code, and the library does not export them.
 */
#ifndef KAVC_HOOKS_H
#define KAVC_HOOKS_H

#include "decoder.h"
#include "encoder.h"

#ifdef __KERNEL__
#define KAVC_HAS_HOOKS 0
#else
#define KAVC_HAS_HOOKS 1
#endif

/* What a macroblock's bits are spent on. All other bits are header. */
enum kavc_purpose {
	KAVC_BITS_MODE,
	KAVC_BITS_MOTION,
	KAVC_BITS_RESIDUAL,
	KAVC_PURPOSES,
};

enum kavc_mb_kind {
	/* No sound bits were found for it. */
	KAVC_KIND_LOST,
	KAVC_KIND_INTRA,
	KAVC_KIND_PCM,
	KAVC_KIND_INTER,
	KAVC_KIND_DIRECT,
	KAVC_KIND_SKIPPED,
	KAVC_MB_KINDS,
};

/* In the order of the KAVC_PARTITION_* bits. */
enum kavc_block_size {
	KAVC_16X16,
	KAVC_16X8,
	KAVC_8X16,
	KAVC_8X8,
	KAVC_8X4,
	KAVC_4X8,
	KAVC_4X4,
	KAVC_BLOCK_SIZES,
};

#define KAVC_NO_INTRA_MODE 0xff

/**
 * struct kavc_seen_mb - a macroblock as any format's decoder has read it
 * @bits: by &enum kavc_purpose
 * @kind: an &enum kavc_mb_kind
 * @qp: the quantiser, on the format's own scale
 * @slice_type: an &enum kavc_picture_type
 * @field: it lies in a frame, and is predicted field by field
 * @size: the &enum kavc_block_size of the prediction in each 8x8 quadrant
 * @intra_mode: H.264's, or KAVC_NO_INTRA_MODE, for each 4x4 block of an intra
 *	macroblock
 * @ref: by list and quadrant: the reference's index, or -1
 * @mv: by list and 4x4 block: x and y, in quarter samples of a field or frame
 *
 * Quadrants and blocks are in raster order.
 */
struct kavc_seen_mb {
	u32 bits[KAVC_PURPOSES];
	u8 kind;
	u8 qp;
	u8 slice_type;
	bool field;
	u8 size[4];
	u8 intra_mode[16];
	s8 ref[2][4];
	s16 mv[2][16][2];
};

enum kavc_frame_part {
	KAVC_PART_FRAME,
	KAVC_PART_TOP,
	KAVC_PART_BOTTOM,
};

/**
 * struct kavc_seen_picture - a frame or field whose decoding begins
 * @cookie: as in &struct kavc_frame_info, but a second field has its own
 * @type: of its header, or of its first slice
 * @part: how much of its frame it is
 * @second_field: it belongs to the frame of the picture before
 * @width_mbs: its width
 * @height_mbs: its height
 * @left: the columns of the frame that cropping removes at the left
 * @top: and the lines at the top
 */
struct kavc_seen_picture {
	u64 cookie;
	enum kavc_picture_type type;
	enum kavc_frame_part part;
	bool second_field;
	u32 width_mbs;
	u32 height_mbs;
	u32 left;
	u32 top;
};

/**
 * struct kavc_observer - who is told what a decoder reads
 * @context: for the functions
 * @begin: returns zeroed records in raster order, or NULL to do without. They
 *	are final once the frame is reported or the decoder is idle.
 * @levels: H.264 alone, and may be NULL. Gets the quantised levels of each block
 *	that the syntax reads, in scan order. @count is 4, 15, 16 or 64.
 */
struct kavc_observer {
	void *context;
	struct kavc_seen_mb *(*begin)(void *context,
				      const struct kavc_seen_picture *picture);
	void (*levels)(void *context, const s16 *levels, int count);
};

/**
 * kavc_decoder_observe() - give a new decoder an observer
 * @decoder: of one thread, with KAVC_CPU_SCALAR, and never to be paused
 * @observer: outlives the decoder
 */
void kavc_decoder_observe(struct kavc_decoder *decoder,
			  const struct kavc_observer *observer);

/* In whole samples, bounds included. */
struct kavc_reach_box {
	int min_x;
	int max_x;
	int min_y;
	int max_y;
};

/**
 * struct kavc_search_request - a block whose motion is wanted in whole samples
 * @source: its luma
 * @source_stride: of @source
 * @reference: where the zero vector points
 * @reference_stride: of @reference
 * @width: 4, 8 or 16
 * @height: likewise
 * @allowed: the vectors that may be read and answered; never empty
 * @predicted_x: what the vector is coded against, in quarter samples
 * @predicted_y: likewise
 * @lambda: in 16ths of SAD, the price of each bit of the difference from that
 */
struct kavc_search_request {
	const u8 *source;
	ptrdiff_t source_stride;
	const u8 *reference;
	ptrdiff_t reference_stride;
	int width;
	int height;
	struct kavc_reach_box allowed;
	int predicted_x;
	int predicted_y;
	int lambda;
};

struct kavc_whole_vector {
	int x;
	int y;
};

/**
 * struct kavc_encoder_hooks - what changes how an encoder decides
 * @context: for the functions
 * @begin_picture: precedes the searches of each picture; may be NULL
 * @search: replaces the search in whole samples, or NULL. Any worker calls it,
 *	inside a vector section.
 * @exhaustive: every macroblock is searched, and in every size allowed
 * @same_decisions: H.264 decides as for CAVLC, whichever code it writes
 */
struct kavc_encoder_hooks {
	void *context;
	void (*begin_picture)(void *context);
	struct kavc_whole_vector (*search)(
		void *context, const struct kavc_search_request *request);
	bool exhaustive;
	bool same_decisions;
};

/**
 * kavc_encoder_hook() - give an encoder hooks, before its first picture
 * @encoder: the encoder
 * @hooks: outlives the encoder
 */
void kavc_encoder_hook(struct kavc_encoder *encoder,
		       const struct kavc_encoder_hooks *hooks);

#endif
