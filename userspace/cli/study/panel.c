// SPDX-License-Identifier: GPL-2.0
/* Draws one clip's panel of a figure in SVG. plot.css has the colours. */
#include <string.h>

#include "plot.h"
#include "userspace/cli/markup.h"

#define COLOURS 10
#define NAME_BYTES 36

#define CHART_HEIGHT 240
#define LEFT 46
#define RIGHT (KAVC_PANEL_WIDTH - 14)
#define TOP 26
#define BOTTOM (CHART_HEIGHT - 40)

#define BAR_PITCH 27
#define BAR_HEIGHT 9
#define BAR_LEFT 4
#define BAR_LENGTH (RIGHT - BAR_LEFT)

/* @low and @high are logarithms if the axis is, and lie at @from and @to. */
struct scale {
	bool logarithmic;
	double from;
	double to;
	double low;
	double high;
};

struct panel {
	FILE *file;
	const struct kavc_figure *figure;
	const void *result;
	struct scale x;
	struct scale y;
};

int kavc_panel_height(const struct kavc_figure *figure)
{
	if (figure->kind == KAVC_BARS)
		return TOP + BAR_PITCH * figure->series + 6;
	return CHART_HEIGHT;
}

static double warp(const struct scale *scale, double value)
{
	return scale->logarithmic ? log10(value) : value;
}

static double place(const struct scale *scale, double warped)
{
	return scale->from + (scale->to - scale->from) * (warped - scale->low) /
				     (scale->high - scale->low);
}

/* Warped. Returns false if the point has no place. */
static bool get_point(const struct panel *panel, int series, int nth,
		      struct kavc_point *point)
{
	const struct kavc_figure *figure = panel->figure;

	*point = figure->point(panel->result, figure->first + series, nth);
	point->x = warp(&panel->x, point->x);
	point->y = warp(&panel->y, point->y);
	return isfinite(point->x) && isfinite(point->y);
}

static void include(struct scale *scale, double warped)
{
	scale->low = fmin(scale->low, warped);
	scale->high = fmax(scale->high, warped);
}

static void add_margins(struct scale *scale)
{
	double span = scale->high - scale->low;
	double margin = span > 1e-3 ? span / 25 : 1;

	scale->low -= margin;
	scale->high += margin;
}

static bool fit_scales(struct panel *panel)
{
	const struct kavc_figure *figure = panel->figure;
	struct kavc_point point;

	panel->x = (struct scale){ figure->x.logarithmic, LEFT, RIGHT, INFINITY,
				   -INFINITY };
	panel->y = (struct scale){ figure->y.logarithmic, BOTTOM, TOP, INFINITY,
				   -INFINITY };
	for (int i = 0; i < figure->series * figure->points; i++) {
		if (!get_point(panel, i / figure->points, i % figure->points,
			       &point))
			continue;
		include(&panel->x, point.x);
		include(&panel->y, point.y);
	}
	if (panel->x.low > panel->x.high)
		return false;
	add_margins(&panel->x);
	add_margins(&panel->y);
	return true;
}

static void put_tick(const struct panel *panel, const struct scale *scale,
		     double value)
{
	double warped = warp(scale, value), at = place(scale, warped);

	if (warped < scale->low || warped > scale->high)
		return;
	if (scale == &panel->x)
		fprintf(panel->file,
			"<path class='grid' d='M%.1f %dV%d'/><text class='mid' x='%.1f' y='%d'>",
			at, TOP, BOTTOM, at, BOTTOM + 14);
	else
		fprintf(panel->file,
			"<path class='grid' d='M%d %.1fH%d'/><text class='end' x='%d' y='%.1f'>",
			LEFT, at, RIGHT, LEFT - 4, at + 4);
	if (value >= 1e6)
		fprintf(panel->file, "%gM</text>\n", value / 1e6);
	else if (value >= 1e3)
		fprintf(panel->file, "%gk</text>\n", value / 1e3);
	else
		fprintf(panel->file, "%g</text>\n", value);
}

/* At round numbers, as closely as labels allow. */
static void put_ticks(const struct panel *panel, const struct scale *scale)
{
	double low = scale->low, high = scale->high, step;

	if (scale->logarithmic && high - low > 0.7) {
		for (int power = floor(low); power <= high; power++) {
			put_tick(panel, scale, pow(10, power));
			if (high - low < 2) {
				put_tick(panel, scale, 2 * pow(10, power));
				put_tick(panel, scale, 5 * pow(10, power));
			} else if (high - low < 3.3) {
				put_tick(panel, scale, 3 * pow(10, power));
			}
		}
		return;
	}
	if (scale->logarithmic) {
		low = pow(10, low);
		high = pow(10, high);
	}
	step = pow(10, ceil(log10((high - low) / 7)));
	if ((high - low) / step < 7 / 5.0)
		step /= 5;
	else if ((high - low) / step < 7 / 2.0)
		step /= 2;
	for (s64 i = ceil(low / step); i * step <= high; i++)
		put_tick(panel, scale, i * step);
}

/* Shapes differ too, for those who cannot tell the colours apart. */
static void put_marker(FILE *file, int series, double x, double y)
{
	static const char *const shapes[] = {
		"m-3 0a3 3 0 106 0a3 3 0 10-6 0",
		"m-2.7-2.7h5.4v5.4h-5.4z",
		"m0-3.8l3.6 6.4h-7.2z",
		"m0-3.8l3.8 3.8-3.8 3.8-3.8-3.8z",
	};

	fprintf(file, "<path class='c%d' d='M%.1f %.1f%s'/>", series % COLOURS,
		x, y, shapes[series % KAVC_COUNT(shapes)]);
}

void kavc_put_key(FILE *file, const struct kavc_figure *figure, int nth,
		  double x, double y)
{
	if (figure->kind == KAVC_BARS) {
		fprintf(file, "<path class='c%d' d='M%g %gh10v10h-10z'/>",
			nth % COLOURS, x - 5, y - 5);
		return;
	}
	if (figure->points > 1)
		fprintf(file, "<path class='line c%d' d='M%g %gh16'/>",
			nth % COLOURS, x - 8, y);
	if (figure->kind == KAVC_POINTS)
		put_marker(file, nth, x, y);
}

static void put_series(const struct panel *panel, int series)
{
	const struct kavc_figure *figure = panel->figure;
	struct kavc_point point;
	int drawn = 0;

	for (int i = 0; i < figure->points && figure->points > 1; i++) {
		if (!get_point(panel, series, i, &point))
			continue;
		if (!drawn++)
			fprintf(panel->file, "<path class='line c%d' d='M",
				series % COLOURS);
		fprintf(panel->file, " %.1f %.1f", place(&panel->x, point.x),
			place(&panel->y, point.y));
	}
	if (drawn)
		fputs("'/>", panel->file);
	for (int i = 0; i < figure->points && figure->kind == KAVC_POINTS; i++)
		if (get_point(panel, series, i, &point))
			put_marker(panel->file, series,
				   place(&panel->x, point.x),
				   place(&panel->y, point.y));
	putc('\n', panel->file);
}

static void put_chart(struct panel *panel)
{
	const struct kavc_figure *figure = panel->figure;

	fprintf(panel->file, "<path class='grid' d='M%d %dH%dV%dH%dz'/>\n",
		LEFT, TOP, RIGHT, BOTTOM, LEFT);
	if (!fit_scales(panel)) {
		fprintf(panel->file,
			"<text class='mid' x='%d' y='%d'>Nothing to plot for this clip</text>\n",
			(LEFT + RIGHT) / 2, (TOP + BOTTOM) / 2);
		return;
	}
	put_ticks(panel, &panel->x);
	put_ticks(panel, &panel->y);
	fprintf(panel->file, "<text class='mid' x='%d' y='%d'>%s</text>\n",
		(LEFT + RIGHT) / 2, BOTTOM + 30, figure->x.label);
	fprintf(panel->file,
		"<text class='mid' transform='translate(12 %d)rotate(-90)'>%s</text>\n",
		(TOP + BOTTOM) / 2, figure->y.label);
	for (int series = 0; series < figure->series; series++)
		put_series(panel, series);
}

static double bar_part(const struct panel *panel, int series, int nth)
{
	const struct kavc_figure *figure = panel->figure;

	return figure->point(panel->result, figure->first + series, nth).y;
}

static double bar_total(const struct panel *panel, int series)
{
	double sum = 0;

	for (int i = 0; i < panel->figure->points; i++)
		sum += bar_part(panel, series, i);
	return sum;
}

/* For three digits in all. */
static int count_decimals(double value)
{
	int decimals = 0;

	for (double limit = 99.95; fabs(value) < limit && decimals < 3;
	     limit /= 10)
		decimals++;
	return value ? decimals : 0;
}

static void put_bar(const struct panel *panel, int series, double longest)
{
	const struct kavc_figure *figure = panel->figure;
	double total = bar_total(panel, series), left = BAR_LEFT;
	int y = TOP + 10 + BAR_PITCH * series;

	fprintf(panel->file,
		"<text x='%d' y='%d'>%s</text><text class='end value' x='%d' y='%d'>",
		BAR_LEFT, y, figure->names[figure->first + series], RIGHT, y);
	if (!isfinite(total)) {
		fputs("no value</text>\n", panel->file);
		return;
	}
	fprintf(panel->file, "%.*f</text>", count_decimals(total), total);
	for (int i = 0; i < figure->points; i++) {
		double length = bar_part(panel, series, i) * BAR_LENGTH /
				longest;

		if (!(length > 0))
			continue;
		fprintf(panel->file,
			"<path class='c%d' d='M%.1f %dh%.1fv%dH%.1fz'/>",
			i % COLOURS, left, y + 4, length, BAR_HEIGHT, left);
		left += length;
	}
	putc('\n', panel->file);
}

static void put_bars(const struct panel *panel)
{
	double longest = 1e-9;

	for (int i = 0; i < panel->figure->series; i++)
		if (isfinite(bar_total(panel, i)))
			longest = fmax(longest, fabs(bar_total(panel, i)));
	for (int i = 0; i < panel->figure->series; i++)
		put_bar(panel, i, longest);
}

/* A long name keeps its end, where names in a set mostly differ. */
static void put_name(FILE *file, const char *name, int x)
{
	size_t bytes = strlen(name);

	fprintf(file, "<text class='name' x='%d' y='16'>", x);
	if (bytes > NAME_BYTES) {
		for (name += bytes - NAME_BYTES + 2; (*name & 0xc0) == 0x80;)
			name++;
		fputs("&#8230;", file);
	}
	kavc_put_html(file, name);
	fputs("</text>\n", file);
}

void kavc_put_panel(FILE *file, const struct kavc_figure *figure,
		    const char *name, const void *result)
{
	struct panel panel = { file, figure, result };

	put_name(file, name, figure->kind == KAVC_BARS ? BAR_LEFT : LEFT);
	if (figure->kind == KAVC_BARS)
		put_bars(&panel);
	else
		put_chart(&panel);
}
