/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The seam between the codec core and its host: the module or a process.
 * The host defines struct kavc_host and the functions declared here.
 */
#ifndef KAVC_PLATFORM_H
#define KAVC_PLATFORM_H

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

#define KAVC_ALLOC_ALIGN 64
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
 * kavc_alloc() - get zeroed memory, aligned to KAVC_ALLOC_ALIGN
 * @host: whose budget pays for it
 * @size: bytes, above zero
 *
 * Context: The client thread, outside the lock and vector sections. May sleep.
 * Return: The memory, or NULL.
 */
void *kavc_alloc(struct kavc_host *host, size_t size);

/**
 * kavc_free() - give memory back
 * @host: as for kavc_alloc()
 * @memory: what kavc_alloc() returned, or NULL
 * @size: as for kavc_alloc()
 *
 * Context: As for kavc_alloc().
 */
void kavc_free(struct kavc_host *host, void *memory, size_t size);

/**
 * kavc_lock() - take the lock that guards the task queue
 * @host: the lock's owner
 *
 * It is held briefly and never across a sleep, so a spinlock will do.
 */
void kavc_lock(struct kavc_host *host);

/**
 * kavc_unlock() - release what kavc_lock() took
 * @host: the lock's owner
 */
void kavc_unlock(struct kavc_host *host);

/**
 * kavc_wake_worker() - say that one more task is ready
 * @host: whose workers to wake
 *
 * The host sees to it that some thread calls *_run_task() from now on until
 * that returns false. The core calls this without the lock.
 */
void kavc_wake_worker(struct kavc_host *host);

/**
 * kavc_wake_client() - say that a call that had to wait may now succeed
 * @host: whose client to wake
 *
 * Called from *_run_task(), without the lock.
 */
void kavc_wake_client(struct kavc_host *host);

/**
 * kavc_pick_task() - choose among the ready tasks
 * @host: whose tasks they are
 * @ready: how many there are, at least two
 *
 * Context: Under the lock.
 * Return: 0 for the most urgent. A test host shuffles, with any index below
 * @ready.
 */
u32 kavc_pick_task(struct kavc_host *host, u32 ready);

/**
 * kavc_cpu_best() - probe the processor
 *
 * Return: The fastest set that both it and this build have; not KAVC_CPU_BEST.
 */
enum kavc_cpu kavc_cpu_best(void);

/**
 * kavc_simd_begin() - open a section in which vector registers may be used
 *
 * Sections do not nest, last some 100 us, and hold no other call of this seam.
 */
void kavc_simd_begin(void);

/**
 * kavc_simd_end() - close what kavc_simd_begin() opened
 */
void kavc_simd_end(void);

/**
 * kavc_yield() - let other threads run
 *
 * Context: Between steps of long work, outside the lock and vector sections.
 */
void kavc_yield(void);

#endif
