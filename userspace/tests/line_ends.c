// SPDX-License-Identifier: GPL-2.0
/*
 * Converts pictures whose every line begins or ends at a page that is not
 * mapped, so that touching a byte outside them is a crash.
 */
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "codec/core/convert.h"

#define LINES 4
#define PLANES 3
#define MAX_WIDTH 140

/* Every other page can be used, from the one returned on. */
static u8 *map_lines(size_t page)
{
	u8 *pages = mmap(NULL, (2 * PLANES * LINES + 1) * page, PROT_NONE,
			 MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (pages == MAP_FAILED)
		return NULL;
	for (int i = 0; i < PLANES * LINES; i++)
		if (mprotect(pages + (2 * i + 1) * page, page,
			     PROT_READ | PROT_WRITE))
			return NULL;
	return pages + page;
}

static struct kavc_picture place(u8 *lines, size_t page,
				 enum kavc_layout layout, u32 width,
				 bool at_end)
{
	struct kavc_picture picture = { layout, width, LINES };

	for (int i = 0; i < PLANES; i++) {
		size_t bytes = width * kavc_layout_pixel_bytes(layout);

		if (i && layout == KAVC_LAYOUT_I420)
			bytes /= 2;
		picture.stride[i] = 2 * page;
		picture.plane[i] = lines + 2 * page * LINES * i +
				   (at_end ? page - bytes : 0);
	}
	return picture;
}

static int convert(u8 *const *lines, size_t page, enum kavc_layout layout,
		   u32 width, bool at_end)
{
	const struct kavc_colour colour = { .matrix = KAVC_MATRIX_BT601 };
	const enum kavc_cpu cpus[] = { KAVC_CPU_SCALAR, kavc_cpu_best() };
	struct kavc_picture own = place(lines[0], page, KAVC_LAYOUT_NV12, width,
					at_end);
	struct kavc_picture other = place(lines[1], page, layout, width,
					  at_end);

	if (!kavc_picture_holds(&other, width, LINES))
		return 0;
	for (int i = 0; i < 2; i++) {
		kavc_convert_picture(cpus[i], &own, &other, &colour);
		if (kavc_picture_takes(&other, width, LINES))
			kavc_convert_picture(cpus[i], &other, &own, NULL);
	}
	return 1;
}

int main(void)
{
	size_t page = sysconf(_SC_PAGESIZE);
	u8 *lines[] = { map_lines(page), map_lines(page) };
	int count = 0;

	if (!lines[0] || !lines[1]) {
		perror("line_ends");
		return 1;
	}
	for (int layout = 0; layout <= KAVC_LAYOUT_XBGR; layout++)
		for (u32 width = 2; width <= MAX_WIDTH; width += 2)
			count += convert(lines, page, layout, width, false) +
				 convert(lines, page, layout, width, true);
	printf("%d pictures\n", count);
	return 0;
}
