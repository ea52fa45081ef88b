/* SPDX-License-Identifier: GPL-2.0 */
/* One open file of a node, and what the encoder and decoder each add to it. */
#ifndef KAVC_DRIVER_SESSION_H
#define KAVC_DRIVER_SESSION_H

#include <linux/mutex.h>
#include <linux/rwsem.h>
#include <media/v4l2-ctrls.h>
#include <media/v4l2-fh.h>

#include "budget.h"
#include "controls.h"
#include "device.h"
#include "job.h"
#include "platform.h"
#include "side.h"
#include "state.h"
#include "status.h"
#include "strict.h"

struct kavc_buffer;

/* More frames than go into a core while it holds any one of them. */
#define KAVC_STAMPS 128

/* What goes with an OUTPUT buffer's timestamp onto CAPTURE buffers. */
struct kavc_stamp {
	u64 timestamp;
	struct v4l2_timecode timecode;
	u32 flags;
	ktime_t queued;
};

/**
 * struct kavc_role - what makes a session an encoder or a decoder
 * @name: ends that of the node
 * @decoding: OUTPUT is the coded side
 * @session_size: of the structure that begins with the &struct kavc_session
 * @default_colorspace: for a client that names none
 * @init: sets up the role's own members and the size of the first OUTPUT format,
 *	and adds its controls
 * @try_format: adjusts a format whose pixelformat and colours are valid
 * @set_format: takes up an adjusted format, or refuses with an errno
 * @get_selection: as VIDIOC_G_SELECTION
 * @set_selection: as VIDIOC_S_SELECTION
 * @adjust_request: raises the count or sizes for VIDIOC_REQBUFS; optional
 * @prepare_input: vets an OUTPUT buffer as it is prepared; optional
 * @start: a queue is about to stream
 * @stop: a queue has stopped
 * @step: moves one thing between the queues and the core
 * @run_task: lets a worker into the core
 * @destroy_core: frees the core, if there is one
 *
 * All but @init and @run_task are called under the state lock.
 */
struct kavc_role {
	const char *name;
	bool decoding;
	size_t session_size;
	u32 default_colorspace;

	void (*init)(struct kavc_session *session);
	void (*try_format)(struct kavc_session *session, enum kavc_side side,
			   struct v4l2_pix_format_mplane *pix);
	int (*set_format)(struct kavc_session *session, enum kavc_side side,
			  const struct v4l2_pix_format_mplane *pix);
	int (*get_selection)(struct kavc_session *session,
			     struct v4l2_selection *selection);
	int (*set_selection)(struct kavc_session *session,
			     struct v4l2_selection *selection);
	void (*adjust_request)(struct kavc_session *session,
			       const struct vb2_queue *queue,
			       unsigned int *count, unsigned int sizes[]);
	bool (*prepare_input)(struct kavc_session *session,
			      struct kavc_buffer *buffer);
	int (*start)(struct kavc_session *session, enum kavc_side side);
	void (*stop)(struct kavc_session *session, enum kavc_side side);
	enum kavc_progress (*step)(struct kavc_session *session);
	bool (*run_task)(struct kavc_host *host);
	void (*destroy_core)(struct kavc_session *session);
};

extern const struct kavc_role kavc_encoder_role;
extern const struct kavc_role kavc_decoder_role;

/**
 * struct kavc_session - one open file
 * @fh: the V4L2 file handle
 * @device: the module's device
 * @node: the one that was opened
 * @role: that node's
 * @budget: the memory that it holds
 * @controls: the controls, with their own lock
 * @host: memory and workers for the core
 * @job: the control item
 * @error_work: marks the queues after a failure
 * @force_key: the next OUTPUT buffer queued is to be a key frame
 * @awaits_dequeue: the control item wants to hear of DQBUF on CAPTURE
 * @queue_lock: guards both vb2 queues. The control item never takes it, so
 *	STREAMOFF can hold it while waiting for a job to finish.
 * @buffer_refusal: the limit that the call under that lock has run into
 * @allocating: held, inside that lock, while a queue gets new buffers. mmap()
 *	only ever tries for it.
 * @state_lock: guards all that follows, the role's own members, the removal of
 *	ready buffers, and every call into the core but the workers'
 * @state: the state machine
 * @format: the format of each queue
 * @visible: the part of a raw buffer that holds the picture
 * @coded: a decoder's coded size, which its raw buffers may exceed
 * @follows_stream: a decoder's formats are those of a header
 * @chroma: that header's
 * @interval: an encoder's seconds per frame on each queue
 * @last_poll: when poll() last looked, in jiffies
 * @wants_eos: the client has subscribed to that event
 * @wants_source_change: and to that one
 * @capture_run: how often CAPTURE has been started
 * @last_undequeued: the LAST buffers that are done, and not yet dequeued
 * @sequence: the number of the next buffer that each queue returns
 * @stamps: of the latest OUTPUT buffers, as a ring
 * @stamp_count: how many have been put in
 * @status: the name, which is constant, and the totals
 * @conduct: what is remembered of the client, mostly for strict mode
 *
 * The lock order is @queue_lock, @state_lock, the control handler's lock or that
 * of planes.c, and then any one spinlock.
 */
struct kavc_session {
	struct v4l2_fh fh;
	struct kavc_device *device;
	const struct kavc_node *node;
	const struct kavc_role *role;
	struct kavc_budget budget;
	struct kavc_controls controls;
	struct kavc_host host;
	struct kavc_job job;
	struct work_struct error_work;
	atomic_t force_key;
	bool awaits_dequeue;

	struct mutex queue_lock; /* See above. */
	enum kavc_limit buffer_refusal;
	struct rw_semaphore allocating[KAVC_SIDES];
	struct mutex state_lock; /* See above. */
	struct kavc_state state;
	struct v4l2_pix_format_mplane format[KAVC_SIDES];
	struct v4l2_rect visible;
	struct v4l2_area coded;
	bool follows_stream;
	enum kavc_chroma chroma;
	struct v4l2_fract interval[KAVC_SIDES];
	unsigned long last_poll;
	bool wants_eos;
	bool wants_source_change;
	u32 capture_run;
	u32 last_undequeued;
	u32 sequence[KAVC_SIDES];
	struct kavc_stamp stamps[KAVC_STAMPS];
	u32 stamp_count;
	struct kavc_status status;
	struct kavc_conduct conduct;
};

extern const struct v4l2_file_operations kavc_file_ops;

static inline struct kavc_session *kavc_file_session(struct file *file)
{
	return container_of(file->private_data, struct kavc_session, fh);
}

static inline struct kavc_session *kavc_host_session(struct kavc_host *host)
{
	return container_of(host, struct kavc_session, host);
}

/* For an ioctl that changes the state and looks at the queues. */
static inline void kavc_session_lock(struct kavc_session *session)
{
	mutex_lock(&session->queue_lock);
	mutex_lock(&session->state_lock);
}

static inline void kavc_session_unlock(struct kavc_session *session)
{
	mutex_unlock(&session->state_lock);
	mutex_unlock(&session->queue_lock);
}

static inline u32 kavc_quirk(const struct kavc_session *session,
			     enum kavc_quirk quirk)
{
	return READ_ONCE(session->controls.quirks.value[quirk]);
}

static inline bool kavc_is_strict(const struct kavc_session *session)
{
	return kavc_quirk(session, KAVC_STRICT);
}

static inline enum kavc_side kavc_raw_side(const struct kavc_session *session)
{
	return session->role->decoding ? KAVC_CAPTURE : KAVC_OUTPUT;
}

static inline bool kavc_is_stateful(const struct kavc_session *session)
{
	return session->node->pair->stateful;
}

/* These need the state lock. */
void kavc_session_apply(struct kavc_session *session, enum kavc_input input);
int kavc_session_command(struct kavc_session *session, bool stop, u32 flags);
void kavc_session_try_format(struct kavc_session *session, enum kavc_side side,
			     struct v4l2_pix_format_mplane *pix);
enum kavc_progress kavc_session_step(struct kavc_session *session);
void kavc_session_drained(struct kavc_session *session, enum kavc_input input);
void kavc_session_fail(struct kavc_session *session, enum kavc_limit limit,
		       const char *cause);
void kavc_session_restart(struct kavc_session *session);

#endif
