// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Takes a pass through its MCUs, built once for each instruction set. */
#include "codec/dct/dsp/transform.h"
#include "codec/jpeg/dec/blocks.h"
#include "codec/jpeg/dec/observe.h"

/* Work is counted in the time that a bit takes to parse. */
#define SECTION_WORK 32768
#define BLOCK_WORK 32

static __always_inline void read_block(struct kavc_bit_reader *bits,
				       struct kavc_jpeg_member *member,
				       s16 *block,
				       enum kavc_jpeg_pass_kind kind)
{
	if (kind == KAVC_JPEG_SEQUENTIAL) {
		block[0] = read_dc(bits, member) + KAVC_JPEG_LEVEL_SHIFT;
		read_ac(bits, member, block, 1, KAVC_COEFFICIENTS - 1, NULL);
	} else if (kind == KAVC_JPEG_FIRST_DC) {
		block[0] = read_dc(bits, member);
	} else {
		block[0] += member->order[0].step & -kavc_read_flag(bits);
	}
}

/* The member's blocks in MCU @x of row @y of its coefficients. */
static __always_inline void read_member(struct kavc_bit_reader *bits,
					struct kavc_jpeg_member *member, int x,
					int y, enum kavc_jpeg_pass_kind kind)
{
	s16 *row = member->coefs + y * member->down * member->row_size +
		   x * member->across * KAVC_COEFFICIENTS;
	int i, j;

	for (j = 0; j < member->down; j++, row += member->row_size)
		for (i = 0; i < member->across; i++)
			read_block(bits, member, row + i * KAVC_COEFFICIENTS,
				   kind);
}

/* This and its like return how many of @count MCUs were sound. */
static __always_inline int read_mcus(struct kavc_jpeg_pass *pass, int x, int y,
				     int count, enum kavc_jpeg_pass_kind kind)
{
	struct kavc_bit_reader bits = pass->bits;
	int done, i;

	for (done = 0; done < count; done++) {
		for (i = 0; i < pass->count; i++)
			read_member(&bits, &pass->members[i], x + done, y,
				    kind);
		if (!kavc_bits_ok(&bits))
			break;
	}
	pass->bits.position = bits.position;
	return done;
}

static noinline int read_sequential(struct kavc_jpeg_pass *pass, int count)
{
	return read_mcus(pass, pass->x % KAVC_JPEG_STRIP_MCUS, 0, count,
			 KAVC_JPEG_SEQUENTIAL);
}

static noinline int read_dc_band(struct kavc_jpeg_pass *pass, int count)
{
	if (pass->kind == KAVC_JPEG_FIRST_DC)
		return read_mcus(pass, pass->x, pass->y, count,
				 KAVC_JPEG_FIRST_DC);
	return read_mcus(pass, pass->x, pass->y, count, KAVC_JPEG_REFINE_DC);
}

static noinline int read_ac_band(struct kavc_jpeg_pass *pass, int count)
{
	const struct kavc_jpeg_member *member = pass->members;
	size_t index = pass->y * member->plane->width_blocks + pass->x;
	s16 *block = member->coefs + index * KAVC_COEFFICIENTS;
	int first = pass->scan->first, last = pass->scan->last, done;
	u64 band = (2 * BIT_ULL(last)) - BIT_ULL(first);
	bool refines = pass->kind == KAVC_JPEG_REFINE_AC;
	u64 *masks = member->plane->masks + index;
	struct kavc_bit_reader bits = pass->bits;
	u32 eob_run = pass->eob_run;

	for (done = 0; done < count; done++, block += KAVC_COEFFICIENTS) {
		u64 mask = masks[done];

		if (eob_run) {
			eob_run--;
			if (refines)
				correct(&bits, member, block, mask & band);
		} else if (refines) {
			eob_run = refine_ac(&bits, member, block, band, &mask);
		} else {
			eob_run = read_eob_run(&bits,
					       read_ac(&bits, member, block,
						       first, last, &mask));
		}
		masks[done] = mask;
		if (!kavc_bits_ok(&bits))
			break;
	}
	pass->bits.position = bits.position;
	pass->eob_run = eob_run;
	return done;
}

/* An odd @count takes one more block along, which is padding. */
static noinline void transform_blocks(const struct kavc_jpeg_plane *plane,
				      s16 *coefs, int x, int y, int count)
{
	ptrdiff_t stride = plane->stride;
	u8 *to = plane->samples + 8 * (y * stride + x);
	int i;

	for (i = 0; i < count; i += 2)
		kavc_idct_put(to + 8 * i, stride, coefs + i * KAVC_COEFFICIENTS,
			      KAVC_SIDE_BY_SIDE);
}

/* For the strip that ends before the current MCU. */
static void transform_strip(struct kavc_jpeg_pass *pass)
{
	int x = (pass->x - 1) / KAVC_JPEG_STRIP_MCUS * KAVC_JPEG_STRIP_MCUS;
	int i, row;

	for (i = 0; i < pass->count; i++) {
		const struct kavc_jpeg_member *member = &pass->members[i];

		for (row = 0; row < member->down; row++)
			transform_blocks(member->plane,
					 member->coefs + row * member->row_size,
					 x * member->across,
					 pass->y * member->down + row,
					 (pass->x - x) * member->across);
	}
	if (pass->lost_in_strip)
		kavc_jpeg_conceal_strip(pass, x);
}

static void transform_progressive(struct kavc_jpeg_pass *pass, int count)
{
	const struct kavc_jpeg_plane *plane = pass->members[0].plane;
	size_t index = pass->y * plane->width_blocks + pass->x;
	s16 *coefs = plane->coefs + index * KAVC_COEFFICIENTS;
	int i;

	for (i = 0; i < count; i++) {
		coefs[i * KAVC_COEFFICIENTS] += KAVC_JPEG_LEVEL_SHIFT;
		plane->masks[index + i] = 0;
	}
	transform_blocks(plane, coefs, pass->x, pass->y, count);
}

/* Reads or loses @count MCUs of one strip and interval. Returns their bits. */
static u32 read_run(struct kavc_jpeg_picture *picture, int count)
{
	struct kavc_jpeg_pass *pass = &picture->pass;
	u32 start = pass->bits.position;
	int sound;

	if (pass->lost)
		sound = 0;
	else if (pass->kind == KAVC_JPEG_SEQUENTIAL)
		sound = read_sequential(pass, count);
	else if (pass->scan->first)
		sound = read_ac_band(pass, count);
	else
		sound = read_dc_band(pass, count);

	if (kavc_is_observed(&picture->ledger) && sound)
		kavc_jpeg_see_mcu(picture, pass->bits.position - start);
	pass->left -= count;
	if (unlikely(sound < count)) {
		kavc_jpeg_note_damage(&picture->damage,
				      pass->bits.position > pass->bits.end ?
					      "a scan is cut short" :
					      "a scan has an invalid code");
		pass->lost = true;
		pass->lost_mcus += count - sound;
		pass->lost_in_strip |= (BIT(count) - BIT(sound))
				       << pass->x % KAVC_JPEG_STRIP_MCUS;
	} else if (!pass->left) {
		kavc_jpeg_end_interval(picture);
	}
	return pass->bits.position - start;
}

static void move_on(struct kavc_jpeg_pass *pass, int count)
{
	pass->x += count;
	if (pass->x % KAVC_JPEG_STRIP_MCUS && pass->x < pass->width)
		return;
	if (pass->kind == KAVC_JPEG_SEQUENTIAL)
		transform_strip(pass);
	pass->lost_in_strip = 0;
	if (pass->x == pass->width) {
		pass->x = 0;
		pass->y++;
	}
}

void KAVC_ISA(kavc_jpeg_continue_pass)(struct kavc_jpeg_picture *picture)
{
	struct kavc_jpeg_pass *pass = &picture->pass;
	u32 work = 0;

	while (work < SECTION_WORK && pass->y < pass->height) {
		int count = kavc_min(pass->width - pass->x,
				     KAVC_JPEG_STRIP_MCUS -
					     pass->x % KAVC_JPEG_STRIP_MCUS);

		if (pass->kind == KAVC_JPEG_TRANSFORM) {
			transform_progressive(pass, count);
		} else if (pass->left) {
			count = kavc_is_observed(&picture->ledger) ?
					1 :
					kavc_min(count, pass->left);
			work += read_run(picture, count);
		} else {
			kavc_jpeg_begin_interval(picture);
			work += BLOCK_WORK;
			continue;
		}
		work += count * pass->mcu_blocks * BLOCK_WORK;
		move_on(pass, count);
	}
}
