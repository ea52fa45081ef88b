# SPDX-License-Identifier: GPL-2.0
"""The JPEG encoder, against its reconstruction, libjpeg-turbo and FFmpeg."""
import random
import re

import numpy as np
import pytest

from cli_support import peer, y4m
from jpeg_support import (EOI, SOS, assert_close, cjpeg, decode, psnr,
                          reference_planes, segments, split, texture)

DQT, DHT = 0xdb, 0xc4
FULL = "F30:1 Ip A1:1 C420jpeg XCOLORRANGE=FULL"
LIMITED = "F30:1 Ip A1:1 C420jpeg"


def shapes(width, height):
    return [(height, width), *[((height + 1) // 2, (width + 1) // 2)] * 2]


def frame(seed, size, noise=12):
    return b"".join(texture(3 * seed + i, columns, lines, noise).tobytes()
                    for i, (lines, columns) in enumerate(shapes(*size)))


def pictures_of(stream):
    """In kavc's tables, no 0xff comes before 0xd9."""
    return [part + EOI for part in stream.split(EOI)[:-1]]


def tables(jpeg, wanted):
    return [jpeg[start:end] for marker, start, end in segments(jpeg)
            if marker == wanted]


@pytest.fixture
def encode(kavc):
    def run(frames, size, *options, tags=FULL):
        return kavc("encode", "-", "-o", "-", "--software", "--codec", "jpeg",
                    *options, input=y4m(frames, tags, size=size)).stdout
    return run


@pytest.fixture
def checked(kavc, encode, tmp_path):
    """Encodes, and holds the decoders to the reconstruction."""
    def run(frames, size, *options, tags=FULL):
        path = tmp_path / "recon.yuv"
        stream = encode(frames, size, "--recon", path, *options, tags=tags)
        recon, length = path.read_bytes(), len(frames[0])
        assert decode(kavc, stream).stdout == recon
        assert len(pictures_of(stream)) == len(frames)
        for n, jpeg in enumerate(pictures_of(stream)):
            assert_close(recon[n * length:(n + 1) * length],
                         reference_planes(jpeg))
            assert not peer("djpeg", stdin=jpeg).stderr
        return stream, recon
    return run


@pytest.mark.parametrize("first", [
    0, pytest.param(10, marks=pytest.mark.slow),
    *(pytest.param(n, marks=pytest.mark.full) for n in range(20, 300, 10))])
def test_seeded_options(checked, encode, first):
    for seed in range(first, first + 10):
        draw = random.Random(seed)
        size = [draw.randint(1, draw.choice([20, 500, 500])) for _ in "wh"]
        frames = [frame(seed + n, size, draw.choice([0, 12, 200]))
                  for n in range(2)]
        tags = draw.choice([FULL, LIMITED])
        options = ["--quality", draw.choice([1, 20, 50, 75, 95, 100]),
                   "--huffman", draw.choice(["standard", "optimised"]),
                   "--restart-interval",
                   draw.choice([0, 0, 1, 7, 256, 300, 65535])]
        stream, _ = checked(frames, size, *options, "--threads", 3, tags=tags)
        assert stream == encode(frames, size, *options, "--threads", 1,
                                "--cpu", "scalar", tags=tags), seed


@pytest.mark.parametrize("count", [
    pytest.param(3, marks=pytest.mark.slow),
    pytest.param(300, marks=pytest.mark.full)])
@pytest.mark.parametrize("options", [
    [], ["--huffman", "optimised", "--restart-interval", 5]], ids=str)
def test_ffmpeg_agrees_without_a_message(checked, options, count):
    size = 353, 281
    stream, recon = checked([frame(n, size) for n in range(count)], size,
                            *options)
    result = peer("ffmpeg", "-v", "warning", "-idct", "simple", "-f", "mjpeg",
                  "-i", "-", "-f", "rawvideo", "-", stdin=stream)
    assert not result.stderr
    assert_close(result.stdout, split(recon, shapes(*size) * count))


@pytest.mark.parametrize("quality", [1, 2, 24, 49, 50, 75, 99, 100])
def test_tables_are_libjpegs(encode, quality):
    ours = encode([frame(0, (16, 16))], (16, 16), "--quality", quality)
    theirs = cjpeg("-baseline", "-quality", quality)
    for marker in DQT, DHT:
        assert tables(ours, marker) == tables(theirs, marker)


def test_the_top_quality_is_nearly_lossless(checked):
    size = 77, 41
    source = frame(0, size)
    _, recon = checked([source], size, "--quality", 100)
    assert psnr(*(split(raw, shapes(*size)) for raw in (source, recon))) > 57


@pytest.mark.parametrize("limited, full", [
    ((16, 128, 16), (0, 128, 1)), ((235, 240, 72), (255, 255, 64)),
    ((0, 255, 0), (0, 255, 0)), ((126, 100, 200), (128, 96, 210))])
def test_limited_range_is_expanded(checked, limited, full):
    def flat(y, cb, cr):
        return bytes([y] * 256 + [cb] * 64 + [cr] * 64)
    _, recon = checked([flat(*limited)], (16, 16), "--quality", 100,
                       tags=LIMITED)
    assert recon == flat(*full)


def test_optimised_tables_are_as_good_as_jpegtrans(checked):
    size = 400, 300
    plain, recon = checked([frame(0, size)], size)
    ours, same = checked([frame(0, size)], size, "--huffman", "optimised")
    theirs = peer("jpegtran", "-optimize", stdin=plain).stdout
    assert same == recon and len(ours) < len(plain)
    assert len(ours) <= 1.002 * len(theirs)


@pytest.mark.parametrize("interval", [0, 1, 100, 256])
def test_the_scan_is_what_jpegtran_writes(encode, interval):
    size = 400, 296
    ours = encode([frame(0, size)], size, "--restart-interval", interval)
    theirs = peer("jpegtran", "-restart", f"{interval}B", stdin=ours).stdout
    scan = ours[ours.index(SOS):]
    assert scan == theirs[theirs.index(SOS):]
    assert len(re.findall(rb"\xff[\xd0-\xd7]", scan)) == (
        interval and (25 * 19 - 1) // interval)


def test_black_and_white_noise_fits_the_bound_at_the_top_quality(checked):
    size = 256, 272
    noise = np.random.default_rng(0).choice([0, 255], 256 * 272 * 3 // 2)
    stream, _ = checked([noise.astype(np.uint8).tobytes()], size,
                        "--quality", 100)
    assert len(stream) <= 2 * len(noise) + 1024
    assert tables(stream, DQT) == tables(cjpeg("-quality", 100), DQT)


def test_the_sample_aspect_is_kept(kavc, encode):
    stream = encode([frame(0, (16, 16))], (16, 16), tags="F30:1 A12:11")
    assert b" A12:11 " in decode(kavc, stream, "--y4m").stdout[:80]


@pytest.mark.parametrize("bitrate, options", [
    (500000, []), (2000000, ["--cbr"]), (4000000, ["--huffman", "optimised"])])
def test_a_bitrate_is_followed(encode, bitrate, options):
    size = 176, 144
    frames = [frame(n, size) for n in range(4)] * 30
    stream = encode(frames, size, "--bitrate", bitrate, *options)
    assert 8 * len(stream) / 4 == pytest.approx(bitrate, rel=0.1)


def test_a_hopeless_bitrate_still_gives_pictures(checked):
    size = 176, 144
    stream, _ = checked([frame(n, size) for n in range(3)], size,
                        "--bitrate", 1000, "--cbr")
    coarsest, _ = checked([frame(n, size) for n in range(3)], size,
                          "--quality", 1)
    assert len(stream) < len(coarsest)
