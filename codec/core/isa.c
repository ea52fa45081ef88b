// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Checks a wish for an instruction set against the machine. */
#include "codec/core/isa.h"

int kavc_resolve_cpu(enum kavc_cpu *cpu, struct kavc_error *error)
{
	switch (*cpu) {
	case KAVC_CPU_BEST:
		*cpu = kavc_cpu_best();
		return 0;
	case KAVC_CPU_SCALAR:
		return 0;
	case KAVC_CPU_AVX2:
	case KAVC_CPU_NEON:
		if (*cpu == kavc_cpu_best())
			return 0;
		return kavc_fail(error, -EOPNOTSUPP,
				 "%s is not available on this machine",
				 *cpu == KAVC_CPU_AVX2 ? "avx2" : "neon");
	}
	return kavc_fail(error, -EINVAL, "instruction set %d is unknown", *cpu);
}
