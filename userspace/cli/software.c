// SPDX-License-Identifier: GPL-2.0
/* The backend that runs the core in this process. */
#include <stdlib.h>
#include <string.h>

#include "backend.h"
#include "recon.h"
#include "report.h"
#include "userspace/host/host.h"
#include "values.h"

struct encoder_run {
	struct kavc_encoding *job;
	struct kavc_host *host;
	struct kavc_encoder *encoder;
	struct kavc_picture source;
	struct kavc_recon recon;
	bool source_unsent;
};

struct decoder_run {
	struct kavc_decoding *job;
	struct kavc_host *host;
	struct kavc_decoder *decoder;
	struct kavc_picture picture;
	u32 threads;
	bool paused;
};

static int create_host(struct kavc_host **host, u32 threads)
{
	struct kavc_host_config config = { .threads = threads };
	const char *seed = getenv("KAVC_SHUFFLE");

	if (seed && !kavc_parse_number(seed, &config.shuffle_seed))
		return kavc_misused("KAVC_SHUFFLE=%s is not a number", seed);
	*host = kavc_host_create(&config);
	return *host ? KAVC_DONE : kavc_failed("out of memory");
}

static int read_source(struct encoder_run *run)
{
	struct kavc_encoding *job = run->job;
	struct kavc_error error;

	if (kavc_frame_read(&job->reader, &run->source))
		return KAVC_FAILED;
	run->source_unsent = !job->reader.ended;
	if (job->reader.ended)
		kavc_encoder_drain(run->encoder);
	else if (kavc_encoding_change_rate(job) &&
		 kavc_encoder_reconfigure(run->encoder, &job->params, &error))
		return kavc_failed("%s", error.text);
	return KAVC_DONE;
}

static int send_source(struct encoder_run *run)
{
	u32 flags = kavc_encoding_wants_key(run->job) ? KAVC_SEND_FORCE_KEY : 0;
	struct kavc_picture view =
		kavc_raw_format_view(run->job->options->format, &run->source);
	int error = kavc_encoder_send(run->encoder, &view,
				      run->job->reader.count - 1, flags);

	run->source_unsent = error;
	if (error && error != -EAGAIN)
		return kavc_failed("cannot encode: %s", strerror(-error));
	return KAVC_DONE;
}

static int put_packet(struct encoder_run *run, const struct kavc_packet *packet)
{
	struct kavc_encoding *job = run->job;

	if (packet->size &&
	    kavc_encoding_put_packet(job, packet->data, packet->size))
		return KAVC_FAILED;
	if (job->options->recon &&
	    kavc_recon_put(&run->recon, job, run->encoder, packet))
		return KAVC_FAILED;
	kavc_encoder_release(run->encoder);
	return KAVC_DONE;
}

/*
 * While workers code, the client reads on. Alone it would only spoil the
 * cache, and a read that waits could hold up a finished packet.
 */
static int read_ahead_or_work(struct encoder_run *run, u32 threads)
{
	struct kavc_frame_reader *reader = &run->job->reader;
	bool ready = false;

	if (threads > 1 && !run->source_unsent && !reader->ended &&
	    kavc_frame_poll(reader, &run->source, &ready))
		return KAVC_FAILED;
	if (ready)
		return read_source(run);
	kavc_host_work(run->host);
	return KAVC_DONE;
}

static int encode_all(struct encoder_run *run, u32 threads)
{
	int status = KAVC_DONE;

	while (!status) {
		struct kavc_packet packet;
		int error;

		if (run->source_unsent && send_source(run))
			return KAVC_FAILED;
		error = kavc_encoder_receive(run->encoder, &packet);
		if (!error)
			status = put_packet(run, &packet);
		else if (error == -EPIPE)
			break;
		else if (error == -EAGAIN)
			status = read_ahead_or_work(run, threads);
		else if (error != -ENODATA)
			status = kavc_failed("cannot encode: %s",
					     strerror(-error));
		else if (!run->source_unsent)
			status = read_source(run);
	}
	return status;
}

static int create_encoder(struct encoder_run *run, u32 threads)
{
	const struct kavc_options *options = run->job->options;
	struct kavc_encoder_params params = run->job->params;
	struct kavc_error error;

	if (kavc_picture_alloc(&run->source, options->format->layout,
			       params.width, params.height))
		return KAVC_FAILED;
	params.threads = threads;
	if (kavc_encoder_create(run->host, &params, &run->encoder, &error))
		return kavc_failed("%s", error.text);
	return KAVC_DONE;
}

int kavc_software_encode(struct kavc_backend *backend,
			 struct kavc_encoding *job)
{
	struct encoder_run run = { .job = job };
	int status = create_host(&run.host, backend->threads);

	status = status ?: create_encoder(&run, backend->threads);
	if (!status) {
		kavc_host_start_encoder(run.host, run.encoder);
		status = encode_all(&run, backend->threads);
		kavc_host_stop(run.host);
		kavc_encoder_destroy(run.encoder);
	}
	kavc_host_destroy(run.host);
	kavc_recon_free(&run.recon);
	free(run.source.plane[0]);
	return status;
}

static void send_chunk(struct decoder_run *run)
{
	struct kavc_feed *feed = &run->job->feed;

	kavc_feed_take(feed, kavc_decoder_send(run->decoder, feed->data,
					       feed->size, feed->total));
	run->paused = false;
}

static int serve_input(struct decoder_run *run, bool working)
{
	struct kavc_feed *feed = &run->job->feed;
	bool stepping = feed->cut != KAVC_FEED_AS_READ;
	bool ready;

	if (feed->size) {
		send_chunk(run);
		return KAVC_DONE;
	}
	ready = kavc_feed_ready(feed);
	if (!run->paused && (stepping || !ready)) {
		kavc_decoder_pause(run->decoder);
		run->paused = true;
		return KAVC_DONE;
	}
	/*
	 * Frames must not wait behind a read that may block. And without
	 * workers, a pause has no effect unless the tasks are run now.
	 */
	if (working && (!ready || (stepping && run->threads == 1))) {
		kavc_host_work(run->host);
		return KAVC_DONE;
	}
	if (kavc_feed_next(feed))
		return KAVC_FAILED;
	if (feed->ended)
		kavc_decoder_drain(run->decoder);
	return KAVC_DONE;
}

static int copy_frame(struct decoder_run *run, const struct kavc_video *video)
{
	const struct kavc_raw_format *format = run->job->options->format;
	struct kavc_picture *picture = &run->picture, view;

	if ((picture->width != video->width ||
	     picture->height != video->height) &&
	    kavc_picture_alloc(picture, format->layout, video->width,
			       video->height))
		return KAVC_FAILED;
	view = kavc_raw_format_view(format, picture);
	if (kavc_decoder_copy_out(run->decoder, &view))
		return kavc_failed("cannot copy a frame out");
	return KAVC_DONE;
}

static int put_frame(struct decoder_run *run,
		     const struct kavc_decoder_event *event)
{
	const struct kavc_video video = {
		.width = event->format.width,
		.height = event->format.height,
		.frame_rate = event->format.frame_rate,
		.sample_aspect = event->format.sample_aspect,
		.field_order = event->frame.field_order,
		.full_range = event->format.colour.full_range,
	};

	if (!run->job->options->null && copy_frame(run, &video))
		return KAVC_FAILED;
	kavc_decoder_release(run->decoder);
	return kavc_decoding_put_frame(run->job, &video, &run->picture,
				       event->frame.damaged);
}

static int decode_all(struct decoder_run *run)
{
	struct kavc_decoding *job = run->job;
	int status = KAVC_DONE;

	while (!status) {
		struct kavc_decoder_event event;

		kavc_decoder_next_event(run->decoder, &event);
		switch (event.type) {
		case KAVC_EVENT_NEED_INPUT:
			status = serve_input(run, event.working);
			break;
		case KAVC_EVENT_BUSY:
			kavc_host_work(run->host);
			break;
		case KAVC_EVENT_FORMAT:
			kavc_decoder_release(run->decoder);
			break;
		case KAVC_EVENT_FRAME:
			status = put_frame(run, &event);
			break;
		case KAVC_EVENT_DRAINED:
			snprintf(job->damage, sizeof(job->damage), "%s",
				 kavc_decoder_damage(run->decoder) ?: "");
			return KAVC_DONE;
		case KAVC_EVENT_FAILED:
			return kavc_failed("%s: %s", job->feed.input->name,
					   event.message);
		}
	}
	return status;
}

int kavc_software_decode(struct kavc_backend *backend,
			 struct kavc_decoding *job)
{
	const struct kavc_decoder_config config = {
		.codec = KAVC_CODEC_H264,
		.cpu = job->options->cpu,
		.threads = backend->threads,
	};
	struct decoder_run run = { .job = job, .threads = backend->threads };
	int status = create_host(&run.host, backend->threads);
	struct kavc_error error;

	if (!status &&
	    kavc_decoder_create(run.host, &config, &run.decoder, &error))
		status = kavc_failed("%s", error.text);
	if (!status) {
		kavc_host_start_decoder(run.host, run.decoder);
		status = decode_all(&run);
		kavc_host_stop(run.host);
		kavc_decoder_destroy(run.decoder);
	}
	kavc_host_destroy(run.host);
	free(run.picture.plane[0]);
	return status;
}
