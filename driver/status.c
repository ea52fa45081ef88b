// SPDX-License-Identifier: GPL-2.0
/* The statistics event, and the page for debugfs and VIDIOC_LOG_STATUS. */
#include <linux/debugfs.h>
#include <linux/math64.h>
#include <linux/seq_file.h>
#include <media/v4l2-event.h>

#include "queue.h"
#include "session.h"
#include "uapi/kavc.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

#define PICTURE_FLAGS \
	(V4L2_BUF_FLAG_KEYFRAME | V4L2_BUF_FLAG_PFRAME | V4L2_BUF_FLAG_BFRAME)

static_assert(sizeof(struct v4l2_kavc_picture) ==
	      sizeof_field(struct v4l2_event, u.data));

static const char *const phase_names[] = {
	[KAVC_PHASE_CODING] = "coding",
	[KAVC_PHASE_ENDING_FORMAT] = "ending format",
	[KAVC_PHASE_AWAITING_CAPTURE] = "awaiting capture",
	[KAVC_PHASE_ENDING_DRAIN] = "ending drain",
	[KAVC_PHASE_STOPPED] = "stopped",
	[KAVC_PHASE_FAILED] = "failed",
};

static const char *const drain_names[] = {
	[KAVC_DRAIN_NONE] = "none",
	[KAVC_DRAIN_FEEDING] = "feeding",
	[KAVC_DRAIN_FLUSHING] = "flushing",
};

static u32 microseconds_since(ktime_t time)
{
	return time ? min_t(s64, ktime_us_delta(ktime_get(), time), U32_MAX) :
		      0;
}

/* Comes before @vbuf is done, so that its event is there when it is. */
void kavc_status_report_picture(struct kavc_session *session,
				const struct vb2_v4l2_buffer *vbuf,
				const struct kavc_result *result)
{
	struct v4l2_event event = { .type = V4L2_EVENT_KAVC_PICTURE };
	const struct v4l2_kavc_picture picture = {
		.timestamp = vbuf->vb2_buf.timestamp,
		.sequence = session->sequence[KAVC_CAPTURE],
		.flags = (vbuf->flags & PICTURE_FLAGS) |
			 (result->error ? V4L2_BUF_FLAG_ERROR : 0),
		.bytes = result->stats.bytes,
		.qp = result->stats.qp,
		.intra_mbs = result->stats.intra_mbs,
		.inter_mbs = result->stats.inter_mbs,
		.skipped_mbs = result->stats.skipped_mbs,
		.concealed_mbs = result->stats.concealed_mbs,
		.latency_us = microseconds_since(result->stamp.queued),
	};

	session->status.pictures[result->type]++;
	session->status.coded_bytes += picture.bytes;
	trace_kavc_picture(session->status.id, &picture);
	memcpy(event.u.data, &picture, sizeof(picture));
	v4l2_event_queue_fh(&session->fh, &event);
}

/* One line, into @page or else the kernel log. */
static __printf(2, 3) void say(struct seq_file *page, const char *format, ...)
{
	va_list args;
	struct va_format text = { .fmt = format, .va = &args };

	va_start(args, format);
	if (page)
		seq_printf(page, "%pV\n", &text);
	else
		pr_info(KAVC_DRIVER_NAME ": %pV\n", &text);
	va_end(args);
}

static void describe_queue(struct kavc_session *session, enum kavc_side side,
			   struct seq_file *page)
{
	const struct v4l2_pix_format_mplane *pix = &session->format[side];
	const char *name = kavc_side_name(side);
	bool streaming = side == KAVC_OUTPUT ? session->state.output_on :
					       session->state.capture_on;

	say(page, "%s format: %.4s %ux%u, stride %u, %u bytes", name,
	    (const char *)&pix->pixelformat, pix->width, pix->height,
	    pix->plane_fmt[0].bytesperline, pix->plane_fmt[0].sizeimage);
	say(page, "%s queue: %s, %u waiting, %llu finished, %llu with errors",
	    name, streaming ? "streaming" : "off",
	    kavc_queue_ready(session, side), session->status.buffers[side],
	    session->status.errors[side]);
}

static void describe(struct kavc_session *session, struct seq_file *page)
{
	const struct kavc_status *status = &session->status;
	const struct v4l2_rect *visible = &session->visible;

	mutex_lock(&session->state_lock);
	say(page, "client: %s", status->name);
	say(page, "node: %s", session->node->vdev->name);
	say(page, "phase: %s", phase_names[session->state.phase]);
	say(page, "drain: %s", drain_names[session->state.drain]);
	describe_queue(session, KAVC_OUTPUT, page);
	describe_queue(session, KAVC_CAPTURE, page);
	say(page, "visible: %ux%u at %d,%d", visible->width, visible->height,
	    visible->left, visible->top);
	say(page, "pictures: %llu I, %llu P, %llu B",
	    status->pictures[KAVC_PICTURE_I], status->pictures[KAVC_PICTURE_P],
	    status->pictures[KAVC_PICTURE_B]);
	say(page, "coded bytes: %llu", status->coded_bytes);
	say(page, "source changes: %llu", status->source_changes);
	say(page, "breaches: %u", session->conduct.breaches);
	say(page, "workers: %u", session->host.threads);
	say(page, "cpu time: %llu ms",
	    div_u64(atomic64_read(&session->host.cpu_ns), NSEC_PER_MSEC));
	say(page, "core memory: %zu bytes", session->host.bytes);
	say(page, "session memory: %llu bytes",
	    kavc_budget_used(&session->budget));
	say(page, "total memory: %llu bytes", kavc_budget_total());

	v4l2_ctrl_lock(session->controls.failure);
	say(page, "failure: %s", session->controls.failure->p_cur.p_char);
	v4l2_ctrl_unlock(session->controls.failure);
	mutex_unlock(&session->state_lock);
}

static int page_show(struct seq_file *page, void *unused)
{
	describe(page->private, page);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(page);

void kavc_status_log(struct kavc_session *session)
{
	describe(session, NULL);
	v4l2_ctrl_handler_log_status(&session->controls.handler,
				     KAVC_DRIVER_NAME);
}

/* The calling process, in a form that is fit for the log. */
void kavc_status_name_client(char name[KAVC_CLIENT_NAME_SIZE])
{
	char command[TASK_COMM_LEN];

	get_task_comm(command, current->group_leader);
	snprintf(name, KAVC_CLIENT_NAME_SIZE, "%*pE[%d]", (int)strlen(command),
		 command, task_tgid_nr(current));
}

/* The session is whole, but for its name. */
void kavc_status_open(struct kavc_session *session)
{
	static atomic_t sessions;
	struct kavc_status *status = &session->status;
	char text[KAVC_CLIENT_NAME_SIZE];

	status->id = atomic_inc_return(&sessions);
	kavc_status_name_client(text);
	snprintf(status->name, sizeof(status->name), "%s session %u", text,
		 status->id);

	snprintf(text, sizeof(text), "%u", status->id);
	status->page = debugfs_create_file(text, 0400, session->device->debugfs,
					   session, &page_fops);
}

/* Waits for readers, so it must not hold the state lock. */
void kavc_status_close(struct kavc_session *session)
{
	debugfs_remove(session->status.page);
}
