// SPDX-License-Identifier: GPL-2.0 OR MIT
/* MPEG-4 Simple Profile: what it allows, its clock, and the VOP header (6.2.5). */
#include "codec/dct/enc/tuning.h"
#include "codec/mpeg4/enc/headers.h"
#include "codec/mpeg4/enc/macroblock.h"

/* Each second takes a bit of the header, so a longer gap is cut short. */
#define MAX_SECONDS 255
/* MCBPC, ac_pred_flag, CBPY, and six DCs that differ by nothing. */
#define STARVED_MB_BITS 22

/* The part of the stream's state that each VOP moves on. */
struct vop_state {
	/* Since the last whole second, on the clock that was declared with it. */
	u32 ticks;
	u32 resolution;
	bool rounding_type;
};

struct mpeg4_encoder {
	struct kavc_mpeg4_writer writer;
	struct vop_state accepted;
	struct vop_state vop;
	struct kavc_mpeg4_edges edges[2 * KAVC_ENCODER_MAX_SIDE / 16];
	struct kavc_h263_motion motion[];
};

static struct mpeg4_encoder *mpeg4_of(struct kavc_dct_encoder *dct)
{
	return container_of(dct, struct mpeg4_encoder, writer.base.dct);
}

static void mpeg4_defaults(struct kavc_encoder_params *params)
{
	kavc_dct_encoder_defaults(params);
	if (params->effort != KAVC_PRESET_FASTEST)
		params->partitions |= KAVC_PARTITION_8X8;
}

static int mpeg4_check(const struct kavc_encoder_params *params,
		       struct kavc_error *error)
{
	if (params->level && !kavc_mpeg4_find_level(params->level))
		return kavc_fail(
			error, -EINVAL,
			"there is no level %u.%u in MPEG-4, only 0b and 1 to 6",
			params->level / 10, params->level % 10);
	return kavc_h263_check_partitions(params, error);
}

static void mpeg4_init(struct kavc_dct_encoder *dct)
{
	struct mpeg4_encoder *enc = mpeg4_of(dct);

	enc->writer.base.motion = enc->motion;
	enc->writer.edges = enc->edges;
	kavc_mpeg4_init_writer(&enc->writer);
}

/* modulo_time_base and vop_time_increment, with their markers. */
static void write_time(struct mpeg4_encoder *enc, struct kavc_bit_writer *w)
{
	const struct kavc_dct_encoder *dct = &enc->writer.base.dct;
	const struct kavc_source *source = dct->picture.source;
	struct kavc_ratio clock = kavc_mpeg4_clock(&source->params);
	u64 ticks = (source->number - dct->last_number) * clock.den, seconds;

	if (enc->accepted.resolution)
		ticks += enc->accepted.ticks * clock.num /
			 enc->accepted.resolution;
	enc->vop.resolution = clock.num;
	seconds = div_u64_rem(ticks, clock.num, &enc->vop.ticks);
	for (seconds = min_t(u64, seconds, MAX_SECONDS); seconds; seconds--)
		kavc_put_flag(w, true);
	kavc_put_bits(w, 2, 1);
	kavc_put_bits(w, kavc_mpeg4_bits_below(clock.num), enc->vop.ticks);
	kavc_put_flag(w, true);
}

static void mpeg4_begin_picture(struct kavc_dct_encoder *dct,
				struct kavc_bit_writer *w)
{
	struct kavc_dct_enc_picture *picture = &dct->picture;
	bool p = picture->type == KAVC_PICTURE_P;
	struct mpeg4_encoder *enc = mpeg4_of(dct);
	int reach = KAVC_H263_REACH;

	if (p && !kavc_mpeg4_choose_level(&picture->source->params)->one_f_code)
		reach = kavc_dct_choose_reach(picture, reach,
					      KAVC_DCT_MAX_REACH);
	/* It alternates, so that halves rounded up do not pile up. */
	enc->vop.rounding_type = p && !enc->accepted.rounding_type;
	picture->rules = (struct kavc_dct_rules){
		.reach = reach,
		.vector_shift = kavc_log2(reach / KAVC_H263_REACH),
		.unrestricted = true,
		.rounding_type = enc->vop.rounding_type,
		.dc_steps = { kavc_mpeg4_dc_scaler(picture->qp, false),
			      kavc_mpeg4_dc_scaler(picture->qp, true) },
		.largest_level = KAVC_MAX_COEFFICIENT,
		.codes = { &enc->writer.codes[0], &enc->writer.codes[1] },
	};

	kavc_put_start_code(w, KAVC_MPEG4_VOP);
	kavc_put_bits(w, 2, p);
	write_time(enc, w);
	kavc_put_flag(w, true); /* vop_coded */
	if (p)
		kavc_put_flag(w, enc->vop.rounding_type);
	kavc_put_bits(w, 3, 0); /* intra_dc_vlc_thr */
	kavc_put_bits(w, 5, picture->qp);
	if (p)
		kavc_put_bits(w, 3, picture->rules.vector_shift + 1);
}

static void mpeg4_accept(struct kavc_dct_encoder *dct)
{
	mpeg4_of(dct)->accepted = mpeg4_of(dct)->vop;
}

static const struct kavc_dct_syntax mpeg4_syntax = {
	.state_size = sizeof(struct mpeg4_encoder),
	.state_per_mb = sizeof(struct kavc_h263_motion),
	.init = mpeg4_init,
	.write_sequence = kavc_mpeg4_write_sequence,
	.begin_picture = mpeg4_begin_picture,
	.end_picture = kavc_mpeg4_put_stuffing,
	.accept = mpeg4_accept,
	.rows = { kavc_h263_code_batch, kavc_mpeg4_write_mbs },
};

static void *mpeg4_create(struct kavc_scheduler *scheduler,
			  const struct kavc_encoder_params *params)
{
	return kavc_dct_encoder_create(scheduler, params, &mpeg4_syntax);
}

const struct kavc_encoder_format kavc_mpeg4_encoder_format = {
	KAVC_DCT_ENCODER_FORMAT,
	/* What differs from the others. */
	.starved_mb_bits = STARVED_MB_BITS,
	.defaults = mpeg4_defaults,
	.check = mpeg4_check,
	.resolve = kavc_h263_resolve,
	.create = mpeg4_create,
};
