// SPDX-License-Identifier: GPL-2.0
/* The limits' parameters, their defaults and their names. */
#include <linux/cpumask.h>
#include <linux/mm.h>
#include <linux/moduleparam.h>

#include "codec/include/decoder.h"
#include "limits.h"

#define MIN_PIXELS (KAVC_MB_SIZE * KAVC_MB_SIZE)

static const struct {
	const char *parameter;
	const char *unit;
	u32 min;
	u32 max;
	int error;
} descriptions[KAVC_LIMITS] = {
	[KAVC_LIMIT_SIDE] = { "max_side", "", KAVC_MB_SIZE,
			      KAVC_DECODER_MAX_SIDE, -E2BIG },
	[KAVC_LIMIT_PIXELS] = { "max_pixels", "", MIN_PIXELS,
				KAVC_DECODER_MAX_PIXELS, -E2BIG },
	[KAVC_LIMIT_CODED_BUFFER] = { "max_coded_buffer", " MiB", 1,
				      KAVC_MAX_BUFFER / SZ_1M, -E2BIG },
	[KAVC_LIMIT_SESSIONS] = { "max_sessions", "", 1, KAVC_MAX_SESSIONS,
				  -EUSERS },
	[KAVC_LIMIT_SESSION_MEMORY] = { "session_memory", " MiB", 1, S32_MAX,
					-EDQUOT },
	[KAVC_LIMIT_TOTAL_MEMORY] = { "total_memory", " MiB", 1, S32_MAX,
				      -EDQUOT },
	[KAVC_LIMIT_WORKERS] = { "max_workers", "", 1, WQ_MAX_ACTIVE },
};

/* Those left out depend on the machine. */
static unsigned int values[KAVC_LIMITS] = {
	[KAVC_LIMIT_SIDE] = KAVC_DECODER_MAX_SIDE,
	[KAVC_LIMIT_PIXELS] = KAVC_DECODER_MAX_PIXELS,
	[KAVC_LIMIT_CODED_BUFFER] = 64,
	/* v4l2-compliance opens a node 100 times. */
	[KAVC_LIMIT_SESSIONS] = 256,
	[KAVC_LIMIT_SESSION_MEMORY] = 4096,
};

static int set_limit(const char *text, const struct kernel_param *param)
{
	enum kavc_limit limit = (unsigned int *)param->arg - values;

	return param_set_uint_minmax(text, param, descriptions[limit].min,
				     descriptions[limit].max);
}

static const struct kernel_param_ops limit_ops = {
	.set = set_limit,
	.get = param_get_uint,
};

/* Clients remember the formats on offer, so those limits cannot change. */
module_param_cb(max_side, &limit_ops, &values[KAVC_LIMIT_SIDE], 0444);
MODULE_PARM_DESC(max_side, "longest side of a picture (default: 8192)");

module_param_cb(max_pixels, &limit_ops, &values[KAVC_LIMIT_PIXELS], 0444);
MODULE_PARM_DESC(max_pixels, "largest area of a picture (default: 8192x4352)");

module_param_cb(max_coded_buffer, &limit_ops, &values[KAVC_LIMIT_CODED_BUFFER],
		0444);
MODULE_PARM_DESC(max_coded_buffer, "MiB in a coded buffer (default: 64)");

module_param_cb(max_sessions, &limit_ops, &values[KAVC_LIMIT_SESSIONS], 0644);
MODULE_PARM_DESC(max_sessions, "open files of all nodes (default: 256)");

module_param_cb(session_memory, &limit_ops, &values[KAVC_LIMIT_SESSION_MEMORY],
		0644);
MODULE_PARM_DESC(session_memory, "MiB for each session (default: 4096)");

module_param_cb(total_memory, &limit_ops, &values[KAVC_LIMIT_TOTAL_MEMORY],
		0644);
MODULE_PARM_DESC(total_memory, "MiB for all sessions (default: half of RAM)");

module_param_cb(max_workers, &limit_ops, &values[KAVC_LIMIT_WORKERS], 0444);
MODULE_PARM_DESC(max_workers, "workers running at once (default: one per CPU)");

static void __init set_default(enum kavc_limit limit, unsigned long value)
{
	if (!values[limit])
		values[limit] = clamp_t(unsigned long, value,
					descriptions[limit].min,
					descriptions[limit].max);
}

void __init kavc_limits_init(void)
{
	set_default(KAVC_LIMIT_TOTAL_MEMORY,
		    totalram_pages() / 2 / (SZ_1M / PAGE_SIZE));
	set_default(KAVC_LIMIT_WORKERS, num_online_cpus());
}

u32 kavc_limit(enum kavc_limit limit)
{
	return READ_ONCE(values[limit]);
}

/* What a call that passes @limit returns. */
int kavc_limit_errno(enum kavc_limit limit)
{
	return descriptions[limit].error;
}

/* Returns @text, in which it puts such as "session_memory=64 MiB". */
const char *kavc_limit_name(enum kavc_limit limit,
			    char text[KAVC_LIMIT_NAME_SIZE])
{
	snprintf(text, KAVC_LIMIT_NAME_SIZE, "%s=%u%s",
		 descriptions[limit].parameter, kavc_limit(limit),
		 descriptions[limit].unit);
	return text;
}

/* Of the sizes that a codec can take, those that are allowed. */
struct kavc_size_limits kavc_limits_narrow(struct kavc_size_limits sizes)
{
	sizes.max_pixels = min(sizes.max_pixels, kavc_limit(KAVC_LIMIT_PIXELS));
	/* The widest picture still has the least height. */
	sizes.max_side =
		ALIGN_DOWN(min3(sizes.max_side, kavc_limit(KAVC_LIMIT_SIDE),
				sizes.max_pixels / ALIGN(sizes.min_side, 2)),
			   2);
	return sizes;
}
