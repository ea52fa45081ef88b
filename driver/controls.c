// SPDX-License-Identifier: GPL-2.0
/* The controls that all nodes have. */
#include "controls.h"
#include "session.h"
#include "uapi/kavc.h"

#define CONTROL_COUNT_HINT 64

KAVC_ASSERT_SAME(V4L2_KAVC_CPU_SCALAR, KAVC_CPU_SCALAR);
KAVC_ASSERT_SAME(V4L2_KAVC_CPU_AVX2, KAVC_CPU_AVX2);
KAVC_ASSERT_SAME(V4L2_KAVC_CPU_NEON, KAVC_CPU_NEON);

const char *const kavc_cpu_names[] = {
	[KAVC_CPU_BEST] = "best",
	[KAVC_CPU_SCALAR] = "scalar",
	[KAVC_CPU_AVX2] = "avx2",
	[KAVC_CPU_NEON] = "neon",
	NULL,
};

/* A read-only string. */
struct v4l2_ctrl *kavc_controls_add_text(struct kavc_controls *controls, u32 id,
					 const char *name)
{
	const struct v4l2_ctrl_config config = {
		.id = id,
		.name = name,
		.type = V4L2_CTRL_TYPE_STRING,
		.max = KAVC_TEXT_SIZE - 1,
		.step = 1,
		.flags = V4L2_CTRL_FLAG_READ_ONLY,
	};

	return v4l2_ctrl_new_custom(&controls->handler, &config, NULL);
}

/* Returns NULL for a menu that does not exist. */
struct v4l2_ctrl *kavc_controls_add_menu(struct kavc_controls *controls,
					 struct kavc_menu menu)
{
	if (!menu.id)
		return NULL;
	return v4l2_ctrl_new_std_menu(&controls->handler, NULL, menu.id,
				      __fls(menu.items), ~menu.items,
				      menu.initial);
}

static struct v4l2_ctrl *add_term(struct kavc_controls *controls, bool writable,
				  u32 id, const char *name, u32 max)
{
	const struct v4l2_ctrl_config config = {
		.id = id,
		.name = name,
		.type = max > S32_MAX ? V4L2_CTRL_TYPE_INTEGER64 :
					V4L2_CTRL_TYPE_INTEGER,
		.max = max,
		.step = 1,
		.flags = writable ? 0 : V4L2_CTRL_FLAG_READ_ONLY,
	};

	return v4l2_ctrl_new_custom(&controls->handler, &config, NULL);
}

/* A stream's terms need 64-bit controls; those that are written do not. */
void kavc_controls_add_frame_rate(struct kavc_controls *controls,
				  struct kavc_ratio_controls *rate,
				  bool writable)
{
	u32 max = writable ? S32_MAX : U32_MAX;

	rate->num = add_term(controls, writable, V4L2_CID_KAVC_FRAME_RATE_NUM,
			     "Frame Rate Numerator", max);
	rate->den = add_term(controls, writable, V4L2_CID_KAVC_FRAME_RATE_DEN,
			     "Frame Rate Denominator", max);
}

void kavc_controls_add_sample_aspect(struct kavc_controls *controls,
				     struct kavc_ratio_controls *aspect,
				     bool writable)
{
	aspect->num = add_term(controls, writable,
			       V4L2_CID_KAVC_SAMPLE_ASPECT_NUM,
			       "Sample Aspect Numerator", U16_MAX);
	aspect->den = add_term(controls, writable,
			       V4L2_CID_KAVC_SAMPLE_ASPECT_DEN,
			       "Sample Aspect Denominator", U16_MAX);
}

static struct v4l2_ctrl *add_code_point(struct kavc_controls *controls,
					bool writable, u32 id, const char *name,
					u8 max, u8 unspecified)
{
	const struct v4l2_ctrl_config config = {
		.id = id,
		.name = name,
		.type = V4L2_CTRL_TYPE_INTEGER,
		.min = writable ? V4L2_KAVC_FROM_FORMAT : 0,
		.max = max,
		.step = 1,
		.def = writable ? V4L2_KAVC_FROM_FORMAT : unspecified,
		.flags = writable ? 0 : V4L2_CTRL_FLAG_READ_ONLY,
	};

	return v4l2_ctrl_new_custom(&controls->handler, &config, NULL);
}

void kavc_controls_add_colour(struct kavc_controls *controls,
			      struct kavc_colour_controls *colour,
			      bool writable)
{
	colour->primaries = add_code_point(controls, writable,
					   V4L2_CID_KAVC_COLOUR_PRIMARIES,
					   "Colour Primaries", U8_MAX,
					   KAVC_COLOUR_UNSPECIFIED);
	colour->transfer = add_code_point(controls, writable,
					  V4L2_CID_KAVC_COLOUR_TRANSFER,
					  "Colour Transfer", U8_MAX,
					  KAVC_COLOUR_UNSPECIFIED);
	colour->matrix = add_code_point(controls, writable,
					V4L2_CID_KAVC_COLOUR_MATRIX,
					"Colour Matrix", U8_MAX,
					KAVC_COLOUR_UNSPECIFIED);
	colour->full_range = add_code_point(controls, writable,
					    V4L2_CID_KAVC_COLOUR_FULL_RANGE,
					    "Colour Full Range", 1, 0);
}

void kavc_controls_set_failure(struct kavc_controls *controls,
			       const char *cause)
{
	v4l2_ctrl_s_ctrl_string(controls->failure, cause);
}

/* The handler is to be freed even if this fails. */
int kavc_controls_init(struct kavc_session *session)
{
	struct kavc_controls *controls = &session->controls;
	struct v4l2_ctrl_handler *handler = &controls->handler;
	const struct kavc_device *device = session->device;
	const struct v4l2_ctrl_config threads = {
		.id = V4L2_CID_KAVC_THREADS,
		.name = "Worker Threads",
		.type = V4L2_CTRL_TYPE_INTEGER,
		.min = 1,
		.max = device->threads,
		.step = 1,
		.def = device->threads,
	};
	const struct v4l2_ctrl_config cpu = {
		.id = V4L2_CID_KAVC_CPU,
		.name = "Instruction Set",
		.type = V4L2_CTRL_TYPE_MENU,
		.min = KAVC_CPU_SCALAR,
		.max = device->cpu,
		.menu_skip_mask = ~(BIT(KAVC_CPU_SCALAR) | BIT(device->cpu)),
		.def = device->cpu,
		.qmenu = kavc_cpu_names,
	};

	v4l2_ctrl_handler_init(handler, CONTROL_COUNT_HINT);
	controls->threads = v4l2_ctrl_new_custom(handler, &threads, NULL);
	controls->cpu = v4l2_ctrl_new_custom(handler, &cpu, NULL);
	controls->failure = kavc_controls_add_text(controls,
						   V4L2_CID_KAVC_FAILURE,
						   "Failure");
	kavc_quirks_add(session);
	session->role->init(session);
	session->fh.ctrl_handler = handler;
	return handler->error;
}
