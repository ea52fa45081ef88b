/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A file or pipe being read. Unlike stdio, it can tell if a read would wait.
 * An interrupt ends a pipe.
 */
#ifndef KAVC_CLI_INPUT_H
#define KAVC_CLI_INPUT_H

#include <sys/stat.h>

#include "codec/include/common.h"

/**
 * struct kavc_input - an open input
 * @name: for messages
 * @fd: the descriptor
 * @stat: of what was opened
 * @regular: @fd is a file, which can seek and never makes us wait
 * @origin: where in that file the input begins
 * @data: bytes that are read but not yet taken
 * @size: their number
 * @ended: there are no more beyond them
 * @buffer: holds @data
 * @capacity: bytes at @buffer
 */
struct kavc_input {
	const char *name;
	int fd;
	struct stat stat;
	bool regular;
	off_t origin;
	const u8 *data;
	size_t size;
	bool ended;
	u8 *buffer;
	size_t capacity;
};

/* Waits for the first bytes, and fails if there are none. "-" is stdin. */
int kavc_input_open(struct kavc_input *input, const char *path);

/* Also for an input that is all zero, or that failed to open. */
void kavc_input_close(struct kavc_input *input);

/* Reads until @size bytes are at hand or the input ends. May move the data. */
int kavc_input_want(struct kavc_input *input, size_t size);

/* Takes @size bytes that are at hand. They stay valid until the next read. */
const u8 *kavc_input_take(struct kavc_input *input, size_t size);

/* Adds the bytes copied to @count; they are fewer only at the end. */
int kavc_input_read(struct kavc_input *input, u8 *to, size_t size,
		    size_t *count);

/* Whether the descriptor can be read without waiting. */
bool kavc_input_ready(const struct kavc_input *input);

/* Like kavc_input_want(), but stops where it would have to wait. */
int kavc_input_gather(struct kavc_input *input, size_t size);

/* For a regular input. Both say nothing; the length is -1 if it is unknown. */
bool kavc_input_seek(struct kavc_input *input, s64 offset);
s64 kavc_input_length(const struct kavc_input *input);

/* Makes the input regular, by copying what is not yet taken to a nameless file. */
int kavc_input_spool(struct kavc_input *input);

/* Whether what is at hand has the text @magic at @offset. */
bool kavc_input_has(const struct kavc_input *input, size_t offset,
		    const char *magic);

#endif
