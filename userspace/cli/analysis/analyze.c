// SPDX-License-Identifier: GPL-2.0
/* kavc analyze: from a look at the input to the listing and the page. */
#include <string.h>
#include <unistd.h>

#include "page.h"
#include "userspace/cli/commands.h"
#include "userspace/cli/feed.h"
#include "userspace/cli/output.h"
#include "userspace/cli/report.h"
#include "userspace/cli/signals.h"

/**
 * struct job - that of `kavc analyze`
 * @options: the command line
 * @feed: the stream
 * @meter: measures it
 * @analysis: of the pictures that --frames picks
 * @pictures: measured so far, picked or not
 * @listing: the text that is wanted, or NULL
 * @text: where that goes
 * @text_output: is behind @text, unless that is standard output
 * @page: is written if it has a file
 * @page_output: is behind that
 */
struct job {
	const struct kavc_options *options;
	struct kavc_feed feed;
	struct kavc_meter *meter;
	struct kavc_analysis analysis;
	u64 pictures;
	const struct kavc_listing *listing;
	FILE *text;
	struct kavc_output text_output;
	struct kavc_page page;
	struct kavc_output page_output;
};

static bool is_past_last(const struct job *job, u64 number)
{
	return number > job->options->last_picture;
}

static bool is_picked(const struct job *job, u64 number)
{
	return number >= job->options->first_picture &&
	       !is_past_last(job, number);
}

static bool wants_pixels(void *context, u64 number)
{
	const struct job *job = context;

	return job->page.file && kavc_page_has_room(&job->page) &&
	       is_picked(job, number) && kavc_codec_is_built(KAVC_CODEC_JPEG);
}

static int check_writing(const struct job *job)
{
	if (job->page.file && ferror(job->page.file))
		return kavc_failed("cannot write %s: %m",
				   job->page_output.name);
	if (!job->text || !ferror(job->text))
		return KAVC_DONE;
	/* main() reports standard output. */
	return job->text == stdout ? KAVC_FAILED :
				     kavc_failed("cannot write %s: %m",
						 job->text_output.name);
}

static int take_picture(void *context, const struct kavc_measured *picture)
{
	struct job *job = context;

	job->pictures++;
	kavc_progress(job->pictures, job->feed.total);
	if (!is_picked(job, picture->number))
		return KAVC_DONE;
	if (job->listing)
		job->listing->picture(job->text, &job->analysis, picture);
	if (job->page.file &&
	    kavc_page_add(&job->page, &job->analysis, picture))
		return KAVC_FAILED;
	kavc_summary_add(&job->analysis.summary, picture);
	return check_writing(job);
}

static int open_feed(struct job *job, struct kavc_input *input)
{
	const struct kavc_options *options = job->options;

	if (kavc_feed_open_coded(&job->feed, input,
				 options->has_codec ? &options->codec : NULL,
				 KAVC_FEED_ACCESS_UNITS))
		return KAVC_FAILED;
	job->analysis.name = basename(input->name);
	job->analysis.codec = job->feed.codec;
	job->analysis.macroblocks = options->macroblocks;
	return KAVC_DONE;
}

static int choose_listing(struct job *job)
{
	const struct kavc_options *options = job->options;

	if (options->csv)
		job->listing = &kavc_csv_listing;
	else if (options->json)
		job->listing = &kavc_json_listing;
	else if (options->output || !options->html)
		job->listing = &kavc_table_listing;
	if (job->listing && options->html &&
	    !strcmp(options->html, options->output ?: "-"))
		return kavc_misused(
			"the page and the listing would both go to %s",
			options->html);
	return KAVC_DONE;
}

static int open_outputs(struct job *job, const struct kavc_input *input)
{
	const struct kavc_options *options = job->options;
	int status = KAVC_DONE;

	if (options->html)
		status = kavc_output_open(&job->page_output, options->html,
					  input);
	job->page.file = job->page_output.file;
	if (job->listing)
		job->text = stdout;
	if (status || !options->output || !strcmp(options->output, "-"))
		return status;
	status = kavc_output_open(&job->text_output, options->output, input);
	job->text = job->text_output.file;
	if (!status && options->html &&
	    kavc_output_same(&job->page_output, &job->text_output))
		return kavc_misused("-o and --html both name %s",
				    job->text_output.name);
	return status;
}

static int measure(struct job *job)
{
	const struct kavc_meter_client client = { job, take_picture,
						  wants_pixels };
	struct kavc_feed *feed = &job->feed;
	int status = kavc_meter_open(&job->meter, feed->codec,
				     feed->input->name, &client);

	if (job->text != stdout || !isatty(STDOUT_FILENO))
		kavc_progress_start();
	kavc_drain_on_interrupt();
	while (!status && !is_past_last(job, job->pictures)) {
		if (kavc_feed_next(feed))
			return KAVC_FAILED;
		if (feed->ended)
			return kavc_meter_finish(job->meter);
		status = kavc_meter_send(job->meter, feed->data, feed->size,
					 feed->cookie == KAVC_FEED_HIDDEN);
		kavc_feed_take(feed, feed->size);
	}
	return status;
}

static int finish(struct job *job)
{
	const char *damage = kavc_feed_damage(&job->feed,
					      kavc_meter_damage(job->meter));
	u64 picked = job->analysis.summary.all.pictures;
	const char *name = job->feed.input->name;

	if (!job->pictures)
		return kavc_feed_had_no_picture(&job->feed, damage);
	if (!picked)
		return kavc_failed(
			"--frames begins at %llu, but the last picture of %s is %llu",
			job->options->first_picture, name, job->pictures - 1);
	if (job->listing && job->listing->end)
		job->listing->end(job->text, &job->analysis);
	if (job->page.file)
		kavc_page_end(&job->page, &job->analysis);
	if (check_writing(job) || kavc_output_close(&job->text_output) ||
	    kavc_output_close(&job->page_output) ||
	    kavc_output_commit(&job->text_output) ||
	    kavc_output_commit(&job->page_output))
		return KAVC_FAILED;

	if (job->page.file && job->page.drawn < picked)
		kavc_note(
			"the page charts %llu pictures and draws the first %u; --frames picks others",
			picked, job->page.drawn);
	if (*damage && !kavc_interrupted())
		return kavc_damaged("%s is damaged: %s", name, damage);
	kavc_note("analysed %llu picture%s of %s in the process", picked,
		  picked == 1 ? "" : "s", kavc_codec_name(job->feed.codec));
	return KAVC_DONE;
}

int kavc_analyze_command(const struct kavc_options *options)
{
	struct job job = { .options = options };
	struct kavc_input input = {};
	int status = choose_listing(&job);

	status = status ?: kavc_input_open(&input, options->input);
	status = status ?: open_feed(&job, &input);
	status = status ?: open_outputs(&job, &input);
	status = status ?: measure(&job);
	status = status ?: finish(&job);

	kavc_meter_close(job.meter);
	kavc_output_discard(&job.page_output);
	kavc_output_discard(&job.text_output);
	kavc_feed_close(&job.feed);
	kavc_input_close(&input);
	return status;
}
