// SPDX-License-Identifier: GPL-2.0 OR MIT
/* MPEG-4 Part 2 as a format of the shared decoder. */
#include "codec/mpeg4/dec/mpeg4.h"

static void find_limits(struct kavc_mpeg4_decoder *mpeg4, bool intra,
			const struct kavc_run_level_table *table)
{
	int i;

	/* The table is sorted, so the last one to be written is the largest. */
	for (i = 0; i < table->count; i++) {
		const struct kavc_run_level_code *code = &table->codes[i];

		mpeg4->max_level[intra][code->last][code->run] = code->level;
		mpeg4->max_run[intra][code->last][code->level] = code->run;
	}
}

static void init(struct kavc_dct_decoder *dec)
{
	struct kavc_mpeg4_decoder *mpeg4 = kavc_mpeg4_of(dec);

	kavc_h263_init(dec);
	kavc_build_small_lookup(&mpeg4->dc_sizes[0], kavc_mpeg4_luma_dc_sizes,
				KAVC_MPEG4_DC_SIZES);
	kavc_build_small_lookup(&mpeg4->dc_sizes[1], kavc_mpeg4_chroma_dc_sizes,
				KAVC_MPEG4_DC_SIZES);
	kavc_build_level_lookup(&mpeg4->intra, &kavc_mpeg4_intra);
	kavc_build_level_lookup(&mpeg4->reversible_intra,
				&kavc_mpeg4_reversible_intra);
	kavc_build_level_lookup(&mpeg4->reversible_inter,
				&kavc_mpeg4_reversible_inter);
	find_limits(mpeg4, false, &kavc_h263_tcoef);
	find_limits(mpeg4, true, &kavc_mpeg4_intra);
	mpeg4->colour = kavc_dct_plain_format(0, 0).colour;
}

/*
 * A resync_marker can look like a short header. So one counts only after a
 * video object's start code or another short header; or at the very start.
 */
static bool begins_unit(const struct kavc_dct_decoder *dec, const u8 *code)
{
	const struct kavc_mpeg4_decoder *mpeg4 = kavc_mpeg4_of(dec);
	const u8 *before = dec->unit.code;
	bool after_object = before[2] == 1 && before[3] < KAVC_MPEG4_LAYER;
	bool after_short_header = before[2] > 1;
	bool at_start = !before[2] && !mpeg4->layer.format.width;

	if (code[2] == 1)
		return true;
	return (after_object || after_short_header || at_start) &&
	       kavc_h263_begins_unit(dec, code);
}

static enum kavc_dct_outcome decode_batch(struct kavc_dct_decoder *dec)
{
	if (kavc_mpeg4_of(dec)->vop.short_header)
		return kavc_dispatch(dec->config.cpu, kavc_h263_decode_batch,
				     dec);
	return kavc_dispatch(dec->config.cpu, kavc_mpeg4_decode_batch, dec);
}

/* H.263's cursor and MPEG-4's are saved as one, so they must lie close. */
#define CURSORS offsetof(struct kavc_mpeg4_decoder, h263.cursor)
#define CURSORS_SIZE (offsetofend(struct kavc_mpeg4_decoder, cursor) - CURSORS)

static_assert(CURSORS_SIZE <= KAVC_DCT_CURSOR_BYTES,
	      "the cursors are too large");

static const struct kavc_dct_syntax syntax = {
	.size = sizeof(struct kavc_mpeg4_decoder),
	.cursor_offset = CURSORS,
	.cursor_size = CURSORS_SIZE,
	.mb_bytes = sizeof(struct kavc_h263_motion) +
		    sizeof(struct kavc_mpeg4_mb),
	.column_bytes = 2 * sizeof(struct kavc_mpeg4_edges),
	.init = init,
	.begins_unit = begins_unit,
	.read_headers = kavc_mpeg4_read_headers,
	.decode_batch = decode_batch,
};

static void *create(struct kavc_host *host,
		    const struct kavc_decoder_config *config)
{
	return kavc_dct_create(host, config, &syntax);
}

const struct kavc_decoder_format kavc_mpeg4_decoder_format =
	KAVC_DCT_DECODER_FORMAT(create);
