/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The decoder. A client loops on kavc_decoder_next_event() and does what the
 * event asks for; workers call kavc_decoder_run_task(). No call blocks.
 */
#ifndef KAVC_DECODER_H
#define KAVC_DECODER_H

#include "picture.h"

#define KAVC_DECODER_MAX_SIDE 8192
#define KAVC_DECODER_MAX_PIXELS (8192 * 4352)

struct kavc_decoder;

/**
 * struct kavc_decoder_config - choices and limits; zero gives the default
 * @codec: the coded format
 * @cpu: the instruction set
 * @threads: how many workers to find work for, up to KAVC_MAX_THREADS
 * @max_side: the longest coded width or height, up to KAVC_DECODER_MAX_SIDE
 * @max_pixels: the largest coded area, up to KAVC_DECODER_MAX_PIXELS
 * @drain_at_end_mark: H.264's end of stream starts a drain. The other formats
 *	mark only the end of a sequence.
 * @limit_delay: no more than @max_delay frames wait for output, even if that
 *	puts them out of order
 * @max_delay: see @limit_delay
 * @reserved: for later versions; must be zero
 */
struct kavc_decoder_config {
	enum kavc_codec codec;
	enum kavc_cpu cpu;
	u32 threads;
	u32 max_side;
	u32 max_pixels;
	bool drain_at_end_mark;
	bool limit_delay;
	u32 max_delay;
	u32 reserved[8];
};

/**
 * struct kavc_stream_format - what the frames from here on are like
 * @width: visible width, after cropping
 * @height: visible height, after cropping
 * @coded_width: width before cropping
 * @coded_height: height before cropping
 * @frame_rate: frames per second
 * @sample_aspect: a sample's width over its height
 * @colour: colour description
 * @interlaced: frames may hold two fields; each frame tells its own order
 * @chroma: as coded; only JPEG has other than KAVC_CHROMA_420
 * @reserved: for later versions
 */
struct kavc_stream_format {
	u32 width;
	u32 height;
	u32 coded_width;
	u32 coded_height;
	struct kavc_ratio frame_rate;
	struct kavc_ratio sample_aspect;
	struct kavc_colour colour;
	bool interlaced;
	enum kavc_chroma chroma;
	u32 reserved[3];
};

/**
 * struct kavc_frame_info - a decoded frame
 * @cookie: that of the kavc_decoder_send() in which its first slice began;
 *	in H.263, MPEG-4 and MPEG-2, of that with its start code's fourth byte
 * @type: the most dependent kind among its slices
 * @field_order: which field is shown first
 * @key: decoding can start here
 * @damaged: some of it is concealed, or is predicted from such a frame
 * @stats: how it is coded
 * @reserved: for later versions
 */
struct kavc_frame_info {
	u64 cookie;
	enum kavc_picture_type type;
	enum kavc_field_order field_order;
	bool key;
	bool damaged;
	struct kavc_picture_stats stats;
	u32 reserved[4];
};

/**
 * enum kavc_event_type - what the client should do next
 * @KAVC_EVENT_NEED_INPUT: send bytes, or pause, or drain
 * @KAVC_EVENT_BUSY: run a task, or wait for kavc_wake_client()
 * @KAVC_EVENT_FORMAT: note the format, then release. It comes with the first
 *	header, and later between the last old and the first new frame whenever
 *	any member of the format changes.
 * @KAVC_EVENT_FRAME: copy the frame out if it is wanted, then release
 * @KAVC_EVENT_DRAINED: every frame is out; release to go on with more input
 * @KAVC_EVENT_FAILED: decoding cannot go on until a reset. The frames before
 *	the cause have come out.
 */
enum kavc_event_type {
	KAVC_EVENT_NEED_INPUT,
	KAVC_EVENT_BUSY,
	KAVC_EVENT_FORMAT,
	KAVC_EVENT_FRAME,
	KAVC_EVENT_DRAINED,
	KAVC_EVENT_FAILED,
};

/**
 * struct kavc_decoder_event - the decoder's state, as the client sees it
 * @type: what to do
 * @working: tasks are unfinished, so kavc_wake_client() will follow without
 *	more input
 * @format: for KAVC_EVENT_FORMAT and KAVC_EVENT_FRAME
 * @frame: for KAVC_EVENT_FRAME
 * @at_end_mark: for KAVC_EVENT_DRAINED: the stream asked for it
 * @error: for KAVC_EVENT_FAILED: -EOPNOTSUPP for a feature, -E2BIG for a
 *	limit, or -ENOMEM
 * @message: for KAVC_EVENT_FAILED: the cause, valid until a reset
 */
struct kavc_decoder_event {
	enum kavc_event_type type;
	bool working;
	struct kavc_stream_format format;
	struct kavc_frame_info frame;
	bool at_end_mark;
	int error;
	const char *message;
};

/**
 * kavc_decoder_create() - make a decoder
 * @host: serves this decoder alone, and outlives it
 * @config: copied
 * @decoder: receives the decoder
 * @error: receives the cause of a failure
 *
 * Return: 0, -EINVAL, -EOPNOTSUPP or -ENOMEM.
 */
int kavc_decoder_create(struct kavc_host *host,
			const struct kavc_decoder_config *config,
			struct kavc_decoder **decoder,
			struct kavc_error *error);

/**
 * kavc_decoder_destroy() - free a decoder
 * @decoder: the decoder, or NULL
 *
 * Context: No worker is in kavc_decoder_run_task().
 */
void kavc_decoder_destroy(struct kavc_decoder *decoder);

/**
 * kavc_decoder_next_event() - look at the next event
 * @decoder: the decoder
 * @event: receives it
 *
 * A format, a frame or the end of a drain is reported again and again until
 * kavc_decoder_release(). Meanwhile kavc_decoder_send() may still take bytes.
 */
void kavc_decoder_next_event(struct kavc_decoder *decoder,
			     struct kavc_decoder_event *event);

/**
 * kavc_decoder_release() - be done with the event last reported
 * @decoder: the decoder
 */
void kavc_decoder_release(struct kavc_decoder *decoder);

/**
 * kavc_decoder_copy_out() - copy the visible part of the frame last reported
 * @decoder: the decoder
 * @picture: of at least the visible size; filled from its top left, never read
 *
 * Any frame can be had as I420, NV12 or NV21. A JPEG frame can also be had as
 * GREY; with 4:2:2 chroma as I422, NV16 or YUYV; and with 4:4:4 or 4:4:0 chroma
 * as I444 or NV24.
 *
 * Return: 0, or -EINVAL if there is no frame or it does not fit.
 */
int kavc_decoder_copy_out(struct kavc_decoder *decoder,
			  const struct kavc_picture *picture);

/**
 * kavc_decoder_send() - give the decoder more of the stream
 * @decoder: the decoder
 * @data: may begin and end anywhere. Each byte is copied before it is trusted,
 *	so the memory may be shared.
 * @size: bytes at @data
 * @cookie: comes back with each frame that begins in these bytes
 *
 * One call does a bounded amount of work, so it may take only a part even
 * though the next event is KAVC_EVENT_NEED_INPUT.
 *
 * Return: The bytes taken. Offer the rest again after the next event.
 */
size_t kavc_decoder_send(struct kavc_decoder *decoder, const u8 *data,
			 size_t size, u64 cookie);

/**
 * kavc_decoder_pause() - say that no more input is at hand for now
 * @decoder: the decoder
 *
 * The decoder then works through the last unit without waiting for the start
 * of the next, so a whole picture comes out. A unit that turns out to be
 * incomplete is no damage: it goes on with the next kavc_decoder_send().
 * Calling this twice does no harm. Input may have to wait until it is done.
 */
void kavc_decoder_pause(struct kavc_decoder *decoder);

/**
 * kavc_decoder_drain() - say that the input ends here
 * @decoder: the decoder
 *
 * All frames come out, then KAVC_EVENT_DRAINED; no input is taken until that
 * is released. References are kept, so the same stream may go on.
 */
void kavc_decoder_drain(struct kavc_decoder *decoder);

/**
 * kavc_decoder_reset() - drop all input, frames and events, as for a seek
 * @decoder: the decoder
 *
 * Parameter sets and sequence headers are kept, and so is the format last
 * released: it is not reported again.
 *
 * Context: No worker is in kavc_decoder_run_task().
 */
void kavc_decoder_reset(struct kavc_decoder *decoder);

/**
 * kavc_decoder_damage() - ask whether the stream has been sound so far
 * @decoder: the decoder
 *
 * Some damage shows in no frame, such as a slice without parameter sets.
 *
 * Return: NULL, or a constant text that names the first fault since a reset.
 */
const char *kavc_decoder_damage(const struct kavc_decoder *decoder);

/**
 * kavc_decoder_run_task() - do one piece of work, of about a millisecond
 * @decoder: the decoder
 *
 * Context: Any thread that may sleep.
 * Return: false if no task was ready.
 */
bool kavc_decoder_run_task(struct kavc_decoder *decoder);

#endif
