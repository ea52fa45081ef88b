// SPDX-License-Identifier: GPL-2.0
/*
 * A plugin for qemu-user 7 and 8 that counts the instructions of a program with
 * one thread. At the end it prints lines of "executed COUNT FUNCTION"; there are
 * many for each function.
 */
#include <stdio.h>
#include <stdlib.h>

#include "qemu_plugin.h"

int qemu_plugin_version = 1;

/* A run of instructions that QEMU has translated. */
struct block {
	u64 executed;
	const char *function;
	struct block *next;
};

static struct block *blocks;

static void watch_block(u64 id, struct qemu_plugin_tb *tb)
{
	struct block *block = calloc(1, sizeof(*block));

	if (!block)
		abort();
	block->function =
		qemu_plugin_insn_symbol(qemu_plugin_tb_get_insn(tb, 0));
	block->next = blocks;
	blocks = block;
	qemu_plugin_register_vcpu_tb_exec_inline(tb, QEMU_PLUGIN_INLINE_ADD_U64,
						 &block->executed,
						 qemu_plugin_tb_n_insns(tb));
}

static void report(u64 id, void *data)
{
	for (struct block *block = blocks; block; block = block->next)
		fprintf(stderr, "executed %llu %s\n", block->executed,
			block->function ?: "(libraries)");
}

int qemu_plugin_install(u64 id, const void *info, int argc, char **argv)
{
	qemu_plugin_register_vcpu_tb_trans_cb(id, watch_block);
	qemu_plugin_register_atexit_cb(id, report, NULL);
	return 0;
}
