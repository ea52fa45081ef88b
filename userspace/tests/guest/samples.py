# SPDX-License-Identifier: GPL-2.0
"""Streams of the formats other than H.264, and what they should decode to."""
import re
import subprocess
from collections import namedtuple

import pytest
from manifests import DATA

from . import media

Coding = namedtuple("Coding", "fourcc extension encoder muxer start")
CODINGS = {
    "h263": Coding(b"H263", "263", "h263", "h263", rb"\0\0[\x80-\x83]"),
    "mpeg4": Coding(b"MPG4", "m4v", "mpeg4", "m4v", b"\0\0\1\xb6"),
    "mpeg2": Coding(b"MPG2", "m2v", "mpeg2video", "mpeg2video",
                    b"\0\0\1\0"),
    "jpeg": Coding(b"JPEG", "mjpeg", "mjpeg", "mjpeg", rb"\xff\xd8"),
}
VIDEO = "h263", "mpeg4", "mpeg2"
# Every format has this size.
QCIF = 176, 144
FRAMES = 6


def make(folder, codec, *options, size=QCIF, frames=FRAMES, name="in"):
    coding = CODINGS[codec]
    path = folder / f"{name}.{coding.extension}"
    media.ffmpeg("-v", "error", *media.pattern(*QCIF, frames), "-s",
                 "%dx%d" % size, "-c:v", coding.encoder, "-q:v", 4, "-f",
                 coding.muxer, *options, path)
    return path


def pictures(data, codec):
    """Cuts a stream at its pictures; headers stay with what is before them."""
    starts = [found.start() for found in re.finditer(CODINGS[codec].start,
                                                     data)]
    return [data[start:end] for start, end in zip([0, *starts[1:]],
                                                  [*starts[1:], None])]


def chunks(data, size):
    return [data[at:at + size] for at in range(0, len(data), size)]


def outside(folder, name):
    path = DATA / folder / name
    if not path.is_file():
        pytest.skip(f"no {path}")
    return path


def all_outside(folder, pattern, normal=()):
    """Those named are for level normal too."""
    return [pytest.param(path, id=path.stem, marks=[] if path.stem in normal
                         else [pytest.mark.full])
            for path in sorted((DATA / folder).glob(pattern))]


def by_ffmpeg(path, *options):
    """It grumbles at what some cameras write."""
    return subprocess.run(
        ["ffmpeg", "-nostdin", "-v", "quiet", "-idct", "simple", "-i", path,
         "-fps_mode", "passthrough", *options, "-f", "rawvideo", "-"],
        capture_output=True, check=True).stdout


def in_process(kavc, path, format="YU12"):
    return kavc("decode", path, "--software", "--format", format, "-o",
                "-").stdout
