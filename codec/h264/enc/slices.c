// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Begins and ends slices around the entropy coders. */
#include "codec/h264/enc/slices.h"

/* Macroblocks in one vector section, for some 100 us at most. */
#define WRITE_BATCH 16

/* RawMbBits / 32 */
#define FREE_BINS_PER_MB 96
#define ZERO_WORD_BYTES 3

static u8 *unit_start(const struct kavc_slices *slices)
{
	return slices->stream.packet + slices->stream.size +
	       KAVC_START_CODE_BYTES;
}

static void begin_slice(struct kavc_slices *slices, u32 address)
{
	struct kavc_entropy *entropy = &slices->entropy;
	struct kavc_bit_writer *bits = &entropy->bits;
	u32 spare;

	slices->first_mb = address;
	slices->escapes = (struct kavc_escape_count){ unit_start(slices) };
	entropy->qp = slices->header.qp;
	entropy->qp_changed = false;
	entropy->skip_run = 0;
	entropy->cabac.interval.bins = 0;
	kavc_h264_begin_nal(&slices->stream, bits);
	kavc_h264_write_slice_header(bits, slices->sequence, slices->picture,
				     &slices->header, address);
	if (!slices->picture->cabac)
		return;
	spare = -bits->pending & 7;
	kavc_put_bits(bits, spare,
		      BIT(spare) - 1); /* cabac_alignment_one_bit */
	kavc_cabac_begin(&entropy->cabac, bits->next);
	memcpy(entropy->cabac.states, slices->first_states,
	       sizeof(slices->first_states));
}

/*
 * 7.4.2.10: beyond the free ones, three bytes may hold at most 32 bins. The
 * picture keeps to that if each slice does. Returns the bytes to add.
 */
static u32 padding_for(const struct kavc_slices *slices, u32 bytes, u32 address)
{
	s64 bins = (s64)slices->entropy.cabac.interval.bins -
		   FREE_BINS_PER_MB * (address - slices->first_mb);
	s64 lack = ((3 * bins + 31) >> 5) - bytes;

	return lack > 0 ? ZERO_WORD_BYTES *
				  DIV_ROUND_UP((u32)lack, ZERO_WORD_BYTES) :
			  0;
}

static bool add_zero_words(struct kavc_byte_stream *stream, u32 bytes)
{
	if (stream->size + bytes > stream->capacity)
		return false;
	for (; bytes; bytes -= ZERO_WORD_BYTES, stream->size += ZERO_WORD_BYTES)
		kavc_copy(stream->packet + stream->size, "\0\0\3",
			  ZERO_WORD_BYTES);
	return true;
}

static void end_slice(struct kavc_slices *slices, u32 address)
{
	struct kavc_entropy *entropy = &slices->entropy;
	struct kavc_byte_stream *stream = &slices->stream;
	const u8 *start = unit_start(slices), *end;

	if (entropy->out_of_room)
		return;
	if (slices->picture->cabac) {
		end = kavc_cabac_end(&entropy->cabac);
	} else {
		if (entropy->skip_run)
			kavc_put_ue(&entropy->bits, entropy->skip_run);
		kavc_put_trailing_bits(&entropy->bits);
		end = entropy->bits.next;
	}
	entropy->out_of_room =
		!kavc_h264_end_nal(stream, end) ||
		!add_zero_words(stream,
				padding_for(slices, end - start, address));
	if (!entropy->out_of_room)
		slices->tally.bytes += stream->packet + stream->size - start;
}

void kavc_h264_begin_slices(struct kavc_slices *slices)
{
	const struct kavc_enc_slice *header = &slices->header;
	struct kavc_entropy *entropy = &slices->entropy;
	int i;

	entropy->limit = slices->stream.packet + slices->stream.capacity;
	entropy->out_of_room = false;
	entropy->oversized = false;
	slices->tally = (struct kavc_tally){ 0 };
	memset(&entropy->cabac.counts, 0, sizeof(entropy->cabac.counts));
	for (i = 0; slices->picture->cabac && i < KAVC_CABAC_CONTEXTS; i++)
		slices->first_states[i] =
			kavc_cabac_first_state(header->cabac_set, i,
					       header->qp);
	begin_slice(slices, 0);
}

void kavc_h264_next_slice(struct kavc_slices *slices, u32 address)
{
	end_slice(slices, address);
	begin_slice(slices, address);
}

void kavc_h264_end_slices(struct kavc_slices *slices)
{
	const struct kavc_frame_geometry *geometry = &slices->picture->geometry;

	end_slice(slices, geometry->width_mbs * geometry->height_mbs);
}

void kavc_h264_write_mbs(struct kavc_slices *slices, int row, int first,
			 int end)
{
	const struct kavc_enc_picture *picture = slices->picture;
	struct kavc_entropy *entropy = &slices->entropy;
	enum kavc_cpu cpu = slices->cpu;
	int count;

	for (; first < end && !entropy->out_of_room; first += count) {
		u32 address = row * picture->geometry.width_mbs + first;

		if (address - slices->first_mb == picture->slice_mbs)
			kavc_h264_next_slice(slices, address);
		count = kavc_min(kavc_min(end - first, WRITE_BATCH),
				 slices->first_mb + picture->slice_mbs -
					 address);
		kavc_section_begin(cpu);
		if (picture->cabac)
			kavc_dispatch(cpu, kavc_h264_cabac_write, entropy,
				      picture, row, first, first + count);
		else
			kavc_dispatch(cpu, kavc_h264_cavlc_write, entropy,
				      picture, row, first, first + count);
		kavc_section_end(cpu);
		kavc_yield();
	}
}

u32 kavc_h264_slice_bytes(struct kavc_slices *slices, u32 address)
{
	const struct kavc_entropy *entropy = &slices->entropy;
	const struct kavc_cabac_writer *cabac = &entropy->cabac;
	const u8 *written = entropy->bits.next;
	u32 to_come = entropy->bits.pending + kavc_ue_bits(entropy->skip_run) +
		      1;
	u32 bytes;

	if (slices->picture->cabac) {
		written = cabac->output.next;
		to_come = kavc_cabac_bits(cabac, written) + KAVC_RANGE_BITS;
	}
	kavc_h264_count_escapes(&slices->escapes, written);
	bytes = written - unit_start(slices);
	return bytes + slices->escapes.escapes +
	       KAVC_ESCAPED_BYTES(DIV_ROUND_UP(to_come, 8)) + 1 +
	       padding_for(slices, bytes, address);
}

void kavc_h264_mark_slice(struct kavc_slices *slices)
{
	memcpy(slices->marked, &slices->entropy, sizeof(slices->marked));
	slices->marked_escapes = slices->escapes;
}

void kavc_h264_rewind_slice(struct kavc_slices *slices)
{
	memcpy(&slices->entropy, slices->marked, sizeof(slices->marked));
	slices->escapes = slices->marked_escapes;
}
