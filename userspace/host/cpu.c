// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The processor probe. */
#include "userspace/host/private.h"

#ifdef __x86_64__
#include <cpuid.h>

#define XCR0_SSE_AND_YMM 0x6

static bool has_all(u32 bits, u32 wanted)
{
	return (bits & wanted) == wanted;
}

static bool has_avx2(void)
{
	u32 a, b, c, d;

	if (!__get_cpuid(1, &a, &b, &c, &d) ||
	    !has_all(c, bit_OSXSAVE | bit_AVX | bit_MOVBE | bit_POPCNT))
		return false;
	if (!__get_cpuid_count(7, 0, &a, &b, &c, &d) ||
	    !has_all(b, bit_AVX2 | bit_BMI | bit_BMI2))
		return false;
	if (!__get_cpuid(0x80000001, &a, &b, &c, &d) || !has_all(c, bit_LZCNT))
		return false;
	/* Volatile, since it faults if hoisted above the test of OSXSAVE. */
	asm volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
	return has_all(a, XCR0_SSE_AND_YMM);
}

static enum kavc_cpu find_best(void)
{
	return has_avx2() ? KAVC_CPU_AVX2 : KAVC_CPU_SCALAR;
}
#elif defined(__aarch64__)
/* Linux's ABI for arm64 includes it. */
static enum kavc_cpu find_best(void)
{
	return KAVC_CPU_NEON;
}
#else
static enum kavc_cpu find_best(void)
{
	return KAVC_CPU_SCALAR;
}
#endif

static enum kavc_cpu best;

static void probe(void)
{
	best = find_best();
}

enum kavc_cpu kavc_cpu_best(void)
{
	/* CPUID traps in a virtual machine, so ask only once. */
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	kavc_forbid(__func__, KAVC_IN_SECTION);
	pthread_once(&once, probe);
	return best;
}
