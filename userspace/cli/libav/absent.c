// SPDX-License-Identifier: GPL-2.0
/* Takes the place of this folder's other files in a build without libavformat. */
#include "userspace/cli/mux.h"
#include "userspace/cli/report.h"

int kavc_demux_open(struct kavc_demux **result, struct kavc_input *input,
		    const struct kavc_container *container, u32 codecs,
		    struct kavc_track *track)
{
	return kavc_cannot_unpack(container, input->name);
}

int kavc_mux_open(struct kavc_mux **result, struct kavc_output *output,
		  const struct kavc_container *container,
		  const struct kavc_encoder_params *params,
		  const struct kavc_track *source)
{
	return kavc_cannot_pack(container, params->codec);
}

/* Since nothing opens, the rest have nothing to work on. */

void kavc_demux_close(struct kavc_demux *demux)
{
}

int kavc_demux_read(struct kavc_demux *demux, struct kavc_sample *sample)
{
	return KAVC_FAILED;
}

bool kavc_demux_ready(const struct kavc_demux *demux)
{
	return false;
}

void kavc_mux_close(struct kavc_mux *mux)
{
}

int kavc_mux_write(struct kavc_mux *mux, const struct kavc_packet *packet)
{
	return KAVC_FAILED;
}

int kavc_mux_finish(struct kavc_mux *mux)
{
	return KAVC_FAILED;
}
