// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Which frames are damaged. Damage passes to every picture that predicts from
 * it, until an IDR picture or a recovery point (D.2.8). It is judged in
 * decoding order, so the verdict is the same for any number of threads.
 */
#include "codec/h264/dec/context.h"

void kavc_track_recovery(struct kavc_h264_decoder *decoder,
			 struct kavc_dec_picture *picture)
{
	const struct kavc_slice_header *header = &decoder->header;
	struct kavc_stream *stream = &decoder->stream;
	struct kavc_recovery *recovery = &stream->recovery;
	s32 poc = kavc_poc_of(stream->dpb.current->poc, header->id.fields);
	u32 frame_num_mask = BIT(decoder->sps.log2_max_frame_num) - 1;
	bool recovered;

	if (stream->sei.recovery_point &&
	    (!recovery->began || !stream->sei.recovery_frame_cnt)) {
		recovery->began = stream->sequence;
		recovery->frame_num = header->id.frame_num;
		recovery->frame_count = stream->sei.recovery_frame_cnt;
	}
	recovered = recovery->began && header->id.reference &&
		    ((header->id.frame_num - recovery->frame_num) &
		     frame_num_mask) >= recovery->frame_count;
	if (recovered) {
		picture->history.recovers_from = recovery->began;
		recovery->began = 0;
		recovery->at_start &= !recovery->has_poc;
	}
	/* Decoding may also begin at an I picture that nothing announces. */
	if (recovered ||
	    (recovery->at_start && !recovery->has_poc && picture->intra)) {
		recovery->has_poc = true;
		recovery->poc = poc;
	}

	picture->history.leading = recovery->has_poc && poc < recovery->poc;
	if (picture->frame->sequence == stream->sequence)
		picture->frame->expendable = picture->history.leading &&
					     recovery->at_start;
}

static bool used_bad_reference(const struct kavc_recovery *recovery,
			       const struct kavc_dec_picture *picture)
{
	const struct kavc_picture_history *history = &picture->history;
	u64 pics;

	if (history->sequence == recovery->healed_before)
		return false;
	for (pics = picture->state.pics_used; pics; pics &= pics - 1) {
		int slot = __builtin_ctzll(pics) / 2;
		const struct kavc_frame *source = picture->sources[slot];

		if (history->stand_ins & BIT(slot))
			return true;
		if (source->info.damaged &&
		    (history->leading ||
		     source->sequence >= recovery->healed_before))
			return true;
	}
	return false;
}

void kavc_judge_picture(struct kavc_h264_decoder *decoder,
			const struct kavc_dec_picture *picture)
{
	struct kavc_recovery *recovery = &decoder->stream.recovery;
	const struct kavc_picture_history *history = &picture->history;
	struct kavc_frame *frame = picture->frame;

	if (history->after_loss) {
		kavc_note_damage(decoder, "a picture is missing");
		recovery->last_fault = history->sequence - 1;
	}
	if (picture->state.damage) {
		kavc_note_damage(decoder, picture->state.damage);
		recovery->last_fault = history->sequence;
		frame->info.damaged = true;
	}
	if (picture->state.stray_slice)
		kavc_note_damage(decoder,
				 "a slice repeats part of its picture");

	if (history->recovers_from > recovery->last_fault)
		recovery->healed_before = history->sequence;
	if (used_bad_reference(recovery, picture)) {
		frame->info.damaged = true;
		if (!frame->expendable)
			kavc_note_damage(decoder,
					 "a reference picture is missing");
	}
}
