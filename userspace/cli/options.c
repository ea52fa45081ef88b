// SPDX-License-Identifier: GPL-2.0
/* Reads the command line against the table of options, and prints the help. */
#include <getopt.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "container.h"
#include "option_table.h"
#include "report.h"

/* getopt_long() answers with this plus the index in the table. */
#define FIRST_LONG 256
/* And with this for a word that is no option. */
#define OPERAND 1

/**
 * struct words - the command line, sorted
 * @given: each option's last value, by index; "" if it takes none
 * @operands: the inputs, and the first word too many
 * @operand_count: of those
 */
struct words {
	const char *given[KAVC_MAX_OPTIONS];
	const char *operands[KAVC_MAX_CLIPS + 1];
	u32 operand_count;
};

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

static bool is_option(const char *word, const struct option *longs)
{
	size_t length = strcspn(word, "=");

	if (!strcmp(word, "-o") || !strcmp(word, "-h") || !strcmp(word, "--"))
		return true;
	for (; longs->name && !strncmp(word, "--", 2); longs++)
		if (length == 2 + strlen(longs->name) &&
		    !strncmp(word + 2, longs->name, length - 2))
			return true;
	return false;
}

/* As getopt_long(), but a file's name may begin with a dash. */
static int next_word(int argc, char **argv, const char *shorts,
		     const struct option *longs)
{
	if (optind < argc && !is_option(argv[optind], longs) &&
	    !access(argv[optind], F_OK)) {
		optarg = argv[optind++];
		return OPERAND;
	}
	return getopt_long(argc, argv, shorts, longs, NULL);
}

static void add_operand(struct words *words, const char *word)
{
	if (words->operand_count < KAVC_COUNT(words->operands))
		words->operands[words->operand_count++] = word;
}

static int collect(enum kavc_command command, int argc, char **argv,
		   struct words *words)
{
	struct option longs[KAVC_MAX_OPTIONS] = {};
	const char *shorts = command == KAVC_DEVICES ? "-:h" : "-:ho:";
	int answer, count = 0;

	for (int i = 0; kavc_option_at(i); i++)
		if (kavc_option_at(i)->commands & command)
			longs[count++] = (struct option){
				.name = kavc_option_at(i)->name,
				.has_arg = !!kavc_option_at(i)->value,
				.val = FIRST_LONG + i,
			};

	while ((answer = next_word(argc, argv, shorts, longs)) >= 0) {
		if (answer >= FIRST_LONG)
			words->given[answer - FIRST_LONG] = optarg ?: "";
		else if (answer == OPERAND)
			add_operand(words, optarg);
		else if (answer == 'o')
			words->given[kavc_option_index("output")] = optarg;
		else if (answer == 'h')
			words->given[kavc_option_index("help")] = "";
		else
			return refuse_word(answer, argv);
	}
	while (optind < argc)
		add_operand(words, argv[optind++]);
	return KAVC_DONE;
}

static int take_clips(struct kavc_options *options, const struct words *words)
{
	if (words->operand_count > KAVC_MAX_CLIPS)
		return kavc_misused("a study takes at most %u clips",
				    KAVC_MAX_CLIPS);
	if (!options->output)
		return kavc_misused("no folder; name one with -o");
	options->clip_count = words->operand_count;
	memcpy(options->clips, words->operands, sizeof(options->clips));
	return KAVC_DONE;
}

static int take_operands(struct kavc_options *options,
			 const struct words *words, const char *command)
{
	u32 wanted = options->command != KAVC_DEVICES;

	if (options->command == KAVC_STUDY)
		return take_clips(options, words);
	if (words->operand_count < wanted)
		return kavc_misused("no input; see kavc %s --help", command);
	if (words->operand_count > wanted)
		return kavc_misused(
			"unexpected argument %s; see kavc %s --help",
			words->operands[wanted], command);
	options->input = words->operands[0];
	if (options->command & (KAVC_ENCODE | KAVC_DECODE) &&
	    !options->output && !options->null)
		return kavc_misused("no output; name one with -o");
	return KAVC_DONE;
}

const char *kavc_needs_process(const struct kavc_options *options)
{
	if (options->adaptive_range)
		return "--range adaptive";
	if (options->search)
		return "--search";
	return options->recon ? "--recon" : NULL;
}

const char *kavc_options_extension(const struct kavc_options *options)
{
	return options->container ?: kavc_extension(options->output ?: "");
}

/* Before any option is applied, since what they mean depends on the codec. */
static void start_encoding(struct kavc_options *options,
			   const char *const *given)
{
	const char *extension;

	options->output = given[kavc_option_index("output")];
	options->container = given[kavc_option_index("container")];
	extension = kavc_options_extension(options);
	/* Without --codec, .m4v is an MP4 file. */
	if (!kavc_container_named(extension))
		kavc_codec_by_extension(extension, &options->codec);
	kavc_encoder_codec_defaults(&options->params, options->codec,
				    KAVC_PRESET_BALANCED);
}

static int apply(struct kavc_options *options, const struct kavc_option *option,
		 const char *text)
{
	if (option->codecs && !(option->codecs & 1 << options->codec))
		return kavc_option_lacking(options, option->name, text);
	return option->apply(options, option->name, text);
}

int kavc_options_parse(struct kavc_options *options, enum kavc_command command,
		       int argc, char **argv)
{
	struct words words = {};
	const char *const *given = words.given;

	*options = (struct kavc_options){ .command = command,
					  .format = KAVC_RAW_YU12,
					  .last_picture = UINT64_MAX };
	if (collect(command, argc, argv, &words))
		return KAVC_USAGE;
	if (command == KAVC_ENCODE)
		start_encoding(options, given);

	for (int i = 0; kavc_option_at(i); i++)
		if (given[i] && apply(options, kavc_option_at(i), given[i]))
			return KAVC_USAGE;
	if (kavc_options_check_conflicts(&options->params, given))
		return KAVC_USAGE;
	return options->help ? KAVC_DONE :
			       take_operands(options, &words, argv[0]);
}

static void print_heading(u32 codecs)
{
	const char *joint = "\nOnly for ";

	for (int id = 0; id < KAVC_CODED_FORMATS; id++) {
		if (!(codecs & 1 << id))
			continue;
		printf("%s%s", joint, kavc_codec_name(id));
		joint = __builtin_popcount(codecs >> id) > 2 ? ", " : " and ";
	}
	puts(":");
}

static void print_group(unsigned int commands, u32 codecs)
{
	bool headed = !codecs;

	for (int i = 0; kavc_option_at(i); i++) {
		const struct kavc_option *o = kavc_option_at(i);
		char usage[32];

		if (!o->help || !(o->commands & commands) ||
		    o->codecs != codecs)
			continue;
		if (!headed)
			print_heading(codecs);
		headed = true;
		snprintf(usage, sizeof(usage), "--%s %s", o->name,
			 o->value ?: "");
		printf("  %-20s %s\n", usage, o->help);
	}
}

/* Options that more formats have come first. */
void kavc_options_print_help(unsigned int commands)
{
	print_group(commands, 0);
	for (int count = KAVC_CODED_FORMATS; count; count--)
		for (u32 codecs = 1; codecs <= KAVC_FOR_ALL; codecs++)
			if (__builtin_popcount(codecs) == count)
				print_group(commands, codecs);
}
