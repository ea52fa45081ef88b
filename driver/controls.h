/* SPDX-License-Identifier: GPL-2.0 */
/* The controls that all nodes have, and helpers for adding more. */
#ifndef KAVC_DRIVER_CONTROLS_H
#define KAVC_DRIVER_CONTROLS_H

#include <media/v4l2-ctrls.h>

#include "codec/include/platform.h"
#include "coding.h"
#include "quirks.h"

struct kavc_session;

/* For a control whose values go to the core as they are. */
#define KAVC_ASSERT_SAME(v4l2, core) static_assert((int)(v4l2) == (int)(core))

/**
 * struct kavc_controls - a session's controls
 * @handler: holds them all, the role's too
 * @threads: V4L2_CID_KAVC_THREADS
 * @cpu: V4L2_CID_KAVC_CPU
 * @failure: V4L2_CID_KAVC_FAILURE
 * @quirks: those for testing clients
 */
struct kavc_controls {
	struct v4l2_ctrl_handler handler;
	struct v4l2_ctrl *threads;
	struct v4l2_ctrl *cpu;
	struct v4l2_ctrl *failure;
	struct kavc_quirks quirks;
};

/* The colour description, in the members of &struct kavc_colour. */
struct kavc_colour_controls {
	struct v4l2_ctrl *primaries;
	struct v4l2_ctrl *transfer;
	struct v4l2_ctrl *matrix;
	struct v4l2_ctrl *full_range;
};

struct kavc_ratio_controls {
	struct v4l2_ctrl *num;
	struct v4l2_ctrl *den;
};

/* Indexed by &enum kavc_cpu, and ended by NULL. */
extern const char *const kavc_cpu_names[];

int kavc_controls_init(struct kavc_session *session);
void kavc_controls_set_failure(struct kavc_controls *controls,
			       const char *cause);

/* For a role's init(). A failure shows in the handler. */
struct v4l2_ctrl *kavc_controls_add_text(struct kavc_controls *controls, u32 id,
					 const char *name);
struct v4l2_ctrl *kavc_controls_add_menu(struct kavc_controls *controls,
					 struct kavc_menu menu);
void kavc_controls_add_frame_rate(struct kavc_controls *controls,
				  struct kavc_ratio_controls *rate,
				  bool writable);
void kavc_controls_add_sample_aspect(struct kavc_controls *controls,
				     struct kavc_ratio_controls *aspect,
				     bool writable);
void kavc_controls_add_colour(struct kavc_controls *controls,
			      struct kavc_colour_controls *colour,
			      bool writable);

#endif
