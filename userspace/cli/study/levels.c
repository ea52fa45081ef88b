// SPDX-License-Identifier: GPL-2.0
/* Takes the levels out of a real H.264 stream. */
#include <stdlib.h>

#include "coding.h"
#include "levels.h"
#include "userspace/cli/analysis/meter.h"

/* 16 of luma and 8 of chroma, and three of DC. */
#define MAX_MB_BLOCKS 27

static void add_block(void *context, const s16 *values, int count)
{
	struct kavc_message *message =
		&((struct kavc_levels *)context)->message;

	message->sizes[message->blocks++] = count;
	for (int i = 0; i < count; i++) {
		u32 symbol = 2 * abs(values[i]) - (values[i] > 0);

		message->symbols[message->count++] = symbol;
		if (symbol > UINT8_MAX)
			message->depth = 16;
	}
}

static int add_picture(void *context, const struct kavc_measured *picture)
{
	struct kavc_levels *levels = context;

	levels->residual_bits += picture->bits[KAVC_BITS_RESIDUAL];
	return KAVC_DONE;
}

int kavc_get_levels(struct kavc_levels *levels, const struct kavc_trial *trial,
		    bool cabac)
{
	const struct kavc_meter_client client = { .context = levels,
						  .picture = add_picture,
						  .levels = add_block };
	const struct kavc_encoder_hooks hooks = { .same_decisions = true };
	struct kavc_encoder_params params =
		kavc_trial_params(trial, KAVC_CODEC_H264, KAVC_LEVELS_QP);
	struct kavc_message *message = &levels->message;
	size_t frames = trial->clip->frames;
	struct kavc_coded_clip coded;
	int status;

	/* A stream has at most one level for each sample. */
	message->symbols = calloc(frames * KAVC_CLIP_FRAME_BYTES, sizeof(u32));
	message->sizes = calloc(frames * KAVC_CLIP_MBS, MAX_MB_BLOCKS);
	message->depth = 8;
	if (!message->symbols || !message->sizes)
		return kavc_failed("out of memory");
	params.profile = KAVC_PROFILE_MAIN;
	params.cabac = cabac;
	status = kavc_code_clip(trial->clip, &params, &hooks, false, &coded);
	status = status ?:
			  kavc_measure_stream(KAVC_CODEC_H264, coded.data,
					      coded.size, &client);
	free(coded.data);
	return status;
}

void kavc_free_levels(struct kavc_levels *levels)
{
	free(levels->message.symbols);
	free(levels->message.sizes);
}
