# SPDX-License-Identifier: GPL-2.0
"""kavc decode, on streams that x264 makes."""
import random

import pytest

from cli_support import (FRAME_BYTES, ffmpeg_frames, frames, only_line,
                         packets, read_exactly, split_frames, start, to_nv12,
                         x264, y4m)

SOURCE = y4m(frames(8))
FILTER = ("decode", "-", "-o", "-", "--software")


@pytest.fixture(scope="module")
def stream():
    return x264(SOURCE)


@pytest.fixture(scope="module")
def live_stream():
    return x264(SOURCE, "--tune", "zerolatency", "--keyint", "4", "--qp", "10")


@pytest.fixture
def decode(kavc):
    def run(stream, *options, status=0):
        return kavc(*FILTER, *options, input=stream, status=status)
    return run


def test_raw_output(decode, stream):
    result = decode(stream)
    assert result.stdout == ffmpeg_frames(stream)
    assert "decoded 8 frames of 64x48" in only_line(result)


def test_nv12_output(decode, stream):
    assert decode(stream, "--format", "NV12").stdout == b"".join(
        map(to_nv12, split_frames(ffmpeg_frames(stream))))


@pytest.mark.parametrize("name", ["out.y4m", "OUT.Y4M"])
def test_y4m_by_extension(kavc, stream, tmp_path, name):
    kavc("decode", "-", "-o", tmp_path / name, "--software", input=stream)
    assert (tmp_path / name).read_bytes() == y4m(
        split_frames(ffmpeg_frames(stream)),
        "F30:1 Ip A1:1 C420mpeg2 XCOLORRANGE=LIMITED")


@pytest.mark.parametrize("options, tag", [
    ("--fps 30000/1001", "F30000:1001"),
    ("--sar 16:11", "A16:11"),
    ("--sar 7:5", "A7:5"),
    ("--tff", "It"),
    ("--bff", "Ib"),
    ("--input-range pc --range pc", "XCOLORRANGE=FULL"),
])
def test_y4m_header_describes_the_stream(decode, options, tag):
    written = decode(x264(SOURCE, *options.split()), "--y4m").stdout
    assert tag in written.split(b"\n")[0].decode().split()


def test_fps_replaces_the_streams(decode, stream):
    assert b" F50:1 " in decode(stream, "--y4m", "--fps", 50).stdout[:60]


def test_null_counts_and_writes_nothing(kavc, stream):
    result = kavc("decode", "-", "--null", "--software", input=stream)
    assert "8 frames" in only_line(result)
    assert not result.stdout


@pytest.mark.parametrize("feed", ["au", 1, 2, 3, 7, 100, 1 << 20])
@pytest.mark.parametrize("threads", [1, 3])
def test_feed(decode, stream, feed, threads):
    assert decode(stream, "--feed", feed,
                  "--threads", threads).stdout == ffmpeg_frames(stream)


def test_size_change(kavc, decode, stream, tmp_path):
    small = x264(y4m(frames(3, 32, 32), size=(32, 32)))
    assert (decode(stream + small).stdout ==
            ffmpeg_frames(stream) + ffmpeg_frames(small))

    line = only_line(kavc("decode", "-", "-o", tmp_path / "out.y4m",
                          "--software", input=stream + small, status=1))
    assert "frame 9" in line and "64x48 to 32x32" in line
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("threads", [1, 2])
def test_each_frame_comes_out_before_more_goes_in(tool, live_stream, threads):
    expected = split_frames(ffmpeg_frames(live_stream))
    with start(tool, *FILTER, "--threads", threads) as process:
        for unit, frame in zip(packets(live_stream), expected, strict=True):
            process.stdin.write(unit)
            assert read_exactly(process.stdout, FRAME_BYTES) == frame
    assert process.returncode == 0


def test_cut_off_stream(kavc, live_stream, tmp_path):
    cut = live_stream[:-len(packets(live_stream)[-1]) // 2]
    result = kavc("decode", "-", "-o", tmp_path / "out", "--software",
                  input=cut, status=3)
    assert "damaged" in only_line(result)
    assert (split_frames((tmp_path / "out").read_bytes())[:7] ==
            split_frames(ffmpeg_frames(live_stream))[:7])


def test_lost_picture(decode, live_stream):
    units = packets(live_stream)
    result = decode(b"".join(units[:1] + units[2:]), status=3)
    assert "damaged" in only_line(result)
    assert (split_frames(result.stdout)[-4:] ==
            split_frames(ffmpeg_frames(live_stream))[-4:])


@pytest.mark.parametrize("options, cause", [
    ("--output-depth 10", "10"),
    ("--output-csp i422", "4:2:2"),
    ("--output-csp i444", "4:4:4"),
])
def test_unsupported_stream(decode, options, cause):
    result = decode(x264(SOURCE, *options.split()), status=1)
    assert cause in only_line(result)
    assert not result.stdout


@pytest.mark.parametrize("content, cause", [
    (b"", "empty"),
    (b"\0", "no H.264 picture"),
    (random.Random(1).randbytes(5000), "no H.264 picture"),
    (SOURCE, "Y4M"),
], ids=["empty", "one byte", "noise", "y4m"])
def test_input_that_is_no_stream(decode, content, cause):
    assert cause in only_line(decode(content, status=1))


def test_headers_alone(decode, stream):
    headers = stream[:stream.index(b"\0\0\1\x65")]
    assert "no H.264 picture" in only_line(decode(headers, status=1))
