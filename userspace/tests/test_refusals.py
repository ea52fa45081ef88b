# SPDX-License-Identifier: GPL-2.0
"""A stream that needs more than kavc has is refused, and the need is named."""
import re
from dataclasses import replace

import pytest

from cli_support import only_line
from decoding import ffmpeg
from streamgen.macroblock_layer import SI, SP, Macroblock
from streamgen.parameter_sets import EXTENDED, Sps
from streamgen.programme import Features, Programme
from x264_clips import clip, x264

pytest_plugins = "decode_fixture"

SIZE = 64, 48


def expect_refusal(decode, stream, words, frames_before=b""):
    for way in ["--threads", 1], ["--threads", 8, "--feed", 5]:
        result = decode.run(stream, *way, status=1)
        assert re.search(words, only_line(result))
        assert result.stdout == frames_before


@pytest.mark.parametrize("later", [False, True], ids=["at-once", "later"])
@pytest.mark.parametrize("options, words", [
    ("--output-depth 10", "High 10|10.bit"),
    ("--output-depth 10 --keyint 1", "High 10|10.bit"),
    ("--output-depth 10 --output-csp i400", "High 10|10.bit"),
    ("--output-csp i422", "4:2:2"),
    ("--output-csp i444", "4:4:4"),
    ("--output-csp rgb", "4:4:4"),
    ("--qp 0", "[Ll]ossless")])
def test_higher_profiles(decode, options, words, later):
    frames = clip(0, SIZE, 4)
    start = x264(frames, SIZE) if later else b""
    expect_refusal(decode, start + x264(frames, SIZE, *options.split()), words,
                   start and ffmpeg(start))


@pytest.mark.parametrize("change, kind, words", [
    (dict(partitioned=True), "skip", "[Pp]artition"),
    (dict(type=SP), "skip", r"\bSP\b"),
    (dict(type=SI, lists=[]), "pcm", r"\bSI\b")],
    ids=["partitions", "sp", "si"])
def test_tools_of_extended_profile(decode, change, kind, words):
    programme = Programme(0, Sps(profile=EXTENDED),
                          features=Features(non_reference=0)).run(3)
    start = programme.stream()
    picture = programme.sequence.begin_frame({0: 12, 1: 12})
    piece = programme.draw_slice(picture, range(picture.mb_count))
    piece = replace(piece, **{"type": 0, "lists": piece.lists[:1], **change})
    macroblocks = dict.fromkeys(piece.addresses, Macroblock(kind, b"a" * 384))
    expect_refusal(decode, start + piece.unit(macroblocks), words,
                   ffmpeg(start))


@pytest.mark.parametrize("width_mbs, height_mbs, words", [
    (513, 1, "8208.*8192"), (1, 513, "8208.*8192"), (512, 512, "8192")])
def test_sizes_beyond_the_limit(decode, width_mbs, height_mbs, words):
    small = Programme(0, Sps()).run(1)
    sps = Sps(width_mbs=width_mbs, height_mbs=height_mbs)
    expect_refusal(decode, small.stream().replace(small.sps.unit(),
                                                  sps.unit()), words)
