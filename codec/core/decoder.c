// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The decoder's front: checks the configuration, and passes calls to a format. */
#include "codec/core/decoder_format.h"
#include "codec/core/isa.h"

struct kavc_decoder {
	struct kavc_host *host;
	const struct kavc_decoder_format *format;
	void *state;
};

static int check_config(struct kavc_decoder_config *config,
			struct kavc_error *error)
{
	if (kavc_check_codec(config->codec, error))
		return -EOPNOTSUPP;
	if (kavc_check_reserved(config->reserved, sizeof(config->reserved),
				error))
		return -EINVAL;
	if (config->threads > KAVC_MAX_THREADS)
		return kavc_fail(error, -EINVAL,
				 "%u threads pass the limit of %d",
				 config->threads, KAVC_MAX_THREADS);
	if (config->max_side > KAVC_DECODER_MAX_SIDE)
		return kavc_fail(error, -EINVAL,
				 "a side of %u passes the limit of %d",
				 config->max_side, KAVC_DECODER_MAX_SIDE);
	if (config->max_pixels > KAVC_DECODER_MAX_PIXELS)
		return kavc_fail(error, -EINVAL,
				 "an area of %u passes the limit of %d",
				 config->max_pixels, KAVC_DECODER_MAX_PIXELS);
	config->max_side = config->max_side ?: KAVC_DECODER_MAX_SIDE;
	config->max_pixels = config->max_pixels ?: KAVC_DECODER_MAX_PIXELS;
	return kavc_resolve_cpu(&config->cpu, error);
}

int kavc_check_size(const struct kavc_decoder_config *limits, u32 width,
		    u32 height, struct kavc_error *error)
{
	if (width > limits->max_side || height > limits->max_side)
		return kavc_fail(
			error, -E2BIG,
			"a picture of %ux%u passes the limit of %u samples a side",
			width, height, limits->max_side);
	if (width * height > limits->max_pixels)
		return kavc_fail(
			error, -E2BIG,
			"a picture of %ux%u passes the limit of %u samples",
			width, height, limits->max_pixels);
	return 0;
}

int kavc_decoder_create(struct kavc_host *host,
			const struct kavc_decoder_config *config,
			struct kavc_decoder **decoder, struct kavc_error *error)
{
	struct kavc_decoder_config checked = *config;
	int code = check_config(&checked, error);
	struct kavc_decoder *made;

	if (code)
		return code;
	made = kavc_alloc(host, sizeof(*made));
	if (made) {
		made->host = host;
		made->format = kavc_decoder_format(checked.codec);
		made->state = made->format->create(host, &checked);
	}
	if (!made || !made->state) {
		kavc_free(host, made, sizeof(*made));
		return kavc_fail(error, -ENOMEM,
				 "there is not enough memory for a decoder");
	}
	*decoder = made;
	return 0;
}

void kavc_decoder_destroy(struct kavc_decoder *decoder)
{
	if (!decoder)
		return;
	decoder->format->destroy(decoder->state);
	kavc_free(decoder->host, decoder, sizeof(*decoder));
}

void kavc_decoder_next_event(struct kavc_decoder *decoder,
			     struct kavc_decoder_event *event)
{
	decoder->format->next_event(decoder->state, event);
}

void kavc_decoder_release(struct kavc_decoder *decoder)
{
	decoder->format->release(decoder->state);
}

int kavc_decoder_copy_out(struct kavc_decoder *decoder,
			  const struct kavc_picture *picture)
{
	return decoder->format->copy_out(decoder->state, picture);
}

size_t kavc_decoder_send(struct kavc_decoder *decoder, const u8 *data,
			 size_t size, u64 cookie)
{
	return decoder->format->send(decoder->state, data, size, cookie);
}

void kavc_decoder_pause(struct kavc_decoder *decoder)
{
	decoder->format->pause(decoder->state);
}

void kavc_decoder_drain(struct kavc_decoder *decoder)
{
	decoder->format->drain(decoder->state);
}

void kavc_decoder_reset(struct kavc_decoder *decoder)
{
	decoder->format->reset(decoder->state);
}

const char *kavc_decoder_damage(const struct kavc_decoder *decoder)
{
	return decoder->format->damage(decoder->state);
}

bool kavc_decoder_run_task(struct kavc_decoder *decoder)
{
	return decoder->format->run_task(decoder->state);
}

#if KAVC_HAS_HOOKS
void kavc_decoder_observe(struct kavc_decoder *decoder,
			  const struct kavc_observer *observer)
{
	decoder->format->observe(decoder->state, observer);
}
#endif
