/* SPDX-License-Identifier: GPL-2.0 */
/* Builds the input of a bit reader, one bit at a time. */
#ifndef KAVC_KUNIT_BIT_TEXT_H
#define KAVC_KUNIT_BIT_TEXT_H

#include "codec/core/bit_reader.h"

struct kavc_bit_text {
	u32 count;
	u8 bytes[128 + KAVC_BITS_PADDING];
};

static inline void kavc_text_put(struct kavc_bit_text *text, int length,
				 u64 value)
{
	for (; length--; text->count++)
		text->bytes[text->count / 8] |= (value >> length & 1)
						<< (7 - text->count % 8);
}

/* A reader that ends exactly where the text does. */
static inline struct kavc_bit_reader
kavc_text_reader(const struct kavc_bit_text *text)
{
	struct kavc_bit_reader bits;

	kavc_bits_init(&bits, text->bytes, DIV_ROUND_UP(text->count, 8));
	bits.end = text->count;
	return bits;
}

/* The same for binary digits, among which spaces mean nothing. */
static inline struct kavc_bit_reader kavc_text_parse(struct kavc_bit_text *text,
						     const char *digits)
{
	memset(text, 0, sizeof(*text));
	for (; *digits; digits++)
		if (*digits != ' ')
			kavc_text_put(text, 1, *digits == '1');
	return kavc_text_reader(text);
}

#endif
