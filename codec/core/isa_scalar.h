/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Included first by each *_scalar.c unit. */
#ifndef KAVC_CORE_ISA_SCALAR_H
#define KAVC_CORE_ISA_SCALAR_H

#include "codec/core/isa.h"

#define KAVC_ISA(name) name##_scalar

#endif
