/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The sums behind struct kavc_picture_stats, for the decoder and the encoder. */
#ifndef KAVC_H264_TALLY_H
#define KAVC_H264_TALLY_H

#include "codec/h264/common/mb.h"
#include "codec/include/picture.h"

struct kavc_tally {
	u64 bytes;
	u32 mbs;
	u32 intra_mbs;
	u32 skipped_mbs;
	/* As the filter takes them: 0 for I_PCM, the one before for a skip. */
	u32 qp_sum;
};

/* For records that are final, and best still in the cache. */
static inline void kavc_tally_mbs(struct kavc_tally *tally,
				  const struct kavc_mb *mb, int count)
{
	struct kavc_tally sums = *tally;

	for (sums.mbs += count; count; count--, mb++) {
		sums.intra_mbs += !!(mb->flags & KAVC_MB_INTRA);
		sums.skipped_mbs += !!(mb->flags & KAVC_MB_SKIP);
		sums.qp_sum += mb->qp[0];
	}
	*tally = sums;
}

static inline void kavc_tally_add(struct kavc_tally *tally,
				  const struct kavc_tally *part)
{
	tally->bytes += part->bytes;
	tally->mbs += part->mbs;
	tally->intra_mbs += part->intra_mbs;
	tally->skipped_mbs += part->skipped_mbs;
	tally->qp_sum += part->qp_sum;
}

/* Whatever the tally lacks of @frame_mbs was made up. */
static inline struct kavc_picture_stats
kavc_tally_stats(const struct kavc_tally *tally, u32 frame_mbs)
{
	u32 mbs = tally->mbs;

	return (struct kavc_picture_stats){
		.bytes = min_t(u64, tally->bytes, U32_MAX),
		.qp = mbs ? (tally->qp_sum + mbs / 2) / mbs : 0,
		.intra_mbs = tally->intra_mbs,
		.inter_mbs = mbs - tally->intra_mbs - tally->skipped_mbs,
		.skipped_mbs = tally->skipped_mbs,
		.concealed_mbs = frame_mbs - mbs,
	};
}

#endif
