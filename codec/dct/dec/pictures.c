// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Frames and their order: references, field pairs and the queue for output. */
#include "codec/dct/dec/context.h"

#define CACHE_LINE 64

static size_t frame_size(const struct kavc_planes *planes)
{
	return planes->stride * planes->height * 3 / 2;
}

static void free_frame(struct kavc_dct_decoder *dec,
		       struct kavc_dct_frame *frame)
{
	kavc_free(dec->scheduler.host, frame->planes.luma,
		  frame_size(&frame->planes));
	frame->planes = (struct kavc_planes){ 0 };
}

static size_t records_size(const struct kavc_dct_decoder *dec)
{
	return dec->work_width_mbs * dec->work_height_mbs * sizeof(*dec->mbs);
}

static size_t work_size(const struct kavc_dct_decoder *dec)
{
	return records_size(dec) +
	       dec->work_width_mbs *
		       (dec->work_height_mbs * dec->syntax->mb_bytes +
			dec->syntax->column_bytes);
}

void kavc_dct_free_frames(struct kavc_dct_decoder *dec)
{
	int i;

	for (i = 0; i < KAVC_DCT_FRAMES; i++)
		free_frame(dec, &dec->frames[i]);
	kavc_free(dec->scheduler.host, dec->mbs, work_size(dec));
}

static bool fits_format(const struct kavc_dct_decoder *dec,
			const struct kavc_dct_frame *frame)
{
	return frame && frame->planes.width == dec->format.coded_width &&
	       frame->planes.height == dec->format.coded_height;
}

static bool provide_work(struct kavc_dct_decoder *dec)
{
	int width_mbs = dec->format.coded_width / 16;
	int height_mbs = dec->format.coded_height / 16;

	if (dec->mbs && dec->work_width_mbs == width_mbs &&
	    dec->work_height_mbs == height_mbs)
		return true;
	kavc_free(dec->scheduler.host, dec->mbs, work_size(dec));
	dec->work_width_mbs = width_mbs;
	dec->work_height_mbs = height_mbs;
	dec->mbs = kavc_alloc(dec->scheduler.host, work_size(dec));
	if (dec->mbs)
		dec->work = (u8 *)dec->mbs + records_size(dec);
	return dec->mbs;
}

static bool is_in_use(const struct kavc_dct_stream *stream,
		      const struct kavc_dct_frame *frame)
{
	int i;

	for (i = 0; i < stream->queued; i++)
		if (stream->queue[i] == frame)
			return true;
	return frame == stream->anchors[0] || frame == stream->anchors[1];
}

/* One is free. Returns NULL if memory is short. */
static struct kavc_dct_frame *provide_frame(struct kavc_dct_decoder *dec)
{
	struct kavc_planes planes = { .width = dec->format.coded_width,
				      .height = dec->format.coded_height };
	struct kavc_dct_frame *chosen = NULL, *frame;

	for (frame = dec->frames; frame < dec->frames + KAVC_DCT_FRAMES;
	     frame++) {
		if (is_in_use(&dec->stream, frame))
			continue;
		if (!fits_format(dec, frame))
			free_frame(dec, frame);
		if (!fits_format(dec, chosen))
			chosen = frame;
	}
	if (chosen->planes.luma)
		return chosen;
	/* An odd number of cache lines spreads a block over all sets. */
	planes.stride = ALIGN(planes.width, CACHE_LINE) | CACHE_LINE;
	planes.luma = kavc_alloc(dec->scheduler.host, frame_size(&planes));
	if (!planes.luma)
		return NULL;
	planes.chroma = planes.luma + planes.stride * planes.height;
	chosen->planes = planes;
	return chosen;
}

static struct kavc_dct_reference view_of(struct kavc_dct_decoder *dec,
					 const struct kavc_dct_frame *frame,
					 enum kavc_structure structure)
{
	struct kavc_planes planes;

	if (!frame)
		return (struct kavc_dct_reference){
			{ dec->grey, dec->grey, 0, 16, 16 }, true
		};
	planes = frame->planes;
	if (structure != KAVC_WHOLE_FRAME) {
		planes.luma += structure * planes.stride;
		planes.chroma += structure * planes.stride;
		planes.stride *= 2;
		planes.height /= 2;
	}
	return (struct kavc_dct_reference){ planes, frame->info.damaged ||
							    frame->outdated };
}

static void set_references(struct kavc_dct_decoder *dec)
{
	const struct kavc_dct_stream *stream = &dec->stream;
	struct kavc_dct_picture *picture = &dec->picture;
	enum kavc_structure own = picture->header.structure;
	enum kavc_structure other = kavc_other_field(own);
	const struct kavc_dct_frame *after = stream->anchors[1];
	int structure;

	if (after == stream->current)
		after = NULL;
	for (structure = 0; structure <= KAVC_WHOLE_FRAME; structure++) {
		picture->refs[0][structure] = view_of(dec, stream->anchors[0],
						      structure);
		picture->refs[1][structure] = view_of(dec, after, structure);
	}
	picture->stand_in = picture->refs[!stream->anchors[0]][own].planes;
	if (!stream->second_field || after)
		return;
	picture->refs[0][other] = view_of(dec, stream->current, other);
	if (!stream->anchors[0])
		picture->stand_in = picture->refs[0][other].planes;
}

static void set_picture(struct kavc_dct_decoder *dec,
			const struct kavc_dct_header *header)
{
	struct kavc_dct_picture *picture = &dec->picture;

	picture->header = *header;
	picture->planes =
		view_of(dec, dec->stream.current, header->structure).planes;
	picture->width_mbs = picture->planes.width / 16;
	picture->mb_count = picture->width_mbs * (picture->planes.height / 16);
	picture->phase = KAVC_PHASE_CLEARING;
	picture->cursor =
		(struct kavc_dct_cursor){ .bits.position = dec->header_bits,
					  .resume = dec->header_bits,
					  .allowance = 2 * picture->mb_count };
	picture->fault = NULL;
	picture->tainted = false;
	picture->ledger.mbs = NULL;
	set_references(dec);
}

static void make_up_second_field(struct kavc_dct_decoder *dec)
{
	struct kavc_dct_header header = dec->picture.header;

	header.structure = kavc_other_field(header.structure);
	set_picture(dec, &header);
	dec->picture.cursor.allowance = 0;
	dec->picture.fault = "a field is missing";
	kavc_dct_start_task(dec);
}

static void queue_held_frame(struct kavc_dct_stream *stream)
{
	if (stream->holding)
		stream->queue[stream->queued++] = stream->anchors[1];
	stream->holding = false;
}

bool kavc_dct_flush(struct kavc_dct_decoder *dec)
{
	struct kavc_dct_stream *stream = &dec->stream;

	/* After a failure, a picture may be left half done. */
	if (stream->current && dec->picture.phase == KAVC_PHASE_DONE) {
		make_up_second_field(dec);
		return false;
	}
	queue_held_frame(stream);
	return true;
}

static bool is_second_field(const struct kavc_dct_decoder *dec)
{
	const struct kavc_dct_header *first = &dec->picture.header;

	return dec->header.structure == kavc_other_field(first->structure) &&
	       dec->header.number == first->number &&
	       (dec->header.type == KAVC_PICTURE_B) ==
		       (first->type == KAVC_PICTURE_B) &&
	       fits_format(dec, dec->stream.current);
}

/* It is shown before the key picture at which decoding began. */
static bool lacks_its_past(const struct kavc_dct_decoder *dec)
{
	const struct kavc_dct_stream *stream = &dec->stream;

	return dec->header.type == KAVC_PICTURE_B &&
	       (!stream->anchors[1] ||
		(!stream->anchors[0] && !dec->header.closed));
}

static bool start_frame(struct kavc_dct_decoder *dec)
{
	struct kavc_dct_stream *stream = &dec->stream;
	enum kavc_picture_type type = dec->header.type;
	struct kavc_dct_frame *frame;

	if (type != KAVC_PICTURE_B) {
		queue_held_frame(stream);
		stream->anchors[0] = stream->anchors[1];
		stream->anchors[1] = NULL;
	}
	frame = provide_work(dec) ? provide_frame(dec) : NULL;
	if (!frame) {
		kavc_dct_note_no_memory(dec);
		return false;
	}
	frame->format = dec->format;
	frame->info = (struct kavc_frame_info){
		.cookie = dec->unit.cookie,
		.type = type,
		.field_order = dec->header.field_order,
		.key = type == KAVC_PICTURE_I,
	};
	frame->quant_sum = 0;
	frame->outdated = false;
	stream->current = frame;
	if (type != KAVC_PICTURE_B)
		stream->anchors[1] = frame;
	return true;
}

static void tell_observer(struct kavc_dct_decoder *dec)
{
	static const enum kavc_frame_part parts[] = {
		[KAVC_TOP_FIELD] = KAVC_PART_TOP,
		[KAVC_BOTTOM_FIELD] = KAVC_PART_BOTTOM,
		[KAVC_WHOLE_FRAME] = KAVC_PART_FRAME,
	};
	struct kavc_dct_picture *picture = &dec->picture;
	const struct kavc_seen_picture seen = {
		.cookie = dec->unit.cookie,
		.type = picture->header.type,
		.part = parts[picture->header.structure],
		.second_field = dec->stream.second_field,
		.width_mbs = picture->width_mbs,
		.height_mbs = picture->mb_count / picture->width_mbs,
	};

	picture->ledger.mbs = dec->observer->begin(dec->observer->context,
						   &seen);
	picture->ledger.position = dec->header_bits;
}

bool kavc_dct_start_picture(struct kavc_dct_decoder *dec)
{
	struct kavc_dct_stream *stream = &dec->stream;

	if (stream->current && !is_second_field(dec)) {
		make_up_second_field(dec);
		return false;
	}
	if (!stream->current) {
		/* With workers, the client copies one frame meanwhile. */
		if (stream->queued > (dec->config.threads > 1 ? 1 : 0))
			return false;
		if (!fits_format(dec, stream->anchors[1])) {
			queue_held_frame(stream);
			memset(stream->anchors, 0, sizeof(stream->anchors));
		}
		if (lacks_its_past(dec)) {
			dec->unit.state = KAVC_UNIT_UNWANTED;
			return true;
		}
		if (!start_frame(dec))
			return false;
	}
	set_picture(dec, &dec->header);
	if (KAVC_HAS_HOOKS && dec->observer)
		tell_observer(dec);
	dec->unit.state = KAVC_UNIT_DECODING;
	kavc_dct_start_task(dec);
	return true;
}

void kavc_dct_finish_picture(struct kavc_dct_decoder *dec)
{
	const struct kavc_dct_picture *picture = &dec->picture;
	const struct kavc_dct_header *header = &picture->header;
	struct kavc_dct_stream *stream = &dec->stream;
	struct kavc_dct_frame *frame = stream->current;
	struct kavc_picture_stats *stats = &frame->info.stats;
	u32 mbs = stats->intra_mbs + stats->inter_mbs + stats->skipped_mbs;

	if (picture->fault || picture->tainted) {
		kavc_dct_note_damage(dec,
				     picture->fault ?:
					     "a reference picture is missing");
		frame->info.damaged = true;
	}
	frame->info.type = kavc_max(frame->info.type, header->type);
	stream->second_field = header->structure != KAVC_WHOLE_FRAME &&
			       !stream->second_field;
	if (stream->second_field)
		return;

	stats->qp = mbs ? (frame->quant_sum + mbs / 2) / mbs : 0;
	stream->current = NULL;
	if (header->type != KAVC_PICTURE_B && header->reordered &&
	    !(dec->config.limit_delay && !dec->config.max_delay))
		stream->holding = true;
	else
		stream->queue[stream->queued++] = frame;
}
