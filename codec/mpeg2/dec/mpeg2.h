/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The MPEG-2 decoder's state. */
#ifndef KAVC_MPEG2_DEC_H
#define KAVC_MPEG2_DEC_H

#include "codec/core/isa.h"
#include "codec/dct/dec/context.h"
#include "codec/dct/dec/lookup.h"
#include "codec/mpeg2/common/tables.h"

/* Non-intra and intra weights, in the order of scan.h. */
struct kavc_mpeg2_matrices {
	u8 weights[2][KAVC_COEFFICIENTS];
};

/* A width of 0 stands for none. */
struct kavc_mpeg2_sequence {
	struct kavc_stream_format format;
	struct kavc_mpeg2_matrices matrices;
	bool low_delay;
};

/* The picture coding extension. */
struct kavc_mpeg2_coding {
	/* By direction, across and then down. */
	u8 f_code[2][2];
	u8 intra_dc_precision;
	bool top_field_first;
	bool frame_pred_frame_dct;
	bool concealment_motion_vectors;
	bool q_scale_type;
	bool intra_vlc_format;
	bool alternate_scan;
};

/* What a slice's macroblocks hand on. */
struct kavc_mpeg2_cursor {
	/* PMV: for the first and the second vector, by direction. */
	struct kavc_vector predictors[2][2];
	int dc_predictors[3];
	int quantiser_scale_code;
	/* The flags of the last macroblock that was not skipped. */
	int type;
	/* The address increment has been read: so many skipped, and one coded. */
	int announced;
	bool in_slice;
};

struct kavc_mpeg2_decoder {
	struct kavc_dct_decoder base;
	struct kavc_mpeg2_cursor cursor;
	struct kavc_mpeg2_coding coding;
	struct kavc_mpeg2_sequence sequence;
	bool closed_gop;

	struct kavc_small_lookup increments;
	struct kavc_small_lookup mb_types[3];
	struct kavc_small_lookup patterns;
	struct kavc_small_lookup motion_codes;
	struct kavc_small_lookup dc_sizes[2];
	/* Tables zero and one. */
	struct kavc_level_lookup levels[2];
};

static __always_inline struct kavc_mpeg2_decoder *
kavc_mpeg2_of(struct kavc_dct_decoder *dec)
{
	return container_of(dec, struct kavc_mpeg2_decoder, base);
}

/* In headers.c. */
enum kavc_dct_reading kavc_mpeg2_read_headers(struct kavc_dct_decoder *dec,
					      struct kavc_bit_reader *bits);

/* In slice_tmpl.c. */
KAVC_DECLARE_ISA(enum kavc_dct_outcome, kavc_mpeg2_decode_batch,
		 struct kavc_dct_decoder *dec);

#endif
