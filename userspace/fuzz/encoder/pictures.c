// SPDX-License-Identifier: GPL-2.0
/* Pictures in every layout, with content that is hard to code. */
#include "parts.h"

enum pattern {
	FLAT,
	RAMP,
	NOISE,
	BLACK_AND_WHITE_NOISE,
	CHEQUERS,
	TILES,
	SPECKS,
	/* Blocks that each go their own way. */
	SWARM,
	PATTERNS
};

struct plane {
	u32 bytes;
	u32 lines;
};

/* A plane that the layout lacks has no lines. */
static struct plane plane_of(const struct kavc_picture *picture, int index)
{
	u32 width = picture->width, height = picture->height;
	u32 pairs = (width + 1) / 2, chroma_lines = (height + 1) / 2;
	enum kavc_layout layout = picture->layout;

	if (!index)
		return (struct plane){ width * kavc_layout_pixel_bytes(layout),
				       height };
	if (layout == KAVC_LAYOUT_I420)
		return (struct plane){ pairs, chroma_lines };
	if (layout <= KAVC_LAYOUT_NV21 && index == 1)
		return (struct plane){ 2 * pairs, chroma_lines };
	return (struct plane){};
}

struct kavc_picture alloc_picture(enum kavc_layout layout, u32 width,
				  u32 height, u8 padding)
{
	struct kavc_picture picture = { layout, width, height };

	for (int i = 0; i < 3 && plane_of(&picture, i).lines; i++) {
		struct plane plane = plane_of(&picture, i);
		u32 gap = padding >> i, stride = plane.bytes + gap;
		u8 *samples = malloc(stride * plane.lines - gap);

		for (u32 y = 1; y < plane.lines; y++)
			ASAN_POISON_MEMORY_REGION(samples + y * stride - gap,
						  gap);
		picture.plane[i] = samples;
		picture.stride[i] = stride;
	}
	return picture;
}

void free_picture(const struct kavc_picture *picture)
{
	for (int i = 0; i < 3; i++)
		free(picture->plane[i]);
}

void draw_scene(struct script *script, struct scene *scene)
{
	scene->layout = take_byte(script) % (KAVC_LAYOUT_XBGR + 1);
	scene->padding = take_byte(script);
	scene->pattern = take_byte(script) % PATTERNS;
	scene->detail = take_byte(script);
	scene->speed_x = (s8)take_byte(script);
	scene->speed_y = (s8)take_byte(script);
	scene->fade = (s8)take_byte(script);
	scene->age = 0;
}

UNWATCHED static u8 noise(u32 x, u32 y, u32 seed)
{
	u32 mix = (x * 0x9e3779b1 ^ y * 0x85ebca6b) + seed * 0xc2b2ae35;

	return (mix ^ mix >> 15) * 0x2c1b3c6d >> 24;
}

UNWATCHED static u8 sample(const struct scene *scene, u32 column, u32 line)
{
	u32 x = column + (s32)scene->age * scene->speed_x / 4;
	u32 y = line + (s32)scene->age * scene->speed_y / 4;
	u32 detail = scene->detail, scale = detail % 5;

	switch (scene->pattern) {
	case FLAT:
		return detail;
	case RAMP:
		return x * (detail % 16) + y * (detail / 16);
	case NOISE:
		return noise(x, y, detail % 2 * scene->age) >> scale;
	case BLACK_AND_WHITE_NOISE:
		return noise(x >> scale, y >> scale, scene->age) & 1 ? 255 : 0;
	case CHEQUERS:
		return (x >> scale ^ y >> detail / 32) & 1 ? 255 : 0;
	case TILES:
		return noise(x >> scale, y >> scale, detail);
	case SPECKS:
		return noise(column, line, scene->age) < detail / 16 ? 255 : x;
	default:
		x += scene->age *
		     (noise(column >> scale, line >> scale, 0) % 4);
		return noise(x / 2, y / 2, detail);
	}
}

UNWATCHED static void paint_line(u8 *to, u32 bytes, u32 line,
				 const struct scene *scene)
{
	int gain = 256 + scene->fade * (int)scene->age;

	for (u32 x = 0; x < bytes; x++) {
		int value = sample(scene, x, line) * gain / 256;

		to[x] = value < 0 ? 0 : value > 255 ? 255 : value;
	}
}

void paint_picture(const struct kavc_picture *picture, struct scene *scene)
{
	for (int i = 0; i < 3; i++) {
		struct plane plane = plane_of(picture, i);

		for (u32 y = 0; y < plane.lines; y++)
			paint_line(picture->plane[i] + y * picture->stride[i],
				   plane.bytes, y + i, scene);
	}
	scene->age++;
}

UNWATCHED u64 hash_bytes(u64 hash, const u8 *data, size_t size)
{
	while (size--)
		hash = (hash << 7 | hash >> 57) * 31 + *data++;
	return hash;
}

u64 hash_picture(const struct kavc_picture *picture)
{
	u64 hash = 1;

	for (int i = 0; i < 3; i++) {
		struct plane plane = plane_of(picture, i);
		const u8 *line = picture->plane[i];

		for (u32 y = 0; y < plane.lines; y++)
			hash = hash_bytes(hash, line + y * picture->stride[i],
					  plane.bytes);
	}
	return hash;
}
