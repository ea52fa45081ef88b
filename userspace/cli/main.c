// SPDX-License-Identifier: GPL-2.0
/* kavc: encodes and decodes video through the driver's nodes, or in-process. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "codec/include/version.h"
#include "commands.h"
#include "report.h"
#include "signals.h"

static const struct command {
	const char *name;
	enum kavc_command id;
	int (*run)(const struct kavc_options *options);
	const char *operands;
	const char *purpose;
} commands[] = {
	{
		.name = "encode",
		.id = KAVC_ENCODE,
		.run = kavc_encode_command,
		.operands = " IN -o OUT",
		.purpose =
			"Codes Y4M, raw frames or a stream as H.264, H.263, MPEG-4, MPEG-2 or JPEG.",
	},
	{
		.name = "decode",
		.id = KAVC_DECODE,
		.run = kavc_decode_command,
		.operands = " IN -o OUT",
		.purpose =
			"Decodes a stream, bare or in a container, to OUT.y4m or raw frames.",
	},
	{
		.name = "analyze",
		.id = KAVC_ANALYZE,
		.run = kavc_analyze_command,
		.operands = " IN",
		.purpose =
			"Shows where a stream's bits go: as a table, CSV, JSON or a page.",
	},
	{
		.name = "study",
		.id = KAVC_STUDY,
		.run = kavc_study_command,
		.operands = " -o DIR [CLIP...]",
		.purpose =
			"Runs eight experiments in video coding, and writes DIR/index.html.",
	},
	{
		.name = "devices",
		.id = KAVC_DEVICES,
		.run = kavc_devices_command,
		.operands = "",
		.purpose =
			"Lists the nodes and their controls, or tells why there are none.",
	},
};

static void print_overview(void)
{
	puts("Usage: kavc COMMAND [OPTION]...\n");
	for (size_t i = 0; i < KAVC_COUNT(commands); i++)
		printf("  kavc %s%s\n      %s\n", commands[i].name,
		       commands[i].operands, commands[i].purpose);
	puts("  kavc --version");
	puts("\nIN and OUT may be -. kavc COMMAND --help lists the options.");
	puts("Exit status: 0 done, 1 failed, 2 wrong usage, 3 damaged input.");
}

static int run_command(const struct command *command, int argc, char **argv)
{
	struct kavc_options options;
	int status = kavc_options_parse(&options, command->id, argc, argv);

	if (status || !options.help)
		return status ?: command->run(&options);
	printf("Usage: kavc %s%s [OPTION]...\n%s\n\n", command->name,
	       command->operands, command->purpose);
	kavc_options_print_help(command->id);
	return KAVC_DONE;
}

static int dispatch(int argc, char **argv)
{
	const char *name = argv[1];

	if (argc < 2)
		return kavc_misused("no command; see kavc --help");
	if (!strcmp(name, "--help") || !strcmp(name, "-h") ||
	    !strcmp(name, "help")) {
		print_overview();
		return KAVC_DONE;
	}
	if (!strcmp(name, "--version")) {
		puts("kavc " KAVC_VERSION);
		return KAVC_DONE;
	}
	for (size_t i = 0; i < KAVC_COUNT(commands); i++)
		if (!strcmp(name, commands[i].name))
			return run_command(&commands[i], argc - 1, argv + 1);
	return kavc_misused(
		"unknown command %s; there is: encode, decode, analyze, study, devices",
		name);
}

/* Otherwise an output could get descriptor 2, and our messages with it. */
static void occupy_closed_descriptors(void)
{
	int fd;

	do {
		fd = open("/", O_PATH);
	} while (fd >= 0 && fd <= STDERR_FILENO);
	close(fd);
}

int main(int argc, char **argv)
{
	int status;

	occupy_closed_descriptors();
	kavc_signals_catch();
	status = dispatch(argc, argv);
	kavc_signals_finish();
	if (!fflush(stdout) && !ferror(stdout))
		return status;
	if (errno == EPIPE)
		return KAVC_FAILED;
	return kavc_failed("cannot write standard output: %m");
}
