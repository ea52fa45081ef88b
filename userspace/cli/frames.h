/* SPDX-License-Identifier: GPL-2.0 */
/* Raw frames in memory and in files, bare or as Y4M. */
#ifndef KAVC_CLI_FRAMES_H
#define KAVC_CLI_FRAMES_H

#include "y4m.h"

/**
 * struct kavc_frame_writer - frames to an output
 * @output: the output
 * @y4m: write a header and markers
 * @count: frames written
 * @first: what the first of them was like
 * @chroma: and how much of that it had
 */
struct kavc_frame_writer {
	struct kavc_output output;
	bool y4m;
	u64 count;
	struct kavc_video first;
	enum kavc_chroma chroma;
};

/* A plane as runs of bytes: its lines, or all of it if they have no padding. */
struct kavc_runs {
	u32 count;
	size_t bytes;
};

struct kavc_runs kavc_picture_runs(const struct kavc_picture *picture,
				   int plane);

/* The bytes of a line of plane 0, without padding. */
u32 kavc_picture_tight_stride(const struct kavc_picture *picture);

/* And of all its planes. */
size_t kavc_picture_tight_size(const struct kavc_picture *picture);

/*
 * Points the planes of @picture, whose layout is set, into @memory, where
 * plane 0 has @lines of @stride bytes. Returns the bytes spanned; @memory may
 * be NULL.
 */
size_t kavc_picture_place(struct kavc_picture *picture, u8 *memory, u32 stride,
			  u32 lines);

/* Frees the old planes of @picture, if any. Free the new with free(plane[0]). */
int kavc_picture_alloc(struct kavc_picture *picture, enum kavc_layout layout,
		       u32 width, u32 height);

/* Adds the bytes read to @count; they are too few only at the end. */
int kavc_picture_read(struct kavc_input *input,
		      const struct kavc_picture *picture, size_t *count);

int kavc_frame_write(struct kavc_frame_writer *writer,
		     const struct kavc_video *video,
		     const struct kavc_picture *picture);

#endif
