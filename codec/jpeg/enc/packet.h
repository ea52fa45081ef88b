/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Puts a JFIF file together from its headers and its bands. */
#ifndef KAVC_JPEG_ENC_PACKET_H
#define KAVC_JPEG_ENC_PACKET_H

#include "codec/jpeg/enc/band.h"

/* Holds the headers, and as much as is written between checks of the limit. */
#define KAVC_JPEG_HEADER_BYTES 1024
#define KAVC_JPEG_PACKET_SLACK 64

struct kavc_jpeg_packet {
	u8 *buffer;
	u8 *limit;
	u8 *next;
	/* The bits of an incomplete byte, at the top. */
	u64 bits;
	u32 pending;
	u32 restarts;
	bool too_large;
};

/* Starts over, and writes all that comes before the first band. */
void kavc_jpeg_begin_packet(struct kavc_jpeg_packet *packet,
			    const struct kavc_jpeg_coding *coding);

void kavc_jpeg_append_band(struct kavc_jpeg_packet *packet,
			   const struct kavc_jpeg_band *band);

void kavc_jpeg_end_packet(struct kavc_jpeg_packet *packet);

#endif
