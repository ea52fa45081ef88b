/* SPDX-License-Identifier: GPL-2.0 */
/*
 * libavformat, loaded when a container first needs it. It brings some two
 * hundred libraries along, which would slow every start of the tool, and a
 * guest's by seconds.
 */
#ifndef KAVC_CLI_LIBAV_LIBRARY_H
#define KAVC_CLI_LIBAV_LIBRARY_H

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/opt.h>

#include "codec/include/common.h"

/* FFmpeg 6.1 moved a stream's side data into its codec parameters. */
#define KAVC_CODED_SIDE_DATA \
	(AV_VERSION_INT(60, 15, 100) <= LIBAVFORMAT_VERSION_INT)

/* clang-format off */
#if KAVC_CODED_SIDE_DATA
#define KAVC_SIDE_DATA_FUNCTIONS(each) \
	each(av_packet_side_data_get) \
	each(av_packet_side_data_new)
#else
#define KAVC_SIDE_DATA_FUNCTIONS(each) \
	each(av_stream_get_side_data) \
	each(av_stream_new_side_data)
#endif

#define KAVC_LIBAV_FUNCTIONS(each) \
	KAVC_SIDE_DATA_FUNCTIONS(each) \
	each(av_find_input_format) \
	each(av_free) \
	each(av_interleaved_write_frame) \
	each(av_log_set_callback) \
	each(av_mallocz) \
	each(av_max_alloc) \
	each(av_new_packet) \
	each(av_opt_set) \
	each(av_packet_alloc) \
	each(av_packet_free) \
	each(av_packet_get_side_data) \
	each(av_packet_rescale_ts) \
	each(av_packet_unref) \
	each(av_read_frame) \
	each(av_reduce) \
	each(av_strerror) \
	each(av_write_trailer) \
	each(avcodec_descriptor_get_by_name) \
	each(avcodec_get_name) \
	each(avformat_alloc_context) \
	each(avformat_alloc_output_context2) \
	each(avformat_close_input) \
	each(avformat_free_context) \
	each(avformat_index_get_entries_count) \
	each(avformat_new_stream) \
	each(avformat_open_input) \
	each(avformat_write_header) \
	each(avio_alloc_context) \
	each(avio_context_free)

/* clang-format on */

#define KAVC_LIBAV_POINTER(name) typeof(name) *name;

extern struct kavc_libav {
	KAVC_LIBAV_FUNCTIONS(KAVC_LIBAV_POINTER)
} kavc_libav;

/* Fills in kavc_libav, or says nothing and returns false. */
bool kavc_libav_load(void);

/* The first error that the library has logged since the last call, or NULL. */
const char *kavc_libav_complaint(void);

/* That, or else the words for @error. Valid until the next call. */
const char *kavc_libav_cause(int error);

#if LIBAVFORMAT_VERSION_MAJOR >= 61
#define KAVC_LIBAV_CONST const
#else
#define KAVC_LIBAV_CONST
#endif

/**
 * struct kavc_libav_io - stands between the library and a file
 * @read: NULL for an output
 * @write: NULL for an input
 * @seek: NULL for a pipe
 */
struct kavc_libav_io {
	int (*read)(void *opaque, u8 *to, int size);
	int (*write)(void *opaque, KAVC_LIBAV_CONST u8 *from, int size);
	int64_t (*seek)(void *opaque, int64_t offset, int whence);
};

/*
 * Has @format use @io, and open no file or URL that the content names. Returns
 * NULL if memory is short. Free the result after @format.
 */
AVIOContext *kavc_libav_attach(AVFormatContext *format,
			       const struct kavc_libav_io *io, void *opaque);
void kavc_libav_free_io(AVIOContext *context);

/* A stream's display matrix of nine numbers: NULL if it has or gets none. */
const void *kavc_libav_matrix(const AVStream *stream);
void *kavc_libav_new_matrix(AVStream *stream);

#endif
