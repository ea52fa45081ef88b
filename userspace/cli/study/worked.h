/* SPDX-License-Identifier: GPL-2.0 */
/* The blocks that the texts transform by hand, worked again. */
#ifndef KAVC_STUDY_WORKED_H
#define KAVC_STUDY_WORKED_H

#include <stdio.h>

void kavc_put_worked_blocks(FILE *page);

/* How many of the texts' numbers are not what their own method gives. */
int kavc_count_worked_differences(void);

#endif
