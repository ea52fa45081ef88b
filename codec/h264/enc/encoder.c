// SPDX-License-Identifier: GPL-2.0 OR MIT
/* An H.264 stream: its memory, and each picture's start and end. */
#include "codec/h264/enc/pipeline.h"
#include "codec/h264/enc/references.h"

/* Estimates are rough, so this leaves a margin below KAVC_MAX_MB_BITS. */
#define PCM_BITS 2900
/* It is lowered when a macroblock was too large, and recovers by the picture. */
#define PCM_BITS_STEP 300
#define PCM_BITS_RECOVERY 10

/* A delimiter, two parameter sets, a recovery point and a slice header. */
#define PACKET_HEADER_BYTES 1024

struct kavc_h264_encoder {
	struct kavc_enc_picture picture;
	struct kavc_pipeline pipeline;
	struct kavc_qp_tables qp_tables;
	struct kavc_host *host;
	struct kavc_references references;
	struct kavc_bin_counts history[KAVC_PICTURE_KINDS];

	/* As of the last picture sent, accepted, and started. */
	struct kavc_enc_sequence announced;
	struct kavc_enc_sequence accepted;
	struct kavc_enc_sequence sequence;
	bool new_sequence;
	/* Of the last IDR picture. */
	u64 idr_number;
	u32 idr_pic_id;
	/* The next P picture's place in the cycle of intra refresh. */
	u32 refresh_phase;
};

static size_t count_mbs(const struct kavc_frame_geometry *geometry)
{
	return geometry->width_mbs * geometry->height_mbs;
}

/* Only short slices with long headers can exceed this; see encoder_format.h. */
static size_t packet_size(const struct kavc_frame_geometry *geometry)
{
	return PACKET_HEADER_BYTES +
	       KAVC_ESCAPED_BYTES(count_mbs(geometry) * (KAVC_MAX_MB_BITS / 8));
}

static size_t records_size(const struct kavc_frame_geometry *geometry)
{
	return count_mbs(geometry) * sizeof(struct kavc_mb);
}

static size_t h264_max_packet(u32 width, u32 height)
{
	struct kavc_frame_geometry geometry;

	kavc_h264_frame_geometry(&geometry, width, height);
	return packet_size(&geometry);
}

static int h264_check(const struct kavc_encoder_params *params,
		      struct kavc_error *error)
{
	if (params->level && !kavc_h264_find_level(params->level))
		return kavc_fail(error, -EINVAL, "there is no level %u.%u",
				 params->level / 10, params->level % 10);
	return 0;
}

static void h264_resolve(struct kavc_encoder_params *params)
{
	if (params->profile == KAVC_PROFILE_BASELINE) {
		params->cabac = false;
		params->weighted = false;
		params->bframes = 0;
	}
	params->transform8 &= params->profile == KAVC_PROFILE_HIGH;
}

static void h264_destroy(void *state)
{
	struct kavc_h264_encoder *enc = state;
	const struct kavc_frame_geometry *geometry = &enc->picture.geometry;
	struct kavc_host *host = enc->host;
	int i;

	kavc_h264_free_pipeline(&enc->pipeline);
	for (i = 0; i < enc->references.count; i++)
		kavc_free(host, enc->references.frames[i].memory,
			  kavc_h264_frame_size(geometry));
	kavc_free(host, enc->picture.mbs, records_size(geometry));
	kavc_free(host, enc->pipeline.slices.stream.packet,
		  packet_size(geometry) + KAVC_SLICE_OVERRUN);
	kavc_free(host, enc, sizeof(*enc));
}

static bool alloc_buffers(struct kavc_h264_encoder *enc)
{
	const struct kavc_frame_geometry *geometry = &enc->picture.geometry;
	struct kavc_byte_stream *stream = &enc->pipeline.slices.stream;
	struct kavc_host *host = enc->host;
	int i;

	for (i = 0; i < enc->references.count; i++) {
		struct kavc_enc_frame *frame = &enc->references.frames[i];
		u8 *memory = kavc_alloc(host, kavc_h264_frame_size(geometry));

		if (!memory)
			return false;
		kavc_h264_place_frame(frame, memory, geometry);
		frame->id = i;
	}
	enc->picture.mbs = kavc_alloc(host, records_size(geometry));
	stream->capacity = packet_size(geometry);
	stream->packet = kavc_alloc(host,
				    stream->capacity + KAVC_SLICE_OVERRUN);
	return enc->picture.mbs && stream->packet;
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
	kavc_h264_update_sequence(&enc->sequence, params);
	enc->references.count = enc->sequence.stored_frames + 1;
	picture = &enc->picture;
	kavc_h264_frame_geometry(&picture->geometry, params->width,
				 params->height);
	if (!kavc_h264_init_pipeline(&enc->pipeline, scheduler, picture,
				     params->cpu, params->threads) ||
	    !alloc_buffers(enc)) {
		h264_destroy(enc);
		return NULL;
	}
	kavc_h264_init_qp_tables(&enc->qp_tables);
	enc->pipeline.slices.sequence = &enc->sequence;
	picture->qp_tables = &enc->qp_tables;
	picture->pcm_bits = PCM_BITS;
	picture->cabac = params->cabac;
	picture->transform8 = params->transform8;
	return enc;
}

static bool h264_announce(void *state, const struct kavc_encoder_params *params)
{
	struct kavc_h264_encoder *enc = state;

	return kavc_h264_update_sequence(&enc->announced, params);
}

static void describe_picture(struct kavc_h264_encoder *enc,
			     const struct kavc_source *source)
{
	static const enum kavc_slice_type types[KAVC_PICTURE_KINDS] = {
		KAVC_SLICE_I, KAVC_SLICE_P, KAVC_SLICE_B, KAVC_SLICE_B
	};
	const struct kavc_encoder_params *params = &source->params;
	const struct kavc_h264_level *level = enc->sequence.level;
	struct kavc_enc_picture *picture = &enc->picture;
	int rows = picture->geometry.height_mbs;
	u32 mbs = count_mbs(&picture->geometry);
	u32 period = params->intra_refresh;

	picture->source = source;
	picture->type = types[source->kind];
	picture->reference = source->kind != KAVC_LEAF_B_PICTURE;
	picture->colocated = picture->reference && params->bframes;
	picture->partitions = params->partitions;
	picture->search_range = params->search_range;
	picture->max_vertical_mv = level->max_vertical_mv;
	/* Half each, since a row's first cannot wait for the last above it. */
	picture->max_vectors = level->max_mvs_per_2mb / 2;
	picture->slice_mbs = min_t(u32, params->slice_mbs ?: mbs, mbs);
	picture->slice_bytes = params->slice_bytes;
	picture->refreshed_rows = 0;
	picture->refresh_end = 0;
	if (period && picture->type == KAVC_SLICE_P) {
		picture->refreshed_rows = enc->refresh_phase * rows / period;
		picture->refresh_end = (enc->refresh_phase + 1) * rows / period;
	}
	kavc_h264_choose_effort(&picture->effort, source);
}

static int mean_qp(const struct kavc_enc_picture *picture)
{
	const struct kavc_quantisation *quantisation = &picture->quantisation;
	int count = count_mbs(&picture->geometry), sum = 0, i;

	for (i = 0; i < count; i++)
		sum += kavc_mb_level(quantisation, i);
	return (sum / count + KAVC_QP_LEVEL / 2) / KAVC_QP_LEVEL;
}

static void set_prices(struct kavc_h264_encoder *enc,
		       struct kavc_enc_slice *slice)
{
	struct kavc_enc_picture *picture = &enc->picture;
	const struct kavc_bin_counts *history =
		&enc->history[picture->source->kind];

	if (picture->cabac)
		slice->cabac_set =
			slice->idr ?
				KAVC_CABAC_INIT_INTRA :
				kavc_h264_choose_cabac_set(history, slice->qp);
	if (kavc_decides_for_cabac(picture))
		kavc_h264_price_cabac(&picture->prices, picture->type,
				      picture->ref_count[0], history,
				      slice->cabac_set, slice->qp);
	else
		kavc_h264_price_cavlc(&picture->prices, picture->type,
				      picture->ref_count[0]);
}

/* All that precedes the slices. It is far smaller than any packet. */
static void write_headers(struct kavc_h264_encoder *enc)
{
	const struct kavc_enc_picture *picture = &enc->picture;
	const struct kavc_encoder_params *params = &picture->source->params;
	struct kavc_byte_stream *stream = &enc->pipeline.slices.stream;
	bool idr = picture->type == KAVC_SLICE_I;
	bool recovers = !idr && params->intra_refresh && !enc->refresh_phase;
	struct kavc_bit_writer w;

	stream->size = 0;
	if (params->delimiters) {
		kavc_h264_begin_nal(stream, &w);
		kavc_h264_write_delimiter(&w, picture->type);
		kavc_h264_end_nal(stream, w.next);
	}
	if (enc->new_sequence ||
	    ((idr || recovers) && params->repeat_headers)) {
		kavc_h264_begin_nal(stream, &w);
		kavc_h264_write_sps(&w, &enc->sequence);
		kavc_h264_end_nal(stream, w.next);
		kavc_h264_begin_nal(stream, &w);
		kavc_h264_write_pps(&w, &enc->sequence);
		kavc_h264_end_nal(stream, w.next);
	}
	if (recovers) {
		kavc_h264_begin_nal(stream, &w);
		kavc_h264_write_recovery_point(&w, params->intra_refresh - 1);
		kavc_h264_end_nal(stream, w.next);
	}
}

static void run_picture(struct kavc_h264_encoder *enc)
{
	write_headers(enc);
	kavc_h264_start_pipeline(&enc->pipeline);
}

static void h264_start(void *state, const struct kavc_source *source,
		       const struct kavc_quantisation *quantisation)
{
	struct kavc_h264_encoder *enc = state;
	struct kavc_enc_slice *slice = &enc->pipeline.slices.header;
	bool idr = source->kind == KAVC_KEY_PICTURE;

	/* Any change was announced as one that needs a key picture. */
	enc->sequence = enc->accepted;
	enc->new_sequence = idr && kavc_h264_update_sequence(&enc->sequence,
							     &source->params);
	describe_picture(enc, source);
	enc->picture.quantisation = *quantisation;
	*slice = (struct kavc_enc_slice){
		.idr = idr,
		.idr_pic_id = !enc->idr_pic_id,
		.order = idr ? 0 : source->number - enc->idr_number,
		.qp = mean_qp(&enc->picture),
	};
	kavc_h264_choose_references(&enc->references, &enc->sequence,
				    &enc->picture, slice);
	set_prices(enc, slice);
	run_picture(enc);
}

static enum kavc_coding_status h264_finish(void *state,
					   struct kavc_packet *packet)
{
	struct kavc_h264_encoder *enc = state;
	const struct kavc_slices *slices = &enc->pipeline.slices;

	if (!kavc_h264_pipeline_done(&enc->pipeline))
		return KAVC_CODING_BUSY;
	/* Below zero, all that has levels is I_PCM, so this ends. */
	if (slices->entropy.oversized) {
		enc->picture.pcm_bits -= PCM_BITS_STEP;
		run_picture(enc);
		return KAVC_CODING_BUSY;
	}
	packet->data = slices->stream.packet;
	packet->qp = slices->header.qp;
	if (slices->entropy.out_of_room) {
		packet->size = slices->stream.capacity;
		return KAVC_CODING_TOO_LARGE;
	}
	packet->size = slices->stream.size;
	packet->stats = kavc_tally_stats(&slices->tally,
					 count_mbs(&enc->picture.geometry));
	return KAVC_CODING_DONE;
}

static void h264_accept(void *state)
{
	struct kavc_h264_encoder *enc = state;
	const struct kavc_slices *slices = &enc->pipeline.slices;
	const struct kavc_source *source = enc->picture.source;

	kavc_h264_mark_references(&enc->references, &enc->picture,
				  &slices->header);
	if (!enc->picture.quantisation.starved)
		kavc_h264_learn_bins(&enc->history[source->kind],
				     &slices->entropy.cabac.counts);
	enc->picture.pcm_bits =
		kavc_min(enc->picture.pcm_bits + PCM_BITS_RECOVERY, PCM_BITS);
	if (slices->header.idr) {
		enc->accepted = enc->sequence;
		enc->idr_number = source->number;
		enc->idr_pic_id = slices->header.idr_pic_id;
	}
	if (slices->header.idr ||
	    ++enc->refresh_phase >= source->params.intra_refresh)
		enc->refresh_phase = 0;
}

static void h264_view_recon(void *state, struct kavc_picture *view)
{
	struct kavc_h264_encoder *enc = state;
	const struct kavc_enc_picture *picture = &enc->picture;

	kavc_h264_deblock_rest(&enc->pipeline);
	*view = (struct kavc_picture){
		.layout = KAVC_LAYOUT_NV12,
		.width = enc->sequence.width,
		.height = enc->sequence.height,
		.plane = { picture->recon->luma, picture->recon->chroma },
		.stride = { picture->geometry.stride,
			    picture->geometry.stride },
	};
}

const struct kavc_encoder_format kavc_h264_encoder_format = {
	.scale = &kavc_logarithmic_scale,
	.pyramids = true,
	.check = h264_check,
	.resolve = h264_resolve,
	.max_packet = h264_max_packet,
	.create = h264_create,
	.destroy = h264_destroy,
	.announce = h264_announce,
	.start = h264_start,
	.finish = h264_finish,
	.accept = h264_accept,
	.view_recon = h264_view_recon,
};
