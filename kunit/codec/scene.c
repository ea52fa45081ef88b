// SPDX-License-Identifier: GPL-2.0
/* Draws records that keep the promises of mb.h, and finds samples in them. */
#include "codec/h264/common/syntax.h"
#include "kunit/codec/harness.h"
#include "kunit/codec/scene.h"

static union kavc_mv draw_mv(u64 *seed, int spread)
{
	union kavc_mv mv = { .word = 0 };

	if (kavc_test_one_in(seed, 2))
		mv.x = kavc_test_draw_extreme(seed, -spread, spread);
	if (kavc_test_one_in(seed, 2))
		mv.y = kavc_test_draw_extreme(seed, -spread, spread);
	return mv;
}

static void draw_motion(struct kavc_mb *mb, u64 *seed, int list, int lists[4],
			int spread)
{
	bool whole = mb->shape == KAVC_SHAPE_WHOLE;
	int i;

	kavc_mb_clear_motion(mb, list);
	for (i = 0; i < 4; i++) {
		if (!(lists[i] >> list & 1))
			continue;
		mb->ref_idx[list][i] = kavc_test_draw(seed, 0, 2);
		mb->ref_pic[list][i] = kavc_test_one_in(seed, 4);
	}
	for (i = 0; i < 16; i++)
		if (mb->ref_idx[list][kavc_quadrant_of(i % 4, i / 4)] >= 0)
			mb->mv[list][i] = draw_mv(seed, spread);
	if (whole)
		kavc_mb_set_motion(mb, list, mb->ref_idx[list][0],
				   mb->ref_pic[list][0], mb->mv[list][0]);
}

static void draw_residual(struct kavc_mb *mb, u64 *seed)
{
	bool any = kavc_test_one_in(seed, 2);
	int i;

	mb->coded &= KAVC_CODED_ALL & ~KAVC_CODED_LUMA;
	for (i = 0; any && i < 4; i++) {
		u32 blocks = kavc_test_draw(seed, 0, KAVC_CODED_LUMA);

		if (mb->flags & KAVC_MB_TRANSFORM8)
			blocks = KAVC_CODED_LUMA;
		if (kavc_test_one_in(seed, 3))
			mb->coded |= blocks & kavc_quadrant_mask(i);
	}
	for (i = 0; i < ARRAY_SIZE(mb->total_coeff); i++)
		mb->total_coeff[i] = kavc_test_draw(seed, 0, 16);
	for (i = 0; i < 3; i++)
		mb->qp[i] = kavc_test_one_in(seed, 8) ?
				    kavc_test_draw_extreme(seed, 0, 51) :
				    kavc_test_draw(seed, 24, 51);
}

static void draw_mb(struct kavc_mb *mb, u64 *seed, struct kavc_mb_slice slice,
		    bool field, int spread)
{
	bool intra = slice.type == KAVC_SLICE_I || kavc_test_one_in(seed, 4);
	bool b_slice = slice.type == KAVC_SLICE_B;
	int lists[4];
	int i;

	/* What a record need not fill in is left as rubbish. */
	kavc_test_noise(seed, mb, sizeof(*mb));
	mb->slice = slice;
	mb->flags = (field ? KAVC_MB_FIELD : 0) | (b_slice ? KAVC_MB_LIST1 : 0);
	if (intra)
		mb->flags |= KAVC_MB_INTRA4 << kavc_test_draw(seed, 0, 3);
	if (intra ? mb->flags & KAVC_MB_INTRA8 : kavc_test_one_in(seed, 3))
		mb->flags |= KAVC_MB_TRANSFORM8;
	mb->shape = kavc_test_one_in(seed, 2) ? KAVC_SHAPE_WHOLE :
						KAVC_SHAPE_QUARTERS;
	draw_residual(mb, seed);
	for (i = 0; mb->flags & KAVC_MB_INTRA_NXN && i < 16; i++)
		mb->intra_mode[i] = kavc_test_draw(seed, 0, 8);
	if (slice.type == KAVC_SLICE_I)
		return;

	for (i = 0; i < 4; i++)
		lists[i] = intra ? 0 : kavc_test_draw(seed, 1, b_slice ? 3 : 1);
	draw_motion(mb, seed, 0, lists, spread);
	if (b_slice)
		draw_motion(mb, seed, 1, lists, spread);
	else
		memset(mb->ref_pic[1], KAVC_NO_PIC, sizeof(mb->ref_pic[1]));
}

static struct kavc_mb_slice draw_slice(u64 *seed, u32 id)
{
	struct kavc_mb_slice slice = { .id = id };

	if (kavc_test_one_in(seed, 2))
		slice.filter_mode = kavc_test_draw(seed, 0, 2);
	slice.filter_offset_a = 2 * kavc_test_draw(seed, -6, 6);
	slice.filter_offset_b = 2 * kavc_test_draw(seed, -6, 6);
	slice.type = kavc_test_one_in(seed, 8) ? KAVC_SLICE_I :
						 kavc_test_draw(seed, 0, 1);
	return slice;
}

void kavc_scene_draw(struct kavc_scene *scene, u64 *seed,
		     enum kavc_scene_kind kind, int spread)
{
	struct kavc_mb_slice slice = draw_slice(seed, 0);
	bool field = kind == KAVC_SCENE_FIELD;
	int i;

	scene->mbaff = kind == KAVC_SCENE_MBAFF;
	for (i = 0; i < KAVC_SCENE_MBS; i++) {
		bool first = !scene->mbaff || i % 2 == 0;

		if (first && kavc_test_one_in(seed, 8))
			slice = draw_slice(seed, i);
		if (first && scene->mbaff)
			field = kavc_test_one_in(seed, 2);
		draw_mb(&scene->mbs[i], seed, slice, field, spread);
	}
}

int kavc_scene_column(const struct kavc_scene *scene, const struct kavc_mb *mb,
		      int size)
{
	return ((mb - scene->mbs) >> scene->mbaff) % KAVC_SCENE_WIDTH * size;
}

int kavc_scene_line(const struct kavc_scene *scene, const struct kavc_mb *mb,
		    int y, int size)
{
	int address = mb - scene->mbs;
	int row = (address >> scene->mbaff) / KAVC_SCENE_WIDTH;

	if (!scene->mbaff)
		return row * size + y;
	if (mb->flags & KAVC_MB_FIELD)
		return 2 * (row * size + y) + address % 2;
	return (2 * row + address % 2) * size + y;
}

struct kavc_spot kavc_scene_owner(const struct kavc_scene *scene, int column,
				  int line, int size)
{
	int height = size << scene->mbaff;
	struct kavc_spot spot = { NULL, column % size, line % height };

	if (column < 0 || column >= KAVC_SCENE_WIDTH * size || line < 0)
		return spot;
	spot.mb = &scene->mbs[(line / height * KAVC_SCENE_WIDTH + column / size)
			      << scene->mbaff];
	if (scene->mbaff && spot.mb->flags & KAVC_MB_FIELD) {
		spot.mb += spot.y % 2;
		spot.y /= 2;
	} else {
		spot.mb += spot.y / size;
		spot.y %= size;
	}
	return spot;
}

struct kavc_spot kavc_scene_neighbour(const struct kavc_scene *scene,
				      const struct kavc_mb *mb, int x, int y,
				      int size)
{
	int column = kavc_scene_column(scene, mb, size) + x;
	int line = kavc_scene_line(scene, mb, y, size);
	struct kavc_spot spot = kavc_scene_owner(scene, column, line, size);

	if (spot.mb && (spot.mb > mb || spot.mb->slice.id != mb->slice.id))
		spot.mb = NULL;
	return spot;
}

void kavc_scene_ask_core(const struct kavc_scene *scene,
			 const struct kavc_mb *mb,
			 struct kavc_neighbours *around)
{
	int address = mb - scene->mbs, step = 1 + scene->mbaff;
	unsigned int available =
		kavc_available_in_slice(address / step % KAVC_SCENE_WIDTH,
					(address - mb->slice.id) / step,
					KAVC_SCENE_WIDTH);
	struct kavc_neighbours pair;

	kavc_find_neighbours(scene->mbaff ? &pair : around, mb - address % step,
			     KAVC_SCENE_WIDTH, step, available);
	if (scene->mbaff)
		kavc_find_mbaff_neighbours(around, &pair, mb, address % 2,
					   mb->flags & KAVC_MB_FIELD);
}
