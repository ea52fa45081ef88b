// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Parses marker segments. Every value that forms an address is bounded here. */
#include "codec/jpeg/dec/headers.h"
#include "codec/core/decoder_format.h"

#define MAX_FACTOR 4
#define MAX_SHIFT 13
#define LAST_COEFFICIENT (KAVC_COEFFICIENTS - 1)
#define JFIF_SIZE 14
#define ADOBE_SIZE 12

/* H.273's code points for sRGB, which JFIF is taken to be. */
#define PRIMARIES_SRGB 1
#define TRANSFER_SRGB 13

static u16 read16(const u8 *data)
{
	return data[0] << 8 | data[1];
}

static const char *foreign_process(u8 marker)
{
	if (marker == KAVC_JPEG_SOF55)
		return "JPEG-LS";
	if (marker == KAVC_JPEG_DHP || marker & 4)
		return "hierarchical JPEG";
	if ((marker & 3) == 3)
		return "lossless JPEG";
	return marker & 8 ? "JPEG with arithmetic coding" : NULL;
}

static int find_chroma(struct kavc_jpeg_frame *frame, struct kavc_error *error)
{
	struct kavc_jpeg_component *y = frame->components, *cb = y + 1,
				   *cr = y + 2;
	bool narrow = y->across == 2 * cb->across;
	bool low = y->down == 2 * cb->down;

	/* The factors of a lone component mean nothing (A.2.2). */
	if (frame->count == 1) {
		y->across = 1;
		y->down = 1;
		frame->chroma = KAVC_CHROMA_GREY;
		return 0;
	}
	if (cb->across != cr->across || cb->down != cr->down ||
	    (!narrow && y->across != cb->across) ||
	    (!low && y->down != cb->down))
		return kavc_fail(
			error, -EOPNOTSUPP,
			"JPEG with the sampling factors %ux%u, %ux%u, %ux%u is not supported, only 4:2:0, 4:2:2, 4:4:0 and 4:4:4",
			y->across, y->down, cb->across, cb->down, cr->across,
			cr->down);
	if (narrow)
		frame->chroma = low ? KAVC_CHROMA_420 : KAVC_CHROMA_422;
	else
		frame->chroma = low ? KAVC_CHROMA_440 : KAVC_CHROMA_444;
	return 0;
}

static int read_components(struct kavc_jpeg_frame *frame, const u8 *data,
			   struct kavc_error *error)
{
	int i;

	for (i = 0; i < frame->count; i++, data += 3) {
		struct kavc_jpeg_component *c = &frame->components[i];

		*c = (struct kavc_jpeg_component){ data[0], data[1] >> 4,
						   data[1] & 15, data[2] };
		if (!c->across || c->across > MAX_FACTOR || !c->down ||
		    c->down > MAX_FACTOR ||
		    c->step_slot >= KAVC_JPEG_TABLE_SLOTS)
			return -EINVAL;
	}
	return find_chroma(frame, error);
}

int kavc_jpeg_read_frame_header(struct kavc_jpeg_frame *frame,
				const struct kavc_jpeg_segment *segment,
				struct kavc_error *error)
{
	const char *process = foreign_process(segment->marker);
	const u8 *data = segment->data;
	struct kavc_jpeg_frame read;
	int code;

	/* Junk is not taken for a feature, since a refusal ends the stream. */
	if (segment->size < 9 || segment->size != 6 + 3 * data[5])
		return -EINVAL;
	read = (struct kavc_jpeg_frame){
		.height = read16(data + 1),
		.width = read16(data + 3),
		.count = data[5],
		.progressive = segment->marker == KAVC_JPEG_SOF2,
	};
	if (process)
		return kavc_fail(error, -EOPNOTSUPP, "%s is not supported",
				 process);
	if (data[0] == 12)
		return kavc_fail(error, -EOPNOTSUPP,
				 "12-bit JPEG is not supported, only 8-bit");
	if (data[0] != 8 || !read.width)
		return -EINVAL;
	if (!read.height)
		return kavc_fail(
			error, -EOPNOTSUPP,
			"JPEG whose height follows in a DNL marker is not supported");
	if (read.count != 1 && read.count != KAVC_JPEG_COMPONENTS)
		return kavc_fail(
			error, -EOPNOTSUPP,
			"JPEG with %d components%s is not supported, only grey and YCbCr",
			read.count, read.count == 4 ? " (CMYK or YCCK)" : "");
	code = read_components(&read, data + 6, error);
	if (!code)
		*frame = read;
	return code;
}

static bool read_steps(struct kavc_jpeg_headers *headers, const u8 *data,
		       const u8 *end)
{
	while (data < end) {
		int bytes = 1 + (*data >> 4), slot = *data & 15, i;

		data++;
		if (bytes > 2 || slot >= KAVC_JPEG_TABLE_SLOTS ||
		    end - data < bytes * KAVC_COEFFICIENTS)
			return false;
		for (i = 0; i < KAVC_COEFFICIENTS; i++, data += bytes)
			headers->steps[slot][i] = bytes == 2 ? read16(data) :
							       *data;
		headers->seen.step_slots |= BIT(slot);
	}
	return true;
}

/* Whether there are that many codes of each length to be had. */
static bool codes_fit(const u8 *counts)
{
	int unused = 1, i;

	for (i = 0; i < KAVC_JPEG_LONGEST_CODE && unused >= 0; i++)
		unused = 2 * unused - counts[i];
	return unused >= 0;
}

static bool read_huffman(struct kavc_jpeg_headers *headers, const u8 *data,
			 const u8 *end)
{
	while (data < end) {
		int type = *data >> 4, slot = *data & 15, size;

		data++;
		if (type >= KAVC_JPEG_CLASSES ||
		    slot >= KAVC_JPEG_TABLE_SLOTS ||
		    end - data < KAVC_JPEG_LONGEST_CODE || !codes_fit(data))
			return false;
		size = KAVC_JPEG_LONGEST_CODE + kavc_jpeg_count_symbols(data);
		if (size > sizeof(struct kavc_jpeg_huffman) ||
		    size > end - data)
			return false;
		memcpy(&headers->huffman[type][slot], data, size);
		headers->seen.huffman_slots[type] |= BIT(slot);
		data += size;
	}
	return true;
}

/* Without a unit, FFmpeg and GStreamer give the shape and not the densities. */
static void read_jfif(struct kavc_jpeg_seen *seen, const u8 *data)
{
	u32 x = read16(data + 8), y = read16(data + 10);

	seen->jfif = true;
	if (!x || !y)
		return;
	if (x == y)
		seen->sample_aspect = (struct kavc_ratio){ 1, 1 };
	else if (data[7])
		seen->sample_aspect = (struct kavc_ratio){ y, x };
	else
		seen->sample_aspect = (struct kavc_ratio){ x, y };
}

const char *kavc_jpeg_read_tables(struct kavc_jpeg_headers *headers,
				  const struct kavc_jpeg_segment *segment)
{
	const u8 *data = segment->data, *end = data + segment->size;
	struct kavc_jpeg_seen *seen = &headers->seen;

	switch (segment->marker) {
	case KAVC_JPEG_DQT:
		if (!read_steps(headers, data, end))
			return "a quantisation table is invalid";
		break;
	case KAVC_JPEG_DHT:
		if (!read_huffman(headers, data, end))
			return "a Huffman table is invalid";
		break;
	case KAVC_JPEG_DRI:
		if (segment->size != 2)
			return "a restart interval is invalid";
		seen->restart_interval = read16(data);
		break;
	case KAVC_JPEG_APP0:
		if (segment->size >= JFIF_SIZE && !memcmp(data, "JFIF", 5))
			read_jfif(seen, data);
		break;
	case KAVC_JPEG_APP14:
		if (segment->size >= ADOBE_SIZE && !memcmp(data, "Adobe", 5)) {
			seen->adobe = true;
			seen->adobe_transform = data[ADOBE_SIZE - 1];
		}
		break;
	}
	return NULL;
}

/* Some cameras give all components one id, so each is matched only once. */
static bool find_components(const struct kavc_jpeg_frame *frame,
			    const u8 *selectors, struct kavc_jpeg_scan *scan)
{
	int used = 0, blocks = 0, i, c;

	for (i = 0; i < scan->count; i++) {
		for (c = 0; c < frame->count; c++)
			if (frame->components[c].id == selectors[2 * i] &&
			    !(used & BIT(c)))
				break;
		if (c == frame->count)
			return false;
		used |= BIT(c);
		scan->components[i] = c;
		blocks += frame->components[c].across *
			  frame->components[c].down;
	}
	return scan->count == 1 || blocks <= KAVC_JPEG_MAX_MCU_BLOCKS;
}

/* G.1.1.1.1. A sequential scan has all of each block, whatever it says. */
static bool read_band(const struct kavc_jpeg_frame *frame, const u8 *data,
		      struct kavc_jpeg_scan *scan)
{
	int previous_shift = frame->progressive ? data[2] >> 4 : 0;

	scan->first = frame->progressive ? data[0] : 0;
	scan->last = frame->progressive ? data[1] : LAST_COEFFICIENT;
	scan->shift = frame->progressive ? data[2] & 15 : 0;
	scan->refines = previous_shift;
	if (scan->first > scan->last || scan->last > LAST_COEFFICIENT ||
	    scan->shift > MAX_SHIFT ||
	    (scan->refines && previous_shift != scan->shift + 1))
		return false;
	return !frame->progressive ||
	       (scan->first ? scan->count == 1 : !scan->last);
}

/* Each bit of a coefficient comes once, and after the one above it. */
static bool is_next_in_turn(const struct kavc_jpeg_seen *seen,
			    const struct kavc_jpeg_scan *scan)
{
	int wanted = scan->refines ? scan->shift + 2 : 0, i, k;

	for (i = 0; i < scan->count; i++)
		for (k = scan->first; k <= scan->last; k++)
			if (seen->precision[scan->components[i]][k] != wanted)
				return false;
	return true;
}

/* Webcams leave the tables of Annex K out. */
static bool take_huffman(const struct kavc_jpeg_headers *headers, int type,
			 int slot, bool used, struct kavc_jpeg_huffman *table)
{
	if (!used)
		memset(table->counts, 0, sizeof(table->counts));
	else if (headers->seen.huffman_slots[type] & BIT(slot))
		*table = headers->huffman[type][slot];
	else if (slot < KAVC_JPEG_KINDS)
		*table = kavc_jpeg_standard_huffman[slot][type];
	else
		return false;
	return true;
}

const char *kavc_jpeg_read_scan_header(struct kavc_jpeg_headers *headers,
				       const struct kavc_jpeg_segment *segment,
				       struct kavc_jpeg_scan *scan)
{
	struct kavc_jpeg_seen *seen = &headers->seen;
	const u8 *selectors = segment->data + 1;
	int i;

	scan->count = segment->size ? segment->data[0] : 0;
	scan->restart_interval = seen->restart_interval;
	if (!scan->count || scan->count > seen->frame.count ||
	    segment->size != 4 + 2 * scan->count ||
	    !find_components(&seen->frame, selectors, scan) ||
	    !read_band(&seen->frame, selectors + 2 * scan->count, scan))
		return "a scan header is invalid";
	if (!is_next_in_turn(seen, scan))
		return "a scan is repeated, or one before it is missing";

	for (i = 0; i < scan->count; i++) {
		int c = scan->components[i], slots = selectors[2 * i + 1];

		if (!(seen->step_slots &
		      BIT(seen->frame.components[c].step_slot)))
			return "a quantisation table is missing";
		if (!take_huffman(headers, KAVC_JPEG_DC, slots >> 4,
				  !scan->first && !scan->refines,
				  &scan->tables[i][KAVC_JPEG_DC]) ||
		    !take_huffman(headers, KAVC_JPEG_AC, slots & 15, scan->last,
				  &scan->tables[i][KAVC_JPEG_AC]))
			return "a Huffman table is missing";
	}
	for (i = 0; i < scan->count; i++)
		memset(seen->precision[scan->components[i]] + scan->first,
		       scan->shift + 1, scan->last - scan->first + 1);
	return NULL;
}

/* No standard says so; these are the signs that libjpeg goes by. */
static bool is_rgb(const struct kavc_jpeg_seen *seen)
{
	const struct kavc_jpeg_component *c = seen->frame.components;

	if (seen->frame.count == 1 || seen->jfif)
		return false;
	if (seen->adobe)
		return !seen->adobe_transform;
	return c[0].id == 'R' && c[1].id == 'G' && c[2].id == 'B';
}

int kavc_jpeg_describe(const struct kavc_jpeg_seen *seen,
		       const struct kavc_decoder_config *config,
		       struct kavc_stream_format *format,
		       struct kavc_error *error)
{
	const struct kavc_jpeg_frame *frame = &seen->frame;
	u32 width = ALIGN(frame->width, 16), height = ALIGN(frame->height, 16);

	if (is_rgb(seen))
		return kavc_fail(
			error, -EOPNOTSUPP,
			"RGB JPEG is not supported, only grey and YCbCr");
	if (kavc_check_size(config, width, height, error))
		return -E2BIG;
	*format = (struct kavc_stream_format){
		.width = frame->width,
		.height = frame->height,
		.coded_width = width,
		.coded_height = height,
		.sample_aspect = seen->sample_aspect,
		.colour = { PRIMARIES_SRGB, TRANSFER_SRGB, KAVC_MATRIX_BT601,
			    true },
		.chroma = frame->chroma,
	};
	return 0;
}

bool kavc_jpeg_has_all_scans(const struct kavc_jpeg_seen *seen)
{
	int c, k;

	for (c = 0; c < seen->frame.count; c++)
		for (k = 0; k < KAVC_COEFFICIENTS; k++)
			if (seen->precision[c][k] != 1)
				return false;
	return true;
}
