/* SPDX-License-Identifier: GPL-2.0 */
/* As much of <kunit/test.h> as lets the core's suites run in a process. */
#ifndef KAVC_KUNIT_TEST_H
#define KAVC_KUNIT_TEST_H

#include "codec/core/base.h"

#define GFP_KERNEL 0
#define MODULE_LICENSE(text) static_assert(1, text)
#define MODULE_DESCRIPTION(text) static_assert(1, text)

struct kunit {
	const char *name;
	void *priv;
};

struct kunit_case {
	void (*run_case)(struct kunit *test);
	const char *name;
};

struct kunit_suite {
	const char *name;
	int (*init)(struct kunit *test);
	void (*exit)(struct kunit *test);
	struct kunit_case *test_cases;
	struct kunit_suite *next;
};

/* Where a check stands, and whether its failure ends the case. */
struct kavc_kunit_check {
	const char *file;
	int line;
	bool fatal;
	const char *text;
};

void kavc_kunit_register(struct kunit_suite *suite);
void *kavc_kunit_alloc(size_t count, size_t size);
__printf(1, 2) void kavc_kunit_note(const char *format, ...);
__printf(1, 2) _Noreturn void kavc_kunit_skip(const char *format, ...);
__printf(4, 5) void kavc_kunit_fail(const struct kavc_kunit_check *check,
				    s64 left, s64 right, const char *format,
				    ...);
_Noreturn void kavc_kunit_abort(void);

#define KUNIT_CASE(function)                            \
	{                                               \
		.run_case = function, .name = #function \
	}
#define KUNIT_CASE_SLOW KUNIT_CASE

#define kunit_test_suite(suite)                                         \
	static void __attribute__((constructor)) register_##suite(void) \
	{                                                               \
		kavc_kunit_register(&(suite));                          \
	}                                                               \
	static_assert(1, "takes the semicolon")

/* The memory is freed when the case ends. */
#define kunit_kcalloc(test, count, size, gfp) \
	((void)(test), (void)(gfp), kavc_kunit_alloc(count, size))
#define kunit_kzalloc(test, size, gfp) kunit_kcalloc(test, 1, size, gfp)
#define kunit_kmalloc kunit_kzalloc
#define kunit_info(test, ...) ((void)(test), kavc_kunit_note(__VA_ARGS__))
#define kunit_skip(test, ...) ((void)(test), kavc_kunit_skip(__VA_ARGS__))

#define KAVC_CHECK(is_fatal, test, left, op, right, ...)                       \
	do {                                                                   \
		static const struct kavc_kunit_check check_ = {                \
			__FILE__, __LINE__, is_fatal, #left " " #op " " #right \
		};                                                             \
		const typeof(left) left_ = (left);                             \
		const typeof(right) right_ = (right);                          \
		(void)(test);                                                  \
		if (left_ op right_)                                           \
			break;                                                 \
		kavc_kunit_fail(&check_, left_, right_, __VA_ARGS__);          \
		if (check_.fatal)                                              \
			kavc_kunit_abort();                                    \
	} while (0)

#define KUNIT_FAIL(test, ...) KAVC_CHECK(false, test, 0, !=, 0, __VA_ARGS__)

#define KUNIT_EXPECT_EQ_MSG(test, a, b, ...) \
	KAVC_CHECK(false, test, a, ==, b, __VA_ARGS__)
#define KUNIT_EXPECT_NE_MSG(test, a, b, ...) \
	KAVC_CHECK(false, test, a, !=, b, __VA_ARGS__)
#define KUNIT_EXPECT_LE_MSG(test, a, b, ...) \
	KAVC_CHECK(false, test, a, <=, b, __VA_ARGS__)
#define KUNIT_EXPECT_LT_MSG(test, a, b, ...) \
	KAVC_CHECK(false, test, a, <, b, __VA_ARGS__)
#define KUNIT_EXPECT_GE_MSG(test, a, b, ...) \
	KAVC_CHECK(false, test, a, >=, b, __VA_ARGS__)
#define KUNIT_EXPECT_GT_MSG(test, a, b, ...) \
	KAVC_CHECK(false, test, a, >, b, __VA_ARGS__)
#define KUNIT_EXPECT_TRUE_MSG(test, a, ...) \
	KAVC_CHECK(false, test, !!(a), ==, 1, __VA_ARGS__)
#define KUNIT_EXPECT_FALSE_MSG(test, a, ...) \
	KAVC_CHECK(false, test, !!(a), ==, 0, __VA_ARGS__)
#define KUNIT_EXPECT_NULL_MSG(test, a, ...) \
	KAVC_CHECK(false, test, !(a), ==, 1, __VA_ARGS__)
#define KUNIT_EXPECT_NOT_NULL_MSG(test, a, ...) \
	KAVC_CHECK(false, test, !(a), ==, 0, __VA_ARGS__)
#define KUNIT_EXPECT_PTR_EQ_MSG(test, a, b, ...) \
	KAVC_CHECK(false, test, (a) == (b), ==, 1, __VA_ARGS__)
#define KUNIT_EXPECT_STREQ_MSG(test, a, b, ...) \
	KAVC_CHECK(false, test, strcmp(a, b), ==, 0, __VA_ARGS__)
#define KUNIT_EXPECT_MEMEQ_MSG(test, a, b, size, ...) \
	KAVC_CHECK(false, test, memcmp(a, b, size), ==, 0, __VA_ARGS__)

#define KUNIT_EXPECT_EQ(...) KUNIT_EXPECT_EQ_MSG(__VA_ARGS__, NULL)
#define KUNIT_EXPECT_NE(...) KUNIT_EXPECT_NE_MSG(__VA_ARGS__, NULL)
#define KUNIT_EXPECT_LE(...) KUNIT_EXPECT_LE_MSG(__VA_ARGS__, NULL)
#define KUNIT_EXPECT_LT(...) KUNIT_EXPECT_LT_MSG(__VA_ARGS__, NULL)
#define KUNIT_EXPECT_GE(...) KUNIT_EXPECT_GE_MSG(__VA_ARGS__, NULL)
#define KUNIT_EXPECT_GT(...) KUNIT_EXPECT_GT_MSG(__VA_ARGS__, NULL)
#define KUNIT_EXPECT_TRUE(...) KUNIT_EXPECT_TRUE_MSG(__VA_ARGS__, NULL)
#define KUNIT_EXPECT_FALSE(...) KUNIT_EXPECT_FALSE_MSG(__VA_ARGS__, NULL)
#define KUNIT_EXPECT_NULL(...) KUNIT_EXPECT_NULL_MSG(__VA_ARGS__, NULL)
#define KUNIT_EXPECT_NOT_NULL(...) KUNIT_EXPECT_NOT_NULL_MSG(__VA_ARGS__, NULL)
#define KUNIT_EXPECT_PTR_EQ(...) KUNIT_EXPECT_PTR_EQ_MSG(__VA_ARGS__, NULL)
#define KUNIT_EXPECT_STREQ(...) KUNIT_EXPECT_STREQ_MSG(__VA_ARGS__, NULL)
#define KUNIT_EXPECT_MEMEQ(...) KUNIT_EXPECT_MEMEQ_MSG(__VA_ARGS__, NULL)

#define KUNIT_ASSERT_EQ_MSG(test, a, b, ...) \
	KAVC_CHECK(true, test, a, ==, b, __VA_ARGS__)
#define KUNIT_ASSERT_NE_MSG(test, a, b, ...) \
	KAVC_CHECK(true, test, a, !=, b, __VA_ARGS__)
#define KUNIT_ASSERT_LE_MSG(test, a, b, ...) \
	KAVC_CHECK(true, test, a, <=, b, __VA_ARGS__)
#define KUNIT_ASSERT_LT_MSG(test, a, b, ...) \
	KAVC_CHECK(true, test, a, <, b, __VA_ARGS__)
#define KUNIT_ASSERT_GE_MSG(test, a, b, ...) \
	KAVC_CHECK(true, test, a, >=, b, __VA_ARGS__)
#define KUNIT_ASSERT_GT_MSG(test, a, b, ...) \
	KAVC_CHECK(true, test, a, >, b, __VA_ARGS__)
#define KUNIT_ASSERT_TRUE_MSG(test, a, ...) \
	KAVC_CHECK(true, test, !!(a), ==, 1, __VA_ARGS__)
#define KUNIT_ASSERT_FALSE_MSG(test, a, ...) \
	KAVC_CHECK(true, test, !!(a), ==, 0, __VA_ARGS__)
#define KUNIT_ASSERT_NULL_MSG(test, a, ...) \
	KAVC_CHECK(true, test, !(a), ==, 1, __VA_ARGS__)
#define KUNIT_ASSERT_NOT_NULL_MSG(test, a, ...) \
	KAVC_CHECK(true, test, !(a), ==, 0, __VA_ARGS__)
#define KUNIT_ASSERT_PTR_EQ_MSG(test, a, b, ...) \
	KAVC_CHECK(true, test, (a) == (b), ==, 1, __VA_ARGS__)
#define KUNIT_ASSERT_STREQ_MSG(test, a, b, ...) \
	KAVC_CHECK(true, test, strcmp(a, b), ==, 0, __VA_ARGS__)
#define KUNIT_ASSERT_MEMEQ_MSG(test, a, b, size, ...) \
	KAVC_CHECK(true, test, memcmp(a, b, size), ==, 0, __VA_ARGS__)

#define KUNIT_ASSERT_EQ(...) KUNIT_ASSERT_EQ_MSG(__VA_ARGS__, NULL)
#define KUNIT_ASSERT_NE(...) KUNIT_ASSERT_NE_MSG(__VA_ARGS__, NULL)
#define KUNIT_ASSERT_LE(...) KUNIT_ASSERT_LE_MSG(__VA_ARGS__, NULL)
#define KUNIT_ASSERT_LT(...) KUNIT_ASSERT_LT_MSG(__VA_ARGS__, NULL)
#define KUNIT_ASSERT_GE(...) KUNIT_ASSERT_GE_MSG(__VA_ARGS__, NULL)
#define KUNIT_ASSERT_GT(...) KUNIT_ASSERT_GT_MSG(__VA_ARGS__, NULL)
#define KUNIT_ASSERT_TRUE(...) KUNIT_ASSERT_TRUE_MSG(__VA_ARGS__, NULL)
#define KUNIT_ASSERT_FALSE(...) KUNIT_ASSERT_FALSE_MSG(__VA_ARGS__, NULL)
#define KUNIT_ASSERT_NULL(...) KUNIT_ASSERT_NULL_MSG(__VA_ARGS__, NULL)
#define KUNIT_ASSERT_NOT_NULL(...) KUNIT_ASSERT_NOT_NULL_MSG(__VA_ARGS__, NULL)
#define KUNIT_ASSERT_PTR_EQ(...) KUNIT_ASSERT_PTR_EQ_MSG(__VA_ARGS__, NULL)
#define KUNIT_ASSERT_STREQ(...) KUNIT_ASSERT_STREQ_MSG(__VA_ARGS__, NULL)
#define KUNIT_ASSERT_MEMEQ(...) KUNIT_ASSERT_MEMEQ_MSG(__VA_ARGS__, NULL)

#endif
