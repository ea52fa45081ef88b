/* SPDX-License-Identifier: GPL-2.0 */
/* Bits in memory, which the study's coders write and then read back. */
#ifndef KAVC_STUDY_TAPE_H
#define KAVC_STUDY_TAPE_H

#include "codec/include/common.h"

/**
 * struct kavc_tape - a string of bits; one that is all zero is empty
 * @data: the first bit highest; to be freed
 * @room: bytes at @data
 * @written: bits
 * @read: bits; beyond those written, zeros are read
 * @short_of_memory: some bits were lost
 * @table_end: where a coder's table or dictionary ends, if it has one
 * @steps: how often a Huffman decoder has consulted its table
 */
struct kavc_tape {
	u8 *data;
	size_t room;
	u64 written;
	u64 read;
	bool short_of_memory;
	u64 table_end;
	u64 steps;
};

void kavc_tape_put(struct kavc_tape *tape, u64 value, int bits);
u64 kavc_tape_get(struct kavc_tape *tape, int bits);

/* Exp-Golomb codes. */
void kavc_tape_put_number(struct kavc_tape *tape, u32 value);
u32 kavc_tape_get_number(struct kavc_tape *tape);

#endif
