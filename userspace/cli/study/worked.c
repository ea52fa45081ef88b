// SPDX-License-Identifier: GPL-2.0
/* Works the texts' blocks, and marks where the texts print something else. */
#include <math.h>
#include <string.h>

#include "transform.h"
#include "userspace/cli/report.h"
#include "worked.h"

#define AREA KAVC_TRANSFORM_MAX_AREA
/* Above the error of the arithmetic, and far below any printed digit. */
#define SLACK 1e-7

/* All as printed, misprints included. */
/* clang-format off */
static const double coastguard[AREA] = {
	55, 56, 71, 80, 79, 81, 85, 87,
	55, 46, 58, 72, 73, 69, 75, 72,
	42, 49, 66, 65, 70, 73, 70, 68,
	60, 68, 71, 59, 62, 64, 63, 70,
	55, 57, 60, 66, 65, 65, 77, 81,
	46, 55, 63, 72, 74, 75, 76, 73,
	56, 58, 58, 61, 67, 62, 49, 49,
	52, 61, 67, 60, 58, 59, 54, 53,
};

static const double coastguard_dct[AREA] = {
	514.75, -41.22, -22.06, -8.81, -0.5, 1.11, 2.91, 2.42,
	28, -26, 0.11, -2.27, 5.47, 7.98, 1.11, 2.34,
	-1.4, 5.04, -10.51, 3.79, 2.68, 3.04, 1.56, -0.91,
	23.29, -18.49, -0.17, 1.04, 7.02, 4.09, -5.1, -2.5,
	10.5, 6.49, 14.53, -9.11, -3.75, -1.54, 0.47, -0.26,
	-0.02, 13.39, -2.72, 1.64, -4.25, -8.14, 4.34, -0.39,
	10.32, -14.87, -7.93, -5.88, -7.87, 0.42, 1.51, -0.24,
	-4.4, -5.1, -1.53, 0.92, 1.79, 0.83, -0.1, -0.04,
};

static const double photo[AREA] = {
	78, 75, 79, 82, 82, 86, 94, 94,
	76, 78, 76, 82, 83, 86, 85, 94,
	72, 75, 67, 78, 80, 78, 74, 82,
	74, 76, 75, 75, 86, 80, 81, 79,
	73, 70, 75, 67, 78, 78, 79, 85,
	69, 63, 68, 69, 75, 78, 82, 80,
	76, 76, 71, 71, 67, 79, 80, 83,
	72, 77, 78, 69, 75, 75, 78, 78,
};

static const double photo_dct[AREA] = {
	619, -29, 8, 2, 1, -3, 0, 1,
	22, -6, -4, 0, 7, 0, -2, -3,
	11, 0, 5, -4, -3, 4, 0, -3,
	2, -10, 5, 0, 0, 7, 3, 2,
	6, 2, -1, -1, -3, 0, 0, 8,
	1, 2, 1, 2, 0, 2, -2, -2,
	-8, -2, -4, 1, 2, 1, -1, 1,
	-3, 1, 5, -2, 1, -1, 1, -3,
};

static const double photo_levels[AREA] = {
	39, -3, 1, 0, 0, 0, 0, 0,
	2, -1, 0, 0, 0, 0, 0, 0,
	1, 0, 0, 0, 0, 0, 0, 0,
	0, -1,
};

static const double photo_restored[AREA] = {
	74, 75, 77, 80, 85, 91, 95, 98,
	77, 77, 78, 79, 82, 86, 89, 91,
	78, 77, 77, 77, 78, 81, 83, 84,
	74, 74, 74, 74, 75, 78, 81, 82,
	69, 69, 70, 72, 75, 78, 82, 84,
	68, 68, 69, 71, 75, 79, 82, 84,
	73, 73, 72, 73, 75, 77, 80, 81,
	78, 77, 76, 75, 74, 75, 76, 77,
};

static const double row[8] = { 76, 127, 127, 76, 25, -26, -77, 25 };

static const double row_dct[8] = {
	124.804, 157.296, -9.758, -87.894, 18.031, -49.746, 23.559, -13.096,
};

static const double core_basis[16] = {
	0.5, 0.5, 0.5, 0.5,
	0.6325, 0.3162, -0.3162, -0.6325,
	0.5, -0.5, -0.5, 0.5,
	0.3162, -0.6325, 0.6325, -0.3162,
};

static const double multipliers[18] = {
	13107, 11916, 10082, 9362, 8192, 7282,
	5243, 4660, 4194, 3647, 3355, 2893,
	8066, 7490, 6554, 5825, 5243, 4559,
};

/* clang-format on */

static void transform(double *values)
{
	struct kavc_transform dct = kavc_make_transform(KAVC_DCT, 8);

	kavc_transform_block(&dct, values);
}

/* The block whose DCT texts 3 and 4 print. Text 3 has its first sample right. */
static void mend_photo(double *values)
{
	values[0] = 79;
	values[15] = 92;
}

static void transform_photo(double *values)
{
	mend_photo(values);
	transform(values);
}

static void quantise(double *values)
{
	transform_photo(values);
	for (int i = 0; i < AREA; i++)
		values[i] = round(values[i] / kavc_jpeg_steps[i]);
}

static void restore(double *values)
{
	struct kavc_transform dct = kavc_make_transform(KAVC_DCT, 8);
	struct kavc_transform inverse = kavc_invert_transform(&dct);

	quantise(values);
	for (int i = 0; i < AREA; i++)
		values[i] *= kavc_jpeg_steps[i];
	kavc_transform_block(&inverse, values);
}

static void transform_row(double *values)
{
	struct kavc_transform dct = kavc_make_transform(KAVC_DCT, 8);

	kavc_transform_line(&dct, values, 1);
}

static void make_core_basis(double *values)
{
	struct kavc_transform core = kavc_make_transform(KAVC_CORE_TRANSFORM,
							 4);

	for (int i = 0; i < 16; i++)
		values[i] = core.basis[i / 4][i % 4];
}

/* For a place that is even both ways, odd both ways, and one of each. */
static void make_multipliers(double *values)
{
	for (int i = 0; i < 18; i++)
		values[i] = kavc_h264_multiplier(i % 6, i / 6 > 0, i / 6 == 1);
}

/* One without @work only shows its @input. Some texts @cut their numbers short. */
static const struct table {
	const char *caption;
	int rows;
	int columns;
	int digits;
	const double *input;
	void (*work)(double *values);
	const double *printed;
	bool cut;
} tables[] = {
	{ "Text 1, table 1-2: Coastguard", 8, 8, 0, coastguard },
	{ "Table 1-3: its DCT, cut to two places", 8, 8, 2, coastguard,
	  transform, coastguard_dct, true },
	{ "(1.5): the core transform", 4, 4, 4, NULL, make_core_basis,
	  core_basis },
	{ "Text 4, 3.4.2: the block that fits its DCT", 8, 8, 0, photo,
	  mend_photo, photo },
	{ "That DCT, cut to whole numbers", 8, 8, 0, photo, transform_photo,
	  photo_dct, true },
	{ "Quantised", 8, 8, 0, photo, quantise, photo_levels },
	{ "Restored", 8, 8, 0, photo, restore, photo_restored },
	{ "Text 5, table 6-5: a row", 1, 8, 0, row },
	{ "Table 6-6: its DCT", 1, 8, 3, row, transform_row, row_dct },
	{ "Text 1, table 1-5: H.264's multipliers by (1.12). The table has the\n"
	  "usual ones, which suit the decoder's whole numbers.",
	  3, 6, 0, NULL, make_multipliers, multipliers },
};

/* To the text's digits. */
static void work_table(const struct table *table, double *values)
{
	int count = table->rows * table->columns;
	double scale = pow(10, table->digits);

	if (table->input)
		memcpy(values, table->input, count * sizeof(*values));
	if (table->work)
		table->work(values);
	for (int i = 0; i < count; i++) {
		double units = fabs(values[i]) * scale +
			       (table->cut ? SLACK : 0.5);

		values[i] = (long)copysign(units, values[i]) / scale;
	}
}

static bool differs(const struct table *table, const double *values, int at)
{
	return table->printed && fabs(values[at] - table->printed[at]) > SLACK;
}

int kavc_count_worked_differences(void)
{
	double values[AREA];
	int count = 0;

	for (size_t i = 0; i < KAVC_COUNT(tables); i++) {
		work_table(&tables[i], values);
		for (int at = 0; at < tables[i].rows * tables[i].columns; at++)
			count += differs(&tables[i], values, at);
	}
	return count;
}

static void put_table(FILE *page, const struct table *table)
{
	double values[AREA];

	work_table(table, values);
	fprintf(page, "<div><table><caption>%s</caption>", table->caption);
	for (int at = 0; at < table->rows * table->columns; at++) {
		fprintf(page, "%s<td>%.*f", at % table->columns ? "" : "\n<tr>",
			table->digits, values[at]);
		if (differs(table, values, at))
			fprintf(page, " <mark>(%g)</mark>", table->printed[at]);
	}
	fputs("</table></div>\n", page);
}

void kavc_put_worked_blocks(FILE *page)
{
	fputs("<h3>The texts' worked blocks</h3>\n", page);
	fputs("<p>As kavc works them. Where a text prints another number,\n"
	      "that follows in brackets.\n",
	      page);
	fputs("<div class=blocks>\n", page);
	for (size_t i = 0; i < KAVC_COUNT(tables); i++)
		put_table(page, &tables[i]);
	fputs("</div>\n", page);
}
