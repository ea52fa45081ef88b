// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The headers (B.2, and T.871), and a scan's stuffing and markers (F.1.2.3). */
#include "codec/jpeg/enc/packet.h"

static void put8(struct kavc_jpeg_packet *packet, u8 value)
{
	*packet->next++ = value;
}

static void put16(struct kavc_jpeg_packet *packet, u16 value)
{
	put8(packet, value >> 8);
	put8(packet, value);
}

static void put_bytes(struct kavc_jpeg_packet *packet, const u8 *bytes,
		      int count)
{
	memcpy(packet->next, bytes, count);
	packet->next += count;
}

static void put_marker(struct kavc_jpeg_packet *packet, u8 marker)
{
	put8(packet, 0xff);
	put8(packet, marker);
}

/* @size leaves out the marker and the length. */
static void begin_segment(struct kavc_jpeg_packet *packet, u8 marker, int size)
{
	put_marker(packet, marker);
	put16(packet, size + 2);
}

static void put_jfif(struct kavc_jpeg_packet *packet, struct kavc_ratio aspect)
{
	/* Version 1.02, and densities without a unit. */
	static const u8 start[] = { 'J', 'F', 'I', 'F', 0, 1, 2, 0 };

	while ((aspect.num | aspect.den) > U16_MAX) {
		aspect.num /= 2;
		aspect.den /= 2;
	}
	begin_segment(packet, KAVC_JPEG_APP0, sizeof(start) + 6);
	put_bytes(packet, start, sizeof(start));
	put16(packet, aspect.num ?: 1);
	put16(packet, aspect.den ?: 1);
	/* The size of no thumbnail. */
	put16(packet, 0);
}

static void put_frame_header(struct kavc_jpeg_packet *packet,
			     const struct kavc_encoder_params *params)
{
	/* For each, its id, its sampling factors and its table of steps. */
	static const u8 components[] = { 1, 0x22, 0, 2, 0x11, 1, 3, 0x11, 1 };

	begin_segment(packet, KAVC_JPEG_SOF0, 6 + sizeof(components));
	put8(packet, 8);
	put16(packet, params->height);
	put16(packet, params->width);
	put8(packet, KAVC_JPEG_COMPONENTS);
	put_bytes(packet, components, sizeof(components));
}

static void put_huffman(struct kavc_jpeg_packet *packet,
			const struct kavc_jpeg_huffman *table, int type,
			int slot)
{
	int symbols = kavc_jpeg_count_symbols(table->counts);

	begin_segment(packet, KAVC_JPEG_DHT,
		      1 + sizeof(table->counts) + symbols);
	put8(packet, type << 4 | slot);
	put_bytes(packet, table->counts, sizeof(table->counts));
	put_bytes(packet, table->symbols, symbols);
}

void kavc_jpeg_begin_packet(struct kavc_jpeg_packet *packet,
			    const struct kavc_jpeg_coding *coding)
{
	/* Three components, each with its Huffman tables, and all coefficients. */
	static const u8 scan[] = { 3, 1, 0x00, 2, 0x11, 3, 0x11, 0, 63, 0 };
	const struct kavc_encoder_params *params = &coding->source->params;
	int kind, type;

	*packet = (struct kavc_jpeg_packet){ packet->buffer, packet->limit,
					     packet->buffer };
	put_marker(packet, KAVC_JPEG_SOI);
	put_jfif(packet, params->sample_aspect);
	for (kind = 0; kind < KAVC_JPEG_KINDS; kind++) {
		begin_segment(packet, KAVC_JPEG_DQT, 1 + KAVC_COEFFICIENTS);
		put8(packet, kind);
		put_bytes(packet, coding->steps[kind], KAVC_COEFFICIENTS);
	}
	put_frame_header(packet, params);
	for (kind = 0; kind < KAVC_JPEG_KINDS; kind++)
		for (type = 0; type < KAVC_JPEG_CLASSES; type++)
			put_huffman(packet, &coding->tables[kind][type], type,
				    kind);
	if (params->restart_interval) {
		begin_segment(packet, KAVC_JPEG_DRI, 2);
		put16(packet, params->restart_interval);
	}
	begin_segment(packet, KAVC_JPEG_SOS, sizeof(scan));
	put_bytes(packet, scan, sizeof(scan));
}

/* Writes the top @count bytes of @word, with a 0 after each 0xff. */
static __always_inline u8 *stuff(u8 *to, u64 word, int count)
{
	for (; count; count--, word <<= 8) {
		u8 byte = word >> 56;

		kavc_store16(to, byte);
		to += 1 + (byte == 0xff);
	}
	return to;
}

/* Appends the top @count bits of @word, which has no others. @count is up to 56. */
static void append_bits(struct kavc_jpeg_packet *packet, u64 word, u32 count)
{
	u32 bytes = (packet->pending + count) / 8;

	word = packet->bits | word >> packet->pending;
	packet->next = stuff(packet->next, word, bytes);
	packet->bits = word << 8 * bytes;
	packet->pending = (packet->pending + count) % 8;
}

static u64 top_bits(u64 word, u32 count)
{
	return word & ~(~0ULL >> count);
}

static void append_words(struct kavc_jpeg_packet *packet, const u8 *from,
			 u32 count)
{
	const u8 *limit = packet->limit;
	u32 pending = packet->pending;
	u64 bits = packet->bits;
	u8 *to = packet->next;

	for (; count && to <= limit; count--, from += sizeof(u64)) {
		u64 word = __builtin_bswap64(kavc_load64(from));

		bits |= word >> pending;
		if (likely(!kavc_jpeg_find_ff(bits))) {
			kavc_store64(to, __builtin_bswap64(bits));
			to += sizeof(u64);
		} else {
			to = stuff(to, bits, sizeof(u64));
		}
		bits = word << 1 << (63 - pending);
	}
	packet->bits = bits;
	packet->next = to;
}

/* Appends the bits from @first, which begins a byte, to before @end. */
static void append_run(struct kavc_jpeg_packet *packet, const u8 *buffer,
		       u32 first, u32 end)
{
	u32 words = (end - first) / 64;

	append_words(packet, buffer + first / 8, words);
	for (first += 64 * words; first < end; first += 32) {
		u32 count = kavc_min(end - first, 32);
		u64 word = __builtin_bswap64(kavc_load64(buffer + first / 8));

		append_bits(packet, top_bits(word, count), count);
	}
	packet->too_large |= packet->next > packet->limit;
}

/* Fills the last byte with ones. */
static void end_interval(struct kavc_jpeg_packet *packet, u8 marker)
{
	u32 count = -packet->pending % 8;

	append_bits(packet, top_bits(~0ULL, count), count);
	put_marker(packet, marker);
	packet->too_large |= packet->next > packet->limit;
}

void kavc_jpeg_append_band(struct kavc_jpeg_packet *packet,
			   const struct kavc_jpeg_band *band)
{
	u32 first = 0;
	int i;

	packet->too_large |= kavc_jpeg_band_overflows(band);
	for (i = 0; i < band->restart_count && !packet->too_large; i++) {
		append_run(packet, band->buffer, first, band->restarts[i]);
		end_interval(packet, KAVC_JPEG_RST0 +
					     packet->restarts++ %
						     KAVC_JPEG_RESTART_NUMBERS);
		first = ALIGN(band->restarts[i], 8);
	}
	if (!packet->too_large)
		append_run(packet, band->buffer, first,
			   kavc_bits_written(&band->writer, band->buffer));
}

void kavc_jpeg_end_packet(struct kavc_jpeg_packet *packet)
{
	end_interval(packet, KAVC_JPEG_EOI);
}
