// SPDX-License-Identifier: GPL-2.0
/*
 * Lives a session's life again and again, and each time has the kernel fail the
 * next allocation of it (Documentation/fault-injection/fault-injection.rst).
 * A client that gives up must get a clean error. One that tries again, in the
 * same session, must get the exact output.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "healthy.h"
#include "modes.h"

#define SLAB "/sys/kernel/debug/failslab/"
#define PAGES "/sys/kernel/debug/fail_page_alloc/"

/* vmalloc takes its pages in bulk and, if that fails, one at a time. */
#define PAGE_FAILURES 2
/* Lives differ a little in what they allocate; so many must see no failure. */
#define QUIET_LIVES 3
#define ENCODED_FRAMES 3

/* They stay open, since to open one would allocate. */
enum knob {
	NTH,
	SLAB_INTERVAL,
	SLAB_TIMES,
	PAGE_SPACE,
	PAGE_TIMES,
	PAGE_CHANCE,
	KNOBS
};

/**
 * struct injector - a way to make an allocation fail
 * @name: for the report
 * @arm: the @n-th from now on is to fail
 * @disarm: returns whether it has
 */
struct injector {
	const char *name;
	void (*arm)(u32 n);
	bool (*disarm)(void);
};

static int knobs[KNOBS];
static int dma_buf;
/* A stream that fails may skip frames, so only one that cannot is checked. */
static bool injecting;

static int open_knob(const char *path)
{
	int fd = open(path, O_RDWR);

	if (fd < 0)
		die("%s: %m", path);
	return fd;
}

static void write_number(int fd, u32 value)
{
	char text[16];

	if (write(fd, text, sprintf(text, "%u", value)) < 0)
		die("cannot write to a knob: %m");
}

static void set(enum knob knob, u32 value)
{
	write_number(knobs[knob], value);
}

/* Those in debugfs cannot be rewound, so no failure may be pending. */
static u32 get(const char *path)
{
	int fd = open_knob(path);
	char text[16] = "";

	if (read(fd, text, sizeof(text) - 1) <= 0)
		die("%s: %m", path);
	close(fd);
	return atoi(text);
}

static void configure(const char *path, u32 value)
{
	int fd = open_knob(path);

	write_number(fd, value);
	close(fd);
}

static void arm_caller(u32 n)
{
	set(NTH, n);
}

static bool disarm_caller(void)
{
	char left;

	if (pread(knobs[NTH], &left, 1, 0) != 1)
		die("fail-nth: %m");
	set(NTH, 0);
	return left == '0';
}

/*
 * failslab strikes when its count is a multiple of the interval, and nothing
 * resets that count. So each turn leaves it equal to the interval. A thread with
 * a fail-nth of its own is left out, and only the work items remain.
 */
static void arm_work_items(u32 n)
{
	set(NTH, S32_MAX);
	set(SLAB_INTERVAL, get(SLAB "interval") + n);
	set(SLAB_TIMES, 1);
}

static bool disarm_work_items(void)
{
	bool failed = !get(SLAB "times");

	while (get(SLAB "times")) {
		set(NTH, 0);
		access("/", F_OK);
		set(NTH, S32_MAX);
	}
	set(NTH, 0);
	return failed;
}

static void arm_pages(u32 n)
{
	set(PAGE_SPACE, n);
	set(PAGE_TIMES, PAGE_FAILURES);
	set(PAGE_CHANCE, 100);
}

static bool disarm_pages(void)
{
	set(PAGE_CHANCE, 0);
	return get(PAGES "times") < PAGE_FAILURES;
}

static const struct injector injectors[] = {
	{ "caller", arm_caller, disarm_caller },
	{ "work items", arm_work_items, disarm_work_items },
	{ "pages", arm_pages, disarm_pages },
};

static void prepare_injectors(void)
{
	knobs[NTH] = open_knob("/proc/thread-self/fail-nth");
	knobs[SLAB_INTERVAL] = open_knob(SLAB "interval");
	knobs[SLAB_TIMES] = open_knob(SLAB "times");
	knobs[PAGE_SPACE] = open_knob(PAGES "space");
	knobs[PAGE_TIMES] = open_knob(PAGES "times");
	knobs[PAGE_CHANCE] = open_knob(PAGES "probability");

	set(SLAB_TIMES, 0);
	configure(SLAB "verbose", 0);
	configure(SLAB "ignore-gfp-wait", false);
	configure(SLAB "probability", 100);
	configure(PAGES "verbose", 0);
	configure(PAGES "ignore-gfp-wait", false);
	configure(PAGES "ignore-gfp-highmem", false);
	configure(PAGES "min-order", 0);

	/* As the kernel boots, the count is one short of the interval. */
	arm_work_items(1);
	disarm_work_items();
}

/* A session that has failed is given its input once more. */
static int code(struct client *client, struct bytes input)
{
	int ret = client_code(client, input);

	if (ret != -EIO)
		return ret;
	if (!strstr(client->failure, "memory"))
		die("the cause of the failure is given as: %s",
		    client->failure);
	count(FAILED_STREAMS);
	if (!client->retries)
		return -ENOMEM;
	client->retries--;
	return code(client, input);
}

/* With CAPTURE on, the core for a new size is made in the control item. */
static int encode_two_sizes(struct client *client)
{
	struct bytes frames = { healthy_frames.data,
				ENCODED_FRAMES * HEALTHY_FRAME_SIZE };
	struct v4l2_selection crop = { V4L2_BUF_TYPE_VIDEO_OUTPUT,
				       V4L2_SEL_TGT_CROP,
				       .r = { 0, 0, 32, 16 } };

	return code(client, (struct bytes){ frames.data, HEALTHY_FRAME_SIZE }) ?:
		       client_ioctl(client, VIDIOC_S_SELECTION, &crop) ?:
		       code(client, frames);
}

/* Returns the digest of the output, or 0 after a clean error. */
static u64 live(bool decoding, bool persistent)
{
	struct client client = {
		.decoding = decoding,
		.controls = decoding ? NULL : healthy_encoding,
		.import = decoding ? 0 : dma_buf,
		.exports = true,
		.retries = persistent ? PAGE_FAILURES : 0,
		.take = decoding && !injecting ? check_healthy_frame : NULL,
	};
	int ret = client_open(&client);

	if (!ret)
		ret = decoding ? code(&client, healthy_stream) :
				 encode_two_sizes(&client);
	client_close(&client);
	if (ret && (persistent || (ret != -ENOMEM && ret != -EFAULT)))
		die("%s (%s)", strerror(-ret), client.failure);
	return ret ? 0 : client.digest;
}

static void sweep(const struct injector *injector, bool decoding)
{
	const char *node = decoding ? "decoder" : "encoder";
	u32 failures = 0, errors = 0;
	u64 exact;

	set_context("%s, no failure", node);
	injecting = false;
	exact = live(decoding, true);
	injecting = true;

	for (u32 n = 1, quiet = 0; quiet < QUIET_LIVES; n++) {
		u64 digest;

		set_context("%s, %s, allocation %u", node, injector->name, n);
		injector->arm(n);
		digest = live(decoding, false);
		quiet = injector->disarm() ? 0 : quiet + 1;
		failures += !quiet;
		if (!digest && quiet)
			die("an error without a failed allocation");
		if (!digest) {
			errors++;
			injector->arm(n);
			digest = live(decoding, true);
			injector->disarm();
		}
		if (digest != exact)
			die("the output is not exact");
	}
	printf("%s, %s, failures: %u\n", node, injector->name, failures);
	printf("%s, %s, errors: %u\n", node, injector->name, errors);
	fflush(stdout);
}

void fail_each_allocation(void)
{
	set_context("before the failures");
	dma_buf = heap_buffer(HEALTHY_FRAME_SIZE);
	if (dma_buf < 0)
		die("the system heap: %m");
	prepare_injectors();
	for (int i = 0; i < ARRAY_SIZE(injectors); i++) {
		sweep(&injectors[i], true);
		sweep(&injectors[i], false);
	}
}
