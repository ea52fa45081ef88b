// SPDX-License-Identifier: GPL-2.0
/* Settles an encoding's parameters and container. */
#include <string.h>
#include <sys/param.h>

#include "encode_plan.h"
#include "report.h"
#include "values.h"

/* QCIF, a size that every format takes. */
#define TRIAL_WIDTH 176
#define TRIAL_HEIGHT 144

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

static const struct kavc_coded_format *coded(const struct kavc_encoding *job)
{
	return &kavc_coded_formats[job->params.codec];
}

static int refuse_container(const struct kavc_encoding *job)
{
	enum kavc_codec codec = job->params.codec;
	char names[80] = "";

	for (int id = 0; id < KAVC_CONTAINERS; id++) {
		const struct kavc_container *c = &kavc_containers[id];
		size_t used = strlen(names);

		if (kavc_container_holds(c, codec))
			snprintf(names + used, sizeof(names) - used, "%s.%s",
				 used ? ", " : "", c->extensions[0]);
	}
	return kavc_misused(
		"kavc does not write %s%s%s; name the output %s or .%s",
		job->container->name, job->container->muxer ? " with " : "",
		job->container->muxer ? kavc_codec_name(codec) : "", names,
		coded(job)->extensions[0]);
}

static int choose_container(struct kavc_encoding *job)
{
	const char *extension = kavc_options_extension(job->options);
	enum kavc_codec bare;

	/* .m4v is a bare stream for MPEG-4, and else an MP4 file. */
	if (kavc_codec_by_extension(extension, &bare) &&
	    bare == job->params.codec)
		return KAVC_DONE;
	job->container = kavc_container_named(extension);
	if (job->container &&
	    !kavc_container_holds(job->container, job->params.codec))
		return refuse_container(job);
	return KAVC_DONE;
}

int kavc_plan_from_options(struct kavc_encoding *job)
{
	const struct kavc_raw_format *format = job->options->format;
	struct kavc_encoder_params params;
	struct kavc_error error;

	job->params = job->options->params;
	job->params.cpu = job->options->cpu;
	if (job->options->frame_rate.num)
		job->params.frame_rate = job->options->frame_rate;
	if (kavc_layout_is_rgb(format->layout)) {
		job->params.colour = kavc_coded_colour(&job->params);
		if (choose_rgb_matrix(&job->params.colour))
			return KAVC_USAGE;
	}

	params = job->params;
	params.width = params.width ?: TRIAL_WIDTH;
	params.height = params.height ?: TRIAL_HEIGHT;
	if (kavc_encoder_check(&params, &error))
		return kavc_misused("%s", error.text);
	if (kavc_layout_planes(format->layout) == 1 &&
	    (params.width % 2 || params.height % 2))
		return kavc_misused(
			"--format %s needs an even size, not %ux%u; there is: YU12, YV12, NV12, NV21",
			format->name, params.width, params.height);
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
static u32 fit_side(const struct kavc_encoding *job, u32 samples)
{
	if (coded(job)->any_size || samples > KAVC_ENCODER_MAX_SIDE)
		return samples;
	return MAX(samples + samples % 2, KAVC_ENCODER_MIN_SIDE);
}

static int check_against_options(const struct kavc_encoding *job)
{
	const struct kavc_encoder_params *params = &job->params;
	const struct kavc_source *source = &job->source;
	const struct kavc_video *video = &source->video;
	const char *kind = source->kind == KAVC_CONTENT_Y4M ?
				   "Y4M" :
				   kavc_codec_name(source->feed.codec);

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

	params->width = fit_side(job, video->width);
	params->height = fit_side(job, video->height);
	params->sample_aspect = fit_aspect(video->sample_aspect);
	if (params->colour.matrix == KAVC_COLOUR_UNSPECIFIED)
		params->colour = video->colour;
	job->limit_range = full_range &&
			   coded(job)->range == KAVC_RANGE_LIMITED;
	params->colour.full_range = full_range && !job->limit_range;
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
	if (source->chroma != KAVC_CHROMA_420)
		kavc_note("%s is %s; it is converted to 4:2:0", name,
			  kavc_chroma_name(source->chroma));
	if (video->colour.matrix == KAVC_MATRIX_BT709 &&
	    !(KAVC_FOR_SEQUENCES & 1 << params->codec))
		kavc_note(
			"%s is BT.709, which %s cannot declare; its colours will be shown as BT.601",
			name, kavc_codec_name(params->codec));
	if (job->limit_range)
		kavc_note(
			"%s is full range; it is converted to the limited range of %s",
			name, kavc_codec_name(params->codec));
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
		kavc_note(
			"players show %s rotated; only MP4, MOV and 3GP keep that",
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
