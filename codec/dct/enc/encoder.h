/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The encoder that H.263, MPEG-4 and MPEG-2 share. A format gives it a syntax,
 * and puts the functions here into its struct kavc_encoder_format.
 */
#ifndef KAVC_DCT_ENC_ENCODER_H
#define KAVC_DCT_ENC_ENCODER_H

#include "codec/core/encoder_format.h"
#include "codec/dct/enc/rows.h"

#define KAVC_DCT_MAX_SEQUENCE_BYTES 64

struct kavc_dct_encoder;

struct kavc_dct_syntax {
	/*
	 * The format's state begins with a struct kavc_dct_encoder, and may end
	 * with so many bytes for each macroblock.
	 */
	size_t state_size;
	size_t state_per_mb;
	/* Fills in the rest of that state. */
	void (*init)(struct kavc_dct_encoder *enc);
	/*
	 * Writes whole bytes: the headers that precede a key picture. A change in
	 * them forces one. May be NULL.
	 */
	void (*write_sequence)(struct kavc_bit_writer *writer,
			       const struct kavc_encoder_params *params);
	/* The start code that must precede changed headers, or 0. */
	u8 sequence_end;
	/* Writes any header that a key picture has before its own. May be NULL. */
	void (*write_group)(struct kavc_dct_encoder *enc,
			    struct kavc_bit_writer *writer);
	/* Sets the picture's rules, and writes its header. */
	void (*begin_picture)(struct kavc_dct_encoder *enc,
			      struct kavc_bit_writer *writer);
	/* Stuffs the picture to a whole byte. May be NULL, for zeros. */
	void (*end_picture)(struct kavc_bit_writer *writer);
	/* Moves the format's clock on to the picture in hand. May be NULL. */
	void (*accept)(struct kavc_dct_encoder *enc);
	struct kavc_dct_row_ops rows;
};

struct kavc_dct_sequence {
	u8 bytes[KAVC_DCT_MAX_SEQUENCE_BYTES + KAVC_WRITER_SLACK];
	u32 size;
};

struct kavc_dct_encoder {
	struct kavc_dct_enc_picture picture;
	struct kavc_dct_rows rows;
	const struct kavc_dct_syntax *syntax;
	struct kavc_host *host;
	size_t size;

	struct kavc_dct_enc_frame frames[3];
	int frame_count;
	/* The last two key or P pictures, the earlier first. */
	struct kavc_dct_enc_frame *anchors[2];

	/* As of the last picture sent, accepted, and started. */
	struct kavc_dct_sequence announced;
	struct kavc_dct_sequence accepted;
	struct kavc_dct_sequence sequence;
	/* Of the last picture accepted, and of the last key picture. */
	u64 last_number;
	u64 key_number;
	/* Where in the packet the picture's own header begins. */
	u32 picture_start;
};

/* What the three have in common. */
void kavc_dct_encoder_defaults(struct kavc_encoder_params *params);
void kavc_dct_encoder_resolve(struct kavc_encoder_params *params);

size_t kavc_dct_max_packet(u32 width, u32 height);
void *kavc_dct_encoder_create(struct kavc_scheduler *scheduler,
			      const struct kavc_encoder_params *params,
			      const struct kavc_dct_syntax *syntax);
void kavc_dct_encoder_destroy(void *state);
bool kavc_dct_encoder_announce(void *state,
			       const struct kavc_encoder_params *params);
void kavc_dct_encoder_start(void *state, const struct kavc_source *source,
			    const struct kavc_quantisation *quantisation);
enum kavc_coding_status kavc_dct_encoder_finish(void *state,
						struct kavc_packet *packet);
void kavc_dct_encoder_accept(void *state);
void kavc_dct_encoder_view_recon(void *state, struct kavc_picture *view);

/* The members of a struct kavc_encoder_format that are the same in all three. */
#define KAVC_DCT_ENCODER_FORMAT                                             \
	.scale = &kavc_linear_scale, .max_packet = kavc_dct_max_packet,     \
	.destroy = kavc_dct_encoder_destroy,                                \
	.announce = kavc_dct_encoder_announce,                              \
	.start = kavc_dct_encoder_start, .finish = kavc_dct_encoder_finish, \
	.accept = kavc_dct_encoder_accept,                                  \
	.view_recon = kavc_dct_encoder_view_recon

#endif
