// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Encodes raw I420 frames with libkavc.
 *
 *	cc library_encode.c $(pkg-config --cflags --libs libkavc) -o encode
 *	./encode 352 288 <in.yuv >out.264
 */
#include <err.h>
#include <libkavc.h>
#include <stdio.h>
#include <stdlib.h>

/* Until the encoder wants another picture, or has drained. */
static void write_packets(struct kavc_host *host, struct kavc_encoder *encoder)
{
	struct kavc_packet packet;

	for (;;) {
		int result = kavc_encoder_receive(encoder, &packet);

		if (result == -EAGAIN) {
			kavc_host_work(host);
			continue;
		}
		if (result)
			return;
		if (!fwrite(packet.data, packet.size, 1, stdout))
			err(1, "write");
		kavc_encoder_release(encoder);
	}
}

static void encode(struct kavc_host *host, struct kavc_encoder *encoder,
		   unsigned int width, unsigned int height)
{
	size_t luma = (size_t)width * height, size = luma * 3 / 2;
	unsigned char *frame = malloc(size);
	struct kavc_picture picture = {
		.layout = KAVC_LAYOUT_I420,
		.width = width,
		.height = height,
		.plane = { frame, frame + luma, frame + luma * 5 / 4 },
		.stride = { width, width / 2, width / 2 },
	};

	if (!frame)
		err(1, "malloc");
	for (unsigned int n = 0; fread(frame, size, 1, stdin); n++) {
		if (kavc_encoder_send(encoder, &picture, n, 0))
			errx(1, "the picture is refused");
		write_packets(host, encoder);
	}
	kavc_encoder_drain(encoder);
	write_packets(host, encoder);
	free(frame);
}

int main(int argc, char **argv)
{
	struct kavc_host_config config = { .threads = 2 };
	struct kavc_host *host = kavc_host_create(&config);
	struct kavc_encoder_params params;
	struct kavc_encoder *encoder;
	struct kavc_error error;

	if (argc != 3)
		errx(2, "usage: %s WIDTH HEIGHT <IN.yuv >OUT.264", argv[0]);
	if (!host)
		err(1, "kavc_host_create");
	kavc_encoder_defaults(&params, KAVC_PRESET_BALANCED);
	params.threads = config.threads;
	params.width = atoi(argv[1]);
	params.height = atoi(argv[2]);
	if (kavc_encoder_create(host, &params, &encoder, &error))
		errx(1, "%s", error.text);

	kavc_host_start_encoder(host, encoder);
	encode(host, encoder, params.width, params.height);
	kavc_host_stop(host);

	kavc_encoder_destroy(encoder);
	kavc_host_destroy(host);
	return fflush(stdout) ? 1 : 0;
}
