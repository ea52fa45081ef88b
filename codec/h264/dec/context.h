/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The decoder's own state. All of it belongs to the client thread, which does
 * the serial work: input.c collects NAL units, units.c acts on them,
 * sequence.c starts and ends pictures, and decoder.c reports events.
 *
 * A step that returns false is blocked on running tasks or on the client taking
 * a frame. It has changed nothing that would stop it being tried again.
 */
#ifndef KAVC_H264_CONTEXT_H
#define KAVC_H264_CONTEXT_H

#include "codec/core/decoder_format.h"
#include "codec/h264/dec/sei.h"
#include "codec/h264/dec/slice.h"

#define KAVC_MAX_SLICES 64

struct kavc_input {
	struct kavc_bytestream stream;
	/* The unit being collected, unless @open_slice has taken it over. */
	struct kavc_nal nal;
	u64 cookie;
	/* Its end has been seen, and it waits to be acted on. */
	bool ended;
	/* The rest of it is not wanted. */
	bool discarding;
	/* Its slice header is in kavc_h264_decoder.header. */
	bool header_ready;
	/* The client has paused, and that is yet to be acted on. */
	bool pausing;
	/* How much of it the last pause has already offered. */
	u32 offered;
	struct kavc_slice *open_slice;
	/* More of it has come, and must wait for @open_slice to stop reading. */
	bool waiting;
};

/* The picture that slices are joining, or last joined. */
struct kavc_current {
	/* NULL once it is closed. */
	struct kavc_dec_picture *picture;
	struct kavc_picture_id id;
	struct kavc_marking marking;
	u8 pps_id;
	u32 first_unit;
	/* Another slice with the same @id would belong to it. */
	bool joinable;
	/* The latest slice, until the next one's start tells where it ends. */
	struct kavc_slice *held;
	/* Slices from this unit on cannot meet any given out so far. */
	int free_from;
};

/* Where decoding becomes exact again without an IDR picture (D.2.8). */
struct kavc_recovery {
	/* The sequence of the picture that announced one, or 0. */
	u64 began;
	u32 frame_num;
	u32 frame_count;
	/* Pictures that come before @poc lead the latest one. */
	bool has_poc;
	s32 poc;
	/* Decoding began at that one. */
	bool at_start;
	/* Damage in pictures before this sequence is known to have healed. */
	u64 healed_before;
	/* The latest picture that was damaged of itself. */
	u64 last_fault;
};

/* What a reset forgets. */
struct kavc_stream {
	struct kavc_current current;
	struct kavc_dpb dpb;
	struct kavc_recovery recovery;
	struct kavc_sei sei;
	/* The sequence of the latest picture. */
	u64 sequence;
	/* Pictures not yet retired, the oldest first. */
	struct kavc_dec_picture *in_flight;
	u32 in_flight_count;
	/* Macroblocks of dropped frames that no later frame has made up for. */
	u32 dropped_mbs;

	/* That of the frames not yet on the output list, if any is known. */
	bool has_format;
	struct kavc_stream_format format;
	const char *damage;
	bool draining;
	bool at_end_mark;
	int error;
	/* The event that waits for its release, if @reported. */
	bool reported;
	struct kavc_decoder_event event;
};

struct kavc_h264_decoder {
	struct kavc_scheduler scheduler;
	struct kavc_decoder_config config;
	const struct kavc_observer *observer;
	u32 max_pictures;
	u32 max_slices;

	struct kavc_input input;
	struct kavc_stream stream;
	/* A copy of the active SPS, once there has been a picture. */
	struct kavc_sps sps;
	struct kavc_param_sets sets;
	/* What the client was last told. */
	struct kavc_stream_format announced;
	struct kavc_error failure;

	struct kavc_frame_pool frames;
	struct kavc_dec_picture *idle_pictures;
	struct kavc_slice *slices[KAVC_MAX_SLICES];

	struct kavc_slice_header header;
	struct kavc_setup_scratch setup;
	struct kavc_sps parsed_sps;
	struct kavc_cavlc_lookup cavlc;
	/* A struct kavc_pps, which may not be a member since it has a tail. */
	u64 parsed_pps[DIV_ROUND_UP(sizeof(struct kavc_pps), sizeof(u64))];
};

static inline void kavc_note_damage(struct kavc_h264_decoder *decoder,
				    const char *what)
{
	if (!decoder->stream.damage)
		decoder->stream.damage = what;
}

static inline void kavc_note_no_memory(struct kavc_h264_decoder *decoder)
{
	decoder->stream.error =
		kavc_fail(&decoder->failure, -ENOMEM,
			  "there is not enough memory for this stream");
}

/* In input.c. Does all that the input so far allows; true if it can take more. */
bool kavc_advance(struct kavc_h264_decoder *decoder);

/* Those of struct kavc_decoder_format. */
size_t kavc_h264_send(void *state, const u8 *data, size_t size, u64 cookie);
void kavc_h264_pause(void *state);
void kavc_h264_drain(void *state);

/* In units.c. Unless @whole, the unit may yet go on, and may be offered again. */
bool kavc_act_on_unit(struct kavc_h264_decoder *decoder, bool whole);

/*
 * Before a reset: a parameter set may be the last thing that the client sent.
 * It may also be cut short, so it never replaces a stored one.
 */
void kavc_keep_pending_set(struct kavc_h264_decoder *decoder);

/* Gives the held slice, if any, to the workers; it must stop before @limit. */
bool kavc_release_slice(struct kavc_h264_decoder *decoder, int limit);

/* In sequence.c. For the first slice of a picture. False with an error, too. */
bool kavc_start_picture(struct kavc_h264_decoder *decoder);

/* Takes no more slices for the current picture, and marks it. */
bool kavc_close_picture(struct kavc_h264_decoder *decoder);

/* Closes the picture, and puts every frame on the output list. */
bool kavc_flush_pictures(struct kavc_h264_decoder *decoder);

/* Judges the pictures that have finished, and recycles them. */
void kavc_retire_pictures(struct kavc_h264_decoder *decoder);

/* Recycles the oldest picture in flight, whatever its state. */
void kavc_recycle_picture(struct kavc_h264_decoder *decoder);

/* In recovery.c. Fills in the history of a picture that is starting. */
void kavc_track_recovery(struct kavc_h264_decoder *decoder,
			 struct kavc_dec_picture *picture);

/* Sets the damage of a finished picture's frame; all earlier ones are judged. */
void kavc_judge_picture(struct kavc_h264_decoder *decoder,
			const struct kavc_dec_picture *picture);

#endif
