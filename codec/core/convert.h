/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Copies between the client's layouts and the core's own, which is NV12. */
#ifndef KAVC_CORE_CONVERT_H
#define KAVC_CORE_CONVERT_H

#include "codec/core/isa.h"
#include "codec/include/picture.h"

/* Whether @picture is well-formed and holds at least that many samples. */
bool kavc_picture_holds(const struct kavc_picture *picture, u32 width,
			u32 height);

/*
 * Copies all of @from to the top left of @to, which holds it. One of the two
 * is NV12. Opens its own vector sections and yields between them.
 */
void kavc_convert_picture(enum kavc_cpu cpu, const struct kavc_picture *to,
			  const struct kavc_picture *from);

/* The same for the luma lines from @first, which is even, to before @end. */
KAVC_DECLARE_ISA(void, kavc_convert_lines, const struct kavc_picture *to,
		 const struct kavc_picture *from, u32 first, u32 end);

#endif
