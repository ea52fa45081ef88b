/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Copies between the client's layouts and the core's own, which is NV12. */
#ifndef KAVC_CORE_CONVERT_H
#define KAVC_CORE_CONVERT_H

#include "codec/core/isa.h"
#include "codec/include/picture.h"

/* Whether @picture is well-formed and holds at least that many samples. */
bool kavc_picture_holds(const struct kavc_picture *picture, u32 width,
			u32 height);

/* The same, for a destination: the core can also write its layout. */
bool kavc_picture_takes(const struct kavc_picture *picture, u32 width,
			u32 height);

/*
 * Copies all of @from to the top left of @to, which takes it. One of the two is
 * NV12. @colour says what RGB becomes, and may otherwise be NULL. Opens its own
 * vector sections and yields between them.
 */
void kavc_convert_picture(enum kavc_cpu cpu, const struct kavc_picture *to,
			  const struct kavc_picture *from,
			  const struct kavc_colour *colour);

/*
 * The same for the luma lines from @first, which is even, to before @end, in
 * the layouts that have a plane of luma.
 */
KAVC_DECLARE_ISA(void, kavc_convert_lines, const struct kavc_picture *to,
		 const struct kavc_picture *from, u32 first, u32 end);

static inline u8 *kavc_line_of(const struct kavc_picture *picture, int plane,
			       u32 y)
{
	return picture->plane[plane] + (size_t)y * picture->stride[plane];
}

#endif
