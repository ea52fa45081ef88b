// SPDX-License-Identifier: GPL-2.0
/* Reads the command line against the table of options, and prints the help. */
#include <getopt.h>
#include <stdio.h>

#include "option_table.h"
#include "report.h"

/* getopt_long() answers with this plus the index in the table. */
#define FIRST_LONG 256

static int refuse_word(int answer, char **argv)
{
	const char *word = argv[optind - 1];

	if (answer == ':')
		return kavc_misused("%s needs a value", word);
	if (optopt >= FIRST_LONG)
		return kavc_misused("--%s takes no value",
				    kavc_option_at(optopt - FIRST_LONG)->name);
	if (optopt)
		return kavc_misused("unknown option -%c; see kavc %s --help",
				    optopt, argv[0]);
	return kavc_misused("unknown option %s; see kavc %s --help", word,
			    argv[0]);
}

/* Fills @given with each option's last value; "" if it takes none. */
static int collect(enum kavc_command command, int argc, char **argv,
		   const char **given)
{
	struct option longs[KAVC_MAX_OPTIONS] = {};
	const char *shorts = command == KAVC_DEVICES ? ":h" : ":ho:";
	int answer, count = 0;

	for (int i = 0; kavc_option_at(i); i++)
		if (kavc_option_at(i)->commands & command)
			longs[count++] = (struct option){
				.name = kavc_option_at(i)->name,
				.has_arg = !!kavc_option_at(i)->value,
				.val = FIRST_LONG + i,
			};

	while ((answer = getopt_long(argc, argv, shorts, longs, NULL)) >= 0) {
		if (answer >= FIRST_LONG)
			given[answer - FIRST_LONG] = optarg ?: "";
		else if (answer == 'o')
			given[kavc_option_index("output")] = optarg;
		else if (answer == 'h')
			given[kavc_option_index("help")] = "";
		else
			return refuse_word(answer, argv);
	}
	return KAVC_DONE;
}

static int take_operands(struct kavc_options *options, int argc, char **argv)
{
	if (options->command != KAVC_DEVICES) {
		if (optind == argc)
			return kavc_misused("no input; see kavc %s --help",
					    argv[0]);
		options->input = argv[optind++];
	}
	if (optind < argc)
		return kavc_misused(
			"unexpected argument %s; see kavc %s --help",
			argv[optind], argv[0]);
	if (options->input && !options->output && !options->null)
		return kavc_misused("no output; name one with -o");
	return KAVC_DONE;
}

int kavc_options_parse(struct kavc_options *options, enum kavc_command command,
		       int argc, char **argv)
{
	const char *given[KAVC_MAX_OPTIONS] = {};

	*options = (struct kavc_options){ .command = command,
					  .format = KAVC_RAW_YU12 };
	if (collect(command, argc, argv, given))
		return KAVC_USAGE;
	if (command == KAVC_ENCODE)
		kavc_encoder_defaults(&options->params, KAVC_PRESET_BALANCED);

	for (int i = 0; kavc_option_at(i); i++) {
		const struct kavc_option *option = kavc_option_at(i);

		if (given[i] && option->apply(options, option->name, given[i]))
			return KAVC_USAGE;
	}
	if (kavc_options_check_conflicts(&options->params, given))
		return KAVC_USAGE;
	return options->help ? KAVC_DONE : take_operands(options, argc, argv);
}

void kavc_options_print_help(unsigned int commands)
{
	for (int i = 0; kavc_option_at(i); i++) {
		const struct kavc_option *o = kavc_option_at(i);
		char usage[32];

		if (!o->help || !(o->commands & commands))
			continue;
		snprintf(usage, sizeof(usage), "--%s %s", o->name,
			 o->value ?: "");
		printf("  %-20s %s\n", usage, o->help);
	}
}
