// SPDX-License-Identifier: GPL-2.0
/* The part of the platform seam that concerns the processor. */
#include <linux/bits.h>
#include <linux/preempt.h>
#include <linux/sched.h>

#include "codec/include/platform.h"
#include "compat.h"

#ifdef CONFIG_X86_64
#include <asm/cpufeature.h>
#include <asm/fpu/api.h>
#endif

#if defined(CONFIG_X86_64) && defined(CONFIG_UML)

struct cpuid_leaf {
	u32 eax, ebx, ecx, edx;
};

static struct cpuid_leaf read_cpuid(u32 leaf)
{
	struct cpuid_leaf r;

	asm("cpuid"
	    : "=a"(r.eax), "=b"(r.ebx), "=c"(r.ecx), "=d"(r.edx)
	    : "a"(leaf), "c"(0));
	return r;
}

/* User-Mode Linux has no view of the state that its host saves. */
static bool has_vectors(void)
{
	const u32 movbe_popcnt_osxsave = BIT(22) | BIT(23) | BIT(27);
	const u32 bmi1_avx2_bmi2 = BIT(3) | BIT(5) | BIT(8);
	const u32 xmm_ymm = BIT(1) | BIT(2);
	const u32 lzcnt = BIT(5);
	u32 saved;

	if (read_cpuid(0).eax < 7 ||
	    ~read_cpuid(1).ecx & movbe_popcnt_osxsave ||
	    ~read_cpuid(7).ebx & bmi1_avx2_bmi2 ||
	    ~read_cpuid(0x80000001).ecx & lzcnt)
		return false;

	asm volatile("xgetbv" : "=a"(saved) : "c"(0) : "edx");
	return !(~saved & xmm_ymm);
}

/* Its kernel_fpu_begin() is empty, and would hide a sleep in a section. */
void kavc_simd_begin(void)
{
	preempt_disable();
}

void kavc_simd_end(void)
{
	preempt_enable();
}

#elif defined(CONFIG_X86_64)

static bool has_vectors(void)
{
	return boot_cpu_has(X86_FEATURE_AVX2) &&
	       boot_cpu_has(X86_FEATURE_BMI1) &&
	       boot_cpu_has(X86_FEATURE_BMI2) &&
	       boot_cpu_has(X86_FEATURE_ABM) &&
	       boot_cpu_has(X86_FEATURE_MOVBE) &&
	       boot_cpu_has(X86_FEATURE_POPCNT) &&
	       cpu_has_xfeatures(XFEATURE_MASK_SSE | XFEATURE_MASK_YMM, NULL);
}

void kavc_simd_begin(void)
{
	kernel_fpu_begin();
}

void kavc_simd_end(void)
{
	kernel_fpu_end();
}

#elif defined(CONFIG_ARM64)

static bool has_vectors(void)
{
	return cpu_has_neon();
}

void kavc_simd_begin(void)
{
	kavc_neon_begin();
}

void kavc_simd_end(void)
{
	kavc_neon_end();
}

#else /* The core has no vector code for this architecture. */

static bool has_vectors(void)
{
	return false;
}

void kavc_simd_begin(void)
{
}

void kavc_simd_end(void)
{
}

#endif

enum kavc_cpu kavc_cpu_best(void)
{
	if (!has_vectors())
		return KAVC_CPU_SCALAR;
	return IS_ENABLED(CONFIG_ARM64) ? KAVC_CPU_NEON : KAVC_CPU_AVX2;
}

void kavc_yield(void)
{
	cond_resched();
}
