// SPDX-License-Identifier: GPL-2.0
#include "codec/core/isa_avx2.h"

#include "kunit/jpeg/samples_calls_tmpl.h"
