// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Codes macroblocks (F.1.2), built once for each instruction set. */
#include "codec/core/convert.h"
#include "codec/dct/dsp/transform.h"
#include "codec/jpeg/dsp/samples.h"
#include "codec/jpeg/enc/band.h"

#define LAST_COEFFICIENT (KAVC_COEFFICIENTS - 1)

static __always_inline int kind_of(int block)
{
	return block >= KAVC_JPEG_LUMA_BLOCKS;
}

static __always_inline int component_of(int block)
{
	return kind_of(block) ? block - KAVC_JPEG_LUMA_BLOCKS + 1 : 0;
}

static __always_inline void transform_mb(const struct kavc_source *source,
					 struct kavc_jpeg_band *band, int x,
					 int y)
{
	ptrdiff_t stride = source->stride;
	const u8 *luma = source->luma + 16 * (y * stride + x);
	const u8 *chroma = source->chroma + 8 * y * stride + 16 * x;
	int i;

	if (!source->params.colour.full_range) {
		for (i = 0; i < 2; i++)
			kavc_jpeg_expand(band->expanded[i],
					 luma + 8 * i * stride, stride, false);
		kavc_jpeg_expand(band->expanded[2], chroma, stride, true);
		luma = (u8 *)band->expanded;
		chroma = band->expanded[2];
		stride = KAVC_JPEG_RUN;
	}
	for (i = 0; i < 2; i++)
		kavc_fdct((s16 *)band->blocks + 2 * i * KAVC_COEFFICIENTS,
			  luma + 8 * i * stride, stride, KAVC_SIDE_BY_SIDE);
	kavc_fdct((s16 *)band->blocks +
			  KAVC_JPEG_LUMA_BLOCKS * KAVC_COEFFICIENTS,
		  chroma, stride, KAVC_INTERLEAVED);
}

/* A luma block that nobody sees repeats the DC before it, which is cheapest. */
static void blank_hidden_blocks(struct kavc_jpeg_band *band, bool right,
				bool lower)
{
	int i;

	for (i = 1; i < KAVC_JPEG_LUMA_BLOCKS; i++) {
		if ((right && i & 1) || (lower && i & 2)) {
			band->dc[i] = band->dc[i - 1];
			band->masks[i] = 0;
		}
	}
}

/* Leaves the levels in the band. Only those of AC are in its blocks and masks. */
static noinline void quantise_mb(const struct kavc_jpeg_coding *coding,
				 struct kavc_jpeg_band *band, u32 address)
{
	const struct kavc_encoder_params *params = &coding->source->params;
	int x = address % coding->width_mbs, y = address / coding->width_mbs;
	bool right = 16 * x + 8 >= params->width;
	bool lower = 16 * y + 8 >= params->height;
	int i;

	transform_mb(coding->source, band, x, y);
	for (i = 0; i < KAVC_JPEG_MB_BLOCKS; i++) {
		const struct kavc_dct_quantiser *quantiser =
			&coding->quantisers[kind_of(i)];
		s16 *block = band->blocks[i];
		int dc = block[0] -
			 (KAVC_JPEG_LEVEL_SHIFT << KAVC_FDCT_FRACTION);
		int sign = dc >> 31;

		band->dc[i] = (kavc_divide_by_step(quantiser, 0, dc) ^ sign) -
			      sign;
		kavc_dct_quantise(block, block, quantiser, coding->largest);
		band->masks[i] = kavc_zigzag(band->ordered[i], block) & ~1ULL;
	}
	if (unlikely(right || lower))
		blank_hidden_blocks(band, right, lower);
}

/* Where symbols go: they are written, or else counted. */
struct sink {
	struct kavc_bit_writer *writer;
	const struct kavc_jpeg_codeword *codewords;
	u32 *frequencies;
};

static __always_inline void put_symbol(struct sink sink, u32 symbol, u32 bits)
{
	if (sink.writer)
		kavc_put_bits(sink.writer, sink.codewords[symbol].length,
			      sink.codewords[symbol].bits | bits);
	else
		sink.frequencies[symbol]++;
}

/* A negative value goes as its magnitude's complement. */
static __always_inline void put_value(struct sink sink, u32 run, int value)
{
	int sign = value >> 31, bits = value + sign;
	int size = kavc_log2(2 * (bits ^ sign) + 1);

	put_symbol(sink, 16 * run + size, bits & ((1U << size) - 1));
}

static __always_inline void put_ac(struct sink sink, const s16 *ordered,
				   u64 mask)
{
	u32 last = 0;

	for (; mask; mask &= mask - 1) {
		u32 k = __builtin_ctzll(mask), run = k - last - 1;

		for (; unlikely(run > 15); run -= 16)
			put_symbol(sink, KAVC_JPEG_ZRL, 0);
		put_value(sink, run, ordered[k]);
		last = k;
	}
	if (last != LAST_COEFFICIENT)
		put_symbol(sink, KAVC_JPEG_EOB, 0);
}

static __always_inline void put_mb(const struct kavc_jpeg_coding *coding,
				   struct kavc_jpeg_band *band,
				   struct kavc_bit_writer *writer)
{
	int i;

	for (i = 0; i < KAVC_JPEG_MB_BLOCKS; i++) {
		int *predictor = &band->predictors[component_of(i)];
		int kind = kind_of(i);

		put_value((struct sink){ writer,
					 coding->codewords[kind][KAVC_JPEG_DC],
					 band->frequencies[kind]
							  [KAVC_JPEG_DC] },
			  0, band->dc[i] - *predictor);
		*predictor = band->dc[i];
		put_ac((struct sink){ writer,
				      coding->codewords[kind][KAVC_JPEG_AC],
				      band->frequencies[kind][KAVC_JPEG_AC] },
		       band->ordered[i], band->masks[i]);
	}
}

/* Returns whether a restart marker comes before this macroblock. */
static __always_inline bool
set_predictors(const struct kavc_jpeg_coding *coding,
	       struct kavc_jpeg_band *band, u32 address)
{
	u32 interval = coding->source->params.restart_interval;

	if (!address || (interval && address % interval == 0)) {
		kavc_fill(band->predictors, 0, sizeof(band->predictors));
		return address;
	}
	if (address == band->first) {
		quantise_mb(coding, band, address - 1);
		kavc_copy(band->predictors,
			  band->dc + KAVC_JPEG_LUMA_BLOCKS - 1,
			  sizeof(band->predictors));
	}
	return false;
}

void KAVC_ISA(kavc_jpeg_count_mbs)(const struct kavc_jpeg_coding *coding,
				   struct kavc_jpeg_band *band, int first,
				   int end)
{
	for (; first < end; first++) {
		set_predictors(coding, band, first);
		quantise_mb(coding, band, first);
		put_mb(coding, band, NULL);
	}
}

static noinline void write_mb(const struct kavc_jpeg_coding *coding,
			      struct kavc_jpeg_band *band)
{
	struct kavc_bit_writer writer = band->writer;

	put_mb(coding, band, &writer);
	band->writer = writer;
}

void KAVC_ISA(kavc_jpeg_write_mbs)(const struct kavc_jpeg_coding *coding,
				   struct kavc_jpeg_band *band, int first,
				   int end)
{
	for (; first < end && !kavc_jpeg_band_overflows(band); first++) {
		if (set_predictors(coding, band, first))
			kavc_jpeg_mark_restart(band);
		quantise_mb(coding, band, first);
		write_mb(coding, band);
	}
}

static void dequantise(const struct kavc_jpeg_coding *coding,
		       struct kavc_jpeg_band *band, int index)
{
	const u8 *steps = coding->steps[kind_of(index)];
	s16 *block = band->blocks[index];
	u64 mask;

	block[0] = band->dc[index] * steps[0] + KAVC_JPEG_LEVEL_SHIFT;
	for (mask = band->masks[index]; mask; mask &= mask - 1) {
		int k = __builtin_ctzll(mask);

		block[kavc_dct_scans[KAVC_SCAN_ZIGZAG][k]] *= steps[k];
	}
}

void KAVC_ISA(kavc_jpeg_reconstruct_mbs)(const struct kavc_jpeg_coding *coding,
					 struct kavc_jpeg_band *band, int first,
					 int end)
{
	const struct kavc_picture *recon = &coding->recon;
	s16 *blocks = (s16 *)band->blocks;
	int i;

	for (; first < end; first++) {
		int x = first % coding->width_mbs,
		    y = first / coding->width_mbs;

		quantise_mb(coding, band, first);
		for (i = 0; i < KAVC_JPEG_MB_BLOCKS; i++)
			dequantise(coding, band, i);
		for (i = 0; i < 2; i++)
			kavc_idct_put(kavc_line_of(recon, 0, 16 * y + 8 * i) +
					      16 * x,
				      recon->stride[0],
				      blocks + 2 * i * KAVC_COEFFICIENTS,
				      KAVC_SIDE_BY_SIDE);
		kavc_idct_put(kavc_line_of(recon, 1, 8 * y) + 16 * x,
			      recon->stride[1],
			      blocks +
				      KAVC_JPEG_LUMA_BLOCKS * KAVC_COEFFICIENTS,
			      KAVC_INTERLEAVED);
	}
}
