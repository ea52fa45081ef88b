/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A picture is coded in bands of consecutive macroblocks, which need nothing of
 * each other. Their bits are joined and stuffed afterwards.
 */
#ifndef KAVC_JPEG_ENC_BAND_H
#define KAVC_JPEG_ENC_BAND_H

#include "codec/core/bit_writer.h"
#include "codec/core/source.h"
#include "codec/dct/dsp/quantise.h"
#include "codec/jpeg/enc/huffman.h"

#define KAVC_JPEG_BAND_MBS 256
#define KAVC_JPEG_MB_BLOCKS 6
#define KAVC_JPEG_LUMA_BLOCKS 4
/* With the standard's tables, no samples take this much before stuffing. */
#define KAVC_JPEG_BAND_BYTES_PER_MB 1024
/* With any tables, no macroblock does: a coefficient has 27 bits at most. */
#define KAVC_JPEG_BAND_SLACK (KAVC_JPEG_MB_BLOCKS * KAVC_COEFFICIENTS * 4)

/* What all bands of a picture go by. */
struct kavc_jpeg_coding {
	struct kavc_dct_quantiser quantisers[KAVC_JPEG_KINDS];
	/* In zig-zag order. */
	u8 steps[KAVC_JPEG_KINDS][KAVC_COEFFICIENTS];
	struct kavc_jpeg_huffman tables[KAVC_JPEG_KINDS][KAVC_JPEG_CLASSES];
	struct kavc_jpeg_codeword codewords[KAVC_JPEG_KINDS][KAVC_JPEG_CLASSES]
					   [KAVC_JPEG_SYMBOLS];
	/* Of an AC level. */
	int largest;
	const struct kavc_source *source;
	int width_mbs;
	/* NV12, in whole macroblocks. */
	struct kavc_picture recon;
};

struct kavc_jpeg_band {
	/* The macroblock in hand. */
	s16 blocks[KAVC_JPEG_MB_BLOCKS][KAVC_COEFFICIENTS] __aligned(64);
	s16 ordered[KAVC_JPEG_MB_BLOCKS][KAVC_COEFFICIENTS];
	u8 expanded[KAVC_JPEG_MB_BLOCKS / 2][2 * KAVC_COEFFICIENTS];
	u64 masks[KAVC_JPEG_MB_BLOCKS];
	int dc[KAVC_JPEG_MB_BLOCKS];
	int predictors[KAVC_JPEG_COMPONENTS];

	/* Macroblock addresses. */
	int first;
	int end;
	/* Has room for the slack beyond @limit. */
	u8 *buffer;
	u8 *limit;
	struct kavc_bit_writer writer;
	/* Each restart begins a new byte. These are the bits before that. */
	u32 restarts[KAVC_JPEG_BAND_MBS];
	int restart_count;
	u32 frequencies[KAVC_JPEG_KINDS][KAVC_JPEG_CLASSES][KAVC_JPEG_SYMBOLS];
};

static inline void kavc_jpeg_mark_restart(struct kavc_jpeg_band *band)
{
	band->restarts[band->restart_count++] = kavc_bits_written(&band->writer,
								  band->buffer);
	kavc_put_alignment(&band->writer);
}

static inline bool kavc_jpeg_band_overflows(const struct kavc_jpeg_band *band)
{
	return band->writer.next > band->limit;
}

/*
 * Each of these takes the macroblocks from @first to before @end, and follows
 * the call for those before them in the band. This one adds to the frequencies.
 */
KAVC_DECLARE_ISA(void, kavc_jpeg_count_mbs,
		 const struct kavc_jpeg_coding *coding,
		 struct kavc_jpeg_band *band, int first, int end);

KAVC_DECLARE_ISA(void, kavc_jpeg_write_mbs,
		 const struct kavc_jpeg_coding *coding,
		 struct kavc_jpeg_band *band, int first, int end);

KAVC_DECLARE_ISA(void, kavc_jpeg_reconstruct_mbs,
		 const struct kavc_jpeg_coding *coding,
		 struct kavc_jpeg_band *band, int first, int end);

#endif
