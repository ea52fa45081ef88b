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

static noinline struct motion search_whole(struct kavc_mb_coder *coder,
					   int ref_idx, struct seed_list *seeds)
{
	return search_block(coder, ref_idx, seeds, 0, 0, 4, 4);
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
		struct motion found = search_whole(coder, ref_idx, &seeds);
		struct price price =
			price_of_bits(coder, 1 + ref_bits(coder, ref_idx));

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
		/* The motion goes on as it did, or has stopped. Both fit 16 bits. */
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
 * starting from the vectors in @hints, and adds up their prices. @shape and
 * @size are constants.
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
	struct seed_list seeds;
	int i;

#pragma GCC unroll 1
	for (i = 0; i < shape_vectors(shape); i++) {
		int x = left + i * width % size;
		int y = top + i * width / size * height;
		struct motion found;

		seeds.count = 0;
		add_seed(&seeds, hints[4 * y + x]);
		add_seed(&seeds, hints[4 * (y + height - 1) + x + width - 1]);
		found = search_block(coder, mb->ref_idx[0][0], &seeds, x, y,
				     width, height);
		kavc_mb_set_mv(mb, 0, x, y, width, height, found.mv);
		price.cost += found.cost;
		price.bits += found.bits;
	}
	return price;
}

static noinline struct price search_halves(struct kavc_mb_coder *coder,
					   const union kavc_mv *hints,
					   int shape)
{
	if (shape == KAVC_SHAPE_ROWS)
		return search_shape(coder, hints, KAVC_SHAPE_ROWS, 0, 0, 4);
	return search_shape(coder, hints, KAVC_SHAPE_COLUMNS, 0, 0, 4);
}

static noinline struct price search_sub_shape(struct kavc_mb_coder *coder,
					      const union kavc_mv *hints,
					      int shape, int x, int y)
{
	switch (shape) {
	case KAVC_SHAPE_WHOLE:
		return search_shape(coder, hints, KAVC_SHAPE_WHOLE, x, y, 2);
	case KAVC_SHAPE_ROWS:
		return search_shape(coder, hints, KAVC_SHAPE_ROWS, x, y, 2);
	case KAVC_SHAPE_COLUMNS:
		return search_shape(coder, hints, KAVC_SHAPE_COLUMNS, x, y, 2);
	default:
		return search_shape(coder, hints, KAVC_SHAPE_QUARTERS, x, y, 2);
	}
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

		/* Its bits alone would cost more. */
		if (best.cost < 12 * shape_vectors(shape) * coder->qp->lambda)
			break;
		price = search_sub_shape(coder, hints, shape,
					 2 * (quadrant & 1), quadrant & 2);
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

/* The record holds the whole macroblock's motion, whose price is @whole. */
static noinline struct price search_partitions(struct kavc_mb_coder *coder,
					       struct price whole)
{
	u32 allowed = coder->picture->partitions;
	struct kavc_mb *mb = coder->mb;
	struct price refs =
		price_of_bits(coder, 2 * ref_bits(coder, mb->ref_idx[0][0]));
	struct partitioning best = { .price.cost = KAVC_COST_NONE };
	union kavc_mv hints[16];
	struct price price;
	int shape;

	kavc_copy(hints, mb->mv[0], sizeof(hints));
	if (allowed & KAVC_PARTITION_16X16)
		keep_cheaper(&best, mb, whole, KAVC_SHAPE_WHOLE);
	if (allowed & QUADRANT_PARTITIONS) {
		price = search_quarters(coder, hints);
		/* Halves seldom pay unless quarters come close. */
		if (price.cost > best.price.cost + 12 * coder->qp->lambda)
			allowed = 0;
		keep_cheaper(&best, mb, price, KAVC_SHAPE_QUARTERS);
	}
	for (shape = KAVC_SHAPE_ROWS; shape <= KAVC_SHAPE_COLUMNS; shape++) {
		if (!(allowed & KAVC_PARTITION_16X16 << shape))
			continue;
		price = search_halves(coder, hints, shape);
		price.cost += refs.cost;
		price.bits += refs.bits;
		keep_cheaper(&best, mb, price, shape);
	}
	mb->shape = best.shape;
	mb->sub_shapes = best.sub_shapes;
	kavc_copy(mb->mv[0], best.mv, sizeof(best.mv));
	return best.price;
}

/* Leaves the best motion in the record. */
static struct price search_inter(struct kavc_mb_coder *coder)
{
	u32 allowed = coder->picture->partitions;
	struct price whole = search_references(coder);

	if (allowed == KAVC_PARTITION_16X16 ||
	    (allowed & KAVC_PARTITION_16X16 &&
	     whole.cost < 100 * coder->qp->lambda))
		return whole;
	return search_partitions(coder, whole);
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
			      kavc_quarter_sample(luma, stride,
						  coder->picture->geometry
							  .plane_size,
						  mv.x, mv.y),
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

/* From the record, into coder->inter. */
static void predict_inter(struct kavc_mb_coder *coder)
{
	struct kavc_mb_samples *to = &coder->inter.prediction;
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
