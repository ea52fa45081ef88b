// SPDX-License-Identifier: GPL-2.0
/* The encoder's formats, selections and frame intervals, after dev-encoder.rst. */
#include <linux/lcm.h>
#include <media/v4l2-common.h>

#include "codec/include/encoder.h"
#include "colour.h"
#include "encoder_format.h"
#include "offer.h"
#include "padding.h"
#include "queue.h"

/* What FFmpeg asks for by default, in this order. */
#define FFMPEG_OUTPUT_BUFFERS 16
#define FFMPEG_CAPTURE_BUFFERS 4
/* The most that it gets in their place. */
#define FFMPEG_CAPTURE_BYTES SZ_256M

static const struct v4l2_fract default_interval = { 1, 30 };
static const struct v4l2_fract min_interval = { 1, 1000 };
static const struct v4l2_fract max_interval = { 1000, 1 };

/* The coded size follows OUTPUT, and a buffer holds the worst of frames. */
static void fit_coded_format(struct kavc_session *session,
			     struct v4l2_pix_format_mplane *pix)
{
	const struct v4l2_pix_format_mplane *raw =
		&session->format[KAVC_OUTPUT];
	const struct kavc_coding *coding = kavc_coding_of(pix);

	pix->width = kavc_coding_pad(coding, raw->width);
	pix->height = kavc_coding_pad(coding, raw->height);
	kavc_format_fill_coded(pix,
			       kavc_encoder_max_packet(coding->codec,
						       raw->width, raw->height),
			       kavc_limit_bytes(KAVC_LIMIT_CODED_BUFFER));
}

static void align_height(struct kavc_session *session,
			 struct v4l2_pix_format_mplane *pix,
			 const struct kavc_size_limits *limits)
{
	u32 lines = lcm_not_zero(kavc_quirk(session, KAVC_HEIGHT_ALIGNMENT), 2);
	u32 most = min(limits->max_side, limits->max_pixels / pix->width);

	if (most >= roundup(limits->min_side, lines))
		pix->height = min(roundup(pix->height, lines),
				  rounddown(most, lines));
}

void kavc_encoder_try_format(struct kavc_session *session, enum kavc_side side,
			     struct v4l2_pix_format_mplane *pix)
{
	const struct kavc_size_limits limits =
		kavc_offer_sizes(session, pix->pixelformat);

	pix->field = V4L2_FIELD_NONE;
	if (side == KAVC_CAPTURE) {
		fit_coded_format(session, pix);
		return;
	}

	/* Not rounded to macroblocks: FFmpeg would read past its frames. */
	kavc_format_limit_raw_size(pix, &limits);
	align_height(session, pix, &limits);
	kavc_format_fill_raw(pix, kavc_quirk(session, KAVC_STRIDE_ALIGNMENT));
}

static struct v4l2_rect whole_frame(const struct kavc_session *session)
{
	return (struct v4l2_rect){
		.width = session->format[KAVC_OUTPUT].width,
		.height = session->format[KAVC_OUTPUT].height,
	};
}

static void set_raw_format(struct kavc_session *session,
			   const struct v4l2_pix_format_mplane *pix)
{
	struct v4l2_pix_format_mplane *coded = &session->format[KAVC_CAPTURE];

	session->format[KAVC_OUTPUT] = *pix;
	session->visible = whole_frame(session);
	kavc_colour_copy(coded, pix);
	kavc_session_try_format(session, KAVC_CAPTURE, coded);
}

/* The largest size of the rising @list that @picture holds, or else the least. */
static const struct v4l2_area *size_within(const struct v4l2_area *list,
					   const struct v4l2_rect *picture)
{
	while (list[1].width && list[1].width <= picture->width &&
	       list[1].height <= picture->height)
		list++;
	return list;
}

/*
 * Many clients set OUTPUT first, so only a size that the new coded format lacks
 * changes. FFmpeg would miss even that and send frames of the old size, so for
 * it an unlisted size stays, and STREAMON refuses it.
 */
static void fit_raw_format(struct kavc_session *session)
{
	const struct kavc_coding *coding = kavc_offer_coding(session);
	struct v4l2_pix_format_mplane raw = session->format[KAVC_OUTPUT];
	const struct v4l2_rect *picture = &session->visible;
	const struct v4l2_area *size = coding->encoder.only_sizes;

	if (size &&
	    (session->conduct.reads_formats || kavc_is_strict(session)) &&
	    !kavc_offer_has_size(session, coding->fourcc, picture->width,
				 picture->height)) {
		size = size_within(size, picture);
		raw.width = size->width;
		raw.height = size->height;
		memset(raw.plane_fmt, 0, sizeof(raw.plane_fmt));
	} else if (max(raw.width, raw.height) <=
		   coding->encoder.sizes.max_side) {
		return;
	}

	kavc_session_try_format(session, KAVC_OUTPUT, &raw);
	set_raw_format(session, &raw);
}

int kavc_encoder_set_format(struct kavc_session *session, enum kavc_side side,
			    const struct v4l2_pix_format_mplane *pix)
{
	struct v4l2_pix_format_mplane *coded = &session->format[KAVC_CAPTURE];
	bool changes = pix->pixelformat != coded->pixelformat;

	if (side == KAVC_OUTPUT) {
		set_raw_format(session, pix);
		return 0;
	}

	if ((changes || kavc_is_strict(session)) &&
	    vb2_is_busy(kavc_queue(session, KAVC_OUTPUT)))
		return -EBUSY;
	*coded = *pix;
	if (changes)
		fit_raw_format(session);
	return 0;
}

int kavc_encoder_get_selection(struct kavc_session *session,
			       struct v4l2_selection *selection)
{
	if (selection->type != V4L2_BUF_TYPE_VIDEO_OUTPUT)
		return -EINVAL;

	switch (selection->target) {
	case V4L2_SEL_TGT_CROP:
		selection->r = session->visible;
		return 0;
	case V4L2_SEL_TGT_CROP_DEFAULT:
	case V4L2_SEL_TGT_CROP_BOUNDS:
		selection->r = whole_frame(session);
		return 0;
	default:
		return -EINVAL;
	}
}

/* Fits one dimension of a crop, from a whole chroma sample on, into an even @limit. */
static void fit_span(s32 *start, u32 *length, u32 limit,
		     const struct kavc_size_limits *sizes)
{
	*length = ALIGN_DOWN(min(max(*length, sizes->min_side), limit),
			     sizes->step);
	*start = ALIGN_DOWN(clamp_t(s32, *start, 0, limit - *length), 2);
}

int kavc_encoder_set_selection(struct kavc_session *session,
			       struct v4l2_selection *selection)
{
	const struct kavc_size_limits sizes =
		kavc_offer_sizes(session,
				 session->format[KAVC_OUTPUT].pixelformat);
	struct v4l2_rect bounds = whole_frame(session);
	struct v4l2_rect *crop = &selection->r;

	if (selection->type != V4L2_BUF_TYPE_VIDEO_OUTPUT ||
	    selection->target != V4L2_SEL_TGT_CROP)
		return -EINVAL;
	if (session->state.output_on)
		return -EBUSY;

	fit_span(&crop->left, &crop->width, bounds.width, &sizes);
	fit_span(&crop->top, &crop->height, bounds.height, &sizes);
	session->visible = *crop;
	return 0;
}

/* Whoever asks for an alignment wants to see which clients ignore it. */
static bool forgives_padding(const struct kavc_session *session,
			     const struct vb2_queue *queue)
{
	return queue->memory == VB2_MEMORY_MMAP && !kavc_is_strict(session) &&
	       !kavc_quirk(session, KAVC_STRIDE_ALIGNMENT);
}

/* FFmpeg hangs once its muxer holds all CAPTURE buffers, waiting for audio. */
static bool is_likely_to_starve(struct kavc_session *session,
				unsigned int capture_count)
{
	return capture_count == FFMPEG_CAPTURE_BUFFERS &&
	       !kavc_is_strict(session) &&
	       vb2_get_buffer(kavc_queue(session, KAVC_OUTPUT),
			      FFMPEG_OUTPUT_BUFFERS - 1);
}

/* Most of what the limits leave is for the core, which comes later. */
static u32 spare_bytes(struct kavc_session *session)
{
	return min_t(u64, kavc_budget_room(&session->budget) / 4,
		     FFMPEG_CAPTURE_BYTES);
}

void kavc_encoder_adjust_request(struct kavc_session *session,
				 const struct vb2_queue *queue,
				 unsigned int *count, unsigned int sizes[])
{
	if (kavc_side_of(queue->type) == KAVC_OUTPUT &&
	    forgives_padding(session, queue))
		sizes[0] =
			kavc_padding_buffer_size(&session->format[KAVC_OUTPUT]);
	if (kavc_side_of(queue->type) == KAVC_CAPTURE &&
	    is_likely_to_starve(session, *count))
		*count = clamp_t(u32, spare_bytes(session) / sizes[0], *count,
				 KAVC_MAX_PACKET_BUFFERS);
}

static bool plane_holds_frame(struct kavc_session *session,
			      struct vb2_buffer *vb, unsigned int plane)
{
	const struct v4l2_pix_format_mplane *pix =
		&session->format[KAVC_OUTPUT];
	const struct kavc_format *format = kavc_format_of(pix);
	const struct kavc_strides tight =
		kavc_format_tight_strides(format, session->visible.width);
	u32 offset = vb->planes[plane].data_offset;
	u32 room = vb2_plane_size(vb, plane) - offset;
	u32 used = vb2_get_plane_payload(vb, plane) - offset;
	u32 size = pix->plane_fmt[plane].sizeimage;

	if (used >= size)
		return true;

	kavc_breach(
		session,
		"QBUF of a frame with %u bytes in plane %u, where the format has %u",
		used, plane, size);
	/* v4l2-ctl pads its lines, but counts only the samples in bytesused. */
	return !kavc_is_strict(session) && room >= size &&
	       used >= kavc_format_memory_size(format, &tight,
					       session->visible.height, plane);
}

/* Finds the frame in an OUTPUT buffer, if there is a whole one. */
bool kavc_encoder_prepare_input(struct kavc_session *session,
				struct kavc_buffer *buffer)
{
	const struct v4l2_pix_format_mplane *pix =
		&session->format[KAVC_OUTPUT];
	struct vb2_buffer *vb = kavc_buffer_vb(buffer);
	u32 plane, used = vb2_get_plane_payload(vb, 0);

	for (plane = 0; plane < pix->num_planes; plane++)
		if (!plane_holds_frame(session, vb, plane))
			return false;

	buffer->strides = kavc_format_strides(pix);
	if (forgives_padding(session, vb->vb2_queue) &&
	    !vb->planes[0].data_offset && used < vb2_plane_size(vb, 0))
		kavc_padding_find_strides(pix, used, &buffer->strides);
	return true;
}

/* The stream's colours, unless the controls say otherwise. */
struct kavc_colour kavc_encoder_colour(const struct kavc_session *session)
{
	const struct v4l2_pix_format_mplane *raw =
		&session->format[KAVC_OUTPUT];

	/* CAPTURE has OUTPUT's, unless the client has since chosen others. */
	if (kavc_layout_is_rgb(kavc_format_of(raw)->layout))
		return kavc_colour_from_v4l2(&session->format[KAVC_CAPTURE]);

	if (raw->colorspace != KAVC_UNTAGGED_COLORSPACE || raw->xfer_func ||
	    raw->ycbcr_enc || raw->quantization)
		return kavc_colour_from_v4l2(raw);

	return (struct kavc_colour){
		.primaries = KAVC_COLOUR_UNSPECIFIED,
		.transfer = KAVC_COLOUR_UNSPECIFIED,
		.matrix = KAVC_COLOUR_UNSPECIFIED,
	};
}

void kavc_encoder_reset_intervals(struct kavc_session *session)
{
	session->interval[KAVC_OUTPUT] = default_interval;
	session->interval[KAVC_CAPTURE] = default_interval;
}

/*
 * GStreamer asks about both longest sides at once, and must get no answer even
 * if that area is allowed: with one, it would refuse video of unknown rate.
 */
int kavc_encoder_enum_frameintervals(struct file *file, void *priv,
				     struct v4l2_frmivalenum *intervals)
{
	struct kavc_session *session = kavc_file_session(file);
	struct kavc_size_limits limits;
	bool offered;

	mutex_lock(&session->state_lock);
	limits = kavc_offer_sizes(session, intervals->pixel_format);
	offered = kavc_offer_has_size(session, intervals->pixel_format,
				      intervals->width, intervals->height);
	mutex_unlock(&session->state_lock);
	if (intervals->index || !offered ||
	    min(intervals->width, intervals->height) == limits.max_side)
		return -EINVAL;

	intervals->type = V4L2_FRMIVAL_TYPE_CONTINUOUS;
	intervals->stepwise = (struct v4l2_frmival_stepwise){
		.min = min_interval,
		.max = max_interval,
		.step = { 1, 1 },
	};
	return 0;
}

static struct v4l2_fract *interval_in(struct v4l2_streamparm *parm)
{
	return V4L2_TYPE_IS_OUTPUT(parm->type) ?
		       &parm->parm.output.timeperframe :
		       &parm->parm.capture.timeperframe;
}

int kavc_encoder_g_parm(struct file *file, void *priv,
			struct v4l2_streamparm *parm)
{
	struct kavc_session *session = kavc_file_session(file);
	enum kavc_side side = kavc_side_of(parm->type);

	memset(&parm->parm, 0, sizeof(parm->parm));
	if (side == KAVC_OUTPUT)
		parm->parm.output.capability = V4L2_CAP_TIMEPERFRAME;
	else
		parm->parm.capture.capability = V4L2_CAP_TIMEPERFRAME;

	mutex_lock(&session->state_lock);
	*interval_in(parm) = session->interval[side];
	mutex_unlock(&session->state_lock);
	return 0;
}

static struct v4l2_fract limit_interval(struct v4l2_fract interval)
{
	if (!interval.numerator || !interval.denominator)
		return default_interval;
	if (V4L2_FRACT_COMPARE(interval, <, min_interval))
		return min_interval;
	if (V4L2_FRACT_COMPARE(interval, >, max_interval))
		return max_interval;
	return interval;
}

/* CAPTURE's interval is the stream's. OUTPUT's does nothing but set that too. */
int kavc_encoder_s_parm(struct file *file, void *priv,
			struct v4l2_streamparm *parm)
{
	struct kavc_session *session = kavc_file_session(file);
	struct v4l2_fract interval = limit_interval(*interval_in(parm));

	mutex_lock(&session->state_lock);
	session->interval[kavc_side_of(parm->type)] = interval;
	session->interval[KAVC_CAPTURE] = interval;
	session->conduct.interval_set |= V4L2_TYPE_IS_OUTPUT(parm->type);
	mutex_unlock(&session->state_lock);
	return kavc_encoder_g_parm(file, priv, parm);
}
