// SPDX-License-Identifier: GPL-2.0
/* The tables of options as one list, and the readers that they share. */
#include <stdio.h>
#include <string.h>

#include "option_table.h"
#include "report.h"
#include "values.h"

const struct kavc_option *kavc_option_at(int index)
{
	/* The codec and preset reset every parameter, so their table is the first. */
	static const struct kavc_option *const tables[] = {
		kavc_coding_options,
		kavc_rate_options,
		kavc_analysis_options,
		kavc_general_options,
	};

	for (size_t i = 0; i < KAVC_COUNT(tables); i++)
		for (const struct kavc_option *o = tables[i]; o->name; o++)
			if (!index--)
				return o;
	return NULL;
}

int kavc_option_index(const char *name)
{
	int index = 0;

	while (strcmp(kavc_option_at(index)->name, name))
		index++;
	return index;
}

int kavc_option_choose(const char *name, const char *text,
		       const struct kavc_choice *choices, u32 *value)
{
	char names[160] = "";

	for (const struct kavc_choice *c = choices; c->name; c++) {
		size_t used = strlen(names);

		if (!strcasecmp(text, c->name)) {
			*value = c->value;
			return KAVC_DONE;
		}
		snprintf(names + used, sizeof(names) - used, "%s%s",
			 used ? ", " : "", c->name);
	}
	return kavc_misused("--%s %s is not available; there is: %s", name,
			    text, names);
}

int kavc_option_lacking(const struct kavc_options *options, const char *name,
			const char *text)
{
	const char *instead = kavc_option_at(kavc_option_index(name))->instead;

	return kavc_misused("--%s%s%s is not available for %s%s%s", name,
			    *text ? " " : "", text,
			    kavc_codec_name(options->codec),
			    instead ? "; there is: " : "", instead ?: "");
}

int kavc_option_range(const char *name, const char *text, u32 low, u32 high,
		      u32 *value)
{
	if (kavc_parse_number(text, value) && *value >= low && *value <= high)
		return KAVC_DONE;
	return kavc_misused("--%s %s is not a whole number from %u to %u", name,
			    text, low, high);
}
