/* SPDX-License-Identifier: GPL-2.0 */
/* What the encoder's fuzzer draws from a script, and how it checks a stream. */
#ifndef KAVC_FUZZ_ENCODER_PARTS_H
#define KAVC_FUZZ_ENCODER_PARTS_H

#include "userspace/fuzz/script.h"
#include "userspace/host/host.h"

/* Enough to fill the longest look-ahead and go on. */
#define MAX_PICTURES 80

/* A format's preset at a small size, with some changes. */
void draw_params(struct script *script, struct kavc_encoder_params *params);

/* Sets one parameter: mostly to a valid value, sometimes to any. */
void change_param(struct script *script, struct kavc_encoder_params *params);

/* What the pictures show and how they lie in memory. */
struct scene {
	u8 layout;
	u8 padding;
	u8 pattern;
	u8 detail;
	s8 speed_x;
	s8 speed_y;
	s8 fade;
	u32 age;
};

void draw_scene(struct script *script, struct scene *scene);

/* Each plane is an allocation that ends with its last sample. */
struct kavc_picture alloc_picture(enum kavc_layout layout, u32 width,
				  u32 height, u8 padding);
void free_picture(const struct kavc_picture *picture);
void paint_picture(const struct kavc_picture *picture, struct scene *scene);
u64 hash_picture(const struct kavc_picture *picture);
u64 hash_bytes(u64 hash, const u8 *data, size_t size);

/* A decoder that expects the encoder's reconstruction of each picture. */
struct viewer {
	struct kavc_host *host;
	struct kavc_decoder *decoder;
	struct kavc_picture picture;
	/* By cookie. */
	u64 hashes[MAX_PICTURES];
	u32 awaited;
	u64 next_cookie;
};

void viewer_open(struct viewer *viewer, enum kavc_codec codec, u32 width,
		 u32 height, u8 choice);
void viewer_show(struct viewer *viewer, struct kavc_encoder *encoder,
		 const struct kavc_packet *packet);
void viewer_close(struct viewer *viewer);

#endif
