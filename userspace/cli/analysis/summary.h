/* SPDX-License-Identifier: GPL-2.0 */
/* Sums and histograms over pictures. */
#ifndef KAVC_CLI_SUMMARY_H
#define KAVC_CLI_SUMMARY_H

#include "blocks.h"

#define KAVC_PICTURE_TYPES (KAVC_PICTURE_B + 1)
#define KAVC_MAX_BINS 9

/* Of header, and then by &enum kavc_purpose. */
#define KAVC_BIT_PARTS (1 + KAVC_PURPOSES)
extern const char *const kavc_part_names[KAVC_BIT_PARTS];

/* Over some pictures. */
struct kavc_totals {
	u64 pictures;
	double qp_sum;
	u64 bits;
	u64 parts[KAVC_BIT_PARTS];
	u64 mbs;
	u64 skipped_mbs;
};

void kavc_totals_add(struct kavc_totals *totals,
		     const struct kavc_totals *more);
struct kavc_totals kavc_totals_of(const struct kavc_measured *picture);

enum kavc_histogram_id {
	KAVC_OF_KINDS,
	KAVC_OF_INTER_SIZES,
	KAVC_OF_INTRA_SIZES,
	KAVC_OF_MODES_16X16,
	KAVC_OF_MODES_8X8,
	KAVC_OF_MODES_4X4,
	KAVC_OF_VECTOR_LENGTHS,
	KAVC_HISTOGRAMS,
};

struct kavc_histogram {
	/* For JSON, and for people. */
	const char *key;
	const char *title;
	int bins;
	const char *const *labels;
};

extern const struct kavc_histogram kavc_histograms[KAVC_HISTOGRAMS];

/**
 * struct kavc_summary - starts all zero
 * @all: the pictures so far
 * @by_type: the same, by &enum kavc_picture_type
 * @samples: the luma samples in each bin of each histogram
 * @format: of the first frame that came out
 */
struct kavc_summary {
	struct kavc_totals all;
	struct kavc_totals by_type[KAVC_PICTURE_TYPES];
	u64 samples[KAVC_HISTOGRAMS][KAVC_MAX_BINS];
	struct kavc_stream_format format;
};

void kavc_summary_add(struct kavc_summary *summary,
		      const struct kavc_measured *picture);

#endif
