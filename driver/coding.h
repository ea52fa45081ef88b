/* SPDX-License-Identifier: GPL-2.0 */
/* The coded formats, and the pairs of nodes that offer them. */
#ifndef KAVC_DRIVER_CODING_H
#define KAVC_DRIVER_CODING_H

#include "format.h"

#define KAVC_CODECS (KAVC_CODEC_JPEG + 1)

struct kavc_control_group;

/**
 * struct kavc_pair - an encoder node and a decoder node
 * @prefix: of their names
 * @stateful: they are what V4L2 calls stateful codecs. The other kind, JPEG
 *	codecs, cannot share a node with those. It has fixed colours and no
 *	frame intervals, and its clients need not heed source changes.
 * @default_size: of a new decoder session
 * @controls: those of the encoder that all of its formats share
 */
struct kavc_pair {
	const char *prefix;
	bool stateful;
	struct v4l2_area default_size;
	const struct kavc_control_group *controls;
};

extern const struct kavc_pair kavc_video_pair;
extern const struct kavc_pair kavc_jpeg_pair;

/**
 * struct kavc_menu - a standard menu control
 * @id: its V4L2_CID_*, or 0 if there is none
 * @items: a bit for each that is listed
 * @initial: the default item
 */
struct kavc_menu {
	u32 id;
	u32 items;
	u8 initial;
};

/**
 * struct kavc_direction - what decoding or encoding a format has of its own
 * @flags: as in &struct v4l2_fmtdesc
 * @sizes: those of the pictures that the core can take
 * @only_sizes: if not NULL, the core takes just these. They rise, and a width of 0
 *	ends them.
 * @raw: the raw formats that go with it
 * @profiles: the menu of profiles
 * @levels: the menu of levels
 */
struct kavc_direction {
	u32 flags;
	struct kavc_size_limits sizes;
	const struct v4l2_area *only_sizes;
	enum kavc_format_kind raw;
	struct kavc_menu profiles;
	struct kavc_menu levels;
};

/**
 * struct kavc_quantiser - an encoder's control for a quantiser
 * @id: its V4L2_CID_*, or 0 if there is none
 * @name: that of a private one
 */
struct kavc_quantiser {
	u32 id;
	const char *name;
};

/**
 * struct kavc_coding - a coded format
 * @fourcc: its V4L2 name
 * @codec: the core's
 * @pair: the nodes that offer it
 * @unpadded: formats have the picture's own size, not whole macroblocks
 * @bytes_per_mb: what a decoder's OUTPUT buffer must hold
 * @skips_refusals: a picture that the core refuses costs only its own buffer.
 *	This is for formats whose features a client cannot learn from controls.
 * @decoder: see &struct kavc_direction
 * @encoder: the same
 * @core_levels: the core's number for each item of the encoder's levels
 * @linear_quantisers: they count as in H.263, not as in H.264
 * @qp_i: the constant quantiser of I pictures
 * @qp_p: that of P pictures
 * @qp_b: that of B pictures
 * @qp_min: the lower bound of rate control
 * @qp_max: its upper bound
 * @controls: the encoder's further controls for it, or NULL
 */
struct kavc_coding {
	u32 fourcc;
	enum kavc_codec codec;
	const struct kavc_pair *pair;
	bool unpadded;
	u32 bytes_per_mb;
	bool skips_refusals;
	struct kavc_direction decoder;
	struct kavc_direction encoder;
	const u8 *core_levels;
	bool linear_quantisers;
	struct kavc_quantiser qp_i, qp_p, qp_b, qp_min, qp_max;
	const struct kavc_control_group *controls;
};

/* A set of codings is a u32, with a bit for each. */
u32 kavc_codings_offered(const struct kavc_pair *pair, char *const *names,
			 unsigned int count);
const struct kavc_coding *kavc_coding_at(u32 set, u32 index);
const struct kavc_coding *kavc_coding_find(u32 set, u32 fourcc);

/* For a format that has been adjusted, and so is known. */
static inline const struct kavc_coding *
kavc_coding_of(const struct v4l2_pix_format_mplane *pix)
{
	return kavc_coding_find(U32_MAX, pix->pixelformat);
}

/* The width or height that is coded for a picture's @side. */
static inline u32 kavc_coding_pad(const struct kavc_coding *coding, u32 side)
{
	return coding->unpadded ? side : ALIGN(side, KAVC_MB_SIZE);
}

#endif
