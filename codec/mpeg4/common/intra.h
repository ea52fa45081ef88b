/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The prediction of an intra block's DC, and first row or column (7.4.3). */
#ifndef KAVC_MPEG4_INTRA_H
#define KAVC_MPEG4_INTRA_H

#include "codec/h263/common/motion.h"
#include "codec/mpeg4/common/tables.h"

/* What later blocks are predicted from. */
struct kavc_mpeg4_edge {
	/* Dequantised. */
	s16 dc;
	s16 quant;
	/* The other levels of the first column, and then of the first row. */
	s16 levels[2][7];
};

/* Two rows of these serve a picture. Only intra macroblocks write theirs. */
struct kavc_mpeg4_edges {
	struct kavc_mpeg4_edge blocks[6];
};

/* Those that cannot be predicted from are NULL. */
struct kavc_mpeg4_neighbours {
	struct kavc_mpeg4_edges *own;
	const struct kavc_mpeg4_edges *left;
	const struct kavc_mpeg4_edges *above;
	const struct kavc_mpeg4_edges *corner;
};

struct kavc_mpeg4_predictor {
	const struct kavc_mpeg4_edge *edge;
	/* It gives the first row; otherwise it is the left one, and gives a column. */
	bool above;
};

static __always_inline int kavc_mpeg4_dc_scaler(int quant, bool chroma)
{
	if (quant < 5)
		return 8;
	if (chroma)
		return quant < 25 ? (quant + 13) / 2 : quant - 6;
	return quant < 9 ? 2 * quant : quant < 25 ? quant + 8 : 2 * quant - 16;
}

static __always_inline struct kavc_mpeg4_neighbours kavc_mpeg4_find_neighbours(
	struct kavc_mpeg4_edges *rows, const struct kavc_h263_place *place)
{
	const struct kavc_h263_motion *mb = place->motion;
	int width = place->width_mbs, behind = place->behind, x = place->x;
	struct kavc_mpeg4_edges *own = rows + (place->y & 1) * width + x;
	struct kavc_mpeg4_edges *above = rows + (~place->y & 1) * width + x;

	return (struct kavc_mpeg4_neighbours){
		.own = own,
		.left = x && behind && mb[-1].intra ? own - 1 : NULL,
		.above = behind >= width && mb[-width].intra ? above : NULL,
		.corner = x && behind > width && mb[-width - 1].intra ?
				  above - 1 :
				  NULL,
	};
}

static __always_inline const struct kavc_mpeg4_edge *
kavc_mpeg4_edge_of(const struct kavc_mpeg4_edges *mb, int block)
{
	static const struct kavc_mpeg4_edge absent = { .dc = 1024, .quant = 1 };

	return mb ? &mb->blocks[block] : &absent;
}

/* The edges of the macroblock's blocks before @block are kept. */
static __always_inline struct kavc_mpeg4_predictor
kavc_mpeg4_choose_predictor(const struct kavc_mpeg4_neighbours *n, int block)
{
	const struct kavc_mpeg4_edges *const around[4] = { n->corner, n->above,
							   n->left, n->own };
	const struct kavc_mpeg4_edge *a, *b, *c;
	bool above;

	if (block < 4) {
		a = kavc_mpeg4_edge_of(around[block | 2], block ^ 1);
		b = kavc_mpeg4_edge_of(around[block], block ^ 3);
		c = kavc_mpeg4_edge_of(around[block | 1], block ^ 2);
	} else {
		a = kavc_mpeg4_edge_of(n->left, block);
		b = kavc_mpeg4_edge_of(n->corner, block);
		c = kavc_mpeg4_edge_of(n->above, block);
	}
	above = kavc_abs(a->dc - b->dc) < kavc_abs(b->dc - c->dc);
	return (struct kavc_mpeg4_predictor){ above ? c : a, above };
}

/* The standard's //, which rounds halves away from zero. */
static __always_inline int kavc_mpeg4_divide(int value, int divisor)
{
	return (value + (value < 0 ? -(divisor >> 1) : divisor >> 1)) / divisor;
}

static __always_inline int kavc_mpeg4_predict_dc(struct kavc_mpeg4_predictor p,
						 int dc_scaler)
{
	return kavc_mpeg4_divide(p.edge->dc, dc_scaler);
}

/* The place of predicted level @i, from 0 to 6. */
static __always_inline int kavc_mpeg4_ac_place(bool above, int i)
{
	return (i + 1) << 3 * above;
}

static __always_inline int kavc_mpeg4_predict_ac(struct kavc_mpeg4_predictor p,
						 int i, int quant)
{
	int level = p.edge->levels[p.above][i];

	return p.edge->quant == quant ?
		       level :
		       kavc_mpeg4_divide(level * p.edge->quant, quant);
}

/* The scan of a block under ac_pred_flag. */
static __always_inline const u8 *kavc_mpeg4_scan(struct kavc_mpeg4_predictor p)
{
	return kavc_dct_scans[p.above ? KAVC_SCAN_HORIZONTAL :
					KAVC_SCAN_VERTICAL];
}

/* @levels include their predictions; @dc is dequantised and saturated. */
static __always_inline void kavc_mpeg4_keep_edge(struct kavc_mpeg4_edge *edge,
						 const s16 *levels, int dc,
						 int quant)
{
	int i;

	edge->dc = dc;
	edge->quant = quant;
#pragma GCC unroll 7
	for (i = 0; i < 7; i++) {
		edge->levels[0][i] = levels[kavc_mpeg4_ac_place(false, i)];
		edge->levels[1][i] = levels[kavc_mpeg4_ac_place(true, i)];
	}
}

#endif
