// SPDX-License-Identifier: GPL-2.0
/* Copies between NV12 and the planar layouts, at any size, stride and alignment. */
#include "codec/core/convert.h"
#include "kunit/codec/harness.h"

#define MAX_SLACK 5

/* Lays the planes out from @memory on. Returns the bytes that they span. */
static int lay_out(struct kavc_picture *picture, u8 *memory, u64 *seed)
{
	bool paired = picture->layout != KAVC_LAYOUT_I420;
	int planes = picture->layout == KAVC_LAYOUT_GREY ? 1 : 3 - paired;
	int used = 0;
	int i;

	for (i = 0; i < planes; i++) {
		int width = i ? DIV_ROUND_UP(picture->width, 2) << paired :
				picture->width;
		int lines = DIV_ROUND_UP(picture->height, i ? 2 : 1);

		used += kavc_test_draw(seed, 0, MAX_SLACK);
		picture->plane[i] = memory + used;
		picture->stride[i] = width + kavc_test_draw(seed, 0, MAX_SLACK);
		used += lines * picture->stride[i];
	}
	return used + MAX_SLACK;
}

static u8 *sample_at(const struct kavc_picture *picture, int plane, int x,
		     int y)
{
	static u8 no_colour = 128;
	int first_of_pair = picture->layout == KAVC_LAYOUT_NV21 ? 2 : 1;

	if (plane && picture->layout == KAVC_LAYOUT_GREY)
		return &no_colour;
	if (plane && picture->layout != KAVC_LAYOUT_I420)
		return picture->plane[1] + y * picture->stride[1] + 2 * x +
		       (plane != first_of_pair);
	return picture->plane[plane] + y * picture->stride[plane] + x;
}

static void model(const struct kavc_picture *to,
		  const struct kavc_picture *from)
{
	int plane, x, y;

	for (plane = 0; plane < 3; plane++) {
		int scale = plane ? 2 : 1;

		for (y = 0; y * scale < from->height; y++)
			for (x = 0; x * scale < from->width; x++)
				*sample_at(to, plane, x,
					   y) = *sample_at(from, plane, x, y);
	}
}

/* @memory has room for three pictures of @room bytes. */
static void check(struct kunit *test, u8 *memory, int room, int width,
		  int height)
{
	static const enum kavc_layout ways[][2] = {
		{ KAVC_LAYOUT_NV12, KAVC_LAYOUT_NV12 },
		{ KAVC_LAYOUT_NV12, KAVC_LAYOUT_I420 },
		{ KAVC_LAYOUT_I420, KAVC_LAYOUT_NV12 },
		{ KAVC_LAYOUT_NV12, KAVC_LAYOUT_NV21 },
		{ KAVC_LAYOUT_NV21, KAVC_LAYOUT_NV12 },
		{ KAVC_LAYOUT_GREY, KAVC_LAYOUT_NV12 },
	};
	u8 *target = memory + room, *wanted = target + room;
	u64 seed = width * height;
	enum kavc_cpu cpu;
	int way;

	for (way = 0; way < ARRAY_SIZE(ways); way++) {
		struct kavc_picture from = { ways[way][0], width, height };
		struct kavc_picture to = { ways[way][1], width + width % 3,
					   height + height % 3 };
		int size = lay_out(&to, target, &seed);

		kavc_test_noise(&seed, memory, lay_out(&from, memory, &seed));
		memset(target, 0xa5, size);
		model(&to, &from);
		memcpy(wanted, target, size);
		for (cpu = KAVC_CPU_SCALAR; cpu;
		     cpu = kavc_test_next_cpu(cpu)) {
			memset(target, 0xa5, size);
			kavc_convert_picture(cpu, &to, &from, NULL);
			KAVC_ASSERT_SAME(test, target, wanted, size,
					 "%dx%d, way %d, cpu %d", width, height,
					 way, cpu);
		}
	}
}

static void every_width_is_copied_exactly(struct kunit *test)
{
	u8 *memory = kavc_test_alloc(test, 3 * 4096);
	int width;

	for (width = 1; width <= 200; width++)
		check(test, memory, 4096, width, 1 + width % 5);
}

static void sections_join_up(struct kunit *test)
{
	int room = 420 * 1024;

	check(test, kavc_test_alloc(test, 3 * room), room, 1023, 263);
}

static void ill_formed_pictures_hold_nothing(struct kunit *test)
{
	u8 byte;
	const struct kavc_picture good = {
		KAVC_LAYOUT_I420, 15, 9, { &byte, &byte, &byte }, { 15, 8, 8 }
	};
	struct kavc_picture picture;
	int i;

	KUNIT_EXPECT_TRUE(test, kavc_picture_holds(&good, 15, 9));
	KUNIT_EXPECT_TRUE(test, kavc_picture_holds(&good, 2, 2));
	KUNIT_EXPECT_FALSE(test, kavc_picture_holds(&good, 16, 9));
	KUNIT_EXPECT_FALSE(test, kavc_picture_holds(&good, 15, 10));
	for (i = 0; i < 3; i++) {
		picture = good;
		picture.stride[i]--;
		KUNIT_EXPECT_FALSE(test, kavc_picture_holds(&picture, 15, 9));
		picture = good;
		picture.plane[i] = NULL;
		KUNIT_EXPECT_FALSE(test, kavc_picture_holds(&picture, 15, 9));
	}

	for (i = 0; i < 2; i++) {
		picture.layout = i ? KAVC_LAYOUT_NV21 : KAVC_LAYOUT_NV12;
		picture.stride[1] = 15;
		KUNIT_EXPECT_FALSE(test, kavc_picture_takes(&picture, 15, 9));
		picture.stride[1] = 16;
		KUNIT_EXPECT_TRUE(test, kavc_picture_takes(&picture, 15, 9));
	}

	picture = good;
	picture.layout = 77;
	KUNIT_EXPECT_FALSE(test, kavc_picture_holds(&picture, 15, 9));
}

static void one_plane_is_even_and_only_read(struct kunit *test)
{
	static const u8 pixel_bytes[] = { 2, 2, 1, 3, 3, 4, 4, 4, 4 };
	u8 byte;
	int i;

	for (i = 0; i < ARRAY_SIZE(pixel_bytes); i++) {
		const struct kavc_picture good = { KAVC_LAYOUT_YUYV + i,
						   16,
						   10,
						   { &byte },
						   { 16 * pixel_bytes[i] } };
		struct kavc_picture bad[] = { good, good, good, good, good };
		int j;

		KUNIT_EXPECT_TRUE(test, kavc_picture_holds(&good, 16, 10));
		KUNIT_EXPECT_FALSE(test, kavc_picture_takes(&good, 16, 10));
		bad[0].stride[0]--;
		bad[1].plane[0] = NULL;
		bad[2].width--;
		bad[3].height--;
		/* In 32 bits, the bytes of its line would wrap. */
		bad[4].width = 1U << 31;
		for (j = 0; j < ARRAY_SIZE(bad); j++)
			KUNIT_EXPECT_FALSE_MSG(
				test,
				kavc_picture_holds(&bad[j], bad[j].width,
						   bad[j].height),
				"layout %d, fault %d", good.layout, j);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(every_width_is_copied_exactly),
	KUNIT_CASE(sections_join_up),
	KUNIT_CASE(ill_formed_pictures_hold_nothing),
	KUNIT_CASE(one_plane_is_even_and_only_read),
	{},
};

static struct kunit_suite convert_suite = {
	.name = "kavc-convert",
	.test_cases = cases,
};

kunit_test_suite(convert_suite);
