// SPDX-License-Identifier: GPL-2.0
/*
 * Refuses encoder options that contradict each other. Only what was typed
 * counts: a preset's values give way, as codec/include/encoder.h describes.
 */
#include "option_table.h"
#include "report.h"

static int check_exclusions(const struct kavc_encoder_params *p,
			    const char *const *given)
{
	const struct {
		const char *first;
		const char *second;
		bool clash;
	} pairs[] = {
		{ "qp", "crf", true },
		{ "qp", "bitrate", true },
		{ "crf", "bitrate", true },
		{ "quality", "bitrate", true },
		{ "qp", "max-bitrate", true },
		{ "qp", "vbv", true },
		{ "qp", "qp-min", true },
		{ "qp", "qp-max", true },
		{ "qp", "frame-skip", true },
		{ "cbr", "max-bitrate", p->max_bitrate != p->bitrate },
		{ "low-delay", "bframes", p->bframes },
		{ "low-delay", "lookahead", p->lookahead },
		{ "profile", "bframes",
		  p->bframes && p->profile == KAVC_PROFILE_BASELINE },
		{ "profile", "partitions",
		  p->codec == KAVC_CODEC_H263 &&
			  p->partitions & KAVC_PARTITION_8X8 },
		{ "frame-skip", "bframes", p->bframes },
		{ "intra-refresh", "bframes", p->intra_refresh && p->bframes },
		{ "intra-refresh", "refs", p->intra_refresh && p->refs > 1 },
		{ "intra-refresh", "gop", p->intra_refresh && p->gop },
	};

	for (size_t i = 0; i < KAVC_COUNT(pairs); i++) {
		const char *first = given[kavc_option_index(pairs[i].first)];
		const char *second = given[kavc_option_index(pairs[i].second)];

		if (first && second && pairs[i].clash)
			return kavc_misused(
				"--%s%s%s and --%s%s%s exclude each other",
				pairs[i].first, *first ? " " : "", first,
				pairs[i].second, *second ? " " : "", second);
	}
	return KAVC_DONE;
}

static int check_needs(const struct kavc_encoder_params *p,
		       const char *const *given)
{
	bool has_bitrate = given[kavc_option_index("bitrate")];
	/* Only H.264 has rate control by default. */
	bool controlled = p->rate_mode != KAVC_RATE_QP;
	const char *modes = KAVC_FOR_VIDEO & 1 << p->codec ?
				    "--crf or --bitrate" :
				    "--bitrate";
	const struct {
		const char *name;
		const char *need;
		bool met;
	} needs[] = {
		{ "cbr", "--bitrate", has_bitrate },
		{ "bitrate-at", "--bitrate", has_bitrate },
		{ "max-bitrate", modes, controlled },
		{ "qp-min", modes, controlled },
		{ "qp-max", modes, controlled },
		{ "vbv", "--bitrate or --max-bitrate",
		  has_bitrate || p->max_bitrate },
		{ "frame-skip", "a buffer: --cbr, --vbv or --max-bitrate",
		  p->rate_mode == KAVC_RATE_CBR || p->vbv_size ||
			  p->max_bitrate },
	};

	for (size_t i = 0; i < KAVC_COUNT(needs); i++) {
		const char *text = given[kavc_option_index(needs[i].name)];

		if (text && !needs[i].met)
			return kavc_misused("--%s%s%s needs %s", needs[i].name,
					    *text ? " " : "", text,
					    needs[i].need);
	}
	return KAVC_DONE;
}

int kavc_options_check_conflicts(const struct kavc_encoder_params *p,
				 const char *const *given)
{
	const char *bitrate = given[kavc_option_index("bitrate")];
	const char *peak = given[kavc_option_index("max-bitrate")];

	if (check_exclusions(p, given) || check_needs(p, given))
		return KAVC_USAGE;
	if (bitrate && peak && p->max_bitrate < p->bitrate)
		return kavc_misused("--max-bitrate %s is below --bitrate %s",
				    peak, bitrate);
	if (p->qp_max < p->qp_min)
		return kavc_misused("--qp-max %u is below --qp-min %u",
				    p->qp_max, p->qp_min);
	return KAVC_DONE;
}
