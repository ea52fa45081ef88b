// SPDX-License-Identifier: GPL-2.0
/* The statistics of a message, and its form as runs of zeros and levels. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "coders.h"

u32 *kavc_count_symbols(const struct kavc_message *message, u32 *alphabet)
{
	u32 *counts;

	*alphabet = 2;
	for (size_t i = 0; i < message->count; i++)
		if (message->symbols[i] >= *alphabet)
			*alphabet = message->symbols[i] + 1;
	counts = calloc(*alphabet, sizeof(*counts));
	for (size_t i = 0; i < message->count && counts; i++)
		counts[message->symbols[i]]++;
	return counts;
}

double kavc_entropy(const u32 *counts, u32 alphabet)
{
	double total = 0, sum = 0;

	for (u32 i = 0; i < alphabet; i++)
		total += counts[i];
	for (u32 i = 0; i < alphabet; i++)
		if (counts[i])
			sum += counts[i] / total * log2(total / counts[i]);
	return sum;
}

size_t kavc_make_events(u32 *events, const struct kavc_message *from)
{
	const u32 *symbol = from->symbols;
	size_t count = 0;

	for (size_t block = 0; block < from->blocks; block++) {
		u32 run = 0;

		for (int i = 0; i < from->sizes[block]; i++, symbol++) {
			if (*symbol)
				events[count++] = *symbol << KAVC_RUN_BITS |
						  run;
			run = *symbol ? 0 : run + 1;
		}
		events[count++] = KAVC_END_OF_BLOCK;
	}
	return count;
}

void kavc_undo_events(struct kavc_message *to, const u32 *events, size_t count)
{
	size_t block = 0, start = 0, at = 0;

	memset(to->symbols, 0, to->count * sizeof(*to->symbols));
	for (size_t i = 0; i < count && block < to->blocks; i++) {
		if (events[i] == KAVC_END_OF_BLOCK) {
			start += to->sizes[block++];
			at = start;
			continue;
		}
		at += events[i] % (1 << KAVC_RUN_BITS);
		if (at < to->count)
			to->symbols[at++] = events[i] >> KAVC_RUN_BITS;
	}
}
