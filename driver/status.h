/* SPDX-License-Identifier: GPL-2.0 */
/* What a session tells of itself: in events, debugfs and the kernel log. */
#ifndef KAVC_DRIVER_STATUS_H
#define KAVC_DRIVER_STATUS_H

#include "codec/include/picture.h"
#include "side.h"

/* Room for a command of 15 bytes, all escaped, and a process ID. */
#define KAVC_CLIENT_NAME_SIZE 76

struct kavc_result;
struct kavc_session;
struct vb2_v4l2_buffer;

/**
 * struct kavc_status - a session's name and totals
 * @id: its number, which no other session since loading has had
 * @name: that, and who opened it
 * @page: its file in debugfs
 * @buffers: those finished on each queue, not counting LAST
 * @errors: those of them that were flagged as errors
 * @pictures: those delivered, by &enum kavc_picture_type
 * @coded_bytes: their size
 * @source_changes: the events raised
 *
 * The totals run from open to close, and need the state lock.
 */
struct kavc_status {
	u32 id;
	char name[KAVC_CLIENT_NAME_SIZE + 20];
	struct dentry *page;
	u64 buffers[KAVC_SIDES];
	u64 errors[KAVC_SIDES];
	u64 pictures[KAVC_PICTURE_B + 1];
	u64 coded_bytes;
	u64 source_changes;
};

void kavc_status_name_client(char name[KAVC_CLIENT_NAME_SIZE]);
void kavc_status_open(struct kavc_session *session);
void kavc_status_close(struct kavc_session *session);
void kavc_status_log(struct kavc_session *session);
void kavc_status_report_picture(struct kavc_session *session,
				const struct vb2_v4l2_buffer *vbuf,
				const struct kavc_result *result);

#endif
