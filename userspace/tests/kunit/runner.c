// SPDX-License-Identifier: GPL-2.0
/*
 * Runs the core's KUnit suites in a process, and reports in TAP.
 *
 * Usage: kunit [--list | SUITE | SUITE.CASE]
 */
#include <setjmp.h>
#include <stdlib.h>

#include "userspace/tests/kunit/test.h"

/* A check in a loop over random input may fail a million times. */
#define MAX_REPORTS 10

struct allocation {
	struct allocation *next;
	void *memory;
};

static struct kunit_suite *suites;

static struct {
	jmp_buf end;
	unsigned int failures;
	char skip_reason[160];
	struct allocation *allocations;
} running;

void kavc_kunit_register(struct kunit_suite *suite)
{
	struct kunit_suite **last = &suites;

	while (*last)
		last = &(*last)->next;
	*last = suite;
}

void *kavc_kunit_alloc(size_t count, size_t size)
{
	struct allocation *allocation = malloc(sizeof(*allocation));
	size_t bytes;

	/* kmalloc() aligns all but the smallest objects to a cache line. */
	if (!allocation || __builtin_mul_overflow(count, size, &bytes) ||
	    posix_memalign(&allocation->memory, KAVC_ALLOC_ALIGN, bytes)) {
		free(allocation);
		return NULL;
	}
	allocation->next = running.allocations;
	running.allocations = allocation;
	return memset(allocation->memory, 0, bytes);
}

static void free_allocations(void)
{
	while (running.allocations) {
		struct allocation *allocation = running.allocations;

		running.allocations = allocation->next;
		free(allocation->memory);
		free(allocation);
	}
}

static __printf(1, 0) void print_comment(const char *format, va_list args)
{
	char text[512];

	vsnprintf(text, sizeof(text), format, args);
	printf("# %.*s\n", (int)strcspn(text, "\n"), text);
}

void kavc_kunit_note(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_comment(format, args);
	va_end(args);
}

void kavc_kunit_fail(const struct kavc_kunit_check *check, s64 left, s64 right,
		     const char *format, ...)
{
	va_list args;

	if (++running.failures > MAX_REPORTS)
		return;
	printf("# %s:%d: expected %s, but the sides are %lld and %lld\n",
	       check->file, check->line, check->text, left, right);
	if (!format)
		return;
	va_start(args, format);
	print_comment(format, args);
	va_end(args);
}

void kavc_kunit_abort(void)
{
	longjmp(running.end, 1);
}

void kavc_kunit_skip(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(running.skip_reason, sizeof(running.skip_reason), format,
		  args);
	va_end(args);
	kavc_kunit_abort();
}

static void run_guarded(const struct kunit_suite *suite,
			const struct kunit_case *test_case, struct kunit *test)
{
	if (setjmp(running.end))
		return;
	if (suite->init && suite->init(test))
		KUNIT_FAIL(test, "the suite's init failed");
	else
		test_case->run_case(test);
}

static bool run_case(const struct kunit_suite *suite,
		     const struct kunit_case *test_case, unsigned int number)
{
	struct kunit test = { .name = test_case->name };

	memset(&running, 0, sizeof(running));
	run_guarded(suite, test_case, &test);
	if (suite->exit)
		suite->exit(&test);
	free_allocations();

	printf("%s %u %s.%s", running.failures ? "not ok" : "ok", number,
	       suite->name, test_case->name);
	if (!running.failures && *running.skip_reason)
		printf(" # SKIP %s", running.skip_reason);
	putchar('\n');
	fflush(stdout);
	return !running.failures;
}

int main(int argc, char **argv)
{
	const char *wanted = argc > 1 ? argv[1] : NULL;
	bool list = wanted && !strcmp(wanted, "--list");
	unsigned int count = 0;
	bool passed = true;

	for (struct kunit_suite *suite = suites; suite; suite = suite->next) {
		for (struct kunit_case *c = suite->test_cases; c->name; c++) {
			char name[256];

			snprintf(name, sizeof(name), "%s.%s", suite->name,
				 c->name);
			if (list)
				puts(name);
			else if (!wanted || !strcmp(wanted, name) ||
				 !strcmp(wanted, suite->name))
				passed &= run_case(suite, c, ++count);
		}
	}
	if (list)
		return EXIT_SUCCESS;
	printf("1..%u\n", count);
	return passed && count ? EXIT_SUCCESS : EXIT_FAILURE;
}
