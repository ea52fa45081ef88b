/* SPDX-License-Identifier: GPL-2.0 */
/* A figure as part of the page, as an SVG file, and as CSV. */
#ifndef KAVC_STUDY_PLOT_H
#define KAVC_STUDY_PLOT_H

#include "experiment.h"

#define KAVC_PANEL_WIDTH 290

/* The styles of all plots. */
const char *kavc_plot_css(void);

void kavc_put_figure_html(FILE *page, const struct kavc_section *section,
			  const struct kavc_figure *figure);
void kavc_put_figure_svg(FILE *file, const struct kavc_section *section,
			 const struct kavc_figure *figure);
void kavc_put_figure_csv(FILE *file, const struct kavc_section *section,
			 const struct kavc_figure *figure);

int kavc_panel_height(const struct kavc_figure *figure);

/* The elements of one clip's panel. */
void kavc_put_panel(FILE *file, const struct kavc_figure *figure,
		    const char *name, const void *result);

/* What stands for a series, or a part of the bars, around a point. */
void kavc_put_key(FILE *file, const struct kavc_figure *figure, int nth,
		  double x, double y);

#endif
