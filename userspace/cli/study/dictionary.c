// SPDX-License-Identifier: GPL-2.0
/* Text 5's dictionary: a list of the words, and then each word's number. */
#include <stdlib.h>
#include <string.h>

#include "coders.h"
#include "userspace/cli/report.h"

/* A block without the zeros at its end. */
struct word {
	const u32 *letters;
	u32 length;
};

/* @slots is a hash table of the words' numbers, counted from 1. */
struct dictionary {
	struct word *words;
	u32 count;
	u32 *slots;
	size_t slot_count;
};

static u32 number_word(struct dictionary *dictionary, const u32 *letters,
		       u32 length)
{
	u32 hash = 0, *slot;

	while (length && !letters[length - 1])
		length--;
	for (u32 i = 0; i < length; i++)
		hash = (hash + letters[i] + 1) * 0x9e3779b1;
	for (;; hash++) {
		const struct word *word;

		slot = &dictionary->slots[hash % dictionary->slot_count];
		if (!*slot)
			break;
		word = &dictionary->words[*slot - 1];
		if (word->length == length &&
		    !memcmp(word->letters, letters, length * sizeof(*letters)))
			return *slot - 1;
	}
	dictionary->words[dictionary->count] = (struct word){ letters, length };
	*slot = dictionary->count + 1;
	return dictionary->count++;
}

static int number_bits(u32 words)
{
	return words > 1 ? 32 - __builtin_clz(words - 1) : 0;
}

static void put_words(struct kavc_tape *tape,
		      const struct dictionary *dictionary, int depth)
{
	kavc_tape_put_number(tape, dictionary->count);
	for (u32 i = 0; i < dictionary->count; i++) {
		const struct word *word = &dictionary->words[i];

		kavc_tape_put_number(tape, word->length);
		for (u32 j = 0; j < word->length; j++)
			kavc_tape_put(tape, word->letters[j], depth);
	}
	tape->table_end = tape->written;
}

static int encode(struct kavc_tape *tape, const struct kavc_message *from,
		  const struct kavc_coder *inner)
{
	struct dictionary dictionary = { .slot_count = 2 * from->blocks + 1 };
	struct kavc_message numbers = { .count = from->blocks };
	const u32 *letters = from->symbols;
	int status;

	dictionary.words = calloc(from->blocks + 1, sizeof(*dictionary.words));
	dictionary.slots = calloc(dictionary.slot_count, sizeof(u32));
	numbers.symbols = calloc(from->blocks + 1, sizeof(u32));
	if (dictionary.words && dictionary.slots && numbers.symbols) {
		for (size_t i = 0; i < from->blocks;
		     letters += from->sizes[i++])
			numbers.symbols[i] = number_word(&dictionary, letters,
							 from->sizes[i]);
		put_words(tape, &dictionary, from->depth);
		numbers.depth = number_bits(dictionary.count);
		status = inner->encode(tape, &numbers);
	} else {
		status = kavc_failed("out of memory");
	}
	free(numbers.symbols);
	free(dictionary.slots);
	free(dictionary.words);
	return status;
}

/* Returns how many words there are. All their letters fit in the message. */
static u32 get_words(struct kavc_tape *tape, struct word *words, u32 *letters,
		     int depth)
{
	u32 count = kavc_tape_get_number(tape);

	for (u32 i = 0; i < count; i++) {
		words[i] = (struct word){ letters, kavc_tape_get_number(tape) };
		for (u32 j = 0; j < words[i].length; j++)
			*letters++ = kavc_tape_get(tape, depth);
	}
	return count;
}

static int decode(struct kavc_tape *tape, struct kavc_message *to,
		  const struct kavc_coder *inner)
{
	struct kavc_message numbers = { calloc(to->blocks + 1, sizeof(u32)),
					to->blocks };
	struct word *words = calloc(to->blocks + 1, sizeof(*words));
	u32 *letters = calloc(to->count + 1, sizeof(*letters));
	u32 *block = to->symbols;
	int status;

	if (numbers.symbols && words && letters) {
		numbers.depth =
			number_bits(get_words(tape, words, letters, to->depth));
		status = inner->decode(tape, &numbers);
	} else {
		status = kavc_failed("out of memory");
	}
	for (size_t i = 0; i < to->blocks && !status; i++) {
		const struct word *word = &words[numbers.symbols[i]];

		for (u32 j = 0; j < to->sizes[i]; j++)
			*block++ = j < word->length ? word->letters[j] : 0;
	}
	free(letters);
	free(words);
	free(numbers.symbols);
	return status;
}

static int encode_evenly(struct kavc_tape *tape,
			 const struct kavc_message *from)
{
	return encode(tape, from, &kavc_plain_coder);
}

static int decode_evenly(struct kavc_tape *tape, struct kavc_message *to)
{
	return decode(tape, to, &kavc_plain_coder);
}

const struct kavc_coder kavc_word_coder = { encode_evenly, decode_evenly };

static int encode_by_huffman(struct kavc_tape *tape,
			     const struct kavc_message *from)
{
	return encode(tape, from, &kavc_huffman_by_sides);
}

static int decode_by_huffman(struct kavc_tape *tape, struct kavc_message *to)
{
	return decode(tape, to, &kavc_huffman_by_sides);
}

const struct kavc_coder kavc_huffman_word_coder = { encode_by_huffman,
						    decode_by_huffman };
