// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Chooses a P macroblock's reference and partitions, and predicts it (8.4).
 * Vector prediction reads the record, so each trial is written there as it
 * goes. Follows motion_tmpl.c.
 */
#include "codec/h264/dsp/inter.h"

#define WHOLE_MB_PARTITIONS \
	(KAVC_PARTITION_16X16 | KAVC_PARTITION_16X8 | KAVC_PARTITION_8X16)
#define QUADRANT_PARTITIONS (KAVC_PARTITION_ALL & ~WHOLE_MB_PARTITIONS)

/* In bits. Below this for each of its vectors, a smaller shape cannot pay. */
#define SUB_SHAPE_FLOOR 12
/* In bits. Halves seldom pay unless quarters come this close. */
#define HALVES_MARGIN 14

/* A search cost, and the bits of type and motion that are counted in it. */
struct price {
	int cost;
	int bits;
};

/* One way to cut the macroblock. */
struct partitioning {
	struct price price;
	int shape;
	int sub_shapes;
	union kavc_mv mv[16];
};

static __always_inline struct price
price_of_bits(const struct kavc_mb_coder *coder, int bits)
{
	return (struct price){ bits * coder->qp->lambda, bits };
}

static __always_inline int ref_bits(const struct kavc_mb_coder *coder,
				    int ref_idx)
{
	int count = coder->picture->ref_count;

	return count > 2 ? kavc_ue_bits(ref_idx) : count - 1;
}

static __always_inline int shape_vectors(int shape)
{
	return shape == KAVC_SHAPE_QUARTERS ? 4 : 1 + !!shape;
}

static void keep_cheaper(struct partitioning *best, const struct kavc_mb *mb,
			 struct price price, int shape)
{
	if (price.cost >= best->price.cost)
		return;
	best->price = price;
	best->shape = shape;
	best->sub_shapes = shape == KAVC_SHAPE_QUARTERS ? mb->sub_shapes : 0;
	kavc_copy(best->mv, mb->mv[0], sizeof(best->mv));
}

/* Finds the best reference for the macroblock as a whole, and records it. */
static struct price search_references(struct kavc_mb_coder *coder)
{
	const struct kavc_enc_picture *picture = coder->picture;
	int seed_stride = picture->geometry.width_mbs + 1;
	struct price best = { .cost = KAVC_COST_NONE };
	union kavc_mv *seed = coder->seed;
	struct seed_list seeds = { .count = 1 };
	int ref_idx;

	add_seed(&seeds, seed[-1]);
	add_seed(&seeds, seed[-seed_stride]);
	add_seed(&seeds, seed[1 - seed_stride]);
	add_seed(&seeds, seed[0]);
	add_seed(&seeds, seed[1]);
	add_seed(&seeds, seed[seed_stride]);

	for (ref_idx = 0; ref_idx < picture->ref_count; ref_idx++) {
		struct motion found;
		struct price price =
			price_of_bits(coder, 1 + ref_bits(coder, ref_idx));

		search_whole_mb(&found, coder, ref_idx, &seeds);
		if (!ref_idx)
			*seed = found.mv;
		price.cost += found.cost;
		price.bits += found.bits;
		if (price.cost < best.cost) {
			best = price;
			kavc_mb_set_motion(coder->mb, 0, ref_idx,
					   picture->refs[ref_idx]->id,
					   found.mv);
		}
		/* Further back, the motion was the same or there was none. */
		seeds.count = 1;
		add_seed(&seeds, found.mv);
		found.mv.x += seed->x;
		found.mv.y += seed->y;
		add_seed(&seeds, found.mv);
	}
	return best;
}

/*
 * Searches each partition of the square of @size blocks at block (@left, @top),
 * starting from the vectors in @hints, and adds up their prices.
 */
static __always_inline struct price search_shape(struct kavc_mb_coder *coder,
						 const union kavc_mv *hints,
						 int shape, int left, int top,
						 int size)
{
	int width = kavc_shape_width(shape, size);
	int height = kavc_shape_height(shape, size);
	struct price price = price_of_bits(coder, kavc_ue_bits(shape));
	struct kavc_mb *mb = coder->mb;
	bool merging = size == 4 &&
		       coder->picture->partitions & QUADRANT_PARTITIONS;
	struct seed_list seeds;
	struct motion found;
	int x, y;

	for (y = top; y < top + size; y += height) {
		for (x = left; x < left + size; x += width) {
			struct partition part = { x, y, width, height,
						  mb->ref_idx[0][0] };

			seeds.count = 0;
			add_seed(&seeds, hints[4 * y + x]);
			add_seed(&seeds,
				 hints[4 * (y + height - 1) + x + width - 1]);
			search_partition(&found, coder, part, &seeds, merging);
			kavc_mb_set_mv(mb, 0, x, y, width, height, found.mv);
			price.cost += found.cost;
			price.bits += found.bits;
		}
	}
	return price;
}

static __always_inline void copy_quadrant(union kavc_mv *to,
					  const union kavc_mv *from,
					  int quadrant)
{
	int first = kavc_quadrant_block(quadrant);

	kavc_copy(to + first, from + first, 2 * sizeof(*to));
	kavc_copy(to + first + 4, from + first + 4, 2 * sizeof(*to));
}

/*
 * Gives a quadrant the best shape allowed that has at most @max_vectors, or 8x8
 * if there is none. Its vectors replace those in @hints.
 */
static struct price search_quadrant(struct kavc_mb_coder *coder,
				    union kavc_mv *hints, int quadrant,
				    int max_vectors)
{
	u32 shapes = coder->picture->partitions / KAVC_PARTITION_8X8;
	struct price best = { .cost = KAVC_COST_NONE };
	struct kavc_mb *mb = coder->mb;
	int best_shape = 0;

	if (max_vectors < 4)
		shapes &= max_vectors < 2 ? 1 : 7;
	for (shapes = shapes ?: 1; shapes; shapes &= shapes - 1) {
		int shape = __builtin_ctz(shapes);
		struct price price;

		if (best.cost <
		    SUB_SHAPE_FLOOR * shape_vectors(shape) * coder->qp->lambda)
			break;
		price = search_shape(coder, hints, shape, 2 * (quadrant & 1),
				     quadrant & 2, 2);
		if (price.cost < best.cost) {
			best = price;
			best_shape = shape;
			copy_quadrant(hints, mb->mv[0], quadrant);
		}
	}
	copy_quadrant(mb->mv[0], hints, quadrant);
	mb->sub_shapes |= best_shape << 2 * quadrant;
	return best;
}

static struct price search_quarters(struct kavc_mb_coder *coder,
				    union kavc_mv *hints)
{
	struct kavc_mb *mb = coder->mb;
	int ref_idx = mb->ref_idx[0][0];
	int bits = kavc_ue_bits(KAVC_SHAPE_QUARTERS) +
		   (ref_idx ? 4 * ref_bits(coder, ref_idx) : 0);
	struct price sum = price_of_bits(coder, bits);
	int spare_vectors = coder->picture->max_vectors - 4;
	int quadrant;

	mb->sub_shapes = 0;
	for (quadrant = 0; quadrant < 4; quadrant++) {
		struct price price = search_quadrant(coder, hints, quadrant,
						     1 + spare_vectors);

		spare_vectors -= shape_vectors(kavc_sub_shape(mb, quadrant)) -
				 1;
		sum.cost += price.cost;
		sum.bits += price.bits;
	}
	return sum;
}

/*
 * The record holds the whole macroblock's motion. Replaces it with the best
 * partitions, if their search cost is below @limit.
 */
static noinline struct price search_partitions(struct kavc_mb_coder *coder,
					       int limit)
{
	u32 allowed = coder->picture->partitions;
	struct kavc_mb *mb = coder->mb;
	struct price refs =
		price_of_bits(coder, 2 * ref_bits(coder, mb->ref_idx[0][0]));
	struct partitioning best = { .price.cost = limit };
	union kavc_mv hints[16];
	struct price price;
	int shape;

	kavc_copy(hints, mb->mv[0], sizeof(hints));
	kavc_copy(best.mv, mb->mv[0], sizeof(best.mv));
	if (allowed & QUADRANT_PARTITIONS) {
		price = search_quarters(coder, hints);
		if (price.cost > limit + HALVES_MARGIN * coder->qp->lambda)
			allowed = 0;
		keep_cheaper(&best, mb, price, KAVC_SHAPE_QUARTERS);
	}
	for (shape = KAVC_SHAPE_ROWS; shape <= KAVC_SHAPE_COLUMNS; shape++) {
		if (!(allowed & KAVC_PARTITION_16X16 << shape))
			continue;
		price = search_shape(coder, hints, shape, 0, 0, 4);
		price.cost += refs.cost;
		price.bits += refs.bits;
		keep_cheaper(&best, mb, price, shape);
	}
	mb->shape = best.shape;
	mb->sub_shapes = best.sub_shapes;
	kavc_copy(mb->mv[0], best.mv, sizeof(best.mv));
	return best.price;
}

/* @width, in blocks, is a constant. */
static __always_inline void predict_block(const struct kavc_mb_coder *coder,
					  struct kavc_mb_samples *to,
					  int ref_idx, union kavc_mv mv, int x,
					  int y, int width, int height)
{
	const struct kavc_enc_frame *ref = coder->picture->refs[ref_idx];
	ptrdiff_t stride = coder->stride;
	const u8 *luma = ref->luma + coder->luma_offset + 4 * (y * stride + x);
	const u8 *chroma = ref->chroma + coder->chroma_offset +
			   (2 * y + (mv.y >> 3)) * stride + 4 * x +
			   2 * (mv.x >> 3);

	kavc_store_prediction(to->luma + 4 * (y * KAVC_BLOCK_STRIDE + x),
			      KAVC_BLOCK_STRIDE,
			      quarter_sample(&coder->picture->geometry.quarters,
					     luma, stride, mv.x, mv.y),
			      4 * width, 4 * height);
	kavc_inter_chroma(to->chroma + 2 * y * KAVC_BLOCK_STRIDE + 4 * x,
			  KAVC_BLOCK_STRIDE, chroma, stride, 4 * width,
			  2 * height, mv.x & 7, mv.y & 7, false);
}

static noinline void predict_whole(const struct kavc_mb_coder *coder,
				   struct kavc_mb_samples *to, int ref_idx,
				   union kavc_mv mv)
{
	predict_block(coder, to, ref_idx, mv, 0, 0, 4, 4);
}

/* From the record. */
static void predict_inter(const struct kavc_mb_coder *coder,
			  struct kavc_mb_samples *to)
{
	const struct kavc_mb *mb = coder->mb;
	int quadrant, i;

	if (mb->shape == KAVC_SHAPE_WHOLE) {
		predict_whole(coder, to, mb->ref_idx[0][0], mb->mv[0][0]);
		return;
	}
	for (quadrant = 0; quadrant < 4; quadrant++) {
		int left = 2 * (quadrant & 1), top = quadrant & 2;
		int ref_idx = mb->ref_idx[0][quadrant];

		if (!kavc_sub_shape(mb, quadrant)) {
			predict_block(coder, to, ref_idx,
				      mb->mv[0][4 * top + left], left, top, 2,
				      2);
			continue;
		}
		for (i = 0; i < 4; i++) {
			int x = left + (i & 1), y = top + (i >> 1);

			predict_block(coder, to, ref_idx, mb->mv[0][4 * y + x],
				      x, y, 1, 1);
		}
	}
}
