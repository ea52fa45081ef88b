/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What the decoders of H.263, MPEG-4 and MPEG-2 share: all but their syntax.
 * input.c cuts the stream into units, pictures.c keeps the frames, task.c
 * decodes one picture at a time, and decoder.c reports events.
 *
 * While the task runs, the client thread leaves the unit, the picture and the
 * format's state alone.
 */
#ifndef KAVC_DCT_DEC_CONTEXT_H
#define KAVC_DCT_DEC_CONTEXT_H

#include "codec/core/decoder_format.h"
#include "codec/core/ledger.h"
#include "codec/core/scheduler.h"
#include "codec/dct/common/motion.h"
#include "codec/dct/common/scan.h"

/* Two references, one in hand, and one that the client is copying. */
#define KAVC_DCT_FRAMES 4

/* Two zero bytes, and two that tell what follows. */
#define KAVC_START_CODE_BYTES 4
/* The last bytes of a unit, in which the next start code may have begun. */
#define KAVC_START_CODE_TAIL (KAVC_START_CODE_BYTES - 1)

/* The most that a format may add to the cursor. */
#define KAVC_DCT_CURSOR_BYTES 64

enum kavc_structure {
	KAVC_TOP_FIELD,
	KAVC_BOTTOM_FIELD,
	KAVC_WHOLE_FRAME,
};

static inline enum kavc_structure kavc_other_field(enum kavc_structure field)
{
	return field == KAVC_TOP_FIELD ? KAVC_BOTTOM_FIELD : KAVC_TOP_FIELD;
}

struct kavc_dct_frame {
	struct kavc_planes planes;
	struct kavc_stream_format format;
	struct kavc_frame_info info;
	u32 quant_sum;
	/* A picture that should have taken its place as a reference is lost. */
	bool outdated;
};

struct kavc_dct_reference {
	struct kavc_planes planes;
	bool damaged;
};

enum kavc_dct_mb_kind {
	KAVC_MB_MISSING,
	KAVC_MB_INTRA,
	KAVC_MB_INTER,
	KAVC_MB_SKIPPED,
};

struct kavc_dct_mb {
	/* Roughly its motion from the picture before, for concealment. */
	struct kavc_vector guess;
	u8 kind;
	u8 quant;
};

/* What a picture's headers tell the shared code. */
struct kavc_dct_header {
	enum kavc_picture_type type;
	enum kavc_structure structure;
	enum kavc_field_order field_order;
	/* The same in both fields of a frame. */
	u32 number;
	/* B pictures may follow that are shown before it. */
	bool reordered;
	/* As a B picture, it needs nothing from before the last key picture. */
	bool closed;
};

/* A segment is a slice, a video packet, or the blocks after a GOB header. */
struct kavc_dct_cursor {
	struct kavc_bit_reader bits;
	/* The next macroblock, and the segment's first. */
	int mb;
	int first_mb;
	/* Where the search for a segment goes on after a fault, in bits. */
	u32 resume;
	/* How far the reader has gone back there, in all. */
	u32 reread;
	bool seeking;
	/* Segments may repeat macroblocks, but only so many are decoded. */
	int allowance;
};

enum kavc_dct_phase {
	KAVC_PHASE_CLEARING,
	KAVC_PHASE_DECODING,
	KAVC_PHASE_CONCEALING,
	KAVC_PHASE_DONE,
};

/* A frame or a field. */
struct kavc_dct_picture {
	struct kavc_dct_header header;
	struct kavc_planes planes;
	/* Before and after it, by enum kavc_structure. Absent ones are grey. */
	struct kavc_dct_reference refs[2][3];
	struct kavc_planes stand_in;
	int width_mbs;
	int mb_count;
	enum kavc_dct_phase phase;
	struct kavc_dct_cursor cursor;
	/* Its unit was whole when the task was started. */
	bool whole;
	/* Of its unit, once it is decoded. */
	u32 bytes;
	/* Its first fault, or NULL. */
	const char *fault;
	/* It was predicted from a reference that is damaged. */
	bool tainted;
	struct kavc_ledger ledger;
};

enum kavc_dct_unit_state {
	/* Only the last few bytes are kept, to find a start code in. */
	KAVC_UNIT_UNWANTED,
	KAVC_UNIT_UNREAD,
	/* Its picture needs a frame. */
	KAVC_UNIT_WAITING,
	KAVC_UNIT_DECODING,
	/* What follows its picture is yet to be looked at. */
	KAVC_UNIT_TRAILING,
};

/* From a start code that the syntax picks to the next one. */
struct kavc_dct_unit {
	u8 *data;
	u32 size;
	u32 capacity;
	enum kavc_dct_unit_state state;
	u64 cookie;
	/* Its own start code, or zeros. */
	u8 code[KAVC_START_CODE_BYTES];
	/* No more will be added. */
	bool whole;
	/* It was ended by this start code. */
	bool followed;
	u8 next_code[KAVC_START_CODE_BYTES];
	u64 next_cookie;
	/* It has grown since it was last tried. */
	bool grown;
	bool pausing;
};

enum kavc_dct_reading {
	KAVC_READ_HEADERS,
	/* The header and the format are set, and the reader is at the data. */
	KAVC_READ_PICTURE,
	KAVC_READ_SEQUENCE_END,
	KAVC_READ_DAMAGE,
	KAVC_READ_UNSUPPORTED,
};

enum kavc_dct_outcome {
	KAVC_BATCH_MORE,
	/* The picture's last macroblock is decoded. */
	KAVC_BATCH_COMPLETE,
	KAVC_BATCH_FAULT,
	/* No further segment was found. */
	KAVC_BATCH_EXHAUSTED,
};

struct kavc_dct_decoder;

struct kavc_dct_syntax {
	/* Of the format's state, which begins with a struct kavc_dct_decoder. */
	size_t size;
	/* The part of it that decode_batch() advances. */
	size_t cursor_offset;
	size_t cursor_size;
	/* What the format needs in @work for each macroblock and each column. */
	size_t mb_bytes;
	size_t column_bytes;
	void (*init)(struct kavc_dct_decoder *dec);
	bool (*begins_unit)(const struct kavc_dct_decoder *dec, const u8 *code);
	/* A unit that is not whole is read again once it has grown. */
	enum kavc_dct_reading (*read_headers)(struct kavc_dct_decoder *dec,
					      struct kavc_bit_reader *bits);
	/*
	 * Runs in a vector section, within one row and the bounds of batch.h.
	 * If it fails in a unit that is not whole, the cursors are put back and
	 * it runs again later; so it must write the same again then.
	 */
	enum kavc_dct_outcome (*decode_batch)(struct kavc_dct_decoder *dec);
};

/* What a reset forgets. */
struct kavc_dct_stream {
	/* The last two pictures that are no B pictures. */
	struct kavc_dct_frame *anchors[2];
	/* The later one is not yet in the queue. */
	bool holding;
	/* It is being decoded, or lacks its second field. */
	struct kavc_dct_frame *current;
	bool second_field;
	struct kavc_dct_frame *queue[KAVC_DCT_FRAMES];
	int queued;
	bool running;
	bool draining;
	int error;
	const char *damage;
	/* The event that waits for its release, if @reported. */
	bool reported;
	struct kavc_decoder_event event;
};

struct kavc_dct_decoder {
	/* Zero between macroblocks. */
	s16 blocks[6][KAVC_COEFFICIENTS] __aligned(32);
	struct kavc_compensation mc;
	struct kavc_dct_picture picture;
	struct kavc_dct_mb *mbs;
	void *work;
	int work_width_mbs;
	int work_height_mbs;
	/* The cause of the last KAVC_READ_* or KAVC_BATCH_* that had one. */
	const char *why;

	const struct kavc_dct_syntax *syntax;
	struct kavc_decoder_config config;
	const struct kavc_observer *observer;
	struct kavc_scheduler scheduler;
	struct kavc_task task;
	/* 1 once the task has stopped. */
	struct kavc_progress stopped;
	struct kavc_dct_unit unit;
	struct kavc_dct_stream stream;
	struct kavc_dct_frame frames[KAVC_DCT_FRAMES];
	/* As the headers read last have them; a width of 0 is no format. */
	struct kavc_stream_format format;
	struct kavc_dct_header header;
	u32 header_bits;
	/* What the client was last told. */
	struct kavc_stream_format announced;
	struct kavc_error failure;
	u8 grey[16];
};

static inline void kavc_dct_note_damage(struct kavc_dct_decoder *dec,
					const char *what)
{
	if (!dec->stream.damage)
		dec->stream.damage = what;
}

static inline void kavc_dct_note_no_memory(struct kavc_dct_decoder *dec)
{
	dec->stream.error =
		kavc_fail(&dec->failure, -ENOMEM,
			  "there is not enough memory for this stream");
}

static inline enum kavc_dct_reading
kavc_dct_malformed(struct kavc_dct_decoder *dec, const char *what)
{
	dec->why = what;
	return KAVC_READ_DAMAGE;
}

/* @what is said to be "not supported". */
static inline enum kavc_dct_reading
kavc_dct_refuse(struct kavc_dct_decoder *dec, const char *what)
{
	dec->why = what;
	return KAVC_READ_UNSUPPORTED;
}

/* A progressive format of that visible size, of which no more is known. */
static inline struct kavc_stream_format kavc_dct_plain_format(u32 width,
							      u32 height)
{
	return (struct kavc_stream_format){
		.width = width,
		.height = height,
		.coded_width = ALIGN(width, 16),
		.coded_height = ALIGN(height, 16),
		.colour = { KAVC_COLOUR_UNSPECIFIED, KAVC_COLOUR_UNSPECIFIED,
			    KAVC_COLOUR_UNSPECIFIED },
	};
}

/* In decoder.c. A ratio in its lowest terms, or 0/0 if a term is 0. */
struct kavc_ratio kavc_dct_ratio(u32 num, u32 den);

/* With kavc_dct_create(), these make a struct kavc_decoder_format. */
void *kavc_dct_create(struct kavc_host *host,
		      const struct kavc_decoder_config *config,
		      const struct kavc_dct_syntax *syntax);
void kavc_dct_destroy(void *state);
void kavc_dct_next_event(void *state, struct kavc_decoder_event *event);
void kavc_dct_release(void *state);
int kavc_dct_copy_out(void *state, const struct kavc_picture *picture);
size_t kavc_dct_send(void *state, const u8 *data, size_t size, u64 cookie);
void kavc_dct_pause(void *state);
void kavc_dct_drain(void *state);
void kavc_dct_reset(void *state);
const char *kavc_dct_damage(void *state);
bool kavc_dct_run_task(void *state);

static inline void kavc_dct_observe(void *state,
				    const struct kavc_observer *observer)
{
	struct kavc_dct_decoder *dec = state;

	dec->observer = observer;
}

#define KAVC_DCT_DECODER_FORMAT(create_state)                               \
	{                                                                   \
		.create = create_state, .destroy = kavc_dct_destroy,        \
		.next_event = kavc_dct_next_event,                          \
		.release = kavc_dct_release, .copy_out = kavc_dct_copy_out, \
		.send = kavc_dct_send, .pause = kavc_dct_pause,             \
		.drain = kavc_dct_drain, .reset = kavc_dct_reset,           \
		.damage = kavc_dct_damage, .run_task = kavc_dct_run_task,   \
		.observe = KAVC_HAS_HOOKS ? kavc_dct_observe : NULL,        \
	}

/* In input.c. Does all that the input so far allows; true if it can take more. */
bool kavc_dct_advance(struct kavc_dct_decoder *dec);
void kavc_dct_free_unit(struct kavc_dct_decoder *dec);

/*
 * In pictures.c. Starts the task on the waiting unit's picture, or drops it.
 * False if that must wait for the task or the client, or has failed.
 */
bool kavc_dct_start_picture(struct kavc_dct_decoder *dec);
void kavc_dct_finish_picture(struct kavc_dct_decoder *dec);

/* Queues every frame. False if the task must first make up a missing field. */
bool kavc_dct_flush(struct kavc_dct_decoder *dec);
void kavc_dct_free_frames(struct kavc_dct_decoder *dec);

/* In task.c. It stops when the picture is done, or needs more of its unit. */
void kavc_dct_start_task(struct kavc_dct_decoder *dec);

#endif
