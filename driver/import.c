// SPDX-License-Identifier: GPL-2.0
/* What videobuf2-vmalloc leaves undone for a dma-buf that a CPU is to use. */
#include <linux/dma-buf.h>
#include <linux/module.h>
#include <media/videobuf2-vmalloc.h>

#include "compat.h"
#include "import.h"

KAVC_IMPORT_NAMESPACE("DMA_BUF");

/*
 * The core cannot use I/O memory. It has to be refused before videobuf2-vmalloc
 * maps it, which forgets its kind and then cannot unmap it.
 */
static void *attach_and_map(struct vb2_buffer *vb, struct device *dev,
			    struct dma_buf *dbuf, unsigned long size)
{
	struct iosys_map map;
	bool is_iomem;
	void *memory;

	if (kavc_dma_buf_vmap(dbuf, &map))
		return ERR_PTR(-EFAULT);
	is_iomem = map.is_iomem;
	kavc_dma_buf_vunmap(dbuf, &map);

	if (is_iomem)
		return ERR_PTR(-EINVAL);

	memory = vb2_vmalloc_memops.attach_dmabuf(vb, dev, dbuf, size);
	if (IS_ERR(memory) || !vb2_vmalloc_memops.map_dmabuf(memory))
		return memory;
	vb2_vmalloc_memops.detach_dmabuf(memory);
	return ERR_PTR(-EFAULT);
}

/*
 * If attaching or mapping fails, videobuf2 of 6.12 never puts the dma-buf. So
 * here neither does: the plane gets one of these for its handle, and
 * buf_prepare() refuses the buffer.
 */
static int refusals[] = { -EFAULT, -EINVAL, -ENOMEM };

static int refusal_in(const void *memory)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(refusals); i++)
		if (memory == &refusals[i])
			return refusals[i];
	return 0;
}

static void *attach_dmabuf(struct vb2_buffer *vb, struct device *dev,
			   struct dma_buf *dbuf, unsigned long size)
{
	void *memory = attach_and_map(vb, dev, dbuf, size);
	unsigned int i = ARRAY_SIZE(refusals) - 1;

	if (!IS_ERR(memory))
		return memory;
	while (i && refusals[i] != PTR_ERR(memory))
		i--;
	return &refusals[i];
}

static int map_dmabuf(void *memory)
{
	return 0;
}

static void unmap_dmabuf(void *memory)
{
}

/* This unmaps too. */
static void detach_dmabuf(void *memory)
{
	if (!refusal_in(memory))
		vb2_vmalloc_memops.detach_dmabuf(memory);
}

void __init kavc_import_init(struct vb2_mem_ops *ops)
{
	ops->attach_dmabuf = attach_dmabuf;
	ops->map_dmabuf = map_dmabuf;
	ops->unmap_dmabuf = unmap_dmabuf;
	ops->detach_dmabuf = detach_dmabuf;
}

/* Returns 0 or an errno. Until it has, no plane's memory may be asked for. */
int kavc_import_check(const struct vb2_buffer *vb)
{
	unsigned int plane;
	int ret = 0;

	for (plane = 0; !ret && plane < vb->num_planes; plane++)
		ret = refusal_in(vb->planes[plane].mem_priv);
	return ret;
}

/*
 * In the single-planar API, videobuf2 holds bytesused against the length of the
 * dma-buf that the buffer had before. After a refusal that is 0, which would
 * bar the buffer for good. buf_prepare() checks the true length.
 */
void kavc_import_expect(struct vb2_queue *output,
			const struct v4l2_buffer *buffer)
{
	struct vb2_buffer *vb;

	if (buffer->type != V4L2_BUF_TYPE_VIDEO_OUTPUT ||
	    output->memory != VB2_MEMORY_DMABUF)
		return;

	vb = vb2_get_buffer(output, buffer->index);
	if (vb && !vb->planes[0].mem_priv)
		vb->planes[0].length = max(buffer->length,
					   vb->planes[0].min_length);
}

/* As dma-buf sees it, the CPU reads what comes from a device. */
static enum dma_data_direction direction_of(const struct vb2_buffer *vb)
{
	return V4L2_TYPE_IS_OUTPUT(vb->type) ? DMA_FROM_DEVICE : DMA_TO_DEVICE;
}

static void end_planes(struct vb2_buffer *vb, unsigned int count)
{
	while (count--)
		dma_buf_end_cpu_access(vb->planes[count].dbuf,
				       direction_of(vb));
}

/*
 * Makes a buffer that is being prepared ready for the CPU. This waits for the
 * exporter's fences, so it is done in the client's call, which a signal can end.
 */
int kavc_import_begin(struct vb2_buffer *vb)
{
	unsigned int plane;

	if (vb->memory != VB2_MEMORY_DMABUF)
		return 0;

	for (plane = 0; plane < vb->num_planes; plane++) {
		struct dma_buf *dbuf = vb->planes[plane].dbuf;
		int ret = -EFAULT;

		/* videobuf2 checks only the first of planes that share one. */
		if (vb2_plane_size(vb, plane) <= dbuf->size)
			ret = dma_buf_begin_cpu_access(dbuf, direction_of(vb));
		if (ret) {
			end_planes(vb, plane);
			return ret;
		}
	}
	return 0;
}

void kavc_import_end(struct vb2_buffer *vb)
{
	if (vb->memory == VB2_MEMORY_DMABUF)
		end_planes(vb, vb->num_planes);
}
