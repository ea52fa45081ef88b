/* SPDX-License-Identifier: GPL-2.0 */
/* Buffers that others export as dma-bufs. */
#ifndef KAVC_DRIVER_IMPORT_H
#define KAVC_DRIVER_IMPORT_H

#include <media/videobuf2-v4l2.h>

void kavc_import_init(struct vb2_mem_ops *ops);
int kavc_import_check(const struct vb2_buffer *vb);
void kavc_import_expect(struct vb2_queue *output,
			const struct v4l2_buffer *buffer);
int kavc_import_begin(struct vb2_buffer *vb);
void kavc_import_end(struct vb2_buffer *vb);

#endif
