// SPDX-License-Identifier: GPL-2.0
/* Puts an encoder's packets into a container with libavformat. */
#include "library.h"
#include "userspace/cli/coded_format.h"
#include "userspace/cli/mux.h"
#include "userspace/cli/report.h"

/* How far a transport stream's clock runs behind its frames, as in FFmpeg. */
#define TS_DELAY_US 700000

/**
 * struct kavc_mux - a container being written
 * @output: the file
 * @coded: the format of the packets
 * @io: writes @output
 * @format: the library's writer
 * @stream: the one track
 * @packet: lent to the library for each write
 * @frame_time: in seconds
 * @depth: the frames by which decoding runs ahead of display
 * @packets: written so far
 * @failed: @output has failed, and said why if need be
 */
struct kavc_mux {
	struct kavc_output *output;
	const struct kavc_coded_format *coded;
	AVIOContext *io;
	AVFormatContext *format;
	AVStream *stream;
	AVPacket *packet;
	AVRational frame_time;
	u32 depth;
	s64 packets;
	bool failed;
};

static int write_bytes(void *opaque, KAVC_LIBAV_CONST u8 *from, int size)
{
	struct kavc_mux *mux = opaque;

	mux->failed = mux->failed || kavc_output_write(mux->output, from, size);
	return mux->failed ? AVERROR(EIO) : size;
}

static int64_t seek_bytes(void *opaque, int64_t offset, int whence)
{
	struct kavc_mux *mux = opaque;

	if (whence != SEEK_SET)
		return AVERROR(EINVAL);
	mux->failed = mux->failed || kavc_output_seek(mux->output, offset);
	return mux->failed ? AVERROR(EIO) : offset;
}

static int check(struct kavc_mux *mux, int result)
{
	if (mux->failed)
		return KAVC_FAILED;
	if (result < 0)
		return kavc_failed("cannot write %s: %s", mux->output->name,
				   kavc_libav_cause(result));
	return KAVC_DONE;
}

static AVRational rational(struct kavc_ratio ratio)
{
	AVRational result = { 0, 1 };

	if (ratio.num)
		kavc_libav.av_reduce(&result.num, &result.den, ratio.num,
				     ratio.den, INT_MAX);
	return result;
}

static void describe(struct kavc_mux *mux,
		     const struct kavc_encoder_params *params)
{
	AVCodecParameters *codec = mux->stream->codecpar;

	codec->codec_type = AVMEDIA_TYPE_VIDEO;
	codec->codec_id = kavc_libav
				  .avcodec_descriptor_get_by_name(
					  mux->coded->ffmpeg_codec)
				  ->id;
	codec->format = AV_PIX_FMT_YUV420P;
	codec->width = params->width;
	codec->height = params->height;
	codec->field_order = AV_FIELD_PROGRESSIVE;
	codec->video_delay = mux->depth;
	codec->sample_aspect_ratio = rational(params->sample_aspect);
	/* FFmpeg numbers these as H.273 does. */
	codec->color_primaries = params->colour.primaries;
	codec->color_trc = params->colour.transfer;
	codec->color_space = params->colour.matrix;
	if (kavc_coded_colour(params).full_range)
		codec->color_range = AVCOL_RANGE_JPEG;

	mux->stream->sample_aspect_ratio = codec->sample_aspect_ratio;
	mux->stream->avg_frame_rate = av_inv_q(mux->frame_time);
	mux->stream->time_base = mux->frame_time;
	mux->stream->disposition = AV_DISPOSITION_DEFAULT;
}

static int set_option(struct kavc_mux *mux, const char *name, const char *value)
{
	return check(mux, kavc_libav.av_opt_set(mux->format->priv_data, name,
						value, 0));
}

static int configure(struct kavc_mux *mux,
		     const struct kavc_container *container, bool seekable)
{
	/* No version, date or random id: the same frames give the same file. */
	mux->format->flags |= AVFMT_FLAG_BITEXACT;
	mux->format->flush_packets = !seekable;
	mux->format->max_delay = TS_DELAY_US;
	if (kavc_container_is(container, KAVC_M2TS))
		return set_option(mux, "mpegts_m2ts_mode", "1");
	/* With delay_moov there is still an edit that starts the time at 0. */
	if (kavc_container_has_boxes(container) && !seekable)
		return set_option(mux, "movflags",
				  "frag_keyframe+delay_moov+default_base_moof");
	return KAVC_DONE;
}

static int turn_like(struct kavc_mux *mux, const struct kavc_track *source)
{
	void *matrix = kavc_libav_new_matrix(mux->stream);

	if (!matrix)
		return kavc_failed("out of memory");
	memcpy(matrix, source->matrix, sizeof(source->matrix));
	return KAVC_DONE;
}

int kavc_mux_open(struct kavc_mux **result, struct kavc_output *output,
		  const struct kavc_container *container,
		  const struct kavc_encoder_params *params,
		  const struct kavc_track *source)
{
	const struct kavc_libav_io io = {
		.write = write_bytes,
		.seek = kavc_output_seekable(output) ? seek_bytes : NULL,
	};
	struct kavc_mux *mux;

	if (!kavc_libav_load())
		return kavc_cannot_pack(container, params->codec);
	mux = calloc(1, sizeof(*mux));
	if (!mux)
		return kavc_failed("out of memory");
	*result = mux;
	mux->output = output;
	mux->coded = &kavc_coded_formats[params->codec];
	mux->frame_time = av_inv_q(rational(params->frame_rate));
	if (!mux->frame_time.num || !mux->frame_time.den)
		return kavc_failed("%s cannot hold %u/%u frames/s; give --fps",
				   container->name, params->frame_rate.num,
				   params->frame_rate.den);
	mux->depth = kavc_encoder_reorder_depth(params);
	if (check(mux,
		  kavc_libav.avformat_alloc_output_context2(&mux->format, NULL,
							    container->muxer,
							    NULL)))
		return KAVC_FAILED;

	mux->io = kavc_libav_attach(mux->format, &io, mux);
	mux->stream = kavc_libav.avformat_new_stream(mux->format, NULL);
	mux->packet = kavc_libav.av_packet_alloc();
	if (!mux->io || !mux->stream || !mux->packet)
		return kavc_failed("out of memory");
	describe(mux, params);
	if (source->turned && kavc_container_has_boxes(container) &&
	    turn_like(mux, source))
		return KAVC_FAILED;
	return configure(mux, container, io.seek);
}

void kavc_mux_close(struct kavc_mux *mux)
{
	if (!mux)
		return;
	kavc_libav.av_packet_free(&mux->packet);
	kavc_libav.avformat_free_context(mux->format);
	kavc_libav_free_io(mux->io);
	free(mux);
}

/* The header holds the stream's own headers, which the first packet brings. */
static int write_header(struct kavc_mux *mux, const struct kavc_packet *first)
{
	size_t size = kavc_measure_config(mux->coded->syntax, first->data,
					  first->size);
	AVCodecParameters *codec = mux->stream->codecpar;

	codec->extradata =
		kavc_libav.av_mallocz(size + AV_INPUT_BUFFER_PADDING_SIZE);
	if (!codec->extradata)
		return kavc_failed("out of memory");
	memcpy(codec->extradata, first->data, size);
	codec->extradata_size = size;
	return check(mux, kavc_libav.avformat_write_header(mux->format, NULL));
}

int kavc_mux_write(struct kavc_mux *mux, const struct kavc_packet *packet)
{
	AVPacket *out = mux->packet;

	if (!mux->packets && write_header(mux, packet))
		return KAVC_FAILED;
	if (kavc_libav.av_new_packet(out, packet->size))
		return kavc_failed("out of memory");
	memcpy(out->data, packet->data, packet->size);
	out->flags = packet->key ? AV_PKT_FLAG_KEY : 0;
	out->duration = 1;
	out->pts = packet->cookie;
	/* Frames are skipped only where none are reordered. */
	out->dts = mux->depth ? mux->packets - mux->depth : out->pts;
	mux->packets++;
	kavc_libav.av_packet_rescale_ts(out, mux->frame_time,
					mux->stream->time_base);
	return check(mux,
		     kavc_libav.av_interleaved_write_frame(mux->format, out));
}

int kavc_mux_finish(struct kavc_mux *mux)
{
	return check(mux, kavc_libav.av_write_trailer(mux->format));
}
