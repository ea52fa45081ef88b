// SPDX-License-Identifier: GPL-2.0
/* Reads and writes a node's controls. */
#include "node.h"
#include "report.h"
#include "uapi/kavc.h"

static int transfer(struct kavc_node *node, unsigned long request,
		    struct v4l2_ext_control *control)
{
	struct v4l2_ext_controls list = {
		.which = V4L2_CTRL_WHICH_CUR_VAL,
		.count = 1,
		.controls = control,
	};

	return kavc_node_try(node, request, &list);
}

int kavc_node_get(struct kavc_node *node, u32 id, s64 *value)
{
	struct v4l2_query_ext_ctrl query = { .id = id };
	struct v4l2_ext_control control = { .id = id };
	int error;

	if (kavc_node_ioctl(node, VIDIOC_QUERY_EXT_CTRL, &query))
		return KAVC_FAILED;
	error = transfer(node, VIDIOC_G_EXT_CTRLS, &control);
	if (error)
		return kavc_node_failed(node, query.name, error);
	*value = query.type == V4L2_CTRL_TYPE_INTEGER64 ? control.value64 :
							  control.value;
	return KAVC_DONE;
}

void kavc_node_get_text(struct kavc_node *node, u32 id, char *text)
{
	struct v4l2_ext_control control = {
		.id = id,
		.size = KAVC_TEXT_SIZE,
		.string = text,
	};

	if (transfer(node, VIDIOC_G_EXT_CTRLS, &control))
		*text = '\0';
}

static int refused(struct kavc_node *node, u32 id, s32 value, int error)
{
	struct v4l2_query_ext_ctrl query = { .id = id };

	if (kavc_node_try(node, VIDIOC_QUERY_EXT_CTRL, &query))
		return kavc_failed("%s has no control %#x", node->path, id);
	if (error && error != -ERANGE && error != -EINVAL)
		return kavc_node_failed(node, query.name, error);
	return kavc_failed(
		"%s does not take %d for \"%s\", whose range is %lld to %lld",
		node->path, value, query.name, query.minimum, query.maximum);
}

int kavc_node_set(struct kavc_node *node, u32 id, s32 value)
{
	struct v4l2_ext_control control = { .id = id, .value = value };
	int error = transfer(node, VIDIOC_S_EXT_CTRLS, &control);

	if (error || control.value != value)
		return refused(node, id, value, error);
	return KAVC_DONE;
}

int kavc_node_suggest(struct kavc_node *node, u32 id, s32 value)
{
	struct v4l2_ext_control control = { .id = id, .value = value };
	int error = transfer(node, VIDIOC_S_EXT_CTRLS, &control);

	return error ? refused(node, id, value, error) : KAVC_DONE;
}

int kavc_node_use_one_buffer(struct kavc_node *node)
{
	return kavc_node_set(node, V4L2_CID_KAVC_MULTI_BUFFER,
			     V4L2_KAVC_MULTI_BUFFER_OFF);
}
