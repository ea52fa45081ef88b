/* SPDX-License-Identifier: GPL-2.0 */
/* Sessions with sound input, whose output must be exact. */
#ifndef KAVC_EXERCISER_HEALTHY_H
#define KAVC_EXERCISER_HEALTHY_H

#include "client.h"

/* healthy.264, and FFmpeg's frames of it, which are also what is encoded. */
extern struct bytes healthy_stream, healthy_frames;
/* B pictures and look-ahead, so that the encoder always holds frames. */
extern const struct v4l2_control healthy_encoding[];

void load_healthy_clip(void);
/* For &client.take: holds a decoded frame against FFmpeg's. */
void check_healthy_frame(struct client *client, struct bytes whole, u32 used);

/*
 * A decoder and an encoder, which go through the clip again and again. The
 * encoder has to repeat its first stream, which is left in encoded.264.
 */
void start_bystanders(void);
void stop_bystanders(void);

#endif
