/* SPDX-License-Identifier: GPL-2.0 */
/* A session's two videobuf2 queues. */
#ifndef KAVC_DRIVER_QUEUE_H
#define KAVC_DRIVER_QUEUE_H

#include <media/v4l2-mem2mem.h>

#include "session.h"

/* Enough for a muxer to hold 2 s at 30 frames a second, and some to spare. */
#define KAVC_MAX_PACKET_BUFFERS 80

/**
 * struct kavc_buffer - a buffer of either queue
 * @m2m: the part that v4l2-mem2mem knows
 * @queued: when the driver got it
 * @filled_in_run: the session's @capture_run when it last got a picture, or 0
 * @force_key: the encoder is to make a key frame of it
 * @strides: those of the frame that the encoder finds in it
 * @bytes_taken: how much of its payload the decoder has had
 */
struct kavc_buffer {
	struct v4l2_m2m_buffer m2m;
	ktime_t queued;
	u32 filled_in_run;
	bool force_key;
	struct kavc_strides strides;
	u32 bytes_taken;
};

/**
 * struct kavc_result - what has been put into a CAPTURE buffer
 * @size: the bytes used in each plane
 * @stamp: that of the OUTPUT buffer that it came from
 * @type: how the picture is predicted
 * @stats: how it is coded
 * @field: as in &struct v4l2_buffer
 * @key: decoding can start here
 * @error: the content is damaged, or missing
 */
struct kavc_result {
	u32 size[KAVC_MAX_PLANES];
	struct kavc_stamp stamp;
	enum kavc_picture_type type;
	struct kavc_picture_stats stats;
	enum v4l2_field field;
	bool key;
	bool error;
};

static inline struct vb2_queue *kavc_queue(struct kavc_session *session,
					   enum kavc_side side)
{
	return side == KAVC_OUTPUT ? v4l2_m2m_get_src_vq(session->fh.m2m_ctx) :
				     v4l2_m2m_get_dst_vq(session->fh.m2m_ctx);
}

/* The buffers that wait for the control item. */
static inline unsigned int kavc_queue_ready(struct kavc_session *session,
					    enum kavc_side side)
{
	return side == KAVC_OUTPUT ?
		       v4l2_m2m_num_src_bufs_ready(session->fh.m2m_ctx) :
		       v4l2_m2m_num_dst_bufs_ready(session->fh.m2m_ctx);
}

static inline struct vb2_v4l2_buffer *
kavc_queue_remove_ready(struct kavc_session *session, enum kavc_side side)
{
	return side == KAVC_OUTPUT ?
		       v4l2_m2m_src_buf_remove(session->fh.m2m_ctx) :
		       v4l2_m2m_dst_buf_remove(session->fh.m2m_ctx);
}

static inline struct kavc_buffer *kavc_buffer_of(struct vb2_v4l2_buffer *vbuf)
{
	return vbuf ? container_of(vbuf, struct kavc_buffer, m2m.vb) : NULL;
}

static inline struct vb2_buffer *kavc_buffer_vb(struct kavc_buffer *buffer)
{
	return &buffer->m2m.vb.vb2_buf;
}

static inline struct kavc_stamp *kavc_queue_stamp(struct kavc_session *session,
						  u32 number)
{
	return &session->stamps[number % KAVC_STAMPS];
}

int kavc_queue_init(void *priv, struct vb2_queue *output,
		    struct vb2_queue *capture);

/* buffers.c: for the control item, under the state lock. */
struct kavc_buffer *kavc_queue_next_input(struct kavc_session *session);
u8 *kavc_queue_payload(struct kavc_buffer *buffer, unsigned int plane,
		       u32 *size);
void kavc_queue_finish_input(struct kavc_session *session, bool error);
bool kavc_queue_spoil_input(struct kavc_session *session);
struct kavc_buffer *kavc_queue_next_capture(struct kavc_session *session);
u8 *kavc_queue_space(struct kavc_buffer *buffer, unsigned int plane,
		     size_t size);
void kavc_queue_finish_capture(struct kavc_session *session,
			       struct kavc_result *result);
bool kavc_queue_finish_last(struct kavc_session *session,
			    const struct v4l2_event *event);
void kavc_queue_keep_stamp(struct kavc_session *session,
			   const struct kavc_buffer *buffer);
struct kavc_stamp kavc_queue_find_stamp(struct kavc_session *session,
					u64 timestamp);
bool kavc_queue_all_dequeued(struct kavc_session *session);

#endif
