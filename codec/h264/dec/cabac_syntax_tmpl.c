// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The macroblock layer's syntax elements in CABAC (9.3.2, 9.3.3.1). This and
 * cavlc_syntax_tmpl.c define the same read_*() functions for mb_layer_tmpl.c.
 * Whatever the bits, each returns a value in range; a fault only sets a flag.
 */
#include "codec/h264/dec/observe.h"

#define USES_CABAC 1

/* Twice this, or half of it, still passes every threshold of Table 9-41. */
#define MVD_CLIP 66
/* Longer Exp-Golomb suffixes give levels and vectors beyond 16 bits. */
#define MAX_ESCAPE_BITS 15

static __always_inline int bin(struct kavc_slice *slice, int context)
{
	return kavc_cabac_bin(&slice->cabac, &slice->cabac.engine,
			      &slice->cabac.contexts[context]);
}

/* For rare elements, where size matters more than a call. */
static noinline int rare_bin(struct kavc_slice *slice, int context)
{
	return bin(slice, context);
}

static noinline int read_escape(struct kavc_slice *slice, int order)
{
	struct kavc_cabac *cabac = &slice->cabac;
	int value = 0;

	while (kavc_cabac_bypass(cabac, &cabac->engine)) {
		value += 1 << order;
		if (++order > MAX_ESCAPE_BITS) {
			slice->bits.failed = true;
			return 0;
		}
	}
	while (order--)
		value += kavc_cabac_bypass(cabac, &cabac->engine) & 1 << order;
	return value;
}

static __always_inline int count_lacking(const struct kavc_neighbours *around,
					 int flags)
{
	return !(around->left[0]->flags & flags) +
	       !(around->top->flags & flags);
}

static __always_inline void begin_batch(struct kavc_slice *slice)
{
	if (slice->cursor.started) {
		kavc_cabac_resume(&slice->cabac, &slice->bits);
		return;
	}
	kavc_cabac_init_contexts(&slice->cabac, slice->cabac_set,
				 slice->cursor.qp[0]);
	kavc_cabac_start(&slice->cabac, &slice->bits);
	slice->cursor.started = true;
	/* The alignment, and the bits that the decoder starts with, are header. */
	if (kavc_is_observed(&slice->ledger))
		kavc_slice_pass(slice);
}

/* Brings the reader up to date; returns whether the slice ends with this unit. */
static __always_inline bool read_end_of_unit(struct kavc_slice *slice)
{
	bool end = kavc_cabac_terminate(&slice->cabac);

	slice->bits.position = kavc_cabac_position(&slice->cabac,
						   slice->bits.data);
	return end;
}

static __always_inline void begin_pcm(struct kavc_slice *slice)
{
	slice->bits.position = kavc_cabac_position(&slice->cabac,
						   slice->bits.data);
}

static __always_inline void end_pcm(struct kavc_slice *slice)
{
	kavc_cabac_start(&slice->cabac, &slice->bits);
}

static __always_inline bool read_skip(struct kavc_slice *slice, bool b_slice)
{
	return bin(slice, (b_slice ? KAVC_CTX_SKIP_B : KAVC_CTX_SKIP_P) +
				  count_lacking(&slice->around, KAVC_MB_SKIP));
}

static __always_inline bool read_field_flag(struct kavc_slice *slice,
					    const struct kavc_neighbours *pair)
{
	return rare_bin(slice, KAVC_CTX_FIELD + 2 -
				       count_lacking(pair, KAVC_MB_FIELD));
}

/* Table 9-36. In an I slice, its bins have more contexts than in the others. */
static noinline int read_intra_type(struct kavc_slice *slice, int context)
{
	bool own = context == KAVC_CTX_MB_TYPE_I;
	int first = own ? count_lacking(&slice->around,
					KAVC_MB_INTRA_NXN | KAVC_MB_ABSENT) :
			  0;
	int type;

	if (!bin(slice, context + first))
		return KAVC_MB_TYPE_I_NXN;
	if (kavc_cabac_terminate(&slice->cabac))
		return KAVC_MB_TYPE_I_PCM;
	context += 2 * own;
	type = 1 + 12 * bin(slice, context + 1);
	if (bin(slice, context + 2))
		type += 4 + 4 * bin(slice, context + 2 + own);
	type += 2 * bin(slice, context + 3 + own);
	return type + bin(slice, context + 3 + 2 * own);
}

static __always_inline int read_i_type(struct kavc_slice *slice)
{
	return read_intra_type(slice, KAVC_CTX_MB_TYPE_I);
}

/* Table 9-37. */
static __always_inline int read_p_type(struct kavc_slice *slice)
{
	int halves;

	if (bin(slice, KAVC_CTX_MB_TYPE_P))
		return KAVC_MB_TYPE_P_INTRA +
		       read_intra_type(slice, KAVC_CTX_MB_TYPE_P_INTRA);
	halves = bin(slice, KAVC_CTX_MB_TYPE_P + 1);
	return 0x1230 >> 4 * (2 * halves +
			      bin(slice, KAVC_CTX_MB_TYPE_P + 2 + halves)) &
	       3;
}

static noinline int read_b_type(struct kavc_slice *slice)
{
	const int rest = KAVC_CTX_MB_TYPE_B + 5;
	int code;

	if (!bin(slice, KAVC_CTX_MB_TYPE_B +
				count_lacking(&slice->around, KAVC_MB_DIRECT)))
		return 0;
	if (!bin(slice, KAVC_CTX_MB_TYPE_B + 3))
		return 1 + bin(slice, rest);
	code = bin(slice, KAVC_CTX_MB_TYPE_B + 4);
	code = 2 * code + bin(slice, rest);
	code = 2 * code + bin(slice, rest);
	code = 2 * code + bin(slice, rest);
	if (code < 8)
		return 3 + code;
	if (code == 13)
		return KAVC_MB_TYPE_B_INTRA +
		       read_intra_type(slice, KAVC_CTX_MB_TYPE_B_INTRA);
	if (code > 13)
		return code == 14 ? 11 : KAVC_MB_TYPE_B_8X8;
	return 2 * code + rare_bin(slice, rest) - 4;
}

/* Table 9-38. */
static __always_inline int read_p_sub_type(struct kavc_slice *slice)
{
	if (bin(slice, KAVC_CTX_SUB_TYPE_P))
		return 0;
	if (!rare_bin(slice, KAVC_CTX_SUB_TYPE_P + 1))
		return 1;
	return 3 - rare_bin(slice, KAVC_CTX_SUB_TYPE_P + 2);
}

static noinline int read_b_sub_type(struct kavc_slice *slice)
{
	const int rest = KAVC_CTX_SUB_TYPE_B + 3;
	int type = 3;

	if (!bin(slice, KAVC_CTX_SUB_TYPE_B))
		return 0;
	if (!bin(slice, KAVC_CTX_SUB_TYPE_B + 1))
		return 1 + bin(slice, rest);
	if (rare_bin(slice, KAVC_CTX_SUB_TYPE_B + 2)) {
		if (rare_bin(slice, rest))
			return 11 + rare_bin(slice, rest);
		type = 7;
	}
	type += 2 * rare_bin(slice, rest);
	return type + rare_bin(slice, rest);
}

static __always_inline bool read_transform8(struct kavc_slice *slice)
{
	return bin(slice,
		   KAVC_CTX_TRANSFORM8 + 2 -
			   count_lacking(&slice->around, KAVC_MB_TRANSFORM8));
}

static __always_inline int read_intra_mode(struct kavc_slice *slice,
					   int predicted)
{
	int mode;

	if (bin(slice, KAVC_CTX_PREV_INTRA_MODE))
		return predicted;
	mode = bin(slice, KAVC_CTX_REM_INTRA_MODE);
	mode += 2 * bin(slice, KAVC_CTX_REM_INTRA_MODE);
	mode += 4 * bin(slice, KAVC_CTX_REM_INTRA_MODE);
	return mode + (mode >= predicted);
}

static __always_inline int read_chroma_mode(struct kavc_slice *slice)
{
	const struct kavc_neighbours *around = &slice->around;

	if (!bin(slice, KAVC_CTX_CHROMA_MODE + !!around->left[0]->chroma_mode +
				!!around->top->chroma_mode))
		return 0;
	if (!bin(slice, KAVC_CTX_CHROMA_MODE + 3))
		return 1;
	return 2 + bin(slice, KAVC_CTX_CHROMA_MODE + 3);
}

/* 9.3.3.1.1.6: whether a block's index was coded, and is above zero. */
static __always_inline bool ref_counts(const struct kavc_mb *mb,
				       const struct kavc_mb *from, int list,
				       int x, int y, bool mbaff)
{
	int direct = from->direct >> kavc_quadrant_of(x, y) & 1;

	return (kavc_motion_of(mb, from, list, x, y, mbaff).ref_idx > 0) >
	       direct;
}

/* @count is at least 2. */
static __always_inline int read_ref_idx(struct kavc_slice *slice,
					const struct kavc_mb *mb, int list,
					int x, int y, int count, bool mbaff)
{
	int left_x = x, left_y = y, above_y = y, ref_idx = 0;
	const struct kavc_mb *left = kavc_block_left(&slice->around, mb,
						     &left_x, &left_y, mbaff);
	const struct kavc_mb *above = kavc_block_above(&slice->around, mb,
						       &above_y);
	int context = ref_counts(mb, left, list, left_x, left_y, mbaff) +
		      2 * ref_counts(mb, above, list, x, above_y, mbaff);

	while (bin(slice, KAVC_CTX_REF_IDX + context)) {
		context = context < 4 ? 4 : 5;
		if (unlikely(++ref_idx == count)) {
			slice->bits.failed = true;
			return 0;
		}
	}
	return ref_idx;
}

/* 9.3.3.1.1.7: a block's |mvd|, x in the low half and y in the high. */
static __always_inline u32 mvd_of(const struct kavc_mb *mb,
				  const struct kavc_mb *from, int list,
				  int block, bool mbaff)
{
	bool none = from->flags &
		    (KAVC_MB_INTRA | KAVC_MB_SKIP | KAVC_MB_DIRECT);
	u32 both = from->mvd[list][block] & ((u32)none - 1);
	u32 vertical = both >> 8;

	if (mbaff && (mb->flags ^ from->flags) & KAVC_MB_FIELD)
		vertical = mb->flags & KAVC_MB_FIELD ? vertical / 2 :
						       vertical * 2;
	return (both & 0xff) | vertical << 16;
}

static __always_inline int read_mvd_part(struct kavc_slice *slice, int context,
					 int around)
{
	struct kavc_cabac *cabac = &slice->cabac;
	int increment = around > 32 ? 2 : around > 2;
	int size = 1, sign;

	if (!bin(slice, context + increment))
		return 0;
	while (bin(slice, context + 2 + kavc_min(size, 4))) {
		if (++size == 9) {
			size += read_escape(slice, 3);
			break;
		}
	}
	sign = kavc_cabac_bypass(cabac, &cabac->engine);
	return (size ^ sign) - sign;
}

static noinline union kavc_mv read_mvd_parts(struct kavc_slice *slice,
					     u32 around)
{
	union kavc_mv mvd;

	mvd.x = read_mvd_part(slice, KAVC_CTX_MVD_X, around & 0xffff);
	mvd.y = read_mvd_part(slice, KAVC_CTX_MVD_Y, around >> 16);
	return mvd;
}

static __always_inline void keep_mvd(struct kavc_mb *mb, int list, int x, int y,
				     int width, int height, u16 sizes)
{
	int row, column;

#pragma GCC unroll 4
	for (row = 0; row < height; row++)
#pragma GCC unroll 4
		for (column = 0; column < width; column++)
			mb->mvd[list][4 * (y + row) + x + column] = sizes;
}

static __always_inline union kavc_mv read_mvd(struct kavc_slice *slice,
					      struct kavc_mb *mb, int list,
					      int x, int y, int width,
					      int height, bool mbaff)
{
	int left_x = x, left_y = y, above_y = y;
	const struct kavc_mb *left = kavc_block_left(&slice->around, mb,
						     &left_x, &left_y, mbaff);
	const struct kavc_mb *above = kavc_block_above(&slice->around, mb,
						       &above_y);
	union kavc_mv mvd =
		read_mvd_parts(slice, mvd_of(mb, left, list,
					     4 * left_y + left_x, mbaff) +
					      mvd_of(mb, above, list,
						     4 * above_y + x, mbaff));

	keep_mvd(mb, list, x, y, width, height,
		 kavc_min(kavc_abs(mvd.x), MVD_CLIP) |
			 kavc_min(kavc_abs(mvd.y), MVD_CLIP) << 8);
	return mvd;
}

/* Before the differences of a macroblock that is neither skipped nor direct. */
static __always_inline void clear_mvds(struct kavc_mb *mb)
{
	kavc_fill(mb->mvd[0], 0, sizeof(mb->mvd[0]));
	kavc_fill(mb->mvd[1], 0, sizeof(mb->mvd[1]));
}

/* 9.3.3.1.1.4. @left has the bits of the quadrants beside 0 and 2, there. */
static noinline int read_cbp_bins(struct kavc_slice *slice, int left, int top)
{
	int cbp, chroma;

	cbp = bin(slice, KAVC_CTX_CBP_LUMA + (~left & 1) + (~top >> 1 & 2));
	cbp |= bin(slice, KAVC_CTX_CBP_LUMA + (~cbp & 1) + (~top >> 2 & 2))
	       << 1;
	cbp |= bin(slice, KAVC_CTX_CBP_LUMA + (~left >> 2 & 1) + (~cbp & 1) * 2)
	       << 2;
	cbp |= bin(slice, KAVC_CTX_CBP_LUMA + (~cbp >> 2 & 1) + (~cbp & 2))
	       << 3;
	if (slice->picture->canvas.monochrome)
		return cbp;
	if (!bin(slice, KAVC_CTX_CBP_CHROMA + !!(left >> 4) + 2 * !!(top >> 4)))
		return cbp;
	chroma = bin(slice,
		     KAVC_CTX_CBP_CHROMA + 4 + (left >> 5) + 2 * (top >> 5));
	return cbp | 16 << chroma;
}

static __always_inline int read_cbp(struct kavc_slice *slice, bool intra,
				    bool mbaff)
{
	return read_cbp_bins(slice, kavc_left_cbp(&slice->around, mbaff),
			     slice->around.top->cbp);
}

static __always_inline int read_qp_delta(struct kavc_slice *slice)
{
	int code = 1;

	if (!bin(slice, KAVC_CTX_QP_DELTA + slice->cursor.qp_changed))
		return 0;
	while (bin(slice, KAVC_CTX_QP_DELTA + 2 + (code > 1))) {
		if (unlikely(++code > KAVC_H264_MAX_QP + 1)) {
			slice->bits.failed = true;
			return 0;
		}
	}
	return code & 1 ? (code + 1) / 2 : -code / 2;
}

/* The contexts of one kind of block, in frame or field macroblocks. */
struct block_contexts {
	u16 significant;
	u16 last;
	u16 level;
};

/* Tables 9-34 and 9-40. */
static __always_inline struct block_contexts contexts_of(int kind, bool field)
{
	static const u8 map_offset[] = { 0, 15, 29, 44, 47 };
	static const u8 level_offset[] = { 0, 10, 20, 30, 39 };

	if (kind == KAVC_BLOCK_LUMA8)
		return (struct block_contexts){
			field ? KAVC_CTX_SIGNIFICANT8_FIELD :
				KAVC_CTX_SIGNIFICANT8,
			field ? KAVC_CTX_LAST8_FIELD : KAVC_CTX_LAST8,
			KAVC_CTX_LEVEL8,
		};
	return (struct block_contexts){
		(field ? KAVC_CTX_SIGNIFICANT_FIELD : KAVC_CTX_SIGNIFICANT) +
			map_offset[kind],
		(field ? KAVC_CTX_LAST_FIELD : KAVC_CTX_LAST) +
			map_offset[kind],
		KAVC_CTX_LEVEL + level_offset[kind],
	};
}

/* A bit for each level that is not zero, by its index in the scan. */
static __always_inline u64 read_significance(struct kavc_cabac *cabac,
					     struct kavc_cabac_engine *engine,
					     struct block_contexts contexts,
					     int count, const u8 *increments)
{
	u8 *significant = &cabac->contexts[contexts.significant];
	u8 *last = &cabac->contexts[contexts.last];
	u64 map = 0;
	long i;

	for (i = 0; i < count - 1; i++) {
		if (!kavc_cabac_bin(cabac, engine,
				    significant +
					    (increments ? increments[i] : i)))
			continue;
		if (kavc_cabac_bin(cabac, engine,
				   last + (increments ? kavc_h264_last8[i] :
							i)))
			break;
		map |= BIT_ULL(i);
	}
	return map | BIT_ULL(i);
}

static __always_inline void read_levels(struct kavc_slice *slice, s16 *coefs,
					const struct kavc_block_layout *layout,
					struct block_contexts contexts,
					const u8 *increments)
{
	struct kavc_cabac *cabac = &slice->cabac;
	struct kavc_cabac_engine engine = cabac->engine;
	u64 map = read_significance(cabac, &engine, contexts,
				    increments ? 64 : layout->count,
				    increments);
	u8 *level = &cabac->contexts[contexts.level];
	/* The ctxIdxInc of the first bin, and of the later ones (9.3.3.1.3). */
	long first = 1, later = 5;

	do {
		int index = 63 - __builtin_clzll(map);
		int size = 1, sign;

		map ^= BIT_ULL(index);
		if (kavc_cabac_bin(cabac, &engine, level + first)) {
			do
				size++;
			while (size < 15 &&
			       kavc_cabac_bin(cabac, &engine, level + later));
			if (unlikely(size == 15)) {
				cabac->engine = engine;
				size += read_escape(slice, 0);
				engine = cabac->engine;
			}
			first = 0;
			later += later < 9;
		} else {
			first = 0x44320 >> 4 * first & 7;
		}
		sign = kavc_cabac_bypass(cabac, &engine);
		kavc_put_level(coefs, layout, index, (size ^ sign) - sign);
	} while (map);
	cabac->engine = engine;
}

static noinline void read_levels4(struct kavc_slice *slice, s16 *coefs,
				  const struct kavc_block_layout *layout,
				  struct block_contexts contexts)
{
	read_levels(slice, coefs, layout, contexts, NULL);
}

static noinline void read_levels8(struct kavc_slice *slice, s16 *coefs,
				  const struct kavc_block_layout *layout,
				  bool field)
{
	read_levels(slice, coefs, layout, contexts_of(KAVC_BLOCK_LUMA8, field),
		    kavc_h264_significant8[field]);
}

/* What the blocks of one macroblock take their contexts from. */
struct residual_context {
	/* At each block's bit of kavc_mb.coded: that of its neighbour. */
	u32 left;
	u32 top;
	bool field;
};

static __always_inline void begin_residual(struct residual_context *context,
					   const struct kavc_slice *slice,
					   struct kavc_mb *mb, bool mbaff)
{
	const struct kavc_neighbours *around = &slice->around;
	u32 absent = mb->flags & KAVC_MB_INTRA ? KAVC_CODED_ALL : 0;

	context->left = kavc_left_coded(around, absent, mbaff);
	context->top = kavc_top_coded(around, absent);
	context->field = mb->flags & KAVC_MB_FIELD;
}

static __always_inline void begin_chroma_plane(struct residual_context *context,
					       const struct kavc_slice *slice,
					       int plane, bool mbaff)
{
}

static __always_inline void skip_quadrant(struct residual_context *context,
					  int quadrant)
{
}

/* The block whose bit in kavc_mb.coded is @bit. Returns whether it has levels. */
static __always_inline bool read_block(struct kavc_slice *slice,
				       struct residual_context *context,
				       struct kavc_mb *mb, s16 *coefs,
				       const struct kavc_block_layout *layout,
				       int kind, int bit)
{
	int increment = (context->left >> bit & 1) +
			2 * (context->top >> bit & 1);

	if (!bin(slice, KAVC_CTX_CODED_BLOCK + 4 * kind + increment))
		return false;
	read_levels4(slice, coefs, layout, contexts_of(kind, context->field));
	if (kind == KAVC_BLOCK_CHROMA_AC) {
		context->left |= 2U << bit &
				 0xaaU << KAVC_CODED_CHROMA_AC_SHIFT;
		context->top |= 4U << bit & 0xccU << KAVC_CODED_CHROMA_AC_SHIFT;
	} else if (kind == KAVC_BLOCK_LUMA || kind == KAVC_BLOCK_LUMA_AC) {
		context->left |= 2U << bit & 0xeeee;
		context->top |= 16U << bit & 0xfff0;
	}
	return true;
}

static __always_inline bool read_block8(struct kavc_slice *slice,
					struct residual_context *context,
					struct kavc_mb *mb, s16 *coefs,
					const struct kavc_block_layout *layout,
					int quadrant)
{
	read_levels8(slice, coefs, layout, context->field);
	return true;
}

/* For a macroblock whose blocks all have @total levels. */
static __always_inline void set_totals(struct kavc_mb *mb, int total)
{
}
