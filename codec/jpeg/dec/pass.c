// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Sets a pass up, finds each restart interval's data, and conceals. */
#include "codec/jpeg/dec/picture.h"

#define GREY 128
/* Cameras leave a few bytes after an interval's last MCU. */
#define STRAY_BYTES 8

static void build_lookup(u32 *lookup, u32 capacity,
			 const struct kavc_jpeg_huffman *table, int symbols)
{
	struct kavc_jpeg_code code = { 0 };
	struct kavc_vlc_builder builder;

	kavc_vlc_begin(&builder, lookup, capacity, KAVC_JPEG_ROOT_BITS,
		       KAVC_JPEG_LONGEST_CODE);
	/* A code that is left out is damage if it is met. */
	while (kavc_jpeg_next_code(table, &code))
		if (code.symbol < symbols)
			kavc_vlc_add(&builder, code.bits, code.length,
				     (code.symbol >> 4) << 8 |
					     (code.symbol & 15));
}

static void set_lookups(struct kavc_jpeg_pass *pass, int index)
{
	const struct kavc_jpeg_huffman *tables = pass->scan->tables[index];
	struct kavc_jpeg_member *member = &pass->members[index];

	if (index && !memcmp(tables, pass->scan->tables[index - 1],
			     sizeof(pass->scan->tables[0]))) {
		memcpy(member->lookups, member[-1].lookups,
		       sizeof(member->lookups));
		return;
	}
	member->lookups[KAVC_JPEG_DC] = pass->dc_lookups[index];
	member->lookups[KAVC_JPEG_AC] = pass->ac_lookups[index];
	build_lookup(pass->dc_lookups[index], ARRAY_SIZE(pass->dc_lookups[0]),
		     &tables[KAVC_JPEG_DC], KAVC_JPEG_DC_SYMBOLS);
	build_lookup(pass->ac_lookups[index], ARRAY_SIZE(pass->ac_lookups[0]),
		     &tables[KAVC_JPEG_AC], KAVC_JPEG_SYMBOLS);
}

static void set_order(struct kavc_jpeg_member *member, int shift)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(member->order); i++) {
		int k = kavc_min(i, KAVC_COEFFICIENTS - 1);

		member->order[i].place = kavc_dct_scans[KAVC_SCAN_ZIGZAG][k];
		member->order[i].step = member->plane->steps[k] << shift;
	}
}

/* Alone in a pass, a component has MCUs of one block (A.2.2). */
static void begin_pass(struct kavc_jpeg_picture *picture, const u8 *components,
		       int count)
{
	struct kavc_jpeg_pass *pass = &picture->pass;
	const struct kavc_jpeg_member *first = pass->members;
	int i;

	pass->count = count;
	pass->mcu_blocks = 0;
	for (i = 0; i < count; i++) {
		const struct kavc_jpeg_component *component =
			&picture->frame.components[components[i]];
		struct kavc_jpeg_member *member = &pass->members[i];

		member->plane = &picture->planes[components[i]];
		member->across = count > 1 ? component->across : 1;
		member->down = count > 1 ? component->down : 1;
		if (picture->frame.progressive) {
			member->coefs = member->plane->coefs;
			member->row_size = member->plane->width_blocks *
					   KAVC_COEFFICIENTS;
		} else {
			const int size = KAVC_JPEG_STRIP_MCUS *
					 KAVC_COEFFICIENTS;

			member->coefs = pass->strip + pass->mcu_blocks * size;
			member->row_size = member->across * size;
		}
		pass->mcu_blocks += member->across * member->down;
	}
	pass->width = DIV_ROUND_UP(first->plane->width, 8 * first->across);
	pass->height = DIV_ROUND_UP(first->plane->height, 8 * first->down);
	pass->x = 0;
	pass->y = 0;
	pass->lost_mcus = 0;
}

void kavc_jpeg_begin_scan(struct kavc_jpeg_picture *picture,
			  const struct kavc_jpeg_scan *scan)
{
	struct kavc_jpeg_pass *pass = &picture->pass;
	int i;

	begin_pass(picture, scan->components, scan->count);
	if (!picture->frame.progressive)
		pass->kind = KAVC_JPEG_SEQUENTIAL;
	else if (scan->first)
		pass->kind = scan->refines ? KAVC_JPEG_REFINE_AC :
					     KAVC_JPEG_FIRST_AC;
	else
		pass->kind = scan->refines ? KAVC_JPEG_REFINE_DC :
					     KAVC_JPEG_FIRST_DC;
	pass->scan = scan;
	pass->next_interval = scan->begin;
	pass->next_number = KAVC_JPEG_FIRST_NUMBER;
	pass->left = 0;
	for (i = 0; i < scan->count; i++) {
		set_lookups(pass, i);
		set_order(&pass->members[i], scan->shift);
	}
}

void kavc_jpeg_begin_transform(struct kavc_jpeg_picture *picture, int component)
{
	struct kavc_jpeg_pass *pass = &picture->pass;
	u8 index = component;

	begin_pass(picture, &index, 1);
	pass->kind = KAVC_JPEG_TRANSFORM;
	/* Interleaved scans also fill the padding, which must be zeroed again. */
	pass->width = pass->members[0].plane->width_blocks;
	pass->height = pass->members[0].plane->height_blocks;
}

static u32 size_at(const struct kavc_jpeg_picture *picture, u32 offset)
{
	return kavc_load32(picture->data + offset) &
	       (BIT(KAVC_JPEG_NUMBER_SHIFT) - 1);
}

static u32 number_at(const struct kavc_jpeg_picture *picture, u32 offset)
{
	if (offset >= picture->pass.scan->end)
		return KAVC_JPEG_NO_NUMBER;
	return kavc_load32(picture->data + offset) >> KAVC_JPEG_NUMBER_SHIFT;
}

/*
 * Where an interval has the wrong number, the one after it tells why: a marker
 * too many, a marker that has changed, or else intervals that are missing.
 */
void kavc_jpeg_begin_interval(struct kavc_jpeg_picture *picture)
{
	struct kavc_jpeg_pass *pass = &picture->pass;
	u32 at = pass->next_interval, wanted = pass->next_number;
	u32 next = (wanted + 1) % KAVC_JPEG_RESTART_NUMBERS;
	u32 mcus = (pass->height - pass->y) * pass->width - pass->x;
	int i;

	pass->lost = true;
	if (at < pass->scan->end) {
		u32 size = size_at(picture, at),
		    number = number_at(picture, at);
		u32 after = at + KAVC_JPEG_INTERVAL_HEADER + size;

		if (number == KAVC_JPEG_NO_NUMBER ||
		    (number != wanted && number_at(picture, after) == wanted)) {
			pass->next_interval = after;
			return;
		}
		if (number == wanted || number_at(picture, after) == next) {
			kavc_bits_init(&pass->bits,
				       picture->data + after - size, size);
			pass->next_interval = after;
			pass->lost = false;
		}
	}
	if (pass->lost)
		kavc_jpeg_note_damage(&picture->damage,
				      "a part of a scan is missing");
	pass->left = kavc_min(pass->scan->restart_interval ?: mcus, mcus);
	pass->next_number = next;
	pass->eob_run = 0;
	for (i = 0; i < pass->count; i++)
		pass->members[i].dc = 0;
}

void kavc_jpeg_end_interval(struct kavc_jpeg_picture *picture)
{
	const struct kavc_bit_reader *bits = &picture->pass.bits;
	u32 used = DIV_ROUND_UP(bits->position, 8);

	if (bits->size - used <= STRAY_BYTES)
		return;
	/* Zeros are padding, unless they have also been taken for the last blocks. */
	if (kavc_load64(bits->data + used))
		kavc_jpeg_note_damage(&picture->damage,
				      "a scan has more data than blocks");
	else if (used >= sizeof(u64) &&
		 !kavc_load64(bits->data + used - sizeof(u64)))
		kavc_jpeg_note_damage(&picture->damage, "a scan is cut short");
}

/* Draws the line above a block down through it. */
static void conceal_block(const struct kavc_jpeg_plane *plane, int x, int y)
{
	u8 *to = plane->samples + 8 * (y * plane->stride + x);
	u64 line = y ? kavc_load64(to - plane->stride) :
		       GREY * 0x0101010101010101ULL;
	int i;

	for (i = 0; i < 8; i++)
		kavc_store64(to + i * plane->stride, line);
}

static void conceal_mcu(const struct kavc_jpeg_member *member, int x, int y)
{
	int row, column;

	for (row = 0; row < member->down; row++)
		for (column = 0; column < member->across; column++)
			conceal_block(member->plane,
				      x * member->across + column,
				      y * member->down + row);
}

void kavc_jpeg_conceal_strip(struct kavc_jpeg_pass *pass, int x)
{
	u32 lost;
	int i;

	for (lost = pass->lost_in_strip; lost; lost &= lost - 1)
		for (i = 0; i < pass->count; i++)
			conceal_mcu(&pass->members[i], x + __builtin_ctz(lost),
				    pass->y);
}
