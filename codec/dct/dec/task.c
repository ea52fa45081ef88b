// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Takes a picture through its batches, and conceals what they leave out. */
#include "codec/core/isa.h"
#include "codec/dct/dec/batch.h"

#define STEPS_PER_TASK 24
/* In one step. */
#define RECORDS_CLEARED 32768
#define RECORDS_COUNTED 4096
#define MBS_CONCEALED 64

static void clear_records(struct kavc_dct_decoder *dec)
{
	struct kavc_dct_picture *picture = &dec->picture;
	struct kavc_dct_cursor *cursor = &picture->cursor;
	int count = kavc_min(picture->mb_count - cursor->mb, RECORDS_CLEARED);

	memset(dec->mbs + cursor->mb, 0, count * sizeof(*dec->mbs));
	cursor->mb += count;
	if (cursor->mb < picture->mb_count)
		return;
	cursor->mb = 0;
	picture->phase = cursor->allowance ? KAVC_PHASE_DECODING :
					     KAVC_PHASE_CONCEALING;
}

static void end_decoding(struct kavc_dct_decoder *dec)
{
	struct kavc_dct_picture *picture = &dec->picture;
	struct kavc_bit_reader *bits = &picture->cursor.bits;
	u32 tail = dec->unit.followed ? 8 * KAVC_START_CODE_TAIL : 0;
	u32 end = picture->fault ? bits->end - tail : bits->position;

	picture->bytes = DIV_ROUND_UP(end, 8);
	dec->stream.current->info.stats.bytes += picture->bytes;
	picture->cursor.mb = 0;
	picture->phase = KAVC_PHASE_CONCEALING;
}

/*
 * What was misread may have held the next segment's start, so the search goes
 * back; but not for ever, since a stream can be made of false starts.
 */
static void lose_track(struct kavc_dct_cursor *cursor)
{
	struct kavc_bit_reader *bits = &cursor->bits;

	if (cursor->reread < bits->end) {
		cursor->reread += bits->position - cursor->resume;
		bits->position = cursor->resume;
	}
	bits->failed = false;
	cursor->seeking = true;
}

/* Returns false if the unit must grow first. */
static bool decode_batch(struct kavc_dct_decoder *dec)
{
	const struct kavc_dct_syntax *syntax = dec->syntax;
	struct kavc_dct_picture *picture = &dec->picture;
	struct kavc_dct_cursor *cursor = &picture->cursor, before = *cursor;
	u8 *own_cursor = (u8 *)dec + syntax->cursor_offset;
	u8 own_before[KAVC_DCT_CURSOR_BYTES];
	enum kavc_dct_outcome outcome;

	memcpy(own_before, own_cursor, syntax->cursor_size);
	kavc_section_begin(dec->config.cpu);
	outcome = syntax->decode_batch(dec);
	kavc_section_end(dec->config.cpu);

	if (outcome == KAVC_BATCH_FAULT || outcome == KAVC_BATCH_EXHAUSTED) {
		memset(dec->blocks, 0, sizeof(dec->blocks));
		if (!picture->whole) {
			*cursor = before;
			memcpy(own_cursor, own_before, syntax->cursor_size);
			return false;
		}
		kavc_dct_note_fault(picture, outcome == KAVC_BATCH_FAULT ?
						     dec->why :
						     "a picture is cut short");
	}
	if (outcome == KAVC_BATCH_EXHAUSTED ||
	    (outcome == KAVC_BATCH_COMPLETE && !picture->fault)) {
		end_decoding(dec);
	} else if (cursor->allowance < 0) {
		kavc_dct_note_fault(picture, "macroblocks are repeated");
		end_decoding(dec);
	} else if (outcome != KAVC_BATCH_MORE) {
		lose_track(cursor);
	}
	return true;
}

/* Without a vector of its own, it moves as the macroblock above. */
static noinline void conceal_mb(struct kavc_dct_decoder *dec, int address)
{
	const struct kavc_dct_picture *picture = &dec->picture;
	struct kavc_dct_mb *mb = &dec->mbs[address];
	int width = picture->width_mbs;
	struct kavc_vector chroma;

	if (!kavc_load32(&mb->guess) && address >= width &&
	    mb[-width].kind != KAVC_MB_MISSING)
		mb->guess = mb[-width].guess;
	chroma = (struct kavc_vector){ mb->guess.x / 2, mb->guess.y / 2 };
	kavc_aim(&dec->mc, &picture->planes, address % width * 16,
		 address / width * 16);
	kavc_predict_luma(&dec->mc, &picture->stand_in, mb->guess, 16, false);
	kavc_predict_chroma(&dec->mc, &picture->stand_in, chroma, 16, false);
}

static void count_and_conceal(struct kavc_dct_decoder *dec)
{
	struct kavc_dct_picture *picture = &dec->picture;
	struct kavc_dct_frame *frame = dec->stream.current;
	struct kavc_picture_stats *stats = &frame->info.stats;
	int first = picture->cursor.mb, address;
	int end = kavc_min(first + RECORDS_COUNTED, picture->mb_count);
	u32 quant_sum = 0, intra = 0, skipped = 0, concealed = 0;

	for (address = first; address < end; address++) {
		const struct kavc_dct_mb *mb = &dec->mbs[address];

		quant_sum += mb->quant;
		intra += mb->kind == KAVC_MB_INTRA;
		skipped += mb->kind == KAVC_MB_SKIPPED;
		if (likely(mb->kind != KAVC_MB_MISSING))
			continue;
		conceal_mb(dec, address);
		if (++concealed == MBS_CONCEALED)
			end = address + 1;
	}
	frame->quant_sum += quant_sum;
	stats->intra_mbs += intra;
	stats->skipped_mbs += skipped;
	stats->concealed_mbs += concealed;
	stats->inter_mbs += end - first - intra - skipped - concealed;
	picture->cursor.mb = end;
	if (end == picture->mb_count)
		picture->phase = KAVC_PHASE_DONE;
}

/* Returns false if the task is to stop. */
static bool step(struct kavc_dct_decoder *dec)
{
	if (dec->picture.phase == KAVC_PHASE_DECODING)
		return decode_batch(dec);
	if (dec->picture.phase == KAVC_PHASE_CLEARING)
		clear_records(dec);
	else
		count_and_conceal(dec);
	return dec->picture.phase != KAVC_PHASE_DONE;
}

static void run(struct kavc_task *task)
{
	struct kavc_dct_decoder *dec =
		container_of(task, struct kavc_dct_decoder, task);
	struct kavc_host *host = dec->scheduler.host;
	int steps;

	for (steps = 0; steps < STEPS_PER_TASK; steps++) {
		if (!step(dec)) {
			kavc_progress_publish(&dec->scheduler, &dec->stopped,
					      1);
			kavc_wake_client(host);
			return;
		}
		kavc_yield();
	}
	kavc_task_submit(&dec->scheduler, task);
}

void kavc_dct_start_task(struct kavc_dct_decoder *dec)
{
	struct kavc_bit_reader *bits = &dec->picture.cursor.bits;
	struct kavc_dct_unit *unit = &dec->unit;
	u32 position = bits->position;

	kavc_bits_init(bits, unit->data, unit->size);
	bits->position = position;
	dec->picture.whole = unit->whole;
	if (unit->state == KAVC_UNIT_DECODING)
		unit->grown = false;
	dec->stream.running = true;
	kavc_progress_init(&dec->stopped, 0);
	dec->task.run = run;
	kavc_task_submit(&dec->scheduler, &dec->task);
}
