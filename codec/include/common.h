/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the core's clients and its hosts both need. */
#ifndef KAVC_COMMON_H
#define KAVC_COMMON_H

#ifdef __KERNEL__
#include <linux/errno.h>
#include <linux/types.h>
#else
#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef unsigned long long u64;
typedef int8_t s8;
typedef int16_t s16;
typedef int32_t s32;
typedef long long s64;
#endif

#define KAVC_MAX_THREADS 32

/**
 * enum kavc_cpu - the instruction set that the core uses
 * @KAVC_CPU_BEST: whatever kavc_cpu_best() answers
 * @KAVC_CPU_SCALAR: plain C
 * @KAVC_CPU_AVX2: AVX2 with BMI1, BMI2, LZCNT, MOVBE and POPCNT
 * @KAVC_CPU_NEON: Advanced SIMD on arm64
 *
 * The choice changes the speed and never the bytes.
 */
enum kavc_cpu {
	KAVC_CPU_BEST,
	KAVC_CPU_SCALAR,
	KAVC_CPU_AVX2,
	KAVC_CPU_NEON,
};

/**
 * struct kavc_error - why a call was refused
 * @text: one line without a newline; it names the value and the limit
 */
struct kavc_error {
	char text[160];
};

/*
 * One host serves one encoder or decoder. The core owns no threads: one
 * "client" thread at a time makes all calls but *_run_task(), which any number
 * of "workers", the client among them, may call at once.
 */
struct kavc_host;

/**
 * kavc_cpu_best() - probe the processor
 *
 * Return: The fastest set that both it and this build have; not KAVC_CPU_BEST.
 */
enum kavc_cpu kavc_cpu_best(void);

#endif
