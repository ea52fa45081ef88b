// SPDX-License-Identifier: GPL-2.0
/* Experiment 3: the formats against each other, and I, IP and IBP structures. */
#include <stdlib.h>
#include <sys/param.h>

#include "coding.h"
#include "curve.h"

#define GOP 15
#define B_PICTURES 2
/* B pictures get a step that is 1.4 times as large. */
#define B_STEP_TENTHS 14
#define B_QP_RISE 3

enum series {
	H264,
	MPEG4,
	H263,
	MPEG2,
	MJPEG,
	H264_I,
	H264_IP,
	H264_IBP,
	MPEG2_I,
	MPEG2_IP,
	MPEG2_IBP,
	SERIES
};

static const char *const names[SERIES] = {
	"H.264",    "MPEG-4",	 "H.263 Annex F", "MPEG-2",
	"MJPEG",    "H.264 I",	 "H.264 IP",	  "H.264 IBP",
	"MPEG-2 I", "MPEG-2 IP", "MPEG-2 IBP",
};

static const struct setup {
	enum kavc_codec codec;
	u32 gop;
	u32 bframes;
} setups[SERIES] = {
	[H264] = { KAVC_CODEC_H264 },
	[MPEG4] = { KAVC_CODEC_MPEG4 },
	[H263] = { KAVC_CODEC_H263 },
	[MPEG2] = { KAVC_CODEC_MPEG2 },
	[MJPEG] = { KAVC_CODEC_JPEG },
	[H264_I] = { KAVC_CODEC_H264, 1 },
	[H264_IP] = { KAVC_CODEC_H264, GOP },
	[H264_IBP] = { KAVC_CODEC_H264, GOP, B_PICTURES },
	[MPEG2_I] = { KAVC_CODEC_MPEG2, 1 },
	[MPEG2_IP] = { KAVC_CODEC_MPEG2, GOP },
	[MPEG2_IBP] = { KAVC_CODEC_MPEG2, GOP, B_PICTURES },
};

/* They span about the same PSNR in each format. */
static int quantiser(enum kavc_codec codec, int nth)
{
	static const u8 linear[KAVC_CURVE_POINTS] = { 2, 4, 7, 12, 20, 30 };
	static const u8 quality[KAVC_CURVE_POINTS] = { 92, 80, 60, 35, 18, 8 };

	if (codec == KAVC_CODEC_H264)
		return 19 + 5 * nth;
	return codec == KAVC_CODEC_JPEG ? quality[nth] : linear[nth];
}

static void set_structure(struct kavc_encoder_params *params,
			  const struct setup *setup)
{
	params->gop = setup->gop;
	params->bframes = setup->bframes;
	params->lookahead = setup->bframes;
	params->low_delay = !setup->bframes;
	if (setup->codec == KAVC_CODEC_H264)
		params->qp_b += B_QP_RISE;
	else
		params->qp_b = MIN((params->qp_b * B_STEP_TENTHS + 5) / 10,
				   KAVC_ENCODER_MAX_LINEAR_QP);
	if (setup->codec == KAVC_CODEC_H263 || setup->codec == KAVC_CODEC_MPEG4)
		params->partitions = KAVC_PARTITION_16X16 | KAVC_PARTITION_8X8;
}

static int run(const struct kavc_trial *trial)
{
	int series = trial->number % SERIES, nth = trial->number / SERIES;
	const struct setup *setup = &setups[series];
	int qp = quantiser(setup->codec, nth), status;
	struct kavc_curve *curves = trial->result;
	struct kavc_encoder_params params;
	struct kavc_coded_clip coded;

	if (!kavc_codec_is_built(setup->codec)) {
		curves[series].points[nth] = (struct kavc_point){ NAN, NAN };
		return KAVC_DONE;
	}
	params = kavc_trial_params(trial, setup->codec, qp);
	set_structure(&params, setup);
	status = kavc_code_clip(trial->clip, &params, NULL, false, &coded);
	curves[series].points[nth] = kavc_rate_point(trial->clip, &coded, qp);
	free(coded.data);
	return status;
}

static double cost(const void *result, enum series a, enum series b)
{
	const struct kavc_curve *curves = result;

	return kavc_curve_cost(&curves[a], &curves[b]);
}

static struct kavc_point curve_point(const void *result, int series, int nth)
{
	const struct kavc_curve *curves = result;

	return curves[series].points[nth];
}

static struct kavc_point cost_bar(const void *result, int series, int nth)
{
	return kavc_bar(cost(result, series, H264));
}

static double cost_of_mpeg4(const void *result)
{
	return cost(result, MPEG4, H264);
}

static double cost_of_h263(const void *result)
{
	return cost(result, H263, H264);
}

static double cost_of_mpeg2(const void *result)
{
	return cost(result, MPEG2_IBP, H264_IBP);
}

static double cost_of_mjpeg(const void *result)
{
	return cost(result, MJPEG, MPEG2_IBP);
}

static double cost_without_p(const void *result)
{
	return kavc_least(cost(result, H264_I, H264_IP),
			  cost(result, MPEG2_I, MPEG2_IP));
}

static double cost_without_b(const void *result)
{
	return kavc_least(cost(result, H264_IP, H264_IBP),
			  cost(result, MPEG2_IP, MPEG2_IBP));
}

static const struct kavc_claim claims[] = {
	{
		.source = "Text 2, 4.4.4",
		.text = "H.264 beats MPEG-4. The text found the opposite on Foreman.",
		.measure = "the bits of MPEG-4 over those of H.264",
		.digits = 2,
		.rule = KAVC_ABOVE,
		.bound = 1,
		.value = cost_of_mpeg4,
	},
	{
		.source = "Text 2, introduction and 4.4.4",
		.text = "H.264 beats H.263 with Annex F.",
		.measure = "the bits of H.263 over those of H.264",
		.digits = 2,
		.rule = KAVC_ABOVE,
		.bound = 1,
		.value = cost_of_h263,
	},
	{
		.source = "Text 5, on the present and future",
		.text = "H.264 often reaches twice the compression of MPEG-2.",
		.measure = "the bits of MPEG-2 over those of H.264, both IBP",
		.digits = 2,
		.rule = KAVC_ABOVE,
		.bound = 1.8,
		.value = cost_of_mpeg2,
	},
	{
		.source = "Text 5, on high-definition video",
		.text = "MPEG-2 takes a few megabytes a second where JPEG alone takes 18.",
		.measure = "the bits of MJPEG over those of MPEG-2 IBP",
		.digits = 2,
		.rule = KAVC_ABOVE,
		.bound = 3,
		.value = cost_of_mjpeg,
	},
	{
		.source = "Text 4, 3.3.2",
		.text = "Prediction between pictures is the chief means of coding video.",
		.measure =
			"the bits of I over those of IP, in the format that gains less",
		.digits = 2,
		.rule = KAVC_ABOVE,
		.bound = 2,
		.value = cost_without_p,
	},
	{
		.source = "Text 5, on groups of pictures",
		.text = "More B pictures give more compression.",
		.measure =
			"the bits of IP over those of IBP, in the format that gains less",
		.digits = 2,
		.rule = KAVC_ABOVE,
		.bound = 1,
		.value = cost_without_b,
	},
	{}
};

static const struct kavc_figure figures[] = {
	{
		.name = "3-formats",
		.title = "Five formats: PSNR against bits",
		.x = KAVC_RATE_AXIS,
		.y = KAVC_PSNR_AXIS,
		.setting = "qp",
		.names = names,
		.series = H264_I,
		.points = KAVC_CURVE_POINTS,
		.point = curve_point,
	},
	{
		.name = "3-structures",
		.title = "I, IP and IBP structures: PSNR against bits",
		.x = KAVC_RATE_AXIS,
		.y = KAVC_PSNR_AXIS,
		.setting = "qp",
		.names = names,
		.first = H264_I,
		.series = SERIES - H264_I,
		.points = KAVC_CURVE_POINTS,
		.point = curve_point,
	},
	{
		.name = "3-costs",
		.title = "Bits at equal PSNR, as multiples of H.264's",
		.kind = KAVC_BARS,
		.y.column = "bits_over_h264",
		.names = names,
		.series = SERIES,
		.points = 1,
		.point = cost_bar,
	},
	{}
};

const struct kavc_experiment kavc_formats_experiment = {
	.title = "Formats and picture structures",
	.method =
		"kavc's encoders code each clip at six fixed quantisers, with their\n"
		"balanced presets and one reference; H.264 is High profile. The four video\n"
		"formats have one I picture and then P pictures. IP and IBP have an I\n"
		"picture in every 15, and IBP up to two B pictures in a row, whose\n"
		"quantiser's step is 1.4 times as large. Bits are compared at equal PSNR,\n"
		"over the range that both curves cover. A format that the build lacks has\n"
		"no values.",
	.codecs = KAVC_FOR(H264),
	.needs_motion = true,
	.trials = SERIES * KAVC_CURVE_POINTS,
	.result_bytes = SERIES * sizeof(struct kavc_curve),
	.run = run,
	.claims = claims,
	.figures = figures,
};
