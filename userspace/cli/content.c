// SPDX-License-Identifier: GPL-2.0
/* Tells what an input holds from its first bytes. */
#include <string.h>
#include <sys/param.h>

#include "content.h"
#include "report.h"
#include "y4m.h"

/* Enough for each mark that has a fixed place. */
#define MARK_BYTES 12

/* ISO/IEC 13818-1, 2.4.3.2. Camcorders put four bytes before each packet. */
#define TS_PACKET 188
#define M2TS_PACKET 192
#define TS_SYNC 0x47
#define TS_ADAPTATION_CONTROL 0x30
#define TS_FEWEST_PACKETS 3
#define TS_ENOUGH_PACKETS 5

/* ISO/IEC 13818-1, 2.5.3.3. Discs and recorders write packs of 2048 bytes. */
#define PACK_CODE "\0\0\1\xba"
#define PACK_HEADER 14
#define PACK_SEARCH_BYTES (2048 + PACK_HEADER + 3)

/* A capture may begin some seconds before its first headers. */
#define SEARCH_BYTES (4 * 1024 * 1024)

static bool has_bytes(const struct kavc_input *input, const char *bytes,
		      size_t size)
{
	return input->size >= size && !memcmp(input->data, bytes, size);
}

/* QuickTime's files need not begin with ftyp. */
static bool has_old_box(const struct kavc_input *input)
{
	static const char *const types[] = { "moov", "mdat", "wide", "free",
					     "skip" };

	for (size_t i = 0; i < KAVC_COUNT(types); i++)
		if (kavc_input_has(input, 4, types[i]))
			return true;
	return false;
}

static enum kavc_container_id branded_container(const struct kavc_input *input)
{
	if (kavc_input_has(input, 8, "qt"))
		return KAVC_MOV;
	return kavc_input_has(input, 8, "3g") ? KAVC_3GP : KAVC_MP4;
}

static const struct kavc_container *
marked_container(const struct kavc_input *input, bool wary)
{
	if (kavc_input_has(input, 4, "ftyp") && (!wary || !input->data[0]))
		return &kavc_containers[branded_container(input)];
	if (!wary && has_old_box(input))
		return &kavc_containers[KAVC_MOV];
	if (kavc_input_has(input, 0, "\x1a\x45\xdf\xa3"))
		return &kavc_containers[KAVC_MATROSKA];
	if (kavc_input_has(input, 0, "RIFF") &&
	    kavc_input_has(input, 8, "AVI "))
		return &kavc_containers[KAVC_AVI];
	if (kavc_input_has(input, 0, "FLV\1"))
		return &kavc_containers[KAVC_FLV];
	if (has_bytes(input, PACK_CODE, 4))
		return &kavc_containers[KAVC_PS];
	return NULL;
}

static bool has_packets(const struct kavc_input *input, size_t at, size_t step,
			bool wary)
{
	bool has_table = false;
	int count = 0;

	for (; count < TS_ENOUGH_PACKETS && at + 4 <= input->size; at += step) {
		const u8 *header = input->data + at;

		if (header[0] != TS_SYNC ||
		    !(header[3] & TS_ADAPTATION_CONTROL))
			return false;
		/* The program table starts in a packet whose PID is 0. */
		has_table |= header[1] == 0x40 && !header[2];
		count++;
	}
	return count >= TS_FEWEST_PACKETS && (has_table || !wary);
}

/* A recording may begin inside a packet. */
static bool is_transport_stream(const struct kavc_input *input, bool wary)
{
	for (size_t at = 0; at < M2TS_PACKET; at++)
		if (has_packets(input, at, TS_PACKET, wary) ||
		    has_packets(input, at, M2TS_PACKET, wary))
			return true;
	return false;
}

/* Or inside a pack. */
static bool is_program_stream(const struct kavc_input *input)
{
	size_t size = MIN(input->size, PACK_SEARCH_BYTES);
	const u8 *pack = memmem(input->data, size, PACK_CODE, 4);

	return pack && pack + PACK_HEADER + 3 <= input->data + size &&
	       !memcmp(pack + PACK_HEADER, "\0\0\1", 3);
}

static int find_container(struct kavc_input *input, bool wary,
			  const struct kavc_container **container)
{
	*container = marked_container(input, wary);
	/* A JPEG's segments may hold anything. */
	if (*container || kavc_sniff_start(input->data, input->size).known)
		return KAVC_DONE;
	/* A live source of frames may have no more to give as yet. */
	if (!wary && !kavc_begins_stream(input->data, input->size) &&
	    kavc_input_want(input, (TS_ENOUGH_PACKETS + 1) * M2TS_PACKET))
		return KAVC_FAILED;
	if (is_transport_stream(input, wary))
		*container = &kavc_containers[KAVC_TS];
	else if (!wary && is_program_stream(input))
		*container = &kavc_containers[KAVC_PS];
	return KAVC_DONE;
}

static int search_ahead(struct kavc_input *input, struct kavc_scent *scent)
{
	for (;;) {
		*scent = kavc_sniff_start(input->data, input->size);
		if (!kavc_scent_found(*scent))
			*scent = kavc_sniff_headers(input->data, input->size);
		if (kavc_scent_found(*scent) || input->ended ||
		    input->size >= SEARCH_BYTES)
			return KAVC_DONE;
		/* The next bytes may be all that a live source has for now. */
		if (kavc_input_want(input, input->size + 1) ||
		    kavc_input_gather(input,
				      MIN(2 * input->size, SEARCH_BYTES)))
			return KAVC_FAILED;
	}
}

static int find_stream(struct kavc_input *input, enum kavc_expectation expected,
		       struct kavc_scent *scent)
{
	if (expected == KAVC_EXPECT_NAMED)
		return KAVC_DONE;
	if (expected == KAVC_EXPECT_RAW) {
		if (kavc_begins_stream(input->data, input->size))
			*scent = kavc_sniff_headers(input->data, input->size);
	} else if (search_ahead(input, scent)) {
		return KAVC_FAILED;
	}
	if (scent->foreign)
		return kavc_failed(
			"%s is %s, which kavc does not decode; " KAVC_FOREIGN_ADVICE,
			input->name, scent->foreign);
	return KAVC_DONE;
}

int kavc_recognise(struct kavc_input *input, enum kavc_expectation expected,
		   struct kavc_content *content)
{
	bool coded = expected == KAVC_EXPECT_CODED ||
		     expected == KAVC_EXPECT_NAMED;

	*content = (struct kavc_content){ KAVC_CONTENT_Y4M };
	if (kavc_input_want(input, MARK_BYTES))
		return KAVC_FAILED;
	if (kavc_input_has(input, 0, KAVC_Y4M_MAGIC))
		return KAVC_DONE;
	if (find_container(input, expected == KAVC_EXPECT_RAW,
			   &content->container))
		return KAVC_FAILED;
	if (!content->container &&
	    find_stream(input, expected, &content->scent))
		return KAVC_FAILED;
	coded |= content->container || content->scent.known;
	content->kind = coded ? KAVC_CONTENT_CODED : KAVC_CONTENT_RAW;
	return KAVC_DONE;
}
