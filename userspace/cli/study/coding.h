/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a real encoder over a clip. */
#ifndef KAVC_STUDY_CODING_H
#define KAVC_STUDY_CODING_H

#include "codec/include/hooks.h"
#include "experiment.h"

/* @data is to be freed, even after a failure. */
struct kavc_coded_clip {
	char *data;
	size_t size;
	double psnr;
};

/*
 * The balanced preset, made plain: one quantiser, which for JPEG is the
 * quality; one I picture; and P pictures with one reference.
 */
struct kavc_encoder_params kavc_trial_params(const struct kavc_trial *trial,
					     enum kavc_codec codec, int qp);

/* @hooks may be NULL. With @grey, the encoder gets no chroma. */
int kavc_code_clip(const struct kavc_clip *clip,
		   const struct kavc_encoder_params *params,
		   const struct kavc_encoder_hooks *hooks, bool grey,
		   struct kavc_coded_clip *coded);

#define KAVC_RATE_AXIS                       \
	{                                    \
		"kbit/s", "kbit_per_s", true \
	}
#define KAVC_PSNR_AXIS                \
	{                             \
		"PSNR, dB", "psnr_db" \
	}

/* On those axes. */
static inline struct kavc_point
kavc_rate_point(const struct kavc_clip *clip,
		const struct kavc_coded_clip *coded, int qp)
{
	return (struct kavc_point){ coded->size * 8 * clip->rate /
					    clip->frames / 1000,
				    coded->psnr, qp };
}

#endif
