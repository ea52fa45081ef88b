// SPDX-License-Identifier: GPL-2.0
/* Signals: which end the input, and which end the tool. */
#include <signal.h>
#include <sys/eventfd.h>
#include <time.h>

#include "output.h"
#include "report.h"
#include "signals.h"

/* sudo and timeout pass on an interrupt that we also get from the terminal. */
#define ECHO_MS 1000

static int wake_fd = -1;
static bool draining;

/* When the first interrupt came, or 0. Any thread may take a signal. */
static s64 interrupt_ms;

static void die(int number)
{
	kavc_output_remove_unfinished();
	signal(number, SIG_DFL);
	raise(number);
}

static void interrupt(int number)
{
	int saved_errno = errno;
	struct timespec time;
	s64 first = 0, now;

	clock_gettime(CLOCK_MONOTONIC, &time);
	now = time.tv_sec * 1000LL + time.tv_nsec / 1000000 + 1;
	if (!__atomic_load_n(&draining, __ATOMIC_RELAXED))
		die(number);
	else if (__atomic_compare_exchange_n(&interrupt_ms, &first, now, false,
					     __ATOMIC_RELAXED,
					     __ATOMIC_RELAXED))
		eventfd_write(wake_fd, 1);
	else if (now - first > ECHO_MS)
		die(number);
	errno = saved_errno;
}

/* One that nohup or a shell has turned off stays off. */
static void catch_unless_ignored(int number, void (*handler)(int))
{
	struct sigaction action = { .sa_handler = handler,
				    .sa_flags = SA_RESTART };
	struct sigaction old;

	if (!sigaction(number, NULL, &old) && old.sa_handler != SIG_IGN)
		sigaction(number, &action, NULL);
}

void kavc_signals_catch(void)
{
	static const int fatal[] = { SIGHUP, SIGQUIT, SIGTERM, SIGABRT };

	/* Both then come back from write() as errors. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);

	wake_fd = eventfd(0, EFD_CLOEXEC);
	catch_unless_ignored(SIGINT, interrupt);
	for (size_t i = 0; i < KAVC_COUNT(fatal); i++)
		catch_unless_ignored(fatal[i], die);
}

void kavc_drain_on_interrupt(void)
{
	__atomic_store_n(&draining, true, __ATOMIC_RELAXED);
}

bool kavc_interrupted(void)
{
	return __atomic_load_n(&interrupt_ms, __ATOMIC_RELAXED);
}

int kavc_interrupt_fd(void)
{
	return wake_fd;
}

void kavc_signals_finish(void)
{
	if (kavc_interrupted())
		die(SIGINT);
}
