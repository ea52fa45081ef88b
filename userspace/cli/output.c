// SPDX-License-Identifier: GPL-2.0
/* Files that are replaced only on success, and pipes and devices. */
#include <fcntl.h>
#include <libgen.h>
#include <linux/magic.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "output.h"
#include "report.h"

#define BUFFER_BYTES (64 * 1024)

static struct kavc_output *unfinished;

void kavc_output_remove_unfinished(void)
{
	for (struct kavc_output *o = unfinished; o; o = o->next)
		unlink(o->temporary);
}

static void remove_on_signal(struct kavc_output *output)
{
	output->next = unfinished;
	unfinished = output;
}

static void keep_on_signal(struct kavc_output *output)
{
	struct kavc_output **link = &unfinished;

	while (*link != output)
		link = &(*link)->next;
	*link = output->next;
	*output->temporary = '\0';
}

static int cannot_write(const struct kavc_output *output)
{
	/* A reader that has had enough, such as head, needs no comment. */
	if (errno == EPIPE)
		return KAVC_FAILED;
	return kavc_failed("cannot write %s: %m", output->name);
}

/* The helpers from here to open_descriptor() leave their cause in errno. */
static bool join(char path[PATH_MAX], const char *folder, const char *name)
{
	errno = ENAMETOOLONG;
	return snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX;
}

static bool find_folder(char folder[PATH_MAX], const char *path)
{
	return realpath(dirname(strdupa(path)), folder);
}

/*
 * Follows links, even to a file that is yet to be made, which realpath() will
 * not. stat() has ruled out a loop. Leaves @target empty for the likes of
 * /dev/fd/3, which stand for an open file and not for its name.
 */
static bool find_target(char target[PATH_MAX], const char *path)
{
	char folder[PATH_MAX], link[PATH_MAX] = "", next[PATH_MAX];
	struct statfs system;

	if (!find_folder(folder, path) || statfs(folder, &system))
		return false;
	if (system.f_type == PROC_SUPER_MAGIC) {
		*target = '\0';
		return true;
	}
	if (!join(target, folder, basename(strdupa(path))))
		return false;
	if (readlink(target, link, sizeof(link) - 1) < 0)
		return true;
	return join(next, *link == '/' ? "" : folder, link) &&
	       find_target(target, next);
}

static void set_owner_and_mode(int fd, const struct stat *old)
{
	mode_t mask = umask(0), mode = 0666 & ~mask;

	umask(mask);
	if (old->st_mode) {
		mode = old->st_mode & 0777;
		/* The old group's rights must not pass to another group. */
		if (fchown(fd, old->st_uid, old->st_gid) &&
		    fchown(fd, -1, old->st_gid))
			mode &= ~0070 | (mode & 0007) << 3;
	}
	/* Some file systems have no modes, which is no reason to fail. */
	fchmod(fd, mode);
}

/* No signal may come between making the file and being ready to remove it. */
static int make_temporary(struct kavc_output *output, char path[PATH_MAX])
{
	sigset_t all, before;
	int fd;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	fd = mkstemp(path);
	if (fd >= 0) {
		memcpy(output->temporary, path, PATH_MAX);
		remove_on_signal(output);
	}
	sigprocmask(SIG_SETMASK, &before, NULL);
	return fd;
}

static int open_temporary(struct kavc_output *output)
{
	char folder[PATH_MAX], path[PATH_MAX];
	int fd;

	/* A rename would get round the old file's write protection. */
	if (output->stat.st_mode && access(output->target, W_OK))
		return -1;
	if (!find_folder(folder, output->target) ||
	    !join(path, folder, ".kavc-XXXXXX"))
		return -1;
	fd = make_temporary(output, path);
	if (fd >= 0)
		set_owner_and_mode(fd, &output->stat);
	return fd;
}

static int open_descriptor(struct kavc_output *output, const char *path)
{
	if (!strcmp(path, "-"))
		return dup(STDOUT_FILENO);
	if (!output->stat.st_mode && path[strlen(path) - 1] == '/')
		return open(path, O_WRONLY);
	if ((!output->stat.st_mode || S_ISREG(output->stat.st_mode)) &&
	    !find_target(output->target, path))
		return -1;
	if (*output->target)
		return open_temporary(output);
	return open(path, O_WRONLY | O_TRUNC | O_NOCTTY);
}

static bool same_file(const struct stat *a, const struct stat *b)
{
	/* /dev/null may be used twice, and a socket for both directions. */
	return (S_ISREG(a->st_mode) || S_ISBLK(a->st_mode) ||
		S_ISFIFO(a->st_mode)) &&
	       a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

int kavc_output_open(struct kavc_output *output, const char *path,
		     const struct kavc_input *input)
{
	bool standard = !strcmp(path, "-");
	int fd, error;

	output->name = standard ? "standard output" : path;
	error = standard ? fstat(STDOUT_FILENO, &output->stat) :
			   stat(path, &output->stat);
	if (error && errno != ENOENT)
		return cannot_write(output);
	if (same_file(&output->stat, &input->stat))
		return kavc_misused("%s is the input; write to another file",
				    output->name);

	fd = open_descriptor(output, path);
	if (fd < 0)
		return cannot_write(output);
	output->file = fdopen(fd, "w");
	if (!output->file) {
		close(fd);
		return cannot_write(output);
	}
	if (isatty(fd))
		return kavc_misused("%s is a terminal; write to a file or pipe",
				    output->name);
	output->buffer = malloc(BUFFER_BYTES);
	setvbuf(output->file, output->buffer, _IOFBF, BUFFER_BYTES);
	return KAVC_DONE;
}

bool kavc_output_same(const struct kavc_output *a, const struct kavc_output *b)
{
	return same_file(&a->stat, &b->stat) ||
	       (*a->target && !strcmp(a->target, b->target));
}

int kavc_output_write(struct kavc_output *output, const void *data, size_t size)
{
	if (fwrite(data, 1, size, output->file) != size)
		return cannot_write(output);
	return KAVC_DONE;
}

bool kavc_output_seekable(const struct kavc_output *output)
{
	return *output->temporary;
}

int kavc_output_seek(struct kavc_output *output, s64 offset)
{
	if (fseeko(output->file, offset, SEEK_SET))
		return cannot_write(output);
	return KAVC_DONE;
}

int kavc_output_flush(struct kavc_output *output)
{
	if (!*output->temporary && fflush(output->file))
		return cannot_write(output);
	return KAVC_DONE;
}

int kavc_output_close(struct kavc_output *output)
{
	FILE *file = output->file;

	output->file = NULL;
	return file && fclose(file) ? cannot_write(output) : KAVC_DONE;
}

int kavc_output_commit(struct kavc_output *output)
{
	if (!*output->temporary)
		return KAVC_DONE;
	if (rename(output->temporary, output->target))
		return cannot_write(output);
	keep_on_signal(output);
	return KAVC_DONE;
}

void kavc_output_discard(struct kavc_output *output)
{
	if (output->file)
		fclose(output->file);
	free(output->buffer);
	if (*output->temporary) {
		unlink(output->temporary);
		keep_on_signal(output);
	}
}
