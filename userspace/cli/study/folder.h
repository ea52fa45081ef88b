/* SPDX-License-Identifier: GPL-2.0 */
/* The study's folder, whose files replace the old ones only once all are whole. */
#ifndef KAVC_STUDY_FOLDER_H
#define KAVC_STUDY_FOLDER_H

#include <stdio.h>

struct kavc_folder_file;

/* @files has the newest first. */
struct kavc_folder {
	const char *path;
	struct kavc_folder_file *files;
};

/* Makes the folder if need be. Close it even if this fails. */
int kavc_folder_open(struct kavc_folder *folder, const char *path);

/* Removes whatever is not committed. */
void kavc_folder_close(struct kavc_folder *folder);

/* Returns NULL once it has named the cause. The folder closes the file. */
FILE *kavc_folder_add(struct kavc_folder *folder, const char *name,
		      const char *extension);

/* The file that was added first comes last. */
int kavc_folder_commit(struct kavc_folder *folder);

#endif
