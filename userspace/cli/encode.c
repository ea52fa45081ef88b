// SPDX-License-Identifier: GPL-2.0
/* kavc encode: from the input's description to the closing summary. */
#include <string.h>

#include "backend.h"
#include "commands.h"
#include "report.h"
#include "values.h"

bool kavc_encoding_wants_key(const struct kavc_encoding *job)
{
	for (u32 i = 0; i < job->options->key_frame_count; i++)
		if (job->options->key_frames[i] == job->reader.count - 1)
			return true;
	return false;
}

bool kavc_encoding_change_rate(struct kavc_encoding *job)
{
	const struct kavc_options *options = job->options;

	for (u32 i = 0; i < options->rate_change_count; i++) {
		u64 bitrate = options->rate_changes[i].bitrate, peak;

		if (options->rate_changes[i].frame != job->reader.count - 1)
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

int kavc_encoding_put_packet(struct kavc_encoding *job, const u8 *data,
			     size_t size)
{
	job->packets++;
	job->bytes += size;
	kavc_progress(job->packets, job->bytes);
	return kavc_output_write(&job->stream, data, size) ?:
		       kavc_output_flush(&job->stream);
}

int kavc_encoding_put_recon(struct kavc_encoding *job,
			    const struct kavc_picture *picture)
{
	const struct kavc_video video = {
		.width = job->params.width,
		.height = job->params.height,
		.frame_rate = job->params.frame_rate,
		.sample_aspect = job->params.sample_aspect,
		.full_range = job->params.colour.full_range,
	};

	return kavc_frame_write(&job->recon, &video, picture);
}

/* A player must be told the matrix, or it guesses by the size. */
static int choose_rgb_matrix(struct kavc_colour *colour)
{
	switch (colour->matrix) {
	case KAVC_COLOUR_UNSPECIFIED:
		colour->matrix = KAVC_MATRIX_BT601;
		return KAVC_DONE;
	case KAVC_MATRIX_BT601:
	case KAVC_MATRIX_BT470BG:
	case KAVC_MATRIX_BT709:
		return KAVC_DONE;
	default:
		return kavc_misused(
			"RGB is converted only to --colour bt601, pal or bt709");
	}
}

/* Before the input is touched, so that what is refused here is wrong usage. */
static int check_options(struct kavc_encoding *job)
{
	struct kavc_encoder_params params;
	struct kavc_error error;

	job->params = job->options->params;
	job->params.cpu = job->options->cpu;
	if (job->options->frame_rate.num)
		job->params.frame_rate = job->options->frame_rate;
	if (kavc_layout_is_rgb(job->options->format->layout) &&
	    choose_rgb_matrix(&job->params.colour))
		return KAVC_USAGE;

	params = job->params;
	params.width = params.width ?: KAVC_ENCODER_MIN_SIDE;
	params.height = params.height ?: KAVC_ENCODER_MIN_SIDE;
	if (kavc_encoder_check(&params, &error))
		return kavc_misused("%s", error.text);
	return KAVC_DONE;
}

/* A stream has 16 bits for each term. */
static struct kavc_ratio fit_aspect(struct kavc_ratio aspect)
{
	while (aspect.num > UINT16_MAX || aspect.den > UINT16_MAX)
		aspect = kavc_ratio(aspect.num / 2, aspect.den / 2);
	return aspect;
}

static int describe_y4m(struct kavc_encoding *job, struct kavc_input *input)
{
	struct kavc_encoder_params *params = &job->params;
	struct kavc_error error;
	struct kavc_video video;

	if (kavc_y4m_read_header(input, &video))
		return KAVC_FAILED;
	if (params->width &&
	    (params->width != video.width || params->height != video.height))
		return kavc_misused("%s is Y4M of %ux%u, not --size %ux%u",
				    input->name, video.width, video.height,
				    params->width, params->height);
	if (job->options->format != KAVC_RAW_YU12)
		return kavc_misused("%s is Y4M, which is never --format %s",
				    input->name, job->options->format->name);

	params->width = video.width;
	params->height = video.height;
	params->sample_aspect = fit_aspect(video.sample_aspect);
	params->colour.full_range |= video.full_range;
	if (video.frame_rate.num && !job->options->frame_rate.num)
		params->frame_rate = video.frame_rate;
	if (kavc_encoder_check(params, &error))
		return kavc_failed("%s: %s", input->name, error.text);
	return KAVC_DONE;
}

static int describe_input(struct kavc_encoding *job, struct kavc_input *input)
{
	if (kavc_input_want(input, strlen(KAVC_Y4M_MAGIC)))
		return KAVC_FAILED;
	job->reader.input = input;
	job->reader.y4m = kavc_input_has(input, 0, KAVC_Y4M_MAGIC);
	if (job->reader.y4m)
		return describe_y4m(job, input);
	if (job->params.width)
		return KAVC_DONE;
	if (kavc_y4m_named(input->name))
		return kavc_failed("%s has no Y4M header", input->name);
	return kavc_misused("%s is not Y4M; raw frames need --size WxH",
			    input->name);
}

static int open_outputs(struct kavc_encoding *job)
{
	const struct kavc_options *options = job->options;
	const struct kavc_input *input = job->reader.input;
	int status = kavc_output_open(&job->stream, options->output, input);

	if (status || !options->recon)
		return status;
	job->recon.y4m = kavc_y4m_named(options->recon);
	status = kavc_output_open(&job->recon.output, options->recon, input);
	if (!status && kavc_output_same(&job->stream, &job->recon.output))
		return kavc_misused("-o and --recon both name %s",
				    job->stream.name);
	return status;
}

static int finish(struct kavc_encoding *job, const struct kavc_backend *backend)
{
	const struct kavc_encoder_params *params = &job->params;
	const char *name = job->reader.input->name;
	const char *damage = job->reader.damage;
	double seconds = kavc_progress_seconds();
	double rate = (double)params->frame_rate.num / params->frame_rate.den;
	u64 frames = job->reader.count;
	char skipped[40] = "";

	if (!frames)
		return kavc_failed("%s: %s", name,
				   *damage ? damage : "there are no frames");
	if (kavc_output_close(&job->stream) ||
	    kavc_output_close(&job->recon.output) ||
	    kavc_output_commit(&job->recon.output) ||
	    kavc_output_commit(&job->stream))
		return KAVC_FAILED;
	if (*damage)
		return kavc_damaged("%s: %s (%llu encoded)", name, damage,
				    job->packets);
	if (job->packets < frames)
		snprintf(skipped, sizeof(skipped), ", %llu skipped",
			 frames - job->packets);
	kavc_note(
		"encoded %llu frame%s of %ux%u %s: %llu bytes, %.0f kbit/s, %.1f frames/s%s",
		frames, frames == 1 ? "" : "s", params->width, params->height,
		backend->name, job->bytes,
		job->bytes * 8 * rate / frames / 1000, frames / seconds,
		skipped);
	return KAVC_DONE;
}

static int run(struct kavc_encoding *job)
{
	struct kavc_backend backend;
	int status = kavc_backend_open(&backend, job->options);

	kavc_progress_start();
	status = status ?: backend.encode(&backend, job);
	status = status ?: finish(job, &backend);
	kavc_backend_close(&backend);
	return status;
}

int kavc_encode_command(const struct kavc_options *options)
{
	struct kavc_encoding job = { .options = options };
	struct kavc_input input = {};
	int status = check_options(&job);

	status = status ?: kavc_input_open(&input, options->input);
	status = status ?: describe_input(&job, &input);
	status = status ?: open_outputs(&job);
	status = status ?: run(&job);

	kavc_output_discard(&job.recon.output);
	kavc_output_discard(&job.stream);
	kavc_input_close(&input);
	return status;
}
