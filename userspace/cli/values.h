/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers, sizes and rates as text. Each parser says whether it took it all. */
#ifndef KAVC_CLI_VALUES_H
#define KAVC_CLI_VALUES_H

#include "codec/include/picture.h"

/* A name for a value. A list of these ends with a NULL name. */
struct kavc_choice {
	const char *name;
	u32 value;
};

/* Whether @text, in either case, is one of @names, of which any may be NULL. */
bool kavc_is_among(const char *text, const char *const *names, size_t count);

bool kavc_parse_number(const char *text, u32 *number);

/* Two numbers with one of @separators between them. */
bool kavc_parse_pair(const char *text, const char *separators, u32 *first,
		     u32 *second);

/* 2500000, 2500k or 2.5M. */
bool kavc_parse_scaled(const char *text, u64 *number);

/* 30, 12.5 or 30000/1001, above zero; 29.97 and its kin mean the latter. */
bool kavc_parse_ratio(const char *text, struct kavc_ratio *ratio);

/* 1280x720, or a name such as 720p or cif. */
bool kavc_parse_size(const char *text, u32 *width, u32 *height);

/* The whole number or NTSC rate that a coarse clock made @rate of, or @rate. */
struct kavc_ratio kavc_usual_rate(struct kavc_ratio rate);

/* In lowest terms; 0/0 if either term is zero. */
struct kavc_ratio kavc_ratio(u32 num, u32 den);

#endif
