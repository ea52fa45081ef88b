// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The picture layer (5.1). */
#include "codec/h263/dec/h263.h"

#define CUSTOM_FORMAT 6
#define EXTENDED_PTYPE 7
#define CLOCK_HZ 1800000

struct reading {
	struct kavc_bit_reader *bits;
	struct kavc_h263_options options;
	enum kavc_picture_type type;
	int quant;
	bool rounding_type;
	/* The first tool met that kavc lacks. */
	const char *lacking;
};

static void lack(struct reading *r, const char *tool)
{
	if (!r->lacking)
		r->lacking = tool;
}

static void read_lacking_flag(struct reading *r, const char *tool)
{
	if (kavc_read_flag(r->bits))
		lack(r, tool);
}

static void read_arithmetic_flag(struct reading *r)
{
	read_lacking_flag(r, "H.263 Annex E (arithmetic coding) is");
}

static void read_cpm(struct reading *r)
{
	read_lacking_flag(r, "H.263 Annex C (multipoint) is");
}

static void expect(struct kavc_bit_reader *bits, int count, u32 value)
{
	bits->failed |= kavc_read_bits(bits, count) != value;
}

static void set_size(struct reading *r, u32 width, u32 height,
		     struct kavc_ratio aspect)
{
	r->bits->failed |= !height;
	r->options.format = kavc_dct_plain_format(width, height);
	r->options.format.frame_rate = (struct kavc_ratio){ 30000, 1001 };
	r->options.format.sample_aspect = aspect;
}

static void set_source_format(struct reading *r, u32 code)
{
	struct kavc_h263_size size =
		kavc_h263_sizes[code < KAVC_H263_SOURCE_FORMATS ? code : 0];

	set_size(r, size.width, size.height, (struct kavc_ratio){ 12, 11 });
}

static void read_baseline(struct reading *r, u32 source_format)
{
	set_source_format(r, source_format);
	r->type = kavc_read_flag(r->bits);
	r->options.vectors = kavc_read_flag(r->bits) ? KAVC_H263_EXTENDED :
						       KAVC_H263_RESTRICTED;
	read_arithmetic_flag(r);
	r->options.overlapped = kavc_read_flag(r->bits);
	read_lacking_flag(r, "H.263 Annex G (PB-frames) is");
	r->quant = kavc_read_bits(r->bits, 5);
	read_cpm(r);
}

/* OPPTYPE. Returns the source format. */
static u32 read_optional_part(struct reading *r)
{
	u32 source_format = kavc_read_bits(r->bits, 3);

	r->options.custom_clock = kavc_read_flag(r->bits);
	r->options.vectors = kavc_read_flag(r->bits) ? KAVC_H263_REVERSIBLE :
						       KAVC_H263_RESTRICTED;
	read_arithmetic_flag(r);
	r->options.overlapped = kavc_read_flag(r->bits);
	read_lacking_flag(r, "H.263 Annex I (advanced intra coding) is");
	read_lacking_flag(r, "H.263 Annex J (deblocking filter) is");
	read_lacking_flag(r, "H.263 Annex K (slices) is");
	read_lacking_flag(r, "H.263 Annex N (reference picture selection) is");
	read_lacking_flag(r, "H.263 Annex R (independent segments) is");
	read_lacking_flag(r, "H.263 Annex S (alternative inter codes) is");
	read_lacking_flag(r, "H.263 Annex T (modified quantisation) is");
	kavc_read_marker(r->bits);
	read_lacking_flag(r, "H.263 Annex U (enhanced reference selection) is");
	read_lacking_flag(r, "H.263 Annex V (data partitioning) is");
	expect(r->bits, 1, 0);
	return source_format;
}

/* MPPTYPE. */
static void read_mandatory_part(struct reading *r)
{
	u32 type = kavc_read_bits(r->bits, 3);

	r->type = type & 1;
	r->bits->failed |= type > 5;
	if (type == 2)
		lack(r, "H.263 Annex M (improved PB-frames) is");
	else if (type > 2)
		lack(r, "H.263 Annex O (B pictures and scalability) is");
	read_lacking_flag(r, "H.263 Annex P (reference resampling) is");
	read_lacking_flag(r, "H.263 Annex Q (reduced resolution) is");
	r->rounding_type = kavc_read_flag(r->bits);
	expect(r->bits, 3, 1);
}

struct kavc_ratio kavc_h263_read_aspect(struct kavc_bit_reader *bits, u32 code)
{
	u32 terms;

	if (code != KAVC_H263_EXTENDED_ASPECT)
		return kavc_h263_aspects[code];
	terms = kavc_read_bits(bits, 16);
	return kavc_dct_ratio(terms >> 8, terms & 255);
}

/* CPFMT and EPAR. */
static void read_custom_format(struct reading *r)
{
	u32 code = kavc_read_bits(r->bits, 4);
	u32 width = 4 * (kavc_read_bits(r->bits, 9) + 1), height;

	kavc_read_marker(r->bits);
	height = 4 * kavc_read_bits(r->bits, 9);
	set_size(r, width, height, kavc_h263_read_aspect(r->bits, code));
}

/* CPCFC. */
static void read_clock(struct reading *r)
{
	u32 conversion = 1000 + kavc_read_flag(r->bits);
	u32 divisor = kavc_read_bits(r->bits, 7);

	r->options.format.frame_rate = kavc_dct_ratio(CLOCK_HZ,
						      conversion * divisor);
}

static void read_extended(struct reading *r)
{
	u32 ufep = kavc_read_bits(r->bits, 3);
	u32 source_format = ufep ? read_optional_part(r) : 0;

	r->bits->failed |= ufep > 1 || (!ufep && !r->options.format.width);
	read_mandatory_part(r);
	read_cpm(r);
	if (r->lacking)
		return;
	if (source_format == CUSTOM_FORMAT)
		read_custom_format(r);
	else if (ufep)
		set_source_format(r, source_format);
	if (ufep && r->options.custom_clock)
		read_clock(r);
	if (r->options.custom_clock)
		r->bits->position += 2; /* ETR */
	/* UUI is 1 or 01, and only bounds the vectors. */
	if (ufep && r->options.vectors == KAVC_H263_REVERSIBLE &&
	    !kavc_read_flag(r->bits))
		kavc_read_marker(r->bits);
	r->quant = kavc_read_bits(r->bits, 5);
}

enum kavc_dct_reading kavc_h263_read_header(struct kavc_dct_decoder *dec,
					    struct kavc_bit_reader *bits)
{
	struct kavc_h263_decoder *h263 = kavc_h263_of(dec);
	struct reading r = { bits, h263->options };
	u32 source_format;

	/* PSC, TR, and five bits of PTYPE that change no sample. */
	bits->position = 22 + 8 + 5;
	source_format = kavc_read_bits(bits, 3);
	if (source_format == EXTENDED_PTYPE)
		read_extended(&r);
	else
		read_baseline(&r, source_format);
	if (r.lacking)
		return kavc_dct_refuse(dec, r.lacking);
	/* PEI and PSUPP. */
	while (kavc_read_flag(bits) && kavc_bits_ok(bits))
		bits->position += 8;
	if (!kavc_bits_ok(bits) || !r.quant)
		return kavc_dct_malformed(dec, "a picture header is malformed");

	h263->options = r.options;
	h263->cursor = (struct kavc_h263_cursor){ .quant = r.quant };
	dec->format = r.options.format;
	dec->mc.rounding_type = r.rounding_type;
	dec->header = (struct kavc_dct_header){ r.type, KAVC_WHOLE_FRAME };
	return KAVC_READ_PICTURE;
}
