/* SPDX-License-Identifier: GPL-2.0 */
/* Puts the encoder's reconstruction back into display order. */
#ifndef KAVC_CLI_RECON_H
#define KAVC_CLI_RECON_H

#include "backend.h"

struct kavc_recon_slot {
	struct kavc_picture picture;
	u64 frame;
	bool waiting;
	bool skipped;
};

/**
 * struct kavc_recon - frames that came early; starts all zero
 * @next: the frame to be written next, counting from 0
 * @slots: each gets its memory when it is first needed
 */
struct kavc_recon {
	u64 next;
	struct kavc_recon_slot slots[KAVC_ENCODER_MAX_BFRAMES + 1];
};

/* Takes the frame of @packet, whose cookie is its number. Writes what is due. */
int kavc_recon_put(struct kavc_recon *recon, struct kavc_encoding *job,
		   struct kavc_encoder *encoder,
		   const struct kavc_packet *packet);
void kavc_recon_free(struct kavc_recon *recon);

#endif
