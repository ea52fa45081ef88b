# SPDX-License-Identifier: GPL-2.0
"""JPEG through the tool: its range, chroma layouts and odd sizes."""
import functools
import re

import pytest

from cli_support import ffmpeg, only_line, peer, psnr, y4m

WIDTH, HEIGHT = 37, 21
LUMA = WIDTH * HEIGHT
HALF_WIDTH, HALF_HEIGHT = 19, 11
QUARTER = HALF_WIDTH * HALF_HEIGHT
CLOSE = 52

# cjpeg's options, Y4M's tag, and the bytes of a frame.
LAYOUTS = {
    "420": ("-sample 2x2", "C420jpeg", LUMA + 2 * QUARTER),
    "422": ("-sample 2x1", "C422", LUMA + 2 * HALF_WIDTH * HEIGHT),
    "440": ("-sample 1x2", "C444", 3 * LUMA),
    "444": ("-sample 1x1", "C444", 3 * LUMA),
    "grey": ("-grayscale", "Cmono", LUMA),
}


def rgb(width=WIDTH, height=HEIGHT):
    return bytes(value for y in range(height) for x in range(width)
                 for value in (40 + 4 * x, 200 - 6 * y, 60 + 2 * (x + y)))


@functools.cache
def picture(layout, width=WIDTH, height=HEIGHT):
    ppm = b"P6 %d %d 255\n" % (width, height) + rgb(width, height)
    return peer("cjpeg", "-quality", "95", *LAYOUTS[layout][0].split(),
                stdin=ppm).stdout


def djpeg(data, *options):
    result = peer("djpeg", "-pnm", *options, stdin=data)
    assert not result.stderr
    return result.stdout.split(b"\n", 3)[3]


def ramp(low, high, width=WIDTH, height=HEIGHT):
    """An I420 frame whose luma runs from low to high."""
    def plane(columns, lines, first, last):
        return bytes(first + (last - first) * x // max(columns - 1, 1)
                     for x in range(columns)) * lines
    half = (width + 1) // 2, (height + 1) // 2
    return (plane(width, height, low, high) + plane(*half, 100, 150) +
            plane(*half, 160, 90))


@pytest.fixture
def decode(kavc):
    def run(data, *options, status=0):
        return kavc("decode", "-", "-o", "-", "--software", *options,
                    input=data, status=status)
    return run


@pytest.fixture
def encode(kavc):
    def run(data, *options, codec="jpeg", status=0):
        return kavc("encode", "-", "-o", "-", "--software", "--codec", codec,
                    *options, input=data, status=status)
    return run


@pytest.mark.parametrize("layout", LAYOUTS)
def test_own_layout(decode, layout):
    _, tag, size = LAYOUTS[layout]
    raw = decode(picture(layout)).stdout
    header, frame = decode(picture(layout), "--y4m").stdout.split(b"\n", 1)
    assert header.decode().endswith(f"{tag} XCOLORRANGE=FULL")
    assert b" W37 H21 " in header
    assert frame == b"FRAME\n" + raw and len(raw) == size
    assert psnr(raw[:LUMA], djpeg(picture(layout), "-grayscale")) > CLOSE
    if layout != "440":
        assert psnr(raw, ffmpeg("-f", "mjpeg", "-i", "-", "-f", "rawvideo",
                                "-", stdin=picture(layout))) > CLOSE


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout_as_420(decode, layout):
    raw = decode(picture(layout), "--format", "YU12").stdout
    wanted = decode(picture("420")).stdout
    if layout == "grey":
        wanted = wanted[:LUMA] + bytes([128]) * (2 * QUARTER)
    assert psnr(raw, wanted) > 44


@pytest.mark.parametrize("layout, name", [("420", "NV12"), ("422", "NV16"),
                                          ("440", "NV24"), ("444", "NV24")])
def test_pairs_of_chroma(decode, layout, name):
    raw = decode(picture(layout), "--format", name).stdout
    assert (raw[:LUMA] + raw[LUMA::2] + raw[LUMA + 1::2] ==
            decode(picture(layout)).stdout)


def test_packed_lines_hold_whole_pairs(decode):
    even = picture("422", 36, 21)
    raw = decode(even, "--format", "YUYV").stdout
    assert raw[::2] + raw[1::4] + raw[3::4] == decode(even).stdout
    assert "37 wide" in only_line(
        decode(picture("422"), "--format", "YUYV", status=1))


def test_chroma_is_not_made_up(decode):
    line = only_line(decode(picture("420"), "--format", "422P", status=1))
    assert "4:2:0" in line and "422P" in line


def test_size_and_layout_may_change(decode, encode):
    pictures = picture("422"), picture("grey"), picture("444", 16, 8)
    data = b"".join(pictures)
    assert decode(data).stdout == b"".join(decode(one).stdout
                                           for one in pictures)
    line = only_line(decode(data, "--y4m", status=1))
    assert "frame 2 changes from 4:2:2 to grey" in line
    line = only_line(decode(data, "--y4m", "--format", "YU12", status=1))
    assert "frame 3 changes the size" in line
    assert "encoded 3 frames of 37x21" in encode(data).stderr


def test_thumbnail_does_not_end_an_access_unit(decode):
    thumbnail = picture("444", 16, 8) * 2
    data = (b"\xff\xd8\xff\xe1" + (2 + len(thumbnail)).to_bytes(2, "big") +
            thumbnail + picture("420")[2:])
    assert (decode(data * 2, "--feed", "au").stdout ==
            decode(picture("420")).stdout * 2)


@pytest.mark.parametrize("size", [(37, 21), (1, 1), (2, 15), (48, 32)])
@pytest.mark.parametrize("tag, low, high", [("XCOLORRANGE=LIMITED", 16, 235),
                                            ("XCOLORRANGE=FULL", 0, 255)])
def test_range_and_size(encode, decode, tmp_path, size, tag, low, high):
    recon = tmp_path / "recon.y4m"
    result = encode(y4m([ramp(low, high, *size)], tag, size=size),
                    "--quality", "100", "--psnr", "--recon", recon)
    assert "padded" not in result.stderr
    luma = ramp(0, 255, *size)[:size[0] * size[1]]
    assert psnr(djpeg(result.stdout, "-grayscale"), luma) > 45
    assert float(re.search(r"all (\S+) dB", result.stderr)[1]) > 50
    header, frame = recon.read_bytes().split(b"\nFRAME\n", 1)
    assert header.endswith(b"C420jpeg XCOLORRANGE=FULL")
    assert frame == decode(result.stdout).stdout


@pytest.mark.parametrize("name", ["YU12", "NV12"])
def test_raw_frames_of_an_odd_size(encode, name):
    frame = ramp(16, 235)
    stored = bytearray(frame)
    if name == "NV12":
        stored[LUMA::2] = frame[LUMA:-QUARTER]
        stored[LUMA + 1::2] = frame[-QUARTER:]
    assert (encode(stored * 2, "--size", "37x21", "--format", name).stdout ==
            encode(y4m([frame] * 2, size=(WIDTH, HEIGHT))).stdout)


def test_psnr_is_that_of_the_expanded_samples(encode, decode):
    source = y4m([ramp(16, 235)], size=(WIDTH, HEIGHT))
    expanded = ffmpeg("-i", "-", "-vf", "scale=in_range=tv:out_range=pc", "-f",
                      "rawvideo", "-", stdin=source)
    result = encode(source, "--quality", "10", "--psnr")
    told = float(re.search(r"all (\S+) dB", result.stderr)[1])
    assert told == pytest.approx(psnr(decode(result.stdout).stdout, expanded),
                                 abs=0.3)


def test_rgb_keeps_its_colours(encode):
    coded = encode(rgb(36, 20), "--size", "36x20", "--format", "rgb24",
                   "--quality", "100").stdout
    assert psnr(djpeg(coded), rgb(36, 20)) > 42


def test_tables_and_restart_markers(encode):
    source = y4m([ramp(16, 235)], size=(WIDTH, HEIGHT))
    plain, optimised, marked = (encode(source, *options.split()).stdout
                                for options in ("--huffman standard",
                                                "--huffman optimised",
                                                "--restart-interval 2"))
    assert djpeg(plain) == djpeg(optimised) == djpeg(marked)
    assert len(optimised) < len(plain)
    assert b"\xff\xdd\0\4\0\2" in marked and b"\xff\xd1" in marked


def test_jpeg_as_a_source_of_h264(encode, decode):
    result = encode(picture("444"), "--qp", "4", codec="h264")
    assert "is 4:4:4" in result.stderr and "padded to 38x22" in result.stderr
    header, frame = decode(result.stdout, "--y4m").stdout.split(b"\nFRAME\n")
    assert header.endswith(b"XCOLORRANGE=FULL")
    luma = b"".join(frame[38 * y:][:WIDTH] for y in range(HEIGHT))
    assert psnr(luma, djpeg(picture("444"), "-grayscale")) > 45
