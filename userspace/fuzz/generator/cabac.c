// SPDX-License-Identifier: GPL-2.0
/* The arithmetic encoder, bit by bit as in 9.3.4, and two binarisations. */
#include "userspace/fuzz/generator/state.h"

void cabac_start(struct generator *gen)
{
	gen->cabac.low = 0;
	gen->cabac.range = 510;
	gen->cabac.outstanding = 0;
	gen->cabac.first_bit = true;
}

void cabac_start_slice(struct generator *gen)
{
	int i;

	put_alignment(gen, true);
	for (i = 0; i < KAVC_CABAC_CONTEXTS; i++)
		gen->cabac.states[i] =
			kavc_cabac_first_state(gen->slice.cabac_set, i,
					       gen->slice.qp);
	cabac_start(gen);
}

static void settle(struct generator *gen, bool bit)
{
	struct cabac *cabac = &gen->cabac;

	if (!cabac->first_bit)
		put_flag(gen, bit);
	cabac->first_bit = false;
	for (; cabac->outstanding; cabac->outstanding--)
		put_flag(gen, !bit);
}

/* Takes the top bit from a codILow that has just been doubled. */
static void shift_out(struct generator *gen)
{
	struct cabac *cabac = &gen->cabac;

	if (cabac->low >= 1024) {
		cabac->low -= 1024;
		settle(gen, true);
	} else if (cabac->low >= 512) {
		cabac->low -= 512;
		cabac->outstanding++;
	} else {
		settle(gen, false);
	}
}

static void renormalise(struct generator *gen)
{
	for (; gen->cabac.range < 256; gen->cabac.range *= 2) {
		gen->cabac.low *= 2;
		shift_out(gen);
	}
}

bool put_bin(struct generator *gen, int context, bool bin)
{
	struct cabac *cabac = &gen->cabac;
	u8 state = cabac->states[context];
	u32 lps = kavc_h264_range_lps[state / 2][cabac->range >> 6 & 3];

	cabac->range -= lps;
	if (bin != (state & 1)) {
		cabac->low += cabac->range;
		cabac->range = lps;
	}
	cabac->states[context] = kavc_cabac_next_state(state, bin);
	renormalise(gen);
	return bin;
}

void put_bypass(struct generator *gen, bool bin)
{
	gen->cabac.low = 2 * gen->cabac.low + bin * gen->cabac.range;
	shift_out(gen);
}

/* A one ends the code, with the stop bit and at a byte boundary. */
void put_terminate(struct generator *gen, bool bin)
{
	struct cabac *cabac = &gen->cabac;

	cabac->range -= 2;
	if (bin) {
		cabac->low += cabac->range;
		cabac->range = 2;
	}
	renormalise(gen);
	if (bin) {
		settle(gen, cabac->low >> 9 & 1);
		put_flag(gen, cabac->low >> 8 & 1);
		put_trailing_bits(gen);
	}
}

/* Truncated at @max. From the second bin on, contexts count up to @last. */
void put_unary(struct generator *gen, u32 value, u32 max, int first, int second,
	       int last)
{
	u32 i;

	for (i = 0; i <= value && i < max; i++)
		put_bin(gen, i ? kavc_min(second + i - 1, last) : first,
			i < value);
}

/* The Exp-Golomb suffix of 9.3.2.3. */
void put_escape(struct generator *gen, u64 value, int order)
{
	for (; value >= BIT_ULL(order); order++) {
		put_bypass(gen, true);
		value -= BIT_ULL(order);
	}
	put_bypass(gen, false);
	while (order--)
		put_bypass(gen, value >> order & 1);
}
