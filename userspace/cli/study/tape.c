// SPDX-License-Identifier: GPL-2.0
/* Writes and reads bits, one at a time. */
#include <stdlib.h>
#include <string.h>

#include "tape.h"

#define FIRST_ROOM 4096

static bool grow(struct kavc_tape *tape)
{
	size_t room = 2 * tape->room ?: FIRST_ROOM;
	u8 *data = realloc(tape->data, room);

	if (!data) {
		tape->short_of_memory = true;
		return false;
	}
	memset(data + tape->room, 0, room - tape->room);
	tape->data = data;
	tape->room = room;
	return true;
}

void kavc_tape_put(struct kavc_tape *tape, u64 value, int bits)
{
	if (tape->written + bits > 8 * tape->room && !grow(tape))
		return;
	for (; bits--; tape->written++)
		tape->data[tape->written / 8] |= (value >> bits & 1)
						 << (7 - tape->written % 8);
}

u64 kavc_tape_get(struct kavc_tape *tape, int bits)
{
	u64 value = 0;

	for (; bits--; tape->read++) {
		value *= 2;
		if (tape->read < tape->written)
			value |= tape->data[tape->read / 8] >>
					 (7 - tape->read % 8) &
				 1;
	}
	return value;
}

void kavc_tape_put_number(struct kavc_tape *tape, u32 value)
{
	int zeros = 63 - __builtin_clzll(value + 1ULL);

	kavc_tape_put(tape, 0, zeros);
	kavc_tape_put(tape, value + 1ULL, zeros + 1);
}

u32 kavc_tape_get_number(struct kavc_tape *tape)
{
	int zeros = 0;

	while (!kavc_tape_get(tape, 1) && zeros < 32)
		zeros++;
	return (1ULL << zeros) - 1 + kavc_tape_get(tape, zeros);
}
