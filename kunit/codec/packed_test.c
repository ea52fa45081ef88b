// SPDX-License-Identifier: GPL-2.0
/* 4:2:2 and RGB to NV12, against the formulas of H.273 in exact fractions. */
#include "codec/core/convert.h"
#include "kunit/codec/harness.h"

#define GUARD 0xa5
#define MAX_SLACK 5
#define K_ONE 10000
/* From the exact value, in thousandths: a half, and the weights' rounding. */
#define TOLERANCE 520

/* The bytes in memory: of a pixel, or for 4:2:2 of two. */
static const char *const orders[] = {
	[KAVC_LAYOUT_YUYV] = "YUYV", [KAVC_LAYOUT_UYVY] = "UYVY",
	[KAVC_LAYOUT_RGB] = "RGB",   [KAVC_LAYOUT_BGR] = "BGR",
	[KAVC_LAYOUT_RGBX] = "RGBX", [KAVC_LAYOUT_BGRX] = "BGRX",
	[KAVC_LAYOUT_XRGB] = "XRGB", [KAVC_LAYOUT_XBGR] = "XBGR",
};

static const struct kavc_colour colours[] = {
	{ .matrix = KAVC_MATRIX_BT601 },
	{ .matrix = KAVC_MATRIX_BT709 },
	{ .matrix = KAVC_COLOUR_UNSPECIFIED, .full_range = true },
	{ .matrix = KAVC_MATRIX_BT709, .full_range = true },
};

struct trial {
	struct kavc_picture from;
	struct kavc_picture to;
	const struct kavc_colour *colour;
	/* Each has @room bytes. */
	u8 *source;
	u8 *target;
	u8 *first_result;
	int room;
	u64 seed;
};

static u8 *byte_of(const struct kavc_picture *from, char name, int x, int y)
{
	const char *order = orders[from->layout];
	int at = strchr(order, name) - order;

	if (name == 'U' || name == 'V')
		x &= ~1;
	return kavc_line_of(from, 0, y) +
	       x * kavc_layout_pixel_bytes(from->layout) + at;
}

/* In thousandths, of the mean of @side by @side pixels. @name is Y, U or V. */
static int exact_from_rgb(const struct trial *trial, char name, int x, int y,
			  int side)
{
	bool bt709 = trial->colour->matrix == KAVC_MATRIX_BT709;
	bool full = trial->colour->full_range;
	s64 kr = bt709 ? 2126 : 2990, kb = bt709 ? 722 : 1140;
	s64 r = 0, g = 0, b = 0, luma, white = 255 * side * side, chroma;
	int i;

	for (i = 0; i < side * side; i++) {
		r += *byte_of(&trial->from, 'R', x + i % 2, y + i / 2);
		g += *byte_of(&trial->from, 'G', x + i % 2, y + i / 2);
		b += *byte_of(&trial->from, 'B', x + i % 2, y + i / 2);
	}
	luma = kr * r + (K_ONE - kr - kb) * g + kb * b;
	if (name == 'Y')
		return (full ? 0 : 16000) +
		       luma * (full ? 255000 : 219000) / (K_ONE * white);
	chroma = (K_ONE * (name == 'U' ? b : r) - luma) *
		 (full ? 255000 : 224000);
	chroma /= 2 * (K_ONE - (name == 'U' ? kb : kr)) * white;
	return kavc_min(128000 + chroma, 255000);
}

static bool is_right(const struct trial *trial, int got, char name, int x,
		     int y)
{
	const struct kavc_picture *from = &trial->from;
	int side = name == 'Y' ? 1 : 2;

	if (kavc_layout_is_rgb(from->layout))
		return kavc_abs(1000 * got - exact_from_rgb(trial, name, x, y,
							    side)) <= TOLERANCE;
	return got == (*byte_of(from, name, x, y) +
		       *byte_of(from, name, x, y + side - 1) + 1) /
			      2;
}

/* Puts the guard back over each sample that is right. */
static void strike_out(struct trial *trial)
{
	int x, y;

	for (y = 0; y < trial->from.height; y++) {
		u8 *luma = kavc_line_of(&trial->to, 0, y);
		u8 *chroma = kavc_line_of(&trial->to, 1, y / 2);

		for (x = 0; x < trial->from.width; x++) {
			luma[x] = is_right(trial, luma[x], 'Y', x, y) ? GUARD :
									0;
			if (!(y & 1))
				chroma[x] = is_right(trial, chroma[x],
						     "UV"[x & 1], x & ~1, y) ?
						    GUARD :
						    0;
		}
	}
}

static struct trial *new_trial(struct kunit *test, int room)
{
	struct trial *trial = kavc_test_alloc(test, sizeof(*trial));

	trial->source = kavc_test_alloc(test, room);
	trial->target = kavc_test_alloc(test, room);
	trial->first_result = kavc_test_alloc(test, room);
	trial->room = room;
	return trial;
}

/* The source ends with its memory, where a sanitizer sees any overread. */
static void lay_out(struct trial *trial, enum kavc_layout layout, int width,
		    int height)
{
	int line = width * kavc_layout_pixel_bytes(layout);
	int stride = line + kavc_test_draw(&trial->seed, 0, MAX_SLACK);
	int size = (height - 1) * stride + line;
	int to_stride = width + kavc_test_draw(&trial->seed, 0, MAX_SLACK);
	u8 *luma = trial->target + MAX_SLACK;

	trial->from =
		(struct kavc_picture){ layout,
				       width,
				       height,
				       { trial->source + trial->room - size },
				       { stride } };
	trial->to = (struct kavc_picture){ KAVC_LAYOUT_NV12,
					   width,
					   height,
					   { luma, luma + height * to_stride +
							   MAX_SLACK },
					   { to_stride, to_stride } };
	kavc_test_samples(&trial->seed, trial->from.plane[0], size);
}

/* Leaves the result, which every instruction set must agree on, in @to. */
static void convert(struct kunit *test, struct trial *trial)
{
	enum kavc_cpu cpu;

	for (cpu = KAVC_CPU_SCALAR; cpu; cpu = kavc_test_next_cpu(cpu)) {
		memset(trial->target, GUARD, trial->room);
		kavc_convert_picture(cpu, &trial->to, &trial->from,
				     trial->colour);
		if (cpu == KAVC_CPU_SCALAR)
			memcpy(trial->first_result, trial->target, trial->room);
		KAVC_ASSERT_SAME(test, trial->target, trial->first_result,
				 trial->room, "%s, width %u",
				 orders[trial->from.layout], trial->from.width);
	}
}

static void check(struct kunit *test, struct trial *trial)
{
	convert(test, trial);
	strike_out(trial);
	memset(trial->first_result, GUARD, trial->room);
	KAVC_ASSERT_SAME(test, trial->target, trial->first_result, trial->room,
			 "%s, width %u, colour %td", orders[trial->from.layout],
			 trial->from.width, trial->colour - colours);
}

static void every_width_follows_the_formula(struct kunit *test)
{
	struct trial *trial = new_trial(test, 4096);
	int layout, width, i;

	for (layout = 0; layout < ARRAY_SIZE(orders); layout++) {
		for (width = 2; orders[layout] && width <= 130; width += 2) {
			for (i = 0; i < ARRAY_SIZE(colours); i++) {
				trial->colour = &colours[i];
				lay_out(trial, layout, width, 2 + width % 6);
				check(test, trial);
			}
		}
	}
}

static void packed_sections_join_up(struct kunit *test)
{
	struct trial *trial = new_trial(test, 420 * 1024);

	trial->colour = colours;
	lay_out(trial, KAVC_LAYOUT_UYVY, 1022, 134);
	check(test, trial);
	lay_out(trial, KAVC_LAYOUT_BGR, 1022, 134);
	check(test, trial);
}

/* Gives the two lines of the square at @x one colour. */
static void paint(struct trial *trial, int x, int r, int g, int b)
{
	int i;

	for (i = 0; i < 4; i++) {
		*byte_of(&trial->from, 'R', x + i % 2, i / 2) = r;
		*byte_of(&trial->from, 'G', x + i % 2, i / 2) = g;
		*byte_of(&trial->from, 'B', x + i % 2, i / 2) = b;
	}
}

static void check_greys(struct kunit *test, struct trial *trial)
{
	bool full = trial->colour->full_range;
	int x;

	for (x = 0; x < 512; x += 2)
		paint(trial, x, x / 2, x / 2, x / 2);
	convert(test, trial);
	KUNIT_EXPECT_EQ(test, trial->to.plane[0][0], full ? 0 : 16);
	KUNIT_EXPECT_EQ(test, trial->to.plane[0][511], full ? 255 : 235);
	for (x = 0; x < 512; x++) {
		KUNIT_ASSERT_EQ(test, trial->to.plane[1][x], 128);
		if (full)
			KUNIT_ASSERT_EQ(test, trial->to.plane[0][x], x / 2);
	}
}

static void greys_and_pure_colours_are_exact(struct kunit *test)
{
	struct trial *trial = new_trial(test, 8192);
	int layout, i, x;

	for (layout = KAVC_LAYOUT_RGB; layout < ARRAY_SIZE(orders); layout++) {
		for (i = 0; i < ARRAY_SIZE(colours); i++) {
			trial->colour = &colours[i];
			lay_out(trial, layout, 512, 2);
			check_greys(test, trial);
			for (x = 0; x < 16; x += 2)
				paint(trial, x, x & 2 ? 255 : 0,
				      x & 4 ? 255 : 0, x & 8 ? 255 : 0);
			check(test, trial);
		}
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(every_width_follows_the_formula),
	KUNIT_CASE(packed_sections_join_up),
	KUNIT_CASE(greys_and_pure_colours_are_exact),
	{},
};

static struct kunit_suite packed_suite = {
	.name = "kavc-packed",
	.test_cases = cases,
};

kunit_test_suite(packed_suite);
