/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded input, and a way to run a routine in each instruction set. */
#ifndef KAVC_KUNIT_HARNESS_H
#define KAVC_KUNIT_HARNESS_H

#include <kunit/test.h>

#include "codec/core/isa.h"

/* Scalar first, then the machine's vector set, then KAVC_CPU_BEST, i.e. 0. */
static inline enum kavc_cpu kavc_test_next_cpu(enum kavc_cpu cpu)
{
	return cpu == kavc_cpu_best() ? KAVC_CPU_BEST : kavc_cpu_best();
}

/* Calls a routine of KAVC_DECLARE_ISA() in a vector section of its own. */
#define kavc_test_run(cpu, ...)                   \
	do {                                      \
		enum kavc_cpu cpu_ = (cpu);       \
		kavc_section_begin(cpu_);         \
		kavc_dispatch(cpu_, __VA_ARGS__); \
		kavc_section_end(cpu_);           \
	} while (0)

static inline void kavc_test_need_vectors(struct kunit *test)
{
	if (kavc_cpu_best() == KAVC_CPU_SCALAR)
		kunit_skip(test, "this machine has no vector set");
}

/* Zeroed, and freed when the case ends. */
static inline void *kavc_test_alloc(struct kunit *test, size_t size)
{
	void *memory = kunit_kzalloc(test, size, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, memory);
	return memory;
}

/* The same, aligned as kavc_alloc() does it. */
static inline void *kavc_test_alloc_aligned(struct kunit *test, size_t size)
{
	u8 *memory = kavc_test_alloc(test, size + KAVC_ALLOC_ALIGN);

	return memory + -(unsigned long)memory % KAVC_ALLOC_ALIGN;
}

/* From @low to @high inclusive. Only the generator's high bits are good. */
static inline int kavc_test_draw(u64 *seed, int low, int high)
{
	*seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
	return low + ((*seed >> 32) * (u32)(high - low + 1) >> 32);
}

static inline bool kavc_test_one_in(u64 *seed, int odds)
{
	return kavc_test_draw(seed, 1, odds) == 1;
}

/* The same, with each end of the range drawn one time in four. */
static inline int kavc_test_draw_extreme(u64 *seed, int low, int high)
{
	if (kavc_test_one_in(seed, 2))
		return kavc_test_one_in(seed, 2) ? low : high;
	return kavc_test_draw(seed, low, high);
}

static inline void kavc_test_noise(u64 *seed, void *memory, size_t size)
{
	u8 *bytes = memory;

	while (size--)
		*bytes++ = kavc_test_draw(seed, 0, 255);
}

/* Noise, or only black and white, which drives sums to their bounds. */
static inline void kavc_test_samples(u64 *seed, u8 *samples, size_t count)
{
	int blacks = kavc_test_draw(seed, 0, 8);

	if (kavc_test_one_in(seed, 2)) {
		kavc_test_noise(seed, samples, count);
		return;
	}
	while (count--)
		*samples++ = kavc_test_draw(seed, 0, 7) < blacks ? 0 : 255;
}

/* The offset of the first byte that differs, or -1. */
static inline int kavc_test_mismatch(const void *one, const void *other,
				     int size)
{
	const u8 *a = one, *b = other;
	int i;

	for (i = 0; i < size; i++)
		if (a[i] != b[i])
			return i;
	return -1;
}

#define KAVC_ASSERT_SAME(test, got, wanted, size, ...)                       \
	KUNIT_ASSERT_EQ_MSG(test, kavc_test_mismatch(got, wanted, size), -1, \
			    __VA_ARGS__)

#endif
