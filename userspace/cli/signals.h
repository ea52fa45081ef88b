/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Signals. A fatal one removes the unfinished outputs. Once a job runs, Ctrl-C
 * only ends its input, so that the job drains and keeps what it has.
 */
#ifndef KAVC_CLI_SIGNALS_H
#define KAVC_CLI_SIGNALS_H

#include <stdbool.h>

void kavc_signals_catch(void);

/* From here on there is something worth finishing. */
void kavc_drain_on_interrupt(void);

bool kavc_interrupted(void);

/* Readable once kavc_interrupted(), for poll(). May be -1. */
int kavc_interrupt_fd(void);

/* If there was an interrupt, dies of it, so that a shell's loop stops too. */
void kavc_signals_finish(void);

#endif
