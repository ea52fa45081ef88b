/* SPDX-License-Identifier: GPL-2.0 */
/* PSNR and SSIM, defined so that they agree with FFmpeg's filters. */
#ifndef KAVC_CLI_METRICS_H
#define KAVC_CLI_METRICS_H

#include "codec/include/picture.h"

/**
 * struct kavc_metrics - sums over frames, for Y, Cb and Cr; starts all zero
 * @frames: compared so far
 * @samples: in each frame
 * @error: of each frame's mean squared error
 * @ssim: of each frame's mean SSIM
 */
struct kavc_metrics {
	u64 frames;
	u32 samples[3];
	double error[3];
	double ssim[3];
};

/* Both are NV12, of one size that the encoder takes. */
void kavc_metrics_add(struct kavc_metrics *metrics,
		      const struct kavc_picture *a,
		      const struct kavc_picture *b);

void kavc_metrics_print(const struct kavc_metrics *metrics);

#endif
