// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "handles.h"
#include "random.h"

/* Pages that are mapped cost time, and the start of a buffer is what matters. */
#define MAPPED_SIZE 16384
#define HEAP_BUFFER_SIZE 20000

int dma_bufs[DMA_BUFS];
static u8 *dma_buf_memory[LASTING_DMA_BUFS];

static int placeholder(void)
{
	int fd = open("/dev/null", O_RDWR);

	if (fd < 0)
		die("/dev/null: %m");
	return fd;
}

/* Any kernel has this exporter. The buffer outlives its session. */
static int export_buffer(u8 **memory)
{
	struct v4l2_requestbuffers request = { 1, queue_type(OUTPUT),
					       V4L2_MEMORY_MMAP };
	struct v4l2_exportbuffer export = { request.type, .flags = O_RDWR };
	int fd = call_open(true);

	if (call_ioctl(fd, VIDIOC_REQBUFS, &request) ||
	    call_ioctl(fd, VIDIOC_EXPBUF, &export) ||
	    call_mmap(export.fd, 0, CODED_BUFFER_SIZE, MAP_SHARED, memory))
		die("cannot export a buffer and map it");
	call_close(fd);
	return export.fd;
}

void make_dma_bufs(void)
{
	int fd, i;

	for (i = 0; i < LASTING_DMA_BUFS; i++)
		dma_bufs[i] = export_buffer(&dma_buf_memory[i]);
	for (; i < DMA_BUFS; i++) {
		fd = heap_buffer(HEAP_BUFFER_SIZE);
		dma_bufs[i] = fd < 0 ? placeholder() : fd;
	}
}

void init_handle(struct handle *handle, bool decoding, u32 number)
{
	handle->number = number;
	handle->fd = placeholder();
	handle->decoding = decoding;
	handle->jpeg = number == JPEG_HANDLE;
	handle->coded = random_coded_format(handle->jpeg);
	pthread_mutex_init(&handle->lock, NULL);
	reopen(handle);
}

/* The old session ends with the last call that another thread makes on it. */
void reopen(struct handle *handle)
{
	int fd;

	call_replace(handle->fd, placeholder());
	for (enum side side = 0; side < SIDES; side++) {
		handle->queues[side].on = false;
		handle->queues[side].count = 0;
	}
	handle->idle_steps = 0;

	fd = (handle->jpeg ? call_open_jpeg : call_open)(handle->decoding);
	if (fd < 0 && fd != -EUSERS && fd != -EDQUOT)
		die("open: %s", strerror(-fd));
	count(fd < 0 ? REFUSED_SESSIONS : SESSIONS);
	if (fd >= 0)
		call_replace(handle->fd, fd);
}

static int judge(u32 request, int ret)
{
	count(IOCTLS);
	switch (-ret) {
	case 0:
	case EACCES:
	case EAGAIN:
	case EBUSY:
	case EDQUOT:
	case EFAULT:
	case EINTR:
	case EINVAL:
	case EIO:
	case ENODATA:
	case ENOENT:
	case ENOMEM:
	case ENOSPC:
	case ENOTTY:
	case EPERM:
	case EPIPE:
	case ERANGE:
	case E2BIG:
	case EBADF:
	case EBADR:
	case ENOBUFS:
		return ret;
	default:
		die("ioctl %#x gives %d", request, ret);
	}
}

int handle_ioctl(struct handle *handle, u32 request, void *argument)
{
	return judge(request, call_ioctl(handle->fd, request, argument));
}

int handle_buffer_ioctl(struct handle *handle, u32 request,
			struct buffer *buffer)
{
	int ret = judge(request, buffer_ioctl(handle->fd, request, buffer));
	const struct v4l2_buffer *v4l2 = &buffer->v4l2;
	struct queue *queue = &handle->queues[!V4L2_TYPE_IS_OUTPUT(v4l2->type)];
	u32 bit = v4l2->index < MAPPED_BUFFERS ? BIT(v4l2->index) : 0;

	if (ret)
		return ret;
	if (request == VIDIOC_QBUF) {
		queue->queued |= bit;
		if (v4l2->memory == V4L2_MEMORY_DMABUF)
			count(IMPORTS);
	} else if (request == VIDIOC_DQBUF) {
		queue->queued &= ~bit;
		for (u32 i = 0; i < (multiplanar ? v4l2->length : 1); i++)
			if (buffer->planes[i].bytesused >
			    buffer->planes[i].length)
				die("DQBUF gives more bytes than a plane has");
	}
	return 0;
}

static void keep_mapping(struct handle *handle, struct bytes *place,
			 struct bytes mapping)
{
	pthread_mutex_lock(&handle->lock);
	swap(*place, mapping);
	pthread_mutex_unlock(&handle->lock);
	if (mapping.data)
		call_munmap(mapping.data, mapping.size);
}

void map_buffer(struct handle *handle, enum side side, u32 index)
{
	struct buffer buffer = make_buffer(side, V4L2_MEMORY_MMAP, index);
	struct bytes mapping;

	if (handle_buffer_ioctl(handle, VIDIOC_QUERYBUF, &buffer))
		return;
	mapping.size = min_t(u32, buffer.planes[0].length, MAPPED_SIZE);
	if (call_mmap(handle->fd, buffer.planes[0].m.mem_offset, mapping.size,
		      MAP_SHARED, &mapping.data))
		return;
	count(MAPPINGS);
	keep_mapping(handle, &handle->queues[side].mappings[index], mapping);
}

/* A node or a dma-buf, with any offset and size. Half is unmapped first. */
void map_anything(struct handle *handle)
{
	const u32 page = getpagesize(), capture_base = 1 << 30;
	u32 offset = (one_in(2) ? below(4) : awkward_word()) * page;
	/* The kernel warns of a private mapping that is larger than RAM. */
	bool shared = !one_in(8);
	size_t size = shared && one_in(8) ? awkward_word() :
					    1 + below(4 * page);
	bool of_node = !one_in(4);
	u8 *memory;

	if (one_in(4))
		keep_mapping(handle,
			     &handle->queues[below(SIDES)]
				      .mappings[below(MAPPED_BUFFERS)],
			     (struct bytes){});
	if (of_node && one_in(2))
		offset += capture_base;
	if (call_mmap(of_node ? handle->fd : dma_bufs[below(DMA_BUFS)], offset,
		      size, shared ? MAP_SHARED : MAP_PRIVATE, &memory))
		return;

	count(MAPPINGS);
	memory[size - 1]++;
	if (size > page)
		call_munmap(memory + page, size - page);
	call_munmap(memory, page);
}

static u32 dma_buf_index(const struct handle *handle, enum side side, u32 index)
{
	if (handle->decoding && side == OUTPUT)
		return 2 * handle->number + index % 2;
	return LASTING_DMA_BUFS - 1;
}

int dma_buf_for(const struct handle *handle, enum side side, u32 index)
{
	return dma_bufs[dma_buf_index(handle, side, index)];
}

void write_buffer(struct handle *handle, enum side side, u32 index,
		  struct bytes bytes)
{
	struct queue *queue = &handle->queues[side];
	struct bytes mapping;

	pthread_mutex_lock(&handle->lock);
	mapping = queue->mappings[index];
	if (queue->memory == V4L2_MEMORY_DMABUF)
		mapping = (struct bytes){
			dma_buf_memory[dma_buf_index(handle, side, index)],
			MAPPED_SIZE
		};
	if (mapping.data)
		memcpy(mapping.data, bytes.data,
		       kavc_min(bytes.size, mapping.size));
	pthread_mutex_unlock(&handle->lock);
}
