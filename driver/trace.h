/* SPDX-License-Identifier: GPL-2.0 */
/* The tracepoints. Each names its session by the number that debugfs uses. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM kavc

#if !defined(KAVC_DRIVER_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define KAVC_DRIVER_TRACE_H

#include <linux/tracepoint.h>
#include <media/videobuf2-v4l2.h>

#include "side.h"
#include "state.h"
#include "uapi/kavc.h"

/* clang-format off */

TRACE_DEFINE_ENUM(KAVC_PHASE_CODING);
TRACE_DEFINE_ENUM(KAVC_PHASE_ENDING_FORMAT);
TRACE_DEFINE_ENUM(KAVC_PHASE_AWAITING_CAPTURE);
TRACE_DEFINE_ENUM(KAVC_PHASE_ENDING_DRAIN);
TRACE_DEFINE_ENUM(KAVC_PHASE_STOPPED);
TRACE_DEFINE_ENUM(KAVC_PHASE_FAILED);
TRACE_DEFINE_ENUM(KAVC_DRAIN_NONE);
TRACE_DEFINE_ENUM(KAVC_DRAIN_FEEDING);
TRACE_DEFINE_ENUM(KAVC_DRAIN_FLUSHING);

#define kavc_show_side(output) ((output) ? "OUTPUT" : "CAPTURE")

#define kavc_show_flags(flags)					\
	__print_flags(flags, "|",				\
		      { V4L2_BUF_FLAG_KEYFRAME, "KEYFRAME" },	\
		      { V4L2_BUF_FLAG_PFRAME, "PFRAME" },	\
		      { V4L2_BUF_FLAG_BFRAME, "BFRAME" },	\
		      { V4L2_BUF_FLAG_ERROR, "ERROR" },		\
		      { V4L2_BUF_FLAG_LAST, "LAST" })

TRACE_EVENT(kavc_state,
	TP_PROTO(u32 session, const struct kavc_state *state),
	TP_ARGS(session, state),
	TP_STRUCT__entry(
		__field(u32, session)
		__field(u8, phase)
		__field(u8, drain)
		__field(bool, output_on)
		__field(bool, capture_on)
	),
	TP_fast_assign(
		__entry->session = session;
		__entry->phase = state->phase;
		__entry->drain = state->drain;
		__entry->output_on = state->output_on;
		__entry->capture_on = state->capture_on;
	),
	TP_printk("session=%u phase=%s drain=%s output=%d capture=%d",
		  __entry->session,
		  __print_symbolic(__entry->phase,
			{ KAVC_PHASE_CODING, "coding" },
			{ KAVC_PHASE_ENDING_FORMAT, "ending_format" },
			{ KAVC_PHASE_AWAITING_CAPTURE, "awaiting_capture" },
			{ KAVC_PHASE_ENDING_DRAIN, "ending_drain" },
			{ KAVC_PHASE_STOPPED, "stopped" },
			{ KAVC_PHASE_FAILED, "failed" }),
		  __print_symbolic(__entry->drain,
			{ KAVC_DRAIN_NONE, "none" },
			{ KAVC_DRAIN_FEEDING, "feeding" },
			{ KAVC_DRAIN_FLUSHING, "flushing" }),
		  __entry->output_on, __entry->capture_on)
);

TRACE_EVENT(kavc_format,
	TP_PROTO(u32 session, enum kavc_side side,
		 const struct v4l2_pix_format_mplane *pix),
	TP_ARGS(session, side, pix),
	TP_STRUCT__entry(
		__field(u32, session)
		__field(bool, output)
		__field(u32, fourcc)
		__field(u32, width)
		__field(u32, height)
		__field(u32, stride)
	),
	TP_fast_assign(
		__entry->session = session;
		__entry->output = side == KAVC_OUTPUT;
		__entry->fourcc = pix->pixelformat;
		__entry->width = pix->width;
		__entry->height = pix->height;
		__entry->stride = pix->plane_fmt[0].bytesperline;
	),
	TP_printk("session=%u queue=%s format=%c%c%c%c size=%ux%u stride=%u",
		  __entry->session, kavc_show_side(__entry->output),
		  __entry->fourcc & 0xff, __entry->fourcc >> 8 & 0xff,
		  __entry->fourcc >> 16 & 0xff, __entry->fourcc >> 24,
		  __entry->width, __entry->height, __entry->stride)
);

DECLARE_EVENT_CLASS(kavc_buffer,
	TP_PROTO(u32 session, const struct vb2_buffer *vb, u32 flags),
	TP_ARGS(session, vb, flags),
	TP_STRUCT__entry(
		__field(u32, session)
		__field(bool, output)
		__field(u32, index)
		__field(u32, bytes)
		__field(u32, flags)
		__field(u64, timestamp)
	),
	TP_fast_assign(
		__entry->session = session;
		__entry->output = V4L2_TYPE_IS_OUTPUT(vb->type);
		__entry->index = vb->index;
		__entry->bytes = vb->planes[0].bytesused;
		__entry->flags = flags;
		__entry->timestamp = vb->timestamp;
	),
	TP_printk("session=%u queue=%s index=%u bytes=%u timestamp=%llu flags=%s",
		  __entry->session, kavc_show_side(__entry->output),
		  __entry->index, __entry->bytes, __entry->timestamp,
		  kavc_show_flags(__entry->flags))
);

DEFINE_EVENT(kavc_buffer, kavc_buffer_queued,
	TP_PROTO(u32 session, const struct vb2_buffer *vb, u32 flags),
	TP_ARGS(session, vb, flags)
);

DEFINE_EVENT(kavc_buffer, kavc_buffer_done,
	TP_PROTO(u32 session, const struct vb2_buffer *vb, u32 flags),
	TP_ARGS(session, vb, flags)
);

TRACE_EVENT(kavc_picture,
	TP_PROTO(u32 session, const struct v4l2_kavc_picture *picture),
	TP_ARGS(session, picture),
	TP_STRUCT__entry(
		__field(u32, session)
		__field(u32, sequence)
		__field(u32, flags)
		__field(u32, bytes)
		__field(u32, qp)
		__field(u32, intra)
		__field(u32, inter)
		__field(u32, skipped)
		__field(u32, concealed)
		__field(u32, latency_us)
	),
	TP_fast_assign(
		__entry->session = session;
		__entry->sequence = picture->sequence;
		__entry->flags = picture->flags;
		__entry->bytes = picture->bytes;
		__entry->qp = picture->qp;
		__entry->intra = picture->intra_mbs;
		__entry->inter = picture->inter_mbs;
		__entry->skipped = picture->skipped_mbs;
		__entry->concealed = picture->concealed_mbs;
		__entry->latency_us = picture->latency_us;
	),
	TP_printk("session=%u sequence=%u bytes=%u qp=%u intra=%u inter=%u skipped=%u concealed=%u latency_us=%u flags=%s",
		  __entry->session, __entry->sequence, __entry->bytes,
		  __entry->qp, __entry->intra, __entry->inter,
		  __entry->skipped, __entry->concealed, __entry->latency_us,
		  kavc_show_flags(__entry->flags))
);

TRACE_EVENT(kavc_breach,
	TP_PROTO(u32 session, u32 number),
	TP_ARGS(session, number),
	TP_STRUCT__entry(
		__field(u32, session)
		__field(u32, number)
	),
	TP_fast_assign(
		__entry->session = session;
		__entry->number = number;
	),
	TP_printk("session=%u number=%u", __entry->session, __entry->number)
);

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH driver
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
