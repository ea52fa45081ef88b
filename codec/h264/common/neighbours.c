// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Neighbours in MBAFF frames (6.4.12.2), and the one that is not there. */
#include "codec/h264/common/neighbours.h"

const struct kavc_mb kavc_h264_absent_mb = {
	/* CABAC's contexts count it as skipped, with all luma coded. */
	.flags = KAVC_MB_ABSENT | KAVC_MB_SKIP | KAVC_MB_DIRECT,
	.cbp = 0x0f,
	.ref_idx = { [0 ... 1] = { [0 ... 3] = KAVC_REF_ABSENT } },
	.ref_pic = { [0 ... 1] = { [0 ... 3] = KAVC_NO_PIC } },
	.total_coeff = { [0 ... 23] = KAVC_TOTAL_ABSENT },
};

static const struct kavc_mb *member_of(const struct kavc_mb *pair, bool bottom)
{
	return pair->flags & KAVC_MB_ABSENT ? pair : pair + bottom;
}

/* Only a top field macroblock continues the top one of the pair above. */
static const struct kavc_mb *last_line_of(const struct kavc_mb *pair,
					  bool top_field)
{
	return member_of(pair, !(top_field && pair->flags & KAVC_MB_FIELD));
}

static void set_rows(u8 *rows, u8 first, u8 second, u8 third, u8 fourth)
{
	rows[0] = first;
	rows[1] = second;
	rows[2] = third;
	rows[3] = fourth;
}

static void find_left(struct kavc_neighbours *around,
		      const struct kavc_mb *pair, bool bottom, bool field)
{
	bool left_field = pair->flags & KAVC_MB_FIELD;

	around->left_other = NULL;
	if (left_field == field || pair->flags & KAVC_MB_ABSENT) {
		pair = member_of(pair, bottom);
		around->left[0] = pair;
		around->left[1] = pair;
		around->diagonal[1] = pair;
		around->diagonal[2] = pair;
		around->diagonal[3] = pair;
		set_rows(around->left_row, 0, 1, 2, 3);
		set_rows(around->diagonal_row, 3, 0, 1, 2);
	} else if (field) {
		around->left[0] = pair;
		around->left[1] = pair + 1;
		around->diagonal[1] = pair;
		around->diagonal[2] = pair;
		around->diagonal[3] = pair + 1;
		set_rows(around->left_row, 0, 2, 0, 2);
		set_rows(around->diagonal_row, 3, 1, 3, 1);
	} else {
		u8 row = 2 * bottom;

		around->left[0] = pair;
		around->left[1] = pair;
		around->left_other = pair + 1;
		around->diagonal[1] = pair + 1;
		around->diagonal[2] = pair + 1;
		around->diagonal[3] = pair + 1;
		set_rows(around->left_row, row, row, row + 1, row + 1);
		set_rows(around->diagonal_row, bottom ? 1 : 3, row, row,
			 row + 1);
	}
}

void kavc_find_mbaff_neighbours(struct kavc_neighbours *around,
				const struct kavc_neighbours *pair,
				const struct kavc_mb *mb, bool bottom,
				bool field)
{
	const struct kavc_mb *left = pair->left[0];

	find_left(around, left, bottom, field);
	if (bottom && !field) {
		around->top = mb - 1;
		around->top_right = &kavc_h264_absent_mb;
		around->top_left = member_of(left, left->flags & KAVC_MB_FIELD);
	} else {
		bool top_field = field && !bottom;

		around->top = last_line_of(pair->top, top_field);
		around->top_right = last_line_of(pair->top_right, top_field);
		around->top_left = last_line_of(pair->top_left, top_field);
	}
	around->diagonal[0] = around->top_left;
}
