// SPDX-License-Identifier: GPL-2.0
/* Arithmetic coding with fixed counts (text 3, 12.3.2), in 32 bits. */
#include <stdlib.h>

#include "coders.h"
#include "userspace/cli/report.h"

#define PRECISION 32
#define WHOLE (1ULL << PRECISION)
#define HALF (WHOLE / 2)
#define QUARTER (WHOLE / 4)
#define TOO_WIDE WHOLE

/* What the bits so far leave open, enlarged until it is above a quarter. */
struct interval {
	u64 low;
	u64 width;
};

static void choose(struct interval *interval, const u32 *starts, u32 alphabet,
		   u32 symbol)
{
	u64 from = interval->width * starts[symbol] / starts[alphabet];
	u64 to = interval->width * starts[symbol + 1] / starts[alphabet];

	interval->low += from;
	interval->width = to - from;
}

/* Doubles the lower, middle or upper half that holds it, and returns its start. */
static u64 enlarge(struct interval *interval)
{
	static const u64 halves[] = { 0, HALF, QUARTER };

	for (size_t i = 0; i < KAVC_COUNT(halves); i++) {
		if (interval->low < halves[i] ||
		    interval->low + interval->width > halves[i] + HALF)
			continue;
		interval->low = 2 * (interval->low - halves[i]);
		interval->width *= 2;
		return halves[i];
	}
	return TOO_WIDE;
}

/* Each middle half before it has left one bit open, which is its opposite. */
static void settle(struct kavc_tape *tape, bool bit, u64 *open)
{
	kavc_tape_put(tape, bit, 1);
	for (; *open; --*open)
		kavc_tape_put(tape, !bit, 1);
}

void kavc_narrow(struct kavc_tape *tape, const struct kavc_message *from,
		 const u32 *starts, u32 alphabet)
{
	struct interval interval = { 0, WHOLE };
	u64 open = 0, half;

	for (size_t i = 0; i < from->count; i++) {
		choose(&interval, starts, alphabet, from->symbols[i]);
		while ((half = enlarge(&interval)) != TOO_WIDE) {
			if (half == QUARTER)
				open++;
			else
				settle(tape, half, &open);
		}
	}
	/* It holds the second or the third quarter whole. */
	open++;
	settle(tape, interval.low >= QUARTER, &open);
}

/* The last symbol that starts at or below @count. */
static u32 look_up(const u32 *starts, u32 alphabet, u64 count)
{
	u32 low = 0, high = alphabet;

	while (high - low > 1) {
		u32 middle = (low + high) / 2;

		if (starts[middle] <= count)
			low = middle;
		else
			high = middle;
	}
	return low;
}

void kavc_widen(struct kavc_tape *tape, struct kavc_message *to,
		const u32 *starts, u32 alphabet)
{
	struct interval interval = { 0, WHOLE };
	u64 tag = kavc_tape_get(tape, PRECISION), half;

	for (size_t i = 0; i < to->count; i++) {
		u64 count = ((tag - interval.low + 1) * starts[alphabet] - 1) /
			    interval.width;

		to->symbols[i] = look_up(starts, alphabet, count);
		choose(&interval, starts, alphabet, to->symbols[i]);
		while ((half = enlarge(&interval)) != TOO_WIDE)
			tag = 2 * (tag - half) + kavc_tape_get(tape, 1);
	}
}

/* The table has each symbol in use, by its distance from the one before. */
static int encode(struct kavc_tape *tape, const struct kavc_message *from)
{
	u32 alphabet, *counts = kavc_count_symbols(from, &alphabet), gap = 0;
	u32 *starts = calloc(alphabet + 1, sizeof(*starts));

	if (!counts || !starts) {
		free(starts);
		free(counts);
		return kavc_failed("out of memory");
	}
	kavc_tape_put_number(tape, alphabet);
	for (u32 i = 0; i < alphabet; i++, gap++) {
		starts[i + 1] = starts[i] + counts[i];
		if (!counts[i])
			continue;
		kavc_tape_put_number(tape, gap);
		kavc_tape_put_number(tape, counts[i] - 1);
		gap = -1;
	}
	kavc_tape_put_number(tape, gap);
	tape->table_end = tape->written;
	kavc_narrow(tape, from, starts, alphabet);
	free(starts);
	free(counts);
	return KAVC_DONE;
}

static int decode(struct kavc_tape *tape, struct kavc_message *to)
{
	u32 alphabet = kavc_tape_get_number(tape);
	u32 *starts = calloc(alphabet + 1, sizeof(*starts));

	if (!starts)
		return kavc_failed("out of memory");
	for (u32 i = kavc_tape_get_number(tape); i < alphabet;
	     i += 1 + kavc_tape_get_number(tape))
		starts[i + 1] = kavc_tape_get_number(tape) + 1;
	for (u32 i = 0; i < alphabet; i++)
		starts[i + 1] += starts[i];
	kavc_widen(tape, to, starts, alphabet);
	free(starts);
	return KAVC_DONE;
}

const struct kavc_coder kavc_arithmetic_coder = { encode, decode };
