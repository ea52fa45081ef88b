/* SPDX-License-Identifier: GPL-2.0 */
/* Written bits as text, so that tests can quote the standard's tables. */
#ifndef KAVC_KUNIT_ENCODER_BITS_H
#define KAVC_KUNIT_ENCODER_BITS_H

#include "codec/core/bit_writer.h"

#define KAVC_TEST_MAX_BITS 640

struct kavc_test_bits {
	struct kavc_bit_writer writer;
	u8 bytes[KAVC_TEST_MAX_BITS / 8 + KAVC_WRITER_SLACK];
	char text[KAVC_TEST_MAX_BITS + 1];
};

static inline struct kavc_bit_writer *
kavc_test_restart(struct kavc_test_bits *bits)
{
	kavc_writer_init(&bits->writer, bits->bytes);
	return &bits->writer;
}

static inline const char *kavc_test_text(struct kavc_test_bits *bits)
{
	int count = kavc_bits_written(&bits->writer, bits->bytes);
	int i;

	for (i = 0; i < count; i++)
		bits->text[i] = '0' + (bits->bytes[i / 8] >> (7 - i % 8) & 1);
	bits->text[count] = '\0';
	return bits->text;
}

#endif
