/* SPDX-License-Identifier: GPL-2.0 */
/* Holds the texts' claims against what was measured. */
#ifndef KAVC_STUDY_VERDICT_H
#define KAVC_STUDY_VERDICT_H

#include "experiment.h"

enum kavc_verdict {
	KAVC_AGREES,
	KAVC_PARTLY,
	KAVC_DISAGREES,
	KAVC_UNDECIDED,
	KAVC_VERDICTS,
};

extern const char *const kavc_verdict_names[KAVC_VERDICTS];

/* Over the clips on which the claim could be measured. */
enum kavc_verdict kavc_judge(const struct kavc_section *section,
			     const struct kavc_claim *claim);

/* With its rule, each clip's value, and the verdict. */
void kavc_put_claim(FILE *page, const struct kavc_section *section,
		    const struct kavc_claim *claim);

void kavc_put_claims_csv(FILE *file, const struct kavc_study *study);

#endif
