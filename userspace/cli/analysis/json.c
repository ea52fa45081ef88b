// SPDX-License-Identifier: GPL-2.0
/* The analysis as JSON. */
#include "listing.h"
#include "userspace/cli/coded_format.h"
#include "userspace/cli/markup.h"

static void put_bits(FILE *file, const struct kavc_totals *totals)
{
	fprintf(file, "\"qp\": %.2f, \"total_bits\": %llu",
		totals->qp_sum / totals->pictures, totals->bits);
	for (int part = 0; part < KAVC_BIT_PARTS; part++)
		fprintf(file, ", \"%s_bits\": %llu", kavc_part_names[part],
			totals->parts[part]);
}

void kavc_put_picture_members(FILE *file, const struct kavc_measured *picture)
{
	struct kavc_totals totals = kavc_totals_of(picture);

	fprintf(file, "\"picture\": %llu, \"type\": \"%c\", ", picture->number,
		kavc_type_letter(picture->type));
	put_bits(file, &totals);
	if (picture->frame == KAVC_NOT_SHOWN)
		fputs(", \"frame\": null", file);
	else
		fprintf(file, ", \"frame\": %lld", picture->frame);
	fprintf(file,
		", \"structure\": \"%s\", \"width_mbs\": %u, \"height_mbs\": %u",
		kavc_frame_part_names[picture->seen.part],
		picture->seen.width_mbs, picture->seen.height_mbs);
	for (int kind = 0; kind < KAVC_MB_KINDS; kind++)
		fprintf(file, ", \"%s_mbs\": %u", kavc_kind_names[kind],
			picture->kinds[kind]);
}

static void put_block(FILE *file, const struct kavc_block *block)
{
	fprintf(file, "{\"x\": %d, \"y\": %d, \"width\": %d, \"height\": %d",
		block->x, block->y, block->width, block->height);
	if (block->intra_mode != KAVC_NO_INTRA_MODE)
		fprintf(file, ", \"intra_mode\": %d", block->intra_mode);
	for (int list = 0; list < 2; list++)
		if (block->ref[list] >= 0)
			fprintf(file, ", \"ref%d\": %d, \"mv%d\": [%d, %d]",
				list, block->ref[list], list,
				block->mv[list][0], block->mv[list][1]);
	putc('}', file);
}

static void put_mb(FILE *file, const struct kavc_seen_mb *mb)
{
	struct kavc_block blocks[KAVC_MAX_BLOCKS];
	int count = kavc_list_blocks(blocks, mb);

	fprintf(file, "{\"kind\": \"%s\", \"qp\": %d, \"field\": %s",
		kavc_kind_names[mb->kind], mb->qp,
		mb->field ? "true" : "false");
	for (int purpose = 0; purpose < KAVC_PURPOSES; purpose++)
		fprintf(file, ", \"%s_bits\": %u", kavc_part_names[1 + purpose],
			mb->bits[purpose]);
	fputs(", \"blocks\": [", file);
	for (int i = 0; i < count; i++) {
		fputs(i ? ", " : "", file);
		put_block(file, &blocks[i]);
	}
	fputs("]}", file);
}

static void put_picture(FILE *file, const struct kavc_analysis *analysis,
			const struct kavc_measured *picture)
{
	fputs(analysis->summary.all.pictures ? ",\n  {" :
					       "{\"pictures\": [\n  {",
	      file);
	kavc_put_picture_members(file, picture);
	for (u32 i = 0; analysis->macroblocks && i < kavc_measured_mbs(picture);
	     i++) {
		fputs(i ? ",\n    " : ", \"macroblocks\": [\n    ", file);
		put_mb(file, &picture->mbs[i]);
	}
	fputs(analysis->macroblocks ? "]}" : "}", file);
}

static void put_totals(FILE *file, const char *key,
		       const struct kavc_totals *totals)
{
	fprintf(file, "\n  \"%s\": {\"pictures\": %llu, ", key,
		totals->pictures);
	put_bits(file, totals);
	fprintf(file, ", \"skipped_share\": %.6f}",
		(double)totals->skipped_mbs / totals->mbs);
}

/* In macroblocks, of which a block is at least a sixteenth. */
static void put_histogram(FILE *file, const struct kavc_histogram *histogram,
			  const u64 *samples)
{
	fprintf(file, "\n  \"%s\": {", histogram->key);
	for (int bin = 0; bin < histogram->bins; bin++)
		fprintf(file, "%s\"%s\": %.17g", bin ? ", " : "",
			histogram->labels[bin], samples[bin] / 256.0);
	putc('}', file);
}

void kavc_put_summary_members(FILE *file, const struct kavc_analysis *analysis)
{
	const struct kavc_summary *summary = &analysis->summary;

	fputs("\"name\": ", file);
	kavc_put_json(file, analysis->name);
	fprintf(file,
		", \"codec\": \"%s\", \"width\": %u, \"height\": %u,\n \"totals\": {",
		kavc_coded_formats[analysis->codec].name, summary->format.width,
		summary->format.height);
	for (int type = 0; type < KAVC_PICTURE_TYPES; type++) {
		const char letter[] = { kavc_type_letter(type), 0 };

		if (!summary->by_type[type].pictures)
			continue;
		put_totals(file, letter, &summary->by_type[type]);
		putc(',', file);
	}
	put_totals(file, "all", &summary->all);
	fputs("},\n \"histograms\": {", file);
	for (int id = 0; id < KAVC_HISTOGRAMS; id++) {
		fputs(id ? "," : "", file);
		put_histogram(file, &kavc_histograms[id], summary->samples[id]);
	}
	putc('}', file);
}

static void end(FILE *file, const struct kavc_analysis *analysis)
{
	fputs("],\n ", file);
	kavc_put_summary_members(file, analysis);
	fputs("}\n", file);
}

const struct kavc_listing kavc_json_listing = { put_picture, end };
