// SPDX-License-Identifier: GPL-2.0
/* Draws the encoder's parameters. */
#include <stddef.h>

#include "parts.h"

#define AT(member)                                    \
	offsetof(struct kavc_encoder_params, member), \
		sizeof(((struct kavc_encoder_params *)0)->member)

/* Each with its valid range, in the format that has the widest. */
static const struct param {
	size_t offset;
	size_t bytes;
	u32 low;
	u32 high;
} table[] = {
	{ AT(codec), 0, KAVC_CODEC_JPEG },
	{ AT(cpu), KAVC_CPU_BEST, KAVC_CPU_SCALAR },
	{ AT(threads), 1, KAVC_MAX_THREADS },
	{ AT(width), KAVC_ENCODER_MIN_SIDE, KAVC_ENCODER_MAX_SIDE },
	{ AT(height), KAVC_ENCODER_MIN_SIDE, KAVC_ENCODER_MAX_SIDE },
	{ AT(frame_rate.num), 1, UINT32_MAX },
	{ AT(frame_rate.den), 1, UINT32_MAX },
	{ AT(sample_aspect.num), 0, UINT32_MAX },
	{ AT(sample_aspect.den), 0, UINT32_MAX },
	{ AT(colour.primaries), 0, 255 },
	{ AT(colour.transfer), 0, 255 },
	{ AT(colour.matrix), 0, 255 },
	{ AT(colour.full_range), false, true },
	{ AT(profile), 0, KAVC_PROFILE_HIGH },
	{ AT(level), 9, 62 },
	{ AT(low_delay), false, true },
	{ AT(tune_psnr), false, true },
	{ AT(rate_mode), 0, KAVC_RATE_CBR },
	{ AT(qp_i), 0, KAVC_ENCODER_MAX_QP },
	{ AT(qp_p), 0, KAVC_ENCODER_MAX_QP },
	{ AT(qp_b), 0, KAVC_ENCODER_MAX_QP },
	{ AT(qp_min), 0, KAVC_ENCODER_MAX_QP },
	{ AT(qp_max), 0, KAVC_ENCODER_MAX_QP },
	{ AT(crf), 0, KAVC_ENCODER_MAX_QP },
	{ AT(bitrate), KAVC_ENCODER_MIN_BITRATE, KAVC_ENCODER_MAX_BITRATE },
	{ AT(max_bitrate), KAVC_ENCODER_MIN_BITRATE, KAVC_ENCODER_MAX_BITRATE },
	{ AT(vbv_size), KAVC_ENCODER_MIN_VBV, KAVC_ENCODER_MAX_VBV },
	{ AT(gop), 0, UINT32_MAX },
	{ AT(refs), 1, KAVC_ENCODER_MAX_REFS },
	{ AT(partitions), 1, KAVC_PARTITION_ALL },
	{ AT(search_range), 1, KAVC_ENCODER_MAX_SEARCH_RANGE },
	{ AT(repeat_headers), false, true },
	{ AT(effort), 0, KAVC_PRESET_SLOW },
	{ AT(cabac), false, true },
	{ AT(transform8), false, true },
	{ AT(weighted), false, true },
	{ AT(bframes), 0, KAVC_ENCODER_MAX_BFRAMES },
	{ AT(lookahead), 0, KAVC_ENCODER_MAX_LOOKAHEAD },
	{ AT(scene_cuts), false, true },
	{ AT(frame_skip), false, true },
	{ AT(slice_mbs), 0, UINT32_MAX },
	{ AT(slice_bytes), KAVC_ENCODER_MIN_SLICE_BYTES, UINT32_MAX },
	{ AT(intra_refresh), 0, KAVC_ENCODER_MAX_REFRESH },
	{ AT(delimiters), false, true },
	{ AT(quality), 1, KAVC_ENCODER_MAX_QUALITY },
	{ AT(restart_interval), 0, KAVC_ENCODER_MAX_RESTART_INTERVAL },
	{ AT(optimise_huffman), false, true },
};

static u32 draw_value(struct script *script, const struct param *param)
{
	u64 span = (u64)param->high - param->low + 1;
	u8 way = take_byte(script);

	switch (way % 16) {
	case 0 ... 5:
		return param->low + take_byte(script) % span;
	case 6 ... 7:
		return param->low + way / 16 % span;
	case 8 ... 10:
		/* Every order of magnitude is as likely. */
		return param->low + (take_word(script) >> way / 16 * 2) % span;
	case 11:
		return param->low;
	case 12 ... 13:
		return param->high;
	case 14:
		if (way & 16)
			return 0;
		return way & 32 ? param->low - 1 : param->high + 1;
	default:
		return take_word(script);
	}
}

void change_param(struct script *script, struct kavc_encoder_params *params)
{
	const struct param *param = &table[take_byte(script) % COUNT(table)];
	u32 value = draw_value(script, param);
	void *member = (u8 *)params + param->offset;

	/* A bool can hold nothing but 0 and 1. */
	if (param->bytes == 1)
		*(u8 *)member = value & param->high;
	else
		*(u32 *)member = value;
}

static void draw_size(struct script *script, struct kavc_encoder_params *params)
{
	u8 across = take_byte(script), down = take_byte(script);

	if (params->codec == KAVC_CODEC_H263) {
		params->width = across % 8 == 7 ? 176 : 128;
		params->height = across % 8 == 7 ? 144 : 96;
	} else if (params->codec == KAVC_CODEC_JPEG) {
		params->width = 1 + across % 64;
		params->height = 1 + down % 64;
	} else {
		params->width = KAVC_ENCODER_MIN_SIDE + across % 25 * 2;
		params->height = KAVC_ENCODER_MIN_SIDE + down % 25 * 2;
	}
}

void draw_params(struct script *script, struct kavc_encoder_params *params)
{
	u8 codec = take_byte(script) % (KAVC_CODEC_JPEG + 1);
	u8 basis = take_byte(script);

	kavc_encoder_codec_defaults(params, codec, basis % 4);
	params->rate_mode = basis / 4 % 4;
	/* The default would never be short of bits at these sizes. */
	params->bitrate = KAVC_ENCODER_MIN_BITRATE << basis / 16 % 8;
	if (basis & 128)
		params->sample_aspect = (struct kavc_ratio){ 4, 3 };
	draw_size(script, params);
	for (int changes = take_byte(script) % 24; changes; changes--)
		change_param(script, params);
}
