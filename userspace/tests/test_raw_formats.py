# SPDX-License-Identifier: GPL-2.0
"""--format in the process, against FFmpeg's conversions."""
import subprocess

import numpy as np
import pytest
from cli_support import ffmpeg_frames, only_line, probe, read_exactly, start
from encoder_support import psnr
from raw_formats import (CAREFULLY, FORMATS, PLANAR, RGB, colours, convert,
                         frames_in, from_yu12, largest_difference, shown)

# Neither side is whole macroblocks, nor the width whole vectors.
SIZE, COUNT = (86, 50), 2
RAW = "--software", "--size", "%dx%d" % SIZE, "--qp", 0


@pytest.fixture
def encode(kavc):
    def run(frames, name, *options, **expected):
        return kavc("encode", "-", "-o", "-", *RAW, "--format", name, *options,
                    input=frames, **expected)
    return run


def test_no_byte_outside_a_line_is_touched(tool):
    report = subprocess.check_output([tool.parent / "tests" / "line_ends"])
    layouts, widths, ends = 12, 70, 2
    assert int(report.split()[0]) == layouts * widths * ends


@pytest.mark.parametrize("fourcc", [*PLANAR, *RGB])
def test_the_order_of_bytes_changes_nothing(encode, fourcc):
    plain = "RGB3" if fourcc in RGB else "YU12"
    wanted = encode(frames_in(plain, SIZE, COUNT), plain, "--cpu", "scalar")
    for name in fourcc, FORMATS[fourcc] or fourcc.lower():
        assert encode(frames_in(fourcc, SIZE, COUNT),
                      name).stdout == wanted.stdout


@pytest.mark.parametrize("fourcc", ["YUYV", "UYVY"])
def test_422_chroma_is_the_mean_of_two_lines(encode, fourcc):
    packed = np.random.default_rng(1).bytes(2 * SIZE[0] * SIZE[1])
    planes = np.frombuffer(convert(packed, SIZE, FORMATS[fourcc], "yuv422p"),
                           np.uint8).reshape(2, -1)
    chroma = (planes[1].reshape(-1, 2, SIZE[0] // 2).sum(1) + 1) // 2
    wanted = encode(planes[0].tobytes() + bytes(chroma.astype(np.uint8)),
                    "YU12").stdout
    for name in fourcc, FORMATS[fourcc]:
        assert encode(packed, name).stdout == wanted


def test_grey_has_no_colour(encode):
    luma = frames_in("GREY", SIZE, 1)
    wanted = encode(luma + b"\x80" * (len(luma) // 2), "YU12").stdout
    assert encode(luma, "GREY").stdout == encode(luma, "gray").stdout == wanted


@pytest.mark.parametrize("options, matrix, span", [
    ("", "smpte170m", "tv"),
    ("--full-range", "smpte170m", "pc"),
    ("--colour pal", "bt470bg", "tv"),
    ("--colour bt709", "bt709", "tv"),
    ("--colour bt709 --full-range", "bt709", "pc"),
])
def test_rgb_is_converted_as_it_is_tagged(encode, options, matrix, span):
    source = colours(SIZE, COUNT)
    stream = encode(source, "RGB3", *options.split()).stdout
    assert probe(stream, "stream=color_range,color_space") == [span, matrix]
    wanted = convert(source, SIZE, "rgb24", "yuv420p", f"scale={CAREFULLY}:"
                     f"out_color_matrix={matrix}:out_range={span}")
    got = ffmpeg_frames(stream)
    # Coding at QP 0 alone may be off by one.
    assert largest_difference(got, wanted) <= 2
    assert psnr(got, wanted) > 60
    assert psnr(shown(stream), source) > 37


def test_a_cut_frame_is_measured_in_its_format(encode):
    source = colours(SIZE, COUNT)
    line = only_line(encode(source[:-1], "RGB3", status=3))
    assert f"of its {len(source) // COUNT} bytes" in line


@pytest.mark.parametrize("fourcc", ["GREY", "XR24"])
def test_a_pipe_gets_each_frame_at_once(tool, encode, fourcc):
    frame = frames_in(fourcc, SIZE, 1)
    wanted = encode(frame, fourcc, "--low-delay").stdout
    with start(tool, "encode", "-", "-o", "-", *RAW, "--format", fourcc,
               "--low-delay", "--threads", 2) as process:
        process.stdin.write(frame + frame[:-1])
        assert read_exactly(process.stdout, len(wanted)) == wanted
        process.stdin.write(frame[-1:])
        assert process.communicate()[0] and not process.returncode


@pytest.mark.parametrize("fourcc", PLANAR)
def test_decoding(kavc, encode, fourcc):
    stream = encode(frames_in("YU12", SIZE, COUNT), "YU12").stdout
    assert kavc("decode", "-", "-o", "-", "--software", "--format", fourcc,
                input=stream).stdout == from_yu12(ffmpeg_frames(stream), SIZE,
                                                  fourcc)
