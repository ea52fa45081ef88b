/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Splits a byte stream into NAL units (B.2) and unescapes them (7.4.1). */
#ifndef KAVC_H264_BYTESTREAM_H
#define KAVC_H264_BYTESTREAM_H

#include "codec/core/bit_reader.h"

/* A private copy of a NAL unit, with KAVC_BITS_PADDING zeros after it. */
struct kavc_nal {
	u8 *data;
	u32 size;
	u32 capacity;
	/* The last byte that is not zero, which holds the stop bit, or 0. */
	u32 last;
	/* The emulation prevention bytes that were left out. */
	u32 escapes;
};

struct kavc_bytestream {
	/* Unless zero, no unit is given more room than this, whatever it has. */
	u32 max_room;
	/* Zero bytes held back, up to 3: they may belong to a start code. */
	u8 zeros;
	/* A start code has been seen, and not yet the end of its unit. */
	bool inside;
	/* There were bytes that belong to no unit. */
	bool stray;
};

enum kavc_split_stop {
	KAVC_SPLIT_INPUT_USED,
	KAVC_SPLIT_UNIT_ENDED,
	/* The next byte belongs to the unit, which has no room for it. */
	KAVC_SPLIT_NO_ROOM,
};

/*
 * Moves bytes from @data to @nal and advances @used past them. A @nal without
 * capacity is not touched at all; a NULL one discards. The bounds hold even if
 * the bytes at @data change meanwhile.
 */
enum kavc_split_stop kavc_split_bytestream(struct kavc_bytestream *stream,
					   struct kavc_nal *nal, const u8 *data,
					   size_t size, size_t *used);

/* Makes room for more, up to @limit bytes. Returns 0, -E2BIG or -ENOMEM. */
int kavc_nal_grow(struct kavc_host *host, struct kavc_nal *nal, u32 limit);

void kavc_nal_free(struct kavc_host *host, struct kavc_nal *nal);

/* A reader that stands after the header and ends before the stop bit. */
void kavc_nal_open_reader(struct kavc_bit_reader *bits,
			  const struct kavc_nal *nal);

/* These two need a unit that is not empty. */
static inline int kavc_nal_type(const struct kavc_nal *nal)
{
	return nal->data[0] & 31;
}

static inline int kavc_nal_ref_idc(const struct kavc_nal *nal)
{
	return nal->data[0] >> 5 & 3;
}

#endif
