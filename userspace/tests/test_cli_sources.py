# SPDX-License-Identifier: GPL-2.0
"""What `kavc encode` takes beside plain frames: other Y4M, and streams."""
import random

import numpy as np
import pytest

from cli_support import (FRAME_BYTES, HEIGHT, WIDTH, ffmpeg_frames, frames,
                         only_line, peer, probe, x264, y4m)

PICTURES = frames(6)
SOURCE = y4m(PICTURES)
# The luma samples to one of chroma, across and down.
LAYOUTS = {"420": (2, 2), "422": (2, 1), "411": (4, 1), "444": (1, 1),
           "444alpha": (1, 1), "mono": None}


@pytest.fixture
def encode(kavc):
    def run(source, *options, **settings):
        return kavc("encode", "-", "-o", "-", "--software", *options,
                    input=source, **settings)
    return run


def noise(draw, width, height):
    return np.frombuffer(draw.randbytes(width * height),
                         np.uint8).reshape(height, width)


def padded(plane, width, height):
    plane = plane[:height, :width]
    return np.pad(plane, ((0, height - plane.shape[0]),
                          (0, width - plane.shape[1])), "edge")


def stored_and_coded(draw, layout, size, coded_size):
    """A frame as Y4M holds it, and the I420 that it stands for."""
    luma = noise(draw, *size)
    stored, coded = [luma], [padded(luma, *coded_size)]
    for _ in range(2):
        if not LAYOUTS[layout]:
            coded.append(np.full(coded[0].size // 4, 128, np.uint8))
            continue
        across, down = LAYOUTS[layout]
        stored.append(noise(draw, -(-size[0] // across), -(-size[1] // down)))
        full = padded(stored[-1].repeat(down, 0).repeat(across, 1),
                      *coded_size).astype(int)
        sums = sum(full[y::2, x::2] for x in (0, 1) for y in (0, 1))
        coded.append(((sums + 2) // 4).astype(np.uint8))
    if layout == "444alpha":
        stored.append(noise(draw, *size))
    return (b"".join(plane.tobytes() for plane in planes)
            for planes in (stored, coded))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("size, coded_size", [
    ((32, 18), (32, 18)), ((33, 17), (34, 18)), ((1, 5), (16, 16))])
def test_y4m_is_converted(encode, layout, size, coded_size):
    draw = random.Random(1)
    stored, coded = zip(*(stored_and_coded(draw, layout, size, coded_size)
                          for _ in range(3)))
    result = encode(y4m(stored, f"C{layout}", size=size), "--qp", 0)
    assert result.stdout == encode(y4m(coded, "", size=coded_size), "--qp",
                                   0).stdout
    assert ("converted to 4:2:0" in result.stderr) == (layout != "420")
    assert ("padded to %dx%d" % coded_size in result.stderr) == (
        size != coded_size)


@pytest.mark.parametrize("pixels", [
    "yuv420p", "yuvj420p", "yuv422p", "yuv411p", "yuv444p", "yuva444p",
    "gray"])
def test_y4m_from_ffmpeg(encode, pixels):
    def convert(source, *options):
        return peer("ffmpeg", "-i", "-", *options, "-", stdin=source).stdout

    source = convert(SOURCE, "-vf", "scale=253:191,setfield=tff", "-pix_fmt",
                     pixels, "-strict", "-1", "-f", "yuv4mpegpipe")
    result = encode(source, "--qp", 0)
    assert "interlaced" in result.stderr
    assert probe(result.stdout, "stream=width,height") == ["254", "192"]
    full = pixels in ("yuvj420p", "gray")
    assert (probe(result.stdout, "stream=color_range") == ["pc"]) == full

    ours, theirs = (
        np.frombuffer(raw, np.uint8).reshape(6, -1)[:, 254 * 192:].astype(int)
        for raw in (ffmpeg_frames(result.stdout), convert(
            source, "-pix_fmt", "yuvj420p" if full else "yuv420p", "-vf",
            "scale=254:192", "-f", "rawvideo")))
    assert abs(ours - theirs).mean() < 4


def test_converted_frame_is_cut_off(encode):
    frame = bytes(WIDTH * HEIGHT * 2)
    result = encode(y4m([frame, frame[:-1]], "C422"), status=3)
    assert "frame 2 is cut off" in result.stderr
    assert len(ffmpeg_frames(result.stdout)) == FRAME_BYTES


@pytest.mark.parametrize("name, width, height", [
    ("sqcif", 128, 96), ("QCIF", 176, 144), ("cif", 352, 288),
    ("4cif", 704, 576), ("16cif", 1408, 1152), ("720p", 1280, 720),
    ("1080P", 1920, 1080), ("vga", 640, 480)])
def test_sizes_by_name(encode, name, width, height):
    result = encode(bytes(width * height * 3 // 2), "--size", name,
                    "--preset", "fastest")
    assert f"1 frame of {width}x{height}" in only_line(result)


@pytest.mark.parametrize("start", [
    b"G" * 2000, b"\0\0\0\1" * 500, b"Gxyz".ljust(188) * 9, b"fffffree",
    b"ffffftyp"[1:] + b"f"], ids=range(5))
def test_raw_frames_that_resemble_a_mark(encode, start):
    frame = start.ljust(FRAME_BYTES, b"f")
    assert encode(frame, "--size", "64x48").stdout == encode(
        y4m([frame], "")).stdout


@pytest.fixture(scope="module")
def stream():
    return x264(y4m(PICTURES, "F50:1 A4:3 XCOLORRANGE=FULL"), "--colorprim",
                "bt709", "--transfer", "bt709", "--colormatrix", "bt709")


@pytest.mark.parametrize("threads", [1, 3])
def test_stream_is_coded_like_its_frames(encode, stream, threads):
    raw = ffmpeg_frames(stream)
    decoded = y4m([raw[at:at + FRAME_BYTES]
                   for at in range(0, len(raw), FRAME_BYTES)],
                  "F50:1 A4:3 XCOLORRANGE=FULL")
    assert encode(stream, "--threads", threads).stdout == encode(
        decoded, "--colour", "bt709").stdout


def test_options_overrule_the_stream(encode, stream):
    coded = encode(stream, "--colour", "pal", "--fps", 12).stdout
    assert probe(coded, "stream=color_range,color_primaries,r_frame_rate") == [
        "pc", "bt470bg", "12/1"]


@pytest.mark.parametrize("options, cause", [
    ("--size 32x32", "H.264 of 64x48"), ("--format NV12", "never --format")])
def test_options_that_contradict_the_stream(encode, stream, options, cause):
    assert cause in only_line(encode(stream, *options.split(), status=2))


def test_capture_that_begins_far_from_a_header(encode, stream):
    result = encode(b"\xff" * 300000 + stream, status=None)
    assert result.stdout == encode(stream).stdout


def test_damaged_stream(encode, stream):
    result = encode(stream[:-20], status=3)
    assert "damaged" in only_line(result)
    assert len(ffmpeg_frames(result.stdout)) == 6 * FRAME_BYTES


def test_stream_that_cannot_be_decoded(encode):
    result = encode(x264(SOURCE, "--output-csp", "i444"), status=1)
    assert "4:4:4" in only_line(result)


@pytest.mark.parametrize("size", [(128, 96), (48, 32), (100, 30)])
def test_change_of_size_is_scaled(encode, size):
    def ramp(width, height):
        luma = np.add.outer((np.arange(height) + 0.5) * 90 / height,
                            (np.arange(width) + 0.5) * 120 / width)
        return luma.astype(np.uint8).tobytes() + bytes(
            [90] * (width * height // 4) + [170] * (width * height // 4))

    result = encode(b"".join(
        x264(y4m([ramp(*each)] * 2, size=each), "--qp", "1")
        for each in ((WIDTH, HEIGHT), size)), "--qp", 0)
    assert result.stderr.count("scaled to the first one's 64x48") == 1
    ours, ideal = (np.frombuffer(raw, np.uint8).astype(int) for raw in (
        ffmpeg_frames(result.stdout), ramp(WIDTH, HEIGHT) * 4))
    assert abs(ours - ideal).max() <= 3


@pytest.mark.full
def test_every_stream_that_decodes(kavc, data):
    for path in sorted(data.glob("conformance/*.264")):
        count = kavc("decode", path, "--null", "--software").stderr.split()[2]
        result = kavc("encode", path, "-o", "/dev/null", "--software",
                      "--preset", "fastest")
        assert f"encoded {count} frame" in result.stderr, path
