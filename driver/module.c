// SPDX-License-Identifier: GPL-2.0
/* The module: its parameters, its device and the nodes. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/cpumask.h>
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/platform_device.h>

#include "codec/include/version.h"
#include "ioctl.h"
#include "limits.h"
#include "planes.h"
#include "session.h"
#include "uapi/kavc.h"

static int encoder_nr = -1;
module_param(encoder_nr, int, 0444);
MODULE_PARM_DESC(encoder_nr, "N of the encoder's /dev/videoN (default: any)");

static int decoder_nr = -1;
module_param(decoder_nr, int, 0444);
MODULE_PARM_DESC(decoder_nr, "N of the decoder's /dev/videoN (default: any)");

static int jpeg_encoder_nr = -1;
module_param(jpeg_encoder_nr, int, 0444);
MODULE_PARM_DESC(jpeg_encoder_nr, "N of the JPEG encoder's /dev/videoN");

static int jpeg_decoder_nr = -1;
module_param(jpeg_decoder_nr, int, 0444);
MODULE_PARM_DESC(jpeg_decoder_nr, "N of the JPEG decoder's /dev/videoN");

static bool jpeg_s_parm;
module_param(jpeg_s_parm, bool, 0444);
MODULE_PARM_DESC(jpeg_s_parm,
		 "the JPEG encoder takes S_PARM, for ustreamer (default: no)");

static bool multiplanar = true;
module_param(multiplanar, bool, 0444);
MODULE_PARM_DESC(multiplanar, "use the multi-planar API (default: yes)");

static char *formats[KAVC_MAX_FORMATS];
static unsigned int format_count;
module_param_array(formats, charp, &format_count, 0444);
MODULE_PARM_DESC(formats, "FourCCs of the raw formats to offer (default: all)");

static char *codecs[KAVC_MAX_FORMATS];
static unsigned int codec_count;
module_param_array(codecs, charp, &codec_count, 0444);
MODULE_PARM_DESC(codecs,
		 "FourCCs of the coded formats to offer (default: all)");

static char *cpu = "best";
module_param(cpu, charp, 0444);
MODULE_PARM_DESC(cpu, "instruction set: best (default), scalar, avx2 or neon");

static unsigned int threads;
module_param(threads, uint, 0444);
MODULE_PARM_DESC(threads, "most workers per session (default: one per CPU)");

struct node_plan {
	const struct kavc_pair *pair;
	const struct kavc_role *role;
	const int *number;
};

static const struct node_plan plans[KAVC_MAX_NODES] __initconst = {
	{ &kavc_video_pair, &kavc_encoder_role, &encoder_nr },
	{ &kavc_video_pair, &kavc_decoder_role, &decoder_nr },
	{ &kavc_jpeg_pair, &kavc_encoder_role, &jpeg_encoder_nr },
	{ &kavc_jpeg_pair, &kavc_decoder_role, &jpeg_decoder_nr },
};

static struct platform_device *parent;
static struct kavc_device kavc;

static int __init choose_cpu(struct kavc_device *device)
{
	int choice = match_string(kavc_cpu_names, -1, cpu);
	enum kavc_cpu best = kavc_cpu_best();

	if (choice == KAVC_CPU_BEST)
		choice = best;
	if (choice != best && choice != KAVC_CPU_SCALAR) {
		pr_err("cpu=%s cannot be used; the best here is %s\n", cpu,
		       kavc_cpu_names[best]);
		return -EINVAL;
	}
	device->cpu = choice;
	return 0;
}

static int __init choose_formats(struct kavc_device *device)
{
	u32 raw = kavc_formats_named(formats, format_count);

	if (!multiplanar)
		raw &= ~kavc_formats_of_kind(KAVC_FORMATS_MULTI_BUFFER);
	if (!(raw & kavc_formats_of_kind(KAVC_FORMATS_420))) {
		pr_err("formats= names no format that all nodes support\n");
		return -EINVAL;
	}
	device->raw_formats = raw;
	return 0;
}

static int __init read_parameters(struct kavc_device *device)
{
	if (threads > KAVC_MAX_THREADS) {
		pr_err("threads=%u is above %u\n", threads, KAVC_MAX_THREADS);
		return -EINVAL;
	}
	kavc_limits_init();
	device->threads = threads ?:
				    min3(num_online_cpus(),
					 kavc_limit(KAVC_LIMIT_WORKERS),
					 (u32)KAVC_MAX_THREADS);
	device->multiplanar = multiplanar;
	device->jpeg_s_parm = jpeg_s_parm;
	return choose_formats(device) ?: choose_cpu(device);
}

static int __init register_entities(struct kavc_node *node)
{
	int function = node->role->decoding ? MEDIA_ENT_F_PROC_VIDEO_DECODER :
					      MEDIA_ENT_F_PROC_VIDEO_ENCODER;
	int ret;

	node->topology = v4l2_m2m_init(&kavc_m2m_ops);
	if (IS_ERR(node->topology))
		return PTR_ERR(node->topology);

	ret = v4l2_m2m_register_media_controller(node->topology, node->vdev,
						 function);
	if (ret)
		v4l2_m2m_release(node->topology);
	return ret;
}

static int __init add_video_node(struct kavc_node *node, int number)
{
	struct video_device *vdev = video_device_alloc();
	struct kavc_device *device = node->device;
	int ret;

	if (!vdev)
		return -ENOMEM;

	node->vdev = vdev;
	snprintf(vdev->name, sizeof(vdev->name), "%s-%s", node->pair->prefix,
		 node->role->name);
	vdev->v4l2_dev = &device->v4l2_dev;
	vdev->vfl_dir = VFL_DIR_M2M;
	vdev->fops = &kavc_file_ops;
	vdev->release = video_device_release;
	vdev->device_caps = V4L2_CAP_STREAMING;
	vdev->device_caps |= device->multiplanar ? V4L2_CAP_VIDEO_M2M_MPLANE :
						   V4L2_CAP_VIDEO_M2M;
	kavc_ioctl_attach(node);
	video_set_drvdata(vdev, node);

	ret = video_register_device(vdev, VFL_TYPE_VIDEO, number);
	if (ret) {
		video_device_release(vdev);
		return ret;
	}

	ret = register_entities(node);
	if (ret)
		video_unregister_device(vdev);
	return ret;
}

static int __init add_video_nodes(struct kavc_device *device)
{
	const struct node_plan *plan;

	for (plan = plans; plan < plans + ARRAY_SIZE(plans); plan++) {
		struct kavc_node *node = &device->nodes[device->node_count];
		int ret;

		*node = (struct kavc_node){
			.device = device,
			.role = plan->role,
			.pair = plan->pair,
			.codings = kavc_codings_offered(plan->pair, codecs,
							codec_count),
		};
		if (!node->codings)
			continue;

		ret = add_video_node(node, *plan->number);
		if (ret)
			return ret;
		device->node_count++;
	}
	if (device->node_count)
		return 0;

	pr_err("codecs= names no format that is supported\n");
	return -EINVAL;
}

static void remove_video_nodes(struct kavc_device *device)
{
	while (device->node_count) {
		struct kavc_node *node = &device->nodes[--device->node_count];

		v4l2_m2m_unregister_media_controller(node->topology);
		v4l2_m2m_release(node->topology);
		video_unregister_device(node->vdev);
	}
}

#ifdef CONFIG_MEDIA_CONTROLLER
static void __init init_media_device(struct kavc_device *device)
{
	struct media_device *mdev = &device->media_dev;

	mdev->dev = &parent->dev;
	strscpy(mdev->driver_name, KAVC_DRIVER_NAME, sizeof(mdev->driver_name));
	strscpy(mdev->model, KAVC_DRIVER_NAME, sizeof(mdev->model));
	media_device_init(mdev);
	device->v4l2_dev.mdev = mdev;
}
#else
static void __init init_media_device(struct kavc_device *device)
{
}
#endif

static int __init register_device(struct kavc_device *device)
{
	int ret;

	strscpy(device->v4l2_dev.name, KAVC_DRIVER_NAME,
		sizeof(device->v4l2_dev.name));
	ret = v4l2_device_register(&parent->dev, &device->v4l2_dev);
	if (ret)
		return ret;

	init_media_device(device);
	ret = add_video_nodes(device);
	if (!ret && IS_ENABLED(CONFIG_MEDIA_CONTROLLER))
		ret = media_device_register(&device->media_dev);
	if (!ret)
		return 0;

	remove_video_nodes(device);
	v4l2_device_unregister(&device->v4l2_dev);
	media_device_cleanup(&device->media_dev);
	return ret;
}

static int __init create_workqueues(struct kavc_device *device)
{
	const unsigned int flags = WQ_UNBOUND | WQ_FREEZABLE | WQ_SYSFS;

	device->worker_queue = alloc_workqueue(KAVC_DRIVER_NAME, flags,
					       kavc_limit(KAVC_LIMIT_WORKERS));
	if (!device->worker_queue)
		return -ENOMEM;

	/* A session has two items here that can wait for its client's locks. */
	device->control_queue = alloc_workqueue(KAVC_DRIVER_NAME "-control",
						flags, 2 * KAVC_MAX_SESSIONS);
	if (!device->control_queue) {
		destroy_workqueue(device->worker_queue);
		return -ENOMEM;
	}
	return 0;
}

static void destroy_workqueues(struct kavc_device *device)
{
	destroy_workqueue(device->control_queue);
	destroy_workqueue(device->worker_queue);
}

static void __init announce(const struct kavc_device *device)
{
	unsigned int i;

	for (i = 0; i < device->node_count; i++)
		pr_info("%s is %s\n", device->nodes[i].vdev->name,
			video_device_node_name(device->nodes[i].vdev));
	pr_info("cpu=%s, threads=%u\n", kavc_cpu_names[device->cpu],
		device->threads);
}

/*
 * The parent has no driver that could be unbound, and an open file pins the
 * module: the device outlives every session.
 */
static int __init kavc_init(void)
{
	int ret = read_parameters(&kavc);

	if (ret)
		return ret;

	ret = create_workqueues(&kavc);
	if (ret)
		return ret;

	parent = platform_device_register_simple(KAVC_DRIVER_NAME,
						 PLATFORM_DEVID_NONE, NULL, 0);
	ret = PTR_ERR_OR_ZERO(parent);
	if (ret)
		goto destroy_workqueues;

	kavc_planes_init();
	kavc.debugfs = debugfs_create_dir(KAVC_DRIVER_NAME, NULL);
	ret = register_device(&kavc);
	if (ret)
		goto unregister_parent;

	announce(&kavc);
	return 0;

unregister_parent:
	debugfs_remove(kavc.debugfs);
	platform_device_unregister(parent);
destroy_workqueues:
	destroy_workqueues(&kavc);
	return ret;
}
module_init(kavc_init);

static void __exit kavc_exit(void)
{
	remove_video_nodes(&kavc);
	media_device_unregister(&kavc.media_dev);
	v4l2_device_unregister(&kavc.v4l2_dev);
	media_device_cleanup(&kavc.media_dev);
	debugfs_remove(kavc.debugfs);
	platform_device_unregister(parent);
	destroy_workqueues(&kavc);
	kavc_job_free_schedulers();
	kavc_planes_exit();
}
module_exit(kavc_exit);

MODULE_DESCRIPTION("V4L2 mem2mem video and JPEG codecs in software");
MODULE_LICENSE("GPL");
MODULE_VERSION(KAVC_VERSION);
