/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Parses one block of each kind of scan (F.2.2, G.2). Coefficients are
 * dequantised at once, and wrap at 16 bits, which no sound picture reaches.
 * Faults are left in the reader.
 */
#ifndef KAVC_JPEG_DEC_BLOCKS_H
#define KAVC_JPEG_DEC_BLOCKS_H

#include "codec/jpeg/dec/picture.h"

static __always_inline u32 find_code(const u32 *lookup, u64 window)
{
	return kavc_vlc_find(lookup, KAVC_JPEG_ROOT_BITS, window);
}

/* Up to 15, as is the run. */
static __always_inline int size_of(u32 entry)
{
	return (u8)kavc_vlc_value(entry);
}

static __always_inline int run_of(u32 entry)
{
	return kavc_vlc_value(entry) >> 8;
}

/* Figure F.12, for the @size bits at the top of @window. @size is not 0. */
static __always_inline u32 extend(u64 window, int size)
{
	u64 sign = (s64)~window >> 63;

	return (((window ^ sign) >> (-size & 63)) ^ sign) - sign;
}

static __always_inline u32 read_dc(struct kavc_bit_reader *bits,
				   struct kavc_jpeg_member *member)
{
	u64 window = kavc_peek(bits);
	u32 entry = find_code(member->lookups[KAVC_JPEG_DC], window);
	int size = size_of(entry);
	u32 difference = extend(window << kavc_vlc_length(entry),
				kavc_max(size, 1));

	bits->failed |= !entry;
	bits->position += kavc_vlc_length(entry) + size;
	member->dc += (difference & -!!size) * member->order[0].step;
	return member->dc;
}

/*
 * Reads the coefficients from @k to @last. With a @mask, which is then kept up,
 * the scan is progressive. Returns the run of the EOB that ended it, or 0.
 */
static __always_inline int read_ac(struct kavc_bit_reader *bits,
				   const struct kavc_jpeg_member *member,
				   s16 *block, size_t k, size_t last, u64 *mask)
{
	const u32 *lookup = member->lookups[KAVC_JPEG_AC];
	u64 rest = kavc_peek(bits);

	do {
		/* The last window has 26 bits left, so the lookup need not wait. */
		u32 entry = find_code(lookup, rest);
		u64 window = kavc_peek(bits) << (entry & 63);
		int size = size_of(entry);

		bits->position += kavc_vlc_length(entry) + size;
		rest = window << size;
		k += run_of(entry);
		if (likely(size)) {
			block[member->order[k].place] = extend(window, size) *
							member->order[k].step;
			if (mask)
				*mask |= BIT_ULL(k & 63);
		} else if (run_of(entry) != KAVC_JPEG_LONGEST_RUN) {
			bits->failed |= !entry;
			return run_of(entry);
		}
	} while (++k <= last);
	bits->failed |= k > last + 1;
	return 0;
}

/* The blocks after this one that an EOB of this @run also ends. */
static __always_inline u32 read_eob_run(struct kavc_bit_reader *bits, int run)
{
	return BIT(run) - 1 + kavc_read_bits(bits, run);
}

/* Reads one more bit for each coefficient in @known. */
static __always_inline void correct(struct kavc_bit_reader *bits,
				    const struct kavc_jpeg_member *member,
				    s16 *block, u64 known)
{
	for (; known; known &= known - 1) {
		int k = __builtin_ctzll(known);
		s16 *coef = &block[member->order[k].place];
		int step = member->order[k].step & -kavc_read_flag(bits);
		int sign = *coef >> 15;

		*coef += (step ^ sign) - sign;
	}
}

/* G.1.2.3, for the coefficients in @band. Returns the new run of EOBs. */
static __always_inline u32 refine_ac(struct kavc_bit_reader *bits,
				     const struct kavc_jpeg_member *member,
				     s16 *block, u64 band, u64 *mask)
{
	u64 known = *mask & band, zeros = ~*mask & band;
	u32 eob_run = 0;

	while (known | zeros) {
		u64 window = kavc_peek(bits);
		u32 entry = find_code(member->lookups[KAVC_JPEG_AC], window);
		int size = size_of(entry), run = run_of(entry), k;

		bits->position += kavc_vlc_length(entry) + size;
		bits->failed |= !entry || size > 1;
		if (!size && run != KAVC_JPEG_LONGEST_RUN) {
			eob_run = read_eob_run(bits, run);
			break;
		}
		while (run--)
			zeros &= zeros - 1;
		if (unlikely(!zeros)) {
			bits->failed = true;
			break;
		}
		k = __builtin_ctzll(zeros);
		zeros &= zeros - 1;
		correct(bits, member, block, known & (BIT_ULL(k) - 1));
		known &= -BIT_ULL(k);
		if (size) {
			block[member->order[k].place] =
				extend(window << kavc_vlc_length(entry), 1) *
				member->order[k].step;
			*mask |= BIT_ULL(k);
		}
	}
	correct(bits, member, block, known);
	return eob_run;
}

#endif
