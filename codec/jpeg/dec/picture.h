/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A picture on its way through the decoder. The client collects all of its
 * scans, and then one task decodes them, so threads work on different pictures.
 */
#ifndef KAVC_JPEG_DEC_PICTURE_H
#define KAVC_JPEG_DEC_PICTURE_H

#include "codec/core/ledger.h"
#include "codec/core/scheduler.h"
#include "codec/jpeg/dec/pass.h"

/* A few bytes can ask for a pass over every block. cjpeg has the same limit. */
#define KAVC_JPEG_MAX_SCANS 100

/* A component, padded to whole MCUs and to whole pairs of blocks. */
struct kavc_jpeg_plane {
	u8 *samples;
	ptrdiff_t stride;
	/* Without the padding. */
	int width;
	int height;
	int width_blocks;
	int height_blocks;
	/*
	 * If progressive: each block's coefficients, dequantised, and in zig-zag
	 * order a bit for each that is not 0. Both are zero between pictures.
	 */
	s16 *coefs;
	u64 *masks;
	/* In zig-zag order, as they were at its first scan. */
	u16 steps[KAVC_COEFFICIENTS];
};

struct kavc_jpeg_picture {
	struct kavc_jpeg_pass pass;
	struct kavc_task task;
	struct kavc_scheduler *scheduler;
	enum kavc_cpu cpu;
	struct kavc_jpeg_picture *next;

	struct kavc_jpeg_frame frame;
	struct kavc_stream_format format;
	struct kavc_jpeg_plane planes[KAVC_JPEG_COMPONENTS];
	u8 *memory;
	size_t memory_size;
	/* For chroma on its way out. */
	u8 spare_lines[2][KAVC_DECODER_MAX_SIDE];

	/* Restart intervals without their stuffing, each after a header. */
	u8 *data;
	u32 size;
	u32 capacity;
	int scan_count;
	/* One more, for reading a header that may not count. */
	struct kavc_jpeg_scan scans[KAVC_JPEG_MAX_SCANS + 1];

	/* All but @next and @format are the task's from submission until @done. */
	int scans_begun;
	struct kavc_ledger ledger;
	struct kavc_frame_info info;
	const char *damage;
	bool done;
};

static inline void kavc_jpeg_note_damage(const char **first, const char *text)
{
	*first = *first ?: text;
}

static inline bool kavc_jpeg_is_done(const struct kavc_jpeg_picture *picture)
{
	/* Pairs with the release in finish(). */
	return smp_load_acquire(&picture->done);
}

/* Empties a new or finished picture, and fits it to @frame. False without memory. */
bool kavc_jpeg_prepare_picture(struct kavc_jpeg_picture *picture,
			       const struct kavc_jpeg_frame *frame);

/*
 * Makes room for @bytes more data, and the reader's padding. Returns 0, -ENOMEM,
 * or -EFBIG if no picture of this size needs as much.
 */
int kavc_jpeg_reserve(struct kavc_jpeg_picture *picture, u32 bytes);

/* Has it decoded. @begun has a bit for each component that is in a scan. */
void kavc_jpeg_submit_picture(struct kavc_jpeg_picture *picture, u32 begun);

void kavc_jpeg_free_picture(struct kavc_jpeg_picture *picture);

#endif
