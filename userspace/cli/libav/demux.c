// SPDX-License-Identifier: GPL-2.0
/*
 * Takes the video track out of a container with libavformat. Its parsers and
 * its probing of streams stay off, so no decoder of FFmpeg's sees a picture.
 */
#include <sys/param.h>

#include "library.h"
#include "userspace/cli/annex_b.h"
#include "userspace/cli/coded_format.h"
#include "userspace/cli/demux.h"
#include "userspace/cli/pace.h"
#include "userspace/cli/report.h"
#include "userspace/cli/sniff.h"

/* A box's size and type, ISO/IEC 14496-12 4.2. */
#define BOX_HEADER 8
/* How far to look for an MP4 file's index in a pipe. */
#define MAX_LEADING_BYTES (1024 * 1024)
#define MAX_RATE_TERM 1000000
/* How far to look for timestamps. */
#define MAX_TIMED_BYTES (16 * 1024 * 1024)

/**
 * struct kavc_demux - a container being read
 * @input: the file
 * @container: its kind
 * @codecs: the formats that are wanted
 * @track: what is known of @stream
 * @io: reads @input
 * @format: the library's reader
 * @stream: the video, once it is chosen
 * @packet: the last that was read
 * @pending: @packet is yet to be passed on
 * @ended: there are no more
 * @failed: @input has failed, and said why
 * @samples: read from @stream
 * @position: of the last of them in the file
 * @pace: the times of the first of them
 * @bytes: what is passed on
 * @ahead: @bytes are yet to be passed on
 */
struct kavc_demux {
	struct kavc_input *input;
	const struct kavc_container *container;
	u32 codecs;
	struct kavc_track *track;
	AVIOContext *io;
	AVFormatContext *format;
	AVStream *stream;
	AVPacket *packet;
	bool pending;
	bool ended;
	bool failed;
	u64 samples;
	s64 position;
	struct kavc_pace pace;
	struct kavc_annex_b bytes;
	bool ahead;
};

static int read_bytes(void *opaque, u8 *to, int size)
{
	struct kavc_demux *demux = opaque;
	struct kavc_input *input = demux->input;

	demux->failed = demux->failed || kavc_input_want(input, 1);
	if (demux->failed)
		return AVERROR(EIO);
	size = MIN(size, input->size);
	memcpy(to, kavc_input_take(input, size), size);
	return size ?: AVERROR_EOF;
}

static int64_t seek_bytes(void *opaque, int64_t offset, int whence)
{
	struct kavc_demux *demux = opaque;

	if (whence == AVSEEK_SIZE)
		return kavc_input_length(demux->input);
	if (whence != SEEK_SET || !kavc_input_seek(demux->input, offset))
		return AVERROR(EINVAL);
	return offset;
}

/* An MP4 file whose index follows its samples cannot be read as it comes. */
static int spool_unless_index_leads(struct kavc_input *input)
{
	for (u64 at = 0; at < MAX_LEADING_BYTES;) {
		u32 size;

		if (kavc_input_want(input, at + BOX_HEADER))
			return KAVC_FAILED;
		if (kavc_input_has(input, at + 4, "moov"))
			return KAVC_DONE;
		if (input->size < at + BOX_HEADER ||
		    kavc_input_has(input, at + 4, "mdat"))
			break;
		memcpy(&size, input->data + at, sizeof(size));
		if (be32toh(size) < BOX_HEADER)
			break;
		at += be32toh(size);
	}
	return kavc_input_spool(input);
}

static int open_format(struct kavc_demux *demux)
{
	const AVInputFormat *reader =
		kavc_libav.av_find_input_format(demux->container->demuxer);
	const struct kavc_libav_io io = {
		.read = read_bytes,
		.seek = demux->input->regular ? seek_bytes : NULL,
	};
	int error;

	/* The library would else try all its readers, of playlists too. */
	if (!reader)
		return kavc_cannot_unpack(demux->container, demux->input->name);
	demux->packet = kavc_libav.av_packet_alloc();
	demux->format = kavc_libav.avformat_alloc_context();
	if (demux->format)
		demux->io = kavc_libav_attach(demux->format, &io, demux);
	if (!demux->packet || !demux->io)
		return kavc_failed("out of memory");
	demux->format->flags |= AVFMT_FLAG_NOPARSE | AVFMT_FLAG_NOFILLIN;
	error = kavc_libav.avformat_open_input(&demux->format, "", reader,
					       NULL);
	if (demux->failed)
		return KAVC_FAILED;
	if (error < 0)
		return kavc_failed("%s cannot be read as %s: %s",
				   demux->input->name, demux->container->name,
				   kavc_libav_cause(error));
	/* A broadcast, or recordings joined, may move the video to a new PID. */
	if (kavc_container_is(demux->container, KAVC_TS))
		kavc_libav.av_opt_set(demux->format->priv_data,
				      "merge_pmt_versions", "1", 0);
	/* What it could get past may concern any track. */
	kavc_libav_complaint();
	return KAVC_DONE;
}

static bool is_video(const AVStream *stream)
{
	return stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
	       stream->codecpar->codec_id != AV_CODEC_ID_NONE &&
	       !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC);
}

static const char *ffmpeg_name(const AVStream *stream)
{
	enum AVCodecID id = stream->codecpar->codec_id;

	/* FFmpeg has a second name for H.263 with the extended header. */
	return kavc_libav.avcodec_get_name(
		id == AV_CODEC_ID_H263P ? AV_CODEC_ID_H263 : id);
}

/* Returns -1 for a format that is not wanted. */
static int codec_of(const struct kavc_demux *demux, const AVStream *stream)
{
	for (int id = 0; id < KAVC_CODED_FORMATS; id++)
		if (demux->codecs & 1 << id &&
		    !strcmp(ffmpeg_name(stream),
			    kavc_coded_formats[id].ffmpeg_codec))
			return id;
	return -1;
}

/* Beside video, a track of JPEGs is likely to be its thumbnails. */
static int rank(const struct kavc_demux *demux, const AVStream *stream)
{
	int codec;

	if (!stream || !is_video(stream))
		return 0;
	codec = codec_of(demux, stream);
	return 1 + 4 * kavc_codec_is_built(codec) +
	       2 * (codec >= 0 && KAVC_FOR_VIDEO & 1 << codec) +
	       !!(stream->disposition & AV_DISPOSITION_DEFAULT);
}

/* Among those known so far: a transport stream's appear as it is read. */
static AVStream *best_video(const struct kavc_demux *demux)
{
	AVStream **streams = demux->format->streams, *best = NULL;

	for (u32 i = 0; i < demux->format->nb_streams; i++)
		if (rank(demux, streams[i]) > rank(demux, best))
			best = streams[i];
	return best;
}

static struct kavc_ratio ratio(s64 num, s64 den)
{
	int fitted_num, fitted_den;

	if (num <= 0 || den <= 0)
		return (struct kavc_ratio){};
	kavc_libav.av_reduce(&fitted_num, &fitted_den, num, den, MAX_RATE_TERM);
	if (!fitted_num || !fitted_den)
		return (struct kavc_ratio){};
	return (struct kavc_ratio){ fitted_num, fitted_den };
}

static void describe(struct kavc_demux *demux)
{
	static const s32 upright[] = { 1 << 16, 0, 0, 0, 1 << 16 };
	const AVStream *video = demux->stream;
	const void *matrix = kavc_libav_matrix(video);
	struct kavc_track *track = demux->track;

	/* AVI declares a rate of chunks, of which any may be empty. */
	if (!kavc_container_is(demux->container, KAVC_AVI))
		track->frame_rate = ratio(video->avg_frame_rate.num,
					  video->avg_frame_rate.den);
	track->sample_aspect = ratio(video->sample_aspect_ratio.num,
				     video->sample_aspect_ratio.den);
	track->turned = matrix && memcmp(matrix, upright, sizeof(upright));
	if (track->turned)
		memcpy(track->matrix, matrix, sizeof(track->matrix));

	for (u32 i = 0; i < demux->format->nb_streams; i++) {
		AVStream *other = demux->format->streams[i];

		if (other->codecpar->codec_type == AVMEDIA_TYPE_AUDIO)
			track->has_sound = true;
		if (other != video)
			other->discard = AVDISCARD_ALL;
	}
}

static void note_damage(struct kavc_demux *demux, const char *what)
{
	if (what && !*demux->track->damage)
		snprintf(demux->track->damage, sizeof(demux->track->damage),
			 "%s: %s", demux->container->name, what);
}

/* Of any stream. */
static int read_packet(struct kavc_demux *demux)
{
	int error;

	do {
		kavc_libav.av_packet_unref(demux->packet);
		error = kavc_libav.av_read_frame(demux->format, demux->packet);
	} while (error == AVERROR(EAGAIN));
	demux->ended = error < 0;
	demux->pending = !demux->ended;
	note_damage(demux, error < 0 && error != AVERROR_EOF ?
				   kavc_libav_cause(error) :
				   kavc_libav_complaint());
	return demux->failed ? KAVC_FAILED : KAVC_DONE;
}

static int refuse_video(const struct kavc_demux *demux, const AVStream *video)
{
	if (demux->codecs != KAVC_FOR_ALL)
		return kavc_failed("%s holds %s video, not %s",
				   demux->input->name, ffmpeg_name(video),
				   kavc_codec_name(ffs(demux->codecs) - 1));
	return kavc_failed(
		"%s holds %s video, which kavc does not decode; " KAVC_FOREIGN_ADVICE,
		demux->input->name, ffmpeg_name(video));
}

static int choose_stream(struct kavc_demux *demux)
{
	const char *name = demux->input->name;
	AVStream *video;

	while (!(video = best_video(demux)) && !demux->ended)
		if (read_packet(demux))
			return KAVC_FAILED;
	/* FLV's configuration comes only with the first packet. */
	if (!demux->pending && !demux->ended && read_packet(demux))
		return KAVC_FAILED;
	if (!video)
		return kavc_failed("%s is %s without video of a known kind",
				   name, demux->container->name);
	if (codec_of(demux, video) < 0)
		return refuse_video(demux, video);
	demux->track->codec = codec_of(demux, video);
	demux->stream = video;
	describe(demux);
	return KAVC_DONE;
}

static void note_time(struct kavc_pace *pace, const AVPacket *packet)
{
	s64 time = packet->dts != AV_NOPTS_VALUE ? packet->dts : packet->pts;

	if (time != AV_NOPTS_VALUE && pace->count < KAVC_PACE_TIMES)
		pace->times[pace->count++] = time;
}

static int add_config(struct kavc_demux *demux, const u8 *data, size_t size)
{
	if (!kavc_coded_formats[demux->track->codec].syntax->has_config)
		return KAVC_DONE;
	return kavc_annex_b_add_config(&demux->bytes, data, size);
}

static int convert_packet(struct kavc_demux *demux)
{
	const AVCodecParameters *codec = demux->stream->codecpar;
	struct kavc_annex_b *bytes = &demux->bytes;
	const AVPacket *packet = demux->packet;
	size_t size;
	const u8 *config =
		kavc_libav.av_packet_get_side_data(packet,
						   AV_PKT_DATA_NEW_EXTRADATA,
						   &size);

	if (kavc_libav.av_packet_get_side_data(packet,
					       AV_PKT_DATA_ENCRYPTION_INFO,
					       NULL))
		return kavc_failed("%s is encrypted", demux->input->name);
	if (!demux->samples++ &&
	    add_config(demux, codec->extradata, codec->extradata_size))
		return KAVC_FAILED;
	if ((config && add_config(demux, config, size)) ||
	    kavc_annex_b_add_sample(bytes, packet->data, packet->size))
		return KAVC_FAILED;
	if (bytes->damaged || packet->flags & AV_PKT_FLAG_CORRUPT)
		note_damage(demux, "a sample is incomplete");
	note_time(&demux->pace, packet);
	return KAVC_DONE;
}

/* The last packet of a PID that the video has left comes only at the end. */
static bool comes_too_late(struct kavc_demux *demux)
{
	s64 position = demux->packet->pos;

	if (!kavc_container_is(demux->container, KAVC_TS) || position < 0)
		return false;
	if (position >= demux->position) {
		demux->position = position;
		return false;
	}
	note_damage(demux, "a frame is lost where the video changes its PID");
	return true;
}

/* Adds the next packet to the bytes, if it is the video's. */
static int take_packet(struct kavc_demux *demux)
{
	if (!demux->pending && read_packet(demux))
		return KAVC_FAILED;
	if (demux->pending &&
	    demux->packet->stream_index == demux->stream->index &&
	    !comes_too_late(demux) && convert_packet(demux))
		return KAVC_FAILED;
	demux->pending = false;
	return KAVC_DONE;
}

/* The samples that this reads are passed on as one. */
static int measure_rate(struct kavc_demux *demux)
{
	AVRational unit = demux->stream->time_base;
	s64 frames, ticks;

	/* Only these hide samples, and they have their rate in the index. */
	if (demux->track->frame_rate.num ||
	    kavc_container_has_boxes(demux->container))
		return KAVC_DONE;
	while (demux->pace.count < KAVC_PACE_TIMES && !demux->ended &&
	       demux->bytes.size < MAX_TIMED_BYTES)
		if (take_packet(demux))
			return KAVC_FAILED;
	demux->ahead = true;
	/* Its tracks appear as they are read, and its packets are not frames. */
	if (kavc_container_is(demux->container, KAVC_PS)) {
		describe(demux);
		return KAVC_DONE;
	}
	frames = kavc_pace_measure(&demux->pace, &ticks);
	demux->track->measured_rate = ratio(frames * unit.den,
					    ticks * unit.num);
	return KAVC_DONE;
}

int kavc_demux_open(struct kavc_demux **result, struct kavc_input *input,
		    const struct kavc_container *container, u32 codecs,
		    struct kavc_track *track)
{
	struct kavc_demux *demux;

	if (!kavc_libav_load())
		return kavc_cannot_unpack(container, input->name);
	demux = calloc(1, sizeof(*demux));
	if (!demux)
		return kavc_failed("out of memory");
	*demux = (struct kavc_demux){ input, container, codecs, track };
	*result = demux;
	if (kavc_container_has_boxes(container) && !input->regular &&
	    spool_unless_index_leads(input))
		return KAVC_FAILED;
	if (open_format(demux) || choose_stream(demux))
		return KAVC_FAILED;
	return measure_rate(demux);
}

void kavc_demux_close(struct kavc_demux *demux)
{
	if (!demux)
		return;
	kavc_libav.av_packet_free(&demux->packet);
	kavc_libav.avformat_close_input(&demux->format);
	kavc_libav_free_io(demux->io);
	free(demux->bytes.data);
	free(demux);
}

/* A file that is cut between two samples draws no complaint. */
static void check_count(struct kavc_demux *demux)
{
	if (kavc_container_has_boxes(demux->container) &&
	    demux->samples <
		    kavc_libav.avformat_index_get_entries_count(demux->stream))
		note_damage(demux, "the file is cut off");
}

int kavc_demux_read(struct kavc_demux *demux, struct kavc_sample *sample)
{
	if (!demux->ahead)
		demux->bytes.size = 0;
	demux->ahead = false;
	while (!demux->bytes.size && !demux->ended)
		if (take_packet(demux))
			return KAVC_FAILED;
	if (demux->ended)
		check_count(demux);
	*sample = (struct kavc_sample){
		.data = demux->bytes.data,
		.size = demux->bytes.size,
		.hidden = demux->packet->flags & AV_PKT_FLAG_DISCARD,
	};
	return KAVC_DONE;
}

bool kavc_demux_ready(const struct kavc_demux *demux)
{
	return demux->pending || demux->ahead;
}
