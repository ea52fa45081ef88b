/* SPDX-License-Identifier: GPL-2.0 */
/* Puts an encoder's packets into a container. libav/ has the implementations. */
#ifndef KAVC_CLI_MUX_H
#define KAVC_CLI_MUX_H

#include "codec/include/encoder.h"
#include "demux.h"
#include "output.h"

struct kavc_mux;

/*
 * The frames are to be shown turned like those of @source. Close the result
 * even if this fails.
 */
int kavc_mux_open(struct kavc_mux **result, struct kavc_output *output,
		  const struct kavc_container *container,
		  const struct kavc_encoder_params *params,
		  const struct kavc_track *source);
void kavc_mux_close(struct kavc_mux *mux);

/* In coding order. The cookie is the frame's number in display order. */
int kavc_mux_write(struct kavc_mux *mux, const struct kavc_packet *packet);

/* After at least one packet. */
int kavc_mux_finish(struct kavc_mux *mux);

#endif
