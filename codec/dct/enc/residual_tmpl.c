// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Transforms and quantises a macroblock, drops the levels that do not pay for
 * their bits, and reconstructs it. A "benefit" is the squared error that levels
 * remove, less the price of their bits.
 */

/* About what a block with levels adds to the code of the pattern. */
#define PATTERN_BITS 3
#define GREY_DC 1024

/*
 * In one pass: a lone 1 goes if the longer run that it leaves is cheaper, and
 * the block ends where its benefit is greatest. Returns that benefit.
 */
static __always_inline s64
prune_levels(const struct kavc_dct_enc_picture *picture, const s16 *coefs,
	     const s16 *ordered, u64 *mask, bool intra)
{
	const struct kavc_dct_codes *codes = picture->rules.codes[intra];
	s64 lambda = picture->lambda, sum = 0, best = 0;
	u64 rest = *mask, kept = 0, best_kept = 0;
	int start = intra;

	while (rest) {
		int i = __builtin_ctzll(rest), run = i - start;
		int place = kavc_zigzag_places[i];
		int magnitude = kavc_abs(ordered[i]);
		int value = dequantise(picture, magnitude, place, intra)
			    << KAVC_FDCT_FRACTION;
		int gain = value * (2 * kavc_abs(coefs[place]) - value);
		int bits = kavc_dct_level_bits(codes, false, run, magnitude);
		s64 ending = sum + gain -
			     lambda * kavc_dct_level_bits(codes, true, run,
							  magnitude);

		rest &= rest - 1;
		best_kept = ending > best ? kept | BIT_ULL(i) : best_kept;
		best = max_t(s64, best, ending);
		if (magnitude == 1 && rest) {
			int next = __builtin_ctzll(rest);
			int size = kavc_abs(ordered[next]);
			int saved = bits +
				    kavc_dct_level_bits(codes, false,
							next - i - 1, size) -
				    kavc_dct_level_bits(codes, false,
							next - start, size);

			if (gain < lambda * saved)
				continue;
		}
		kept |= BIT_ULL(i);
		sum += gain - lambda * bits;
		start = i + 1;
	}
	*mask = best_kept;
	return best;
}

/* Sets the levels of @block from its coefficients, and returns their benefit. */
static __always_inline s64 quantise_block(struct kavc_dct_coder *coder,
					  struct kavc_dct_levels *levels,
					  int block, bool intra)
{
	const struct kavc_dct_enc_picture *picture = coder->row.picture;
	const s16 *coefs = coder->coefs[block];

	levels->masks[block] = 0;
	if (!kavc_dct_quantise(coder->quantised, coefs,
			       &picture->quantisers[intra],
			       picture->rules.largest_level))
		return 0;
	levels->masks[block] = kavc_zigzag(levels->ordered[block],
					   coder->quantised);
	return prune_levels(picture, coefs, levels->ordered[block],
			    &levels->masks[block], intra);
}

static __always_inline u8 pattern_of(const struct kavc_dct_levels *levels)
{
	int block, pattern = 0;

#pragma GCC unroll 6
	for (block = 0; block < KAVC_DCT_ENC_BLOCKS; block++)
		pattern = 2 * pattern + !!levels->masks[block];
	return pattern;
}

static __always_inline void
dequantise_block(const struct kavc_dct_enc_picture *picture, s16 *to,
		 const struct kavc_dct_levels *levels, int block, bool intra)
{
	const s16 *ordered = levels->ordered[block];
	u64 mask = levels->masks[block];
	int sum = 0;

	if (intra) {
		sum = ordered[0] * picture->rules.dc_steps[block >> 2];
		to[0] = sum;
	} else if (!mask) {
		return;
	}
	for (; mask; mask &= mask - 1) {
		int i = __builtin_ctzll(mask), place = kavc_zigzag_places[i];
		int value = dequantise(picture, kavc_abs(ordered[i]), place,
				       intra);

		to[place] = ordered[i] < 0 ? -value : value;
		sum += value;
	}
	control_mismatch(to, sum);
}

static noinline void code_intra(struct kavc_dct_coder *coder,
				const struct kavc_dct_site *site,
				struct kavc_dct_levels *levels)
{
	const struct kavc_dct_enc_picture *picture = coder->row.picture;
	struct kavc_planes recon = planes_in(&coder->row, picture->recon,
					     site->x);
	int block;

	for (block = 0; block < 4; block += 2)
		kavc_fdct(coder->coefs[block],
			  site->source.luma +
				  block_offset(block, KAVC_BLOCK_STRIDE),
			  KAVC_BLOCK_STRIDE, KAVC_SIDE_BY_SIDE);
	kavc_fdct(coder->coefs[4], site->source.chroma, KAVC_BLOCK_STRIDE,
		  KAVC_INTERLEAVED);
	for (block = 0; block < KAVC_DCT_ENC_BLOCKS; block++) {
		int step = picture->rules.dc_steps[block >> 2];
		int dc = coder->coefs[block][0] >> KAVC_FDCT_FRACTION;

		levels->masks[block] = 0;
		if (!picture->starved)
			quantise_block(coder, levels, block, true);
		else if (!picture->rules.plain_dc)
			dc = GREY_DC;
		dc = (kavc_max(dc, 0) + step / 2) / step;
		dc -= dc * step > KAVC_MAX_COEFFICIENT;
		levels->ordered[block][0] = picture->rules.plain_dc ?
						    kavc_clip(dc, 1, 254) :
						    dc;
		dequantise_block(picture,
				 coder->residual +
					 (block & 1) * KAVC_COEFFICIENTS,
				 levels, block, true);
		if (block == 1 || block == 3)
			kavc_idct_put(recon.luma + block_offset(block - 1,
								recon.stride),
				      recon.stride, coder->residual,
				      KAVC_SIDE_BY_SIDE);
	}
	kavc_idct_put(recon.chroma, recon.stride, coder->residual,
		      KAVC_INTERLEAVED);
}

static __always_inline bool is_empty(const struct kavc_dct_enc_picture *picture,
				     const u8 *source, const u8 *prediction)
{
	return kavc_sad(source, kavc_samples_at(prediction, picture->stride),
			16, 8) < picture->effort.empty;
}

/* The prediction is in @recon. Returns the benefit of all levels. */
static noinline s64 quantise_inter(struct kavc_dct_coder *coder,
				   const struct kavc_dct_site *site,
				   const struct kavc_planes *recon,
				   struct kavc_dct_levels *levels)
{
	const struct kavc_dct_enc_picture *picture = coder->row.picture;
	s64 entry = picture->lambda * PATTERN_BITS, total = 0;
	int pair, block;

	for (pair = 0; pair < KAVC_DCT_ENC_BLOCKS; pair += 2) {
		const u8 *source = site->source.chroma,
			 *prediction = recon->chroma;

		if (pair < 4) {
			source = site->source.luma +
				 block_offset(pair, KAVC_BLOCK_STRIDE);
			prediction = recon->luma +
				     block_offset(pair, recon->stride);
		}
		if (is_empty(picture, source, prediction))
			continue;
		if (pair < 4)
			kavc_fdct_difference(coder->coefs[pair], source,
					     KAVC_BLOCK_STRIDE, prediction,
					     recon->stride, KAVC_SIDE_BY_SIDE);
		else
			kavc_fdct_difference(coder->coefs[pair], source,
					     KAVC_BLOCK_STRIDE, prediction,
					     recon->stride, KAVC_INTERLEAVED);
		for (block = pair; block < pair + 2; block++) {
			s64 benefit = quantise_block(coder, levels, block,
						     false);

			if (benefit > entry)
				total += benefit - entry;
			else
				levels->masks[block] = 0;
		}
	}
	return total;
}

static noinline void add_residual(struct kavc_dct_coder *coder,
				  const struct kavc_planes *recon,
				  const struct kavc_dct_levels *levels)
{
	const struct kavc_dct_enc_picture *picture = coder->row.picture;
	int pair, i;

	for (pair = 0; pair < KAVC_DCT_ENC_BLOCKS; pair += 2) {
		if (!(levels->masks[pair] | levels->masks[pair + 1]))
			continue;
		for (i = 0; i < 2; i++)
			dequantise_block(picture,
					 coder->residual +
						 i * KAVC_COEFFICIENTS,
					 levels, pair + i, false);
		if (pair < 4)
			kavc_idct_add(recon->luma +
					      block_offset(pair, recon->stride),
				      recon->stride, coder->residual,
				      KAVC_SIDE_BY_SIDE);
		else
			kavc_idct_add(recon->chroma, recon->stride,
				      coder->residual, KAVC_INTERLEAVED);
	}
}
