/* SPDX-License-Identifier: GPL-2.0 */
/* The options as data, for the parser and for the help. */
#ifndef KAVC_CLI_OPTION_TABLE_H
#define KAVC_CLI_OPTION_TABLE_H

#include "options.h"

/**
 * struct kavc_option - one long option
 * @name: without its dashes
 * @value: what the help calls its value, or NULL if it takes none
 * @commands: the mask of commands that take it
 * @apply: stores it; @name and the value as typed are for a refusal
 * @help: NULL for an option that is known only to be refused
 * @codecs: the KAVC_FOR() set of formats that have it, or 0 for all
 * @instead: what the other formats have in its place, or NULL
 */
struct kavc_option {
	const char *name;
	const char *value;
	unsigned int commands;
	int (*apply)(struct kavc_options *options, const char *name,
		     const char *text);
	const char *help;
	u32 codecs;
	const char *instead;
};

/* Begins a further line of an option's help. */
#define KAVC_HELP_INDENT "                       "

/* More than the tables hold together. */
#define KAVC_MAX_OPTIONS 96

/* Each ends with an entry that is all zero. */
extern const struct kavc_option kavc_coding_options[];
extern const struct kavc_option kavc_rate_options[];
extern const struct kavc_option kavc_analysis_options[];
extern const struct kavc_option kavc_general_options[];

/*
 * NULL past the last. Options are applied in this order, whatever their order
 * on the command line.
 */
const struct kavc_option *kavc_option_at(int index);
int kavc_option_index(const char *name);

int kavc_option_choose(const char *name, const char *text,
		       const struct kavc_choice *choices, u32 *value);
/* Refuses an option, or the value @text of it, that the chosen format lacks. */
int kavc_option_lacking(const struct kavc_options *options, const char *name,
			const char *text);
int kavc_option_range(const char *name, const char *text, u32 low, u32 high,
		      u32 *value);

/* @given has each option's value as typed, or NULL, by index. */
int kavc_options_check_conflicts(const struct kavc_encoder_params *params,
				 const char *const *given);

#endif
