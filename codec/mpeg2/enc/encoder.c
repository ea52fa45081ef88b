// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Progressive MPEG-2 Main Profile: what it allows, and its pictures (6.2.3). */
#include "codec/dct/enc/encoder.h"
#include "codec/dct/enc/tuning.h"
#include "codec/mpeg2/enc/headers.h"
#include "codec/mpeg2/enc/slice.h"

/* Of vectors with an f_code of 1. */
#define LEAST_REACH 16
#define UNUSED_F_CODE 15
#define VARIABLE_VBV_DELAY 0xffff
#define FRAME_PICTURE 3
#define DC_STEP 8
/* Up to this quantiser, intra blocks are shorter in Table B.15. */
#define TABLE_ONE_QP 5
/* An increment, a type, and six DCs that differ by nothing, with their ends. */
#define STARVED_MB_BITS 42
#define STARVED_ROW_BITS 45

struct mpeg2_encoder {
	struct kavc_dct_encoder dct;
	/* Tables B.14 and B.15. */
	struct kavc_dct_codes codes[2];
};

static struct mpeg2_encoder *mpeg2_of(struct kavc_dct_encoder *dct)
{
	return container_of(dct, struct mpeg2_encoder, dct);
}

static void mpeg2_defaults(struct kavc_encoder_params *params)
{
	kavc_dct_encoder_defaults(params);
	params->bframes = 2;
	params->gop = 15;
}

static int mpeg2_check(const struct kavc_encoder_params *params,
		       struct kavc_error *error)
{
	if (params->level && !kavc_mpeg2_find_level(params->level))
		return kavc_fail(
			error, -EINVAL,
			"there is no level %u.%u in MPEG-2, only 1 (Low) to 4 (High)",
			params->level / 10, params->level % 10);
	return kavc_check_range(error, "width", params->width, 0, KAVC_ENCODER_MAX_MPEG2_SIDE) ?:
		       kavc_check_range(error, "height", params->height, 0,
					KAVC_ENCODER_MAX_MPEG2_SIDE);
}

static void mpeg2_resolve(struct kavc_encoder_params *params)
{
	kavc_dct_encoder_resolve(params);
	params->partitions = KAVC_PARTITION_16X16;
}

static void mpeg2_init(struct kavc_dct_encoder *dct)
{
	struct mpeg2_encoder *enc = mpeg2_of(dct);

	kavc_dct_build_codes(&enc->codes[0], &kavc_mpeg2_table_zero,
			     KAVC_MPEG2_ESCAPE_BITS);
	kavc_dct_build_codes(&enc->codes[1], &kavc_mpeg2_table_one,
			     KAVC_MPEG2_ESCAPE_BITS);
}

static void mpeg2_write_group(struct kavc_dct_encoder *dct,
			      struct kavc_bit_writer *writer)
{
	const struct kavc_source *source = dct->picture.source;

	kavc_mpeg2_write_group(writer, &source->params, source->number);
}

static void write_coding_extension(struct kavc_bit_writer *w,
				   const struct kavc_dct_enc_picture *picture,
				   bool intra_vlc_format)
{
	int list;

	kavc_mpeg2_put_extension(w, KAVC_MPEG2_CODING_EXTENSION);
	for (list = 0; list < 2; list++) {
		int f_code = list < kavc_dct_lists(picture) ?
				     picture->rules.vector_shift + 1 :
				     UNUSED_F_CODE;

		kavc_put_bits(w, 8, f_code << 4 | f_code);
	}
	kavc_put_bits(w, 2, 0); /* intra_dc_precision */
	kavc_put_bits(w, 2, FRAME_PICTURE);
	kavc_put_flag(w, false); /* top_field_first */
	kavc_put_flag(w, true); /* frame_pred_frame_dct */
	kavc_put_bits(w, 2, 0); /* concealment_motion_vectors, q_scale_type */
	kavc_put_flag(w, intra_vlc_format);
	kavc_put_bits(w, 2, 0); /* alternate_scan, repeat_first_field */
	kavc_put_bits(w, 2, 3); /* chroma_420_type, progressive_frame */
	kavc_put_flag(w, false); /* composite_display_flag */
	kavc_put_alignment(w);
}

static void mpeg2_begin_picture(struct kavc_dct_encoder *dct,
				struct kavc_bit_writer *w)
{
	struct kavc_dct_enc_picture *picture = &dct->picture;
	const struct kavc_source *source = picture->source;
	bool intra_vlc_format = picture->qp <= TABLE_ONE_QP;
	struct mpeg2_encoder *enc = mpeg2_of(dct);
	int reach = LEAST_REACH, list;
	u32 temporal_reference = 0;

	if (picture->type != KAVC_PICTURE_I) {
		reach = kavc_dct_choose_reach(picture, reach,
					      kavc_mpeg2_choose_level(
						      &source->params)
						      ->reach);
		temporal_reference = (source->number - dct->key_number) & 0x3ff;
	}
	picture->rules = (struct kavc_dct_rules){
		.reach = reach,
		.vector_shift = kavc_log2(reach / LEAST_REACH),
		.dc_steps = { DC_STEP, DC_STEP },
		.largest_level = KAVC_MAX_COEFFICIENT,
		.intra_matrix = kavc_mpeg2_intra_matrix,
		.codes = { &enc->codes[0], &enc->codes[intra_vlc_format] },
	};

	kavc_put_start_code(w, KAVC_MPEG2_PICTURE);
	kavc_put_bits(w, 10, temporal_reference);
	kavc_put_bits(w, 3, picture->type + 1);
	kavc_put_bits(w, 16, VARIABLE_VBV_DELAY);
	/* MPEG-1's full_pel_vector and f_code, which are fixed here. */
	for (list = 0; list < kavc_dct_lists(picture); list++)
		kavc_put_bits(w, 4, 7);
	kavc_put_flag(w, false); /* extra_bit_picture */
	write_coding_extension(w, picture, intra_vlc_format);
}

static void mpeg2_code_batch(struct kavc_dct_coder *coder, int first, int end)
{
	kavc_dispatch(coder->row.picture->cpu, kavc_mpeg2_code_mbs, coder,
		      first, end);
}

static const struct kavc_dct_syntax mpeg2_syntax = {
	.state_size = sizeof(struct mpeg2_encoder),
	.init = mpeg2_init,
	.write_sequence = kavc_mpeg2_write_sequence,
	.sequence_end = KAVC_MPEG2_SEQUENCE_END,
	.write_group = mpeg2_write_group,
	.begin_picture = mpeg2_begin_picture,
	.rows = { mpeg2_code_batch, kavc_mpeg2_write_mbs },
};

static void *mpeg2_create(struct kavc_scheduler *scheduler,
			  const struct kavc_encoder_params *params)
{
	return kavc_dct_encoder_create(scheduler, params, &mpeg2_syntax);
}

const struct kavc_encoder_format kavc_mpeg2_encoder_format = {
	KAVC_DCT_ENCODER_FORMAT,
	/* What differs from the others. */
	.starved_mb_bits = STARVED_MB_BITS,
	.starved_row_bits = STARVED_ROW_BITS,
	.defaults = mpeg2_defaults,
	.check = mpeg2_check,
	.resolve = mpeg2_resolve,
	.create = mpeg2_create,
};
