// SPDX-License-Identifier: GPL-2.0
/* Numbers, sizes and rates as text. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "report.h"
#include "values.h"

/* A tenth of the gap between 30 and 29.97. */
#define RATE_TOLERANCE 0.0001

/* Returns what follows the digits, or NULL. */
static const char *take_number(const char *text, u32 *number)
{
	char *end;
	u64 value;

	/* strtoull() would also take spaces and signs. */
	if (!isdigit((unsigned char)*text))
		return NULL;
	value = strtoull(text, &end, 10);
	if (value > UINT32_MAX)
		return NULL;
	*number = value;
	return end;
}

/* A number with up to six decimals, in millionths. */
static const char *take_decimal(const char *text, u64 *millionths)
{
	u32 whole;

	text = take_number(text, &whole);
	if (!text)
		return NULL;
	*millionths = whole * 1000000ULL;
	if (*text != '.')
		return text;
	text++;
	for (u32 unit = 100000; unit && isdigit((unsigned char)*text);
	     unit /= 10)
		*millionths += (*text++ - '0') * unit;
	return text;
}

bool kavc_parse_number(const char *text, u32 *number)
{
	text = take_number(text, number);
	return text && !*text;
}

bool kavc_parse_pair(const char *text, const char *separators, u32 *first,
		     u32 *second)
{
	text = take_number(text, first);
	return text && *text && strchr(separators, *text) &&
	       kavc_parse_number(text + 1, second);
}

bool kavc_parse_size(const char *text, u32 *width, u32 *height)
{
	static const struct {
		const char *name;
		u32 width, height;
	} sizes[] = {
		{ "sqcif", 128, 96 },	 { "qcif", 176, 144 },
		{ "cif", 352, 288 },	 { "4cif", 704, 576 },
		{ "16cif", 1408, 1152 }, { "qvga", 320, 240 },
		{ "vga", 640, 480 },	 { "720p", 1280, 720 },
		{ "1080p", 1920, 1080 }, { "1440p", 2560, 1440 },
		{ "2160p", 3840, 2160 },
	};

	for (size_t i = 0; i < KAVC_COUNT(sizes); i++) {
		if (strcasecmp(text, sizes[i].name))
			continue;
		*width = sizes[i].width;
		*height = sizes[i].height;
		return true;
	}
	return kavc_parse_pair(text, "xX", width, height) && *width && *height;
}

bool kavc_parse_scaled(const char *text, u64 *number)
{
	text = take_decimal(text, number);
	if (!text)
		return false;
	if (!strcasecmp(text, "k"))
		*number /= 1000;
	else if (!*text)
		*number /= 1000000;
	else
		return !strcasecmp(text, "M");
	return true;
}

struct kavc_ratio kavc_ratio(u32 num, u32 den)
{
	u32 a = num, b = den;

	if (!num || !den)
		return (struct kavc_ratio){};
	while (b) {
		u32 rest = a % b;

		a = b;
		b = rest;
	}
	return (struct kavc_ratio){ num / a, den / a };
}

struct kavc_ratio kavc_usual_rate(struct kavc_ratio rate)
{
	double value = (double)rate.num / rate.den, whole = round(value);

	if (fabs(value - whole) < whole * RATE_TOLERANCE)
		return kavc_ratio(whole, 1);
	if (fabs(value * 1.001 - whole) < whole * RATE_TOLERANCE)
		return kavc_ratio(whole * 1000, 1001);
	return rate;
}

static struct kavc_ratio decimal_ratio(u32 millionths)
{
	switch (millionths) {
	case 23976000:
	case 23980000:
		return kavc_ratio(24000, 1001);
	case 29970000:
		return kavc_ratio(30000, 1001);
	case 59940000:
		return kavc_ratio(60000, 1001);
	default:
		return kavc_ratio(millionths, 1000000);
	}
}

bool kavc_parse_ratio(const char *text, struct kavc_ratio *ratio)
{
	u64 millionths;
	u32 num, den;

	if (kavc_parse_pair(text, "/:", &num, &den)) {
		*ratio = kavc_ratio(num, den);
		return ratio->num;
	}
	text = take_decimal(text, &millionths);
	if (!text || *text || millionths > UINT32_MAX)
		return false;
	*ratio = decimal_ratio(millionths);
	return ratio->num;
}

bool kavc_is_among(const char *text, const char *const *names, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (names[i] && !strcasecmp(text, names[i]))
			return true;
	return false;
}
