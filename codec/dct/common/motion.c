// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The codes of vector differences. */
#include "codec/dct/common/motion.h"

/* clang-format off */
const struct kavc_code kavc_motion_codes[KAVC_MOTION_CODES] = {
	{ 0x01,  1 }, { 0x01,  2 }, { 0x01,  3 }, { 0x01,  4 },
	{ 0x03,  6 }, { 0x05,  7 }, { 0x04,  7 }, { 0x03,  7 },
	{ 0x0b,  9 }, { 0x0a,  9 }, { 0x09,  9 }, { 0x11, 10 },
	{ 0x10, 10 }, { 0x0f, 10 }, { 0x0e, 10 }, { 0x0d, 10 },
	{ 0x0c, 10 }, { 0x0b, 10 }, { 0x0a, 10 }, { 0x09, 10 },
	{ 0x08, 10 }, { 0x07, 10 }, { 0x06, 10 }, { 0x05, 10 },
	{ 0x04, 10 }, { 0x07, 11 }, { 0x06, 11 }, { 0x05, 11 },
	{ 0x04, 11 }, { 0x03, 11 }, { 0x02, 11 }, { 0x03, 12 },
	{ 0x02, 12 },
};
