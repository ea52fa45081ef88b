/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Reference picture lists (8.2.4). */
#ifndef KAVC_H264_REF_LISTS_H
#define KAVC_H264_REF_LISTS_H

#include "codec/h264/dec/dpb.h"

/* The slot of a list entry for which the buffer has no picture. */
#define KAVC_SLOT_MISSING KAVC_DPB_SLOTS

struct kavc_list_entry {
	u8 slot;
	/* Those of the current picture's kind: one field, or both. */
	u8 fields;
	bool long_term;
};

/* Longer than any list: every field of every store, and one to shift out. */
#define KAVC_LIST_ROOM (2 * KAVC_DPB_SLOTS + 1)

struct kavc_ref_lists {
	struct kavc_list_entry entry[2][KAVC_LIST_ROOM];
};

/* Fills the active entries of both lists, for a slice of the current store. */
void kavc_build_ref_lists(struct kavc_ref_lists *lists, struct kavc_dpb *dpb,
			  const struct kavc_slice_header *header);

#endif
