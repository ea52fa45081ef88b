// SPDX-License-Identifier: GPL-2.0
/* Slice data (7.3.4): which macroblocks are skipped, and which are fields. */
#include "userspace/fuzz/generator/state.h"

#define MANY_MBS 100

/* Slices differ in habit, since even chances would never give a long run. */
static void choose_style(struct generator *gen)
{
	static const int chances[] = { 0, 20, 60, 60, 128, 128, 220, 256 };
	static const int mvds[] = { 0, 2, 8, 8, 40, 150, 2000, 32767 };
	struct slice *slice = &gen->slice;

	next_record(gen);
	slice->victim = oddity(gen, 3) ? pick(gen, ELEMENTS) : ELEMENTS;
	slice->faults = 1 + skewed(gen, 255);
	slice->skips = chances[pick(gen, ARRAY_SIZE(chances))];
	slice->intras = chances[pick(gen, ARRAY_SIZE(chances))] / 2;
	slice->fields = chances[pick(gen, ARRAY_SIZE(chances))];
	slice->coded = chances[pick(gen, ARRAY_SIZE(chances))];
	slice->max_coefs = 1 + skewed(gen, 63);
	slice->max_mvd = mvds[pick(gen, is_wild(gen) ? 8 : 6)];
	/* A large picture is there for its size, and should not take long. */
	if (slice->count > MANY_MBS && !chance(gen, 16)) {
		slice->skips = kavc_max(slice->skips, 240);
		slice->coded /= 16;
	}
}

static void enter(struct generator *gen, int address)
{
	gen->address = address;
	gen->mb = &gen->mbs[address];
}

static void put_skip_run(struct generator *gen)
{
	u32 run = gen->slice.skip_run;

	if (falsify(gen, SKIP_RUN))
		run = edge_value(gen, gen->picture.units);
	put_ue(gen, run);
	gen->slice.skip_run = 0;
}

static void put_skip(struct generator *gen)
{
	const struct mb *left, *top;

	if (gen->slice.type == SLICE_I)
		return;
	if (!uses_cabac(gen)) {
		if (gen->mb->skip)
			gen->slice.skip_run++;
		else
			put_skip_run(gen);
		return;
	}
	left = left_of(gen, 0).mb;
	top = top_of(gen, 0).mb;
	put_bin(gen,
		(gen->slice.type == SLICE_B ? KAVC_CTX_SKIP_B :
					      KAVC_CTX_SKIP_P) +
			(left && !left->skip) + (top && !top->skip),
		gen->mb->skip);
}

static void set_pair_field(struct generator *gen, bool field)
{
	gen->mbs[gen->address & ~1].field = field;
	gen->mbs[gen->address | 1].field = field;
}

static void write_field_flag(struct generator *gen)
{
	const struct mb *left = neighbour_unit(gen, -1, 0);
	const struct mb *top = neighbour_unit(gen, 0, -1);

	set_pair_field(gen, chance(gen, gen->slice.fields));
	if (uses_cabac(gen))
		put_bin(gen,
			KAVC_CTX_FIELD + (left && left->field) +
				(top && top->field),
			gen->mb->field);
	else
		put_flag(gen, gen->mb->field);
}

/* 7.4.4: this holds until the pair has a flag of its own. */
static void infer_field_flag(struct generator *gen)
{
	const struct mb *model = neighbour_unit(gen, -1, 0) ?:
					 neighbour_unit(gen, 0, -1);

	set_pair_field(gen, model && model->field);
}

static void write_unit(struct generator *gen, int unit)
{
	struct slice *slice = &gen->slice;
	bool mbaff = gen->picture.mbaff, flag_due = mbaff;
	int first = unit << mbaff, i;

	for (i = first; i <= first + mbaff; i++)
		gen->mbs[i] = (struct mb){
			.slice = slice->id,
			.field = gen->picture.structure != FRAME,
			.skip = slice->type != SLICE_I &&
				chance(gen, slice->skips),
		};
	enter(gen, first);
	if (mbaff)
		infer_field_flag(gen);
	for (i = first; i <= first + mbaff; i++) {
		enter(gen, i);
		put_skip(gen);
		gen->mbs_written++;
		if (gen->mb->skip) {
			slice->qp_changed = false;
			continue;
		}
		if (flag_due)
			write_field_flag(gen);
		flag_due = false;
		write_macroblock(gen);
	}
}

void write_slice_data(struct generator *gen)
{
	struct slice *slice = &gen->slice;
	int unit = slice->first, left = slice->count;

	choose_style(gen);
	slice->id++;
	slice->qp_changed = false;
	if (uses_cabac(gen))
		cabac_start_slice(gen);
	while (left--) {
		write_unit(gen, unit);
		unit = next_unit(&gen->picture, unit);
		if (unit >= gen->picture.units + MAX_OVERRUN)
			left = 0;
		if (uses_cabac(gen))
			put_terminate(gen, !left);
	}
	if (uses_cabac(gen)) {
		/* cabac_zero_word */
		put_bits(gen, chance(gen, 8) ? 32 : 0, 0);
		return;
	}
	if (slice->skip_run)
		put_skip_run(gen);
	put_trailing_bits(gen);
}
