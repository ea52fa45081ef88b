// SPDX-License-Identifier: GPL-2.0
/* Writes the page's data, between its markup and the script that draws it. */
#include <stdlib.h>
#include <string.h>

#include "page.h"
#include "still.h"
#include "userspace/cli/markup.h"
#include "userspace/cli/report.h"

/* No picture is begun beyond either. */
#define MAX_DRAWN 600
#define MAX_BYTES (16 << 20)

KAVC_EMBED(shared_style, "userspace/cli/page.css");
KAVC_EMBED(viewer_style, "userspace/cli/analysis/viewer.css");
KAVC_EMBED(viewer_markup, "userspace/cli/analysis/viewer.html");
KAVC_EMBED(overlay_script, "userspace/cli/analysis/overlay.js");
KAVC_EMBED(viewer_script, "userspace/cli/analysis/viewer.js");

static void begin(FILE *file, const char *name)
{
	fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
	      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
	      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
	      "img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
	      "<link rel=\"icon\" href=\"data:,\">\n<title>",
	      file);
	kavc_put_html(file, name);
	fprintf(file, ": where the bits go</title>\n<style>\n%s%s</style>\n%s",
		shared_style, viewer_style, viewer_markup);
	fputs("<script type=\"application/json\" id=\"data\">\n{\"pictures\": [\n",
	      file);
}

/* As unpackMacroblock() in overlay.js reads it. */
static void put_mb(FILE *file, const struct kavc_seen_mb *mb)
{
	struct kavc_block blocks[KAVC_MAX_BLOCKS];
	int count = kavc_list_blocks(blocks, mb);

	fprintf(file, "[%d,%d,%d,%u,%u,%u", mb->kind, mb->qp, mb->field,
		mb->bits[KAVC_BITS_MODE], mb->bits[KAVC_BITS_MOTION],
		mb->bits[KAVC_BITS_RESIDUAL]);
	for (const struct kavc_block *block = blocks; block < blocks + count;
	     block++) {
		fprintf(file, ",[%d",
			16 * block->size + block->y + block->x / 4);
		if (block->intra_mode != KAVC_NO_INTRA_MODE)
			fprintf(file, ",%d", block->intra_mode);
		for (int list = 0; list < 2; list++)
			if (block->ref[list] >= 0)
				fprintf(file, ",%d,%d,%d",
					2 * block->ref[list] + list,
					block->mv[list][0], block->mv[list][1]);
		putc(']', file);
	}
	putc(']', file);
}

static int put_picture(FILE *file, const struct kavc_measured *picture,
		       bool first)
{
	const struct kavc_stream_format *format = &picture->format;
	const struct kavc_seen_picture *seen = &picture->seen;

	fputs(first ? "{" : ",\n{", file);
	kavc_put_picture_members(file, picture);
	fprintf(file,
		", \"visible\": [%u, %u, %u, %u], \"aspect\": [%u, %u], \"mbs\": [",
		seen->left, seen->top, format->width, format->height,
		format->sample_aspect.num, format->sample_aspect.den);
	for (u32 i = 0; i < kavc_measured_mbs(picture); i++) {
		fputs(i ? "," : "", file);
		put_mb(file, &picture->mbs[i]);
	}
	/* A second field takes the image of the first. */
	fputs("], \"image\": \"", file);
	if (picture->pixels && (first || !seen->second_field) &&
	    kavc_put_still(file, picture->pixels, format->colour.full_range))
		return KAVC_FAILED;
	fputs("\"}", file);
	return KAVC_DONE;
}

/* By way of memory, since a pipe does not tell how much it has taken. */
static int draw(struct kavc_page *page, const struct kavc_measured *picture)
{
	size_t size;
	char *text;
	FILE *memory = open_memstream(&text, &size);
	int status, short_of_memory;

	if (!memory)
		return kavc_failed("out of memory");
	status = put_picture(memory, picture, !page->drawn++);
	short_of_memory = ferror(memory);
	if (fclose(memory) || short_of_memory)
		status = status ?: kavc_failed("out of memory");
	if (!status)
		page->bytes += fwrite(text, 1, size, page->file);
	free(text);
	return status;
}

static void halve_columns(struct kavc_page *page)
{
	const int half = KAVC_PAGE_COLUMNS / 2;

	for (int i = 0; i < half; i++) {
		page->columns[i] = page->columns[2 * i];
		kavc_totals_add(&page->columns[i], &page->columns[2 * i + 1]);
	}
	memset(page->columns + half, 0, half * sizeof(*page->columns));
	page->doublings++;
}

bool kavc_page_has_room(const struct kavc_page *page)
{
	return page->drawn < MAX_DRAWN && page->bytes < MAX_BYTES;
}

int kavc_page_add(struct kavc_page *page, const struct kavc_analysis *analysis,
		  const struct kavc_measured *picture)
{
	struct kavc_totals totals = kavc_totals_of(picture);
	u64 index = analysis->summary.all.pictures;

	if (!index) {
		begin(page->file, analysis->name);
		page->first = picture->number;
	}
	if (index >> page->doublings == KAVC_PAGE_COLUMNS)
		halve_columns(page);
	kavc_totals_add(&page->columns[index >> page->doublings], &totals);
	return kavc_page_has_room(page) ? draw(page, picture) : KAVC_DONE;
}

static void put_columns(const struct kavc_page *page)
{
	for (int i = 0; i < KAVC_PAGE_COLUMNS && page->columns[i].pictures;
	     i++) {
		const struct kavc_totals *column = &page->columns[i];

		fprintf(page->file, "%s[%llu,%.2f", i ? "," : "",
			column->pictures, column->qp_sum / column->pictures);
		for (int part = 0; part < KAVC_BIT_PARTS; part++)
			fprintf(page->file, ",%llu", column->parts[part]);
		putc(']', page->file);
	}
}

void kavc_page_end(struct kavc_page *page, const struct kavc_analysis *analysis)
{
	FILE *file = page->file;

	fprintf(file,
		"],\n \"format\": \"%s\", \"first\": %llu, \"columns\": [",
		kavc_codec_name(analysis->codec), page->first);
	put_columns(page);
	fputs("],\n \"titles\": {", file);
	for (int id = 0; id < KAVC_HISTOGRAMS; id++)
		fprintf(file, "%s\"%s\": \"%s\"", id ? ", " : "",
			kavc_histograms[id].key, kavc_histograms[id].title);
	fputs("},\n ", file);
	kavc_put_summary_members(file, analysis);
	fprintf(file, "}\n</script>\n<script>\n%s%s</script>\n</html>\n",
		overlay_script, viewer_script);
}
