// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Takes the client's bytes, and hands on each NAL unit whole or in part. */
#include "codec/h264/dec/context.h"

/* What is kept of a unit that is no slice. No parameter set comes near it. */
#define BASE_UNIT_SIZE (256 * 1024)

/* One kavc_decoder_send() takes so many steps at most, each within one unit. */
#define SEND_STEPS 32
#define STEP_BYTES (16 * 1024)

static_assert(STEP_BYTES < BASE_UNIT_SIZE,
	      "a unit's type is known before its size matters");
static_assert(3 * KAVC_DECODER_MAX_PIXELS + BASE_UNIT_SIZE <=
		      KAVC_BITS_MAX_SIZE,
	      "the bit reader can span any unit");

static bool is_slice(const struct kavc_nal *nal)
{
	return nal->size && (kavc_nal_type(nal) == KAVC_NAL_SLICE ||
			     kavc_nal_type(nal) == KAVC_NAL_IDR);
}

/* A slice gets twice what I_PCM takes for the largest picture announced. */
static u32 max_unit_size(const struct kavc_h264_decoder *decoder,
			 const struct kavc_nal *nal)
{
	u32 pixels = min_t(u32, decoder->sets.max_pixels,
			   decoder->config.max_pixels);

	return BASE_UNIT_SIZE + (is_slice(nal) ? 3 * pixels : 0);
}

static enum kavc_slice_state state_of(struct kavc_h264_decoder *decoder,
				      const struct kavc_slice *slice)
{
	enum kavc_slice_state state;

	kavc_lock(decoder->scheduler.host);
	state = slice->state;
	kavc_unlock(decoder->scheduler.host);
	return state;
}

/* Lets the open slice see its new bytes, or with @ended that none will come. */
static void feed_open_slice(struct kavc_h264_decoder *decoder, bool ended)
{
	struct kavc_slice *slice = decoder->input.open_slice;
	bool starved;

	kavc_lock(decoder->scheduler.host);
	WRITE_ONCE(slice->open, !ended);
	starved = slice->state == KAVC_SLICE_STARVED;
	if (starved)
		slice->state = KAVC_SLICE_RUNNING;
	kavc_unlock(decoder->scheduler.host);
	if (starved)
		kavc_slice_submit(slice);
}

static void end_unit(struct kavc_h264_decoder *decoder)
{
	struct kavc_input *input = &decoder->input;

	if (input->open_slice)
		feed_open_slice(decoder, true);
	input->open_slice = NULL;
	input->waiting = false;
	input->discarding = false;
	input->ended = input->nal.size;
	input->offered = 0;
}

static void make_room(struct kavc_h264_decoder *decoder, struct kavc_nal *nal)
{
	int error = kavc_nal_grow(decoder->scheduler.host, nal,
				  max_unit_size(decoder, nal));

	if (error == -ENOMEM) {
		kavc_note_no_memory(decoder);
	} else if (error) {
		if (is_slice(nal))
			kavc_note_damage(decoder,
					 "a slice is larger than any picture");
		decoder->input.discarding = true;
	}
}

/* Takes bytes as far as the end of a unit, at most. */
static void collect(struct kavc_h264_decoder *decoder, const u8 *data,
		    size_t size, size_t *used, u64 cookie)
{
	struct kavc_input *input = &decoder->input;
	struct kavc_nal *nal = &input->nal, no_room = { 0 };
	enum kavc_split_stop stop;

	if (input->open_slice) {
		enum kavc_slice_state state = state_of(decoder,
						       input->open_slice);

		nal = state == KAVC_SLICE_RUNNING ? &no_room :
						    &input->open_slice->nal;
		input->discarding |= state == KAVC_SLICE_IDLE;
	} else if (!nal->size) {
		input->cookie = cookie;
	}

	input->stream.max_room = max_unit_size(decoder, nal);
	stop = kavc_split_bytestream(&input->stream,
				     input->discarding ? NULL : nal, data, size,
				     used);
	if (input->stream.stray)
		kavc_note_damage(decoder,
				 "there are bytes outside any NAL unit");
	if (stop == KAVC_SPLIT_UNIT_ENDED)
		end_unit(decoder);
	else if (stop == KAVC_SPLIT_NO_ROOM && nal == &no_room)
		input->waiting = true;
	else if (stop == KAVC_SPLIT_NO_ROOM)
		make_room(decoder, nal);
}

/*
 * For a pause: does what can be done with the unit as far as it goes. No more
 * input is taken until then, so that the outcome does not depend on timing.
 */
static bool offer_unit(struct kavc_h264_decoder *decoder)
{
	struct kavc_input *input = &decoder->input;
	struct kavc_slice *slice = input->open_slice;
	u32 size = slice ? slice->nal.size : input->nal.size;

	if (size > input->offered) {
		if (slice)
			feed_open_slice(decoder, false);
		else if (!kavc_act_on_unit(decoder, false))
			return false;
		input->offered = size;
	}
	return kavc_release_slice(decoder, S32_MAX);
}

bool kavc_advance(struct kavc_h264_decoder *decoder)
{
	struct kavc_stream *stream = &decoder->stream;
	struct kavc_input *input = &decoder->input;

	kavc_retire_pictures(decoder);
	if (input->ended && !stream->error) {
		if (!kavc_act_on_unit(decoder, true))
			return false;
		input->ended = false;
		input->header_ready = false;
		input->nal.size = 0;
	}
	if (input->pausing && !stream->error) {
		if (!offer_unit(decoder))
			return false;
		input->pausing = false;
	}
	if (stream->draining || stream->error) {
		end_unit(decoder);
		kavc_flush_pictures(decoder);
		return false;
	}
	if (input->waiting)
		input->waiting = state_of(decoder, input->open_slice) ==
				 KAVC_SLICE_RUNNING;
	return !input->waiting;
}

size_t kavc_h264_send(void *state, const u8 *data, size_t size, u64 cookie)
{
	struct kavc_h264_decoder *decoder = state;
	bool hungry = kavc_advance(decoder);
	u64 sequence = decoder->stream.sequence;
	int steps = SEND_STEPS;
	size_t used = 0;

	/* The start of a picture may cost an allocation, so it ends the call. */
	while (hungry && used < size && steps-- &&
	       decoder->stream.sequence == sequence) {
		collect(decoder, data, min_t(size_t, size, used + STEP_BYTES),
			&used, cookie);
		kavc_yield();
		hungry = kavc_advance(decoder);
	}
	return used;
}

void kavc_h264_pause(void *state)
{
	struct kavc_h264_decoder *decoder = state;

	decoder->input.pausing = true;
	kavc_advance(decoder);
}

void kavc_h264_drain(void *state)
{
	struct kavc_h264_decoder *decoder = state;

	end_unit(decoder);
	decoder->input.stream = (struct kavc_bytestream){ 0 };
	decoder->input.pausing = false;
	decoder->stream.draining = true;
	kavc_advance(decoder);
}
