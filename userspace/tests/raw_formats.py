# SPDX-License-Identifier: GPL-2.0
"""Raw frames in each format, and FFmpeg's conversions of them."""
import functools

import numpy as np
from cli_support import peer

# V4L2's names, and FFmpeg's for the same bytes. It has none for YV12.
PLANAR = {"YU12": "yuv420p", "YV12": None, "NV12": "nv12", "NV21": "nv21"}
RGB = {"RGB3": "rgb24", "BGR3": "bgr24", "XR24": "bgr0", "AR24": "bgra",
       "BX24": "0rgb", "BA24": "argb", "XB24": "rgb0", "AB24": "rgba",
       "RX24": "0bgr", "RA24": "abgr", "BGR4": "bgr0", "RGB4": "0rgb"}
FORMATS = {**PLANAR, "YUYV": "yuyv422", "UYVY": "uyvy422", "GREY": "gray",
           **RGB}
CAREFULLY = "flags=area+accurate_rnd+full_chroma_int+full_chroma_inp"


def ffmpeg(source, input_options, filters, pix_fmt):
    return peer("ffmpeg", "-v", "error", *input_options, "-i", "-", "-vf",
                filters, "-pix_fmt", pix_fmt, "-fps_mode", "passthrough",
                "-f", "rawvideo", "-", stdin=source).stdout


def convert(frames, size, source, target, filters="null"):
    return ffmpeg(frames, ["-f", "rawvideo", "-s", "%dx%d" % size,
                           "-pix_fmt", source], filters, target)


def shown(stream):
    """As RGB24, by the matrix and range that the stream declares."""
    return ffmpeg(stream, ["-f", "h264"], f"scale={CAREFULLY}", "rgb24")


def colours(size, count):
    """RGB24 frames of strong colours that change smoothly."""
    time, y, x = np.ogrid[:count, :size[1], :size[0]]
    channels = [128 + 140 * np.sin((x + 3 * time) / across + y / down + phase)
                for across, down, phase in ((13, 31, 0), (-23, 17, 2),
                                            (37, -11, 4))]
    return np.stack(channels, -1).clip(0, 255).astype(np.uint8).tobytes()


def from_yu12(frames, size, fourcc):
    """The same samples in another of PLANAR."""
    if fourcc == "YV12":
        return convert(frames, size, "yuv420p", "yuv420p",
                       "shuffleplanes=0:2:1")
    return convert(frames, size, "yuv420p", PLANAR[fourcc])


@functools.lru_cache(None)
def frames_in(fourcc, size, count):
    if fourcc in PLANAR:
        return from_yu12(convert(colours(size, count), size, "rgb24",
                                 "yuv420p"), size, fourcc)
    return convert(colours(size, count), size, "rgb24", FORMATS[fourcc])


def largest_difference(one, other):
    assert len(one) == len(other)
    return np.abs(np.frombuffer(one, np.uint8).astype(int) -
                  np.frombuffer(other, np.uint8)).max()
