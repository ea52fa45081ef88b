// SPDX-License-Identifier: GPL-2.0
/* Video usability information (E.1), and the SEI that goes with it (D.1). */
#include "userspace/fuzz/generator/state.h"

#define EXTENDED_SAR 255
/* No stream here needs more, by the way that order counts are chosen. */
#define MAX_REORDERED 3

enum {
	PIC_TIMING = 1,
	USER_DATA = 5,
	RECOVERY_POINT
};

static bool write_hrd(struct generator *gen, struct sps *sps)
{
	u32 last, i;

	if (!any_flag(gen, 50))
		return false;
	last = header_ue(gen, skewed(gen, 31), 31);
	put_bits(gen, 8, pick(gen, 256)); /* the two scales */
	for (i = 0; i <= last && i < MAX_REPEATS; i++) {
		header_ue(gen, 1000 + i, U32_MAX - 1); /* bit rate */
		header_ue(gen, 1000 - i, U32_MAX - 1); /* buffer size */
		put_flag(gen, false); /* cbr_flag */
	}
	if (!sps->delay_bits)
		sps->delay_bits = between(gen, 1, 32);
	for (i = 0; i < 3; i++)
		header_bits(gen, 5, sps->delay_bits - 1);
	header_bits(gen, 5, 0); /* time_offset_length */
	return true;
}

static void write_description(struct generator *gen)
{
	int i;

	if (any_flag(gen, for_ffmpeg(gen) ? 0 : 64) &&
	    header_bits(gen, 8,
			chance(gen, 64) ? EXTENDED_SAR : pick(gen, 17)) ==
		    EXTENDED_SAR)
		for (i = 0; i < 2; i++)
			header_bits(gen, 16, 1 + skewed(gen, 999));
	if (any_flag(gen, 64))
		any_flag(gen, 128); /* overscan_appropriate_flag */
	if (any_flag(gen, 64)) {
		header_bits(gen, 3, pick(gen, 6)); /* video_format */
		any_flag(gen, 128); /* video_full_range_flag */
		if (any_flag(gen, 128))
			for (i = 0; i < 3; i++)
				header_bits(gen, 8, between(gen, 4, 7));
	}
	if (any_flag(gen, 64))
		for (i = 0; i < 2; i++)
			any_ue(gen, 5); /* chroma_sample_loc_type */
	if (any_flag(gen, 64)) {
		header_bits(gen, 32, 1 + skewed(gen, 1000));
		header_bits(gen, 32, 1 + skewed(gen, 60000));
		put_flag(gen, false); /* fixed_frame_rate_flag */
	}
}

void write_vui(struct generator *gen, struct sps *sps)
{
	bool hrd;

	next_record(gen);
	write_description(gen);
	hrd = write_hrd(gen, sps);
	hrd |= write_hrd(gen, sps);
	if (hrd)
		any_flag(gen, 128); /* low_delay_hrd_flag */
	sps->pic_struct = any_flag(gen, 100);
	if (!put_flag(gen, chance(gen, 128) || for_ffmpeg(gen)))
		return;
	put_flag(gen, true); /* motion_vectors_over_pic_boundaries_flag */
	header_ue(gen, 0, 16); /* max_bytes_per_pic_denom */
	header_ue(gen, 0, 16); /* max_bits_per_mb_denom */
	header_ue(gen, 15, 15); /* log2_max_mv_length_horizontal */
	header_ue(gen, 15, 15); /* log2_max_mv_length_vertical */
	header_ue(gen, oddity(gen, 2) ? pick(gen, 3) : MAX_REORDERED,
		  MAX_FRAMES);
	header_ue(gen, MAX_FRAMES, MAX_FRAMES); /* max_dec_frame_buffering */
}

static void put_sum(struct generator *gen, u32 value)
{
	for (; value >= 255; value -= 255)
		put_bits(gen, 8, 255);
	put_bits(gen, 8, value);
}

/* Returns where the payload begins. */
static u32 begin_payload(struct generator *gen, int type)
{
	put_sum(gen, type);
	put_sum(gen, 0);
	return gen->writer.bits / 8;
}

static void end_payload(struct generator *gen, u32 start)
{
	if (gen->writer.bits % 8)
		put_trailing_bits(gen);
	gen->writer.unit[start - 1] = oddity(gen, 8) ?
					      pick(gen, 256) :
					      gen->writer.bits / 8 - start;
}

static void write_timing(struct generator *gen)
{
	/* NumClockTS (Table D-1). */
	static const u8 clocks[16] = { 1, 1, 1, 2, 2, 3, 3, 2, 3 };
	u32 start = begin_payload(gen, PIC_TIMING);
	int pic_struct = gen->picture.structure;

	put_bits(gen, 2 * gen->sps.delay_bits, 0);
	if (pic_struct == FRAME && gen->sps.interlaced)
		pic_struct = between(gen, 3, 6);
	if (gen->sps.pic_struct)
		put_bits(gen, clocks[header_bits(gen, 4, pic_struct)], 0);
	end_payload(gen, start);
}

static void write_recovery_point(struct generator *gen)
{
	u32 start = begin_payload(gen, RECOVERY_POINT);

	header_ue(gen, is_wild(gen) ? skewed(gen, 7) : 0, U16_MAX);
	put_bits(gen, 4, 8); /* exact_match_flag, and three zeros */
	end_payload(gen, start);
}

void write_sei(struct generator *gen)
{
	int size;

	begin_unit(gen, 0, NAL_SEI);
	if (gen->sps.delay_bits || gen->sps.pic_struct)
		write_timing(gen);
	if (chance(gen, 128) && (gen->picture.idr || is_wild(gen)))
		write_recovery_point(gen);
	size = 17 + skewed(gen, 600);
	put_sum(gen, oddity(gen, 4) ? skewed(gen, 999) : USER_DATA);
	put_sum(gen, size);
	while (size--)
		put_bits(gen, 8, pick(gen, 4));
	put_trailing_bits(gen);
	end_unit(gen);
}
