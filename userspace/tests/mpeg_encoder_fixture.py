# SPDX-License-Identifier: GPL-2.0
"""A pytest plugin for the tests of the H.263, MPEG-4 and MPEG-2 encoders."""
import io
import subprocess
import zlib
from collections import namedtuple

import numpy as np
import pytest

from encoder_support import rows
from mpeg_support import DEMUXERS, assert_close, assert_same, decode, planes

# As in enum kavc_codec.
CODECS = {"h263": 1, "mpeg4": 2, "mpeg2": 3}
SQCIF, QCIF = (128, 96), (176, 144)
# Between two accurate IDCTs, over a long GOP at a fine quantiser.
DRIFT = 45, 44, 16

Coded = namedtuple("Coded", "data recon")


def ffmpeg_frames(codec, stream):
    """FFmpeg must have nothing to say, not even a warning."""
    result = subprocess.run(
        ["ffmpeg", "-v", "warning", "-idct", "simple", "-flags", "bitexact",
         "-threads", "1", "-f", DEMUXERS[codec], "-r", "30", "-i", "-",
         "-fps_mode", "passthrough", "-f", "rawvideo", "-"],
        input=stream, capture_output=True)
    assert not result.returncode and not result.stderr, result.stderr
    return result.stdout


def has_annex_f(codec, stream):
    """By PTYPE, in the first picture."""
    return codec == "h263" and bool(stream[5] & 0x40)


def without_luma(frames, size):
    pictures = rows(frames, size).copy()
    pictures[:, :size[0] * size[1]] = 0
    return pictures.tobytes()


def check_against_ffmpeg(codec, stream, recon, size):
    """FFmpeg is no reference for overlapped luma, so that is left out."""
    theirs = ffmpeg_frames(codec, stream)
    if has_annex_f(codec, stream):
        theirs, recon = without_luma(theirs, size), without_luma(recon, size)
    assert_close(theirs, recon, size, DRIFT)


def motion_fields(codec, stream):
    """FFmpeg's vectors for each frame, in half samples.

    Each is by the row and column of 8x8 blocks, with the width of its
    partition after x and y; that is 0 in an intra macroblock.
    """
    av = pytest.importorskip("av")
    with av.open(io.BytesIO(stream), format=DEMUXERS[codec]) as container:
        container.streams[0].codec_context.options = {"flags2": "+export_mvs"}
        for frame in container.decode(video=0):
            field = np.zeros((frame.height // 8, frame.width // 8, 3), int)
            for v in frame.side_data.get("MOTION_VECTORS") or ():
                x, y = (v.dst_x - v.w // 2) // 8, (v.dst_y - v.h // 2) // 8
                field[y:y + v.h // 8, x:x + v.w // 8] = (
                    2 * v.motion_x // v.motion_scale,
                    2 * v.motion_y // v.motion_scale, v.w)
            yield field


def luma_of(frames, size):
    return planes(frames, size)[0].astype(int)


@pytest.fixture
def mpeg(kavc, scratch):
    """Encodes with the tool. Our decoder must give --recon, and FFmpeg too."""
    def run(codec, frames, size, options="", ffmpeg=True):
        source, recon = scratch / "source.yuv", scratch / "recon.yuv"
        source.write_bytes(frames)
        words = ["encode", source, "--software", "--size", "%dx%d" % size,
                 "--codec", codec, *options.split(), "--recon", recon]
        print("kavc", *words)
        coded = Coded(kavc(*words, "-o", "-").stdout, recon.read_bytes())
        assert len(coded.recon) == len(frames) or "--frame-skip" in options
        assert_same(decode(kavc, codec, coded.data), coded.recon)
        if ffmpeg:
            check_against_ffmpeg(codec, *coded, size)
        return coded
    return run


@pytest.fixture
def scripted(client, kavc):
    """Runs a script from the format's fast preset, and checks its packets."""
    def run(codec, script, frames, size=SQCIF):
        session = client(f"codec={CODECS[codec]} preset=0 {script}", frames,
                         size)
        assert not any(session.errors), session.causes
        shown = sorted(packet for packet in session.packets if packet.size)
        session.frames = decode(kavc, codec, session.data)
        assert [packet.recon for packet in shown] == [
            zlib.adler32(frame) for frame in rows(session.frames, size)]
        assert all(packet.size <= packet.bound for packet in shown)
        session.types = "".join(packet.type for packet in shown)
        return session
    return run
