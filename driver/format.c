// SPDX-License-Identifier: GPL-2.0
/*
 * Pixel formats. The driver keeps every format in its multi-planar form, and
 * converts at the edge for clients of the single-planar API.
 */
#include <linux/kernel.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "format.h"

static const struct kavc_format formats[] = {
	{ .fourcc = V4L2_PIX_FMT_YUV420, .layout = KAVC_LAYOUT_I420 },
	{ .fourcc = V4L2_PIX_FMT_NV12, .layout = KAVC_LAYOUT_NV12 },
	{ .fourcc = V4L2_PIX_FMT_H264,
	  .coded = true,
	  .codec = KAVC_CODEC_H264 },
};

static_assert(ARRAY_SIZE(formats) <= KAVC_MAX_FORMATS);

static bool is_named(u32 fourcc, char *const *names, unsigned int count)
{
	while (count--) {
		const u8 *name = (const u8 *)names[count];

		if (strlen(names[count]) == 4 &&
		    v4l2_fourcc(name[0], name[1], name[2], name[3]) == fourcc)
			return true;
	}
	return false;
}

/* Lists the raw or the @coded formats among @names; without names, all. */
void kavc_format_list_init(struct kavc_format_list *list, bool coded,
			   char *const *names, unsigned int name_count)
{
	const struct kavc_format *format;

	list->count = 0;
	for (format = formats; format < formats + ARRAY_SIZE(formats); format++)
		if (format->coded == coded &&
		    (!name_count ||
		     is_named(format->fourcc, names, name_count)))
			list->formats[list->count++] = format;
}

/* Returns NULL if @fourcc is not on offer. */
const struct kavc_format *kavc_format_find(const struct kavc_format_list *list,
					   u32 fourcc)
{
	unsigned int i;

	for (i = 0; i < list->count; i++)
		if (list->formats[i]->fourcc == fourcc)
			return list->formats[i];
	return NULL;
}

/* Makes the size even. An area that is too large loses height. */
void kavc_format_limit_size(struct v4l2_pix_format_mplane *pix,
			    const struct kavc_size_limits *limits)
{
	u32 width = clamp(pix->width, limits->min_side, limits->max_side);
	u32 height = clamp(pix->height, limits->min_side, limits->max_side);

	pix->width = ALIGN(width, 2);
	pix->height = min(ALIGN(height, 2),
			  ALIGN_DOWN(limits->max_pixels / pix->width, 2));
}

/* Every raw format is 4:2:0, and both arguments are even. */
u32 kavc_format_raw_size(u32 stride, u32 height)
{
	return stride * height / 2 * 3;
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

/* Lays out a raw format of a valid size, keeping a wider stride if it can. */
void kavc_format_fill_raw(struct v4l2_pix_format_mplane *pix)
{
	u32 stride = pix->plane_fmt[0].bytesperline;

	if (stride < pix->width || stride > KAVC_MAX_STRIDE)
		stride = pix->width;
	stride = ALIGN(stride, 2);
	set_plane(pix, stride, kavc_format_raw_size(stride, pix->height));
}

/* The client's buffer size is a hint: FFmpeg asks for too little. */
void kavc_format_fill_coded(struct v4l2_pix_format_mplane *pix, u32 min_size)
{
	u32 size = max(pix->plane_fmt[0].sizeimage, min_size);

	set_plane(pix, 0, min_t(u32, size, KAVC_MAX_CODED_BUFFER));
}

/*
 * Describes @rect, which has even coordinates within @pix, to the core.
 * @memory holds the format's sizeimage.
 */
void kavc_format_view(struct kavc_picture *picture,
		      const struct kavc_format *format,
		      const struct v4l2_pix_format_mplane *pix,
		      const struct v4l2_rect *rect, u8 *memory)
{
	u32 stride = pix->plane_fmt[0].bytesperline;
	u8 *chroma = memory + stride * pix->height;

	*picture = (struct kavc_picture){
		.layout = format->layout,
		.width = rect->width,
		.height = rect->height,
		.plane = { memory + rect->top * stride + rect->left },
		.stride = { stride },
	};

	switch (format->layout) {
	case KAVC_LAYOUT_I420:
		stride /= 2;
		chroma += rect->top / 2 * stride + rect->left / 2;
		picture->plane[1] = chroma;
		picture->plane[2] = chroma + pix->height / 2 * stride;
		picture->stride[1] = stride;
		picture->stride[2] = stride;
		break;
	default:
		picture->plane[1] = chroma + rect->top / 2 * stride +
				    rect->left;
		picture->stride[1] = stride;
		break;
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
