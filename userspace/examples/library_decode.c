// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Decodes H.264 to raw I420 frames with libkavc.
 *
 *	cc library_decode.c $(pkg-config --cflags --libs libkavc) -o decode
 *	./decode <in.264 >out.yuv
 */
#include <err.h>
#include <libkavc.h>
#include <stdio.h>
#include <stdlib.h>

static void send_input(struct kavc_decoder *decoder)
{
	static unsigned char bytes[65536];
	static size_t size, taken;

	if (taken == size) {
		size = fread(bytes, 1, sizeof(bytes), stdin);
		taken = 0;
	}
	if (size)
		taken += kavc_decoder_send(decoder, bytes + taken, size - taken,
					   0);
	else
		kavc_decoder_drain(decoder);
}

static void write_frame(struct kavc_decoder *decoder, unsigned int width,
			unsigned int height)
{
	unsigned int half_width = (width + 1) / 2;
	size_t luma = width * height, chroma = half_width * ((height + 1) / 2);
	unsigned char *frame = malloc(luma + 2 * chroma);
	struct kavc_picture picture = {
		.layout = KAVC_LAYOUT_I420,
		.width = width,
		.height = height,
		.plane = { frame, frame + luma, frame + luma + chroma },
		.stride = { width, half_width, half_width },
	};

	if (!frame || kavc_decoder_copy_out(decoder, &picture) ||
	    !fwrite(frame, luma + 2 * chroma, 1, stdout))
		errx(1, "cannot write a frame");
	free(frame);
}

static void decode(struct kavc_host *host, struct kavc_decoder *decoder)
{
	struct kavc_decoder_event event;

	for (;;) {
		kavc_decoder_next_event(decoder, &event);
		switch (event.type) {
		case KAVC_EVENT_NEED_INPUT:
			send_input(decoder);
			break;
		case KAVC_EVENT_BUSY:
			kavc_host_work(host);
			break;
		case KAVC_EVENT_FRAME:
			write_frame(decoder, event.format.width,
				    event.format.height);
			kavc_decoder_release(decoder);
			break;
		case KAVC_EVENT_FORMAT:
			kavc_decoder_release(decoder);
			break;
		case KAVC_EVENT_DRAINED:
			return;
		case KAVC_EVENT_FAILED:
			errx(1, "%s", event.message);
		}
	}
}

int main(void)
{
	struct kavc_host_config host_config = { .threads = 2 };
	struct kavc_decoder_config config = { .threads = 2 };
	struct kavc_host *host = kavc_host_create(&host_config);
	struct kavc_decoder *decoder;
	struct kavc_error error;

	if (!host)
		err(1, "kavc_host_create");
	if (kavc_decoder_create(host, &config, &decoder, &error))
		errx(1, "%s", error.text);

	kavc_host_start_decoder(host, decoder);
	decode(host, decoder);
	kavc_host_stop(host);

	if (kavc_decoder_damage(decoder))
		warnx("damaged: %s", kavc_decoder_damage(decoder));
	kavc_decoder_destroy(decoder);
	kavc_host_destroy(host);
	return fflush(stdout) ? 1 : 0;
}
