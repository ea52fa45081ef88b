/* SPDX-License-Identifier: GPL-2.0 */
/* Takes the video track out of a container. libav/ has the implementations. */
#ifndef KAVC_CLI_DEMUX_H
#define KAVC_CLI_DEMUX_H

#include "codec/include/picture.h"
#include "container.h"
#include "input.h"

struct kavc_demux;

/**
 * struct kavc_track - what a container tells about its video; zero if nothing
 * @codec: its format
 * @frame_rate: as declared
 * @measured_rate: from the times of the first samples
 * @sample_aspect: a sample's width over its height
 * @turned: a player is to rotate or mirror the frames
 * @matrix: how, as in ISO/IEC 14496-12
 * @has_sound: there is an audio track too
 * @damage: the container's first fault so far, or empty
 */
struct kavc_track {
	enum kavc_codec codec;
	struct kavc_ratio frame_rate;
	struct kavc_ratio measured_rate;
	struct kavc_ratio sample_aspect;
	bool turned;
	s32 matrix[9];
	bool has_sound;
	char damage[120];
};

/**
 * struct kavc_sample - a piece of the track, as a byte stream
 * @data: valid until the next read
 * @size: 0 at the end of the track
 * @hidden: an edit has cut its frame, which is there to predict others
 */
struct kavc_sample {
	const u8 *data;
	size_t size;
	bool hidden;
};

/*
 * Takes a track of one of @codecs, a bit for each, and keeps @track up to date.
 * Close the result even if this fails.
 */
int kavc_demux_open(struct kavc_demux **result, struct kavc_input *input,
		    const struct kavc_container *container, u32 codecs,
		    struct kavc_track *track);
void kavc_demux_close(struct kavc_demux *demux);

int kavc_demux_read(struct kavc_demux *demux, struct kavc_sample *sample);

/* Whether it holds a packet that it has not passed on. */
bool kavc_demux_ready(const struct kavc_demux *demux);

#endif
