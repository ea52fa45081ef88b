// SPDX-License-Identifier: GPL-2.0 OR MIT
/* MPEG-2 video as a format of the shared decoder. */
#include "codec/mpeg2/dec/mpeg2.h"

#define MOTION_CODES 17

static void init(struct kavc_dct_decoder *dec)
{
	struct kavc_mpeg2_decoder *mpeg2 = kavc_mpeg2_of(dec);
	int type;

	kavc_build_small_lookup(&mpeg2->increments, kavc_mpeg2_increments,
				KAVC_MPEG2_INCREMENTS);
	for (type = KAVC_PICTURE_I; type <= KAVC_PICTURE_B; type++)
		kavc_build_small_lookup(&mpeg2->mb_types[type],
					kavc_mpeg2_mb_types[type],
					KAVC_MPEG2_MB_TYPES);
	kavc_build_small_lookup(&mpeg2->patterns, kavc_mpeg2_patterns,
				ARRAY_SIZE(kavc_mpeg2_patterns));
	kavc_build_motion_lookup(&mpeg2->motion_codes, MOTION_CODES);
	kavc_build_small_lookup(&mpeg2->dc_sizes[0], kavc_mpeg2_luma_dc_sizes,
				KAVC_MPEG2_DC_SIZES);
	kavc_build_small_lookup(&mpeg2->dc_sizes[1], kavc_mpeg2_chroma_dc_sizes,
				KAVC_MPEG2_DC_SIZES);
	kavc_build_level_lookup(&mpeg2->levels[0], &kavc_mpeg2_table_zero);
	kavc_build_level_lookup(&mpeg2->levels[1], &kavc_mpeg2_table_one);
}

/* Extensions, user data and slices belong to the header before them. */
static bool begins_unit(const struct kavc_dct_decoder *dec, const u8 *code)
{
	return code[2] == 1 && (code[3] == KAVC_MPEG2_PICTURE ||
				code[3] == KAVC_MPEG2_SEQUENCE ||
				code[3] == KAVC_MPEG2_SEQUENCE_END ||
				code[3] == KAVC_MPEG2_GROUP);
}

static enum kavc_dct_outcome decode_batch(struct kavc_dct_decoder *dec)
{
	return kavc_dispatch(dec->config.cpu, kavc_mpeg2_decode_batch, dec);
}

static_assert(sizeof(struct kavc_mpeg2_cursor) <= KAVC_DCT_CURSOR_BYTES,
	      "the cursor is too large");

static const struct kavc_dct_syntax syntax = {
	.size = sizeof(struct kavc_mpeg2_decoder),
	.cursor_offset = offsetof(struct kavc_mpeg2_decoder, cursor),
	.cursor_size = sizeof(struct kavc_mpeg2_cursor),
	.init = init,
	.begins_unit = begins_unit,
	.read_headers = kavc_mpeg2_read_headers,
	.decode_batch = decode_batch,
};

static void *create(struct kavc_host *host,
		    const struct kavc_decoder_config *config)
{
	return kavc_dct_create(host, config, &syntax);
}

const struct kavc_decoder_format kavc_mpeg2_decoder_format =
	KAVC_DCT_DECODER_FORMAT(create);
