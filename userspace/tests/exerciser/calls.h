/* SPDX-License-Identifier: GPL-2.0 */
/* Every call into the driver goes through these, to be watched and counted. */
#ifndef KAVC_EXERCISER_CALLS_H
#define KAVC_EXERCISER_CALLS_H

#include "codec/core/base.h"

#define __noreturn __attribute__((__noreturn__))

#define MAX_THREADS 8
/* Only ends a hang; far above what any call takes, even under emulation. */
#define HANG_SECONDS 90

enum counter {
	IOCTLS,
	INTERRUPTED,
	SESSIONS,
	REFUSED_SESSIONS,
	DECODED,
	ENCODED,
	OLDER_DECODED,
	OLDER_ENCODED,
	JPEG_DECODED,
	JPEG_ENCODED,
	DECODER_DRAINS,
	ENCODER_DRAINS,
	SIZE_CHANGES,
	IMPORTS,
	MAPPINGS,
	REWRITES,
	STREAMS,
	DAMAGED_FRAMES,
	FAILED_STREAMS,
	HEALTHY_DECODES,
	HEALTHY_ENCODES,
	COUNTERS
};

/* Unless 0, no ioctl's result may hold this. */
extern u32 forbidden_word;

void count(enum counter counter);
u64 counted(enum counter counter);
void print_counters(void);

__noreturn __printf(1, 2) void die(const char *format, ...);

/* Returns in a child. The parent exits with its status, or if a call hangs. */
void start_watchdog(void);
/* A thread that asks for @signals gets one whenever it lingers in a call. */
void watch_this_thread(bool signals);
/* What the thread is at, for the report of a failure. */
__printf(1, 2) void set_context(const char *format, ...);

/* These return a negative errno on failure. */
int call_open(bool decoder);
int call_open_jpeg(bool decoder);
int call_ioctl(int fd, u32 request, void *argument);
int call_poll(int fd, short events, int timeout_ms);
int call_mmap(int fd, u32 offset, size_t size, int flags, u8 **memory);

void call_munmap(void *memory, size_t size);
void call_close(int fd);
/* Moves @fd to @place, and so closes what was there. */
void call_replace(int place, int fd);

#endif
