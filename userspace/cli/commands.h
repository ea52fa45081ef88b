/* SPDX-License-Identifier: GPL-2.0 */
/* The tool's commands. Each returns the exit status. */
#ifndef KAVC_CLI_COMMANDS_H
#define KAVC_CLI_COMMANDS_H

#include "options.h"

int kavc_encode_command(const struct kavc_options *options);
int kavc_decode_command(const struct kavc_options *options);
int kavc_analyze_command(const struct kavc_options *options);
int kavc_study_command(const struct kavc_options *options);
int kavc_devices_command(const struct kavc_options *options);

#endif
