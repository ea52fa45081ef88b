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
void *kavc_import_attach(struct vb2_buffer *vb, struct device *dev,
			 struct dma_buf *dbuf, unsigned long size)
{
	struct iosys_map map;
	bool is_iomem;

	if (kavc_dma_buf_vmap(dbuf, &map))
		return ERR_PTR(-EFAULT);
	is_iomem = map.is_iomem;
	kavc_dma_buf_vunmap(dbuf, &map);

	if (is_iomem)
		return ERR_PTR(-EINVAL);
	return vb2_vmalloc_memops.attach_dmabuf(vb, dev, dbuf, size);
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
