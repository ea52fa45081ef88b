/* SPDX-License-Identifier: GPL-2.0 */
/* The module's one device, and its nodes. */
#ifndef KAVC_DRIVER_DEVICE_H
#define KAVC_DRIVER_DEVICE_H

#include <linux/workqueue.h>
#include <media/media-device.h>
#include <media/v4l2-dev.h>
#include <media/v4l2-device.h>

#include "coding.h"

/* An encoder and a decoder for each pair. */
#define KAVC_MAX_NODES 4

struct kavc_device;
struct kavc_role;
struct v4l2_m2m_dev;

/**
 * struct kavc_node - a video node
 * @device: its owner
 * @role: what its sessions do
 * @pair: the one that it belongs to
 * @codings: the set of coded formats on offer, which is not empty
 * @vdev: the node itself
 * @topology: holds its media entities, and runs no job
 */
struct kavc_node {
	struct kavc_device *device;
	const struct kavc_role *role;
	const struct kavc_pair *pair;
	u32 codings;
	struct video_device *vdev;
	struct v4l2_m2m_dev *topology;
};

/**
 * struct kavc_device - what sessions share; constant once the nodes exist
 * @v4l2_dev: the parent of the nodes
 * @media_dev: tells an encoder from a decoder
 * @worker_queue: runs the workers of all sessions, so many at a time
 * @control_queue: runs their other work items, which a client can hold up
 * @nodes: those that have a coded format to offer
 * @node_count: how many do
 * @debugfs: the folder of the sessions' pages
 * @raw_formats: the set of raw formats on offer
 * @multiplanar: the nodes have the multi-planar API, not the single-planar one
 * @jpeg_s_parm: the JPEG encoder has frame intervals, against V4L2's rules
 * @cpu: the best instruction set that a session may use
 * @threads: the most workers that a session may have
 */
struct kavc_device {
	struct v4l2_device v4l2_dev;
	struct media_device media_dev;
	struct workqueue_struct *worker_queue;
	struct workqueue_struct *control_queue;
	struct kavc_node nodes[KAVC_MAX_NODES];
	unsigned int node_count;
	struct dentry *debugfs;
	u32 raw_formats;
	bool multiplanar;
	bool jpeg_s_parm;
	enum kavc_cpu cpu;
	unsigned int threads;
};

#endif
