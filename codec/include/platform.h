/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The seam between the codec core and its host: the module or a process.
 * The host defines struct kavc_host, kavc_cpu_best() and the functions here.
 */
#ifndef KAVC_PLATFORM_H
#define KAVC_PLATFORM_H

#include "common.h"

#define KAVC_ALLOC_ALIGN 64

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
