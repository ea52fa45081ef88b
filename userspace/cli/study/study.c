// SPDX-License-Identifier: GPL-2.0
/* kavc study: from reading the clips to the finished folder. */
#include <stdlib.h>
#include <string.h>

#include "folder.h"
#include "page.h"
#include "plot.h"
#include "userspace/cli/commands.h"
#include "verdict.h"

#define DEFAULT_LENGTH 100

static const struct kavc_experiment *const experiments[KAVC_EXPERIMENTS] = {
	&kavc_h264_sizes_experiment, &kavc_h263_sizes_experiment,
	&kavc_formats_experiment,    &kavc_motion_experiment,
	&kavc_prediction_experiment, &kavc_transforms_experiment,
	&kavc_entropy_experiment,    &kavc_vectors_experiment,
};

/* Without its folder, unless only that tells it from another. */
static const char *name_clip(const struct kavc_options *options, u32 nth)
{
	const char *path = options->clips[nth];

	if (!strcmp(path, "-"))
		return "standard input";
	for (u32 i = 0; i < options->clip_count; i++)
		if (i != nth &&
		    !strcmp(basename(options->clips[i]), basename(path)))
			return path;
	return basename(path);
}

static int load_clips(struct kavc_study *study,
		      const struct kavc_options *options)
{
	int length = options->length ?: DEFAULT_LENGTH, status = KAVC_DONE;

	study->clip_count = options->clip_count ?: 1;
	for (int i = 0; i < study->clip_count && !status; i++) {
		struct kavc_clip *clip = &study->clips[i];

		clip->samples = calloc(length, KAVC_CLIP_FRAME_BYTES);
		if (!clip->samples)
			return kavc_failed("out of memory");
		if (!options->clip_count) {
			kavc_clip_generate(clip, length);
			break;
		}
		clip->name = name_clip(options, i);
		status = kavc_clip_read(clip, options->clips[i], length,
					options);
	}
	return status;
}

static int add_section(struct kavc_study *study, int index)
{
	struct kavc_section *section = &study->sections[study->section_count++];
	const struct kavc_experiment *experiment = experiments[index];

	section->experiment = experiment;
	section->number = index + 1;
	for (int id = 0; id < KAVC_CODED_FORMATS; id++)
		if (experiment->codecs & 1 << id && !kavc_codec_is_built(id))
			section->missing = kavc_codec_name(id);
	for (int i = 0; i < study->clip_count && !section->missing; i++) {
		if (experiment->needs_motion && study->clips[i].frames < 2)
			continue;
		section->clips[section->count] = &study->clips[i];
		section->results[section->count] =
			calloc(1, experiment->result_bytes);
		if (!section->results[section->count++])
			return kavc_failed("out of memory");
	}
	return KAVC_DONE;
}

static int write_figures(struct kavc_folder *folder,
			 const struct kavc_section *section)
{
	for (const struct kavc_figure *figure = section->experiment->figures;
	     figure->name && section->count; figure++) {
		FILE *csv = kavc_folder_add(folder, figure->name, "csv");
		FILE *svg = csv ? kavc_folder_add(folder, figure->name, "svg") :
				  NULL;

		if (!svg)
			return KAVC_FAILED;
		kavc_put_figure_csv(csv, section, figure);
		kavc_put_figure_svg(svg, section, figure);
	}
	return KAVC_DONE;
}

static int write_results(struct kavc_folder *folder, FILE *page,
			 const struct kavc_study *study)
{
	FILE *claims = kavc_folder_add(folder, "claims", "csv");

	if (!claims)
		return KAVC_FAILED;
	kavc_put_claims_csv(claims, study);
	for (int i = 0; i < study->section_count; i++)
		if (write_figures(folder, &study->sections[i]))
			return KAVC_FAILED;
	return kavc_put_study_page(page, study) ?: kavc_folder_commit(folder);
}

static int run(struct kavc_study *study, struct kavc_folder *folder,
	       const struct kavc_options *options)
{
	/* Before the work, so that a folder that cannot be written wastes none. */
	FILE *page = kavc_folder_add(folder, "index", "html");
	int status = page ? KAVC_DONE : KAVC_FAILED;

	for (int i = 0; i < KAVC_EXPERIMENTS && !status; i++)
		if (!options->experiments || options->experiments & 1 << i)
			status = add_section(study, i);
	status = status ?: kavc_run_trials(study, options);
	status = status ?: write_results(folder, page, study);
	if (status)
		return status;
	kavc_note("wrote %s/index.html in %.0f s", folder->path,
		  kavc_progress_seconds());
	for (int i = 0; i < study->clip_count; i++)
		if (*study->clips[i].damage)
			status = kavc_damaged("%s: %s (%d studied)",
					      study->clips[i].name,
					      study->clips[i].damage,
					      study->clips[i].frames);
	return status;
}

int kavc_study_command(const struct kavc_options *options)
{
	struct kavc_folder folder = {};
	struct kavc_study study = {};
	int status;

	if (!strcmp(options->output, "-"))
		return kavc_misused("a study is a folder; -o cannot be -");
	kavc_progress_start();
	status = load_clips(&study, options);
	status = status ?: kavc_folder_open(&folder, options->output);
	status = status ?: run(&study, &folder, options);

	kavc_folder_close(&folder);
	for (int i = 0; i < study.section_count; i++)
		for (int j = 0; j < study.sections[i].count; j++)
			free(study.sections[i].results[j]);
	for (int i = 0; i < study.clip_count; i++)
		free(study.clips[i].samples);
	return status;
}
