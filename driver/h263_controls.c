// SPDX-License-Identifier: GPL-2.0
/* The encoder's controls for H.263 and for MPEG-4, which is built on it. */
#include "encoder_controls.h"

static void add_h263(struct kavc_encoder_controls *own)
{
	own->advanced_prediction =
		kavc_add_private(own, V4L2_CID_KAVC_H263_ADVANCED_PREDICTION,
				 "H263 Advanced Prediction", 0, 1, 0);
}

/* Clients expect baseline, so no preset turns Annex F on. */
static void read_h263(const struct kavc_encoder_controls *own,
		      struct kavc_encoder_params *params)
{
	params->bframes = 0;
	params->partitions = own->partitions->cur.val ?: KAVC_PARTITION_16X16;
	if (own->advanced_prediction->cur.val)
		params->partitions |= KAVC_PARTITION_8X8;
}

const struct kavc_control_group kavc_h263_controls = { add_h263, read_h263 };

static void add_mpeg4(struct kavc_encoder_controls *own)
{
	own->four_vectors = kavc_add_override(own,
					      V4L2_CID_KAVC_MPEG4_FOUR_VECTORS,
					      "MPEG4 Four Vectors", 1);
}

static void read_mpeg4(const struct kavc_encoder_controls *own,
		       struct kavc_encoder_params *params)
{
	params->bframes = 0;
	if (kavc_read_override(own->four_vectors,
			       params->partitions & KAVC_PARTITION_8X8))
		params->partitions |= KAVC_PARTITION_8X8;
	else
		params->partitions = KAVC_PARTITION_16X16;
}

const struct kavc_control_group kavc_mpeg4_controls = { add_mpeg4, read_mpeg4 };
