/* SPDX-License-Identifier: GPL-2.0 */
/* The analysis as one page of HTML, of bounded size. */
#ifndef KAVC_CLI_PAGE_H
#define KAVC_CLI_PAGE_H

#include "listing.h"

#define KAVC_PAGE_COLUMNS 1024

/**
 * struct kavc_page - a page being written; all zero at first, but for @file
 * @file: where to
 * @drawn: the pictures that can be stepped through, which are the first ones
 * @bytes: that those have taken
 * @first: the number of the first picture
 * @doublings: the log2 of the pictures in a column of the chart
 * @columns: of the chart, which has all pictures
 */
struct kavc_page {
	FILE *file;
	u32 drawn;
	size_t bytes;
	u64 first;
	u32 doublings;
	struct kavc_totals columns[KAVC_PAGE_COLUMNS];
};

/* Whether the next picture will be drawn. Once false, it stays so. */
bool kavc_page_has_room(const struct kavc_page *page);

/* As the members of &struct kavc_listing. */
int kavc_page_add(struct kavc_page *page, const struct kavc_analysis *analysis,
		  const struct kavc_measured *picture);
void kavc_page_end(struct kavc_page *page,
		   const struct kavc_analysis *analysis);

#endif
