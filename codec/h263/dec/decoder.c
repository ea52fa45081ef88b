// SPDX-License-Identifier: GPL-2.0 OR MIT
/* H.263 as a format of the shared decoder. */
#include "codec/h263/dec/h263.h"

void kavc_h263_init(struct kavc_dct_decoder *dec)
{
	struct kavc_h263_decoder *h263 = kavc_h263_of(dec);

	kavc_build_small_lookup(&h263->mcbpc[KAVC_PICTURE_I],
				kavc_h263_intra_mcbpc, KAVC_H263_MCBPCS);
	kavc_build_small_lookup(&h263->mcbpc[KAVC_PICTURE_P],
				kavc_h263_inter_mcbpc, KAVC_H263_MCBPCS);
	kavc_build_small_lookup(&h263->cbpy, kavc_h263_cbpy,
				ARRAY_SIZE(kavc_h263_cbpy));
	kavc_build_motion_lookup(&h263->mvd, KAVC_MOTION_CODES);
	kavc_build_level_lookup(&h263->tcoef, &kavc_h263_tcoef);
}

/* A PSC, which is always aligned; after it and TR, PTYPE begins with 10. */
bool kavc_h263_begins_unit(const struct kavc_dct_decoder *dec, const u8 *code)
{
	return (code[2] & 0xfc) == 0x80 && (code[3] & 3) == 2;
}

static enum kavc_dct_outcome decode_batch(struct kavc_dct_decoder *dec)
{
	return kavc_dispatch(dec->config.cpu, kavc_h263_decode_batch, dec);
}

static_assert(sizeof(struct kavc_h263_cursor) <= KAVC_DCT_CURSOR_BYTES,
	      "the cursor is too large");

static const struct kavc_dct_syntax syntax = {
	.size = sizeof(struct kavc_h263_decoder),
	.cursor_offset = offsetof(struct kavc_h263_decoder, cursor),
	.cursor_size = sizeof(struct kavc_h263_cursor),
	.mb_bytes = sizeof(struct kavc_h263_motion),
	.init = kavc_h263_init,
	.begins_unit = kavc_h263_begins_unit,
	.read_headers = kavc_h263_read_header,
	.decode_batch = decode_batch,
};

static void *create(struct kavc_host *host,
		    const struct kavc_decoder_config *config)
{
	return kavc_dct_create(host, config, &syntax);
}

const struct kavc_decoder_format kavc_h263_decoder_format =
	KAVC_DCT_DECODER_FORMAT(create);
