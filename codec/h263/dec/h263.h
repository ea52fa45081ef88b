/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The H.263 decoder's state, which MPEG-4's builds on. */
#ifndef KAVC_H263_DEC_H
#define KAVC_H263_DEC_H

#include "codec/core/isa.h"
#include "codec/dct/dec/context.h"
#include "codec/dct/dec/lookup.h"
#include "codec/h263/common/motion.h"
#include "codec/h263/common/tables.h"

/* How a vector is coded, and how far it may reach. */
enum kavc_h263_vectors {
	KAVC_H263_RESTRICTED,
	/* Annex D without PLUSPTYPE, and with it. */
	KAVC_H263_EXTENDED,
	KAVC_H263_REVERSIBLE,
};

/* What a PLUSPTYPE may leave as it was. */
struct kavc_h263_options {
	struct kavc_stream_format format;
	enum kavc_h263_vectors vectors;
	bool overlapped;
	bool custom_clock;
};

/* All of a macroblock but its vectors and blocks. */
struct kavc_h263_mb {
	/* An enum kavc_h263_mb_type. */
	u8 type;
	u8 pattern;
	u8 quant;
	bool skipped;
};

struct kavc_h263_cursor {
	int quant;
	/* Annex F needs the next macroblock's vectors, so it was read ahead. */
	bool has_next;
	struct kavc_h263_mb next;
};

struct kavc_h263_decoder {
	struct kavc_dct_decoder base;
	struct kavc_h263_options options;
	/* For I and P pictures. */
	struct kavc_small_lookup mcbpc[2];
	struct kavc_small_lookup cbpy;
	struct kavc_small_lookup mvd;
	struct kavc_level_lookup tcoef;
	/* Last, so that MPEG-4's may follow it. */
	struct kavc_h263_cursor cursor;
};

static __always_inline struct kavc_h263_decoder *
kavc_h263_of(struct kavc_dct_decoder *dec)
{
	return container_of(dec, struct kavc_h263_decoder, base);
}

/* In decoder.c. These are as in struct kavc_dct_syntax. */
void kavc_h263_init(struct kavc_dct_decoder *dec);
bool kavc_h263_begins_unit(const struct kavc_dct_decoder *dec, const u8 *code);

/* In header.c. The ratio for a PAR of @code, which may follow. */
struct kavc_ratio kavc_h263_read_aspect(struct kavc_bit_reader *bits, u32 code);
enum kavc_dct_reading kavc_h263_read_header(struct kavc_dct_decoder *dec,
					    struct kavc_bit_reader *bits);

/* In picture_tmpl.c. The work memory begins with a motion for each macroblock. */
KAVC_DECLARE_ISA(enum kavc_dct_outcome, kavc_h263_decode_batch,
		 struct kavc_dct_decoder *dec);

/* Aims at the macroblock, predicts it unless it is intra, and adds its blocks. */
KAVC_DECLARE_ISA(void, kavc_h263_reconstruct, struct kavc_dct_decoder *dec,
		 const struct kavc_h263_place *place, struct kavc_h263_mb mb,
		 bool overlapped);

#endif
