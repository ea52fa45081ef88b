// SPDX-License-Identifier: GPL-2.0
/* Loads libavformat, keeps its messages, and evens out its versions. */
#include <dlfcn.h>

#include "library.h"

#define LIBRARY "libavformat.so." AV_STRINGIFY(LIBAVFORMAT_VERSION_MAJOR)
#define IO_BYTES (64 * 1024)
#define MATRIX_BYTES (9 * sizeof(s32))
/*
 * The library believes the counts in a file. This holds the largest access
 * unit, or an index of ten million samples.
 */
#define MAX_ALLOCATION (256 * 1024 * 1024)

struct kavc_libav kavc_libav;

static char message[100];
static bool complained;

static __attribute__((format(printf, 3, 0))) void
keep_message(void *context, int level, const char *format, va_list args)
{
	if (level > AV_LOG_ERROR || complained)
		return;
	vsnprintf(message, sizeof(message), format, args);
	message[strcspn(message, "\n")] = '\0';
	complained = *message;
}

#define FIND(name) &&(kavc_libav.name = dlsym(library, #name))

bool kavc_libav_load(void)
{
	void *library = dlopen(LIBRARY, RTLD_LAZY);

	if (!(library KAVC_LIBAV_FUNCTIONS(FIND)))
		return false;
	/* The cast sheds the format attribute, which the parameter lacks. */
	kavc_libav.av_log_set_callback((void *)keep_message);
	kavc_libav.av_max_alloc(MAX_ALLOCATION);
	return true;
}

const char *kavc_libav_complaint(void)
{
	bool fresh = complained;

	complained = false;
	return fresh ? message : NULL;
}

const char *kavc_libav_cause(int error)
{
	if (!kavc_libav_complaint())
		kavc_libav.av_strerror(error, message, sizeof(message));
	return message;
}

static int refuse_to_open(AVFormatContext *format, AVIOContext **context,
			  const char *url, int flags, AVDictionary **options)
{
	return AVERROR(EPERM);
}

AVIOContext *kavc_libav_attach(AVFormatContext *format,
			       const struct kavc_libav_io *io, void *opaque)
{
	u8 *buffer = kavc_libav.av_mallocz(IO_BYTES);

	if (!buffer)
		return NULL;
	format->flags |= AVFMT_FLAG_CUSTOM_IO;
	format->io_open = refuse_to_open;
	format->pb = kavc_libav.avio_alloc_context(buffer, IO_BYTES,
						   !!io->write, opaque,
						   io->read, io->write,
						   io->seek);
	if (!format->pb)
		kavc_libav.av_free(buffer);
	return format->pb;
}

void kavc_libav_free_io(AVIOContext *context)
{
	if (!context)
		return;
	kavc_libav.av_free(context->buffer);
	kavc_libav.avio_context_free(&context);
}

#if KAVC_CODED_SIDE_DATA

const void *kavc_libav_matrix(const AVStream *stream)
{
	const AVPacketSideData *side =
		kavc_libav.av_packet_side_data_get(stream->codecpar
							   ->coded_side_data,
						   stream->codecpar
							   ->nb_coded_side_data,
						   AV_PKT_DATA_DISPLAYMATRIX);

	return side && side->size >= MATRIX_BYTES ? side->data : NULL;
}

void *kavc_libav_new_matrix(AVStream *stream)
{
	AVPacketSideData *side =
		kavc_libav
			.av_packet_side_data_new(&stream->codecpar
							  ->coded_side_data,
						 &stream->codecpar
							  ->nb_coded_side_data,
						 AV_PKT_DATA_DISPLAYMATRIX,
						 MATRIX_BYTES, 0);

	return side ? side->data : NULL;
}

#else

const void *kavc_libav_matrix(const AVStream *stream)
{
	size_t size = 0;
	const void *matrix =
		kavc_libav.av_stream_get_side_data(stream,
						   AV_PKT_DATA_DISPLAYMATRIX,
						   &size);

	return size >= MATRIX_BYTES ? matrix : NULL;
}

void *kavc_libav_new_matrix(AVStream *stream)
{
	return kavc_libav.av_stream_new_side_data(stream,
						  AV_PKT_DATA_DISPLAYMATRIX,
						  MATRIX_BYTES);
}

#endif
