/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Copies a decoded picture's planes into the client's layout. */
#ifndef KAVC_JPEG_DEC_OUTPUT_H
#define KAVC_JPEG_DEC_OUTPUT_H

#include "codec/jpeg/dec/picture.h"

/* As kavc_decoder_copy_out(). Opens its own vector sections. */
int kavc_jpeg_copy_out(struct kavc_jpeg_picture *from,
		       const struct kavc_picture *to);

/* The luma lines from @first, which is even, to before @end, with their chroma. */
KAVC_DECLARE_ISA(void, kavc_jpeg_copy_lines, struct kavc_jpeg_picture *from,
		 const struct kavc_picture *to, int first, int end);

#endif
