// SPDX-License-Identifier: GPL-2.0
/* Messages and the progress line. */
#include <ctype.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "report.h"

#define PROGRESS_SECONDS 0.25

static bool quiet;

static struct {
	bool wanted;
	double start;
	double next;
	int columns; /* that the line now covers */
} progress;

static __attribute__((format(printf, 1, 0))) void say(const char *format,
						      va_list args)
{
	char line[2 * PATH_MAX];

	vsnprintf(line, sizeof(line), format, args);
	/* A file name or a header may hold anything. */
	for (char *c = line; *c; c++)
		if (iscntrl((unsigned char)*c))
			*c = '?';
	if (progress.columns)
		fprintf(stderr, "\r%*s\r", progress.columns, "");
	progress.columns = 0;
	fprintf(stderr, "kavc: %s\n", line);
}

int kavc_failed(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args);
	va_end(args);
	return KAVC_FAILED;
}

int kavc_misused(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args);
	va_end(args);
	return KAVC_USAGE;
}

int kavc_damaged(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args);
	va_end(args);
	return KAVC_DAMAGED;
}

void kavc_note(const char *format, ...)
{
	va_list args;

	if (quiet)
		return;
	va_start(args, format);
	say(format, args);
	va_end(args);
}

void kavc_result(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args);
	va_end(args);
}

void kavc_report_quietly(void)
{
	quiet = true;
}

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

void kavc_progress_start(void)
{
	progress.wanted = !quiet && isatty(STDERR_FILENO);
	progress.start = now();
}

double kavc_progress_seconds(void)
{
	double seconds = now() - progress.start;

	/* Callers divide by it, and a guest's clock may be coarse. */
	return seconds > 1e-6 ? seconds : 1e-6;
}

void kavc_progress(u64 frames, u64 coded_bytes)
{
	double seconds;
	char line[80];

	if (!progress.wanted)
		return;
	seconds = kavc_progress_seconds();
	if (seconds < progress.next)
		return;
	progress.next = seconds + PROGRESS_SECONDS;
	snprintf(line, sizeof(line), "frame %llu, %.1f frames/s, %llu kB",
		 frames, frames / seconds, coded_bytes / 1000);
	/* Padded, to cover a longer line before it. */
	fprintf(stderr, "\r%-*s", progress.columns, line);
	progress.columns = strlen(line);
}
