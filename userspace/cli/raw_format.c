// SPDX-License-Identifier: GPL-2.0
/* The formats of raw frames. */
#include <linux/videodev2.h>
#include <strings.h>

#include "raw_format.h"
#include "report.h"
#include "values.h"

#define DECODED_ONLY .decodable = true, .decoded_only = true

const struct kavc_raw_format kavc_raw_formats[] = {
	{ "YU12", { "yuv420p", "I420" }, KAVC_LAYOUT_I420, .decodable = true },
	{ "YV12", {}, KAVC_LAYOUT_I420, .decodable = true, .cr_first = true },
	{ "NV12", {}, KAVC_LAYOUT_NV12, .decodable = true },
	{ "NV21", {}, KAVC_LAYOUT_NV21, .decodable = true },
	{ "YUYV", { "yuyv422" }, KAVC_LAYOUT_YUYV, .decodable = true },
	{ "UYVY", { "uyvy422" }, KAVC_LAYOUT_UYVY },
	{ "GREY", { "gray" }, KAVC_LAYOUT_GREY, .decodable = true },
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
	{ "422P", { "yuv422p", "I422" }, KAVC_LAYOUT_I422, DECODED_ONLY },
	{ "NV16", {}, KAVC_LAYOUT_NV16, DECODED_ONLY },
	{ "YM24", { "yuv444p", "I444" }, KAVC_LAYOUT_I444, DECODED_ONLY },
	{ "NV24", {}, KAVC_LAYOUT_NV24, DECODED_ONLY },
	{},
};

static const struct {
	const char *name;
	enum kavc_layout planar;
} chromas[] = {
	[KAVC_CHROMA_420] = { "4:2:0", KAVC_LAYOUT_I420 },
	[KAVC_CHROMA_422] = { "4:2:2", KAVC_LAYOUT_I422 },
	[KAVC_CHROMA_440] = { "4:4:0", KAVC_LAYOUT_I444 },
	[KAVC_CHROMA_444] = { "4:4:4", KAVC_LAYOUT_I444 },
	[KAVC_CHROMA_GREY] = { "grey", KAVC_LAYOUT_GREY },
};

const struct kavc_raw_format *kavc_raw_format_planar(enum kavc_chroma chroma)
{
	const struct kavc_raw_format *format = kavc_raw_formats;

	while (format->layout != chromas[chroma].planar)
		format++;
	return format;
}

bool kavc_raw_format_takes(const struct kavc_raw_format *format,
			   enum kavc_chroma chroma)
{
	enum kavc_chroma own = kavc_layout_chroma(format->layout);

	return own == KAVC_CHROMA_420 || own == KAVC_CHROMA_GREY ||
	       own == kavc_layout_chroma(chromas[chroma].planar);
}

const char *kavc_chroma_name(enum kavc_chroma chroma)
{
	return chromas[chroma].name;
}

bool kavc_raw_format_named(const struct kavc_raw_format *format,
			   const char *text)
{
	return !strcasecmp(text, format->name) ||
	       kavc_is_among(text, format->aliases,
			     KAVC_COUNT(format->aliases));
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
