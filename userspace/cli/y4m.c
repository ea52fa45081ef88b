// SPDX-License-Identifier: GPL-2.0
/* The headers of YUV4MPEG2, as yuv4mpeg(5) and FFmpeg's X tags have them. */
#include <string.h>

#include "report.h"
#include "values.h"
#include "y4m.h"

#define MAX_LINE 4096
#define MARKER "FRAME"

bool kavc_y4m_named(const char *path)
{
	const char *extension = strrchr(path, '.');

	return extension && !strcasecmp(extension, ".y4m");
}

/* Returns KAVC_DAMAGED, and says nothing, if the line does not end. */
static int read_line(struct kavc_input *input, char line[MAX_LINE])
{
	for (size_t length = 0; length < MAX_LINE; length++) {
		if (kavc_input_want(input, 1))
			return KAVC_FAILED;
		if (!input->size)
			break;
		line[length] = *kavc_input_take(input, 1);
		if (line[length] == '\n') {
			line[length] = '\0';
			return KAVC_DONE;
		}
	}
	return KAVC_DAMAGED;
}

static bool parse_ratio(const char *text, struct kavc_ratio *ratio)
{
	u32 num, den;

	if (!kavc_parse_pair(text, ":", &num, &den))
		return false;
	*ratio = kavc_ratio(num, den);
	return true;
}

static bool parse_tag(const char *tag, struct kavc_video *video)
{
	switch (*tag) {
	case 'W':
		return kavc_parse_number(tag + 1, &video->width);
	case 'H':
		return kavc_parse_number(tag + 1, &video->height);
	case 'F':
		return parse_ratio(tag + 1, &video->frame_rate);
	case 'A':
		return parse_ratio(tag + 1, &video->sample_aspect);
	default:
		if (!strcmp(tag, "XCOLORRANGE=FULL"))
			video->full_range = true;
		return true;
	}
}

static bool is_8_bit_420(const char *chroma)
{
	return !strcasecmp(chroma, "420") || !strcasecmp(chroma, "420jpeg") ||
	       !strcasecmp(chroma, "420mpeg2") ||
	       !strcasecmp(chroma, "420paldv");
}

int kavc_y4m_read_header(struct kavc_input *input, struct kavc_video *video)
{
	char line[MAX_LINE], *rest = line + strlen(KAVC_Y4M_MAGIC);
	const char *tag, *chroma = NULL, *old_chroma = "420";
	int status = read_line(input, line);

	if (status == KAVC_DAMAGED)
		return kavc_failed("%s: the Y4M header is %s", input->name,
				   input->size ? "too long" : "cut off");
	if (status)
		return status;

	*video = (struct kavc_video){};
	while ((tag = strsep(&rest, " \r"))) {
		if (*tag == 'C')
			chroma = tag + 1;
		else if (!strncmp(tag, "XYSCSS=", 7))
			old_chroma = tag + 7;
		else if (!parse_tag(tag, video))
			return kavc_failed("%s: bad Y4M tag %s", input->name,
					   tag);
	}
	if (!video->width || !video->height)
		return kavc_failed("%s: the Y4M header has no size",
				   input->name);
	chroma = chroma ?: old_chroma;
	if (!is_8_bit_420(chroma))
		return kavc_failed(
			"%s is %s, not 8-bit 4:2:0; convert it with ffmpeg -pix_fmt yuv420p",
			input->name, chroma);
	return KAVC_DONE;
}

int kavc_y4m_read_marker(struct kavc_input *input)
{
	char line[MAX_LINE];
	int status = read_line(input, line);

	if (!status && strncmp(line, MARKER, strlen(MARKER)))
		return KAVC_DAMAGED;
	return status;
}

int kavc_y4m_write_header(struct kavc_output *output,
			  const struct kavc_video *video)
{
	static const char orders[] = {
		[KAVC_PROGRESSIVE] = 'p',
		[KAVC_TOP_FIRST] = 't',
		[KAVC_BOTTOM_FIRST] = 'b',
	};
	struct kavc_ratio rate = video->frame_rate;
	struct kavc_ratio aspect = video->sample_aspect;
	char line[MAX_LINE];
	int length;

	/* Not every reader takes F0:0, and those that do assume this. */
	rate = rate.num ? kavc_ratio(rate.num, rate.den) : kavc_ratio(25, 1);
	aspect = kavc_ratio(aspect.num, aspect.den);
	length = snprintf(
		line, sizeof(line),
		"%s W%u H%u F%u:%u I%c A%u:%u C420mpeg2 XCOLORRANGE=%s\n",
		KAVC_Y4M_MAGIC, video->width, video->height, rate.num, rate.den,
		orders[video->field_order], aspect.num, aspect.den,
		video->full_range ? "FULL" : "LIMITED");
	return kavc_output_write(output, line, length);
}

int kavc_y4m_write_marker(struct kavc_output *output)
{
	return kavc_output_write(output, MARKER "\n", strlen(MARKER "\n"));
}
