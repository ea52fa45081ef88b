// SPDX-License-Identifier: GPL-2.0
/* Bits, the elements of headers, and NAL units in a byte stream (7.3.1, B.1). */
#include "userspace/fuzz/generator/state.h"

/* A unit that outgrows its buffer is cut short. */
void put_bits(struct generator *gen, int count, u64 value)
{
	struct writer *writer = &gen->writer;

	while (count-- && writer->bits < 8 * MAX_UNIT_BYTES) {
		u8 *byte = &writer->unit[writer->bits / 8];

		*byte = (writer->bits++ % 8 ? *byte << 1 : 0) |
			(value >> count & 1);
	}
}

bool put_flag(struct generator *gen, bool flag)
{
	put_bits(gen, 1, flag);
	return flag;
}

void put_ue(struct generator *gen, u64 value)
{
	int zeros = 63 - __builtin_clzll(value + 1);

	put_bits(gen, zeros, 0);
	put_bits(gen, zeros + 1, value + 1);
}

void put_se(struct generator *gen, s64 value)
{
	put_ue(gen, value > 0 ? 2 * value - 1 : -2 * value);
}

void put_alignment(struct generator *gen, bool bit)
{
	put_bits(gen, -gen->writer.bits % 8, bit ? 255 : 0);
}

void put_trailing_bits(struct generator *gen)
{
	put_flag(gen, true);
	put_alignment(gen, false);
}

bool any_flag(struct generator *gen, int in_256)
{
	return put_flag(gen, chance(gen, in_256));
}

static bool is_victim(struct generator *gen)
{
	return gen->choices.victim && !--gen->choices.victim;
}

/* These write @value, or a false one in its place, and return which. */
u32 header_bits(struct generator *gen, int count, u32 value)
{
	u32 mask = BIT_ULL(count) - 1;

	if (is_victim(gen))
		value = edge_value(gen, mask);
	put_bits(gen, count, value);
	return value & mask;
}

u32 header_ue(struct generator *gen, u32 value, u32 max)
{
	if (is_victim(gen))
		value = edge_value(gen, max);
	put_ue(gen, value);
	return value;
}

/* What it returns is within the range. */
int header_se(struct generator *gen, int value, int low, int high)
{
	s64 written = is_victim(gen) ? signed_edge_value(gen, low, high) :
				       value;

	put_se(gen, written);
	return clamp_t(s64, written, low, high);
}

u32 any_ue(struct generator *gen, u32 max)
{
	return header_ue(gen, pick(gen, max + 1), max);
}

int any_se(struct generator *gen, int low, int high)
{
	return header_se(gen, between(gen, low, high), low, high);
}

void begin_unit(struct generator *gen, int ref_idc, int type)
{
	next_record(gen);
	gen->choices.victim = oddity(gen, 6) ? 1 + skewed(gen, 127) : 0;
	gen->writer.bits = 0;
	put_bits(gen, 8, ref_idc << 5 | type);
}

static void append(struct writer *writer, u8 byte)
{
	if (writer->size < GENERATOR_MAX_BYTES)
		writer->stream[writer->size++] = byte;
}

/* A wild unit may be cut, mislabelled, or far longer than any has reason to. */
void end_unit(struct generator *gen)
{
	struct writer *writer = &gen->writer;
	u32 size = writer->bits / 8, zeros = 0, i;

	if (oddity(gen, 64))
		size = pick(gen, size + 1);
	if (oddity(gen, 128))
		writer->unit[0] ^= BIT(pick(gen, 8));
	for (i = 0; i < 4; i++)
		append(writer, i == 3);
	for (i = 0; i < size; i++) {
		if (zeros == 2 && writer->unit[i] <= 3) {
			append(writer, 3);
			zeros = 0;
		}
		append(writer, writer->unit[i]);
		zeros = writer->unit[i] ? 0 : zeros + 1;
	}
	if (zeros)
		append(writer, 3);
	if (oddity(gen, 256) && chance(gen, 4))
		for (i = 0; i < 3 * MAX_UNIT_BYTES / 2; i++)
			append(writer, 0xff);
}
