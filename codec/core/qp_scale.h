/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Rate control works in "levels": 256ths of H.264's QP, so that the step
 * doubles every six QPs. A scale maps a format's own quantisers to those.
 */
#ifndef KAVC_CORE_QP_SCALE_H
#define KAVC_CORE_QP_SCALE_H

#include "codec/core/source.h"

struct kavc_qp_scale {
	u32 min;
	u32 max;
	/* It rises with the quantiser. */
	int (*level_of)(u32 qp);
	/*
	 * From the level of a CRF to that of a block that nothing is predicted
	 * from: without a look-ahead, and with one.
	 */
	int crf_offset[2];
	/*
	 * The client gives a quality, and its quantisers are ignored. Resolving
	 * sets them from that quality.
	 */
	bool by_quality;
};

/* H.264's. */
extern const struct kavc_qp_scale kavc_logarithmic_scale;
/* That of H.263, MPEG-4 and MPEG-2: the step is twice the quantiser. */
extern const struct kavc_qp_scale kavc_linear_scale;
/* JPEG's. */
extern const struct kavc_qp_scale kavc_quality_scale;

/* The quantiser whose level is nearest. */
u32 kavc_nearest_qp(const struct kavc_qp_scale *scale, int level);

/* From a quality to its quantiser in kavc_quality_scale, and back. */
static inline u32 kavc_flip_quality(u32 value)
{
	return KAVC_ENCODER_MAX_QUALITY + 1 - value;
}

/* Under KAVC_RATE_QP, this gives back the client's quality. */
static inline u32 kavc_quality_at(int level)
{
	return kavc_flip_quality(kavc_nearest_qp(&kavc_quality_scale, level));
}

/* The percentage to which a quality scales the tables, as in libjpeg. */
static inline u32 kavc_quality_percent(u32 quality)
{
	return quality < 50 ? 5000 / quality : 200 - 2 * quality;
}

#endif
