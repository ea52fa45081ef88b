// SPDX-License-Identifier: GPL-2.0
/*
 * Tries the nodes hard, in a guest. guest/test_robustness.py runs it in a folder
 * with healthy.264, healthy.yuv and seeds, and judges the counts that it prints.
 * A seed fixes each thread's choices, but not how the threads interleave.
 */
#include <stdio.h>
#include <stdlib.h>

#include "healthy.h"
#include "modes.h"

static const char usage[] =
	"Usage: exerciser ioctls SEED COUNT   random calls from several threads\n"
	"       exerciser damage SEED COUNT   damaged streams\n"
	"       exerciser poison SEED COUNT   those, amid poisoned memory\n"
	"       exerciser starve              each allocation fails in turn\n";

int main(int argc, char **argv)
{
	u32 seed = argc == 4 ? strtoul(argv[2], NULL, 0) : 0;
	u32 total = argc == 4 ? strtoul(argv[3], NULL, 0) : 0;
	const char *mode = argc > 1 ? argv[1] : "";
	bool ioctls = total && !strcmp(mode, "ioctls");
	bool damage = total && !strcmp(mode, "damage");
	bool poison = total && !strcmp(mode, "poison");
	bool starve = argc == 2 && !strcmp(mode, "starve");

	if (!ioctls && !damage && !poison && !starve) {
		fputs(usage, stderr);
		return 2;
	}

	start_watchdog();
	find_plane_api();
	load_healthy_clip();
	load_seeds();
	if (starve) {
		fail_each_allocation();
	} else if (poison) {
		look_for_poison(seed, total);
	} else {
		start_bystanders();
		if (ioctls)
			make_random_calls(seed, total, NULL);
		else
			decode_damaged_streams(seed, total);
		stop_bystanders();
	}
	print_counters();
	return 0;
}
