// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The encoder's front: the client's protocol, and each picture's type and
 * quantiser. One picture is in flight at a time.
 */
#include "codec/core/convert.h"
#include "codec/core/encoder_format.h"
#include "codec/core/rate_control.h"

enum packet_state {
	PACKET_NONE,
	PACKET_CODING,
	PACKET_READY,
};

/* Workers touch only the scheduler. */
struct kavc_encoder {
	struct kavc_scheduler scheduler;
	const struct kavc_encoder_format *format;
	void *state;
	struct kavc_encoder_params params;
	/* The format and the rate control have not seen @params yet. */
	bool params_changed;
	struct kavc_rate_control rate;
	/* Pictures sent since the last key picture, that one included. */
	u64 gop_position;
	enum packet_state packet_state;
	struct kavc_packet packet;
	bool draining;
};

const struct kavc_encoder_format *kavc_encoder_format(enum kavc_codec codec)
{
	return codec == KAVC_CODEC_H264 ? &kavc_h264_encoder_format : NULL;
}

size_t kavc_encoder_max_packet(enum kavc_codec codec, u32 width, u32 height)
{
	const struct kavc_encoder_format *format = kavc_encoder_format(codec);

	return format ? format->max_packet(width, height) : 0;
}

int kavc_encoder_create(struct kavc_host *host,
			const struct kavc_encoder_params *params,
			struct kavc_encoder **encoder, struct kavc_error *error)
{
	struct kavc_encoder *enc;
	int ret;

	ret = kavc_encoder_check(params, error);
	if (ret)
		return ret;
	enc = kavc_alloc(host, sizeof(*enc));
	if (!enc)
		goto no_memory;

	kavc_scheduler_init(&enc->scheduler, host);
	enc->params = *params;
	if (params->cpu == KAVC_CPU_BEST)
		enc->params.cpu = kavc_cpu_best();
	enc->params_changed = true;
	enc->format = kavc_encoder_format(params->codec);
	enc->state = enc->format->create(&enc->scheduler, &enc->params);
	if (!enc->state)
		goto no_memory;
	*encoder = enc;
	return 0;

no_memory:
	kavc_free(host, enc, sizeof(*enc));
	return kavc_fail(error, -ENOMEM,
			 "not enough memory for %ux%u with %u references",
			 params->width, params->height, params->refs);
}

void kavc_encoder_destroy(struct kavc_encoder *enc)
{
	if (!enc)
		return;
	enc->format->destroy(enc->state);
	kavc_free(enc->scheduler.host, enc, sizeof(*enc));
}

int kavc_encoder_reconfigure(struct kavc_encoder *enc,
			     const struct kavc_encoder_params *params,
			     struct kavc_error *error)
{
	struct kavc_encoder_params next = *params;
	int ret;

	next.codec = enc->params.codec;
	next.cpu = enc->params.cpu;
	next.threads = enc->params.threads;
	next.width = enc->params.width;
	next.height = enc->params.height;
	next.profile = enc->params.profile;
	next.refs = enc->params.refs;
	ret = kavc_encoder_check(&next, error);
	if (ret)
		return ret;
	enc->params = next;
	enc->params_changed = true;
	return 0;
}

int kavc_encoder_send(struct kavc_encoder *enc,
		      const struct kavc_picture *picture, u64 cookie, u32 flags)
{
	const struct kavc_encoder_params *params = &enc->params;
	bool key = flags & KAVC_SEND_FORCE_KEY || !enc->gop_position ||
		   (params->gop && enc->gop_position >= params->gop);

	if (flags & ~KAVC_SEND_FORCE_KEY || picture->width != params->width ||
	    picture->height != params->height ||
	    !kavc_picture_holds(picture, params->width, params->height))
		return -EINVAL;
	if (enc->packet_state != PACKET_NONE || enc->draining)
		return -EAGAIN;

	if (enc->params_changed) {
		key |= enc->format->configure(enc->state, params);
		kavc_rate_configure(&enc->rate, params);
		enc->params_changed = false;
	}
	enc->gop_position = key ? 1 : enc->gop_position + 1;
	enc->packet = (struct kavc_packet){
		.cookie = cookie,
		.type = key ? KAVC_PICTURE_I : KAVC_PICTURE_P,
		.key = key,
		.qp = kavc_rate_choose_qp(&enc->rate, key),
	};
	enc->packet_state = PACKET_CODING;
	enc->format->start(enc->state, picture, key, enc->packet.qp);
	return 0;
}

int kavc_encoder_receive(struct kavc_encoder *enc, struct kavc_packet *packet)
{
	if (enc->packet_state == PACKET_NONE) {
		if (!enc->draining)
			return -ENODATA;
		enc->draining = false;
		return -EPIPE;
	}
	if (enc->packet_state == PACKET_CODING) {
		if (!enc->format->finish(enc->state, &enc->packet))
			return -EAGAIN;
		kavc_rate_account(&enc->rate, enc->packet.key, enc->packet.qp,
				  8 * enc->packet.size);
		enc->packet_state = PACKET_READY;
	}
	*packet = enc->packet;
	return 0;
}

int kavc_encoder_copy_recon(struct kavc_encoder *enc,
			    const struct kavc_picture *picture)
{
	struct kavc_picture recon;

	if (enc->packet_state != PACKET_READY ||
	    !kavc_picture_holds(picture, enc->params.width, enc->params.height))
		return -EINVAL;
	enc->format->view_recon(enc->state, &recon);
	kavc_convert_picture(enc->params.cpu, picture, &recon);
	return 0;
}

void kavc_encoder_release(struct kavc_encoder *enc)
{
	if (enc->packet_state == PACKET_READY)
		enc->packet_state = PACKET_NONE;
}

void kavc_encoder_drain(struct kavc_encoder *enc)
{
	enc->draining = true;
}

bool kavc_encoder_run_task(struct kavc_encoder *enc)
{
	return kavc_scheduler_run(&enc->scheduler);
}
