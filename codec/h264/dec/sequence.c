// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The life of a picture: its start, its closing and its retirement (8.2). */
#include "codec/h264/dec/context.h"
#include "codec/h264/dec/observe.h"

/* Ends the current store. A field that is still alone stays so. */
static void close_store(struct kavc_dpb *dpb)
{
	struct kavc_store *store = dpb->current;

	if (!store)
		return;
	if (store->coded != KAVC_BOTH_FIELDS)
		kavc_frame_fill_field(store->frame,
				      store->coded == KAVC_TOP_FIELD);
	kavc_dpb_close_store(dpb);
}

bool kavc_close_picture(struct kavc_h264_decoder *decoder)
{
	struct kavc_stream *stream = &decoder->stream;
	struct kavc_current *current = &stream->current;

	if (!current->picture)
		return true;
	if (!kavc_release_slice(decoder, S32_MAX))
		return false;
	kavc_dec_picture_close(current->picture);
	current->picture = NULL;

	if (current->id.reference)
		kavc_dpb_mark(&stream->dpb, &decoder->sps, &current->id,
			      &current->marking);
	if (current->marking.resets)
		stream->recovery.has_poc = false;
	if (stream->dpb.current->coded == KAVC_BOTH_FIELDS)
		close_store(&stream->dpb);
	return true;
}

bool kavc_flush_pictures(struct kavc_h264_decoder *decoder)
{
	if (!kavc_close_picture(decoder))
		return false;
	decoder->stream.current.joinable = false;
	close_store(&decoder->stream.dpb);
	kavc_dpb_flush(&decoder->stream.dpb);
	return true;
}

/* 3.30: a reference field does not pair with an earlier one that is none. */
static bool is_second_field(const struct kavc_h264_decoder *decoder)
{
	const struct kavc_store *store = decoder->stream.dpb.current;
	const struct kavc_picture_id *first = &decoder->stream.current.id;
	const struct kavc_picture_id *id = &decoder->header.id;

	return store && (store->coded ^ id->fields) == KAVC_BOTH_FIELDS &&
	       !id->idr && id->frame_num == store->frame_num &&
	       (first->reference || !id->reference) &&
	       !memcmp(decoder->header.sps, &decoder->sps,
		       sizeof(decoder->sps));
}

/* Returns whether the pictures so far can no longer serve as references. */
static bool activate_sps(struct kavc_h264_decoder *decoder,
			 const struct kavc_sps *sps)
{
	struct kavc_stream *stream = &decoder->stream;
	struct kavc_geometry before, after;
	struct kavc_stream_format format = { 0 };
	bool afresh = !stream->sequence;

	if (!afresh && !memcmp(sps, &decoder->sps, sizeof(*sps)))
		return false;
	kavc_geometry_of(&before, &decoder->sps);
	kavc_geometry_of(&after, sps);
	afresh |= !kavc_same_geometry(&before, &after) ||
		  sps->frame_mbs_only_flag != decoder->sps.frame_mbs_only_flag;
	if (afresh)
		kavc_frame_put(&stream->dpb.last_reference);

	kavc_sps_format(sps, &format);
	if (!kavc_same_format(&format, &stream->format))
		kavc_dpb_flush(&stream->dpb);
	stream->format = format;
	stream->has_format = true;
	memcpy(&decoder->sps, sps, sizeof(*sps));
	kavc_dpb_set_output_rule(&stream->dpb, sps);
	if (decoder->config.limit_delay &&
	    decoder->config.max_delay < (u32)stream->dpb.rule.max_waiting)
		stream->dpb.rule.max_waiting = decoder->config.max_delay;
	return afresh;
}

/* Before a frame or first field. Returns whether pictures have been lost. */
static bool prepare_dpb(struct kavc_h264_decoder *decoder)
{
	const struct kavc_slice_header *header = &decoder->header;
	struct kavc_stream *stream = &decoder->stream;
	struct kavc_dpb *dpb = &stream->dpb;
	bool afresh;

	if (header->marking.no_output_of_prior_pics_flag)
		kavc_dpb_withdraw(dpb);
	afresh = activate_sps(decoder, header->sps);
	if (!afresh && !header->id.idr)
		return kavc_dpb_fill_gap(dpb, &decoder->sps,
					 header->id.frame_num) &&
		       !decoder->sps.gaps_in_frame_num_allowed;

	kavc_dpb_forget(dpb);
	kavc_dpb_flush(dpb);
	dpb->poc = (struct kavc_poc_state){ 0 };
	dpb->rule.restarted = true;
	stream->recovery.began = 0;
	stream->recovery.has_poc = false;
	stream->recovery.at_start = !header->id.idr;
	return false;
}

static enum kavc_field_order
field_order(const struct kavc_h264_decoder *decoder, const s32 *poc)
{
	const struct kavc_slice_header *header = &decoder->header;
	enum kavc_field_order order = KAVC_PROGRESSIVE;

	if (decoder->sps.frame_mbs_only_flag)
		return order;
	if (header->id.fields != KAVC_BOTH_FIELDS)
		return header->id.fields == KAVC_TOP_FIELD ? KAVC_TOP_FIRST :
							     KAVC_BOTTOM_FIRST;
	if (poc[0] != poc[1] || header->mbaff)
		order = poc[0] <= poc[1] ? KAVC_TOP_FIRST : KAVC_BOTTOM_FIRST;
	kavc_sei_field_order(&decoder->stream.sei, &decoder->sps, &order);
	return order;
}

static void describe_frame(struct kavc_h264_decoder *decoder,
			   struct kavc_store *store)
{
	const struct kavc_slice_header *header = &decoder->header;
	const struct kavc_stream *stream = &decoder->stream;
	struct kavc_frame *frame = store->frame;

	frame->field_pictures = header->id.fields != KAVC_BOTH_FIELDS;
	frame->mbaff = header->mbaff;
	frame->sequence = stream->sequence;
	frame->format = stream->format;
	frame->crop_left = decoder->sps.crop_left;
	frame->crop_top = decoder->sps.crop_top;
	frame->info.cookie = decoder->input.cookie;
	frame->info.field_order = field_order(decoder, store->poc);
	frame->info.key = header->id.idr || (header->type == KAVC_SLICE_I &&
					     stream->sei.recovery_point &&
					     !stream->sei.recovery_frame_cnt);
}

static void take_sources(struct kavc_dec_picture *picture, struct kavc_dpb *dpb)
{
	int slot;

	picture->history.stand_ins = BIT(KAVC_SLOT_MISSING);
	for (slot = 0; slot < KAVC_DPB_SLOTS; slot++) {
		const struct kavc_store *store = &dpb->stores[slot];

		if (!kavc_store_is_reference(store))
			continue;
		picture->sources[slot] = kavc_frame_get(store->frame);
		picture->history.stand_ins |= store->non_existing << slot;
	}
	picture->conceal_from = kavc_frame_get(dpb->last_reference);
}

/* Puts a picture of @geometry first on the idle list. */
static bool reserve_picture(struct kavc_h264_decoder *decoder,
			    const struct kavc_geometry *geometry)
{
	struct kavc_dec_picture *picture;

	while ((picture = decoder->idle_pictures)) {
		if (kavc_same_geometry(&picture->geometry, geometry))
			return true;
		decoder->idle_pictures = picture->next;
		kavc_dec_picture_free(picture);
	}
	decoder->idle_pictures = kavc_dec_picture_alloc(&decoder->scheduler,
							decoder->config.cpu,
							geometry);
	return decoder->idle_pictures;
}

static struct kavc_dec_picture *
launch_picture(struct kavc_h264_decoder *decoder)
{
	struct kavc_dec_picture *picture = decoder->idle_pictures;
	struct kavc_dec_picture **link = &decoder->stream.in_flight;

	decoder->idle_pictures = picture->next;
	picture->next = NULL;
	while (*link)
		link = &(*link)->next;
	*link = picture;
	decoder->stream.in_flight_count++;
	return picture;
}

static void make_current(struct kavc_current *current,
			 struct kavc_dec_picture *picture,
			 const struct kavc_slice_header *header)
{
	current->picture = picture;
	memcpy(&current->id, &header->id, sizeof(header->id));
	current->marking = header->marking;
	current->pps_id = header->pps->id;
	current->first_unit = header->first_mb_in_slice;
	current->joinable = true;
	current->free_from = 0;
}

/* Opens a store with a new frame. Returns false if there is no memory. */
static bool open_frame(struct kavc_h264_decoder *decoder,
		       const struct kavc_geometry *geometry, bool *after_loss)
{
	struct kavc_dpb *dpb = &decoder->stream.dpb;
	struct kavc_frame *frame;

	close_store(dpb);
	*after_loss = prepare_dpb(decoder);
	frame = kavc_frame_take(&decoder->frames, geometry);
	if (frame)
		kavc_dpb_open_store(dpb, frame, decoder->header.id.frame_num);
	return frame;
}

static void tell_observer(const struct kavc_h264_decoder *decoder,
			  struct kavc_dec_picture *picture, bool second)
{
	struct kavc_seen_picture seen = {
		.cookie = decoder->input.cookie,
		.type = kavc_type_of_slice(decoder->header.type),
		.second_field = second,
		.width_mbs = picture->canvas.width_mbs,
		.height_mbs = picture->canvas.height_mbs,
		.left = decoder->sps.crop_left,
		.top = decoder->sps.crop_top,
	};

	if (picture->fields != KAVC_BOTH_FIELDS)
		seen.part = picture->fields == KAVC_TOP_FIELD ?
				    KAVC_PART_TOP :
				    KAVC_PART_BOTTOM;
	picture->observer = decoder->observer;
	picture->seen = decoder->observer->begin(decoder->observer->context,
						 &seen);
}

bool kavc_start_picture(struct kavc_h264_decoder *decoder)
{
	const struct kavc_slice_header *header = &decoder->header;
	struct kavc_stream *stream = &decoder->stream;
	bool second = is_second_field(decoder), after_loss = false;
	struct kavc_dec_picture *picture;
	struct kavc_geometry geometry;
	struct kavc_store *store;

	/* Each frame on the output list is memory that a slow client pins. */
	if (stream->in_flight_count >= decoder->max_pictures ||
	    stream->dpb.output_count >= decoder->max_pictures)
		return false;
	kavc_geometry_of(&geometry, header->sps);
	if (!reserve_picture(decoder, &geometry) ||
	    (!second && !open_frame(decoder, &geometry, &after_loss))) {
		kavc_note_no_memory(decoder);
		return false;
	}

	stream->sequence++;
	store = stream->dpb.current;
	store->coded |= header->id.fields;
	store->frame->undecided++;
	kavc_derive_poc(&stream->dpb.poc, &decoder->sps, &header->id,
			store->poc);
	if (!second)
		describe_frame(decoder, store);

	picture = launch_picture(decoder);
	kavc_dec_picture_begin(picture, store->frame, header, stream->sequence);
	if (KAVC_HAS_HOOKS && decoder->observer)
		tell_observer(decoder, picture, second);
	take_sources(picture, &stream->dpb);
	picture->history.after_loss = after_loss;
	kavc_track_recovery(decoder, picture);
	make_current(&stream->current, picture, header);
	stream->sei = (struct kavc_sei){ 0 };
	return true;
}

void kavc_recycle_picture(struct kavc_h264_decoder *decoder)
{
	struct kavc_stream *stream = &decoder->stream;
	struct kavc_dec_picture *picture = stream->in_flight;

	stream->in_flight = picture->next;
	stream->in_flight_count--;
	picture->frame->undecided--;
	kavc_dec_picture_end(picture);
	picture->next = decoder->idle_pictures;
	decoder->idle_pictures = picture;
}

/* A field that is yet to come, or never does, counts as concealed. */
static void count_picture(const struct kavc_dec_picture *picture)
{
	struct kavc_frame *frame = picture->frame;
	u32 mbs = frame->geometry.width_mbs * frame->geometry.height_mbs;

	kavc_tally_add(&frame->tally, &picture->state.tally);
	frame->info.stats = kavc_tally_stats(&frame->tally, mbs);
	frame->info.type = kavc_max(frame->info.type, picture->state.type);
}

void kavc_retire_pictures(struct kavc_h264_decoder *decoder)
{
	struct kavc_stream *stream = &decoder->stream;
	struct kavc_dec_picture *picture;

	while ((picture = stream->in_flight)) {
		bool finished;

		kavc_lock(decoder->scheduler.host);
		finished = picture->state.finished;
		kavc_unlock(decoder->scheduler.host);
		if (!finished)
			return;
		/* Every macroblock is there: no need to see the next picture. */
		if (picture == stream->current.picture)
			kavc_close_picture(decoder);
		kavc_judge_picture(decoder, picture);
		count_picture(picture);
		kavc_recycle_picture(decoder);
	}
}
