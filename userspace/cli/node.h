/* SPDX-License-Identifier: GPL-2.0 */
/* An open node of the driver: its controls, and its queues in either API. */
#ifndef KAVC_CLI_NODE_H
#define KAVC_CLI_NODE_H

#include <glob.h>
#include <limits.h>
#include <linux/videodev2.h>

#include "codec/include/encoder.h"

enum kavc_role {
	KAVC_ROLE_OTHER,
	KAVC_ROLE_ENCODER,
	KAVC_ROLE_DECODER,
};

/* @cookie travels as the timestamp when the buffer is queued. */
struct kavc_buffer {
	u8 *data;
	size_t length;
	u64 cookie;
	bool queued;
};

/**
 * struct kavc_queue - one side of a node, with mapped buffers of one plane
 * @type: its V4L2_BUF_TYPE_*
 * @format: as last read, in the single-planar form whatever the API
 * @count: of @buffers; the queue is streaming if there are any
 * @queued: how many of them the driver holds
 * @buffers: by index
 */
struct kavc_queue {
	u32 type;
	struct v4l2_pix_format format;
	u32 count;
	u32 queued;
	struct kavc_buffer buffers[VIDEO_MAX_FRAME];
};

/**
 * struct kavc_done - a buffer that the driver has given back
 * @buffer: NULL if there was none
 * @size: bytes used
 * @flags: V4L2_BUF_FLAG_*
 * @field: V4L2_FIELD_*
 * @cookie: that of the OUTPUT buffer from which it came
 */
struct kavc_done {
	struct kavc_buffer *buffer;
	size_t size;
	u32 flags;
	u32 field;
	u64 cookie;
};

/**
 * struct kavc_node - a node
 * @path: for messages
 * @fd: non-blocking, or -1
 * @capability: as queried
 * @role: what it does with the coded formats
 * @codecs: those that it offers, a bit for each &enum kavc_codec
 * @output: the queue into the driver
 * @capture: the queue out of it
 */
struct kavc_node {
	char path[PATH_MAX];
	int fd;
	struct v4l2_capability capability;
	enum kavc_role role;
	u32 codecs;
	struct kavc_queue output;
	struct kavc_queue capture;
};

/* node.c */

const char *kavc_role_name(enum kavc_role role);

/* The name by which @node offers @codec, or 0. */
u32 kavc_node_fourcc(struct kavc_node *node, enum kavc_codec codec);

static inline bool kavc_node_is(const struct kavc_node *node,
				enum kavc_role role, enum kavc_codec codec)
{
	return node->role == role && node->codecs & 1 << codec;
}

/* Lists the paths that may be nodes; free them with globfree(). */
void kavc_node_list(glob_t *paths);

/* Says nothing. Returns 0 or -errno: -ENOTTY for a file that is not ours. */
int kavc_node_probe(struct kavc_node *node, const char *path);

int kavc_node_open(struct kavc_node *node, const char *path);

/*
 * Says nothing. Returns 0; -ENODEV; or the -errno of opening a node of ours,
 * whose path is then in @node.
 */
int kavc_node_find(struct kavc_node *node, enum kavc_role role,
		   enum kavc_codec codec);

/* Whether the driver has any node. */
bool kavc_node_exists(void);

void kavc_node_close(struct kavc_node *node);

/* Says nothing. Returns 0 or -errno. */
int kavc_node_try(struct kavc_node *node, unsigned long request, void *data);

/* Reports the driver's own account of a failure, or else @action and @error. */
int kavc_node_failed(struct kavc_node *node, const char *action, int error);

#define kavc_node_ioctl(node, request, data) \
	kavc_node_call(node, request, #request, data)
int kavc_node_call(struct kavc_node *node, unsigned long request,
		   const char *name, void *data);

/*
 * Sleeps until the node has news. Unless @input_fd is -1, bytes there or an
 * interrupt also end the sleep.
 */
int kavc_node_wait(struct kavc_node *node, int input_fd);

/* node_controls.c */

int kavc_node_get(struct kavc_node *node, u32 id, s64 *value);

/* Leaves @text, of KAVC_TEXT_SIZE bytes, empty if it cannot be read. */
void kavc_node_get_text(struct kavc_node *node, u32 id, char *text);

/* The first fails if the node adjusts @value; the second does not. */
int kavc_node_set(struct kavc_node *node, u32 id, s32 value);
int kavc_node_suggest(struct kavc_node *node, u32 id, s32 value);

/* Has the session offer formats of one buffer, whatever the module is set to. */
int kavc_node_use_one_buffer(struct kavc_node *node);

/* node_params.c */

/* All but the codec, the size and, unless it is JPEG, the frame rate. */
int kavc_node_set_params(struct kavc_node *node,
			 const struct kavc_encoder_params *params);

/* That part of rate control which may change in mid-stream. */
int kavc_node_set_rate(struct kavc_node *node,
		       const struct kavc_encoder_params *params);

/* node_queue.c */

int kavc_queue_get_format(struct kavc_node *node, struct kavc_queue *queue);

/* Takes the size and sizeimage as hints, and insists on the pixel format. */
int kavc_queue_set_format(struct kavc_node *node, struct kavc_queue *queue,
			  const struct v4l2_pix_format *wanted);

/* Maps about @count buffers and streams. CAPTURE buffers start out queued. */
int kavc_queue_start(struct kavc_node *node, struct kavc_queue *queue,
		     u32 count);
int kavc_queue_stop(struct kavc_node *node, struct kavc_queue *queue);
void kavc_queue_unmap(struct kavc_queue *queue);

/* A buffer that the driver does not hold, or NULL. */
struct kavc_buffer *kavc_queue_spare(struct kavc_queue *queue);

int kavc_queue_put(struct kavc_node *node, struct kavc_queue *queue,
		   struct kavc_buffer *buffer, size_t size);
int kavc_queue_take(struct kavc_node *node, struct kavc_queue *queue,
		    struct kavc_done *done);

/* Takes back every OUTPUT buffer that is done. */
int kavc_queue_reclaim(struct kavc_node *node);

/* Points @picture, whose layout and size are set, into a buffer of @queue. */
int kavc_queue_view(struct kavc_node *node, const struct kavc_queue *queue,
		    const struct kavc_buffer *buffer,
		    struct kavc_picture *picture);

#endif
