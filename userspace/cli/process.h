/* SPDX-License-Identifier: GPL-2.0 */
/* The core in this process: its host, and a decoder to pull frames from. */
#ifndef KAVC_CLI_PROCESS_H
#define KAVC_CLI_PROCESS_H

#include "feed.h"
#include "options.h"
#include "userspace/host/host.h"

/* What --threads says, or else one for each processor. */
u32 kavc_process_threads(const struct kavc_options *options);

int kavc_process_host(struct kavc_host **host, u32 threads);

/**
 * struct kavc_process_decoder - a running decoder; one that is all zero is closed
 * @host: its host
 * @core: the decoder
 * @threads: that run its tasks
 * @paused: it has been told that no input is at hand
 * @event: the last that was pulled
 */
struct kavc_process_decoder {
	struct kavc_host *host;
	struct kavc_decoder *core;
	u32 threads;
	bool paused;
	struct kavc_decoder_event event;
};

/* Close @decoder even if this fails. */
int kavc_process_decoder_open(struct kavc_process_decoder *decoder,
			      const struct kavc_options *options,
			      enum kavc_codec codec);
void kavc_process_decoder_close(struct kavc_process_decoder *decoder);

/*
 * Decodes @feed until the event is a frame to be shown, or the end of the
 * drain. Unless @wait is set, it also returns where it would wait for input.
 * A frame comes again and again until kavc_decoder_release().
 */
int kavc_process_pull(struct kavc_process_decoder *decoder,
		      struct kavc_feed *feed, bool wait);

/* Of the frame that was pulled. */
struct kavc_video
kavc_process_video(const struct kavc_process_decoder *decoder);

#endif
