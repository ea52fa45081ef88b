// SPDX-License-Identifier: GPL-2.0
/* The analysis in rows: a table for people, and CSV. */
#include "listing.h"

#define BAR_COLUMNS 40

const char *const kavc_frame_part_names[] = {
	[KAVC_PART_FRAME] = "frame",
	[KAVC_PART_TOP] = "top",
	[KAVC_PART_BOTTOM] = "bottom",
};

static void put_heading(FILE *file, const char *first, const char *second)
{
	fprintf(file, "%8s %8s %-4s %6s %12s", first, second, "type", "qp",
		"bits");
	for (int part = 0; part < KAVC_BIT_PARTS; part++)
		fprintf(file, " %11s", kavc_part_names[part]);
	fprintf(file, " %8s\n", "skipped");
}

static void put_figures(FILE *file, const char *type,
			const struct kavc_totals *totals)
{
	fprintf(file, " %-4s %6.2f %12llu", type,
		totals->qp_sum / totals->pictures, totals->bits);
	for (int part = 0; part < KAVC_BIT_PARTS; part++)
		fprintf(file, " %11llu", totals->parts[part]);
	fprintf(file, " %7.1f%%\n", 100.0 * totals->skipped_mbs / totals->mbs);
}

static void put_table_row(FILE *file, const struct kavc_analysis *analysis,
			  const struct kavc_measured *picture)
{
	struct kavc_totals totals = kavc_totals_of(picture);
	char type[] = { kavc_type_letter(picture->type), 0, 0, 0 };
	char frame[24] = "-";

	if (!analysis->summary.all.pictures)
		put_heading(file, "picture", "frame");
	if (picture->frame != KAVC_NOT_SHOWN)
		snprintf(frame, sizeof(frame), "%lld", picture->frame);
	if (picture->seen.part != KAVC_PART_FRAME) {
		type[1] = '/';
		type[2] = *kavc_frame_part_names[picture->seen.part];
	}
	fprintf(file, "%8llu %8s", picture->number, frame);
	put_figures(file, type, &totals);
}

static void put_histogram(FILE *file, const struct kavc_histogram *histogram,
			  const u64 *samples)
{
	u64 sum = 0;

	for (int bin = 0; bin < histogram->bins; bin++)
		sum += samples[bin];
	if (sum)
		fprintf(file, "\n%s\n", histogram->title);
	for (int bin = 0; bin < histogram->bins; bin++) {
		int columns;

		if (!samples[bin])
			continue;
		columns = (double)BAR_COLUMNS * samples[bin] / sum + 0.5;
		fprintf(file, "  %-16s %5.1f%%%s", histogram->labels[bin],
			100.0 * samples[bin] / sum, columns ? " " : "");
		while (columns--)
			putc('#', file);
		putc('\n', file);
	}
}

static void end_table(FILE *file, const struct kavc_analysis *analysis)
{
	const struct kavc_summary *summary = &analysis->summary;

	putc('\n', file);
	put_heading(file, "", "pictures");
	for (int type = 0; type < KAVC_PICTURE_TYPES; type++) {
		const char letter[] = { kavc_type_letter(type), 0 };

		if (!summary->by_type[type].pictures)
			continue;
		fprintf(file, "%17llu", summary->by_type[type].pictures);
		put_figures(file, letter, &summary->by_type[type]);
	}
	fprintf(file, "%17llu", summary->all.pictures);
	put_figures(file, "all", &summary->all);
	fprintf(file, "%42s", "");
	for (int part = 0; part < KAVC_BIT_PARTS; part++)
		fprintf(file, " %10.1f%%",
			100.0 * summary->all.parts[part] /
				(summary->all.bits ?: 1));
	putc('\n', file);
	for (int id = 0; id < KAVC_HISTOGRAMS; id++)
		put_histogram(file, &kavc_histograms[id], summary->samples[id]);
}

const struct kavc_listing kavc_table_listing = { put_table_row, end_table };

static void put_csv_heading(FILE *file)
{
	fputs("picture,type,qp,total_bits", file);
	for (int part = 0; part < KAVC_BIT_PARTS; part++)
		fprintf(file, ",%s_bits", kavc_part_names[part]);
	fputs(",frame,structure", file);
	for (int kind = 0; kind < KAVC_MB_KINDS; kind++)
		fprintf(file, ",%s_mbs", kavc_kind_names[kind]);
	putc('\n', file);
}

static void put_csv_row(FILE *file, const struct kavc_analysis *analysis,
			const struct kavc_measured *picture)
{
	struct kavc_totals totals = kavc_totals_of(picture);

	if (!analysis->summary.all.pictures)
		put_csv_heading(file);
	fprintf(file, "%llu,%c,%.2f,%llu", picture->number,
		kavc_type_letter(picture->type), picture->qp, totals.bits);
	for (int part = 0; part < KAVC_BIT_PARTS; part++)
		fprintf(file, ",%llu", totals.parts[part]);
	putc(',', file);
	if (picture->frame != KAVC_NOT_SHOWN)
		fprintf(file, "%lld", picture->frame);
	fprintf(file, ",%s", kavc_frame_part_names[picture->seen.part]);
	for (int kind = 0; kind < KAVC_MB_KINDS; kind++)
		fprintf(file, ",%u", picture->kinds[kind]);
	putc('\n', file);
}

const struct kavc_listing kavc_csv_listing = { put_csv_row };
