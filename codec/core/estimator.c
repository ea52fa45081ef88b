// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Cuts the survey into bands, and adds up their results. */
#include "codec/core/estimator.h"
#include "codec/core/motion_search.h"

/* In 256ths: smaller changes in the mean and the gain are not tried as fades. */
#define MIN_FADE_OFFSET 128
#define MIN_FADE_GAIN 3
/* In 64ths, what weights must bring the SATD down to. */
#define FADE_PAYS 57
/* Blocks across, to one vector section. */
#define SECTION_COLUMNS 40

static int count_bands(const struct kavc_estimator *estimator)
{
	return DIV_ROUND_UP(estimator->survey.geometry->height_mbs,
			    KAVC_BAND_ROWS);
}

/* Motion over several pictures is about the sum of that over each. */
static void guess_row(const struct kavc_estimator *estimator, int row)
{
	int width = estimator->survey.geometry->width_mbs;
	int step = 1 + estimator->survey.sparse;
	int block, list, i;

	for (list = 0; list < 2; list++) {
		int count = estimator->guide_count[list];

		for (block = row * width; block < (row + 1) * width;
		     block += step) {
			int x = 0, y = 0;

			for (i = 0; i < count; i++) {
				s32 vector = estimator->guides[list][i][block]
						     .vector[0];

				x += (s16)vector;
				y += vector >> 16;
			}
			estimator->estimate->blocks[block].vector[list] =
				list ? kavc_pack_vector(-x, -y) :
				       kavc_pack_vector(x, y);
		}
	}
}

/* Copies each block that was looked at to those that it stands for. */
static void fill_sparse_row(const struct kavc_survey *survey, int row)
{
	int width = survey->geometry->width_mbs, x;
	struct kavc_block_motion *motion = survey->estimate->blocks +
					   row * width;
	u16 *intra = survey->source->intra_costs + row * width;
	int back = row & 1 ? width : 1;

	for (x = !(row & 1); x < width; x += 2 - (row & 1)) {
		motion[x] = motion[x - back];
		intra[x] = intra[x - back];
	}
}

static void search_row(const struct kavc_survey *survey, int row,
		       struct kavc_band_sums *sums)
{
	enum kavc_cpu cpu = survey->source->params.cpu;
	int width = survey->geometry->width_mbs, x;

	for (x = 0; x < width; x += SECTION_COLUMNS) {
		kavc_section_begin(cpu);
		kavc_dispatch(cpu, kavc_estimate_blocks, survey, row, x,
			      kavc_min(x + SECTION_COLUMNS, width), sums);
		kavc_section_end(cpu);
		kavc_yield();
	}
	for (; x; x -= SECTION_COLUMNS) {
		kavc_section_begin(cpu);
		kavc_dispatch(cpu, kavc_review_blocks, survey, row,
			      x - SECTION_COLUMNS, x, sums);
		kavc_section_end(cpu);
		kavc_yield();
	}
}

static void estimate_row(const struct kavc_estimator *estimator, int row,
			 struct kavc_band_sums *sums)
{
	const struct kavc_survey *survey = &estimator->survey;
	int width = survey->geometry->width_mbs, block;

	if (!survey->sparse || !(row & 1)) {
		guess_row(estimator, row);
		search_row(survey, row, sums);
	}
	if (survey->sparse)
		fill_sparse_row(survey, row);
	for (block = row * width; block < (row + 1) * width; block++) {
		sums->intra_cost += survey->source->intra_costs[block];
		sums->cost += survey->estimate->blocks[block].cost;
	}
}

static void shrink_row(const struct kavc_survey *survey, int row,
		       struct kavc_band_sums *sums)
{
	enum kavc_cpu cpu = survey->source->params.cpu;

	kavc_section_begin(cpu);
	kavc_dispatch(cpu, kavc_shrink_row, survey, row, sums);
	kavc_section_end(cpu);
	kavc_yield();
}

static void survey_band(struct kavc_batch *batch, int band)
{
	struct kavc_estimator *estimator =
		container_of(batch, struct kavc_estimator, batch);
	const struct kavc_survey *survey = &estimator->survey;
	int row = band * KAVC_BAND_ROWS;
	int end = kavc_min(row + KAVC_BAND_ROWS, survey->geometry->height_mbs);
	struct kavc_band_sums sums = {};

	for (; row < end; row++) {
		if (survey->estimate)
			estimate_row(estimator, row, &sums);
		else
			shrink_row(survey, row, &sums);
	}
	estimator->bands[band] = sums;
}

static void start(struct kavc_estimator *estimator, struct kavc_source *source,
		  struct kavc_estimate *estimate)
{
	estimator->estimate = estimate;
	estimator->survey.estimate = estimate;
	estimator->survey.source = source;
	kavc_start_batch(&estimator->batch, survey_band, count_bands(estimator),
			 source->params.threads);
}

void kavc_start_shrinking(struct kavc_estimator *estimator,
			  struct kavc_source *source)
{
	start(estimator, source, NULL);
}

static bool may_fade(struct kavc_survey *survey, const struct kavc_moments *own,
		     const struct kavc_moments *ref)
{
	survey->unfade = kavc_fade_between(own, ref, 0);
	return kavc_abs(survey->unfade.gain - 256) >= MIN_FADE_GAIN ||
	       kavc_abs(own->mean[0] - ref->mean[0]) >= MIN_FADE_OFFSET;
}

void kavc_start_estimate(struct kavc_estimator *estimator,
			 struct kavc_source *source,
			 struct kavc_estimate *estimate)
{
	struct kavc_survey *survey = &estimator->survey;

	survey->reuses_step = estimate != &source->step &&
			      estimate->distance[0] == 1;
	survey->sparse = source->params.effort == KAVC_PRESET_FASTEST;
	/* Also where the stream has no weights: a fade is no scene cut. */
	survey->may_fade = estimate->distance[0] && !estimate->distance[1] &&
			   may_fade(survey, &source->moments,
				    &estimate->refs[0]->moments);
	start(estimator, source, estimate);
}

static void set_moments(struct kavc_moments *moments,
			const struct kavc_band_sums *sums)
{
	int plane;

	for (plane = 0; plane < 3; plane++) {
		u32 count = sums->mbs * (plane ? 64 : 256);
		u64 mean = div_u64(sums->samples[plane] << 12, count);
		u64 square = div_u64(sums->squares[plane] << 24, count);

		moments->mean[plane] = (mean + 8) >> 4;
		moments->deviation[plane] = int_sqrt(
			(square - min_t(u64, mean * mean, square)) >> 8);
	}
}

void kavc_collect_survey(struct kavc_estimator *estimator)
{
	struct kavc_source *source = estimator->survey.source;
	struct kavc_estimate *estimate = estimator->estimate;
	struct kavc_band_sums all = {};
	int band, plane;

	for (band = 0; band < count_bands(estimator); band++) {
		const struct kavc_band_sums *sums = &estimator->bands[band];

		for (plane = 0; plane < 3; plane++) {
			all.samples[plane] += sums->samples[plane];
			all.squares[plane] += sums->squares[plane];
		}
		all.mbs += sums->mbs;
		all.intra_cost += sums->intra_cost;
		all.cost += sums->cost;
		all.inter_cost += sums->inter_cost;
		all.faded += sums->faded;
		all.unfaded += sums->unfaded;
	}
	if (!estimate) {
		set_moments(&source->moments, &all);
		return;
	}
	source->intra_cost = all.intra_cost;
	estimate->cost = all.cost;
	estimate->inter_cost = all.inter_cost;
	estimate->fades = 64 * all.faded < FADE_PAYS * all.unfaded;
}
