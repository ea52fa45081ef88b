// SPDX-License-Identifier: GPL-2.0
/*
 * The source of every decision. The choices are cut into records, and each
 * header or slice starts a new one, so that a mutation changes one unit and
 * leaves the meaning of the rest. A record's first bytes seed the decisions
 * that it has no byte for. Zeros give the plainest stream.
 */
#include "userspace/fuzz/generator/state.h"

#define RECORD_BYTES 32
#define SEED_BYTES 2

static u8 random_byte(u64 *state)
{
	*state = *state * 6364136223846793005ULL + 1442695040888963407ULL;
	return (*state ^ *state >> 29) * 0x9e3779b97f4a7c15ULL >> 56;
}

void choices_from_seed(u8 *choices, size_t size, u64 seed)
{
	while (size--)
		*choices++ = random_byte(&seed);
}

void next_record(struct generator *gen)
{
	struct choices *choices = &gen->choices;
	size_t size = min_t(size_t, choices->rest_size, RECORD_BYTES);

	choices->record_size = 0;
	choices->rest_size -= size;
	if (size < SEED_BYTES)
		return;
	choices->random = choices->rest[0] << 8 | choices->rest[1];
	choices->record = choices->rest + SEED_BYTES;
	choices->record_size = size - SEED_BYTES;
	choices->rest += size;
}

static u8 next_byte(struct generator *gen)
{
	struct choices *choices = &gen->choices;

	if (!choices->record_size)
		return random_byte(&choices->random);
	choices->record_size--;
	return *choices->record++;
}

/* A number below @count. */
u32 pick(struct generator *gen, u32 count)
{
	u32 value = next_byte(gen), rest;

	for (rest = (count - 1) >> 8; rest; rest >>= 8)
		value = value << 8 | next_byte(gen);
	return value % count;
}

int between(struct generator *gen, int low, int high)
{
	return low + pick(gen, high - low + 1);
}

/* Up to @max, with each number of digits as likely as any other. */
int skewed(struct generator *gen, int max)
{
	int digits = pick(gen, kavc_log2(max | 1) + 1) + 1;

	return pick(gen, at_most(BIT(digits), max + 1U));
}

bool chance(struct generator *gen, int in_256)
{
	return next_byte(gen) + in_256 > 255;
}

/* Whether to break a rule here; at most about once in @rarity times. */
bool oddity(struct generator *gen, int rarity)
{
	return chance(gen, DIV_ROUND_UP(32 * gen->choices.wildness, rarity));
}

/* Whether this element of slice data gets an illegal value. */
bool falsify(struct generator *gen, enum element element)
{
	return gen->slice.victim == element && chance(gen, gen->slice.faults);
}

/* At or past the end of a range, or of an integer type that may hold it. */
u32 edge_value(struct generator *gen, u32 max)
{
	static const u8 widths[] = { 4, 5, 6, 7, 8, 15, 16, 24, 31, 32 };
	u64 power;

	switch (pick(gen, 6)) {
	case 0:
		return max;
	case 1:
		return max + 1;
	case 2:
		return 0;
	case 3:
		return skewed(gen, at_most(max, S32_MAX));
	case 4:
		return max + skewed(gen, 64);
	default:
		power = BIT_ULL(widths[pick(gen, ARRAY_SIZE(widths))]);
		return power - pick(gen, 3);
	}
}

s64 signed_edge_value(struct generator *gen, int low, int high)
{
	if (chance(gen, 128))
		return -(s64)edge_value(gen, -(s64)low);
	return edge_value(gen, high);
}
