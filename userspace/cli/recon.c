// SPDX-License-Identifier: GPL-2.0
/* Puts the encoder's reconstruction back into display order. */
#include <stdlib.h>

#include "recon.h"
#include "report.h"

static struct kavc_recon_slot *find_spare(struct kavc_recon *recon)
{
	for (size_t i = 0; i < KAVC_COUNT(recon->slots); i++)
		if (!recon->slots[i].waiting)
			return &recon->slots[i];
	return NULL;
}

static struct kavc_recon_slot *find_due(struct kavc_recon *recon)
{
	for (size_t i = 0; i < KAVC_COUNT(recon->slots); i++)
		if (recon->slots[i].waiting &&
		    recon->slots[i].frame == recon->next)
			return &recon->slots[i];
	return NULL;
}

static int copy_frame(struct kavc_picture *picture,
		      const struct kavc_encoder_params *params,
		      struct kavc_encoder *encoder)
{
	if (!picture->plane[0] &&
	    kavc_picture_alloc(picture, KAVC_LAYOUT_I420, params->width,
			       params->height))
		return KAVC_FAILED;
	if (kavc_encoder_copy_recon(encoder, picture))
		return kavc_failed("cannot copy the reconstruction");
	return KAVC_DONE;
}

int kavc_recon_put(struct kavc_recon *recon, struct kavc_encoding *job,
		   struct kavc_encoder *encoder,
		   const struct kavc_packet *packet)
{
	struct kavc_recon_slot *slot = find_spare(recon);

	if (!slot)
		return kavc_failed("frame %llu did not come out of the encoder",
				   recon->next + 1);
	slot->frame = packet->cookie;
	slot->waiting = true;
	slot->skipped = !packet->size;
	if (!slot->skipped && copy_frame(&slot->picture, &job->params, encoder))
		return KAVC_FAILED;

	for (; (slot = find_due(recon)); recon->next++) {
		slot->waiting = false;
		if (!slot->skipped &&
		    kavc_encoding_put_recon(job, &slot->picture))
			return KAVC_FAILED;
	}
	return KAVC_DONE;
}

void kavc_recon_free(struct kavc_recon *recon)
{
	for (size_t i = 0; i < KAVC_COUNT(recon->slots); i++)
		free(recon->slots[i].picture.plane[0]);
}
