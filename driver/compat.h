/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every difference between the kernels that kavc builds for, 6.1 and later.
 *
 * Others are avoided by what the driver does on all of them: it finds a session
 * through file->private_data, since ioctl handlers no longer get the handle; it
 * gives its queues a lock; it copies buffer metadata itself; its workqueues are
 * its own and unbound; and it has no platform driver to remove.
 */
#ifndef KAVC_DRIVER_COMPAT_H
#define KAVC_DRIVER_COMPAT_H

#include <linux/dma-buf.h>
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/version.h>
#include <linux/workqueue.h>
#include <media/v4l2-fh.h>
#include <media/videobuf2-v4l2.h>

/*
 * v4l2_fh_add() and v4l2_fh_del() gained the file as a second argument. Go by
 * their type, which a backport would change too.
 */
typedef void (*kavc_old_fh_call)(struct v4l2_fh *fh);
typedef void (*kavc_new_fh_call)(struct v4l2_fh *fh, struct file *file);

#define KAVC_IF_TYPE(type, f) _Generic(&(f), type : &(f), default : NULL)

static inline void kavc_fh_call(kavc_old_fh_call old_call,
				kavc_new_fh_call new_call, struct v4l2_fh *fh,
				struct file *file)
{
	if (new_call)
		new_call(fh, file);
	else
		old_call(fh);
}

static inline void kavc_fh_add(struct v4l2_fh *fh, struct file *file)
{
	file->private_data = fh;
	kavc_fh_call(KAVC_IF_TYPE(kavc_old_fh_call, v4l2_fh_add),
		     KAVC_IF_TYPE(kavc_new_fh_call, v4l2_fh_add), fh, file);
}

static inline void kavc_fh_del(struct v4l2_fh *fh, struct file *file)
{
	kavc_fh_call(KAVC_IF_TYPE(kavc_old_fh_call, v4l2_fh_del),
		     KAVC_IF_TYPE(kavc_new_fh_call, v4l2_fh_del), fh, file);
}

#ifdef CONFIG_ARM64
#include <asm/neon.h>

/*
 * kernel_neon_begin() and kernel_neon_end() gained a place to save the registers
 * of a task that is preempted. With preemption off they need none.
 */
struct user_fpsimd_state;
typedef void (*kavc_old_neon_call)(void);
typedef void (*kavc_new_neon_call)(struct user_fpsimd_state *state);

static inline void kavc_neon_begin(void)
{
	kavc_old_neon_call old_call = KAVC_IF_TYPE(kavc_old_neon_call,
						   kernel_neon_begin);
	kavc_new_neon_call new_call = KAVC_IF_TYPE(kavc_new_neon_call,
						   kernel_neon_begin);

	if (new_call) {
		preempt_disable();
		new_call(NULL);
	} else {
		old_call();
	}
}

static inline void kavc_neon_end(void)
{
	kavc_old_neon_call old_call = KAVC_IF_TYPE(kavc_old_neon_call,
						   kernel_neon_end);
	kavc_new_neon_call new_call = KAVC_IF_TYPE(kavc_new_neon_call,
						   kernel_neon_end);

	if (new_call) {
		new_call(NULL);
		preempt_enable();
	} else {
		old_call();
	}
}
#endif

/* Later kernels drop the queue's lock themselves while DQBUF waits. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 14, 0)
#define KAVC_VB2_WAIT_OPS                     \
	.wait_prepare = vb2_ops_wait_prepare, \
	.wait_finish = vb2_ops_wait_finish,
#else
#define KAVC_VB2_WAIT_OPS
#endif

/* Before 6.8, videobuf2 cuts any count of buffers down to 32. */
static inline void kavc_vb2_allow_buffers(struct vb2_queue *queue,
					  unsigned int count)
{
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 8, 0)
	queue->max_num_buffers = count;
#endif
}

/* MODULE_IMPORT_NS() comes to this, but took a bare word before 6.13. */
#define KAVC_IMPORT_NAMESPACE(name) MODULE_INFO(import_ns, name)

/* Since 6.2, the plain ones want the dma-buf's reservation lock held. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 2, 0)
#define kavc_dma_buf_vmap dma_buf_vmap
#define kavc_dma_buf_vunmap dma_buf_vunmap
#else
#define kavc_dma_buf_vmap dma_buf_vmap_unlocked
#define kavc_dma_buf_vunmap dma_buf_vunmap_unlocked
#endif

/*
 * Waits for all that has been given to schedule_work(). Its queue is system_wq
 * or system_percpu_wq, even within one stable series, and only the kernel's own
 * macro knows which. That warns at build time against flushing a shared queue,
 * but the work in question is v4l2-mem2mem's, which offers no way to cancel it.
 */
#define __warn_flushing_systemwide_wq() ((void)0)

static inline void kavc_flush_scheduled_work(void)
{
	flush_scheduled_work();
}

#undef __warn_flushing_systemwide_wq

#endif
