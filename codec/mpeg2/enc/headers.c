// SPDX-License-Identifier: GPL-2.0 OR MIT
/* From the client's parameters to what an MPEG-2 stream declares. */
#include "codec/mpeg2/enc/headers.h"
#include "codec/core/ratio.h"

#define MAIN_PROFILE 4
#define CHROMA_420 1
#define UNSPECIFIED_VIDEO_FORMAT 5
#define BITRATE_UNIT 400
#define VBV_UNIT 16384

#define FRAME_RATE_CODES 8
#define SQUARE_SAMPLES 1
#define LAST_ASPECT_CODE 4
/* Ratios are compared with so many bits below the point. */
#define FRACTION 24
#define MAX_TIME_CODE_FPS 60

static const struct kavc_mpeg2_level levels[] = {
	{ 10, 10, 30, 128, 352, 288, 3041280, 4000000, 475136 },
	{ 20, 8, 30, 256, 720, 576, 10368000, 15000000, 1835008 },
	{ 30, 6, 60, 256, 1440, 1152, 47001600, 60000000, 7340032 },
	{ 40, 4, 60, 256, 1920, 1152, 62668800, 80000000, 9781248 },
};

const struct kavc_mpeg2_level *kavc_mpeg2_find_level(u32 number)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(levels); i++)
		if (levels[i].number == number)
			return &levels[i];
	return NULL;
}

static bool level_suffices(const struct kavc_mpeg2_level *level,
			   const struct kavc_encoder_params *params)
{
	u64 samples = ALIGN(params->width, 16) * ALIGN(params->height, 16);
	struct kavc_ratio fps = params->frame_rate;

	return params->width <= level->max_width &&
	       params->height <= level->max_height &&
	       fps.num <= (u64)level->max_fps * fps.den &&
	       samples * fps.num <= (u64)level->max_sample_rate * fps.den &&
	       kavc_peak_bitrate(params) <= level->max_bitrate &&
	       params->vbv_size <= level->max_vbv;
}

const struct kavc_mpeg2_level *
kavc_mpeg2_choose_level(const struct kavc_encoder_params *params)
{
	const struct kavc_mpeg2_level *level =
		kavc_mpeg2_find_level(params->level) ?: levels;

	while (level < &levels[ARRAY_SIZE(levels) - 1] &&
	       !level_suffices(level, params))
		level++;
	return level;
}

static u64 fixed_ratio(u32 num, u32 den)
{
	return div_u64((u64)num << FRACTION, den);
}

static u64 distance(u64 a, u64 b)
{
	return a > b ? a - b : b - a;
}

struct kavc_mpeg2_frame_rate kavc_mpeg2_choose_frame_rate(struct kavc_ratio fps)
{
	u64 wanted = fixed_ratio(fps.num, fps.den), least = ~0ULL;
	struct kavc_mpeg2_frame_rate best = {};
	int extension, code;

	/* The extension's 5 bits of d, above its 2 bits of n. */
	for (extension = 0; least && extension < 128; extension++) {
		int n = extension & 3, d = extension >> 2;

		for (code = 1; code <= FRAME_RATE_CODES; code++) {
			struct kavc_ratio rate = kavc_mpeg2_frame_rates[code];
			u64 error = distance(wanted,
					     fixed_ratio(rate.num * (n + 1),
							 rate.den * (d + 1)));

			if (error < least) {
				least = error;
				best = (struct kavc_mpeg2_frame_rate){ code, n,
								       d };
			}
		}
	}
	return best;
}

/* That which gives the picture the shape nearest to its own. */
static int choose_aspect(const struct kavc_encoder_params *params)
{
	struct kavc_ratio sample = kavc_fit_ratio(params->sample_aspect,
						  U16_MAX);
	int best = SQUARE_SAMPLES, code;
	u64 wanted, least;

	if (!sample.num)
		return best;
	wanted = fixed_ratio(sample.num * params->width,
			     sample.den * params->height);
	least = distance(wanted, fixed_ratio(params->width, params->height));
	for (code = best + 1; code <= LAST_ASPECT_CODE; code++) {
		struct kavc_ratio shape = kavc_mpeg2_display_aspects[code];
		u64 error = distance(wanted, fixed_ratio(shape.num, shape.den));

		if (error < least) {
			least = error;
			best = code;
		}
	}
	return best;
}

static void write_display(struct kavc_bit_writer *w,
			  const struct kavc_encoder_params *params)
{
	kavc_mpeg2_put_extension(w, KAVC_MPEG2_DISPLAY_EXTENSION);
	kavc_put_bits(w, 3, UNSPECIFIED_VIDEO_FORMAT);
	kavc_put_colour(w, &params->colour);
	kavc_put_bits(w, 14, params->width);
	kavc_put_flag(w, true); /* marker_bit */
	kavc_put_bits(w, 14, params->height);
}

void kavc_mpeg2_write_sequence(struct kavc_bit_writer *w,
			       const struct kavc_encoder_params *params)
{
	const struct kavc_mpeg2_level *level = kavc_mpeg2_choose_level(params);
	struct kavc_mpeg2_frame_rate rate =
		kavc_mpeg2_choose_frame_rate(params->frame_rate);
	/* Without a buffer of the client's, these are the level's bounds. */
	u32 bit_rate = DIV_ROUND_UP(params->max_bitrate ?: level->max_bitrate,
				    BITRATE_UNIT);
	u32 vbv = DIV_ROUND_UP(params->vbv_size ?: level->max_vbv, VBV_UNIT);

	kavc_put_start_code(w, KAVC_MPEG2_SEQUENCE);
	kavc_put_bits(w, 12, params->width);
	kavc_put_bits(w, 12, params->height);
	kavc_put_bits(w, 4, choose_aspect(params));
	kavc_put_bits(w, 4, rate.code);
	kavc_put_bits(w, 18, bit_rate & 0x3ffff);
	kavc_put_flag(w, true); /* marker_bit */
	kavc_put_bits(w, 10, vbv & 0x3ff);
	kavc_put_bits(w, 3,
		      0); /* constrained_parameters_flag, and no matrices */

	kavc_mpeg2_put_extension(w, KAVC_MPEG2_SEQUENCE_EXTENSION);
	kavc_put_bits(w, 8, MAIN_PROFILE << 4 | level->indication);
	kavc_put_flag(w, true); /* progressive_sequence */
	kavc_put_bits(w, 2, CHROMA_420);
	kavc_put_bits(w, 4, 0); /* The top bits of the size. */
	kavc_put_bits(w, 12, bit_rate >> 18);
	kavc_put_flag(w, true); /* marker_bit */
	kavc_put_bits(w, 8, vbv >> 10);
	kavc_put_flag(w, !params->bframes); /* low_delay */
	kavc_put_bits(w, 2, rate.n);
	kavc_put_bits(w, 5, rate.d);

	if (kavc_colour_is_described(&params->colour))
		write_display(w, params);
	kavc_put_alignment(w);
}

void kavc_mpeg2_write_group(struct kavc_bit_writer *w,
			    const struct kavc_encoder_params *params,
			    u64 number)
{
	struct kavc_ratio fps = params->frame_rate;
	u32 whole_fps = min_t(u32, (fps.num - 1) / fps.den + 1,
			      MAX_TIME_CODE_FPS);
	u32 pictures, seconds;

	div_u64_rem(div_u64_rem(number, whole_fps, &pictures), 24 * 3600,
		    &seconds);
	kavc_put_start_code(w, KAVC_MPEG2_GROUP);
	kavc_put_flag(w, false); /* drop_frame_flag */
	kavc_put_bits(w, 5, seconds / 3600);
	kavc_put_bits(w, 6, seconds / 60 % 60);
	kavc_put_flag(w, true); /* marker_bit */
	kavc_put_bits(w, 6, seconds % 60);
	kavc_put_bits(w, 6, pictures);
	kavc_put_flag(w, true); /* closed_gop */
	kavc_put_flag(w, false); /* broken_link */
	kavc_put_alignment(w);
}
