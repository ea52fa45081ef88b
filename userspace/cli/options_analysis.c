// SPDX-License-Identifier: GPL-2.0
/* The options of `kavc analyze`. */
#include <string.h>

#include "option_table.h"
#include "report.h"
#include "values.h"

static int set_csv(struct kavc_options *o, const char *name, const char *text)
{
	o->csv = true;
	return KAVC_DONE;
}

static int set_json(struct kavc_options *o, const char *name, const char *text)
{
	o->json = true;
	return o->csv ? kavc_misused("--csv and --json exclude each other") :
			KAVC_DONE;
}

static int set_macroblocks(struct kavc_options *o, const char *name,
			   const char *text)
{
	o->macroblocks = true;
	return o->json ? KAVC_DONE : kavc_misused("--%s needs --json", name);
}

static int set_html(struct kavc_options *o, const char *name, const char *text)
{
	o->html = text;
	return *text ? KAVC_DONE : kavc_misused("--%s needs a path", name);
}

static int set_frames(struct kavc_options *o, const char *name,
		      const char *text)
{
	char *second = strdupa(text);
	const char *start = strsep(&second, "-");
	const char *end = second ?: start;
	u32 first = 0, last = 0;

	if (!kavc_parse_number(start, &first) ||
	    (*end && (!kavc_parse_number(end, &last) || last < first)))
		return kavc_misused(
			"--%s %s is not a range such as 10-19, 10- or 10", name,
			text);
	o->first_picture = first;
	if (*end)
		o->last_picture = last;
	return KAVC_DONE;
}

/* clang-format off */
const struct kavc_option kavc_analysis_options[] = {
	{ "csv", NULL, KAVC_ANALYZE, set_csv,
	  "write CSV, with a row for each picture" },
	{ "json", NULL, KAVC_ANALYZE, set_json,
	  "write JSON, with the pictures, totals and histograms" },
	{ "macroblocks", NULL, KAVC_ANALYZE, set_macroblocks,
	  "add each macroblock and its blocks to the JSON" },
	{ "html", "FILE", KAVC_ANALYZE, set_html,
	  "write a page that draws the decisions over the pictures" },
	{ "frames", "A-B", KAVC_ANALYZE, set_frames,
	  "only these pictures, in coding order from 0" },
	{}
};

/* clang-format on */
