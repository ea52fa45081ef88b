/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A small picture of random macroblock records, and neighbours found from where
 * samples lie. That gives what Table 6-4 does, by another road than the core's.
 */
#ifndef KAVC_KUNIT_SCENE_H
#define KAVC_KUNIT_SCENE_H

#include "codec/h264/common/neighbours.h"

#define KAVC_SCENE_WIDTH 3
#define KAVC_SCENE_HEIGHT 4
#define KAVC_SCENE_MBS (KAVC_SCENE_WIDTH * KAVC_SCENE_HEIGHT)

enum kavc_scene_kind {
	KAVC_SCENE_FRAME,
	KAVC_SCENE_FIELD,
	KAVC_SCENE_MBAFF,
	KAVC_SCENE_KINDS,
};

struct kavc_scene {
	struct kavc_mb mbs[KAVC_SCENE_MBS];
	bool mbaff;
};

/* A sample in a macroblock. @mb is NULL if there is none. */
struct kavc_spot {
	const struct kavc_mb *mb;
	int x;
	int y;
};

/* Vectors are mostly alike, and differ by up to @spread where they are not. */
void kavc_scene_draw(struct kavc_scene *scene, u64 *seed,
		     enum kavc_scene_kind kind, int spread);

/* In these, @size is 16 for luma and 8 for chroma. */
int kavc_scene_column(const struct kavc_scene *scene, const struct kavc_mb *mb,
		      int size);

/* The picture line of line @y of @mb, which may be negative. */
int kavc_scene_line(const struct kavc_scene *scene, const struct kavc_mb *mb,
		    int y, int size);

struct kavc_spot kavc_scene_owner(const struct kavc_scene *scene, int column,
				  int line, int size);

/* The sample at (@x, @y) from @mb, if it is available (6.4.12). */
struct kavc_spot kavc_scene_neighbour(const struct kavc_scene *scene,
				      const struct kavc_mb *mb, int x, int y,
				      int size);

/* What the core takes the neighbours of @mb to be. */
void kavc_scene_ask_core(const struct kavc_scene *scene,
			 const struct kavc_mb *mb,
			 struct kavc_neighbours *around);

static inline int kavc_spot_block(struct kavc_spot spot)
{
	return spot.y / 4 * 4 + spot.x / 4;
}

static inline int kavc_spot_quadrant(struct kavc_spot spot)
{
	return spot.y / 8 * 2 + spot.x / 8;
}

#endif
