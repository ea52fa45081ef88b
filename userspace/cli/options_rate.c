// SPDX-License-Identifier: GPL-2.0
/* The options of rate control. */
#include <string.h>

#include "option_table.h"
#include "report.h"
#include "values.h"

static int parse_bits(const char *name, const char *text, u32 low, u32 high,
		      const char *unit, u32 *value)
{
	u64 bits;

	if (!kavc_parse_scaled(text, &bits) || bits < low || bits > high)
		return kavc_misused(
			"--%s %s is not from %u to %u %s, such as 2500k or 2.5M",
			name, text, low, high, unit);
	*value = bits;
	return KAVC_DONE;
}

static int parse_bitrate(const char *name, const char *text, u32 *bitrate)
{
	return parse_bits(name, text, KAVC_ENCODER_MIN_BITRATE,
			  KAVC_ENCODER_MAX_BITRATE, "bits per second", bitrate);
}

static int parse_qp(const struct kavc_options *o, const char *name,
		    const char *text, u32 *qp)
{
	const struct kavc_coded_format *coded = kavc_options_coded(o);

	return kavc_option_range(name, text, coded->min_qp, coded->max_qp, qp);
}

static int set_crf(struct kavc_options *o, const char *name, const char *text)
{
	o->params.rate_mode = KAVC_RATE_QUALITY;
	return parse_qp(o, name, text, &o->params.crf);
}

static int set_qp(struct kavc_options *o, const char *name, const char *text)
{
	struct kavc_encoder_params *params = &o->params;
	int status = parse_qp(o, name, text, &params->qp_p);

	params->rate_mode = KAVC_RATE_QP;
	params->qp_i = params->qp_p;
	params->qp_b = params->qp_p;
	return status;
}

static int set_quality(struct kavc_options *o, const char *name,
		       const char *text)
{
	o->params.rate_mode = KAVC_RATE_QP;
	return kavc_option_range(name, text, 1, KAVC_ENCODER_MAX_QUALITY,
				 &o->params.quality);
}

static int set_bitrate(struct kavc_options *o, const char *name,
		       const char *text)
{
	o->params.rate_mode = KAVC_RATE_BITRATE;
	return parse_bitrate(name, text, &o->params.bitrate);
}

static int set_cbr(struct kavc_options *o, const char *name, const char *text)
{
	o->params.rate_mode = KAVC_RATE_CBR;
	return KAVC_DONE;
}

static int set_max_bitrate(struct kavc_options *o, const char *name,
			   const char *text)
{
	return parse_bitrate(name, text, &o->params.max_bitrate);
}

static int set_vbv(struct kavc_options *o, const char *name, const char *text)
{
	return parse_bits(name, text, KAVC_ENCODER_MIN_VBV,
			  KAVC_ENCODER_MAX_VBV, "bits", &o->params.vbv_size);
}

static int set_bitrate_at(struct kavc_options *o, const char *name,
			  const char *text)
{
	char *rest = strdupa(text), *item;

	while ((item = strsep(&rest, ","))) {
		struct kavc_rate_change *change =
			&o->rate_changes[o->rate_change_count];
		char *colon = strchr(item, ':');

		if (o->rate_change_count == KAVC_MAX_RATE_CHANGES)
			return kavc_misused("--%s takes at most %u changes",
					    name, KAVC_MAX_RATE_CHANGES);
		if (!colon)
			return kavc_misused(
				"--%s %s is not FRAME:BITS, such as 300:500k",
				name, item);
		*colon = '\0';
		if (kavc_option_range(name, item, 0, UINT32_MAX,
				      &change->frame) ||
		    parse_bitrate(name, colon + 1, &change->bitrate))
			return KAVC_USAGE;
		if (o->rate_change_count++ && change->frame <= change[-1].frame)
			return kavc_misused(
				"--%s has frame %u after frame %u; they must rise",
				name, change->frame, change[-1].frame);
	}
	return KAVC_DONE;
}

static int set_qp_min(struct kavc_options *o, const char *name,
		      const char *text)
{
	return parse_qp(o, name, text, &o->params.qp_min);
}

static int set_qp_max(struct kavc_options *o, const char *name,
		      const char *text)
{
	return parse_qp(o, name, text, &o->params.qp_max);
}

static int set_frame_skip(struct kavc_options *o, const char *name,
			  const char *text)
{
	o->params.frame_skip = true;
	return KAVC_DONE;
}

/* clang-format off */
const struct kavc_option kavc_rate_options[] = {
	{ "crf", "N", KAVC_ENCODE, set_crf,
	  "constant quality on the scale of --qp",
	  KAVC_FOR_VIDEO, "--quality, --bitrate" },
	{ "qp", "N", KAVC_ENCODE, set_qp,
	  "the quantiser of every picture: 1 to 31; H.264, 0 to 51",
	  KAVC_FOR_VIDEO, "--quality, --bitrate" },
	{ "quality", "N", KAVC_ENCODE, set_quality,
	  "1 to 100 (best), as in libjpeg",
	  KAVC_FOR(JPEG), "--crf, --qp, --bitrate" },
	{ "bitrate", "BITS", KAVC_ENCODE, set_bitrate,
	  "average bits per second, such as 2500k or 2.5M" },
	{ "cbr", NULL, KAVC_ENCODE, set_cbr,
	  "that bitrate is also the peak" },
	{ "max-bitrate", "BITS", KAVC_ENCODE, set_max_bitrate,
	  "the peak: the rate at which the VBV buffer fills" },
	{ "vbv", "BITS", KAVC_ENCODE, set_vbv,
	  "the size of that buffer; default one second" },
	{ "bitrate-at", "LIST", KAVC_ENCODE, set_bitrate_at,
	  "new bitrates as FRAME:BITS,... counting from 0" },
	{ "qp-min", "N", KAVC_ENCODE, set_qp_min,
	  "the lowest quantiser that rate control may use",
	  KAVC_FOR_VIDEO },
	{ "qp-max", "N", KAVC_ENCODE, set_qp_max,
	  "the highest",
	  KAVC_FOR_VIDEO },
	{ "frame-skip", NULL, KAVC_ENCODE, set_frame_skip,
	  "drop frames that do not fit the VBV buffer",
	  KAVC_FOR_VIDEO },
	{}
};

/* clang-format on */
