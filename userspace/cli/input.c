// SPDX-License-Identifier: GPL-2.0
/* A file or pipe being read. */
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "input.h"
#include "report.h"
#include "signals.h"

#define READ_BYTES (64 * 1024)
#define PIPE_BYTES (1024 * 1024)

static int cannot_read(const struct kavc_input *input)
{
	return kavc_failed("cannot read %s: %m", input->name);
}

static bool poll_input(const struct kavc_input *input, int timeout_ms)
{
	struct pollfd fds[] = {
		{ .fd = input->fd, .events = POLLIN },
		{ .fd = kavc_interrupt_fd(), .events = POLLIN },
	};

	return poll(fds, KAVC_COUNT(fds), timeout_ms) > 0;
}

static int read_once(struct kavc_input *input, u8 *to, size_t size,
		     size_t *count)
{
	ssize_t got;

	/* Whoever made a pipe may have left it non-blocking. */
	do {
		if (input->regular)
			got = read(input->fd, to, size);
		else if (!poll_input(input, -1))
			got = -1;
		else
			got = kavc_interrupted() ? 0 :
						   read(input->fd, to, size);
	} while (got < 0 && (errno == EINTR || errno == EAGAIN));
	if (got < 0)
		return cannot_read(input);
	input->ended = !got;
	*count += got;
	return KAVC_DONE;
}

/* Moves the data to the front of a buffer with room for one more read. */
static int make_room(struct kavc_input *input)
{
	if (input->data != input->buffer)
		memmove(input->buffer, input->data, input->size);
	if (input->capacity - input->size < READ_BYTES) {
		size_t capacity = 2 * input->size + READ_BYTES;
		u8 *buffer = realloc(input->buffer, capacity);

		if (!buffer)
			return cannot_read(input);
		input->buffer = buffer;
		input->capacity = capacity;
	}
	input->data = input->buffer;
	return KAVC_DONE;
}

int kavc_input_want(struct kavc_input *input, size_t size)
{
	while (input->size < size && !input->ended)
		if (make_room(input) ||
		    read_once(input, input->buffer + input->size, READ_BYTES,
			      &input->size))
			return KAVC_FAILED;
	return KAVC_DONE;
}

int kavc_input_open(struct kavc_input *input, const char *path)
{
	bool standard = !strcmp(path, "-");

	*input = (struct kavc_input){
		.name = standard ? "standard input" : path,
		.fd = standard ? STDIN_FILENO : open(path, O_RDONLY),
	};
	if (input->fd < 0 || fstat(input->fd, &input->stat))
		return cannot_read(input);
	input->regular = S_ISREG(input->stat.st_mode);
	if (input->regular)
		input->origin = lseek(input->fd, 0, SEEK_CUR);
	/* The writer can then go on while we work. A refusal costs only time. */
	if (S_ISFIFO(input->stat.st_mode))
		fcntl(input->fd, F_SETPIPE_SZ, PIPE_BYTES);
	if (kavc_input_want(input, 1))
		return KAVC_FAILED;
	if (!input->size)
		return kavc_failed("%s is empty", input->name);
	return KAVC_DONE;
}

void kavc_input_close(struct kavc_input *input)
{
	if (input->fd > STDIN_FILENO)
		close(input->fd);
	free(input->buffer);
}

const u8 *kavc_input_take(struct kavc_input *input, size_t size)
{
	const u8 *data = input->data;

	input->data += size;
	input->size -= size;
	return data;
}

int kavc_input_read(struct kavc_input *input, u8 *to, size_t size,
		    size_t *count)
{
	size_t done;

	/* Single lines come through the buffer, and whole planes bypass it. */
	if (size < READ_BYTES && kavc_input_want(input, size))
		return KAVC_FAILED;
	done = size < input->size ? size : input->size;
	memcpy(to, kavc_input_take(input, done), done);
	while (done < size && !input->ended)
		if (read_once(input, to + done, size - done, &done))
			return KAVC_FAILED;
	*count += done;
	return KAVC_DONE;
}

bool kavc_input_ready(const struct kavc_input *input)
{
	return input->ended || input->regular || poll_input(input, 0);
}

int kavc_input_gather(struct kavc_input *input, size_t size)
{
	while (input->size < size && !input->ended && kavc_input_ready(input))
		if (kavc_input_want(input, input->size + 1))
			return KAVC_FAILED;
	return KAVC_DONE;
}

bool kavc_input_seek(struct kavc_input *input, s64 offset)
{
	if (offset < 0 || offset > INT64_MAX - input->origin ||
	    lseek(input->fd, input->origin + offset, SEEK_SET) < 0)
		return false;
	input->size = 0;
	input->ended = false;
	return true;
}

s64 kavc_input_length(const struct kavc_input *input)
{
	struct stat now;

	return fstat(input->fd, &now) ? -1 : now.st_size - input->origin;
}

static int cannot_spool(const struct kavc_input *input, const char *folder)
{
	return kavc_failed("cannot keep a copy of %s in %s: %m; set TMPDIR",
			   input->name, folder);
}

static int copy_rest(struct kavc_input *input, int fd, const char *folder)
{
	while (input->size) {
		ssize_t written = write(fd, input->data, input->size);

		if (written < 0)
			return cannot_spool(input, folder);
		kavc_input_take(input, written);
		if (kavc_input_want(input, 1))
			return KAVC_FAILED;
	}
	return KAVC_DONE;
}

int kavc_input_spool(struct kavc_input *input)
{
	/* /tmp is often in memory, and a film is large. */
	const char *folder = getenv("TMPDIR") ?: "/var/tmp";
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "%s/kavc-XXXXXX", folder);
	fd = mkstemp(path);
	if (fd < 0)
		return cannot_spool(input, folder);
	unlink(path);
	if (copy_rest(input, fd, folder)) {
		close(fd);
		return KAVC_FAILED;
	}
	if (input->fd > STDIN_FILENO)
		close(input->fd);
	input->fd = fd;
	input->regular = true;
	return kavc_input_seek(input, 0) ? KAVC_DONE : cannot_read(input);
}

bool kavc_input_has(const struct kavc_input *input, size_t offset,
		    const char *magic)
{
	return input->size >= offset + strlen(magic) &&
	       !memcmp(input->data + offset, magic, strlen(magic));
}
