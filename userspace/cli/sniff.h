/* SPDX-License-Identifier: GPL-2.0 */
/* Tells the coded formats apart by the bytes of a bare stream. */
#ifndef KAVC_CLI_SNIFF_H
#define KAVC_CLI_SNIFF_H

#include "codec/include/picture.h"

#define KAVC_FOREIGN_ADVICE \
	"ffmpeg -i FILE -pix_fmt yuv420p FILE.y4m decodes it"

/**
 * struct kavc_scent - what some bytes are taken for; all zero if for nothing
 * @known: they are a stream of @codec
 * @codec: see @known
 * @foreign: or else the name of a format that kavc does not decode
 */
struct kavc_scent {
	bool known;
	enum kavc_codec codec;
	const char *foreign;
};

static inline bool kavc_scent_found(struct kavc_scent scent)
{
	return scent.known || scent.foreign;
}

/* Whether the bytes begin, zeros apart, as a stream of some format does. */
bool kavc_begins_stream(const u8 *data, size_t size);

/* By the first bytes alone, which is enough unless they may be raw samples. */
struct kavc_scent kavc_sniff_start(const u8 *data, size_t size);

/* By the first headers that cannot be chance, wherever they are. */
struct kavc_scent kavc_sniff_headers(const u8 *data, size_t size);

#endif
