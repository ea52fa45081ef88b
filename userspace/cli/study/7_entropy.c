// SPDX-License-Identifier: GPL-2.0
/* Experiment 7: entropy coders on the levels of a real stream. */
#include <stdlib.h>
#include <string.h>

#include "levels.h"

enum series {
	TGA,
	WINDOW,
	DEFLATE,
	WORDS,
	HUFFMAN_WORDS,
	LEVEL_HUFFMAN,
	LEVEL_ARITHMETIC,
	LEVEL_BOUND,
	EVENT_HUFFMAN,
	EVENT_ARITHMETIC,
	EVENT_BOUND,
	CAVLC,
	CABAC,
	/* The same bits as EVENT_HUFFMAN, for their other decoder. */
	EVENT_ARRAY,
	SERIES
};

static const char *const names[SERIES] = {
	[TGA] = "run lengths, as in TGA",
	[WINDOW] = "sliding window",
	[DEFLATE] = "deflate",
	[WORDS] = "dictionary of blocks",
	[HUFFMAN_WORDS] = "dictionary with Huffman",
	[LEVEL_HUFFMAN] = "levels: Huffman",
	[LEVEL_ARITHMETIC] = "levels: arithmetic",
	[LEVEL_BOUND] = "levels: entropy bound",
	[EVENT_HUFFMAN] = "events: Huffman",
	[EVENT_ARITHMETIC] = "events: arithmetic",
	[EVENT_BOUND] = "events: entropy bound",
	[CAVLC] = "CAVLC",
	[CABAC] = "CABAC",
	[EVENT_ARRAY] = "events: Huffman by array",
};

static const char *const part_names[] = { "symbols", "tables" };
static const char *const decoder_names[] = { "single-side-growing tree",
					     "array" };

static const struct kavc_coder *const coders[SERIES] = {
	[TGA] = &kavc_tga_coder,
	[WINDOW] = &kavc_window_coder,
	[DEFLATE] = &kavc_deflate_coder,
	[WORDS] = &kavc_word_coder,
	[HUFFMAN_WORDS] = &kavc_huffman_word_coder,
	[LEVEL_HUFFMAN] = &kavc_huffman_by_array,
	[LEVEL_ARITHMETIC] = &kavc_arithmetic_coder,
	[EVENT_HUFFMAN] = &kavc_huffman_by_sides,
	[EVENT_ARITHMETIC] = &kavc_arithmetic_coder,
	[EVENT_ARRAY] = &kavc_huffman_by_array,
};

struct outcome {
	double symbol_bits;
	double table_bits;
	double symbols;
	double steps;
};

struct result {
	struct outcome outcomes[SERIES];
	int frames;
};

static bool same_symbols(const struct kavc_message *a,
			 const struct kavc_message *b)
{
	return a->count == b->count &&
	       !memcmp(a->symbols, b->symbols, a->count * sizeof(*a->symbols));
}

static int measure_bound(struct outcome *outcome,
			 const struct kavc_message *message)
{
	u32 alphabet, *counts = kavc_count_symbols(message, &alphabet);

	if (!counts)
		return kavc_failed("out of memory");
	outcome->symbols = message->count;
	outcome->symbol_bits = kavc_entropy(counts, alphabet) * message->count;
	free(counts);
	return KAVC_DONE;
}

/* @scratch has room for the symbols. */
static int try_coder(struct outcome *outcome, enum series series,
		     const struct kavc_message *message, u32 *scratch)
{
	struct kavc_message decoded = *message;
	struct kavc_tape tape = {};
	int status;

	kavc_tape_put_number(&tape, message->count);
	tape.table_end = tape.written;
	status = coders[series]->encode(&tape, message);
	if (!status && tape.short_of_memory)
		status = kavc_failed("out of memory");
	decoded.symbols = memset(scratch, 0xff,
				 message->count * sizeof(*scratch));
	decoded.count = kavc_tape_get_number(&tape);
	status = status ?: coders[series]->decode(&tape, &decoded);
	if (!status && !same_symbols(message, &decoded))
		status = kavc_failed("%s does not decode what it coded",
				     names[series]);
	*outcome = (struct outcome){ tape.written - tape.table_end,
				     tape.table_end, message->count,
				     tape.steps };
	free(tape.data);
	return status;
}

static int try_coders(struct outcome *outcomes,
		      const struct kavc_message *levels)
{
	size_t room = levels->count + levels->blocks + 1;
	struct kavc_message events = { calloc(2 * room, sizeof(u32)) };
	struct kavc_message undone = *levels;
	int status = KAVC_DONE;

	if (!events.symbols)
		return kavc_failed("out of memory");
	undone.symbols = events.symbols + room;
	events.count = kavc_make_events(events.symbols, levels);
	kavc_undo_events(&undone, events.symbols, events.count);
	if (!same_symbols(levels, &undone))
		status = kavc_failed("the events do not give the levels back");
	for (int i = 0; i < SERIES && !status; i++) {
		const struct kavc_message *message = i < EVENT_HUFFMAN ?
							     levels :
							     &events;

		if (coders[i])
			status = try_coder(&outcomes[i], i, message,
					   undone.symbols);
		else if (i == LEVEL_BOUND || i == EVENT_BOUND)
			status = measure_bound(&outcomes[i], message);
	}
	free(events.symbols);
	return status;
}

static int run(const struct kavc_trial *trial)
{
	struct kavc_levels cavlc = {}, cabac = {};
	struct result *result = trial->result;
	int status = kavc_get_levels(&cavlc, trial, false) ?:
			     kavc_get_levels(&cabac, trial, true);

	result->frames = trial->clip->frames;
	result->outcomes[CAVLC].symbol_bits = cavlc.residual_bits;
	result->outcomes[CABAC].symbol_bits = cabac.residual_bits;
	/* A macroblock that is too long in one code alone is coded anew. */
	if (!status && !same_symbols(&cavlc.message, &cabac.message)) {
		kavc_note(
			"%s: the CABAC stream has other levels, and is left out",
			trial->clip->name);
		result->outcomes[CABAC].symbol_bits = NAN;
	}
	kavc_free_levels(&cabac);
	status = status ?: try_coders(result->outcomes, &cavlc.message);
	kavc_free_levels(&cavlc);
	return status;
}

static const struct outcome *outcome_of(const void *context, enum series series)
{
	const struct result *result = context;

	return &result->outcomes[series];
}

static struct kavc_point bits_bar(const void *context, int series, int nth)
{
	const struct outcome *own = outcome_of(context, series);
	const struct result *result = context;

	return kavc_bar((nth ? own->table_bits : own->symbol_bits) /
			result->frames);
}

static struct kavc_point steps_bar(const void *result, int series, int nth)
{
	const struct outcome *own = outcome_of(result, series ? EVENT_ARRAY :
								EVENT_HUFFMAN);

	return kavc_bar(own->steps / own->symbols);
}

/* Where all levels are the same, there is nothing to code. */
static double ratio(const void *result, enum series a, enum series b)
{
	if (!outcome_of(result, LEVEL_BOUND)->symbol_bits)
		return NAN;
	return (bits_bar(result, a, 0).y + bits_bar(result, a, 1).y) /
	       (bits_bar(result, b, 0).y + bits_bar(result, b, 1).y);
}

/* In bits for each level, without the table. */
static double excess(const void *result, enum series series)
{
	const struct outcome *bound = outcome_of(result, LEVEL_BOUND);

	if (!bound->symbol_bits)
		return NAN;
	return (outcome_of(result, series)->symbol_bits - bound->symbol_bits) /
	       bound->symbols;
}

static double excess_of_huffman(const void *result)
{
	return excess(result, LEVEL_HUFFMAN);
}

static double arithmetic_over_huffman(const void *result)
{
	return ratio(result, LEVEL_ARITHMETIC, LEVEL_HUFFMAN);
}

static double array_over_sides(const void *result)
{
	return steps_bar(result, 1, 0).y / steps_bar(result, 0, 0).y;
}

static double events_over_levels(const void *result)
{
	return ratio(result, EVENT_HUFFMAN, LEVEL_HUFFMAN);
}

static double tga_over_huffman(const void *result)
{
	return ratio(result, TGA, EVENT_HUFFMAN);
}

static double huffman_over_even_words(const void *result)
{
	return ratio(result, HUFFMAN_WORDS, WORDS);
}

static double deflate_over_window(const void *result)
{
	return ratio(result, DEFLATE, WINDOW);
}

static double cabac_over_cavlc(const void *result)
{
	return ratio(result, CABAC, CAVLC);
}

static const struct kavc_claim claims[] = {
	{
		.source = "Text 3, 12.2",
		.text = "The best code of whole bits lies within one bit above the entropy.",
		.measure = "what Huffman's code takes beyond it for each level",
		.unit = " bits",
		.digits = 3,
		.rule = KAVC_BETWEEN,
		.upper = 1,
		.value = excess_of_huffman,
	},
	{
		.source = "Text 4, 3.2.2",
		.text = "Arithmetic coding beats Huffman's where probabilities are no\n"
			"powers of two.",
		.measure = "its bits over Huffman's, on the levels",
		.digits = 3,
		.rule = KAVC_BELOW,
		.bound = 1,
		.value = arithmetic_over_huffman,
	},
	{
		.source = "Text 4, 3.2.2, applied to H.264",
		.text = "So CABAC, which is arithmetic, beats CAVLC.",
		.measure = "its residual bits over CAVLC's",
		.digits = 3,
		.rule = KAVC_BELOW,
		.bound = 1,
		.value = cabac_over_cavlc,
	},
	{
		.source = "Text 3, 12.3.1",
		.text = "The array decoder is faster than the single-side-growing tree.",
		.measure =
			"its steps over the tree's, on the events; the two are equal\n"
			"if any code has just one bit",
		.digits = 3,
		.rule = KAVC_BELOW,
		.bound = 1,
		.value = array_over_sides,
	},
	{
		.source = "Text 4, 3.4.2; text 5, on JPEG",
		.text = "Levels are best coded as events of a run and a level.",
		.measure = "Huffman's bits on events over those on levels",
		.digits = 3,
		.rule = KAVC_BELOW,
		.bound = 1,
		.value = events_over_levels,
	},
	{
		.source = "Text 5, on run lengths",
		.text = "Run lengths alone do too little for photographs.",
		.measure =
			"the bits of TGA's packets over those of Huffman's code on events",
		.digits = 2,
		.rule = KAVC_ABOVE,
		.bound = 1,
		.value = tga_over_huffman,
	},
	{
		.source = "Text 5, on dictionaries",
		.text = "Huffman's code improves on a dictionary alone.",
		.measure = "the bits with it over those without",
		.digits = 3,
		.rule = KAVC_BELOW,
		.bound = 1,
		.value = huffman_over_even_words,
	},
	{
		.source = "Text 5, on ZIP files",
		.text = "Deflate does the same for a sliding window.",
		.measure = "its bits over those of the window alone",
		.digits = 3,
		.rule = KAVC_BELOW,
		.bound = 1,
		.value = deflate_over_window,
	},
	{}
};

static const struct kavc_figure figures[] = {
	{
		.name = "7-coders",
		.title = "Bits for the levels of a mean picture",
		.kind = KAVC_BARS,
		.y.column = "bits",
		.names = names,
		.series = EVENT_ARRAY,
		.points = KAVC_COUNT(part_names),
		.parts = part_names,
		.point = bits_bar,
	},
	{
		.name = "7-decoders",
		.title = "Steps of a Huffman decoder for each event",
		.kind = KAVC_BARS,
		.y.column = "steps",
		.names = decoder_names,
		.series = KAVC_COUNT(decoder_names),
		.points = 1,
		.point = steps_bar,
	},
	{}
};

const struct kavc_experiment kavc_entropy_experiment = {
	.title = "Entropy coding",
	.method =
		"kavc's H.264 encoder codes each clip at QP 26 with CAVLC and with CABAC,\n"
		"deciding the same in both. The streams' quantised levels, which are\n"
		"checked to be equal, go to each other coder in zigzag order, and must come\n"
		"back from its decoder. An event is a level with the run of zeros before\n"
		"it, or the end of a block. All coders are told the blocks' sizes. The\n"
		"entropy bounds only a coder that takes each symbol without its context.",
	.codecs = KAVC_FOR(H264),
	.trials = 1,
	.result_bytes = sizeof(struct result),
	.run = run,
	.claims = claims,
	.figures = figures,
};
