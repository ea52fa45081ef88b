# SPDX-License-Identifier: GPL-2.0
"""Decodes H.263, MPEG-4 and MPEG-2 with kavc and FFmpeg, and compares."""
import math
import re
import subprocess

import numpy as np

# As in enum kavc_codec.
CODEC_NUMBERS = {"h263": 1, "mpeg4": 2, "mpeg2": 3}
DEMUXERS = {"h263": "h263", "mpeg4": "m4v", "mpeg2": "mpegvideo"}
# The worst frame's PSNR in all planes and in any one; the largest difference.
TOLERANCES = {"h263": (50, 48, 8), "mpeg4": (48, 45, 8), "mpeg2": (50, 48, 8)}
PICTURE_STARTS = {"h263": rb"\0\0[\x80-\x83]", "mpeg4": rb"\0\0\x01\xb6",
                  "mpeg2": rb"\0\0\x01\0"}


def run(kavc, codec, stream, *options, status=0):
    return kavc("decode", "-", "-o", "-", "--software", "--codec", codec,
                *options, input=stream, status=status)


def decode(kavc, codec, stream, *options, status=0):
    return run(kavc, codec, stream, *options, status=status).stdout


def ffmpeg_decode(codec, stream):
    """Its frames. It must find nothing wrong with the stream."""
    result = subprocess.run(
        ["ffmpeg", "-v", "error", "-idct", "simple", "-flags", "bitexact",
         "-threads", "1", "-f", DEMUXERS[codec], "-i", "-", "-fps_mode",
         "drop", "-autoscale", "0", "-f", "rawvideo", "-"],
        input=stream, capture_output=True)
    assert not result.returncode and not result.stderr, result.stderr
    return result.stdout


def ffmpeg_encode(codec, size, options, frames=12):
    """A moving pattern with some noise."""
    muxer = DEMUXERS[codec].replace("mpegvideo", "mpeg2video")
    return subprocess.run(
        ["ffmpeg", "-v", "error", "-f", "lavfi", "-i",
         "testsrc2=352x288:25,scroll=0.013:0.007,noise=alls=7:allf=t",
         "-s", "%dx%d" % size, "-frames:v", str(frames), "-pix_fmt", "yuv420p",
         "-threads", "1", *options.split(), "-f", muxer, "-"],
        stdout=subprocess.PIPE, check=True).stdout


def planes(raw, size):
    """Y, Cb and Cr, each by frame, line and column."""
    width, height = size
    half = (height + 1) // 2, (width + 1) // 2
    luma, chroma = width * height, math.prod(half)
    frames = np.frombuffer(raw, np.uint8).reshape(-1, luma + 2 * chroma)
    y, cb, cr = np.split(frames, [luma, luma + chroma], axis=1)
    return (y.reshape(-1, height, width), cb.reshape(-1, *half),
            cr.reshape(-1, *half))


def assert_close(got, wanted, size, tolerance):
    assert wanted and len(got) == len(wanted)
    errors = [ours.astype(np.int16) - theirs for ours, theirs
              in zip(planes(got, size), planes(wanted, size))]
    assert max(abs(error).max() for error in errors) <= tolerance[2]
    sums = [(error * error).sum(axis=(1, 2)) for error in errors]
    areas = [error[0].size for error in errors]
    together, alone = (255 ** 2 / 10 ** (db / 10) for db in tolerance[:2])
    assert sum(sums).max() / sum(areas) <= together
    assert max(own.max() / area for own, area in zip(sums, areas)) <= alone


def assert_same(got, wanted):
    """Without pytest's slow account of the difference."""
    same = got == wanted
    assert wanted and same, f"{len(got)} bytes differ from {len(wanted)}"


def split_pictures(codec, stream):
    """What precedes the first picture, and then each up to the next."""
    return re.split(b"(?=%s)" % PICTURE_STARTS[codec], stream)
