// SPDX-License-Identifier: GPL-2.0
/* kavc decode: from a look at the input to the closing summary. */
#include "backend.h"
#include "commands.h"
#include "report.h"

#define TS_PACKET 188

int kavc_decoding_put_frame(struct kavc_decoding *job,
			    const struct kavc_video *video,
			    const struct kavc_picture *picture, bool damaged)
{
	job->last = *video;
	if (job->options->frame_rate.num)
		job->last.frame_rate = job->options->frame_rate;
	job->frames++;
	job->damaged_frames += damaged;
	kavc_progress(job->frames, job->feed.total);
	if (job->options->null)
		return KAVC_DONE;
	return kavc_frame_write(&job->writer, &job->last, picture);
}

static const char *container_name(const struct kavc_input *input)
{
	if (kavc_input_has(input, 4, "ftyp"))
		return "MP4";
	if (kavc_input_has(input, 0, "\x1a\x45\xdf\xa3"))
		return "Matroska";
	if (kavc_input_has(input, 0, "RIFF"))
		return "AVI";
	if (kavc_input_has(input, 0, "FLV\1"))
		return "FLV";
	if (kavc_input_has(input, 0, "G") &&
	    kavc_input_has(input, TS_PACKET, "G") &&
	    kavc_input_has(input, 2 * TS_PACKET, "G"))
		return "MPEG-TS";
	return NULL;
}

/* A container holds start codes too, and would pass for a damaged stream. */
static int check_input(const struct kavc_input *input)
{
	const char *container = container_name(input);

	if (kavc_input_has(input, 0, KAVC_Y4M_MAGIC))
		return kavc_failed("%s is Y4M, not H.264", input->name);
	if (container)
		return kavc_failed(
			"%s is %s, not bare H.264; unpack it with ffmpeg -i FILE -c:v copy -f h264 FILE.264",
			input->name, container);
	return KAVC_DONE;
}

static int check_options(struct kavc_decoding *job)
{
	const struct kavc_options *options = job->options;

	job->writer.y4m = options->output &&
			  (options->y4m || kavc_y4m_named(options->output));
	if (job->writer.y4m && options->format != KAVC_RAW_YU12)
		return kavc_misused("Y4M cannot hold --format %s",
				    options->format->name);
	return KAVC_DONE;
}

static int finish(struct kavc_decoding *job, const struct kavc_backend *backend)
{
	const char *name = job->feed.input->name;
	double seconds = kavc_progress_seconds();

	if (!job->frames)
		return kavc_failed("%s holds no H.264 picture%s%s", name,
				   *job->damage ? ": " : "", job->damage);
	if (kavc_output_close(&job->writer.output) ||
	    kavc_output_commit(&job->writer.output))
		return KAVC_FAILED;
	if (*job->damage || job->damaged_frames)
		return kavc_damaged(
			"%s is damaged%s%s (%llu decoded, %llu affected)", name,
			*job->damage ? ": " : "", job->damage, job->frames,
			job->damaged_frames);
	kavc_note("decoded %llu frame%s of %ux%u %s: %.1f frames/s",
		  job->frames, job->frames == 1 ? "" : "s", job->last.width,
		  job->last.height, backend->name, job->frames / seconds);
	return KAVC_DONE;
}

static int run(struct kavc_decoding *job)
{
	struct kavc_backend backend;
	int status = kavc_backend_open(&backend, job->options);

	kavc_progress_start();
	status = status ?: backend.decode(&backend, job);
	status = status ?: finish(job, &backend);
	kavc_backend_close(&backend);
	return status;
}

int kavc_decode_command(const struct kavc_options *options)
{
	struct kavc_input input = {};
	struct kavc_decoding job = {
		.options = options,
		.feed = { .input = &input, .cut = options->feed },
	};
	int status = check_options(&job);

	status = status ?: kavc_input_open(&input, options->input);
	status = status ?: check_input(&input);
	if (!status && options->output)
		status = kavc_output_open(&job.writer.output, options->output,
					  &input);
	status = status ?: run(&job);

	kavc_output_discard(&job.writer.output);
	kavc_input_close(&input);
	return status;
}
