/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * kavc's private controls and event. All else is standard V4L2; the video
 * encoder's parameters that have a standard home are these
 * (V4L2_CID_MPEG_VIDEO_*). One that names a format holds for that alone.
 *
 *   rate mode       FRAME_RC_ENABLE: 0 for constant QP, 1 for BITRATE_MODE,
 *                   which is VBR, CBR or CQ
 *   rates           BITRATE; BITRATE_PEAK (0: none) under VBR and CQ
 *   quality         CONSTANT_QUALITY; see V4L2_KAVC_CRF_OF_QUALITY()
 *   VBV buffer      H264_CPB_SIZE, or else VBV_SIZE, in units of 1024 bytes
 *   frame skipping  FRAME_SKIP_MODE: BUF_LIMIT
 *   constant QP     H264_I_FRAME_QP, H264_P_FRAME_QP, H264_B_FRAME_QP; the
 *                   first two also as H263_ and MPEG4_
 *   QP bounds       H264_MIN_QP, H264_MAX_QP; also as H263_ and MPEG4_
 *   key frames      GOP_SIZE (0: no limit), which H264_I_PERIOD overrides
 *                   unless it is 0; FORCE_KEY_FRAME for the next buffer queued
 *   intra refresh   INTRA_REFRESH_PERIOD, or else CYCLIC_INTRA_REFRESH_MB
 *   B pictures      B_FRAMES, whatever the preset
 *   references      REF_NUMBER_FOR_PFRAMES (0: the preset's)
 *   profile         H264_PROFILE; a tool that it lacks is off. MPEG4_PROFILE
 *                   and MPEG2_PROFILE have one item each.
 *   tools           H264_ENTROPY_MODE, H264_8X8_TRANSFORM
 *   slices          MULTI_SLICE_MODE with MULTI_SLICE_MAX_BYTES and _MAX_MB;
 *                   the latter holds in both modes
 *   level           H264_LEVEL, MPEG4_LEVEL or MPEG2_LEVEL, as a lower bound
 *                   on the level declared
 *   headers         REPEAT_SEQ_HEADER, alias PREPEND_SPSPPS_TO_IDR;
 *                   AU_DELIMITER
 *   sample aspect   H264_VUI_SAR_ENABLE with H264_VUI_SAR_IDC; for _EXTENDED
 *                   also H264_VUI_EXT_SAR_WIDTH and H264_VUI_EXT_SAR_HEIGHT
 *   frame rate      VIDIOC_S_PARM on OUTPUT
 *   size, colour    VIDIOC_S_FMT and the CROP selection on OUTPUT
 *
 * The JPEG encoder has V4L2_CID_JPEG_COMPRESSION_QUALITY and _RESTART_INTERVAL.
 * A BITRATE other than 0 takes the place of the quality, and BITRATE_PEAK bounds
 * either.
 *
 * A node's defaults suit live V4L2 clients. To get the bytes that the core
 * gives in a process, set every parameter.
 */
#ifndef _UAPI_KAVC_H
#define _UAPI_KAVC_H

#include <linux/types.h>
#include <linux/videodev2.h>

/* As &v4l2_capability.driver. */
#define KAVC_DRIVER_NAME "kavc"

/* Well clear of the ranges that v4l2-controls.h has handed out. */
#define V4L2_CID_USER_KAVC_BASE (V4L2_CID_USER_BASE + 0x1f00)

/* All nodes. The first two are read when the stream starts. */

/* Integer: the session's workers, at most the module's "threads". */
#define V4L2_CID_KAVC_THREADS (V4L2_CID_USER_KAVC_BASE + 0)

/* Menu: the instruction set. Only those that can be used are listed. */
#define V4L2_CID_KAVC_CPU (V4L2_CID_USER_KAVC_BASE + 1)
enum v4l2_kavc_cpu {
	V4L2_KAVC_CPU_SCALAR = 1,
	V4L2_KAVC_CPU_AVX2 = 2,
	V4L2_KAVC_CPU_NEON = 3,
};

/* The size of a string control, with its terminator. */
#define KAVC_TEXT_SIZE 160

/*
 * String, read-only: why the session failed, or which limit it last ran into;
 * empty from the start of each stream. Read it after a failed ioctl, or POLLERR.
 */
#define V4L2_CID_KAVC_FAILURE (V4L2_CID_USER_KAVC_BASE + 2)

/*
 * Integers: the colour description, in the code points of ITU-T H.273, which
 * say more than a V4L2 format can. Read-only on the decoder. On the encoder,
 * each overrides the OUTPUT format unless it is V4L2_KAVC_FROM_FORMAT.
 */
#define V4L2_CID_KAVC_COLOUR_PRIMARIES (V4L2_CID_USER_KAVC_BASE + 3)
#define V4L2_CID_KAVC_COLOUR_TRANSFER (V4L2_CID_USER_KAVC_BASE + 4)
#define V4L2_CID_KAVC_COLOUR_MATRIX (V4L2_CID_USER_KAVC_BASE + 5)
#define V4L2_CID_KAVC_COLOUR_FULL_RANGE (V4L2_CID_USER_KAVC_BASE + 6)
#define V4L2_KAVC_FROM_FORMAT (-1)

/* The video encoder. The JPEG encoder has the preset and the VBV buffer too. */

/* Between CONSTANT_QUALITY, 1 to 100, and the CRF, 51 to 0. */
#define V4L2_KAVC_CRF_OF_QUALITY(quality) (((100 - (quality)) * 51 + 49) / 99)
#define V4L2_KAVC_QUALITY_OF_CRF(crf) (100 - (99 * (crf) + 25) / 51)

/* The same for quantisers of 31 to 1, whose low ones are further apart. */
#define V4L2_KAVC_LINEAR_CRF_OF_QUALITY(quality)                               \
	(1 +                                                                   \
	 ((100 - (quality)) * (100 - (quality)) * (100 - (quality)) + 16171) / \
		 32343)

/* Menu: a trade of time against bits. */
#define V4L2_CID_KAVC_PRESET (V4L2_CID_USER_KAVC_BASE + 16)
enum v4l2_kavc_preset {
	V4L2_KAVC_PRESET_FAST = 0,
	V4L2_KAVC_PRESET_FASTEST = 1,
	V4L2_KAVC_PRESET_BALANCED = 2,
	V4L2_KAVC_PRESET_SLOW = 3,
};

/*
 * Boolean: each frame comes out before the next is needed, unless the client
 * asks for a delay with B_FRAMES or V4L2_CID_KAVC_LOOKAHEAD.
 */
#define V4L2_CID_KAVC_LOW_DELAY (V4L2_CID_USER_KAVC_BASE + 17)

/* Boolean: spend bits for PSNR rather than for the eye. */
#define V4L2_CID_KAVC_TUNE_PSNR (V4L2_CID_USER_KAVC_BASE + 18)

/* Bit mask: the block sizes to try for motion; 0 for the preset's. */
#define V4L2_CID_KAVC_PARTITIONS (V4L2_CID_USER_KAVC_BASE + 19)
#define V4L2_KAVC_PARTITION_16X16 0x01
#define V4L2_KAVC_PARTITION_16X8 0x02
#define V4L2_KAVC_PARTITION_8X16 0x04
#define V4L2_KAVC_PARTITION_8X8 0x08
#define V4L2_KAVC_PARTITION_8X4 0x10
#define V4L2_KAVC_PARTITION_4X8 0x20
#define V4L2_KAVC_PARTITION_4X4 0x40

/* Integer: the motion search's reach, in samples; 0 for the preset's. */
#define V4L2_CID_KAVC_SEARCH_RANGE (V4L2_CID_USER_KAVC_BASE + 20)

/* For the next three, and their default. */
#define V4L2_KAVC_FROM_PRESET (-1)

/*
 * Integer: the frames seen beyond the next to be coded; at least B_FRAMES are.
 * The preset's number is at most 30 here, and 0 under V4L2_CID_KAVC_LOW_DELAY.
 */
#define V4L2_CID_KAVC_LOOKAHEAD (V4L2_CID_USER_KAVC_BASE + 21)

/* Integer, 0 or 1: weighted prediction, for fades. */
#define V4L2_CID_KAVC_WEIGHTED_PREDICTION (V4L2_CID_USER_KAVC_BASE + 22)

/* Integer, 0 or 1: a new scene begins with a key frame. */
#define V4L2_CID_KAVC_SCENE_CUTS (V4L2_CID_USER_KAVC_BASE + 23)

/* Integer: the VBV buffer in bits. Unless 0, it overrides H264_CPB_SIZE. */
#define V4L2_CID_KAVC_VBV_BITS (V4L2_CID_USER_KAVC_BASE + 24)

/* Boolean: Annex F of H.263, which is four vectors and overlapped prediction. */
#define V4L2_CID_KAVC_H263_ADVANCED_PREDICTION (V4L2_CID_USER_KAVC_BASE + 25)

/* Integer, 0 or 1, or V4L2_KAVC_FROM_PRESET to leave it to the partitions. */
#define V4L2_CID_KAVC_MPEG4_FOUR_VECTORS (V4L2_CID_USER_KAVC_BASE + 26)

/* Integers, 1 to 31: as the standard controls of the other formats. */
#define V4L2_CID_KAVC_MPEG2_I_FRAME_QP (V4L2_CID_USER_KAVC_BASE + 64)
#define V4L2_CID_KAVC_MPEG2_P_FRAME_QP (V4L2_CID_USER_KAVC_BASE + 65)
#define V4L2_CID_KAVC_MPEG2_B_FRAME_QP (V4L2_CID_USER_KAVC_BASE + 66)
#define V4L2_CID_KAVC_MPEG2_MIN_QP (V4L2_CID_USER_KAVC_BASE + 67)
#define V4L2_CID_KAVC_MPEG2_MAX_QP (V4L2_CID_USER_KAVC_BASE + 68)

/* The JPEG encoder. */

/* Boolean: each picture has Huffman tables of its own, not the standard's. */
#define V4L2_CID_KAVC_JPEG_OPTIMISE_HUFFMAN (V4L2_CID_USER_KAVC_BASE + 27)

/*
 * The decoders; all but the last are read-only. The stream's properties, colour
 * among them, are valid from the first V4L2_EVENT_SOURCE_CHANGE on. JPEG's chroma
 * is in V4L2_CID_JPEG_CHROMA_SUBSAMPLING, where 4:4:0 counts as 4:4:4.
 */

/* String: the first fault in the stream since the last seek, or empty. */
#define V4L2_CID_KAVC_DAMAGE (V4L2_CID_USER_KAVC_BASE + 32)

/*
 * 64-bit integers: frames per second; 0/0 if the stream does not say. The JPEG
 * encoder has them as integers, in place of VIDIOC_S_PARM unless one is 0.
 */
#define V4L2_CID_KAVC_FRAME_RATE_NUM (V4L2_CID_USER_KAVC_BASE + 33)
#define V4L2_CID_KAVC_FRAME_RATE_DEN (V4L2_CID_USER_KAVC_BASE + 34)

/*
 * Integers: a sample's width over its height; 0/0 if it does not say. The encoders
 * have them too, and write them into any format unless one is 0.
 */
#define V4L2_CID_KAVC_SAMPLE_ASPECT_NUM (V4L2_CID_USER_KAVC_BASE + 35)
#define V4L2_CID_KAVC_SAMPLE_ASPECT_DEN (V4L2_CID_USER_KAVC_BASE + 36)

/*
 * Boolean: OUTPUT buffers are just parts of one stream, as they always are for
 * H.264. A JPEG frame may then span buffers, and a JPEG or H.263 picture that is
 * refused fails the session. It is read when the stream starts.
 */
#define V4L2_CID_KAVC_BYTE_STREAM (V4L2_CID_USER_KAVC_BASE + 37)

/*
 * For testing clients, on all nodes. Each is off at 0, and starts from the
 * module parameter of its name. Set them before the formats.
 */

/* Integers: a raw format's strides, and its height, are multiples of these. */
#define V4L2_CID_KAVC_STRIDE_ALIGNMENT (V4L2_CID_USER_KAVC_BASE + 48)
#define V4L2_CID_KAVC_HEIGHT_ALIGNMENT (V4L2_CID_USER_KAVC_BASE + 49)

/* Integer: outside a drain, a raw buffer is used only while so many wait. */
#define V4L2_CID_KAVC_MIN_BUFFERS (V4L2_CID_USER_KAVC_BASE + 50)

/* Integer: whether NV12M and the like are offered; multi-planar API only. */
#define V4L2_CID_KAVC_MULTI_BUFFER (V4L2_CID_USER_KAVC_BASE + 51)
enum v4l2_kavc_multi_buffer {
	V4L2_KAVC_MULTI_BUFFER_OFF = 0,
	V4L2_KAVC_MULTI_BUFFER_ALSO = 1,
	V4L2_KAVC_MULTI_BUFFER_ONLY = 2,
};

/* Integer: each OUTPUT buffer is left alone for so many milliseconds. */
#define V4L2_CID_KAVC_LATENCY_MS (V4L2_CID_USER_KAVC_BASE + 52)

/* Integer: the number of the buffer that gets an error, from 1 at open. */
#define V4L2_CID_KAVC_ERROR_BUFFER (V4L2_CID_USER_KAVC_BASE + 53)

/**
 * enum v4l2_kavc_error_mode - the menu of what that error is
 * @V4L2_KAVC_ERROR_CAPTURE: the CAPTURE buffer is whole, but flagged
 * @V4L2_KAVC_ERROR_OUTPUT: the OUTPUT buffer comes back unused, and flagged
 * @V4L2_KAVC_ERROR_FATAL: the session fails in place of the CAPTURE buffer
 */
enum v4l2_kavc_error_mode {
	V4L2_KAVC_ERROR_CAPTURE = 0,
	V4L2_KAVC_ERROR_OUTPUT = 1,
	V4L2_KAVC_ERROR_FATAL = 2,
};

#define V4L2_CID_KAVC_ERROR_MODE (V4L2_CID_USER_KAVC_BASE + 54)

/* Boolean: follow the kernel's documents alone, and log calls that break them. */
#define V4L2_CID_KAVC_STRICT (V4L2_CID_USER_KAVC_BASE + 55)

/*
 * All nodes raise this event just before each CAPTURE buffer that is not LAST.
 * Its u.data is a &struct v4l2_kavc_picture. The latest 32 are kept.
 */
#define V4L2_EVENT_KAVC_PICTURE (V4L2_EVENT_PRIVATE_START + 0x1f00)

/**
 * struct v4l2_kavc_picture - how a frame is coded; both fields count together
 * @timestamp: that of its CAPTURE buffer, in nanoseconds
 * @sequence: that of its CAPTURE buffer
 * @flags: that buffer's V4L2_BUF_FLAG_KEYFRAME, _PFRAME, _BFRAME and _ERROR
 * @bytes: for H.264, the size of its slices' NAL units without their start
 *	codes; for the others, all from the start of its picture header on
 * @qp: the mean quantiser of the macroblocks that are not concealed, rounded;
 *	0 for JPEG
 * @intra_mbs: macroblocks predicted from the frame itself, or not at all
 * @inter_mbs: those predicted from other frames, and not skipped
 * @skipped_mbs: those that are skipped
 * @concealed_mbs: those that the decoder had to make up
 * @latency_us: the time since its OUTPUT buffer was queued, or 0 if that is
 *	forgotten. A decoder goes by the latest buffer with this timestamp.
 * @reserved: zero
 */
struct v4l2_kavc_picture {
	__u64 timestamp;
	__u32 sequence;
	__u32 flags;
	__u32 bytes;
	__u32 qp;
	__u32 intra_mbs;
	__u32 inter_mbs;
	__u32 skipped_mbs;
	__u32 concealed_mbs;
	__u32 latency_us;
	__u32 reserved[5];
};

#endif
