// SPDX-License-Identifier: GPL-2.0
/* Writes the files of the study's folder, all or none. */
#include <stdlib.h>
#include <string.h>

#include "folder.h"
#include "userspace/cli/output.h"
#include "userspace/cli/report.h"

struct kavc_folder_file {
	struct kavc_folder_file *next;
	struct kavc_output output;
	char path[];
};

int kavc_folder_open(struct kavc_folder *folder, const char *path)
{
	folder->path = path;
	if (mkdir(path, 0777) && errno != EEXIST)
		return kavc_failed("cannot make the folder %s: %m", path);
	return KAVC_DONE;
}

void kavc_folder_close(struct kavc_folder *folder)
{
	while (folder->files) {
		struct kavc_folder_file *file = folder->files;

		folder->files = file->next;
		kavc_output_discard(&file->output);
		free(file);
	}
}

FILE *kavc_folder_add(struct kavc_folder *folder, const char *name,
		      const char *extension)
{
	size_t room = strlen(folder->path) + strlen(name) + strlen(extension) +
		      sizeof("/.");
	struct kavc_folder_file *file = calloc(1, sizeof(*file) + room);
	const struct kavc_input no_input = {};

	if (!file) {
		kavc_failed("out of memory");
		return NULL;
	}
	snprintf(file->path, room, "%s/%s.%s", folder->path, name, extension);
	file->next = folder->files;
	folder->files = file;
	if (kavc_output_open(&file->output, file->path, &no_input))
		return NULL;
	return file->output.file;
}

int kavc_folder_commit(struct kavc_folder *folder)
{
	struct kavc_folder_file *file;

	for (file = folder->files; file; file = file->next) {
		bool lost = ferror(file->output.file);

		if (kavc_output_close(&file->output))
			return KAVC_FAILED;
		if (lost)
			return kavc_failed("cannot write all of %s",
					   file->path);
	}
	for (file = folder->files; file; file = file->next)
		if (kavc_output_commit(&file->output))
			return KAVC_FAILED;
	return KAVC_DONE;
}
