/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Of the module, the tool, the library and the packages alike. */
#ifndef KAVC_VERSION_H
#define KAVC_VERSION_H

#define KAVC_VERSION "1.0.0"

#endif
