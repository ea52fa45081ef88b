// SPDX-License-Identifier: GPL-2.0
/*
 * Raw formats. The driver keeps every format in its multi-planar form, and
 * converts at the edge for clients of the single-planar API.
 */
#include <linux/kernel.h>
#include <linux/lcm.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "format.h"

/* The first of a set is its default. */
static const struct kavc_format formats[] = {
	{ .fourcc = V4L2_PIX_FMT_YUV420, .layout = KAVC_LAYOUT_I420 },
	{ .fourcc = V4L2_PIX_FMT_YVU420,
	  .layout = KAVC_LAYOUT_I420,
	  .cr_first = true },
	{ .fourcc = V4L2_PIX_FMT_NV12, .layout = KAVC_LAYOUT_NV12 },
	{ .fourcc = V4L2_PIX_FMT_NV21, .layout = KAVC_LAYOUT_NV21 },
	{ .fourcc = V4L2_PIX_FMT_YUV420M,
	  .layout = KAVC_LAYOUT_I420,
	  .multi_buffer = true },
	{ .fourcc = V4L2_PIX_FMT_YVU420M,
	  .layout = KAVC_LAYOUT_I420,
	  .cr_first = true,
	  .multi_buffer = true },
	{ .fourcc = V4L2_PIX_FMT_NV12M,
	  .layout = KAVC_LAYOUT_NV12,
	  .multi_buffer = true },
	{ .fourcc = V4L2_PIX_FMT_NV21M,
	  .layout = KAVC_LAYOUT_NV21,
	  .multi_buffer = true },
	{ .fourcc = V4L2_PIX_FMT_YUYV, .layout = KAVC_LAYOUT_YUYV },
	{ .fourcc = V4L2_PIX_FMT_UYVY, .layout = KAVC_LAYOUT_UYVY },
	{ .fourcc = V4L2_PIX_FMT_GREY, .layout = KAVC_LAYOUT_GREY },
	{ .fourcc = V4L2_PIX_FMT_RGB24, .layout = KAVC_LAYOUT_RGB },
	{ .fourcc = V4L2_PIX_FMT_BGR24, .layout = KAVC_LAYOUT_BGR },
	/* V4L2's names for those with B before R do not follow the bytes. */
	{ .fourcc = V4L2_PIX_FMT_XBGR32, .layout = KAVC_LAYOUT_BGRX },
	{ .fourcc = V4L2_PIX_FMT_ABGR32, .layout = KAVC_LAYOUT_BGRX },
	{ .fourcc = V4L2_PIX_FMT_BGRX32, .layout = KAVC_LAYOUT_XBGR },
	{ .fourcc = V4L2_PIX_FMT_BGRA32, .layout = KAVC_LAYOUT_XBGR },
	{ .fourcc = V4L2_PIX_FMT_XRGB32, .layout = KAVC_LAYOUT_XRGB },
	{ .fourcc = V4L2_PIX_FMT_ARGB32, .layout = KAVC_LAYOUT_XRGB },
	{ .fourcc = V4L2_PIX_FMT_RGBX32, .layout = KAVC_LAYOUT_RGBX },
	{ .fourcc = V4L2_PIX_FMT_RGBA32, .layout = KAVC_LAYOUT_RGBX },
	/* Deprecated, but FFmpeg knows no others. */
	{ .fourcc = V4L2_PIX_FMT_BGR32, .layout = KAVC_LAYOUT_BGRX },
	{ .fourcc = V4L2_PIX_FMT_RGB32, .layout = KAVC_LAYOUT_XRGB },
	{ .fourcc = V4L2_PIX_FMT_YUV422P, .layout = KAVC_LAYOUT_I422 },
	{ .fourcc = V4L2_PIX_FMT_NV16, .layout = KAVC_LAYOUT_NV16 },
	{ .fourcc = V4L2_PIX_FMT_NV24, .layout = KAVC_LAYOUT_NV24 },
};

static_assert(ARRAY_SIZE(formats) <= KAVC_MAX_FORMATS);

/* Planes of samples, whether or not they share their memory. */
static unsigned int plane_count(const struct kavc_format *format)
{
	return kavc_layout_planes(format->layout);
}

static u32 plane_height(const struct kavc_format *format, unsigned int plane,
			u32 height)
{
	return plane && kavc_layout_chroma(format->layout) == KAVC_CHROMA_420 ?
		       height / 2 :
		       height;
}

/* As kavc_decoder_copy_out() has it: as the frame is coded, or with less. */
static bool takes_chroma(const struct kavc_format *format,
			 enum kavc_chroma chroma)
{
	enum kavc_chroma own = kavc_layout_chroma(format->layout);

	if (kavc_layout_is_rgb(format->layout) ||
	    format->layout == KAVC_LAYOUT_UYVY)
		return false;
	return own == KAVC_CHROMA_420 || own == KAVC_CHROMA_GREY ||
	       own == (chroma == KAVC_CHROMA_440 ? KAVC_CHROMA_444 : chroma);
}

static bool is_of_kind(const struct kavc_format *format,
		       enum kavc_format_kind kind)
{
	enum kavc_chroma chroma = kavc_layout_chroma(format->layout);

	switch (kind) {
	case KAVC_FORMATS_ENCODABLE:
		return format->layout <= KAVC_LAYOUT_XBGR;
	case KAVC_FORMATS_420:
		return chroma == KAVC_CHROMA_420;
	case KAVC_FORMATS_ANY_CHROMA:
		return takes_chroma(format, chroma);
	default:
		return format->multi_buffer;
	}
}

u32 kavc_formats_of_kind(enum kavc_format_kind kind)
{
	u32 i, set = 0;

	for (i = 0; i < ARRAY_SIZE(formats); i++)
		if (is_of_kind(&formats[i], kind))
			set |= BIT(i);
	return set;
}

/* Those in which a JPEG frame can be had. */
u32 kavc_formats_for_chroma(enum kavc_chroma chroma)
{
	u32 i, set = 0;

	for (i = 0; i < ARRAY_SIZE(formats); i++)
		if (takes_chroma(&formats[i], chroma))
			set |= BIT(i);
	return set;
}

bool kavc_fourcc_is_named(u32 fourcc, char *const *names, unsigned int count)
{
	const char text[] = { fourcc, fourcc >> 8, fourcc >> 16, fourcc >> 24,
			      0 };

	while (count--)
		if (!strcmp(names[count], text))
			return true;
	return false;
}

/* Unknown names are ignored. Without names, all that have one memory plane. */
u32 kavc_formats_named(char *const *names, unsigned int count)
{
	u32 i, set = 0;

	for (i = 0; i < ARRAY_SIZE(formats); i++)
		if (count ? kavc_fourcc_is_named(formats[i].fourcc, names,
						 count) :
			    !formats[i].multi_buffer)
			set |= BIT(i);
	return set;
}

/* The multi-buffer formats that hold the same planes as one in @set. */
u32 kavc_formats_multi_buffer_twins(u32 set)
{
	const struct kavc_format *format;
	u32 i, index, twins = 0;

	for (index = 0; (format = kavc_format_at(set, index)); index++)
		for (i = 0; i < ARRAY_SIZE(formats); i++)
			if (formats[i].multi_buffer &&
			    formats[i].layout == format->layout &&
			    formats[i].cr_first == format->cr_first)
				twins |= BIT(i);
	return twins;
}

/* Returns NULL beyond the last of @set. */
const struct kavc_format *kavc_format_at(u32 set, u32 index)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(formats); i++)
		if (set & BIT(i) && !index--)
			return &formats[i];
	return NULL;
}

/* Returns NULL if @fourcc is not in @set. */
const struct kavc_format *kavc_format_find(u32 set, u32 fourcc)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(formats); i++)
		if (set & BIT(i) && formats[i].fourcc == fourcc)
			return &formats[i];
	return NULL;
}

/* An area that is too large loses height. */
void kavc_format_limit_size(struct v4l2_pix_format_mplane *pix,
			    const struct kavc_size_limits *limits)
{
	u32 width = clamp(pix->width, limits->min_side, limits->max_side);
	u32 height = clamp(pix->height, limits->min_side, limits->max_side);

	pix->width = ALIGN(width, limits->step);
	pix->height =
		min(ALIGN(height, limits->step),
		    ALIGN_DOWN(limits->max_pixels / pix->width, limits->step));
}

/* A raw buffer has whole chroma samples, even for a picture that has not. */
void kavc_format_limit_raw_size(struct v4l2_pix_format_mplane *pix,
				const struct kavc_size_limits *limits)
{
	struct kavc_size_limits even = *limits;

	even.step = 2;
	kavc_format_limit_size(pix, &even);
}

/* V4L2's rule for planes that share their memory. */
static struct kavc_strides follow_luma(const struct kavc_format *format,
				       u32 luma)
{
	struct kavc_strides strides = { { luma } };
	unsigned int plane, planes = plane_count(format);
	u32 chroma = luma;

	if (kavc_layout_chroma(format->layout) == KAVC_CHROMA_444)
		chroma *= 2;
	for (plane = 1; plane < planes; plane++)
		strides.plane[plane] = chroma / (planes - 1);
	return strides;
}

/* Those of lines without padding, which are also the offsets of a column. */
struct kavc_strides kavc_format_tight_strides(const struct kavc_format *format,
					      u32 width)
{
	return follow_luma(format,
			   width * kavc_layout_pixel_bytes(format->layout));
}

struct kavc_strides
kavc_format_strides(const struct v4l2_pix_format_mplane *pix)
{
	struct kavc_strides strides =
		follow_luma(kavc_format_of(pix),
			    pix->plane_fmt[0].bytesperline);
	unsigned int plane;

	for (plane = 1; plane < pix->num_planes; plane++)
		strides.plane[plane] = pix->plane_fmt[plane].bytesperline;
	return strides;
}

/* The bytes that a picture of an even @height takes in one memory plane. */
u32 kavc_format_memory_size(const struct kavc_format *format,
			    const struct kavc_strides *strides, u32 height,
			    unsigned int memory_plane)
{
	u32 plane, size = 0;

	for (plane = 0; plane < plane_count(format); plane++)
		if (!format->multi_buffer || plane == memory_plane)
			size += strides->plane[plane] *
				plane_height(format, plane, height);
	return size;
}

static void set_plane(struct v4l2_pix_format_mplane *pix, u32 stride, u32 size)
{
	memset(pix->plane_fmt, 0, sizeof(pix->plane_fmt));
	memset(pix->reserved, 0, sizeof(pix->reserved));
	pix->flags = 0;
	pix->num_planes = 1;
	pix->plane_fmt[0].bytesperline = stride;
	pix->plane_fmt[0].sizeimage = size;
}

static u32 choose_stride(u32 asked, u32 least, u32 usual, u32 alignment)
{
	if (asked < least || asked > rounddown(KAVC_MAX_STRIDE, alignment))
		asked = usual;
	return roundup(asked, alignment);
}

/*
 * Lays out a raw format of a valid, even size. Wider strides are kept if they can be,
 * and each becomes a multiple of @alignment, unless that is 0.
 */
void kavc_format_fill_raw(struct v4l2_pix_format_mplane *pix, u32 alignment)
{
	const struct kavc_format *format = kavc_format_of(pix);
	const struct kavc_strides tight = kavc_format_tight_strides(format,
								    pix->width);
	u32 plane, planes = format->multi_buffer ? plane_count(format) : 1;
	u32 halved = plane_count(format) == 3 ? 2 : 1;
	struct kavc_strides strides;

	strides = follow_luma(format,
			      choose_stride(pix->plane_fmt[0].bytesperline,
					    tight.plane[0], tight.plane[0],
					    lcm_not_zero(alignment, halved)));
	for (plane = 1; plane < planes; plane++)
		strides.plane[plane] =
			choose_stride(pix->plane_fmt[plane].bytesperline,
				      tight.plane[plane], strides.plane[plane],
				      alignment ?: 1);

	set_plane(pix, 0, 0);
	pix->num_planes = planes;
	for (plane = 0; plane < planes; plane++) {
		pix->plane_fmt[plane].bytesperline = strides.plane[plane];
		pix->plane_fmt[plane].sizeimage =
			kavc_format_memory_size(format, &strides, pix->height,
						plane);
	}
}

/*
 * The client's buffer size is a hint: FFmpeg asks for too little. @max_size
 * overrules @min_size.
 */
void kavc_format_fill_coded(struct v4l2_pix_format_mplane *pix, u32 min_size,
			    u32 max_size)
{
	u32 size = max(pix->plane_fmt[0].sizeimage, min_size);

	set_plane(pix, 0, min(size, max_size));
}

/*
 * Describes @rect, which has an even corner and lies within @pix, to the core. Each of
 * @memory holds what kavc_format_memory_size() gives for @strides.
 */
void kavc_format_view(struct kavc_picture *picture,
		      const struct v4l2_pix_format_mplane *pix,
		      const struct kavc_strides *strides,
		      const struct v4l2_rect *rect, u8 *const *memory)
{
	const struct kavc_format *format = kavc_format_of(pix);
	const struct kavc_strides left = kavc_format_tight_strides(format,
								   rect->left);
	u8 *start = memory[0];
	unsigned int plane;

	*picture = (struct kavc_picture){
		.layout = format->layout,
		.width = rect->width,
		.height = rect->height,
	};

	for (plane = 0; plane < plane_count(format); plane++) {
		u32 stride = strides->plane[plane];

		if (format->multi_buffer)
			start = memory[plane];
		picture->plane[plane] = start + left.plane[plane] +
					stride * plane_height(format, plane,
							      rect->top);
		picture->stride[plane] = stride;
		start += stride * plane_height(format, plane, pix->height);
	}

	if (format->cr_first) {
		swap(picture->plane[1], picture->plane[2]);
		swap(picture->stride[1], picture->stride[2]);
	}
}

/* The single-planar API has wider colour fields; a value out of range is 0. */
static u8 narrow(u32 value)
{
	return value <= U8_MAX ? value : 0;
}

void kavc_format_import(struct v4l2_pix_format_mplane *pix,
			const struct v4l2_format *f)
{
	const struct v4l2_pix_format *single = &f->fmt.pix;

	if (V4L2_TYPE_IS_MULTIPLANAR(f->type)) {
		*pix = f->fmt.pix_mp;
		return;
	}

	memset(pix, 0, sizeof(*pix));
	pix->width = single->width;
	pix->height = single->height;
	pix->pixelformat = single->pixelformat;
	pix->field = single->field;
	pix->colorspace = single->colorspace;
	pix->xfer_func = narrow(single->xfer_func);
	pix->ycbcr_enc = narrow(single->ycbcr_enc);
	pix->quantization = narrow(single->quantization);
	set_plane(pix, single->bytesperline, single->sizeimage);
}

void kavc_format_export(struct v4l2_format *f,
			const struct v4l2_pix_format_mplane *pix)
{
	if (V4L2_TYPE_IS_MULTIPLANAR(f->type)) {
		f->fmt.pix_mp = *pix;
		return;
	}

	f->fmt.pix = (struct v4l2_pix_format){
		.width = pix->width,
		.height = pix->height,
		.pixelformat = pix->pixelformat,
		.field = pix->field,
		.bytesperline = pix->plane_fmt[0].bytesperline,
		.sizeimage = pix->plane_fmt[0].sizeimage,
		.colorspace = pix->colorspace,
		.xfer_func = pix->xfer_func,
		.ycbcr_enc = pix->ycbcr_enc,
		.quantization = pix->quantization,
	};
}
