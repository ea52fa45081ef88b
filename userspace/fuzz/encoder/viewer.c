// SPDX-License-Identifier: GPL-2.0
/* Decodes the encoder's packets, and compares with its reconstruction. */
#include "parts.h"

void viewer_open(struct viewer *viewer, enum kavc_codec codec, u32 width,
		 u32 height, u8 choice)
{
	static const struct kavc_host_config hosting;
	const struct kavc_decoder_config config = { .codec = codec };
	struct kavc_error error;

	*viewer = (struct viewer){
		.host = kavc_host_create(&hosting),
		.picture = alloc_picture(choice % (KAVC_LAYOUT_NV21 + 1), width,
					 height, choice / 8),
	};
	require(!kavc_decoder_create(viewer->host, &config, &viewer->decoder,
				     &error),
		error.text);
	kavc_host_start_decoder(viewer->host, viewer->decoder);
}

static void check_frame(struct viewer *viewer,
			const struct kavc_decoder_event *event)
{
	u64 cookie = event->frame.cookie;

	require(!event->frame.damaged, "a frame is damaged");
	require(event->format.width == viewer->picture.width &&
			event->format.height == viewer->picture.height &&
			!kavc_decoder_copy_out(viewer->decoder,
					       &viewer->picture),
		"a frame has another size");
	require(cookie >= viewer->next_cookie, "frames are out of order");
	require(hash_picture(&viewer->picture) == viewer->hashes[cookie],
		"a frame differs from the reconstruction");
	viewer->next_cookie = cookie + 1;
	viewer->awaited--;
}

/* Until the decoder wants input or has drained. */
static void serve(struct viewer *viewer)
{
	struct kavc_decoder_event event;

	for (;;) {
		kavc_decoder_next_event(viewer->decoder, &event);
		switch (event.type) {
		case KAVC_EVENT_NEED_INPUT:
		case KAVC_EVENT_DRAINED:
			return;
		case KAVC_EVENT_BUSY:
			kavc_host_work(viewer->host);
			continue;
		case KAVC_EVENT_FRAME:
			check_frame(viewer, &event);
			break;
		case KAVC_EVENT_FORMAT:
			break;
		case KAVC_EVENT_FAILED:
			require(false, event.message);
		}
		kavc_decoder_release(viewer->decoder);
	}
}

void viewer_show(struct viewer *viewer, struct kavc_encoder *encoder,
		 const struct kavc_packet *packet)
{
	require(!kavc_encoder_copy_recon(encoder, &viewer->picture),
		"a packet has no reconstruction");
	viewer->hashes[packet->cookie] = hash_picture(&viewer->picture);
	viewer->awaited++;
	for (size_t done = 0; done < packet->size; serve(viewer))
		done += kavc_decoder_send(viewer->decoder, packet->data + done,
					  packet->size - done, packet->cookie);
}

void viewer_close(struct viewer *viewer)
{
	const char *damage;

	kavc_decoder_drain(viewer->decoder);
	serve(viewer);
	damage = kavc_decoder_damage(viewer->decoder);
	require(!damage, damage);
	require(!viewer->awaited, "a packet gives no frame");
	kavc_host_stop(viewer->host);
	kavc_decoder_destroy(viewer->decoder);
	kavc_host_destroy(viewer->host);
	free_picture(&viewer->picture);
}
