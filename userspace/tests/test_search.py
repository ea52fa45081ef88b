# SPDX-License-Identifier: GPL-2.0
"""The textbook motion searches: alone, and in the encoders."""
import re
import subprocess
from collections import namedtuple

import numpy as np
import pytest

from analysis_support import analyze
from cli_support import ffmpeg_frames
from mpeg_support import TOLERANCES, assert_close, ffmpeg_decode
from x264_clips import clip

EXACT = "full", "winner", "pyramid"
METHODS = *EXACT, "three-step", "diamond", "hex", "hierarchical", "mad"
# As in search_examples.c.
REACH = 24
SIDE = 2 * REACH + 16
SIZE = 128, 96

Request = namedtuple("Request", "block plane size box predicted price",
                     defaults=((16, 16), 2 * (-REACH, REACH), (0, 0), 0))
Answer = namedtuple("Answer", "x y cost candidates operations")
NEW_PICTURE = Request(np.empty(0), np.empty(0), (0, 0))


@pytest.fixture(scope="module")
def search(tool):
    def run(requests, *arguments):
        text = b"".join(
            b"%d %d %d %d %d %d %d %d %d\n" % (
                *r.size, *r.box, *r.predicted, r.price) +
            r.block.tobytes() + r.plane.tobytes() for r in requests)
        lines = subprocess.check_output(
            [tool.parent / "tests/search_examples", *map(str, arguments)],
            input=text).splitlines()
        return [Answer(*map(int, line.split())) for line in lines]
    return run


def block_at(plane, x, y, size=(16, 16)):
    return plane[REACH + y:, REACH + x:][:size[1], :size[0]]


def moved(x, y):
    """A cone, on which every step towards the true vector pays."""
    down, across = np.ogrid[:SIDE, :SIDE]
    plane = 5 * np.hypot(across - REACH - 7.5 - x, down - REACH - 7.5 - y)
    plane = plane.clip(0, 255).astype(np.uint8)
    return Request(block_at(plane, x, y), plane)


def drawn(rng):
    """With few values, so that ties are common."""
    values = rng.choice([2, 4, 256])
    corner = rng.integers(-REACH, 6, 2)
    far = corner + rng.integers(0, 19, 2)
    return Request(
        rng.integers(0, values, (16, 16), np.uint8),
        rng.integers(0, values, (SIDE, SIDE), np.uint8),
        rng.choice([(16, 16), (16, 8), (8, 16), (8, 8), (8, 4), (4, 8),
                    (4, 4)]), (corner[0], far[0], corner[1], far[1]),
        rng.integers(-90, 90, 2), rng.choice([0, 5, 300]))


def cost(r, x, y):
    codes = [2 * abs(d) - (d > 0) for d in
             (4 * x - r.predicted[0], 4 * y - r.predicted[1])]
    bits = sum(2 * int(code + 1).bit_length() - 1 for code in codes)
    block = r.block[:r.size[1], :r.size[0]].astype(int)
    return (abs(block - block_at(r.plane, x, y, r.size)).sum() +
            r.price * bits // 16)


def window(r, reach):
    def span(predicted, low, high):
        centre = min(max((predicted + 2) // 4, low), high)
        return range(max(low, centre - reach), min(high, centre + reach) + 1)
    return [(x, y) for y in span(r.predicted[1], *r.box[2:])
            for x in span(r.predicted[0], *r.box[:2])]


@pytest.mark.parametrize("reach", [1, 7, 64])
def test_against_numpy(search, reach):
    rng = np.random.default_rng(reach)
    requests = [drawn(rng) for _ in range(60)]
    best = [min(window(r, reach), key=lambda vector: cost(r, *vector))
            for r in requests]
    for method in METHODS:
        for r, answer, wanted in zip(
                requests, search(requests, method, reach), best, strict=True):
            assert answer[:2] in window(r, reach)
            assert answer.cost == cost(r, answer.x, answer.y)
            assert answer[:2] == wanted or method not in EXACT


@pytest.mark.parametrize("method", METHODS)
def test_smooth_motion_is_found(search, method):
    vectors = [(0, 0), (5, -3), (-7, 7), (1, 6)]
    answers = search([moved(*vector) for vector in vectors], method, 7)
    assert [answer[:3] for answer in answers] == [(*v, 0) for v in vectors]


@pytest.mark.parametrize("method, candidates", [
    ("full", 15 * 15), ("three-step", 9 + 8 + 8), ("diamond", 9 + 4),
    ("hex", 7 + 4)])
def test_counts_for_a_still_block(search, method, candidates):
    answer, = search([moved(0, 0)], method, 7)
    assert answer[3:] == (candidates, 256 * candidates)


def test_mad_chooses_a_quarter_a_half_or_all(search):
    flat = np.zeros((SIDE, SIDE), np.uint8)
    answers = search([Request(flat[:16, :16] + mad, flat)
                      for mad in (4, 5, 10, 11)], "mad", 16)
    assert [a.candidates for a in answers] == [9 * 9, 17 * 17, 17 * 17, 33**2]


def test_winner_update_example(tool):
    """Text 3, 12.6.1. It misprints "3 + 6 = 9" as "3 + 6 + 9", and stops at a
    tie: V1 and V2 stand at 9 too. What it does not give is 5 here."""
    differences = 6, 3, 5, 9, 5, 5, 4, 4, 1, 7, 3, 5
    assert subprocess.check_output(
        [tool.parent / "tests/search_examples", "race",
         *map(str, differences)], text=True) == (
        "1.1 2.1 3.1 4.1 3.2 1.2 4.2 3.3 1.3 2.2 winner=3 sum=9\n")


def test_adaptive_range_example(search):
    """Text 3, figure 12.6.1.4: 23 of these 25 are within 3, so T is 3."""
    vectors = [(0, 0), (0, 0), (0, 0), (0, 0), (1, 1),
               (0, 0), (0, 0), (0, 0), (1, 1), (1, 0),
               (0, 0), (1, 0), (3, 2), (2, 0), (2, 0),
               (1, 0), (3, 1), (5, 3), (6, 2), (2, 1),
               (1, 0), (2, 1), (3, 2), (2, 2), (2, 1)]
    answers = search([*(moved(*v) for v in vectors), NEW_PICTURE, NEW_PICTURE,
                      moved(2, 0), moved(3, 0), moved(15, 0), NEW_PICTURE,
                      moved(0, 0), NEW_PICTURE, moved(0, 0)],
                     "full", 64, "adaptive")
    assert [a[:2] for a in answers[:28]] == [*vectors, (2, 0), (3, 0), (15, 0)]
    assert answers[0].candidates == 9 * 9
    # Each step along an axis from the edge meets three new vectors.
    assert [a.candidates for a in answers[25:]] == [
        7 * 7, 7 * 7 + 3, 7 * 7 + 13 * 3, 9 * 9, 3 * 3]


@pytest.fixture(scope="module")
def encode(kavc, tmp_path_factory):
    source = clip(1, SIZE, 5, speed=5)
    recon = tmp_path_factory.mktemp("search") / "recon"

    def run(codec, *options):
        result = kavc("encode", "-", "-o", "-", "--size", "sqcif", "--codec",
                      codec, "--recon", recon, *options, input=source)
        counts = re.search(r"search: (\d+) blocks, \d+ candidates, "
                           r"(\d+) operations, cost (\d+)", result.stderr)
        return result.stdout, recon.read_bytes(), *map(int, counts.groups())
    return run


@pytest.mark.parametrize("codec", ["h264", "h263", "mpeg4", "mpeg2"])
def test_exact_searches_make_one_stream(encode, codec):
    full, *others = (encode(codec, "--search", method, "--range", 8,
                            "--partitions", "all") for method in EXACT)
    for stream, recon, blocks, operations, total in others:
        assert (stream, blocks, total) == (full[0], full[2], full[4])
        assert 0 < operations < full[3] / 2


@pytest.mark.parametrize("options", [
    *(f"--search {method}" for method in METHODS), "--range adaptive",
    "--search hex --range adaptive", "--search pyramid --range 64"])
def test_streams_are_sound(encode, options):
    options = "--partitions", "all", *options.split()
    one = encode("h264", *options, "--threads", 1, "--cpu", "scalar")
    assert one == encode("h264", *options, "--threads", 3)
    assert ffmpeg_frames(one[0]) == one[1]


@pytest.mark.slow
@pytest.mark.parametrize("codec", ["h263", "mpeg4", "mpeg2"])
def test_other_formats_are_sound(encode, codec):
    for method in "full", "hierarchical":
        stream, recon, *_ = encode(codec, "--search", method, "--range", 40)
        assert_close(recon, ffmpeg_decode(codec, stream), SIZE,
                     TOLERANCES[codec])


@pytest.mark.parametrize("codec", ["h264", "mpeg4"])
def test_the_hook_s_answer_is_coded(kavc, codec):
    """In noise, only a full search finds the motion, and only in range."""
    noise = np.random.default_rng(1).integers(16, 236, (130, 170), np.uint8)
    source = b"".join(noise[y:y + 96, x:x + 128].tobytes() + 6144 * b"\x80"
                      for x, y in ((20, 20), (33, 9)))

    def found(*options):
        stream = kavc("encode", "-", "-o", "-", "--size", "sqcif", "--codec",
                      codec, "--no-scene-cuts", *options, input=source).stdout
        mbs = analyze(kavc, stream)["pictures"][1]["macroblocks"]
        return sum(mb["blocks"][0].get("mv0") == [52, -44] for mb in mbs)

    assert found("--search", "full") >= 7 * 5
    assert found("--search", "full", "--range", 1) == 0


def test_search_runs_in_the_process(kavc):
    result = kavc("encode", "-", "-o", "-", "--size", "16x16", "--search",
                  "hex", input=bytes(384))
    assert "in the process, since --search needs that" in result.stderr
