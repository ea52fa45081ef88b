// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The JPEG encoder: a picture's tables, and its stages. Optimised tables cost a
 * second transform of the picture, which is cheaper than keeping its levels.
 */
#include "codec/core/batch.h"
#include "codec/core/encoder_format.h"
#include "codec/dct/dsp/transform.h"
#include "codec/jpeg/enc/packet.h"

#define DEFAULT_QUALITY 75
/* Twice the samples. That holds even black and white noise at the top quality. */
#define PACKET_BYTES_PER_MB 768
#define MBS_PER_SECTION 32
/* F.1.2.2.1. */
#define LARGEST_AC 1023

/* In 64ths of a step. Rounding AC down a little saves more than it loses. */
#define DC_BIAS 32
#define AC_BIAS 26
/* Beyond the coarsest tables, the dead zone grows by a step in so many levels. */
#define EXCESS_PER_STEP (6 * KAVC_QP_LEVEL)

enum stage {
	COUNTING,
	WRITING,
	JOINING,
};

struct kavc_jpeg_encoder {
	struct kavc_jpeg_coding coding;
	struct kavc_batch batch;
	enum kavc_cpu cpu;
	int threads;
	int mbs;
	int band_count;
	/* One allocation, from the bands to the packet's buffer. */
	struct kavc_jpeg_band *bands;
	size_t size;

	enum stage stage;
	u32 quality;
	struct kavc_jpeg_packet packet;
	bool reconstructed;
	struct kavc_jpeg_tree tree;
};

static void jpeg_defaults(struct kavc_encoder_params *params)
{
	params->rate_mode = KAVC_RATE_QP;
	params->quality = DEFAULT_QUALITY;
}

static size_t jpeg_max_packet(u32 width, u32 height)
{
	return KAVC_JPEG_HEADER_BYTES + (size_t)PACKET_BYTES_PER_MB *
						DIV_ROUND_UP(width, 16) *
						DIV_ROUND_UP(height, 16);
}

/* Returns the first byte after their buffers. */
static u8 *place_bands(struct kavc_jpeg_encoder *enc, u8 *memory)
{
	int i;

	for (i = 0; i < enc->band_count; i++) {
		struct kavc_jpeg_band *band = &enc->bands[i];

		band->first = i * KAVC_JPEG_BAND_MBS;
		band->end = kavc_min(band->first + KAVC_JPEG_BAND_MBS,
				     enc->mbs);
		band->buffer = memory;
		band->limit = memory + (band->end - band->first) *
					       KAVC_JPEG_BAND_BYTES_PER_MB;
		memory = band->limit + KAVC_JPEG_BAND_SLACK;
	}
	return memory;
}

static bool allocate(struct kavc_jpeg_encoder *enc, u32 width, u32 height)
{
	size_t luma = 256 * enc->mbs, packet = jpeg_max_packet(width, height);
	u32 stride = ALIGN(width, 16);
	u8 *memory;

	enc->size = enc->band_count *
			    (sizeof(*enc->bands) + KAVC_JPEG_BAND_SLACK) +
		    enc->mbs * KAVC_JPEG_BAND_BYTES_PER_MB + luma * 3 / 2 +
		    packet + KAVC_JPEG_PACKET_SLACK;
	enc->bands = kavc_alloc(enc->batch.scheduler->host, enc->size);
	if (!enc->bands)
		return false;
	memory = place_bands(enc, (u8 *)(enc->bands + enc->band_count));
	enc->coding.recon = (struct kavc_picture){
		.layout = KAVC_LAYOUT_NV12,
		.width = width,
		.height = height,
		.plane = { memory, memory + luma },
		.stride = { stride, stride },
	};
	enc->packet.buffer = memory + luma * 3 / 2;
	enc->packet.limit = enc->packet.buffer + packet;
	return true;
}

static void jpeg_destroy(void *state)
{
	struct kavc_jpeg_encoder *enc = state;
	struct kavc_host *host = enc->batch.scheduler->host;

	kavc_free(host, enc->bands, enc->size);
	kavc_free(host, enc, sizeof(*enc));
}

static void *jpeg_create(struct kavc_scheduler *scheduler,
			 const struct kavc_encoder_params *params)
{
	struct kavc_jpeg_encoder *enc = kavc_alloc(scheduler->host,
						   sizeof(*enc));

	if (!enc)
		return NULL;
	enc->batch.scheduler = scheduler;
	enc->cpu = params->cpu;
	enc->threads = params->threads;
	enc->coding.width_mbs = DIV_ROUND_UP(params->width, 16);
	enc->mbs = enc->coding.width_mbs * DIV_ROUND_UP(params->height, 16);
	enc->band_count = DIV_ROUND_UP(enc->mbs, KAVC_JPEG_BAND_MBS);
	if (allocate(enc, params->width, params->height))
		return enc;
	jpeg_destroy(enc);
	return NULL;
}

static void set_steps(struct kavc_jpeg_coding *coding, u32 quality, int excess)
{
	int percent = kavc_quality_percent(quality), kind, k;
	int ac_bias = AC_BIAS - 64 * excess / EXCESS_PER_STEP;

	for (kind = 0; kind < KAVC_JPEG_KINDS; kind++) {
		for (k = 0; k < KAVC_COEFFICIENTS; k++) {
			int step =
				kavc_clip((kavc_jpeg_standard_steps[kind][k] *
						   percent +
					   50) / 100,
					  1, U8_MAX);

			coding->steps[kind][k] = step;
			step <<= KAVC_FDCT_FRACTION;
			kavc_set_step(&coding->quantisers[kind],
				      kavc_dct_scans[KAVC_SCAN_ZIGZAG][k], step,
				      step * (k ? ac_bias : DC_BIAS) / 64);
		}
	}
}

static void run_band(struct kavc_batch *batch, int piece)
{
	struct kavc_jpeg_encoder *enc =
		container_of(batch, struct kavc_jpeg_encoder, batch);
	struct kavc_jpeg_band *band = &enc->bands[piece];
	int mb;

	if (enc->stage == COUNTING)
		memset(band->frequencies, 0, sizeof(band->frequencies));
	kavc_writer_init(&band->writer, band->buffer);
	band->restart_count = 0;
	for (mb = band->first; mb < band->end; mb += MBS_PER_SECTION) {
		int end = kavc_min(mb + MBS_PER_SECTION, band->end);

		kavc_section_begin(enc->cpu);
		if (enc->stage == COUNTING)
			kavc_dispatch(enc->cpu, kavc_jpeg_count_mbs,
				      &enc->coding, band, mb, end);
		else
			kavc_dispatch(enc->cpu, kavc_jpeg_write_mbs,
				      &enc->coding, band, mb, end);
		kavc_section_end(enc->cpu);
		kavc_yield();
	}
}

static void join_band(struct kavc_batch *batch, int piece)
{
	struct kavc_jpeg_encoder *enc =
		container_of(batch, struct kavc_jpeg_encoder, batch);

	kavc_jpeg_append_band(&enc->packet, &enc->bands[piece]);
}

static void start_stage(struct kavc_jpeg_encoder *enc, enum stage stage)
{
	enc->stage = stage;
	kavc_start_batch(&enc->batch, stage == JOINING ? join_band : run_band,
			 enc->band_count, stage == JOINING ? 1 : enc->threads);
}

/* Sums the frequencies up in the first band. */
static void fit_table(struct kavc_jpeg_encoder *enc, int kind, int type)
{
	u32 *sums = enc->bands[0].frequencies[kind][type];
	int i, symbol;

	for (i = 1; i < enc->band_count; i++)
		for (symbol = 0; symbol < KAVC_JPEG_SYMBOLS; symbol++)
			sums[symbol] +=
				enc->bands[i].frequencies[kind][type][symbol];
	kavc_jpeg_fit_huffman(&enc->coding.tables[kind][type], sums,
			      &enc->tree);
}

static void start_writing(struct kavc_jpeg_encoder *enc)
{
	struct kavc_jpeg_coding *coding = &enc->coding;
	int kind, type;

	for (kind = 0; kind < KAVC_JPEG_KINDS; kind++) {
		for (type = 0; type < KAVC_JPEG_CLASSES; type++) {
			if (coding->source->params.optimise_huffman)
				fit_table(enc, kind, type);
			else
				coding->tables[kind][type] =
					kavc_jpeg_standard_huffman[kind][type];
			kavc_jpeg_spell(coding->codewords[kind][type],
					&coding->tables[kind][type]);
		}
	}
	kavc_jpeg_begin_packet(&enc->packet, coding);
	start_stage(enc, WRITING);
}

static void jpeg_start(void *state, const struct kavc_source *source,
		       const struct kavc_quantisation *quantisation)
{
	struct kavc_jpeg_encoder *enc = state;

	enc->quality = kavc_quality_at(kavc_mb_level(quantisation, 0));
	enc->reconstructed = false;
	enc->coding.source = source;
	enc->coding.largest = quantisation->starved ? 0 : LARGEST_AC;
	set_steps(&enc->coding, enc->quality, quantisation->excess);
	if (source->params.optimise_huffman)
		start_stage(enc, COUNTING);
	else
		start_writing(enc);
}

static enum kavc_coding_status jpeg_finish(void *state,
					   struct kavc_packet *packet)
{
	struct kavc_jpeg_encoder *enc = state;

	if (kavc_batch_running(&enc->batch))
		return KAVC_CODING_BUSY;
	if (enc->stage == COUNTING) {
		start_writing(enc);
		return KAVC_CODING_BUSY;
	}
	if (enc->stage == WRITING) {
		start_stage(enc, JOINING);
		return KAVC_CODING_BUSY;
	}
	kavc_jpeg_end_packet(&enc->packet);
	packet->data = enc->packet.buffer;
	packet->size = (enc->packet.too_large ? enc->packet.limit :
						enc->packet.next) -
		       packet->data;
	packet->qp = enc->quality;
	packet->stats = (struct kavc_picture_stats){ .bytes = packet->size,
						     .intra_mbs = enc->mbs };
	return enc->packet.too_large ? KAVC_CODING_TOO_LARGE : KAVC_CODING_DONE;
}

/* No picture depends on another. */
static void jpeg_accept(void *state)
{
}

/* Made only on request, from the source, which lasts as long as its packet. */
static void jpeg_view_recon(void *state, struct kavc_picture *view)
{
	struct kavc_jpeg_encoder *enc = state;
	int mb;

	for (mb = 0; mb < enc->mbs && !enc->reconstructed;
	     mb += MBS_PER_SECTION) {
		kavc_section_begin(enc->cpu);
		kavc_dispatch(enc->cpu, kavc_jpeg_reconstruct_mbs, &enc->coding,
			      enc->bands, mb,
			      kavc_min(mb + MBS_PER_SECTION, enc->mbs));
		kavc_section_end(enc->cpu);
		kavc_yield();
	}
	enc->reconstructed = true;
	*view = enc->coding.recon;
}

const struct kavc_encoder_format kavc_jpeg_encoder_format = {
	.scale = &kavc_quality_scale,
	.any_size = true,
	.intra_only = true,
	.defaults = jpeg_defaults,
	.max_packet = jpeg_max_packet,
	.create = jpeg_create,
	.destroy = jpeg_destroy,
	.start = jpeg_start,
	.finish = jpeg_finish,
	.accept = jpeg_accept,
	.view_recon = jpeg_view_recon,
};
