// SPDX-License-Identifier: GPL-2.0
/* The containers that the tool knows by name. */
#include <string.h>

#include "container.h"
#include "report.h"

const struct kavc_container kavc_containers[KAVC_CONTAINERS] = {
	[KAVC_MP4] = { "MP4", { "mp4", "m4v" }, "mov", "mp4" },
	[KAVC_MOV] = { "MOV", { "mov" }, "mov", "mov" },
	[KAVC_MATROSKA] = { "Matroska", { "mkv" }, "matroska", "matroska" },
	[KAVC_TS] = { "MPEG-TS", { "ts" }, "mpegts", "mpegts" },
	[KAVC_M2TS] = { "MPEG-TS", { "m2ts", "mts" }, "mpegts", "mpegts" },
	[KAVC_WEBM] = { "WebM", { "webm" }, "matroska" },
	[KAVC_AVI] = { "AVI", { "avi" }, "avi" },
	[KAVC_FLV] = { "FLV", { "flv" }, "flv" },
	[KAVC_PS] = { "MPEG-PS", { "mpg", "mpeg" } },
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

		for (size_t i = 0; i < KAVC_COUNT(c->extensions); i++)
			if (c->extensions[i] &&
			    !strcasecmp(extension, c->extensions[i]))
				return c;
	}
	return NULL;
}

int kavc_cannot_unpack(const struct kavc_container *container, const char *name)
{
	return kavc_failed(
		"%s is %s, which kavc cannot read%s; unpack it with ffmpeg -i FILE -c:v copy -f h264 FILE.264",
		name, container->name,
		container->demuxer ? " without libavformat" : "");
}

int kavc_cannot_pack(const struct kavc_container *container)
{
	return kavc_failed(
		"kavc cannot write %s without libavformat; write FILE.264 with --bframes 0, and pack it with ffmpeg -i FILE.264 -c copy FILE.%s",
		container->name, container->extensions[0]);
}
