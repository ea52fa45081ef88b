/* SPDX-License-Identifier: GPL-2.0 */
/* The analysis as text: a table, CSV or JSON. */
#ifndef KAVC_CLI_LISTING_H
#define KAVC_CLI_LISTING_H

#include <stdio.h>

#include "summary.h"

/**
 * struct kavc_analysis - what a listing or a page is about
 * @name: of the input
 * @codec: its format
 * @macroblocks: JSON has them too
 * @summary: of the pictures before the one in hand
 */
struct kavc_analysis {
	const char *name;
	enum kavc_codec codec;
	bool macroblocks;
	struct kavc_summary summary;
};

/* It gets at least one picture before its end. */
struct kavc_listing {
	void (*picture)(FILE *file, const struct kavc_analysis *analysis,
			const struct kavc_measured *picture);
	/* May be NULL. */
	void (*end)(FILE *file, const struct kavc_analysis *analysis);
};

/* In table.c. */
extern const struct kavc_listing kavc_table_listing;
extern const struct kavc_listing kavc_csv_listing;
extern const char *const kavc_frame_part_names[];

/* In json.c. */
extern const struct kavc_listing kavc_json_listing;

/* These two write members of an object, without its braces. */
void kavc_put_picture_members(FILE *file, const struct kavc_measured *picture);
void kavc_put_summary_members(FILE *file, const struct kavc_analysis *analysis);

#endif
