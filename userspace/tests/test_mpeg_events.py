# SPDX-License-Identifier: GPL-2.0
"""When frames of H.263, MPEG-4 and MPEG-2 come out, and what they say."""
import functools
import random
import re
import subprocess

import pytest

from decoding import DAMAGED
from mpeg_support import CODEC_NUMBERS as NUMBERS
from mpeg_support import (assert_same, decode, ffmpeg_encode, planes, run,
                          split_pictures)
from mpeggen.h263 import H263
from mpeggen.mpeg2 import Mpeg2
from mpeggen.mpeg4 import Mpeg4

SIZE, MBS, FRAMES, GOP = (128, 96), 48, 8, 4
OPTIONS = {"h263": "-ps 1", "mpeg4": "-ps 150",
           "mpeg2": "-flags +low_delay"}


@functools.cache
def clip(codec):
    return ffmpeg_encode(codec, SIZE, f"-q:v 5 -g {GOP} {OPTIONS[codec]}",
                         FRAMES)


def pictures(codec, stream=None):
    """The headers go with the first."""
    headers, first, *rest = split_pictures(codec, stream or clip(codec))
    return [headers + first, *rest]


@pytest.fixture
def events(tool):
    def play(codec, *steps, kind="frame"):
        lines = subprocess.run(
            [tool.parent / "tests" / "decoder_events", str(NUMBERS[codec]),
             *(step if isinstance(step, str) else str(len(step))
               for step in steps)],
            input=b"".join(step for step in steps if isinstance(step, bytes)),
            stdout=subprocess.PIPE, check=True).stdout.decode().splitlines()
        return [{name: int(value) if value.isdigit() else value
                 for name, value in re.findall(r"(\w+)=(\S+)", line)}
                for line in lines if f"event={kind}" in line]
    return play


def column(frames, name):
    return [frame[name] for frame in frames]


@pytest.mark.parametrize("codec", NUMBERS)
def test_a_whole_picture_comes_out_at_once(events, codec):
    frames = events(codec, *pictures(codec))
    assert column(frames, "step") == column(frames, "cookie")
    assert column(frames, "step") == list(range(FRAMES))
    assert column(frames, "key") == [n % GOP == 0 for n in range(FRAMES)]
    assert set(column(frames, "qp")) == {5}
    for frame, picture in zip(frames[1:3], pictures(codec)[1:]):
        assert frame["intra"] + frame["inter"] + frame["skipped"] == MBS
        assert frame["bytes"] == len(picture)


@pytest.mark.parametrize("partitioned", [False, True])
def test_so_does_one_that_came_in_pieces(events, partitioned):
    stream = Mpeg4(random.Random(1), (48, 32), partitioned=partitioned).bytes()
    parts = [piece for picture in pictures("mpeg4", stream)
             for piece in (picture[:-9], picture[-9:])]
    frames = events("mpeg4", *parts)
    assert column(frames, "step") == [1, 3, 5, 7, 9]
    assert column(frames, "cookie") == [0, 2, 4, 6, 8]


@pytest.mark.parametrize("codec, stream, wanted", [
    ("h263", H263(random.Random(1), (52, 36), True, True),
     dict(size="52x36", rate="25/1", aspect="4:3", matrix=2, full_range=0)),
    ("mpeg4", Mpeg4(random.Random(1), (33, 17), True),
     dict(size="33x17", rate="25/2", aspect="10:11", matrix=1, full_range=1)),
    ("mpeg2", Mpeg2(random.Random(1), (48, 32), True),
     dict(size="48x32", rate="50/3", aspect="32:27", matrix=5, interlaced=1))],
    ids=NUMBERS)
def test_the_first_header_gives_the_format(events, codec, stream, wanted):
    headers, first, *rest = split_pictures(codec, stream.bytes())
    found, = events(codec, headers or first, *rest, kind="format")
    assert found["step"] == 0 and wanted.items() <= found.items()


def test_b_pictures_go_before_their_anchor(events):
    stream = Mpeg2(random.Random(1), (32, 32), True, False, "IPBBP").bytes()
    *parts, last = pictures("mpeg2", stream)
    frames = events("mpeg2", *parts, last[:-4], last[-4:])
    assert column(frames, "cookie") == [0, 2, 3, 1, 4]
    assert column(frames, "step") == [1, 2, 3, 4, 5]
    assert "".join(column(frames, "type")) == "IBBPP"


def test_two_fields_make_a_frame(events, data):
    stream = (data / "mpeg2" / "field_pictures_simple.m2v").read_bytes()
    fields = pictures("mpeg2", stream)
    frames = events("mpeg2", *fields)
    assert column(frames, "step") == list(range(1, 60, 2))
    assert set(column(frames, "order")) == {2}

    frames = events("mpeg2", *fields[:3], *fields[4:7], "drain")
    assert column(frames, "concealed") == [0, 810, 0, 810]


@pytest.mark.parametrize("codec", NUMBERS)
def test_a_stream_goes_on_after_a_drain(events, codec):
    parts = pictures(codec)
    frames = events(codec, *parts[:2], "drain", *parts[2:])
    assert column(frames, "damaged") == [0] * FRAMES


@pytest.mark.parametrize("codec", NUMBERS)
def test_a_reset_keeps_the_headers_and_drops_the_references(events, codec):
    parts = pictures(codec)
    steps = parts[0], parts[1][:40], "reset", *parts[3:6]
    assert column(events(codec, *steps), "damaged") == [0, 1, 0, 0]
    assert len(events(codec, *steps, kind="format")) == 1


@pytest.mark.parametrize("codec", NUMBERS)
def test_damage_ends_with_its_segment_and_heals_at_a_key(kavc, events, codec):
    parts = pictures(codec)
    middle = len(parts[1]) // 3
    parts[1] = parts[1][:middle] + b"\0\x10" * 4 + parts[1][middle + 8:]
    frames = events(codec, *parts)
    assert column(frames, "damaged") == [0, 1, 1, 1, 0, 0, 0, 0]
    assert 0 < frames[1]["concealed"] < MBS // 2

    spoilt = decode(kavc, codec, b"".join(parts), status=DAMAGED)
    ours, sound = (planes(raw, SIZE)[0]
                   for raw in (spoilt, decode(kavc, codec, clip(codec))))
    assert (ours[1, -16:] == sound[1, -16:]).all()
    assert (ours[GOP:] == sound[GOP:]).all()
    assert_same(decode(kavc, codec, b"".join(parts), "--feed", 5,
                       status=DAMAGED), spoilt)


@pytest.mark.parametrize("codec", NUMBERS)
def test_a_picture_that_is_cut_short_waits_and_is_concealed(events, codec):
    first, second, third = pictures(codec)[:3]
    frames = events(codec, first, second[:len(second) // 2], third)
    assert column(frames, "step") == [0, 2, 2]
    assert 0 < frames[1]["concealed"] < MBS


@pytest.mark.parametrize("codec, cause", [
    ("mpeg4", "before any VOL"), ("mpeg2", "before any sequence header")])
def test_pictures_before_the_headers_are_passed_over(kavc, codec, cause):
    result = run(kavc, codec, pictures(codec)[1] + clip(codec), status=DAMAGED)
    assert cause in result.stderr
    assert_same(result.stdout, decode(kavc, codec, clip(codec)))


def test_a_vop_that_is_not_coded_repeats_the_last(kavc):
    stream = Mpeg4(random.Random(1), (32, 32), pictures=2)
    stream.start_code(0xb6)
    stream.put("01", "01", (5, 9), "1", "0")
    stream.stuff()
    luma = planes(decode(kavc, "mpeg4", stream.bytes()), (32, 32))[0]
    assert len(luma) == 3 and (luma[2] == luma[1]).all()


@pytest.mark.parametrize("codec", NUMBERS)
def test_each_allocation_may_fail(tool, codec):
    count = subprocess.check_output(
        [tool.parent / "tests" / "fail_decoder_allocs", str(NUMBERS[codec])],
        input=clip(codec))
    assert int(count) >= 5


@pytest.mark.parametrize("codec", NUMBERS)
@pytest.mark.parametrize("spoilt_byte", [1, 3])
def test_a_lost_start_code_is_noticed(events, codec, spoilt_byte):
    parts = pictures(codec)
    spoilt = bytearray(parts[1])
    spoilt[spoilt_byte] = 0x55
    frames = events(codec, parts[0], bytes(spoilt), *parts[2:])
    assert column(frames, "damaged") == [0, 1, 1, 0, 0, 0, 0]
