/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The encoder. A client sends pictures and receives packets; workers call
 * kavc_encoder_run_task(). No call blocks.
 */
#ifndef KAVC_ENCODER_H
#define KAVC_ENCODER_H

#include "picture.h"

#define KAVC_ENCODER_MIN_SIDE 16
#define KAVC_ENCODER_MAX_SIDE 4096
#define KAVC_ENCODER_MAX_PIXELS (4096 * 2304)
#define KAVC_ENCODER_MAX_REFS 16
#define KAVC_ENCODER_MAX_QP 51
#define KAVC_ENCODER_MAX_SEARCH_RANGE 1024
#define KAVC_ENCODER_MIN_BITRATE 1000
#define KAVC_ENCODER_MAX_BITRATE 800000000

/* Block sizes for motion, as bits of &kavc_encoder_params.partitions. */
#define KAVC_PARTITION_16X16 0x01
#define KAVC_PARTITION_16X8 0x02
#define KAVC_PARTITION_8X16 0x04
#define KAVC_PARTITION_8X8 0x08
#define KAVC_PARTITION_8X4 0x10
#define KAVC_PARTITION_4X8 0x20
#define KAVC_PARTITION_4X4 0x40
#define KAVC_PARTITION_ALL 0x7f

/* Flags of kavc_encoder_send(). */
#define KAVC_SEND_FORCE_KEY 0x01

struct kavc_encoder;

/**
 * enum kavc_preset - a trade of time against bits
 * @KAVC_PRESET_FAST: for live video
 */
enum kavc_preset {
	KAVC_PRESET_FAST,
};

/**
 * enum kavc_profile - the tools that a stream may use
 * @KAVC_PROFILE_BASELINE: H.264 Constrained Baseline
 */
enum kavc_profile {
	KAVC_PROFILE_BASELINE,
};

/**
 * enum kavc_rate_mode - how the quantiser is chosen
 * @KAVC_RATE_QP: it is constant
 * @KAVC_RATE_BITRATE: it follows an average bitrate
 */
enum kavc_rate_mode {
	KAVC_RATE_QP,
	KAVC_RATE_BITRATE,
};

/**
 * struct kavc_encoder_params - everything that shapes a stream
 * @codec: the coded format
 * @cpu: the instruction set
 * @threads: how many workers to find work for, 1 to KAVC_MAX_THREADS
 * @width: even, in luma samples
 * @height: even, in luma samples
 * @frame_rate: frames per second
 * @sample_aspect: a sample's width over its height, or 0/0
 * @colour: written into the stream; samples are not converted
 * @profile: the tools allowed
 * @level: the lowest level to declare, as ten times its number (9 for 1b), or
 *	0. A stream that needs a higher one declares that.
 * @low_delay: each picture gives its packet before the next is needed
 * @tune_psnr: spend bits for PSNR rather than for the eye
 * @rate_mode: how the quantiser is chosen
 * @qp_i: the quantiser of I pictures under KAVC_RATE_QP
 * @qp_p: the quantiser of P pictures under KAVC_RATE_QP
 * @qp_min: the lowest quantiser under KAVC_RATE_BITRATE
 * @qp_max: the highest quantiser under KAVC_RATE_BITRATE
 * @bitrate: bits per second under KAVC_RATE_BITRATE
 * @gop: pictures from one key picture to the next; 0 for only the first
 * @refs: reference pictures, 1 to KAVC_ENCODER_MAX_REFS
 * @partitions: the KAVC_PARTITION_* sizes to try, at least one
 * @search_range: how far the motion search strays from its seed, in samples
 * @repeat_headers: parameter sets precede every key picture, not just the first
 */
struct kavc_encoder_params {
	enum kavc_codec codec;
	enum kavc_cpu cpu;
	u32 threads;
	u32 width;
	u32 height;
	struct kavc_ratio frame_rate;
	struct kavc_ratio sample_aspect;
	struct kavc_colour colour;
	enum kavc_profile profile;
	u32 level;
	bool low_delay;
	bool tune_psnr;
	enum kavc_rate_mode rate_mode;
	u32 qp_i;
	u32 qp_p;
	u32 qp_min;
	u32 qp_max;
	u32 bitrate;
	u32 gop;
	u32 refs;
	u32 partitions;
	u32 search_range;
	bool repeat_headers;
};

/**
 * struct kavc_packet - one coded frame, with any headers that precede it
 * @data: valid until kavc_encoder_release()
 * @size: bytes at @data
 * @cookie: that of the frame's kavc_encoder_send()
 * @type: how it is predicted
 * @key: decoding can start here
 * @qp: its quantiser
 */
struct kavc_packet {
	const u8 *data;
	size_t size;
	u64 cookie;
	enum kavc_picture_type type;
	bool key;
	u32 qp;
};

/**
 * kavc_encoder_defaults() - fill in a preset
 * @params: valid afterwards, once it is given a size
 * @preset: the preset
 */
void kavc_encoder_defaults(struct kavc_encoder_params *params,
			   enum kavc_preset preset);

/**
 * kavc_encoder_check() - validate parameters, as creating an encoder does
 * @params: the parameters
 * @error: receives the cause of a refusal
 *
 * Return: 0, -EINVAL for a value out of range, or -EOPNOTSUPP.
 */
int kavc_encoder_check(const struct kavc_encoder_params *params,
		       struct kavc_error *error);

/**
 * kavc_encoder_max_packet() - bound the size of a packet
 * @codec: the coded format
 * @width: in luma samples
 * @height: in luma samples
 *
 * Return: Bytes that no packet exceeds, whatever the pictures and parameters.
 */
size_t kavc_encoder_max_packet(enum kavc_codec codec, u32 width, u32 height);

/**
 * kavc_encoder_create() - make an encoder
 * @host: serves this encoder alone, and outlives it
 * @params: copied
 * @encoder: receives the encoder
 * @error: receives the cause of a failure
 *
 * Return: 0, an error of kavc_encoder_check(), or -ENOMEM.
 */
int kavc_encoder_create(struct kavc_host *host,
			const struct kavc_encoder_params *params,
			struct kavc_encoder **encoder,
			struct kavc_error *error);

/**
 * kavc_encoder_destroy() - free an encoder
 * @encoder: the encoder, or NULL
 *
 * Context: No worker is in kavc_encoder_run_task().
 */
void kavc_encoder_destroy(struct kavc_encoder *encoder);

/**
 * kavc_encoder_reconfigure() - change parameters from the next picture sent
 * @encoder: the encoder
 * @params: the whole new set. The codec, instruction set, threads, size,
 *	profile and references stay as they were.
 * @error: receives the cause of a refusal
 *
 * A change that needs new parameter sets makes that picture a key picture.
 *
 * Return: 0 or an error of kavc_encoder_check(), which changes nothing.
 */
int kavc_encoder_reconfigure(struct kavc_encoder *encoder,
			     const struct kavc_encoder_params *params,
			     struct kavc_error *error);

/**
 * kavc_encoder_send() - give the encoder a picture
 * @encoder: the encoder
 * @picture: of the encoder's size. It is copied, so the memory may be shared.
 * @cookie: comes back with its packet
 * @flags: KAVC_SEND_*
 *
 * Return: 0; -EAGAIN until a packet has been released; or -EINVAL.
 */
int kavc_encoder_send(struct kavc_encoder *encoder,
		      const struct kavc_picture *picture, u64 cookie,
		      u32 flags);

/**
 * kavc_encoder_receive() - look at the next packet
 * @encoder: the encoder
 * @packet: receives it, again and again until kavc_encoder_release()
 *
 * Return: 0; -EAGAIN while tasks are unfinished (run one, or wait for
 * kavc_wake_client()); -ENODATA when it takes another picture to go on; or,
 * once, -EPIPE at the end of a drain.
 */
int kavc_encoder_receive(struct kavc_encoder *encoder,
			 struct kavc_packet *packet);

/**
 * kavc_encoder_copy_recon() - copy what a decoder makes of the packet received
 * @encoder: the encoder
 * @picture: at least the encoder's size
 *
 * Return: 0, or -EINVAL if there is no packet or the frame does not fit.
 */
int kavc_encoder_copy_recon(struct kavc_encoder *encoder,
			    const struct kavc_picture *picture);

/**
 * kavc_encoder_release() - be done with the packet received
 * @encoder: the encoder
 */
void kavc_encoder_release(struct kavc_encoder *encoder);

/**
 * kavc_encoder_drain() - ask for the packets of all pictures sent
 * @encoder: the encoder
 *
 * No picture is taken until kavc_encoder_receive() has returned -EPIPE. The
 * same stream may then go on.
 */
void kavc_encoder_drain(struct kavc_encoder *encoder);

/**
 * kavc_encoder_run_task() - do one piece of work, of about a millisecond
 * @encoder: the encoder
 *
 * Context: Any thread that may sleep.
 * Return: false if no task was ready.
 */
bool kavc_encoder_run_task(struct kavc_encoder *encoder);

#endif
