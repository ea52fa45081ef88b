// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The encoder's front: the client's protocol, between the look-ahead, the rate
 * control and a format. One picture is coded at a time, while the look-ahead
 * works on those to come. The client's calls move both on; workers never do.
 */
#include "codec/core/convert.h"
#include "codec/core/rate_control.h"

enum packet_state {
	PACKET_NONE,
	PACKET_CODING,
	PACKET_READY,
};

struct kavc_encoder {
	struct kavc_scheduler scheduler;
	const struct kavc_encoder_format *format;
	void *state;
	/* Resolved, and for the next picture sent. */
	struct kavc_encoder_params params;
	struct kavc_lookahead ahead;
	struct kavc_rate_control rate;
	struct kavc_coding_state coding;
	enum packet_state packet_state;
	struct kavc_packet packet;
	const struct kavc_encoder_hooks *hooks;
};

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
	kavc_resolve_params(&enc->params);
	enc->format = kavc_encoder_format(params->codec);
	if (!kavc_init_lookahead(&enc->ahead, &enc->scheduler, &enc->params))
		goto no_memory;
	enc->state = enc->format->create(&enc->scheduler, &enc->params);
	if (!enc->state)
		goto no_memory;
	*encoder = enc;
	return 0;

no_memory:
	kavc_encoder_destroy(enc);
	return kavc_fail(error, -ENOMEM,
			 "not enough memory for %ux%u with %u references",
			 params->width, params->height, params->refs);
}

void kavc_encoder_destroy(struct kavc_encoder *enc)
{
	if (!enc)
		return;
	if (enc->state)
		enc->format->destroy(enc->state);
	kavc_free_lookahead(&enc->ahead);
	kavc_free(enc->scheduler.host, enc, sizeof(*enc));
}

int kavc_encoder_reconfigure(struct kavc_encoder *enc,
			     const struct kavc_encoder_params *params,
			     struct kavc_error *error)
{
	struct kavc_encoder_params next = *params;
	int ret;

	kavc_keep_fixed_params(&next, &enc->params);
	ret = kavc_encoder_check(&next, error);
	if (ret)
		return ret;
	kavc_resolve_params(&next);
	enc->params = next;
	return 0;
}

/* The channel's parameters go by a picture's place in coding order. */
static const struct kavc_source *next_place(const struct kavc_encoder *enc)
{
	return kavc_source_at(&enc->ahead, enc->coding.coded);
}

static void start_coding(struct kavc_encoder *enc)
{
	const struct kavc_source *source = next_place(enc)->in_coding_order;

	enc->packet = (struct kavc_packet){
		.cookie = source->cookie,
		.type = kavc_type_of(source->kind),
		.key = source->kind == KAVC_KEY_PICTURE,
	};
	enc->packet_state = PACKET_CODING;
	if (kavc_hooks_of(source) && source->hooks->begin_picture)
		source->hooks->begin_picture(source->hooks->context);
	kavc_rate_plan(&enc->rate, source, next_place(enc),
		       &enc->ahead.forecast);
	enc->format->start(enc->state, source, &enc->rate.quantisation);
}

static void finish_coding(struct kavc_encoder *enc)
{
	enum kavc_coding_status status = enc->format->finish(enc->state,
							     &enc->packet);

	if (status == KAVC_CODING_BUSY)
		return;
	switch (kavc_rate_review(&enc->rate, 8 * enc->packet.size,
				 status == KAVC_CODING_TOO_LARGE)) {
	case KAVC_RATE_RETRY:
		enc->format->start(enc->state, next_place(enc)->in_coding_order,
				   &enc->rate.quantisation);
		return;
	case KAVC_RATE_ACCEPT:
		enc->format->accept(enc->state);
		break;
	case KAVC_RATE_DROP:
		enc->packet.size = 0;
		enc->packet.stats = (struct kavc_picture_stats){ 0 };
		break;
	}
	enc->packet_state = PACKET_READY;
}

/* Returns whether workers are busy. */
static bool advance(struct kavc_encoder *enc)
{
	bool busy;

	if (enc->packet_state == PACKET_CODING)
		finish_coding(enc);
	if (enc->packet_state == PACKET_NONE &&
	    enc->coding.coded < enc->ahead.received)
		enc->coding.level = kavc_rate_expected_level(&enc->rate,
							     next_place(enc));
	busy = kavc_advance_lookahead(&enc->ahead, &enc->coding);
	if (enc->packet_state == PACKET_NONE &&
	    enc->coding.coded < enc->ahead.released)
		start_coding(enc);
	return busy || enc->packet_state == PACKET_CODING;
}

int kavc_encoder_send(struct kavc_encoder *enc,
		      const struct kavc_picture *picture, u64 cookie, u32 flags)
{
	const struct kavc_encoder_params *params = &enc->params;
	struct kavc_source *source;

	if (flags & ~KAVC_SEND_FORCE_KEY || picture->width != params->width ||
	    picture->height != params->height ||
	    !kavc_picture_holds(picture, params->width, params->height))
		return -EINVAL;
	/* Releasing a group frees the picture before it. */
	advance(enc);
	source = kavc_vacant_source(&enc->ahead, enc->coding.coded);
	if (!source || enc->coding.draining)
		return -EAGAIN;

	kavc_import_source(params->cpu, source, &enc->ahead.geometry, picture,
			   &params->colour);
	source->number = enc->ahead.received++;
	source->cookie = cookie;
	source->params = *params;
	source->hooks = enc->hooks;
	source->forced_key = !source->number || flags & KAVC_SEND_FORCE_KEY;
	if (enc->format->announce && enc->format->announce(enc->state, params))
		source->forced_key = true;
	advance(enc);
	return 0;
}

int kavc_encoder_receive(struct kavc_encoder *enc, struct kavc_packet *packet)
{
	bool busy = advance(enc);

	if (enc->packet_state == PACKET_READY) {
		*packet = enc->packet;
		return 0;
	}
	if (busy)
		return -EAGAIN;
	if (!enc->coding.draining)
		return -ENODATA;
	enc->coding.draining = false;
	return -EPIPE;
}

int kavc_encoder_copy_recon(struct kavc_encoder *enc,
			    const struct kavc_picture *picture)
{
	struct kavc_picture recon;

	if (enc->packet_state != PACKET_READY || !enc->packet.size ||
	    !kavc_picture_takes(picture, enc->params.width, enc->params.height))
		return -EINVAL;
	enc->format->view_recon(enc->state, &recon);
	kavc_convert_picture(enc->params.cpu, picture, &recon, NULL);
	return 0;
}

void kavc_encoder_release(struct kavc_encoder *enc)
{
	if (enc->packet_state != PACKET_READY)
		return;
	enc->packet_state = PACKET_NONE;
	enc->coding.coded++;
	advance(enc);
}

void kavc_encoder_drain(struct kavc_encoder *enc)
{
	enc->coding.draining = true;
}

bool kavc_encoder_run_task(struct kavc_encoder *enc)
{
	return kavc_scheduler_run(&enc->scheduler);
}

#if KAVC_HAS_HOOKS
void kavc_encoder_hook(struct kavc_encoder *enc,
		       const struct kavc_encoder_hooks *hooks)
{
	enc->hooks = hooks;
}
#endif
