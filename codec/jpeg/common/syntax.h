/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The markers and tables of ITU-T T.81, which clauses here refer to. */
#ifndef KAVC_JPEG_SYNTAX_H
#define KAVC_JPEG_SYNTAX_H

#include "codec/dct/common/scan.h"

/* Table B.1: the byte after 0xff. */
enum kavc_jpeg_marker {
	KAVC_JPEG_STUFFING = 0x00,
	KAVC_JPEG_SOF0 = 0xc0,
	KAVC_JPEG_SOF2 = 0xc2,
	KAVC_JPEG_DHT = 0xc4,
	KAVC_JPEG_JPG = 0xc8,
	KAVC_JPEG_DAC = 0xcc,
	KAVC_JPEG_SOF15 = 0xcf,
	KAVC_JPEG_RST0 = 0xd0,
	KAVC_JPEG_RST7 = 0xd7,
	KAVC_JPEG_SOI = 0xd8,
	KAVC_JPEG_EOI = 0xd9,
	KAVC_JPEG_SOS = 0xda,
	KAVC_JPEG_DQT = 0xdb,
	KAVC_JPEG_DNL = 0xdc,
	KAVC_JPEG_DRI = 0xdd,
	KAVC_JPEG_DHP = 0xde,
	KAVC_JPEG_APP0 = 0xe0,
	KAVC_JPEG_APP14 = 0xee,
	KAVC_JPEG_APP15 = 0xef,
	/* JPEG-LS, of T.87. */
	KAVC_JPEG_SOF55 = 0xf7,
	KAVC_JPEG_COM = 0xfe,
	KAVC_JPEG_FILL = 0xff,
};

#define KAVC_JPEG_RESTART_NUMBERS 8
#define KAVC_JPEG_COMPONENTS 3
#define KAVC_JPEG_LONGEST_CODE 16
#define KAVC_JPEG_SYMBOLS 256

/* An AC symbol is 16 times a run of zeros, plus the bits of the next level. */
#define KAVC_JPEG_EOB 0x00
#define KAVC_JPEG_ZRL 0xf0

/* The DC of mid-grey, which JPEG codes as 0 (A.3.1). */
#define KAVC_JPEG_LEVEL_SHIFT 1024

enum kavc_jpeg_class {
	KAVC_JPEG_DC,
	KAVC_JPEG_AC,
	KAVC_JPEG_CLASSES,
};

/* Luma and chroma. */
#define KAVC_JPEG_KINDS 2

/* As in a DHT segment (B.2.4.2). */
struct kavc_jpeg_huffman {
	/* For each length from 1; KAVC_JPEG_SYMBOLS in all at most. */
	u8 counts[KAVC_JPEG_LONGEST_CODE];
	u8 symbols[KAVC_JPEG_SYMBOLS];
};

/* Walks through a table's codes (Annex C). Starts out zeroed. */
struct kavc_jpeg_code {
	u32 bits;
	int length;
	int symbol;
	/* The codes so far, and those of @length that are yet to come. */
	int count;
	int left;
};

/* Tables K.1 and K.2, in zig-zag order. */
extern const u8 kavc_jpeg_standard_steps[KAVC_JPEG_KINDS][KAVC_COEFFICIENTS];

/* Tables K.3 to K.6. */
extern const struct kavc_jpeg_huffman
	kavc_jpeg_standard_huffman[KAVC_JPEG_KINDS][KAVC_JPEG_CLASSES];

int kavc_jpeg_count_symbols(const u8 *counts);

/* Returns false after the last. If too many are short, bits outgrow a length. */
bool kavc_jpeg_next_code(const struct kavc_jpeg_huffman *table,
			 struct kavc_jpeg_code *code);

/* Nonzero if a byte of @word is 0xff; the lowest bit set is in the first such. */
static __always_inline u64 kavc_jpeg_find_ff(u64 word)
{
	return (~word - 0x0101010101010101ULL) & word & 0x8080808080808080ULL;
}

#endif
