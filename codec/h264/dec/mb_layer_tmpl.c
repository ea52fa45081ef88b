// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The macroblock layer (7.3.5) and slice data (7.3.4). A unit includes one of
 * the *_syntax_tmpl.c files and then this, with MBAFF defined as 0 or 1 and
 * PARSE_BATCH as the name to give the result.
 */
#include "codec/h264/dec/direct_tmpl.c"
#include "codec/h264/dec/motion_tmpl.c"
#include "codec/h264/dec/residual_tmpl.c"

#define PCM_LUMA_BYTES 256
#define PCM_BYTES 384

/* Starts a record: no residual, no direct quadrant, and the QP so far. */
static __always_inline void begin_mb(const struct kavc_slice *slice,
				     struct kavc_mb *mb, int flags)
{
	mb->slice = slice->tag;
	kavc_fill(&mb->coded, 0,
		  offsetof(struct kavc_mb, ref_idx) -
			  offsetof(struct kavc_mb, coded));
	mb->flags = flags;
	kavc_copy(mb->qp, slice->cursor.qp, sizeof(mb->qp));
	kavc_store32(mb->ref_pic[1], KAVC_NO_PIC * 0x01010101U);
	set_totals(mb, 0);
}

/* The samples go to the coefficient buffer, in the order of the syntax. */
static noinline void read_pcm(struct kavc_slice *slice, struct kavc_mb *mb)
{
	struct kavc_bit_reader *bits = &slice->bits;
	u32 size = slice->picture->canvas.monochrome ? PCM_LUMA_BYTES :
						       PCM_BYTES;
	u32 first;

	mb->flags |= KAVC_MB_PCM;
	mb->coded = KAVC_CODED_ALL;
	mb->cbp = 0x2f;
	mb->qp[0] = 0;
	mb->qp[1] = kavc_h264_chroma_qp(0, slice->chroma_qp_offset[0]);
	mb->qp[2] = kavc_h264_chroma_qp(0, slice->chroma_qp_offset[1]);
	set_totals(mb, 16);

	kavc_slice_book(slice, mb, KAVC_BITS_MODE);
	begin_pcm(slice);
	first = DIV_ROUND_UP(bits->position, 8);
	if (first + size > bits->size) {
		bits->failed = true;
		return;
	}
	memcpy(slice->batch.coefs, bits->data + first, size);
	slice->batch.coefs += PCM_BYTES / sizeof(s16);
	bits->position = 8 * (first + size);
	end_pcm(slice);
	kavc_slice_book(slice, mb, KAVC_BITS_RESIDUAL);
}

/* Returns the edges that the modes need and the blocks lack. */
static __always_inline u32 read_intra4_modes(struct kavc_slice *slice,
					     struct kavc_mb *mb,
					     struct kavc_edge_values *modes)
{
	u64 needs = 0;
	int nth;

	for (nth = 0; nth < 16; nth++) {
		int block = kavc_nested_block(nth), x = block & 3,
		    y = block >> 2;
		int mode =
			read_intra_mode(slice,
					kavc_predict_intra_mode(modes, x, y));

		modes->left[y] = mode;
		modes->top[x] = mode;
		mb->intra_mode[block] = mode;
		needs |= (u64)kavc_intra_needs(mode) << 4 * block;
	}
	return !!(needs & ~kavc_intra4_edges(mb->edges));
}

static __always_inline u32 read_intra8_modes(struct kavc_slice *slice,
					     struct kavc_mb *mb,
					     struct kavc_edge_values *modes)
{
	u32 needs = 0;
	int quadrant;

	for (quadrant = 0; quadrant < 4; quadrant++) {
		int x = 2 * (quadrant & 1), y = quadrant & 2;
		int mode =
			read_intra_mode(slice,
					kavc_predict_intra_mode(modes, x, y));

		modes->left[y] = mode;
		modes->top[x] = mode;
		kavc_store16(&mb->intra_mode[4 * y + x], mode * 0x101);
		kavc_store16(&mb->intra_mode[4 * y + x + 4], mode * 0x101);
		needs |= kavc_intra_needs(mode) << 4 * quadrant;
	}
	return needs & ~kavc_intra8_edges(mb->edges);
}

/* @type is as in an I slice. This is where modes meet what is available. */
static noinline void read_intra(struct kavc_slice *slice, struct kavc_mb *mb,
				int type)
{
	bool constrained = slice->constrained_intra_pred;
	bool monochrome = slice->picture->canvas.monochrome;
	struct kavc_edge_values modes;
	u32 lacking;

	if (slice->tag.type != KAVC_SLICE_I) {
		kavc_mb_clear_motion(mb, 0);
		kavc_mb_clear_motion(mb, 1);
	}
	if (type == KAVC_MB_TYPE_I_PCM) {
		read_pcm(slice, mb);
		return;
	}

	mb->edges = kavc_intra_edges(&slice->around, constrained, MBAFF);
	if (type == KAVC_MB_TYPE_I_NXN) {
		kavc_intra_modes(&modes, &slice->around, constrained, MBAFF);
		if (slice->transform_8x8_mode && read_transform8(slice)) {
			mb->flags |= KAVC_MB_INTRA8 | KAVC_MB_TRANSFORM8;
			lacking = read_intra8_modes(slice, mb, &modes);
		} else {
			mb->flags |= KAVC_MB_INTRA4;
			lacking = read_intra4_modes(slice, mb, &modes);
		}
	} else {
		/* Table 7-11. */
		mb->flags |= KAVC_MB_INTRA16;
		mb->intra16_mode = --type & 3;
		mb->cbp = (type >= 12 ? 15 : 0) |
			  (monochrome ? 0 : type / 4 % 3 << 4);
		lacking = kavc_intra16_needs(mb->intra16_mode) &
			  ~kavc_intra16_edges(mb->edges);
	}
	if (!monochrome)
		mb->chroma_mode = read_chroma_mode(slice);
	if (lacking | (kavc_chroma_needs(mb->chroma_mode) & ~mb->edges))
		slice->bits.failed = true;
	if (mb->flags & KAVC_MB_INTRA_NXN)
		mb->cbp = read_cbp(slice, true, MBAFF);
}

/* Returns the type as in an I slice, or -1 after reading an inter macroblock. */
static __always_inline int read_p_prediction(struct kavc_slice *slice,
					     const struct kavc_view *view,
					     struct kavc_mb *mb)
{
	int type = read_p_type(slice);

	if (type >= KAVC_MB_TYPE_P_INTRA)
		return type - KAVC_MB_TYPE_P_INTRA;
	if (type < KAVC_SHAPE_QUARTERS)
		read_large_motion(slice, view, mb,
				  (struct inter_type){ type, { L0, L0 } });
	else
		read_quadrant_motion(slice, view, mb,
				     type == KAVC_MB_TYPE_P_8X8_REF0);
	return -1;
}

static __always_inline int read_b_prediction(struct kavc_slice *slice,
					     const struct kavc_view *view,
					     struct kavc_mb *mb)
{
	int type = read_b_type(slice);

	if (type >= KAVC_MB_TYPE_B_INTRA)
		return type - KAVC_MB_TYPE_B_INTRA;
	if (!type) {
		mb->flags |= KAVC_MB_DIRECT;
		mb->direct = 15;
		predict_direct(slice, view, mb);
	} else if (type < KAVC_MB_TYPE_B_8X8) {
		read_large_motion(slice, view, mb, b_types[type - 1]);
	} else {
		read_quadrant_motion(slice, view, mb, false);
	}
	return -1;
}

static noinline void read_coded_mb(struct kavc_slice *slice,
				   const struct kavc_view *view,
				   struct kavc_mb *mb)
{
	int intra_type;

	if (slice->tag.type == KAVC_SLICE_I)
		intra_type = read_i_type(slice);
	else if (slice->tag.type == KAVC_SLICE_P)
		intra_type = read_p_prediction(slice, view, mb);
	else
		intra_type = read_b_prediction(slice, view, mb);

	if (intra_type >= 0) {
		read_intra(slice, mb, intra_type);
	} else {
		mb->cbp = read_cbp(slice, false, MBAFF);
		if (mb->cbp & 15 && slice->transform_8x8_mode &&
		    !mb->sub_shapes && read_transform8(slice))
			mb->flags |= KAVC_MB_TRANSFORM8;
	}
	if (mb->flags & KAVC_MB_INTRA16 ||
	    (mb->cbp && !(mb->flags & KAVC_MB_PCM)))
		read_residual(slice, mb);
	else
		slice->cursor.qp_changed = false;
}

static __always_inline void read_mb(struct kavc_slice *slice,
				    struct kavc_mb *mb, int flags, bool skipped,
				    bool bottom)
{
	const struct kavc_view *view;

	begin_mb(slice, mb, flags);
	view = kavc_view_of(slice, mb, bottom, MBAFF);
	if (!skipped) {
		read_coded_mb(slice, view, mb);
		kavc_slice_book(slice, mb, KAVC_BITS_MODE);
		return;
	}
	kavc_slice_book(slice, mb, KAVC_BITS_MODE);
	slice->cursor.qp_changed = false;
	if (flags & KAVC_MB_LIST1) {
		mb->flags = flags | KAVC_MB_SKIP | KAVC_MB_DIRECT;
		mb->direct = 15;
		predict_direct(slice, view, mb);
	} else {
		mb->flags = flags | KAVC_MB_SKIP;
		set_whole_motion(slice, view, mb, 0, 0,
				 kavc_predict_skip_mv(&slice->around, mb,
						      MBAFF));
	}
}

static __always_inline bool is_skipped(struct kavc_slice *slice, int flags)
{
	return slice->tag.type != KAVC_SLICE_I &&
	       read_skip(slice, flags & KAVC_MB_LIST1);
}

/* Until its field flag is read, or if it never is, a pair infers it (7.4.4). */
static __always_inline void read_pair(struct kavc_slice *slice,
				      struct kavc_mb *mb, int flags)
{
	struct kavc_neighbours *around = &slice->around, pair = *around;
	const struct kavc_mb *model = pair.left[0]->flags & KAVC_MB_ABSENT ?
					      pair.top :
					      pair.left[0];
	bool field = model->flags & KAVC_MB_FIELD;
	bool skipped[2] = { false, false };
	int bottom;

	if (USES_CABAC)
		kavc_find_mbaff_neighbours(around, &pair, mb, false, field);
	skipped[0] = is_skipped(slice, flags);
	if (skipped[0]) {
		mb->flags = KAVC_MB_SKIP;
		if (USES_CABAC)
			kavc_find_mbaff_neighbours(around, &pair, mb + 1, true,
						   field);
		skipped[1] = is_skipped(slice, flags);
	}
	if (!skipped[1])
		field = read_field_flag(slice, &pair);
	flags |= field ? KAVC_MB_FIELD : 0;

	for (bottom = 0; bottom < 2; bottom++, mb++) {
		kavc_find_mbaff_neighbours(around, &pair, mb, bottom, field);
		if (bottom && !skipped[0])
			skipped[1] = is_skipped(slice, flags);
		read_mb(slice, mb, flags, skipped[bottom], bottom);
	}
}

/* The neighbours of a unit that are in its slice, and so already decoded. */
static __always_inline unsigned int available_to(const struct kavc_slice *slice,
						 int unit, int x, int width)
{
	unsigned int available =
		kavc_available_in_slice(x, unit - slice->tag.id, width);
	const u8 *group = slice->picture->groups + unit;

	if (likely(!slice->picture->has_groups))
		return available;
	if (available & KAVC_EDGE_LEFT && group[-1] != *group)
		available ^= KAVC_EDGE_LEFT;
	if (available & KAVC_EDGE_TOP && group[-width] != *group)
		available ^= KAVC_EDGE_TOP;
	if (available & KAVC_EDGE_TOP_RIGHT && group[1 - width] != *group)
		available ^= KAVC_EDGE_TOP_RIGHT;
	if (available & KAVC_EDGE_TOP_LEFT && group[-1 - width] != *group)
		available ^= KAVC_EDGE_TOP_LEFT;
	return available;
}

/* The relative time of its prediction, if every line read misses the cache. */
static __always_inline int fetch_cost(const struct kavc_mb *mb)
{
	static const u8 costs[] = {
		[KAVC_SHAPE_WHOLE] = 2,
		[KAVC_SHAPE_ROWS] = 3,
		[KAVC_SHAPE_COLUMNS] = 4,
		[KAVC_SHAPE_QUARTERS] = 6,
	};

	if (unlikely(mb->sub_shapes) && mb->shape == KAVC_SHAPE_QUARTERS)
		return 16;
	return costs[mb->shape];
}

void PARSE_BATCH(struct kavc_slice *slice, int limit)
{
	const struct kavc_dec_picture *picture = slice->picture;
	const s16 *last_room = slice->coefs + KAVC_BATCH_COEFS -
			       (KAVC_MB_COEFS << MBAFF);
	struct kavc_batch *batch = &slice->batch;
	struct kavc_mb *mb = picture->canvas.mbs + (batch->first << MBAFF);
	int width = picture->canvas.width_mbs, x = batch->first % width;
	int flags = (slice->tag.type == KAVC_SLICE_B ? KAVC_MB_LIST1 : 0) |
		    (picture->fields != KAVC_BOTH_FIELDS ? KAVC_MB_FIELD : 0);
	u32 last_bit = slice->bits.position + KAVC_BATCH_BITS;
	int cost = 0;

	begin_batch(slice);
	/* A slice that was waiting for bytes may have got none. */
	if (!USES_CABAC && read_end_of_unit(slice)) {
		batch->end = KAVC_BATCH_SLICE_END;
		return;
	}
	for (; batch->count < limit && batch->coefs <= last_room;
	     x++, mb += 1 + MBAFF) {
		bool end;

		kavc_find_neighbours(&slice->around, mb, width, 1 + MBAFF,
				     available_to(slice,
						  batch->first + batch->count,
						  x, width));
		if (MBAFF)
			read_pair(slice, mb, flags);
		else
			read_mb(slice, mb, flags, is_skipped(slice, flags),
				false);
		end = read_end_of_unit(slice);
		if (unlikely(!kavc_bits_ok(&slice->bits))) {
			batch->end = KAVC_BATCH_FAULT;
			return;
		}
		batch->count++;
		if (unlikely(end)) {
			batch->end = KAVC_BATCH_SLICE_END;
			return;
		}
		cost += fetch_cost(mb) + (MBAFF ? fetch_cost(mb + 1) : 0);
		if (cost >= KAVC_BATCH_FETCH_COST ||
		    (USES_CABAC && slice->bits.position > last_bit))
			return;
	}
}
