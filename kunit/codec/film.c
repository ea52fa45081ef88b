// SPDX-License-Identifier: GPL-2.0
/* Paints pictures, and plays the encoder's front to a look-ahead. */
#include "kunit/codec/film.h"
#include "codec/core/encoder_format.h"
#include "kunit/codec/host.h"

#define LUMA_SIZE (KAVC_FILM_WIDTH * KAVC_FILM_HEIGHT)
/* In samples, between the random points of a scene. */
#define GRAIN 8

int kavc_test_create_film(struct kunit *test)
{
	struct kavc_test_film *film = kunit_kzalloc(test, sizeof(*film),
						    GFP_KERNEL);

	if (!film || kavc_test_create_host(test))
		return -ENOMEM;
	film->host = test->priv;
	test->priv = film;
	kavc_encoder_defaults(&film->params, KAVC_PRESET_FAST);
	film->params.width = KAVC_FILM_WIDTH;
	film->params.height = KAVC_FILM_HEIGHT;
	film->params.bframes = 3;
	film->params.lookahead = 8;
	return 0;
}

static void free_lookahead(struct kavc_test_film *film)
{
	if (film->ahead.sources)
		kavc_free_lookahead(&film->ahead);
	memset(&film->ahead, 0, sizeof(film->ahead));
}

void kavc_test_destroy_film(struct kunit *test)
{
	struct kavc_test_film *film = test->priv;

	if (!film)
		return;
	free_lookahead(film);
	test->priv = film->host;
	kavc_test_destroy_host(test);
}

static int point(int scene, u32 x, u32 y)
{
	u64 seed = scene << 24 | x << 12 | y;

	kavc_test_draw(&seed, 0, 1);
	seed ^= seed >> 32;
	return kavc_test_draw(&seed, 0, 255);
}

/* Smooth, so that a search finds its way. */
static int scenery(int scene, u32 x, u32 y)
{
	int sum = 0, corner;

	for (corner = 0; corner < 4; corner++)
		sum += point(scene, x / GRAIN + corner % 2,
			     y / GRAIN + corner / 2) *
		       (corner % 2 ? x % GRAIN : GRAIN - x % GRAIN) *
		       (corner / 2 ? y % GRAIN : GRAIN - y % GRAIN);
	return sum / (GRAIN * GRAIN);
}

static void paint(struct kavc_test_film *film, int scene, int number)
{
	u64 seed = number;
	int i;

	if (scene == 'z') {
		kavc_test_samples(&seed, film->samples, sizeof(film->samples));
		return;
	}
	for (i = 0; i < sizeof(film->samples); i++)
		film->samples[i] = scenery(scene,
					   1024 + i % KAVC_FILM_WIDTH +
						   number * film->pan_x,
					   1024 + i / KAVC_FILM_WIDTH +
						   number * film->pan_y) *
					   (256 - number * film->fade) >>
				   8;
}

static void note_take(struct kavc_test_film *film)
{
	const struct kavc_source *source = kavc_source_at(&film->ahead,
							  film->coding.coded)
						   ->in_coding_order;
	struct kavc_test_take *take = &film->takes[source->number];

	memcpy(take->step, source->step.blocks, sizeof(take->step));
	memcpy(take->motion, source->motion->blocks, sizeof(take->motion));
	memcpy(take->masking, source->masking, sizeof(take->masking));
	memcpy(take->offsets, source->offsets, sizeof(take->offsets));
	take->moments = source->moments;
	take->kind = source->kind;
	take->fades = source->motion->fades;
	take->place = film->coding.coded++;
}

/* Returns false if it takes another picture to go on. */
static bool work(struct kavc_test_film *film)
{
	if (kavc_advance_lookahead(&film->ahead, &film->coding))
		return kavc_scheduler_run(&film->scheduler);
	if (film->coding.coded == film->ahead.released)
		return false;
	note_take(film);
	return true;
}

static void send(struct kunit *test, const struct kavc_encoder_params *params,
		 int letter)
{
	struct kavc_test_film *film = test->priv;
	struct kavc_lookahead *ahead = &film->ahead;
	const struct kavc_picture picture = {
		.layout = KAVC_LAYOUT_NV12,
		.width = KAVC_FILM_WIDTH,
		.height = KAVC_FILM_HEIGHT,
		.plane = { film->samples, film->samples + LUMA_SIZE },
		.stride = { KAVC_FILM_WIDTH, KAVC_FILM_WIDTH },
	};
	struct kavc_source *source;

	KUNIT_ASSERT_LT(test, ahead->received, KAVC_FILM_MAX_PICTURES);
	while (!kavc_vacant_source(ahead, film->coding.coded))
		KUNIT_ASSERT_TRUE(test, work(film));
	source = kavc_vacant_source(ahead, film->coding.coded);
	paint(film, letter | 0x20, ahead->received);
	kavc_import_source(params->cpu, source, &ahead->geometry, &picture,
			   &params->colour);
	source->number = ahead->received++;
	source->params = *params;
	source->forced_key = !source->number || letter < 'a';
	while (film->eager && work(film))
		;
}

static void drain(struct kunit *test)
{
	struct kavc_test_film *film = test->priv;

	film->coding.draining = true;
	while (work(film))
		;
	film->coding.draining = false;
	KUNIT_ASSERT_EQ(test, film->coding.coded, film->ahead.received);
}

void kavc_test_shoot(struct kunit *test, const char *script)
{
	struct kavc_test_film *film = test->priv;
	struct kavc_encoder_params params = film->params;

	free_lookahead(film);
	memset(film->takes, 0, sizeof(film->takes));
	film->coding =
		(struct kavc_coding_state){ .level = 28 * KAVC_QP_LEVEL };
	kavc_resolve_params(&params);
	kavc_scheduler_init(&film->scheduler, film->host);
	KUNIT_ASSERT_TRUE(test, kavc_init_lookahead(&film->ahead,
						    &film->scheduler, &params));
	for (; *script; script++) {
		if (*script == ' ')
			drain(test);
		else
			send(test, &params, *script);
	}
	drain(test);
}
