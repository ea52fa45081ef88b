// SPDX-License-Identifier: GPL-2.0
/* The containers that the tool knows by name. */
#include <string.h>

#include "coded_format.h"
#include "container.h"
#include "report.h"

const struct kavc_container kavc_containers[KAVC_CONTAINERS] = {
	[KAVC_MP4] = { "MP4", { "mp4", "m4v" }, "mov", "mp4" },
	[KAVC_MOV] = { "MOV", { "mov" }, "mov", "mov" },
	[KAVC_3GP] = { "3GP", { "3gp" }, "mov", "3gp" },
	[KAVC_MATROSKA] = { "Matroska", { "mkv" }, "matroska", "matroska" },
	[KAVC_TS] = { "MPEG-TS", { "ts" }, "mpegts", "mpegts" },
	[KAVC_M2TS] = { "MPEG-TS", { "m2ts", "mts" }, "mpegts", "mpegts" },
	[KAVC_WEBM] = { "WebM", { "webm" }, "matroska" },
	[KAVC_AVI] = { "AVI", { "avi" }, "avi" },
	[KAVC_FLV] = { "FLV", { "flv" }, "flv" },
	[KAVC_PS] = { "MPEG-PS", { "mpg", "mpeg" }, "mpeg" },
};

const char *kavc_extension(const char *path)
{
	const char *dot = strrchr(path, '.');

	return dot && !strchr(dot, '/') ? dot + 1 : "";
}

const struct kavc_container *kavc_container_named(const char *extension)
{
	for (int id = 0; id < KAVC_CONTAINERS; id++) {
		const struct kavc_container *c = &kavc_containers[id];

		if (kavc_is_among(extension, c->extensions,
				  KAVC_COUNT(c->extensions)))
			return c;
	}
	return NULL;
}

bool kavc_container_holds(const struct kavc_container *container,
			  enum kavc_codec codec)
{
	return kavc_coded_formats[codec].containers &
	       1 << (container - kavc_containers);
}

int kavc_cannot_unpack(const struct kavc_container *container, const char *name)
{
	return kavc_failed(
		"%s is %s, which kavc cannot read without libavformat; if it holds H.264, unpack it with ffmpeg -i FILE -c:v copy -f h264 FILE.264",
		name, container->name);
}

/* FFmpeg cannot tell the times of a bare stream's reordered frames. */
int kavc_cannot_pack(const struct kavc_container *container,
		     enum kavc_codec codec)
{
	const struct kavc_coded_format *format = &kavc_coded_formats[codec];

	return kavc_failed(
		"kavc cannot write %s without libavformat; write FILE.%s%s, and pack it with ffmpeg -i FILE.%s -c copy FILE.%s",
		container->name, format->extensions[0],
		format->max_bframes ? " with --bframes 0" : "",
		format->extensions[0], container->extensions[0]);
}
