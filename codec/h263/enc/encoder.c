// SPDX-License-Identifier: GPL-2.0 OR MIT
/* H.263 baseline and Annex F: what it allows, and its picture layer (5.1). */
#include "codec/h263/enc/macroblock.h"

#define PICTURE_START_CODE 0x20
#define ESCAPE_BITS 22
#define LARGEST_LEVEL 127
#define DC_STEP 8
/* The longest MCBPC and CBPY without levels, and six DCs. */
#define STARVED_MB_BITS 53

/* The temporal reference counts at 30000/1001 Hz. Ours has 16 more bits. */
#define TICK BIT_ULL(16)
#define TICKS_PER_SECOND (30000 * TICK / 1001)

struct h263_encoder {
	struct kavc_h263_encoder base;
	struct kavc_dct_codes codes;
	/* Of the last picture accepted, and of the one in hand. */
	u64 accepted_time;
	u64 time;
	struct kavc_h263_motion motion[];
};

static struct h263_encoder *h263_of(struct kavc_dct_encoder *dct)
{
	return container_of(dct, struct h263_encoder, base.dct);
}

/* Returns 0 for a size that has none. */
static int source_format(const struct kavc_encoder_params *params)
{
	int format = KAVC_H263_SOURCE_FORMATS - 1;

	while (format && (kavc_h263_sizes[format].width != params->width ||
			  kavc_h263_sizes[format].height != params->height))
		format--;
	return format;
}

static void h263_defaults(struct kavc_encoder_params *params)
{
	kavc_dct_encoder_defaults(params);
	/* At 1, a level cannot reach the coefficients of an ordinary edge. */
	params->qp_min = 2;
}

static int h263_check(const struct kavc_encoder_params *params,
		      struct kavc_error *error)
{
	if (!source_format(params))
		return kavc_fail(
			error, -EINVAL,
			"size %ux%u is none of H.263's: 128x96, 176x144, 352x288, 704x576 and 1408x1152",
			params->width, params->height);
	return kavc_h263_check_partitions(params, error);
}

static void h263_init(struct kavc_dct_encoder *dct)
{
	struct h263_encoder *enc = h263_of(dct);

	enc->base.motion = enc->motion;
	kavc_dct_build_codes(&enc->codes, &kavc_h263_tcoef, ESCAPE_BITS);
}

/* Faster pictures than the clock's still get a tick each. */
static u64 picture_time(const struct h263_encoder *enc)
{
	const struct kavc_source *source = enc->base.dct.picture.source;
	struct kavc_ratio fps = source->params.frame_rate;
	u64 period = div_u64(TICKS_PER_SECOND * fps.den, fps.num);

	return enc->accepted_time +
	       max_t(u64, period, TICK) *
		       (source->number - enc->base.dct.last_number);
}

static void h263_begin_picture(struct kavc_dct_encoder *dct,
			       struct kavc_bit_writer *w)
{
	struct kavc_dct_enc_picture *picture = &dct->picture;
	const struct kavc_encoder_params *params = &picture->source->params;
	bool annex_f = params->partitions & KAVC_PARTITION_8X8;
	struct h263_encoder *enc = h263_of(dct);

	picture->rules = (struct kavc_dct_rules){
		.reach = KAVC_H263_REACH,
		.unrestricted = annex_f,
		.overlapped = annex_f,
		.dc_steps = { DC_STEP, DC_STEP },
		.plain_dc = true,
		.largest_level = LARGEST_LEVEL,
		.codes = { &enc->codes, &enc->codes },
	};
	enc->time = picture_time(enc);

	kavc_put_bits(w, 22, PICTURE_START_CODE);
	kavc_put_bits(w, 8, (u8)((enc->time + TICK / 2) / TICK));
	/* PTYPE: 1, 0, and no split screen, document camera or freeze release. */
	kavc_put_bits(w, 5, 0x10);
	kavc_put_bits(w, 3, source_format(params));
	kavc_put_flag(w, picture->type == KAVC_PICTURE_P);
	kavc_put_bits(w, 2, 0); /* Annexes D and E */
	kavc_put_flag(w, annex_f);
	kavc_put_flag(w, false); /* Annex G */
	kavc_put_bits(w, 5, picture->qp);
	kavc_put_bits(w, 2, 0); /* CPM and PEI */
}

static void h263_accept(struct kavc_dct_encoder *dct)
{
	h263_of(dct)->accepted_time = h263_of(dct)->time;
}

static __always_inline void put_intra_mb(
	struct kavc_bit_writer *writer,
	const struct kavc_dct_enc_picture *picture,
	const struct kavc_dct_enc_mb *mb, const struct kavc_dct_levels *levels)
{
	int block;

	kavc_h263_put_mcbpc(writer, picture->type, KAVC_H263_INTRA,
			    mb->pattern);
	kavc_put_code(writer, kavc_h263_cbpy[mb->pattern >> 2]);
	for (block = 0; block < KAVC_DCT_ENC_BLOCKS; block++) {
		int dc = levels->ordered[block][0];

		kavc_put_bits(writer, 8,
			      dc == 128 ? KAVC_H263_INTRADC_128 : dc);
		kavc_h263_put_levels(writer, picture->rules.codes[1],
				     levels->ordered[block], NULL,
				     levels->masks[block], 1, false);
	}
}

static void h263_write_mbs(struct kavc_dct_row *row, int first, int end)
{
	const struct kavc_dct_levels *levels = row->levels;
	struct kavc_bit_writer writer = row->writer;
	int x;

	for (x = first; x < end; x++, levels++) {
		if (row->mbs[x].flags & KAVC_DCT_INTRA)
			put_intra_mb(&writer, row->picture, &row->mbs[x],
				     levels);
		else
			kavc_h263_put_inter_mb(&writer, &row->picture->rules,
					       &row->mbs[x], levels, false);
	}
	row->writer = writer;
}

static const struct kavc_dct_syntax h263_syntax = {
	.state_size = sizeof(struct h263_encoder),
	.state_per_mb = sizeof(struct kavc_h263_motion),
	.init = h263_init,
	.begin_picture = h263_begin_picture,
	.accept = h263_accept,
	.rows = { kavc_h263_code_batch, h263_write_mbs },
};

static void *h263_create(struct kavc_scheduler *scheduler,
			 const struct kavc_encoder_params *params)
{
	return kavc_dct_encoder_create(scheduler, params, &h263_syntax);
}

const struct kavc_encoder_format kavc_h263_encoder_format = {
	KAVC_DCT_ENCODER_FORMAT,
	/* What differs from the others. */
	.starved_mb_bits = STARVED_MB_BITS,
	.defaults = h263_defaults,
	.check = h263_check,
	.resolve = kavc_h263_resolve,
	.create = h263_create,
};
