/* SPDX-License-Identifier: GPL-2.0 */
/*
 * --psnr: decodes the packets as they are written, and compares each frame with
 * what the encoder was given. This works whichever backend encodes.
 */
#ifndef KAVC_CLI_QUALITY_H
#define KAVC_CLI_QUALITY_H

#include "metrics.h"
#include "process.h"

struct kavc_original;

/**
 * struct kavc_quality - a measurement; one that is all zero is closed
 * @decoder: decodes the packets
 * @decoded: NV12, for its frames
 * @originals: frames that are not yet compared, in display order
 * @metrics: the sums so far
 */
struct kavc_quality {
	struct kavc_process_decoder decoder;
	struct kavc_picture decoded;
	struct kavc_original *originals;
	struct kavc_metrics metrics;
};

/* Close @quality even if this fails. */
int kavc_quality_open(struct kavc_quality *quality,
		      const struct kavc_options *options,
		      const struct kavc_encoder_params *params);
void kavc_quality_close(struct kavc_quality *quality);

int kavc_quality_add_frame(struct kavc_quality *quality, u64 number,
			   const struct kavc_picture *picture,
			   const struct kavc_encoder_params *params);

/* The cookie is the frame's number. */
int kavc_quality_add_packet(struct kavc_quality *quality,
			    const struct kavc_packet *packet);

/* Compares the last frames, and prints the result. */
int kavc_quality_report(struct kavc_quality *quality);

#endif
