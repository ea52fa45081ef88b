/* SPDX-License-Identifier: GPL-2.0 */
/* Decodes a stream, and accounts for each of its bits. */
#ifndef KAVC_CLI_METER_H
#define KAVC_CLI_METER_H

#include "codec/include/hooks.h"

#define KAVC_NOT_SHOWN (-1)

/**
 * struct kavc_measured - a frame or a field
 * @number: in coding order, from 0
 * @frame: its frame's number in display order, or KAVC_NOT_SHOWN
 * @type: the most dependent among its slices
 * @qp: the mean over its macroblocks
 * @total_bits: from its first header to the next picture's
 * @header_bits: those that are in no macroblock
 * @bits: the others, by &enum kavc_purpose
 * @kinds: its macroblocks, by &enum kavc_mb_kind
 * @seen: its shape
 * @format: of its frame; all zero if that never came out
 * @mbs: in raster order
 * @pixels: its whole frame in I420, if that is shown and was asked for; or NULL
 */
struct kavc_measured {
	u64 number;
	s64 frame;
	enum kavc_picture_type type;
	double qp;
	u64 total_bits;
	u64 header_bits;
	u64 bits[KAVC_PURPOSES];
	u32 kinds[KAVC_MB_KINDS];
	struct kavc_seen_picture seen;
	struct kavc_stream_format format;
	const struct kavc_seen_mb *mbs;
	const struct kavc_picture *pixels;
};

/**
 * struct kavc_meter_client - who gets the results
 * @context: for the functions
 * @picture: gets each in coding order, and returns a status
 * @wants_pixels: of the picture with that number; may be NULL
 * @levels: as in &struct kavc_observer; may be NULL
 */
struct kavc_meter_client {
	void *context;
	int (*picture)(void *context, const struct kavc_measured *picture);
	bool (*wants_pixels)(void *context, u64 number);
	void (*levels)(void *context, const s16 *levels, int count);
};

struct kavc_meter;

/* @name is for messages. Close the result even if this fails. */
int kavc_meter_open(struct kavc_meter **result, enum kavc_codec codec,
		    const char *name, const struct kavc_meter_client *client);
void kavc_meter_close(struct kavc_meter *meter);

/* Takes whole access units. Those that are @hidden are decoded and not shown. */
int kavc_meter_send(struct kavc_meter *meter, const u8 *data, size_t size,
		    bool hidden);

/* Passes on the last pictures. */
int kavc_meter_finish(struct kavc_meter *meter);

/* The stream's first fault, or NULL. */
const char *kavc_meter_damage(const struct kavc_meter *meter);

/* All of that for a stream in memory, in which damage is a failure. */
int kavc_measure_stream(enum kavc_codec codec, const u8 *data, size_t size,
			const struct kavc_meter_client *client);

#endif
