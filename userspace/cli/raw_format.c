// SPDX-License-Identifier: GPL-2.0
/* The formats of raw frames. */
#include <linux/videodev2.h>
#include <strings.h>

#include "raw_format.h"
#include "report.h"

const struct kavc_raw_format kavc_raw_formats[] = {
	{ "YU12", { "yuv420p", "I420" }, KAVC_LAYOUT_I420, .decodable = true },
	{ "YV12", {}, KAVC_LAYOUT_I420, .decodable = true, .cr_first = true },
	{ "NV12", {}, KAVC_LAYOUT_NV12, .decodable = true },
	{ "NV21", {}, KAVC_LAYOUT_NV21, .decodable = true },
	{ "YUYV", { "yuyv422" }, KAVC_LAYOUT_YUYV },
	{ "UYVY", { "uyvy422" }, KAVC_LAYOUT_UYVY },
	{ "GREY", { "gray" }, KAVC_LAYOUT_GREY },
	{ "RGB3", { "rgb24" }, KAVC_LAYOUT_RGB },
	{ "BGR3", { "bgr24" }, KAVC_LAYOUT_BGR },
	{ "XR24", { "bgr0" }, KAVC_LAYOUT_BGRX },
	{ "AR24", { "bgra" }, KAVC_LAYOUT_BGRX },
	{ "BX24", { "0rgb" }, KAVC_LAYOUT_XRGB },
	{ "BA24", { "argb" }, KAVC_LAYOUT_XRGB },
	{ "XB24", { "rgb0" }, KAVC_LAYOUT_RGBX },
	{ "AB24", { "rgba" }, KAVC_LAYOUT_RGBX },
	{ "RX24", { "0bgr" }, KAVC_LAYOUT_XBGR },
	{ "RA24", { "abgr" }, KAVC_LAYOUT_XBGR },
	{ "BGR4", {}, KAVC_LAYOUT_BGRX },
	{ "RGB4", {}, KAVC_LAYOUT_XRGB },
	{},
};

bool kavc_raw_format_named(const struct kavc_raw_format *format,
			   const char *text)
{
	for (size_t i = 0; i < KAVC_COUNT(format->aliases); i++)
		if (format->aliases[i] && !strcasecmp(text, format->aliases[i]))
			return true;
	return !strcasecmp(text, format->name);
}

u32 kavc_raw_format_fourcc(const struct kavc_raw_format *format)
{
	const char *name = format->name;

	return v4l2_fourcc(name[0], name[1], name[2], name[3]);
}

struct kavc_picture kavc_raw_format_view(const struct kavc_raw_format *format,
					 const struct kavc_picture *picture)
{
	struct kavc_picture view = *picture;

	if (format->cr_first) {
		view.plane[1] = picture->plane[2];
		view.plane[2] = picture->plane[1];
	}
	return view;
}
