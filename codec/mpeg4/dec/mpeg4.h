/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The MPEG-4 decoder's state. A picture with a short header is H.263's to decode. */
#ifndef KAVC_MPEG4_DEC_H
#define KAVC_MPEG4_DEC_H

#include "codec/h263/dec/h263.h"
#include "codec/mpeg4/common/intra.h"

/* A video object layer; a width of 0 stands for none. */
struct kavc_mpeg4_layer {
	struct kavc_stream_format format;
	int time_bits;
	bool partitioned;
	bool reversible;
	/* It rules B-VOPs out. */
	bool low_delay;
};

struct kavc_mpeg4_vop {
	bool short_header;
	bool coded;
	/* From this quantiser on, a DC is coded among the other levels. */
	int dc_threshold;
	int f_code;
};

/* With data partitioning, a packet's macroblocks are gone through three times. */
enum kavc_mpeg4_partition {
	KAVC_MPEG4_FIRST_PARTITION,
	KAVC_MPEG4_SECOND_PARTITION,
	KAVC_MPEG4_TEXTURE,
};

struct kavc_mpeg4_cursor {
	enum kavc_mpeg4_partition partition;
	/* The end of the packet, once its first partition has shown it. */
	int end_mb;
	/* No macroblock of the packet has had a quantiser yet. */
	bool fresh;
};

/* What is known of a macroblock before its blocks. */
struct kavc_mpeg4_mb {
	struct kavc_h263_mb common;
	bool ac_pred;
	/* Its DCs have codes of their own. */
	bool dc_vlc;
	/* Their differences, if they stand in a partition. */
	s16 dc[6];
};

struct kavc_mpeg4_decoder {
	struct kavc_h263_decoder h263;
	struct kavc_mpeg4_cursor cursor;
	struct kavc_mpeg4_vop vop;
	struct kavc_mpeg4_layer layer;
	/* As the last visual object and sequence headers have them. */
	struct kavc_colour colour;
	bool simple_profile;

	struct kavc_small_lookup dc_sizes[2];
	struct kavc_level_lookup intra;
	struct kavc_level_lookup reversible_intra;
	struct kavc_level_lookup reversible_inter;
	/* For inter and intra blocks, by last: LMAX by run, and RMAX by level. */
	u8 max_level[2][2][KAVC_COEFFICIENTS];
	u8 max_run[2][2][KAVC_COEFFICIENTS];
};

static __always_inline struct kavc_mpeg4_decoder *
kavc_mpeg4_of(const struct kavc_dct_decoder *dec)
{
	return container_of(dec, struct kavc_mpeg4_decoder, h263.base);
}

/* The work memory has the motions, then these, and then two rows of edges. */
static __always_inline struct kavc_mpeg4_mb *
kavc_mpeg4_mbs(const struct kavc_dct_decoder *dec)
{
	return (void *)((struct kavc_h263_motion *)dec->work +
			dec->picture.mb_count);
}

static __always_inline struct kavc_mpeg4_edges *
kavc_mpeg4_edge_rows(const struct kavc_dct_decoder *dec)
{
	return (void *)(kavc_mpeg4_mbs(dec) + dec->picture.mb_count);
}

/* The zeros of a resync_marker. */
static __always_inline int
kavc_mpeg4_marker_zeros(const struct kavc_mpeg4_vop *vop)
{
	return 15 + vop->f_code;
}

/* In headers.c. */
enum kavc_dct_reading kavc_mpeg4_read_headers(struct kavc_dct_decoder *dec,
					      struct kavc_bit_reader *bits);

/* In packet.c. Reads the next video packet's header, or else looks further. */
enum kavc_dct_outcome kavc_mpeg4_seek_packet(struct kavc_mpeg4_decoder *mpeg4);

/* modulo_time_base, vop_time_increment and their markers. */
void kavc_mpeg4_skip_time(const struct kavc_mpeg4_layer *layer,
			  struct kavc_bit_reader *bits);

/* In picture_tmpl.c. */
KAVC_DECLARE_ISA(enum kavc_dct_outcome, kavc_mpeg4_decode_batch,
		 struct kavc_dct_decoder *dec);

#endif
