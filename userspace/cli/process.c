// SPDX-License-Identifier: GPL-2.0
/* The core in this process: its host, and a decoder to pull frames from. */
#include <sched.h>
#include <stdlib.h>
#include <sys/param.h>

#include "process.h"
#include "report.h"
#include "values.h"

u32 kavc_process_threads(const struct kavc_options *options)
{
	cpu_set_t set;

	if (options->threads)
		return options->threads;
	if (sched_getaffinity(0, sizeof(set), &set))
		return 1;
	return MIN(CPU_COUNT(&set), KAVC_MAX_THREADS);
}

int kavc_process_host(struct kavc_host **host, u32 threads)
{
	struct kavc_host_config config = { .threads = threads };
	const char *seed = getenv("KAVC_SHUFFLE");

	if (seed && !kavc_parse_number(seed, &config.shuffle_seed))
		return kavc_misused("KAVC_SHUFFLE=%s is not a number", seed);
	*host = kavc_host_create(&config);
	return *host ? KAVC_DONE : kavc_failed("out of memory");
}

int kavc_process_decoder_open(struct kavc_process_decoder *decoder,
			      const struct kavc_options *options,
			      enum kavc_codec codec)
{
	const struct kavc_decoder_config config = {
		.codec = codec,
		.cpu = options->cpu,
		.threads = kavc_process_threads(options),
	};
	int status = kavc_process_host(&decoder->host, config.threads);
	struct kavc_error error;

	if (status)
		return status;
	if (kavc_decoder_create(decoder->host, &config, &decoder->core, &error))
		return kavc_failed("%s", error.text);
	decoder->threads = config.threads;
	kavc_host_start_decoder(decoder->host, decoder->core);
	return KAVC_DONE;
}

void kavc_process_decoder_close(struct kavc_process_decoder *decoder)
{
	if (decoder->core)
		kavc_host_stop(decoder->host);
	kavc_decoder_destroy(decoder->core);
	kavc_host_destroy(decoder->host);
}

static void send_chunk(struct kavc_process_decoder *decoder,
		       struct kavc_feed *feed)
{
	kavc_feed_take(feed, kavc_decoder_send(decoder->core, feed->data,
					       feed->size, feed->cookie));
	decoder->paused = false;
}

/* Returns false if there is nothing to do but to read on. */
static bool work_before_reading(struct kavc_process_decoder *decoder,
				struct kavc_feed *feed, bool ready)
{
	bool stepping = feed->cut != KAVC_FEED_AS_READ;

	if (feed->size) {
		send_chunk(decoder, feed);
		return true;
	}
	if (!decoder->paused && (stepping || !ready)) {
		kavc_decoder_pause(decoder->core);
		decoder->paused = true;
		return true;
	}
	/*
	 * Frames must not wait behind a read that may block. And without
	 * workers, a pause has no effect unless the tasks are run now.
	 */
	if (decoder->event.working &&
	    (!ready || (stepping && decoder->threads == 1))) {
		kavc_host_work(decoder->host);
		return true;
	}
	return false;
}

int kavc_process_pull(struct kavc_process_decoder *decoder,
		      struct kavc_feed *feed, bool wait)
{
	struct kavc_decoder_event *event = &decoder->event;
	bool ready;

	for (;;) {
		kavc_decoder_next_event(decoder->core, event);
		switch (event->type) {
		case KAVC_EVENT_NEED_INPUT:
			ready = feed->size || kavc_feed_ready(feed);
			if (work_before_reading(decoder, feed, ready))
				break;
			if (!ready && !wait)
				return KAVC_DONE;
			if (kavc_feed_next(feed))
				return KAVC_FAILED;
			if (feed->ended)
				kavc_decoder_drain(decoder->core);
			break;
		case KAVC_EVENT_BUSY:
			kavc_host_work(decoder->host);
			break;
		case KAVC_EVENT_FRAME:
			if (event->frame.cookie != KAVC_FEED_HIDDEN)
				return KAVC_DONE;
			kavc_decoder_release(decoder->core);
			break;
		case KAVC_EVENT_FORMAT:
			kavc_decoder_release(decoder->core);
			break;
		case KAVC_EVENT_DRAINED:
			return KAVC_DONE;
		case KAVC_EVENT_FAILED:
			return kavc_failed("%s: %s", feed->input->name,
					   event->message);
		}
	}
}

struct kavc_video kavc_process_video(const struct kavc_process_decoder *decoder)
{
	const struct kavc_decoder_event *event = &decoder->event;

	return (struct kavc_video){
		.width = event->format.width,
		.height = event->format.height,
		.frame_rate = event->format.frame_rate,
		.sample_aspect = event->format.sample_aspect,
		.field_order = event->frame.field_order,
		.colour = event->format.colour,
	};
}
