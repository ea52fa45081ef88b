/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Hands a search in whole samples over to &struct kavc_encoder_hooks. */
#ifndef KAVC_CORE_SEARCH_HOOK_H
#define KAVC_CORE_SEARCH_HOOK_H

#include "codec/core/motion_search.h"
#include "codec/core/source.h"

/* Returns a vector of @window, in quarter samples and without its cost. */
static inline struct kavc_match
kavc_search_by_hook(const struct kavc_encoder_hooks *hooks,
		    const struct kavc_search *search, struct kavc_window window,
		    int width, int height)
{
	const struct kavc_search_request request = {
		.source = search->source,
		.source_stride = KAVC_BLOCK_STRIDE,
		.reference = search->reference,
		.reference_stride = search->stride,
		.width = width,
		.height = height,
		.allowed = { window.min_x / 4, window.max_x / 4,
			     window.min_y / 4, window.max_y / 4 },
		.predicted_x = search->predicted_x,
		.predicted_y = search->predicted_y,
		.lambda = search->lambda,
	};
	struct kavc_whole_vector found = hooks->search(hooks->context,
						       &request);

	return (struct kavc_match){
		kavc_clip(4 * found.x, window.min_x, window.max_x),
		kavc_clip(4 * found.y, window.min_y, window.max_y)
	};
}

#endif
