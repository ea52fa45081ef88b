// SPDX-License-Identifier: GPL-2.0
/* Codes a clip into memory, in the caller's thread. */
#include <string.h>

#include "coding.h"
#include "userspace/cli/process.h"

struct run {
	const struct kavc_clip *clip;
	bool grey;
	struct kavc_host *host;
	struct kavc_encoder *encoder;
	FILE *stream;
	int sent;
	u64 error;
	u8 recon[KAVC_CLIP_FRAME_BYTES];
};

struct kavc_encoder_params kavc_trial_params(const struct kavc_trial *trial,
					     enum kavc_codec codec, int qp)
{
	struct kavc_encoder_params params;

	kavc_encoder_codec_defaults(&params, codec, KAVC_PRESET_BALANCED);
	params.cpu = trial->cpu;
	params.width = KAVC_CLIP_WIDTH;
	params.height = KAVC_CLIP_HEIGHT;
	/* One that every format has. The clip's own only scales the figures. */
	params.frame_rate = (struct kavc_ratio){ 30000, 1001 };
	params.rate_mode = KAVC_RATE_QP;
	params.qp_i = qp;
	params.qp_p = qp;
	params.qp_b = qp;
	params.tune_psnr = true;
	params.low_delay = true;
	params.scene_cuts = false;
	params.weighted = false;
	params.gop = 0;
	params.refs = 1;
	if (codec == KAVC_CODEC_JPEG) {
		params.quality = qp;
		params.optimise_huffman = true;
		/* Or it would stretch the samples that are compared. */
		params.colour.full_range = true;
	}
	return params;
}

static int send_frame(struct run *run)
{
	struct kavc_picture picture;

	if (run->sent == run->clip->frames) {
		kavc_encoder_drain(run->encoder);
		return 0;
	}
	picture = kavc_clip_picture(kavc_clip_frame(run->clip, run->sent));
	if (run->grey)
		picture.layout = KAVC_LAYOUT_GREY;
	return kavc_encoder_send(run->encoder, &picture, run->sent++, 0);
}

static int take_packet(struct run *run, const struct kavc_packet *packet)
{
	struct kavc_picture recon = kavc_clip_picture(run->recon);
	int error = kavc_encoder_copy_recon(run->encoder, &recon);

	if (error)
		return error;
	if (fwrite(packet->data, 1, packet->size, run->stream) != packet->size)
		return -ENOMEM;
	run->error +=
		kavc_squared_error(run->recon,
				   kavc_clip_frame(run->clip, packet->cookie),
				   KAVC_CLIP_SAMPLES);
	kavc_encoder_release(run->encoder);
	return 0;
}

static int encode_all(struct run *run)
{
	for (;;) {
		struct kavc_packet packet;
		int error = kavc_encoder_receive(run->encoder, &packet);

		if (error == -EPIPE)
			return 0;
		if (error == -EAGAIN) {
			kavc_host_work(run->host);
			continue;
		}
		if (error == -ENODATA)
			error = send_frame(run);
		else if (!error)
			error = take_packet(run, &packet);
		if (error)
			return error;
	}
}

static int run_encoder(struct run *run,
		       const struct kavc_encoder_params *params,
		       const struct kavc_encoder_hooks *hooks)
{
	struct kavc_error cause;
	int error;

	if (kavc_encoder_create(run->host, params, &run->encoder, &cause))
		return kavc_failed("%s", cause.text);
	if (hooks)
		kavc_encoder_hook(run->encoder, hooks);
	kavc_host_start_encoder(run->host, run->encoder);
	error = encode_all(run);
	kavc_host_stop(run->host);
	kavc_encoder_destroy(run->encoder);
	if (error)
		return kavc_failed("cannot encode: %s", strerror(-error));
	return KAVC_DONE;
}

int kavc_code_clip(const struct kavc_clip *clip,
		   const struct kavc_encoder_params *params,
		   const struct kavc_encoder_hooks *hooks, bool grey,
		   struct kavc_coded_clip *coded)
{
	struct run run = { .clip = clip, .grey = grey };
	int status;

	*coded = (struct kavc_coded_clip){};
	run.stream = open_memstream(&coded->data, &coded->size);
	if (!run.stream)
		return kavc_failed("out of memory");
	status = kavc_process_host(&run.host, 1);
	status = status ?: run_encoder(&run, params, hooks);
	kavc_host_destroy(run.host);
	if (fclose(run.stream) && !status)
		status = kavc_failed("out of memory");
	coded->psnr = kavc_psnr(run.error, clip->frames * KAVC_CLIP_SAMPLES);
	return status;
}
