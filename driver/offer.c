// SPDX-License-Identifier: GPL-2.0
/*
 * What a session offers. The raw formats and their sizes are those of the coded
 * format that is set and, after a decoder's first header, of the stream.
 */
#include "colour.h"
#include "offer.h"
#include "uapi/kavc.h"

/* The set is never empty. */
static u32 raw_formats(const struct kavc_session *session)
{
	const struct kavc_direction *direction =
		kavc_offer_direction(session, kavc_offer_coding(session));
	const struct kavc_device *device = session->device;
	u32 multi_buffer = kavc_quirk(session, KAVC_MULTI_BUFFER);
	u32 set = device->raw_formats & kavc_formats_of_kind(direction->raw);

	if (session->follows_stream)
		set &= kavc_formats_for_chroma(session->chroma);
	if (!device->multiplanar || multi_buffer == V4L2_KAVC_MULTI_BUFFER_OFF)
		return set;
	return kavc_formats_multi_buffer_twins(set) |
	       (multi_buffer == V4L2_KAVC_MULTI_BUFFER_ALSO ? set : 0);
}

/* Replaces a pixel format that is not on offer with the default. */
void kavc_offer_choose(const struct kavc_session *session, enum kavc_side side,
		       struct v4l2_pix_format_mplane *pix)
{
	u32 set;

	if (side == kavc_raw_side(session)) {
		set = raw_formats(session);
		if (!kavc_format_find(set, pix->pixelformat))
			pix->pixelformat = kavc_format_at(set, 0)->fourcc;
	} else {
		set = session->node->codings;
		if (!kavc_coding_find(set, pix->pixelformat))
			pix->pixelformat = kavc_coding_at(set, 0)->fourcc;
	}
}

/* On a JPEG node, only an encoder's raw frames can have other colours. */
void kavc_offer_fix_colours(const struct kavc_session *session,
			    enum kavc_side side,
			    struct v4l2_pix_format_mplane *pix)
{
	bool coded = side != kavc_raw_side(session);

	if (!kavc_is_stateful(session) && (coded || session->role->decoding))
		kavc_colour_set_jpeg(pix, coded);
}

static bool offers(const struct kavc_session *session, u32 fourcc)
{
	return kavc_coding_find(session->node->codings, fourcc) ||
	       kavc_format_find(raw_formats(session), fourcc);
}

/* That of the coded format @fourcc, or else of the one that is set. */
static const struct kavc_direction *
direction_for(const struct kavc_session *session, u32 fourcc)
{
	const struct kavc_coding *coding =
		kavc_coding_find(session->node->codings, fourcc);

	return kavc_offer_direction(session,
				    coding ?: kavc_offer_coding(session));
}

/* The range to which the size of a format is adjusted. */
struct kavc_size_limits kavc_offer_sizes(const struct kavc_session *session,
					 u32 fourcc)
{
	const struct kavc_format *format = kavc_format_find(U32_MAX, fourcc);
	struct kavc_size_limits sizes = direction_for(session, fourcc)->sizes;

	/* The core reads formats of one plane in pairs of samples and lines. */
	if (!session->role->decoding && format &&
	    kavc_layout_planes(format->layout) == 1) {
		sizes.min_side = ALIGN(sizes.min_side, 2);
		sizes.step = 2;
	}
	return kavc_limits_narrow(sizes);
}

/* A raw frame may have any size, since it can be cropped to one of these. */
static const struct v4l2_area *listed_sizes(const struct kavc_session *session,
					    u32 fourcc)
{
	const struct kavc_coding *coding =
		kavc_coding_find(session->node->codings, fourcc);

	return coding ? kavc_offer_direction(session, coding)->only_sizes :
			NULL;
}

static bool is_within(const struct kavc_size_limits *limits, u32 width,
		      u32 height)
{
	struct v4l2_pix_format_mplane pix = { .width = width,
					      .height = height };

	kavc_format_limit_size(&pix, limits);
	return pix.width == width && pix.height == height;
}

bool kavc_offer_has_size(const struct kavc_session *session, u32 fourcc,
			 u32 width, u32 height)
{
	const struct v4l2_area *size = listed_sizes(session, fourcc);
	const struct kavc_size_limits limits = kavc_offer_sizes(session,
								fourcc);

	while (size && size->width &&
	       (size->width != width || size->height != height))
		size++;
	return offers(session, fourcc) && is_within(&limits, width, height) &&
	       (!size || size->width);
}

static int describe_format(const struct kavc_session *session,
			   struct v4l2_fmtdesc *desc)
{
	const struct kavc_format *format;
	const struct kavc_coding *coding;

	if (kavc_side_of(desc->type) == kavc_raw_side(session)) {
		format = kavc_format_at(raw_formats(session), desc->index);
		if (!format)
			return -EINVAL;
		desc->pixelformat = format->fourcc;
		return 0;
	}

	coding = kavc_coding_at(session->node->codings, desc->index);
	if (!coding)
		return -EINVAL;
	desc->pixelformat = coding->fourcc;
	desc->flags = kavc_offer_direction(session, coding)->flags;
	return 0;
}

int kavc_offer_enum_fmt(struct file *file, void *priv,
			struct v4l2_fmtdesc *desc)
{
	struct kavc_session *session = kavc_file_session(file);
	int ret;

	mutex_lock(&session->state_lock);
	ret = describe_format(session, desc);
	mutex_unlock(&session->state_lock);
	return ret;
}

static int describe_listed_size(const struct v4l2_area *size,
				const struct kavc_size_limits *limits,
				struct v4l2_frmsizeenum *sizes)
{
	u32 index = sizes->index;

	for (; size->width; size++) {
		if (!is_within(limits, size->width, size->height) || index--)
			continue;
		sizes->type = V4L2_FRMSIZE_TYPE_DISCRETE;
		sizes->discrete.width = size->width;
		sizes->discrete.height = size->height;
		return 0;
	}
	return -EINVAL;
}

static int describe_sizes(const struct kavc_session *session,
			  struct v4l2_frmsizeenum *sizes)
{
	u32 fourcc = sizes->pixel_format;
	const struct v4l2_area *list = listed_sizes(session, fourcc);
	const struct kavc_size_limits limits = kavc_offer_sizes(session,
								fourcc);

	if (!offers(session, fourcc))
		return -EINVAL;
	if (list)
		return describe_listed_size(list, &limits, sizes);
	if (sizes->index)
		return -EINVAL;

	sizes->type = V4L2_FRMSIZE_TYPE_STEPWISE;
	sizes->stepwise = (struct v4l2_frmsize_stepwise){
		.min_width = limits.min_side,
		.max_width = limits.max_side,
		.step_width = limits.step,
		.min_height = limits.min_side,
		.max_height = limits.max_side,
		.step_height = limits.step,
	};
	return 0;
}

int kavc_offer_enum_framesizes(struct file *file, void *priv,
			       struct v4l2_frmsizeenum *sizes)
{
	struct kavc_session *session = kavc_file_session(file);
	int ret;

	mutex_lock(&session->state_lock);
	ret = describe_sizes(session, sizes);
	mutex_unlock(&session->state_lock);
	return ret;
}
