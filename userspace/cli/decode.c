// SPDX-License-Identifier: GPL-2.0
/* kavc decode: from a look at the input to the closing summary. */
#include "backend.h"
#include "commands.h"
#include "report.h"
#include "signals.h"

int kavc_decoding_choose_format(const struct kavc_decoding *job,
				enum kavc_chroma chroma,
				const struct kavc_raw_format **format)
{
	const struct kavc_options *options = job->options;

	*format = options->has_format ? options->format :
					kavc_raw_format_planar(chroma);
	if (kavc_raw_format_takes(*format, chroma))
		return KAVC_DONE;
	return kavc_failed(
		"frame %llu of %s is %s, which --format %s is not for; there is: YU12, YV12, NV12, NV21, or none for its own layout",
		job->frames + 1, job->feed.input->name,
		kavc_chroma_name(chroma), (*format)->name);
}

int kavc_decoding_put_frame(struct kavc_decoding *job,
			    const struct kavc_video *video,
			    const struct kavc_picture *picture, bool damaged)
{
	/* An interrupt may have cut the input in the middle of a frame. */
	if (damaged && kavc_interrupted())
		return KAVC_DONE;
	job->last = *video;
	kavc_feed_describe(&job->feed, &job->last);
	if (job->options->frame_rate.num)
		job->last.frame_rate = job->options->frame_rate;
	job->frames++;
	job->damaged_frames += damaged;
	kavc_progress(job->frames, job->feed.total);
	if (job->options->null)
		return KAVC_DONE;
	if (picture->layout == KAVC_LAYOUT_YUYV && picture->width % 2)
		return kavc_failed(
			"frame %llu of %s is %u wide, and YUYV needs an even width; there is: 422P, NV16",
			job->frames, job->feed.input->name, picture->width);
	return kavc_frame_write(&job->writer, &job->last, picture);
}

/* Only JPEG has other chroma than 4:2:0, and only its decoder drops chroma. */
static int check_format(const struct kavc_decoding *job)
{
	const struct kavc_raw_format *format = job->options->format;

	if (job->feed.codec == KAVC_CODEC_JPEG ||
	    kavc_layout_chroma(format->layout) == KAVC_CHROMA_420)
		return KAVC_DONE;
	return kavc_misused(
		"--format %s is not available for %s; there is: YU12, YV12, NV12, NV21",
		format->name, kavc_codec_name(job->feed.codec));
}

static int open_feed(struct kavc_decoding *job, struct kavc_input *input)
{
	const struct kavc_options *options = job->options;

	if (kavc_feed_open_coded(&job->feed, input,
				 options->has_codec ? &options->codec : NULL,
				 options->feed))
		return KAVC_FAILED;
	if (job->feed.track.turned && !job->options->null)
		kavc_note(
			"players show %s rotated; its frames are written as they are coded",
			input->name);
	return KAVC_DONE;
}

static int check_options(struct kavc_decoding *job)
{
	const struct kavc_options *options = job->options;
	enum kavc_chroma chroma = kavc_layout_chroma(options->format->layout);
	const char *extension;
	enum kavc_codec codec;

	if (!options->output)
		return KAVC_DONE;
	job->writer.y4m = options->y4m || kavc_y4m_named(options->output);
	extension = kavc_extension(options->output);
	if (!job->writer.y4m && (kavc_container_named(extension) ||
				 kavc_codec_by_extension(extension, &codec)))
		return kavc_misused(
			"decode writes Y4M or raw frames, which %s would not suggest; kavc encode makes such a file",
			options->output);
	if (job->writer.y4m &&
	    options->format != kavc_raw_format_planar(chroma))
		return kavc_misused("Y4M cannot hold --format %s",
				    options->format->name);
	return KAVC_DONE;
}

static int finish(struct kavc_decoding *job, const struct kavc_backend *backend)
{
	const char *name = job->feed.input->name;
	const char *damage = kavc_feed_damage(&job->feed, job->damage);
	double seconds = kavc_progress_seconds();

	if (!job->frames)
		return kavc_feed_had_no_picture(&job->feed, damage);
	if (kavc_output_close(&job->writer.output) ||
	    kavc_output_commit(&job->writer.output))
		return KAVC_FAILED;
	if ((*damage && !kavc_interrupted()) || job->damaged_frames)
		return kavc_damaged(
			"%s is damaged%s%s (%llu decoded, %llu affected)", name,
			*damage ? ": " : "", damage, job->frames,
			job->damaged_frames);
	kavc_note("decoded %llu frame%s of %ux%u %s: %s, %.1f frames/s",
		  job->frames, job->frames == 1 ? "" : "s", job->last.width,
		  job->last.height, backend->name,
		  kavc_codec_name(job->feed.codec), job->frames / seconds);
	return KAVC_DONE;
}

static int run(struct kavc_decoding *job)
{
	struct kavc_backend backend;
	int status = kavc_backend_open(&backend, job->options, job->feed.codec);

	kavc_progress_start();
	kavc_drain_on_interrupt();
	status = status ?: backend.decode(&backend, job);
	status = status ?: finish(job, &backend);
	kavc_backend_close(&backend);
	return status;
}

int kavc_decode_command(const struct kavc_options *options)
{
	struct kavc_input input = {};
	struct kavc_decoding job = { .options = options };
	int status = check_options(&job);

	status = status ?: kavc_input_open(&input, options->input);
	status = status ?: open_feed(&job, &input);
	status = status ?: check_format(&job);
	if (!status && options->output)
		status = kavc_output_open(&job.writer.output, options->output,
					  &input);
	status = status ?: run(&job);

	kavc_output_discard(&job.writer.output);
	kavc_feed_close(&job.feed);
	kavc_input_close(&input);
	return status;
}
