/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The marker segments of one picture (B.2), and what they have said so far. */
#ifndef KAVC_JPEG_DEC_HEADERS_H
#define KAVC_JPEG_DEC_HEADERS_H

#include "codec/include/decoder.h"
#include "codec/jpeg/common/syntax.h"

#define KAVC_JPEG_TABLE_SLOTS 4
#define KAVC_JPEG_MAX_MCU_BLOCKS 10

struct kavc_jpeg_component {
	u8 id;
	/* Its blocks in an MCU, 1 to 4 each way. */
	u8 across;
	u8 down;
	u8 step_slot;
};

struct kavc_jpeg_frame {
	u32 width;
	u32 height;
	enum kavc_chroma chroma;
	bool progressive;
	/* 1 or 3. The first has the most blocks each way. */
	int count;
	struct kavc_jpeg_component components[KAVC_JPEG_COMPONENTS];
};

struct kavc_jpeg_scan {
	int count;
	/* Indices into the frame's components, all different. */
	u8 components[KAVC_JPEG_COMPONENTS];
	/* Ss and Se, from 0 to 63, and Al, up to 13. */
	u8 first;
	u8 last;
	u8 shift;
	bool refines;
	u16 restart_interval;
	/* Its intervals lie between these offsets in the picture's data. */
	u32 begin;
	u32 end;
	/* Those that it does not use are empty. */
	struct kavc_jpeg_huffman tables[KAVC_JPEG_COMPONENTS]
				       [KAVC_JPEG_CLASSES];
};

/* What each SOI forgets, by zeroing it. */
struct kavc_jpeg_seen {
	struct kavc_jpeg_frame frame;
	struct kavc_ratio sample_aspect;
	u16 restart_interval;
	/* A bit for each slot that is filled. */
	u8 step_slots;
	u8 huffman_slots[KAVC_JPEG_CLASSES];
	bool jfif;
	bool adobe;
	bool adobe_transform;
	/* A bit for each component that has been in a scan. */
	u8 begun;
	/* For each coefficient, 1 more than the Al of its last scan, or 0. */
	u8 precision[KAVC_JPEG_COMPONENTS][KAVC_COEFFICIENTS];
};

struct kavc_jpeg_headers {
	struct kavc_jpeg_seen seen;
	/* In zig-zag order. */
	u16 steps[KAVC_JPEG_TABLE_SLOTS][KAVC_COEFFICIENTS];
	struct kavc_jpeg_huffman huffman[KAVC_JPEG_CLASSES]
					[KAVC_JPEG_TABLE_SLOTS];
};

/* A segment without its marker and length. */
struct kavc_jpeg_segment {
	u8 marker;
	u32 size;
	u8 data[U16_MAX];
};

static inline bool kavc_jpeg_is_frame_header(u8 marker)
{
	if (marker == KAVC_JPEG_DHT || marker == KAVC_JPEG_JPG ||
	    marker == KAVC_JPEG_DAC)
		return false;
	return (marker >= KAVC_JPEG_SOF0 && marker <= KAVC_JPEG_SOF15) ||
	       marker == KAVC_JPEG_DHP || marker == KAVC_JPEG_SOF55;
}

/* Returns 0, -EINVAL for damage, or a refusal with its cause in @error. */
int kavc_jpeg_read_frame_header(struct kavc_jpeg_frame *frame,
				const struct kavc_jpeg_segment *segment,
				struct kavc_error *error);

/*
 * For any other segment but SOS; most are ignored. This and the next return
 * NULL, or a text that names the damage.
 */
const char *kavc_jpeg_read_tables(struct kavc_jpeg_headers *headers,
				  const struct kavc_jpeg_segment *segment);

const char *kavc_jpeg_read_scan_header(struct kavc_jpeg_headers *headers,
				       const struct kavc_jpeg_segment *segment,
				       struct kavc_jpeg_scan *scan);

/* By the first scan, all is known. Returns 0, or a refusal. */
int kavc_jpeg_describe(const struct kavc_jpeg_seen *seen,
		       const struct kavc_decoder_config *config,
		       struct kavc_stream_format *format,
		       struct kavc_error *error);

/* Whether scans have begun for every bit of every coefficient. */
bool kavc_jpeg_has_all_scans(const struct kavc_jpeg_seen *seen);

#endif
