// SPDX-License-Identifier: GPL-2.0
/* Writes the study's page. */
#include "codec/include/version.h"
#include "page.h"
#include "plot.h"
#include "userspace/cli/analysis/still.h"
#include "userspace/cli/markup.h"
#include "verdict.h"

KAVC_EMBED(page_css, "userspace/cli/page.css");
KAVC_EMBED(study_css, "userspace/cli/study/study.css");

static const char head[] =
	"<!DOCTYPE html>\n"
	"<html lang=en>\n"
	"<meta charset=utf-8>\n"
	"<meta name=viewport content='width=device-width, initial-scale=1'>\n"
	"<link rel=icon href='data:,'>\n"
	"<title>kavc study</title>\n";

static const char introduction[] =
	"<h1>Motion bits, residual bits and computation</h1>\n"
	"<p>Five teaching texts make claims about video coding. kavc " KAVC_VERSION
	"\n"
	"has run their experiments on the clips below, each from its first frame\n"
	"on and scaled to QCIF, 176&times;144, whatever its shape. PSNR is that\n"
	"of luma, against the scaled clip. A clip that was compressed before\n"
	"gives other figures than its original would.\n";

static const char texts[] =
	"<div><h2>The texts</h2><ol>\n"
	"<li>An introduction to the coding pipeline, with H.264's transform and\n"
	"quantiser.\n"
	"<li>A study of fixed and variable block sizes in H.263, MPEG-4 and H.264.\n"
	"<li>A textbook chapter on entropy coding, vector quantisation, JPEG,\n"
	"motion search and intra prediction.\n"
	"<li>Lecture slides on redundancy, prediction, motion and the DCT.\n"
	"<li>A popular overview of compression, from run lengths to MPEG-2.\n"
	"</ol><p class=faint>A verdict is <i>agrees</i> if the claim holds on\n"
	"every clip that gives a value, <i>partly</i> if on some, and\n"
	"<i>undecided</i> if none gives one, as when a flat picture is coded\n"
	"without error. Where a text has words and no number, the bound is\n"
	"kavc's reading of them. All verdicts are in\n"
	"<a href=claims.csv>claims.csv</a>.</div>\n";

static int put_clip(FILE *page, const struct kavc_clip *clip)
{
	struct kavc_picture first = kavc_clip_picture(clip->samples);

	fputs("<div>", page);
	if (kavc_codec_is_built(KAVC_CODEC_JPEG)) {
		fputs("<img alt='The first frame' src='data:image/jpeg;base64,",
		      page);
		if (kavc_put_still(page, &first, clip->full_range))
			return KAVC_FAILED;
		fputs("'>", page);
	}
	fputs("<b>", page);
	kavc_put_html(page, clip->name);
	fprintf(page, "</b><br><span class=faint>%d frame%s at %.4g a second",
		clip->frames, clip->frames == 1 ? "" : "s", clip->rate);
	if (!clip->source_width)
		fputs(", made up by kavc", page);
	else if (clip->source_width != KAVC_CLIP_WIDTH ||
		 clip->source_height != KAVC_CLIP_HEIGHT)
		fprintf(page, ", scaled from %u&times;%u", clip->source_width,
			clip->source_height);
	if (*clip->damage)
		fputs("; ", page);
	kavc_put_html(page, clip->damage);
	fputs("</span></div>\n", page);
	return KAVC_DONE;
}

static void put_tally(FILE *page, const struct kavc_section *section)
{
	int counts[KAVC_VERDICTS] = {};

	for (const struct kavc_claim *claim = section->experiment->claims;
	     claim->text; claim++)
		counts[kavc_judge(section, claim)]++;
	fprintf(page, "<tr><td><a href='#experiment-%d'>%d. %s</a>",
		section->number, section->number, section->experiment->title);
	for (int i = 0; i < KAVC_VERDICTS; i++) {
		fprintf(page, "<td class=%s>", kavc_verdict_names[i]);
		if (counts[i])
			fprintf(page, "%d", counts[i]);
	}
	putc('\n', page);
}

static void put_overview(FILE *page, const struct kavc_study *study)
{
	fputs("<div class=overview><div><h2>Verdicts</h2>\n", page);
	fputs("<table><tr><th>Experiment", page);
	for (int i = 0; i < KAVC_VERDICTS; i++)
		fprintf(page, "<th>%s", kavc_verdict_names[i]);
	for (int i = 0; i < study->section_count; i++)
		put_tally(page, &study->sections[i]);
	fprintf(page, "</table></div>\n%s</div>\n", texts);
}

static void put_section(FILE *page, const struct kavc_study *study,
			const struct kavc_section *section)
{
	const struct kavc_experiment *experiment = section->experiment;

	fprintf(page, "<section id=experiment-%d><h2>%d. %s</h2>\n<p>%s\n",
		section->number, section->number, experiment->title,
		experiment->method);
	if (section->missing)
		fprintf(page,
			"<p><b>Not run: this build of kavc lacks %s.</b>\n",
			section->missing);
	else if (section->count < study->clip_count)
		fputs("<p><b>A clip of one frame has no motion, and is left out.</b>\n",
		      page);
	if (section->count) {
		fputs("<div class=figures>\n", page);
		for (int i = 0; experiment->figures[i].name; i++)
			kavc_put_figure_html(page, section,
					     &experiment->figures[i]);
		fputs("</div>\n<h3>What the texts claim</h3>\n", page);
		for (int i = 0; experiment->claims[i].text; i++)
			kavc_put_claim(page, section, &experiment->claims[i]);
	}
	if (experiment->appendix)
		experiment->appendix(page);
	fputs("</section>\n", page);
}

int kavc_put_study_page(FILE *page, const struct kavc_study *study)
{
	fprintf(page, "%s<style>\n%s%s%s</style>\n%s<div class=clips>\n", head,
		page_css, study_css, kavc_plot_css(), introduction);
	for (int i = 0; i < study->clip_count; i++)
		if (put_clip(page, &study->clips[i]))
			return KAVC_FAILED;
	fputs("</div>\n", page);
	put_overview(page, study);
	for (int i = 0; i < study->section_count; i++)
		put_section(page, study, &study->sections[i]);
	fputs("</html>\n", page);
	return KAVC_DONE;
}
