# SPDX-License-Identifier: GPL-2.0
"""The JPEG decoder on damaged and hostile pictures."""
import random
import re

import numpy as np
import pytest

from cli_support import only_line
from jpeg_support import (DAMAGED, EOI, SOS, cjpeg, decode, segments, split,
                          without)

WIDTH, HEIGHT = 96, 80
FRAME = WIDTH * HEIGHT * 3 // 2
DQT, DHT, SOF0, SOF2 = 0xdb, 0xc4, 0xc0, 0xc2
KINDS = [[], ["-restart", "2B"], ["-progressive"],
         ["-progressive", "-restart", 1]]


def picture(*options, seed=0):
    return cjpeg(*options, seed=seed, size=(WIDTH, HEIGHT))


def luma_of(frame):
    return split(frame[:WIDTH * HEIGHT], [(HEIGHT, WIDTH)])[0]


@pytest.mark.parametrize("filler", [b"", bytes(20000)], ids=["cut", "zeros"])
@pytest.mark.parametrize("options", KINDS, ids=str)
def test_halves_are_flagged_and_whole_frames_exact(kavc, options, filler):
    whole = picture(*options)
    wanted = decode(kavc, whole).stdout
    half = whole[:len(whole) // 2] + filler
    result = decode(kavc, (half + whole) * 2 + half, status=DAMAGED)
    assert "(5 decoded, 3 affected)" in only_line(result)
    assert result.stdout[FRAME:2 * FRAME] == wanted
    assert result.stdout[:3 * FRAME] == result.stdout[2 * FRAME:]
    if "-progressive" not in options:
        assert (luma_of(result.stdout)[:16] == luma_of(wanted)[:16]).all()


def test_any_cut_from_the_frame_header_on_spares_the_next_frame(kavc):
    size = 16, 16
    cut, whole = cjpeg("-progressive", size=size), cjpeg(size=size, seed=1)
    ends = range(cut.index(bytes([0xff, SOF2])), len(cut))
    raw = decode(kavc, b"".join(cut[:end] + whole for end in ends),
                 status=DAMAGED).stdout
    assert raw.count(decode(kavc, whole).stdout) == len(ends)


def test_a_progressive_picture_may_end_early_only_with_eoi(kavc):
    whole = picture("-progressive")
    start = whole[:whole.rindex(SOS)]
    assert (decode(kavc, start, status=DAMAGED).stdout ==
            decode(kavc, start + EOI).stdout)


def test_a_missing_scan_leaves_its_component_grey(kavc, tmp_path):
    (tmp_path / "scans").write_text("0; 1; 2;")
    whole = picture("-scans", tmp_path / "scans")
    raw = decode(kavc, whole[:whole.rindex(SOS)] + EOI, status=DAMAGED).stdout
    kept = FRAME * 5 // 6
    assert raw == decode(kavc, whole).stdout[:kept] + b"\x80" * (FRAME - kept)


# Each gets the second and third rows' data, each after its marker.
ROW_FAULTS = {
    "lost": lambda second, third: third,
    "lost marker": lambda second, third: second[2:] + third,
    "shortened": lambda second, third: second[:40] + third,
    "invalid code": lambda second, third: second[:2] + b"\xff\0" * 9 + third,
    "stray marker": lambda second, third: (second[:40] + b"\xff\xe1\xf0" +
                                           second[40:] + third),
    "stray restart": lambda second, third: (second[:40] + b"\xff\xd5" +
                                            second[40:] + third),
}


def rows():
    return re.split(rb"(?=\xff[\xd0-\xd7])", picture("-restart", 1))


@pytest.mark.parametrize("fault", ROW_FAULTS)
def test_damage_ends_at_the_next_restart(kavc, fault):
    first, second, third, *rest = whole = rows()
    stream = first + ROW_FAULTS[fault](second, third) + b"".join(rest)
    luma = luma_of(decode(kavc, stream, status=DAMAGED).stdout)
    wanted = luma_of(decode(kavc, b"".join(whole)).stdout)
    sound = np.r_[:16, 32:HEIGHT]
    assert (luma[sound] == wanted[sound]).all()
    assert (luma[16:32, -16:] == wanted[15, -16:]).all()


def test_a_misnumbered_restart_loses_nothing(kavc):
    first, second, *rest = whole = rows()
    stream = b"".join([first, b"\xff\xd4", second[2:], *rest])
    assert decode(kavc, stream).stdout == decode(kavc, b"".join(whole)).stdout


def with_header_byte(marker, offset, value):
    jpeg = bytearray(picture())
    jpeg[offset + next(at for found, at, _ in segments(jpeg)
                       if found == marker)] = value
    return bytes(jpeg)


HEADER_FAULTS = {
    "quantisation table is missing": lambda: without(picture(), DQT),
    "quantisation table is invalid": lambda: with_header_byte(DQT, 4, 4),
    "Huffman table is invalid": lambda: with_header_byte(DHT, 5, 3),
    "Huffman table is missing": lambda: with_header_byte(SOS[1], 6, 0x02),
    "no frame header": lambda: without(picture(), SOF0),
    "frame header is invalid": lambda: with_header_byte(SOF0, 11, 0x02),
    "scan header is invalid": lambda: with_header_byte(SOS[1], 5, 9),
    "no scan": lambda: picture().split(SOS)[0],
}


@pytest.mark.parametrize("text", HEADER_FAULTS)
def test_a_bad_header_is_named_and_spares_the_next_frame(kavc, text):
    sound = picture(seed=1)
    result = decode(kavc, HEADER_FAULTS[text]() + sound, status=DAMAGED)
    assert text in only_line(result)
    assert result.stdout[-FRAME:] == decode(kavc, sound).stdout


def empty_scan(component, coefficient):
    return SOS + bytes([0, 8, 1, component, 0, coefficient, coefficient, 0])


def test_scans_are_limited_and_repeats_do_not_count(kavc):
    start = picture("-progressive").split(SOS)[0]
    scans = [empty_scan(1 + n % 3, n // 3) for n in range(101)]
    decode(kavc, start + b"".join(scans[:100] * 20) + EOI, status=DAMAGED)
    assert "scans pass the limit of 100" in only_line(
        decode(kavc, start + b"".join(scans) + EOI, status=1))


def test_an_endless_scan_is_cut_off(kavc):
    sound = picture()
    result = decode(kavc, sound[:-2] + b"U" * 2000000 + sound, status=DAMAGED)
    assert "more data than any of its size" in only_line(result)
    assert result.stdout == decode(kavc, sound * 2).stdout


@pytest.mark.parametrize("rounds", [
    pytest.param(5, marks=pytest.mark.slow),
    pytest.param(100, marks=pytest.mark.full)])
@pytest.mark.parametrize("options", KINDS, ids=str)
def test_random_damage_decodes_alike_in_every_way(kavc, options, rounds):
    whole = picture(*options)
    start = whole.index(SOS)
    for seed in range(rounds):
        draw, stream = random.Random(seed), b""
        for _ in range(10):
            jpeg = bytearray(whole)
            for _ in range(draw.choice([1, 3, 30])):
                at = draw.randrange(start, len(jpeg))
                jpeg[at:at + draw.randrange(3)] = draw.randbytes(1)
            stream += jpeg
        plain = decode(kavc, stream, "--cpu", "scalar", "--threads", 1,
                       status=None)
        assert plain.returncode in (1, DAMAGED), seed
        assert decode(kavc, stream, "--threads", 4, "--feed", 777,
                      status=plain.returncode).stdout == plain.stdout, seed
