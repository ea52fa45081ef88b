// SPDX-License-Identifier: GPL-2.0
/* The backend that runs the core in this process. */
#include <stdlib.h>
#include <string.h>

#include "backend.h"
#include "recon.h"
#include "report.h"

struct encoder_run {
	struct kavc_encoding *job;
	struct kavc_host *host;
	struct kavc_encoder *encoder;
	struct kavc_picture picture;
	struct kavc_recon recon;
	struct kavc_encoder_hooks hooks;
	bool unsent;
};

static int read_source(struct encoder_run *run)
{
	struct kavc_encoding *job = run->job;
	struct kavc_error error;

	if (kavc_encoding_read(job, &run->picture))
		return KAVC_FAILED;
	run->unsent = !job->source.ended;
	if (job->source.ended)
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
		kavc_raw_format_view(run->job->options->format, &run->picture);
	int error = kavc_encoder_send(run->encoder, &view,
				      run->job->source.count - 1, flags);

	run->unsent = error;
	if (error && error != -EAGAIN)
		return kavc_failed("cannot encode: %s", strerror(-error));
	return KAVC_DONE;
}

static int put_packet(struct encoder_run *run, const struct kavc_packet *packet)
{
	struct kavc_encoding *job = run->job;

	if (packet->size && kavc_encoding_put_packet(job, packet))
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
	struct kavc_source *source = &run->job->source;
	bool ready = false;

	if (threads > 1 && !run->unsent && !source->ended &&
	    kavc_source_poll(source, &run->picture, &ready))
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

		if (run->unsent && send_source(run))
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
		else if (!run->unsent)
			status = read_source(run);
	}
	return status;
}

static void hook_search(struct encoder_run *run)
{
	const struct kavc_options *options = run->job->options;
	struct kavc_searcher *searcher = &run->job->searcher;

	searcher->method = options->search;
	searcher->adaptive = options->adaptive_range;
	if (options->has_range)
		searcher->range = options->params.search_range;
	else
		searcher->range = searcher->adaptive ?
					  KAVC_SEARCH_MAX_RANGE :
					  KAVC_SEARCH_DEFAULT_RANGE;
	run->hooks = kavc_search_hooks(searcher);
	kavc_encoder_hook(run->encoder, &run->hooks);
}

static int create_encoder(struct encoder_run *run, u32 threads)
{
	const struct kavc_options *options = run->job->options;
	struct kavc_encoder_params params = run->job->params;
	struct kavc_error error;

	if (kavc_picture_alloc(&run->picture, options->format->layout,
			       params.width, params.height))
		return KAVC_FAILED;
	params.threads = threads;
	if (kavc_encoder_create(run->host, &params, &run->encoder, &error))
		return kavc_failed("%s", error.text);
	if (options->search)
		hook_search(run);
	return KAVC_DONE;
}

int kavc_software_encode(struct kavc_backend *backend,
			 struct kavc_encoding *job)
{
	struct encoder_run run = { .job = job };
	u32 threads = kavc_process_threads(job->options);
	int status = kavc_process_host(&run.host, threads);

	status = status ?: create_encoder(&run, threads);
	if (!status) {
		kavc_host_start_encoder(run.host, run.encoder);
		status = encode_all(&run, threads);
		kavc_host_stop(run.host);
		kavc_encoder_destroy(run.encoder);
	}
	kavc_host_destroy(run.host);
	kavc_recon_free(&run.recon);
	free(run.picture.plane[0]);
	return status;
}

static int copy_frame(struct kavc_process_decoder *decoder,
		      const struct kavc_decoding *job,
		      struct kavc_picture *picture)
{
	const struct kavc_stream_format *stream = &decoder->event.format;
	const struct kavc_raw_format *format;
	struct kavc_picture view;

	if (kavc_decoding_choose_format(job, stream->chroma, &format))
		return KAVC_FAILED;
	if ((picture->layout != format->layout ||
	     picture->width != stream->width ||
	     picture->height != stream->height) &&
	    kavc_picture_alloc(picture, format->layout, stream->width,
			       stream->height))
		return KAVC_FAILED;
	view = kavc_raw_format_view(format, picture);
	if (kavc_decoder_copy_out(decoder->core, &view))
		return kavc_failed("cannot copy a frame out");
	return KAVC_DONE;
}

static int decode_all(struct kavc_process_decoder *decoder,
		      struct kavc_decoding *job, struct kavc_picture *picture)
{
	const struct kavc_options *options = job->options;

	for (;;) {
		struct kavc_video video;

		if (kavc_process_pull(decoder, &job->feed, true))
			return KAVC_FAILED;
		if (decoder->event.type == KAVC_EVENT_DRAINED)
			break;
		video = kavc_process_video(decoder);
		if (!options->null && copy_frame(decoder, job, picture))
			return KAVC_FAILED;
		kavc_decoder_release(decoder->core);
		if (kavc_decoding_put_frame(job, &video, picture,
					    decoder->event.frame.damaged))
			return KAVC_FAILED;
	}
	snprintf(job->damage, sizeof(job->damage), "%s",
		 kavc_decoder_damage(decoder->core) ?: "");
	return KAVC_DONE;
}

int kavc_software_decode(struct kavc_backend *backend,
			 struct kavc_decoding *job)
{
	struct kavc_process_decoder decoder = {};
	struct kavc_picture picture = {};
	int status = kavc_process_decoder_open(&decoder, job->options,
					       job->feed.codec);

	status = status ?: decode_all(&decoder, job, &picture);
	kavc_process_decoder_close(&decoder);
	free(picture.plane[0]);
	return status;
}
