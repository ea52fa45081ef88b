/* SPDX-License-Identifier: GPL-2.0 */
/* Takes made-up pictures through a look-ahead, and notes what comes out. */
#ifndef KAVC_KUNIT_FILM_H
#define KAVC_KUNIT_FILM_H

#include "codec/core/lookahead.h"
#include "kunit/codec/harness.h"

/* Neither is whole macroblocks, and there are two bands. */
#define KAVC_FILM_WIDTH 104
#define KAVC_FILM_HEIGHT 120
#define KAVC_FILM_WIDTH_MBS 7
#define KAVC_FILM_MBS (KAVC_FILM_WIDTH_MBS * 8)
#define KAVC_FILM_MAX_PICTURES 48

/* A picture as it was when its turn came. */
struct kavc_test_take {
	struct kavc_block_motion step[KAVC_FILM_MBS];
	struct kavc_block_motion motion[KAVC_FILM_MBS];
	s16 masking[KAVC_FILM_MBS];
	s16 offsets[KAVC_FILM_MBS];
	struct kavc_moments moments;
	enum kavc_picture_kind kind;
	int place;
	bool fades;
};

struct kavc_test_film {
	/* A case may change these before it shoots. */
	struct kavc_encoder_params params;
	/* In samples for each picture. */
	int pan_x;
	int pan_y;
	/* In 256ths of the brightness, lost with each picture. */
	int fade;
	/* Each task runs as soon as it can, not when the ring is full. */
	bool eager;

	/* In the order of sending. */
	struct kavc_test_take takes[KAVC_FILM_MAX_PICTURES];

	struct kavc_host *host;
	struct kavc_scheduler scheduler;
	struct kavc_lookahead ahead;
	struct kavc_coding_state coding;
	u8 samples[KAVC_FILM_WIDTH * KAVC_FILM_HEIGHT * 3 / 2];
};

/* A suite's init and exit that make test->priv a film. */
int kavc_test_create_film(struct kunit *test);
void kavc_test_destroy_film(struct kunit *test);

/*
 * A letter of @script is a picture of that scene, and a capital also forces a
 * key. Scene z is noise. A space drains, and so does the end.
 */
void kavc_test_shoot(struct kunit *test, const char *script);

#endif
