// SPDX-License-Identifier: GPL-2.0
/*
 * The watchdog is a process of its own: a thread that is stuck in the kernel
 * would keep the others' process from ending.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "calls.h"
#include "random.h"

#define TICK_US 10000

/* Shared with the watchdog, to which a static string has the same address. */
struct watch {
	pid_t thread;
	bool signals;
	const char *call;
	u32 calls;
	char context[80];
};

static const char *const counter_names[COUNTERS] = {
	[IOCTLS] = "ioctls",
	[INTERRUPTED] = "interrupted",
	[SESSIONS] = "sessions",
	[REFUSED_SESSIONS] = "refused sessions",
	[DECODED] = "decoded",
	[ENCODED] = "encoded",
	[OLDER_DECODED] = "decoded from older video",
	[OLDER_ENCODED] = "encoded as older video",
	[JPEG_DECODED] = "decoded from JPEG",
	[JPEG_ENCODED] = "encoded as JPEG",
	[DECODER_DRAINS] = "decoder drains",
	[ENCODER_DRAINS] = "encoder drains",
	[SIZE_CHANGES] = "size changes",
	[IMPORTS] = "imports",
	[MAPPINGS] = "mappings",
	[REWRITES] = "rewrites",
	[STREAMS] = "streams",
	[DAMAGED_FRAMES] = "damaged frames",
	[FAILED_STREAMS] = "failed streams",
	[HEALTHY_DECODES] = "healthy decodes",
	[HEALTHY_ENCODES] = "healthy encodes",
};

#define NAME(request)             \
	{                         \
		request, #request \
	}

struct ioctl_count {
	u32 request;
	const char *name;
	u64 successes;
};

/* All that the nodes have. */
static struct ioctl_count ioctls[] = {
	NAME(VIDIOC_QUERYCAP),
	NAME(VIDIOC_ENUM_FMT),
	NAME(VIDIOC_ENUM_FRAMESIZES),
	NAME(VIDIOC_ENUM_FRAMEINTERVALS),
	NAME(VIDIOC_G_FMT),
	NAME(VIDIOC_S_FMT),
	NAME(VIDIOC_TRY_FMT),
	NAME(VIDIOC_G_SELECTION),
	NAME(VIDIOC_S_SELECTION),
	NAME(VIDIOC_CROPCAP),
	NAME(VIDIOC_G_CROP),
	NAME(VIDIOC_S_CROP),
	NAME(VIDIOC_G_PARM),
	NAME(VIDIOC_S_PARM),
	NAME(VIDIOC_REQBUFS),
	NAME(VIDIOC_CREATE_BUFS),
	NAME(VIDIOC_QUERYBUF),
	NAME(VIDIOC_EXPBUF),
	NAME(VIDIOC_PREPARE_BUF),
	NAME(VIDIOC_QBUF),
	NAME(VIDIOC_DQBUF),
	NAME(VIDIOC_STREAMON),
	NAME(VIDIOC_STREAMOFF),
	NAME(VIDIOC_ENCODER_CMD),
	NAME(VIDIOC_TRY_ENCODER_CMD),
	NAME(VIDIOC_DECODER_CMD),
	NAME(VIDIOC_TRY_DECODER_CMD),
	NAME(VIDIOC_SUBSCRIBE_EVENT),
	NAME(VIDIOC_UNSUBSCRIBE_EVENT),
	NAME(VIDIOC_DQEVENT),
	NAME(VIDIOC_LOG_STATUS),
	NAME(VIDIOC_QUERYCTRL),
	NAME(VIDIOC_QUERY_EXT_CTRL),
	NAME(VIDIOC_QUERYMENU),
	NAME(VIDIOC_G_CTRL),
	NAME(VIDIOC_S_CTRL),
	NAME(VIDIOC_G_EXT_CTRLS),
	NAME(VIDIOC_S_EXT_CTRLS),
	NAME(VIDIOC_TRY_EXT_CTRLS),
	NAME(VIDIOC_G_PRIORITY),
	NAME(VIDIOC_S_PRIORITY),
};

__thread u64 random_state;
u32 forbidden_word;

static u64 counters[COUNTERS];
static struct watch *watches;
static __thread struct watch *watch;
static __thread const char *last_call;

void count(enum counter counter)
{
	__atomic_add_fetch(&counters[counter], 1, __ATOMIC_RELAXED);
}

u64 counted(enum counter counter)
{
	return READ_ONCE(counters[counter]);
}

void print_counters(void)
{
	for (int i = 0; i < COUNTERS; i++)
		printf("%s: %llu\n", counter_names[i],
		       (unsigned long long)counters[i]);
	for (int i = 0; i < ARRAY_SIZE(ioctls); i++)
		printf("%s: %llu\n", ioctls[i].name,
		       (unsigned long long)ioctls[i].successes);
}

void die(const char *format, ...)
{
	va_list args;

	fprintf(stderr, "exerciser: %s: ", watch ? watch->context : "start");
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fprintf(stderr, "\nThe last call to fail was %s.\n",
		last_call ?: "none");
	_exit(EXIT_FAILURE);
}

/* Says what each thread is at and, if the kernel tells, where it waits. */
static __noreturn void report_calls(pid_t child)
{
	for (int i = 0; i < MAX_THREADS; i++) {
		char line[128];
		FILE *stack;

		if (!watches[i].call)
			continue;
		fprintf(stderr, "%s: in %s\n", watches[i].context,
			watches[i].call);
		snprintf(line, sizeof(line), "/proc/%d/task/%d/stack", child,
			 watches[i].thread);
		stack = fopen(line, "r");
		while (stack && fgets(line, sizeof(line), stack))
			fputs(line, stderr);
		if (stack)
			fclose(stack);
	}
	exit(EXIT_FAILURE);
}

static void look_at_threads(pid_t child)
{
	static time_t since[MAX_THREADS];
	static u32 seen[MAX_THREADS];
	time_t now = time(NULL);

	for (int i = 0; i < MAX_THREADS; i++) {
		const struct watch *other = &watches[i];
		const char *call = READ_ONCE(other->call);

		if (!call || READ_ONCE(other->calls) != seen[i]) {
			seen[i] = READ_ONCE(other->calls);
			since[i] = now;
		} else if (now - since[i] > HANG_SECONDS) {
			fprintf(stderr, "exerciser: %s hangs\n", call);
			report_calls(child);
		} else if (other->signals) {
			tgkill(child, other->thread, SIGUSR1);
		}
	}
}

static void ignore_signal(int number)
{
}

void start_watchdog(void)
{
	const struct sigaction interrupt = { .sa_handler = ignore_signal };
	pid_t child;
	int status;

	watches = mmap(NULL, MAX_THREADS * sizeof(*watches),
		       PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1,
		       0);
	if (watches == MAP_FAILED)
		die("mmap: %m");
	sigaction(SIGUSR1, &interrupt, NULL);
	child = fork();
	if (child < 0)
		die("fork: %m");
	if (!child) {
		watch_this_thread(false);
		return;
	}

	while (waitpid(child, &status, WNOHANG) != child) {
		usleep(TICK_US);
		look_at_threads(child);
	}
	if (WIFEXITED(status))
		exit(WEXITSTATUS(status));
	fprintf(stderr, "exerciser: killed by signal %d\n", WTERMSIG(status));
	report_calls(child);
}

void watch_this_thread(bool signals)
{
	static u32 used;
	u32 index = __atomic_fetch_add(&used, 1, __ATOMIC_RELAXED);

	if (index >= MAX_THREADS)
		die("too many threads");
	watch = &watches[index];
	watch->thread = gettid();
	watch->signals = signals;
}

void set_context(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(watch->context, sizeof(watch->context), format, args);
	va_end(args);
}

static void enter(const char *call)
{
	WRITE_ONCE(watch->calls, watch->calls + 1);
	WRITE_ONCE(watch->call, call);
}

static int leave(int result)
{
	if (result < 0 && errno != EAGAIN && errno != ENOENT)
		last_call = watch->call;
	WRITE_ONCE(watch->call, NULL);
	if (result < 0 && errno == EINTR)
		count(INTERRUPTED);
	return result < 0 ? -errno : result;
}

static int open_node(const char *variable)
{
	const char *path = getenv(variable);

	if (!path)
		die("this runs in a guest only: see userspace/vm/run");
	enter("open");
	return leave(open(path, O_RDWR | O_NONBLOCK));
}

int call_open(bool decoder)
{
	return open_node(decoder ? "KAVC_DEC" : "KAVC_ENC");
}

int call_open_jpeg(bool decoder)
{
	return open_node(decoder ? "KAVC_JPEG_DEC" : "KAVC_JPEG_ENC");
}

static struct ioctl_count *find_ioctl(u32 request)
{
	static struct ioctl_count unknown = { .name = "an unknown ioctl" };

	for (int i = 0; i < ARRAY_SIZE(ioctls); i++)
		if (ioctls[i].request == request)
			return &ioctls[i];
	return &unknown;
}

int call_ioctl(int fd, u32 request, void *argument)
{
	struct ioctl_count *known = find_ioctl(request);
	int ret;

	enter(known->name);
	ret = leave(ioctl(fd, request, argument));
	if (ret)
		return ret;

	__atomic_add_fetch(&known->successes, 1, __ATOMIC_RELAXED);
	if (forbidden_word && _IOC_DIR(request) & _IOC_READ &&
	    memmem(argument, _IOC_SIZE(request), &forbidden_word,
		   sizeof(forbidden_word)))
		die("the result of %s holds poison", known->name);
	if (request == VIDIOC_QBUF &&
	    ((struct v4l2_buffer *)argument)->flags & V4L2_BUF_FLAG_DONE)
		die("QBUF gives a buffer back as done");
	return 0;
}

int call_poll(int fd, short events, int timeout_ms)
{
	struct pollfd entry = { .fd = fd, .events = events };
	int ret;

	enter("poll");
	ret = leave(poll(&entry, 1, timeout_ms));
	return ret < 0 ? ret : entry.revents;
}

int call_mmap(int fd, u32 offset, size_t size, int flags, u8 **memory)
{
	void *start;

	enter("mmap");
	start = mmap(NULL, size, PROT_READ | PROT_WRITE, flags, fd, offset);
	*memory = start == MAP_FAILED ? NULL : start;
	return leave(*memory ? 0 : -1);
}

void call_munmap(void *memory, size_t size)
{
	enter("munmap");
	if (leave(munmap(memory, size)))
		die("munmap: %m");
}

void call_close(int fd)
{
	enter("close");
	if (leave(close(fd)))
		die("close: %m");
}

void call_replace(int place, int fd)
{
	enter("close");
	if (leave(dup2(fd, place)) < 0)
		die("dup2: %m");
	call_close(fd);
}
