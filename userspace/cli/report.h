/* SPDX-License-Identifier: GPL-2.0 */
/* What the tool says on standard error, and how it exits. */
#ifndef KAVC_CLI_REPORT_H
#define KAVC_CLI_REPORT_H

#include "codec/include/common.h"

#define KAVC_PRINTF(text) __attribute__((format(printf, text, text + 1)))
#define KAVC_COUNT(array) (sizeof(array) / sizeof(*(array)))

/*
 * The exit status. Unless it says otherwise, a function of the tool that
 * returns an int returns one of these, and has already named the cause.
 */
enum kavc_status {
	KAVC_DONE,
	KAVC_FAILED,
	KAVC_USAGE,
	KAVC_DAMAGED,
};

/* Print one line, and return the status that they are named after. */
KAVC_PRINTF(1) int kavc_failed(const char *format, ...);
KAVC_PRINTF(1) int kavc_misused(const char *format, ...);
KAVC_PRINTF(1) int kavc_damaged(const char *format, ...);

/* Prints one line, unless the user asked for quiet. */
KAVC_PRINTF(1) void kavc_note(const char *format, ...);

/* Prints one line that the user asked for. */
KAVC_PRINTF(1) void kavc_result(const char *format, ...);

void kavc_report_quietly(void);

void kavc_progress_start(void);
/* Shown only on a terminal, and a few times a second. */
void kavc_progress(u64 frames, u64 coded_bytes);
double kavc_progress_seconds(void);

#endif
