/* SPDX-License-Identifier: GPL-2.0 */
/* The study's page, which needs no other file and has no script. */
#ifndef KAVC_STUDY_PAGE_H
#define KAVC_STUDY_PAGE_H

#include "experiment.h"

int kavc_put_study_page(FILE *page, const struct kavc_study *study);

#endif
