/* SPDX-License-Identifier: GPL-2.0 */
/* Writes text from outside, such as a file's name, so that it stays text. */
#ifndef KAVC_CLI_MARKUP_H
#define KAVC_CLI_MARKUP_H

#include <stdio.h>

#include "codec/include/common.h"

/*
 * Defines @name as the text of the file at @path, from the top of the tree.
 * userspace/build.mk must make the object depend on that file.
 */
#define KAVC_EMBED(name, path)                                  \
	extern const char name[];                               \
	asm(".pushsection .rodata\n" #name ":\n.incbin \"" path \
	    "\"\n.byte 0\n"                                     \
	    ".popsection")

/* Each of these replaces control characters, and bytes that are not UTF-8. */

/* For an element's content or a quoted attribute, in HTML or SVG. */
void kavc_put_html(FILE *file, const char *text);

/* A whole string with its quotes, which is safe within <script> too. */
void kavc_put_json(FILE *file, const char *text);

/* A whole field, which no spreadsheet takes for a formula. */
void kavc_put_csv(FILE *file, const char *text);

void kavc_put_base64(FILE *file, const u8 *data, size_t size);

#endif
