/* SPDX-License-Identifier: GPL-2.0 */
/* The containers that the tool knows by name. */
#ifndef KAVC_CLI_CONTAINER_H
#define KAVC_CLI_CONTAINER_H

#include "codec/include/picture.h"

enum kavc_container_id {
	KAVC_MP4,
	KAVC_MOV,
	KAVC_3GP,
	KAVC_MATROSKA,
	KAVC_TS,
	KAVC_M2TS,
	KAVC_WEBM,
	KAVC_AVI,
	KAVC_FLV,
	KAVC_PS,
	KAVC_CONTAINERS
};

/**
 * struct kavc_container - a file format around a coded stream
 * @name: for messages
 * @extensions: the usual one first; the rest may be NULL
 * @demuxer: libavformat's name for its reader
 * @muxer: and for its writer, or NULL if kavc does not write it
 */
struct kavc_container {
	const char *name;
	const char *extensions[2];
	const char *demuxer;
	const char *muxer;
};

extern const struct kavc_container kavc_containers[KAVC_CONTAINERS];

static inline bool kavc_container_is(const struct kavc_container *container,
				     enum kavc_container_id id)
{
	return container == &kavc_containers[id];
}

/* MP4, MOV and 3GP are made of the same boxes. */
static inline bool kavc_container_has_boxes(const struct kavc_container *c)
{
	return kavc_container_is(c, KAVC_MP4) ||
	       kavc_container_is(c, KAVC_MOV) || kavc_container_is(c, KAVC_3GP);
}

/* What follows the last dot of the file's own name; "" if nothing does. */
const char *kavc_extension(const char *path);

/* NULL if @extension, in either case, is no container's. */
const struct kavc_container *kavc_container_named(const char *extension);

bool kavc_container_holds(const struct kavc_container *container,
			  enum kavc_codec codec);

/* Where libavformat cannot help: name the container and the command that stands in. */
int kavc_cannot_unpack(const struct kavc_container *container,
		       const char *name);
int kavc_cannot_pack(const struct kavc_container *container,
		     enum kavc_codec codec);

#endif
