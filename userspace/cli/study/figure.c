// SPDX-License-Identifier: GPL-2.0
/* Lays out a figure's legend and panels, and writes its data. */
#include <string.h>

#include "plot.h"
#include "userspace/cli/markup.h"

#define SVG_COLUMNS 2
#define LEGEND_PITCH 18
#define KEY_WIDTH 22
/* Generous, since the reader's font is unknown. */
#define LETTER_WIDTH 6.6

KAVC_EMBED(plot_css, "userspace/cli/study/plot.css");

const char *kavc_plot_css(void)
{
	return plot_css;
}

/* Bars bear their own names. */
static int count_keys(const struct kavc_figure *figure)
{
	if (figure->kind != KAVC_BARS)
		return figure->series;
	return figure->parts ? figure->points : 0;
}

static const char *key_name(const struct kavc_figure *figure, int nth)
{
	return figure->parts ? figure->parts[nth] :
			       figure->names[figure->first + nth];
}

void kavc_put_figure_html(FILE *page, const struct kavc_section *section,
			  const struct kavc_figure *figure)
{
	fprintf(page, "<figure id='%s' style='--panels:%d'>\n", figure->name,
		section->count);
	fprintf(page, "<figcaption><b>%s</b>\n", figure->title);
	fprintf(page,
		"<small><a href='%s.csv'>CSV</a> <a href='%s.svg'>SVG</a>",
		figure->name, figure->name);
	fputs("</small></figcaption>\n<p class=legend>", page);
	for (int i = 0; i < count_keys(figure); i++) {
		fputs("<span><svg class=plot viewBox='-9 -6 18 12'>", page);
		kavc_put_key(page, figure, i, 0, 0);
		fprintf(page, "</svg>%s</span>\n", key_name(figure, i));
	}
	fputs("</p><div class=panels>\n", page);
	for (int i = 0; i < section->count; i++) {
		fprintf(page,
			"<svg class=plot role=img aria-label='%s' viewBox='0 0 %d %d'>\n",
			figure->title, KAVC_PANEL_WIDTH,
			kavc_panel_height(figure));
		kavc_put_panel(page, figure, section->clips[i]->name,
			       section->results[i]);
		fputs("</svg>\n", page);
	}
	fputs("</div></figure>\n", page);
}

/* Returns where it ends. Without a file, it only measures. */
static int put_legend(FILE *file, const struct kavc_figure *figure, int width)
{
	int x = 4, y = 2 * LEGEND_PITCH;

	for (int i = 0; i < count_keys(figure); i++) {
		int length = KEY_WIDTH +
			     LETTER_WIDTH * strlen(key_name(figure, i));

		if (x + length > width) {
			x = 4;
			y += LEGEND_PITCH;
		}
		if (file) {
			kavc_put_key(file, figure, i, x + 8, y - 4);
			fprintf(file, "<text x='%d' y='%d'>%s</text>\n",
				x + KEY_WIDTH, y, key_name(figure, i));
		}
		x += length + 14;
	}
	return count_keys(figure) ? y + 6 : LEGEND_PITCH + 6;
}

void kavc_put_figure_svg(FILE *file, const struct kavc_section *section,
			 const struct kavc_figure *figure)
{
	int rows = (section->count + SVG_COLUMNS - 1) / SVG_COLUMNS;
	int width = SVG_COLUMNS * KAVC_PANEL_WIDTH;
	int top = put_legend(NULL, figure, width);
	int height = top + rows * kavc_panel_height(figure);

	fprintf(file,
		"<svg xmlns='http://www.w3.org/2000/svg' class='plot' width='%d' height='%d' viewBox='0 0 %d %d'>\n",
		width, height, width, height);
	fprintf(file, "<style>\n%s</style>\n", plot_css);
	fputs("<rect width='100%' height='100%' fill='#fff'/>\n", file);
	fprintf(file, "<text class='name' x='4' y='16'>%s</text>\n",
		figure->title);
	put_legend(file, figure, width);
	for (int i = 0; i < section->count; i++) {
		fprintf(file, "<g transform='translate(%d %d)'>\n",
			i % SVG_COLUMNS * KAVC_PANEL_WIDTH,
			top + i / SVG_COLUMNS * kavc_panel_height(figure));
		kavc_put_panel(file, figure, section->clips[i]->name,
			       section->results[i]);
		fputs("</g>\n", file);
	}
	fputs("</svg>\n", file);
}

static void put_number(FILE *file, double value)
{
	putc(',', file);
	if (isfinite(value))
		fprintf(file, "%.7g", value);
}

static void put_row(FILE *file, const struct kavc_figure *figure,
		    const char *clip, const void *result, int index)
{
	int series = figure->first + index / figure->points;
	int nth = index % figure->points;
	struct kavc_point point = figure->point(result, series, nth);

	if (!isfinite(point.y) && (!figure->x.column || !isfinite(point.x)))
		return;
	kavc_put_csv(file, clip);
	putc(',', file);
	kavc_put_csv(file, figure->names[series]);
	if (figure->parts) {
		putc(',', file);
		kavc_put_csv(file, figure->parts[nth]);
	}
	if (figure->setting)
		put_number(file, point.setting);
	if (figure->x.column)
		put_number(file, point.x);
	put_number(file, point.y);
	putc('\n', file);
}

void kavc_put_figure_csv(FILE *file, const struct kavc_section *section,
			 const struct kavc_figure *figure)
{
	const char *const columns[] = { figure->parts ? "part" : NULL,
					figure->setting, figure->x.column,
					figure->y.column };

	fputs("clip,series", file);
	for (size_t i = 0; i < KAVC_COUNT(columns); i++)
		if (columns[i])
			fprintf(file, ",%s", columns[i]);
	putc('\n', file);
	for (int i = 0; i < section->count; i++)
		for (int j = 0; j < figure->series * figure->points; j++)
			put_row(file, figure, section->clips[i]->name,
				section->results[i], j);
}
