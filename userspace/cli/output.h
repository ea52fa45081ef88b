/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A file being written. A regular file is written under another name, and
 * replaces the old one only when it is complete.
 */
#ifndef KAVC_CLI_OUTPUT_H
#define KAVC_CLI_OUTPUT_H

#include <limits.h>
#include <stdio.h>

#include "input.h"

/**
 * struct kavc_output - an output; one that is all zero is closed
 * @name: for messages
 * @file: the open file, or NULL
 * @buffer: stdio's, for @file
 * @stat: of what was at the path before, or all zero
 * @target: the canonical path that @temporary is to get, or empty
 * @temporary: the path being written, or empty when writing in place
 * @next: the next output whose @temporary a fatal signal removes
 */
struct kavc_output {
	const char *name;
	FILE *file;
	char *buffer;
	struct stat stat;
	char target[PATH_MAX];
	char temporary[PATH_MAX];
	struct kavc_output *next;
};

/* Refuses a terminal, and the file that @input reads. "-" is stdout. */
int kavc_output_open(struct kavc_output *output, const char *path,
		     const struct kavc_input *input);

bool kavc_output_same(const struct kavc_output *a, const struct kavc_output *b);

int kavc_output_write(struct kavc_output *output, const void *data,
		      size_t size);

/* Only a file of our own making is: a shell's may be open for appending. */
bool kavc_output_seekable(const struct kavc_output *output);
int kavc_output_seek(struct kavc_output *output, s64 offset);

/* Hands what is written to a reader who may be waiting for it. */
int kavc_output_flush(struct kavc_output *output);

/* Close all outputs before committing any: closing is what a full disk fails. */
int kavc_output_close(struct kavc_output *output);
int kavc_output_commit(struct kavc_output *output);

/* The last call on any output. Removes whatever is not committed. */
void kavc_output_discard(struct kavc_output *output);

/* For the handler of a fatal signal. */
void kavc_output_remove_unfinished(void);

#endif
