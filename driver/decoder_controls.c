// SPDX-License-Identifier: GPL-2.0
/* The decoder's controls. None of them changes what a frame holds. */
#include "decoder_controls.h"
#include "session.h"
#include "uapi/kavc.h"

/* No stream keeps more frames waiting. */
#define MAX_DISPLAY_DELAY 16

/* V4L2 has no name for 4:4:0, which is put out as 4:4:4. */
static const u8 subsamplings[] = {
	[KAVC_CHROMA_420] = V4L2_JPEG_CHROMA_SUBSAMPLING_420,
	[KAVC_CHROMA_422] = V4L2_JPEG_CHROMA_SUBSAMPLING_422,
	[KAVC_CHROMA_440] = V4L2_JPEG_CHROMA_SUBSAMPLING_444,
	[KAVC_CHROMA_444] = V4L2_JPEG_CHROMA_SUBSAMPLING_444,
	[KAVC_CHROMA_GREY] = V4L2_JPEG_CHROMA_SUBSAMPLING_GRAY,
};

static const struct v4l2_ctrl_config byte_stream = {
	.id = V4L2_CID_KAVC_BYTE_STREAM,
	.name = "Byte Stream",
	.type = V4L2_CTRL_TYPE_BOOLEAN,
	.max = 1,
	.step = 1,
};

static void add_delay(struct kavc_decoder_controls *own,
		      struct v4l2_ctrl_handler *handler)
{
	own->limit_delay =
		v4l2_ctrl_new_std(handler, NULL,
				  V4L2_CID_MPEG_VIDEO_DEC_DISPLAY_DELAY_ENABLE,
				  0, 1, 1, 0);
	own->max_delay =
		v4l2_ctrl_new_std(handler, NULL,
				  V4L2_CID_MPEG_VIDEO_DEC_DISPLAY_DELAY, 0,
				  MAX_DISPLAY_DELAY, 1, 0);
}

static void add_chroma(struct kavc_decoder_controls *own,
		       struct kavc_controls *controls)
{
	struct kavc_menu menu = {
		.id = V4L2_CID_JPEG_CHROMA_SUBSAMPLING,
		.initial = V4L2_JPEG_CHROMA_SUBSAMPLING_420,
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(subsamplings); i++)
		menu.items |= BIT(subsamplings[i]);
	own->chroma = kavc_controls_add_menu(controls, menu);
	if (own->chroma)
		own->chroma->flags |= V4L2_CTRL_FLAG_READ_ONLY;
}

void kavc_decoder_controls_add(struct kavc_decoder_controls *own,
			       struct kavc_session *session)
{
	struct kavc_controls *controls = &session->controls;
	const struct kavc_coding *coding;
	u32 i;

	for (i = 0; (coding = kavc_coding_at(session->node->codings, i)); i++) {
		kavc_controls_add_menu(controls, coding->decoder.profiles);
		kavc_controls_add_menu(controls, coding->decoder.levels);
	}
	if (kavc_is_stateful(session))
		add_delay(own, &controls->handler);
	else
		add_chroma(own, controls);

	own->byte_stream = v4l2_ctrl_new_custom(&controls->handler,
						&byte_stream, NULL);
	own->damage = kavc_controls_add_text(controls, V4L2_CID_KAVC_DAMAGE,
					     "Damage");
	kavc_controls_add_colour(controls, &own->colour, false);
	kavc_controls_add_frame_rate(controls, &own->frame_rate, false);
	kavc_controls_add_sample_aspect(controls, &own->sample_aspect, false);
}

void kavc_decoder_controls_read(struct kavc_decoder_controls *own,
				struct kavc_decoder_config *config)
{
	if (!own->limit_delay)
		return;
	config->limit_delay = v4l2_ctrl_g_ctrl(own->limit_delay);
	config->max_delay = v4l2_ctrl_g_ctrl(own->max_delay);
}

void kavc_decoder_controls_describe(struct kavc_decoder_controls *own,
				    const struct kavc_stream_format *format)
{
	if (own->chroma)
		v4l2_ctrl_s_ctrl(own->chroma, subsamplings[format->chroma]);
	v4l2_ctrl_s_ctrl(own->colour.primaries, format->colour.primaries);
	v4l2_ctrl_s_ctrl(own->colour.transfer, format->colour.transfer);
	v4l2_ctrl_s_ctrl(own->colour.matrix, format->colour.matrix);
	v4l2_ctrl_s_ctrl(own->colour.full_range, format->colour.full_range);
	v4l2_ctrl_s_ctrl_int64(own->frame_rate.num, format->frame_rate.num);
	v4l2_ctrl_s_ctrl_int64(own->frame_rate.den, format->frame_rate.den);
	v4l2_ctrl_s_ctrl(own->sample_aspect.num, format->sample_aspect.num);
	v4l2_ctrl_s_ctrl(own->sample_aspect.den, format->sample_aspect.den);
}
