// SPDX-License-Identifier: GPL-2.0
/*
 * Makes calls of the seam, one for each letter of its argument, so that
 * test_host.py can see which sequences the host puts up with.
 */
#include <stdio.h>
#include <stdlib.h>

#include "codec/include/platform.h"
#include "userspace/host/host.h"

#define BLOCK 1000

int main(int argc, char **argv)
{
	const struct kavc_host_config config = {
		.memory_limit = 2 * BLOCK,
		.failing_alloc = 5,
		.shuffle_seed = 1,
	};
	struct kavc_host *host = kavc_host_create(&config);
	void *blocks[16] = {};
	unsigned int count = 0;

	for (const char *call = argc > 1 ? argv[1] : ""; *call; call++) {
		if (*call == '(') {
			kavc_simd_begin();
		} else if (*call == ')') {
			kavc_simd_end();
		} else if (*call == '[') {
			kavc_lock(host);
		} else if (*call == ']') {
			kavc_unlock(host);
		} else if (*call == 'y') {
			kavc_yield();
		} else if (*call == 'w') {
			kavc_wake_worker(host);
		} else if (*call == 'p') {
			printf("%u", kavc_pick_task(host, 3));
		} else if (*call == 'a') {
			blocks[count % 16] = kavc_alloc(host, BLOCK);
			putchar(blocks[count++ % 16] ? '+' : '-');
		} else if (*call == 'f') {
			kavc_free(host, blocks[--count % 16], BLOCK);
		}
	}
	kavc_host_destroy(host);
	return EXIT_SUCCESS;
}
