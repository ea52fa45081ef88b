// SPDX-License-Identifier: GPL-2.0
/* The controls are taken from the nodes, so that new ones are tried too. */
#include "handles.h"
#include "random.h"

#define MAX_CONTROLS 128
#define NODES 4

static struct v4l2_query_ext_ctrl controls[NODES][MAX_CONTROLS];
static u32 control_count[NODES];

static u32 node_of(const struct handle *handle)
{
	return 2 * handle->jpeg + handle->decoding;
}

void list_controls(const struct handle *handle)
{
	struct v4l2_query_ext_ctrl query = {};
	u32 found = 0;

	for (;;) {
		query.id |= V4L2_CTRL_FLAG_NEXT_CTRL |
			    V4L2_CTRL_FLAG_NEXT_COMPOUND;
		if (call_ioctl(handle->fd, VIDIOC_QUERY_EXT_CTRL, &query))
			break;
		if (found == MAX_CONTROLS)
			die("the node has too many controls");
		controls[node_of(handle)][found++] = query;
	}
	if (!found)
		die("the node has no controls");
	control_count[node_of(handle)] = found;
}

static bool is_quirk(u32 id)
{
	return id >= V4L2_CID_KAVC_STRIDE_ALIGNMENT &&
	       id <= V4L2_CID_KAVC_STRICT;
}

static s32 random_value(const struct v4l2_query_ext_ctrl *control)
{
	u64 choices = control->maximum - control->minimum + 1;

	if (one_in(6))
		return control->maximum;
	if (one_in(6))
		return control->default_value;
	return control->minimum +
	       (one_in(2) ? below(6) : random_word()) % choices;
}

struct v4l2_control random_control(const struct handle *handle, bool tame)
{
	const struct v4l2_query_ext_ctrl *control;

	do {
		control = &controls[node_of(handle)]
				   [below(control_count[node_of(handle)])];
	} while (tame && is_quirk(control->id));
	return (struct v4l2_control){ control->id, random_value(control) };
}
