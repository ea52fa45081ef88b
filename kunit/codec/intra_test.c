// SPDX-License-Identifier: GPL-2.0
/* Intra prediction against the equations of 8.3.1.2 to 8.3.4. */
#include "kunit/codec/dsp_calls.h"
#include "kunit/codec/harness.h"

#define STRIDE 41
#define AREA (19 * STRIDE)
#define ORIGIN (2 * STRIDE + 9)

#define LEFT KAVC_EDGE_LEFT
#define TOP KAVC_EDGE_TOP
#define CORNER KAVC_EDGE_TOP_LEFT
#define AROUND (LEFT | TOP | CORNER)

/* p[x, -1] and p[-1, y]; both begin with the corner. */
struct border {
	u8 top[17];
	u8 left[17];
	int size;
	unsigned int edges;
};

struct bench {
	u8 before[AREA], wanted[AREA], got[AREA];
};

static int p(const struct border *b, int x, int y)
{
	return y < 0 ? b->top[x + 1] : b->left[y + 1];
}

/* The mean of sample @i of an edge and the next, and @i smoothed. */
static int two(const u8 *edge, int i)
{
	return (edge[i + 1] + edge[i + 2] + 1) >> 1;
}

static int three(const u8 *edge, int i)
{
	return (edge[i] + 2 * edge[i + 1] + edge[i + 2] + 2) >> 2;
}

static int lean(int one, int thrice)
{
	return (one + 3 * thrice + 2) >> 2;
}

static int corner(const struct border *b)
{
	return (p(b, 0, -1) + 2 * p(b, -1, -1) + p(b, -1, 0) + 2) >> 2;
}

static struct border border_of(const u8 *at, int step, int size,
			       unsigned int edges)
{
	struct border b = { .size = size, .edges = edges };
	int i;

	for (i = -1; i < size; i++) {
		b.top[i + 1] = at[i * step - STRIDE];
		b.left[i + 1] = at[i * STRIDE - step];
	}
	for (i = size; i < 2 * size && i < 16; i++)
		b.top[i + 1] = edges & KAVC_EDGE_TOP_RIGHT ? at[i - STRIDE] :
							     b.top[size];
	return b;
}

/* 8.3.2.2.1. No mode reads the corner unless both edges are there too. */
static struct border smoothed(struct border raw)
{
	struct border b = raw;
	int i;

	for (i = 0; i < 15; i++)
		b.top[i + 1] = three(raw.top, i);
	for (i = 0; i < 7; i++)
		b.left[i + 1] = three(raw.left, i);
	b.top[16] = lean(raw.top[15], raw.top[16]);
	b.left[8] = lean(raw.left[7], raw.left[8]);
	if (!(raw.edges & CORNER)) {
		b.top[1] = lean(raw.top[2], raw.top[1]);
		b.left[1] = lean(raw.left[2], raw.left[1]);
	}
	b.top[0] = corner(&raw);
	b.left[0] = b.top[0];
	return b;
}

static int mean(const struct border *b, int x, int y, int size, bool top,
		bool left)
{
	int count = size * (top + left), sum = 0;
	int i;

	for (i = 0; i < size; i++)
		sum += top * p(b, x + i, -1) + left * p(b, -1, y + i);
	return count ? (sum + count / 2) / count : 128;
}

static int whole_mean(const struct border *b)
{
	return mean(b, 0, 0, b->size, b->edges & TOP, b->edges & LEFT);
}

/* Vertical-right; horizontal-down is its mirror image. */
static int steep(const struct border *b, const u8 *along, const u8 *other,
		 int x, int y)
{
	int z = 2 * x - y;

	if (z >= 0)
		return (z & 1 ? three : two)(along, x - (y >> 1) - 1);
	return z == -1 ? corner(b) : three(other, y - 2 * x - 2);
}

static int model_nxn(const struct border *b, int mode, int x, int y)
{
	int last = b->size - 1;

	switch (mode) {
	case KAVC_INTRA_VERTICAL:
		return p(b, x, -1);
	case KAVC_INTRA_HORIZONTAL:
		return p(b, -1, y);
	case KAVC_INTRA_DC:
		return whole_mean(b);
	case KAVC_INTRA_DOWN_LEFT:
		if (x == last && y == last)
			return lean(p(b, 2 * last, -1), p(b, 2 * last + 1, -1));
		return three(b->top, x + y + 1);
	case KAVC_INTRA_DOWN_RIGHT:
		if (x == y)
			return corner(b);
		return three(x > y ? b->top : b->left, kavc_abs(x - y) - 1);
	case KAVC_INTRA_VERTICAL_RIGHT:
		return steep(b, b->top, b->left, x, y);
	case KAVC_INTRA_HORIZONTAL_DOWN:
		return steep(b, b->left, b->top, y, x);
	case KAVC_INTRA_VERTICAL_LEFT:
		return y & 1 ? three(b->top, x + (y >> 1) + 1) :
			       two(b->top, x + (y >> 1));
	default:
		if (x + 2 * y > 2 * last - 1)
			return p(b, -1, last);
		if (x + 2 * y == 2 * last - 1)
			return lean(p(b, -1, last - 1), p(b, -1, last));
		return x & 1 ? three(b->left, y + (x >> 1) + 1) :
			       two(b->left, y + (x >> 1));
	}
}

static int model_plane(const struct border *b, int x, int y)
{
	int half = b->size / 2, gain = b->size == 16 ? 5 : 34;
	int a = 16 * (p(b, -1, b->size - 1) + p(b, b->size - 1, -1));
	int h = 0, v = 0;
	int i;

	for (i = 0; i < half; i++) {
		h += (i + 1) * (p(b, half + i, -1) - p(b, half - 2 - i, -1));
		v += (i + 1) * (p(b, -1, half + i) - p(b, -1, half - 2 - i));
	}
	a += ((gain * h + 32) >> 6) * (x - half + 1);
	a += ((gain * v + 32) >> 6) * (y - half + 1);
	return kavc_clip_pixel((a + 16) >> 5);
}

static int model_chroma(const struct border *b, int mode, int x, int y)
{
	bool left = b->edges & (y < 4 ? LEFT : KAVC_EDGE_LOWER_LEFT);
	bool top = b->edges & TOP;

	if (mode == KAVC_CHROMA_HORIZONTAL)
		return p(b, -1, y);
	if (mode == KAVC_CHROMA_VERTICAL)
		return p(b, x, -1);
	if (mode == KAVC_CHROMA_PLANE)
		return model_plane(b, x, y);
	/* The blocks off the diagonal prefer the edge that they touch. */
	if (x >= 4 && y < 4 && top)
		left = false;
	if (x < 4 && y >= 4 && left)
		top = false;
	return mean(b, x & 4, y & 4, 4, top, left);
}

static int model(enum kavc_test_intra routine, const struct border *b, int mode,
		 int x, int y)
{
	if (routine == KAVC_TEST_INTRA_CHROMA)
		return model_chroma(b, mode, x, y);
	if (routine == KAVC_TEST_INTRA16 && mode == KAVC_INTRA16_PLANE)
		return model_plane(b, x, y);
	return model_nxn(b, mode, x, y);
}

static void check(struct kunit *test, struct bench *bench,
		  enum kavc_test_intra routine, int mode, unsigned int edges)
{
	int planes = routine == KAVC_TEST_INTRA_CHROMA ? 2 : 1;
	int size = planes == 2 ? 8 : 4 << routine;
	enum kavc_cpu cpu;
	int plane, i;

	memcpy(bench->wanted, bench->before, AREA);
	for (plane = 0; plane < planes; plane++) {
		u8 *at = bench->wanted + ORIGIN + plane;
		struct border b = border_of(at, planes, size, edges);

		if (routine == KAVC_TEST_INTRA8)
			b = smoothed(b);
		for (i = 0; i < size * size; i++)
			at[i / size * STRIDE + i % size * planes] =
				model(routine, &b, mode, i % size, i / size);
	}
	for (cpu = KAVC_CPU_SCALAR; cpu; cpu = kavc_test_next_cpu(cpu)) {
		memcpy(bench->got, bench->before, AREA);
		kavc_test_run(cpu, kavc_test_intra, routine,
			      bench->got + ORIGIN, STRIDE, mode, edges);
		KAVC_ASSERT_SAME(test, bench->got, bench->wanted, AREA,
				 "mode %d, edges %#x, cpu %d", mode, edges,
				 cpu);
	}
}

/* A step in the middle of each edge gives the steepest planes. */
static void draw_steps(u64 *seed, u8 *at, int size)
{
	u8 top = kavc_test_one_in(seed, 2) * 255;
	u8 left = kavc_test_one_in(seed, 2) * 255;
	int i;

	for (i = -2; i < 16; i++)
		at[i - STRIDE] = i < 8 ? top : ~top;
	for (i = 0; i < size; i++)
		memset(at + i * STRIDE - 2, i < size / 2 ? left : 255 - left,
		       2);
}

static void check_modes(struct kunit *test, enum kavc_test_intra routine,
			const u8 *needs, int modes)
{
	struct bench *bench = kavc_test_alloc(test, sizeof(*bench));
	bool chroma = routine == KAVC_TEST_INTRA_CHROMA;
	u64 seed = routine;
	int round, mode;

	for (round = 0; round < 640; round++) {
		unsigned int edges = round % (chroma ? 32 : 16);

		kavc_test_samples(&seed, bench->before, AREA);
		if (kavc_test_one_in(&seed, 4))
			draw_steps(&seed, bench->before + ORIGIN,
				   chroma ? 8 : 16);
		for (mode = 0; mode < modes; mode++)
			if (!(needs[mode] & ~edges))
				check(test, bench, routine, mode, edges);
	}
}

static const u8 needs_nxn[] = {
	TOP, LEFT, 0, TOP, AROUND, AROUND, AROUND, TOP, LEFT,
};

static const u8 needs_16[] = { TOP, LEFT, 0, AROUND };

static const u8 needs_chroma[] = {
	0,
	LEFT | KAVC_EDGE_LOWER_LEFT,
	TOP,
	AROUND | KAVC_EDGE_LOWER_LEFT,
};

static void modes_name_the_samples_they_need(struct kunit *test)
{
	int mode;

	for (mode = 0; mode < KAVC_INTRA_MODES; mode++)
		KUNIT_EXPECT_EQ(test, kavc_intra_needs(mode), needs_nxn[mode]);
	for (mode = 0; mode < 4; mode++) {
		KUNIT_EXPECT_EQ(test, kavc_intra16_needs(mode), needs_16[mode]);
		KUNIT_EXPECT_EQ(test, kavc_chroma_needs(mode),
				needs_chroma[mode]);
	}
}

static void luma4_follows_the_standard(struct kunit *test)
{
	check_modes(test, KAVC_TEST_INTRA4, needs_nxn, KAVC_INTRA_MODES);
}

static void luma8_follows_the_standard(struct kunit *test)
{
	check_modes(test, KAVC_TEST_INTRA8, needs_nxn, KAVC_INTRA_MODES);
}

static void luma16_follows_the_standard(struct kunit *test)
{
	check_modes(test, KAVC_TEST_INTRA16, needs_16, 4);
}

static void chroma_follows_the_standard(struct kunit *test)
{
	check_modes(test, KAVC_TEST_INTRA_CHROMA, needs_chroma, 4);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(modes_name_the_samples_they_need),
	KUNIT_CASE(luma4_follows_the_standard),
	KUNIT_CASE(luma8_follows_the_standard),
	KUNIT_CASE(luma16_follows_the_standard),
	KUNIT_CASE(chroma_follows_the_standard),
	{},
};

static struct kunit_suite intra_suite = {
	.name = "kavc-intra",
	.test_cases = cases,
};

kunit_test_suite(intra_suite);
