/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An experiment as data: trials that fill in a result for each clip, and the
 * claims and figures that are read from it. Whatever cannot be measured is
 * not a number, and is left out of the page.
 *
 * Texts here are trusted markup.
 */
#ifndef KAVC_STUDY_EXPERIMENT_H
#define KAVC_STUDY_EXPERIMENT_H

#include <math.h>
#include <stdio.h>

#include "clip.h"
#include "userspace/cli/report.h"

/**
 * struct kavc_trial - one piece of work, which depends on no other
 * @clip: what it works on
 * @cpu: for the encoders
 * @number: among those of its experiment and clip
 * @result: starts zeroed, and is shared with those; each has parts of its own
 */
struct kavc_trial {
	const struct kavc_clip *clip;
	enum kavc_cpu cpu;
	int number;
	void *result;
};

enum kavc_rule {
	KAVC_ABOVE,
	KAVC_BELOW,
	KAVC_EXACTLY,
	KAVC_BETWEEN,
	/* Up to a quarter more, or less by the same factor. */
	KAVC_ABOUT,
};

/**
 * struct kavc_claim - something that a text says, and how it is tested
 * @source: the text and its section
 * @text: what it says
 * @measure: what @value is
 * @unit: follows each number
 * @digits: shown after the point
 * @rule: how the value must stand to @bound for the claim to hold
 * @bound: what it is compared with
 * @upper: the other end, for KAVC_BETWEEN
 * @value: of one clip's result
 * @of_no_clip: @value needs no result
 */
struct kavc_claim {
	const char *source;
	const char *text;
	const char *measure;
	const char *unit;
	int digits;
	enum kavc_rule rule;
	double bound;
	double upper;
	double (*value)(const void *result);
	bool of_no_clip;
};

enum kavc_figure_kind {
	/* Marked points, which a line joins if a series has several. */
	KAVC_POINTS,
	KAVC_LINES,
	/* A bar for each series, whose parts are the y of its points. */
	KAVC_BARS,
};

/* @setting is what was varied to get it, such as the quantiser. */
struct kavc_point {
	double x;
	double y;
	double setting;
};

struct kavc_axis {
	const char *label;
	const char *column;
	bool logarithmic;
};

/**
 * struct kavc_figure - a plot with a panel for each clip, and a CSV file
 * @name: of its files
 * @title: its caption
 * @kind: how it is drawn
 * @x: not for bars
 * @y: for bars, their length
 * @setting: the column of &kavc_point.setting, or NULL
 * @names: of the series
 * @first: the first of those that it shows
 * @series: how many it shows
 * @points: in each series
 * @parts: their names, for bars with several
 * @point: reads one from a clip's result
 */
struct kavc_figure {
	const char *name;
	const char *title;
	enum kavc_figure_kind kind;
	struct kavc_axis x;
	struct kavc_axis y;
	const char *setting;
	const char *const *names;
	int first;
	int series;
	int points;
	const char *const *parts;
	struct kavc_point (*point)(const void *result, int series, int nth);
};

/**
 * struct kavc_experiment - a section of the study
 * @title: its heading
 * @method: what is measured, and how
 * @codecs: the KAVC_FOR() set of formats without which it cannot run
 * @needs_motion: it passes over a clip of one frame
 * @trials: for each clip
 * @result_bytes: for each clip
 * @run: does a trial, in any thread
 * @claims: ends with one that is all zero
 * @figures: likewise
 * @appendix: writes what follows the figures; may be NULL
 */
struct kavc_experiment {
	const char *title;
	const char *method;
	u32 codecs;
	bool needs_motion;
	int trials;
	size_t result_bytes;
	int (*run)(const struct kavc_trial *trial);
	const struct kavc_claim *claims;
	const struct kavc_figure *figures;
	void (*appendix)(FILE *page);
};

extern const struct kavc_experiment kavc_h264_sizes_experiment;
extern const struct kavc_experiment kavc_h263_sizes_experiment;
extern const struct kavc_experiment kavc_formats_experiment;
extern const struct kavc_experiment kavc_motion_experiment;
extern const struct kavc_experiment kavc_prediction_experiment;
extern const struct kavc_experiment kavc_transforms_experiment;
extern const struct kavc_experiment kavc_entropy_experiment;
extern const struct kavc_experiment kavc_vectors_experiment;

/**
 * struct kavc_section - an experiment with its results
 * @experiment: the experiment
 * @number: from 1
 * @missing: the name of a format that it needs and the build lacks, or NULL
 * @count: of the clips that it can use
 * @clips: those clips
 * @results: theirs
 */
struct kavc_section {
	const struct kavc_experiment *experiment;
	int number;
	const char *missing;
	int count;
	const struct kavc_clip *clips[KAVC_MAX_CLIPS];
	void *results[KAVC_MAX_CLIPS];
};

struct kavc_study {
	struct kavc_clip clips[KAVC_MAX_CLIPS];
	int clip_count;
	struct kavc_section sections[KAVC_EXPERIMENTS];
	int section_count;
};

/* Does every trial, and shows the progress. */
int kavc_run_trials(const struct kavc_study *study,
		    const struct kavc_options *options);

/* Unlike fmin() and fmax(), these are not a number if either is not. */
static inline double kavc_least(double a, double b)
{
	return isnan(a) || a < b ? a : b;
}

static inline double kavc_most(double a, double b)
{
	return isnan(a) || a > b ? a : b;
}

static inline struct kavc_point kavc_bar(double length)
{
	return (struct kavc_point){ .y = length };
}

#endif
