// SPDX-License-Identifier: GPL-2.0
/*
 * The controls of every encoder, and those that the table of coded formats names.
 * The *_controls.c of a pair of nodes or of a format have the rest.
 */
#include "encoder_controls.h"
#include "encoder_format.h"
#include "offer.h"

KAVC_ASSERT_SAME(V4L2_KAVC_PRESET_FAST, KAVC_PRESET_FAST);
KAVC_ASSERT_SAME(V4L2_KAVC_PRESET_FASTEST, KAVC_PRESET_FASTEST);
KAVC_ASSERT_SAME(V4L2_KAVC_PRESET_BALANCED, KAVC_PRESET_BALANCED);
KAVC_ASSERT_SAME(V4L2_KAVC_PRESET_SLOW, KAVC_PRESET_SLOW);

static const char *const preset_names[] = {
	[V4L2_KAVC_PRESET_FAST] = "fast",
	[V4L2_KAVC_PRESET_FASTEST] = "fastest",
	[V4L2_KAVC_PRESET_BALANCED] = "balanced",
	[V4L2_KAVC_PRESET_SLOW] = "slow",
	NULL,
};

static const struct v4l2_ctrl_config preset = {
	.id = V4L2_CID_KAVC_PRESET,
	.name = "Preset",
	.type = V4L2_CTRL_TYPE_MENU,
	.max = V4L2_KAVC_PRESET_SLOW,
	.def = V4L2_KAVC_PRESET_FAST,
	.qmenu = preset_names,
};

struct v4l2_ctrl *kavc_add_standard(struct kavc_encoder_controls *own, u32 id,
				    s32 min, s32 max, s32 def)
{
	return v4l2_ctrl_new_std(&own->common->handler, NULL, id, min, max, 1,
				 def);
}

/* Without a @name it is a standard one. */
struct v4l2_ctrl *kavc_add_private(struct kavc_encoder_controls *own, u32 id,
				   const char *name, s32 min, s32 max, s32 def)
{
	const struct v4l2_ctrl_config config = {
		.id = id,
		.name = name,
		.type = !min && max == 1 ? V4L2_CTRL_TYPE_BOOLEAN :
					   V4L2_CTRL_TYPE_INTEGER,
		.min = min,
		.max = max,
		.step = 1,
		.def = def,
	};

	return v4l2_ctrl_new_custom(&own->common->handler, &config, NULL);
}

struct v4l2_ctrl *kavc_add_menu(struct kavc_encoder_controls *own, u32 id,
				u32 items, u8 def)
{
	return kavc_controls_add_menu(own->common,
				      (struct kavc_menu){ id, items, def });
}

static struct v4l2_ctrl *add_quantiser(struct kavc_encoder_controls *own,
				       const struct kavc_coding *coding,
				       const struct kavc_quantiser *quantiser,
				       u32 def)
{
	if (!quantiser->id)
		return NULL;
	if (coding->linear_quantisers)
		return kavc_add_private(own, quantiser->id, quantiser->name,
					KAVC_ENCODER_MIN_LINEAR_QP,
					KAVC_ENCODER_MAX_LINEAR_QP, def);
	return kavc_add_private(own, quantiser->id, quantiser->name, 0,
				KAVC_ENCODER_MAX_QP, def);
}

static void add_coding(struct kavc_encoder_controls *own,
		       const struct kavc_coding *coding)
{
	struct kavc_coding_controls *codec = &own->codec[coding->codec];
	struct kavc_encoder_params defaults;

	kavc_encoder_codec_defaults(&defaults, coding->codec, KAVC_PRESET_FAST);
	codec->qp_i = add_quantiser(own, coding, &coding->qp_i, defaults.qp_i);
	codec->qp_p = add_quantiser(own, coding, &coding->qp_p, defaults.qp_p);
	codec->qp_b = add_quantiser(own, coding, &coding->qp_b, defaults.qp_b);
	codec->qp_min = add_quantiser(own, coding, &coding->qp_min,
				      defaults.qp_min);
	codec->qp_max = add_quantiser(own, coding, &coding->qp_max,
				      defaults.qp_max);
	codec->profile = kavc_controls_add_menu(own->common,
						coding->encoder.profiles);
	codec->level = kavc_controls_add_menu(own->common,
					      coding->encoder.levels);
	if (coding->controls)
		coding->controls->add(own);
}

static void add_buffer_controls(struct kavc_encoder_controls *own)
{
	own->peak = kavc_add_standard(own, V4L2_CID_MPEG_VIDEO_BITRATE_PEAK, 0,
				      KAVC_ENCODER_MAX_BITRATE, 0);
	own->vbv_bits = kavc_add_private(own, V4L2_CID_KAVC_VBV_BITS,
					 "VBV Buffer Bits", 0,
					 KAVC_ENCODER_MAX_VBV, 0);
}

void kavc_encoder_controls_add(struct kavc_encoder_controls *own,
			       struct kavc_session *session)
{
	const struct kavc_node *node = session->node;
	const struct kavc_coding *coding;
	u32 i;

	own->common = &session->controls;
	own->preset = v4l2_ctrl_new_custom(&own->common->handler, &preset,
					   NULL);
	kavc_controls_add_colour(own->common, &own->colour, true);
	kavc_controls_add_sample_aspect(own->common, &own->sample_aspect, true);
	add_buffer_controls(own);
	node->pair->controls->add(own);
	for (i = 0; (coding = kavc_coding_at(node->codings, i)); i++)
		add_coding(own, coding);
}

/* Holds those that the core cannot change in mid-stream. */
void kavc_encoder_controls_grab(struct kavc_encoder_controls *own, bool grabbed)
{
	struct v4l2_ctrl *const fixed[] = {
		own->common->cpu,  own->common->threads,
		own->preset,	   own->low_delay,
		own->entropy_mode, own->transform8,
		own->weighted,	   own->refs,
		own->bframes,	   own->lookahead,
		own->frame_skip,   own->refresh_period,
		own->refresh_mbs,
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(fixed); i++)
		v4l2_ctrl_grab(fixed[i], grabbed);
	for (i = 0; i < ARRAY_SIZE(own->codec); i++)
		v4l2_ctrl_grab(own->codec[i].profile, grabbed);
}

static u8 read_code_point(const struct v4l2_ctrl *ctrl, u8 from_format)
{
	return ctrl->cur.val == V4L2_KAVC_FROM_FORMAT ? from_format :
							ctrl->cur.val;
}

static struct kavc_colour read_colour(const struct kavc_colour_controls *own,
				      const struct kavc_colour *format)
{
	return (struct kavc_colour){
		.primaries = read_code_point(own->primaries, format->primaries),
		.transfer = read_code_point(own->transfer, format->transfer),
		.matrix = read_code_point(own->matrix, format->matrix),
		.full_range = read_code_point(own->full_range,
					      format->full_range),
	};
}

static u32 read_optional(const struct v4l2_ctrl *ctrl, u32 otherwise)
{
	return ctrl ? ctrl->cur.val : otherwise;
}

static void read_coding(const struct kavc_encoder_controls *own,
			const struct kavc_coding *coding,
			struct kavc_encoder_params *params)
{
	const struct kavc_coding_controls *codec = &own->codec[coding->codec];

	params->qp_i = read_optional(codec->qp_i, params->qp_i);
	params->qp_p = read_optional(codec->qp_p, params->qp_p);
	params->qp_b = read_optional(codec->qp_b, params->qp_b);
	params->qp_max = read_optional(codec->qp_max, params->qp_max);
	params->qp_min = min(read_optional(codec->qp_min, params->qp_min),
			     params->qp_max);
	if (own->quality && coding->linear_quantisers)
		params->crf =
			V4L2_KAVC_LINEAR_CRF_OF_QUALITY(own->quality->cur.val);
	else if (own->quality)
		params->crf = V4L2_KAVC_CRF_OF_QUALITY(own->quality->cur.val);
	if (codec->level)
		params->level = coding->core_levels[codec->level->cur.val];
	if (coding->controls)
		coding->controls->read(own, params);
}

/* A control's range cannot leave out what lies between 0 and @least. */
static u32 zero_or_at_least(u32 value, u32 least)
{
	return value ? max(value, least) : 0;
}

static void read_buffer(const struct kavc_encoder_controls *own,
			struct kavc_encoder_params *params)
{
	params->max_bitrate = zero_or_at_least(own->peak->cur.val,
					       KAVC_ENCODER_MIN_BITRATE);
	params->vbv_size = zero_or_at_least(own->vbv_bits->cur.val ?:
						    params->vbv_size,
					    KAVC_ENCODER_MIN_VBV);
}

/* Fills in all of @params. Needs the state lock. */
void kavc_encoder_controls_read(const struct kavc_encoder_controls *own,
				const struct kavc_session *session,
				struct kavc_encoder_params *params)
{
	const struct v4l2_fract *interval = &session->interval[KAVC_CAPTURE];
	const struct kavc_coding *coding = kavc_offer_coding(session);
	const struct kavc_colour colour = kavc_encoder_colour(session);

	mutex_lock(own->common->handler.lock);
	kavc_encoder_codec_defaults(params, coding->codec,
				    own->preset->cur.val);
	params->cpu = own->common->cpu->cur.val;
	params->threads = own->common->threads->cur.val;
	params->width = session->visible.width;
	params->height = session->visible.height;
	params->frame_rate.num = interval->denominator;
	params->frame_rate.den = interval->numerator;
	params->colour = read_colour(&own->colour, &colour);

	coding->pair->controls->read(own, params);
	read_coding(own, coding, params);
	read_buffer(own, params);
	kavc_read_ratio(&own->sample_aspect, &params->sample_aspect);
	mutex_unlock(own->common->handler.lock);

	/* Low delay is only the default: it gives way to a delay that was asked for. */
	params->low_delay &= !params->bframes && !params->lookahead;
}
