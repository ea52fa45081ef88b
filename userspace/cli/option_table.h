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
 */
struct kavc_option {
	const char *name;
	const char *value;
	unsigned int commands;
	int (*apply)(struct kavc_options *options, const char *name,
		     const char *text);
	const char *help;
};

#define KAVC_MAX_OPTIONS 64

/*
 * Ends with an entry that is all zero. Options are applied in this order,
 * whatever their order on the command line, so the preset comes early.
 */
extern const struct kavc_option kavc_option_table[KAVC_MAX_OPTIONS];

void kavc_options_use_preset(struct kavc_options *options,
			     enum kavc_preset preset);

#endif
