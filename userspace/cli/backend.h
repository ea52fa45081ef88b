/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where the coding is done: in this process or behind a node. A backend runs a
 * whole job, reading from its source or feed and handing back what comes out.
 */
#ifndef KAVC_CLI_BACKEND_H
#define KAVC_CLI_BACKEND_H

#include "frames.h"
#include "mux.h"
#include "node.h"
#include "quality.h"
#include "source.h"

/**
 * struct kavc_encoding - the job of `kavc encode`
 * @options: the command line
 * @params: complete and checked, but for the threads
 * @source: the frames
 * @limit_range: they are full range, which the format cannot declare
 * @container: of the destination, or NULL for a bare stream
 * @stream: the destination
 * @mux: writes @container
 * @recon: for the reconstruction, if @options asks for it
 * @quality: for --psnr
 * @searcher: for --search
 * @packets: written so far; a skipped frame has none
 * @bytes: in those
 */
struct kavc_encoding {
	const struct kavc_options *options;
	struct kavc_encoder_params params;
	struct kavc_source source;
	bool limit_range;
	const struct kavc_container *container;
	struct kavc_output stream;
	struct kavc_mux *mux;
	struct kavc_frame_writer recon;
	struct kavc_quality quality;
	struct kavc_searcher searcher;
	u64 packets;
	u64 bytes;
};

/* Into the planes in a file's order. Then see if the source has ended. */
int kavc_encoding_read(struct kavc_encoding *job,
		       const struct kavc_picture *picture);

/* Whether the frame last read must be a key frame. */
bool kavc_encoding_wants_key(const struct kavc_encoding *job);

/* Whether a new bitrate begins at the frame last read. It is then in @params. */
bool kavc_encoding_change_rate(struct kavc_encoding *job);

/* Of @packet, only the data, the key flag and the frame's number count. */
int kavc_encoding_put_packet(struct kavc_encoding *job,
			     const struct kavc_packet *packet);
int kavc_encoding_put_recon(struct kavc_encoding *job,
			    const struct kavc_picture *picture);

/**
 * struct kavc_decoding - the job of `kavc decode`
 * @options: the command line
 * @feed: the source, whose codec is known before a backend is opened
 * @writer: the destination, unless the frames are discarded
 * @last: what the last frame was like
 * @frames: decoded so far
 * @damaged_frames: those among them that are concealed
 * @damage: set by the backend at the end: the stream's first fault, or empty
 */
struct kavc_decoding {
	const struct kavc_options *options;
	struct kavc_feed feed;
	struct kavc_frame_writer writer;
	struct kavc_video last;
	u64 frames;
	u64 damaged_frames;
	char damage[160];
};

/* The format in which the frames of a stream with @chroma are to be put. */
int kavc_decoding_choose_format(const struct kavc_decoding *job,
				enum kavc_chroma chroma,
				const struct kavc_raw_format **format);

/* @picture is not looked at under --null. */
int kavc_decoding_put_frame(struct kavc_decoding *job,
			    const struct kavc_video *video,
			    const struct kavc_picture *picture, bool damaged);

/**
 * struct kavc_backend - one of the two ways to run a job
 * @encode: runs an encoding to its end
 * @decode: runs a decoding to its end
 * @name: for the summary: where it runs, and on which instruction set
 * @node: for a node: the open file
 */
struct kavc_backend {
	int (*encode)(struct kavc_backend *backend, struct kavc_encoding *job);
	int (*decode)(struct kavc_backend *backend, struct kavc_decoding *job);
	char name[PATH_MAX + 32];
	struct kavc_node node;
};

int kavc_backend_open(struct kavc_backend *backend,
		      const struct kavc_options *options,
		      enum kavc_codec codec);
void kavc_backend_close(struct kavc_backend *backend);

int kavc_software_encode(struct kavc_backend *backend,
			 struct kavc_encoding *job);
int kavc_software_decode(struct kavc_backend *backend,
			 struct kavc_decoding *job);
int kavc_node_encode(struct kavc_backend *backend, struct kavc_encoding *job);
int kavc_node_decode(struct kavc_backend *backend, struct kavc_decoding *job);

#endif
