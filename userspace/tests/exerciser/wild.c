// SPDX-License-Identifier: GPL-2.0
/*
 * Each call starts from an argument that could be right, which is then spoilt
 * at random. Pointers are put in last: the kernel must not be sent to write
 * into this program.
 */
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "handles.h"
#include "healthy.h"
#include "random.h"

/* Each one writes a hundred lines into the kernel's log. */
#define MOST_STATUS_LOGS 3

#define ONE_OF(...)                                           \
	({                                                    \
		static const u32 choices[] = { __VA_ARGS__ }; \
		choices[below(ARRAY_SIZE(choices))];          \
	})

static void spoil(void *argument, size_t size)
{
	u32 *words = argument;

	while (one_in(3)) {
		/* Most structures end in reserved words. */
		u32 *word = &words[below(1 + below(size / sizeof(*words)))];

		*word = one_in(3) ? *word + below(5) - 2 : awkward_word();
	}
}

/* To a read-only page, a page that is barred, the edge of those, or far off. */
static void *bad_pointer(void)
{
	static __thread u8 *pages;
	size_t page = getpagesize();

	if (!pages) {
		pages = mmap(NULL, 2 * page, PROT_READ,
			     MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
		if (pages == MAP_FAILED ||
		    mprotect(pages + page, page, PROT_NONE))
			die("mmap: %m");
	}
	if (one_in(4))
		return one_in(2) ? NULL : (void *)-page;
	return pages + below(3) * page / 2 + (one_in(2) ? page / 2 - 4 : 0);
}

static int send_spoilt(struct handle *handle, u32 request, void *argument)
{
	spoil(argument, _IOC_SIZE(request));
	return handle_ioctl(handle, request, argument);
}

static u32 any_type(void)
{
	return one_in(10) ? below(16) : queue_type(below(SIDES));
}

static u32 any_memory(void)
{
	return one_in(10) ? below(6) :
			    ONE_OF(V4L2_MEMORY_MMAP, V4L2_MEMORY_DMABUF);
}

static u32 any_fourcc(void)
{
	return one_in(3) ? random_coded_format(one_in(3)) : random_raw_format();
}

static void enumerate(struct handle *handle)
{
	struct v4l2_fmtdesc format = { below(24), any_type() };
	struct v4l2_frmsizeenum sizes = { 0, any_fourcc() };
	struct v4l2_frmivalenum intervals = { 0, any_fourcc(), 2 * below(40),
					      2 * below(40) };
	struct v4l2_capability capability;

	send_spoilt(handle, VIDIOC_ENUM_FMT, &format);
	send_spoilt(handle, VIDIOC_ENUM_FRAMESIZES, &sizes);
	send_spoilt(handle, VIDIOC_ENUM_FRAMEINTERVALS, &intervals);
	handle_ioctl(handle, VIDIOC_QUERYCAP, &capability);
}

static void call_format(struct handle *handle)
{
	struct v4l2_format format = make_format(below(SIDES), any_fourcc(),
						below(70), below(50));

	spoil(&format.fmt, sizeof(format.fmt.pix_mp));
	if (one_in(10))
		format.type = ONE_OF(0, V4L2_BUF_TYPE_VIDEO_CAPTURE,
				     V4L2_BUF_TYPE_VIDEO_OUTPUT,
				     V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE,
				     V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE,
				     V4L2_BUF_TYPE_META_CAPTURE, U32_MAX);
	handle_ioctl(handle, ONE_OF(VIDIOC_G_FMT, VIDIOC_S_FMT, VIDIOC_TRY_FMT),
		     &format);
}

static void call_selection(struct handle *handle)
{
	struct v4l2_rect rect = { below(20), below(20), below(60), below(40) };
	struct v4l2_selection selection = {
		any_type(), ONE_OF(V4L2_SEL_TGT_CROP, V4L2_SEL_TGT_COMPOSE),
		.r = rect
	};
	struct v4l2_crop crop = { any_type(), rect };
	struct v4l2_cropcap bounds = { any_type() };

	if (one_in(4))
		selection.target += below(4);
	if (!one_in(3))
		send_spoilt(handle,
			    ONE_OF(VIDIOC_G_SELECTION, VIDIOC_S_SELECTION),
			    &selection);
	else if (!one_in(3))
		send_spoilt(handle, ONE_OF(VIDIOC_G_CROP, VIDIOC_S_CROP),
			    &crop);
	else
		send_spoilt(handle, VIDIOC_CROPCAP, &bounds);
}

static void call_parm(struct handle *handle)
{
	struct v4l2_streamparm parm = { any_type() };

	parm.parm.output.timeperframe = (struct v4l2_fract){ awkward_word(),
							     awkward_word() };
	send_spoilt(handle, ONE_OF(VIDIOC_G_PARM, VIDIOC_S_PARM), &parm);
}

static void allocate_buffers(struct handle *handle)
{
	enum side side = below(SIDES);
	struct v4l2_requestbuffers request = { below(4), any_type(),
					       any_memory() };
	struct v4l2_create_buffers create = {
		.count = one_in(30) ? awkward_word() : below(3),
		.memory = one_in(4) ? any_memory() :
				      handle->queues[side].memory,
		.format.type = queue_type(side),
	};

	if (one_in(2)) {
		send_spoilt(handle, VIDIOC_REQBUFS, &request);
		return;
	}
	handle_ioctl(handle, VIDIOC_G_FMT, &create.format);
	spoil(&create.format.fmt, sizeof(create.format.fmt.pix_mp));
	if (multiplanar && one_in(8))
		create.format.fmt.pix_mp.num_planes = below(10);
	handle_ioctl(handle, VIDIOC_CREATE_BUFS, &create);
}

static void export_buffer(struct handle *handle)
{
	struct v4l2_exportbuffer export = { any_type(), below(4), one_in(4),
					    ONE_OF(O_RDWR, O_RDONLY) };

	if (!send_spoilt(handle, VIDIOC_EXPBUF, &export))
		call_replace(dma_bufs[LASTING_DMA_BUFS +
				      below(DMA_BUFS - LASTING_DMA_BUFS)],
			     export.fd);
}

static void fill_plane(struct handle *handle, struct v4l2_plane *plane,
		       u32 size)
{
	plane->bytesused = one_in(3) ? below(2 * size) : size;
	plane->length = one_in(3) ? below(3 * size) :
			one_in(2) ? 2 * size :
				    CODED_BUFFER_SIZE;
	plane->data_offset = one_in(3) ? below(one_in(2) ? 64 : 2 * size) : 0;
	if (one_in(2))
		plane->bytesused += plane->data_offset;
	spoil(plane, sizeof(*plane));
	plane->m.fd = one_in(20) ? (one_in(2) ? -1 : handle->fd) :
				   dma_bufs[below(DMA_BUFS)];
}

static void call_buffer(struct handle *handle)
{
	enum side side = below(SIDES);
	struct queue *queue = &handle->queues[side];
	struct buffer buffer = make_buffer(side, queue->memory, below(6));
	u32 request = ONE_OF(VIDIOC_QBUF, VIDIOC_QBUF, VIDIOC_QBUF,
			     VIDIOC_DQBUF, VIDIOC_PREPARE_BUF, VIDIOC_QUERYBUF);

	/* A decoder would take long to search megabytes for a start code. */
	for (u32 i = 0; i < 3; i++)
		fill_plane(handle, &buffer.planes[i],
			   one_in(20) ? queue->sizes[i] :
					kavc_min(queue->sizes[i], 20000));
	buffer.v4l2.length = one_in(8) ? below(10) : queue->planes;
	buffer.v4l2.flags = one_in(4) ? BIT(below(32)) : 0;
	spoil(&buffer.v4l2, sizeof(buffer.v4l2));

	if (V4L2_TYPE_IS_MULTIPLANAR(buffer.v4l2.type) && one_in(20)) {
		buffer.v4l2.m.planes = bad_pointer();
		handle_ioctl(handle, request, &buffer.v4l2);
	} else {
		handle_buffer_ioctl(handle, request, &buffer);
	}
}

static void call_stream(struct handle *handle)
{
	u32 type = any_type();
	enum side side = !V4L2_TYPE_IS_OUTPUT(type);

	if (one_in(2))
		handle_ioctl(handle, VIDIOC_STREAMON, &type);
	else if (!handle_ioctl(handle, VIDIOC_STREAMOFF, &type))
		handle->queues[side].queued = 0;
	if (one_in(2))
		handle_ioctl(handle, VIDIOC_STREAMON, &type);
}

static void call_command(struct handle *handle)
{
	struct v4l2_decoder_cmd decoder = { below(2) };
	struct v4l2_encoder_cmd encoder = { below(2) };

	if (handle->decoding ^ one_in(20))
		send_spoilt(handle,
			    ONE_OF(VIDIOC_DECODER_CMD, VIDIOC_TRY_DECODER_CMD),
			    &decoder);
	else
		send_spoilt(handle,
			    ONE_OF(VIDIOC_ENCODER_CMD, VIDIOC_TRY_ENCODER_CMD),
			    &encoder);
}

static void call_event(struct handle *handle)
{
	struct v4l2_event_subscription subscription = {
		ONE_OF(V4L2_EVENT_ALL, V4L2_EVENT_EOS, V4L2_EVENT_SOURCE_CHANGE,
		       V4L2_EVENT_KAVC_PICTURE, V4L2_EVENT_CTRL,
		       V4L2_EVENT_CTRL),
		.flags = below(4),
	};
	struct v4l2_event event;

	if (subscription.type == V4L2_EVENT_CTRL)
		subscription.id = random_control(handle, false).id;
	send_spoilt(handle,
		    one_in(4) ? VIDIOC_UNSUBSCRIBE_EVENT :
				VIDIOC_SUBSCRIBE_EVENT,
		    &subscription);
	if (one_in(2))
		handle_ioctl(handle, VIDIOC_DQEVENT, &event);
}

static void query_control(struct handle *handle)
{
	u32 id = random_control(handle, false).id;
	struct v4l2_queryctrl query = { id | below(4) << 30 };
	struct v4l2_query_ext_ctrl extended = { query.id };
	struct v4l2_querymenu menu = { id, below(8) };

	send_spoilt(handle, VIDIOC_QUERYCTRL, &query);
	send_spoilt(handle, VIDIOC_QUERY_EXT_CTRL, &extended);
	send_spoilt(handle, VIDIOC_QUERYMENU, &menu);
}

static void call_control(struct handle *handle)
{
	struct v4l2_control control = random_control(handle, one_in(2));

	send_spoilt(handle, ONE_OF(VIDIOC_G_CTRL, VIDIOC_S_CTRL), &control);
}

static void call_controls(struct handle *handle)
{
	struct v4l2_ext_control list[4] = {};
	struct v4l2_ext_controls controls = {
		.which = one_in(8) ? V4L2_CTRL_WHICH_DEF_VAL : 0,
		.count = below(ARRAY_SIZE(list) + 1),
	};
	char text[KAVC_TEXT_SIZE] = "";

	for (int i = 0; i < ARRAY_SIZE(list); i++) {
		struct v4l2_control control = random_control(handle, one_in(2));

		list[i].id = control.id;
		list[i].value = one_in(8) ? awkward_word() : control.value;
		if (control.id != V4L2_CID_KAVC_FAILURE &&
		    control.id != V4L2_CID_KAVC_DAMAGE)
			continue;
		list[i].size = one_in(2) ? sizeof(text) : below(sizeof(text));
		list[i].string = one_in(4) ? bad_pointer() : text;
	}
	spoil(&controls, sizeof(controls));
	controls.controls = controls.count > ARRAY_SIZE(list) || one_in(20) ?
				    bad_pointer() :
				    list;
	handle_ioctl(handle,
		     ONE_OF(VIDIOC_G_EXT_CTRLS, VIDIOC_S_EXT_CTRLS,
			    VIDIOC_TRY_EXT_CTRLS),
		     &controls);
}

/* Not RECORD: by V4L2's rules, that bars every other file from streaming. */
static void call_priority(struct handle *handle)
{
	u32 priority = one_in(20) ? V4L2_PRIORITY_BACKGROUND :
				    ONE_OF(V4L2_PRIORITY_UNSET,
					   V4L2_PRIORITY_INTERACTIVE, U32_MAX);

	handle_ioctl(handle, ONE_OF(VIDIOC_G_PRIORITY, VIDIOC_S_PRIORITY),
		     &priority);
}

static void log_status(struct handle *handle)
{
	static _Atomic u32 logs;

	if (logs < MOST_STATUS_LOGS &&
	    !handle_ioctl(handle, VIDIOC_LOG_STATUS, NULL))
		logs++;
}

static void call_unknown(struct handle *handle)
{
	u32 zeros[64] = {}, size = sizeof(u32) * below(ARRAY_SIZE(zeros));

	handle_ioctl(handle, _IOC(below(4), 'V', below(256), size), zeros);
}

static void call_with_bad_pointer(struct handle *handle)
{
	handle_ioctl(handle,
		     ONE_OF(VIDIOC_QUERYCAP, VIDIOC_S_FMT, VIDIOC_REQBUFS,
			    VIDIOC_CREATE_BUFS, VIDIOC_EXPBUF, VIDIOC_QBUF,
			    VIDIOC_DQBUF, VIDIOC_STREAMOFF, VIDIOC_DQEVENT,
			    VIDIOC_S_EXT_CTRLS, VIDIOC_DECODER_CMD,
			    VIDIOC_ENCODER_CMD),
		     bad_pointer());
}

/* The watchdog's signal ends it, and any other that blocks meanwhile. */
static void block(struct handle *handle)
{
	enum side side = below(SIDES);
	struct buffer buffer = make_buffer(side, handle->queues[side].memory,
					   0);
	struct v4l2_event event;

	fcntl(handle->fd, F_SETFL, 0);
	if (one_in(4))
		handle_ioctl(handle, VIDIOC_DQEVENT, &event);
	else
		handle_buffer_ioctl(handle, VIDIOC_DQBUF, &buffer);
	fcntl(handle->fd, F_SETFL, O_NONBLOCK);
}

static void poll_anyhow(struct handle *handle)
{
	call_poll(handle->fd, random_word(), one_in(30) ? -1 : 0);
}

static void rewrite_buffer(struct handle *handle)
{
	enum side side = below(SIDES);
	u32 index = below(MAPPED_BUFFERS);

	write_buffer(handle, side, index,
		     one_in(2) ? random_seed_of(handle->coded) :
				 healthy_frames);
	if (handle->queues[side].queued & BIT(index))
		count(REWRITES);
}

void make_wild_call(struct handle *handle)
{
	static const struct {
		void (*call)(struct handle *handle);
		u32 weight;
	} calls[] = {
		{ call_buffer, 100 },	{ call_format, 40 },
		{ call_control, 40 },	{ call_controls, 30 },
		{ rewrite_buffer, 30 }, { call_selection, 25 },
		{ call_command, 20 },	{ call_event, 20 },
		{ poll_anyhow, 20 },	{ allocate_buffers, 12 },
		{ call_stream, 12 },	{ call_parm, 10 },
		{ export_buffer, 10 },	{ map_anything, 10 },
		{ enumerate, 8 },	{ query_control, 8 },
		{ call_unknown, 8 },	{ call_with_bad_pointer, 8 },
		{ call_priority, 4 },	{ block, 3 },
		{ log_status, 2 },	{ reopen, 1 },
	};
	u32 chosen = 0, total = 0;

	for (int i = 0; i < ARRAY_SIZE(calls); i++) {
		total += calls[i].weight;
		if (below(total) < calls[i].weight)
			chosen = i;
	}
	calls[chosen].call(handle);
}
