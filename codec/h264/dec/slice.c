// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A slice's task. The end of its NAL unit may be unknown, since a whole picture
 * must come out without waiting for the next start code. Running out of bytes
 * is then no fault: the slice goes back to its last whole unit and waits.
 */
#include "codec/h264/dec/observe.h"

/*
 * A task gives way after about this many macroblocks, or coefficients. A batch
 * that ends early may be as much work as a full one.
 */
#define TASK_MBS 1024
#define COEFS_PER_MB 64
#define MIN_BATCH_WORK (KAVC_BATCH_MBS / 2)

/* Lines below a vector's end that interpolation reads, luma or chroma. */
#define INTERPOLATION_LINES 5
/* A task that has caught up with a reference lets it gain this many lines. */
#define HEAD_START_LINES 64

static void save_checkpoint(struct kavc_slice *slice)
{
	slice->checkpoint.cursor = slice->cursor;
	slice->checkpoint.position = slice->bits.position;
	slice->checkpoint.engine = slice->cabac.engine;
	if (slice->uses_cabac)
		memcpy(slice->checkpoint.contexts, slice->cabac.contexts,
		       KAVC_CABAC_CONTEXTS);
}

static void restore_checkpoint(struct kavc_slice *slice)
{
	slice->cursor = slice->checkpoint.cursor;
	slice->bits.position = slice->checkpoint.position;
	slice->bits.failed = false;
	slice->cabac.engine = slice->checkpoint.engine;
	memcpy(slice->cabac.contexts, slice->checkpoint.contexts,
	       KAVC_CABAC_CONTEXTS);
}

/* Also what a faulty macroblock may have put past the batch's end. */
static void clear_coefs(struct kavc_slice *slice)
{
	size_t used = slice->batch.coefs - slice->coefs + KAVC_MB_COEFS;

	memset(slice->coefs, 0,
	       min_t(size_t, used, KAVC_BATCH_COEFS) * sizeof(s16));
}

/* How many units from the cursor on lie in a row and are this slice's to take. */
static int units_ahead(const struct kavc_slice *slice)
{
	const struct kavc_dec_picture *picture = slice->picture;
	int first = slice->cursor.unit, width = picture->canvas.width_mbs;
	int rest = width - first % width;
	int limit = KAVC_BATCH_MBS >> picture->canvas.mbaff;
	int end =
		kavc_min(first + DIV_ROUND_UP(rest, DIV_ROUND_UP(rest, limit)),
			 slice->limit);
	int unit = first;

	while (unit < end && picture->unit_state[unit] == KAVC_UNIT_EMPTY &&
	       (!picture->has_groups ||
		picture->groups[unit] == picture->groups[first]))
		unit++;
	return unit - first;
}

static void parse_units(struct kavc_slice *slice, int limit)
{
	enum kavc_cpu cpu = slice->picture->cpu;
	bool mbaff = slice->picture->canvas.mbaff;

	slice->batch = (struct kavc_batch){ .first = slice->cursor.unit,
					    .coefs = slice->coefs };
	if (!limit)
		return;
	kavc_section_begin(cpu);
	if (slice->uses_cabac && mbaff)
		kavc_dispatch(cpu, kavc_h264_parse_cabac_mbaff, slice, limit);
	else if (slice->uses_cabac)
		kavc_dispatch(cpu, kavc_h264_parse_cabac, slice, limit);
	else if (mbaff)
		kavc_dispatch(cpu, kavc_h264_parse_cavlc_mbaff, slice, limit);
	else
		kavc_dispatch(cpu, kavc_h264_parse_cavlc, slice, limit);
	kavc_section_end(cpu);
}

static void parse_batch(struct kavc_slice *slice, int limit, bool open)
{
	if (open)
		save_checkpoint(slice);
	parse_units(slice, limit);
	if (open && slice->batch.end == KAVC_BATCH_FAULT) {
		/* Once more without the unit at fault, to stand just before it. */
		clear_coefs(slice);
		restore_checkpoint(slice);
		parse_units(slice, slice->batch.count);
		slice->batch.end = KAVC_BATCH_FAULT;
	}
}

/* The frame lines down to the end of the row of @unit. */
static int lines_through(const struct kavc_dec_picture *picture, int unit)
{
	return (unit / picture->canvas.width_mbs + 1) * kavc_row_lines(picture);
}

/* The first counter among the batch's references that is short of @lines. */
static struct kavc_progress *lagging_reference(const struct kavc_slice *slice,
					       int lines)
{
	const struct kavc_dec_picture *picture = slice->picture;
	u64 pics;

	for (pics = slice->batch.pics_used; pics; pics &= pics - 1) {
		int pic = __builtin_ctzll(pics);
		int fields = picture->fields == KAVC_BOTH_FIELDS ?
				     KAVC_BOTH_FIELDS :
				     1 << (pic & 1);
		struct kavc_progress *progress =
			kavc_frame_lacks(picture->sources[pic / 2], fields,
					 lines);

		if (progress)
			return progress;
	}
	return NULL;
}

/* Returns true if the task is parked, and so no longer the caller's. */
static bool park(struct kavc_slice *slice, struct kavc_progress *progress,
		 int lines)
{
	if (progress)
		kavc_task_submit_after(slice->picture->scheduler, &slice->task,
				       progress, lines + HEAD_START_LINES);
	return progress;
}

static bool await_colocated(struct kavc_slice *slice)
{
	int lines = lines_through(slice->picture, slice->cursor.unit);

	return slice->col.frame &&
	       park(slice,
		    kavc_frame_lacks(slice->col.frame, slice->col.fields,
				     lines),
		    lines);
}

static bool await_references(struct kavc_slice *slice)
{
	const struct kavc_dec_picture *picture = slice->picture;
	int lines;

	if (!lagging_reference(slice, KAVC_LINES_ALL))
		return false;
	kavc_section_begin(picture->cpu);
	lines = kavc_dispatch(picture->cpu, kavc_h264_lowest_mv, slice) / 4;
	kavc_section_end(picture->cpu);
	/* A field's line is two of the frame. */
	lines = (lines + INTERPOLATION_LINES) * kavc_row_lines(picture) / 16 +
		lines_through(picture, slice->batch.first);
	return park(slice, lagging_reference(slice, lines), lines);
}

static void reconstruct_batch(struct kavc_slice *slice)
{
	struct kavc_dec_picture *picture = slice->picture;
	struct kavc_batch *batch = &slice->batch;
	int last = batch->first + batch->count - 1;
	bool mbaff = picture->canvas.mbaff;
	const struct kavc_mb *mbs = picture->canvas.mbs +
				    (batch->first << mbaff);

	kavc_section_begin(picture->cpu);
	kavc_dispatch(picture->cpu, kavc_h264_reconstruct, slice);
	kavc_section_end(picture->cpu);
	kavc_tally_mbs(&slice->tally, mbs, batch->count << mbaff);
	if (kavc_is_observed(&slice->ledger))
		kavc_see_mbs(slice, mbs, batch->count << mbaff);
	kavc_yield();

	memset(picture->unit_state + batch->first, KAVC_UNIT_DECODED,
	       batch->count);
	slice->cursor.unit = picture->has_groups ? picture->next_unit[last] :
						   last + 1;
	slice->pics_used |= batch->pics_used;
	kavc_dec_picture_add_units(picture, last / picture->canvas.width_mbs,
				   batch->count);
	batch->count = 0;
}

static void finish(struct kavc_slice *slice, const char *damage)
{
	struct kavc_dec_picture *picture = slice->picture;
	struct kavc_host *host = picture->scheduler->host;

	if (damage)
		clear_coefs(slice);
	kavc_lock(host);
	/* Whether a slice that gives nothing is run at all depends on timing. */
	if (slice->tally.mbs) {
		slice->tally.bytes = slice->nal.size + slice->nal.escapes;
		kavc_note_slice_type(&picture->state, slice->tag.type);
	}
	kavc_tally_add(&picture->state.tally, &slice->tally);
	/* A slice that met another at once has changed nothing. */
	if (damage && slice->cursor.unit == (int)slice->tag.id)
		picture->state.stray_slice = true;
	else if (!picture->state.damage)
		picture->state.damage = damage;
	picture->state.pics_used |= slice->pics_used |
				    slice->cursor.pics_consulted;
	picture->state.slices_running--;
	slice->state = KAVC_SLICE_IDLE;
	kavc_dec_picture_unlock(picture);
	kavc_wake_client(host);
}

/* Returns false if the unit's end was seen meanwhile, so nothing will come. */
static bool starve(struct kavc_slice *slice)
{
	struct kavc_host *host = slice->picture->scheduler->host;
	bool open;

	slice->batch.end = KAVC_BATCH_FULL;
	kavc_lock(host);
	open = slice->open;
	if (open)
		slice->state = KAVC_SLICE_STARVED;
	kavc_unlock(host);
	if (open)
		kavc_wake_client(host);
	return open;
}

/* Acts on the end of a batch. Returns true if the task is over for now. */
static bool conclude_batch(struct kavc_slice *slice)
{
	enum kavc_batch_end end = slice->batch.end;

	if (end == KAVC_BATCH_FULL)
		return false;
	/* CAVLC has no end mark: the last 1 so far may not be the stop bit. */
	if (slice->was_open && (end == KAVC_BATCH_FAULT ||
				(!slice->uses_cabac && units_ahead(slice))))
		return starve(slice);
	finish(slice, end == KAVC_BATCH_FAULT ?
			      "a slice is corrupt or cut short" :
			      NULL);
	return true;
}

static void run_slice(struct kavc_task *task)
{
	struct kavc_slice *slice = container_of(task, struct kavc_slice, task);
	struct kavc_batch *batch = &slice->batch;
	int work = 0;

	while (work < TASK_MBS) {
		if (!batch->count) {
			int limit = units_ahead(slice);

			if (!limit) {
				finish(slice, "a slice runs past its end");
				return;
			}
			if (await_colocated(slice))
				return;
			slice->was_open = READ_ONCE(slice->open);
			parse_batch(slice, limit, slice->was_open);
		}
		work += kavc_max(batch->count << slice->picture->canvas.mbaff,
				 MIN_BATCH_WORK) +
			(batch->coefs - slice->coefs) / COEFS_PER_MB;
		if (batch->count) {
			if (await_references(slice))
				return;
			reconstruct_batch(slice);
		}
		if (conclude_batch(slice))
			return;
	}
	kavc_task_submit(slice->picture->scheduler, task);
}

void kavc_slice_submit(struct kavc_slice *slice)
{
	u32 position = slice->bits.position;

	kavc_nal_open_reader(&slice->bits, &slice->nal);
	slice->bits.position = position;
	/* The arithmetic code includes the stop bit, and reads a little ahead. */
	if (slice->uses_cabac)
		slice->bits.end = 8 * slice->nal.size;
	kavc_task_submit(slice->picture->scheduler, &slice->task);
}

void kavc_slice_abandon(struct kavc_slice *slice)
{
	memset(slice->coefs, 0, sizeof(slice->coefs));
	slice->state = KAVC_SLICE_IDLE;
}

struct kavc_slice *kavc_slice_alloc(struct kavc_host *host,
				    const struct kavc_cavlc_lookup *cavlc)
{
	struct kavc_slice *slice = kavc_alloc(host, sizeof(*slice));

	if (slice) {
		slice->task.run = run_slice;
		slice->cavlc = cavlc;
		kavc_cabac_build_transitions(&slice->cabac);
	}
	return slice;
}

void kavc_slice_free(struct kavc_host *host, struct kavc_slice *slice)
{
	kavc_nal_free(host, &slice->nal);
	kavc_free(host, slice, sizeof(*slice));
}
