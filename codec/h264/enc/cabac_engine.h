/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The arithmetic encoder (9.3.4). The low end of its interval is a long number
 * that leaves 32 bits at a time; a word is held back until no carry can reach
 * it. Like the bit writer, it checks no bounds.
 */
#ifndef KAVC_H264_ENC_CABAC_ENGINE_H
#define KAVC_H264_ENC_CABAC_ENGINE_H

#include "codec/h264/enc/prices.h"

/* The bits of codIRange. */
#define KAVC_RANGE_BITS 9

/* Hot code keeps this in a local variable. */
struct kavc_cabac_interval {
	/* KAVC_RANGE_BITS and @queued more, and a carry above them. */
	u64 low;
	u32 range;
	u32 queued;
	/* Of the slice so far. */
	u32 bins;
};

struct kavc_cabac_output {
	u8 *next;
	/* The words not yet written: @first_held, and the rest all ones. */
	u32 held;
	u32 first_held;
};

/* What a bin does in a state. */
struct kavc_cabac_step {
	/* A byte for each qCodIRangeIdx. */
	u32 lps_ranges;
	u8 next[2];
} __aligned(8);

struct kavc_cabac_writer {
	struct kavc_cabac_interval interval;
	struct kavc_cabac_output output;
	u8 states[KAVC_CABAC_CONTEXTS];

	/* Taking a macroblock back leaves those from here on as they are. */
	struct kavc_bin_counts counts;
	struct kavc_cabac_step steps[128];
};

static inline void kavc_cabac_init_steps(struct kavc_cabac_writer *cabac)
{
	int state;

	for (state = 0; state < ARRAY_SIZE(cabac->steps); state++)
		cabac->steps[state] = (struct kavc_cabac_step){
			kavc_load32(kavc_h264_range_lps[state / 2]),
			{ kavc_cabac_next_state(state, 0),
			  kavc_cabac_next_state(state, 1) },
		};
}

static inline void kavc_cabac_begin(struct kavc_cabac_writer *cabac, u8 *next)
{
	cabac->interval = (struct kavc_cabac_interval){
		.range = 510,
		.bins = cabac->interval.bins,
	};
	cabac->output = (struct kavc_cabac_output){ .next = next };
}

/* The bits since @start, as a decoder's renormalisations count them. */
static __always_inline u32
kavc_cabac_bits(const struct kavc_cabac_writer *cabac, const u8 *start)
{
	return 8 * (cabac->output.next - start) + 32 * cabac->output.held +
	       cabac->interval.queued;
}

static inline void kavc_cabac_release(struct kavc_cabac_output *output,
				      u32 carry)
{
	u32 word = output->first_held + carry;

	for (; output->held; output->held--, word = carry - 1) {
		kavc_store32(output->next, __builtin_bswap32(word));
		output->next += 4;
	}
}

/* @word has the carry as a 33rd bit. */
static noinline __maybe_unused void
kavc_cabac_emit(struct kavc_cabac_output *output, u64 word)
{
	if (likely(word != U32_MAX || !output->held)) {
		kavc_cabac_release(output, word >> 32);
		output->first_held = word;
	}
	output->held++;
}

static __always_inline void kavc_cabac_queue(struct kavc_cabac_writer *cabac,
					     struct kavc_cabac_interval *at,
					     u32 bits)
{
	at->queued += bits;
	if (unlikely(at->queued >= 32)) {
		at->queued -= 32;
		bits = KAVC_RANGE_BITS + at->queued;
		kavc_cabac_emit(&cabac->output, at->low >> bits);
		at->low &= BIT_ULL(bits) - 1;
	}
}

static __always_inline void kavc_cabac_renormalise(
	struct kavc_cabac_writer *cabac, struct kavc_cabac_interval *at)
{
	u32 shift = __builtin_clz(at->range) - (32 - KAVC_RANGE_BITS);

	at->range <<= shift;
	at->low <<= shift;
	kavc_cabac_queue(cabac, at, shift);
}

/* @bin is 0 or 1. */
static __always_inline void kavc_cabac_put(struct kavc_cabac_writer *cabac,
					   struct kavc_cabac_interval *at,
					   size_t context, size_t bin)
{
	size_t state = cabac->states[context];
	const struct kavc_cabac_step *step = &cabac->steps[state];
	u32 lps = step->lps_ranges >> (at->range >> 3 & 24) & 0xff;
	u32 less_likely = -((state ^ bin) & 1);
	u32 mps = at->range - lps;

	cabac->states[context] = step->next[bin];
	cabac->counts.of[context][bin]++;
	at->bins++;
	at->low += mps & less_likely;
	at->range = mps ^ ((mps ^ lps) & less_likely);
	kavc_cabac_renormalise(cabac, at);
}

/* At most sixteen. */
static __always_inline void
kavc_cabac_put_bypass(struct kavc_cabac_writer *cabac,
		      struct kavc_cabac_interval *at, u32 count, u32 bins)
{
	at->bins += count;
	at->low = (at->low << count) + bins * at->range;
	kavc_cabac_queue(cabac, at, count);
}

/* A terminating bin of zero. */
static __always_inline void kavc_cabac_go_on(struct kavc_cabac_writer *cabac)
{
	cabac->interval.bins++;
	cabac->interval.range -= 2;
	kavc_cabac_renormalise(cabac, &cabac->interval);
}

/*
 * A terminating bin of one, whose last bit is the rbsp_stop_one_bit (9.3.4.5).
 * Returns the next whole byte.
 */
static inline u8 *kavc_cabac_end(struct kavc_cabac_writer *cabac)
{
	struct kavc_cabac_interval *at = &cabac->interval;
	struct kavc_cabac_output *output = &cabac->output;
	u64 low = (at->low + at->range - 2) | 1;
	u32 bits = KAVC_RANGE_BITS + at->queued;

	at->bins++;
	kavc_cabac_release(output, low >> bits);
	kavc_store64(output->next, __builtin_bswap64(low << (64 - bits)));
	return output->next + DIV_ROUND_UP(bits, 8);
}

#endif
