// SPDX-License-Identifier: GPL-2.0 OR MIT
/* An H.264 stream: its memory, its references, and each picture's start. */
#include "codec/core/encoder_format.h"
#include "codec/h264/enc/headers.h"
#include "codec/h264/enc/pipeline.h"

struct kavc_h264_encoder {
	struct kavc_enc_picture picture;
	struct kavc_pipeline pipeline;
	struct kavc_host *host;
	struct kavc_enc_sequence sequence;
	/* That of the latest picture. */
	struct kavc_enc_slice slice;
	bool repeat_headers;
	bool headers_due;

	struct kavc_enc_frame source;
	/* A ring: the references are those before @current. */
	struct kavc_enc_frame frames[KAVC_ENCODER_MAX_REFS + 1];
	int frame_count;
	int current;
	union kavc_mv *seed_memory;
	struct kavc_byte_stream stream;
};

static size_t count_mbs(const struct kavc_frame_geometry *geometry)
{
	return geometry->width_mbs * geometry->height_mbs;
}

/* Two parameter sets and a slice. */
static size_t packet_size(const struct kavc_frame_geometry *geometry)
{
	return 3 * KAVC_START_CODE_BYTES +
	       KAVC_ESCAPED_BYTES(3 * KAVC_H264_MAX_HEADER_BYTES +
				  count_mbs(geometry) * KAVC_MAX_MB_BYTES);
}

/* A slice header, or else a long mb_skip_run, and a row. */
static size_t staged_size(const struct kavc_frame_geometry *geometry)
{
	return KAVC_H264_MAX_HEADER_BYTES +
	       geometry->width_mbs * KAVC_MAX_MB_BYTES;
}

static size_t records_size(const struct kavc_frame_geometry *geometry)
{
	return count_mbs(geometry) * sizeof(struct kavc_mb);
}

static size_t seeds_size(const struct kavc_frame_geometry *geometry)
{
	return (geometry->width_mbs + 1) * (geometry->height_mbs + 2) *
	       sizeof(union kavc_mv);
}

static size_t h264_max_packet(u32 width, u32 height)
{
	struct kavc_frame_geometry geometry;

	kavc_h264_frame_geometry(&geometry, width, height);
	return packet_size(&geometry);
}

static bool h264_has_level(u32 level)
{
	return kavc_h264_find_level(level);
}

static void h264_destroy(void *state)
{
	struct kavc_h264_encoder *enc = state;
	const struct kavc_frame_geometry *geometry = &enc->picture.geometry;
	struct kavc_host *host = enc->host;
	int i;

	kavc_h264_free_pipeline(&enc->pipeline);
	for (i = 0; i < enc->frame_count; i++)
		kavc_free(host, enc->frames[i].memory,
			  kavc_h264_frame_size(geometry, true));
	kavc_free(host, enc->source.memory,
		  kavc_h264_frame_size(geometry, false));
	kavc_free(host, enc->picture.mbs, records_size(geometry));
	kavc_free(host, enc->seed_memory, seeds_size(geometry));
	kavc_free(host, enc->stream.staged, staged_size(geometry));
	kavc_free(host, enc->stream.packet, packet_size(geometry));
	kavc_free(host, enc, sizeof(*enc));
}

static bool alloc_frame(struct kavc_h264_encoder *enc,
			struct kavc_enc_frame *frame, bool reference)
{
	const struct kavc_frame_geometry *geometry = &enc->picture.geometry;
	u8 *memory = kavc_alloc(enc->host,
				kavc_h264_frame_size(geometry, reference));

	if (memory)
		kavc_h264_place_frame(frame, memory, geometry, reference);
	return memory;
}

static bool alloc_buffers(struct kavc_h264_encoder *enc)
{
	const struct kavc_frame_geometry *geometry = &enc->picture.geometry;
	struct kavc_host *host = enc->host;
	int i;

	for (i = 0; i < enc->frame_count; i++) {
		if (!alloc_frame(enc, &enc->frames[i], true))
			return false;
		enc->frames[i].id = i;
	}
	enc->picture.mbs = kavc_alloc(host, records_size(geometry));
	enc->seed_memory = kavc_alloc(host, seeds_size(geometry));
	enc->stream.staged = kavc_alloc(host, staged_size(geometry));
	enc->stream.packet = kavc_alloc(host, packet_size(geometry));
	return enc->picture.mbs && enc->seed_memory && enc->stream.staged &&
	       enc->stream.packet && alloc_frame(enc, &enc->source, false);
}

static void *h264_create(struct kavc_scheduler *scheduler,
			 const struct kavc_encoder_params *params)
{
	struct kavc_h264_encoder *enc = kavc_alloc(scheduler->host,
						   sizeof(*enc));
	struct kavc_enc_picture *picture;

	if (!enc)
		return NULL;
	enc->host = scheduler->host;
	enc->frame_count = params->refs + 1;
	picture = &enc->picture;
	kavc_h264_frame_geometry(&picture->geometry, params->width,
				 params->height);
	if (!kavc_h264_init_pipeline(&enc->pipeline, scheduler, picture,
				     params->cpu, params->threads) ||
	    !alloc_buffers(enc)) {
		h264_destroy(enc);
		return NULL;
	}
	picture->source = &enc->source;
	picture->seeds = enc->seed_memory + picture->geometry.width_mbs + 1;
	return enc;
}

static bool h264_configure(void *state,
			   const struct kavc_encoder_params *params)
{
	struct kavc_h264_encoder *enc = state;
	struct kavc_enc_picture *picture = &enc->picture;

	enc->headers_due = kavc_h264_update_sequence(&enc->sequence, params);
	enc->repeat_headers = params->repeat_headers;
	picture->partitions = params->partitions;
	picture->search_range = params->search_range;
	picture->max_vertical_mv = enc->sequence.level->max_vertical_mv;
	/*
	 * Half each, since a row's first cannot wait for the last of the one
	 * above.
	 */
	picture->max_vectors = enc->sequence.level->max_mvs_per_2mb / 2;
	return enc->headers_due;
}

/* Every picture is a reference, marked by the sliding window (8.2.5.3). */
static void next_picture(struct kavc_h264_encoder *enc, bool key, int qp)
{
	struct kavc_enc_picture *picture = &enc->picture;
	struct kavc_enc_slice *slice = &enc->slice;
	int count = enc->frame_count;
	int i;

	slice->idr = key;
	slice->idr_pic_id ^= key;
	slice->frame_num = key ? 0 :
				 (slice->frame_num + 1) %
					   BIT(KAVC_H264_FRAME_NUM_BITS);
	slice->ref_count =
		key ? 0 : kavc_min(slice->ref_count + 1, enc->sequence.refs);
	slice->qp = qp;

	enc->current = (enc->current + 1) % count;
	picture->recon = &enc->frames[enc->current];
	picture->ref_count = slice->ref_count;
	for (i = 0; i < picture->ref_count; i++)
		picture->refs[i] =
			&enc->frames[(enc->current + count - 1 - i) % count];
	kavc_h264_setup_qp(&picture->qp, qp, key);
}

static void write_headers(struct kavc_h264_encoder *enc)
{
	struct kavc_byte_stream *stream = &enc->stream;

	stream->size = 0;
	if (enc->headers_due || (enc->slice.idr && enc->repeat_headers)) {
		kavc_h264_begin_nal(stream);
		kavc_h264_write_sps(&stream->writer, &enc->sequence);
		kavc_h264_flush_nal(stream);
		kavc_h264_begin_nal(stream);
		kavc_h264_write_pps(&stream->writer, &enc->sequence);
		kavc_h264_flush_nal(stream);
		enc->headers_due = false;
	}
	kavc_h264_begin_nal(stream);
	kavc_h264_write_slice_header(&stream->writer, &enc->sequence,
				     &enc->slice);
}

static void h264_start(void *state, const struct kavc_picture *picture,
		       bool key, int qp)
{
	struct kavc_h264_encoder *enc = state;

	kavc_h264_import_frame(enc->pipeline.cpu, &enc->source,
			       &enc->picture.geometry, picture);
	next_picture(enc, key, qp);
	write_headers(enc);
	kavc_h264_start_pipeline(&enc->pipeline, &enc->stream);
}

static bool h264_finish(void *state, struct kavc_packet *packet)
{
	struct kavc_h264_encoder *enc = state;

	if (!kavc_h264_pipeline_done(&enc->pipeline))
		return false;
	packet->data = enc->stream.packet;
	packet->size = enc->stream.size;
	return true;
}

static void h264_view_recon(void *state, struct kavc_picture *view)
{
	struct kavc_h264_encoder *enc = state;

	kavc_h264_view_frame(view, enc->picture.recon, &enc->picture.geometry,
			     enc->sequence.width, enc->sequence.height);
}

const struct kavc_encoder_format kavc_h264_encoder_format = {
	.max_packet = h264_max_packet,
	.has_level = h264_has_level,
	.create = h264_create,
	.destroy = h264_destroy,
	.configure = h264_configure,
	.start = h264_start,
	.finish = h264_finish,
	.view_recon = h264_view_recon,
};
