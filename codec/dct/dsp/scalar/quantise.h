/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The plain C form of quantise.h. */

static __always_inline bool
kavc_dct_quantise(s16 *levels, const s16 *coefs,
		  const struct kavc_dct_quantiser *quantiser, int largest)
{
	int any = 0;
	int i;

	for (i = 0; i < KAVC_COEFFICIENTS; i++) {
		int level =
			kavc_min(kavc_divide_by_step(quantiser, i, coefs[i]),
				 largest);

		any |= level;
		levels[i] = coefs[i] < 0 ? -level : level;
	}
	return any;
}

static __always_inline u64 kavc_zigzag(s16 *ordered, const s16 *levels)
{
	u64 mask = 0;
	int i;

	for (i = KAVC_COEFFICIENTS - 1; i >= 0; i--) {
		ordered[i] = levels[kavc_zigzag_places[i]];
		mask = 2 * mask + (ordered[i] != 0);
	}
	return mask;
}
