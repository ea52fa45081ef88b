// SPDX-License-Identifier: GPL-2.0
/*
 * Inter macroblocks (7.3.5.1, 7.3.5.2). The syntax depends on the differences
 * of vectors alone, so the vectors themselves are never worked out.
 */
#include "userspace/fuzz/generator/state.h"

enum {
	DIRECT,
	L0,
	L1,
	BI
};

enum {
	WHOLE,
	WIDE,
	TALL,
	QUARTERS
};

enum {
	P_8X8_REF0 = 4,
	B_8X8 = 22,
	B_INTRA
};

/* A partition, or a quadrant; in 4x4 blocks. */
struct part {
	int block, width, height, lists, sub_shape;
};

static struct part part_of(int shape, int nth, int block, int size)
{
	int width = size >> (shape >= TALL), height = size >> (shape & WIDE);

	return (struct part){ block + nth * width % size +
				      nth * width / size * height * 4,
			      width, height };
}

static int part_count(int shape)
{
	return shape == QUARTERS ? 4 : 1 + !!shape;
}

static void put_bins(struct generator *gen, int context, int count, int bins)
{
	while (count--)
		put_bin(gen, context, bins >> count & 1);
}

/* Tables 9-37 and 9-39. */
static void put_b_type(struct generator *gen, int type)
{
	const struct mb *left = left_of(gen, 0).mb, *top = top_of(gen, 0).mb;
	int context = KAVC_CTX_MB_TYPE_B, count = 4, bins;

	if (!put_bin(gen,
		     context + (left && !left->skip && !left->direct) +
			     (top && !top->skip && !top->direct),
		     type))
		return;
	if (!put_bin(gen, context + 3, type > 2)) {
		put_bin(gen, context + 5, type == 2);
		return;
	}
	if (type <= 10) {
		bins = type - 3;
	} else if (type == 11 || type >= B_8X8) {
		bins = type == 11 ? 14 : type == B_8X8 ? 15 : 13;
	} else {
		bins = type + 4;
		count = 5;
	}
	put_bin(gen, context + 4, bins >> (count - 1));
	put_bins(gen, context + 5, count - 1, bins);
}

void put_intra_prefix(struct generator *gen)
{
	if (gen->slice.type == SLICE_B)
		put_b_type(gen, B_INTRA);
	else
		put_bin(gen, KAVC_CTX_MB_TYPE_P, true);
}

static void put_type(struct generator *gen, int type)
{
	if (!uses_cabac(gen)) {
		put_ue(gen, type);
	} else if (gen->slice.type == SLICE_B) {
		put_b_type(gen, type);
	} else {
		bool halves = type == WIDE || type == TALL;

		put_bin(gen, KAVC_CTX_MB_TYPE_P, false);
		put_bin(gen, KAVC_CTX_MB_TYPE_P + 1, halves);
		put_bin(gen, KAVC_CTX_MB_TYPE_P + 2 + halves, type & 1);
	}
}

/* Table 9-38. */
static void put_b_sub_type(struct generator *gen, int type)
{
	int context = KAVC_CTX_SUB_TYPE_B;

	if (!put_bin(gen, context, type))
		return;
	if (!put_bin(gen, context + 1, type > 2))
		put_bin(gen, context + 3, type == 2);
	else if (!put_bin(gen, context + 2, type > 6))
		put_bins(gen, context + 3, 2, type - 3);
	else if (!put_bin(gen, context + 3, type > 10))
		put_bins(gen, context + 3, 2, type - 7);
	else
		put_bin(gen, context + 3, type == 12);
}

static void write_sub_type(struct generator *gen, struct part *part)
{
	/* Table 7-18. */
	static const u8 b_types[13][2] = {
		{ DIRECT, WHOLE }, { L0, WHOLE },    { L1, WHOLE },
		{ BI, WHOLE },	   { L0, WIDE },     { L0, TALL },
		{ L1, WIDE },	   { L1, TALL },     { BI, WIDE },
		{ BI, TALL },	   { L0, QUARTERS }, { L1, QUARTERS },
		{ BI, QUARTERS },
	};
	bool b_slice = gen->slice.type == SLICE_B;
	int max = b_slice ? 12 : 3;
	int type = chance(gen, 128) ? pick(gen, max + 1) :
				      pick(gen, b_slice ? 4 : 1);

	part->lists = b_slice ? b_types[type][0] : L0;
	part->sub_shape = b_slice ? b_types[type][1] : type;
	if (!uses_cabac(gen))
		put_ue(gen,
		       falsify(gen, MB_TYPE) ? edge_value(gen, max) : type);
	else if (b_slice)
		put_b_sub_type(gen, type);
	else if (!put_bin(gen, KAVC_CTX_SUB_TYPE_P, type == WHOLE) &&
		 put_bin(gen, KAVC_CTX_SUB_TYPE_P + 1, type != WIDE))
		put_bin(gen, KAVC_CTX_SUB_TYPE_P + 2, type == TALL);
}

/* 9.3.3.1.1.6 */
static bool has_far_ref(const struct generator *gen, struct block block,
			int list)
{
	return block.mb && block.mb->refs[list][block.index] >
				   (block.mb->field && !gen->mb->field);
}

static void write_ref_idx(struct generator *gen, const struct part *part,
			  int list)
{
	u32 count = gen->slice.refs[list]
		    << (gen->picture.mbaff && gen->mb->field);
	u32 ref;

	if (count < 2)
		return;
	ref = falsify(gen, REF_IDX) ? edge_value(gen, count - 1) :
				      skewed(gen, count - 1);
	if (uses_cabac(gen)) {
		bool left = has_far_ref(gen, left_of(gen, part->block), list);
		bool top = has_far_ref(gen, top_of(gen, part->block), list);

		put_unary(gen, ref, MAX_REPEATS,
			  KAVC_CTX_REF_IDX + left + 2 * top,
			  KAVC_CTX_REF_IDX + 4, KAVC_CTX_REF_IDX + 5);
	} else if (count == 2) {
		put_flag(gen, !ref);
	} else {
		put_ue(gen, ref);
	}
	fill_blocks(gen->mb->refs[list], part->block, part->width, part->height,
		    ref);
}

/* 9.3.3.1.1.7 */
static int mvd_of(const struct generator *gen, struct block block, int list,
		  int vertical)
{
	int size = block.mb ? block.mb->mvds[list][vertical][block.index] : 0;

	return size && vertical ? size << block.mb->field >> gen->mb->field :
				  size;
}

static void write_mvd(struct generator *gen, const struct part *part, int list,
		      int vertical)
{
	int context = vertical ? KAVC_CTX_MVD_Y : KAVC_CTX_MVD_X, sum;
	s64 mvd = skewed(gen, gen->slice.max_mvd);
	u64 size;

	if (falsify(gen, MVD))
		mvd = edge_value(gen, S16_MAX);
	size = mvd;
	if (chance(gen, 128))
		mvd = -mvd;
	if (!uses_cabac(gen)) {
		put_se(gen, mvd);
		return;
	}
	sum = mvd_of(gen, left_of(gen, part->block), list, vertical) +
	      mvd_of(gen, top_of(gen, part->block), list, vertical);
	put_unary(gen, size, 9, context + (sum > 2) + (sum > 32), context + 3,
		  context + 6);
	if (size >= 9)
		put_escape(gen, size - 9, 3);
	if (size)
		put_bypass(gen, mvd < 0);
	fill_blocks(gen->mb->mvds[list][vertical], part->block, part->width,
		    part->height, min_t(u64, size, U8_MAX));
}

static void write_mvds(struct generator *gen, const struct part *part, int list)
{
	int nth;

	for (nth = 0; nth < part_count(part->sub_shape); nth++) {
		struct part piece = *part;

		if (part->sub_shape)
			piece = part_of(part->sub_shape, nth, part->block, 2);
		write_mvd(gen, &piece, list, 0);
		write_mvd(gen, &piece, list, 1);
	}
}

/* Table 7-14. */
static int b_shape(int type)
{
	if (type == B_8X8)
		return QUARTERS;
	return type <= BI ? WHOLE : WIDE + type % 2;
}

static int b_lists(int type, int nth)
{
	static const u8 halves[9][2] = { { L0, L0 }, { L1, L1 }, { L0, L1 },
					 { L1, L0 }, { L0, BI }, { L1, BI },
					 { BI, L0 }, { BI, L1 }, { BI, BI } };

	return type <= BI ? type : halves[type / 2 - 2][nth];
}

static int choose_type(struct generator *gen)
{
	if (gen->slice.type == SLICE_P)
		return pick(gen, uses_cabac(gen) ? 4 : 5);
	if (chance(gen, 50))
		return B_8X8;
	return pick(gen, chance(gen, 128) ? B_8X8 : BI + 1);
}

void write_inter(struct generator *gen)
{
	bool b_slice = gen->slice.type == SLICE_B, small = false;
	int type = choose_type(gen), list, i;
	int shape = b_slice ? b_shape(type) : kavc_min(type, QUARTERS);
	int count = part_count(shape);
	struct part parts[4];

	put_type(gen, type);
	gen->mb->direct = b_slice && type == DIRECT;
	for (i = 0; i < count; i++) {
		parts[i] = part_of(shape, i, 0, 4);
		if (shape == QUARTERS)
			write_sub_type(gen, &parts[i]);
		else
			parts[i].lists = b_slice ? b_lists(type, i) : L0;
		small |= parts[i].sub_shape ||
			 (parts[i].lists == DIRECT && !gen->sps.direct_8x8);
	}
	for (list = 0; list < 2 && (b_slice || type != P_8X8_REF0); list++)
		for (i = 0; i < count; i++)
			if (parts[i].lists >> list & 1)
				write_ref_idx(gen, &parts[i], list);
	for (list = 0; list < 2; list++)
		for (i = 0; i < count; i++)
			if (parts[i].lists >> list & 1)
				write_mvds(gen, &parts[i], list);
	write_cbp(gen);
	if (gen->mb->cbp & 15 && !small)
		write_transform_size(gen);
	write_residual(gen);
}
