/* SPDX-License-Identifier: GPL-2.0 */
/* The part of QEMU's plugin interface that we use. Debian has no header for it. */
#ifndef KAVC_QEMU_PLUGIN_H
#define KAVC_QEMU_PLUGIN_H

#include "codec/include/platform.h"

struct qemu_plugin_insn;
struct qemu_plugin_tb;

size_t qemu_plugin_tb_n_insns(const struct qemu_plugin_tb *tb);
struct qemu_plugin_insn *
qemu_plugin_tb_get_insn(const struct qemu_plugin_tb *tb, size_t index);
const char *qemu_plugin_insn_symbol(const struct qemu_plugin_insn *insn);
void qemu_plugin_register_vcpu_tb_exec_inline(struct qemu_plugin_tb *tb,
					      int operation, void *counter,
					      u64 step);
void qemu_plugin_register_vcpu_tb_trans_cb(
	u64 id, void (*call)(u64 id, struct qemu_plugin_tb *tb));
void qemu_plugin_register_atexit_cb(u64 id, void (*call)(u64 id, void *data),
				    void *data);
int qemu_plugin_install(u64 id, const void *info, int argc, char **argv);

#define QEMU_PLUGIN_INLINE_ADD_U64 0

#endif
