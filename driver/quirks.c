// SPDX-License-Identifier: GPL-2.0
/* Each quirk is a module parameter, and a control that starts from its value. */
#include <linux/moduleparam.h>
#include <media/videobuf2-core.h>

#include "quirks.h"
#include "session.h"
#include "uapi/kavc.h"

#define FIRST_CONTROL V4L2_CID_KAVC_STRIDE_ALIGNMENT

KAVC_ASSERT_SAME(V4L2_CID_KAVC_STRICT, FIRST_CONTROL + KAVC_STRICT);

static const char *const error_mode_names[] = {
	[V4L2_KAVC_ERROR_CAPTURE] = "capture",
	[V4L2_KAVC_ERROR_OUTPUT] = "output",
	[V4L2_KAVC_ERROR_FATAL] = "fatal",
	NULL,
};

/* v4l2-ctl turns each name into that of the parameter. */
static const struct {
	const char *name;
	u32 max;
	const char *const *menu;
} descriptions[KAVC_QUIRKS] = {
	[KAVC_STRIDE_ALIGNMENT] = { "Stride Alignment", 1024 },
	[KAVC_HEIGHT_ALIGNMENT] = { "Height Alignment", 256 },
	[KAVC_MIN_BUFFERS] = { "Min Buffers", VIDEO_MAX_FRAME },
	/* No menu, which v4l2-compliance would leave at its last item. */
	[KAVC_MULTI_BUFFER] = { "Multi Buffer", V4L2_KAVC_MULTI_BUFFER_ONLY },
	[KAVC_LATENCY_MS] = { "Latency ms", 10000 },
	[KAVC_ERROR_BUFFER] = { "Error Buffer", S32_MAX },
	[KAVC_ERROR_MODE] = { "Error Mode", V4L2_KAVC_ERROR_FATAL,
			      error_mode_names },
	[KAVC_STRICT] = { "Strict", 1 },
};

static unsigned int defaults[KAVC_QUIRKS];

static int set_default(const char *text, const struct kernel_param *param)
{
	enum kavc_quirk quirk = (unsigned int *)param->arg - defaults;

	return param_set_uint_minmax(text, param, 0, descriptions[quirk].max);
}

static const struct kernel_param_ops default_ops = {
	.set = set_default,
	.get = param_get_uint,
};

module_param_cb(stride_alignment, &default_ops,
		&defaults[KAVC_STRIDE_ALIGNMENT], 0644);
MODULE_PARM_DESC(stride_alignment, "make raw strides a multiple of this");

module_param_cb(height_alignment, &default_ops,
		&defaults[KAVC_HEIGHT_ALIGNMENT], 0644);
MODULE_PARM_DESC(height_alignment, "make raw heights a multiple of this");

module_param_cb(min_buffers, &default_ops, &defaults[KAVC_MIN_BUFFERS], 0644);
MODULE_PARM_DESC(min_buffers, "work only while so many raw buffers are queued");

module_param_cb(multi_buffer, &default_ops, &defaults[KAVC_MULTI_BUFFER], 0644);
MODULE_PARM_DESC(multi_buffer, "offer NV12M and the like: 1 also, 2 only");

module_param_cb(latency_ms, &default_ops, &defaults[KAVC_LATENCY_MS], 0644);
MODULE_PARM_DESC(latency_ms, "leave each OUTPUT buffer alone for this long");

module_param_cb(error_buffer, &default_ops, &defaults[KAVC_ERROR_BUFFER], 0644);
MODULE_PARM_DESC(error_buffer, "give each session an error on this buffer");

module_param_cb(error_mode, &default_ops, &defaults[KAVC_ERROR_MODE], 0644);
MODULE_PARM_DESC(error_mode, "that error: 0 on CAPTURE, 1 on OUTPUT, 2 fatal");

module_param_cb(strict, &default_ops, &defaults[KAVC_STRICT], 0644);
MODULE_PARM_DESC(strict, "1: make no allowances, and log each wrong call");

static int set_quirk(struct v4l2_ctrl *ctrl)
{
	enum kavc_quirk quirk = ctrl->id - FIRST_CONTROL;
	struct kavc_session *session = ctrl->priv;
	struct kavc_quirks *quirks = &session->controls.quirks;

	WRITE_ONCE(quirks->value[quirk], ctrl->val);
	kavc_job_wake(session);
	if (quirk == KAVC_MIN_BUFFERS && quirks->min_buffers)
		return __v4l2_ctrl_s_ctrl(quirks->min_buffers, ctrl->val ?: 1);
	return 0;
}

static const struct v4l2_ctrl_ops quirk_ops = { .s_ctrl = set_quirk };

static void add_control(struct kavc_session *session, enum kavc_quirk quirk)
{
	struct v4l2_ctrl_config config = {
		.ops = &quirk_ops,
		.id = FIRST_CONTROL + quirk,
		.name = descriptions[quirk].name,
		.type = V4L2_CTRL_TYPE_MENU,
		.max = descriptions[quirk].max,
		.def = READ_ONCE(defaults[quirk]),
		.qmenu = descriptions[quirk].menu,
	};

	if (!config.qmenu) {
		config.type = config.max == 1 ? V4L2_CTRL_TYPE_BOOLEAN :
						V4L2_CTRL_TYPE_INTEGER;
		config.step = 1;
	}
	session->controls.quirks.value[quirk] = config.def;
	v4l2_ctrl_new_custom(&session->controls.handler, &config, session);
}

/* A failure shows in the control handler. */
void kavc_quirks_add(struct kavc_session *session)
{
	struct v4l2_ctrl_handler *handler = &session->controls.handler;
	struct kavc_quirks *quirks = &session->controls.quirks;
	u32 id = session->role->decoding ? V4L2_CID_MIN_BUFFERS_FOR_CAPTURE :
					   V4L2_CID_MIN_BUFFERS_FOR_OUTPUT;
	enum kavc_quirk quirk;

	for (quirk = 0; quirk < KAVC_QUIRKS; quirk++)
		add_control(session, quirk);

	if (!kavc_is_stateful(session))
		return;

	/* One is enough, since the core keeps its references to itself. */
	quirks->min_buffers =
		v4l2_ctrl_new_std(handler, NULL, id, 1, VIDEO_MAX_FRAME, 1,
				  quirks->value[KAVC_MIN_BUFFERS] ?: 1);
}
