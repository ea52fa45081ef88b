// SPDX-License-Identifier: GPL-2.0
/* The headers of YUV4MPEG2, as yuv4mpeg(5) and FFmpeg's X tags have them. */
#include <string.h>
#include <sys/param.h>

#include "container.h"
#include "report.h"
#include "values.h"
#include "y4m.h"

#define MAX_LINE 4096
#define MARKER "FRAME"

bool kavc_y4m_named(const char *path)
{
	return !strcasecmp(kavc_extension(path), "y4m");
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
	case 'I':
		/* With m, each frame tells its own order, which we ignore. */
		if (tag[1] == 't' || tag[1] == 'm')
			video->field_order = KAVC_TOP_FIRST;
		else if (tag[1] == 'b')
			video->field_order = KAVC_BOTTOM_FIRST;
		return true;
	default:
		if (!strcasecmp(tag, "XCOLORRANGE=FULL"))
			video->colour.full_range = true;
		return true;
	}
}

static int parse_chroma(const struct kavc_input *input, const char *tag,
			struct kavc_planar *shape)
{
	/* The sitings of 4:2:0 differ by half a sample, and are taken alike. */
	static const struct {
		const char *name;
		u8 planes, shift_x, shift_y;
	} layouts[] = {
		{ "420jpeg", 3, 1, 1 },	 { "420mpeg2", 3, 1, 1 },
		{ "420paldv", 3, 1, 1 }, { "420", 3, 1, 1 },
		{ "422", 3, 1, 0 },	 { "411", 3, 2, 0 },
		{ "444alpha", 4, 0, 0 }, { "444", 3, 0, 0 },
		{ "mono", 1, 0, 0 },
	};

	for (size_t i = 0; i < KAVC_COUNT(layouts); i++) {
		size_t length = strlen(layouts[i].name);
		const char *depth;
		u32 bits = 8;

		if (strncasecmp(tag, layouts[i].name, length))
			continue;
		/* As in 420p10 and mono16. */
		depth = tag + length + !strncasecmp(tag + length, "p", 1);
		if (*depth && !kavc_parse_number(depth, &bits))
			break;
		if (bits != 8)
			return kavc_failed(
				"%s has %u bits per sample (%s), and kavc codes 8; convert it with ffmpeg -pix_fmt yuv420p",
				input->name, bits, tag);
		shape->planes = layouts[i].planes;
		shape->shift_x = layouts[i].shift_x;
		shape->shift_y = layouts[i].shift_y;
		return KAVC_DONE;
	}
	return kavc_failed(
		"%s has the unknown Y4M layout %s; convert it with ffmpeg -pix_fmt yuv420p",
		input->name, tag);
}

int kavc_y4m_read_header(struct kavc_input *input, struct kavc_video *video,
			 struct kavc_planar *shape)
{
	char line[MAX_LINE], *rest = line + strlen(KAVC_Y4M_MAGIC);
	const char *tag, *chroma = NULL, *old_chroma = "420";
	int status = read_line(input, line);

	if (status == KAVC_DAMAGED)
		return kavc_failed("%s: the Y4M header is %s", input->name,
				   input->size ? "too long" : "cut off");
	if (status)
		return status;

	*video = (struct kavc_video){ .colour = KAVC_UNKNOWN_COLOUR };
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
	*shape = (struct kavc_planar){ video->width, video->height };
	return parse_chroma(input, chroma ?: old_chroma, shape);
}

size_t kavc_y4m_marker_bytes(const struct kavc_input *input)
{
	const u8 *end = memchr(input->data, '\n', MIN(input->size, MAX_LINE));

	return end ? end + 1 - input->data : 0;
}

int kavc_y4m_read_marker(struct kavc_input *input)
{
	char line[MAX_LINE];
	int status = read_line(input, line);

	if (!status && strncmp(line, MARKER, strlen(MARKER)))
		return KAVC_DAMAGED;
	return status;
}

static const char *chroma_tag(const struct kavc_video *video,
			      enum kavc_chroma chroma)
{
	switch (chroma) {
	case KAVC_CHROMA_420:
		return video->centred_chroma ? "420jpeg" : "420mpeg2";
	case KAVC_CHROMA_422:
		return "422";
	case KAVC_CHROMA_GREY:
		return "mono";
	default:
		return "444";
	}
}

int kavc_y4m_write_header(struct kavc_output *output,
			  const struct kavc_video *video,
			  enum kavc_chroma chroma)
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
	length = snprintf(line, sizeof(line),
			  "%s W%u H%u F%u:%u I%c A%u:%u C%s XCOLORRANGE=%s\n",
			  KAVC_Y4M_MAGIC, video->width, video->height, rate.num,
			  rate.den, orders[video->field_order], aspect.num,
			  aspect.den, chroma_tag(video, chroma),
			  video->colour.full_range ? "FULL" : "LIMITED");
	return kavc_output_write(output, line, length);
}

int kavc_y4m_write_marker(struct kavc_output *output)
{
	return kavc_output_write(output, MARKER "\n", strlen(MARKER "\n"));
}
