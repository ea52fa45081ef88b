// SPDX-License-Identifier: GPL-2.0
/* Whole pictures of random macroblocks against the edge order of 8.7. */
#include "codec/h264/common/deblock.h"
#include "kunit/codec/deblock_model.h"
#include "kunit/codec/harness.h"

#define STRIDE (16 * KAVC_SCENE_WIDTH)
#define LUMA_AREA (16 * KAVC_SCENE_HEIGHT * STRIDE)
#define AREA (LUMA_AREA * 3 / 2)

struct model {
	const struct kavc_scene *scene;
	const struct kavc_mb *mb;
	/* The first sample of the plane: 0 for Y, 1 for Cb, 2 for Cr. */
	u8 *samples;
	int plane;
};

static int model_strength(struct kavc_spot p, struct kavc_spot q, bool vertical)
{
	unsigned int flags = p.mb->flags | q.mb->flags;

	if (!(flags & KAVC_MB_INTRA))
		return kavc_model_inter_strength(p, q);
	return p.mb != q.mb && (vertical || !(flags & KAVC_MB_FIELD)) ? 4 : 3;
}

/*
 * Filters across q0, which is at (@x, @y) of the macroblock. In a horizontal
 * edge, p0 lies @dy picture lines above it; @dy is 0 in a vertical one.
 */
static void model_line(const struct model *m, int x, int y, int dy)
{
	const struct kavc_scene *scene = m->scene;
	const struct kavc_mb *mb = m->mb;
	int pitch = m->plane ? 2 : 1, size = 16 / pitch;
	int column = kavc_scene_column(scene, mb, size);
	int line = kavc_scene_line(scene, mb, y, size);
	struct kavc_spot q = { mb, pitch * x, pitch * y }, p;
	const struct kavc_mb *other;
	int qp;

	other = kavc_scene_owner(scene, column + x - !dy, line - dy, size).mb;
	if (!other || (mb->slice.filter_mode == KAVC_FILTER_WITHIN_SLICE &&
		       other->slice.id != mb->slice.id))
		return;

	/* Chroma takes the bS of the luma line in the same field. */
	if (m->plane && !(scene->mbaff && mb->flags & KAVC_MB_FIELD))
		q.y -= y % 2;
	p = kavc_scene_owner(scene, pitch * column + q.x - !dy,
			     kavc_scene_line(scene, mb, q.y, 16) - dy, 16);

	qp = (other->qp[m->plane] + mb->qp[m->plane] + 1) >> 1;
	kavc_model_filter_line(
		m->samples + line * STRIDE + (column + x) * pitch,
		dy ? dy * STRIDE : pitch, model_strength(p, q, !dy),
		kavc_model_limits(qp + mb->slice.filter_offset_a,
				  qp + mb->slice.filter_offset_b),
		m->plane);
}

static void model_plane(const struct model *m)
{
	const struct kavc_mb *mb = m->mb;
	const struct kavc_mb *above =
		kavc_scene_owner(m->scene, kavc_scene_column(m->scene, mb, 16),
				 kavc_scene_line(m->scene, mb, -1, 16), 16)
			.mb;
	bool field = m->scene->mbaff && mb->flags & KAVC_MB_FIELD;
	bool under_fields = m->scene->mbaff && !field && above &&
			    above->flags & KAVC_MB_FIELD;
	int step = !m->plane && mb->flags & KAVC_MB_TRANSFORM8 ? 8 : 4;
	int size = m->plane ? 8 : 16;
	int edge, k;

	for (edge = 0; edge < size; edge += step)
		for (k = 0; k < size; k++)
			model_line(m, edge, k, 0);
	for (k = 0; under_fields && k < 2 * size; k++)
		model_line(m, k % size, k / size, 2);
	for (edge = under_fields ? step : 0; edge < size; edge += step)
		for (k = 0; k < size; k++)
			model_line(m, k, edge, 1 + field);
}

static void model_picture(const struct kavc_scene *scene, u8 *picture,
			  int planes)
{
	struct model m = { .scene = scene };

	for (m.mb = scene->mbs; m.mb < scene->mbs + KAVC_SCENE_MBS; m.mb++) {
		if (m.mb->slice.filter_mode == KAVC_FILTER_OFF)
			continue;
		for (m.plane = 0; m.plane < planes; m.plane++) {
			m.samples = picture +
				    (m.plane ? LUMA_AREA + m.plane - 1 : 0);
			model_plane(&m);
		}
	}
}

/* Each row goes in two parts, cut before column @cut. */
static void run(enum kavc_cpu cpu, const struct kavc_canvas *canvas, int cut)
{
	int row;

	for (row = 0; row < KAVC_SCENE_HEIGHT >> canvas->mbaff; row++) {
		kavc_test_run(cpu, kavc_h264_deblock, canvas, row, 0, cut);
		kavc_test_run(cpu, kavc_h264_deblock, canvas, row, cut,
			      KAVC_SCENE_WIDTH);
	}
}

static void check_pictures(struct kunit *test, enum kavc_scene_kind kind)
{
	struct kavc_scene *scene = kavc_test_alloc(test, sizeof(*scene));
	u8 *before = kavc_test_alloc(test, AREA);
	u8 *wanted = kavc_test_alloc(test, AREA);
	u8 *got = kavc_test_alloc(test, AREA);
	struct kavc_canvas canvas = {
		.luma = got,
		.chroma = got + LUMA_AREA,
		.stride = STRIDE,
		.mbs = scene->mbs,
		.width_mbs = KAVC_SCENE_WIDTH,
		.height_mbs = KAVC_SCENE_HEIGHT,
		.mbaff = kind == KAVC_SCENE_MBAFF,
	};
	int round, changed = 0;
	enum kavc_cpu cpu;
	u64 seed = kind;

	for (round = 0; round < 200; round++) {
		kavc_scene_draw(scene, &seed, kind, 1 + round % 4);
		kavc_model_draw_samples(&seed, before, AREA);
		canvas.monochrome = kavc_test_one_in(&seed, 8);
		memcpy(wanted, before, AREA);
		model_picture(scene, wanted, canvas.monochrome ? 1 : 3);
		changed += !!memcmp(wanted, before, AREA);
		for (cpu = KAVC_CPU_SCALAR; cpu;
		     cpu = kavc_test_next_cpu(cpu)) {
			memcpy(got, before, AREA);
			run(cpu, &canvas, 1 + round % KAVC_SCENE_WIDTH);
			KAVC_ASSERT_SAME(test, got, wanted, AREA,
					 "round %d, cpu %d", round, cpu);
		}
	}
	KUNIT_EXPECT_GT(test, changed, 150);
}

static void frames_follow_the_standard(struct kunit *test)
{
	check_pictures(test, KAVC_SCENE_FRAME);
}

static void fields_follow_the_standard(struct kunit *test)
{
	check_pictures(test, KAVC_SCENE_FIELD);
}

static void mbaff_frames_follow_the_standard(struct kunit *test)
{
	check_pictures(test, KAVC_SCENE_MBAFF);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(frames_follow_the_standard),
	KUNIT_CASE(fields_follow_the_standard),
	KUNIT_CASE(mbaff_frames_follow_the_standard),
	{},
};

static struct kunit_suite deblock_suite = {
	.name = "kavc-deblock",
	.test_cases = cases,
};

kunit_test_suite(deblock_suite);
