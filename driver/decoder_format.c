// SPDX-License-Identifier: GPL-2.0
/* The decoder's formats and selections, after dev-decoder.rst. */
#include <linux/lcm.h>

#include "colour.h"
#include "decoder_format.h"
#include "offer.h"
#include "queue.h"
#include "refusal.h"
#include "trace.h"

/*
 * FFmpeg cuts off a packet that its buffer cannot hold. This floor serves clients
 * that give no size.
 */
#define MIN_CODED_BUFFER SZ_2M

/* GStreamer 1.26 can take only lines of a multiple of 4 bytes, in chroma too. */
#define USUAL_WIDTH_ALIGNMENT 8

static void try_coded_format(struct kavc_session *session,
			     struct v4l2_pix_format_mplane *pix)
{
	const struct kavc_size_limits limits =
		kavc_offer_sizes(session, pix->pixelformat);
	u32 mbs;

	kavc_format_limit_size(pix, &limits);
	mbs = DIV_ROUND_UP(pix->width, KAVC_MB_SIZE) *
	      DIV_ROUND_UP(pix->height, KAVC_MB_SIZE);
	kavc_format_fill_coded(pix,
			       max_t(u32,
				     mbs * kavc_coding_of(pix)->bytes_per_mb,
				     MIN_CODED_BUFFER),
			       kavc_limit_bytes(KAVC_LIMIT_CODED_BUFFER));

	/* GStreamer insists on the fields that its demuxer has told it of. */
	if (!kavc_is_stateful(session) ||
	    (pix->field != V4L2_FIELD_INTERLACED &&
	     pix->field != V4L2_FIELD_INTERLACED_TB &&
	     pix->field != V4L2_FIELD_INTERLACED_BT))
		pix->field = V4L2_FIELD_NONE;
}

/* Raw buffers have whole chroma samples, and the picture at the top left. */
static struct v4l2_area raw_size(const struct kavc_session *session, u32 width,
				 u32 height)
{
	u32 lines = lcm_not_zero(kavc_quirk(session, KAVC_HEIGHT_ALIGNMENT), 2);

	return (struct v4l2_area){ ALIGN(width, 2), roundup(height, lines) };
}

static void lay_out(const struct kavc_session *session,
		    struct v4l2_pix_format_mplane *raw)
{
	const struct kavc_strides usual =
		kavc_format_tight_strides(kavc_format_of(raw),
					  ALIGN(raw->width,
						USUAL_WIDTH_ALIGNMENT));

	if (!raw->plane_fmt[0].bytesperline)
		raw->plane_fmt[0].bytesperline = usual.plane[0];
	kavc_format_fill_raw(raw, kavc_quirk(session, KAVC_STRIDE_ALIGNMENT));
}

static bool has_size(const struct v4l2_pix_format_mplane *pix,
		     struct v4l2_area size)
{
	return pix->width == size.width && pix->height == size.height;
}

/* A JPEG decoder's client does, unless a source change has told it the size. */
static bool client_chooses_size(const struct kavc_session *session)
{
	return !kavc_is_stateful(session) &&
	       !(session->state.header_seen && session->wants_source_change);
}

/* The client chooses the pixel format and stride; the stream, all the rest. */
static void try_raw_format(struct kavc_session *session,
			   struct v4l2_pix_format_mplane *pix)
{
	const struct v4l2_pix_format_mplane *raw =
		&session->format[KAVC_CAPTURE];
	struct v4l2_area size = { raw->width, raw->height };

	if (client_chooses_size(session) && pix->width && pix->height &&
	    !has_size(pix, size)) {
		const struct kavc_size_limits limits =
			kavc_offer_sizes(session, pix->pixelformat);

		kavc_format_limit_raw_size(pix, &limits);
		size = raw_size(session, pix->width, pix->height);
	}
	pix->width = size.width;
	pix->height = size.height;
	pix->field = raw->field;
	if (session->state.header_seen)
		kavc_colour_copy(pix, raw);
	lay_out(session, pix);
}

void kavc_decoder_try_format(struct kavc_session *session, enum kavc_side side,
			     struct v4l2_pix_format_mplane *pix)
{
	if (side == KAVC_OUTPUT)
		try_coded_format(session, pix);
	else
		try_raw_format(session, pix);
}

static void set_coded_size(struct kavc_session *session, u32 width, u32 height)
{
	struct v4l2_pix_format_mplane *raw = &session->format[KAVC_CAPTURE];
	const struct v4l2_area size = raw_size(session, width, height);

	session->coded = (struct v4l2_area){ width, height };
	raw->width = size.width;
	raw->height = size.height;
	memset(raw->plane_fmt, 0, sizeof(raw->plane_fmt));
	lay_out(session, raw);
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
	const struct kavc_coding *coding;

	if (side == KAVC_CAPTURE) {
		if (pix->width != raw->width || pix->height != raw->height) {
			session->coded = (struct v4l2_area){ pix->width,
							     pix->height };
			set_visible_size(session, pix->width, pix->height);
		}
		*raw = *pix;
		return 0;
	}
	if (vb2_is_busy(kavc_queue(session, KAVC_CAPTURE)))
		return -EBUSY;

	/* Until there is a header, CAPTURE follows what the client expects. */
	kavc_session_restart(session);
	session->format[KAVC_OUTPUT] = *pix;
	coding = kavc_coding_of(pix);
	kavc_offer_choose(session, KAVC_CAPTURE, raw);
	set_coded_size(session, kavc_coding_pad(coding, pix->width),
		       kavc_coding_pad(coding, pix->height));
	set_visible_size(session, pix->width, pix->height);
	set_interlaced(session, pix->field != V4L2_FIELD_NONE);
	kavc_colour_copy(raw, pix);
	kavc_offer_fix_colours(session, KAVC_CAPTURE, raw);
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

static struct v4l2_area coded_size(const struct kavc_session *session,
				   const struct kavc_stream_format *format)
{
	if (kavc_offer_coding(session)->unpadded)
		return (struct v4l2_area){ format->width, format->height };
	return (struct v4l2_area){ format->coded_width, format->coded_height };
}

static bool is_new_coded_size(const struct kavc_session *session,
			      const struct kavc_stream_format *format)
{
	const struct v4l2_area size = coded_size(session, format);

	return size.width != session->coded.width ||
	       size.height != session->coded.height;
}

static bool suits_chroma(const struct kavc_session *session,
			 const struct kavc_stream_format *format)
{
	return kavc_format_find(kavc_formats_for_chroma(format->chroma),
				session->format[KAVC_CAPTURE].pixelformat);
}

bool kavc_decoder_needs_new_format(const struct kavc_session *session,
				   const struct kavc_stream_format *format)
{
	return is_new_coded_size(session, format) ||
	       format->width != session->visible.width ||
	       format->height != session->visible.height ||
	       (session->follows_stream && format->chroma != session->chroma) ||
	       !suits_chroma(session, format);
}

/* Only a JPEG decoder's client may do without source changes. */
bool kavc_decoder_ignores_events(const struct kavc_session *session)
{
	return !kavc_is_stateful(session) && !session->wants_source_change;
}

/* The client has set CAPTURE up, and would not learn of another format. */
bool kavc_decoder_is_deaf(struct kavc_session *session)
{
	return kavc_decoder_ignores_events(session) &&
	       (vb2_is_busy(kavc_queue(session, KAVC_CAPTURE)) ||
		session->conduct.format_set[KAVC_CAPTURE]);
}

/* A JPEG decoder's CAPTURE already streams as its first picture needs it. */
bool kavc_decoder_is_expected(const struct kavc_session *session,
			      const struct kavc_stream_format *format)
{
	return !kavc_is_stateful(session) && !session->state.header_seen &&
	       session->state.capture_on && suits_chroma(session, format) &&
	       has_size(&session->format[KAVC_CAPTURE],
			raw_size(session, format->width, format->height));
}

/*
 * Makes a frame the visible part of CAPTURE's format, or says why it cannot be.
 * That happens only if the format has not followed the stream.
 */
bool kavc_decoder_place_frame(struct kavc_session *session,
			      const struct kavc_stream_format *format)
{
	const struct v4l2_pix_format_mplane *raw =
		&session->format[KAVC_CAPTURE];
	char cause[96];

	if (format->width > raw->width || format->height > raw->height) {
		scnprintf(cause, sizeof(cause),
			  "a picture of %ux%u does not fit CAPTURE's %ux%u",
			  format->width, format->height, raw->width,
			  raw->height);
	} else if (!suits_chroma(session, format)) {
		scnprintf(
			cause, sizeof(cause),
			"a picture is not coded with the chroma of CAPTURE's %.4s",
			(const char *)&raw->pixelformat);
	} else {
		set_visible_size(session, format->width, format->height);
		return true;
	}
	kavc_refuse(session, KAVC_NO_LIMIT, cause);
	return false;
}

/* Makes both formats describe the stream. */
void kavc_decoder_follow_stream(struct kavc_session *session,
				const struct kavc_stream_format *format)
{
	struct v4l2_pix_format_mplane *coded = &session->format[KAVC_OUTPUT];
	struct v4l2_pix_format_mplane *raw = &session->format[KAVC_CAPTURE];
	const struct v4l2_area size = coded_size(session, format);
	bool keeps_pixelformat = suits_chroma(session, format);

	coded->width = size.width;
	coded->height = size.height;
	session->follows_stream = true;
	session->chroma = format->chroma;
	if (!keeps_pixelformat)
		kavc_offer_choose(session, KAVC_CAPTURE, raw);

	/* If the size stays, FFmpeg goes on with the stride that it knows. */
	if (!keeps_pixelformat || (is_new_coded_size(session, format) &&
				   !kavc_decoder_is_expected(session, format)))
		set_coded_size(session, size.width, size.height);
	session->coded = size;
	set_visible_size(session, format->width, format->height);
	set_interlaced(session, format->interlaced);
	kavc_colour_copy(raw, coded);
	kavc_colour_to_v4l2(raw, &format->colour);
	kavc_offer_fix_colours(session, KAVC_CAPTURE, raw);
	trace_kavc_format(session->status.id, KAVC_CAPTURE, raw);
}
