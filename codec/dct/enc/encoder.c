// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A stream of H.263, MPEG-4 or MPEG-2: its memory, and each picture's ends. */
#include "codec/dct/enc/encoder.h"
#include "codec/dct/enc/tuning.h"

/* Only noise at the finest quantisers needs more, and is then coded coarser. */
#define PACKET_MB_BYTES 512
#define PACKET_HEADER_BYTES 1024
#define CACHE_LINE 64

#define DEFAULT_QP 5

void kavc_dct_encoder_defaults(struct kavc_encoder_params *params)
{
	params->rate_mode = KAVC_RATE_QP;
	params->qp_i = DEFAULT_QP;
	params->qp_p = DEFAULT_QP;
	params->qp_b = DEFAULT_QP;
	params->crf = DEFAULT_QP;
	params->qp_min = KAVC_ENCODER_MIN_LINEAR_QP;
	params->qp_max = KAVC_ENCODER_MAX_LINEAR_QP;
	params->partitions = KAVC_PARTITION_16X16;
	params->bframes = 0;
	params->lookahead = params->effort == KAVC_PRESET_SLOW ? 16 : 3;
	kavc_dct_encoder_resolve(params);
}

void kavc_dct_encoder_resolve(struct kavc_encoder_params *params)
{
	/* A picture has one quantiser. */
	params->tune_psnr = true;
	params->refs = 1;
	params->cabac = false;
	params->transform8 = false;
	params->weighted = false;
	params->slice_mbs = 0;
	params->slice_bytes = 0;
	params->intra_refresh = 0;
	params->delimiters = false;
}

size_t kavc_dct_max_packet(u32 width, u32 height)
{
	return PACKET_HEADER_BYTES + (size_t)PACKET_MB_BYTES *
					     DIV_ROUND_UP(width, 16) *
					     DIV_ROUND_UP(height, 16);
}

static int count_mbs(const struct kavc_dct_enc_picture *picture)
{
	return picture->width_mbs * picture->height_mbs;
}

static size_t luma_size(const struct kavc_dct_enc_picture *picture)
{
	return picture->stride *
	       (16 * picture->height_mbs + 2 * KAVC_DCT_ENC_BORDER);
}

static size_t chroma_size(const struct kavc_dct_enc_picture *picture)
{
	return picture->stride * 8 * picture->height_mbs;
}

static size_t frame_size(const struct kavc_dct_enc_picture *picture)
{
	return luma_size(picture) + chroma_size(picture) +
	       count_mbs(picture) * sizeof(struct kavc_dct_enc_mb);
}

static bool alloc_frames(struct kavc_dct_encoder *enc)
{
	const struct kavc_dct_enc_picture *picture = &enc->picture;
	const int border = KAVC_DCT_ENC_BORDER;
	size_t luma = luma_size(picture);
	int i;

	for (i = 0; i < enc->frame_count; i++) {
		u8 *memory = kavc_alloc(enc->host, frame_size(picture));

		if (!memory)
			return false;
		enc->frames[i] = (struct kavc_dct_enc_frame){
			.memory = memory,
			.planes = {
			.luma = memory + border * picture->stride + border,
			.chroma = memory + luma,
			.stride = picture->stride,
			.width = 16 * picture->width_mbs,
			.height = 16 * picture->height_mbs,
			},
			.mbs = (struct kavc_dct_enc_mb *)(memory + luma + chroma_size(picture)),
		};
	}
	return true;
}

static void set_geometry(struct kavc_dct_enc_picture *picture,
			 const struct kavc_encoder_params *params)
{
	int i;

	picture->cpu = params->cpu;
	picture->width_mbs = DIV_ROUND_UP(params->width, 16);
	picture->height_mbs = DIV_ROUND_UP(params->height, 16);
	/* An odd number of cache lines spreads a block over all sets. */
	picture->stride =
		ALIGN(16 * picture->width_mbs + 2 * KAVC_DCT_ENC_BORDER,
		      CACHE_LINE) |
		CACHE_LINE;
	for (i = 0; i < ARRAY_SIZE(picture->offsets.second); i++)
		picture->offsets.second[i] = (i >> 3) * picture->stride +
					     (i >> 1 & 1);
}

void *kavc_dct_encoder_create(struct kavc_scheduler *scheduler,
			      const struct kavc_encoder_params *params,
			      const struct kavc_dct_syntax *syntax)
{
	u32 mbs = DIV_ROUND_UP(params->width, 16) *
		  DIV_ROUND_UP(params->height, 16);
	size_t size = syntax->state_size + mbs * syntax->state_per_mb;
	struct kavc_dct_encoder *enc = kavc_alloc(scheduler->host, size);

	if (!enc)
		return NULL;
	enc->host = scheduler->host;
	enc->size = size;
	enc->syntax = syntax;
	enc->frame_count = params->bframes ? 3 : 2;
	set_geometry(&enc->picture, params);
	enc->rows.scheduler = scheduler;
	enc->rows.picture = &enc->picture;
	enc->rows.ops = syntax->rows;
	enc->rows.capacity = kavc_dct_max_packet(params->width, params->height);
	if (!kavc_dct_init_rows(&enc->rows, params->threads) ||
	    !alloc_frames(enc)) {
		kavc_dct_encoder_destroy(enc);
		return NULL;
	}
	syntax->init(enc);
	return enc;
}

void kavc_dct_encoder_destroy(void *state)
{
	struct kavc_dct_encoder *enc = state;
	int i;

	kavc_dct_free_rows(&enc->rows);
	for (i = 0; i < enc->frame_count; i++)
		kavc_free(enc->host, enc->frames[i].memory,
			  frame_size(&enc->picture));
	kavc_free(enc->host, enc, enc->size);
}

static void describe_sequence(const struct kavc_dct_encoder *enc,
			      struct kavc_dct_sequence *sequence,
			      const struct kavc_encoder_params *params)
{
	struct kavc_bit_writer writer;

	kavc_writer_init(&writer, sequence->bytes);
	if (enc->syntax->write_sequence)
		enc->syntax->write_sequence(&writer, params);
	sequence->size = writer.next - sequence->bytes;
}

static bool differ(const struct kavc_dct_sequence *a,
		   const struct kavc_dct_sequence *b)
{
	return a->size != b->size || memcmp(a->bytes, b->bytes, a->size);
}

bool kavc_dct_encoder_announce(void *state,
			       const struct kavc_encoder_params *params)
{
	struct kavc_dct_encoder *enc = state;
	struct kavc_dct_sequence before = enc->announced;

	describe_sequence(enc, &enc->announced, params);
	return differ(&before, &enc->announced);
}

static void choose_frames(struct kavc_dct_encoder *enc)
{
	struct kavc_dct_enc_picture *picture = &enc->picture;
	bool b = picture->type == KAVC_PICTURE_B;

	picture->refs[0] = enc->anchors[!b];
	picture->refs[1] = enc->anchors[1];
	picture->recon = enc->frames;
	while (picture->recon == picture->refs[0] ||
	       picture->recon == picture->refs[1])
		picture->recon++;
}

static void write_key_headers(struct kavc_dct_encoder *enc,
			      struct kavc_bit_writer *writer)
{
	const struct kavc_encoder_params *params = &enc->picture.source->params;
	const struct kavc_dct_syntax *syntax = enc->syntax;
	bool changed;
	u32 i;

	describe_sequence(enc, &enc->sequence, params);
	changed = differ(&enc->sequence, &enc->accepted);
	if (changed && enc->accepted.size && syntax->sequence_end)
		kavc_put_start_code(writer, syntax->sequence_end);
	if (changed || params->repeat_headers)
		for (i = 0; i < enc->sequence.size; i++)
			kavc_put_bits(writer, 8, enc->sequence.bytes[i]);
	if (syntax->write_group)
		syntax->write_group(enc, writer);
}

void kavc_dct_encoder_start(void *state, const struct kavc_source *source,
			    const struct kavc_quantisation *quantisation)
{
	struct kavc_dct_encoder *enc = state;
	struct kavc_dct_enc_picture *picture = &enc->picture;
	struct kavc_bit_writer *writer = &enc->rows.writer;

	picture->source = source;
	picture->type = kavc_type_of(source->kind);
	choose_frames(enc);
	kavc_dct_choose_qp(picture, quantisation);

	kavc_writer_init(writer, enc->rows.packet);
	if (picture->type == KAVC_PICTURE_I)
		write_key_headers(enc, writer);
	enc->picture_start = writer->next - enc->rows.packet;
	enc->syntax->begin_picture(enc, writer);
	kavc_dct_apply_rules(picture);
	kavc_dct_start_rows(&enc->rows);
}

enum kavc_coding_status kavc_dct_encoder_finish(void *state,
						struct kavc_packet *packet)
{
	struct kavc_dct_encoder *enc = state;
	struct kavc_dct_rows *rows = &enc->rows;
	u32 bits;

	if (!kavc_dct_rows_done(rows))
		return KAVC_CODING_BUSY;
	packet->data = rows->packet;
	packet->qp = enc->picture.qp;
	if (rows->out_of_room) {
		packet->size = rows->capacity;
		return KAVC_CODING_TOO_LARGE;
	}
	/* A decoder does not count a whole byte of stuffing. */
	bits = kavc_bits_written(&rows->writer,
				 rows->packet + enc->picture_start);
	if (enc->syntax->end_picture)
		enc->syntax->end_picture(&rows->writer);
	kavc_put_alignment(&rows->writer);
	packet->size = rows->writer.next - rows->packet;
	packet->stats = (struct kavc_picture_stats){
		.bytes = DIV_ROUND_UP(bits, 8),
		.qp = packet->qp,
		.intra_mbs = rows->intra_mbs,
		.inter_mbs = count_mbs(&enc->picture) - rows->intra_mbs -
			     rows->skipped_mbs,
		.skipped_mbs = rows->skipped_mbs,
	};
	return KAVC_CODING_DONE;
}

void kavc_dct_encoder_accept(void *state)
{
	struct kavc_dct_encoder *enc = state;
	const struct kavc_dct_enc_picture *picture = &enc->picture;

	if (enc->syntax->accept)
		enc->syntax->accept(enc);
	enc->last_number = picture->source->number;
	if (picture->type == KAVC_PICTURE_I) {
		enc->accepted = enc->sequence;
		enc->key_number = enc->last_number;
	}
	if (picture->type != KAVC_PICTURE_B) {
		enc->anchors[0] = enc->anchors[1];
		enc->anchors[1] = picture->recon;
	}
}

void kavc_dct_encoder_view_recon(void *state, struct kavc_picture *view)
{
	const struct kavc_dct_encoder *enc = state;
	const struct kavc_dct_enc_picture *picture = &enc->picture;

	*view = (struct kavc_picture){
		.layout = KAVC_LAYOUT_NV12,
		.width = picture->source->params.width,
		.height = picture->source->params.height,
		.plane = { picture->recon->planes.luma,
			   picture->recon->planes.chroma },
		.stride = { picture->stride, picture->stride },
	};
}
