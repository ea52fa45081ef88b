// SPDX-License-Identifier: GPL-2.0
/* Escapes text for HTML, JSON and CSV. */
#include <string.h>

#include "markup.h"

#define REPLACEMENT_CHARACTER "\xef\xbf\xbd"

/* The bytes of the character at @text (RFC 3629), or 0 if there is none. */
static int character_bytes(const u8 *text)
{
	static const u32 lowest[] = { 0, 0x20, 0xa0, 0x800, 0x10000 };
	int ones = __builtin_clz(~((u32)*text << 24)), bytes = ones ?: 1;
	u32 code = *text & 0x7f >> ones;

	if (ones == 1 || ones > 4)
		return 0;
	for (int i = 1; i < bytes; i++) {
		if (text[i] >> 6 != 2)
			return 0;
		code = code << 6 | (text[i] & 0x3f);
	}
	if (code < lowest[bytes] || code == 0x7f || code > 0x10ffff ||
	    (code >= 0xd800 && code <= 0xdfff))
		return 0;
	return bytes;
}

static void put_text(FILE *file, const char *text, const char *special,
		     void (*escape)(FILE *file, int character))
{
	while (*text) {
		int bytes = character_bytes((const u8 *)text);

		if (!bytes)
			fputs(REPLACEMENT_CHARACTER, file);
		else if (strchr(special, *text))
			escape(file, *text);
		else
			fwrite(text, 1, bytes, file);
		text += bytes ?: 1;
	}
}

static void escape_html(FILE *file, int character)
{
	fprintf(file, "&#%d;", character);
}

void kavc_put_html(FILE *file, const char *text)
{
	put_text(file, text, "&<>\"'", escape_html);
}

static void escape_json(FILE *file, int character)
{
	fprintf(file, "\\u%04x", character);
}

void kavc_put_json(FILE *file, const char *text)
{
	putc('"', file);
	put_text(file, text, "\"\\&<>", escape_json);
	putc('"', file);
}

static void escape_csv(FILE *file, int character)
{
	fputs("\"\"", file);
}

void kavc_put_csv(FILE *file, const char *text)
{
	char first = text[strspn(text, " ")];
	bool formula = first && strchr("=+-@", first);
	bool quoted = formula || strpbrk(text, "\",;");

	if (quoted)
		putc('"', file);
	if (formula)
		putc('\'', file);
	put_text(file, text, "\"", escape_csv);
	if (quoted)
		putc('"', file);
}

void kavc_put_base64(FILE *file, const u8 *data, size_t size)
{
	static const char digits[] =
		"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

	for (size_t at = 0; at < size; at += 3) {
		size_t bytes = size - at < 3 ? size - at : 3;
		u32 group = 0;

		for (size_t i = 0; i < bytes; i++)
			group |= data[at + i] << (16 - 8 * i);
		for (size_t i = 0; i < 4; i++)
			putc_unlocked(i > bytes ? '=' :
						  digits[group >> (18 - 6 * i) &
							 63],
				      file);
	}
}
