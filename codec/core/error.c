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
