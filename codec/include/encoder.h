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
/* The low 12 bits of a side must not be 0 (H.262, 6.3.3). */
#define KAVC_ENCODER_MAX_MPEG2_SIDE 4094
#define KAVC_ENCODER_MAX_PIXELS (4096 * 2304)
#define KAVC_ENCODER_MAX_REFS 16
#define KAVC_ENCODER_MAX_QP 51
#define KAVC_ENCODER_MAX_SEARCH_RANGE 1024
#define KAVC_ENCODER_MIN_BITRATE 1000
#define KAVC_ENCODER_MAX_BITRATE 800000000
#define KAVC_ENCODER_MIN_VBV 1000
#define KAVC_ENCODER_MAX_VBV 800000000
#define KAVC_ENCODER_MAX_BFRAMES 16
#define KAVC_ENCODER_MAX_LOOKAHEAD 60
#define KAVC_ENCODER_MIN_SLICE_BYTES 100
#define KAVC_ENCODER_MAX_REFRESH 1024
#define KAVC_ENCODER_MAX_QUALITY 100
#define KAVC_ENCODER_MAX_RESTART_INTERVAL 65535

/* The quantisers of H.263, MPEG-4 and MPEG-2. */
#define KAVC_ENCODER_MIN_LINEAR_QP 1
#define KAVC_ENCODER_MAX_LINEAR_QP 31

/* The most pictures that have been sent and whose packets are not released. */
#define KAVC_ENCODER_MAX_HELD (KAVC_ENCODER_MAX_LOOKAHEAD + 2)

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
 * @KAVC_PRESET_FASTEST: for slow processors
 * @KAVC_PRESET_BALANCED: for files
 * @KAVC_PRESET_SLOW: for the fewest bits
 */
enum kavc_preset {
	KAVC_PRESET_FAST,
	KAVC_PRESET_FASTEST,
	KAVC_PRESET_BALANCED,
	KAVC_PRESET_SLOW,
};

/**
 * enum kavc_profile - what a stream declares, which bounds its tools
 * @KAVC_PROFILE_BASELINE: H.264 Constrained Baseline
 * @KAVC_PROFILE_MAIN: adds CABAC, B pictures and weighted prediction
 * @KAVC_PROFILE_HIGH: adds the 8x8 transform
 */
enum kavc_profile {
	KAVC_PROFILE_BASELINE,
	KAVC_PROFILE_MAIN,
	KAVC_PROFILE_HIGH,
};

/**
 * enum kavc_rate_mode - how the quantiser is chosen
 * @KAVC_RATE_QP: it is constant
 * @KAVC_RATE_BITRATE: it follows an average bitrate
 * @KAVC_RATE_QUALITY: it follows the content, for a constant quality
 * @KAVC_RATE_CBR: it follows a bitrate that is also the peak
 */
enum kavc_rate_mode {
	KAVC_RATE_QP,
	KAVC_RATE_BITRATE,
	KAVC_RATE_QUALITY,
	KAVC_RATE_CBR,
};

/**
 * struct kavc_encoder_params - everything that shapes a stream
 * @codec: the coded format
 * @cpu: the instruction set
 * @threads: how many workers to find work for, 1 to KAVC_MAX_THREADS
 * @width: in luma samples; even and at least KAVC_ENCODER_MIN_SIDE, except in
 *	JPEG. H.263 has five sizes alone.
 * @height: likewise
 * @frame_rate: frames per second
 * @sample_aspect: a sample's width over its height, or 0/0
 * @colour: written into the stream. RGB pictures are converted to its range,
 *	by BT.709 if that is its matrix and otherwise by BT.601.
 * @profile: declared in the stream. A tool that it lacks is off.
 * @level: the lowest level to declare, as ten times its number (9 for 1b), or
 *	0. A stream that needs a higher one declares that.
 * @low_delay: each picture gives its packet before the next is needed, so
 *	@bframes and @lookahead count as 0
 * @tune_psnr: spend bits for PSNR rather than for the eye: no adaptive
 *	quantisation
 * @rate_mode: how the quantiser is chosen
 * @qp_i: the quantiser of I pictures under KAVC_RATE_QP
 * @qp_p: the quantiser of P pictures under KAVC_RATE_QP
 * @qp_min: the lowest quantiser in the other modes
 * @qp_max: the highest quantiser in the other modes
 * @bitrate: bits per second under KAVC_RATE_BITRATE and KAVC_RATE_CBR
 * @gop: the most pictures from one key picture to the next; 0 for no limit
 * @refs: reference pictures to search, 1 to KAVC_ENCODER_MAX_REFS
 * @partitions: the KAVC_PARTITION_* sizes to try, at least one
 * @search_range: how far the motion search strays from its seed, in samples
 * @repeat_headers: parameter sets precede every key picture and every cycle of
 *	@intra_refresh, not just the first picture
 * @effort: the preset whose searches and early exits are used
 * @cabac: CABAC rather than CAVLC
 * @transform8: the 8x8 transform and intra modes
 * @weighted: weighted prediction, for fades
 * @bframes: the most B pictures in a row, up to KAVC_ENCODER_MAX_BFRAMES
 * @lookahead: the pictures seen beyond the next to be coded, up to
 *	KAVC_ENCODER_MAX_LOOKAHEAD; it counts as @bframes if it is lower
 * @scene_cuts: a new scene begins with a key picture
 * @qp_b: the quantiser of B pictures under KAVC_RATE_QP
 * @crf: the quality under KAVC_RATE_QUALITY, on the quantiser's scale
 * @max_bitrate: the rate at which the VBV buffer fills under KAVC_RATE_BITRATE,
 *	where it counts as @bitrate if it is lower, and KAVC_RATE_QUALITY; or 0
 * @vbv_size: the VBV buffer in bits, or 0. There is a buffer under
 *	KAVC_RATE_CBR, under KAVC_RATE_BITRATE if this or @max_bitrate is set,
 *	and under KAVC_RATE_QUALITY if @max_bitrate is. By default it holds one
 *	second. It starts nine tenths full.
 * @frame_skip: drop a P picture that does not fit the VBV buffer at @qp_max,
 *	rather than code it more coarsely still. @bframes counts as 0.
 * @slice_mbs: the most macroblocks in a slice, or 0
 * @slice_bytes: the most bytes in a slice's NAL unit, or 0. Pictures are then
 *	coded by one thread.
 * @intra_refresh: the pictures in which a band of intra macroblocks sweeps the
 *	frame, up to KAVC_ENCODER_MAX_REFRESH, or 0. It replaces @gop and
 *	@scene_cuts; @bframes counts as 0 and @refs as 1.
 * @delimiters: each packet begins with an access unit delimiter
 * @quality: JPEG: scales the standard's quantisation tables under KAVC_RATE_QP,
 *	as libjpeg does; 1 to KAVC_ENCODER_MAX_QUALITY
 * @restart_interval: JPEG: macroblocks from one restart marker to the next, or 0
 * @optimise_huffman: JPEG: each picture has Huffman tables of its own, rather
 *	than the standard's
 * @reserved: for later versions; must be zero
 *
 * Quantisers, and @crf, are on the format's own scale; JPEG ignores them, and
 * takes @quality under KAVC_RATE_QUALITY too. A tool that the format lacks is
 * off, and @profile matters to H.264 alone. For MPEG-4, @level counts as for
 * H.264, with 9 for 0b; for MPEG-2, Low to High are 10 to 40. In H.263,
 * KAVC_PARTITION_8X8 turns Annex F on.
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
	enum kavc_preset effort;
	bool cabac;
	bool transform8;
	bool weighted;
	u32 bframes;
	u32 lookahead;
	bool scene_cuts;
	u32 qp_b;
	u32 crf;
	u32 max_bitrate;
	u32 vbv_size;
	bool frame_skip;
	u32 slice_mbs;
	u32 slice_bytes;
	u32 intra_refresh;
	bool delimiters;
	u32 quality;
	u32 restart_interval;
	bool optimise_huffman;
	u32 reserved[13];
};

/**
 * struct kavc_packet - one coded frame, with any headers that precede it
 * @data: valid until kavc_encoder_release()
 * @size: bytes at @data; 0 if &kavc_encoder_params.frame_skip dropped the frame
 * @cookie: that of the frame's kavc_encoder_send()
 * @type: how it is predicted
 * @key: decoding can start here
 * @qp: the mean quantiser chosen for its macroblocks
 * @stats: what a decoder finds in it
 * @reserved: for later versions
 *
 * Packets come in coding order, which with B pictures is not that of sending.
 */
struct kavc_packet {
	const u8 *data;
	size_t size;
	u64 cookie;
	enum kavc_picture_type type;
	bool key;
	u32 qp;
	struct kavc_picture_stats stats;
	u32 reserved[4];
};

/**
 * kavc_encoder_defaults() - fill in a preset for H.264
 * @params: valid afterwards, once it is given a size: High profile at CRF 23,
 *	without @low_delay
 * @preset: the preset
 */
void kavc_encoder_defaults(struct kavc_encoder_params *params,
			   enum kavc_preset preset);

/**
 * kavc_encoder_codec_defaults() - fill in a preset for any format
 * @params: valid afterwards, once it is given a size that the format allows
 * @codec: the coded format
 * @preset: the preset
 */
void kavc_encoder_codec_defaults(struct kavc_encoder_params *params,
				 enum kavc_codec codec,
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
 * kavc_encoder_reorder_depth() - bound how far packets come out of order
 * @params: valid parameters
 *
 * A container's decoding times must run this many frames behind: packet N,
 * counting from 0, is decoded when frame N less this number is shown.
 *
 * Return: The most packets that precede one and are shown after it.
 */
u32 kavc_encoder_reorder_depth(const struct kavc_encoder_params *params);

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
 * @params: the whole new set. These stay as they were: the codec, instruction
 *	set, threads, size, profile, low_delay, cabac, transform8, weighted,
 *	refs, bframes, lookahead, frame_skip and intra_refresh.
 * @error: receives the cause of a refusal
 *
 * A change that needs new parameter sets makes that picture a key picture. A
 * bitrate or buffer that is set after N pictures holds after N packets.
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
 * @picture: 4:2:0, of at least the encoder's size
 *
 * Return: 0, or -EINVAL if there is no packet, its frame was dropped, or the
 * frame does not fit.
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
