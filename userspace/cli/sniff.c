// SPDX-License-Identifier: GPL-2.0
/*
 * Tells the coded formats apart. Several share the start code 00 00 01 and give
 * the byte after it different meanings, so it takes two units in a row.
 */
#include <string.h>

#include "report.h"
#include "sniff.h"
#include "units.h"

/* Of each unit, this much is looked at. */
#define HEAD 6

#define H263_ENOUGH_PICTURES 3

#define NAL_SPS 7
#define NAL_PPS 8
#define MPEG_USER_DATA 0xb2
#define MPEG2_EXTENSION 0xb5
#define MPEG2_SEQUENCE_EXTENSION 1
#define MPEG2_PICTURE_EXTENSION 8
#define VC1_SEQUENCE 0x0f
#define VC1_ENTRY_POINT 0x0e

#define KNOWN(name) ((struct kavc_scent){ true, KAVC_CODEC_##name })
#define FOREIGN(name) ((struct kavc_scent){ .foreign = name })
#define NOTHING ((struct kavc_scent){})

/**
 * struct trail - what a search has passed
 * @last: the bytes after the last start code, user data apart; or NULL
 * @has_sps: an H.264 sequence parameter set
 * @h263_format: the source format of the last H.263 picture header
 * @h263_pictures: those in a row that have had it
 * @not_h263: bytes that H.263 does not have
 */
struct trail {
	const u8 *last;
	bool has_sps;
	u8 h263_format;
	u32 h263_pictures;
	bool not_h263;
};

/* The source format of H.263 5.1.3 in a plausible picture header, or 0. */
static u8 h263_format(const u8 *head)
{
	u8 format = head[4] >> 2 & 7;

	if (!kavc_is_h263_picture(head) || (head[3] & 3) != 2 || format == 6)
		return 0;
	return format;
}

/* SOI, then a frame header, a table, a comment or an application's segment. */
static bool begins_jpeg(const u8 *head)
{
	return !memcmp(head, "\xff\xd8\xff", 3) && head[3] >= 0xc0 &&
	       (head[3] < 0xd0 || head[3] > 0xda);
}

/* The first segment's length leads to another marker. */
static bool is_jpeg(const u8 *head, size_t size)
{
	size_t next = 4 + (head[4] << 8 | head[5]);

	return begins_jpeg(head) && next >= HEAD && next + 2 <= size &&
	       head[next] == 0xff && head[next + 1] >= 0xc0;
}

/* @last keeps out the slices of MPEG-2, whose codes count its rows. */
static bool is_sps(const u8 *last, const u8 *unit)
{
	/* The values of profile_idc in H.264's Annex A. */
	static const u8 profiles[] = { 44, 66, 77, 88, 100, 110, 122, 244 };

	return (unit[0] & 0x9f) == NAL_SPS && unit[0] & 0x60 &&
	       memchr(profiles, unit[1], sizeof(profiles)) &&
	       (!last || (*last != *unit && *last != *unit - 1));
}

static bool can_precede_vop(u8 code)
{
	return code == KAVC_MPEG4_VOP || code == KAVC_MPEG4_GROUP ||
	       (code >= KAVC_MPEG4_FIRST_VOL && code <= KAVC_MPEG4_LAST_VOL);
}

static struct kavc_scent judge_pair(const u8 *last, const u8 *unit)
{
	u8 extension = *unit == MPEG2_EXTENSION ? unit[1] >> 4 : 0;

	if ((*last == KAVC_MPEG2_SEQUENCE &&
	     extension == MPEG2_SEQUENCE_EXTENSION) ||
	    (*last == KAVC_MPEG2_PICTURE &&
	     extension == MPEG2_PICTURE_EXTENSION))
		return KNOWN(MPEG2);
	if ((*last == KAVC_MPEG4_SEQUENCE && *unit == KAVC_MPEG4_OBJECT) ||
	    (can_precede_vop(*last) && *unit == KAVC_MPEG4_VOP))
		return KNOWN(MPEG4);
	if (*last == KAVC_MPEG2_SEQUENCE && *unit == KAVC_MPEG2_GROUP)
		return FOREIGN("MPEG-1 video");
	/* The NAL headers of a video and a sequence parameter set. */
	if (!memcmp(last, "\x40\x01", 2) && !memcmp(unit, "\x42\x01", 2))
		return FOREIGN("H.265");
	if (*last == VC1_SEQUENCE && *unit == VC1_ENTRY_POINT)
		return FOREIGN("VC-1");
	return NOTHING;
}

static struct kavc_scent pass_start_code(struct trail *trail, const u8 *unit)
{
	const u8 *last = trail->last;

	if (*unit == MPEG_USER_DATA)
		return NOTHING;
	/* With forbidden_zero_bit. */
	if (trail->has_sps && (*unit & 0x9f) == NAL_PPS)
		return KNOWN(H264);
	trail->has_sps |= is_sps(last, unit);
	trail->last = unit;
	return last ? judge_pair(last, unit) : NOTHING;
}

/*
 * Slices of H.264 with CAVLC hold what looks like H.263's picture headers, but
 * also start codes and escapes, which H.263 cannot.
 */
static void pass_zeros(struct trail *trail, const u8 *head)
{
	u8 format = h263_format(head);

	trail->not_h263 |= head[2] == 1 || (head[2] == 3 && head[3] <= 3);
	if (!format)
		return;
	trail->h263_pictures = format == trail->h263_format ?
				       trail->h263_pictures + 1 :
				       1;
	trail->h263_format = format;
}

static size_t leading_zeros(const u8 *data, size_t size)
{
	static const u8 block[256];
	size_t count = 0;

	while (size - count >= sizeof(block) &&
	       !memcmp(data + count, block, sizeof(block)))
		count += sizeof(block);
	while (count < size && !data[count])
		count++;
	return count;
}

/* From @at on, where a whole head that begins with the two bytes @mark is. */
static const u8 *find_head(const u8 *at, const u8 *end, const char *mark)
{
	return end - at < HEAD ? NULL :
				 memmem(at, end - at - (HEAD - 2), mark, 2);
}

static const u8 *find_jpeg(const u8 *at, const u8 *end)
{
	while ((at = find_head(at, end, "\xff\xd8")) && !is_jpeg(at, end - at))
		at++;
	return at;
}

struct kavc_scent kavc_sniff_headers(const u8 *data, size_t size)
{
	const u8 *jpeg = find_jpeg(data, data + size);
	const u8 *end = jpeg ?: data + size;
	struct kavc_scent scent = NOTHING;
	struct trail trail = {};

	for (; (data = find_head(data, end, "\0\0")); data++) {
		/* Only the last two of a run of zeros can begin anything. */
		data += leading_zeros(data, end - data - (HEAD - 2)) - 2;
		if (data[2] == 1)
			scent = pass_start_code(&trail, data + 3);
		if (kavc_scent_found(scent))
			return scent;
		pass_zeros(&trail, data);
	}
	if (jpeg)
		return KNOWN(JPEG);
	return !trail.not_h263 && trail.h263_pictures >= H263_ENOUGH_PICTURES ?
		       KNOWN(H263) :
		       NOTHING;
}

static const char *foreign_file(const u8 *data, size_t size)
{
	static const struct {
		const char *name;
		size_t offset;
		const char *magic;
	} files[] = {
		{ "PNG", 0, "\x89PNG" },
		{ "GIF", 0, "GIF8" },
		{ "WebP", 8, "WEBP" },
		{ "JPEG 2000", 4, "jP  " },
		{ "JPEG 2000", 0, "\xff\x4f\xff\x51" },
		{ "JPEG XL", 4, "JXL " },
		{ "IVF", 0, "DKIF" },
	};

	for (size_t i = 0; i < KAVC_COUNT(files); i++)
		if (size >= files[i].offset + 4 &&
		    !memcmp(data + files[i].offset, files[i].magic, 4))
			return files[i].name;
	/* The start codes of a picture and of its first group of blocks. */
	if (size >= 7 && !memcmp(data, "\0\1", 2) && data[2] >> 4 == 0 &&
	    !memcmp(data + 4, "\0\1", 2) && data[6] >> 4 == 1)
		return "H.261";
	return NULL;
}

struct kavc_scent kavc_sniff_start(const u8 *data, size_t size)
{
	size_t zeros = leading_zeros(data, size);

	if (size - zeros >= 4 && begins_jpeg(data + zeros))
		return KNOWN(JPEG);
	if (size - zeros >= 3 && zeros >= 2 && h263_format(data + zeros - 2))
		return KNOWN(H263);
	return FOREIGN(foreign_file(data, size));
}

bool kavc_begins_stream(const u8 *data, size_t size)
{
	size_t zeros = leading_zeros(data, size);

	return (zeros >= 2 && zeros < size && data[zeros] == 1) ||
	       kavc_sniff_start(data, size).known;
}
