// SPDX-License-Identifier: GPL-2.0
/* Finds, opens and waits for the driver's nodes, through libv4l2. */
#include <fcntl.h>
#include <libv4l2.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "diagnosis.h"
#include "node.h"
#include "report.h"
#include "signals.h"
#include "uapi/kavc.h"

static const struct {
	u32 fourcc;
	enum kavc_codec codec;
} coded_formats[] = {
	{ V4L2_PIX_FMT_H264, KAVC_CODEC_H264 },
	{ V4L2_PIX_FMT_H263, KAVC_CODEC_H263 },
	{ V4L2_PIX_FMT_MPEG4, KAVC_CODEC_MPEG4 },
	{ V4L2_PIX_FMT_MPEG2, KAVC_CODEC_MPEG2 },
	{ V4L2_PIX_FMT_JPEG, KAVC_CODEC_JPEG },
	{ V4L2_PIX_FMT_MJPEG, KAVC_CODEC_JPEG },
};

const char *kavc_role_name(enum kavc_role role)
{
	switch (role) {
	case KAVC_ROLE_ENCODER:
		return "encoder";
	case KAVC_ROLE_DECODER:
		return "decoder";
	default:
		return "other";
	}
}

int kavc_node_try(struct kavc_node *node, unsigned long request, void *data)
{
	while (v4l2_ioctl(node->fd, request, data) < 0)
		if (errno != EINTR)
			return -errno;
	return 0;
}

int kavc_node_failed(struct kavc_node *node, const char *action, int error)
{
	char cause[KAVC_TEXT_SIZE];

	kavc_node_get_text(node, V4L2_CID_KAVC_FAILURE, cause);
	if (*cause)
		return kavc_failed("%s: %s", node->path, cause);
	return kavc_failed("%s: %s: %s", node->path, action,
			   error == -EBUSY ?
				   kavc_diagnose_node(node->path, error) :
				   strerror(-error));
}

int kavc_node_call(struct kavc_node *node, unsigned long request,
		   const char *name, void *data)
{
	int error = kavc_node_try(node, request, data);

	return error ? kavc_node_failed(node, name, error) : KAVC_DONE;
}

static bool offers(struct kavc_node *node, const struct kavc_queue *queue,
		   u32 fourcc)
{
	struct v4l2_fmtdesc format = { .type = queue->type };

	for (; !kavc_node_try(node, VIDIOC_ENUM_FMT, &format); format.index++)
		if (format.pixelformat == fourcc)
			return true;
	return false;
}

static const struct kavc_queue *coded_queue(const struct kavc_node *node)
{
	return node->role == KAVC_ROLE_ENCODER ? &node->capture : &node->output;
}

u32 kavc_node_fourcc(struct kavc_node *node, enum kavc_codec codec)
{
	for (size_t i = 0; i < KAVC_COUNT(coded_formats); i++)
		if (coded_formats[i].codec == codec &&
		    offers(node, coded_queue(node), coded_formats[i].fourcc))
			return coded_formats[i].fourcc;
	return 0;
}

static void find_codecs(struct kavc_node *node)
{
	struct v4l2_fmtdesc format = { .type = node->capture.type };

	if (kavc_node_try(node, VIDIOC_ENUM_FMT, &format))
		return;
	node->role = format.flags & V4L2_FMT_FLAG_COMPRESSED ?
			     KAVC_ROLE_ENCODER :
			     KAVC_ROLE_DECODER;
	for (enum kavc_codec codec = 0; kavc_codec_name(codec); codec++)
		if (kavc_node_fourcc(node, codec))
			node->codecs |= 1 << codec;
}

int kavc_node_probe(struct kavc_node *node, const char *path)
{
	struct v4l2_capability *capability = &node->capability;

	*node = (struct kavc_node){
		.output.type = V4L2_BUF_TYPE_VIDEO_OUTPUT,
		.capture.type = V4L2_BUF_TYPE_VIDEO_CAPTURE,
	};
	snprintf(node->path, sizeof(node->path), "%s", path);
	node->fd = open(path, O_RDWR | O_NONBLOCK | O_NOCTTY);
	if (node->fd < 0)
		return -errno;

	/* Ask first: v4l2_fd_open() prints a complaint about other files. */
	if (kavc_node_try(node, VIDIOC_QUERYCAP, capability) ||
	    strcmp((char *)capability->driver, KAVC_DRIVER_NAME) ||
	    v4l2_fd_open(node->fd, V4L2_DISABLE_CONVERSION) < 0) {
		kavc_node_close(node);
		return -ENOTTY;
	}
	if (capability->device_caps & V4L2_CAP_VIDEO_M2M_MPLANE) {
		node->output.type = V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE;
		node->capture.type = V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
	}
	find_codecs(node);
	return 0;
}

int kavc_node_open(struct kavc_node *node, const char *path)
{
	int error = kavc_node_probe(node, path);

	if (error == -ENOTTY)
		return kavc_failed("%s is not a kavc node", path);
	if (error)
		return kavc_failed("cannot open %s: %s", path,
				   kavc_diagnose_node(path, error));
	return KAVC_DONE;
}

void kavc_node_list(glob_t *paths)
{
	*paths = (glob_t){};
	glob("/dev/video[0-9]*", 0, NULL, paths);
}

int kavc_node_find(struct kavc_node *node, enum kavc_role role,
		   enum kavc_codec codec)
{
	int result = -ENODEV;
	glob_t paths;
	char name[16];

	/* For a node that cannot be opened, and so be asked. */
	snprintf(name, sizeof(name), "%s%s",
		 codec == KAVC_CODEC_JPEG ? "jpeg-" : "", kavc_role_name(role));
	kavc_node_list(&paths);
	for (size_t i = 0; i < paths.gl_pathc && result == -ENODEV; i++) {
		int error = kavc_node_probe(node, paths.gl_pathv[i]);

		if (error ? error == -EUSERS ||
				    kavc_path_is_node(node->path, name) :
			    kavc_node_is(node, role, codec))
			result = error;
		if (result)
			kavc_node_close(node);
	}
	globfree(&paths);
	return result;
}

bool kavc_node_exists(void)
{
	bool found = false;
	glob_t paths;

	kavc_node_list(&paths);
	for (size_t i = 0; i < paths.gl_pathc; i++)
		found |= kavc_path_is_node(paths.gl_pathv[i], "");
	globfree(&paths);
	return found;
}

void kavc_node_close(struct kavc_node *node)
{
	if (node->fd < 0)
		return;
	kavc_queue_unmap(&node->output);
	kavc_queue_unmap(&node->capture);
	v4l2_close(node->fd);
	node->fd = -1;
}

int kavc_node_wait(struct kavc_node *node, int input_fd)
{
	struct pollfd fds[] = {
		{ .fd = node->fd, .events = POLLPRI },
		{ .fd = input_fd, .events = POLLIN },
		{ .fd = input_fd < 0 ? -1 : kavc_interrupt_fd(),
		  .events = POLLIN },
	};

	/* With no buffer queued, asking about buffers is POLLERR. */
	if (node->output.queued || node->capture.queued)
		fds[0].events |= POLLIN | POLLOUT;
	while (poll(fds, KAVC_COUNT(fds), -1) < 0)
		if (errno != EINTR)
			return kavc_node_failed(node, "poll", -errno);
	if (fds[0].revents & (POLLERR | POLLHUP))
		return kavc_node_failed(node, "poll", -EIO);
	return KAVC_DONE;
}
