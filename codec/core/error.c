// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The text of a refusal. */
#include "codec/core/base.h"

int kavc_fail(struct kavc_error *error, int code, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(error->text, sizeof(error->text), format, args);
	va_end(args);
	return code;
}

int kavc_check_reserved(const u32 *words, size_t bytes,
			struct kavc_error *error)
{
	size_t i;

	for (i = 0; i < bytes / sizeof(*words); i++)
		if (words[i])
			return kavc_fail(error, -EINVAL,
					 "reserved word %zu is %u, not 0", i,
					 words[i]);
	return 0;
}
