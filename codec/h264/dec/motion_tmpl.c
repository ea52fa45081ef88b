// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The references and vectors of an inter macroblock (7.3.5.1, 7.3.5.2). */

/* How a type cuts its block, and the lists of each part: a bit for each. */
struct inter_type {
	u8 shape;
	u8 lists[2];
};

#define L0 1
#define L1 2
#define BI 3

/* Table 7-14, from B_L0_16x16 on. */
static const struct inter_type b_types[KAVC_MB_TYPE_B_8X8 - 1] = {
	{ KAVC_SHAPE_WHOLE, { L0 } },	    { KAVC_SHAPE_WHOLE, { L1 } },
	{ KAVC_SHAPE_WHOLE, { BI } },	    { KAVC_SHAPE_ROWS, { L0, L0 } },
	{ KAVC_SHAPE_COLUMNS, { L0, L0 } }, { KAVC_SHAPE_ROWS, { L1, L1 } },
	{ KAVC_SHAPE_COLUMNS, { L1, L1 } }, { KAVC_SHAPE_ROWS, { L0, L1 } },
	{ KAVC_SHAPE_COLUMNS, { L0, L1 } }, { KAVC_SHAPE_ROWS, { L1, L0 } },
	{ KAVC_SHAPE_COLUMNS, { L1, L0 } }, { KAVC_SHAPE_ROWS, { L0, BI } },
	{ KAVC_SHAPE_COLUMNS, { L0, BI } }, { KAVC_SHAPE_ROWS, { L1, BI } },
	{ KAVC_SHAPE_COLUMNS, { L1, BI } }, { KAVC_SHAPE_ROWS, { BI, L0 } },
	{ KAVC_SHAPE_COLUMNS, { BI, L0 } }, { KAVC_SHAPE_ROWS, { BI, L1 } },
	{ KAVC_SHAPE_COLUMNS, { BI, L1 } }, { KAVC_SHAPE_ROWS, { BI, BI } },
	{ KAVC_SHAPE_COLUMNS, { BI, BI } },
};

/* Table 7-18. B_Direct_8x8 codes no list. */
static const struct inter_type b_sub_types[13] = {
	{ KAVC_SHAPE_WHOLE, { 0 } },	 { KAVC_SHAPE_WHOLE, { L0 } },
	{ KAVC_SHAPE_WHOLE, { L1 } },	 { KAVC_SHAPE_WHOLE, { BI } },
	{ KAVC_SHAPE_ROWS, { L0 } },	 { KAVC_SHAPE_COLUMNS, { L0 } },
	{ KAVC_SHAPE_ROWS, { L1 } },	 { KAVC_SHAPE_COLUMNS, { L1 } },
	{ KAVC_SHAPE_ROWS, { BI } },	 { KAVC_SHAPE_COLUMNS, { BI } },
	{ KAVC_SHAPE_QUARTERS, { L0 } }, { KAVC_SHAPE_QUARTERS, { L1 } },
	{ KAVC_SHAPE_QUARTERS, { BI } },
};

/* For a partition of 8x8 or more. @count is 1 where no index is coded. */
static __always_inline void read_reference(struct kavc_slice *slice,
					   const struct kavc_view *view,
					   struct kavc_mb *mb, int list, int x,
					   int y, int width, int height,
					   int count)
{
	int ref_idx = count > 1 ? read_ref_idx(slice, mb, list, x, y, count,
					       MBAFF) :
				  0;
	int first = kavc_quadrant_of(x, y), pic = view->refs[list][ref_idx].pic;
	int row, column;

	slice->batch.pics_used |= BIT_ULL(pic);
#pragma GCC unroll 2
	for (row = 0; row < height; row += 2) {
#pragma GCC unroll 2
		for (column = 0; column < width / 2; column++) {
			mb->ref_idx[list][first + row + column] = ref_idx;
			mb->ref_pic[list][first + row + column] = pic;
		}
	}
}

static __always_inline void read_vector(struct kavc_slice *slice,
					struct kavc_mb *mb, int list, int x,
					int y, int width, int height)
{
	union kavc_mv mv =
		kavc_predict_mv(&slice->around, mb, list,
				mb->ref_idx[list][kavc_quadrant_of(x, y)], x, y,
				width, height, MBAFF);
	union kavc_mv mvd = read_mvd(slice, mb, list, x, y, width, height,
				     MBAFF);

	mv.x += mvd.x;
	mv.y += mvd.y;
	kavc_mb_set_mv(mb, list, x, y, width, height, mv);
}

/* One partition of 16x16, or two halves. */
static __always_inline void read_partitions(struct kavc_slice *slice,
					    const struct kavc_view *view,
					    struct kavc_mb *mb,
					    struct inter_type type, int width,
					    int height)
{
	int lists = mb->flags & KAVC_MB_LIST1 ? 2 : 1;
	int parts = 16 / (width * height);
	int list, i;

	for (list = 0; list < lists; list++) {
		kavc_mb_clear_motion(mb, list);
#pragma GCC unroll 2
		for (i = 0; i < parts; i++)
			if (type.lists[i] >> list & 1)
				read_reference(slice, view, mb, list,
					       i * width & 3, i * height & 3,
					       width, height,
					       view->ref_count[list]);
	}
	for (list = 0; list < lists; list++)
#pragma GCC unroll 2
		for (i = 0; i < parts; i++)
			if (type.lists[i] >> list & 1)
				read_vector(slice, mb, list, i * width & 3,
					    i * height & 3, width, height);
}

static noinline void read_large_motion(struct kavc_slice *slice,
				       const struct kavc_view *view,
				       struct kavc_mb *mb,
				       struct inter_type type)
{
	kavc_slice_book(slice, mb, KAVC_BITS_MODE);
	mb->shape = type.shape;
	clear_mvds(mb);
	if (type.shape == KAVC_SHAPE_WHOLE)
		read_partitions(slice, view, mb, type, 4, 4);
	else if (type.shape == KAVC_SHAPE_ROWS)
		read_partitions(slice, view, mb, type, 4, 2);
	else
		read_partitions(slice, view, mb, type, 2, 4);
	kavc_slice_book(slice, mb, KAVC_BITS_MOTION);
}

static noinline void read_small_vectors(struct kavc_slice *slice,
					struct kavc_mb *mb, int list, int x,
					int y, int shape)
{
	int width = shape == KAVC_SHAPE_ROWS ? 2 : 1;
	int height = shape == KAVC_SHAPE_COLUMNS ? 2 : 1;
	int row, column;

	for (row = y; row < y + 2; row += height)
		for (column = x; column < x + 2; column += width)
			read_vector(slice, mb, list, column, row, width,
				    height);
}

/* Returns the quadrants that code list 0, and above them those of list 1. */
static __always_inline int read_sub_types(struct kavc_slice *slice,
					  const struct kavc_view *view,
					  struct kavc_mb *mb)
{
	int coded = 0, shapes = 0, quadrant;

	for (quadrant = 0; quadrant < 4; quadrant++) {
		struct inter_type type = { 0, { L0 } };

		if (mb->flags & KAVC_MB_LIST1)
			type = b_sub_types[read_b_sub_type(slice)];
		else
			type.shape = read_p_sub_type(slice);
		if (!type.lists[0]) {
			mb->direct |= 1 << quadrant;
			if (!slice->direct_8x8_inference)
				type.shape = KAVC_SHAPE_QUARTERS;
		}
		shapes |= type.shape << 2 * quadrant;
		coded |= ((type.lists[0] & L0) | (type.lists[0] & L1) << 3)
			 << quadrant;
	}
	if (mb->direct)
		predict_direct(slice, view, mb);
	mb->shape = KAVC_SHAPE_QUARTERS;
	mb->sub_shapes = shapes;
	return coded;
}

/* P_8x8, P_8x8ref0 and B_8x8. */
static noinline void read_quadrant_motion(struct kavc_slice *slice,
					  const struct kavc_view *view,
					  struct kavc_mb *mb,
					  bool first_ref_only)
{
	int coded = read_sub_types(slice, view, mb);
	int parts = mb->flags & KAVC_MB_LIST1 ? 8 : 4;
	int part;

	kavc_slice_book(slice, mb, KAVC_BITS_MODE);
	clear_mvds(mb);
	for (part = 0; part < parts; part++) {
		int list = part >> 2, quadrant = part & 3;
		int x = 2 * (part & 1), y = part & 2;

		if (coded >> part & 1) {
			read_reference(slice, view, mb, list, x, y, 2, 2,
				       first_ref_only ? 1 :
							view->ref_count[list]);
		} else if (!(mb->direct >> quadrant & 1)) {
			mb->ref_idx[list][quadrant] = KAVC_REF_UNUSED;
			mb->ref_pic[list][quadrant] = KAVC_NO_PIC;
			kavc_mb_set_mv(mb, list, x, y, 2, 2,
				       (union kavc_mv){ .word = 0 });
		}
	}
	for (; coded; coded &= coded - 1) {
		int shape;

		part = __builtin_ctz(coded);
		shape = mb->sub_shapes >> 2 * (part & 3) & 3;
		if (shape == KAVC_SHAPE_WHOLE)
			read_vector(slice, mb, part >> 2, 2 * (part & 1),
				    part & 2, 2, 2);
		else
			read_small_vectors(slice, mb, part >> 2, 2 * (part & 1),
					   part & 2, shape);
	}
	kavc_slice_book(slice, mb, KAVC_BITS_MOTION);
}
