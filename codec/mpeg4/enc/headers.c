// SPDX-License-Identifier: GPL-2.0 OR MIT
/* From the client's parameters to what an MPEG-4 stream declares. */
#include "codec/mpeg4/enc/headers.h"
#include "codec/mpeg4/common/tables.h"

#define VIDEO_ID 1
#define SIMPLE_OBJECT_TYPE 1
#define UNSPECIFIED_VIDEO_FORMAT 5
#define CHROMA_420 1
#define VBV_UNIT 16384

/* Level 0b is declared only on request. */
static const struct kavc_mpeg4_level levels[] = {
	{ 9, 0x09, true, 99, 1485, 128, 20 },
	{ 10, 0x01, false, 99, 1485, 64, 10 },
	{ 20, 0x02, false, 396, 5940, 128, 40 },
	{ 30, 0x03, false, 396, 11880, 384, 40 },
	{ 40, 0x04, false, 1200, 36000, 4000, 80 },
	{ 50, 0x05, false, 1620, 40500, 8000, 112 },
	{ 60, 0x06, false, 3600, 108000, 12000, 248 },
};

const struct kavc_mpeg4_level *kavc_mpeg4_find_level(u32 number)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(levels); i++)
		if (levels[i].number == number)
			return &levels[i];
	return NULL;
}

static bool level_suffices(const struct kavc_mpeg4_level *level,
			   const struct kavc_encoder_params *params)
{
	u64 mbs = DIV_ROUND_UP(params->width, 16) *
		  DIV_ROUND_UP(params->height, 16);
	struct kavc_ratio fps = params->frame_rate;

	return mbs <= level->max_mbs &&
	       mbs * fps.num <= (u64)level->max_mb_rate * fps.den &&
	       kavc_peak_bitrate(params) <= 1000 * level->max_kbps &&
	       params->vbv_size <= VBV_UNIT * level->max_vbv;
}

const struct kavc_mpeg4_level *
kavc_mpeg4_choose_level(const struct kavc_encoder_params *params)
{
	const struct kavc_mpeg4_level *level =
		kavc_mpeg4_find_level(params->level) ?: &levels[1];

	while (level < &levels[ARRAY_SIZE(levels) - 1] &&
	       !level_suffices(level, params))
		level++;
	return level;
}

void kavc_mpeg4_put_stuffing(struct kavc_bit_writer *writer)
{
	int count = 8 - writer->pending;

	kavc_put_bits(writer, count, (1 << (count - 1)) - 1);
}

static void write_visual_object(struct kavc_bit_writer *w,
				const struct kavc_colour *colour)
{
	bool described = kavc_colour_is_described(colour);

	kavc_put_start_code(w, KAVC_MPEG4_VISUAL_OBJECT);
	kavc_put_flag(w, false); /* is_visual_object_identifier */
	kavc_put_bits(w, 4, VIDEO_ID);
	kavc_put_flag(w, described || colour->full_range);
	if (described || colour->full_range) {
		kavc_put_bits(w, 3, UNSPECIFIED_VIDEO_FORMAT);
		kavc_put_flag(w, colour->full_range);
		kavc_put_colour(w, colour);
	}
	kavc_mpeg4_put_stuffing(w);
}

/* There is no code for an unknown one, which is taken as square. */
static void write_aspect(struct kavc_bit_writer *w, struct kavc_ratio aspect)
{
	int code = 1;

	aspect = kavc_fit_ratio(aspect, U8_MAX);
	while (aspect.num && code < KAVC_H263_EXTENDED_ASPECT &&
	       !kavc_same_ratio(aspect, kavc_h263_aspects[code]))
		code++;
	kavc_put_bits(w, 4, code);
	if (code == KAVC_H263_EXTENDED_ASPECT)
		kavc_put_bits(w, 16, aspect.num << 8 | aspect.den);
}

/* With the marker bit that follows it. */
static void put_marked(struct kavc_bit_writer *w, int bits, u32 value)
{
	kavc_put_bits(w, bits + 1, 2 * value + 1);
}

static void write_layer(struct kavc_bit_writer *w,
			const struct kavc_encoder_params *params)
{
	struct kavc_ratio clock = kavc_mpeg4_clock(params);
	bool fixed_vop_rate = clock.den < clock.num && !params->frame_skip;

	kavc_put_start_code(w, KAVC_MPEG4_LAYER);
	kavc_put_flag(w, false); /* random_accessible_vol */
	kavc_put_bits(w, 8, SIMPLE_OBJECT_TYPE);
	kavc_put_flag(w, false); /* is_object_layer_identifier */
	write_aspect(w, params->sample_aspect);
	kavc_put_flag(w, true); /* vol_control_parameters */
	kavc_put_bits(w, 2, CHROMA_420);
	kavc_put_flag(w, true); /* low_delay */
	kavc_put_flag(w, false); /* vbv_parameters */
	put_marked(w, 2, 0); /* A rectangular shape. */
	put_marked(w, 16, clock.num);
	kavc_put_flag(w, fixed_vop_rate);
	if (fixed_vop_rate)
		kavc_put_bits(w, kavc_mpeg4_bits_below(clock.num), clock.den);
	put_marked(w, 0, 0);
	put_marked(w, 13, params->width);
	put_marked(w, 13, params->height);
	kavc_put_flag(w, false); /* interlaced */
	kavc_put_flag(w, true); /* obmc_disable */
	kavc_put_bits(w, 3, 0); /* sprite_enable, not_8_bit, quant_type */
	kavc_put_flag(w, true); /* complexity_estimation_disable */
	kavc_put_flag(w, true); /* resync_marker_disable */
	kavc_put_bits(w, 2, 0); /* data_partitioned, scalability */
	kavc_mpeg4_put_stuffing(w);
}

void kavc_mpeg4_write_sequence(struct kavc_bit_writer *writer,
			       const struct kavc_encoder_params *params)
{
	kavc_put_start_code(writer, KAVC_MPEG4_SEQUENCE);
	kavc_put_bits(writer, 8, kavc_mpeg4_choose_level(params)->indication);
	write_visual_object(writer, &params->colour);
	kavc_put_start_code(writer, KAVC_MPEG4_VIDEO_OBJECT);
	write_layer(writer, params);
}
