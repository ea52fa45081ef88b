/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Choosing an instruction set. Hot code is written once, in a *_tmpl.c file,
 * and built once per set by a unit that first includes that set's isa_*.h.
 * Ordinary units enter it through kavc_dispatch(), once per batch.
 */
#ifndef KAVC_CORE_ISA_H
#define KAVC_CORE_ISA_H

#include "codec/core/base.h"

/* An architecture has at most one set beside plain C. */
#if defined(__x86_64__)
#define KAVC_CPU_VECTOR KAVC_CPU_AVX2
#define KAVC_VECTOR(name) name##_avx2
#elif defined(__aarch64__)
#define KAVC_CPU_VECTOR KAVC_CPU_NEON
#define KAVC_VECTOR(name) name##_neon
#endif

#ifdef KAVC_CPU_VECTOR
#define KAVC_DECLARE_ISA(type, name, ...) \
	type name##_scalar(__VA_ARGS__), KAVC_VECTOR(name)(__VA_ARGS__)
#define kavc_dispatch(cpu, name, ...)                                \
	((cpu) == KAVC_CPU_VECTOR ? KAVC_VECTOR(name)(__VA_ARGS__) : \
				    name##_scalar(__VA_ARGS__))
#else
#define KAVC_DECLARE_ISA(type, name, ...) type name##_scalar(__VA_ARGS__)
#define kavc_dispatch(cpu, name, ...) name##_scalar(__VA_ARGS__)
#endif

/* Every kavc_dispatch() stands between these two. */
static inline void kavc_section_begin(enum kavc_cpu cpu)
{
	if (cpu != KAVC_CPU_SCALAR)
		kavc_simd_begin();
}

static inline void kavc_section_end(enum kavc_cpu cpu)
{
	if (cpu != KAVC_CPU_SCALAR)
		kavc_simd_end();
}

/* Resolves KAVC_CPU_BEST, and refuses a set that this machine lacks. */
int kavc_resolve_cpu(enum kavc_cpu *cpu, struct kavc_error *error);

#endif
