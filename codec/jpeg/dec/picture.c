// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A picture's memory, and the task that takes it through its passes. */
#include "codec/jpeg/dec/picture.h"

#define CACHE_LINE 64
#define SECTIONS_PER_TASK 16
#define FIRST_CAPACITY (64 * 1024)
/* The longest codes take 208 bytes, and an interval's header and padding 5. */
#define MAX_BLOCK_BYTES 256

static size_t count_blocks(const struct kavc_jpeg_plane *plane)
{
	return plane->width_blocks * plane->height_blocks;
}

static void size_plane(struct kavc_jpeg_plane *plane,
		       const struct kavc_jpeg_frame *frame, int index)
{
	const struct kavc_jpeg_component *luma = frame->components;
	const struct kavc_jpeg_component *own = luma + index;
	int width_mcus = DIV_ROUND_UP(frame->width, 8 * luma->across);
	int height_mcus = DIV_ROUND_UP(frame->height, 8 * luma->down);

	plane->width = DIV_ROUND_UP(frame->width * own->across, luma->across);
	plane->height = DIV_ROUND_UP(frame->height * own->down, luma->down);
	plane->width_blocks = ALIGN(width_mcus * own->across, 2);
	plane->height_blocks = height_mcus * own->down;
	/* An odd number of cache lines spreads a block over all sets. */
	plane->stride = ALIGN(8 * plane->width_blocks, CACHE_LINE) | CACHE_LINE;
}

/* Returns the bytes that the planes take, and places them if there is @memory. */
static size_t lay_out(struct kavc_jpeg_picture *picture, u8 *memory)
{
	size_t used = 0;
	int c;

	for (c = 0; c < picture->frame.count; c++) {
		struct kavc_jpeg_plane *plane = &picture->planes[c];
		size_t blocks, coefs, masks;

		size_plane(plane, &picture->frame, c);
		blocks = picture->frame.progressive ? count_blocks(plane) : 0;
		coefs = used + 8 * plane->height_blocks * plane->stride;
		masks = coefs + blocks * KAVC_COEFFICIENTS * sizeof(s16);
		if (memory) {
			plane->samples = memory + used;
			plane->coefs = (s16 *)(memory + coefs);
			plane->masks = (u64 *)(memory + masks);
		}
		used = ALIGN(masks + blocks * sizeof(u64), CACHE_LINE);
	}
	return used;
}

static bool same_layout(const struct kavc_jpeg_frame *a,
			const struct kavc_jpeg_frame *b)
{
	return a->width == b->width && a->height == b->height &&
	       a->chroma == b->chroma && a->progressive == b->progressive &&
	       a->components[0].across == b->components[0].across &&
	       a->components[0].down == b->components[0].down;
}

static void free_buffers(struct kavc_jpeg_picture *picture)
{
	struct kavc_host *host = picture->scheduler->host;

	kavc_free(host, picture->memory, picture->memory_size);
	kavc_free(host, picture->data, picture->capacity);
	picture->memory = NULL;
	picture->data = NULL;
	picture->capacity = 0;
}

bool kavc_jpeg_prepare_picture(struct kavc_jpeg_picture *picture,
			       const struct kavc_jpeg_frame *frame)
{
	if (!same_layout(&picture->frame, frame))
		free_buffers(picture);
	picture->frame = *frame;
	picture->size = 0;
	picture->scan_count = 0;
	picture->scans_begun = 0;
	picture->info = (struct kavc_frame_info){ .key = true };
	picture->damage = NULL;
	picture->done = false;
	if (!picture->memory) {
		picture->memory_size = lay_out(picture, NULL);
		picture->memory = kavc_alloc(picture->scheduler->host,
					     picture->memory_size);
		lay_out(picture, picture->memory);
	}
	return picture->memory && !kavc_jpeg_reserve(picture, 0);
}

void kavc_jpeg_free_picture(struct kavc_jpeg_picture *picture)
{
	free_buffers(picture);
	kavc_free(picture->scheduler->host, picture, sizeof(*picture));
}

static u32 max_capacity(const struct kavc_jpeg_picture *picture)
{
	size_t bytes = 4 * FIRST_CAPACITY;
	int c;

	for (c = 0; c < picture->frame.count; c++)
		bytes += MAX_BLOCK_BYTES * count_blocks(&picture->planes[c]);
	return min_t(size_t, bytes, KAVC_BITS_MAX_SIZE);
}

int kavc_jpeg_reserve(struct kavc_jpeg_picture *picture, u32 bytes)
{
	struct kavc_host *host = picture->scheduler->host;
	u32 needed = picture->size + bytes + KAVC_BITS_PADDING, capacity, at;
	u8 *data;

	if (needed <= picture->capacity)
		return 0;
	capacity = kavc_min(kavc_max(2 * needed, FIRST_CAPACITY),
			    max_capacity(picture));
	if (needed > capacity)
		return -EFBIG;
	data = kavc_alloc(host, capacity);
	if (!data)
		return -ENOMEM;
	for (at = 0; at < picture->size; at += KAVC_BYTES_PER_YIELD) {
		memcpy(data + at, picture->data + at,
		       kavc_min(picture->size - at, KAVC_BYTES_PER_YIELD));
		kavc_yield();
	}
	kavc_free(host, picture->data, picture->capacity);
	picture->data = data;
	picture->capacity = capacity;
	return 0;
}

static u32 count_mbs(const struct kavc_jpeg_picture *picture)
{
	return picture->format.coded_width * picture->format.coded_height / 256;
}

/* MCUs need not be macroblocks, so this goes by the share that the worst scan lost. */
static void count_losses(struct kavc_jpeg_picture *picture)
{
	const struct kavc_jpeg_pass *pass = &picture->pass;
	u32 mcus = pass->width * pass->height;
	u32 *concealed = &picture->info.stats.concealed_mbs;

	*concealed =
		kavc_max(*concealed,
			 div_u64((u64)pass->lost_mcus * count_mbs(picture) +
					 mcus - 1,
				 mcus));
}

/* Returns false after the last. */
static bool begin_next_pass(struct kavc_jpeg_picture *picture)
{
	int index = picture->scans_begun++;
	int component = index - picture->scan_count;

	if (index)
		count_losses(picture);
	if (component < 0)
		kavc_jpeg_begin_scan(picture, &picture->scans[index]);
	else if (picture->frame.progressive && component < picture->frame.count)
		kavc_jpeg_begin_transform(picture, component);
	else
		return false;
	return true;
}

static void finish(struct kavc_jpeg_picture *picture)
{
	struct kavc_host *host = picture->scheduler->host;
	struct kavc_picture_stats *stats = &picture->info.stats;

	stats->intra_mbs = count_mbs(picture) - stats->concealed_mbs;
	picture->info.damaged = picture->damage;
	/* Pairs with the acquire in kavc_jpeg_is_done(). */
	smp_store_release(&picture->done, true);
	kavc_wake_client(host);
}

static void run_picture(struct kavc_task *task)
{
	struct kavc_jpeg_picture *picture =
		container_of(task, struct kavc_jpeg_picture, task);
	const struct kavc_jpeg_pass *pass = &picture->pass;
	int i;

	for (i = 0; i < SECTIONS_PER_TASK; i++) {
		if (pass->y == pass->height && !begin_next_pass(picture)) {
			finish(picture);
			return;
		}
		kavc_section_begin(picture->cpu);
		kavc_dispatch(picture->cpu, kavc_jpeg_continue_pass, picture);
		kavc_section_end(picture->cpu);
		kavc_yield();
	}
	kavc_task_submit(picture->scheduler, task);
}

/* A scan without data conceals its component. */
static void add_empty_scan(struct kavc_jpeg_picture *picture, int component)
{
	struct kavc_jpeg_scan *scan = &picture->scans[picture->scan_count++];

	memset(scan, 0, sizeof(*scan));
	scan->count = 1;
	scan->components[0] = component;
}

void kavc_jpeg_submit_picture(struct kavc_jpeg_picture *picture, u32 begun)
{
	int c;

	for (c = 0; c < picture->frame.count; c++) {
		if (begun & BIT(c))
			continue;
		kavc_jpeg_note_damage(&picture->damage,
				      "a component has no scan");
		picture->info.stats.concealed_mbs = count_mbs(picture);
		/* Progressive coefficients are grey as they are. */
		if (!picture->frame.progressive)
			add_empty_scan(picture, c);
	}
	memset(picture->data + picture->size, 0, KAVC_BITS_PADDING);
	picture->task.run = run_picture;
	kavc_task_submit(picture->scheduler, &picture->task);
}
