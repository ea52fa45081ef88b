// SPDX-License-Identifier: GPL-2.0
/* Settles an encoding's parameters and container. */
#include <sys/param.h>

#include "encode_plan.h"
#include "report.h"
#include "values.h"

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

static int choose_container(struct kavc_encoding *job)
{
	const struct kavc_options *options = job->options;
	const char *extension = kavc_extension(options->output);

	job->container = kavc_container_named(options->container ?: extension);
	if (job->container && !job->container->muxer)
		return kavc_misused(
			"kavc does not write %s; name the output .mp4, .mov, .mkv, .ts or .264",
			job->container->name);
	return KAVC_DONE;
}

int kavc_plan_from_options(struct kavc_encoding *job)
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
	return choose_container(job);
}

/* A stream has 16 bits for each term. */
static struct kavc_ratio fit_aspect(struct kavc_ratio aspect)
{
	while (aspect.num > UINT16_MAX || aspect.den > UINT16_MAX)
		aspect = kavc_ratio(aspect.num / 2, aspect.den / 2);
	return aspect;
}

/* One that is too long stays so, to be refused by its own number. */
static u32 fit_side(u32 samples)
{
	if (samples > KAVC_ENCODER_MAX_SIDE)
		return samples;
	return MAX(samples + samples % 2, KAVC_ENCODER_MIN_SIDE);
}

static int check_against_options(const struct kavc_encoding *job)
{
	const struct kavc_encoder_params *params = &job->params;
	const struct kavc_source *source = &job->source;
	const struct kavc_video *video = &source->video;
	const char *kind = source->kind == KAVC_CONTENT_Y4M ? "Y4M" : "H.264";

	if (params->width &&
	    (params->width != video->width || params->height != video->height))
		return kavc_misused("%s is %s of %ux%u, not --size %ux%u",
				    source->input->name, kind, video->width,
				    video->height, params->width,
				    params->height);
	if (job->options->format != KAVC_RAW_YU12)
		return kavc_misused("%s is %s, which is never --format %s",
				    source->input->name, kind,
				    job->options->format->name);
	return KAVC_DONE;
}

static void adopt(struct kavc_encoding *job, const struct kavc_video *video)
{
	struct kavc_encoder_params *params = &job->params;
	bool full_range = params->colour.full_range || video->colour.full_range;

	params->width = fit_side(video->width);
	params->height = fit_side(video->height);
	params->sample_aspect = fit_aspect(video->sample_aspect);
	if (params->colour.matrix == KAVC_COLOUR_UNSPECIFIED)
		params->colour = video->colour;
	params->colour.full_range = full_range;
	if (video->frame_rate.num && !job->options->frame_rate.num)
		params->frame_rate = video->frame_rate;
}

static const char *layout_name(const struct kavc_planar *shape)
{
	static const char *const by_shift[] = { "4:4:4", "4:2:2", "4:1:1" };

	if (shape->planes == 3)
		return by_shift[shape->shift_x];
	return shape->planes == 1 ? "mono" : "4:4:4 with alpha";
}

static void note_changes(const struct kavc_encoding *job)
{
	const struct kavc_encoder_params *params = &job->params;
	const struct kavc_source *source = &job->source;
	const struct kavc_track *track = &source->feed.track;
	const struct kavc_video *video = &source->video;
	const char *name = source->input->name;

	if (!kavc_planar_is_420(&source->shape))
		kavc_note("%s is %s; it is converted to 4:2:0", name,
			  layout_name(&source->shape));
	if (params->width != video->width || params->height != video->height)
		kavc_note("%s is %ux%u; it is padded to %ux%u", name,
			  video->width, video->height, params->width,
			  params->height);
	if (video->field_order != KAVC_PROGRESSIVE)
		kavc_note(
			"%s is interlaced; its frames are coded as progressive ones",
			name);
	if (track->has_sound)
		kavc_note("the sound of %s is left out", name);
	if (track->turned && !kavc_container_has_boxes(job->container))
		kavc_note("players show %s rotated; only MP4 and MOV keep that",
			  name);
}

int kavc_plan_from_source(struct kavc_encoding *job)
{
	const struct kavc_source *source = &job->source;
	struct kavc_error error;

	if (source->kind == KAVC_CONTENT_RAW)
		return KAVC_DONE;
	if (check_against_options(job))
		return KAVC_USAGE;
	adopt(job, &source->video);
	if (kavc_encoder_check(&job->params, &error))
		return kavc_failed("%s: %s", source->input->name, error.text);
	note_changes(job);
	return KAVC_DONE;
}
