// SPDX-License-Identifier: GPL-2.0
/* Judges the claims, and writes them out. */
#include "userspace/cli/markup.h"
#include "verdict.h"

#define ABOUT_FACTOR 1.25

const char *const kavc_verdict_names[KAVC_VERDICTS] = {
	[KAVC_AGREES] = "agrees",
	[KAVC_PARTLY] = "partly",
	[KAVC_DISAGREES] = "disagrees",
	[KAVC_UNDECIDED] = "undecided",
};

static double lower_end(const struct kavc_claim *claim)
{
	return claim->bound / (claim->rule == KAVC_ABOUT ? ABOUT_FACTOR : 1);
}

static double upper_end(const struct kavc_claim *claim)
{
	return claim->rule == KAVC_ABOUT ? claim->bound * ABOUT_FACTOR :
					   claim->upper;
}

static bool holds(const struct kavc_claim *claim, double value)
{
	switch (claim->rule) {
	case KAVC_ABOVE:
		return value > claim->bound;
	case KAVC_BELOW:
		return value < claim->bound;
	case KAVC_EXACTLY:
		return value == claim->bound;
	default:
		return value >= lower_end(claim) && value <= upper_end(claim);
	}
}

static enum kavc_verdict judge_value(const struct kavc_claim *claim,
				     double value)
{
	if (!isfinite(value))
		return KAVC_UNDECIDED;
	return holds(claim, value) ? KAVC_AGREES : KAVC_DISAGREES;
}

static int count_values(const struct kavc_section *section,
			const struct kavc_claim *claim)
{
	return claim->of_no_clip ? 1 : section->count;
}

enum kavc_verdict kavc_judge(const struct kavc_section *section,
			     const struct kavc_claim *claim)
{
	bool seen[KAVC_VERDICTS] = {};

	for (int i = 0; i < count_values(section, claim); i++)
		seen[judge_value(claim, claim->value(section->results[i]))] =
			true;
	if (seen[KAVC_AGREES])
		return seen[KAVC_DISAGREES] ? KAVC_PARTLY : KAVC_AGREES;
	return seen[KAVC_DISAGREES] ? KAVC_DISAGREES : KAVC_UNDECIDED;
}

static void put_rule(FILE *file, const struct kavc_claim *claim)
{
	static const char *const words[] = {
		[KAVC_ABOVE] = "above",
		[KAVC_BELOW] = "below",
		[KAVC_EXACTLY] = "exactly",
	};

	if (claim->rule < KAVC_COUNT(words))
		fprintf(file, "%s %g", words[claim->rule], claim->bound);
	else
		fprintf(file, "from %.3g to %.3g", lower_end(claim),
			upper_end(claim));
	fputs(claim->unit ?: "", file);
}

void kavc_put_claim(FILE *page, const struct kavc_section *section,
		    const struct kavc_claim *claim)
{
	const char *verdict = kavc_verdict_names[kavc_judge(section, claim)];

	fprintf(page, "<div class=claim><b class='verdict %s'>%s</b>\n",
		verdict, verdict);
	fprintf(page, "<div><p>%s <cite>%s</cite>\n", claim->text,
		claim->source);
	fprintf(page,
		"<p class=faint>Measured: %s. The claim holds if that is ",
		claim->measure);
	put_rule(page, claim);
	fputs(".</div>\n<ul>\n", page);
	for (int i = 0; i < count_values(section, claim); i++) {
		double value = claim->value(section->results[i]);

		fprintf(page, "<li class=%s><span>",
			kavc_verdict_names[judge_value(claim, value)]);
		kavc_put_html(page, claim->of_no_clip ?
					    "the texts' own numbers" :
					    section->clips[i]->name);
		if (isfinite(value))
			fprintf(page, "</span> <b>%.*f%s</b>\n", claim->digits,
				value, claim->unit ?: "");
		else
			fputs("</span> <b>no value</b>\n", page);
	}
	fputs("</ul></div>\n", page);
}

/* Our own prose has line breaks, and no quotation marks. */
static void put_prose(FILE *file, const char *text)
{
	putc('"', file);
	for (; *text; text++)
		putc(*text == '\n' ? ' ' : *text, file);
	fputs("\",", file);
}

static void put_rows(FILE *file, const struct kavc_section *section,
		     const struct kavc_claim *claim)
{
	for (int i = 0; i < count_values(section, claim); i++) {
		double value = claim->value(section->results[i]);

		fprintf(file, "%d,%d,", section->number,
			(int)(claim - section->experiment->claims) + 1);
		put_prose(file, claim->source);
		put_prose(file, claim->text);
		put_prose(file, claim->measure);
		put_rule(file, claim);
		fprintf(file, ",%s,",
			kavc_verdict_names[kavc_judge(section, claim)]);
		if (!claim->of_no_clip)
			kavc_put_csv(file, section->clips[i]->name);
		if (isfinite(value))
			fprintf(file, ",%.6g,%s\n", value,
				holds(claim, value) ? "yes" : "no");
		else
			fputs(",,\n", file);
	}
}

void kavc_put_claims_csv(FILE *file, const struct kavc_study *study)
{
	fputs("experiment,number,source,claim,measure,rule,verdict,clip,value,holds\n",
	      file);
	for (int i = 0; i < study->section_count; i++) {
		const struct kavc_section *section = &study->sections[i];

		for (const struct kavc_claim *claim =
			     section->experiment->claims;
		     claim->text; claim++)
			put_rows(file, section, claim);
	}
}
