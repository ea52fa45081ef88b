// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Scaling lists (7.3.2.1.1.1, 7.4.2.1.1). */
#include "codec/h264/dec/params.h"

#define FLAT_SCALE 16

/* Tables 7-3 and 7-4: intra, then inter. */
/* clang-format off */
static const u8 default4[2][16] = {
	{  6, 13, 13, 20, 20, 20, 28, 28, 28, 28, 32, 32, 32, 37, 37, 42 },
	{ 10, 14, 14, 20, 20, 20, 24, 24, 24, 24, 27, 27, 27, 30, 30, 34 },
};

static const u8 default8[2][64] = {
	{  6, 10, 10, 13, 11, 13, 16, 16, 16, 16, 18, 18, 18, 18, 18, 23,
	  23, 23, 23, 23, 23, 25, 25, 25, 25, 25, 25, 25, 27, 27, 27, 27,
	  27, 27, 27, 27, 29, 29, 29, 29, 29, 29, 29, 31, 31, 31, 31, 31,
	  31, 33, 33, 33, 33, 33, 36, 36, 36, 36, 38, 38, 38, 40, 40, 42 },
	{  9, 13, 13, 15, 13, 15, 17, 17, 17, 17, 19, 19, 19, 19, 19, 21,
	  21, 21, 21, 21, 21, 22, 22, 22, 22, 22, 22, 22, 24, 24, 24, 24,
	  24, 24, 24, 24, 25, 25, 25, 25, 25, 25, 25, 27, 27, 27, 27, 27,
	  27, 28, 28, 28, 28, 28, 30, 30, 30, 30, 32, 32, 32, 33, 33, 35 },
};

/* clang-format on */

static void set_default(u8 *list, int index)
{
	if (index < KAVC_LIST_INTRA8)
		kavc_copy(list, default4[index >= KAVC_LIST_INTER4], 16);
	else
		kavc_copy(list, default8[index & 1], 64);
}

static void parse_list(u8 *list, struct kavc_bit_reader *bits, int index)
{
	int size = index < KAVC_LIST_INTRA8 ? 16 : 64;
	u8 last = 8, next = 8;
	int i;

	for (i = 0; i < size; i++) {
		if (next)
			next = last + kavc_read_se_range(bits, -128, 127);
		if (!next && !i) {
			set_default(list, index);
			return;
		}
		last = next ? next : last;
		list[i] = last;
	}
}

void kavc_parse_scaling(struct kavc_coded_scaling *scaling,
			struct kavc_bit_reader *bits, int count)
{
	int i;

	scaling->present = kavc_read_flag(bits);
	for (i = 0; scaling->present && i < count; i++) {
		/* The further lists of 4:4:4 are read only to get past them. */
		int index = kavc_min(i, KAVC_SCALING_LISTS - 1);

		if (!kavc_read_flag(bits))
			continue;
		scaling->given |= BIT(index);
		parse_list(scaling->lists.list[index], bits, index);
	}
}

/* Rule B keeps the first list of each kind; rule A takes the default for it. */
static void apply(struct kavc_scaling *scaling,
		  const struct kavc_coded_scaling *coded, bool rule_b)
{
	int i;

	for (i = 0; coded->present && i < KAVC_SCALING_LISTS; i++) {
		bool first = i == KAVC_LIST_INTRA4 || i == KAVC_LIST_INTER4 ||
			     i >= KAVC_LIST_INTRA8;

		if (coded->given & BIT(i))
			kavc_copy(scaling->list[i], coded->lists.list[i], 64);
		else if (!first)
			kavc_copy(scaling->list[i], scaling->list[i - 1], 64);
		else if (!rule_b)
			set_default(scaling->list[i], i);
	}
}

void kavc_resolve_scaling(struct kavc_scaling *scaling,
			  const struct kavc_sps *sps,
			  const struct kavc_pps *pps)
{
	memset(scaling, FLAT_SCALE, sizeof(*scaling));
	apply(scaling, &sps->scaling, false);
	apply(scaling, &pps->scaling, sps->scaling.present);
}
