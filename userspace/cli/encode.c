// SPDX-License-Identifier: GPL-2.0
/* kavc encode: from opening the files to the closing summary. */
#include "commands.h"
#include "encode_plan.h"
#include "range.h"
#include "report.h"
#include "signals.h"

bool kavc_encoding_wants_key(const struct kavc_encoding *job)
{
	for (u32 i = 0; i < job->options->key_frame_count; i++)
		if (job->options->key_frames[i] == job->source.count - 1)
			return true;
	return false;
}

bool kavc_encoding_change_rate(struct kavc_encoding *job)
{
	const struct kavc_options *options = job->options;

	for (u32 i = 0; i < options->rate_change_count; i++) {
		u64 bitrate = options->rate_changes[i].bitrate, peak;

		if (options->rate_changes[i].frame != job->source.count - 1)
			continue;
		peak = bitrate * options->params.max_bitrate /
		       options->params.bitrate;
		job->params.bitrate = bitrate;
		job->params.max_bitrate = peak < KAVC_ENCODER_MAX_BITRATE ?
						  peak :
						  KAVC_ENCODER_MAX_BITRATE;
		return true;
	}
	return false;
}

int kavc_encoding_read(struct kavc_encoding *job,
		       const struct kavc_picture *picture)
{
	struct kavc_picture view = kavc_raw_format_view(job->options->format,
							picture);

	if (kavc_source_read(&job->source, picture))
		return KAVC_FAILED;
	if (job->source.ended)
		return KAVC_DONE;
	if (job->limit_range)
		kavc_limit_range(picture);
	if (!job->options->psnr)
		return KAVC_DONE;
	return kavc_quality_add_frame(&job->quality, job->source.count - 1,
				      &view, &job->params);
}

int kavc_encoding_put_packet(struct kavc_encoding *job,
			     const struct kavc_packet *packet)
{
	int status;

	job->packets++;
	job->bytes += packet->size;
	kavc_progress(job->packets, job->bytes);
	if (job->mux)
		status = kavc_mux_write(job->mux, packet);
	else
		status = kavc_output_write(&job->stream, packet->data,
					   packet->size);
	status = status ?: kavc_output_flush(&job->stream);
	if (status || !job->options->psnr)
		return status;
	return kavc_quality_add_packet(&job->quality, packet);
}

int kavc_encoding_put_recon(struct kavc_encoding *job,
			    const struct kavc_picture *picture)
{
	const struct kavc_video video = {
		.width = job->params.width,
		.height = job->params.height,
		.frame_rate = job->params.frame_rate,
		.sample_aspect = job->params.sample_aspect,
		.centred_chroma =
			kavc_coded_formats[job->params.codec].centred_chroma,
		.colour = kavc_coded_colour(&job->params),
	};

	return kavc_frame_write(&job->recon, &video, picture);
}

static int open_outputs(struct kavc_encoding *job)
{
	const struct kavc_options *options = job->options;
	const struct kavc_input *input = job->source.input;
	int status = kavc_output_open(&job->stream, options->output, input);

	if (!status && job->container)
		status = kavc_mux_open(&job->mux, &job->stream, job->container,
				       &job->params, &job->source.feed.track);
	if (status || !options->recon)
		return status;
	job->recon.y4m = kavc_y4m_named(options->recon);
	status = kavc_output_open(&job->recon.output, options->recon, input);
	if (!status && kavc_output_same(&job->stream, &job->recon.output))
		return kavc_misused("-o and --recon both name %s",
				    job->stream.name);
	return status;
}

static void report_search(const struct kavc_searcher *searcher)
{
	const struct kavc_search_counts *counts = &searcher->counts;

	kavc_note(
		"%s search: %llu blocks, %llu candidates, %llu operations, cost %llu",
		kavc_search_names[searcher->method].name, counts->blocks,
		counts->candidates, counts->operations, counts->cost);
}

static int finish(struct kavc_encoding *job, const struct kavc_backend *backend)
{
	const struct kavc_encoder_params *params = &job->params;
	const char *name = job->source.input->name;
	const char *damage = job->source.damage;
	double seconds = kavc_progress_seconds();
	double rate = (double)params->frame_rate.num / params->frame_rate.den;
	u64 frames = job->source.count;
	char skipped[40] = "";

	if (!frames && kavc_interrupted())
		return kavc_failed("stopped before the first frame");
	if (!frames)
		return kavc_failed("%s: %s", name,
				   *damage ? damage : "there are no frames");
	if ((job->mux && kavc_mux_finish(job->mux)) ||
	    kavc_output_close(&job->stream) ||
	    kavc_output_close(&job->recon.output) ||
	    kavc_output_commit(&job->recon.output) ||
	    kavc_output_commit(&job->stream))
		return KAVC_FAILED;
	if (job->options->psnr && kavc_quality_report(&job->quality))
		return KAVC_FAILED;
	if (job->searcher.method)
		report_search(&job->searcher);
	if (*damage)
		return kavc_damaged("%s: %s (%llu encoded)", name, damage,
				    job->packets);
	if (job->packets < frames)
		snprintf(skipped, sizeof(skipped), ", %llu skipped",
			 frames - job->packets);
	kavc_note(
		"encoded %llu frame%s of %ux%u %s: %llu bytes of %s, %.0f kbit/s, %.1f frames/s%s",
		frames, frames == 1 ? "" : "s", params->width, params->height,
		backend->name, job->bytes, kavc_codec_name(params->codec),
		job->bytes * 8 * rate / frames / 1000, frames / seconds,
		skipped);
	return KAVC_DONE;
}

static int run(struct kavc_encoding *job)
{
	struct kavc_backend backend;
	int status = kavc_backend_open(&backend, job->options,
				       job->params.codec);

	if (!status && job->options->psnr)
		status = kavc_quality_open(&job->quality, job->options,
					   &job->params);
	kavc_progress_start();
	kavc_drain_on_interrupt();
	status = status ?: backend.encode(&backend, job);
	status = status ?: finish(job, &backend);
	kavc_backend_close(&backend);
	return status;
}

int kavc_encode_command(const struct kavc_options *options)
{
	struct kavc_encoding job = { .options = options };
	struct kavc_input input = {};
	int status = kavc_plan_from_options(&job);

	status = status ?: kavc_input_open(&input, options->input);
	status = status ?: kavc_source_open(&job.source, &input, options);
	status = status ?: kavc_plan_from_source(&job);
	status = status ?: open_outputs(&job);
	status = status ?: run(&job);

	kavc_quality_close(&job.quality);
	kavc_mux_close(job.mux);
	kavc_output_discard(&job.recon.output);
	kavc_output_discard(&job.stream);
	kavc_source_close(&job.source);
	kavc_input_close(&input);
	return status;
}
