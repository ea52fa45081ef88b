// SPDX-License-Identifier: GPL-2.0
/* The decoder's formats and selections, after dev-decoder.rst. */
#include <linux/lcm.h>

#include "colour.h"
#include "decoder_format.h"
#include "queue.h"
#include "trace.h"

/*
 * FFmpeg cuts off a packet that its buffer cannot hold. H.264's Annex A allows
 * a macroblock 3200 bits; the floor serves clients that give no size.
 */
#define MAX_BYTES_PER_MB 400
#define MIN_CODED_BUFFER SZ_2M

static void try_coded_format(struct kavc_session *session,
			     struct v4l2_pix_format_mplane *pix)
{
	u32 mbs;

	kavc_format_limit_size(pix, &session->sizes);
	mbs = DIV_ROUND_UP(pix->width, KAVC_MB_SIZE) *
	      DIV_ROUND_UP(pix->height, KAVC_MB_SIZE);
	kavc_format_fill_coded(pix,
			       max_t(u32, mbs * MAX_BYTES_PER_MB,
				     MIN_CODED_BUFFER),
			       kavc_limit_bytes(KAVC_LIMIT_CODED_BUFFER));

	/* GStreamer insists on the fields that its demuxer has told it of. */
	if (pix->field != V4L2_FIELD_INTERLACED &&
	    pix->field != V4L2_FIELD_INTERLACED_TB &&
	    pix->field != V4L2_FIELD_INTERLACED_BT)
		pix->field = V4L2_FIELD_NONE;
}

/* The client chooses the pixel format and stride; the stream, all the rest. */
static void try_raw_format(struct kavc_session *session,
			   struct v4l2_pix_format_mplane *pix)
{
	const struct v4l2_pix_format_mplane *raw =
		&session->format[KAVC_CAPTURE];

	pix->width = raw->width;
	pix->height = raw->height;
	pix->field = raw->field;
	if (session->state.header_seen)
		kavc_colour_copy(pix, raw);
	kavc_format_fill_raw(pix, kavc_quirk(session, KAVC_STRIDE_ALIGNMENT));
}

void kavc_decoder_try_format(struct kavc_session *session, enum kavc_side side,
			     struct v4l2_pix_format_mplane *pix)
{
	if (side == KAVC_OUTPUT)
		try_coded_format(session, pix);
	else
		try_raw_format(session, pix);
}

/* Buffers have at least the coded size, with the visible part at the top left. */
static void set_coded_size(struct kavc_session *session, u32 width, u32 height)
{
	struct v4l2_pix_format_mplane *raw = &session->format[KAVC_CAPTURE];
	u32 lines = lcm_not_zero(kavc_quirk(session, KAVC_HEIGHT_ALIGNMENT), 2);

	session->coded = (struct v4l2_area){ width, height };
	raw->width = width;
	raw->height = roundup(height, lines);
	memset(raw->plane_fmt, 0, sizeof(raw->plane_fmt));
	kavc_format_fill_raw(raw, kavc_quirk(session, KAVC_STRIDE_ALIGNMENT));
}

static void set_visible_size(struct kavc_session *session, u32 width,
			     u32 height)
{
	session->visible = (struct v4l2_rect){ .width = width,
					       .height = height };
}

/* GStreamer 1.22 crashes if the CAPTURE format names a field order. */
static void set_interlaced(struct kavc_session *session, bool interlaced)
{
	session->format[KAVC_CAPTURE].field = interlaced ?
						      V4L2_FIELD_INTERLACED :
						      V4L2_FIELD_NONE;
}

int kavc_decoder_set_format(struct kavc_session *session, enum kavc_side side,
			    const struct v4l2_pix_format_mplane *pix)
{
	struct v4l2_pix_format_mplane *raw = &session->format[KAVC_CAPTURE];

	if (side == KAVC_CAPTURE) {
		*raw = *pix;
		return 0;
	}
	if (vb2_is_busy(kavc_queue(session, KAVC_CAPTURE)))
		return -EBUSY;

	/* Until there is a header, CAPTURE follows what the client expects. */
	kavc_session_restart(session);
	session->format[KAVC_OUTPUT] = *pix;
	kavc_session_choose_pixelformat(session, KAVC_CAPTURE, raw);
	set_coded_size(session, ALIGN(pix->width, KAVC_MB_SIZE),
		       ALIGN(pix->height, KAVC_MB_SIZE));
	set_visible_size(session, pix->width, pix->height);
	set_interlaced(session, pix->field != V4L2_FIELD_NONE);
	kavc_colour_copy(raw, pix);
	return 0;
}

int kavc_decoder_get_selection(struct kavc_session *session,
			       struct v4l2_selection *selection)
{
	if (selection->type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
		return -EINVAL;

	switch (selection->target) {
	case V4L2_SEL_TGT_CROP_BOUNDS:
		selection->r = (struct v4l2_rect){
			.width = session->coded.width,
			.height = session->coded.height,
		};
		return 0;
	case V4L2_SEL_TGT_CROP:
	case V4L2_SEL_TGT_CROP_DEFAULT:
	case V4L2_SEL_TGT_COMPOSE:
	case V4L2_SEL_TGT_COMPOSE_DEFAULT:
	case V4L2_SEL_TGT_COMPOSE_BOUNDS:
	case V4L2_SEL_TGT_COMPOSE_PADDED:
		selection->r = session->visible;
		return 0;
	default:
		return -EINVAL;
	}
}

/* Nothing can be changed, but FFmpeg reads CROP only after it could set it. */
int kavc_decoder_set_selection(struct kavc_session *session,
			       struct v4l2_selection *selection)
{
	if (selection->target == V4L2_SEL_TGT_CROP && kavc_is_strict(session)) {
		kavc_breach(
			session,
			"S_SELECTION of CROP, which is read-only on a decoder that cannot scale");
		return -EINVAL;
	}
	if (selection->target != V4L2_SEL_TGT_CROP &&
	    selection->target != V4L2_SEL_TGT_COMPOSE)
		return -EINVAL;
	return kavc_decoder_get_selection(session, selection);
}

static bool is_new_coded_size(const struct kavc_session *session,
			      const struct kavc_stream_format *format)
{
	return format->coded_width != session->coded.width ||
	       format->coded_height != session->coded.height;
}

bool kavc_decoder_is_new_size(const struct kavc_session *session,
			      const struct kavc_stream_format *format)
{
	return is_new_coded_size(session, format) ||
	       format->width != session->visible.width ||
	       format->height != session->visible.height;
}

/* Makes both formats describe the stream. */
void kavc_decoder_follow_stream(struct kavc_session *session,
				const struct kavc_stream_format *format)
{
	struct v4l2_pix_format_mplane *coded = &session->format[KAVC_OUTPUT];
	struct v4l2_pix_format_mplane *raw = &session->format[KAVC_CAPTURE];

	coded->width = format->coded_width;
	coded->height = format->coded_height;

	/* If the size stays, FFmpeg goes on with the stride that it knows. */
	if (is_new_coded_size(session, format))
		set_coded_size(session, coded->width, coded->height);
	set_visible_size(session, format->width, format->height);
	set_interlaced(session, format->interlaced);
	kavc_colour_copy(raw, coded);
	kavc_colour_to_v4l2(raw, &format->colour);
	trace_kavc_format(session->status.id, KAVC_CAPTURE, raw);
}
