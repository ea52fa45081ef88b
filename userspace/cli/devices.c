// SPDX-License-Identifier: GPL-2.0
/* kavc devices: the nodes, their formats and controls, and the vector path. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "commands.h"
#include "diagnosis.h"
#include "node.h"
#include "report.h"
#include "uapi/kavc.h"

static void print_formats(struct kavc_node *node, const char *direction,
			  const struct kavc_queue *queue)
{
	struct v4l2_fmtdesc format = { .type = queue->type };
	struct v4l2_frmsizeenum sizes = {};

	printf("  %s", direction);
	for (; !kavc_node_try(node, VIDIOC_ENUM_FMT, &format); format.index++) {
		printf(" %.4s", (const char *)&format.pixelformat);
		sizes.pixel_format = sizes.pixel_format ?: format.pixelformat;
	}
	if (!kavc_node_try(node, VIDIOC_ENUM_FRAMESIZES, &sizes) &&
	    sizes.type != V4L2_FRMSIZE_TYPE_DISCRETE)
		printf(", %ux%u to %ux%u", sizes.stepwise.min_width,
		       sizes.stepwise.min_height, sizes.stepwise.max_width,
		       sizes.stepwise.max_height);
	putchar('\n');
}

/* Spelt as v4l2-ctl and GStreamer take it. */
static void print_control_name(const char *name)
{
	int columns = printf("    ");

	for (const char *c = name; *c; c++) {
		if (isalnum(*c))
			columns += printf("%c", tolower(*c));
		else if (c > name && isalnum(c[1]))
			columns += printf("_");
	}
	printf("%*s", columns < 38 ? 38 - columns : 1, "");
}

static void print_menu(struct kavc_node *node,
		       const struct v4l2_query_ext_ctrl *control)
{
	struct v4l2_querymenu item = { .id = control->id };
	const char *separator = " (";

	for (s64 index = control->minimum; index <= control->maximum; index++) {
		item.index = index;
		if (kavc_node_try(node, VIDIOC_QUERYMENU, &item))
			continue;
		printf("%s%u: %s", separator, item.index, item.name);
		separator = ", ";
	}
	putchar(')');
}

static void print_control(struct kavc_node *node,
			  const struct v4l2_query_ext_ctrl *control)
{
	print_control_name(control->name);
	if (control->type == V4L2_CTRL_TYPE_BUTTON) {
		printf("button");
	} else if (control->flags & V4L2_CTRL_FLAG_READ_ONLY) {
		printf("read-only");
	} else {
		printf("%lld", control->default_value);
		if (control->type == V4L2_CTRL_TYPE_MENU)
			print_menu(node, control);
		else
			printf(" (%lld to %lld)", control->minimum,
			       control->maximum);
	}
	putchar('\n');
}

static int print_node(struct kavc_node *node)
{
	struct v4l2_query_ext_ctrl control = { .id = V4L2_CTRL_FLAG_NEXT_CTRL };
	s64 cpu;

	if (kavc_node_get(node, V4L2_CID_KAVC_CPU, &cpu))
		return KAVC_FAILED;
	printf("%s: %s%s, %s-planar API, %s\n", node->path,
	       node->codecs & 1 << KAVC_CODEC_JPEG ? "JPEG " : "",
	       kavc_role_name(node->role),
	       V4L2_TYPE_IS_MULTIPLANAR(node->output.type) ? "multi" : "single",
	       kavc_cpu_name(cpu));
	print_formats(node, "takes", &node->output);
	print_formats(node, "gives", &node->capture);
	puts("  controls, with their defaults:");
	while (!kavc_node_try(node, VIDIOC_QUERY_EXT_CTRL, &control)) {
		if (control.type != V4L2_CTRL_TYPE_CTRL_CLASS)
			print_control(node, &control);
		control.id |= V4L2_CTRL_FLAG_NEXT_CTRL;
	}
	return KAVC_DONE;
}

static int print_all_nodes(struct kavc_node *node)
{
	int status = KAVC_DONE;
	const char *mismatch;
	bool found = false;
	glob_t paths;

	kavc_node_list(&paths);
	for (size_t i = 0; i < paths.gl_pathc && !status; i++) {
		const char *path = paths.gl_pathv[i];
		int error = kavc_node_probe(node, path);
		bool ours = !error || error == -EUSERS ||
			    kavc_path_is_node(path, "");

		if (!error)
			status = print_node(node);
		else if (ours)
			printf("%s: cannot be opened: %s\n", path,
			       kavc_diagnose_node(path, error));
		found |= ours;
		kavc_node_close(node);
	}
	globfree(&paths);
	if (!found)
		printf("no kavc node: %s\n", kavc_diagnose_absence());
	mismatch = kavc_diagnose_version();
	if (mismatch)
		puts(mismatch);
	printf("in the process: %s\n", kavc_cpu_name(kavc_cpu_best()));
	return status;
}

int kavc_devices_command(const struct kavc_options *options)
{
	struct kavc_node node;
	int status;

	if (!options->device)
		return print_all_nodes(&node);
	status = kavc_node_open(&node, options->device) ?: print_node(&node);
	kavc_node_close(&node);
	return status;
}
