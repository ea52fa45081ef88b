// SPDX-License-Identifier: GPL-2.0
/*
 * The decoder books the bits of macroblocks. The stream is sent in pieces whose
 * cookie is where a picture would begin, which gives the rest.
 */
#include <stdlib.h>
#include <sys/param.h>
#include <sys/queue.h>

#include "meter.h"
#include "userspace/cli/coded_format.h"
#include "userspace/cli/frames.h"
#include "userspace/cli/process.h"
#include "userspace/cli/report.h"

/* A picture that has not come out behind so many more is taken to be dropped. */
#define MAX_WAITING 600
/* Sixteen of the largest, so the oldest is decoded by then. */
#define MAX_WAITING_MBS (16 * KAVC_DECODER_MAX_PIXELS / 256)

/* The low bit of a cookie; the others are an offset. */
#define HIDDEN 1

struct waiting {
	STAILQ_ENTRY(waiting) link;
	struct kavc_measured measured;
	bool out;
	struct kavc_picture pixels;
	struct kavc_seen_mb mbs[];
};

struct kavc_meter {
	enum kavc_codec codec;
	const char *name;
	struct kavc_meter_client client;
	struct kavc_observer observer;
	struct kavc_process_decoder decoder;
	bool out_of_memory;

	/* In bytes: all that is sent, and all that is in pictures passed on. */
	u64 sent;
	u64 accounted;
	/* Where the headers since the last picture unit began. */
	u64 start;

	STAILQ_HEAD(, waiting) queue;
	u64 begun;
	u64 passed_on;
	u64 waiting_mbs;
	s64 frames;
};

static u32 count_mbs(const struct kavc_seen_picture *seen)
{
	return seen->width_mbs * seen->height_mbs;
}

static struct kavc_seen_mb *begin_picture(void *context,
					  const struct kavc_seen_picture *seen)
{
	struct kavc_meter *meter = context;
	struct waiting *picture =
		calloc(1, sizeof(*picture) +
				  count_mbs(seen) * sizeof(*picture->mbs));

	if (!picture) {
		meter->out_of_memory = true;
		return NULL;
	}
	picture->measured = (struct kavc_measured){
		.number = meter->begun++,
		.frame = KAVC_NOT_SHOWN,
		.type = seen->type,
		.seen = *seen,
		.mbs = picture->mbs,
	};
	meter->waiting_mbs += count_mbs(seen);
	STAILQ_INSERT_TAIL(&meter->queue, picture, link);
	return picture->mbs;
}

static void pass_levels(void *context, const s16 *levels, int count)
{
	const struct kavc_meter *meter = context;

	meter->client.levels(meter->client.context, levels, count);
}

/* Returns the bits in its macroblocks. */
static u64 add_up(struct kavc_measured *measured)
{
	u32 mbs = count_mbs(&measured->seen), sound;
	u64 qp_sum = 0, bits = 0;

	for (const struct kavc_seen_mb *mb = measured->mbs;
	     mb < measured->mbs + mbs; mb++) {
		for (int purpose = 0; purpose < KAVC_PURPOSES; purpose++) {
			measured->bits[purpose] += mb->bits[purpose];
			bits += mb->bits[purpose];
		}
		measured->kinds[mb->kind]++;
		measured->type = MAX(measured->type, mb->slice_type);
		qp_sum += mb->qp;
	}
	sound = mbs - measured->kinds[KAVC_KIND_LOST];
	measured->qp = sound ? (double)qp_sum / sound : 0;
	return bits;
}

static void drop_first(struct kavc_meter *meter)
{
	struct waiting *picture = STAILQ_FIRST(&meter->queue);

	STAILQ_REMOVE_HEAD(&meter->queue, link);
	meter->waiting_mbs -= count_mbs(&picture->measured.seen);
	meter->passed_on++;
	free(picture->pixels.plane[0]);
	free(picture);
}

static int pass_first_on(struct kavc_meter *meter)
{
	struct waiting *picture = STAILQ_FIRST(&meter->queue);
	const struct waiting *next = STAILQ_NEXT(picture, link);
	struct kavc_measured *measured = &picture->measured;
	u64 end = next ? next->measured.seen.cookie >> 1 : meter->sent;
	u64 in_mbs = add_up(measured);
	int status;

	/* Damage may hide from the cutter a start that the decoder finds. */
	end = MAX(end, meter->accounted + (in_mbs + 7) / 8);
	measured->total_bits = 8 * (end - meter->accounted);
	measured->header_bits = measured->total_bits - in_mbs;
	meter->accounted = end;
	status = meter->client.picture(meter->client.context, measured);
	drop_first(meter);
	return status;
}

static bool first_is_due(const struct kavc_meter *meter)
{
	u64 waiting = meter->begun - meter->passed_on;

	return waiting > 1 &&
	       (STAILQ_FIRST(&meter->queue)->out || waiting > MAX_WAITING ||
		meter->waiting_mbs > MAX_WAITING_MBS);
}

static int show(struct kavc_meter *meter, struct waiting *picture)
{
	const struct kavc_stream_format *format = &meter->decoder.event.format;
	const struct kavc_meter_client *client = &meter->client;
	struct kavc_measured *measured = &picture->measured;

	picture->out = true;
	measured->format = *format;
	if (measured->seen.cookie & HIDDEN)
		return KAVC_DONE;
	measured->frame = meter->frames;
	if (!client->wants_pixels ||
	    !client->wants_pixels(client->context, measured->number))
		return KAVC_DONE;
	if (kavc_picture_alloc(&picture->pixels, KAVC_LAYOUT_I420,
			       format->width, format->height))
		return KAVC_FAILED;
	if (kavc_decoder_copy_out(meter->decoder.core, &picture->pixels))
		return kavc_failed("cannot copy a frame out");
	measured->pixels = &picture->pixels;
	return KAVC_DONE;
}

static int take_frame(struct kavc_meter *meter)
{
	u64 cookie = meter->decoder.event.frame.cookie;
	struct waiting *picture = STAILQ_FIRST(&meter->queue);
	int status = KAVC_DONE;

	while (picture &&
	       (picture->out || picture->measured.seen.cookie != cookie))
		picture = STAILQ_NEXT(picture, link);
	if (picture) {
		status = show(meter, picture);
		picture = STAILQ_NEXT(picture, link);
	}
	if (picture && picture->measured.seen.second_field)
		status = status ?: show(meter, picture);
	meter->frames += !(cookie & HIDDEN);
	return status;
}

/* Until the decoder needs input, or is drained. */
static int work(struct kavc_meter *meter)
{
	struct kavc_process_decoder *decoder = &meter->decoder;

	for (;;) {
		kavc_decoder_next_event(decoder->core, &decoder->event);
		if (meter->out_of_memory)
			return kavc_failed("out of memory");
		while (first_is_due(meter))
			if (pass_first_on(meter))
				return KAVC_FAILED;

		switch (decoder->event.type) {
		case KAVC_EVENT_NEED_INPUT:
		case KAVC_EVENT_DRAINED:
			return KAVC_DONE;
		case KAVC_EVENT_BUSY:
			kavc_host_work(decoder->host);
			break;
		case KAVC_EVENT_FRAME:
			if (take_frame(meter))
				return KAVC_FAILED;
			kavc_decoder_release(decoder->core);
			break;
		case KAVC_EVENT_FORMAT:
			kavc_decoder_release(decoder->core);
			break;
		case KAVC_EVENT_FAILED:
			return kavc_failed("%s: %s", meter->name,
					   decoder->event.message);
		}
	}
}

static int send_piece(struct kavc_meter *meter, const u8 *data, size_t size,
		      bool hidden)
{
	u64 cookie = meter->start << 1 | (hidden ? HIDDEN : 0);

	meter->sent += size;
	for (size_t used = 0; used < size;) {
		used += kavc_decoder_send(meter->decoder.core, data + used,
					  size - used, cookie);
		if (work(meter))
			return KAVC_FAILED;
	}
	return KAVC_DONE;
}

int kavc_meter_send(struct kavc_meter *meter, const u8 *data, size_t size,
		    bool hidden)
{
	const struct kavc_syntax *syntax =
		kavc_coded_formats[meter->codec].syntax;
	bool has_picture;

	/* MPEG-4 without a VOP has H.263's pictures, as "short headers". */
	kavc_measure_picture_unit(syntax, data, size, &has_picture);
	if (!has_picture && meter->codec == KAVC_CODEC_MPEG4)
		syntax = &kavc_h263_syntax;
	for (size_t piece; size; data += piece, size -= piece) {
		piece = kavc_measure_picture_unit(syntax, data, size,
						  &has_picture);
		if (send_piece(meter, data, piece, hidden))
			return KAVC_FAILED;
		if (has_picture)
			meter->start = meter->sent;
	}
	return KAVC_DONE;
}

int kavc_meter_finish(struct kavc_meter *meter)
{
	int status;

	kavc_decoder_drain(meter->decoder.core);
	status = work(meter);
	while (!status && !STAILQ_EMPTY(&meter->queue))
		status = pass_first_on(meter);
	return status;
}

const char *kavc_meter_damage(const struct kavc_meter *meter)
{
	return kavc_decoder_damage(meter->decoder.core);
}

int kavc_meter_open(struct kavc_meter **result, enum kavc_codec codec,
		    const char *name, const struct kavc_meter_client *client)
{
	static const struct kavc_options observable = {
		.threads = 1, .cpu = KAVC_CPU_SCALAR
	};
	struct kavc_meter *meter = calloc(1, sizeof(*meter));
	int status;

	*result = meter;
	if (!meter)
		return kavc_failed("out of memory");
	meter->codec = codec;
	meter->name = name;
	meter->client = *client;
	meter->observer = (struct kavc_observer){ meter, begin_picture,
						  client->levels ? pass_levels :
								   NULL };
	STAILQ_INIT(&meter->queue);
	status = kavc_process_decoder_open(&meter->decoder, &observable, codec);
	if (!status)
		kavc_decoder_observe(meter->decoder.core, &meter->observer);
	return status;
}

void kavc_meter_close(struct kavc_meter *meter)
{
	if (!meter)
		return;
	kavc_process_decoder_close(&meter->decoder);
	while (!STAILQ_EMPTY(&meter->queue))
		drop_first(meter);
	free(meter);
}

int kavc_measure_stream(enum kavc_codec codec, const u8 *data, size_t size,
			const struct kavc_meter_client *client)
{
	struct kavc_meter *meter;
	int status = kavc_meter_open(&meter, codec, kavc_codec_name(codec),
				     client);

	status = status ?: kavc_meter_send(meter, data, size, false);
	status = status ?: kavc_meter_finish(meter);
	if (!status && kavc_meter_damage(meter))
		status = kavc_failed("a stream of %s is damaged: %s",
				     kavc_codec_name(codec),
				     kavc_meter_damage(meter));
	kavc_meter_close(meter);
	return status;
}
