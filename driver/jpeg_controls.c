// SPDX-License-Identifier: GPL-2.0
/* The controls of the JPEG encoder. */
#include "encoder_controls.h"

static void add_jpeg(struct kavc_encoder_controls *own)
{
	struct kavc_encoder_params defaults;

	kavc_encoder_codec_defaults(&defaults, KAVC_CODEC_JPEG,
				    KAVC_PRESET_FAST);
	own->jpeg_quality =
		kavc_add_standard(own, V4L2_CID_JPEG_COMPRESSION_QUALITY, 1,
				  KAVC_ENCODER_MAX_QUALITY, defaults.quality);
	own->restart_interval =
		kavc_add_standard(own, V4L2_CID_JPEG_RESTART_INTERVAL, 0,
				  KAVC_ENCODER_MAX_RESTART_INTERVAL, 0);
	/* Off, since Motion JPEG over RTP cannot carry other tables. */
	own->optimise_huffman =
		kavc_add_private(own, V4L2_CID_KAVC_JPEG_OPTIMISE_HUFFMAN,
				 "Optimise Huffman Tables", 0, 1, 0);
	kavc_add_menu(own, V4L2_CID_JPEG_CHROMA_SUBSAMPLING,
		      BIT(V4L2_JPEG_CHROMA_SUBSAMPLING_420),
		      V4L2_JPEG_CHROMA_SUBSAMPLING_420);

	/* ustreamer sets either a bitrate or a quality, and no mode. */
	own->bitrate = kavc_add_standard(own, V4L2_CID_MPEG_VIDEO_BITRATE, 0,
					 KAVC_ENCODER_MAX_BITRATE, 0);
	kavc_controls_add_frame_rate(own->common, &own->frame_rate, true);
}

static void read_jpeg(const struct kavc_encoder_controls *own,
		      struct kavc_encoder_params *params)
{
	params->quality = own->jpeg_quality->cur.val;
	params->restart_interval = own->restart_interval->cur.val;
	params->optimise_huffman = own->optimise_huffman->cur.val;
	params->rate_mode = own->bitrate->cur.val ? KAVC_RATE_BITRATE :
						    KAVC_RATE_QUALITY;
	params->bitrate = max(own->bitrate->cur.val, KAVC_ENCODER_MIN_BITRATE);
	kavc_read_ratio(&own->frame_rate, &params->frame_rate);
}

const struct kavc_control_group kavc_jpeg_controls = { add_jpeg, read_jpeg };
