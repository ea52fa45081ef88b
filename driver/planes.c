// SPDX-License-Identifier: GPL-2.0
/*
 * Charges MMAP planes to their sessions' budgets.
 *
 * A plane that is mapped or exported outlives its buffer, even its session, and
 * videobuf2-vmalloc tells nobody when it goes. So the queue's reference to such
 * an orphan is kept, and its memory counted, until no other is left.
 */
#include <linux/hashtable.h>
#include <linux/slab.h>
#include <linux/workqueue.h>
#include <media/videobuf2-vmalloc.h>

#include "import.h"
#include "planes.h"
#include "session.h"

#define REAP_INTERVAL HZ

/**
 * struct plane - the charge for a plane
 * @node: in one of the two collections below
 * @memory: videobuf2-vmalloc's handle
 * @size: the bytes charged
 * @budget: to whom, or NULL if that session has closed
 */
struct plane {
	struct hlist_node node;
	void *memory;
	size_t size;
	struct kavc_budget *budget;
};

struct vb2_mem_ops kavc_mem_ops __ro_after_init;

/* Guards both collections. Only the budgets' spinlock nests in it. */
static DEFINE_MUTEX(lock);
static DEFINE_HASHTABLE(owned, 8);
static HLIST_HEAD(orphans);

static void reap_in_background(struct work_struct *work);
static DECLARE_DEFERRABLE_WORK(reaper, reap_in_background);

/* Once this is false it stays so, since no buffer leads to the plane. */
static bool has_other_users(struct plane *plane)
{
	return vb2_vmalloc_memops.num_users(plane->memory) > 1;
}

static void release(struct plane *plane)
{
	vb2_vmalloc_memops.put(plane->memory);
	if (plane->budget)
		kavc_budget_refund(plane->budget, plane->size);
	else
		kavc_budget_refund_disowned(plane->size);
	kfree(plane);
}

/* Frees the orphans that their last user has let go of. */
static void reap_orphans(void)
{
	struct hlist_node *next;
	struct plane *plane;

	mutex_lock(&lock);
	hlist_for_each_entry_safe(plane, next, &orphans, node) {
		if (!has_other_users(plane)) {
			hlist_del(&plane->node);
			release(plane);
		}
		cond_resched();
	}
	if (!hlist_empty(&orphans))
		schedule_delayed_work(&reaper, REAP_INTERVAL);
	mutex_unlock(&lock);
}

static void reap_in_background(struct work_struct *work)
{
	reap_orphans();
}

static void *alloc_plane(struct vb2_buffer *vb, struct device *dev,
			 unsigned long size)
{
	struct kavc_session *session = vb2_get_drv_priv(vb->vb2_queue);
	struct kavc_budget *budget = &session->budget;
	struct plane *plane;
	void *memory;

	session->buffer_refusal = kavc_planes_charge(budget, size);
	if (session->buffer_refusal)
		return ERR_PTR(-ENOMEM);

	plane = kmalloc(sizeof(*plane), GFP_KERNEL_ACCOUNT);
	memory = plane ? vb2_vmalloc_memops.alloc(vb, dev, size) : NULL;
	if (IS_ERR_OR_NULL(memory)) {
		kfree(plane);
		kavc_budget_refund(budget, size);
		return ERR_PTR(-ENOMEM);
	}

	*plane = (struct plane){ .memory = memory,
				 .size = size,
				 .budget = budget };
	mutex_lock(&lock);
	hash_add(owned, &plane->node, (unsigned long)memory);
	mutex_unlock(&lock);
	return memory;
}

static void put_plane(void *memory)
{
	struct plane *plane;
	bool orphaned;

	mutex_lock(&lock);
	hash_for_each_possible(owned, plane, node, (unsigned long)memory)
		if (plane->memory == memory)
			break;
	hash_del(&plane->node);

	orphaned = has_other_users(plane);
	if (orphaned) {
		hlist_add_head(&plane->node, &orphans);
		schedule_delayed_work(&reaper, REAP_INTERVAL);
	}
	mutex_unlock(&lock);

	if (!orphaned)
		release(plane);
}

/* As kavc_budget_charge(), but never refused for orphans that could go. */
enum kavc_limit kavc_planes_charge(struct kavc_budget *budget, size_t size)
{
	enum kavc_limit passed = kavc_budget_charge(budget, size);

	if (!passed)
		return passed;

	reap_orphans();
	return kavc_budget_charge(budget, size);
}

/* For a session that is closing: its orphans go on counting in the total. */
void kavc_planes_disown(struct kavc_budget *budget)
{
	struct plane *plane;

	mutex_lock(&lock);
	hlist_for_each_entry(plane, &orphans, node) {
		if (plane->budget == budget) {
			kavc_budget_disown(budget, plane->size);
			plane->budget = NULL;
		}
	}
	mutex_unlock(&lock);
}

void __init kavc_planes_init(void)
{
	kavc_mem_ops = vb2_vmalloc_memops;
	kavc_mem_ops.alloc = alloc_plane;
	kavc_mem_ops.put = put_plane;
	kavc_import_init(&kavc_mem_ops);
}

/* No session is left. Exported planes live on, as videobuf2-vmalloc's own. */
void kavc_planes_exit(void)
{
	struct hlist_node *next;
	struct plane *plane;

	cancel_delayed_work_sync(&reaper);
	hlist_for_each_entry_safe(plane, next, &orphans, node)
		release(plane);
}
