// SPDX-License-Identifier: GPL-2.0
/* Tells what an input holds from its first bytes. */
#include <string.h>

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

#define NAL_SPS 7
#define NAL_PPS 8

/* A capture may begin some seconds before its first parameter sets. */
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

static const struct kavc_container *
marked_container(const struct kavc_input *input, bool wary)
{
	if (kavc_input_has(input, 4, "ftyp") && (!wary || !input->data[0]))
		return &kavc_containers[kavc_input_has(input, 8, "qt") ?
						KAVC_MOV :
						KAVC_MP4];
	if (!wary && has_old_box(input))
		return &kavc_containers[KAVC_MOV];
	if (kavc_input_has(input, 0, "\x1a\x45\xdf\xa3"))
		return &kavc_containers[KAVC_MATROSKA];
	if (kavc_input_has(input, 0, "RIFF") &&
	    kavc_input_has(input, 8, "AVI "))
		return &kavc_containers[KAVC_AVI];
	if (kavc_input_has(input, 0, "FLV\1"))
		return &kavc_containers[KAVC_FLV];
	if (has_bytes(input, "\0\0\1\xba", 4))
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

static bool has_start_code(const struct kavc_input *input)
{
	return has_bytes(input, "\0\0\1", 3) || has_bytes(input, "\0\0\0\1", 4);
}

/* The values of profile_idc in H.264's Annex A. */
static bool is_profile(u8 idc)
{
	static const u8 profiles[] = { 44, 66, 77, 88, 100, 110, 122, 244 };

	return memchr(profiles, idc, sizeof(profiles));
}

/* An SPS, and a PPS after it. */
static bool has_parameter_sets(const struct kavc_input *input)
{
	const u8 *at = input->data, *end = at + input->size;
	bool has_sps = false;

	while (end - at >= 5 && (at = memmem(at, end - at - 2, "\0\0\1", 3))) {
		/* With forbidden_zero_bit. */
		u8 type = at[3] & 0x9f;

		if (has_sps && type == NAL_PPS)
			return true;
		has_sps |= type == NAL_SPS && is_profile(at[4]);
		at += 3;
	}
	return false;
}

static int find_container(struct kavc_input *input, bool wary,
			  const struct kavc_container **container)
{
	*container = marked_container(input, wary);
	if (*container)
		return KAVC_DONE;
	/* A live source of frames may have no more to give as yet. */
	if (!wary && !has_start_code(input) &&
	    kavc_input_want(input, (TS_ENOUGH_PACKETS + 1) * M2TS_PACKET))
		return KAVC_FAILED;
	if (is_transport_stream(input, wary))
		*container = &kavc_containers[KAVC_TS];
	return KAVC_DONE;
}

static int search_ahead(struct kavc_input *input, bool *found)
{
	while (!(*found = has_parameter_sets(input)) && !input->ended &&
	       input->size < SEARCH_BYTES)
		if (kavc_input_want(input, 2 * input->size))
			return KAVC_FAILED;
	return KAVC_DONE;
}

int kavc_recognise(struct kavc_input *input, enum kavc_expectation expected,
		   struct kavc_content *content)
{
	bool coded;

	*content = (struct kavc_content){ KAVC_CONTENT_Y4M };
	if (kavc_input_want(input, MARK_BYTES))
		return KAVC_FAILED;
	if (kavc_input_has(input, 0, KAVC_Y4M_MAGIC))
		return KAVC_DONE;
	if (find_container(input, expected == KAVC_EXPECT_RAW,
			   &content->container))
		return KAVC_FAILED;

	if (content->container || expected == KAVC_EXPECT_CODED)
		coded = true;
	else if (expected == KAVC_EXPECT_RAW)
		coded = has_start_code(input) && has_parameter_sets(input);
	else if (search_ahead(input, &coded))
		return KAVC_FAILED;
	content->kind = coded ? KAVC_CONTENT_CODED : KAVC_CONTENT_RAW;
	return KAVC_DONE;
}
